"""Rerouting needs a slot on the same day, so the members of a group must count the same days."""

import itertools
from collections.abc import Sequence

from cfcm_xl.case import Case
from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.names import fold
from cfcm_xl.style import listed
from cfcm_xl.weekdays import WEEKDAYS, weekdays
from cfcm_xl.year import usual_weekdays

REMEDY = "give each a Timetable of all the days that any of them runs, with capacity 0 where nothing departs."


def shared_days(cases: Sequence[Case]) -> tuple[str, ...]:
    """Return the days of the group's timetable, if it has one. Refuse members that are known to run on other days."""
    with_timetable = [case for case in cases if case.day_names]
    for one, other in itertools.pairwise(with_timetable):
        if _timetable_days(one) != _timetable_days(other):
            raise CfcmError(
                f"the timetables do not line up: {show(one.name)} has {listed(one.day_names)}, and {show(other.name)} "
                f"has {listed(other.day_names)}. List the same days in the same order, with capacity 0 where needed."
            )
    with_known_week = [case for case in cases if running_week(case)]
    for one, other in itertools.pairwise(with_known_week):
        if running_week(one) != running_week(other):
            raise CfcmError(
                f"the days do not line up: {_week_and_source(one)}, but {_week_and_source(other)}. To solve them "
                f"together, {REMEDY}"
            )
    return with_timetable[0].day_names if with_timetable else ()


def running_week(case: Case) -> str:
    """Return the weekdays on which the corridor takes bookings, in words. It is blank if the input does not tell."""
    days = None
    if case.day_names:
        days = weekdays(case.day_names)
    elif case.history:
        days = usual_weekdays(case.history.dates)
    if not days:
        return ""
    return listed(WEEKDAYS[day] for day in sorted(set(days)))


def _timetable_days(case: Case) -> list[int] | list[str]:
    """Return its days in a form that is equal for "Mon" and "maandag"."""
    return weekdays(case.day_names) or [fold(day) for day in case.day_names]


def _week_and_source(case: Case) -> str:
    source = "timetable" if case.day_names else "history"
    return f"the {source} of {show(case.name)} has {running_week(case)}"
