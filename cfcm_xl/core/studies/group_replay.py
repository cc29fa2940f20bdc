"""A group run day by day: on simulated days, or on those that its members' histories share."""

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
from cfcm_xl.core.limits.group_plan import total, with_rerouting
from cfcm_xl.core.model import Limits
from cfcm_xl.core.yard.day_by_day import Log, random_requests, run
from cfcm_xl.core.yard.result import Result


class Daily(NamedTuple):
    """One corridor after any rerouting, as [day, run]."""

    revenue: Array
    trucked: Counts
    rerouted: Counts


def rerouted_by_day(group: Group, logs: Sequence[Log]) -> list[Daily]:
    members = list(zip(group.models, logs, strict=True))
    empty = sum(log.slots - log.loaded for log in logs)
    days = {}
    for at in group.order:
        model, log = members[at]
        sent = np.minimum(log.trucked, empty) * bool(group.savings[at])
        empty = empty - sent
        days[at] = Daily(log.revenue(model) + group.savings[at] * sent, log.trucked - sent, sent)
    return [days[at] for at in range(len(members))]


def simulated_group(group: Group, limits: Sequence[Limits], days: int, runs: int) -> list[Daily]:
    members = zip(group.models, limits, group.seeds, strict=True)
    logs = [run(model, own, random_requests(model, days, runs, seed), seed) for model, own, seed in members]
    return rerouted_by_day(group, logs)


class GroupReplay(NamedTuple):
    """Among the members that have a history. Figures are for a day."""

    days: int
    correlation: float | None
    """The highest between two members' requests, if it is clear at the 1% level and explains 2% or more."""
    rerouted: float
    expected: float
    revenue: float
    expected_revenue: float


def shared_days(
    group: Group, histories: Sequence[History], weekdays: Sequence[int] | None
) -> tuple[list[Mask], Counts]:
    """Which days of each history all have, and their rows of the group's timetable, whose `weekdays` are given."""
    shared = set.intersection(*(set(history.dates) for history in histories))
    if group.period > 1 or weekdays:
        shared = {date for date in shared if date.weekday() in (weekdays or ())}
    rows = np.array([weekdays.index(date.weekday()) if weekdays else 0 for date in sorted(shared)], np.int64)
    return [np.array([date in shared for date in history.dates]) for history in histories], rows


def replay_group(
    group: Group, joint: Sequence[Result], histories: Sequence[History | None], weekdays: Sequence[int] | None
) -> GroupReplay | None:
    """`weekdays` are those of the group's timetable. None unless two members share enough days."""
    recorded = {at: history for at, history in enumerate(histories) if history}
    if len(recorded) < 2:
        return None
    masks, rows = shared_days(group, list(recorded.values()), weekdays)
    if len(rows) < MIN_DAYS:
        return None
    few = Group([group.models[at] for at in recorded], [group.costs[at] for at in recorded], [None] * len(recorded))
    limits = [joint[at].limits for at in recorded]
    logs, surprises = [], []
    for history, days, model, own, seed in zip(recorded.values(), masks, few.models, limits, few.seeds, strict=True):
        requests = history.requests(model)[:, days]
        logs.append(replace(history.part(days), rows=rows).replay(model, own, requests, seed))
        totals = requests.sum(axis=0)
        surprises.append(totals - (np.bincount(rows, totals) / np.bincount(rows).clip(1))[rows])
    daily = rerouted_by_day(few, logs)
    rerouted, revenue = sum(each.rerouted.mean() for each in daily), sum(each.revenue.mean() for each in daily)
    pairs = list(itertools.combinations(surprises, 2))
    highest = max(float(one @ other) / (math.sqrt(one @ one * (other @ other)) or 1) for one, other in pairs)
    clear = highest > max(
        0.14, math.tanh((2.33 + math.log(len(pairs)) / 3) / math.sqrt(len(rows) - 2 - group.period // 2))
    )
    by_model = with_rerouting(few, limits)
    expected = sum(member.rerouted for member in by_model)
    return GroupReplay(
        len(rows), highest if clear else None, float(rerouted), expected, float(revenue), total(by_model)
    )
