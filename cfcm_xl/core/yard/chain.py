"""The long-run state of the yard, exactly: a quasi-birth-death chain, for one lead time beside today.

Each day brings D accepted Standard containers, and K slots that Express left free. Standard leaves oldest first, so
every batch behind the oldest is untouched: an independent draw that need not be remembered. The state is therefore
just an age (the *level*) and a balance b, containers minus slots, between the oldest batch and today's departure:

    b > 0    containers are left: they meet the next departure, b - K, one level up
    b <= 0   slots are left: they meet the next batch, b + D, one level down

Containers left on the top level, `lead_time - 1`, go by truck; slots left on level 0 stay empty. With lead time 2
this is the cycle "left from yesterday -> free slots -> left for tomorrow", and a timetable is a longer cycle.
That is the paper's chain, and `cycle` solves it. With identical days and a longer lead time, `folding` removes the
levels in between one by one, so the work grows in proportion to the lead time. A timetable with levels in between is
for `band`, and so is a corridor whose matrices would be large. This module chooses among the three.

Each gives the visits of every state and its value, in containers trucked from then on. The difference between the
values of two neighbouring balances is a marginal excess.
"""

from collections.abc import Sequence

import numpy as np

from cfcm_xl.core.demand import Array

from .band import band, band_if_quick
from .cycle import ALMOST_FIXED, cycle
from .folding import folded
from .solution import Level, Levels, TooLargeError, Yard, mean_waiting

_FEWEST_STEPS = 40
"""Iteration seldom settles in fewer steps, so it is not tried where folding takes less time than that."""
_MOST_ITERATING = 1e10
"""This bounds steps x lead time x the sizes of D and K to some seconds. Beyond it, simulation gives an estimate."""
_SLOWER_THAN_MATRICES = 15
_OVERHEAD_OF_A_STEP = 100_000
"""A multiplication in a step of iteration was measured to take so many times as long as one in a matrix product, and
the calls of a step as long as so many more. They only decide which exact method is the quicker."""


def solve_chain(standard: Sequence[Array], slots: Sequence[Array], lead_time: int, *, fold: bool = True) -> list[Yard]:
    """Return the yard on each day of a timetable.

    Args:
        standard: Each day's distribution of D, the paper's D_S of equation (3). It ends with a spare zero, so that "one
            more container" is always a state.
        slots: Each day's distribution of K, which is C - D_E.
        lead_time: The days within which Standard must leave, from 2 up.
        fold: If False, the levels are too many to fold, so iteration must settle or `TooLargeError` is raised.
    """
    period = len(slots)
    if period == 1:
        days = [_identical_days(standard[0], slots[0], lead_time, fold)]
    elif lead_time == 2:
        days = cycle(standard, slots)
    else:
        days = band(standard, slots, lead_time)
    return [
        _yard(levels, [standard[(day - age) % period] for age in range(lead_time)]) for day, levels in enumerate(days)
    ]


def _identical_days(containers: Array, free: Array, lead_time: int, fold: bool) -> Levels:
    """Solve the chain of one day that repeats. Containers and slots can swap roles in it, which `_mirrored` undoes."""
    # If the same fixed number comes and goes every day, nothing waits and the lead time plays no part.
    both_are_fixed = np.count_nonzero(containers) == np.count_nonzero(free) == 1
    if lead_time == 2 or (both_are_fixed and len(containers) - 1 == len(free)):
        if len(free) < len(containers) - 1:  # The side with fewer states is the quicker.
            return _mirrored(cycle([free], [containers])[0])
        return cycle([containers], [free])[0]

    change = np.convolve(containers, free[::-1])  # the chances of D - K, lowest first
    drifts_up = float(change @ np.arange(1 - len(free), len(containers))) > 0
    # Folding is stable only if the balance drifts down.
    arriving, leaving = (free, containers) if drifts_up else (containers, free)

    steps = _steps_worth(len(leaving), len(arriving))
    if not fold:
        steps = min(steps, int(_MOST_ITERATING / (lead_time * len(containers) * len(free))))
    yard_changes = change[len(free) - 1] < ALMOST_FIXED
    if yard_changes and steps >= _FEWEST_STEPS and (found := band_if_quick(containers, free, lead_time, steps)):
        return found
    if not fold:
        raise TooLargeError
    levels = folded(arriving, leaving, lead_time)
    return _mirrored(levels) if drifts_up else levels


def _mirrored(levels: Levels) -> Levels:
    """Return the levels with the roles of containers and slots swapped. An empty slot is then a truck."""

    def turned(side: list[Level]) -> list[Level]:
        return [Level(visits, 1 - marginals[::-1]) for visits, marginals in reversed(side)]

    return Levels(departures=turned(levels.bookings), bookings=turned(levels.departures))


def _steps_worth(size: int, other: int) -> int:
    """Return the steps of iteration that take as long as folding, where the two draws have so many outcomes."""
    folding = size * (size + other) ** 2 + other**3 // 2
    return folding // (_SLOWER_THAN_MATRICES * (size * other + _OVERHEAD_OF_A_STEP))


def _yard(levels: Levels, batches: list[Array]) -> Yard:
    """Sum the levels up. `batches` are the distributions of D by age, from today's."""
    departures, bookings = levels
    of_container = np.correlate(bookings[0].marginals, bookings[0].visits[::-1])
    of_slot = np.correlate(departures[0].marginals, departures[0].visits[:-1])
    for departure, booking in zip(departures[1:], bookings[1:], strict=True):
        of_container += np.correlate(booking.marginals, booking.visits[::-1])
        of_slot += np.correlate(departure.marginals, departure.visits[:-1])
    slots_for_today = bookings[0].visits
    return Yard(
        due=departures[-1].visits,
        empty=np.convolve(slots_for_today[::-1], batches[0])[: len(slots_for_today) - 1],
        carried_in=mean_waiting([level.visits for level in departures], batches[1:]),
        slot_marginals=of_slot[::-1],
        batch_marginals={len(batches): of_container},
    )
