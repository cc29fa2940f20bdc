"""Formulas for limits that follow the yard."""

from cfcm_xl.api.mornings import MorningPlan, morning_limits
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.corridor import Corridor, Timetable, as_model
from cfcm_xl.inputs.tables.columns import MAX_EXCESS
from cfcm_xl.inputs.values.arguments import optional_amount, optional_whole, read_corridor
from cfcm_xl.inputs.values.cells import Rows
from cfcm_xl.titles import LIMITS

from ._define import Answer, Cells, formula
from ._results import revenue, titles, with_remark
from ._sizes import check_days
from ._week import read_timetable


def _plan(corridor: Corridor | Timetable, max_excess: Cells) -> MorningPlan:
    check_days(as_model(corridor), capped=bool(max_excess), morning=True)
    return morning_limits(corridor, max_excess=optional_amount("max_excess", max_excess))


def _table(plan: MorningPlan, rows: Rows) -> Rows:
    """Return the rows. Above lead time 2, the number waiting does not tell how many are due, which a remark says."""
    if plan.timetable.lead_time <= 2:
        return rows
    if as_model(plan.timetable).overbooks_express:
        remark = "Containers due today lower the Express limit: give waiting and due_today."
    else:
        remark = "Express never passes capacity less the containers due today."
    return with_remark(rows, f"Best found. {remark}")


@formula
def CFCM_MORNING_LIMITS(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    waiting: Cells = None,
    lead_time: Cells = None,
    max_excess: Cells = None,
    due_today: Cells = None,
) -> Answer:
    """Today's limits, by what is waiting in the yard: Express limit, Standard limit. Without waiting, a header and a
    row for 0, 1, 2... waiting. Proven best with lead time 2, unless a cap binds; otherwise the best found.

    waiting: Standard containers in the yard this morning. Default: give the whole table.
    due_today: With waiting and a lead time above 2: how many of those must leave today.
    """
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    in_yard, due = optional_whole("waiting", waiting), optional_whole("due_today", due_today)
    if in_yard is None and due is not None:
        raise CfcmError(f"due_today is {due}, but waiting is blank. Give both, or neither for the whole table.")
    plan = _plan(corridor, max_excess)
    if in_yard is not None:
        return [list(plan.limits(in_yard, due))]
    rows: Rows = [[count, *pair] for count, pair in enumerate(plan.tables[0])]
    return _table(plan, [["Waiting", *titles(LIMITS)], *rows])


@formula
def CFCM_MORNING_REVENUE(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    lead_time: Cells = None,
    max_excess: Cells = None,
) -> Answer:
    """Revenue a day under CFCM_MORNING_LIMITS. Above lead time 2 it is simulated, and a second row gives the error."""
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    return revenue(_plan(corridor, max_excess))


@formula
def CFCM_WEEK_MORNING_LIMITS(
    timetable: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    lead_time: Cells = None,
    max_excess: Cells = None,
) -> Answer:
    """Morning limits for each day of a timetable. A header, then Day, Waiting, Express limit, Standard limit. Beyond a
    day's last row, that row holds."""
    cap = optional_amount("max_excess", max_excess)
    names, week = read_timetable(timetable, express_fare, standard_fare, penalty, lead_time, {MAX_EXCESS: cap})
    plan = _plan(week, max_excess)
    days = zip(names, plan.tables, strict=True)
    rows: Rows = [[name, count, *pair] for name, table in days for count, pair in enumerate(table)]
    return _table(plan, [["Day", "Waiting", *titles(LIMITS)], *rows])
