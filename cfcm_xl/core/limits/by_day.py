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
from cfcm_xl.core.yard.result import Result, better, evaluate_limits, is_gain

from .best import best_limits
from .cap import raise_penalty
from .climb import Climber
from .closed_days import close_express
from .cuts import Axis, Cuts
from .never_truck import never_truck_limits
from .search import meets

_SMALL = 500
"""Up to this `Model.size`, two limits at a time take about a second at most."""
_SMALL_CAPPED = 15_000
"""The climb falls short most under a cap. There, two limits at a time run up to this size times days, which is a week
up to capacity 300, and a shorter lead time is tried up to this size. A larger bound would take minutes."""
_PENALTIES_TRIED = 8
"""Each costs a quick climb. The last climb, under the cap itself, makes up for a penalty that is not quite right."""


def limits_by_day(model: Model, max_excess: float | None = None) -> Result:
    """Return the best limits that can be found, with Express closed on days with no departure.

    They never earn less than the best limits that are the same on every day.
    """
    if len(model.days) == 1:
        return best_limits(model, max_excess)
    pair = replace(best_limits(model, max_excess), proven=False)
    if len(set(model.days)) == 1:
        return pair
    best = improved(model, pair.limits, max_excess)
    cap_may_bind = max_excess is not None and best.excess >= max_excess / 2
    is_small_enough_for_cap = model.lead_time <= 2 and model.size * len(model.days) <= _SMALL_CAPPED
    if model.size <= _SMALL or (cap_may_bind and is_small_enough_for_cap):
        first = model.first_day
        other = _two_at_a_time(model.starting_on(first), pair.starting_on(first), max_excess).starting_on(-first)
        best = better(better(other, improved(model, other.limits, max_excess)), best)
    if cap_may_bind and model.lead_time > 2 and model.size <= _SMALL_CAPPED:
        best = _at_least_as_with_shorter_lead_time(model, best, max_excess)
    return close_express(model, best if best.revenue >= pair.revenue else pair)


def improved(
    model: Model,
    start: Limits,
    max_excess: float | None = None,
    products: Sequence[int] = (EXPRESS, STANDARD),
    near: Result | None = None,
) -> Result:
    """Return the best that the climb finds from `start`, moving the limits of `products`.

    Given the result for a model `near` this one, the climb is a quick one.
    """
    first = model.first_day
    if first:
        start = np.roll(start, -first, axis=0)
        near = near.starting_on(first) if near else None
        return improved(model.starting_on(first), start, max_excess, products, near).starting_on(-first)

    uncapped = Climber(model, start, products, None, quick=near is not None).climb(near)
    if meets(uncapped.excess, max_excess):
        return uncapped

    # A climb under the cap fills the room that its start leaves, so it starts from the best limits known to meet it.
    never_truck = start.copy()
    never_truck[:, products] = never_truck_limits(model)[:, products]
    dearer = _with_dearer_trucking(model, uncapped, products, max_excess)
    starts = [evaluate_limits(model, start), *dearer, evaluate_limits(model, never_truck)]
    if within_cap := [result for result in starts if meets(result.excess, max_excess)]:
        start = reduce(better, within_cap).limits
    else:  # The limits that a policy fixes truck too much beside any of those.
        start = start.copy()
        start[:, products] = 0
    return Climber(model, start, products, max_excess, quick=near is not None).climb(near)


def _with_dearer_trucking(
    model: Model, uncapped: Result, products: Sequence[int], max_excess: float | None
) -> list[Result]:
    """Return the best limits at several higher penalties, valued at the real one. They truck where that earns most."""
    tried = [uncapped]

    def meets_cap(penalty: float) -> bool:
        last = tried[-1]
        climber = Climber(replace(model, penalty=penalty), last.limits, products, None, quick=True)
        found = climber.climb(last)
        tried.append(replace(evaluate_limits(model, found.limits, rough=climber.rough), coupling=found.coupling))
        return meets(tried[-1].excess, max_excess)

    raise_penalty(model, meets_cap, _PENALTIES_TRIED)
    return tried[1:]


def _at_least_as_with_shorter_lead_time(model: Model, best: Result, max_excess: float | None) -> Result:
    """Climb again from the best limits for one day less of lead time, if those earn more here.

    Any limits truck less when containers may wait longer, so a longer lead time must never earn less.
    """
    shorter = limits_by_day(replace(model, lead_times=(1, model.lead_time - 1)), max_excess)
    rival = evaluate_limits(model, shorter.limits)
    if not is_gain(rival.revenue, best.revenue) or not meets(rival.excess, max_excess):
        return best
    return better(rival, improved(model, rival.limits, max_excess))


def _two_at_a_time(model: Model, best: Result, max_excess: float | None) -> Result:
    """Set each two limits of one day or of neighbouring days to their best, until a whole round gains nothing."""
    period = len(model.days)
    pairs: list[tuple[Place, Place]] = [((day, EXPRESS), (day, STANDARD)) for day in range(period)]
    pairs += [((day, one), ((day + 1) % period, other)) for day, one in model.demands for other in (EXPRESS, STANDARD)]
    without_gain = 0
    for places in itertools.cycle(pairs):
        axes = [Axis(model, product, range(day, day + 1)) for day, product in places]
        limits = Cuts(model, best.limits, axes).best(max_excess)
        found = best if limits is None else evaluate_limits(model, limits)
        without_gain = 0 if is_gain(found.revenue, best.revenue) else without_gain + 1
        best = found
        if without_gain == len(pairs):
            break
    return best
