"""A desk that stops when full: the option on the Summary, and the page for that desk."""

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.mornings import Mornings
from cfcm_xl.advice.words import stop as words
from cfcm_xl.advice.words.mornings import floor_note, no_floor_note, why_no_floor_at_all, why_no_spot_floor
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.yard.result import Result
from cfcm_xl.reports.content.records import paragraphs, sentences
from cfcm_xl.reports.engine.fields import Content, Record, Value
from cfcm_xl.titles import UNTIL_FULL_TITLE

from .desk_tables import DAY_COLUMNS, few_floors, weeks
from .section import Section

_NOT_THE_ADVICE = (
    "This page is only for a desk that refuses what cannot leave in time. Such a desk uses it in place of the limits "
    "on the Summary."
)


def _add_option(content: Content, advice: CorridorAdvice) -> None:
    """Add the sentences, also under the name that templates of release 1.2 have in that place."""
    content.fields |= dict.fromkeys(("stop_option", "morning_pointer"), advice.stop_sentences)


def _add_desk_page(content: Content, advice: CorridorAdvice) -> None:
    recommendation, style = advice.recommendation, advice.style
    plan = advice.desk_plan
    if plan is None:
        return
    content.fields |= {
        "stop_proviso": "" if recommendation.stops_when_full else _NOT_THE_ADVICE,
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
    beyond_full = words.beyond_full(recommendation, style)
    if not_offered := why_no_floor_at_all(recommendation):
        content.fields["stop_floor_note"] = sentences(no_floor_note(not_offered, style), beyond_full)
    elif isinstance(mornings := advice.mornings, Mornings):
        content.fields["stop_floor_note"] = sentences(floor_note(mornings, style), beyond_full)
        if not why_no_spot_floor(mornings):
            numbers = min(max(plan.stops) + 1, recommendation.model.capacity)  # More leave no slot free.
            content.tables["stop_floor_week" if names else "stop_floor"] = few_floors(mornings, numbers)


def _stops_by_week(recommendation: Recommendation, plan: Result) -> list[Record]:
    """Return a row of stops for each week. Those after the first have their own heading."""
    shown: list[Value] = [stop if stop < MAX_COUNT else UNTIL_FULL_TITLE for stop in plan.stops]
    records: list[Record] = []
    for days in weeks(len(shown)):
        if records:
            records.append({"name": "", **{column: recommendation.day_names[day] for column, day in days.items()}})
        records.append({"name": "Stop at", **{column: shown[day] for column, day in days.items()}})
    return records


def _add_limit_title(content: Content, advice: CorridorAdvice) -> None:
    content.fields["limit_title"] = "Rule" if advice.recommendation.plan.is_stop_alone else "Limit a day"


SECTIONS = [
    Section(_add_limit_title, ["limit_title"]),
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
