"""Formulas for corridors that help each other."""

import numpy as np

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.group import Group
from cfcm_xl.core.limits.by_day import limits_by_day
from cfcm_xl.core.limits.group_plan import joint_limits, total, with_rerouting
from cfcm_xl.core.yard.result import Result
from cfcm_xl.inputs.tables.corridors import cases_from_range, refuse_stop_when_full
from cfcm_xl.inputs.tables.timetable import limits_from_range
from cfcm_xl.names import fold
from cfcm_xl.titles import LIMITS

from ._define import Answer, Cells, formula_of_many_cases
from ._results import figures, titles
from ._sizes import check_size

_HEADER = ["Corridor", *titles((*LIMITS, "revenue")), "Rerouted", "Excess"]


def _read(table: Cells) -> tuple[list[str], Group]:
    cases = cases_from_range("table", table, reroutes=True)
    group_name = cases[0].group
    for case in cases:
        if case.stops_when_full:
            refuse_stop_when_full(case.source, case.model, in_group=True)
        if fold(case.group) != fold(group_name):
            raise CfcmError(
                f"{case.source}: Rerouting group is {show(case.group or None)}, but {show(group_name or None)} on "
                "the first row. Give the rows of one group."
            )
    check_size(*(case.model.capacity * case.model.lead_time for case in cases), of="corridors")
    costs, caps = [case.rerouting_cost for case in cases], [case.max_excess for case in cases]
    return [case.name for case in cases], Group([case.model for case in cases], costs, caps)


def _best(group: Group) -> list[Result]:
    separate = [limits_by_day(model, cap) for model, cap in zip(group.models, group.caps, strict=True)]
    return joint_limits(group, separate)


@formula_of_many_cases
def CFCM_GROUP_LIMITS(table: Cells) -> Answer:
    """Limits chosen together for corridors that reroute to each other. A header, then Corridor, Express limit, Standard
    limit, Revenue, Rerouted, Excess. Proven best for two corridors up to capacity 30; otherwise the best found.

    table: The corridors of one group, with the header of an input workbook. Rerouting cost is for sending one container
        with another corridor; blank sends none.
    """
    names, group = _read(table)
    plans = zip(names, _best(group), strict=True)
    rows = ([name, *figures(plan, LIMITS), plan.revenue, plan.rerouted, plan.excess] for name, plan in plans)
    return [_HEADER, *rows]


@formula_of_many_cases
def CFCM_GROUP_REVENUE(table: Cells, limits: Cells = None) -> Answer:
    """Revenue a day of a whole rerouting group: fares less trucking and rerouting.

    table: The corridors of one group, as for CFCM_GROUP_LIMITS.
    limits: An Express and a Standard limit for each corridor, or the result of CFCM_GROUP_LIMITS. Default: the best.
    """
    names, group = _read(table)
    if not limits:
        return total(_best(group))
    if len(limits[0]) == len(_HEADER):  # the result of CFCM_GROUP_LIMITS, of which the names and limits are needed
        limits = [row[: 1 + len(LIMITS)] for row in limits]
    pairs = limits_from_range("limits", limits, names, "corridor")
    return total(with_rerouting(group, [np.array([pair], np.int64) for pair in pairs]))
