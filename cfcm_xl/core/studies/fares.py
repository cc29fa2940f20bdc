"""What a fare change must earn back: the demand at which the corridor earns what it earns today.

A *factor* multiplies today's demand of the class whose fare changes. The *surplus* at a factor is the best revenue J
with the new fare, less today's. It rises with the factor, and the break-even is its root.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.model import Model
from cfcm_xl.core.yard.result import is_gain

from .what_if import with_demand_times, with_fare

_ROUNDING = 1e-10
"""Revenues this close, relatively, break even."""
_FIRST_STEP = 0.25
"""The search for a bracket first moves the factor this far. A longer step needs fewer, but leaves a wider bracket."""
_GROWTH_UPWARDS = 4
"""Steps to a higher demand grow by this factor, since the root may be far or missing. Each step costs a search."""
_MOST_GROWTH = 1024
"""It gives up where demand must grow by more than so many times. More would find break-evens that are of no use."""
_FLAT = 0.01
"""It also gives up where a step adds less than this share of the tolerance to revenue: the slots are then full."""

_SECANT_STEPS = 10
"""The secant method gets so many steps. More rescue a poorer guess, but then take longer than the bracket."""
_SECANT_OPENING = 0.02
"""Its second point lies this share from the guess. A nearer one would take the error of a rough search for a slope."""
_LONGEST_FALL = 1 / 3
_LONGEST_RISE = 1 / 2
"""One step changes the factor by at most these shares. Longer ones are quicker on a line, and overshoot on a curve."""
_MOST_STRAYING = 2
"""It gives up if it points further up than so many times the factor, where demand is slow to solve."""
_FAR_MORE = 20
"""If it fails and so many times the demand is not enough, none is sought. That spares the bracket's long searches."""
_MOST_BENDING = 4
"""A step errs by at most this times itself and the step before. A lower bound stops a solve sooner, and errs more."""


def demand_factor(
    model: Model,
    product: int,
    fare: float,
    best: Callable[[Model], float],
    tolerance: float,
    guess: float | None = None,
) -> float | None:
    """Return the factor at which `product` breaks even at the new `fare`, or None if no demand is enough.

    `best` gives the revenue of a model under its best limits. The factor is found to within `tolerance`. From a good
    `guess`, the secant method needs fewer calls of `best` than the search for a bracket does.
    """
    today = best(model)
    changed = with_fare(model, product, fare)
    if is_gain(today, _revenue_ceiling(changed, product)):
        return None

    @cache
    def surplus(factor: float) -> float:
        revenue = best(with_demand_times(changed, {product: factor}))
        return 0.0 if math.isclose(revenue, today, rel_tol=_ROUNDING) else revenue - today

    if guess:
        with suppress(CfcmError):  # a demand beyond the size limits
            found = _root_by_secant(surplus, guess, tolerance)
            if found:
                return found
            if guess > 1 and surplus(_FAR_MORE) < 0:
                return None
    return _root_by_bracket(surplus, tolerance, least_rise=_FLAT * tolerance * abs(today))


def _root_by_bracket(surplus: Callable[[float], float], tolerance: float, least_rise: float) -> float | None:
    """Step away from today's demand, in ever longer steps, until the surplus changes sign. Then use Brent's method."""
    from scipy.optimize import brentq  # imported late: the first formula should not wait for it

    low = high = 1.0
    step = _FIRST_STEP
    while surplus(low) > 0:
        if low == 0:
            return 0.0
        low, high = max(1 - step, 0.0), low
        step *= 2
    while surplus(high) < 0:
        low, high = high, 1 + step
        if step > _MOST_GROWTH:
            return None
        try:
            if surplus(high) <= surplus(low) + least_rise:
                return None
        except CfcmError:  # a demand beyond the size limits
            return None
        step *= _GROWTH_UPWARDS
    return low if low == high else float(brentq(surplus, low, high, xtol=tolerance))


def _root_by_secant(surplus: Callable[[float], float], guess: float, tolerance: float) -> float | None:
    """Return the root near `guess`, or None if the secant method strays or does not settle soon."""
    previous = guess
    factor = guess * (1 - _SECANT_OPENING if surplus(guess) > 0 else 1 + _SECANT_OPENING)
    for _ in range(_SECANT_STEPS):
        slope = (surplus(factor) - surplus(previous)) / (factor - previous)
        if slope <= 0:
            return None
        step = -surplus(factor) / slope
        if step > _MOST_STRAYING * factor:
            return None
        step = min(max(step, -_LONGEST_FALL * factor), _LONGEST_RISE * factor)
        error = _MOST_BENDING * abs(step) * max(abs(step), abs(factor - previous))
        if error < tolerance * factor:
            return factor + step
        previous, factor = factor, factor + step
    return None


def _revenue_ceiling(model: Model, product: int) -> float:
    """Return a revenue a day that no demand for `product` can pass: every slot filled, the dearest class first."""
    if model.trucking_pays:
        return math.inf
    other = 1 - product
    slots = model.running_slots
    slots_of_other = min(sum(day.demands[other].mean for day in model.days), slots)
    premium_of_other = max(model.fares[other] - model.fares[product], 0)
    return (model.fares[product] * slots + premium_of_other * slots_of_other) / len(model.days)
