"""The content of a corridor report. Each module has the sections of one sheet."""

from collections.abc import Callable, Set

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.reports.engine.fields import Content, Schema

from . import (
    backtest,
    demand,
    destinations,
    fares,
    heat_map,
    inputs,
    morning,
    policies,
    pricing,
    release_1_0,
    sensitivity,
    stop,
    summary,
    timetable,
)

_SHEETS = (
    summary,
    timetable,
    stop,
    morning,
    policies,
    destinations,
    sensitivity,
    fares,
    pricing,
    heat_map,
    demand,
    backtest,
    inputs,
    release_1_0,
)
_SECTIONS = [section for sheet in _SHEETS for section in sheet.SECTIONS]

SCHEMA = Schema(
    "corridor",
    [name for section in _SECTIONS for name in section.fields],
    {name: columns for section in _SECTIONS for name, columns in section.tables.items()},
    [name for section in _SECTIONS for name in section.charts],
)


def corridor_content(
    advice: CorridorAdvice, wanted: Set[str], working_on: Callable[[str], None] = lambda _: None
) -> Content:
    """Return the content for a template that has the `wanted` names. Other sections are not worked out."""
    content = Content()
    sections = [section for section in _SECTIONS if section.names & wanted]
    for number, section in enumerate(sections, 1):
        working_on(f"part {number}/{len(sections)}")
        section.add(content, advice)
    return content
