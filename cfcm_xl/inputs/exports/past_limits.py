"""The user states which booking limits were in force during an export: `30`, `Fri=45`, `South:2026-06-06=45`."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.demand import Array
from cfcm_xl.inputs.values import cells
from cfcm_xl.weekdays import weekday as weekday_of

_EVERY_WEEKDAY = -1
_LOOKS_LIKE_DATE = re.compile(r"[0-9]+[-./][0-9]+[-./][0-9]+")


class PastLimit(NamedTuple):
    """This is a limit, with where and when it held.

    In sorted order, a later one overrides an earlier one. So a corridor's own limit has priority, then that of a
    weekday, and then the one with the latest start.
    """

    corridor: str
    """This is blank for all corridors."""
    weekday: int
    """This is 0 for Monday, or `_EVERY_WEEKDAY`."""
    start: dt.date
    limit: int
    place: str
    """This is the cell or the flag that states it."""

    def applies(self, day: dt.date) -> bool:
        return day >= self.start and self.weekday in (_EVERY_WEEKDAY, day.weekday())


def read_past_limits(name: str, texts: Iterable[str], places: Iterable[str]) -> list[PastLimit]:
    """Return the limits in `texts`, which stand in these `places`, sorted. Messages call them by `name`."""
    limits: dict[tuple[str, int, dt.date], PastLimit] = {}
    for text, place in zip(texts, places, strict=True):
        scope, _, value = text.rpartition("=")
        corridor, weekdays, start = _read_scope(name, text, scope)
        limit = cells.limit(name, value)
        for weekday in weekdays:
            given = PastLimit(corridor, weekday, start, limit, place)
            earlier = limits.setdefault((corridor, weekday, start), given).limit
            if earlier != limit:
                raise CfcmError(f"{name} gives both {earlier} and {limit} for {scope or 'all days'}. Keep one.")
    return sorted(limits.values())


def _read_scope(name: str, text: str, scope: str) -> tuple[str, list[int], dt.date]:
    """Return the corridor, the weekdays and the start in `scope`, which is what `text` has before its "=".

    It is read from the right, since the name of a corridor may have a colon in it.
    """
    parts = [part.strip() for part in scope.split(":")]
    weekdays = [_EVERY_WEEKDAY]
    start = dt.date.min
    while parts:
        named_weekdays = _weekdays_in(parts[-1])
        if _LOOKS_LIKE_DATE.fullmatch(parts[-1]):
            start = _read_date(name, text, parts[-1])
        elif named_weekdays:
            weekdays = named_weekdays
        else:
            break
        parts.pop()
    return cells.tidy(":".join(parts)), weekdays, start


def _weekdays_in(text: str) -> list[int]:
    """Return the weekdays in a text such as "Tue,Thu", or none if it holds anything else."""
    weekdays = []
    for word in text.split(","):
        weekday = weekday_of(word.strip())
        if weekday is None:
            return []
        weekdays.append(weekday)
    return weekdays


def _read_date(name: str, text: str, day: str) -> dt.date:
    try:
        return dt.date.fromisoformat(day)
    except ValueError:
        raise CfcmError(f"{name} is {show(text)}. Give a limit, or a date and a limit, as in 2026-06-06=45.") from None


def limits_on(days: Sequence[dt.date], past_limits: Iterable[PastLimit]) -> Array:
    """Return the limit on each day: the last of `past_limits` that applies, or infinity if none does."""
    limits = np.full(len(days), np.inf)
    for past_limit in past_limits:
        limits[[past_limit.applies(day) for day in days]] = past_limit.limit
    return limits


def place_of_limit(by_class: Sequence[Sequence[PastLimit]], product: int, day: dt.date) -> str:
    """Return where the limit that a class had on a day is stated."""
    return next(each.place for each in reversed(by_class[product]) if each.applies(day))
