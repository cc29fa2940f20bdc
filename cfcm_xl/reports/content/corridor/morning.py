"""Morning limits: what they would add, and their page for the booking desk."""

import itertools
import math
from collections.abc import Sequence
from functools import partial

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.what_ifs.mornings import Mornings, NotOffered
from cfcm_xl.advice.words import mornings as words
from cfcm_xl.core.model import CLASSES, STANDARD
from cfcm_xl.reports.content.records import figures, flag, ratio, sentences, with_gaps_explained
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, Value
from cfcm_xl.style import Style, spanned_limits
from cfcm_xl.titles import FIGURES, LIMITS, NO_LIMIT, NOT_APPLICABLE

from .desk_tables import DAY_COLUMNS, DESK_DAYS, Band, bands, by_week, few_floors, shown_floor
from .section import Section

_MOST_ROWS = 60
"""The tables `desk`, `desk_week` and `spot_week` have up to so many rows."""
_ROWS_ON_A_PAGE = 32
"""The tables `page_desk` and `page_week` have only so many, which print at a size that a clerk can read."""
_DESK_COLUMNS = ("waiting", *LIMITS, "spot_floor")
_SIDE_BY_SIDE_COLUMNS = [*_DESK_COLUMNS, *(f"next_{column}" for column in _DESK_COLUMNS)]
_BANDED_NOTE = "To fit the page, each row has the limits of its highest number; cfcm solve --morning gives them all."


def _add_mornings(content: Content, advice: CorridorAdvice) -> None:
    content.fields["morning_option"] = ""
    if advice.recommendation.model.lead_time == 1:  # nothing waits
        return
    mornings, style = advice.mornings, advice.style
    content.fields["morning_option"] = words.option(mornings, style)
    if isinstance(mornings, NotOffered):
        return

    longest_table = max(len(table) for table in mornings.plan.tables)
    rows = _banded(longest_table, len(mornings.day_names), _MOST_ROWS)
    banded = _BANDED_NOTE if len(rows) < longest_table else ""
    content.fields |= {f"morning_{name}": value for name, value in figures(mornings.plan).items()}
    content.fields |= {
        "morning_gain": ratio(mornings.gain.share),
        "morning_annual_gain": Money(mornings.gain.a_year),
        "morning_sentence": words.in_one_sentence(mornings, style),
        "morning_note": sentences(words.express_rule(mornings), words.method(mornings, style), banded),
        "spot_note": words.floor_note(mornings, style),
    }
    content.tables["morning"] = [
        {
            "day": rule.day,
            "waiting": rule.waiting,
            "express_limit": spanned_limits([rule.express_limit]),
            "standard_limit": spanned_limits([rule.standard_limit]),
        }
        for rule in mornings.rules()
    ]

    if names := mornings.day_names:
        has_floor = not words.why_no_spot_floor(mornings)
        content.fields |= {f"desk_{column}": name for column, name in zip(DAY_COLUMNS, names, strict=False)}
        content.tables["desk_week"] = by_week(names, rows, partial(_both_limits, mornings))
        content.tables["spot_week"] = by_week(names, rows, partial(shown_floor, mornings)) if has_floor else []
    else:
        content.tables["desk"] = _side_by_side(mornings, rows)
    if longest_table > 1 and (chart := _chart(mornings, rows, style)):
        content.charts["morning"] = chart


def _add_page_flag(content: Content, advice: CorridorAdvice) -> None:
    """Say whether the tables are worth one of the report's six pages. Beside the desk's, they get the last free one."""
    recommendation = advice.recommendation
    has_room = not advice.desk_plan or not (advice.case.history or recommendation.day_names)
    mornings = advice.mornings if has_room and recommendation.model.lead_time > 1 else None
    is_worth_it = isinstance(mornings, Mornings) and mornings.follows_yard and mornings.is_worth_a_page
    content.fields["has_morning_page"] = flag(is_worth_it)


def _add_page(content: Content, advice: CorridorAdvice) -> None:
    mornings, style = advice.mornings, advice.style
    if isinstance(mornings, NotOffered):
        return
    longest_table = max(len(table) for table in mornings.plan.tables)
    rows = _banded(longest_table, len(mornings.day_names), _ROWS_ON_A_PAGE)
    banded = _BANDED_NOTE if len(rows) < longest_table else ""
    content.fields["page_note"] = sentences(words.express_rule(mornings), words.method(mornings, style), banded)
    content.fields["page_has_floor"] = flag(not words.why_no_spot_floor(mornings))
    if not mornings.day_names:
        content.tables["page_desk"] = _side_by_side(mornings, rows)
        return
    content.tables["page_week"] = by_week(mornings.day_names, rows, partial(_both_limits, mornings))
    if not words.why_no_spot_floor(mornings):
        content.tables["page_floors"] = few_floors(mornings, min(longest_table, advice.recommendation.model.capacity))


def _banded(numbers: int, timetable_days: int, most_rows: int) -> list[Band]:
    """Cut so many numbers waiting into the narrowest bands that fit in so many rows."""
    weeks = math.ceil(timetable_days / DESK_DAYS)
    rows = most_rows // weeks if weeks else 2 * most_rows  # without a timetable, the table stands in two halves
    return bands(numbers, rows)


def _both_limits(mornings: Mornings, day: int, waiting: int) -> Value:
    """Return both limits for one cell, as in "14 / 7"."""
    express, standard = words.shown_limits(mornings, day, waiting)
    if express == NOT_APPLICABLE:
        return standard
    if express == standard == NO_LIMIT:
        return "no limits"
    return f"{express} / {standard}"


def _side_by_side(mornings: Mornings, rows: Sequence[Band]) -> list[Record]:
    """Return the table of a corridor without a timetable. Its second half stands in the columns `next_`."""
    records = []
    for label, waiting in rows:
        cells = (label, *words.shown_limits(mornings, 0, waiting), shown_floor(mornings, 0, waiting))
        records.append(dict(zip(_DESK_COLUMNS, cells, strict=True)))
    half = math.ceil(len(records) / 2)
    right_half = [{f"next_{name}": value for name, value in row.items()} for row in records[half:]]
    return [left | right for left, right in itertools.zip_longest(records[:half], right_half, fillvalue=Record())]


def _chart(mornings: Mornings, rows: Sequence[Band], style: Style) -> Chart | None:
    """Return a line for each class, or with a timetable for each day's Standard. No limit leaves a gap."""
    if mornings.day_names:
        title = "The Standard limit as the yard fills"
        lines = {name: (day, STANDARD) for day, name in enumerate(mornings.day_names[:DESK_DAYS])}
    else:
        title = "The limits as the yard fills"
        lines = {CLASSES[product]: (0, product) for product in mornings.recommendation.case.sold}
    series = {}
    for name, (day, product) in lines.items():
        limits = [words.shown_limits(mornings, day, band.waiting)[product] for band in rows]
        series[name] = [limit if isinstance(limit, int) else None for limit in limits]
    chart = Chart(
        "line",
        title,
        category_title="Waiting in the morning",
        value_title=style.containers_title,
        categories=[str(band.waiting) for band in rows],
        series=series,
        number_format="#,##0",
    )
    return with_gaps_explained(chart)


SECTIONS = [
    Section(
        _add_mornings,
        fields=[
            *(f"morning_{name}" for name in (*FIGURES, "option", "gain", "annual_gain", "sentence", "note")),
            "spot_note",
            *(f"desk_{column}" for column in DAY_COLUMNS),
        ],
        tables={
            "morning": ["day", "waiting", *LIMITS],
            "desk": _SIDE_BY_SIDE_COLUMNS,
            "desk_week": ["waiting", *DAY_COLUMNS],
            "spot_week": ["waiting", *DAY_COLUMNS],
        },
        charts=["morning"],
    ),
    Section(_add_page_flag, ["has_morning_page"]),
    Section(
        _add_page,
        fields=["page_note", "page_has_floor"],
        tables={
            "page_desk": _SIDE_BY_SIDE_COLUMNS,
            "page_week": ["waiting", *DAY_COLUMNS],
            "page_floors": ["waiting", *DAY_COLUMNS],
        },
    ),
]
