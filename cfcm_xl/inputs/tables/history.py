"""The History table: containers booked on each day that the corridor ran."""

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
from cfcm_xl.titles import LIMIT_COLUMNS
from cfcm_xl.weekdays import WEEKDAYS
from cfcm_xl.year import missing_dates, weeks_of

from .layout import Layout
from .table import Row

EXPORT_NOTE = "Export note"
"""What `cfcm demand` doubted, on the first rows of each corridor."""
HISTORY = Layout(
    ["Date", "Standard"],
    ["Express", "Corridor", *LIMIT_COLUMNS],
    usual=["Date", *CLASSES],
    aliases={"Express demand": "Express", "Standard demand": "Standard"},
    text=["Corridor", "Date", EXPORT_NOTE],
    date="Date",
    later=[EXPORT_NOTE],
    lenient=[EXPORT_NOTE],
)


def empty_stretch(days: Sequence[dt.date], totals: Sequence[int]) -> str | None:
    """A remark on the longest run of days with no booking, if it is too long to be chance."""
    runs = [
        list(run)
        for booked, run in itertools.groupby(zip(days, totals, strict=True), lambda day: day[1] > 0)
        if not booked
    ]
    longest = max(runs, key=len, default=[])
    others = len(days) - len(longest)
    empty_share = (totals.count(0) - len(longest) + 1) / (others + 2)
    if len(longest) < 7 or not others or empty_share ** len(longest) * len(days) > 1e-4:
        return None
    return (
        f"Nothing was booked from {longest[0][0]} to {longest[-1][0]}, and those {len(longest):,} days count as zero "
        "demand. If a date is wrong or the corridor did not run, leave them out."
    )


class Records(NamedTuple):
    """One corridor's days as they were read. Arrays are [class, day], and no limit is infinity."""

    place: str
    dates: list[dt.date]
    counts: Counts
    limits: Array


def read_records(rows: list[Row], one_product: bool, notes: list[str]) -> Records:
    rows[0].table.require([] if one_product else CLASSES)
    by_date = _by_date(rows, notes)
    days = by_date.values()
    notes += dict.fromkeys(row.label(EXPORT_NOTE) for row in rows if row.has(EXPORT_NOTE))
    express = [row.whole("Express") if row.has("Express") or not one_product else 0 for row in days]
    counts = np.array([express, [row.whole("Standard") for row in days]], dtype=np.int64)
    limits = np.array([[row.limit(name) if row.has(name) else np.inf for row in days] for name in LIMIT_COLUMNS], float)
    if remark := empty_stretch(list(by_date), counts.sum(axis=0).tolist()):
        notes.append(remark)
    if missing := missing_dates(list(by_date)):
        notes.append(
            f"The history leaves out {missing:,} dates, which count as days off. If they ran with no bookings, add "
            "them with 0."
        )
    return Records(f"{rows[0].place()} and on", list(by_date), counts, limits)


def with_days_off(records: Records, weekdays: Iterable[int], notes: list[str]) -> Records:
    """Those of the `weekdays` that were never recorded join as days with no bookings: the yard still ages on them."""
    absent = sorted(set(weekdays) - {day.weekday() for day in records.dates})
    if not absent:
        return records
    notes.append(
        f"The history has no {listed(WEEKDAYS[day] for day in absent)}, when nothing departs, so demand then "
        "counts as zero. If bookings do come in, enter that demand in the Timetable."
    )
    days = [*records.dates, *weeks_of(records.dates, absent)]
    order, added = sorted(range(len(days)), key=days.__getitem__), ((0, 0), (0, len(days) - len(records.dates)))
    counts, limits = np.pad(records.counts, added), np.pad(records.limits, added, constant_values=np.inf)
    return Records(records.place, sorted(days), counts[:, order], limits[:, order])


def as_history(
    records: Records,
    weekdays: Sequence[int] | None,
    current: Array | None,
    fitted: Sequence[Place],
    notes: list[str],
) -> History:
    """`weekdays` are those of the timetable's rows, if there is a timetable. `current` has a pair for each row."""
    kept = [at for at, date in enumerate(records.dates) if weekdays is None or date.weekday() in weekdays]
    if not kept:
        raise CfcmError(f"{records.place}: no date falls on a day of the timetable. Check the dates and the days.")
    if dropped := len(records.dates) - len(kept):
        notes.append(
            f"{dropped:,} days of history are not used: their weekday is not in the timetable. If it runs then, add "
            "that day."
        )
    days = [records.dates[at] for at in kept]
    rows = np.array([weekdays.index(date.weekday()) if weekdays else 0 for date in days], dtype=np.int64)
    today = np.full((2, len(days)), np.inf) if current is None else current[rows].T
    history = History(days, records.counts[:, kept], records.limits[:, kept], today, rows, tuple(fitted))
    if remark := censoring_remark(history.counts, history.limits, history.inferred):
        notes.append(remark)
    return history


def censoring_remark(counts: Counts, limits: Array, inferred: Sequence[bool] = (False, False)) -> str:
    sentences = []
    if names := [name for name, so in zip(CLASSES, inferred, strict=True) if so]:
        values = (np.unique(each[np.isfinite(each)]) for each, so in zip(limits, inferred, strict=True) if so)
        shown = " and ".join(f"{each[0]:.0f}" if len(each) == 1 else "each day" for each in values)
        sentences.append(
            f"{' and '.join(names)} history piles up at the current limit{'s' * (len(names) > 1)} of {shown}, so it is "
            "read as cut off there"
        )
    if passed := [
        f"{name} on {counted(int(days), 'day')}"
        for name, days in zip(CLASSES, (counts > limits).sum(1), strict=True)
        if days
    ]:
        sentences.append(f'Overrides passed the limit ({", ".join(passed)}) and count as "at least that many"')
    return f"{'; '.join(sentences)}. If that is wrong, enter the limits then in force." if sentences else ""


def fitted_demands(history: History, place: str, weekdays: Sequence[int] | None) -> dict[Place, Fitted]:
    fits = {}
    for at in history.fitted:
        day, product = at
        name = CLASSES[product] + (f" on {WEEKDAYS[weekdays[day]]}" if weekdays else "")
        with cells.located(f"{place}, {name}"):
            counts = history.sample(at)[0]
            fits[at] = Fitted(name, history.fit(at), float(counts.mean()), float(counts.std(ddof=1)))
    return fits


def _by_date(rows: list[Row], notes: list[str]) -> dict[dt.date, Row]:
    first = {stamps.split(row["Date"]).day: row for row in reversed(rows)}
    read = dates.resolve(
        "Date", reversed(first), lambda value: first[value].place("Date"), rows[0].table.sheet.form.date_order
    )
    read = dates.undo_excel_changes("Date in the History", read, rows[0].table.sheet.from_1904, notes.append)
    by_date: dict[dt.date, Row] = {}
    for row in rows:
        date = read[stamps.split(row["Date"]).day]
        if by_date.setdefault(date, row) is not row:
            raise CfcmError(
                f"{row.place('Date')}: {date} is also on row {by_date[date].number}. History has one row a day: "
                "paste a booking export into the sheet Bookings instead, or use cfcm demand."
            )
    return dict(sorted(by_date.items()))
