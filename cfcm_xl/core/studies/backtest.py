"""The advice tested on days that it has not seen: each period runs on limits chosen from earlier days alone.

A *strategy* is what is tested: the recommended limits, or one of the things that they are compared with.
"""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.checks import MAX_COUNT, CfcmError
from cfcm_xl.core.demand import Array, Counts, Mask
from cfcm_xl.core.history.in_force import PLACE_OF_STOP, LimitsInForce, rules_of
from cfcm_xl.core.history.record import History
from cfcm_xl.core.limits.morning import tables_by_period
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.yard.day_by_day import Log, replay
from cfcm_xl.core.yard.desk_by_day import book_until_full, follow
from cfcm_xl.core.yard.disruptions import Disruptions, as_runs
from cfcm_xl.core.yard.full_desk import Stops, no_stops

from .coming_stop import stop_for_coming_weeks
from .policies import Policy, rough_pair, roughly_best
from .walk_forward import WalkForward

# The strategies are also keys of the JSON, and parts of template fields.
RECOMMENDED = "recommended"
LITTLEWOOD = "littlewood"
CURRENT = "current"
TRADITIONAL = "traditional"
MORNING = "morning"
FORESIGHT = "foresight"
STOP = "stop"
UNTIL_FULL = "until_full"
FIXED = "fixed"
"""These are the fixed limits that a desk which stops when full would otherwise be advised."""
STRATEGIES = (RECOMMENDED, LITTLEWOOD, CURRENT, TRADITIONAL, MORNING, STOP, UNTIL_FULL, FORESIGHT)
_POLICIES = {LITTLEWOOD: Policy.LITTLEWOOD, TRADITIONAL: Policy.TRADITIONAL}


class StrategyResult(NamedTuple):
    """What one strategy did on the tested days. Arrays are [day]."""

    revenue: Array
    censored: Mask
    """On these days, a limit of the time hides requests that the strategy might have accepted."""
    limits: Sequence[Limits] = ()
    """These were its fixed limits in each period."""
    stops: Sequence[Stops] = ()
    """These were its Standard stops in each period, if it stops when full."""


class InUse(NamedTuple):
    """This is what a desk has been doing, which a backtest runs as the strategy `CURRENT`."""

    limits: Limits
    stops: Stops = ()
    """These two hold today."""
    dated: LimitsInForce | None = None
    """With this record, each day has the rule that was then in force."""


class Backtest(ABC):
    """The results of strategies on the tested `days`, which are cut into periods of the given `lengths`.

    `suspect` marks the counts that are censored or look it, as [class, day]. Gains are measured from the strategy
    `base`. Each strategy is run when it is first asked for.
    """

    def __init__(self, days: History, suspect: Mask, lengths: Sequence[int], base: str) -> None:
        self.days = days
        self.suspect = suspect
        self.base = base
        self.period_of_day = np.repeat(np.arange(len(lengths)), lengths)
        self.spans = [range(end - length, end) for end, length in zip(np.cumsum(lengths), lengths, strict=True)]
        """Each period has these numbers among the tested days."""
        self._results: dict[str, StrategyResult | None] = {}
        self.current_has_changed = False
        """Whether the strategy `CURRENT` has other limits than today's on some day."""

    def run(self, strategy: str) -> StrategyResult | None:
        """Return the result of a strategy, or None if it does not apply."""
        if strategy not in self._results:
            self._results[strategy] = self._run(strategy)
        return self._results[strategy]

    @abstractmethod
    def _run(self, strategy: str) -> StrategyResult | None:
        """Do the work of `run`."""

    @property
    @abstractmethod
    def is_blind(self) -> bool:
        """Tell whether there are any `blind_days`. The first one settles that, and spares the later searches."""

    def revenue(self, span: range | None = None, strategies: Sequence[str] = STRATEGIES) -> dict[str, float]:
        """Return the mean revenue a day of each strategy that applies, in one period's `span` or on all days."""
        days = slice(None) if span is None else span
        results = {strategy: self.run(strategy) for strategy in strategies}
        return {strategy: float(result.revenue[days].mean()) for strategy, result in results.items() if result}

    def earned(self, strategy: str) -> float | None:
        """Return the mean revenue a day, or None if the strategy does not apply or the record cannot show it."""
        result = self.run(strategy)
        if result is None or result.censored.any():
            return None
        return float(result.revenue.mean())

    @property
    def limits(self) -> Sequence[Limits]:
        """These limits were recommended in each period."""
        result = self.run(RECOMMENDED)
        return result.limits if result else ()

    @property
    def stops(self) -> Sequence[Stops]:
        """These Standard stops were recommended in each period. There are none where the advice is fixed limits."""
        result = self.run(RECOMMENDED)
        return result.stops if result else ()

    @property
    def blind_days(self) -> int:
        """So many days are censored for the recommended limits, or for the base."""
        results = [self.run(RECOMMENDED), self.run(self.base)]
        return int(np.any([result.censored for result in results if result], axis=0).sum())

    @property
    def days_at_a_limit(self) -> int:
        """On so many days, a limit of the time cut off a count."""
        return int(_in_either_class(self.suspect).sum())

    def would_accept_more(self, period: int, limits: Limits) -> bool:
        """Tell whether `limits`, by row of the timetable, pass a count that a limit cut off in this period."""
        span = self.spans[period]
        in_force = limits[self.days.rows[span] % len(limits)]
        return bool(_censored(self.days.counts[:, span], self.suspect[:, span], in_force).any())

    def dates(self, span: range) -> tuple[dt.date, dt.date]:
        """Return the first and the last date of a period."""
        return self.days.dates[span[0]], self.days.dates[span[-1]]

    def by_day(self, by_period: Sequence[Limits] | Sequence[Stops]) -> Counts:
        """Return each tested day's limits or stop, from those that each period has for the rows of its timetable."""
        return np.asarray(np.array(by_period)[self.period_of_day, self.days.rows % len(by_period[0])])

    def rules_in_use(self, in_use: InUse) -> Counts:
        """Return each tested day's limits and stop under the strategy `CURRENT`, as [day, place]."""
        rules = rules_of(in_use.limits, in_use.stops)
        today = rules[self.days.rows % len(rules)]
        if not in_use.dated:
            return today
        dated = in_use.dated.on(self.days.dates)
        self.current_has_changed |= bool((dated != today).any())
        return dated

    def replay(self, model: Model, in_force: Limits, strategy: str, seed: int = 1) -> tuple[Log, Mask]:
        """Apply each day's limits, and return the log and the days that are censored for them.

        The yard carries on from one period into the next, so that none leaves its trucking unpaid.
        """
        counts, suspect = self.days.counts, self.suspect
        if strategy == TRADITIONAL:  # everyone books Standard
            totals = counts.sum(axis=0)
            counts = np.array([np.zeros_like(totals), totals])
            suspect = _in_either_class(suspect)
        rows = self.days.rows % len(model.days)
        log = replay(model, in_force, as_runs(model, counts), rows, seed)
        return log, _censored(counts, suspect, in_force)


class CorridorBacktest(Backtest):
    """The backtest of a corridor by itself.

    With `one_pair`, the advice is the same limits on all days of a timetable. Only with `offers_stop` does it have the
    strategies of a desk that stops when full.
    """

    def __init__(
        self, walk: WalkForward, current: InUse | None, *, one_pair: bool = False, offers_stop: bool = False
    ) -> None:
        tested = np.arange(len(walk.history.dates)) >= walk.periods[0].start
        lengths = [len(period) for period in walk.periods]
        super().__init__(walk.history.part(tested), walk.history.suspect[:, tested], lengths, base_strategy(current))
        self.walk = walk
        self.current_rules = self.rules_in_use(current) if current else None
        self.one_pair = one_pair
        self.offers_stop = offers_stop

    @property
    def ends(self) -> list[int]:
        """Each period's limits come from the days of the history before this day number."""
        return self.walk.ends

    @cached_property
    def is_blind(self) -> bool:
        if not self.suspect.any():
            return False
        advised = (self.walk.advised(end, one_pair=self.one_pair) for end in self.ends)
        return any(self.would_accept_more(*each) for each in enumerate(advised)) or self.blind_days > 0

    def _run(self, strategy: str) -> StrategyResult | None:
        if strategy == FORESIGHT:
            return self._run_foresight()
        if strategy == MORNING:
            return self._run_morning_limits()
        if strategy == STOP:
            return self._run_stop() if self.offers_stop else None
        if strategy == UNTIL_FULL:
            return self._run_until_full() if self.offers_stop else None
        return self._run_fixed_limits(strategy)

    def _run_fixed_limits(self, strategy: str) -> StrategyResult | None:
        walk = self.walk
        limits: list[Limits] = []
        if strategy == CURRENT:
            if self.current_rules is None:
                return None
            in_force = self.current_rules[:, :PLACE_OF_STOP]
        else:
            if strategy == RECOMMENDED:
                limits = [walk.advised(end, one_pair=self.one_pair) for end in self.ends]
            else:
                limits = limits_under(walk, _POLICIES[strategy], self.ends)
            in_force = self.by_day(limits)
        log, censored = self.replay(walk.model, in_force, strategy)
        return StrategyResult(log.revenue(walk.model).mean(axis=1), censored, limits)

    def _run_morning_limits(self) -> StrategyResult | None:
        walk, model, rows = self.walk, self.walk.model, self.days.rows
        if model.trucking_pays:
            return None
        models = [walk.outlook(end).model for end in self.ends]
        plans = [walk.best_for_fit(end) for end in self.ends]
        tables = [table for period in tables_by_period(models, walk.max_excess, plans) for table in period]
        in_force = self.period_of_day * len(model.days) + rows
        requests = as_runs(model, self.days.counts)
        log = follow(model, tables, in_force, requests, Disruptions(model, rows, requests.shape[2], seed=1))
        took_all = (log.arrived == requests).any(axis=2)
        return StrategyResult(log.revenue(model).mean(axis=1), _in_either_class(self.suspect & took_all))

    def _run_stop(self) -> StrategyResult | None:
        try:
            by_end = {end: stop_for_coming_weeks(self.walk, end, rough=True).plan.stops for end in set(self.ends)}
        except CfcmError:  # in some period, no stop keeps to the cap
            return None
        return self._run_until_full([by_end[end] for end in self.ends])

    def _run_until_full(self, stops: Sequence[Stops] = ()) -> StrategyResult:
        """Run a desk that stops when full and has no limits, with any `stops` for each period."""
        model = self.walk.model
        stops = stops or [no_stops(model)] * len(self.ends)
        result = self._run_full_desk(self.by_day(stops), model.no_limits[self.days.rows])
        return result._replace(limits=[model.no_limits] * len(stops), stops=stops)

    def _run_full_desk(self, stops: Counts, limits: Limits) -> StrategyResult:
        """Run a desk that stops when full, with each day's stop and limits."""
        model = self.walk.model
        requests = as_runs(model, self.days.counts)
        log, rooms = book_until_full(model, stops, limits, requests, self.days.rows)
        censored = _in_either_class(self.suspect & (requests < rooms).any(axis=2))
        return StrategyResult(log.revenue(model).mean(axis=1), censored)

    def _run_foresight(self) -> StrategyResult | None:
        if self.suspect.any():
            return None
        return StrategyResult(foresight(self.walk.model, self.days), _in_either_class(self.suspect))


class FullDeskBacktest(CorridorBacktest):
    """The backtest of a desk that stops when full. The stop is recommended, against any current rule."""

    def __init__(self, walk: WalkForward, current: InUse | None) -> None:
        super().__init__(walk, current, offers_stop=True)
        self.base = UNTIL_FULL if current is None else CURRENT

    @property
    def is_blind(self) -> bool:
        return self.blind_days > 0  # What such a desk would accept depends on the yard, so all days must be run.

    def _run(self, strategy: str) -> StrategyResult | None:
        if strategy == RECOMMENDED:
            return self.run(STOP)
        if strategy == FIXED:
            return self._run_fixed_limits(RECOMMENDED)
        if strategy == CURRENT and self.current_rules is not None:
            return self._run_full_desk(self.current_rules[:, PLACE_OF_STOP], self.current_rules[:, :PLACE_OF_STOP])
        return super()._run(strategy)


def base_strategy(current: InUse | None) -> str:
    """Return the strategy from which gains are measured, given the `current` limits if there are any."""
    return TRADITIONAL if current is None else CURRENT


def limits_under(walk: WalkForward, policy: Policy, ends: Sequence[int]) -> list[Limits]:
    """Return the best limits of a policy at each of the `ends`. Each search starts from the result before it."""
    first = walk.outlook(ends[0]).model
    last = None
    if first.is_large and len(first.days) > 1:
        last = replace(rough_pair(first, policy, None), coupling=walk.best_for_fit(ends[0]).coupling)
    by_end = {}
    for end in dict.fromkeys(ends):
        last = roughly_best(walk.outlook(end).model, policy, near=last)
        by_end[end] = last.limits
    return [by_end[end] for end in ends]


def foresight(model: Model, days: History) -> Array:
    """Return each day's part of the most that the days could earn, with every request, no-show and cancellation known.

    Sets of containers that can all be loaded form a matroid, so the greedy choice is the best: as many of the dearer
    class as can be loaded, and then as many in all. Loading by deadline counts both. Where a fare is above the penalty,
    every request of that class is accepted and earns the difference, and a slot only saves it the penalty.
    """
    requests = as_runs(model, days.counts)

    def arrived_and_loaded(limits: Counts) -> tuple[Array, Array]:
        log = replay(model, np.tile(limits, (len(days.rows), 1)), requests, days.rows)
        return log.arrived.mean(axis=2), (log.arrived.sum(axis=0) - log.trucked).mean(axis=1)

    value_of_slot = np.minimum(model.fares, model.penalty)  # by class
    only_dearer = np.zeros(2, np.int64)
    only_dearer[value_of_slot.argmax()] = MAX_COUNT
    arrived, loaded_in_all = arrived_and_loaded(np.full(2, MAX_COUNT))
    _, loaded_of_dearer = arrived_and_loaded(only_dearer)
    without_slots = (model.fares - value_of_slot) @ arrived
    return np.asarray(without_slots + np.ptp(value_of_slot) * loaded_of_dearer + value_of_slot.min() * loaded_in_all)


def _censored(counts: Counts, suspect: Mask, in_force: Limits) -> Mask:
    """Return the days on which the limits `in_force`, [day, class], have room above a count that was cut off."""
    return _in_either_class(suspect & (counts < in_force.T))


def _in_either_class(by_class: Mask) -> Mask:
    return np.asarray(by_class.any(axis=0))
