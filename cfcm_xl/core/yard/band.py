"""The chain of `chain` with lead time 3 and up, for a timetable, where no two levels are alike, or a large corridor.

Each draw is a convolution, so a day acts on the morning's states, all ages side by side, in little time. One round
of the timetable is the chain to solve: by iteration where that settles quickly, and otherwise as a matrix.
"""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Array

from .long_run import stationary, stationary_by_iteration
from .step import Level, Sides, Yard, mean, mean_waiting

_MOST_STATES = 6_000
_FEW_STATES, _FEW_IF_QUICK = 250, 100
"""Up to so many, the matrix is quicker than iteration, which settles sooner if rough or if a round has many days."""


class _Day:
    """Balances run from all slots left to all containers left. Lists run by level."""

    def __init__(self, batches: list[Array], free: Array) -> None:
        self.batches, self.zero = batches, len(free) - 1
        self.always_free = int(free.nonzero()[0][0])
        self.departure = free[self.always_free :][::-1].copy()
        self.ends = list(accumulate(map(len, batches[1:]), initial=0))
        """Where each age ends among this morning's states, and among tomorrow's."""
        self.next_ends = list(accumulate(map(len, batches[:-1]), initial=0))

    def waiting(self, morning: Array, level: int) -> Array:
        return morning[self.ends[level - 1] : self.ends[level]]

    def forward(self, morning: Array) -> tuple[Array, list[Array]]:
        """Tomorrow's visits, and the balances that met each level's batch."""
        zero, top = self.zero, len(self.batches) - 1
        tomorrow, met = np.zeros(self.next_ends[-1]), []
        balance = np.concatenate((np.convolve(self.waiting(morning, top), self.departure), np.zeros(self.always_free)))
        balance[zero] = balance[zero:].sum()
        for level in reversed(range(top)):
            met.append(balance[: zero + 1])
            balance = np.convolve(met[-1], self.batches[level])
            if level:
                balance[: len(balance) - self.always_free] += np.convolve(self.waiting(morning, level), self.departure)
            tomorrow[self.next_ends[level] + 1 : self.next_ends[level + 1]] = balance[zero + 1 :]
        tomorrow[0] = balance[: zero + 1].sum()
        return tomorrow, met[::-1]

    def backward(self, tomorrow: Array, cost: Array | float) -> tuple[Array, list[Array]]:
        """This morning's values, and those of each level's balances. `cost` is for one container by truck."""
        slots_left, by_balance = np.repeat(tomorrow[:1], self.zero + 1, axis=0), []
        for level, batch in enumerate(self.batches[:-1]):
            by_balance.append(
                np.concatenate((slots_left, tomorrow[self.next_ends[level] + 1 : self.next_ends[level + 1]]))
            )
            slots_left = _mean_after(batch, by_balance[-1])
        trucked = np.multiply.outer(np.arange(1, len(self.batches[-1])), cost)
        by_balance.append(np.concatenate((slots_left, slots_left[-1] + trucked)))
        reached = (values[: len(values) - self.always_free] for values in by_balance[1:])
        return np.concatenate([_mean_after(self.departure, values) for values in reached]), by_balance


class _ToppedUp(_Day):
    """A second class with one day less of lead time joins each batch on the day after it is booked."""

    def __init__(self, slowest: Array, late: Array, free: Array, lead_time: int) -> None:
        super().__init__([slowest, *[np.convolve(slowest, late)] * (lead_time - 1)], free)
        self.late = late

    def forward(self, morning: Array) -> tuple[Array, list[Array]]:
        tomorrow, met = super().forward(morning)
        end = self.next_ends[1]
        return np.concatenate((np.convolve(tomorrow[:end], self.late), tomorrow[end:])), met

    def backward(self, tomorrow: Array, cost: Array | float) -> tuple[Array, list[Array]]:
        end = self.ends[1]
        return super().backward(np.concatenate((_mean_after(self.late, tomorrow[:end]), tomorrow[end:])), cost)


def topped_up(slowest: Array, late: Array, free: Array, lead_time: int) -> Yard:
    """For identical days with two neighbouring lead times. `late` has no spare zero."""
    day = _ToppedUp(slowest, late, free, lead_time)
    visits, values = _solve([day])
    risks = [np.diff(each) for each in day.backward(values, 1.0)[1]]
    tomorrow, met = _Day.forward(day, visits)
    merged: Array = np.sum([np.correlate(risk, slots) for risk, slots in zip(risks[1:], met[1:], strict=False)], axis=0)
    slowest_risk: Array = np.correlate(risks[0], met[0]) + np.correlate(merged, late)
    late_risk = np.correlate(merged, slowest[:-1]) + np.correlate(
        np.diff(values[: day.ends[1]]), tomorrow[: len(slowest) - 1]
    )
    slot_risk = sum(np.correlate(risks[level], day.waiting(visits, level)[:-1]) for level in range(1, lead_time))
    oldest = [day.waiting(visits, level) for level in range(1, lead_time)]
    return Yard(
        oldest[-1],
        np.convolve(met[0], slowest)[: day.zero],
        mean_waiting(oldest, day.batches[1:]) - mean(late),  # a morning's state holds today's late class already
        np.asarray(slot_risk)[::-1],
        {lead_time: slowest_risk, lead_time - 1: late_risk},
    )


def _mean_after(draw: Array, values: Array) -> Array:
    if values.ndim == 1:
        return np.correlate(values, draw)
    rows = len(values) - len(draw) + 1
    padded = np.concatenate((np.zeros(rows - 1), draw, np.zeros(rows - 1)))
    toeplitz = np.ndarray((rows, len(values)), np.float64, padded, 8 * (rows - 1), (-8, 8))
    return np.asarray(toeplitz.copy() @ values)


def band(standard: Sequence[Array], slots: Sequence[Array], lead_time: int, rough: bool) -> list[Sides]:
    period = len(slots)
    days = [_Day([standard[(at - age) % period] for age in range(lead_time)], slots[at]) for at in range(period)]
    return _sides(days, *_solve(days, rough))


def band_if_quick(containers: Array, free: Array, lead_time: int, steps: int, rough: bool) -> Sides | None:
    """For identical days. None if iteration does not settle within `steps`."""
    days = [_Day([containers] * lead_time, free)]
    found = _iterate(days, steps, rough)
    return _sides(days, *found)[0] if found else None


def _sides(days: Sequence[_Day], visits: Array, values: Array) -> list[Sides]:
    period, lead_time = len(days), len(days[0].batches)
    risks: list[list[Array]] = []
    for day in reversed(days):
        values, by_balance = day.backward(values, 1.0)
        risks.insert(0, [each[1:] - each[:-1] for each in by_balance])
    departures, met = [], []
    for day, risk in zip(days, risks, strict=True):
        departures.append([Level(day.waiting(visits, level), risk[level]) for level in range(1, lead_time)])
        visits, balances = day.forward(visits)
        met.append([Level(balance[::-1], risk[level]) for level, balance in enumerate(balances)])
    return [(departures[at], [met[(at + age) % period][age] for age in range(lead_time - 1)]) for at in range(period)]


def _backward(days: Sequence[_Day], values: Array, cost: Array | float = 0.0) -> Array:
    for day in reversed(days):
        values = day.backward(values, cost)[0]
    return values


def _iterate(days: Sequence[_Day], steps: int, rough: bool) -> tuple[Array, Array] | None:
    def forward(visits: Array) -> Array:
        for day in days:
            visits = day.forward(visits)[0]
        return visits

    cost = _backward(days, np.zeros(days[0].ends[-1]), 1)
    return stationary_by_iteration(forward, partial(_backward, days), cost, steps, rough)


def _solve(days: Sequence[_Day], rough: bool = False) -> tuple[Array, Array]:
    size = days[0].ends[-1]
    few = _FEW_IF_QUICK if rough or len(days) >= 4 else _FEW_STATES
    if size > few and (found := _iterate(days, size // 4, rough)):
        return found
    if size > _MOST_STATES:
        raise CfcmError(
            f"lead time is {len(days[0].batches)}, and with these limits the yard is too large and too slow to settle. "
            "Shorten the lead time, or give the demand some spread."
        )
    both = _backward(days, np.eye(size, size + 1), np.eye(1, size + 1, size)[0])
    return stationary(np.asfortranarray(both[:, :-1]), both[:, -1])
