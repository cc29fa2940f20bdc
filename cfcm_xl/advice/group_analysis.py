"""The recommendation for a rerouting group, and each member's part. Both sides of every comparison reroute."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cfcm_xl.case import Case
from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.group import Group
from cfcm_xl.core.limits.group_plan import check_members, joint_limits, total, with_rerouting
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.studies.backtest import CURRENT, RECOMMENDED, TRADITIONAL, Backtest
from cfcm_xl.core.studies.group_backtest import group_backtest
from cfcm_xl.core.studies.group_replay import replay_group, simulated_group
from cfcm_xl.core.studies.policies import Policy, offered
from cfcm_xl.core.yard.result import Result, gain, is_gain, yearly_gain
from cfcm_xl.style import Style
from cfcm_xl.weekdays import weekdays

from .analysis import SEPARATE, SLIGHT, Analysis, Gain
from .group_days import shared_days


class GroupAnalysis:
    """Lists run by member. A group that cannot be solved is refused at once."""

    def __init__(self, name: str, cases: Sequence[Case], style: Style) -> None:
        self.name, self.cases, self.style = name, cases, style.counting(case.unit for case in cases)
        self.day_names, self.days_a_year = shared_days(cases), min(case.days_a_year for case in cases)
        check_members([case.model for case in cases])
        self.members = [Analysis(case, self.style) for case in cases]
        """Each by itself."""
        self.group = self._group([each.model for each in self.members])
        self.separate = [each.plan for each in self.members]
        self.rerouted = with_rerouting(self.group, [plan.limits for plan in self.separate])
        """The separate limits, with rerouting."""
        self.base = self._as_sold([case.current_limits for case in cases])
        """Each on its current limits, or else on the traditional offer."""
        in_force = all(each.current for each in self.members) and self.within_caps(self.base)
        self.best = joint_limits(self.group, self.separate, [each.limits for each in self.base] if in_force else ())
        """By the model, whatever the backtest says."""
        days, walks = weekdays(self.day_names) if self.day_names else None, [each.walk for each in self.members]
        current = [case.current_limits for case in cases]
        tested = self.group.senders and all(walks)
        self.backtests = group_backtest(self.group, list(filter(None, walks)), current, days) if tested else []
        self.tried = _totals(self.backtests)
        """What the joint limits and the base earned on unseen days, if the backtest can show that."""
        pays = is_gain(total(self.best), total(self.base)) and (not self.tried or is_gain(*self.tried))
        self.keep_current = in_force and not pays
        kept = [replace(each, proven=self.best[0].proven) for each in self.base]
        self.joint = kept if self.keep_current else self.best
        self.replay = replay_group(self.group, self.joint, [case.history for case in cases], days)

    def _group(self, models: Sequence[Model]) -> Group:
        return Group(models, [case.rerouting_cost for case in self.cases], [case.max_excess for case in self.cases])

    def _as_sold(self, limits: Sequence[Limits | None]) -> list[Result]:
        """None stands for the traditional offer."""
        members = list(zip(self.members, limits, strict=True))
        models = [offered(each.model, Policy.TRADITIONAL) if own is None else each.model for each, own in members]
        sold = [each.traditional.limits if own is None else own for each, own in members]
        return with_rerouting(self._group(models), sold)

    @cached_property
    def traditional(self) -> list[Result]:
        """A member without current limits is as in the base."""
        everyone = self._as_sold([None] * len(self.cases))
        return [
            own if each.current else base for each, own, base in zip(self.members, everyone, self.base, strict=True)
        ]

    @cached_property
    def mornings(self) -> list[Result] | None:
        """Each member's own morning limits, if together they beat the joint limits. No rerouting is counted for them,
        and a member that has none stays on its best fixed limits."""
        own = [each.plan if isinstance(each.morning, str) else each.morning for each in self.members]
        return own if (gain(total(own), total(self.joint)) or 0) >= SLIGHT else None

    @property
    def rests_on_history(self) -> bool:
        return any(each.rests_on_history for each in self.members)

    @property
    def gain(self) -> Gain:
        """The members' gains, added up."""
        ours, theirs = self.tried if self.tried and not self.keep_current else (total(self.joint), total(self.base))
        return Gain(gain(ours, theirs), yearly_gain(ours, theirs, self.days_a_year), bool(self.tried))

    def within_caps(self, results: Iterable[Result]) -> bool:
        return all(map(Analysis.within_cap, self.members, results))

    def annual_gain(self, results: Sequence[Result], base: Sequence[Result]) -> float:
        return yearly_gain(total(results), total(base), self.days_a_year)

    def part(self, at: int) -> Analysis:
        """Where nothing can be rerouted, each member is by itself."""
        return MemberAnalysis(self.cases[at], self.style, group=self, at=at) if self.group.senders else self.members[at]


def _totals(tests: Sequence[Backtest]) -> tuple[float, float] | None:
    if not tests or tests[0].blind_days:
        return None
    return sum(test.revenue()[RECOMMENDED] for test in tests), sum(test.revenue()[test.base] for test in tests)


@dataclass(frozen=True, kw_only=True)
class MemberAnalysis(Analysis):
    """What-ifs and other policies are for the corridor by itself: ask `alone`."""

    group: GroupAnalysis
    at: int

    @property
    def alone(self) -> Analysis:
        return self.group.members[self.at]

    @property
    def model(self) -> Model:
        return self.group.group.models[self.at]

    @property
    def day_names(self) -> tuple[str, ...]:
        return () if self.model.product_names else self.group.day_names

    @property
    def days_a_year(self) -> int:
        return self.group.days_a_year

    @property
    def rests_on_history(self) -> bool:
        return self.group.rests_on_history

    @cached_property
    def backtest(self) -> Backtest | None:
        return self.group.backtests[self.at] if self.group.backtests else None

    @property
    def judge(self) -> Backtest | None:
        return self.backtest if self.group.tried else None

    @cached_property
    def keep_current(self) -> bool:
        return self.group.keep_current

    @property
    def kept_by_backtest(self) -> bool:
        return self.keep_current and self.group.tried is not None and not is_gain(*self.group.tried)

    @property
    def untried_gain(self) -> float:
        """The whole group's."""
        moved = any(each.half_life for each in self.group.members)
        return self._untried_gain(total(self.group.best), total(self.group.joint)) if moved else 0.0

    @cached_property
    def plan(self) -> Result:
        return self.group.joint[self.at]

    @cached_property
    def current(self) -> Result | None:
        return self.alone.current and self.group.base[self.at]

    @cached_property
    def traditional(self) -> Result:
        return self.group.traditional[self.at]

    @property
    def rivals(self) -> dict[str, Result | None]:
        return {CURRENT if self.current else TRADITIONAL: self.base.result, SEPARATE: self.group.rerouted[self.at]}

    @cached_property
    def morning(self) -> Result | str:
        """Unless the whole group gains by morning limits, every morning has the joint limits."""
        if isinstance(self.alone.morning, str) or self.group.mornings:
            return self.alone.morning
        return replace(self.plan, tables=tuple(self.plan.limits[:, None]), proven=False)

    def tried(self, limits: Limits) -> tuple[float, bool]:
        """The revenue is the whole group's."""
        everyone = [limits if at == self.at else each.limits for at, each in enumerate(self.group.joint)]
        results = with_rerouting(self.group.group, everyone)
        return total(results), self.group.within_caps(results)

    def simulated(self, days: int, runs: int) -> tuple[Array, Counts]:
        daily = simulated_group(self.group.group, [each.limits for each in self.group.joint], days, runs)[self.at]
        return daily.revenue, daily.trucked
