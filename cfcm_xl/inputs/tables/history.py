"""A corridor's rows in the table History are read here: the containers booked on each day that it ran."""

import bisect
import datetime as dt
from collections.abc import Iterator, Sequence

import numpy as np

from cfcm_xl import clock
from cfcm_xl.case import Remark
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Counts
from cfcm_xl.inputs.values import dates, stamps
from cfcm_xl.style import counted, listed
from cfcm_xl.year import may_be_holidays, missing_dates

from .columns import DATE, EXPORT_NOTE, EXPRESS_BOOKED, PAST_LIMITS, REFUSED, STANDARD_BOOKED
from .layout import AnyColumn, Column
from .records import Records
from .table import Row

_DAYS_BEFORE = 56
_FEWEST_DAYS_BEFORE = 7
"""Days that may still be open are compared with their weekdays among so many days before, and at least so many."""
_QUIET_DAYS = 0.1
_FAR_FROM_NONE = 5
"""If the quietest tenth of the days reaches so many bookings, a day on which the corridor runs hardly ever has none."""
_MOST_DATES_NAMED = 4
_TAILS_OFF = 0.6
"""Days after today are still being booked if their last third has less than this share of the usual bookings. Others
may be a forecast that the user wants to count."""


def read_records(rows: list[Row], one_product: bool, notes: list[str]) -> Records:
    """Return the days in the order of their dates."""
    if not one_product:
        rows[0].table.require([EXPRESS_BOOKED, STANDARD_BOOKED])
    by_date = _by_date(rows, notes)
    days = list(by_date)
    in_order = by_date.values()
    express = [0 if one_product and not row.has(EXPRESS_BOOKED) else row.read(EXPRESS_BOOKED) for row in in_order]
    standard = [row.read(STANDARD_BOOKED) for row in in_order]
    counts = np.array([express, standard], np.int64)
    limits = [[row.read(column) if row.has(column) else np.inf for row in in_order] for column in PAST_LIMITS]
    refused = [[_refused(row, column, notes) for row in in_order] for column in REFUSED]
    closed = days_no_longer_open(days, counts.sum(axis=0), clock.today(), _TAILS_OFF)
    if closed < len(days):
        notes.append(
            f"The days from {days[closed]} on are left out: they are after today, and so still being booked. Delete "
            "those rows."
        )
    records = Records(
        place=f"{rows[0].place()} and on",
        dates=days,
        counts=counts,
        limits=np.array(limits, np.float64),
        refused=np.array(refused, np.float64),
        last_recorded=days[closed - 1],
        place_of_limit=lambda product, date: by_date[date].place(PAST_LIMITS[product]),
        may_state_rooms=True,
        notes=tuple(dict.fromkeys(row.read(EXPORT_NOTE) for row in rows if row.has(EXPORT_NOTE))),
    )
    return records.part(range(closed))


def notes_on_missing_dates(records: Records) -> Iterator[str]:
    """Give a note on dates that a History lacks. A few on a busy corridor can only be holidays, and are no warning."""
    missing = missing_dates(records.dates)
    if not missing:
        return
    note = (
        f"The history leaves out {counted(len(missing), 'date')} ({listed(map(str, missing), _MOST_DATES_NAMED)}), "
        "taken for days off. If the corridor ran then with no bookings, add them with 0; if not, enter Days a year."
    )
    is_busy = np.quantile(records.counts.sum(axis=0), _QUIET_DAYS) >= _FAR_FROM_NONE
    yield Remark(note) if is_busy and may_be_holidays(len(missing), len(records.dates)) else note


def _refused(row: Row, column: Column[int], notes: list[str]) -> float:
    """Return a day's refused requests, or NaN. Only the first cell of a column that cannot be read gets a note."""
    own_notes: list[str] = []
    refused = row.read_optional(column, own_notes)
    if own_notes and not any(note.startswith(f"{column} is ") for note in notes):
        notes += own_notes
    return np.nan if refused is None else refused


def days_no_longer_open(days: Sequence[dt.date], totals: Counts, last_known: dt.date, share: float) -> int:
    """Return how many of the days to keep. Those after `last_known` go if they end below a `share` of the usual."""
    known = bisect.bisect(days, last_known)
    if known < _FEWEST_DAYS_BEFORE or known == len(days):
        return len(days)
    weekdays = np.array([day.weekday() for day in days])
    before = np.arange(known)[-_DAYS_BEFORE:]
    last_third = np.arange(known + 2 * (len(days) - known) // 3, len(days))
    usual = np.bincount(weekdays[before], totals[before], 7) / np.bincount(weekdays[before], minlength=7).clip(1)
    return known if totals[last_third].sum() < share * usual[weekdays[last_third]].sum() else len(days)


def read_dates(rows: list[Row], column: AnyColumn, notes: list[str]) -> list[dt.date]:
    """Return each row's date. The whole column decides how a date such as 01/03/2026 is read."""
    table = rows[0].table
    written = [stamps.split(row[column]).day for row in rows]
    first_rows = dict(zip(reversed(written), reversed(rows), strict=True))
    date_of = dates.resolve(
        column.name, reversed(first_rows), lambda day: first_rows[day].place(column), table.sheet.form.date_order
    )
    date_of = dates.undo_excel_changes(
        f"{column} in the {table.layout.name}", date_of, table.sheet.from_1904, notes.append
    )
    return [date_of[day] for day in written]


def _by_date(rows: list[Row], notes: list[str]) -> dict[dt.date, Row]:
    """Return the rows by their dates, in order."""
    by_date: dict[dt.date, Row] = {}
    for date, row in zip(read_dates(rows, DATE, notes), rows, strict=True):
        if date in by_date:
            raise CfcmError(
                f"{row.place(DATE)}: {date} is also on row {by_date[date].number}. History has one row a day: "
                "paste a booking export into the sheet Bookings instead, or use cfcm demand."
            )
        by_date[date] = row
    return dict(sorted(by_date.items()))
