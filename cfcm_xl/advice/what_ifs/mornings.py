"""What a desk would earn if it changed its limits each morning, by the number waiting in the yard."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cfcm_xl.advice.gains import Gain, Revenues, measure_gain
from cfcm_xl.advice.recommendation import GroupRecommendation, Recommendation
from cfcm_xl.core.checks import MAX_COUNT, CfcmError
from cfcm_xl.core.demand import Counts, never_binds
from cfcm_xl.core.limits.group_plan import total
from cfcm_xl.core.limits.morning import best_mornings, express_room
from cfcm_xl.core.limits.stop import BestStop
from cfcm_xl.core.model import EXPRESS
from cfcm_xl.core.studies.backtest import MORNING, STOP
from cfcm_xl.core.studies.pricing import spot_floor
from cfcm_xl.core.yard.result import Result

AS_GOOD_AS_TABLES = 0.001
"""The stop is offered beside the tables if it earns within this share of them. The advice names this figure."""
_WORTH_A_PAGE = 0.002
"""A report prints the tables only if they earn this share more than the stop. Less is not worth a table's trouble."""


class NotOffered(NamedTuple):
    """A corridor that cannot have morning limits."""

    reason: str


class MorningRule(NamedTuple):
    """One row of a morning table. The fields are keys in JSON and columns in templates."""

    day: str | None
    waiting: int
    express_limit: int
    standard_limit: int


class GroupMornings(NamedTuple):
    """Each member's own morning limits, and what they gain together over the joint limits, before any rerouting."""

    own: Sequence[Result | NotOffered]
    gain: Gain


@dataclass(frozen=True)
class Mornings:
    """A corridor's morning limits, beside its recommendation."""

    recommendation: Recommendation
    plan: Result
    group_gain: Gain | None = None
    """In a group that reroutes, this is what all members' own morning limits gain together."""
    stop: Result | None = None
    """This is the best stop, wherever a desk could stop when full."""

    @cached_property
    def gain(self) -> Gain:
        """Return what they earn above the recommendation. With a history, that takes a backtest of their own."""
        recommendation = self.recommendation
        fixed = (recommendation.strategy, recommendation.plan)
        return measure_gain((MORNING, self.plan), fixed, recommendation.confirming_backtest, recommendation.days_a_year)

    @property
    def follows_yard(self) -> bool:
        """Tell whether the tables are the corridor's own. Unless its whole group gains, they are its joint limits."""
        return self.group_gain is None or self.group_gain.is_clear_gain

    @property
    def day_names(self) -> tuple[str, ...]:
        return self.recommendation.alone.day_names if self.follows_yard else self.recommendation.day_names

    def rules(self) -> Iterator[MorningRule]:
        """Give every row of every day's table."""
        names = self.day_names or (None,)
        for name, table in zip(names, self.plan.tables, strict=True):
            for waiting, (express, standard) in enumerate(table.tolist()):
                yield MorningRule(name, waiting, express, standard)

    def limits(self, day: int, waiting: int) -> Counts:
        """Return both limits as the desk should set them, with no limit where demand never reaches the one found."""
        if not self.follows_yard:
            return np.asarray(self.recommendation.limits[day])
        model, table = self.recommendation.model, self.plan.tables[day]
        limits: Counts = table[min(waiting, len(table) - 1)].copy()
        if model.lead_time <= 2:  # all who wait are then due today
            limits[EXPRESS] = min(limits[EXPRESS], express_room(model, day, waiting))
        for product, demand in enumerate(model.days[day].demands):
            if limits[product] > 0 and never_binds(demand, int(limits[product])):
                limits[product] = MAX_COUNT
        return limits

    def floor(self, day: int, waiting: int) -> float:
        """Return the least that one more container, leaving today, must pay. It needs the plan's `values`."""
        return spot_floor(self.plan.values[day], self.recommendation.model.penalty, 1, waiting)

    @property
    def stop_will_do(self) -> bool:
        """Tell whether the best stop earns about as much as the tables, by the model."""
        if self.stop is None:
            return False
        return self.stop.revenue >= self.plan.revenue - AS_GOOD_AS_TABLES * abs(self.plan.revenue)

    @property
    def is_worth_a_page(self) -> bool:
        """Tell whether the tables earn enough more than any stop, by the model and on any unseen days."""
        recommendation = self.recommendation
        if self.stop is None:
            return True
        if not recommendation.surely_more(self.plan, self.stop):
            return False
        ours, theirs = (MORNING, self.plan), (STOP, self.stop)
        bases = (None, recommendation.confirming_backtest)
        gains = (measure_gain(ours, theirs, backtest, recommendation.days_a_year) for backtest in bases)
        return all(gain.a_year > 0 and (gain.share is None or gain.share >= _WORTH_A_PAGE) for gain in gains)


def mornings(recommendation: Recommendation, best_stop: BestStop | None = None) -> Mornings | NotOffered:
    """Return the morning limits of a corridor by itself."""
    plan = _own_mornings(recommendation.alone)
    if isinstance(plan, NotOffered):
        return plan
    return Mornings(recommendation, plan, stop=best_stop.plan if best_stop else None)


def group_mornings(group: GroupRecommendation) -> GroupMornings:
    """Return the members' own morning limits. One that can have none is counted at its separate fixed limits."""
    own = [_own_mornings(member) for member in group.alone]
    used = [fixed if isinstance(plan, NotOffered) else plan for plan, fixed in zip(own, group.separate, strict=True)]
    return GroupMornings(own, Gain.between(Revenues(total(used), total(group.plan)), group.days_a_year))


def member_mornings(member: Recommendation, own: Result | NotOffered, group_gain: Gain) -> Mornings | NotOffered:
    """Return a member's `own` morning limits if the whole group gains by such, and otherwise its joint limits."""
    if isinstance(own, NotOffered):
        return own
    plan = own
    if not group_gain.is_clear_gain:
        one_row_tables = tuple(member.plan.limits[:, np.newaxis])
        plan = replace(member.plan, tables=one_row_tables, proven=False)
    return Mornings(member, plan, group_gain)


def _own_mornings(alone: Recommendation) -> Result | NotOffered:
    try:
        return best_mornings(alone.model, alone.case.max_excess, alone.best)
    except CfcmError as error:
        return NotOffered(str(error))
