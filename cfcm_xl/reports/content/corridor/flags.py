"""The conditions by which a template decides what to show. None of them takes a search."""

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.reports.content.records import flag
from cfcm_xl.reports.engine.fields import Content
from cfcm_xl.titles import MOST_DAYS_SHOWN

from .section import Section

_MOST_DAYS_BESIDE_OTHERS = 14
"""A table with a row for each of more days leaves no room on its page for much else."""


def _add_flags(content: Content, advice: CorridorAdvice) -> None:
    recommendation, case = advice.recommendation, advice.case
    days = len(recommendation.day_names)
    summary_has_it_all = recommendation.plan.is_stop_alone and days <= MOST_DAYS_SHOWN
    content.fields |= {
        "has_timetable_page": flag(days and not case.history and not summary_has_it_all),
        "has_history": flag(case.history),
        "has_timetable": flag(days),
        "has_long_timetable": flag(days > _MOST_DAYS_BESIDE_OTHERS),
        "reroutes": flag(recommendation.reroutes),
        "stops_when_full": flag(recommendation.stops_when_full),
    }


SECTIONS = [
    Section(
        _add_flags,
        ["has_history", "has_timetable", "has_timetable_page", "has_long_timetable", "reroutes", "stops_when_full"],
    )
]
