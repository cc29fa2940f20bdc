"""Limits that differ by day of the timetable.

There are too many combinations to prove one best. Two searches start from the proven best single pair. The climb moves
all limits at once, by the chain's slopes. Slopes can mislead where demand is lumpy or a cap binds, so small timetables
also get the slower block coordinate ascent, which sets two limits at a time to their proven best.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model, Place
from cfcm_xl.core.yard.result import Result, better, evaluate_limits, is_gain

from .best import best_limits
from .capped_climb import climb_within_cap
from .climb import Climber, Effort, climbed
from .closed_days import close_express
from .cuts import Axis, Cuts
from .search import meets

_SMALL = 500
_SMALL_IF_CAPPED = 150
"""Up to this `Model.size`, two limits at a time from the best pair take about half a second. A cap slows them."""
_MOST_ROUNDS = 100
"""From there they go on until a round gains nothing, which takes far fewer rounds than this."""
_MOST_POLISHED = 15_000
"""The climb falls short most under a cap. There, one round of two limits at a time follows it, up to this size times
days, which is a week up to capacity 300. A larger bound would take many seconds."""
_MOST_SHORTENED = 1_500
_MOST_SHORTENED_WITHOUT_TRUCKING = 7_000
"""Under a cap, each shorter lead time is searched too, up to this size. A larger bound would take many seconds. A cap
of 0 gains most from that, and its searches are the quickest."""


def limits_by_day(model: Model, max_excess: float | None = None) -> Result:
    """Return the best limits that can be found, with Express closed on days with no departure.

    They never earn less than the best limits that are the same on every day.
    """
    if len(model.days) == 1:
        return best_limits(model, max_excess)
    pair = replace(best_limits(model, max_excess), proven=False)
    if len(set(model.days)) == 1:
        return pair
    first_found = best = improved(model, pair.limits, max_excess)
    cap_may_bind = max_excess is not None and best.excess >= max_excess / 2  # Whole limits seldom fill it to the brim.
    if max_excess == 0:  # Two limits at a time are then many times slower.
        is_small, may_polish = False, model.size <= _SMALL
    elif cap_may_bind:
        is_small = model.size <= _SMALL_IF_CAPPED
        may_polish = model.lead_time <= 2 and model.size * len(model.days) <= _MOST_POLISHED
    else:
        is_small, may_polish = model.size <= _SMALL, False
    if is_small:
        best = better(_ascended(model, pair, max_excess, _MOST_ROUNDS), best)
    elif may_polish:
        best = better(best, _ascended(model, best, max_excess, rounds=1))
    most_shortened = _MOST_SHORTENED_WITHOUT_TRUCKING if max_excess == 0 else _MOST_SHORTENED
    if cap_may_bind and model.lead_time > 2 and model.size <= most_shortened:
        best = _at_least_as_with_shorter_lead_time(model, best, max_excess)
    best = best if best.revenue >= pair.revenue else pair
    return close_express(model, best.with_hints_of(first_found))


def improved(
    model: Model,
    start: Limits,
    max_excess: float | None = None,
    products: Sequence[int] = (EXPRESS, STANDARD),
    near: Result | None = None,
    effort: Effort = Effort.FULL,
) -> Result:
    """Return the best that the climb finds from `start`, moving the limits of `products`.

    `near` is the result for a similar model, whose hints shorten the climb.
    """
    first = model.first_day
    if first:
        start = np.roll(start, -first, axis=0)
        near = near.starting_on(first) if near else None
        return improved(model.starting_on(first), start, max_excess, products, near, effort).starting_on(-first)
    if max_excess is None:
        return climbed(model, start, products, effort, near)
    return climb_within_cap(model, start, products, max_excess, effort, near)


def _climbed_on(model: Model, start: Result, max_excess: float | None) -> Result:
    """Return the better of a `start` that keeps to any cap, and a climb from there."""
    first = model.first_day
    climber = Climber(model.starting_on(first), start.starting_on(first).limits, (EXPRESS, STANDARD), max_excess)
    return better(start, climber.climb().starting_on(-first))


def _at_least_as_with_shorter_lead_time(model: Model, best: Result, max_excess: float | None) -> Result:
    """Climb again from the best limits for one day less of lead time, if those earn more here.

    Any limits truck less when containers may wait longer, so a longer lead time must never earn less.
    """
    shorter = limits_by_day(replace(model, lead_times=(1, model.lead_time - 1)), max_excess)
    rival = evaluate_limits(model, shorter.limits)
    if not is_gain(rival.revenue, best.revenue) or not meets(rival.excess, max_excess):
        return best
    return _climbed_on(model, rival, max_excess)


def _ascended(model: Model, start: Result, max_excess: float | None, rounds: int) -> Result:
    """Return the best that two limits at a time find from `start`, and then a climb."""
    first = model.first_day
    found = _two_at_a_time(model.starting_on(first), start.starting_on(first), max_excess, rounds)
    return _climbed_on(model, found.starting_on(-first), max_excess)


def _two_at_a_time(model: Model, best: Result, max_excess: float | None, rounds: int) -> Result:
    """Set each two limits of one day or of neighbouring days to their best, until a whole round gains nothing."""
    period = len(model.days)
    pairs: list[tuple[Place, Place]] = [((day, EXPRESS), (day, STANDARD)) for day in range(period)]
    pairs += [((day, one), ((day + 1) % period, other)) for day, one in model.demands for other in (EXPRESS, STANDARD)]
    without_gain = 0
    for places in pairs * rounds:
        axes = [Axis(model, product, range(day, day + 1)) for day, product in places]
        limits = Cuts(model, best.limits, axes).best(max_excess)
        found = best if limits is None else evaluate_limits(model, limits)
        without_gain = 0 if is_gain(found.revenue, best.revenue) else without_gain + 1
        best = found
        if without_gain == len(pairs):
            break
    return best
