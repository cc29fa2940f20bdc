"""Seeing from the counts alone where a Standard stop was in force. Arrays are for Standard, as [day].

Both functions return the room that such stops left, which is infinite where the record shows none. A stop that is
missed makes Standard look scarce, and the next advice would then be to drop it.
"""

import numpy as np

from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.model import STANDARD

from .record import FOUR_WEEKS, History
from .regression import group_means

_STRETCH = 14
"""Without a timetable, a stop is looked for in every stretch of so many days. Shorter ones show too little, and longer
ones span a change. With a timetable it takes four weeks."""
_OTHER_MORNINGS = 4
"""So many further mornings must end at the same number. Fewer would take chance for a stop, and overstate demand."""
_LOWEST_STOP = 3
"""A lower number in the yard is repeated on most days of any quiet corridor."""
_CLEARLY_OPPOSED = -0.6
"""Chance gives a lower correlation in about one stretch of four weeks in 2,000."""


def room_under_stops(history: History, room: Array, waiting: Counts) -> Array:
    """Return the room under the stops that show in the yard, on days with more `room` than was booked.

    Under a stop, days end with the same number in the yard, and none with more. Demand alone hardly ever does that
    from several different numbers `waiting`, or on most days.
    """
    booked, rows = history.counts[STANDARD], history.rows
    in_yard, had_room = waiting + booked, booked < room
    varies = booked != group_means(booked.astype(np.float64), rows)  # the same number every time is a contract
    length = FOUR_WEEKS if rows.any() else _STRETCH
    stops = np.full(len(booked), np.inf)
    for first in range(len(booked) - length + 1):
        stretch = np.arange(first, first + length)
        found, other_mornings, repeats = stops[stretch], 0, 0
        distinct_rows = np.unique(rows[stretch])
        for row in distinct_rows:
            of_row = rows[stretch] == row
            days = stretch[of_row & (booked[stretch] > 0)]  # on the others, those who wait may already pass the stop
            most = in_yard[days].max(initial=0)
            at_most = days[(in_yard[days] == most) & had_room[days] & varies[days]]
            if len(at_most) > 1 and most >= _LOWEST_STOP:
                found[of_row] = np.minimum(found[of_row], most)
                other_mornings += len(set(waiting[at_most].tolist())) - 1
                repeats += len(at_most) - 1
        if other_mornings >= _OTHER_MORNINGS or repeats > (length - len(distinct_rows)) / 2:
            stops[stretch] = found
    return np.asarray(np.maximum(stops - waiting, 0))


def room_in_unknown_yard(history: History) -> Array:
    """Return the room under the stops that show without the yard, as is needed with no-shows or cancellations.

    Under a stop, each Express container leaves one more waiting, and so one less is booked the next day. In a stretch
    with that pattern, every day counts as having ended at its stop.
    """
    express, standard = (counts - group_means(counts.astype(np.float64), history.rows) for counts in history.counts)
    room = np.full(len(standard), np.inf)
    for first in range(1, len(standard) - FOUR_WEEKS + 1):
        stretch = slice(first, first + FOUR_WEEKS)
        yesterday, today = express[first - 1 : first - 1 + FOUR_WEEKS], standard[stretch]
        if np.ptp(yesterday) and np.ptp(today) and np.corrcoef(yesterday, today)[0, 1] < _CLEARLY_OPPOSED:
            room[stretch] = history.counts[STANDARD, stretch]
    return room
