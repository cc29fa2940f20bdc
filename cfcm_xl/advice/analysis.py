"""The recommendation for a case, and what it is compared with. Each result is worked out when first asked for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from cfcm_xl.case import Case
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.history.outlook import EQUAL_WEIGHTS
from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.limits.by_day import improved, limits_by_day
from cfcm_xl.core.limits.morning import best_mornings
from cfcm_xl.core.limits.search import meets
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.studies.appraisal import Appraisal
from cfcm_xl.core.studies.backtest import (
    CURRENT,
    LITTLEWOOD,
    MORNING,
    RECOMMENDED,
    TRADITIONAL,
    Backtest,
    CorridorBacktest,
)
from cfcm_xl.core.studies.policies import Policy, best_afresh, best_by_day, best_under
from cfcm_xl.core.studies.walk_forward import Outlook, WalkForward
from cfcm_xl.core.yard.balances import cheapest_first_cost
from cfcm_xl.core.yard.day_by_day import random_requests, run
from cfcm_xl.core.yard.result import Result, better, evaluate_limits, gain, is_gain, yearly_gain
from cfcm_xl.style import Style

SLIGHT = 0.0005
"""A gain too small to mention."""
_NOT_WORTH_DAYS, _WORTH_A_TRIAL = 0.001, 0.01
SEPARATE = "separate"
WAY_TITLES = {
    RECOMMENDED: "Recommended",
    LITTLEWOOD: "Littlewood",
    CURRENT: "Current limits",
    TRADITIONAL: "Traditional offer",
    MORNING: "Morning limits",
    SEPARATE: "Separate limits",
}


class Base(NamedTuple):
    """What the gain is measured from."""

    name: str
    result: Result


class Gain(NamedTuple):
    share: float | None
    """None if what it is compared with earns nothing."""
    a_year: float
    on_unseen_days: bool
    """Or else by the model."""


@dataclass(frozen=True)
class Analysis:
    case: Case
    style: Style
    one_pair: bool = False
    """Whether to hold every policy to one pair for all days, on the whole history, as the fields of release 1.0 do."""

    @property
    def alone(self) -> Analysis:
        """Of the corridor by itself."""
        return self

    @property
    def in_group(self) -> bool:
        """Whether its figures are with rerouting."""
        return self.alone is not self

    @cached_property
    def walk(self) -> WalkForward | None:
        case = self.case
        if not case.history or self.one_pair:
            return None
        return WalkForward(case.history, case.model, case.max_excess, case.half_life)

    @cached_property
    def outlook(self) -> Outlook | None:
        walk = self.alone.walk
        return walk.outlook(len(walk.history.dates)) if walk else None

    @property
    def model(self) -> Model:
        """With a history, for the coming weeks."""
        return self.outlook.model if self.outlook else self.case.model

    @property
    def half_life(self) -> float | None:
        """None if all days count alike."""
        return self.outlook.half_life if self.outlook and self.outlook.half_life != EQUAL_WEIGHTS else None

    @property
    def rests_on_history(self) -> bool:
        return bool(self.case.fits)

    @cached_property
    def backtest(self) -> Backtest | None:
        if not self.walk or not self.walk.periods:
            return None
        return CorridorBacktest(self.walk, self.case.current_limits, one_pair=self.one_pair_will_do)

    @property
    def judge(self) -> Backtest | None:
        """The backtest, if it can show the gain."""
        return self.backtest if self.backtest and self.case.fits and not self.backtest.blind_days else None

    @property
    def day_names(self) -> tuple[str, ...]:
        return self.case.day_names

    @property
    def days_a_year(self) -> int:
        return self.case.days_a_year

    @property
    def by_day(self) -> bool:
        return len(self.model.days) > 1 and not self.one_pair

    @cached_property
    def pair(self) -> Result:
        """The best limits that are the same on all days."""
        return best_limits(self.model, self.case.max_excess)

    @cached_property
    def _found(self) -> Result:
        return limits_by_day(self.model, self.case.max_excess)

    @cached_property
    def best(self) -> Result:
        """Within any cap on excess."""
        if not self.by_day:
            return self.pair
        best, cap = self._found, self.case.max_excess
        for rival in (self.littlewood, self.current):  # a best found must not lose to what it is compared with
            if rival and self.within_cap(rival) and better(best, rival) is rival:
                best = better(best, improved(self.model, rival.limits, cap))
        return best

    @cached_property
    def keep_current(self) -> bool:
        """Whether the advice is to change nothing: the model, or else the backtest, shows no gain."""
        if self.one_pair or not self.current or not self.within_cap(self.current):
            return False
        tried = self._on_unseen_days(RECOMMENDED, CURRENT)
        return better(self.current, self.best) is self.current or (tried is not None and not is_gain(*tried))

    @property
    def kept_by_backtest(self) -> bool:
        """Although the model knows better limits."""
        return self.keep_current and self.judge is not None and is_gain(self.best.revenue, self.plan.revenue)

    @property
    def untried_gain(self) -> float:
        """What the model's best limits would add a year, if it is much and the current ones are kept although demand
        has moved. The backtest cannot try limits for a change of the last weeks."""
        return self._untried_gain(self.best.revenue, self.plan.revenue) if self.half_life else 0.0

    def _untried_gain(self, best: float, kept: float) -> float:
        much = self.kept_by_backtest and best - kept > _WORTH_A_TRIAL * abs(kept)
        return self.annual_gain(best, kept) if much else 0.0

    @cached_property
    def plan(self) -> Result:
        """The recommendation."""
        if self.current and self.keep_current:
            return replace(self.current, proven=self.best.proven and not gain(self.current.revenue, self.best.revenue))
        return self.pair if self.one_pair_will_do else self.best

    @cached_property
    def one_pair_will_do(self) -> bool:
        """Whether limits by day add too little to trouble the desk with."""
        if not self.by_day or not self.best.differs_by_day or self.in_group:
            return False
        if self.current and self.within_cap(self.current) and not is_gain(self.pair.revenue, self.current.revenue):
            return False
        return self.pair.revenue >= self.best.revenue - _NOT_WORTH_DAYS * abs(self.best.revenue)

    @cached_property
    def uncapped(self) -> Result:
        if self.case.max_excess is None:
            return self.best
        return better(self.best, self._best(Policy.CFCM)) if self.by_day else self._best(Policy.CFCM)

    @cached_property
    def littlewood(self) -> Result:
        return self._best(Policy.LITTLEWOOD)

    @cached_property
    def traditional(self) -> Result:
        if self.case.one_product:  # which is what it sells
            return self.best
        return self._best(Policy.TRADITIONAL)

    @cached_property
    def current(self) -> Result | None:
        return None if self.case.current_limits is None else evaluate_limits(self.model, self.case.current_limits)

    @property
    def base(self) -> Base:
        return Base("current limits", self.current) if self.current else Base("traditional offer", self.traditional)

    @property
    def rivals(self) -> dict[str, Result | None]:
        """For a table of gains, by their way in the backtest."""
        if self.case.one_product:
            return {CURRENT: self.current}
        return {CURRENT: self.current, LITTLEWOOD: self.littlewood, TRADITIONAL: self.traditional}

    def _on_unseen_days(self, way: str, rival: str) -> tuple[float, float] | None:
        """What both earned a day, if the backtest can show that."""
        if not self.judge or (ours := self.judge.earned(way)) is None or (theirs := self.judge.earned(rival)) is None:
            return None
        return ours, theirs

    @property
    def way(self) -> str:
        """The recommendation's, in the backtest."""
        return CURRENT if self.keep_current else RECOMMENDED

    def _gain(self, way: str, result: Result, rival: str, other: Result) -> Gain:
        tried = None if self.case.one_product and rival == TRADITIONAL else self._on_unseen_days(way, rival)
        ours, theirs = tried or (result.revenue, other.revenue)
        return Gain(gain(ours, theirs), self.annual_gain(ours, theirs), tried is not None)

    def gain_over(self, rival: str, other: Result) -> Gain:
        return self._gain(self.way, self.plan, rival, other)

    @property
    def gain(self) -> Gain:
        """The one that is promised."""
        return self.gain_over(CURRENT if self.current else TRADITIONAL, self.base.result)

    @cached_property
    def morning(self) -> Result | str:
        """Morning limits, or why there are none."""
        try:
            return best_mornings(self.model, self.case.max_excess, self.best)
        except CfcmError as error:
            return str(error)

    @property
    def morning_gain(self) -> Gain | None:
        """Over the recommendation."""
        return None if isinstance(self.morning, str) else self._gain(MORNING, self.morning, self.way, self.plan)

    @property
    def appraisal(self) -> Appraisal:
        return Appraisal(self.plan, self.littlewood, self.traditional, self.case.max_excess)

    def policy(self, policy: Policy) -> Result:
        """At its best, without any cap."""
        if policy is Policy.CFCM:
            return self.uncapped
        if policy is Policy.LITTLEWOOD:
            return self.littlewood
        return self.traditional if policy is Policy.TRADITIONAL else self._best(policy)

    def if_changed(self, model: Model, policy: Policy = Policy.CFCM, *, capped: bool = True) -> Result:
        """What would be best if the corridor were different."""
        return self.series(policy, capped=capped)(model)

    def series(self, policy: Policy = Policy.CFCM, *, capped: bool = True) -> Callable[[Model], Result]:
        """`if_changed`, for changes that follow each other. On a large corridor, each starts from the one before."""
        cap = self.case.max_excess if capped and policy is Policy.CFCM else None
        now = near = self.policy(policy) if cap is None else self.best

        def best(model: Model) -> Result:
            nonlocal near
            if model == self.model:
                return now
            if self.one_pair:
                return best_under(model, policy, cap)
            found = best_by_day(model, policy, cap, near)
            near = found if self.model.is_large else now
            return found

        return best

    def tried(self, limits: Limits) -> tuple[float, bool]:
        """What other limits earn a day, and whether they keep to the cap."""
        result = evaluate_limits(self.model, limits, rough=self.model.is_large and not self.one_pair)
        return result.revenue, self.within_cap(result)

    def simulated(self, days: int, runs: int) -> tuple[Array, Counts]:
        """The recommendation's revenue and containers by truck, as [day, run]."""
        log = run(self.model, self.plan.limits, random_requests(self.model, days, runs, 1))
        return log.revenue(self.model), log.trucked

    @cached_property
    def cheapest_first(self) -> float | None:
        """Revenue if the cheapest destinations are trucked first. None where that cannot be worked out."""
        if not self.case.destinations or self.plan.revenue_error or self.model.product_names or self.in_group:
            return None
        _, shares, costs = zip(*self.case.destinations, strict=True)
        cost = cheapest_first_cost(self.model, self.plan.limits, shares, costs)
        return self.plan.revenue + self.model.penalty * self.plan.excess - cost

    def within_cap(self, result: Result) -> bool:
        return meets(result.excess, self.case.max_excess)

    def annual_gain(self, revenue: float, base: float) -> float:
        return yearly_gain(revenue, base, self.days_a_year)

    def _best(self, policy: Policy) -> Result:
        return best_afresh(self.model, policy, None, self._found) if self.by_day else best_under(self.model, policy)
