"""What a pricing desk asks: should we offer Express, and what must a contract or one more container pay?"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cfcm_xl.core.checks import MAX_PRICE
from cfcm_xl.core.model import Model
from cfcm_xl.core.studies.fares import demand_factor
from cfcm_xl.core.studies.policies import Policy, best_afresh, best_by_day
from cfcm_xl.core.studies.pricing import contract_floor, smallest_departure, with_express
from cfcm_xl.core.yard.result import Result, gain

from .analysis import SLIGHT, Analysis

MARKUPS, SHARES = (0.05, 0.1, 0.15, 0.2, 0.3), (0.1, 0.2, 0.3, 0.4, 0.5)
QUOTED = (0.1, 0.3)
"""The mark-up and share by which corridors are compared."""
_FARE_CHANGES, _USUAL_ELASTICITY = ((-0.05, -0.1), (0.05, 0.1, 0.2)), -2.5


class ExpressGain(NamedTuple):
    markup: float
    share: float
    gain: float | None
    annual_gain: float
    plan: Result


def express_gains(analysis: Analysis) -> list[ExpressGain]:
    """For a corridor with one product, by itself; in the order of mark-up, and then of share."""
    alone, found = analysis.alone, []
    for share in SHARES if alone.case.one_product else ():
        plan = None
        for markup in MARKUPS:
            plan = best_by_day(with_express(alone.model, markup, share), max_excess=alone.case.max_excess, near=plan)
            revenues = plan.revenue, alone.best.revenue
            found.append(ExpressGain(markup, share, gain(*revenues), alone.annual_gain(*revenues), plan))
    return sorted(found, key=lambda each: (each.markup, each.share))


def quoted(gains: Sequence[ExpressGain]) -> ExpressGain:
    return next(each for each in gains if (each.markup, each.share) == QUOTED)


def starts_to_pay(gains: Sequence[ExpressGain]) -> str:
    """The lowest mark-up that gains, and the shares at which it does."""
    paying = [each for each in gains if each.annual_gain > 0 and (each.gain is None or each.gain >= SLIGHT)]
    if not paying:
        return f"at no mark-up up to {MARKUPS[-1]:.0%}"
    first, last = paying[0], [each for each in paying if each.markup == paying[0].markup][-1]
    most = f" to {last.share:.0%}" if first.share < last.share < SHARES[-1] else " or more" * (last.share == SHARES[-1])
    return f"from a mark-up of {first.markup:.0%}, if {first.share:.0%}{most} of customers take it"


def express_sentence(analysis: Analysis, gains: Sequence[ExpressGain]) -> str:
    if not gains:
        return ""
    example, by_itself = quoted(gains), ", without rerouting" if analysis.in_group else ""
    return (
        f"Of the cases tried, adding Express pays {starts_to_pay(gains)}. At a mark-up of {example.markup:.0%} and a "
        f"share of {example.share:.0%} it {'gains' if example.annual_gain >= 0 else 'loses'} "
        f"{analysis.style.money(abs(example.annual_gain))} a year{by_itself}. The share is your guess: nothing in the "
        "data shows it, so ask your customers."
    )


def contract_floors(analysis: Analysis) -> dict[int, float]:
    """By the slots on every departure. Empty for a member of a group, whose slots also serve the others."""
    if analysis.in_group:
        return {}
    most = smallest_departure(analysis.model)
    sizes = sorted({1, *(round(most * share) for share in (0.1, 0.25, 0.5))} - {0})
    step = _revenue_in_series(analysis)

    def best(model: Model) -> float:
        """With many slots fewer, today's limits by day are a poor start."""
        if analysis.by_day and model.capacity < analysis.model.capacity - 1:
            return best_afresh(model, Policy.CFCM, analysis.case.max_excess, analysis.best).revenue
        return step(model)

    return {size: contract_floor(analysis.model, size, best) for size in sizes}


def _revenue_in_series(analysis: Analysis) -> Callable[[Model], float]:
    best = analysis.series()
    return lambda model: best(model).revenue


def break_even_factors(analysis: Analysis, product: int) -> dict[float, float | None]:
    """By change of fare: the demand that earns as much as today, as a share of today's. None if there is none.

    Changes are taken outwards from today's fare, so that on a large corridor each can start from the one before."""
    model, found = analysis.model, {}
    for changes in _FARE_CHANGES:
        best, elasticity = _revenue_in_series(analysis), _USUAL_ELASTICITY
        for change in changes:
            fare = min(model.fares[product] * (1 + change), MAX_PRICE)
            tolerance, guess = (2e-3, (1 + change) ** elasticity) if model.is_large else (5e-4, None)
            found[change] = factor = demand_factor(model, product, fare, best, tolerance, guess)
            elasticity = max(math.log(factor, 1 + change), 4 * _USUAL_ELASTICITY) if factor else elasticity
    return dict(sorted(found.items()))


def why_no_spot_floor(analysis: Analysis, morning: Result) -> str:
    if analysis.in_group:
        return "in a rerouting group"
    if analysis.model.lead_time != 2:
        return f"at lead time {analysis.model.lead_time}"
    return "" if morning.values else "where Max excess binds, or the table is not proven best"
