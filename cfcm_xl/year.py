"""The days behind yearly figures are counted here. A year has the same kinds of day as revenue is averaged over."""

import datetime as dt
import itertools
from collections import Counter
from collections.abc import Iterable, Sequence

from cfcm_xl.case import FULL_YEAR
from cfcm_xl.weekdays import WEEKDAYS, weekdays

MAX_DAYS_A_YEAR = 366

_REGULAR_SHARE = 0.8
"""A weekday that a history has in this share of its weeks counts in full, and its gaps are taken for holidays.
A higher share lets holidays shorten the year, and a lower one counts an occasional service as a weekly one."""
_USUAL_SHARE = 0.5
"""A corridor usually runs on a weekday that its history has in this share of the weeks: more often than not."""
_HOLIDAY_ALLOWANCE = FULL_YEAR / 7 / 2
"""Two years may differ by this many days through holidays. It lies halfway to the 52 days that a weekday adds."""


def timetable_year(names: Sequence[str], notes: list[str]) -> int:
    """Return the days in a year of a timetable with these day names. Every row counts, with or without a departure."""
    days = weekdays(names)
    if days:
        # A new week starts wherever a day is not later in the week than the one before. The first follows the last.
        weeks = sum(1 for before, after in itertools.pairwise([*days, days[0]]) if after <= before)
        return round(FULL_YEAR * len(names) / (7 * weeks))
    if len(names) % 7 != 0:
        notes.append(
            "The timetable's days are not weekdays, so a year counts as 365 of them. If it has fewer, enter "
            "Days a year."
        )
    return FULL_YEAR


def history_year(days: Sequence[dt.date], notes: list[str]) -> int:
    """Return the days in a year of a history. A weekday that it has only now and then counts in proportion."""
    shares = _share_of_weeks(days)
    days_a_week = sum(share if share < _REGULAR_SHARE else 1 for share in shares.values())
    year = round(FULL_YEAR * days_a_week / 7)
    rare = [WEEKDAYS[day] for day, share in sorted(shares.items()) if share < _REGULAR_SHARE]
    if rare:
        notes.append(
            f"The history has {' and '.join(rare)} only now and then, so a year counts as {year} days. "
            "For another number, enter Days a year."
        )
    return year


def is_other_week(days_a_year: float, other: float) -> bool:
    """Return whether two years differ by more than holidays explain, so that one has a weekday more."""
    return abs(days_a_year - other) > _HOLIDAY_ALLOWANCE


def usual_weekdays(days: Sequence[dt.date]) -> list[int]:
    """Return the weekdays that a history has in at least half of its weeks."""
    return sorted(day for day, share in _share_of_weeks(days).items() if share >= _USUAL_SHARE)


def weeks_of(days: Sequence[dt.date], on_weekdays: Iterable[int] = range(7)) -> list[dt.date]:
    """Return the dates of `on_weekdays` in each week that has one of the `days`, in no order."""
    mondays = {day - dt.timedelta(day.weekday()) for day in days}
    return [monday + dt.timedelta(offset) for offset in on_weekdays for monday in mondays]


def may_be_holidays(missing: int, recorded: int) -> bool:
    """Return whether so few dates are missing from a history that they hardly shorten its year."""
    return missing / (missing + recorded) <= _HOLIDAY_ALLOWANCE / FULL_YEAR


def missing_dates(days: Sequence[dt.date]) -> list[dt.date]:
    """Return the dates that a history lacks on the weekdays that the corridor runs regularly."""
    present = set(days)
    regular = {day for day, share in _share_of_weeks(days).items() if share >= _REGULAR_SHARE}
    period = map(dt.date.fromordinal, range(days[0].toordinal(), days[-1].toordinal()))
    return [day for day in period if day.weekday() in regular and day not in present]


def _share_of_weeks(days: Sequence[dt.date]) -> dict[int, float]:
    """Return, for each weekday among the sorted `days`, the share of the recorded weeks that have it."""
    possible = Counter(day.weekday() for day in weeks_of(days) if days[0] <= day <= days[-1])
    recorded = Counter(day.weekday() for day in days)
    return {day: times / possible[day] for day, times in recorded.items()}
