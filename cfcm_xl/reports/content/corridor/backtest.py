"""The advice on days that it has not seen."""

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.words.backtest import earned_by_strategy, in_full
from cfcm_xl.advice.words.strategies import STRATEGY_TITLES
from cfcm_xl.core.studies.backtest import CURRENT, LITTLEWOOD, MORNING, RECOMMENDED, Backtest
from cfcm_xl.reports.content.records import limits_record, ratio
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, column
from cfcm_xl.titles import LIMITS, NOT_APPLICABLE

from .section import Section

_SHOWN = (RECOMMENDED, LITTLEWOOD, CURRENT, MORNING)


def _add_periods(content: Content, advice: CorridorAdvice) -> None:
    if not advice.case.history:
        return
    recommendation, backtest = advice.recommendation, advice.recommendation.backtest
    note = in_full(recommendation, advice.style)
    if backtest and backtest.run(MORNING) and backtest.earned(MORNING) is None:
        note += " Morning limits are understated: the record lacks the requests that were refused."
    content.fields["backtest_note"] = note
    if not backtest:
        return

    periods = []
    for span, limits in zip(backtest.spans, backtest.limits, strict=True):
        first, last = backtest.dates(span)
        shown = limits_record(recommendation.model, recommendation.lifted_like_plan(limits))
        periods.append({"name": f"{first} to {last}", **shown, **_revenues(backtest, span)})
    content.tables["backtest"] = [*periods, {"name": "All periods", **_revenues(backtest, None)}]

    title = "Revenue on days not yet seen"
    if backtest.blind_days:
        title += ", from recorded bookings alone"
    content.charts["backtest"] = Chart(
        "line",
        title,
        category_title="Period from",
        value_title=f"A day{advice.style.in_currency}",
        categories=[str(backtest.dates(span)[0]) for span in backtest.spans],
        series={STRATEGY_TITLES[each]: column(periods, each) for each in _SHOWN if backtest.run(each)},
    )


def _revenues(backtest: Backtest, span: range | None) -> Record:
    revenue = backtest.revenue(span, _SHOWN)
    return {strategy: Money(revenue[strategy]) if strategy in revenue else NOT_APPLICABLE for strategy in _SHOWN}


def _add_ways_to_run_a_desk(content: Content, advice: CorridorAdvice) -> None:
    """Add what each strategy earned. Gains are over the first, which is the simplest."""
    strategies = list(earned_by_strategy(advice.recommendation))
    if not strategies:
        return
    content.tables["ways"] = [
        {
            "name": earned.name,
            "revenue": Money(earned.a_day),
            "annual_gain": Money(advice.recommendation.yearly_gain(earned.a_day, strategies[0].a_day)),
            "of_foresight": ratio(earned.share_of_foresight),
        }
        for earned in strategies
    ]


SECTIONS = [
    Section(_add_periods, ["backtest_note"], {"backtest": ["name", *LIMITS, *_SHOWN]}, ["backtest"]),
    Section(_add_ways_to_run_a_desk, tables={"ways": ["name", "revenue", "annual_gain", "of_foresight"]}),
]
