"""Morning limits: the option on the Summary, and the page for the booking desk."""

import math
from collections.abc import Callable

from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.advice.morning import (
    express_cap,
    in_one_sentence,
    method,
    morning_days,
    morning_rows,
    option,
    pointer,
    shown,
)
from cfcm_xl.advice.pricing import why_no_spot_floor
from cfcm_xl.core.model import CLASSES, STANDARD
from cfcm_xl.core.studies.pricing import spot_floor
from cfcm_xl.reports.content.records import figures, ratio
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, Value
from cfcm_xl.style import spanned
from cfcm_xl.titles import FIGURES, LIMITS, NOT_APPLICABLE

from .section import Section

DESK_DAYS = 7
_MOST_ROWS = 60


def _add(content: Content, advice: Advice) -> None:
    analysis = advice.analysis
    content.fields["morning_option"] = option(analysis) if analysis.model.lead_time > 1 else ""
    content.fields["morning_pointer"] = pointer(analysis)
    plan, gained = analysis.morning, analysis.morning_gain
    if isinstance(plan, str) or not gained or analysis.model.lead_time == 1:
        return
    names, size = morning_days(analysis), max(map(len, plan.tables))
    weeks = math.ceil(len(names) / DESK_DAYS)
    step = math.ceil(size / (_MOST_ROWS // weeks if names else 2 * _MOST_ROWS))
    bands = [range(first, min(first + step, size)) for first in range(0, size, step)]
    content.fields |= {f"morning_{name}": value for name, value in figures(plan).items()} | {
        "morning_gain": ratio(gained.share),
        "morning_annual_gain": Money(gained.a_year),
        "morning_sentence": in_one_sentence(analysis, plan),
        "morning_note": f"{express_cap(analysis)} {method(analysis, plan)}".strip()
        + " To fit the page, each row has the limits of its highest number; cfcm solve --morning gives them all."
        * (step > 1),
    }
    unoffered = why_no_spot_floor(analysis, plan)
    content.fields["spot_note"] = (
        f"A floor for one more container is not offered {unoffered}."
        if unoffered
        else f"The floor is the least that one more {analysis.style.container}, leaving today, must pay."
    )

    def floor(day: int, band: range) -> Value:
        return NOT_APPLICABLE if unoffered else Money(spot_floor(plan.values[day], analysis.model.penalty, 1, band[-1]))

    content.tables["morning"] = [row._asdict() for row in morning_rows(analysis, plan)]
    if names:
        content.fields |= {f"desk_day_{at}": name for at, name in enumerate(names[:DESK_DAYS], 1)}
        content.tables["desk_week"] = _weeks(
            names, bands, lambda day, band: _cell(*shown(analysis, plan, day, band[-1]))
        )
        content.tables["spot_week"] = [] if unoffered else _weeks(names, bands, floor)
    else:
        half = math.ceil(len(bands) / 2)
        rows = ((_label(band, size), *shown(analysis, plan, 0, band[-1]), floor(0, band)) for band in bands)
        cells = [dict(zip(_DESK, row, strict=True)) for row in rows]
        right = [{f"next_{name}": value for name, value in each.items()} for each in cells[half:]]
        content.tables["desk"] = [left | more for left, more in zip(cells[:half], [*right, {}], strict=False)]
    if size == 1:
        return
    classes = {CLASSES[at]: (0, at) for at in analysis.case.sold}
    series = {name: (day, STANDARD) for day, name in enumerate(names[:DESK_DAYS])} or classes
    content.charts["morning"] = Chart(
        "line",
        f"{'The Standard limit' if names else 'The limits'} as the yard fills",
        "Waiting in the morning",
        analysis.style.containers_title,
        [str(band[-1]) for band in bands],
        {
            name: [int(plan.tables[day][:, product].take(band[-1], mode="clip")) for band in bands]
            for name, (day, product) in series.items()
        },
        "#,##0",
    )


def _label(band: range, size: int) -> Value:
    return f"{band[0]} or more" if band.stop == size else spanned(band)


def _cell(express: Value, standard: Value) -> Value:
    if express == NOT_APPLICABLE:
        return standard
    return "no limits" if isinstance(express, str) and isinstance(standard, str) else f"{express} / {standard}"


def _weeks(names: tuple[str, ...], bands: list[range], cell: Callable[[int, range], Value]) -> list[Record]:
    """A block of rows for each week. Those after the first start with their own heading."""
    rows: list[Record] = []
    for first in range(0, len(names), DESK_DAYS):
        days = dict(zip(_DAYS, range(first, len(names)), strict=False))
        if first:
            rows.append({"waiting": "Waiting", **{title: names[day] for title, day in days.items()}})
        for band in bands:
            rows.append(
                {"waiting": _label(band, bands[-1].stop), **{title: cell(day, band) for title, day in days.items()}}
            )
    return rows


_DESK = ("waiting", *LIMITS, "spot_floor")
_DAYS = [f"day_{at}" for at in range(1, DESK_DAYS + 1)]
SECTIONS = [
    Section(
        _add,
        [
            *(f"morning_{name}" for name in (*FIGURES, "option", "pointer", "gain", "annual_gain", "sentence", "note")),
            "spot_note",
            *(f"desk_{name}" for name in _DAYS),
        ],
        {
            "morning": ["day", "waiting", *LIMITS],
            "desk": [prefix + name for prefix in ("", "next_") for name in _DESK],
            "desk_week": ["waiting", *_DAYS],
            "spot_week": ["waiting", *_DAYS],
        },
        ["morning"],
    )
]
