"""What the portfolio keeps of each corridor. It is small, since a batch may have thousands."""

import datetime as dt
from collections.abc import Sequence, Set
from typing import NamedTuple

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.decision import Verdict
from cfcm_xl.advice.next_rows import next_rows
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.single_pair import appraisal_of
from cfcm_xl.advice.what_ifs.mornings import Mornings
from cfcm_xl.advice.what_ifs.pricing import quoted
from cfcm_xl.advice.words.confidence import method
from cfcm_xl.advice.words.portfolio import BASIS_TITLES, Outcome, outcome_of
from cfcm_xl.advice.words.pricing import starts_to_pay
from cfcm_xl.advice.words.strategies import STRATEGY_TITLES
from cfcm_xl.case import LimitsRow
from cfcm_xl.core.model import STANDARD
from cfcm_xl.core.studies.appraisal import Appraisal
from cfcm_xl.core.yard.result import yearly_gain
from cfcm_xl.reports.content.records import plan_record, ratio, shown_current
from cfcm_xl.reports.content.scorecard import Score, score_of
from cfcm_xl.reports.engine.fields import Chart, Link, Money, Record, Value, column
from cfcm_xl.titles import LIMITS, NOT_APPLICABLE

_MOST_BARS = 20
"""The names of more corridors could not be read on one page."""


class SinglePair(NamedTuple):
    """The best single pair, which release 1.0's fields describe."""

    appraisal: Appraisal
    figures: Record
    days_a_year: int

    @property
    def annual_gain(self) -> Money:
        return Money(yearly_gain(self.appraisal.plan.revenue, self.appraisal.traditional.revenue, self.days_a_year))


class OptionLine(NamedTuple):
    """What a corridor would gain by a further step: adding Express, or stopping when full."""

    a_year: float
    record: Record


class Entry(NamedTuple):
    outcome: Outcome
    figures: Record
    """Its row of the ranking, without `identity`."""
    express: OptionLine | None
    stop: OptionLine | None
    single_pair: SinglePair | None
    """It is None with Products, and if the template does not ask for it."""
    score: Score | None
    limits_rows: Sequence[LimitsRow]
    """These are its rows in next month's table Limits in force."""
    record_ends: dt.date | None
    """That table should reach this last day of its history. It is None without one, and with limits in an older way."""
    report: str | None = None
    """The report's file name, if it could be written."""

    def identity(self, rank: int) -> Record:
        """Return the columns that every table of corridors has."""
        report = Link("Open", self.report) if self.report else "Not written"
        return {"rank": rank, "name": self.outcome.name, "report": report, "warning_count": self.outcome.warning_count}


def entry_for(advice: CorridorAdvice, wanted: Set[str], *, with_single_pair: bool) -> Entry:
    """Return a corridor's entry. What takes a further search is there only if the template has `wanted` it."""
    recommendation, gain = advice.recommendation, advice.recommendation.gain
    figures = plan_record(recommendation, recommendation.plan) | {
        "base": STRATEGY_TITLES[recommendation.as_named(recommendation.baseline_strategy)],
        "gain": ratio(gain.share),
        "annual_gain": Money(gain.a_year),
        "gain_basis": BASIS_TITLES[gain.basis],
        "basis": "On hold" if recommendation.decision.verdict is Verdict.ON_HOLD else method(recommendation),
    }
    for product, name in enumerate(LIMITS):
        figures[f"current_{name}"] = _shown_current(recommendation, product)
    if "ranking.morning_gain" in wanted:
        mornings = advice.mornings
        figures["morning_gain"] = Money(mornings.gain.a_year) if isinstance(mornings, Mornings) else NOT_APPLICABLE

    single_pair = None
    if with_single_pair and not advice.case.model.product_names:
        pair = advice.single_pair.recommendation
        single_pair = SinglePair(appraisal_of(pair), plan_record(pair, pair.plan), pair.days_a_year)
    stop = _stop_line(advice) if any(name.startswith("stops") for name in wanted) else None
    return Entry(
        outcome=outcome_of(recommendation, len(advice.warnings)),
        figures=figures,
        express=_express_line(advice),
        stop=stop,
        single_pair=single_pair,
        score=score_of(advice),
        limits_rows=next_rows(recommendation),
        record_ends=advice.case.known_until if advice.case.history and not advice.case.has_older_limits else None,
    )


def _shown_current(recommendation: Recommendation, product: int) -> Value:
    if recommendation.model.product_names or product not in recommendation.case.sold:
        return NOT_APPLICABLE
    return shown_current(recommendation, product) if recommendation.current else "none given"


def ranking_chart(title: str, axis: str, records: Sequence[Record], name: str, number_format: str = "") -> Chart:
    """Return a bar for the column `name` of each of the first records."""
    top = records[:_MOST_BARS]
    if len(records) > _MOST_BARS:
        title += f": the top {_MOST_BARS}"
    names = [str(record["name"]) for record in top]
    return Chart("bar", title, "Corridor", axis, names, {"Gain": column(top, name)}, number_format)


def _express_line(advice: CorridorAdvice) -> OptionLine | None:
    if not advice.express_gains:
        return None
    gain = quoted(advice.express_gains).gain
    record: Record = {
        "name": advice.case.name,
        "annual_gain": Money(gain.a_year),
        "gain": ratio(gain.share),
        "starts": starts_to_pay(advice.express_gains).capitalize(),
    }
    return OptionLine(gain.a_year, record)


def _stop_line(advice: CorridorAdvice) -> OptionLine | None:
    if not advice.stop_option:
        return None
    plan, gain, until_full_gain = advice.stop_option
    record: Record = {
        "name": advice.case.name,
        "annual_gain": Money(gain.a_year),
        "gain": ratio(gain.share),
        "standard_stop": advice.recommendation.shown(plan, STANDARD),
        "until_full_gain": Money(until_full_gain.a_year) if until_full_gain else "nothing",
    }
    return OptionLine(gain.a_year, record)
