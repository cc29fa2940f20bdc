"""The first page of a corridor with classes or with products: what to do, what it earns, and how sure that is."""

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.decision import Verdict
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.words.backtest import title_of_tried, tried_strategy
from cfcm_xl.advice.words.confidence import certainty
from cfcm_xl.advice.words.headline import earnings, reason, sources_of_gain
from cfcm_xl.advice.words.limits import what_to_do
from cfcm_xl.advice.words.scorecard import as_shown, so_far
from cfcm_xl.advice.words.strategies import IN_A_SENTENCE, STRATEGY_TITLES
from cfcm_xl.core.studies.backtest import Backtest
from cfcm_xl.reports.content.records import flag, sentences, shown_current, shown_record
from cfcm_xl.reports.content.scorecard import gain_chart, score_of
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record
from cfcm_xl.style import Style
from cfcm_xl.titles import MOST_DAYS_SHOWN, NOT_APPLICABLE

FIELDS = [
    "decision",
    "earnings",
    "certainty",
    "scorecard",
    "gain_so_far",
    "promised_gain",
    "has_picture",
    "has_current",
    "changes_current",
    "is_on_hold",
    "one_product",
]
TABLES = {
    "shown_limits": ["name", "limit", "current"],
    "shown_days": ["name", "capacity", "express_limit", "standard_limit"],
}
CHARTS = ["gain"]


def add_first_page(content: Content, advice: CorridorAdvice) -> None:
    recommendation, style = advice.recommendation, advice.style
    content.fields |= {
        "decision": what_to_do(recommendation, style),
        "earnings": sentences(earnings(recommendation, style), reason(recommendation, style)),
        "certainty": certainty(recommendation, style),
        "changes_current": flag(recommendation.current and not recommendation.decision.keeps_current),
        "is_on_hold": flag(recommendation.decision.verdict is Verdict.ON_HOLD),
        "one_product": flag(advice.case.one_product),
        "scorecard": advice.scorecard_line,
        "promised_gain": Money(recommendation.gain.a_year) if recommendation.has_baseline else None,
    }
    if advice.scorecard and advice.scorecard.since:
        content.fields["gain_so_far"] = Money(as_shown(so_far(advice.scorecard)).gain)
    if not recommendation.differs_by_day:
        content.fields["has_current"] = flag(recommendation.current)
        content.tables["shown_limits"] = _limits_by_product(recommendation)
    elif len(recommendation.model.days) <= MOST_DAYS_SHOWN:
        content.tables["shown_days"] = _limits_by_day(recommendation)

    if not recommendation.has_baseline:
        return
    if backtest := recommendation.confirming_backtest:
        chart: Chart | None = _gain_by_period(recommendation, backtest, style)
    else:
        chart = _gain_by_source(recommendation, style)
    if not chart and (score := score_of(advice)) and score.so_far.since:  # Nothing changes, so show what did.
        chart = gain_chart([score], score.so_far.since, style)
    if chart:
        content.charts["gain"] = chart
        content.fields["has_picture"] = "Yes"


def _limits_by_product(recommendation: Recommendation) -> list[Record]:
    return [
        {
            "name": recommendation.model.names[product],
            "limit": recommendation.shown(recommendation.plan, product),
            "current": shown_current(recommendation, product),
        }
        for product in recommendation.case.sold
    ]


def _limits_by_day(recommendation: Recommendation) -> list[Record]:
    model, records = recommendation.model, []
    for day, name in enumerate(recommendation.day_names):
        record = shown_record(recommendation, recommendation.plan, day)
        record |= {"name": name, "capacity": model.days[day].capacity}
        if recommendation.case.one_product:
            record["express_limit"] = NOT_APPLICABLE
        records.append(record)
    return records


def _gain_by_period(recommendation: Recommendation, backtest: Backtest, style: Style) -> Chart:
    titles = {
        tried_strategy(recommendation): title_of_tried(recommendation),
        backtest.base: STRATEGY_TITLES[recommendation.as_named(backtest.base)],
    }
    by_period = [backtest.revenue(span, list(titles)) for span in backtest.spans]
    return Chart(
        "line",
        "What each earned on past days",
        category_title="Period from",
        value_title=f"A day{style.in_currency}",
        categories=[str(backtest.dates(span)[0]) for span in backtest.spans],
        series={title: [revenue[strategy] for revenue in by_period] for strategy, title in titles.items()},
    )


def _gain_by_source(recommendation: Recommendation, style: Style) -> Chart | None:
    parts = sources_of_gain(recommendation)
    if not parts or recommendation.gain.is_slight:
        return None
    parts["Together"] = recommendation.gain.a_year
    return Chart(
        "bar",
        f"The difference from {IN_A_SENTENCE[recommendation.as_named(recommendation.baseline_strategy)]}",
        category_title="",
        value_title=f"A year{style.in_currency}",
        categories=list(parts),
        series={"Gain a year": list(parts.values())},
    )
