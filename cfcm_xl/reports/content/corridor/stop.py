"""A desk that stops when full: the option on the Summary, and the page for that desk."""

import math

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.decision import Verdict
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.mornings import Mornings
from cfcm_xl.advice.words import stop as words
from cfcm_xl.advice.words.mornings import floor_note, why_no_spot_floor
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.yard.result import Result
from cfcm_xl.reports.content.records import flag, paragraphs, sentences
from cfcm_xl.reports.engine.fields import Content, Record, Value
from cfcm_xl.titles import NOT_APPLICABLE, UNTIL_FULL_TITLE

from .desk_tables import DAY_COLUMNS, DESK_DAYS, bands, by_week, shown_floor, weeks
from .section import Section

_FLOOR_ROWS = 6
"""The floors take so many rows for a week. More would be finer, and draw the eye from the stop."""
_LEAST_FLOOR_ROWS = 2
"""Each week of a longer timetable has at least so many."""
_NOT_THE_ADVICE = (
    "This page is only for a desk that refuses what cannot leave in time. Such a desk uses it in place of the limits "
    "on the Summary."
)


def _add_option(content: Content, advice: CorridorAdvice) -> None:
    """Add the sentences, also under the name that templates of release 1.2 have in that place."""
    content.fields |= dict.fromkeys(("stop_option", "morning_pointer"), advice.stop_sentences)


def _add_desk_page(content: Content, advice: CorridorAdvice) -> None:
    recommendation, style = advice.recommendation, advice.style
    if recommendation.stops_when_full and recommendation.decision.verdict is not Verdict.ON_HOLD:
        plan, proviso = recommendation.plan, ""
    elif advice.stop_option:
        plan, proviso = advice.stop_option.plan, _NOT_THE_ADVICE
    else:
        return
    content.fields |= {
        "stop_proviso": proviso,
        "stop_holds": words.holds_until(recommendation),
        "stop_partly": words.partly_fits(recommendation, plan),
    }
    content.tables["stop_rule"] = paragraphs([words.rule(recommendation, plan, style)])
    names = recommendation.day_names
    content.fields |= {f"stop_{column}": name for column, name in zip(DAY_COLUMNS, names, strict=False)}
    if plan.has_stop and names:
        content.tables["stop_week"] = _stops_by_week(recommendation, plan)
    elif plan.has_stop:
        content.fields["stop_every_day"] = plan.stops[0]

    # The floors are those of morning limits. A stop earns nearly as much, and its own would jump around its number.
    mornings = advice.mornings
    if isinstance(mornings, Mornings):
        content.fields["stop_floor_note"] = sentences(
            floor_note(mornings, style), words.beyond_full(recommendation, style)
        )
        if not why_no_spot_floor(mornings):
            content.tables["stop_floor_week" if names else "stop_floor"] = _floors(mornings, plan)


def _stops_by_week(recommendation: Recommendation, plan: Result) -> list[Record]:
    """Return a row of stops for each week. Those after the first have their own heading."""
    shown: list[Value] = [stop if stop < MAX_COUNT else UNTIL_FULL_TITLE for stop in plan.stops]
    records: list[Record] = []
    for days in weeks(len(shown)):
        if records:
            records.append({"name": "", **{column: recommendation.day_names[day] for column, day in days.items()}})
        records.append({"name": "Stop at", **{column: shown[day] for column, day in days.items()}})
    return records


def _floors(mornings: Mornings, plan: Result) -> list[Record]:
    """Return the floors by the number waiting, up to the most that can wait and still leave a slot free."""
    recommendation, model = mornings.recommendation, mornings.recommendation.model
    numbers = min(max(plan.stops) + 1, model.capacity)
    blocks = math.ceil(len(model.days) / DESK_DAYS)
    rows = bands(numbers, max(_FLOOR_ROWS // blocks, _LEAST_FLOOR_ROWS))

    def floor(day: int, waiting: int) -> Value:
        return shown_floor(mornings, day, waiting) if model.days[day].capacity else NOT_APPLICABLE

    if recommendation.day_names:
        return by_week(recommendation.day_names, rows, floor)
    return [{"waiting": label, "floor": floor(0, waiting)} for label, waiting in rows]


def _add_flags(content: Content, advice: CorridorAdvice) -> None:
    content.fields["stops_when_full"] = flag(advice.recommendation.stops_when_full)
    content.fields["limit_title"] = "Rule" if advice.recommendation.plan.is_stop_alone else "Limit a day"


SECTIONS = [
    Section(_add_flags, ["stops_when_full", "limit_title"]),
    Section(_add_option, ["stop_option", "morning_pointer"]),
    Section(
        _add_desk_page,
        fields=[
            *(f"stop_{name}" for name in ("proviso", "holds", "partly", "floor_note", "every_day")),
            *(f"stop_{column}" for column in DAY_COLUMNS),
        ],
        tables={
            "stop_rule": ["text"],
            "stop_week": ["name", *DAY_COLUMNS],
            "stop_floor": ["waiting", "floor"],
            "stop_floor_week": ["waiting", *DAY_COLUMNS],
        },
    ),
]
