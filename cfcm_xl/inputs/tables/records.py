"""These are a corridor's recorded days as they were read, from a History or from an export."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.style import listed
from cfcm_xl.weekdays import WEEKDAYS
from cfcm_xl.year import weeks_of

WITHOUT_NO_SHOWS = "A filter leaves out no-shows"
"""A note that has these words matters only if a share of no-shows is entered too. `cfcm demand` cannot know that, so it
passes the note on in the History."""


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
    may_state_rooms: bool = False
    """In a History, `cfcm demand` writes a lower limit for a day on which a large booking no longer fitted."""
    notes: tuple[str, ...] = ()
    """These are about the corridor's own part of an export."""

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
