"""Seeded draws of which bookings arrive and which departures run, for the day-by-day process."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cfcm_xl.core.demand import Counts
from cfcm_xl.core.model import Model

_TAPE = 2**20
_REPLAYS = 50


@lru_cache(maxsize=8)
def _tape(no_shows: float) -> NDArray[np.int32]:
    """A running count of arrivals, twice round a shuffled loop of bookings."""
    arrives = np.random.default_rng(0).permutation(_TAPE) >= round(no_shows * _TAPE)
    return np.concatenate(([0], np.tile(arrives, 2))).cumsum().astype(np.int32)


class Luck:
    """For days that fall on `rows` of the timetable; arrays are [day, run].

    A day's bookings are a stretch of one long tape, so under a higher limit the same first ones arrive.
    """

    def __init__(self, model: Model, rows: Counts, runs: int, seed: int) -> None:
        self.rows, self.planned = rows, model.capacities[rows, None]
        self.slots, rng = self.planned, np.random.default_rng([seed, 1])
        self.no_shows = np.array([[demand.no_shows for demand in day.demands] for day in model.days])
        if model.has_cancellations:
            runs_today = rng.random((len(rows), runs)) >= np.array([day.cancelled for day in model.days])[rows, None]
            self.slots = self.planned * runs_today
        lapsing = [product for product in model.product_order if self.no_shows[:, product].any()]
        self._starts = {product: rng.integers(_TAPE, size=(len(rows), runs)) for product in lapsing}

    def arrived_on(self, day: int, product: int, booked: Counts) -> Counts:
        if product not in self._starts:
            return booked
        return _arrived(self.no_shows[self.rows[day], product], self._starts[product][day], booked)

    def arrived(self, booked: Counts) -> Counts:
        """Both are [product, day, run]."""
        arrived = booked.copy() if self._starts else booked
        for product, starts in self._starts.items():
            by_day = self.no_shows[self.rows, product]
            for share in np.unique(by_day):
                days = by_day == share
                arrived[product, days] = _arrived(share, starts[days], booked[product, days])
        return arrived


def _arrived(no_shows: float, starts: Counts, booked: Counts) -> Counts:
    tape = _tape(no_shows)
    return np.asarray(tape[(starts + booked).astype(np.intp)] - tape[starts.astype(np.intp)], np.int64)


def as_runs(model: Model, recorded: Counts) -> Counts:
    """Recorded [product, day] as requests. Where luck plays a part they are run often, so that it averages out."""
    return np.repeat(recorded[..., None], _REPLAYS if model.has_no_shows or model.has_cancellations else 1, axis=2)
