"""Limits by day under a cap on excess.

A climb under the cap only fills the room that its start leaves, and seldom frees room that is poorly used. So most of
the work is to find a start that trucks where that earns most.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.yard.result import Result, better, evaluate_limits

from .cap import raise_penalty
from .climb import Climber, Effort, climbed
from .never_truck import never_truck_limits
from .search import meets

_PENALTIES_TRIED = 8
_PENALTIES_TRIED_FROM_GUESS = 3
"""Each costs a rough climb. The last climb, under the cap itself, makes up for a penalty that is not quite right."""


def climb_within_cap(
    model: Model, start: Limits, products: Sequence[int], max_excess: float, effort: Effort, near: Result | None
) -> Result:
    """Return the best limits found from `start`, which need not keep to the cap. `near` is for a similar model."""
    if max_excess == 0:
        return Climber(model, _start_without_trucking(model, start, products), products, 0, effort).climb()

    guess = near.penalty_for_cap if near else None
    if near and guess:
        tried = [evaluate_limits(model, start).with_hints_of(near)]
    else:
        uncapped = climbed(model, start, products, effort, near)
        tried = [evaluate_limits(model, uncapped.limits).with_hints_of(uncapped)]
        if meets(tried[0].excess, max_excess):
            return tried[0]

    def meets_cap(penalty: float) -> bool:
        last = tried[-1]
        dearer = replace(model, penalty=penalty)
        climber = Climber(dearer, last.limits, products, None, Effort.NUDGE if guess else Effort.START)
        may_borrow = guess and (effort <= Effort.ROUGH or len(tried) > 1)
        found = climber.climb(last if may_borrow else None)
        tried.append(evaluate_limits(model, found.limits).with_hints_of(found))
        return meets(tried[-1].excess, max_excess)

    penalty = raise_penalty(model, meets_cap, _PENALTIES_TRIED_FROM_GUESS if guess else _PENALTIES_TRIED, guess=guess)
    safe = _best_within_cap(model, start, products, max_excess, tried)
    if too_bold := [result for result in tried if not meets(result.excess, max_excess)]:
        nearest = min(too_bold, key=lambda result: result.excess)
        safe = better(safe, _on_the_line(model, safe, nearest.limits, max_excess))
    found = Climber(model, safe.limits, products, max_excess, effort).climb(tried[-1])
    return replace(found, penalty_for_cap=penalty)


def _start_without_trucking(model: Model, start: Limits, products: Sequence[int]) -> Limits:
    """Return a start for a cap of 0, for which no penalty is high enough.

    The limits that never truck would hold even if all were reached on every day. That hardly ever happens, so they may
    count on some slots that do not exist.
    """

    def with_spare(slots: int) -> Limits:
        return _with_limits(start, products, never_truck_limits(model, slots))

    safe = _best_within_cap(model, start, products, 0, [])
    boldest = _last_within_cap(model, with_spare, int(model.capacities.sum()) * model.lead_time, 0)
    return better(safe, boldest or safe).limits


def _best_within_cap(
    model: Model, start: Limits, products: Sequence[int], max_excess: float, tried: Sequence[Result]
) -> Result:
    """Return the best that keeps to the cap among the `start`, those `tried`, and the limits that never truck."""
    never_truck = _with_limits(start, products, never_truck_limits(model))
    known = [evaluate_limits(model, start), *tried, evaluate_limits(model, never_truck)]
    if within_cap := [result for result in known if meets(result.excess, max_excess)]:
        return reduce(better, within_cap)
    # The limits that a policy fixes truck too much beside any of those.
    return evaluate_limits(model, _with_limits(start, products, np.zeros_like(start)))


def _with_limits(start: Limits, products: Sequence[int], other: Limits) -> Limits:
    """Return the `start`, with the `other` limits for these products."""
    limits = start.copy()
    limits[:, products] = other[:, products]
    return limits


def _on_the_line(model: Model, safe: Result, too_bold: Limits, max_excess: float) -> Result:
    """Return the last limits that keep to the cap on the straight line from `safe` to `too_bold`."""
    change = too_bold - safe.limits
    steps = int(np.abs(change).max())

    def after(step: int) -> Limits:
        return safe.limits + np.rint(change * step / steps).astype(np.int64)

    return _last_within_cap(model, after, steps, max_excess) or safe


def _last_within_cap(model: Model, limits_at: Callable[[int], Limits], end: int, max_excess: float) -> Result | None:
    """Bisect limits that truck ever more from 0 to the `end`. Return None if none in between keeps to the cap."""
    within, beyond, last = 0, end, None
    while beyond - within > 1:
        middle = (within + beyond) // 2
        result = evaluate_limits(model, limits_at(middle))
        if meets(result.excess, max_excess):
            within, last = middle, result
        else:
            beyond = middle
    return last
