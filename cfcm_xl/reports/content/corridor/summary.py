"""The first page, and the figures behind it."""

from typing import NamedTuple

import numpy as np

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.history import Evidence
from cfcm_xl.advice.what_ifs.plan import simulate_plan
from cfcm_xl.advice.words.confidence import basis, confidence, outlook_sentences
from cfcm_xl.advice.words.groups import member_line
from cfcm_xl.advice.words.strategies import STRATEGY_TITLES
from cfcm_xl.core.demand import Array
from cfcm_xl.core.limits.group_plan import total
from cfcm_xl.core.studies.backtest import CURRENT, LITTLEWOOD, TRADITIONAL
from cfcm_xl.core.yard.result import is_gain
from cfcm_xl.reports.content import first_page
from cfcm_xl.reports.content.losses import LOSS_FIELDS, LOSS_TABLES, add_losses
from cfcm_xl.reports.content.records import flag, paragraphs, plan_record, ratio, sentences, stamp
from cfcm_xl.reports.engine.fields import Chart, Content, Money, column
from cfcm_xl.style import beside
from cfcm_xl.titles import TITLES, estimate_label

from .section import Section

_LEAST_RECORDED_MONTHS = 3
"""The lowest and highest month of a shorter history would say too little, so months are then simulated."""
_MONTHS_IN_A_RUN = 10
_RUNS = 100
"""Together these give enough months to place one in 20. Within a run, the yard carries on from month to month."""


class Months(NamedTuple):
    """The totals of many months under the plan."""

    revenue: Array
    trucked: Array
    quantiles: dict[str, float]
    """The rows of the table, by their names."""
    source: str


def _add_words(content: Content, advice: CorridorAdvice) -> None:
    recommendation = advice.recommendation
    content.fields |= {
        "corridor": advice.case.name,
        **stamp(),
        "advice": advice.headline,
        "basis": basis(recommendation),
        "days_a_year": recommendation.days_a_year,
        "days_a_month": _days_a_month(recommendation),
        "containers": advice.style.containers,
        "group_option": member_line(recommendation.group, advice.style),
        "has_warnings": flag(advice.warnings),
    }
    content.tables["warnings"] = paragraphs(advice.warnings or ["None."])


def _add_confidence(content: Content, advice: CorridorAdvice) -> None:
    recommendation = advice.recommendation
    texts = [*confidence(recommendation, advice.evidence, advice.style), outlook_sentences(recommendation)]
    content.tables["confidence"] = paragraphs(texts)
    content.fields["half_life"] = recommendation.half_life
    content.fields["gain_is_tested"] = flag(recommendation.confirming_backtest)


def _add_figures(content: Content, advice: CorridorAdvice) -> None:
    recommendation, plan, rivals = advice.recommendation, advice.recommendation.plan, advice.recommendation.rivals
    compared = {TRADITIONAL: recommendation.traditional, **rivals}
    gains = {strategy: recommendation.gain_over(strategy, other) for strategy, other in compared.items()}

    content.fields |= plan_record(recommendation, plan)
    content.fields["method"] = estimate_label(plan.revenue_error)
    content.fields["annual_revenue"] = Money(plan.revenue * recommendation.days_a_year)
    for strategy in (CURRENT, LITTLEWOOD, TRADITIONAL):
        content.fields[f"gain_over_{strategy}"] = ratio(gains[strategy].share if strategy in gains else None)

    records = [
        {
            **plan_record(recommendation, rival),
            "name": STRATEGY_TITLES[recommendation.as_named(strategy)],
            "gain": ratio(gains[strategy].share),
            "annual_gain": Money(gains[strategy].a_year),
        }
        for strategy, rival in rivals.items()
    ]
    content.tables["gains"] = records
    if records:
        content.charts["gains"] = Chart(
            "bar",
            "What the advice gains",
            category_title="Compared with",
            value_title=f"A year{advice.style.in_currency}",
            categories=[str(record["name"]) for record in records],
            series={"Gain a year": column(records, "annual_gain")},
        )


def _add_notes(content: Content, advice: CorridorAdvice) -> None:
    """Add the notes for the sheets whose figures leave out the cap, the group or the coming weeks."""
    recommendation, cap = advice.recommendation, advice.case.max_excess
    without_cap = by_itself = kept = excess = ""
    if cap is not None:
        without_cap = "Policies are compared without the cap on trucking."
        current = recommendation.current
        today = f", and the current limits {beside(current.excess, cap)}" if current else ""
        excess = f"Max excess is {cap:g} a day. The advice trucks {recommendation.plan.excess:.3g}{today}."
    if recommendation.reroutes:
        by_itself = "These figures are for the corridor by itself, without rerouting. Keep to the joint limits."
    if recommendation.stops_when_full:
        by_itself = (
            "These figures are for fixed limits, which are kept even by truck. Keep to the advice on the Summary."
        )
    if recommendation.rests_on_history and _gives_up_revenue(recommendation):
        kept = (
            "These figures are for demand just as fitted. Keep to the advice, which also allows for busier and "
            "quieter weeks, and changes limits only for a clear gain."
        )
    content.fields |= {
        "cap_note": sentences(without_cap, by_itself, kept),
        "keep_note": kept,
        "max_excess": cap,
        "excess_note": excess,
    }


def _gives_up_revenue(recommendation: Recommendation) -> bool:
    """Tell whether other fixed limits earn more than the advised ones, while demand is just as fitted."""
    if group := recommendation.rerouting_group:
        return is_gain(total(group.best), total(group.plan))
    return not recommendation.stops_when_full and is_gain(recommendation.best.revenue, recommendation.plan.revenue)


def _add_month(content: Content, advice: CorridorAdvice) -> None:
    recommendation, evidence = advice.recommendation, advice.evidence
    days = _days_a_month(recommendation)
    past_is_like_future = recommendation.model == advice.case.model and not recommendation.reroutes
    if evidence and past_is_like_future and len(evidence.history.dates) >= _LEAST_RECORDED_MONTHS * days:
        months = _recorded_months(recommendation, evidence, days)
    else:
        months = _simulated_months(recommendation, days)
    content.fields["month_note"] = f"From {months.source}. Each column is ranked by itself."
    content.tables["month"] = [
        {
            "name": name,
            "revenue": Money(np.quantile(months.revenue, quantile)),
            "trucked": round(np.quantile(months.trucked, quantile)),
        }
        for name, quantile in months.quantiles.items()
    ]


def _days_a_month(recommendation: Recommendation) -> int:
    return max(round(recommendation.days_a_year / 12), 1)


def _recorded_months(recommendation: Recommendation, evidence: Evidence, days: int) -> Months:
    log = evidence.replay(recommendation.plan)
    source = f"every run of {days} recorded days, as advised"
    if evidence.history.censored.any():
        source += ", with requests beyond a limit drawn from the fit"
    month = np.ones(days)
    return Months(
        revenue=np.convolve(log.revenue(recommendation.model)[:, 0], month, "valid"),
        trucked=np.convolve(log.trucked[:, 0], month, "valid"),
        quantiles={"Lowest on record": 0.0, "Typical": 0.5, "Highest on record": 1.0},
        source=source,
    )


def _simulated_months(recommendation: Recommendation, days: int) -> Months:
    revenue, trucked = simulate_plan(recommendation, _MONTHS_IN_A_RUN * days, _RUNS)
    source = f"{_MONTHS_IN_A_RUN * _RUNS:,} simulated months"
    if recommendation.case.fits:
        source += ", with demand as fitted"
    by_month = (_MONTHS_IN_A_RUN, days, -1)  # as [month, day, run]
    return Months(
        revenue=revenue.reshape(by_month).sum(axis=1),
        trucked=trucked.reshape(by_month).sum(axis=1),
        quantiles={"Low: 1 month in 20 is lower": 0.05, "Typical": 0.5, "High: 1 month in 20 is higher": 0.95},
        source=source,
    )


FIGURES = Section(
    _add_figures,
    fields=[*TITLES, "method", "annual_revenue", "gain_over_current", "gain_over_littlewood", "gain_over_traditional"],
    tables={"gains": ["name", *TITLES, "gain", "annual_gain"]},
    charts=["gains"],
)
MONTH = Section(_add_month, ["month_note"], {"month": ["name", "revenue", "trucked"]})
SECTIONS = [
    Section(
        _add_words,
        fields=[
            "corridor",
            "date",
            "version",
            "advice",
            "basis",
            "days_a_year",
            "days_a_month",
            "containers",
            "group_option",
            "has_warnings",
        ],
        tables={"warnings": ["text"]},
    ),
    Section(first_page.add_first_page, first_page.FIELDS, first_page.TABLES, first_page.CHARTS),
    Section(_add_confidence, ["half_life", "gain_is_tested"], {"confidence": ["text"]}),
    FIGURES.with_prefix(),
    Section(add_losses, LOSS_FIELDS, LOSS_TABLES),
    Section(_add_notes, ["cap_note", "keep_note", "max_excess", "excess_note"]),
    MONTH.with_prefix(),
]
