"""The six ways to sell a corridor that the paper compares."""

from dataclasses import replace
from enum import Enum
from functools import reduce

from cfcm_xl.core.demand import Demand, combined
from cfcm_xl.core.limits.best import best_limits, rough_limits
from cfcm_xl.core.limits.by_day import improved
from cfcm_xl.core.limits.climb import Effort
from cfcm_xl.core.model import EXPRESS, STANDARD, Model
from cfcm_xl.core.yard.flows import is_surely_exact
from cfcm_xl.core.yard.result import Result, evaluate_limits

_AS_SHOWN = 2e-5
"""A rough search may stop this share of revenue below the best, which is about the last digit that a report shows."""
_AS_A_START = 1e-2
"""A pair that only starts a climb may be this far below the best. Coming closer would cost more than it saves."""


class Policy(str, Enum):
    """A way to sell a corridor, in the paper's order. Its value is its name in formulas and reports.

    >>> print(Policy.TRADITIONAL)
    Standard with substitution
    """

    CFCM = "CFCM"
    LITTLEWOOD = "Littlewood"
    EXPRESS_ONLY = "Express only"
    STANDARD_ONLY = "Standard only"
    TRADITIONAL = "Standard with substitution"
    NO_STANDARD_LIMIT = "No Standard limit"

    def __str__(self) -> str:
        return self.value


def best_under(model: Model, policy: Policy, max_excess: float | None = None) -> Result:
    """Return the best limits that a policy allows, the same on every day."""
    return best_limits(offered(model, policy), max_excess, _fixed(model, policy))


def best_by_day(
    model: Model, policy: Policy = Policy.CFCM, max_excess: float | None = None, near: Result | None = None
) -> Result:
    """Return the best limits by day that a policy allows. `near` is its result for a similar model, to start from.

    From there, a large corridor is searched only as far as a report shows. The revenue is exact for the limits found.
    """
    if near is None:
        return _searched(model, policy, max_excess, None, Effort.FULL)
    if not model.is_slow_to_search:
        return _searched(model, policy, max_excess, near, Effort.QUICK)
    found = _searched(model, policy, max_excess, near, Effort.ROUGH)
    return evaluate_limits(offered(model, policy), found.limits).with_hints_of(found)


def roughly_best(
    model: Model, policy: Policy = Policy.CFCM, max_excess: float | None = None, near: Result | None = None
) -> Result:
    """Do as `best_by_day` with the least work, for searches that come by the dozen.

    On a large corridor without a cap, the revenue is coarse: compare it only with another that is.
    """
    return _searched(model, policy, max_excess, near, Effort.COARSE if near else Effort.FULL)


def _searched(model: Model, policy: Policy, max_excess: float | None, near: Result | None, effort: Effort) -> Result:
    sold, fixed = offered(model, policy), _fixed(model, policy)
    if len(set(model.days)) == 1:
        can_be_rough = model.is_large and not model.product_names and (max_excess is None or is_surely_exact(sold))
        if near and can_be_rough:
            return rough_limits(sold, max_excess, fixed, _AS_SHOWN, near)
        return best_limits(sold, max_excess, fixed)
    start = (near or best_limits(sold, max_excess, fixed)).limits.copy()
    if policy is Policy.LITTLEWOOD:
        start[:, EXPRESS] = model.capacities
    free = [product for product in (EXPRESS, STANDARD) if product not in fixed]
    return improved(sold, start, max_excess, free, near, effort)


def best_afresh(model: Model, policy: Policy, max_excess: float | None, other: Result) -> Result:
    """Return `best_by_day` where no result is near.

    A timetable that is slow to search gets a rough one, with the coupling of an `other` result. But gains are measured
    from the traditional offer, so that is searched until its own coupling shows no gain.
    """
    if not model.is_slow_to_search or len(set(model.days)) == 1:
        return best_by_day(model, policy, max_excess)
    pair = rough_pair(model, policy, max_excess)
    if policy is Policy.TRADITIONAL:
        return _searched(model, policy, max_excess, pair, Effort.QUICK)
    found = roughly_best(model, policy, max_excess, replace(pair, coupling=other.coupling))
    return evaluate_limits(offered(model, policy), found.limits).with_hints_of(found)


def rough_pair(model: Model, policy: Policy, max_excess: float | None) -> Result:
    """Return a pair that is good enough for a climb to start from."""
    return rough_limits(offered(model, policy), max_excess, _fixed(model, policy), _AS_A_START)


def offered(model: Model, policy: Policy) -> Model:
    """Return the model with a policy's requests. Under the traditional offer, all book the slowest product."""
    if policy is not Policy.TRADITIONAL:
        return model
    order = model.product_order
    everyone = [reduce(combined, (day.demands[product] for product in order)) for day in model.days]
    if model.product_names:
        return model.with_products(order[-1:]).with_demands({(0, 0): everyone[0]})
    nobody = {(day, EXPRESS): Demand.fixed(0) for day in range(len(everyone))}
    return model.with_demands(nobody | {(day, STANDARD): demand for day, demand in enumerate(everyone)})


def _fixed(model: Model, policy: Policy) -> dict[int, int]:
    """Return the limits that a policy fixes, by product."""
    if model.product_names:
        return {}
    return {
        Policy.CFCM: {},
        Policy.LITTLEWOOD: {EXPRESS: model.capacity},
        Policy.EXPRESS_ONLY: {STANDARD: 0},
        Policy.STANDARD_ONLY: {EXPRESS: 0},
        Policy.TRADITIONAL: {EXPRESS: 0},
        Policy.NO_STANDARD_LIMIT: {STANDARD: model.capacity * model.lead_time},
    }[policy]
