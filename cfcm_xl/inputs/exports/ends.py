"""Signs that an export is incomplete: a first or last day that is only partly there, or a remark that says so."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from cfcm_xl.core.checks import show

from .options import Export

_LEAST_DAYS = 7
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
    """`remarks` are the texts above and below the table, in order. Of counts such as "Page 2 of 3" the last holds."""
    texts = list(remarks)
    counts = [(text, found) for text in texts if (found := _SO_MANY_OF.search(text))][-1:]
    short = [text for text, found in counts if _number(found[1]) < _number(found[2])]
    if signs := short or [text for text in texts if _CUT_OFF.search(text) and not _SO_MANY_OF.search(text)]:
        yield (
            f"{place} says {show(signs[0])}, so the export is incomplete and demand may be understated. Export all "
            "rows, or keep to the days that are whole with --first-day and --last-day."
        )


def _number(text: str) -> int:
    return int(re.sub(r"[.,]", "", text)[:18])


def part_days(hours: Mapping[dt.date, Counter[int]], rows: Mapping[dt.date, int], export: Export) -> Iterator[str]:
    """`rows` are each day's bookings, and `hours` those with a time, by the hour."""
    days = sorted(rows)
    if len(days) < _LEAST_DAYS:
        return
    all_hours = sum(hours.values(), Counter[int]())
    for end, sign, flag, given in ((0, -1, "first", export.first_day), (-1, 1, "last", export.last_day)):
        day, others = days[end], days[1:-1]
        alike = [rows[other] for other in others if other.weekday() == day.weekday()]
        usual = (
            np.array(alike[-8:] if end else alike[:8]) if len(alike) > 1 else np.array([rows[each] for each in others])
        )
        edge = max((sign * hour for hour in hours.get(day, ())), default=24)
        beyond = sum(count for hour, count in all_hours.items() if sign * hour > edge) / max(all_hours.total(), 1)
        by_time = beyond > 0.25 and beyond * usual.mean() > 4 and rows[day] < usual.mean()
        by_count = rows[day] < min(usual.mean() / 2, usual.mean() - 3.5 * max(usual.std(), usual.mean() ** 0.5))
        if not given and (by_time or by_count):
            yield (
                f"The {flag} day, {day}, has {rows[day]:,} of the usual {usual.mean():,.0f} bookings, and counts as a "
                f"whole day. If the export holds only a part of it, add --{flag}-day {day - dt.timedelta(sign)}."
            )
