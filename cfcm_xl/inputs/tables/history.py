"""A corridor's rows in the table History are read here: the containers booked on each day that it ran."""

import bisect
import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cfcm_xl import clock
from cfcm_xl.case import Fitted
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.history.in_force import STANDARD_STOP, LimitsInForce
from cfcm_xl.core.history.record import History
from cfcm_xl.core.model import CLASSES, Place
from cfcm_xl.inputs.values import cells, dates, stamps
from cfcm_xl.style import counted, listed
from cfcm_xl.weekdays import WEEKDAYS
from cfcm_xl.year import missing_dates, weeks_of

from .columns import DATE, EXPORT_NOTE, EXPRESS_BOOKED, PAST_LIMITS, REFUSED, STANDARD_BOOKED
from .layout import AnyColumn, Column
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
    """These are the bookings."""
    limits: Array
    refused: Array
    """These requests were turned away. It is NaN where that was not recorded."""
    last_recorded: dt.date
    """Any later date is a day off that was added."""
    place_of_limit: Callable[[int, dt.date], str]
    """This returns where the limit of a class on a date was stated."""
    large_bookings: tuple[float, ...] = (1, 1)
    """An export shows that a large booking of each class has so many containers."""

    def part(self, days: Sequence[int]) -> "Records":
        """Return the days with these numbers, in this order."""
        dates = [self.dates[day] for day in days]
        return self._replace(
            dates=dates, counts=self.counts[:, days], limits=self.limits[:, days], refused=self.refused[:, days]
        )

    @property
    def rooms_for_a_booking(self) -> Array:
        """Return the limits, but lower on the days that had no room left for a large booking.

        A booking that does not fit is refused whole, so a day shows its demand only while a large one still fits.
        Beyond that it shows just that demand got so far. Recorded refusals show it all.
        """
        room = np.maximum(self.limits - np.array(self.large_bookings)[:, None] + 1, 1).round()
        is_full = (self.counts >= room) & (self.counts <= self.limits) & np.isnan(self.refused)
        return np.where(is_full, np.minimum(room, self.limits), self.limits)

    def as_cut_off(self) -> "Records":
        """Return the records in which each day without room for a large booking has that room as count and limit."""
        rooms = self.rooms_for_a_booking
        return self._replace(
            counts=np.where(rooms < self.limits, rooms, self.counts).astype(np.int64),
            limits=rooms,
            large_bookings=(1, 1),
        )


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
    refused = [[_refused(row, column, notes) for row in in_order] for column in REFUSED]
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
    records = Records(
        place=f"{rows[0].place()} and on",
        dates=days,
        counts=counts,
        limits=np.array(limits, np.float64),
        refused=np.array(refused, np.float64),
        last_recorded=days[closed - 1],
        place_of_limit=lambda product, date: by_date[date].place(PAST_LIMITS[product]),
    )
    return records.part(range(closed))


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
    padded = records._replace(
        dates=days,
        counts=np.pad(records.counts, padding),
        limits=np.pad(records.limits, padding, constant_values=np.inf),
        refused=np.pad(records.refused, padding, constant_values=np.nan if np.isnan(records.refused).all() else 0),
    )
    return padded.part(sorted(range(len(days)), key=lambda index: days[index]))


def on_weekdays(records: Records, weekdays: Sequence[int], notes: list[str]) -> Records:
    """Return the days that fall on the `weekdays` of a timetable."""
    kept = [index for index, date in enumerate(records.dates) if date.weekday() in weekdays]
    if not kept:
        raise CfcmError(f"{records.place}: no date falls on a day of the timetable. Check the dates and the days.")
    if len(kept) < len(records.dates):
        notes.append(
            f"{len(records.dates) - len(kept):,} days of history are not used: their weekday is not in the timetable. "
            "If it runs then, add that day."
        )
    return records.part(kept)


def timetable_rows(days: Sequence[dt.date], weekdays: Sequence[int] | None) -> Counts:
    """Return the day of the model for each date. `weekdays` are those of the timetable's rows, if there is one."""
    return np.array([weekdays.index(date.weekday()) if weekdays else 0 for date in days], np.int64)


def as_history(
    records: Records, rows: Counts, current: Array | None, in_force: LimitsInForce | None, fitted: Sequence[Place]
) -> History:
    """Return the history of days that fall on these `rows` of the model. `fitted` says which demands come from it.

    The limits `in_force` take the place of those in the records. Without them, `current` has the current limits as an
    array [day of the model, class], which the counts may show to have held.
    """
    booked = records.counts
    if in_force:
        records = _under(records, in_force)
    records = records.as_cut_off()
    current_by_date = np.full(booked.shape, np.inf) if current is None or in_force else current[rows].T
    return History(
        records.dates,
        records.counts + np.nan_to_num(records.refused).astype(np.int64),
        records.limits,
        current_by_date,
        rows,
        tuple(fitted),
        booked=booked,
        refused=records.refused,
    )


def _under(records: Records, in_force: LimitsInForce) -> Records:
    """Return the records with the limits in force, on the days that have a row."""
    limits = in_force.cut_offs(records.dates)[:STANDARD_STOP]
    weekdays = np.array([date.weekday() for date in records.dates])
    for own, counts in zip(limits, records.counts, strict=True):
        # That a class is closed on a weekday which never had a booking is no sign that its demand was cut off.
        own[(own == 0) & ~np.isin(weekdays, weekdays[counts > 0])] = np.inf
    # `cfcm demand --limits` writes the room for a large booking as the limit of a day that had no more.
    had_no_room = np.isfinite(limits) & (records.limits < in_force.on(records.dates).T[:STANDARD_STOP])
    had_no_room &= (records.counts <= limits) & np.isnan(records.refused)
    return records._replace(
        counts=np.where(had_no_room, records.limits, records.counts).astype(np.int64),
        limits=np.where(np.isnan(limits) | had_no_room, records.limits, limits),
    )


def notes_on_censoring(history: History) -> Iterator[str]:
    """Give the notes on limits that were inferred or passed, and on refusals that cannot have been recorded."""
    is_inferred = [inferred and days.any() for inferred, days in zip(history.inferred, history.censored, strict=True)]
    if remark := _censoring_remark(history.counts, replace(history, rooms=None).limits, is_inferred):
        yield remark
    if history.refused is None:
        return
    for column, days in zip(REFUSED, np.isnan(history.turned_away) & ~np.isnan(history.refused), strict=True):
        if days.any():
            yield (
                f"{column} is 0 on every day up to {history.dates[np.flatnonzero(days)[-1]]}, although many of those "
                'were full, so they still count as "at least that many". Check that refusals are recorded, and in a '
                "History leave the days before that blank."
            )


def _censoring_remark(counts: Counts, limits: Array, inferred: Sequence[bool]) -> str:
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
    return f"{'; '.join(sentences)}. If that is wrong, enter what held then under Limits in force."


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
