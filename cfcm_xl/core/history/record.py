"""Recorded days, the demand that they show, and what other limits would have earned on them."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Demand, Mask, accepted
from cfcm_xl.core.model import Limits, Model, Place
from cfcm_xl.core.yard.day_by_day import Log, replay
from cfcm_xl.core.yard.disruptions import as_runs

from .censoring import Pile, piles, was_in_force
from .fitting import Fit, HiddenDemandError, fit_censored, least_demand


@dataclass(frozen=True, eq=False)
class History:
    """Days on which the corridor ran, in order. Arrays are [class, day], with Express first. No limit is infinity."""

    dates: Sequence[dt.date]
    counts: Counts
    given_limits: Array
    current_limits: Array
    """Today's limits, which may or may not have been in force."""
    rows: Counts
    """Each day's row of the timetable."""
    fitted: tuple[Place, ...] = ()
    """The demands of the timetable that come from this history."""

    @cached_property
    def times(self) -> Counts:
        """The dates as numbers of days."""
        return np.array([date.toordinal() for date in self.dates], np.int64)

    @cached_property
    def inferred(self) -> list[bool]:
        """For each class: whether the counts show that the current limit was in force."""
        classes = zip(self.counts, self.given_limits, self.current_limits, strict=True)
        return [np.isinf(given).all() and was_in_force(counts, now, self.rows) for counts, given, now in classes]

    @cached_property
    def limits(self) -> Array:
        return np.where(np.array(self.inferred)[:, None], self.current_limits, self.given_limits)

    @cached_property
    def censored(self) -> Mask:
        """Days on which demand was at least the count."""
        return np.asarray(self.counts >= self.limits)

    @cached_property
    def piles(self) -> list[list[Pile]]:
        return [piles(counts, censored) for counts, censored in zip(self.counts, self.censored, strict=True)]

    @cached_property
    def suspect(self) -> Mask:
        """Days that are censored, or that look it."""
        days = self.censored.copy()
        for product, found in enumerate(self.piles):
            for value, first, last, _ in found:
                days[product, first : last + 1] |= self.counts[product, first : last + 1] >= value
        return days

    def part(self, days: Mask) -> "History":
        """With the limits as the whole history shows them."""
        dates = [date for date, kept in zip(self.dates, days, strict=True) if kept]
        limits = self.limits[:, days]
        return History(dates, self.counts[:, days], limits, np.full_like(limits, np.inf), self.rows[days], self.fitted)

    def until(self, end: int) -> "History":
        """As it was known before day number `end`."""
        arrays = {name: getattr(self, name)[..., :end] for name in ("counts", "given_limits", "current_limits", "rows")}
        return replace(self, dates=self.dates[:end], **arrays)

    def sample(self, place: Place) -> tuple[Counts, Mask]:
        """The counts behind one demand of the timetable, and which of them are censored."""
        row, product = place
        return self.counts[product, self.rows == row], self.censored[product, self.rows == row]

    def fit(self, place: Place, weights: Array | None = None) -> Fit:
        """Where limits hide too much: the least demand, with the spread of the other weekdays."""
        with suppress(HiddenDemandError):
            return self._own_fit(place, weights)
        others = []
        for other in (each for each in self.fitted if each[1] == place[1]):
            with suppress(HiddenDemandError):
                others.append(self._own_fit(other, weights).demand)
        variance, mean = sum(each.sd**2 for each in others), sum(each.mean for each in others)
        own = None if weights is None else weights[self.rows == place[0]]
        return least_demand(*self.sample(place), own, variance / mean if variance else None)

    def _own_fit(self, place: Place, weights: Array | None) -> Fit:
        return fit_censored(*self.sample(place), None if weights is None else weights[self.rows == place[0]])

    def refit(self, model: Model, weights: Array | None = None) -> Model:
        return model.with_demands({place: self.fit(place, weights).demand for place in self.fitted})

    def requests(self, model: Model) -> Counts:
        """The counts, with a seeded draw from the model's demand for what each censored day hides."""
        requests, draws = self.counts.copy(), np.random.default_rng(1).random(self.counts.shape)
        for product, day in zip(*self.censored.nonzero(), strict=True):
            tail = hidden(model.days[self.rows[day]].demands[product], int(requests[product, day]))
            requests[product, day] += tail.cumsum()[:-1].searchsorted(draws[product, day])
        return requests

    def replay(self, model: Model, limits: Limits, requests: Counts | None = None, seed: int = 1) -> Log:
        requests = self.counts if requests is None else requests
        return replay(model, limits[self.rows], as_runs(model, requests), self.rows, seed)

    def expected_days(self, model: Model, product: int, top: int) -> Array:
        """On how many days the model's demand would have recorded 0, 1, ..., and `top` or more."""
        days = np.zeros(top + 1)
        for (row, limit), times in Counter(zip(self.rows, self.limits[product], strict=True)).items():
            chances = accepted(model.days[row].demands[product], int(min(limit, top)))
            days[: len(chances)] += times * chances
        return days


def hidden(demand: Demand, count: int) -> Array:
    """The chance of 0, 1, 2, ... further requests on a day with at least `count`."""
    tail = demand.probabilities[count:]
    return np.asarray(tail / tail.sum()) if tail.any() else np.ones(1)
