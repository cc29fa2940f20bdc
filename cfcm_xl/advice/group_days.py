"""Rerouting needs a slot on the same day, so the members of a group must count the same days."""

import itertools
from collections.abc import Sequence

from cfcm_xl.case import Case
from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.names import fold
from cfcm_xl.style import listed
from cfcm_xl.weekdays import WEEKDAYS, weekdays
from cfcm_xl.year import is_other_week, usual_weekdays

_REMEDY = "give each a Timetable of all the days that any of them runs, with capacity 0 where nothing departs."


def shared_days(cases: Sequence[Case]) -> tuple[str, ...]:
    """The days of the group's timetable, if it has one. Refuses members that are known to run on different days."""
    timed = [case for case in cases if case.day_names]
    for one, other in itertools.pairwise(timed):
        days = [weekdays(case.day_names) or tuple(fold(day) for day in case.day_names) for case in (one, other)]
        if days[0] != days[1]:
            raise CfcmError(
                f"the timetables do not line up: {show(one.name)} has {listed(one.day_names)}, and {show(other.name)} "
                f"has {listed(other.day_names)}. List the same days in the same order, with capacity 0 where needed."
            )
    known = [(case, week) for case in cases if (week := _week(case))]
    for pair in itertools.pairwise(known):
        if pair[0][1] != pair[1][1]:
            first, second = (
                f"the {'timetable' if case.day_names else 'history'} of {show(case.name)} has {week}"
                for case, week in pair
            )
            raise CfcmError(f"the days do not line up: {first}, but {second}. To solve them together, {_REMEDY}")
    return timed[0].day_names if timed else ()


def _week(case: Case) -> str:
    """Blank if the input does not tell."""
    days = weekdays(case.day_names) if case.day_names else case.history and usual_weekdays(case.history.dates)
    return listed(WEEKDAYS[day] for day in sorted(set(days))) if days else ""


def unequal_years(group: str, cases: Sequence[Case]) -> str:
    """A warning if the years suggest that the members run on different days."""
    short, *_, long = sorted(cases, key=lambda case: case.days_a_year)
    if not is_other_week(short.days_a_year, long.days_a_year):
        return ""
    days = f" ({_week(short)})" * bool(_week(short))
    return (
        f"In the group {group}, a year has {long.days_a_year} days for {long.name} and {short.days_a_year} for "
        f"{short.name}, but the joint limits and their gain hold only if all run on the same days{days}. "
        f"If they do, enter the same Days a year; if not, {_REMEDY}"
    )
