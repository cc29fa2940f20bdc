"""A group run day by day: on simulated days, or on those that its members' histories share.

Every list has one entry for each member. `weekdays` are those of the group's timetable, if it has one.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Mask
from cfcm_xl.core.group import Group
from cfcm_xl.core.history.fitting import MIN_DAYS
from cfcm_xl.core.history.record import History
from cfcm_xl.core.history.regression import group_means
from cfcm_xl.core.limits.group_plan import total, with_rerouting
from cfcm_xl.core.model import Limits
from cfcm_xl.core.yard.day_by_day import Log, random_requests, run
from cfcm_xl.core.yard.result import Result

_LEAST_CORRELATION = 0.14
"""This explains 2% of the variance. With less, a long history warns of a link that is too weak to matter."""
_CLEAR_SDS = 2.33
"""A correlation must lie so many sds above 0, the 1% level. Fewer find weaker links, and raise more false alarms."""
_SDS_FOR_MORE_PAIRS = 1 / 3
"""That grows by this times the log of the number of pairs, which keeps false alarms near 1% in a larger group."""


class Daily(NamedTuple):
    """What one member did on each day, after any rerouting. Arrays are [day, run]."""

    revenue: Array
    trucked: Counts
    rerouted: Counts


class GroupReplay(NamedTuple):
    """The joint limits on so many recorded `days`, among the members that have a history. Figures are for a day."""

    days: int
    correlation: float | None
    """This is the highest between two members' requests, or None if it could be chance or is too weak to matter."""
    rerouted: float
    expected: float
    """The model expects so many to be rerouted."""
    revenue: float
    expected_revenue: float


def rerouted_by_day(group: Group, logs: Sequence[Log]) -> list[Daily]:
    """Give each day's empty slots to the containers that would go by truck, in the group's order."""
    empty = sum(log.slots - log.loaded for log in logs)
    by_member = {}
    for member in group.order:
        log, saving = logs[member], group.savings[member]
        rerouted = np.minimum(log.trucked, empty) if saving else np.zeros_like(log.trucked)
        empty = empty - rerouted
        revenue = log.revenue(group.models[member]) + saving * rerouted
        by_member[member] = Daily(revenue, log.trucked - rerouted, rerouted)
    return [by_member[member] for member in range(len(logs))]


def simulated_group(group: Group, limits: Sequence[Limits], days: int, runs: int) -> list[Daily]:
    """Apply the `limits` to random requests, which are independent between the members."""
    members = zip(group.models, limits, group.seeds, strict=True)
    logs = [run(model, own, random_requests(model, days, runs, seed), seed) for model, own, seed in members]
    return rerouted_by_day(group, logs)


def shared_days(
    group: Group, histories: Sequence[History], weekdays: Sequence[int] | None
) -> tuple[list[Mask], Counts]:
    """Return which days of each history all of them have, and the row of the group's timetable for each such day."""
    shared = set.intersection(*(set(history.dates) for history in histories))
    if weekdays:
        shared = {date for date in shared if date.weekday() in weekdays}
        rows = [weekdays.index(date.weekday()) for date in sorted(shared)]
    elif group.period == 1:
        rows = [0] * len(shared)
    else:  # the days of this timetable are no weekdays, so no date can be placed in it
        shared, rows = set(), []
    masks = [np.array([date in shared for date in history.dates]) for history in histories]
    return masks, np.array(rows, np.int64)


def replay_group(
    group: Group, joint: Sequence[Result], histories: Sequence[History | None], weekdays: Sequence[int] | None
) -> GroupReplay | None:
    """Return what the `joint` limits do on the recorded days, or None unless two members share enough of them."""
    recorded = {member: history for member, history in enumerate(histories) if history}
    if len(recorded) < 2:
        return None
    shared, rows = shared_days(group, list(recorded.values()), weekdays)
    if len(rows) < MIN_DAYS:
        return None
    models = [group.models[member] for member in recorded]
    subgroup = Group(models, [group.costs[member] for member in recorded], [None] * len(recorded))
    limits = [joint[member].limits for member in recorded]

    logs, totals = [], []
    members = zip(recorded.values(), shared, subgroup.models, limits, subgroup.seeds, strict=True)
    for history, days, model, own, seed in members:
        requests = history.requests(model)[:, days]
        logs.append(replace(history.part(days), rows=rows).replay(model, own, requests, seed))
        totals.append(requests.sum(axis=0))
    replayed = rerouted_by_day(subgroup, logs)
    expected = with_rerouting(subgroup, limits)
    return GroupReplay(
        days=len(rows),
        correlation=_highest_correlation(totals, rows, group.period),
        rerouted=float(sum(member.rerouted.mean() for member in replayed)),
        expected=sum(member.rerouted for member in expected),
        revenue=float(sum(member.revenue.mean() for member in replayed)),
        expected_revenue=total(expected),
    )


def _highest_correlation(totals: Sequence[Counts], rows: Counts, period: int) -> float | None:
    """Return the highest correlation between two members' daily requests, beyond the timetable, if it is clear."""
    deviations = [own - group_means(own, rows) for own in totals]
    correlations = []
    for one, other in itertools.combinations(deviations, 2):
        scale = math.sqrt(one @ one * (other @ other))
        correlations.append(float(one @ other) / scale if scale else 0.0)
    # By Fisher's transformation, the atanh of a chance correlation is about normal, with a variance of 1 / freedom.
    freedom = len(rows) - 2 - period // 2
    sds = _CLEAR_SDS + _SDS_FOR_MORE_PAIRS * math.log(len(correlations))
    threshold = max(_LEAST_CORRELATION, math.tanh(sds / math.sqrt(freedom)))
    return max(correlations) if max(correlations) > threshold else None
