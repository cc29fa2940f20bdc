"""The booking limits that were in force while an export was made: `30`, `Fri=45`, `South:2026-06-06=45` and so on."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.demand import Array
from cfcm_xl.inputs.values import cells
from cfcm_xl.weekdays import weekday as weekday_of


class PastLimit(NamedTuple):
    """In this order, the later ones override: a corridor's own, then a weekday's, then the latest."""

    corridor: str
    weekday: int
    """-1 for all."""
    start: dt.date
    limit: int


def read_past_limits(name: str, texts: Iterable[str]) -> list[PastLimit]:
    found: dict[tuple[str, int, dt.date], int] = {}
    for text in texts:
        scope, _, value = text.rpartition("=")
        parts, weekdays, start = [part.strip() for part in scope.split(":")], [-1], dt.date.min
        while parts:
            if re.fullmatch(r"[0-9]+[-./][0-9]+[-./][0-9]+", parts[-1]):
                start = _date(name, text, parts.pop())
            elif None not in (named := [weekday_of(each.strip()) for each in parts[-1].split(",")]):
                weekdays, parts = [day for day in named if day is not None], parts[:-1]
            else:
                break
        limit = cells.limit(name, value)
        for weekday in weekdays:
            if (other := found.setdefault((cells.tidy(":".join(parts)), weekday, start), limit)) != limit:
                raise CfcmError(f"{name} gives both {other} and {limit} for {scope or 'all days'}. Keep one.")
    return sorted(PastLimit(*scope, limit) for scope, limit in found.items())


def _date(name: str, text: str, day: str) -> dt.date:
    try:
        return dt.date.fromisoformat(day)
    except ValueError:
        raise CfcmError(f"{name} is {show(text)}. Give a limit, or a date and a limit, as in 2026-06-06=45.") from None


def limits_on(days: Sequence[dt.date], rules: Iterable[PastLimit]) -> Array:
    """Infinity where no rule holds."""
    limits = np.full(len(days), np.inf)
    for _, weekday, start, limit in rules:
        limits[[day >= start and weekday in (-1, day.weekday()) for day in days]] = limit
    return limits
