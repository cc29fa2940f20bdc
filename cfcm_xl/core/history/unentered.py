"""Seeing from the last weeks that a desk uses a tighter rule than the one entered, as when a paste was forgotten.

Demand is still read rightly then, so nothing else shows it. But the gain that is promised would be one that the desk
already has.
"""

import numpy as np

from cfcm_xl.core.model import Model

from .fullness import last_stop_seen
from .in_force import PLACE_OF_STOP, LimitsInForce
from .record import FOUR_WEEKS, History

_FEWEST_DAYS_WITH_ROOM = 3
"""Requests that fitted must have been refused on so many days. Fewer may well have had another reason."""


def refused_below_limit(history: History) -> list[int]:
    """Return the classes that never reached their limit lately, yet had requests refused that were within it."""
    lately = slice(-FOUR_WEEKS, None)
    limits, booked = history.limits_on_bookings[:, lately], history.bookings[:, lately]
    had_room = (history.counts[:, lately] > booked) & (history.counts[:, lately] <= limits)
    is_reached = ((booked >= limits) & (booked > 0)).any(axis=1)
    return list(np.flatnonzero((had_room.sum(axis=1) >= _FEWEST_DAYS_WITH_ROOM) & ~is_reached).tolist())


def stop_not_entered(history: History, model: Model, in_force: LimitsInForce | None) -> int | None:
    """Return a stop that the last days show, if it is lower than any that was entered for them."""
    if history.rooms is None or model.is_disrupted:
        return None
    stops = in_force.cut_offs(history.dates)[PLACE_OF_STOP] if in_force else np.full(len(history.dates), np.nan)
    return last_stop_seen(history, model, stops)
