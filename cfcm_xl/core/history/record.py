"""Recorded days, the demand that they show, and what other limits would have earned on them."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Demand, Mask, accepted
from cfcm_xl.core.model import Limits, Model, Place
from cfcm_xl.core.yard.day_by_day import Log, replay
from cfcm_xl.core.yard.disruptions import as_runs

from .censoring import Pile, piles, was_in_force
from .fitting import Fit, HiddenDemandError, fit_censored, least_demand

FOUR_WEEKS = 28
"""This stands for a month wherever days are grouped, because it holds every weekday equally often."""
GOOD_FOR = dt.timedelta(FOUR_WEEKS)
"""Limits from a history hold this long after its last day, since a team comes back once a month."""
_MOST_FULL_DAYS_WITHOUT_REFUSAL = 9
"""By chance, at most about half of the days that reach a limit end exactly at it. So more in a row hardly ever do."""


class DemandChange(NamedTuple):
    """From the date `start` on, each class has so many more `requests` a day, or fewer if that is negative."""

    start: dt.date
    requests: tuple[float, float]


@dataclass(frozen=True, eq=False)
class History:
    """The days on which the corridor ran, in order.

    Counts and limits are [class, day], with Express first. Where there is no limit, it is infinity.
    """

    dates: Sequence[dt.date]
    counts: Counts
    """These are the requests as far as they are known: the bookings D_E and D_S of equation (1), plus any refused."""
    given_limits: Array
    """These are the limits that the history itself states."""
    current_limits: Array
    """These are today's limits, which may or may not have been in force."""
    rows: Counts
    """This is each day's row of the timetable."""
    fitted: tuple[Place, ...] = ()
    """These demands of the timetable, each a row and a class, come from this history."""
    rooms: Array | None = None
    """A desk that stops when full could have accepted so many. It is None unless such a desk made the record."""
    changes: tuple[DemandChange, ...] = ()
    """These are known to have come, or to come in the four weeks after the last day. The counts are not restated."""
    booked: Counts | None = None
    """These are the bookings, where they differ from the counts."""
    refused: Array | None = None
    """So many requests were turned away. It is NaN where that was not recorded, and None if it never was."""

    @property
    def bookings(self) -> Counts:
        return self.counts if self.booked is None else self.booked

    @cached_property
    def times(self) -> Counts:
        """These are the dates, as numbers of days."""
        return np.array([date.toordinal() for date in self.dates], np.int64)

    @cached_property
    def weekdays(self) -> Counts:
        """These are the days of the week, from 0 for Monday."""
        return (self.times - 1) % 7  # day number 1 was a Monday

    @cached_property
    def inferred(self) -> list[bool]:
        """This says, for each class without given limits, whether the counts show that today's limit was in force."""
        classes = zip(self.bookings, self.given_limits, self.current_limits, strict=True)
        return [bool(np.isinf(given).all()) and was_in_force(counts, now, self.rows) for counts, given, now in classes]

    @cached_property
    def limits_on_bookings(self) -> Array:
        """These are the limits that were in force, given or inferred: L_E and L_S. A day's room is one too."""
        limits = np.where(np.array(self.inferred)[:, None], self.current_limits, self.given_limits)
        return limits if self.rooms is None else np.minimum(limits, self.rooms)

    @cached_property
    def turned_away(self) -> Array:
        """These are the refused requests, or NaN where they are not known.

        A desk that began to record them later has zeros before that, although many of those days end at their limit.
        """
        if self.refused is None:
            return np.full(self.counts.shape, np.nan)
        before_any = (np.nan_to_num(self.refused).cumsum(axis=1) == 0) & ~np.isnan(self.refused)
        is_full = (self.bookings >= self.limits_on_bookings) & (self.bookings > 0)
        began_later = (before_any & is_full).sum(axis=1, keepdims=True) > _MOST_FULL_DAYS_WITHOUT_REFUSAL
        return np.where(before_any & began_later, np.nan, self.refused)

    @cached_property
    def limits(self) -> Array:
        """These limits cut the counts off. None did on a day whose refused requests are known."""
        return np.where(np.isnan(self.turned_away), self.limits_on_bookings, np.inf)

    @cached_property
    def censored(self) -> Mask:
        """On these days the count reached its limit, so demand was at least the count."""
        return np.asarray(self.counts >= self.limits)

    @cached_property
    def piles(self) -> list[list[Pile]]:
        """For each class, counts pile up here as if at a limit that is not known."""
        return [piles(counts, censored) for counts, censored in zip(self.counts, self.censored, strict=True)]

    @cached_property
    def suspect(self) -> Mask:
        """These days are censored, or look it because they belong to a pile."""
        days = self.censored.copy()
        for product, found in enumerate(self.piles):
            for pile in found:
                stretch = slice(pile.first, pile.last + 1)
                days[product, stretch] |= self.counts[product, stretch] >= pile.value
        return days

    def as_booked(self, days: Mask | None = None) -> "History":
        """Return the history, or only these `days`, with the bookings as its counts. The yard held only those."""
        if days is None:
            return replace(self, counts=self.bookings)
        return replace(self.part(days), counts=self.bookings[:, days])

    def part(self, days: Mask) -> "History":
        """Return only these `days`, with the limits as the whole history shows them."""
        dates = [date for date, kept in zip(self.dates, days, strict=True) if kept]
        limits = self.limits[:, days]
        return History(dates, self.counts[:, days], limits, np.full_like(limits, np.inf), self.rows[days], self.fitted)

    def until(self, end: int) -> "History":
        """Return the history as it was known before day number `end`. Its limits are inferred anew."""
        if end == len(self.dates):
            return self
        return replace(
            self,
            dates=self.dates[:end],
            counts=self.counts[:, :end],
            given_limits=self.given_limits[:, :end],
            current_limits=self.current_limits[:, :end],
            rows=self.rows[:end],
            rooms=None if self.rooms is None else self.rooms[:, :end],
            booked=None if self.booked is None else self.booked[:, :end],
            refused=None if self.refused is None else self.refused[:, :end],
            changes=tuple(change for change in self.changes if change.start <= self.dates[end]),
        )

    def sample(self, place: Place) -> tuple[Counts, Mask]:
        """Return the counts behind one demand of the timetable, and which of them are censored."""
        row, product = place
        days = self.rows == row
        return self.counts[product, days], self.censored[product, days]

    def fit(self, place: Place, weights: Array | None = None) -> Fit:
        """Return the fit of one demand of the timetable. `weights` are for all days of the history.

        Where limits hide too much, it is the least demand, with the spread of the other weekdays.
        """
        _, product = place
        try:
            return fit_censored(*self._weighted_sample(place, weights))
        except HiddenDemandError:
            return least_demand(*self._weighted_sample(place, weights), self._dispersion(product, weights))

    def _weighted_sample(self, place: Place, weights: Array | None) -> tuple[Counts, Mask, Array | None]:
        row, _ = place
        return *self.sample(place), None if weights is None else weights[self.rows == row]

    def _dispersion(self, product: int, weights: Array | None) -> float | None:
        """Return the dispersion of a class over the rows that can be fitted, or None if they show no spread."""
        variance = mean = 0.0
        for row, own_product in self.fitted:
            if own_product == product:
                with suppress(HiddenDemandError):
                    demand = fit_censored(*self._weighted_sample((row, product), weights)).demand
                    variance += demand.sd**2
                    mean += demand.mean
        return variance / mean if variance else None

    def refit(self, model: Model) -> Model:
        """Return the model with every demand that comes from this history fitted anew."""
        return model.with_demands({place: self.fit(place).demand for place in self.fitted})

    def requests(self, model: Model) -> Counts:
        """Return N_E and N_S, as [class, day]: the counts, plus a seeded draw of what each censored day hides."""
        requests = self.counts.copy()
        uniform = np.random.default_rng(1).random(self.counts.shape)
        for product, day in zip(*self.censored.nonzero(), strict=True):
            demand = model.days[self.rows[day]].demands[product]
            chances = hidden_requests(demand, int(self.counts[product, day]))
            requests[product, day] += chances.cumsum()[:-1].searchsorted(uniform[product, day])
        return requests

    def replay(self, model: Model, limits: Limits, requests: Counts | None = None, seed: int = 1) -> Log:
        """Apply `limits`, [row, class], to the recorded counts, or to other `requests` on the same days."""
        requests = self.counts if requests is None else requests
        return replay(model, limits[self.rows], as_runs(model, requests), self.rows, seed)

    def expected_days(self, model: Model, product: int, top: int) -> Array:
        """Return on how many days the model's demand would have recorded 0, 1, ..., and `top` or more."""
        days = np.zeros(top + 1)
        for (row, limit), times in Counter(zip(self.rows, self.limits[product], strict=True)).items():
            chances = accepted(model.days[row].demands[product], int(min(limit, top)))
            days[: len(chances)] += times * chances
        return days


def hidden_requests(demand: Demand, count: int) -> Array:
    """Return P(N = `count` + k | N >= `count`) for k = 0, 1, 2, ...: the requests that a censored day hides."""
    tail = demand.probabilities[count:]
    return np.asarray(tail / tail.sum()) if tail.any() else np.ones(1)
