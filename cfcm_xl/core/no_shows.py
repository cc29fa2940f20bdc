"""From bookings to the containers that arrive: binomial thinning."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from .checks import MAX_COUNT
from .demand import Array, Counts

_BLOCK = 256
_NOTHING = 1e-100
"""Smaller chances are dropped: their products would be slow to work with, and could change no digit."""


@lru_cache(maxsize=8)
def binomials(no_shows: float, bookings: int, most: int) -> Array:
    """[n, k]: the chance that k of n arrive, for n up to `bookings`. The last column holds `most` or more."""
    table = np.zeros((bookings + 1, most + 1))
    table[0, 0] = 1
    for before, row in pairwise(table):
        row[:] = before * no_shows
        row[1:] += before[:-1] * (1 - no_shows)
        row[-1] += before[-1] * (1 - no_shows)
        row[row < _NOTHING] = 0
    return table


def thinned(chances: Array, no_shows: float) -> Array:
    """The chances of 0, 1, 2, ... arrivals from those of so many bookings: Horner's rule, a block at a time."""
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
    """The means, for 0, 1, 2, ... bookings, of `values` that are for so many arrivals."""
    if not no_shows:
        return values
    table, blocks = binomials(no_shows, _BLOCK, _BLOCK), []
    while len(values) > _BLOCK:
        blocks.append(table[:-1, :-1] @ values[:_BLOCK])
        values = np.correlate(values, table[-1])
    return np.concatenate((*blocks, table[: len(values), : len(values)] @ values))


def worth_booking(slots: Counts, no_shows: float, fare: float, penalty: float) -> Counts:
    """The most bookings that can pay on so many `slots`: one more finds them full so often that its trucking passes
    its fare. Where trucking pays for itself, those that fill them on every other day."""
    if not no_shows:
        return slots
    from scipy.special import nbdtrik  # imported late: the first formula should not wait for it

    chance = min(fare / penalty, 1 - 1e-12) if fare < penalty else 0.5
    absent = np.ceil(nbdtrik(max(chance, 1e-12), np.maximum(slots, 1), min(1 - no_shows, 1 - 1e-12)) - 1e-9)
    return np.asarray(np.minimum(slots + np.where(slots > 0, absent.clip(0), 0), MAX_COUNT), np.int64)
