"""What a fare change must earn back: the demand at which the corridor earns what it earns today."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.model import Model

from .what_if import with_demand_times, with_fare

_MOST_GROWTH, _SECANT_STEPS, _MOST_STRAYING = 1024, 10, 2
_MOST_BENDING = 4
"""Of revenue against demand. A secant step errs by this times itself and the step before it."""


def demand_factor(
    model: Model,
    product: int,
    fare: float,
    best: Callable[[Model], float],
    tolerance: float,
    guess: float | None = None,
) -> float | None:
    """As a share of today's demand. `best` gives the revenue of a model under its best limits. A good `guess` spares
    the search for a bracket."""
    today, changed = best(model), with_fare(model, product, fare)
    if _ceiling(changed, product) < today - 1e-9 * abs(today):
        return None

    @cache
    def lead(factor: float) -> float:
        more = best(with_demand_times(changed, {product: factor})) - today
        return 0.0 if math.isclose(more + today, today, rel_tol=1e-10) else more

    with suppress(CfcmError):  # beyond our size limits
        if guess and (found := _secant(lead, guess, tolerance)):
            return found
    from scipy.optimize import brentq  # imported late: the first formula should not wait for it

    low, high, step = 1.0, 1.0, 0.25
    while lead(low) > 0:
        if not low:
            return 0.0
        low, high, step = max(1 - step, 0.0), low, 2 * step
    while lead(high) < 0:
        low, high, step = high, 1 + step, 4 * step
        try:
            if high > _MOST_GROWTH + 1 or lead(high) <= lead(low) + tolerance * abs(today) / 100:
                return None  # the slots are full, so more requests add nothing
        except CfcmError:  # beyond our size limits
            return None
    return low if low == high else float(brentq(lead, low, high, xtol=tolerance))


def _secant(lead: Callable[[float], float], guess: float, tolerance: float) -> float | None:
    """None if the secant method strays, or does not settle soon."""
    before, factor = guess, guess * (0.98 if lead(guess) > 0 else 1.02)
    for _ in range(_SECANT_STEPS):
        slope = (lead(factor) - lead(before)) / (factor - before)
        if slope <= 0 or -lead(factor) > slope * factor * _MOST_STRAYING:
            return None
        step = min(max(-lead(factor) / slope, -factor / 3), factor / 2)
        if abs(step) * max(abs(step), abs(factor - before)) * _MOST_BENDING < tolerance * factor:
            return factor + step
        before, factor = factor, factor + step
    return None


def _ceiling(model: Model, product: int) -> float:
    """What no demand for `product` can pass: every slot filled, the dearest first."""
    if model.trucking_pays:
        return math.inf
    fare, other = model.fares[product], 1 - product
    slots = model.running_slots
    dearer = min(sum(day.demands[other].mean for day in model.days), slots)
    return (fare * slots + max(model.fares[other] - fare, 0) * dearer) / len(model.days)
