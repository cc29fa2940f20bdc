"""When an export was made, as far as a column of booking dates shows it. Later departures are still being booked.

Such a column is known by its values, whatever its title: it is not used, it has a date on nearly every row of a
corridor, and its last weeks there have many different ones.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.values import dates, stamps
from cfcm_xl.inputs.values.cells import filled

_MOST_BLANK = 0.05
"""A column with a larger share of rows that have no date is of something that happens later, such as an invoice."""
_LAST_WEEKS = dt.timedelta(weeks=4)
_FEWEST_DATES = 8
"""Its last weeks have at least so many dates. A column with fewer may be of contracts or customers."""
_MOST_HOURS_REMEMBERED = 50_000
"""That is every hour of five years, so that each is read once in whatever order the rows come."""
_CELLS_TRIED = 10
"""A column that has no date among its first so many values holds something else. Trying every cell would be slow."""
_SHORTEST_DATE = 6
"""A shorter value may be a date's serial number, but is more often a weight or a reference."""


def may_hold_dates(first_cells: Iterable[object]) -> bool:
    return any(_day(cell) for cell in filled(list(first_cells))[:_CELLS_TRIED])


class DateColumn:
    """These are the days in one column that is not used."""

    def __init__(self, title: str) -> None:
        self.title = title
        self._rows: defaultdict[str, Counter[object]] = defaultdict(Counter)
        """Each corridor has so many rows with each day as it is written. None stands for a cell with no date."""

    def add(self, corridor: str, cell: object) -> None:
        self._rows[corridor][_day(cell)] += 1

    def last_dates(self, names: Mapping[str, str], order: str | None) -> dict[str, dt.date]:
        """Return the last date of each corridor for which this may be the column of booking dates.

        `names` gives the corridor that each spelling stands for.
        """
        by_corridor: defaultdict[str, Counter[object]] = defaultdict(Counter)
        for written, rows in self._rows.items():
            by_corridor[names.get(written, written)] += rows
        last_dates = {}
        with suppress(CfcmError):  # A column that is not used is no reason to refuse the export.
            date_of = dates.resolve("", {day for rows in by_corridor.values() for day in rows if day}, str, order)
            for name, rows in by_corridor.items():
                if rows[None] > _MOST_BLANK * rows.total():
                    continue
                found = {date_of[day] for day in rows if day}
                last = max(found)
                if sum(last - date < _LAST_WEEKS for date in found) >= _FEWEST_DATES:
                    last_dates[name] = last
        return last_dates


def _day(cell: object) -> object:
    """Return the day of a cell as it is written, or None if it holds no date."""
    if isinstance(cell, dt.datetime):
        return cell.date()
    if isinstance(cell, str):
        before, colon, _ = cell.partition(":")
        if colon and (" " in before or "T" in before):  # Without its minutes, a long export has few different stamps.
            cell = f"{before}:00"
    return _day_of_hour(cell)


@lru_cache(maxsize=_MOST_HOURS_REMEMBERED)
def _day_of_hour(value: object) -> object:
    if isinstance(value, float) or len(str(value)) < _SHORTEST_DATE:
        return None
    day = stamps.split(value).day
    return day if _is_date(day) else None


_is_date = lru_cache(maxsize=_MOST_HOURS_REMEMBERED)(dates.is_date)
