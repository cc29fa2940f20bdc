"""The content of the report on a corridor with a Products table."""

from cfcm_xl.advice.analysis import WAY_TITLES
from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.advice.confidence import basis
from cfcm_xl.advice.products import without_each
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.yard.result import Result, evaluate_limits, gain
from cfcm_xl.reports.content import first_page
from cfcm_xl.reports.content.losses import LOSS_FIELDS, LOSS_TABLES, add_losses
from cfcm_xl.reports.content.records import figures, ratio, stamp
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, Schema, Share, column
from cfcm_xl.titles import PRODUCT_FIGURES, marked_if_estimate

SCHEMA = Schema(
    "products",
    fields=[
        *("corridor", "date", "version", "advice", "basis", "days_a_year", "containers", "capacity", "penalty"),
        *("max_excess", "revenue", "annual_revenue", "utilisation", "excess", *LOSS_FIELDS, *first_page.FIELDS),
    ],
    tables={
        "products": ["name", "fare", "demand", "lead_time", "limit", "acceptance", "revenue"],
        "gains": ["name", "revenue", "excess", "gain", "annual_gain"],
        "without": ["name", "lost_revenue", "lost_gain", "nearest", "moved_revenue", "moved_gain"],
        "destinations": ["name", "share", "cost"],
        "warnings": ["text"],
        **LOSS_TABLES,
        **first_page.TABLES,
    },
    charts=["without", *first_page.CHARTS],
)


def products_content(advice: Advice) -> Content:
    analysis, case, model, plan = advice.analysis, advice.case, advice.case.model, advice.analysis.plan

    def adds(without: Result) -> Money:
        return Money(analysis.annual_gain(analysis.alone.best.revenue, without.revenue))

    content = Content(stamp() | figures(plan, PRODUCT_FIGURES))
    content.fields |= {
        "corridor": case.name,
        "advice": f"{advice.headline} {advice.group_line}".strip(),
        "basis": basis(analysis),
        "days_a_year": analysis.days_a_year,
        "containers": analysis.style.containers,
        "capacity": model.capacity,
        "penalty": Money(model.penalty),
        "max_excess": case.max_excess,
        "annual_revenue": Money(plan.revenue * analysis.days_a_year),
    }
    others = (
        {WAY_TITLES[way]: other for way, other in analysis.rivals.items()}
        if analysis.in_group
        else {
            "Current limits": analysis.current,
            "Accepting everything": evaluate_limits(model, model.every_day([MAX_COUNT] * len(model.fares))),
            "Traditional offer": analysis.traditional,
        }
    )
    without: list[Record] = [
        {
            "name": marked_if_estimate(product, max(lost.revenue_error, moved.revenue_error)),
            "lost_revenue": Money(lost.revenue),
            "lost_gain": adds(lost),
            "nearest": nearest,
            "moved_revenue": Money(moved.revenue),
            "moved_gain": adds(moved),
        }
        for product, lost, nearest, moved in without_each(analysis)
    ]
    content.tables = {
        "products": [
            {
                "name": name,
                "fare": Money(model.fares[at]),
                "demand": model.days[0].demands[at].mean,
                "lead_time": model.lead_times[at],
                "limit": int(plan.limits[0, at]),
                "acceptance": Share(plan.acceptance[at]),
                "revenue": Money(model.fares[at] * plan.accepted[at]),
            }
            for at, name in enumerate(model.names)
        ],
        "gains": [
            {
                "name": marked_if_estimate(name, other.revenue_error),
                "revenue": Money(other.revenue),
                "excess": other.excess,
                "gain": ratio(gain(plan.revenue, other.revenue)),
                "annual_gain": Money(analysis.annual_gain(plan.revenue, other.revenue)),
            }
            for name, other in others.items()
            if other
        ],
        "without": without,
        "destinations": [
            {"name": name, "share": Share(share), "cost": Money(cost)} for name, share, cost in case.destinations
        ],
        "warnings": [{"text": text} for text in advice.warnings],
    }
    add_losses(content, advice)
    first_page.add_first_page(content, advice)
    if without:
        series = {
            "If its customers are lost": column(without, "lost_gain"),
            "If they book the nearest": column(without, "moved_gain"),
        }
        names, axis = model.names, f"A year{analysis.style.in_currency}"
        content.charts["without"] = Chart("column", "What each product adds", "", axis, names, series)
    return content
