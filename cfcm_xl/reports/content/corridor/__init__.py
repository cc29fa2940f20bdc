"""The content of a corridor report. Each module has the sections of one sheet."""

from collections.abc import Callable, Set

from cfcm_xl.advice.case_advice import Advice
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
    sensitivity,
    summary,
    timetable,
)

_SHEETS = (
    summary,
    timetable,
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
)
_SECTIONS = [section for sheet in _SHEETS for section in sheet.SECTIONS]

SCHEMA = Schema(
    "corridor",
    [name for section in _SECTIONS for name in section.fields],
    {name: columns for section in _SECTIONS for name, columns in section.tables.items()},
    [name for section in _SECTIONS for name in section.charts],
)


def corridor_content(advice: Advice, wanted: Set[str], working_on: Callable[[str], None] = lambda _: None) -> Content:
    """Only sections that supply a `wanted` name are worked out."""
    content, sections = Content(), [section for section in _SECTIONS if section.names & wanted]
    for number, section in enumerate(sections, 1):
        working_on(f"part {number}/{len(sections)}")
        section.add(content, advice)
    return content
