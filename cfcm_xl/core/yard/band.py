"""The chain of `chain` with lead time 3 and up, for a timetable, where no two levels are alike, or a large corridor.

A morning's states are the age of the oldest batch and what is left of it, with all ages side by side in one vector.
Each draw is a convolution, so a day acts on that vector in little time. One round of the timetable is the chain to
solve: by iteration where that settles quickly, and otherwise as a matrix.
"""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Array

from .long_run import stationary, stationary_by_iteration
from .solution import Level, Levels, Yard, mean, mean_waiting

_MOST_STATES = 6_000
"""A larger matrix would take about 300 MB by itself, so such a chain must settle by iteration."""
_FEW_STATES = 250
"""Up to so many states, the matrix is quicker than iteration."""
_LONG_ROUND = 4
_FEW_MULTIPLICATIONS = 4_000_000
"""A round of so many days forgets much of its first morning, so iteration settles sooner. The matrix is then the
quicker only if each of its draws takes no more than so many multiplications."""
_STATES_FOR_A_STEP = 4
"""Iteration gets one step for so many states. By then it has taken about as long as the matrix would."""


class _DayStep:
    """One day, acting on the morning's states. An array of balances runs from all slots left to all containers left.

    `batches` are the distributions of D by age, from today's, and `free` is that of K.
    """

    def __init__(self, batches: list[Array], free: Array) -> None:
        self.batches = batches
        self.zero = len(free) - 1
        """This is the place of a balance of zero."""
        self.always_free = int(free.nonzero()[0][0])
        self.departure = free[self.always_free :][::-1].copy()
        self.ends = list(accumulate(map(len, batches[1:]), initial=0))
        self.next_ends = list(accumulate(map(len, batches[:-1]), initial=0))
        """These are where each age ends among this morning's states, and among tomorrow's."""

    @property
    def states(self) -> int:
        return self.ends[-1]

    def waiting(self, morning: Array, level: int) -> Array:
        """Return the part of a morning's vector in which the oldest batch is `level` days old."""
        return morning[self.ends[level - 1] : self.ends[level]]

    def _left_tomorrow(self, level: int) -> slice:
        """Return the places among tomorrow's states of 1, 2, ... containers left of the batch on today's `level`."""
        return slice(self.next_ends[level] + 1, self.next_ends[level + 1])

    def forward(self, morning: Array) -> tuple[Array, list[Array]]:
        """Return tomorrow's visits, and for each level the visits of the slots that met its batch, most first."""
        zero, top = self.zero, len(self.batches) - 1
        tomorrow, met = np.zeros(self.next_ends[-1]), []
        balance = np.concatenate((np.convolve(self.waiting(morning, top), self.departure), np.zeros(self.always_free)))
        balance[zero] = balance[zero:].sum()  # What is left on the top level goes by truck.
        for level in reversed(range(top)):
            slots_left = balance[: zero + 1]
            met.append(slots_left)
            balance = np.convolve(slots_left, self.batches[level])
            if level > 0:
                balance[: len(balance) - self.always_free] += np.convolve(self.waiting(morning, level), self.departure)
            tomorrow[self._left_tomorrow(level)] = balance[zero + 1 :]
        tomorrow[0] = balance[: zero + 1].sum()  # The yard is empty.
        return tomorrow, met[::-1]

    def backward(self, tomorrow: Array, cost: Array | float) -> tuple[Array, list[Array]]:
        """Return this morning's values, and for each level those of its balances. `cost` is for one container by truck.

        The values may be a matrix, as [state, column], with a `cost` for each column.
        """
        slots_left, by_balance = tomorrow[:1].repeat(self.zero + 1, axis=0), []
        for level, batch in enumerate(self.batches[:-1]):
            by_balance.append(np.concatenate((slots_left, tomorrow[self._left_tomorrow(level)])))
            slots_left = _mean_after(batch, by_balance[-1])
        trucked = np.multiply.outer(np.arange(1, len(self.batches[-1])), cost)
        by_balance.append(np.concatenate((slots_left, slots_left[-1] + trucked)))
        reached = (values[: len(values) - self.always_free] for values in by_balance[1:])
        return np.concatenate([_mean_after(self.departure, values) for values in reached]), by_balance


class _ToppedUpDayStep(_DayStep):
    """A day on which a second product, with one day less of lead time, joins yesterday's batch of the slowest."""

    def __init__(self, slowest: Array, late: Array, free: Array, lead_time: int) -> None:
        both = np.convolve(slowest, late)
        super().__init__([slowest] + [both] * (lead_time - 1), free)
        self.late = late

    def forward(self, morning: Array) -> tuple[Array, list[Array]]:
        tomorrow, met = super().forward(morning)
        end = self.next_ends[1]
        return np.concatenate((np.convolve(tomorrow[:end], self.late), tomorrow[end:])), met

    def backward(self, tomorrow: Array, cost: Array | float) -> tuple[Array, list[Array]]:
        end = self.ends[1]
        return super().backward(np.concatenate((_mean_after(self.late, tomorrow[:end]), tomorrow[end:])), cost)


def band(standard: Sequence[Array], slots: Sequence[Array], lead_time: int) -> list[Levels]:
    """Return each day's levels, given each day's distributions of D and K."""
    period = len(slots)
    days = [_DayStep([standard[(day - age) % period] for age in range(lead_time)], slots[day]) for day in range(period)]
    return _levels(days, *_solve(days))


def band_if_quick(containers: Array, free: Array, lead_time: int, steps: int) -> Levels | None:
    """Return the levels for identical days, or None if iteration does not settle within so many `steps`."""
    days = [_DayStep([containers] * lead_time, free)]
    found = _iterate(days, steps)
    return _levels(days, *found)[0] if found else None


def topped_up(slowest: Array, late: Array, free: Array, lead_time: int) -> Yard:
    """Return the yard for identical days, where the `late` product has one day less of lead time than the `slowest`.

    The distribution of `late` has no spare zero.
    """
    day = _ToppedUpDayStep(slowest, late, free, lead_time)
    visits, values = _solve([day])
    marginals = [np.diff(each) for each in day.backward(values, 1.0)[1]]
    before_topping_up, met = _DayStep.forward(day, visits)
    oldest = [day.waiting(visits, level) for level in range(1, lead_time)]

    # A container counts once where its batch meets slots today, and once more on each level that the batch reaches.
    in_both: Array = np.sum([np.correlate(marginals[level], met[level]) for level in range(1, lead_time - 1)], axis=0)
    of_slowest: Array = np.correlate(marginals[0], met[0]) + np.correlate(in_both, late)
    behind_leftovers = np.correlate(np.diff(values[: day.ends[1]]), before_topping_up[: len(slowest) - 1])
    of_late = np.correlate(in_both, slowest[:-1]) + behind_leftovers
    of_slot = sum(np.correlate(marginals[level], waiting[:-1]) for level, waiting in enumerate(oldest, 1))
    return Yard(
        due=oldest[-1],
        empty=np.convolve(met[0], slowest)[: day.zero],
        carried_in=mean_waiting(oldest, day.batches[1:]) - mean(late),  # A morning's state already holds today's late.
        slot_marginals=np.asarray(of_slot)[::-1],
        batch_marginals={lead_time: of_slowest, lead_time - 1: of_late},
    )


def _mean_after(draw: Array, values: Array) -> Array:
    """Return, for each x, the mean of values[x + draw]."""
    if values.ndim == 1:
        return np.correlate(values, draw)
    # Rows that are one place too long, cut at their true length, each start one place further to the right.
    rows, columns = len(values) - len(draw) + 1, len(values)
    too_long = np.zeros((rows, columns + 1))
    too_long[:, : len(draw)] = draw
    means: Array = too_long.ravel()[: rows * columns].reshape(rows, columns) @ values
    return means


def _levels(days: Sequence[_DayStep], visits: Array, values: Array) -> list[Levels]:
    """Return each day's levels, from the visits and the values of the first morning."""
    period, lead_time = len(days), len(days[0].batches)
    marginals: list[list[Array]] = []  # as [day][level]
    for day in reversed(days):
        values, by_balance = day.backward(values, 1.0)
        marginals.insert(0, [each[1:] - each[:-1] for each in by_balance])
    departures, met = [], []
    for day, own in zip(days, marginals, strict=True):
        departures.append([Level(day.waiting(visits, level), own[level]) for level in range(1, lead_time)])
        visits, slots_left = day.forward(visits)
        met.append([Level(slots[::-1], own[level]) for level, slots in enumerate(slots_left)])
    # A day's batch meets slots on level 0 that day, on level 1 the next, and so on.
    return [
        Levels(departures[day], bookings=[met[(day + age) % period][age] for age in range(lead_time - 1)])
        for day in range(period)
    ]


def _round_backward(days: Sequence[_DayStep], values: Array, cost: Array | float = 0.0) -> Array:
    for day in reversed(days):
        values, _ = day.backward(values, cost)
    return values


def _round_forward(days: Sequence[_DayStep], visits: Array) -> Array:
    for day in days:
        visits, _ = day.forward(visits)
    return visits


def _iterate(days: Sequence[_DayStep], steps: int) -> tuple[Array, Array] | None:
    trucked = _round_backward(days, np.zeros(days[0].states), cost=1)
    return stationary_by_iteration(partial(_round_forward, days), partial(_round_backward, days), trucked, steps)


def _is_quicker_as_matrix(days: Sequence[_DayStep]) -> bool:
    states = days[0].states
    if len(days) < _LONG_ROUND:
        return states <= _FEW_STATES
    slots, containers = max(day.zero for day in days), max(len(day.batches[0]) for day in days)
    return states <= _MOST_STATES and states * slots * (slots + containers) <= _FEW_MULTIPLICATIONS


def _solve(days: Sequence[_DayStep]) -> tuple[Array, Array]:
    """Return the visits and the values of the first morning."""
    states = days[0].states
    if not _is_quicker_as_matrix(days) and (found := _iterate(days, states // _STATES_FOR_A_STEP)):
        return found
    if states > _MOST_STATES:
        raise CfcmError(
            f"lead time is {len(days[0].batches)}, and with these limits the yard is too large and too slow to settle. "
            "Shorten the lead time, or give the demand some spread."
        )
    # A column for each state gives the matrix of one round, and a last column counts the containers trucked.
    cost = np.zeros(states + 1)
    cost[-1] = 1
    columns = _round_backward(days, np.eye(states, states + 1), cost)
    return stationary(np.asfortranarray(columns[:, :-1]), columns[:, -1])
