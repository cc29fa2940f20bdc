"""The advice on days that it has not seen."""

from dataclasses import replace
from functools import partial

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.words.backtest import earned_by_strategy, in_full
from cfcm_xl.advice.words.strategies import STRATEGY_TITLES, named_in_backtest
from cfcm_xl.core.studies.backtest import CURRENT, LITTLEWOOD, MORNING, RECOMMENDED, STOP, UNTIL_FULL, Backtest
from cfcm_xl.reports.content.records import limits_record, ratio, shown_record
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, column
from cfcm_xl.titles import LIMITS, NOT_APPLICABLE

from .section import Section

_SHOWN = (RECOMMENDED, LITTLEWOOD, CURRENT, MORNING, STOP, UNTIL_FULL)
_CHARTED = (RECOMMENDED, LITTLEWOOD, CURRENT, MORNING)
_CHARTED_WITH_STOP = (RECOMMENDED, UNTIL_FULL, CURRENT)


def _add_periods(content: Content, advice: CorridorAdvice) -> None:
    if not advice.case.history:
        return
    recommendation, backtest = advice.recommendation, advice.recommendation.backtest
    note = in_full(recommendation, advice.style)
    if backtest and backtest.is_blind and recommendation.stops_when_full:
        backtest = None  # On recorded bookings alone, the stop would seem to lose what it wins from refused Express.
    if backtest and backtest.run(MORNING) and backtest.earned(MORNING) is None:
        note += " Morning limits are understated: the record lacks the requests that were refused."
    if backtest and backtest.current_has_changed:
        note += " In the table, the current limits are those that were in force on each day."
    content.fields["backtest_note"] = note
    if not backtest:
        return

    periods = []
    for number, span in enumerate(backtest.spans):
        shown = _advised(recommendation, backtest, number)
        periods.append({"name": _dates(backtest, span), **shown, **_revenues(backtest, span)})
    content.tables["backtest"] = [*periods, {"name": "All periods", **_revenues(backtest, None)}]

    charted = _CHARTED_WITH_STOP if recommendation.stops_when_full else _CHARTED
    title = "Revenue on days not yet seen"
    if backtest.is_blind:
        title += ", from recorded bookings alone"
    content.charts["backtest"] = Chart(
        "line",
        title,
        category_title="Period from",
        value_title=f"A day{advice.style.in_currency}",
        categories=[str(backtest.dates(span)[0]) for span in backtest.spans],
        series={
            STRATEGY_TITLES[named_in_backtest(recommendation, each)]: column(periods, each)
            for each in charted
            if backtest.run(each)
        },
    )


def _add_tested_periods(content: Content, advice: CorridorAdvice) -> None:
    """Add only the advice and what it replaces, and only if the record can show both."""
    recommendation, backtest = advice.recommendation, advice.recommendation.backtest
    if not backtest or backtest.is_blind or not recommendation.rests_on_history:
        return

    def earned(span: range | None) -> Record:
        revenue = backtest.revenue(span, (RECOMMENDED, backtest.base))
        return {"revenue": Money(revenue[RECOMMENDED]), "base": Money(revenue[backtest.base])}

    periods = [
        {"name": _dates(backtest, span), **_advised(recommendation, backtest, number), **earned(span)}
        for number, span in enumerate(backtest.spans)
    ]
    content.tables["tested_periods"] = [*periods, {"name": "All periods", **earned(None)}]
    content.fields["tested_base"] = STRATEGY_TITLES[named_in_backtest(recommendation, backtest.base)]


def _dates(backtest: Backtest, span: range) -> str:
    first, last = backtest.dates(span)
    return f"{first} to {last}"


def _revenues(backtest: Backtest, span: range | None) -> Record:
    hidden = [strategy for strategy in (STOP, UNTIL_FULL) if backtest.earned(strategy) is None]
    revenue = backtest.revenue(span, [strategy for strategy in _SHOWN if strategy not in hidden])
    return {strategy: Money(revenue[strategy]) if strategy in revenue else NOT_APPLICABLE for strategy in _SHOWN}


def _advised(recommendation: Recommendation, backtest: Backtest, period: int) -> Record:
    """Return the limits of one period, or its stop in their place."""
    if backtest.stops:
        return shown_record(recommendation, replace(recommendation.best, stops=backtest.stops[period]))
    return limits_record(recommendation.model, recommendation.lifted_like_plan(backtest.limits[period]))


def _add_strategies(content: Content, advice: CorridorAdvice, *, table: str, with_stop: bool) -> None:
    """Add what each strategy earned. Gains are over the first."""
    strategies = list(earned_by_strategy(advice.recommendation, with_stop=with_stop))
    if not strategies:
        return
    content.tables[table] = [
        {
            "name": earned.name,
            "revenue": Money(earned.a_day),
            "annual_gain": Money(advice.recommendation.yearly_gain(earned.a_day, strategies[0].a_day)),
            "of_foresight": ratio(earned.share_of_foresight),
        }
        for earned in strategies
    ]


def _strategies(table: str, *, with_stop: bool) -> Section:
    add = partial(_add_strategies, table=table, with_stop=with_stop)
    return Section(add, tables={table: ["name", "revenue", "annual_gain", "of_foresight"]})


SECTIONS = [
    Section(_add_periods, ["backtest_note"], {"backtest": ["name", *LIMITS, *_SHOWN]}, ["backtest"]),
    Section(_add_tested_periods, ["tested_base"], {"tested_periods": ["name", *LIMITS, "revenue", "base"]}),
    _strategies("strategies", with_stop=True),
    _strategies("ways", with_stop=False),
]
