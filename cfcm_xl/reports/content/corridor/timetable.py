"""Limits by day, for a corridor with a timetable."""

from dataclasses import replace

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.recommend import WORTH_LIMITS_BY_DAY
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.words.limits import limits_text
from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.core.yard.result import Result, gain
from cfcm_xl.reports.content.records import figures, ratio, shown_record, with_gaps_explained
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, column
from cfcm_xl.titles import LIMITS, MOST_DAYS_SHOWN, NOT_APPLICABLE, TITLES

from .section import Section

_COLUMNS = ["name", "capacity", "express_demand", "standard_demand", *TITLES]


def _add_timetable(content: Content, advice: CorridorAdvice) -> None:
    recommendation, style = advice.recommendation, advice.style
    if not recommendation.day_names:
        return
    pair = recommendation.pair
    pair_is_advice = recommendation.one_pair_will_do and not recommendation.decision.keeps_current
    by_day = recommendation.best if pair_is_advice else recommendation.plan

    pair_limits = limits_text(recommendation, recommendation.limits_to_show(pair), style)
    pair_note = f"{pair_limits}, and earns {style.money(pair.revenue)} a day"
    if recommendation.stops_when_full:
        pair_note += ". It is not for a desk that stops when full"
    elif pair_is_advice:
        subject = "Allowing for busier and quieter weeks, that" if recommendation.rests_on_history else "That"
        pair_note += f". {subject} is within {WORTH_LIMITS_BY_DAY:.1%}, so it is the advice"
    elif recommendation.by_day and not recommendation.reroutes and not recommendation.offers_one_pair:
        pair_note += ". It is not advised, since it opens Express on days with no departure"
    content.fields |= {
        "pair_note": pair_note,
        "by_day_revenue": Money(by_day.revenue),
        "by_day_gain": ratio(gain(by_day.revenue, pair.revenue)),
        "by_day_annual_gain": Money(recommendation.yearly_gain(by_day.revenue, pair.revenue)),
    }
    if not recommendation.is_fixed_and_alone:  # the pair is, so the two cannot be compared
        content.fields |= {"by_day_gain": NOT_APPLICABLE, "by_day_annual_gain": NOT_APPLICABLE}

    days = _days(recommendation, by_day)
    content.tables["days"] = days
    if recommendation.differs_by_day and len(days) <= MOST_DAYS_SHOWN:
        content.tables["day_limits"] = days
    chart = Chart(
        "column",
        "Limits by day",
        category_title="",
        value_title=style.containers_title,
        categories=recommendation.day_names,
        series={TITLES[name]: column(days, name) for name in LIMITS},
        number_format="#,##0",
    )
    if not by_day.is_stop_alone and (limits := with_gaps_explained(chart)):
        content.fields["has_days_chart"] = "Yes"
        content.charts["days"] = replace(limits, series={**limits.series, "Capacity": column(days, "capacity")})


def _days(recommendation: Recommendation, by_day: Result) -> list[Record]:
    model = recommendation.model
    records: list[Record] = []
    for number, name in enumerate(recommendation.day_names):
        day, result = model.days[number], by_day.days[number]
        records.append(
            {
                **figures(result),
                **shown_record(recommendation, by_day, number),
                "name": name,
                "capacity": day.capacity,
                "express_demand": day.demands[EXPRESS].mean,
                "standard_demand": day.demands[STANDARD].mean,
                "utilisation": result.utilisation if day.capacity else NOT_APPLICABLE,
            }
        )
    return records


SECTIONS = [
    Section(
        _add_timetable,
        fields=["pair_note", "by_day_revenue", "by_day_gain", "by_day_annual_gain", "has_days_chart"],
        tables={"days": _COLUMNS, "day_limits": _COLUMNS},
        charts=["days"],
    )
]
