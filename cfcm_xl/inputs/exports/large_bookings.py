"""A booking that does not fit is refused whole, so a day is full once it has no room for a large one."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from cfcm_xl.case import Remark
from cfcm_xl.core.model import CLASSES
from cfcm_xl.inputs.tables.records import Records
from cfcm_xl.style import counted

from .tally import Tally

_LEAST_ROWS_A_DAY = 1.5
"""With fewer rows a day for a class, they are daily totals and say nothing of the size of a booking."""
_LARGE_BOOKING = 0.9
"""A booking is large at this quantile. A higher one would mark more days as full, and throw their counts away."""


def booking_sizes(tallies: Sequence[Tally], names: Mapping[str, str]) -> defaultdict[str, list[Counter[float]]]:
    """Return for each corridor and class how many bookings have each size."""
    sizes: defaultdict[str, list[Counter[float]]] = defaultdict(lambda: [Counter() for _ in CLASSES])
    for tally in tallies:
        for (written, _, *containers), bookings in tally.booking_sizes.items():
            for own, size in zip(sizes[names[written]], containers, strict=True):
                if size > 0:
                    own[size] += bookings
    return sizes


def large_booking(sizes: Counter[float], days: int) -> float:
    """Return the containers in a large booking, or 1 if so few rows in so many days do not show that."""
    if sizes.total() < _LEAST_ROWS_A_DAY * days:
        return 1
    return float(np.quantile(list(sizes.elements()), _LARGE_BOOKING, method="lower"))


def full_day_notes(records: Mapping[str, Records]) -> Iterator[str]:
    for name, own in records.items():
        full_days = (own.rooms_for_a_booking < own.limits).sum(axis=1).tolist()
        for product, large, days in zip(CLASSES, own.large_bookings, full_days, strict=True):
            if days:
                note = (
                    f"{product} had no room for a booking of {large:g} on {counted(days, 'day')}. Those count as at "
                    f"their limit: at least the limit less {large - 1:g}."
                )
                yield Remark(f"{name}: {note}" if name else note)
