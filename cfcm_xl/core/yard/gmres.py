"""Restarted GMRES (Saad and Schultz, 1986) solves a linear system that is known only by its action on a vector.

SciPy has one, but it orthogonalises in a Python loop, which takes about as long as a step of the chain.
`python -m benchmarks heuristics` times a report with either.
"""

import math
from collections.abc import Callable

import numpy as np

from cfcm_xl.core.demand import Array

_TOLERANCE = 1e-13
"""A smaller relative residual cannot be reached reliably in double precision."""
_MOST_KEPT = 25_000_000
"""The basis holds at most so many numbers, which is 200 MB. A smaller one restarts more often, and settles later."""
_MARGIN = 10
"""A round aims this many times below the tolerance, since its own estimate of the residual leaves out rounding."""
_BREAKDOWN = 1e-15
"""A new direction shorter than this is rounding: the basis already holds the solution."""


def gmres(system: Callable[[Array], Array], right: Array, steps: int) -> Array | None:
    """Return x with `system(x) = right` down to rounding, or None if so many `steps` do not reach that."""
    steps_a_round = min(steps, _MOST_KEPT // len(right))
    goal = _TOLERANCE / _MARGIN * math.sqrt(right @ right)
    found, residual = np.zeros(len(right)), right
    for _ in range(steps // steps_a_round):
        if not residual @ residual:
            return found
        found += _one_round(system, residual, steps_a_round, goal)
        residual = right - system(found)
        if np.abs(residual).max() <= _TOLERANCE * max(np.abs(found).max(), np.abs(right).max()):
            return found
    return None


def _one_round(system: Callable[[Array], Array], residual: Array, steps: int, goal: float) -> Array:
    """Return the best correction within one Krylov space. It stops early once its residual falls to the `goal`."""
    length = math.sqrt(residual @ residual)
    basis = np.empty((steps + 1, len(residual)))
    basis[0] = residual / length
    hessenberg = np.zeros((steps + 1, steps), order="F")
    normal = np.ones(steps + 1)  # It is kept at right angles to the columns, so its length tells the residual.
    for size in range(1, steps + 1):
        vector, column = system(basis[size - 1]), hessenberg[: size + 1, size - 1]
        for _ in range(2):  # Gram-Schmidt twice keeps the basis orthogonal.
            along = basis[:size] @ vector
            column[:-1] += along
            vector -= along @ basis[:size]
        column[-1] = math.sqrt(vector @ vector)
        if column[-1] < _BREAKDOWN:
            break
        basis[size] = vector / column[-1]
        normal[size] = -(normal[:size] @ column[:-1]) / column[-1]
        if length <= goal * math.sqrt(normal[: size + 1] @ normal[: size + 1]):
            break
    target = np.zeros(size + 1)
    target[0] = length
    weights = np.linalg.lstsq(hessenberg[: size + 1, :size], target, rcond=None)[0]
    return np.asarray(weights @ basis[:size])
