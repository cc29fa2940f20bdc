"""The portfolio's scorecard: the gain so far, and each stretch of limits beside what was expected of it."""

import datetime as dt
import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.limits import shown_rules
from cfcm_xl.advice.words.scorecard import (
    SoFar,
    added_up,
    as_shown,
    first_advice_is_not_counted,
    how_sure,
    so_far,
    total_sentence,
)
from cfcm_xl.core.studies.scorecard import Period
from cfcm_xl.reports.content.records import sentences
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, Schema, Share
from cfcm_xl.style import Style
from cfcm_xl.titles import LIMITS, NOT_APPLICABLE

_PERIOD_COLUMNS = ["name", "from", "to", "days", *LIMITS, "revenue", "expected", "utilisation", "excess", "refused"]
SCHEMA = Schema(
    "portfolio",
    fields=["scorecard", "scorecard_note", "gain_so_far"],
    tables={"scores": ["name", "since", "gain", "error", "turned_away"], "periods": _PERIOD_COLUMNS},
    charts=["gain_so_far"],
)


class Score(NamedTuple):
    """This is what the portfolio keeps of a corridor's scorecard."""

    name: str
    group: str
    """This is its own name, unless it reroutes."""
    so_far: SoFar
    gain_by_week: dict[dt.date, float]
    """Each week has its Sunday for a key."""
    last_day: dt.date
    periods: list[Record]
    starts_with_advice: bool


def score_of(advice: CorridorAdvice) -> Score | None:
    card, name = advice.scorecard, advice.case.name
    if card is None or not card.has_news:
        return None
    gain_by_week: defaultdict[dt.date, float] = defaultdict(float)
    for date, gain in zip(card.dates, card.gain_by_day.tolist(), strict=True):
        if card.since and date >= card.since:
            gain_by_week[date + dt.timedelta(6 - date.weekday())] += gain
    group, in_force = advice.recommendation.rerouting_group, advice.case.in_force
    periods = [_period(advice, period) for period in card.periods]
    return Score(
        name=name,
        group=group.name if group else name,
        so_far=so_far(card),
        gain_by_week=dict(gain_by_week),
        last_day=card.dates[-1],
        periods=periods,
        starts_with_advice=in_force is not None and in_force.rows[0].expected is not None,
    )


def _period(advice: CorridorAdvice, period: Period) -> Record:
    return {
        "name": advice.case.name,
        "from": str(period.first),
        "to": str(period.last),
        "days": period.days,
        **dict(zip(LIMITS, shown_rules(advice.case, period.rules), strict=True)),
        "revenue": Money(period.revenue),
        "expected": NOT_APPLICABLE if period.expected is None else Money(period.expected),
        "utilisation": Share(period.utilisation),
        "excess": period.excess,
        "refused": NOT_APPLICABLE if period.all_refused is None else period.all_refused,
    }


def add_scorecard(content: Content, scores: Sequence[Score], style: Style) -> str:
    """Add the scorecard if any corridor has one, and return the sentence with its total if any limits have changed."""
    if not scores:
        return ""
    ranked = sorted(scores, key=lambda score: -score.so_far.gain)
    changed = [score for score in ranked if score.so_far.since]
    total = added_up((score.group, score.so_far) for score in changed or ranked)
    opening = total_sentence(total, len(changed), style)
    not_counted = first_advice_is_not_counted([score.name for score in ranked if score.starts_with_advice])
    content.fields |= {"scorecard": opening, "scorecard_note": sentences(*how_sure(total, style), not_counted)}
    content.tables["periods"] = [record for score in ranked for record in score.periods]
    if not total.since:
        return ""
    content.fields["gain_so_far"] = Money(as_shown(total).gain)
    content.tables["scores"] = [_score(score) for score in changed]
    content.charts["gain_so_far"] = gain_chart(changed, total.since, style)
    return opening


def _score(score: Score) -> Record:
    since, gain, error, _, turned_away, _ = as_shown(score.so_far)
    return {
        "name": score.name,
        "since": str(since),
        "gain": Money(gain),
        "error": Money(error) if error else "exact",
        "turned_away": "not recorded" if turned_away is None else round(turned_away),
    }


def gain_chart(scores: Sequence[Score], since: dt.date, style: Style) -> Chart:
    """Return the total as it grew, from 0 on the day before the first change."""
    last_day = max(score.last_day for score in scores)
    gains: defaultdict[dt.date, float] = defaultdict(float, {since - dt.timedelta(1): 0.0})
    for score in scores:
        for sunday, gain in score.gain_by_week.items():
            gains[min(sunday, last_day)] += gain
    dates = sorted(gains)
    return Chart(
        "line",
        "The gain so far, over keeping the first limits",
        category_title="Up to",
        value_title=f"In all{style.in_currency}",
        categories=[str(date) for date in dates],
        series={"Gain so far": list(itertools.accumulate(gains[date] for date in dates))},
    )
