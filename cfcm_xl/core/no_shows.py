"""From bookings to the containers that arrive: binomial thinning.

The paper has no no-shows. With them, the accepted D_E and D_S of equations (2) and (3) are thinned before they enter
the chain. `no_shows` is the chance that one booking does not arrive.
"""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from .checks import MAX_COUNT
from .demand import Array, Counts

_BLOCK = 256
"""Bookings are thinned so many at a time. A larger block takes fewer steps, but its table grows with the square."""
_NOTHING = 1e-100
"""Smaller chances are dropped: their products would be slow to work with, and could change no digit."""
_OFF_THE_EDGE = 1e-12
"""Chances are kept this far from 0 and 1, where the negative binomial has no finite quantile."""
_ROUNDING = 1e-9
"""A quantile this little above a whole number is not rounded up."""


@lru_cache(maxsize=8)
def binomials(no_shows: float, bookings: int, most: int) -> Array:
    """Return the chance that k of n bookings arrive, as [n, k] of shape (bookings + 1, most + 1).

    The last column holds `most` or more.
    """
    table = np.zeros((bookings + 1, most + 1))
    table[0, 0] = 1
    for before, row in pairwise(table):
        row[:] = before * no_shows
        row[1:] += before[:-1] * (1 - no_shows)
        row[-1] += before[-1] * (1 - no_shows)
        row[row < _NOTHING] = 0
    return table


def thinned(chances: Array, no_shows: float) -> Array:
    """Return the chances of 0, 1, 2, ... arrivals, from the `chances` of so many bookings. Both are equally long.

    It evaluates the generating function by Horner's rule, a block at a time.
    """
    if not no_shows:
        return chances
    table, result = binomials(no_shows, _BLOCK, _BLOCK), np.zeros(0)
    for start in reversed(range(0, len(chances), _BLOCK)):
        block = chances[start : start + _BLOCK]
        result = np.convolve(result, table[-1]) if len(result) else np.zeros(len(block))
        result[: len(block)] += block @ table[: len(block), : len(block)]
        result[result < _NOTHING] = 0
    return result


def by_bookings(values: Array, no_shows: float) -> Array:
    """Return the mean value for 0, 1, 2, ... bookings, from `values` for so many arrivals. Both are equally long."""
    if not no_shows:
        return values
    table, blocks = binomials(no_shows, _BLOCK, _BLOCK), []
    while len(values) > _BLOCK:
        blocks.append(table[:-1, :-1] @ values[:_BLOCK])
        values = np.correlate(values, table[-1])
    return np.concatenate((*blocks, table[: len(values), : len(values)] @ values))


def worth_booking(slots: Counts, no_shows: float, fare: float, penalty: float) -> Counts:
    """Return the most bookings that can pay on so many `slots`, in the shape of `slots`.

    This extends the bounds L_E <= C and L_S <= 2C of equation (4). One more booking finds the slots full so often that
    its trucking passes its fare. Where trucking pays for itself, the bound is what fills the slots half the time.
    """
    if not no_shows:
        return slots
    from scipy.special import nbdtrik  # imported late: the first formula should not wait for it

    chance_full = fare / penalty if fare < penalty else 0.5
    chance_full = min(max(chance_full, _OFF_THE_EDGE), 1 - _OFF_THE_EDGE)
    chance_to_arrive = min(1 - no_shows, 1 - _OFF_THE_EDGE)
    # The number of no-shows before the slots are full is negative binomial.
    absent = np.ceil(nbdtrik(chance_full, np.maximum(slots, 1), chance_to_arrive) - _ROUNDING)
    overbooking = np.where(slots > 0, absent.clip(0), 0)
    return np.asarray(np.minimum(slots + overbooking, MAX_COUNT), np.int64)
