"""Morning limits: the option on the Summary, and the page for the booking desk."""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.what_ifs.mornings import Mornings, NotOffered
from cfcm_xl.advice.words import mornings as words
from cfcm_xl.core.model import CLASSES, STANDARD
from cfcm_xl.core.studies.pricing import spot_floor
from cfcm_xl.reports.content.records import figures, ratio, sentences, with_gaps_explained
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, Value
from cfcm_xl.style import Style, spanned, spanned_limits
from cfcm_xl.titles import FIGURES, LIMITS, NO_LIMIT, NOT_APPLICABLE

from .section import Section

DESK_DAYS = 7
"""The desk's page has a column for so many days. A longer timetable gets a further block of rows."""
_MOST_ROWS = 60
"""So many rows fit on the desk's page."""
_DESK_COLUMNS = ("waiting", *LIMITS, "spot_floor")
_DAY_COLUMNS = [f"day_{number}" for number in range(1, DESK_DAYS + 1)]
_BANDED_NOTE = "To fit the page, each row has the limits of its highest number; cfcm solve --morning gives them all."


class Band(NamedTuple):
    """The numbers waiting that share a row of the desk's page."""

    label: int | str
    waiting: int
    """The highest of them, whose limits the row shows."""


def _add_mornings(content: Content, advice: CorridorAdvice) -> None:
    content.fields |= {"morning_option": "", "morning_pointer": ""}
    if advice.recommendation.model.lead_time == 1:  # nothing waits
        return
    mornings, style = advice.mornings, advice.style
    content.fields |= {"morning_option": words.option(mornings, style), "morning_pointer": words.pointer(mornings)}
    if isinstance(mornings, NotOffered):
        return

    longest_table = max(len(table) for table in mornings.plan.tables)
    bands = _bands(longest_table, len(mornings.day_names))
    banded = _BANDED_NOTE if len(bands) < longest_table else ""
    spot_note = f"The floor is the least that one more {style.container}, leaving today, must pay."
    if not_offered := words.why_no_spot_floor(mornings):
        spot_note = f"A floor for one more container is not offered {not_offered}."
    content.fields |= {f"morning_{name}": value for name, value in figures(mornings.plan).items()}
    content.fields |= {
        "morning_gain": ratio(mornings.gain.share),
        "morning_annual_gain": Money(mornings.gain.a_year),
        "morning_sentence": words.in_one_sentence(mornings, style),
        "morning_note": sentences(words.express_rule(mornings), words.method(mornings, style), banded),
        "spot_note": spot_note,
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
        content.fields |= {f"desk_{column}": name for column, name in zip(_DAY_COLUMNS, names, strict=False)}
        content.tables["desk_week"] = _by_week(names, bands, partial(_both_limits, mornings))
        content.tables["spot_week"] = [] if not_offered else _by_week(names, bands, partial(_floor, mornings))
    else:
        content.tables["desk"] = _side_by_side(mornings, bands)
    if longest_table > 1 and (chart := _chart(mornings, bands, style)):
        content.charts["morning"] = chart


def _bands(numbers: int, timetable_days: int) -> list[Band]:
    """Cut so many numbers waiting into the narrowest bands that fit on the page."""
    weeks = math.ceil(timetable_days / DESK_DAYS)
    rows = _MOST_ROWS // weeks if weeks else 2 * _MOST_ROWS  # without a timetable, the table stands in two halves
    width = math.ceil(numbers / rows)
    *firsts, last_first = range(0, numbers, width)
    bands = [Band(spanned(range(first, first + width)), first + width - 1) for first in firsts]
    return [*bands, Band(f"{last_first} or more", numbers - 1)]


def _floor(mornings: Mornings, day: int, waiting: int) -> Value:
    if words.why_no_spot_floor(mornings):
        return NOT_APPLICABLE
    return Money(spot_floor(mornings.plan.values[day], mornings.recommendation.model.penalty, 1, waiting))


def _both_limits(mornings: Mornings, day: int, waiting: int) -> Value:
    """Return both limits for one cell, as in "14 / 7"."""
    express, standard = words.shown_limits(mornings, day, waiting)
    if express == NOT_APPLICABLE:
        return standard
    if express == standard == NO_LIMIT:
        return "no limits"
    return f"{express} / {standard}"


def _side_by_side(mornings: Mornings, bands: Sequence[Band]) -> list[Record]:
    """Return the table of a corridor without a timetable. Its second half stands in the columns `next_`."""
    rows = []
    for label, waiting in bands:
        cells = (label, *words.shown_limits(mornings, 0, waiting), _floor(mornings, 0, waiting))
        rows.append(dict(zip(_DESK_COLUMNS, cells, strict=True)))
    half = math.ceil(len(rows) / 2)
    right_half = [{f"next_{name}": value for name, value in row.items()} for row in rows[half:]]
    return [left | right for left, right in itertools.zip_longest(rows[:half], right_half, fillvalue=Record())]


def _by_week(day_names: Sequence[str], bands: Sequence[Band], cell: Callable[[int, int], Value]) -> list[Record]:
    """Return a block of rows for each week. Those after the first start with their own heading."""
    rows: list[Record] = []
    for first_day in range(0, len(day_names), DESK_DAYS):
        days = dict(zip(_DAY_COLUMNS, range(first_day, len(day_names)), strict=False))
        if first_day > 0:
            rows.append({"waiting": "Waiting", **{column: day_names[day] for column, day in days.items()}})
        for label, waiting in bands:
            rows.append({"waiting": label, **{column: cell(day, waiting) for column, day in days.items()}})
    return rows


def _chart(mornings: Mornings, bands: Sequence[Band], style: Style) -> Chart | None:
    """Return a line for each class, or with a timetable for each day's Standard. No limit leaves a gap."""
    if mornings.day_names:
        title = "The Standard limit as the yard fills"
        lines = {name: (day, STANDARD) for day, name in enumerate(mornings.day_names[:DESK_DAYS])}
    else:
        title = "The limits as the yard fills"
        lines = {CLASSES[product]: (0, product) for product in mornings.recommendation.case.sold}
    series = {}
    for name, (day, product) in lines.items():
        limits = [words.shown_limits(mornings, day, band.waiting)[product] for band in bands]
        series[name] = [limit if isinstance(limit, int) else None for limit in limits]
    chart = Chart(
        "line",
        title,
        category_title="Waiting in the morning",
        value_title=style.containers_title,
        categories=[str(band.waiting) for band in bands],
        series=series,
        number_format="#,##0",
    )
    return with_gaps_explained(chart)


SECTIONS = [
    Section(
        _add_mornings,
        fields=[
            *(f"morning_{name}" for name in (*FIGURES, "option", "pointer", "gain", "annual_gain", "sentence", "note")),
            "spot_note",
            *(f"desk_{column}" for column in _DAY_COLUMNS),
        ],
        tables={
            "morning": ["day", "waiting", *LIMITS],
            "desk": [*_DESK_COLUMNS, *(f"next_{column}" for column in _DESK_COLUMNS)],
            "desk_week": ["waiting", *_DAY_COLUMNS],
            "spot_week": ["waiting", *_DAY_COLUMNS],
        },
        charts=["morning"],
    )
]
