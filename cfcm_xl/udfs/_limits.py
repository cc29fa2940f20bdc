"""Formulas for one corridor's limits and what they earn."""

from cfcm_xl.api.pairs import Plan, compare_policies, evaluate, optimal_limits
from cfcm_xl.core.checks import CfcmError, count
from cfcm_xl.core.corridor import Corridor
from cfcm_xl.core.studies.policies import Policy
from cfcm_xl.core.yard.result import gain
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.arguments import optional_amount, optional_whole, read_corridor
from cfcm_xl.titles import HEADLINE, TITLES

from ._define import Answer, Cells, formula, formula_of_many_cases
from ._results import figures, labelled, or_not_applicable, revenue, titles

MAX_GRID_CELLS = 25_000
_FULL_GRID_CAPACITY = 100
"""A grid may have so many cells up to this capacity. Above it, a cell's time grows with the square of the capacity."""


def _plan(corridor: Corridor, express_limit: Cells, standard_limit: Cells) -> Plan:
    return optimal_limits(
        corridor,
        express_limit=optional_whole("express_limit", express_limit),
        standard_limit=optional_whole("standard_limit", standard_limit),
    )


@formula
def CFCM_OPTIMAL_LIMITS(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    lead_time: Cells = None,
    max_excess: Cells = None,
) -> Answer:
    """The daily booking limits that earn most. One row: Express limit, Standard limit."""
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    plan = optimal_limits(corridor, max_excess=optional_amount("max_excess", max_excess))
    return labelled([[plan.express_limit, plan.standard_limit]], [plan.revenue_error])


@formula
def CFCM_REVENUE(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    express_limit: Cells = None,
    standard_limit: Cells = None,
    lead_time: Cells = None,
) -> Answer:
    """Revenue a day in the long run: fares less trucking. A limit that is left out is optimised."""
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    return revenue(_plan(corridor, express_limit, standard_limit))


@formula
def CFCM_METRICS(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    express_limit: Cells = None,
    standard_limit: Cells = None,
    lead_time: Cells = None,
) -> Answer:
    """Nine rows of label and value: both limits, revenue, utilisation, excess, chance of trucking on a day, share of
    each class accepted, and containers carried over. A limit that is left out is optimised."""
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    plan = _plan(corridor, express_limit, standard_limit)
    return labelled([[title, getattr(plan, name)] for name, title in TITLES.items()], [plan.revenue_error])


@formula
def CFCM_COMPARE_POLICIES(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    lead_time: Cells = None,
) -> Answer:
    """The six policies, each at its best. A header and six rows: Policy, Express limit, Standard limit, Revenue,
    Utilisation, Excess, vs CFCM (a fraction)."""
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    plans = compare_policies(corridor)
    rows = [
        [policy.value, *figures(plan, HEADLINE), or_not_applicable(gain(plan.revenue, plans[Policy.CFCM].revenue))]
        for policy, plan in plans.items()
    ]
    return labelled([["Policy", *titles(HEADLINE), "vs CFCM"], *rows], (plan.revenue_error for plan in plans.values()))


@formula_of_many_cases
def CFCM_REVENUE_GRID(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    express_limits: Cells,
    standard_limits: Cells,
    lead_time: Cells = None,
) -> Answer:
    """Revenue a day for a heat map: a row for each Express limit and a column for each Standard limit.

    express_limits: One row or column of Express limits.
    standard_limits: One row or column of Standard limits.
    """
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    down = [count("a value in express_limits", limit) for limit in cells.numbers("express_limits", express_limits)]
    across = [count("a value in standard_limits", limit) for limit in cells.numbers("standard_limits", standard_limits)]
    most = MAX_GRID_CELLS * _FULL_GRID_CAPACITY**2 // max(corridor.capacity, _FULL_GRID_CAPACITY) ** 2
    if len(down) * len(across) > most:
        raise CfcmError(
            f"express_limits and standard_limits make {len(down) * len(across):,} cells, above the limit of {most:,} "
            f"at capacity {corridor.capacity}. Give fewer limits."
        )
    plans = [[evaluate(corridor, express, standard) for standard in across] for express in down]
    revenues: cells.Rows = [[plan.revenue for plan in row] for row in plans]
    return labelled(revenues, (plan.revenue_error for row in plans for plan in row))
