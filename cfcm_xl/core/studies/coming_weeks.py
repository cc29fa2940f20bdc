"""The coming weeks as they may turn out, and what fixed limits earn over them. Limits from a history are judged here.

A fit is smooth, but loses the weekdays, the runs of busy days and the link between the classes. Recorded weeks keep
those, and also their noise. So some runs are recorded weeks, the recent ones more often, and some are drawn from the
fit. Both come at several levels of demand, since the next month is seldom like the last.

Lists have an entry for each corridor: one, or the members of a group. All limits meet the same requests, so that the
difference between two is far surer than either's revenue.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.group import Group
from cfcm_xl.core.history.fitting import recency_weights
from cfcm_xl.core.history.outlook import EQUAL_WEIGHTS, Outlook
from cfcm_xl.core.history.record import FOUR_WEEKS
from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model
from cfcm_xl.core.yard.day_by_day import Log, drawn, load, short_warm_up, whole_cycles
from cfcm_xl.core.yard.disruptions import Disruptions

from .group_replay import rerouted_by_day
from .what_if import with_demand_times

_WEIGHTS_OF_LEVELS = (0.6, 0.2, 0.2)
"""Demand stays at its outlook, or is lower or higher by its usual change in a month, with these weights."""
_LEAST_CHANGE = 0.05
_MOST_CHANGE = 0.5
"""The log of that change lies between these. The least is about the error of a fit, and holds on steady demand."""
_MONTHS_OF_CHANGE = 12
"""The usual change is the median over so many last months. That covers every season, and ignores a single step."""
_RISES = (1.1, 1.6)
"""Demand may also rise to so many times the slots: just past them, and far past. One alone would set limits that suit
only itself. On a corridor that is full already, it rises to so many times the outlook."""
_WEIGHT_OF_RISE = 0.02
_WEIGHT_OF_RISE_IF_STEADY = 0.004
"""Each rise has this weight. It need only choose among limits that otherwise earn the same: more costs revenue for as
long as no rise comes, which on steady demand is long."""
_WEIGHT_OF_RECORD = 0.75
_WEIGHT_OF_RECORD_BY_DAY = 0.5
"""Recorded weeks have this share of a level's weight, and the fit the rest. A timetable's fit knows the weekdays."""
_RUNS = 8
_DAYS = 56
"""Each level has so many runs of recorded weeks and so many of the fit, which count so many days after their warm-up.
More follow less noise, and take longer in proportion."""
_WEEK = 7


class Runs(NamedTuple):
    """One corridor's part of the runs."""

    model: Model
    rows: Counts
    requests: Counts
    """These are [product, day, run]."""
    disruptions: Disruptions


class ComingWeeks:
    """The runs for these `models`, of which at least one has an outlook. With a `group`, its members reroute.

    `weekdays` are those of the rows of a group's timetable.
    """

    def __init__(
        self,
        models: Sequence[Model],
        outlooks: Sequence[Outlook | None],
        group: Group | None = None,
        weekdays: Sequence[int] | None = None,
    ) -> None:
        self.group = group
        self.outlooks = outlooks
        known = [outlook for outlook in outlooks if outlook]
        half_life = min(outlook.half_life for outlook in known)
        change = max(_usual_change(outlook) for outlook in known)
        levels, rises = (1.0, 1 / change, change), [rise * _level_that_fills(models) for rise in _RISES]
        self._weights = _weights_of_runs(known)

        longest = max(models, key=lambda model: len(model.days))
        self._warm_up = max(short_warm_up(model) for model in models)
        days = self._warm_up + whole_cycles(longest, _DAYS)
        week = _last_week(known, weekdays or _running_weekdays(known))
        first_row = (int(week.argmax()) + 1) % len(week)  # The runs start on the weekday after the last recorded one.
        times = _recorded_times(known, np.roll(week, -first_row), half_life, days, len(levels) * _RUNS)

        self.members = []
        for model, outlook, seed in zip(models, outlooks, group.seeds if group else [1], strict=True):
            rng = np.random.default_rng(seed)
            rows = (first_row + np.arange(days)) % len(model.days)
            recorded = np.concatenate([_drawn(model, level, rows, rng) for level in levels], axis=2)
            if outlook:
                _fill_in_record(recorded, outlook, times, np.repeat(levels, _RUNS), rng)
            fitted = [_drawn(model, level, rows, rng) for level in (*levels, *rises)]
            requests = np.concatenate([recorded, *fitted], axis=2)
            self.members.append(Runs(model, rows, requests, Disruptions(model, rows, requests.shape[2], seed)))

    def revenue(self, limits: Sequence[Limits]) -> float:
        """Return what all corridors together earn a day under their `limits`."""
        return sum(self.by_member(limits))

    def by_member(self, limits: Sequence[Limits]) -> list[float]:
        """Return what each corridor earns a day under its `limits`."""
        logs = [self.run(member, [own]) for member, own in enumerate(limits)]
        return [float(by_candidate[0]) for by_candidate in self._revenues_by_member(logs)]

    def run(self, member: int, candidates: Sequence[Limits]) -> Log:
        """Run one corridor under each of several limits. In the log, the last axes are [day, candidate, run]."""
        model, rows, requests, disruptions = self.members[member]
        days, runs = requests.shape[1:]
        accepted = (np.minimum(requests, limits[rows].T[..., None]) for limits in candidates)
        arrived = np.concatenate([disruptions.arrived(each) for each in accepted], axis=2)
        slots = np.tile(np.broadcast_to(disruptions.slots, (days, runs)), len(candidates))
        log = load(model, slots, arrived)
        return Log(*(counts.reshape(*counts.shape[:-1], len(candidates), runs) for counts in log))

    def revenues(self, logs: Sequence[Log]) -> Array:
        """Return the revenue a day for each candidate, from each corridor's log. One candidate may stand for all."""
        return np.asarray(sum(self._revenues_by_member(logs)))

    def _revenues_by_member(self, logs: Sequence[Log]) -> Iterator[Array]:
        if self.group:
            by_day = [member.revenue for member in rerouted_by_day(self.group, logs)]
        else:
            by_day = [logs[0].revenue(self.members[0].model)]
        for member, log, daily in zip(self.members, logs, by_day, strict=True):
            # A backlog that grew during a run has paid its fares, but no slot is left for it.
            backlog = log.waiting[-1] - log.waiting[self._warm_up - 1]
            by_run = daily[self._warm_up :].sum(axis=0) - member.model.penalty * backlog
            yield by_run @ self._weights / (len(daily) - self._warm_up)


def weeks_of_group(
    group: Group, outlooks: Sequence[Outlook | None], weekdays: Sequence[int] | None
) -> ComingWeeks | None:
    """Return the coming weeks of a group, or None unless some demand of it comes from a history."""
    fitted = [outlook if outlook and outlook.history.fitted else None for outlook in outlooks]
    return ComingWeeks(group.models, fitted, group, weekdays) if any(fitted) else None


def _weights_of_runs(outlooks: Sequence[Outlook]) -> Array:
    """Return the weights of the recorded runs at each level, of the fit's at each level, and of those in each rise."""
    is_steady = all(outlook.half_life == EQUAL_WEIGHTS for outlook in outlooks)
    has_timetable = all(len(outlook.model.days) > 1 for outlook in outlooks)
    by_rise = np.full(len(_RISES), _WEIGHT_OF_RISE_IF_STEADY if is_steady else _WEIGHT_OF_RISE)
    by_level = np.multiply(_WEIGHTS_OF_LEVELS, 1 - by_rise.sum())
    of_record = _WEIGHT_OF_RECORD_BY_DAY if has_timetable else _WEIGHT_OF_RECORD
    return np.repeat(np.concatenate((by_level * of_record, by_level * (1 - of_record), by_rise)) / _RUNS, _RUNS)


def _usual_change(outlook: Outlook) -> float:
    """Return the factor, above 1, by which bookings usually go up or down from one month to the next."""
    totals = outlook.history.counts.sum(axis=0)[outlook.usual]
    months = min(len(totals) // FOUR_WEEKS, _MONTHS_OF_CHANGE)
    if outlook.half_life == EQUAL_WEIGHTS or months < 2:
        return math.exp(_LEAST_CHANGE)
    by_month = totals[-months * FOUR_WEEKS :].reshape(months, FOUR_WEEKS).sum(axis=1)
    changes = np.abs(np.diff(np.log1p(by_month)))
    return math.exp(np.clip(np.median(changes), _LEAST_CHANGE, _MOST_CHANGE))


def _level_that_fills(models: Sequence[Model]) -> float:
    """Return the level of demand at which the arrivals equal the slots, or 1 if they already pass them."""
    slots = sum(model.running_slots / len(model.days) for model in models)
    arrivals = sum(
        demand.mean * (1 - demand.no_shows) / len(model.days) for model in models for demand in model.demands.values()
    )
    return max(slots / arrivals, 1.0) if arrivals else 1.0


def _drawn(model: Model, level: float, rows: Counts, rng: np.random.Generator) -> Counts:
    """Return runs of requests from the fit at a level. Each demand's draws cover its distribution evenly."""
    with suppress(CfcmError):  # A demand that would pass the size limits stays as it is.
        model = with_demand_times(model, dict.fromkeys(range(len(model.fares)), level))
    requests = np.empty((len(model.fares), len(rows), _RUNS), np.int64)
    for (row, product), demand in model.demands.items():
        size = int((rows == row).sum()) * _RUNS
        requests[product, rows == row] = drawn(demand, (rng.permutation(size) + 0.5) / size).reshape(-1, _RUNS)
    return requests


def _running_weekdays(outlooks: Sequence[Outlook]) -> list[int | None]:
    """Return the weekday of each row of a timetable, or None if it was never recorded. Without one, all that run."""
    history, period = outlooks[0].history, len(outlooks[0].model.days)
    if period == 1:
        return sorted({weekday for outlook in outlooks for weekday in outlook.history.weekdays[-_DAYS:].tolist()})
    weekday_of_row = dict(zip(history.rows.tolist(), history.weekdays.tolist(), strict=True))
    return [weekday_of_row.get(row) for row in range(period)]


def _last_week(outlooks: Sequence[Outlook], weekdays: Sequence[int | None]) -> Counts:
    """Return the day number on which each of these weekdays last fell, or 0 for one that is not known."""
    last = max(outlook.history.dates[-1] for outlook in outlooks)
    return np.array([0 if day is None else last.toordinal() - (last.weekday() - day) % _WEEK for day in weekdays])


def _recorded_times(outlooks: Sequence[Outlook], week: Counts, half_life: float, days: int, runs: int) -> Counts:
    """Return the recorded day that each day of each run repeats, as [day, run]. A week comes as often as it weighs."""
    known = np.concatenate(
        [each.history.times[each.days_that_count(at)] for each in outlooks for at in (EXPRESS, STANDARD)]
    )
    weights = np.bincount((week[-1] - known).clip(0) // _WEEK, recency_weights(known, half_life))
    weeks = math.ceil(days / len(week))
    evenly = (np.random.default_rng(0).permutation(weeks * runs) + 0.5) / (weeks * runs)
    weeks_back = (weights.cumsum() / weights.sum()).searchsorted(evenly).reshape(weeks, runs)
    day = np.arange(days)
    return np.asarray(week[day % len(week), None] - _WEEK * weeks_back[day // len(week)])


def _fill_in_record(requests: Counts, outlook: Outlook, times: Counts, levels: Array, rng: np.random.Generator) -> None:
    """Put the requests of these `times` in `requests`, at each run's level. For an unknown day, the draw stays."""
    history = outlook.history
    days = history.times.searchsorted(times).clip(max=len(history.dates) - 1)
    is_recorded = history.times[days] == times
    is_fitted = np.zeros((len(outlook.model.days), len(requests)), bool)
    is_fitted[tuple(np.transpose(history.fitted))] = True
    for product, recorded in enumerate(history.requests(outlook.model)):
        scaled = np.floor(recorded[days] * levels + rng.random(days.shape))  # rounded up or down by chance
        is_known = is_recorded & outlook.days_that_count(product)[days] & is_fitted[history.rows[days], product]
        np.copyto(requests[product], scaled.astype(np.int64), where=is_known)
