"""Formulas that compare many cases: corridors, changed inputs, and simulated runs."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import TypeVar, cast

from cfcm_xl.api.pairs import FARES, break_even, optimal_limits
from cfcm_xl.case import use_up
from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.corridor import Corridor, as_model
from cfcm_xl.core.studies import simulation
from cfcm_xl.core.studies.appraisal import appraise
from cfcm_xl.core.studies.policies import Policy, best_under
from cfcm_xl.core.studies.what_if import PARAMETERS, vary
from cfcm_xl.core.yard.result import gain
from cfcm_xl.inputs.tables.corridors import cases_from_range
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.arguments import optional_whole, read_corridor, read_whole
from cfcm_xl.inputs.values.demand import demand_from_cell, is_demand_text
from cfcm_xl.inputs.values.rates import capacity_from_cell, capacity_text, is_capacity_text
from cfcm_xl.names import key
from cfcm_xl.titles import HEADLINE, TITLES

from ._define import Answer, Cells, formula_of_many_cases
from ._results import figures, labelled, or_not_applicable, titles, with_remark
from ._sizes import check_size

T = TypeVar("T")

_ONLY_FIXED_LIMITS = "These are fixed limits. Where Stop when full is yes, use CFCM_STANDARD_STOP instead."

MAX_VALUES = 500
"""Each value is a search of its own, for which Excel waits."""
_SENSITIVITY = ("express_limit", "standard_limit", "revenue", "excess")


def _not_too_many(given: list[T]) -> list[T]:
    if len(given) > MAX_VALUES:
        raise CfcmError(f"values has {len(given):,} cells, above the limit of {MAX_VALUES}. Give fewer.")
    return given


def _parameter_among(names: Iterable[str], written: object) -> str | None:
    """Return the name that a cell means, however it is spaced or capitalised."""
    return next((name for name in names if key(name) == key(written)), None)


def _title_of(parameter: str) -> str:
    return parameter.replace("_", " ").capitalize()


def _varied(corridor: Corridor, parameter: str, cell: object) -> tuple[object, Corridor]:
    """Return the cell's value as the result shows it, and the corridor with that value for the parameter."""
    if parameter == "capacity" and is_capacity_text(cell):
        slots, cancelled = capacity_from_cell(parameter, cell)
        return capacity_text(slots, cancelled), replace(corridor, capacity=slots, cancelled=cancelled)
    if parameter.endswith("demand") and is_demand_text(cell):
        demand = demand_from_cell(parameter, cell)
        return str(demand), vary(corridor, parameter, demand)
    number = cells.number(parameter, cell)
    return number, vary(corridor, parameter, number)


@formula_of_many_cases
def CFCM_RANK_CORRIDORS(table: Cells) -> Answer:
    """Solves a table of corridors and ranks them by percentage gain over the traditional offer. A header, then rank,
    corridor, best limits, revenue, utilisation, excess, both gains, and whether Littlewood will do.

    table: With its header: Corridor, Capacity, Express demand, Standard demand, Express fare, Standard fare, Penalty,
        and any optional columns of an input workbook.
    """
    cases = cases_from_range("table", table)
    any_stops_when_full = any(case.stops_when_full for case in cases)
    solved = [(case.name, appraise(case.model, case.max_excess)) for case in use_up(cases)]
    solved.sort(key=lambda entry: entry[1].rank_key)
    header = [
        "Rank",
        "Corridor",
        *titles(HEADLINE),
        "Gain over traditional",
        "Gain over Littlewood",
        "Littlewood will do",
    ]
    rows = []
    for rank, (name, each) in enumerate(solved, 1):
        gains = or_not_applicable(each.gain_over_traditional), or_not_applicable(each.gain_over_littlewood)
        rows.append([rank, name, *figures(each.plan, HEADLINE), *gains, "Yes" if each.littlewood_will_do else "No"])
    ranking = labelled([header, *rows], (each.revenue_error for _, each in solved))
    return with_remark(ranking, _ONLY_FIXED_LIMITS) if any_stops_when_full else ranking


@formula_of_many_cases
def CFCM_SENSITIVITY(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    parameter: Cells,
    values: Cells,
    lead_time: Cells = None,
) -> Answer:
    """What if one input were different? A header, then a row for each value: the value, best limits, revenue, excess,
    and Littlewood's revenue. Demand stays as it is, so a higher fare always wins: see CFCM_BREAK_EVEN.

    parameter: The input to change: penalty, capacity, express_fare, standard_fare, express_demand, standard_demand or
        lead_time.
    values: One row or column of values for it. For a demand: demand text, or means, with which the variance scales.
    """
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    written = cells.single("parameter", parameter)
    name = _parameter_among(PARAMETERS, written)
    if name is None:
        raise CfcmError(f"parameter is {show(written)}. Enter one of: {', '.join(PARAMETERS)}.")
    variants = []
    for index, cell in enumerate(_not_too_many(cells.line("values", values)), 1):
        with cells.located(f"values (value {index})"):
            variants.append(_varied(corridor, name, cell))
    plans = [(shown, optimal_limits(each), best_under(as_model(each), Policy.LITTLEWOOD)) for shown, each in variants]
    header = [_title_of(name), *titles(_SENSITIVITY), "Littlewood's revenue"]
    rows = [[shown, *figures(plan, _SENSITIVITY), littlewood.revenue] for shown, plan, littlewood in plans]
    return labelled([header, *rows], (plan.revenue_error for _, plan, _ in plans))


@formula_of_many_cases
def CFCM_BREAK_EVEN(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    parameter: Cells,
    values: Cells,
    lead_time: Cells = None,
) -> Answer:
    """What must a fare change earn back? A header, then for each fare: the mean demand of that class at which today's
    revenue is matched, with the limits chosen anew, and its change as a fraction. n/a if no demand is enough.

    parameter: The fare to change: express_fare or standard_fare.
    values: One row or column of new fares.
    """
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    written, fares = cells.single("parameter", parameter), _not_too_many(cells.numbers("values", values))
    sizes = [corridor.capacity * corridor.lead_time] * len(fares)
    check_size(*sizes, of="values")
    name = _parameter_among(FARES, written) or cast("str", written)  # `break_even` refuses any other
    fare_class = corridor.standard if name == "standard_fare" else corridor.express
    rows = []
    for fare in fares:
        mean = break_even(corridor, name, fare)
        change = None if mean is None else gain(mean, fare_class.demand.mean)
        rows.append([fare, or_not_applicable(mean), or_not_applicable(change)])
    header: list[object] = [_title_of(name), "Demand to break even", "Change"]
    return labelled([header, *rows], [optimal_limits(corridor).revenue_error])


@formula_of_many_cases
def CFCM_SIMULATE(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    express_limit: Cells,
    standard_limit: Cells,
    lead_time: Cells = None,
    days: Cells = None,
    runs: Cells = None,
    seed: Cells = None,
) -> Answer:
    """Runs the corridor day by day. A header, then revenue, utilisation, excess, chance of trucking and carry-over,
    each with its daily mean, the sd between runs, and a 95% confidence interval.

    days: Days in each run. Default 1,000.
    runs: The number of runs, at least 2. Default 10.
    seed: A whole number that picks the random requests. Default 1, so the result does not change by itself.
    """
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    options = {
        "days": optional_whole("days", days, 1, simulation.MAX_DAYS),
        "runs": optional_whole("runs", runs, 2, simulation.MAX_RUNS),
        "seed": optional_whole("seed", seed, 0, simulation.MAX_SEED),
    }
    result = simulation.simulate(
        corridor,
        read_whole("express_limit", express_limit),
        read_whole("standard_limit", standard_limit),
        **{name: value for name, value in options.items() if value is not None},
    )
    rows = [[TITLES[name], *estimate.values()] for name, estimate in asdict(result).items()]
    return [["Measure", "Mean", "Sd between runs", "95% low", "95% high"], *rows]
