"""When an export was made, as far as a column of booking dates shows it. Later departures are still being booked.

Such a column is known by its values, whatever its title: it is not used, it has a date on nearly every row, and its
last weeks have many different ones.
"""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.values import dates, stamps
from cfcm_xl.inputs.values.cells import is_blank

_MOST_BLANK = 0.05
"""A column with a larger share of blanks is of something that happens later, such as an invoice."""
_LAST_WEEKS = dt.timedelta(weeks=4)
_FEWEST_DATES = 8
"""Its last weeks have at least so many dates. A column with fewer may be of contracts or customers."""
_MOST_VALUES = 200_000
"""That is an hour of every day for twenty years. A column with more holds something else, and would fill the memory."""
_SHORTEST_DATE = 6
"""A shorter value may be a date's serial number, but is more often a weight or a reference."""


class DateColumn:
    """The days in one column that is not used. It takes many rows at a time, which keeps it quick."""

    def __init__(self) -> None:
        self.may_hold_dates = True
        self._values: set[object] = set()
        self._rows = 0
        self._blanks = 0

    def add(self, cells: Sequence[object]) -> None:
        values = {_to_the_hour(cell) for cell in set(cells) if cell not in ("", None)}
        self._rows += len(cells)
        self._blanks += cells.count("") + cells.count(None)
        if values and not self._values:
            self.may_hold_dates = all(is_blank(value) or _is_date(value) for value in values)
        self._values |= values
        if len(self._values) > _MOST_VALUES:
            self.may_hold_dates = False

    def last_date(self, order: str | None) -> dt.date | None:
        """Return the last date, or None unless the column may be that of the booking dates."""
        if not self.may_hold_dates or self._blanks > _MOST_BLANK * self._rows:
            return None
        with suppress(CfcmError):  # A column that is not used is no reason to refuse the export.
            days = {stamps.split(value).day for value in self._values if not is_blank(value)}
            found = set(dates.resolve("", days, str, order).values())
            last = max(found, default=None)
            if last and sum(last - date < _LAST_WEEKS for date in found) >= _FEWEST_DATES:
                return last
        return None


def _to_the_hour(cell: object) -> object:
    """Return a time stamp without its minutes, so that a long export has few different ones."""
    if isinstance(cell, dt.datetime):
        return cell.date()
    if isinstance(cell, str) and ":" in cell:
        before, _, _ = cell.partition(":")
        return f"{before}:00" if " " in before or "T" in before else cell
    return cell


def _is_date(value: object) -> bool:
    return not isinstance(value, float) and len(str(value)) >= _SHORTEST_DATE and dates.is_date(value)
