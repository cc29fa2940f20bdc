"""What if the penalty, the capacity or the lead time were different?"""

from contextlib import suppress
from dataclasses import replace

from cfcm_xl.advice.analysis import Analysis
from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.core.checks import MAX_PRICE, CfcmError
from cfcm_xl.core.model import STANDARD
from cfcm_xl.core.studies.policies import Policy
from cfcm_xl.core.studies.what_if import with_lead_time, with_more_slots
from cfcm_xl.core.yard.result import gain
from cfcm_xl.reports.content.records import no_plan, plan_record, ratio
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, column
from cfcm_xl.style import spanned
from cfcm_xl.titles import TITLES, marked_if_estimate

from .section import Section

_FACTORS = (0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5)


def _add(content: Content, advice: Advice) -> None:
    analysis = advice.analysis.alone
    records = content.tables["penalties"] = [_at_penalty(analysis, factor) for factor in _FACTORS]
    content.charts["penalties"] = Chart(
        "line",
        "Revenue as trucking gets dearer",
        "Penalty, as a share of today's",
        f"A day{analysis.style.in_currency}",
        [f"{factor:.0%}" for factor in _FACTORS],
        {"CFCM": column(records, "revenue"), "Littlewood": column(records, "littlewood_revenue")},
    )
    content.tables["changes"] = _changes(analysis)


def _at_penalty(analysis: Analysis, factor: float) -> Record:
    model = replace(analysis.model, penalty=min(analysis.model.penalty * factor, MAX_PRICE))
    plan, littlewood = (analysis.if_changed(model, each, capped=False) for each in (Policy.CFCM, Policy.LITTLEWOOD))
    return plan_record(plan) | {
        "factor": factor,
        "penalty": Money(model.penalty),
        "littlewood_standard_limit": spanned(littlewood.limits[:, STANDARD]),
        "littlewood_revenue": Money(littlewood.revenue),
        "gain": ratio(gain(plan.revenue, littlewood.revenue)),
    }


def _changes(analysis: Analysis) -> list[Record]:
    model, revenue = analysis.model, analysis.best.revenue
    larger = longer = None
    with suppress(CfcmError):  # beyond our size limits
        larger = with_more_slots(model)
    with suppress(CfcmError):
        longer = with_lead_time(model, model.lead_time + 1) if analysis.by_day or len(model.days) == 1 else None
    records: list[Record] = []
    for name, changed in (("One more slot on each departure", larger), ("One more day of lead time", longer)):
        plan = None
        with suppress(CfcmError):
            plan = analysis.if_changed(changed) if changed else None
        if plan is None:
            records.append(no_plan("daily_gain", "annual_gain") | {"name": name})
            continue
        yearly = analysis.annual_gain(plan.revenue, revenue)
        name = marked_if_estimate(name, plan.revenue_error)
        records.append(
            plan_record(plan)
            | {"name": name, "daily_gain": Money(yearly / analysis.case.days_a_year), "annual_gain": Money(yearly)}
        )
    return records


SECTIONS = Section(
    _add,
    tables={
        "penalties": ["factor", "penalty", *TITLES, "littlewood_standard_limit", "littlewood_revenue", "gain"],
        "changes": ["name", *TITLES, "daily_gain", "annual_gain"],
    },
    charts=["penalties"],
).twice()
