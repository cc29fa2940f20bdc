"""Departures that are still being booked are left out, since they would pass for falling demand."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from cfcm_xl import clock
from cfcm_xl.core.checks import show
from cfcm_xl.inputs.tables.history import days_no_longer_open

from .tally import ROWS, Tally

_STILL_OPEN = 0.9
"""Days after the last date of booking are left out if they end below this share of the usual bookings."""


def without_open_days(
    days: list[dt.date],
    booked: Mapping[dt.date, Sequence[float]],
    last_booking: tuple[dt.date, str] | None,
    notes: list[str],
) -> list[dt.date]:
    """Return a corridor's days without the departures that are still being booked, which get a note."""
    last_known, why = clock.today(), "they are after today"
    if last_booking and last_booking[0] < last_known:
        last_known, title = last_booking
        why = f"the last booking under {show(title)} is of {last_known}"
    totals = np.array([sum(booked.get(day, ())[:ROWS]) for day in days])
    closed = days_no_longer_open(days, totals, last_known, _STILL_OPEN)
    if closed < len(days):
        notes.append(
            f"Departures from {last_known + dt.timedelta(1)} on are still being booked, and are left out: {why}. To "
            "choose the last day yourself, use --last-day."
        )
    return days[:closed]


def last_booking_dates(tallies: Sequence[Tally], names: Mapping[str, str]) -> dict[str, tuple[dt.date, str]]:
    """Return each corridor's last date of booking, with the title of its column."""
    by_corridor: defaultdict[str, dict[str, dt.date]] = defaultdict(dict)
    for tally in tallies:
        for column in tally.date_columns.values():
            for name, last in column.last_dates(names, tally.table.sheet.form.date_order).items():
                by_corridor[name][column.title] = max(last, by_corridor[name].get(column.title, last))
    # Of several columns of dates, that of the bookings ends first.
    return {name: min((last, title) for title, last in own.items()) for name, own in by_corridor.items()}
