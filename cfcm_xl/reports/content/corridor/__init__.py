"""The content of a corridor report. Each module has the sections on one subject."""

from collections.abc import Callable

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.reports.engine.fields import Content, Schema

from . import (
    backtest,
    demand,
    departures,
    destinations,
    fares,
    flags,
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

_SUBJECTS = (
    flags,
    summary,
    timetable,
    stop,
    morning,
    policies,
    destinations,
    sensitivity,
    departures,
    fares,
    pricing,
    heat_map,
    demand,
    backtest,
    inputs,
    release_1_0,
)
_SECTIONS = [section for subject in _SUBJECTS for section in subject.SECTIONS]

SCHEMA = Schema(
    "corridor",
    [name for section in _SECTIONS for name in section.fields],
    {name: columns for section in _SECTIONS for name, columns in section.tables.items()},
    [name for section in _SECTIONS for name in section.charts],
)
_SECTION_OF = {name: number for number, section in enumerate(_SECTIONS) for name in section.names}


def corridor_content(advice: CorridorAdvice, working_on: Callable[[str], None] = lambda _: None) -> Content:
    """Return the content. Each section is worked out when a template first reads one of its names."""
    content = Content()
    done: set[int] = set()

    def work_out(name: str) -> None:
        number = _SECTION_OF.get(name)
        if number is not None and number not in done:
            done.add(number)
            working_on(f"part {len(done)}")
            _SECTIONS[number].add(content, advice)

    content.work_out = work_out
    return content
