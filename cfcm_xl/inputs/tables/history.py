"""A corridor's rows in the table History are read here: the containers booked on each day that it ran."""

import bisect
import datetime as dt
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl import clock
from cfcm_xl.case import Fitted
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.history.record import History
from cfcm_xl.core.model import CLASSES, Place
from cfcm_xl.inputs.values import cells, dates, stamps
from cfcm_xl.style import counted, listed
from cfcm_xl.weekdays import WEEKDAYS
from cfcm_xl.year import missing_dates, weeks_of

from .columns import DATE, EXPORT_NOTE, EXPRESS_BOOKED, PAST_LIMITS, STANDARD_BOOKED
from .layout import AnyColumn
from .table import Row

_DAYS_BEFORE = 56
_FEWEST_DAYS_BEFORE = 7
"""Days that may still be open are compared with their weekdays among so many days before, and at least so many."""
_TAILS_OFF = 0.6
"""Days after today are still being booked if their last third has less than this share of the usual bookings. Others
may be a forecast that the user wants to count."""


class Records(NamedTuple):
    """These are one corridor's days as they were read. Arrays are [class, day], and an unknown limit is infinity."""

    place: str
    dates: list[dt.date]
    counts: Counts
    limits: Array


def read_records(rows: list[Row], one_product: bool, notes: list[str]) -> Records:
    """Return the days in the order of their dates."""
    if not one_product:
        rows[0].table.require([EXPRESS_BOOKED, STANDARD_BOOKED])
    by_date = _by_date(rows, notes)
    days = list(by_date)
    in_order = by_date.values()
    notes += dict.fromkeys(row.read(EXPORT_NOTE) for row in rows if row.has(EXPORT_NOTE))
    express = [0 if one_product and not row.has(EXPRESS_BOOKED) else row.read(EXPRESS_BOOKED) for row in in_order]
    standard = [row.read(STANDARD_BOOKED) for row in in_order]
    counts = np.array([express, standard], np.int64)
    limits = [[row.read(column) if row.has(column) else np.inf for row in in_order] for column in PAST_LIMITS]
    if missing := missing_dates(days):
        notes.append(
            f"The history leaves out {missing:,} dates, which count as days off. If they ran with no bookings, add "
            "them with 0."
        )
    closed = days_no_longer_open(days, counts.sum(axis=0), clock.today(), _TAILS_OFF)
    if closed < len(days):
        notes.append(
            f"The days from {days[closed]} on are left out: they are after today, and so still being booked. Delete "
            "those rows."
        )
    return Records(
        f"{rows[0].place()} and on", days[:closed], counts[:, :closed], np.array(limits, np.float64)[:, :closed]
    )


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


def with_days_off(records: Records, weekdays: Iterable[int], notes: list[str]) -> Records:
    """Add those of the `weekdays` that were never recorded, with no bookings, since the yard still ages on them."""
    absent = sorted(set(weekdays) - {day.weekday() for day in records.dates})
    if not absent:
        return records
    notes.append(
        f"The history has no {listed(WEEKDAYS[day] for day in absent)}, when nothing departs, so demand then "
        "counts as zero. If bookings do come in, enter that demand in the Timetable."
    )
    days = [*records.dates, *weeks_of(records.dates, absent)]
    padding = ((0, 0), (0, len(days) - len(records.dates)))
    counts = np.pad(records.counts, padding)
    limits = np.pad(records.limits, padding, constant_values=np.inf)
    order = sorted(range(len(days)), key=lambda index: days[index])
    return Records(records.place, sorted(days), counts[:, order], limits[:, order])


def as_history(
    records: Records,
    weekdays: Sequence[int] | None,
    current: Array | None,
    fitted: Sequence[Place],
    notes: list[str],
) -> History:
    """Return the history of the days that the model has.

    `weekdays` are those of the timetable's rows, if there is a timetable. `current` has the current limits as an array
    [day of the model, class], and `fitted` says which demands come from the history.
    """
    kept = [index for index, date in enumerate(records.dates) if weekdays is None or date.weekday() in weekdays]
    if not kept:
        raise CfcmError(f"{records.place}: no date falls on a day of the timetable. Check the dates and the days.")
    if len(kept) < len(records.dates):
        notes.append(
            f"{len(records.dates) - len(kept):,} days of history are not used: their weekday is not in the timetable. "
            "If it runs then, add that day."
        )
    days = [records.dates[index] for index in kept]
    model_days = np.array([weekdays.index(date.weekday()) if weekdays else 0 for date in days], np.int64)
    current_by_date = np.full((len(CLASSES), len(days)), np.inf) if current is None else current[model_days].T
    history = History(
        days, records.counts[:, kept], records.limits[:, kept], current_by_date, model_days, tuple(fitted)
    )
    if remark := censoring_remark(history.counts, history.limits, history.inferred):
        notes.append(remark)
    return history


def censoring_remark(counts: Counts, limits: Array, inferred: Sequence[bool] = (False, False)) -> str:
    """Return a remark on limits that were inferred or passed, or "" if there are none.

    The arrays are [class, day], and `inferred` says for each class whether its limits were taken from the current ones.
    """
    sentences = []
    inferred_classes = [product for product, is_inferred in enumerate(inferred) if is_inferred]
    if inferred_classes:
        names = " and ".join(CLASSES[product] for product in inferred_classes)
        noun = "limit" if len(inferred_classes) == 1 else "limits"
        values = " and ".join(_limit_text(limits[product]) for product in inferred_classes)
        sentences.append(f"{names} history piles up at the current {noun} of {values}, so it is read as cut off there")
    days_above = zip(CLASSES, (counts > limits).sum(axis=1).tolist(), strict=True)
    passed = [f"{name} on {counted(days, 'day')}" for name, days in days_above if days]
    if passed:
        sentences.append(f'Overrides passed the limit ({", ".join(passed)}) and count as "at least that many"')
    if not sentences:
        return ""
    return f"{'; '.join(sentences)}. If that is wrong, enter the limits then in force."


def _limit_text(limits: Array) -> str:
    distinct = np.unique(limits[np.isfinite(limits)])
    return f"{distinct[0]:.0f}" if len(distinct) == 1 else "each day"


def fitted_demands(history: History, place: str, weekdays: Sequence[int] | None) -> dict[Place, Fitted]:
    """Return the fit of each demand that comes from the history. A complaint names the history's `place`."""
    fits = {}
    for day, product in history.fitted:
        name = CLASSES[product]
        if weekdays:
            name += f" on {WEEKDAYS[weekdays[day]]}"
        with cells.located(f"{place}, {name}"):
            counts = history.sample((day, product))[0]
            fit = history.fit((day, product))
        fits[day, product] = Fitted(name, fit, float(counts.mean()), float(counts.std(ddof=1)))
    return fits
