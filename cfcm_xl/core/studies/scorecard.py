"""Whether the limits paid: what the bookings earned, and what the same requests would have under the first limits.

Both sides meet the same requests in the same yard, and differ only from the first change of limits on. The gain is
exact unless the first limits would have taken requests that the record does not show, or something is drawn: no-shows,
cancellations, or the slots that a whole booking leaves empty. It is then the mean of many runs.
"""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.group import Group
from cfcm_xl.core.yard.day_by_day import Log

from .group_replay import Daily, rerouted_by_day
from .scored_desk import ScoredDesk, ScoredFullDesk

_RUNS = 200
"""An estimate has so many runs. Its own noise is then a small part of its error."""
_SDS_OF_ERROR = 3
"""The error is so many sds of the runs. Two would do if days and classes were independent, but real ones are not."""
_LEAST_ERROR = 1.0
"""An estimate never claims less, since an error of 0 means that a gain is exact."""


class Period(NamedTuple):
    """This is one stretch of limits, from its `first` date to its `last`. Figures are for the average recorded day."""

    first: dt.date
    last: dt.date
    days: int
    rules: Counts
    """These held, as [day, place]."""
    revenue: float
    expected: float | None
    utilisation: float
    excess: float
    refused: tuple[float | None, ...]
    """These requests were turned away, by class. It is None for a class unless every day has that recorded."""

    @property
    def all_refused(self) -> float | None:
        known = [each for each in self.refused if each is not None]
        return sum(known) if known else None


@dataclass(frozen=True, eq=False)
class Scorecard:
    periods: Sequence[Period]
    since: dt.date | None
    """On this day the limits first differed from the first ones, in a group those of any member."""
    dates: Sequence[dt.date]
    gain_by_day: Array
    gain_error: float
    """It is 0 if the gain is exact."""
    hides_requests: bool
    """Whether the gain rests on requests that were refused and not recorded."""
    stops_when_full: bool
    """Whether the first limits were run on a desk that stops when full, with Standard booking first."""

    @property
    def gain(self) -> float:
        return round(float(self.gain_by_day.sum()), 6) + 0.0

    @property
    def is_estimate(self) -> bool:
        return self.gain_error > 0

    @property
    def has_news(self) -> bool:
        """Tell whether any advice has been in force, or any limits have changed."""
        return self.since is not None or any(period.expected is not None for period in self.periods)


def scorecards(desks: Sequence[ScoredDesk], group: Group | None = None) -> list[Scorecard]:
    """Return the scorecard of a corridor by itself, or one for each member of a `group`. Their gains add up.

    The members must have the same dates.
    """
    dates = desks[0].dates
    since_change = np.logical_or.accumulate(np.any([desk.changed_days for desk in desks], axis=0))
    since = dates[int(since_change.argmax())] if since_change.any() else None
    is_drawn = any(desk.is_drawn() for desk in desks)
    hides_requests = any(desk.hidden.any() for desk in desks)

    def by_member(logs: Sequence[Log]) -> list[Daily]:
        if group:
            return rerouted_by_day(group, logs)
        (log,) = logs
        return [Daily(log.revenue(desks[0].model), log.trucked, np.zeros_like(log.trucked))]

    as_booked, under_first = zip(*(desk.logs(_RUNS if is_drawn else 1) for desk in desks), strict=True)
    cards = []
    for desk, log, ours, theirs in zip(desks, as_booked, by_member(as_booked), by_member(under_first), strict=True):
        gains = np.where(since_change[:, None], ours.revenue - theirs.revenue, 0.0)  # as [day, run]
        error = 0.0
        if is_drawn and since:
            error = max(_SDS_OF_ERROR * float(gains.sum(axis=0).std(ddof=1)), _LEAST_ERROR)
        if since_change[0]:  # The history starts after the change, so the first limits may have left any yard.
            error += desk.model.penalty * desk.model.capacity * (desk.model.lead_time - 1)
        periods = list(_periods(desk, log, ours))
        stops_when_full = isinstance(desk, ScoredFullDesk)
        cards.append(Scorecard(periods, since, dates, gains.mean(axis=1), error, hides_requests, stops_when_full))
    return cards


def _periods(desk: ScoredDesk, log: Log, daily: Daily) -> Iterator[Period]:
    in_force, dates = desk.in_force, desk.dates
    if not in_force:
        return
    turned_away = desk.history.turned_away[:, desk.days]
    slots = np.broadcast_to(log.slots, log.loaded.shape)
    for start, end, days in in_force.stretches(dates):
        if not dates[days]:
            continue
        expected = [row.expected for row in map(in_force.row_on, dates[days]) if row and row.expected is not None]
        refused = turned_away[:, days].mean(axis=1)
        yield Period(
            first=max(start, desk.history.dates[0]),
            last=min(end - dt.timedelta(1), dates[-1]),
            days=len(dates[days]),
            rules=desk.rules[days],
            revenue=float(daily.revenue[days].mean()),
            expected=round(float(np.mean(expected)), 6) if len(expected) == len(dates[days]) else None,
            utilisation=float(log.loaded[days].sum() / max(slots[days].sum(), 1)),
            excess=float(daily.trucked[days].mean()),
            refused=tuple(None if np.isnan(each) else each for each in refused.tolist()),
        )
