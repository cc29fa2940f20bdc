"""A group's joint limits tested on days that they have not seen. The base that they are compared with reroutes too.

Every list has one entry for each member.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from cfcm_xl.core.demand import Mask
from cfcm_xl.core.group import Group
from cfcm_xl.core.history.in_force import PLACE_OF_STOP
from cfcm_xl.core.history.record import History
from cfcm_xl.core.limits.group_plan import joint_limits
from cfcm_xl.core.model import Limits

from .backtest import RECOMMENDED, Backtest, InUse, StrategyResult, base_strategy, limits_under
from .coming_limits import coming_joint_limits
from .coming_weeks import weeks_of_group
from .group_replay import rerouted_by_day, shared_days
from .policies import Policy
from .walk_forward import WalkForward, periods


def group_backtest(
    group: Group, walks: Sequence[WalkForward], current: Sequence[InUse | None], weekdays: Sequence[int] | None
) -> list[Backtest]:
    """Return each member's backtest, with the joint limits and its base. There are none if too few days are shared.

    `weekdays` are those of the group's timetable.
    """
    shared, rows = shared_days(group, [walk.history for walk in walks], weekdays)
    day_numbers = [np.flatnonzero(days) for days in shared]  # of the shared days, in each member's own history
    first = max(int(numbers.searchsorted(walk.first_end)) for numbers, walk in zip(day_numbers, walks, strict=True))
    spans = periods(first, len(rows))
    if not spans:
        return []

    together = _Together(group, walks, weekdays)
    for walk, days, numbers, in_use in zip(walks, shared, day_numbers, current, strict=True):
        ends = [int(numbers[span.start]) for span in spans]
        tested = days & (np.arange(len(days)) >= ends[0])
        record = replace(walk.history.part(tested), rows=rows[spans[0].start :])
        together.members.append(_MemberBacktest(together, record, walk.history.suspect[:, tested], spans, ends, in_use))
    has_changed = any(member.current_has_changed for member in together.members)
    for member in together.members:
        member.current_has_changed = has_changed
    return list(together.members)


class _MemberBacktest(Backtest):
    """One member's part of what the group does `together`. Its periods start at these `ends` of its own history."""

    def __init__(
        self,
        together: "_Together",
        days: History,
        suspect: Mask,
        spans: Sequence[range],
        ends: Sequence[int],
        in_use: InUse | None,
    ) -> None:
        super().__init__(days, suspect, [len(span) for span in spans], base_strategy(in_use))
        self.ends = ends
        self.current_limits = self.rules_in_use(in_use)[:, :PLACE_OF_STOP] if in_use else None
        self._together = together

    @property
    def is_blind(self) -> bool:
        return self._together.has_blind_period or self.blind_days > 0

    @property
    def days_at_a_limit(self) -> int:
        return int(np.any([member.suspect for member in self._together.members], axis=(0, 1)).sum())

    def _run(self, strategy: str) -> StrategyResult | None:
        number = self._together.members.index(self)
        if strategy == RECOMMENDED:
            return self._together.under_joint_limits[number]
        return self._together.under_base[number] if strategy == self.base else None


class _Together:
    """The runs that all members share. Each is made when the first member asks for it."""

    def __init__(self, group: Group, walks: Sequence[WalkForward], weekdays: Sequence[int] | None) -> None:
        self.members: list[_MemberBacktest] = []
        self._group = group
        self._walks = walks
        self._weekdays = weekdays
        self._joint_limits: dict[int, list[Limits]] = {}

    def _joint_by_period(self) -> Iterator[list[Limits]]:
        for period, ends in enumerate(zip(*(member.ends for member in self.members), strict=True)):
            if period not in self._joint_limits:
                self._joint_limits[period] = _joint_limits_at(self._group, self._walks, ends, self._weekdays)
            yield self._joint_limits[period]

    @cached_property
    def has_blind_period(self) -> bool:
        """Tell whether the joint limits of some period pass a count that was cut off."""
        return any(
            member.would_accept_more(period, limits)
            for period, joint in enumerate(self._joint_by_period())
            for member, limits in zip(self.members, joint, strict=True)
        )

    @cached_property
    def under_joint_limits(self) -> list[StrategyResult]:
        joint = list(zip(*self._joint_by_period(), strict=True))  # as [member][period]
        by_day = [member.by_day(own) for member, own in zip(self.members, joint, strict=True)]
        results = _run_together(self._group, self.members, by_day, [RECOMMENDED] * len(joint))
        return [result._replace(limits=own) for result, own in zip(results, joint, strict=True)]

    @cached_property
    def under_base(self) -> list[StrategyResult]:
        by_day = []
        for member, walk in zip(self.members, self._walks, strict=True):
            if member.current_limits is None:
                by_day.append(member.by_day(limits_under(walk, Policy.TRADITIONAL, member.ends)))
            else:
                by_day.append(member.current_limits)
        return _run_together(self._group, self.members, by_day, [member.base for member in self.members])


def _joint_limits_at(
    group: Group, walks: Sequence[WalkForward], ends: Sequence[int], weekdays: Sequence[int] | None
) -> list[Limits]:
    """Return the joint limits that would have been advised when each member's history had reached its end."""
    members = list(zip(walks, ends, strict=True))
    group_then = Group([walk.outlook(end).model for walk, end in members], group.costs, group.caps)
    joint = joint_limits(group_then, [walk.best_for_fit(end) for walk, end in members])
    if weeks := weeks_of_group(group_then, [walk.outlook(end) for walk, end in members], weekdays):
        joint = coming_joint_limits(weeks, group_then, joint)
    return [result.limits for result in joint]


def _run_together(
    group: Group, tests: Sequence[Backtest], limits: Sequence[Limits], strategies: Sequence[str]
) -> list[StrategyResult]:
    """Return the result of each member's strategy, with rerouting. Its `limits` are for each tested day."""
    members = zip(tests, group.models, limits, strategies, group.seeds, strict=True)
    runs = [test.replay(model, own, strategy, seed) for test, model, own, strategy, seed in members]
    censored_for_any = np.any([censored for _, censored in runs], axis=0)
    by_member = rerouted_by_day(group, [log for log, _ in runs])
    return [StrategyResult(daily.revenue.mean(axis=1), censored_for_any) for daily in by_member]
