"""Long-run figures of any Markov chain that starts in its first state, also a reducible or periodic one."""

import math
from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from cfcm_xl.core.demand import Array

_RESTART = 1e-100
"""A chance of restarting from an empty yard. It changes no digit, unless fixed demand leaves several steady states:
then it picks the one that an empty yard reaches."""
_EXACT, _ROUGH = (1e-13, 1e-13), (1e-5, 3e-2)
"""The residuals of visits and of values. Rough visits still give revenue to the cent; values only steer a search."""
_MOST_KEPT = 25_000_000
"""Numbers that an iteration may hold: 200 MB."""


def stationary(matrix: Array, cost: Array) -> tuple[Array, Array]:
    """The stationary distribution, and each state's value relative to the last. `matrix` is overwritten."""
    matrix[:, 0] += _RESTART
    system = _outflow(matrix, 0.0)
    system[:, -1] = 1
    factors = dgetrf(system, overwrite_a=True)[:2]
    last = np.zeros(len(cost))
    last[-1] = 1
    values = dgetrs(*factors, cost)[0]
    values[-1] = 0
    return np.maximum(dgetrs(*factors, last, trans=1)[0], 0), values


def stationary_by_iteration(
    forward: Callable[[Array], Array], backward: Callable[[Array], Array], cost: Array, steps: int, rough: bool = False
) -> tuple[Array, Array] | None:
    """The same without the matrix, from `visits @ matrix` and `matrix @ values`. None if `steps` are too few to solve
    both systems, which unless `rough` means down to rounding."""
    start, (for_visits, for_values) = np.zeros(len(cost)), _ROUGH if rough else _EXACT
    start[0] = 1
    visits = _gmres(lambda visits: visits - forward(visits) + start * visits.sum(), start, steps, for_visits)
    if visits is None:
        return None
    values = _gmres(lambda values: values - backward(values) + visits @ values, cost, steps, for_values)
    return None if values is None else (np.maximum(visits, 0), values)


def _gmres(system: Callable[[Array], Array], right: Array, steps: int, tolerance: float) -> Array | None:
    """Restarted GMRES (Saad and Schultz, 1986). SciPy's orthogonalises in a Python loop, which takes as long as the
    chain itself."""
    kept, found, residual = min(steps, _MOST_KEPT // len(right)), np.zeros(len(right)), right
    goal = tolerance / 10 * math.sqrt(right @ right)
    for _ in range(steps // kept):
        if not (length := math.sqrt(residual @ residual)):
            return found
        basis, hessenberg = np.empty((kept + 1, len(right))), np.zeros((kept, kept + 1)).T
        basis[0], normal = residual / length, np.ones(kept + 1)  # normal to the columns, so it tells the residual
        for size in range(1, kept + 1):
            vector, column = system(basis[size - 1]), hessenberg[: size + 1, size - 1]
            for _ in range(2):  # Gram-Schmidt twice keeps the basis orthogonal
                column[:-1] += (along := basis[:size] @ vector)
                vector -= along @ basis[:size]
            column[-1] = max(math.sqrt(vector @ vector), 1e-100)
            basis[size], normal[size] = vector / column[-1], -(normal[:size] @ column[:-1]) / column[-1]
            if column[-1] < 1e-15 or length <= goal * math.sqrt(normal[: size + 1] @ normal[: size + 1]):
                break
        target = length * np.eye(1, size + 1)[0]
        found += np.linalg.lstsq(hessenberg[: size + 1, :size], target, rcond=None)[0] @ basis[:size]
        if tolerance > _EXACT[0] and size < kept and column[-1] >= 1e-15:  # rounding is then far below the goal
            return found
        residual = right - system(found)
        if np.abs(residual).max() <= tolerance * max(np.abs(found).max(), np.abs(right).max()):
            return found
    return None


class Loop:
    """Steps that repeat until the chain leaves them, as it surely does."""

    def __init__(self, steps: Array, leaving: Array) -> None:
        # Transposed, the matrix needs no pivoting, so even the tiniest chances keep their digits.
        self._factors = dgetrf(_outflow(steps, leaving).T, overwrite_a=True)[:2]

    def totals(self, per_visit: Array) -> Array:
        """What adds up before leaving, from each state."""
        return np.asarray(dgetrs(*self._factors, per_visit, trans=1)[0])

    def visits(self, entering: Array) -> Array:
        return np.asarray(dgetrs(*self._factors, entering)[0])


def _outflow(matrix: Array, leaving: Array | float) -> Array:
    """I - matrix in place, with a diagonal made by adding: 1 - P(stay) has no digits left when staying is certain."""
    diagonal = matrix.ravel("K")[:: len(matrix) + 1]
    diagonal[:] = 0
    total = matrix.sum(axis=1) + leaving
    np.negative(matrix, out=matrix)
    diagonal[:] = total
    return matrix
