"""The day-by-day process, run on many series of requests at once. It shares no code with the chain."""

import itertools
from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cfcm_xl.core.demand import Array, Counts, Demand
from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model

from .luck import Luck

WARM_UP = 200
"""Days run first and not counted, so that results do not reflect the empty yard at the start."""


class Log(NamedTuple):
    """Containers, as [day, run]."""

    arrived: Counts
    """[product, day, run]"""
    slots: Counts
    """Those that ran."""
    loaded: Counts
    trucked: Counts
    waiting: Counts

    def revenue(self, model: Model) -> Array:
        fares = sum(fare * counts for fare, counts in zip(model.fares, self.arrived, strict=True))
        return np.asarray(fares - model.penalty * self.trucked, dtype=np.float64)

    def after_warm_up(self) -> "Log":
        return Log(*(counts[..., WARM_UP:, :] for counts in self))


def operate(capacity: Counts, arrived: Counts, lead_time: int) -> Log:
    """Load the Express and Standard containers day by day, from an empty yard."""
    express, standard = arrived
    free = np.maximum(capacity - express, 0)
    # Standard leaves in order of booking, so one running count of those gone says who is still waiting.
    running = np.vstack((np.zeros((lead_time, standard.shape[1]), np.int64), standard.cumsum(axis=0)))
    booked, due = running[lead_time:], running[1 : len(standard) + 1]
    after_loading = np.empty_like(booked)
    gone = np.zeros(booked.shape[1], np.int64)
    for day in range(len(booked)):
        gone = np.maximum(np.minimum(gone + free[day], booked[day], out=after_loading[day]), due[day])
    evening = np.maximum(after_loading, due)
    late = evening - after_loading
    express_loaded = np.minimum(express, capacity)
    loaded = express_loaded + np.diff(evening, axis=0, prepend=0) - late
    return Log(arrived, capacity, loaded, express - express_loaded + late, booked - evening)


def trucked_by_deadline(capacity: Counts, arrived: Counts, lead_times: Sequence[int]) -> Log:
    """The same for any products, loaded by deadline."""
    _, days, runs = arrived.shape
    arrivals = np.zeros((days, max(lead_times), runs), np.int64)
    for counts, lead_time in zip(arrived, lead_times, strict=True):
        arrivals[:, lead_time - 1 :] += counts[:, None]
    due = np.zeros_like(arrivals[0])  # [k]: within k days
    trucked, waiting = np.empty((2, days, runs), np.int64)
    for day, new in enumerate(arrivals):
        due += new
        gone = np.maximum(due[0], capacity[day])
        due[:-1] = due[1:]
        np.maximum(due - gone, 0, out=due)
        trucked[day], waiting[day] = gone - capacity[day], due[-1]
    return Log(arrived, capacity, arrivals[:, -1] - trucked - np.diff(waiting, axis=0, prepend=0), trucked, waiting)


def drawn(demand: Demand, uniform: Array) -> Counts:
    return np.asarray(demand.probabilities.cumsum()[:-1].searchsorted(uniform, "right"), np.int64)


def random_requests(model: Model, days: int, runs: int, seed: int) -> Counts:
    """[product, day, run], for the warm-up and `days` more. Counting starts on the model's first day."""
    draws = np.random.default_rng(seed).random((len(model.fares), WARM_UP + days, runs))
    requests, period = np.empty(draws.shape, np.int64), len(model.days)
    for at, day in enumerate(model.days):
        rows = slice((WARM_UP + at) % period, None, period)
        for uniform, product in zip(draws, model.product_order, strict=True):
            requests[product, rows] = drawn(day.demands[product], uniform[rows])
    return requests


def _weekdays(model: Model, requests: Counts) -> Counts:
    return (np.arange(requests.shape[1], dtype=np.int64) - WARM_UP) % len(model.days)


def run(model: Model, limits: Limits, requests: Counts, seed: int = 1) -> Log:
    """Apply `limits` to random requests."""
    rows = _weekdays(model, requests)
    return replay(model, limits[rows], requests, rows, seed).after_warm_up()


def replay(model: Model, in_force: Limits, requests: Counts, rows: Counts, seed: int = 1) -> Log:
    """Apply each day's limits to requests that fall on the given `rows` of the timetable."""
    luck = Luck(model, rows, requests.shape[2], seed)
    arrived = luck.arrived(np.minimum(requests, in_force.T[:, :, None]))
    if model.is_pair:
        return operate(luck.slots, arrived, model.lead_time)
    return trucked_by_deadline(luck.slots, arrived, model.lead_times)


def run_tables(model: Model, tables: Sequence[Counts], requests: Counts, seed: int = 1) -> Log:
    """As `run`, for morning limits: a table for each day."""
    rows = _weekdays(model, requests)
    return follow(model, tables, rows, requests, Luck(model, rows, requests.shape[2], seed)).after_warm_up()


def follow(model: Model, tables: Sequence[Counts], in_force: Counts, requests: Counts, luck: Luck) -> Log:
    """Apply morning limits. `in_force` says which of the `tables`, by day."""
    days = np.array(list(_each_morning(model, [tables], in_force, requests, luck)), np.int64)
    express, standard, trucked, waiting = days[:, :, 0].swapaxes(0, 1)
    loaded = express + standard - trucked - np.diff(waiting, axis=0, prepend=0)
    return Log(np.array([express, standard]), luck.slots, loaded, trucked, waiting)


def race(model: Model, rivals: Sequence[Sequence[Counts]], requests: Counts, warm_up: int) -> tuple[Array, Array]:
    """The mean revenue and excess, as [rival, run], of rivals that each have a table for each day. They meet the same
    random requests, after only so many days of the `warm_up`."""
    rows, requests = _weekdays(model, requests)[WARM_UP - warm_up :], requests[:, WARM_UP - warm_up :]
    totals = np.zeros((3, len(rivals), requests.shape[2]), np.int32)
    days = _each_morning(model, rivals, rows, requests, Luck(model, rows, requests.shape[2], 1))
    for counts in itertools.islice(days, warm_up, None):
        for total, count in zip(totals, counts, strict=False):
            total += count
    express, standard, trucked = totals / (len(rows) - warm_up)
    return model.fares[EXPRESS] * express + model.fares[STANDARD] * standard - model.penalty * trucked, trucked


def _each_morning(
    model: Model, rivals: Sequence[Sequence[Counts]], in_force: Counts, requests: Counts, luck: Luck
) -> Iterator[tuple[NDArray[np.integer], ...]]:
    """Each day's Express, Standard, trucked and waiting containers, as [rival, run]. The morning's yard sets the
    limits, and Express is held to its room. Beyond a table's end, its last row holds."""
    size = max(len(table) for tables in rivals for table in tables)
    limits = np.array([[table.take(np.arange(size), axis=0, mode="clip") for table in tables] for tables in rivals])
    limits = limits.transpose(1, 3, 0, 2).reshape(len(rivals[0]), 2, -1)  # [table, product, rival and waiting]
    firsts = size * np.arange(len(rivals)).repeat(requests.shape[2]).reshape(len(rivals), -1)
    rooms = np.array([model.express_room(day) for day in range(len(model.days))])
    limits, rooms, asked, planned, slots = (  # half the bytes, and nearly half the time
        each.astype(np.int32) for each in (limits, rooms, requests, luck.planned, luck.slots)
    )
    none: NDArray[Any] = np.zeros_like(firsts, np.int32)
    gone = booked = waiting = none
    last, overbooks = none + (size - 1), luck.no_shows[:, EXPRESS].any()
    deadlines = deque([booked] * (model.lead_time - 1))  # running counts, as in `operate`
    for day, table in enumerate(in_force.tolist()):
        row = np.minimum(waiting, last) + firsts
        room = np.maximum(planned[day] - (np.maximum(deadlines[0] - gone, none) if deadlines else none), none)
        if overbooks:
            room = rooms[luck.rows[day]].take(room.astype(np.intp))
        express = np.minimum(np.minimum(limits[table, EXPRESS].take(row), room), asked[EXPRESS, day])
        standard = np.minimum(limits[table, STANDARD].take(row), asked[STANDARD, day])
        express, standard = luck.arrived_on(day, EXPRESS, express), luck.arrived_on(day, STANDARD, standard)
        deadlines.append(booked := booked + standard)
        spare = slots[day] - express
        free = np.maximum(spare, none)
        after_loading = np.minimum(gone + free, booked)
        gone = np.maximum(after_loading, deadlines.popleft())
        waiting = booked - gone
        yield express, standard, gone - after_loading + free - spare, waiting
