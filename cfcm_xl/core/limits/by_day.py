"""Limits that differ by day of the timetable.

There are too many combinations to prove one best. Two searches start from the proven best single pair. The climb moves
all limits at once, by the chain's slopes. Slopes can mislead where demand is lumpy or a cap binds, so small timetables
also get the slower block coordinate ascent, which sets two limits at a time to their proven best.
"""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model, Place
from cfcm_xl.core.yard.result import Result, better, evaluate_limits

from .best import best_limits
from .cap import raise_penalty
from .climb import Climber
from .cuts import Axis, Cuts
from .never_truck import never_truck_limits
from .search import meets

_SMALL = 500
"""As `Model.size`."""
_SMALL_CAPPED = 15_000
"""The same times days again, where a cap binds: a week up to capacity 300."""


def limits_by_day(model: Model, max_excess: float | None = None) -> Result:
    """The best that can be found, and never worse than the best limits that are the same on every day."""
    if len(model.days) == 1:
        return best_limits(model, max_excess)
    pair = replace(best_limits(model, max_excess), proven=False)
    if len(set(model.days)) == 1:
        return pair
    best = improved(model, pair.limits, max_excess)
    capped = max_excess is not None and best.excess > max_excess / 2 and model.lead_time <= 2
    if model.size <= _SMALL or (capped and model.size * len(model.days) <= _SMALL_CAPPED):
        first = model.first_day
        other = _two_at_a_time(model.starting_on(first), pair.starting_on(first), max_excess).starting_on(-first)
        best = better(better(other, improved(model, other.limits, max_excess)), best)
    return best if best.revenue >= pair.revenue else pair


def improved(
    model: Model,
    start: Limits,
    max_excess: float | None = None,
    products: Sequence[int] = (EXPRESS, STANDARD),
    near: Result | None = None,
) -> Result:
    """The best that the climb finds from `start`. It moves the limits of `products`, and is quick if it knows a result
    `near` this one."""
    if first := model.first_day:
        start, near = np.roll(start, -first, axis=0), near and near.starting_on(first)
        return improved(model.starting_on(first), start, max_excess, products, near).starting_on(-first)

    def climbed(limits: Limits, penalty: float, near: Result | None, cap: float | None = None) -> Result:
        climber = Climber(replace(model, penalty=penalty), limits, products, cap, quick=near is not None)
        found = climber.climb(near)
        if penalty == model.penalty:
            return found
        return replace(evaluate_limits(model, found.limits, rough=climber.rough), coupling=found.coupling)

    tried = [climbed(start, model.penalty, near)]
    if meets(tried[0].excess, max_excess):
        return tried[0]

    # Dearer trucking shows where excess earns least. What room that leaves under the cap is then filled.
    def attempt(penalty: float) -> bool:
        tried.append(climbed(tried[-1].limits, penalty, tried[-1]))
        return meets(tried[-1].excess, max_excess)

    raise_penalty(model, attempt)
    closed = start.copy()
    closed[:, products] = 0
    safe = start.copy()
    safe[:, products] = never_truck_limits(model)[:, products]
    starts = (evaluate_limits(model, start), *tried, evaluate_limits(model, safe))
    feasible = [each for each in starts if meets(each.excess, max_excess)]
    return climbed(reduce(better, feasible).limits if feasible else closed, model.penalty, near, max_excess)


def _two_at_a_time(model: Model, best: Result, max_excess: float | None) -> Result:
    """Each two limits of one day or of neighbouring days, until none of those moves gains."""
    period, both = len(model.days), (EXPRESS, STANDARD)
    moves: list[tuple[Place, Place]] = [((day, EXPRESS), (day, STANDARD)) for day in range(period)]
    moves += [((day, one), ((day + 1) % period, other)) for day, one in model.demands for other in both]
    idle = 0
    for move in itertools.cycle(moves):
        limits = Cuts(model, best.limits, [Axis(model, product, range(day, day + 1)) for day, product in move]).best(
            max_excess
        )
        before, best = best, best if limits is None else evaluate_limits(model, limits)
        idle = idle + 1 if better(before, best) is before else 0
        if idle == len(moves):
            break
    return best
