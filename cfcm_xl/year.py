"""A year has as many days as the revenue is averaged over."""

import datetime as dt
import itertools
from collections import Counter
from collections.abc import Iterable, Sequence

from cfcm_xl.case import FULL_YEAR
from cfcm_xl.weekdays import WEEKDAYS, weekdays

MAX_DAYS_A_YEAR = 366
_REGULAR = 0.8
"""A weekday that is there in this share of the weeks counts in full: the others are holidays."""


def timetable_year(names: Sequence[str], notes: list[str]) -> int:
    """Every row counts, with or without a departure."""
    if numbers := weekdays(names):
        weeks = sum(after <= before for before, after in itertools.pairwise([*numbers, numbers[0]]))
        return round(FULL_YEAR * len(names) / (7 * weeks))
    if len(names) % 7:
        notes.append(
            "The timetable's days are not weekdays, so a year counts as 365 of them. If it has fewer, enter "
            "Days a year."
        )
    return FULL_YEAR


def history_year(days: Sequence[dt.date], notes: list[str]) -> int:
    """A weekday that the history has only now and then counts in proportion."""
    shares = _shares(days)
    year = round(FULL_YEAR * sum(share if share < _REGULAR else 1 for share in shares.values()) / 7)
    if rare := [WEEKDAYS[day] for day, share in sorted(shares.items()) if share < _REGULAR]:
        notes.append(
            f"The history has {' and '.join(rare)} only now and then, so a year counts as {year} days. "
            "For another number, enter Days a year."
        )
    return year


def is_other_week(days_a_year: float, other: float) -> bool:
    """Whether two years differ by more than holidays explain: over half of a weekday's days."""
    return abs(days_a_year - other) > FULL_YEAR / 7 / 2


def usual_weekdays(days: Sequence[dt.date]) -> list[int]:
    """Those that are there in at least half the weeks."""
    return sorted(day for day, share in _shares(days).items() if share >= 0.5)


def weeks_of(days: Sequence[dt.date], on_weekdays: Iterable[int] = range(7)) -> list[dt.date]:
    """These weekdays, in each week that has one of the days."""
    mondays = {day - dt.timedelta(day.weekday()) for day in days}
    return [monday + dt.timedelta(offset) for offset in on_weekdays for monday in mondays]


def missing_dates(days: Sequence[dt.date]) -> int:
    """On the weekdays that the corridor usually runs."""
    present, shares = set(days), _shares(days)
    span = map(dt.date.fromordinal, range(days[0].toordinal(), days[-1].toordinal()))
    return sum(shares.get(day.weekday(), 0) >= _REGULAR and day not in present for day in span)


def _shares(days: Sequence[dt.date]) -> dict[int, float]:
    """By weekday: in what share of the recorded weeks it is there."""
    possible = Counter(day.weekday() for day in weeks_of(days) if days[0] <= day <= days[-1])
    return {day: times / possible[day] for day, times in Counter(day.weekday() for day in days).items()}
