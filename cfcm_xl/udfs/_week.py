"""Formulas for a timetable."""

from cfcm_xl.api.weeks import evaluate_week, week_limits
from cfcm_xl.core.corridor import Day, Timetable, as_model
from cfcm_xl.inputs.tables.columns import FARES, LEAD_TIME, MAX_EXCESS, PENALTY
from cfcm_xl.inputs.tables.lookalikes import Arguments
from cfcm_xl.inputs.tables.timetable import limits_from_range, week_from_range
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.arguments import optional_amount, read_amount, read_lead_time
from cfcm_xl.inputs.values.penalty import penalty_from_range
from cfcm_xl.titles import LIMITS

from ._define import Answer, Cells, formula
from ._results import figures, titles
from ._sizes import check_days


def read_timetable(
    timetable: Cells, express_fare: Cells, standard_fare: Cells, penalty: Cells, lead_time: Cells, cap: Arguments
) -> tuple[tuple[str, ...], Timetable]:
    """Return the names of the days, and the timetable. `cap` is empty for a formula that takes no max_excess."""
    fares = read_amount("express_fare", express_fare), read_amount("standard_fare", standard_fare)
    cost, days_to_leave = penalty_from_range("penalty", penalty), read_lead_time(lead_time)
    arguments: Arguments = {**dict(zip(FARES, fares, strict=True)), PENALTY: cost, LEAD_TIME: days_to_leave, **cap}
    week = week_from_range("timetable", timetable, arguments)
    days = [Day(slots, express, standard, cancelled) for slots, (express, standard), cancelled in week.days({})]
    return week.names, Timetable(days, *fares, cost, days_to_leave)


@formula
def CFCM_WEEK_LIMITS(
    timetable: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    same_every_day: Cells = None,
    lead_time: Cells = None,
    max_excess: Cells = None,
) -> Answer:
    """Limits for each day of a timetable: the best found, and never worse than the best single pair. A header, then
    Day, Express limit, Standard limit.

    same_every_day: TRUE gives the one pair that is proven best when used on every day. Default FALSE.
    """
    cap = optional_amount("max_excess", max_excess)
    names, week = read_timetable(timetable, express_fare, standard_fare, penalty, lead_time, {MAX_EXCESS: cap})
    if week.lead_time > 2 or max_excess:
        check_days(as_model(week), capped=bool(max_excess))
    plan = week_limits(
        week,
        same_every_day=cells.flag("same_every_day", cells.single("same_every_day", same_every_day)),
        max_excess=cap,
    )
    rows = [[name, *figures(day, LIMITS)] for name, day in zip(names, plan.days, strict=True)]
    return [["Day", *titles(LIMITS)], *rows]


@formula
def CFCM_WEEK_REVENUE(
    timetable: Cells, express_fare: Cells, standard_fare: Cells, penalty: Cells, limits: Cells, lead_time: Cells = None
) -> Answer:
    """Revenue on the average day of a timetable, in the long run: fares less trucking.

    limits: An Express and a Standard limit: one pair, a row for each day, or the result of CFCM_WEEK_LIMITS.
    """
    names, week = read_timetable(timetable, express_fare, standard_fare, penalty, lead_time, {})
    return evaluate_week(week, limits_from_range("limits", limits, names)).revenue
