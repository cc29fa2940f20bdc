"""Seeing from the counts alone on which days a desk that stops when full had no room left.

The recorded bookings are run through the yard again, which gives each day's *room*: the most that the desk could have
accepted. Room censors a day just as a limit does. Arrays are [class, day], or [class, day, run].
"""

from dataclasses import replace

import numpy as np

from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import Array, Counts, Mask
from cfcm_xl.core.model import EXPRESS, STANDARD, Model
from cfcm_xl.core.yard.desk_by_day import book_until_full
from cfcm_xl.core.yard.disruptions import as_runs

from .censoring import MOST_OVERRIDES
from .past_stops import room_in_unknown_yard, room_under_stops
from .record import History

_DAYS_TO_PLACE_THE_START = 112
"""The yard on the first morning is chosen to fit so many days. Later ones seldom still show it."""
_COST_OF_A_DAY_BEYOND = 2
"""In that choice, a day that passes its room cancels so many that end exactly at it."""
_LEAD_OVER_EMPTY = 2
"""Some first yard always makes one day end at its room. So it must explain this many more than an empty one."""
_NEARLY_ALWAYS = 0.93
"""With no-shows, a desk counts as always full from this share of its days. A lower share overstates Express."""
_OFTEN_FULL = 0.2
"""A record looks like such a desk's if this share of its days end exactly at their room. By chance, far fewer do."""


def with_rooms(history: History, model: Model, stops: Array | None = None, *, has_switched: bool = False) -> History:
    """Return the history with each day's room, except where it plainly holds more than the desk could accept.

    Of the `model`, only the slots, the lead time, the no-shows and the cancellations are used. `stops` are those known
    to have been in force, as [day]: infinity for none, and NaN where nothing is known. A desk that `has_switched` to
    fixed limits has rooms only up to its last stop.
    """
    stops = np.full(len(history.dates), np.nan) if stops is None else stops
    has_stop = np.isfinite(stops)
    bookings = history.as_booked()
    requests, rooms, waiting = _from_likeliest_yard(bookings, model)
    has_room = has_stop.copy()
    was_full_desk = np.logical_or.accumulate(has_stop[::-1])[::-1] if has_switched else np.ones_like(has_stop)
    for part in (np.isnan(stops), np.isinf(stops)):  # An older part of the record may be of requests.
        if (days := part & was_full_desk).any():
            has_room[days] = not _holds_more(requests[:, days], rooms[:, days])
    if not has_room.any():
        return history

    # The record does not say who failed to arrive, or what was cancelled. The least room among the draws counts, since
    # a full day that is missed hides Express, and so costs more than a day that is wrongly taken for full.
    room: Array = rooms.min(axis=2).astype(np.float64)
    as_seen = room.copy()
    if model.has_no_shows and not has_stop.all():
        as_seen = np.minimum(as_seen, _room_if_always_full(bookings, model, ~has_stop))
    if model.is_disrupted:
        as_seen[STANDARD] = np.minimum(as_seen[STANDARD], room_in_unknown_yard(bookings))
    as_seen[STANDARD] = np.minimum(as_seen[STANDARD], room_under_stops(bookings, as_seen[STANDARD], waiting[:, 0]))
    room[STANDARD] = np.minimum(room[STANDARD], (stops - waiting.max(axis=1)).clip(0))
    room = np.where(has_stop, room, as_seen)
    room[(room == MAX_COUNT) | ~has_room] = np.inf
    return replace(history, rooms=room)


def _room_if_always_full(history: History, model: Model, days: Mask) -> Array:
    """Return the room had every booking come, if Express then fills it on nearly all of the `days`, or else infinity.

    A yard that is always full is fuller than any draw of no-shows, since the desk refills what those leave. Its days
    with least Express would then pass for low demand. Leaning to a lower stop shows what Express there is.
    """
    _, rooms, _ = _from_likeliest_yard(history, model.with_no_shows(lambda _product, _share: 0.0))
    room = rooms.min(axis=2)
    is_full = (history.counts >= room)[EXPRESS, days & (model.capacities[history.rows] > 0)]
    return np.where(is_full.sum() >= _NEARLY_ALWAYS * len(is_full), room, np.inf)


def looks_full(history: History, model: Model) -> bool:
    """Tell whether the record looks like that of a desk that stops when full, and often was."""
    requests, rooms, _ = _from_likeliest_yard(history, model)
    at_room = ((requests == rooms) & ~history.censored[..., None]).any(axis=0)
    return not _holds_more(requests, rooms) and bool(at_room.mean() >= _OFTEN_FULL)


def last_stop_seen(history: History, model: Model, stops: Array) -> int | None:
    """Return the last stop that the yard shows in the final week, below those known, which are as for `with_rooms`."""
    bookings = history.as_booked()
    _, rooms, by_run = _from_likeliest_yard(bookings, model)
    booked, waiting = bookings.counts[STANDARD], by_run[:, 0]
    known_room = np.fmin(np.minimum(rooms[STANDARD, :, 0], history.given_limits[STANDARD]), stops - waiting)
    is_at_stop = (room_under_stops(bookings, known_room, waiting) == booked) & (booked > 0) & (booked < known_room)
    days = np.flatnonzero(is_at_stop & (history.times > history.times[-1] - 7))
    return int((waiting + booked)[days[-1]]) if len(days) else None


def kept_limits_by_truck(history: History, model: Model, days: Mask) -> bool:
    """Tell whether these days have more bookings than a desk that stops when full could have accepted."""
    requests, rooms, _ = _from_likeliest_yard(history.as_booked(days), model)
    return _holds_more(requests, rooms)


def _holds_more(requests: Counts, rooms: Counts) -> bool:
    is_beyond = np.asarray((requests > rooms).any(axis=0)).all(axis=1)  # in every draw
    is_full = np.asarray((requests >= rooms).any(axis=(0, 2))) & ~is_beyond
    return bool(is_beyond.mean() > MOST_OVERRIDES or is_beyond.sum() > is_full.sum())


def _from_likeliest_yard(history: History, model: Model) -> tuple[Counts, Counts, Counts]:
    """Return the counts as runs, with what `_replayed` gives for them."""
    requests = as_runs(model, history.counts)
    first_yards = np.full(requests.shape[2], first_yard(history, model))
    return requests, *_replayed(model, requests, history.rows, first_yards)


def with_day_before(model: Model, requests: Counts, rows: Counts, first_yards: Counts) -> tuple[Counts, Counts]:
    """Return the requests and the rows with a day in front, which leaves each run's first yard in an empty one."""
    row = (int(rows[0]) - 1) % len(model.days)
    standard = np.minimum(first_yards, model.standard_room[row])
    express = np.minimum(model.standard_room[row] - standard, model.days[row].capacity)  # every slot that it can take
    return np.hstack((np.array([express, standard])[:, None], requests)), np.append(row, rows)


def _replayed(model: Model, requests: Counts, rows: Counts, first_yards: Counts) -> tuple[Counts, Counts]:
    """Return the rooms, and the number waiting each morning as [day, run]. Each run starts with its own yard."""
    requests, rows = with_day_before(model, requests, rows, first_yards)
    log, rooms = book_until_full(model, np.full(len(rows), MAX_COUNT), model.no_limits[rows], requests, rows)
    # That Express is not sold, on a day with no departure or at all, is no sign that its demand was cut off.
    rooms[EXPRESS, (model.capacities[rows] == 0) | (model.fares[EXPRESS] == 0)] = MAX_COUNT
    return rooms[:, 1:], log.waiting[:-1]


def first_yard(history: History, model: Model) -> int:
    """Return the number waiting on the first morning with which most days end exactly at their room.

    A desk that is always full books as much each day as one that is always empty, so the first yard matters for long.
    """
    first_yards = np.arange(model.capacity * (model.lead_time - 1) + 1)
    counts, rows = history.counts[:, :_DAYS_TO_PLACE_THE_START], history.rows[:_DAYS_TO_PLACE_THE_START]
    requests = np.repeat(counts[..., None], len(first_yards), axis=2)
    rooms, _ = _replayed(model, requests, rows, first_yards)
    is_beyond = (requests > rooms).any(axis=0)
    is_full = (requests == rooms).any(axis=0) & ~is_beyond
    scores = is_full.sum(axis=0) - _COST_OF_A_DAY_BEYOND * is_beyond.sum(axis=0)
    return int(scores.argmax()) if scores.max() >= scores[0] + _LEAD_OVER_EMPTY else 0
