"""What was decided for a corridor or a group. The terminal, JSON and every page word these records."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cfcm_xl import clock
from cfcm_xl.case import Case
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.group import Group
from cfcm_xl.core.history.outlook import EQUAL_WEIGHTS, Outlook
from cfcm_xl.core.history.record import GOOD_FOR
from cfcm_xl.core.limits.closed_days import opens_closed_express
from cfcm_xl.core.limits.group_plan import total
from cfcm_xl.core.limits.search import meets
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.studies.backtest import CURRENT, FIXED, LITTLEWOOD, RECOMMENDED, TRADITIONAL, UNTIL_FULL, Backtest
from cfcm_xl.core.studies.group_replay import GroupReplay
from cfcm_xl.core.studies.walk_forward import WalkForward
from cfcm_xl.core.yard.result import Result, yearly_gain
from cfcm_xl.titles import NOT_APPLICABLE

from .decision import Decision
from .gains import Gain, Revenues, measure_gain
from .limits import lift_unreached, shown_limit, shown_stop

CURRENT_STOP = "current stop"
"""Pages use this name for the strategy `CURRENT`, where that is a Standard stop with no limits."""
SEPARATE = "separate"
"""The strategy of a group in which each member keeps the limits that are best for it alone."""

_GOOD_FOR_IN_A_DIP = dt.timedelta(weeks=2)
"""A history whose last day is left out is looked at again sooner, since that day may prove to be the new level."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Recommendation:
    """The advice on one corridor, in numbers.

    For a member of a group that reroutes, results are with rerouting. For a desk that stops when full, `plan`, `best`,
    `uncapped` and `current` are of such a desk, and have stops.
    """

    case: Case
    model: Model
    """What was solved. With a history, it has the demand of the coming weeks."""
    by_day: bool
    """Whether limits were sought for each day of a timetable. They may still have come out the same."""
    day_names: tuple[str, ...]
    days_a_year: int

    plan: Result
    """The limits to use, and what they earn."""
    limits: Limits
    """The plan's limits as the desk should set them, with no limit where demand never reaches the one found."""
    decision: Decision
    gain: Gain
    """What the plan earns above `baseline`. It is the one gain that is promised."""

    best: Result
    """The best limits by the model, within any cap. The plan differs where the current ones or one pair will do, and
    where others earn more over the coming weeks."""
    pair: Result
    """The limits to offer if they must be the same on all days, for the corridor by itself."""
    one_pair_will_do: bool = False
    """Whether limits by day add too little to trouble the desk with."""
    uncapped: Result | None = None
    """The best limits without the cap on trucking. It is None with Products, and with rerouting."""
    current: Result | None
    traditional: Result
    littlewood: Result | None = None
    """It is None with Products, and with rerouting."""

    walk: WalkForward | None = None
    """With a history, this tells what would have been advised on any earlier day."""
    outlook: Outlook | None = None
    backtest: Backtest | None = None
    confirming_backtest: Backtest | None = None
    """This is the backtest again, but only if the record confirms the gain. Limits of the time may hide it."""

    group: GroupRecommendation | None = None
    offers_stop: bool = False
    """Whether a stop is an option beside these fixed limits, because the user has not said which desk it is."""
    record_looks_full: bool = False
    """Whether that option is left out because the history looks cut off by a full desk, and was not read so."""
    stop: Result | None = None
    """The best stop of a desk that stops when full. It is None if none keeps to the cap."""
    until_full: Result | None = None
    """Booking until full, with no stop and no limits. Only a desk that stops when full has this and `fixed`."""
    fixed: Recommendation | None = None
    """The advice that it would get if it kept fixed limits, even by truck."""

    @property
    def stops_when_full(self) -> bool:
        return self.until_full is not None

    @property
    def baseline_strategy(self) -> str:
        """Return what the plan replaces: the current limits, or else booking until full or the traditional offer."""
        if self.current:
            return CURRENT
        return UNTIL_FULL if self.until_full else TRADITIONAL

    def as_named(self, strategy: str) -> str:
        """Return the strategy whose name pages give to this one."""
        is_stop = strategy == CURRENT and self.current is not None and self.current.is_stop_alone
        return CURRENT_STOP if is_stop and self.case.current_stops else strategy

    @property
    def baseline(self) -> Result:
        return self.current or self.until_full or self.traditional

    @property
    def strategy(self) -> str:
        """Return the name under which the backtest has run the plan."""
        return strategy_of(self.plan, self.decision)

    @property
    def has_baseline(self) -> bool:
        """Tell whether there is anything to gain over. One product by itself is already the traditional offer."""
        if self.stops_when_full:
            return self.strategy != UNTIL_FULL or self.current is not None
        return not self.case.one_product or self.current is not None or self.reroutes

    @property
    def rerouting_group(self) -> GroupRecommendation | None:
        """Return its group, if some corridor of that can send containers. In any other, each stands by itself."""
        return self.group if self.group and self.group.reroutes else None

    @property
    def reroutes(self) -> bool:
        return self.rerouting_group is not None

    @property
    def is_capped(self) -> bool:
        """Tell whether a cap on trucking bears on the plan. With rerouting, any member's does."""
        if group := self.rerouting_group:
            return group.is_capped
        return self.case.max_excess is not None

    @property
    def differs_by_day(self) -> bool:
        """Tell whether the desk has other limits, or another stop, on some days."""
        return bool((self.limits != self.limits[0]).any()) or len(set(self.plan.stops)) > 1

    @property
    def is_fixed_and_alone(self) -> bool:
        """Tell whether the plan is fixed limits for the corridor by itself, as the what-ifs and the ranges are."""
        return not self.reroutes and not self.stops_when_full

    @property
    def has_rough_what_ifs(self) -> bool:
        """Tell whether what-ifs that come by the dozen are only rough: each search is long, or demand an estimate."""
        is_by_day_from_history = self.by_day and self.rests_on_history
        return self.model.is_slow_to_search or self.best.penalty_for_cap is not None or is_by_day_from_history

    @property
    def offers_one_pair(self) -> bool:
        """Tell whether the best single pair is an option beside limits by day."""
        return self.by_day and self.is_fixed_and_alone and not opens_closed_express(self.model, self.pair.limits)

    @property
    def alone(self) -> Recommendation:
        """Return the fixed limits for the corridor by itself: with no rerouting, and no stopping when full."""
        if self.group:
            return self.group.alone[self.group.index(self.case)]
        return self.fixed or self

    @property
    def rests_on_history(self) -> bool:
        """Tell whether any demand behind the plan was fitted to a history."""
        if group := self.rerouting_group:
            return group.rests_on_history
        return bool(self.case.fits)

    @property
    def half_life(self) -> float | None:
        """Return the age in days at which a recorded day counts half, or None if all days count alike."""
        if self.outlook is None or self.outlook.half_life == EQUAL_WEIGHTS:
            return None
        return self.outlook.half_life

    @property
    def good_until(self) -> dt.date | None:
        """Return the date by which to run it again, or None if no demand of the corridor comes from a history."""
        if not (self.case.history and self.case.fits and self.outlook):
            return None
        ends_in_dip = not self.outlook.usual[-1]
        return self.case.history.dates[-1] + (_GOOD_FOR_IN_A_DIP if ends_in_dip else GOOD_FOR)

    @property
    def is_out_of_date(self) -> bool:
        """Tell whether the weeks that the advice is for have passed."""
        return self.good_until is not None and self.good_until < clock.today()

    @property
    def starts_on(self) -> dt.date | None:
        """Return the date from which the plan holds, if it is for a demand change that comes after the history."""
        group = self.rerouting_group
        return last_coming_change(group.cases if group else [self.case])

    def within_cap(self, result: Result) -> bool:
        return meets(result.excess, self.case.max_excess)

    def yearly_gain(self, revenue: float, base: float = 0.0) -> float:
        """Return what `revenue` a day earns above `base` in the corridor's year."""
        return yearly_gain(revenue, base, self.days_a_year)

    def surely_more(self, result: Result, other: Result) -> bool:
        """Tell whether a result earns clearly more than another by the model, and by more than any error of theirs."""
        gain = Gain.between(Revenues(result.revenue, other.revenue), self.days_a_year)
        return gain.is_clear_gain and result.revenue - other.revenue > result.revenue_error + other.revenue_error

    def gain_over(self, strategy: str, other: Result) -> Gain:
        """Return what the plan earns above another strategy, measured in the same way as `gain`."""
        if strategy == self.baseline_strategy:
            return self.gain
        ours, theirs = (self.strategy, self.plan), (strategy, other)
        is_same_offer = self.case.one_product and strategy == TRADITIONAL
        return measure_gain(ours, theirs, None if is_same_offer else self.confirming_backtest, self.days_a_year)

    @property
    def rivals(self) -> Mapping[str, Result]:
        """Return what a table of gains compares the plan with, by strategy."""
        if group := self.rerouting_group:
            return {self.baseline_strategy: self.baseline, SEPARATE: group.rerouted[group.index(self.case)]}
        rivals = {}
        if self.current:
            rivals[CURRENT] = self.current
        if self.until_full and self.fixed:
            if self.strategy != UNTIL_FULL:
                rivals[UNTIL_FULL] = self.until_full
            return {**rivals, FIXED: self.fixed.best}
        if self.littlewood and not self.case.one_product:
            rivals[LITTLEWOOD] = self.littlewood
        if not self.case.one_product:
            rivals[TRADITIONAL] = self.traditional
        return rivals

    def shown(self, result: Result, product: int, day: int | None = None, model: Model | None = None) -> int | str:
        """Return a result's limit for a product as pages show it, or its stop in that place. See `limits_to_show`."""
        if not result.is_stop_alone:
            return shown_limit(model or self.model, self.limits_to_show(result, model), product, day)
        if product not in self.case.sold:
            return NOT_APPLICABLE
        return shown_stop(self.model, result.stops, product, day)

    def limits_to_show(self, result: Result, model: Model | None = None) -> Limits:
        """Return a result's limits as pages show them. Give the `model` behind a result for another demand.

        The current limits stay as they were entered, and those of the traditional offer are for all customers.
        """
        if result is self.plan:
            return self.limits
        if result is self.current or result is self.traditional:
            return result.limits
        if self.fixed:
            return self.fixed.limits_to_show(result, model)
        return self.lifted_like_plan(result.limits, model)

    def lifted_like_plan(self, limits: Limits, model: Model | None = None) -> Limits:
        """Return other limits with no limit where the plan has none, and demand does not reach these either.

        So a product never has "no limit" on one page and, on the next, a number that means the same.
        """
        plan_has_none = (self.limits == MAX_COUNT).any(axis=0)
        if not plan_has_none.any():
            return limits
        return np.where(plan_has_none, lift_unreached(model or self.model, limits), limits)


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupRecommendation:
    """The advice on a rerouting group, in numbers. Sequences run by member."""

    name: str
    model: Group
    day_names: tuple[str, ...]
    days_a_year: int
    alone: Sequence[Recommendation]
    """Each member's recommendation by itself, whose plan is its separate limits."""

    plan: Sequence[Result]
    """The joint limits to use, with rerouting."""
    decision: Decision
    gain: Gain
    """What the plan earns above `baseline`. The members' gains add up to it."""
    safety_gains: Sequence[Gain]
    """The members' gains, if that of the group is for safety. It is otherwise empty."""
    loss_is_price_of_caps: bool
    """Whether the gain is below zero only because of caps on trucking, which the baseline breaks."""

    best: Sequence[Result]
    """The best joint limits by the model. The plan differs where others earn more over the coming weeks."""
    baseline: Sequence[Result]
    """Each member on its current limits, or else on the traditional offer, with rerouting."""
    traditional: Sequence[Result]
    rerouted: Sequence[Result]
    """The separate limits, with rerouting."""

    backtests: Sequence[Backtest]
    """It is empty unless the members have enough recorded days in common."""
    replay: GroupReplay | None

    @property
    def cases(self) -> list[Case]:
        return [member.case for member in self.alone]

    @property
    def separate(self) -> list[Result]:
        """Return each member's plan by itself, without rerouting."""
        return [member.plan for member in self.alone]

    @property
    def reroutes(self) -> bool:
        return self.model.senders > 0

    @property
    def rests_on_history(self) -> bool:
        return any(case.fits for case in self.cases)

    @property
    def is_capped(self) -> bool:
        return any(case.max_excess is not None for case in self.cases)

    @property
    def caps_broken_by_baseline(self) -> list[str]:
        """Return the names of the members that truck more than their cap under the baseline."""
        return [
            member.case.name
            for member, result in zip(self.alone, self.baseline, strict=True)
            if not member.within_cap(result)
        ]

    def index(self, case: Case) -> int:
        return self.cases.index(case)

    def yearly_gain(self, results: Sequence[Result], base: Sequence[Result]) -> float:
        """Return what the whole group earns a year under `results` above `base`."""
        return yearly_gain(total(results), total(base), self.days_a_year)


def strategy_of(plan: Result, decision: Decision) -> str:
    """Return the name under which a backtest has run a plan."""
    if decision.keeps_current:
        return CURRENT
    return UNTIL_FULL if plan.is_stop_alone and not plan.has_stop else RECOMMENDED


def last_coming_change(cases: Sequence[Case]) -> dt.date | None:
    """Return the date of the last demand change that the advice allows for, if it comes after its history."""
    histories = [case.history for case in cases if case.history]
    starts = [change.start for history in histories for change in history.changes if change.start > history.dates[-1]]
    return max(starts, default=None)


def may_be_confirmed(cases: Sequence[Case], backtest: Backtest) -> bool:
    """Tell whether past days can show the gain: demand is fitted to them, no limit hid it, and no change is to come.

    They cannot if they ran on other limits than today's, since that is then what they compare with.
    """
    if backtest.current_has_changed or last_coming_change(cases):
        return False
    return any(case.is_fitted for case in cases) and not backtest.is_blind


def within_caps(members: Sequence[Recommendation], results: Sequence[Result]) -> bool:
    """Tell whether each member's result keeps to its cap on trucking."""
    return all(member.within_cap(result) for member, result in zip(members, results, strict=True))
