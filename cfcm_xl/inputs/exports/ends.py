"""An export may be incomplete. The signs are a first or last day that is partly there, or a remark that says so."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from cfcm_xl.core.checks import show
from cfcm_xl.core.demand import Counts

from .options import Export

_LEAST_DAYS = 7
"""On fewer days, too little is known of a usual day to compare the first and the last with it."""
_WEEKS_COMPARED = 8
"""A day is compared with the same weekday in this many weeks. More would be steadier, but reach into other seasons."""
_LEAST_SHARE_MISSING = 0.25
"""The hours that a day lacks must usually bring over this share of the bookings. Less would flag a quiet evening."""
_LEAST_BOOKINGS_MISSING = 4
"""They must also usually bring more bookings than this, since fewer may stay away by chance."""
_LOW_SHARE = 0.5
"""By its count alone, a day is suspect only below this share of the usual, however steady the other days are."""
_LOW_DEVIATIONS = 3.5
"""It must also be this many standard deviations below the usual. Fewer would flag days that are low by chance."""
_MOST_DIGITS = 18
"""No real count is longer, and `int` refuses text with thousands of digits."""

_SO_MANY_OF = re.compile(
    r"([0-9][0-9.,]*) (?:\w+ )?(?:of|van|von|sur|out of) (?:de |about )?([0-9][0-9.,]*)", re.IGNORECASE
)
_CUT_OFF = re.compile(
    r"truncat|omitted|incomplete|limit (was |is )?(reached|exceeded)|exceed|limited to"
    r"|(first|top) [0-9][0-9.,]* (rows|rec|res)"
    r"|afgekapt|onvolledig|abgeschnitten|unvollständig|tronqu",
    re.IGNORECASE,
)


def cut_short(place: str, remarks: Iterable[str]) -> Iterator[str]:
    """Yield a note if a remark says that rows are missing. `remarks` are the texts around the table, in order."""
    remark = _remark_on_missing_rows(remarks)
    if remark:
        yield (
            f"{place} says {show(remark)}, so the export is incomplete and demand may be understated. Export all "
            "rows, or keep to the days that are whole with --first-day and --last-day."
        )


def _remark_on_missing_rows(remarks: Iterable[str]) -> str | None:
    """Return a remark that says that rows are missing, if any. Of counts such as "Page 2 of 3", the last one holds."""
    last_count = None
    without_count = []
    for remark in remarks:
        count = _SO_MANY_OF.search(remark)
        if count:
            last_count = count
        else:
            without_count.append(remark)
    if last_count and _whole_number(last_count[1]) < _whole_number(last_count[2]):
        return last_count.string
    return next((remark for remark in without_count if _CUT_OFF.search(remark)), None)


def _whole_number(text: str) -> int:
    digits = re.sub(r"[.,]", "", text)
    return int(digits[:_MOST_DIGITS])


def part_days(hours: Mapping[dt.date, Counter[int]], rows: Mapping[dt.date, int], export: Export) -> Iterator[str]:
    """Yield a note on the first and on the last day, if the export seems to hold only a part of it.

    `rows` counts the bookings of each day, and `hours` counts those that have a time, by the hour.
    """
    days = sorted(rows)
    if len(days) < _LEAST_DAYS:
        return
    first, *between, last = days
    all_hours = sum(hours.values(), Counter[int]())

    if not export.first_day:
        usual = _usual_bookings(first, between, rows, is_last=False)
        first_hour = min(hours.get(first, ()), default=None)
        earlier_hours = [hour for hour in all_hours if first_hour is not None and hour < first_hour]
        if _seems_partial(rows[first], usual, _share_in(earlier_hours, all_hours)):
            yield _part_day_note("first", first, rows[first], usual, instead=first + dt.timedelta(1))

    if not export.last_day:
        usual = _usual_bookings(last, between, rows, is_last=True)
        last_hour = max(hours.get(last, ()), default=None)
        later_hours = [hour for hour in all_hours if last_hour is not None and hour > last_hour]
        if _seems_partial(rows[last], usual, _share_in(later_hours, all_hours)):
            yield _part_day_note("last", last, rows[last], usual, instead=last - dt.timedelta(1))


def _usual_bookings(day: dt.date, others: Sequence[dt.date], rows: Mapping[dt.date, int], *, is_last: bool) -> Counts:
    """Return the bookings on the nearest days of the same weekday, or on all `others` if there are too few of those."""
    same_weekday = [rows[other] for other in others if other.weekday() == day.weekday()]
    if len(same_weekday) < 2:
        return np.array([rows[other] for other in others])
    return np.array(same_weekday[-_WEEKS_COMPARED:] if is_last else same_weekday[:_WEEKS_COMPARED])


def _share_in(some_hours: Iterable[int], bookings_by_hour: Counter[int]) -> float:
    return sum(bookings_by_hour[hour] for hour in some_hours) / max(bookings_by_hour.total(), 1)


def _seems_partial(bookings: int, usual: Counts, share_missing: float) -> bool:
    """Tell whether a day lacks busy hours, or has far too few bookings.

    `share_missing` is the share of all bookings that were made in the hours that this day lacks.
    """
    mean = usual.mean()
    lacks_busy_hours = share_missing > _LEAST_SHARE_MISSING and share_missing * mean > _LEAST_BOOKINGS_MISSING
    if lacks_busy_hours and bookings < mean:
        return True
    deviation = max(usual.std(), mean**0.5)  # Bookings are taken to vary at least as much as a Poisson count.
    return bool(bookings < min(_LOW_SHARE * mean, mean - _LOW_DEVIATIONS * deviation))


def _part_day_note(which: str, day: dt.date, bookings: int, usual: Counts, instead: dt.date) -> str:
    return (
        f"The {which} day, {day}, has {bookings:,} of the usual {usual.mean():,.0f} bookings, and counts as a "
        f"whole day. If the export holds only a part of it, add --{which}-day {instead}."
    )
