"""The long run of any Markov chain that starts in its first state, also a reducible or periodic one.

The *visits* are its steady state π, of equations (18) and (19). Given a cost for each state, the *values* are how much
more than the long-run rate is paid from each state on (Puterman, Markov Decision Processes, section 8.2).
"""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from cfcm_xl.core.demand import Array

from .gmres import gmres

_RESTART = 1e-100
"""This is the chance of restarting from an empty yard. It changes no digit, unless fixed demand leaves several steady
states: then it picks the one that an empty yard reaches."""
_END_OF_STRETCH = 1e-10
"""A stretch ends with this chance at each step. A smaller one would be lost in the rounding of the other chances."""
_STRETCHES = 3
"""Each stretch leaves a tiny share of the start in the visits. After so many, that is below rounding."""


def stationary(matrix: Array, cost: Array) -> tuple[Array, Array]:
    """Return the visits, and the values relative to the last state's. `matrix` is [from, to], and is overwritten."""
    matrix[:, 0] += _RESTART
    system = _outflow(matrix, 0.0)
    system[:, -1] = 1  # One balance equation (18) is redundant, and gives way to the sum (19).
    factors = dgetrf(system, overwrite_a=True)[:2]
    last = np.zeros(len(cost))
    last[-1] = 1
    visits = dgetrs(*factors, last, trans=1)[0]
    values = dgetrs(*factors, cost)[0]
    values[-1] = 0  # The system holds the long-run rate in that place.
    return np.maximum(visits, 0), values


def one_cycle(matrices: Sequence[Array], costs: Sequence[Array]) -> tuple[Array, Array]:
    """Return the matrix and the cost of one round of days that repeat, from those of each day. The matrix is a copy."""
    cycle_cost = np.zeros(len(matrices[0]))
    for matrix, cost in zip(reversed(matrices), reversed(costs), strict=True):
        cycle_cost = cost + matrix @ cycle_cost
    return np.array(reduce(np.matmul, matrices), order="F"), cycle_cost


def stationary_from_start(matrix: Array, cost: Array) -> tuple[Array, Array]:
    """Do as `stationary`, for a chain that may have several closed sets of states, with values around zero.

    The visits are those after several very long stretches, each of which ends by chance.
    """
    loop = Loop(matrix, np.full(len(cost), _END_OF_STRETCH))
    visits = np.zeros(len(cost))
    visits[0] = 1
    for _ in range(_STRETCHES):
        visits = loop.visits(visits)
        visits /= visits.sum()
    return visits, loop.totals(cost - visits @ cost)


def stationary_by_iteration(
    forward: Callable[[Array], Array], backward: Callable[[Array], Array], cost: Array, steps: int
) -> tuple[Array, Array] | None:
    """Return the visits and the values without the matrix, or None if they do not settle within so many `steps`.

    `forward` gives `visits @ matrix`, and `backward` gives `matrix @ values`. Both are solved down to rounding.
    """
    first = np.zeros(len(cost))
    first[0] = 1
    visits = gmres(lambda visits: visits - forward(visits) + first * visits.sum(), first, steps)
    if visits is None:
        return None
    values = gmres(lambda values: values - backward(values) + visits @ values, cost, steps)
    if values is None:
        return None
    return np.maximum(visits, 0), values


class Loop:
    """States among which the chain moves by `steps`, as [from, to], until it leaves them with the chances `leaving`."""

    def __init__(self, steps: Array, leaving: Array) -> None:
        # Transposed, the matrix needs no pivoting, so even the tiniest chances keep their digits.
        self._factors = dgetrf(_outflow(steps, leaving).T, overwrite_a=True)[:2]

    def totals(self, per_visit: Array) -> Array:
        """Return, from each state, the sum of what each visit adds until the chain leaves."""
        return np.asarray(dgetrs(*self._factors, per_visit, trans=1)[0])

    def visits(self, entering: Array) -> Array:
        """Return how often each state is visited, given how often the chain enters the loop there."""
        return np.asarray(dgetrs(*self._factors, entering)[0])


def _outflow(matrix: Array, leaving: Array | float) -> Array:
    """Turn `matrix` into I - matrix, and return it.

    The diagonal is the sum of all ways out, since 1 - P(stay) has no digits left where staying is almost certain.
    """
    np.fill_diagonal(matrix, 0)
    ways_out = matrix.sum(axis=1) + leaving
    np.negative(matrix, out=matrix)
    np.fill_diagonal(matrix, ways_out)
    return matrix
