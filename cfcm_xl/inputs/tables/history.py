"""A corridor's rows in the table History are read here: the containers booked on each day that it ran."""

import datetime as dt
import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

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
from .table import Row

_SHORTEST_EMPTY_STRETCH = 7
"""A run of fewer days with no booking is not remarked on, since it may be a holiday."""
_FALSE_ALARM = 1e-4
"""A run is remarked on if its chance is at most this. More would trouble corridors that are often quiet."""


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
    if remark := empty_stretch(days, counts.sum(axis=0).tolist()):
        notes.append(remark)
    if missing := missing_dates(days):
        notes.append(
            f"The history leaves out {missing:,} dates, which count as days off. If they ran with no bookings, add "
            "them with 0."
        )
    return Records(f"{rows[0].place()} and on", days, counts, np.array(limits, np.float64))


def _by_date(rows: list[Row], notes: list[str]) -> dict[dt.date, Row]:
    """Return the rows by their dates, in order. The whole column decides how a date such as 01/03/2026 is read."""
    sheet = rows[0].table.sheet
    written = [stamps.split(row[DATE]).day for row in rows]
    first_rows = dict(zip(reversed(written), reversed(rows), strict=True))
    date_of = dates.resolve(
        DATE.name, reversed(first_rows), lambda day: first_rows[day].place(DATE), sheet.form.date_order
    )
    date_of = dates.undo_excel_changes("Date in the History", date_of, sheet.from_1904, notes.append)
    by_date: dict[dt.date, Row] = {}
    for day, row in zip(written, rows, strict=True):
        date = date_of[day]
        if date in by_date:
            raise CfcmError(
                f"{row.place(DATE)}: {date} is also on row {by_date[date].number}. History has one row a day: "
                "paste a booking export into the sheet Bookings instead, or use cfcm demand."
            )
        by_date[date] = row
    return dict(sorted(by_date.items()))


def empty_stretch(days: Sequence[dt.date], totals: Sequence[int]) -> str | None:
    """Return a remark on the longest run of days with no booking, if it is too long to be chance."""
    runs = itertools.groupby(zip(days, totals, strict=True), lambda day_and_total: day_and_total[1] > 0)
    empty_runs = [[day for day, _ in run] for is_booked, run in runs if not is_booked]
    longest = max(empty_runs, key=len, default=[])
    other_days = len(days) - len(longest)
    if len(longest) < _SHORTEST_EMPTY_STRETCH or not other_days:
        return None
    other_empty_days = totals.count(0) - len(longest)
    chance_of_an_empty_day = (other_empty_days + 1) / (other_days + 2)  # This is Laplace's rule, which never gives 0.
    if chance_of_an_empty_day ** len(longest) * len(days) > _FALSE_ALARM:
        return None
    return (
        f"Nothing was booked from {longest[0]} to {longest[-1]}, and those {len(longest):,} days count as zero "
        "demand. If a date is wrong or the corridor did not run, leave them out."
    )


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
