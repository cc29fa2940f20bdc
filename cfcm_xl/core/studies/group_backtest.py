"""A group's joint limits tried on days that they have not seen, with rerouting on both sides."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cfcm_xl.core.group import Group
from cfcm_xl.core.limits.group_plan import joint_limits
from cfcm_xl.core.model import Limits

from .backtest import CURRENT, RECOMMENDED, TRADITIONAL, Backtest, Run, limits_under
from .group_replay import rerouted_by_day, shared_days
from .policies import Policy
from .walk_forward import WalkForward, periods


class MemberBacktest(Backtest):
    """It has only the joint limits and the base, which are run for all members at once."""

    def _run(self, way: str) -> Run | None:
        return None

    def record(self, way: str, run: Run) -> None:
        self._runs[way] = run


def group_backtest(
    group: Group, walks: Sequence[WalkForward], current: Sequence[Limits | None], weekdays: Sequence[int] | None
) -> list[MemberBacktest]:
    """Lists run by member. Empty if the histories share too few days."""
    masks, rows = shared_days(group, [walk.history for walk in walks], weekdays)
    numbers = list(map(np.flatnonzero, masks))
    spans = periods(max(int(own.searchsorted(walk.first)) for own, walk in zip(numbers, walks, strict=True)), len(rows))
    if not spans:
        return []
    ends, rows = [[int(own[span.start]) for span in spans] for own in numbers], rows[spans[0].start :]
    tests, bases = [], []
    for walk, mask, own_ends, limits in zip(walks, masks, ends, current, strict=True):
        tested = mask & (np.arange(len(mask)) >= own_ends[0])
        days, suspect = replace(walk.history.part(tested), rows=rows), walk.history.suspect[:, tested]
        tests.append(MemberBacktest(days, suspect, list(map(len, spans)), TRADITIONAL if limits is None else CURRENT))
        bases.append(limits_under(walk, Policy.TRADITIONAL, own_ends) if limits is None else [limits] * len(spans))
    joint = [_joint(group, walks, now) for now in zip(*ends, strict=True)]
    _record(group, tests, list(zip(*joint, strict=True)), [RECOMMENDED] * len(tests))
    _record(group, tests, bases, [test.base for test in tests])
    return tests


def _joint(group: Group, walks: Sequence[WalkForward], ends: Sequence[int]) -> list[Limits]:
    members = list(zip(walks, ends, strict=True))
    then = Group([walk.outlook(end).model for walk, end in members], group.costs, group.caps)
    return [result.limits for result in joint_limits(then, [walk.plan(end) for walk, end in members])]


def _record(
    group: Group, tests: Sequence[MemberBacktest], limits: Sequence[Sequence[Limits]], ways: Sequence[str]
) -> None:
    """`limits` are [member][period]."""
    whole = [[np.resize(each, (group.period, 2)) for each in own] for own in limits]
    logs, blind = zip(*map(MemberBacktest.replayed, tests, group.models, whole, ways, group.seeds), strict=True)
    daily = rerouted_by_day(group, logs)
    for test, way, days, own in zip(tests, ways, daily, whole, strict=True):
        test.record(way, Run(days.revenue.mean(axis=1), np.any(blind, axis=0), own))
