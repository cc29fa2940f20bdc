"""The advice tried on days that it has not seen: each period runs on limits chosen from earlier days alone."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import Array, Counts, Mask
from cfcm_xl.core.history.record import History
from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.limits.morning import tables_by_period
from cfcm_xl.core.model import EXPRESS, Limits, Model
from cfcm_xl.core.yard.day_by_day import Log, follow, replay
from cfcm_xl.core.yard.disruptions import Disruptions, as_runs

from .policies import Policy, best_afresh, best_by_day
from .walk_forward import WalkForward

RECOMMENDED, CURRENT, LITTLEWOOD, TRADITIONAL = "recommended", "current", "littlewood", "traditional"
MORNING, FORESIGHT = "morning", "foresight"
WAYS = (RECOMMENDED, LITTLEWOOD, CURRENT, TRADITIONAL, MORNING, FORESIGHT)
_POLICIES = {LITTLEWOOD: Policy.LITTLEWOOD, TRADITIONAL: Policy.TRADITIONAL}


class Run(NamedTuple):
    """One way to sell, on the tested days."""

    revenue: Array
    blind: Mask
    """The days on which a limit of the time hides requests that it might have accepted."""
    limits: Sequence[Limits] = ()
    """By period."""


class Backtest:
    """`days` are the tested ones, and `lengths` those of their periods. Each way is run when first asked for."""

    def __init__(self, days: History, suspect: Mask, lengths: Sequence[int], base: str) -> None:
        self.days, self.suspect, self.base = days, suspect, base
        self.period = np.repeat(np.arange(len(lengths)), lengths)
        """Of each day."""
        self.spans = [range(end - length, end) for end, length in zip(np.cumsum(lengths), lengths, strict=True)]
        self._runs: dict[str, Run | None] = {}

    def run(self, way: str) -> Run | None:
        """None if that way does not apply."""
        if way not in self._runs:
            self._runs[way] = self._run(way)
        return self._runs[way]

    def _run(self, way: str) -> Run | None:
        raise NotImplementedError

    def revenue(self, span: range | None = None, ways: Sequence[str] = WAYS) -> dict[str, float]:
        """A day, by way."""
        runs = {way: run for way in ways if (run := self.run(way))}
        return {way: float(run.revenue[span or slice(None)].mean()) for way, run in runs.items()}

    def earned(self, way: str) -> float | None:
        """A day. None unless the record can show it."""
        run = self.run(way)
        return float(run.revenue.mean()) if run and not run.blind.any() else None

    @property
    def limits(self) -> Sequence[Limits]:
        """Those recommended, by period."""
        run = self.run(RECOMMENDED)
        return run.limits if run else ()

    @property
    def blind_days(self) -> int:
        """Of the recommendation, or of what it is compared with."""
        return int(np.any([run.blind for run in map(self.run, (RECOMMENDED, self.base)) if run], axis=0).sum())

    def dates(self, span: range) -> tuple[dt.date, dt.date]:
        return self.days.dates[span[0]], self.days.dates[span[-1]]

    def replayed(self, model: Model, limits: Sequence[Limits], way: str, seed: int = 1) -> tuple[Log, Mask]:
        """And the blind days. The yard carries on from one period into the next, so none leaves its trucking unpaid."""
        counts, suspect, rows = self.days.counts, self.suspect, self.days.rows % len(model.days)
        if way == TRADITIONAL:
            counts, suspect = np.array([0 * counts[EXPRESS], counts.sum(axis=0)]), _either(suspect)
        in_force = np.array(limits)[self.period, rows]
        return replay(model, in_force, as_runs(model, counts), rows, seed), _either(suspect & (counts < in_force.T))


class CorridorBacktest(Backtest):
    def __init__(self, walk: WalkForward, current: Limits | None, *, one_pair: bool = False) -> None:
        """With `one_pair`, the advice is the same limits on all days of a timetable."""
        self.one_pair = one_pair
        tested = np.arange(len(walk.history.dates)) >= walk.periods[0].start
        base = TRADITIONAL if current is None else CURRENT
        super().__init__(walk.history.part(tested), walk.history.suspect[:, tested], list(map(len, walk.periods)), base)
        self.walk, self.current, self.ends = walk, current, [period.start for period in walk.periods]

    def _run(self, way: str) -> Run | None:
        walk, model = self.walk, self.walk.model
        if way == FORESIGHT:
            return None if self.suspect.any() else Run(foresight(model, self.days), _either(self.suspect))
        if way == MORNING:
            return None if model.trucking_pays else self._mornings()
        if way == CURRENT:
            limits = [] if self.current is None else [self.current] * len(self.ends)
        elif way == RECOMMENDED and self.one_pair:
            limits = [best_limits(walk.outlook(end).model, walk.max_excess).limits for end in self.ends]
        elif way == RECOMMENDED:
            limits = [walk.plan(end).limits for end in self.ends]
        else:
            limits = limits_under(walk, _POLICIES[way], self.ends)
        if not limits:
            return None
        log, blind = self.replayed(model, limits, way)
        return Run(log.revenue(model).mean(axis=1), blind, limits)

    def _mornings(self) -> Run:
        walk, model, rows = self.walk, self.walk.model, self.days.rows
        models, plans = [walk.outlook(end).model for end in self.ends], list(map(walk.plan, self.ends))
        tables = [table for period in tables_by_period(models, walk.max_excess, plans) for table in period]
        in_force, requests = self.period * len(model.days) + rows, as_runs(model, self.days.counts)
        log = follow(model, tables, in_force, requests, Disruptions(model, rows, requests.shape[2], 1))
        return Run(log.revenue(model).mean(axis=1), _either(self.suspect & (log.arrived == requests).any(axis=2)))


def _either(by_class: Mask) -> Mask:
    return np.asarray(by_class.any(axis=0))


def limits_under(walk: WalkForward, policy: Policy, ends: Sequence[int]) -> list[Limits]:
    plans = [best_afresh(walk.outlook(ends[0]).model, policy, None, walk.plan(ends[0]))]
    for end in ends[1:]:
        plans.append(best_by_day(walk.outlook(end).model, policy, near=plans[-1]))
    return [plan.limits for plan in plans]


def foresight(model: Model, days: History) -> Array:
    """Each day's part of the most that the days could earn, with every request, no-show and cancellation known.

    Sets of containers that can all be loaded form a matroid, so the greedy choice is the best: as many of the dearer
    class as can be loaded, and then as many in all. Loading by deadline counts both. Where trucking pays, all is taken.
    """
    worth, requests = np.minimum(model.fares, model.penalty), as_runs(model, days.counts)

    def loadable(limits: Counts) -> tuple[Array, Array]:
        log = replay(model, np.tile(limits, (len(days.rows), 1)), requests, days.rows)
        return log.arrived.mean(axis=2), (log.arrived.sum(axis=0) - log.trucked).mean(axis=1)

    no_limits = np.array([MAX_COUNT, MAX_COUNT])
    (arrived, in_all), (_, dearer) = loadable(no_limits), loadable(no_limits * (np.arange(2) == worth.argmax()))
    return np.asarray((model.fares - worth) @ arrived + np.ptp(worth) * dearer + worth.min() * in_all)
