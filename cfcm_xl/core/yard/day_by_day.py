"""The day-by-day process, run on many series of requests at once. It shares no code with the chain.

Where the chain gives the paper's expectations, this gives the numbers themselves: the accepted D_E and D_S of equation
(1), the remainder R_S and the excess E_S of every day. A *run* is one series of requests. Unless a function says
otherwise, `requests` and `arrived` are [product, day, run], and `rows` gives each day's row of the timetable.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Demand
from cfcm_xl.core.model import Limits, Model

from .disruptions import Disruptions

WARM_UP = 200
"""So many days run first and are not counted. More hide the empty yard at the start better, and take longer."""
_WARM_UP_LEAD_TIMES = 7
"""A short run warms up for so many lead times, by when the yard has forgotten how it started."""


class Log(NamedTuple):
    """What happened on each day. Arrays count containers or slots, as [day, run]."""

    arrived: Counts
    """These were accepted and came, as [product, day, run]: D_E and D_S, less no-shows."""
    slots: Counts
    """These were not cancelled. One column may stand for all runs."""
    loaded: Counts
    trucked: Counts
    """This is the excess E_S, with any Express that did not fit."""
    waiting: Counts
    """These stay overnight: the next day's remainder R_S."""

    def revenue(self, model: Model) -> Array:
        """Return fares less trucking, as [day, run]. Its long-run mean is J of equation (4)."""
        fares = sum(fare * counts for fare, counts in zip(model.fares, self.arrived, strict=True))
        return np.asarray(fares - model.penalty * self.trucked, dtype=np.float64)

    def after_warm_up(self) -> "Log":
        return Log(*(counts[..., WARM_UP:, :] for counts in self))


def operate(capacity: Counts, arrived: Counts, lead_time: int) -> Log:
    """Load the Express and Standard containers day by day, from an empty yard. `capacity` is [day, run or 1]."""
    express, standard = arrived
    free = np.maximum(capacity - express, 0)
    # Standard leaves in order of booking, so running totals of those booked, due and gone say who is still waiting.
    running = np.vstack((np.zeros((lead_time, standard.shape[1]), np.int64), standard.cumsum(axis=0)))
    booked, due = running[lead_time:], running[1 : len(standard) + 1]
    after_loading = np.empty_like(booked)
    gone = np.zeros(booked.shape[1], np.int64)
    for day in range(len(booked)):
        np.minimum(gone + free[day], booked[day], out=after_loading[day])
        gone = np.maximum(after_loading[day], due[day])
    after_trucking = np.maximum(after_loading, due)
    standard_trucked = after_trucking - after_loading
    express_loaded = np.minimum(express, capacity)
    loaded = express_loaded + np.diff(after_trucking, axis=0, prepend=0) - standard_trucked
    return Log(arrived, capacity, loaded, express - express_loaded + standard_trucked, booked - after_trucking)


def trucked_by_deadline(capacity: Counts, arrived: Counts, lead_times: Sequence[int]) -> Log:
    """Load any products day by day, earliest deadline first, from an empty yard. `capacity` is [day, run or 1]."""
    _, days, runs = arrived.shape
    arrivals = np.zeros((days, max(lead_times), runs), np.int64)  # [day, k, run]: new, and due within k days
    for counts, lead_time in zip(arrived, lead_times, strict=True):
        arrivals[:, lead_time - 1 :] += counts[:, None]
    due = np.zeros_like(arrivals[0])  # [k, run]: in the yard, and due within k days
    trucked, waiting = np.empty((2, days, runs), np.int64)
    for day, new in enumerate(arrivals):
        due += new
        gone = np.maximum(due[0], capacity[day])
        due[:-1] = due[1:]
        np.maximum(due - gone, 0, out=due)
        trucked[day], waiting[day] = gone - capacity[day], due[-1]
    loaded = arrivals[:, -1] - trucked - np.diff(waiting, axis=0, prepend=0)
    return Log(arrived, capacity, loaded, trucked, waiting)


def drawn(demand: Demand, uniform: Array) -> Counts:
    """Return a number of requests for each `uniform` draw from 0 to 1, by inverting the distribution."""
    return np.asarray(demand.probabilities.cumsum()[:-1].searchsorted(uniform, "right"), np.int64)


def random_requests(model: Model, days: int, runs: int, seed: int) -> Counts:
    """Return requests for the warm-up and `days` more. The first day after the warm-up is the timetable's first."""
    draws = np.random.default_rng(seed).random((len(model.fares), WARM_UP + days, runs))
    requests, period = np.empty(draws.shape, np.int64), len(model.days)
    for at, day in enumerate(model.days):
        rows = slice((WARM_UP + at) % period, None, period)
        for uniform, product in zip(draws, model.product_order, strict=True):
            requests[product, rows] = drawn(day.demands[product], uniform[rows])
    return requests


def short_warm_up(model: Model) -> int:
    """Return the days of warm-up that are enough for the short runs of a search."""
    return min(_WARM_UP_LEAD_TIMES * model.lead_time, WARM_UP)


def whole_cycles(model: Model, days: int) -> int:
    """Return `days` rounded up, so that each day of the timetable comes equally often."""
    return days + -days % len(model.days)


def rows_of(model: Model, requests: Counts) -> Counts:
    """Return the row of the timetable for each day of `random_requests`."""
    return (np.arange(requests.shape[1], dtype=np.int64) - WARM_UP) % len(model.days)


def run(model: Model, limits: Limits, requests: Counts, seed: int = 1) -> Log:
    """Apply `limits`, [row, product], to `random_requests`, and return the days after the warm-up."""
    rows = rows_of(model, requests)
    return replay(model, limits[rows], requests, rows, seed).after_warm_up()


def replay(model: Model, in_force: Limits, requests: Counts, rows: Counts, seed: int = 1) -> Log:
    """Apply the limits `in_force`, [day, product], from an empty yard. `seed` draws no-shows and cancellations."""
    disruptions = Disruptions(model, rows, requests.shape[2], seed)
    accepted = np.minimum(requests, in_force.T[:, :, None])  # equation (1)
    return load(model, disruptions.slots, disruptions.arrived(accepted))


def load(model: Model, slots: Counts, arrived: Counts) -> Log:
    """Load the model's products day by day, from an empty yard. `slots` are [day, run or 1]."""
    if model.is_pair:
        return operate(slots, arrived, model.lead_time)
    return trucked_by_deadline(slots, arrived, model.lead_times)


def sampling_error(run_means: Array) -> float:
    """Return two standard errors of the mean of many runs: half the width of a 95% interval."""
    return 2 * float(run_means.std(ddof=1)) / math.sqrt(len(run_means))


def unseen_rate(days: int) -> float:
    """Return how often a day may have something that so many simulated `days` never had, at 95%: the rule of three."""
    return 3 / days
