"""The day-by-day process for a desk that looks at the yard: one with morning limits, or one that stops when full.

Fixed limits settle all bookings in advance, but here each day's bookings depend on the days before. Like `day_by_day`,
whose terms it uses, this shares no code with the chains. Several *candidates* for the desk's rule can meet the same
requests side by side, so the counts of a day are [candidate, run].
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model

from .day_by_day import WARM_UP, Log, rows_of
from .disruptions import Disruptions

SmallCounts: TypeAlias = NDArray[Any]
"""These are counts in 32 bits, with which the loops take nearly half the time."""


class _Day(NamedTuple):
    express: SmallCounts
    standard: SmallCounts
    """These two were accepted, and arrived."""
    trucked: SmallCounts
    waiting: SmallCounts


class _Yard:
    """The Standard containers in the yard. They leave in order of booking, so running totals say who is waiting."""

    def __init__(self, lead_time: int, candidates: int, runs: int, disruptions: Disruptions) -> None:
        self.zero: SmallCounts = np.zeros((candidates, runs), np.int32)
        """NumPy compares with a whole array quicker than with a number."""
        self.booked = self.gone = self.waiting = self.zero
        self.deadlines = deque([self.zero] * (lead_time - 1))
        """So many must be gone by tonight, by tomorrow night, and so on."""
        self._disruptions = disruptions
        self._slots = disruptions.slots.astype(np.int32)

    def operate(self, day: int, express: SmallCounts, standard: SmallCounts) -> _Day:
        """Take a day's bookings, see who arrives, and load the departure."""
        express = self._disruptions.arrived_on(day, EXPRESS, express)
        standard = self._disruptions.arrived_on(day, STANDARD, standard)
        self.booked = self.booked + standard
        self.deadlines.append(self.booked)
        after_express = self._slots[day] - express
        free = np.maximum(after_express, self.zero)
        after_loading = np.minimum(self.gone + free, self.booked)
        self.gone = np.maximum(after_loading, self.deadlines.popleft())
        self.waiting = self.booked - self.gone
        express_trucked = free - after_express
        return _Day(express, standard, self.gone - after_loading + express_trucked, self.waiting)


def _as_log(days: Sequence[_Day], disruptions: Disruptions) -> Log:
    """Return the days of the only candidate."""
    express, standard, trucked, waiting = np.array(days, np.int64)[:, :, 0].swapaxes(0, 1)
    loaded = express + standard - trucked - np.diff(waiting, axis=0, prepend=0)
    return Log(np.array([express, standard]), disruptions.slots, loaded, trucked, waiting)


def _means(model: Model, days: Iterable[_Day], weights: Array) -> tuple[Array, Array]:
    """Return the mean revenue and the mean excess, each as [candidate, run]. A day with no weight only warms up."""
    totals: list[Any] = [0, 0, 0]
    for day, weight in zip(days, weights.tolist(), strict=True):
        if weight:
            for place, counts in enumerate((day.express, day.standard, day.trucked)):
                totals[place] += counts if weight == 1 else weight * counts.astype(np.float64)
    express, standard, trucked = np.array(totals) / weights.sum()
    return model.fares[EXPRESS] * express + model.fares[STANDARD] * standard - model.penalty * trucked, trucked


# Morning limits


def run_tables(model: Model, tables: Sequence[Counts], requests: Counts, seed: int = 1) -> Log:
    """Do as `day_by_day.run` with morning limits: a table, [waiting, product], for each row of the timetable."""
    rows = rows_of(model, requests)
    disruptions = Disruptions(model, rows, requests.shape[2], seed)
    return follow(model, tables, rows, requests, disruptions).after_warm_up()


def follow(model: Model, tables: Sequence[Counts], in_force: Counts, requests: Counts, disruptions: Disruptions) -> Log:
    """Apply morning limits from an empty yard. `in_force` gives, for each day, the index of its table."""
    return _as_log(list(_under_tables(model, [tables], in_force, requests, disruptions)), disruptions)


def compare_tables(
    model: Model, candidates: Sequence[Sequence[Counts]], requests: Counts, warm_up: int
) -> tuple[Array, Array]:
    """Return the mean revenue and the mean excess of several sets of morning limits, each as [candidate, run].

    A candidate has a table for each row of the timetable. All meet the same `random_requests`, of whose warm-up only
    the last `warm_up` days are run.
    """
    skipped = WARM_UP - warm_up
    rows, requests = rows_of(model, requests)[skipped:], requests[:, skipped:]
    days = _under_tables(model, candidates, rows, requests, Disruptions(model, rows, requests.shape[2], seed=1))
    return _means(model, days, np.where(np.arange(len(rows)) < warm_up, 0.0, 1.0))


def _under_tables(
    model: Model, candidates: Sequence[Sequence[Counts]], in_force: Counts, requests: Counts, disruptions: Disruptions
) -> Iterator[_Day]:
    """Give each day. The morning's yard sets the limits, and Express is held to the slots that those due leave."""
    size = max(len(table) for tables in candidates for table in tables)
    rooms = np.array([model.express_room(day) for day in range(len(model.days))])
    overbooks = disruptions.no_shows[:, EXPRESS].any()
    limits, rooms, asked, planned = (
        each.astype(np.int32) for each in (_side_by_side(candidates, size), rooms, requests, disruptions.planned)
    )
    yard = _Yard(model.lead_time, len(candidates), requests.shape[2], disruptions)
    first_rows = yard.zero + size * np.arange(len(candidates))[:, None]
    last_row = yard.zero + (size - 1)
    for day, table in enumerate(in_force.tolist()):
        due = np.maximum(yard.deadlines[0] - yard.gone, yard.zero) if yard.deadlines else yard.zero
        room = np.maximum(planned[day] - due, yard.zero)
        if overbooks:
            room = rooms[disruptions.rows[day]].take(room.astype(np.intp))
        row = first_rows + np.minimum(yard.waiting, last_row)
        express = np.minimum(np.minimum(limits[table, EXPRESS].take(row), room), asked[EXPRESS, day])
        standard = np.minimum(limits[table, STANDARD].take(row), asked[STANDARD, day])
        yield yard.operate(day, express, standard)


def _side_by_side(candidates: Sequence[Sequence[Counts]], size: int) -> Counts:
    """Return all limits as [table, product, candidate x `size` + waiting]. Beyond a table's end, its last row holds."""
    padded = np.array([[table.take(np.arange(size), axis=0, mode="clip") for table in tables] for tables in candidates])
    return padded.transpose(1, 3, 0, 2).reshape(len(candidates[0]), 2, -1)


# A desk that stops when full


def book_until_full(
    model: Model, stops: Counts, in_force: Limits, requests: Counts, rows: Counts, seed: int = 1
) -> tuple[Log, Counts]:
    """Run a desk that stops when full, from an empty yard. `stops` are [day], and the limits `in_force` [day, product].

    Return the log, and the *room*: the most bookings that the desk would have accepted, as [product, day, run].
    """
    disruptions = Disruptions(model, rows, requests.shape[2], seed)
    days, rooms = zip(*_until_full(model, stops[:, None], in_force, requests, disruptions), strict=True)
    return _as_log(days, disruptions), np.array(rooms, np.int64)[:, :, 0].swapaxes(0, 1)


def compare_stops(
    model: Model, candidates: Counts, requests: Counts, disruptions: Disruptions, weights: Array
) -> tuple[Array, Array]:
    """Return the mean revenue and the mean excess of stops, [candidate, row], each as [candidate, run].

    Each day counts with its one of the `weights`.
    """
    rows = disruptions.rows
    days = _until_full(model, candidates.T[rows], model.no_limits[rows], requests, disruptions)
    return _means(model, (day for day, _ in days), weights)


def _until_full(
    model: Model, stops: Counts, in_force: Limits, requests: Counts, disruptions: Disruptions
) -> Iterator[tuple[_Day, tuple[SmallCounts, SmallCounts]]]:
    """Give each day, with its room for Express and for Standard. `stops` are [day, candidate]."""
    slots_within = _slots_within(model, disruptions.rows)
    most_in_yard = np.minimum(stops, slots_within[:, -1:]).astype(np.int32)[:, :, None]
    asked = requests.astype(np.int32)
    yard = _Yard(model.lead_time, stops.shape[1], requests.shape[2], disruptions)
    for day, slots in enumerate(slots_within.tolist()):
        express_limit, standard_limit = in_force[day].tolist()
        standard_room = np.minimum(np.maximum(most_in_yard[day] - yard.waiting, yard.zero), standard_limit)
        standard = np.minimum(standard_room, asked[STANDARD, day])

        # Express takes slots of today, so it must leave enough for every deadline, also that of today's Standard.
        spare = slots[-1] - (yard.booked + standard)
        for until_then, due in zip(slots, yard.deadlines, strict=False):
            spare = np.minimum(spare, until_then - due)
        express_room = np.minimum(np.maximum(spare + yard.gone, yard.zero), min(slots[0], express_limit))
        express = np.minimum(express_room, asked[EXPRESS, day])
        yield yard.operate(day, express, standard), (express_room, standard_room)


def _slots_within(model: Model, rows: Counts) -> Counts:
    """Return the planned slots of today, of today and tomorrow, and so on over the lead time, as [day, days ahead]."""
    after_the_last = (rows[-1] + np.arange(1, model.lead_time)) % len(model.days)
    planned = model.capacities[np.concatenate((rows, after_the_last))]
    return np.asarray(sliding_window_view(planned, model.lead_time).cumsum(axis=1))
