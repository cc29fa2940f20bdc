"""What a solved chain tells of the yard, whichever chain it was.

The *marginal excess* of a container is the chance that accepting it ends in one more container by truck, on that day or
on any later one. It is the slope of E(E_S), and every search for limits steers by it. Code calls it a `marginal`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array


class TooLargeError(Exception):
    """The chain cannot be solved in reasonable time."""


class Yard(NamedTuple):
    """One day of the timetable in the long run."""

    due: Array
    """The chance that 0, 1, ... containers from the yard must leave today. With lead time 2 this is the steady state π
    of equations (18) and (19). The first entry is not used."""
    empty: Array
    """The chance that ..., 2, 1 slots stay empty."""
    carried_in: float
    """The mean number waiting in the morning, E(R_S)."""
    slot_marginals: Array
    """The marginal excess of one slot less, on a day with 0, 1, ... free."""
    batch_marginals: dict[int, Array]
    """For each lead time, the marginal excess of one more container, on a day with 0, 1, ... in its batch."""


class Level(NamedTuple):
    """The states of one level of the chain, just before a fresh draw. `chain` explains levels and balances."""

    visits: Array
    """How often a day 0, 1, ... containers or slots are left."""
    marginals: Array
    """The marginal excess at each balance after the draw, lowest first."""


class Levels(NamedTuple):
    """All states of one day."""

    departures: list[Level]
    """Containers are left, and meet the departure. These are the levels from 1 up."""
    bookings: list[Level]
    """Slots are left, and meet a batch. These are the levels from 0 up."""


def mean(chances: Array) -> float:
    """Return the mean of a count, given the chances of 0, 1, ..."""
    return float(chances @ np.arange(len(chances)))


def mean_waiting(oldest: Sequence[Array], batches: Sequence[Array]) -> float:
    """Return the mean number waiting: what is left of the oldest batch, and the whole batches behind it.

    Both arguments run by age, from one day up. `oldest` has the visits of the states in which that age is the oldest.
    """
    total, behind = mean(oldest[0]), 0.0
    for visits, batch in zip(oldest[1:], batches, strict=False):
        behind += mean(batch)
        total += mean(visits) + behind * float(visits.sum())
    return total
