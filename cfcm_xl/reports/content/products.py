"""The content of the report on a corridor with a Products table."""

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.limits import shown_limit
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.products import accepting_everything, without_each_product
from cfcm_xl.advice.words.confidence import basis
from cfcm_xl.advice.words.groups import member_line
from cfcm_xl.advice.words.strategies import STRATEGY_TITLES
from cfcm_xl.core.studies.backtest import CURRENT, TRADITIONAL
from cfcm_xl.core.yard.result import Result, gain
from cfcm_xl.reports.content import first_page
from cfcm_xl.reports.content.losses import LOSS_FIELDS, LOSS_TABLES, add_losses
from cfcm_xl.reports.content.records import figures, paragraphs, ratio, sentences, stamp
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, Schema, Share, column
from cfcm_xl.titles import PRODUCT_FIGURES, marked_if_estimate

SCHEMA = Schema(
    "products",
    fields=[
        "corridor",
        "date",
        "version",
        "advice",
        "basis",
        "days_a_year",
        "containers",
        "capacity",
        "penalty",
        "max_excess",
        "revenue",
        "annual_revenue",
        "utilisation",
        "excess",
        *LOSS_FIELDS,
        *first_page.FIELDS,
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


def products_content(advice: CorridorAdvice) -> Content:
    recommendation, case, style = advice.recommendation, advice.case, advice.style
    model, plan = recommendation.model, recommendation.plan
    content = Content(stamp() | figures(plan, PRODUCT_FIGURES))
    content.fields |= {
        "corridor": case.name,
        "advice": sentences(advice.headline, member_line(recommendation.group, style)),
        "basis": basis(recommendation),
        "days_a_year": recommendation.days_a_year,
        "containers": style.containers,
        "capacity": model.capacity,
        "penalty": Money(model.penalty),
        "max_excess": case.max_excess,
        "annual_revenue": Money(plan.revenue * recommendation.days_a_year),
    }
    without = _without_each(recommendation)
    content.tables = {
        "products": _products(recommendation),
        "gains": _gains(recommendation),
        "without": without,
        "destinations": [
            {"name": name, "share": Share(share), "cost": Money(cost)} for name, share, cost in case.destinations
        ],
        "warnings": paragraphs(advice.warnings),
    }
    add_losses(content, advice)
    first_page.add_first_page(content, advice)
    if without:
        content.charts["without"] = Chart(
            "column",
            "What each product adds",
            category_title="",
            value_title=f"A year{style.in_currency}",
            categories=model.names,
            series={
                "If its customers are lost": column(without, "lost_gain"),
                "If they book the nearest": column(without, "moved_gain"),
            },
        )
    return content


def _products(recommendation: Recommendation) -> list[Record]:
    model, plan = recommendation.model, recommendation.plan
    return [
        {
            "name": name,
            "fare": Money(model.fares[product]),
            "demand": model.days[0].demands[product].mean,
            "lead_time": model.lead_times[product],
            "limit": shown_limit(model, recommendation.limits, product),
            "acceptance": Share(plan.acceptance[product]),
            "revenue": Money(model.fares[product] * plan.accepted[product]),
        }
        for product, name in enumerate(model.names)
    ]


def _gains(recommendation: Recommendation) -> list[Record]:
    """Return what the plan earns above each other way to sell, by the model."""
    rivals: dict[str, Result] = {}
    if recommendation.reroutes:
        rivals = {STRATEGY_TITLES[strategy]: rival for strategy, rival in recommendation.rivals.items()}
    else:
        if recommendation.current:
            rivals[STRATEGY_TITLES[CURRENT]] = recommendation.current
        rivals["Accepting everything"] = accepting_everything(recommendation)
        rivals[STRATEGY_TITLES[TRADITIONAL]] = recommendation.traditional
    revenue = recommendation.plan.revenue
    return [
        {
            "name": marked_if_estimate(name, rival.revenue_error),
            "revenue": Money(rival.revenue),
            "excess": rival.excess,
            "gain": ratio(gain(revenue, rival.revenue)),
            "annual_gain": Money(recommendation.yearly_gain(revenue, rival.revenue)),
        }
        for name, rival in rivals.items()
    ]


def _without_each(recommendation: Recommendation) -> list[Record]:
    with_all = recommendation.alone.best.revenue
    return [
        {
            "name": marked_if_estimate(product, max(lost.revenue_error, moved.revenue_error)),
            "lost_revenue": Money(lost.revenue),
            "lost_gain": Money(recommendation.yearly_gain(with_all, lost.revenue)),
            "nearest": nearest,
            "moved_revenue": Money(moved.revenue),
            "moved_gain": Money(recommendation.yearly_gain(with_all, moved.revenue)),
        }
        for product, lost, nearest, moved in without_each_product(recommendation)
    ]
