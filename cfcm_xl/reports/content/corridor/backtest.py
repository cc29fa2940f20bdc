"""The advice on days that it has not seen."""

from cfcm_xl.advice.analysis import WAY_TITLES
from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.advice.confidence import backtest_sentence, ways_to_run
from cfcm_xl.core.studies.backtest import CURRENT, LITTLEWOOD, MORNING, RECOMMENDED
from cfcm_xl.reports.content.records import ratio
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, column
from cfcm_xl.style import spanned
from cfcm_xl.titles import LIMITS, NOT_APPLICABLE

from .section import Section

_WAYS = (RECOMMENDED, LITTLEWOOD, CURRENT, MORNING)


def _add(content: Content, advice: Advice) -> None:
    if not advice.case.history:
        return
    test, note = advice.analysis.backtest, backtest_sentence(advice.analysis)
    if test and test.run(MORNING) and test.earned(MORNING) is None:
        note += " Morning limits are understated: the record lacks the requests that were refused."
    content.fields["backtest_note"] = note
    if not test:
        return

    def revenues(span: range | None) -> Record:
        revenue = test.revenue(span, _WAYS)
        return {way: Money(revenue[way]) if way in revenue else NOT_APPLICABLE for way in _WAYS}

    periods: list[Record] = [
        revenues(span)
        | dict(zip(LIMITS, map(spanned, limits.T), strict=True))
        | {"name": " to ".join(map(str, test.dates(span)))}
        for span, limits in zip(test.spans, test.limits, strict=True)
    ]
    content.tables["backtest"] = [*periods, revenues(None) | {"name": "All periods"}]
    content.charts["backtest"] = Chart(
        "line",
        "Revenue on days not yet seen" + ", from recorded bookings alone" * bool(test.blind_days),
        "Period from",
        f"A day{advice.analysis.style.in_currency}",
        [str(test.dates(span)[0]) for span in test.spans],
        {WAY_TITLES[way]: column(periods, way) for way in _WAYS if test.run(way)},
    )


def _ways(content: Content, advice: Advice) -> None:
    if ways := list(ways_to_run(advice.analysis)):
        content.tables["ways"] = [
            {
                "name": name,
                "revenue": Money(earned),
                "annual_gain": Money(advice.analysis.annual_gain(earned, ways[0][1])),
                "of_foresight": ratio(share),
            }
            for name, earned, share in ways
        ]


SECTIONS = [
    Section(_add, ["backtest_note"], {"backtest": ["name", *LIMITS, *_WAYS]}, ["backtest"]),
    Section(_ways, tables={"ways": ["name", "revenue", "annual_gain", "of_foresight"]}),
]
