"""The fixed limits that earn most over the coming weeks, found by a pattern search from the best ones for the fit.

Lists have an entry for each corridor of the `ComingWeeks`. Only the limits of those that have an outlook move.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from cfcm_xl.core.demand import chance_above
from cfcm_xl.core.group import Group
from cfcm_xl.core.limits.closed_days import days_without_express
from cfcm_xl.core.limits.group_plan import with_rerouting
from cfcm_xl.core.limits.search import meets
from cfcm_xl.core.model import EXPRESS, Limits, Model
from cfcm_xl.core.yard.result import Result, evaluate_limits, is_gain

from .coming_weeks import ComingWeeks

_WORTH_LEAVING_THE_FIT = 0.0005
"""Other limits than the fit's best must earn this share more. Less could be the chance of the runs."""
_STEP_OF_CAPACITY = 4
"""The first step is the capacity over this, and is then halved down to 1. A long one crosses limits that never bind."""
_SELDOM_REACHED = 0.02
"""One day's limit moves by itself only if requests pass it on a smaller share of the days. The fit then says little of
where it should be. Moving the others too would follow the noise of a weekday's few recorded days."""


def coming_limits(weeks: ComingWeeks, by_fit: Result, max_excess: float | None, *, by_day: bool) -> Result:
    """Return the limits for a corridor by itself, with what they earn by the fit. Only `by_day` may they differ."""
    model = weeks.members[0].model
    (found,) = _search(weeks, [by_fit], [max_excess], lambda limits: [evaluate_limits(model, limits[0])], by_day)
    return found


def coming_joint_limits(weeks: ComingWeeks, group: Group, by_fit: Sequence[Result]) -> list[Result]:
    """Return the joint limits of a group, with what they earn by the fits."""
    return _search(weeks, by_fit, group.caps, lambda limits: with_rerouting(group, limits), by_day=True)


def _search(
    weeks: ComingWeeks,
    by_fit: Sequence[Result],
    caps: Sequence[float | None],
    evaluate: Callable[[list[Limits]], list[Result]],
    by_day: bool,
) -> list[Result]:
    """Climb from the limits `by_fit`. Those keep to the caps, and so do lower ones, which never truck more."""
    base = weeks.revenue([result.limits for result in by_fit])
    start = [_within_reach(weeks, member, result.limits) for member, result in enumerate(by_fit)]
    without_caps = [_highest(weeks, member, own, by_day) for member, own in enumerate(start)]
    for highest in (without_caps, start):
        found = _climb(weeks, start, highest, by_day)
        if weeks.revenue(found) <= base + _WORTH_LEAVING_THE_FIT * abs(base):
            break
        results = evaluate(found)
        if all(meets(result.excess, cap) for result, cap in zip(results, caps, strict=True)):
            return results
    return list(by_fit)


def _within_reach(weeks: ComingWeeks, member: int, limits: Limits) -> Limits:
    """Lower the limits to the most requests of any run. Further up, no step would make a difference."""
    if not weeks.outlooks[member]:
        return limits
    return np.asarray(np.minimum(limits, weeks.members[member].requests.max(axis=(1, 2))))


def _highest(weeks: ComingWeeks, member: int, start: Limits, by_day: bool) -> Limits:
    """Return the limits at which the search stops. Express stays closed on a day with no departure."""
    model = weeks.members[member].model
    slots = sum(each.model.capacity for each in weeks.members)
    highest = model.every_day([model.highest_limit(product, slots) for product in range(len(model.fares))])
    if by_day:
        highest[days_without_express(model, may_reroute=weeks.group is not None), EXPRESS] = 0
    return np.maximum(_within_reach(weeks, member, highest), start)


def _climb(weeks: ComingWeeks, start: list[Limits], highest: list[Limits], by_day: bool) -> list[Limits]:
    """Move one corridor's limits at a time, in ever shorter steps, until nothing gains."""
    limits = list(start)
    models = {member: weeks.members[member].model for member, outlook in enumerate(weeks.outlooks) if outlook}
    moves = {member: list(_moves(model, start[member], by_day)) for member, model in models.items()}
    longest_step = max(max(model.capacity for model in models.values()) // _STEP_OF_CAPACITY, 1)
    for halvings in range(longest_step.bit_length()):
        step = longest_step >> halvings
        has_moved = True
        while has_moved:
            has_moved = False
            for member, own in moves.items():
                has_moved |= _improve(weeks, limits, member, [step * move for move in own], highest[member])
    return limits


def _improve(weeks: ComingWeeks, limits: list[Limits], member: int, moves: Sequence[Limits], highest: Limits) -> bool:
    """Make the move that gains most, with as many of the next best as add to it. Tell whether `limits` changed."""
    logs = [weeks.run(number, [own]) for number, own in enumerate(limits)]
    start, base = limits[member], float(weeks.revenues(logs)[0])

    def revenues(candidates: list[Limits]) -> list[float]:
        logs[member] = weeks.run(member, [(start + move).clip(0, highest) for move in candidates])
        return list(weeks.revenues(logs))

    alone = revenues(list(moves))
    gaining = [moves[at] for at in np.argsort(alone, kind="stable")[::-1] if is_gain(alone[at], base)]
    if not gaining:
        return False
    together = list(np.cumsum(gaining, axis=0))
    limits[member] = (start + together[int(np.argmax(revenues(together)))]).clip(0, highest)
    return True


def _moves(model: Model, start: Limits, by_day: bool) -> Iterator[Limits]:
    """Give the moves by 1, up and down: of a class on all days, of the classes against each other, and of one limit."""
    moves = [model.every_day(move) for move in ((1, 0), (0, 1), (1, -1))]
    if by_day and len(model.days) > 1:
        for place, demand in model.demands.items():
            if demand.mean and chance_above(demand, start[place]) < _SELDOM_REACHED:
                moves.append(np.zeros_like(start))
                moves[-1][place] = 1
    for move in moves:
        yield move
        yield -move
