"""What a pricing desk asks: should we offer Express, what must a contract pay, and what must a new fare earn back?"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cfcm_xl.advice.gains import Gain, Revenues
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.core.checks import MAX_PRICE
from cfcm_xl.core.model import Model
from cfcm_xl.core.studies.fares import demand_factor
from cfcm_xl.core.studies.policies import best_by_day, roughly_best
from cfcm_xl.core.studies.pricing import contract_floor, smallest_departure, with_express
from cfcm_xl.core.yard.result import Result, evaluate_limits

from .changes import WhatIfs

MARKUPS = (0.05, 0.1, 0.15, 0.2, 0.3)
"""The mark-ups on the Standard fare at which Express is tried."""
SHARES = (0.1, 0.2, 0.3, 0.4, 0.5)
"""The shares of customers who are taken to choose it."""
QUOTED_MARKUP = 0.1
QUOTED_SHARE = 0.3
"""Corridors are compared at this mark-up and share."""

_CONTRACT_SHARES = (0.1, 0.25, 0.5)
"""Floors are given for one slot, and for these shares of the smallest departure."""
_LARGE_CONTRACT = 0.11
"""Over this share of the largest departure, what a rough search misses comes to cents for each slot."""

_FARE_CUTS = (-0.05, -0.1)
_FARE_RISES = (0.05, 0.1, 0.2)
_TOLERANCE = 5e-4
"""A break-even demand is found to this share, which is half of the last digit shown."""
_ROUGH_TOLERANCE = 2e-3
"""Where every step is a long search, it stops sooner. The whole percentage shown seldom changes."""
_USUAL_ELASTICITY = -2.5
_STEEPEST_ELASTICITY = -10.0
"""These only give such a search its first guess at a break-even demand. A poor guess costs steps, not accuracy."""


class ExpressGain(NamedTuple):
    """What a corridor with one product would gain if a `share` of its customers took Express at a `markup`."""

    markup: float
    share: float
    gain: Gain
    plan: Result


def express_gains(recommendation: Recommendation) -> list[ExpressGain]:
    """Return the gains for the corridor by itself, by mark-up and then by share. Only one product has any."""
    alone = recommendation.alone
    if not alone.case.one_product:
        return []
    found = []
    for share in SHARES:
        plan = None
        for markup in MARKUPS:
            plan = best_by_day(with_express(alone.model, markup, share), max_excess=alone.case.max_excess, near=plan)
            gain = Gain.between(Revenues(plan.revenue, alone.best.revenue), alone.days_a_year)
            found.append(ExpressGain(markup, share, gain, plan))
    return sorted(found, key=lambda each: (each.markup, each.share))


def quoted(gains: Sequence[ExpressGain]) -> ExpressGain:
    """Return the one by which corridors are compared."""
    return next(each for each in gains if each.markup == QUOTED_MARKUP and each.share == QUOTED_SHARE)


def contract_floors(what_ifs: WhatIfs) -> dict[int, float]:
    """Return the lowest price for each slot of a contract, by its slots on every departure."""
    alone = what_ifs.alone
    most = smallest_departure(alone.model)
    sizes = {1, *(round(most * share) for share in _CONTRACT_SHARES)} - {0}

    def best_revenue(model: Model) -> float:
        if model.capacity >= alone.model.capacity - 1:
            return what_ifs.if_changed(model).revenue
        # A floor is a small difference, and a rough search falls short most under a cap.
        is_large_contract = model.capacity < (1 - _LARGE_CONTRACT) * alone.model.capacity
        may_be_rough = is_large_contract and not alone.best.penalty_for_cap
        return what_ifs.with_other_slots(model, may_be_rough=may_be_rough).revenue

    return {size: contract_floor(alone.model, size, best_revenue) for size in sorted(sizes)}


def changed_fare(model: Model, product: int, change: float) -> float:
    """Return a product's fare after a change by this share."""
    return min(model.fares[product] * (1 + change), MAX_PRICE)


def break_even_factors(what_ifs: WhatIfs, product: int) -> dict[float, float | None]:
    """Return the demand that earns as much as today, as a factor on today's, for each change of the product's fare.

    A factor is None if no demand is enough. Changes are taken outwards from today's fare, so that where searches are
    long, each can start from the one before.
    """
    alone = what_ifs.alone
    model, factors = alone.model, {}
    for changes in (_FARE_CUTS, _FARE_RISES):
        rough_revenue = _rough_revenue_in_series(alone)
        elasticity = _USUAL_ELASTICITY
        for change in changes:
            fare = changed_fare(model, product, change)
            if alone.has_rough_what_ifs:
                guess = (1 + change) ** elasticity
                factor = demand_factor(model, product, fare, rough_revenue, _ROUGH_TOLERANCE, guess)
            else:
                factor = demand_factor(model, product, fare, lambda each: what_ifs.if_changed(each).revenue, _TOLERANCE)
            if factor:
                elasticity = max(math.log(factor, 1 + change), _STEEPEST_ELASTICITY)
            factors[change] = factor
            if factor is None and change < 0:  # A deeper cut cannot break even either.
                factors |= dict.fromkeys(changes[changes.index(change) :])
                break
    return dict(sorted(factors.items()))


def _rough_revenue_in_series(alone: Recommendation) -> Callable[[Model], float]:
    """Return a function that gives a model's best revenue, to compare by. Each search starts from the one before."""
    cap, last = alone.case.max_excess, alone.best
    today = evaluate_limits(alone.model, last.limits, coarse=cap is None).revenue

    def best_revenue(model: Model) -> float:
        nonlocal last
        if model == alone.model:
            return today
        last = roughly_best(model, max_excess=cap, near=last)
        return last.revenue

    return best_revenue
