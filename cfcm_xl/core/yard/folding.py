"""The chain of `chain` for identical days and lead time 3 and up, by linear level reduction.

From the top level down, each level is folded into the one below: a stay up there becomes a single step, with the
containers that it trucks and the days that it takes. What is left is a chain like the paper's. Its solution is then
unfolded again, level by level. See Latouche and Ramaswami, Introduction to Matrix Analytic Methods, chapter 10.
"""

from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array

from .cycle import by_balance
from .long_run import Loop
from .solution import Level, Levels
from .step import Step


class _Excursion(NamedTuple):
    """What follows when containers are left on a level, until the balance first comes back down with slots left."""

    slots_left: Array
    """The chances, as [containers, slots]."""
    trucked: Array
    days: Array
    """The means, by the number of containers."""


class _Fold(NamedTuple):
    """What it takes to unfold a level again."""

    excursion: _Excursion
    loop: Loop
    """Slots left on this level meet batches that overflow, and return, until a batch fits."""
    way_down: Array
    """A row for each number of slots left: the chances of those left one level down, the mean trucked, the days."""


def folded(containers: Array, free: Array, lead_time: int) -> Levels:
    """Return the levels, given the distributions of D and K. The balance must drift down."""
    slots = len(free)
    load, book = Step(free, len(containers)), Step(containers, slots)
    # At a departure all containers board, or some stay. A batch overflows the slots, or fits. A tie leaves 0 slots.
    board, stay = load.over(), load.short()
    overflow, fit = book.over(), book.short()
    stay[:, 0] = overflow[:, 0] = 0

    excursion = _Excursion(load.matrix(), load.shortfall(), np.zeros(len(containers)))  # on the top level
    folds = []
    for _ in range(lead_time - 2):
        loop = Loop(overflow @ excursion.slots_left, fit.sum(axis=1))
        way_down = loop.totals(np.column_stack((fit, overflow @ excursion.trucked, overflow @ excursion.days + 1)))
        folds.append(_Fold(excursion, loop, way_down))
        up_and_down = excursion.slots_left @ way_down
        excursion = _Excursion(
            slots_left=board + stay @ up_and_down[:, :slots],
            trucked=stay @ (excursion.trucked + up_and_down[:, slots]),
            days=stay @ (excursion.days + up_and_down[:, slots + 1]),
        )

    waiting, values = _lowest_level(excursion, book)
    excess = float(waiting @ excursion.trucked)
    slot_values = book.mean_of(values)
    departures = []
    bookings = [Level(waiting @ excursion.slots_left, by_balance(np.zeros(slots), values))]
    for (slots_left, trucked, days), loop, way_down in reversed(folds):
        slot_values_above = way_down @ np.append(slot_values, (1, -excess))
        marginals = by_balance(slot_values, trucked - excess * days + slots_left @ slot_values_above)
        departures.append(Level(waiting, marginals))
        waiting = waiting @ stay
        bookings.append(Level(loop.visits(waiting @ slots_left), marginals))
        waiting = waiting + bookings[-1].visits @ overflow
        slot_values = slot_values_above
    all_trucked = np.arange(len(containers), dtype=np.float64)
    departures.append(Level(waiting, by_balance(slot_values, all_trucked)))
    return Levels(departures, bookings)


def _lowest_level(excursion: _Excursion, book: Step) -> tuple[Array, Array]:
    """Return the visits a day and the values of the containers left on level 1, with all above it folded in."""
    matrix = excursion.slots_left @ book.matrix()
    days = excursion.days + 1
    visits, values = np.ones(len(matrix)), np.zeros(len(matrix))
    if len(matrix) > 1:
        loop = Loop(matrix[1:, 1:].copy(), matrix[1:, 0])  # from one empty yard to the next
        visits[1:] = loop.visits(matrix[0, 1:])
        excess = visits @ excursion.trucked / (visits @ days)
        values[1:] = loop.totals((excursion.trucked - excess * days)[1:])
    return visits / (visits @ days), values
