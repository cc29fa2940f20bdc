"""Seeded draws of which bookings arrive and which departures run, for the day-by-day process."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cfcm_xl.core.demand import Counts
from cfcm_xl.core.model import Model

_LOOP = 2**20
"""Bookings are drawn from a shuffled loop of this length. A longer one repeats itself less, but takes more memory."""
_REPLAYS = 50
"""Recorded days are replayed under so many draws. More make the mean surer, and take longer in proportion."""


@lru_cache(maxsize=8)
def _running_arrivals(no_shows: float) -> NDArray[np.int32]:
    """Return how many of the first 0, 1, 2, ... bookings arrive, going twice round the loop."""
    arrives = np.random.default_rng(0).permutation(_LOOP) >= round(no_shows * _LOOP)
    return np.concatenate(([0], np.tile(arrives, 2))).cumsum().astype(np.int32)


class Disruptions:
    """The no-shows and cancelled departures of several runs, on days that fall on the given `rows` of the timetable.

    A day's bookings are a stretch of one long loop, so under a higher limit the same first ones arrive. Limits are
    therefore compared on common random numbers.
    """

    def __init__(self, model: Model, rows: Counts, runs: int, seed: int) -> None:
        rng = np.random.default_rng([seed, 1])  # a stream apart from that of the requests
        self.rows = rows
        self.planned = model.capacities[rows, None]
        """These slots are in the timetable, as [day, 1]."""
        self.slots = self.planned
        """These slots run, as [day, run], or [day, 1] if nothing is ever cancelled."""
        self.no_shows = np.array([[demand.no_shows for demand in day.demands] for day in model.days])
        """The chances are [row of the timetable, product]."""
        if model.has_cancellations:
            cancelled = np.array([day.cancelled for day in model.days])[rows, None]
            self.slots = np.where(rng.random((len(rows), runs)) >= cancelled, self.planned, 0)
        with_no_shows = [product for product in model.product_order if self.no_shows[:, product].any()]
        self._starts = {product: rng.integers(_LOOP, size=(len(rows), runs)) for product in with_no_shows}
        """Each day's bookings of a product start here in the loop, as [day, run]."""

    def arrived_on(self, day: int, product: int, booked: Counts) -> Counts:
        """Return how many of one day's bookings of one product arrive. Both are [..., run]."""
        if product not in self._starts:
            return booked
        return _arrived(self.no_shows[self.rows[day], product], self._starts[product][day], booked)

    def arrived(self, booked: Counts) -> Counts:
        """Return how many of the bookings arrive. Both are [product, day, run]."""
        if not self._starts:
            return booked
        arrived = booked.copy()
        for product, starts in self._starts.items():
            by_day = self.no_shows[self.rows, product]
            for share in np.unique(by_day):
                days = by_day == share
                arrived[product, days] = _arrived(share, starts[days], booked[product, days])
        return arrived


def _arrived(no_shows: float, starts: Counts, booked: Counts) -> Counts:
    running = _running_arrivals(no_shows)
    return np.asarray(running[(starts + booked).astype(np.intp)] - running[starts.astype(np.intp)], np.int64)


def as_runs(model: Model, recorded: Counts) -> Counts:
    """Return `recorded` counts, [product, day], as requests, [product, day, run].

    There is one run, unless no-shows or cancellations are drawn: then there are enough for those to average out.
    """
    runs = _REPLAYS if model.is_disrupted else 1
    return np.repeat(recorded[..., None], runs, axis=2)
