"""A group's joint limits tested on days that they have not seen. The base that they are compared with reroutes too.

Every list has one entry for each member.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cfcm_xl.core.demand import Counts, Mask
from cfcm_xl.core.group import Group
from cfcm_xl.core.history.in_force import PLACE_OF_STOP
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

    tests, ends, base_limits = [], [], []
    for walk, days, numbers, in_use in zip(walks, shared, day_numbers, current, strict=True):
        own_ends = [int(numbers[span.start]) for span in spans]
        ends.append(own_ends)
        tested = days & (np.arange(len(days)) >= own_ends[0])
        test = _empty_backtest(walk, tested, rows[spans[0].start :], spans, base_strategy(in_use))
        tests.append(test)
        if in_use is None:
            base_limits.append(test.by_day(limits_under(walk, Policy.TRADITIONAL, own_ends)))
        else:
            base_limits.append(test.rules_in_use(in_use)[:, :PLACE_OF_STOP])

    joint_by_period = [_joint_limits_at(group, walks, each, weekdays) for each in zip(*ends, strict=True)]
    joint = list(zip(*joint_by_period, strict=True))  # as [member][period]
    joint_by_day = [test.by_day(own) for test, own in zip(tests, joint, strict=True)]
    ours = _run_together(group, tests, joint_by_day, [RECOMMENDED] * len(tests))
    theirs = _run_together(group, tests, base_limits, [test.base for test in tests])
    has_changed = any(test.current_has_changed for test in tests)
    for test, limits, recommended, base in zip(tests, joint, ours, theirs, strict=True):
        test.results = {RECOMMENDED: recommended._replace(limits=limits), test.base: base}
        test.current_has_changed = has_changed
    return tests


def _empty_backtest(walk: WalkForward, tested: Mask, rows: Counts, spans: Sequence[range], base: str) -> Backtest:
    """Return a backtest without results, on the `tested` days of a history, which fall on the group's `rows`."""
    days = replace(walk.history.part(tested), rows=rows)
    return Backtest(days, walk.history.suspect[:, tested], [len(span) for span in spans], base)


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
