"""Limits by day, for a corridor with a timetable."""

from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.advice.headline import MOST_DAYS_SHOWN, limits_text
from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.core.yard.result import gain
from cfcm_xl.reports.content.records import plan_record, ratio
from cfcm_xl.reports.engine.fields import Chart, Content, Money, column
from cfcm_xl.titles import NOT_APPLICABLE, TITLES

from .section import Section


def _add(content: Content, advice: Advice) -> None:
    analysis = advice.analysis
    simple = analysis.one_pair_will_do and not analysis.keep_current
    by_day, names = analysis.best if simple else analysis.plan, analysis.day_names
    if not names:
        return
    pair = analysis.pair
    content.fields |= {
        "pair_note": f"{limits_text(analysis, pair)}, and earns {analysis.style.money(pair.revenue)} a day"
        + ". That is within 0.1%, so it is the advice" * simple,
        "by_day_revenue": Money(by_day.revenue),
        "by_day_gain": ratio(gain(by_day.revenue, pair.revenue)),
        "by_day_annual_gain": Money(analysis.annual_gain(by_day.revenue, pair.revenue)),
    }
    if analysis.in_group:
        content.fields |= dict.fromkeys(("by_day_gain", "by_day_annual_gain"), NOT_APPLICABLE)
    days = content.tables["days"] = [
        plan_record(plan)
        | {
            "name": name,
            "capacity": day.capacity,
            "express_demand": day.demands[EXPRESS].mean,
            "standard_demand": day.demands[STANDARD].mean,
            "utilisation": plan.utilisation if day.capacity else NOT_APPLICABLE,
        }
        for name, day, plan in zip(names, analysis.model.days, by_day.days, strict=True)
    ]
    if analysis.plan.differs_by_day and len(days) <= MOST_DAYS_SHOWN:
        content.tables["day_limits"] = days
    series = {"Express limit": "express_limit", "Standard limit": "standard_limit", "Capacity": "capacity"}
    content.charts["days"] = Chart(
        "column",
        "Limits by day",
        "",
        analysis.style.containers_title,
        names,
        {title: column(days, name) for title, name in series.items()},
        "#,##0",
    )


_COLUMNS = ["name", "capacity", "express_demand", "standard_demand", *TITLES]
SECTIONS = [
    Section(
        _add,
        ["pair_note", "by_day_revenue", "by_day_gain", "by_day_annual_gain"],
        {"days": _COLUMNS, "day_limits": _COLUMNS},
        ["days"],
    )
]
