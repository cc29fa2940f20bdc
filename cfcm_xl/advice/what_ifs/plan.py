"""Questions about the plan itself: limits near it, its good and bad days, and trucking the cheapest first."""

from collections.abc import Iterator
from typing import NamedTuple

from cfcm_xl.advice.recommendation import Recommendation, within_caps
from cfcm_xl.case import Case
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.limits.group_plan import total, with_rerouting
from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model
from cfcm_xl.core.studies.group_replay import simulated_group
from cfcm_xl.core.studies.what_if import with_demand_times
from cfcm_xl.core.yard.balances import cheapest_first_cost
from cfcm_xl.core.yard.day_by_day import random_requests, rows_of
from cfcm_xl.core.yard.full_desk import run_plan
from cfcm_xl.core.yard.result import Result, better, evaluate_limits

from .changes import WhatIfs

_DEMAND_CHANGES = (-0.2, -0.1, 0.1, 0.2)
_SEED = 1
"""Any fixed seed will do. It makes a report the same in every run."""


class Alternative(NamedTuple):
    """What other limits than the plan's would do. In a group that reroutes, both figures are the whole group's."""

    revenue: float
    within_cap: bool


class OtherDemand(NamedTuple):
    """What happens if all demand is off by the share `change`."""

    change: float
    model: Model
    kept: Result
    """The result of the plan's limits."""
    best: Result


def if_demand_is_off(what_ifs: WhatIfs) -> Iterator[OtherDemand]:
    """Give the cases for the corridor by itself. One that is beyond our size limits is left out."""
    alone = what_ifs.alone
    for change in _DEMAND_CHANGES:
        try:
            model = with_demand_times(alone.model, dict.fromkeys((EXPRESS, STANDARD), 1 + change))
        except CfcmError:
            continue
        kept = evaluate_limits(model, alone.plan.limits)
        best = what_ifs.if_much_changed(model)
        yield OtherDemand(change, model, kept, better(best, kept) if alone.within_cap(kept) else best)


def with_other_limits(recommendation: Recommendation, limits: Limits) -> Alternative:
    """Return what the corridor earns a day under `limits`, while the rest of any group keeps to its plan."""
    if group := recommendation.rerouting_group:
        all_limits = [result.limits for result in group.plan]
        all_limits[group.index(recommendation.case)] = limits
        results = with_rerouting(group.model, all_limits)
        return Alternative(total(results), within_caps(group.alone, results))
    result = evaluate_limits(recommendation.model, limits)
    return Alternative(result.revenue, recommendation.within_cap(result))


def simulate_plan(recommendation: Recommendation, days: int, runs: int) -> tuple[Array, Counts]:
    """Return the plan's revenue and its containers by truck on simulated days, both as [day, run]."""
    model = recommendation.model
    if group := recommendation.rerouting_group:
        members = simulated_group(group.model, [result.limits for result in group.plan], days, runs)
        daily = members[group.index(recommendation.case)]
        return daily.revenue, daily.trucked
    requests = random_requests(model, days, runs, _SEED)
    log = run_plan(model, recommendation.plan, requests, rows_of(model, requests)).after_warm_up()
    return log.revenue(model), log.trucked


def cheapest_first(case: Case, model: Model, result: Result) -> float | None:
    """Return the revenue if the cheapest destinations are trucked first, or None where that cannot be worked out."""
    if not case.destinations or result.revenue_error or model.product_names:
        return None
    shares = [destination.share for destination in case.destinations]
    costs = [destination.cost for destination in case.destinations]
    fares = result.revenue + model.penalty * result.excess
    return fares - cheapest_first_cost(model, result.limits, shares, costs)


def plan_cheapest_first(recommendation: Recommendation) -> float | None:
    """Return `cheapest_first` for the plan. It is known only for fixed limits without rerouting."""
    if not recommendation.is_fixed_and_alone:
        return None
    return cheapest_first(recommendation.case, recommendation.model, recommendation.plan)
