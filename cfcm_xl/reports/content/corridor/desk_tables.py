"""Tables for the booking desk, with a row for each number waiting and a column for each day."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cfcm_xl.advice.what_ifs.mornings import Mornings
from cfcm_xl.advice.words.mornings import why_no_spot_floor
from cfcm_xl.reports.engine.fields import Money, Record, Value
from cfcm_xl.style import spanned
from cfcm_xl.titles import NOT_APPLICABLE

DESK_DAYS = 7
"""A page has a column for so many days. A longer timetable gets a further block of rows."""
DAY_COLUMNS = [f"day_{number}" for number in range(1, DESK_DAYS + 1)]
_FLOOR_ROWS = 6
"""A short table of floors has so many rows for a week. More would be finer, and draw the eye from the rule."""
_LEAST_FLOOR_ROWS = 2
"""Each week of a longer timetable has at least so many."""


class Band(NamedTuple):
    """The numbers waiting that share a row."""

    label: int | str
    waiting: int
    """The highest of them, for which the row is worked out."""


def bands(numbers: int, rows: int) -> list[Band]:
    """Cut so many numbers waiting into the narrowest bands that fit in so many rows."""
    width = math.ceil(numbers / rows)
    *firsts, last_first = range(0, numbers, width)
    whole = [Band(spanned(range(first, first + width)), first + width - 1) for first in firsts]
    return [*whole, Band(f"{last_first} or more", numbers - 1)]


def weeks(days: int) -> Iterator[dict[str, int]]:
    """Give each block of a timetable, as the number of the day in each of its columns."""
    for first_day in range(0, days, DESK_DAYS):
        yield dict(zip(DAY_COLUMNS, range(first_day, days), strict=False))


def by_week(day_names: Sequence[str], rows: Sequence[Band], cell: Callable[[int, int], Value]) -> list[Record]:
    """Return a block of rows for each week. Those after the first start with their own heading."""
    records: list[Record] = []
    for days in weeks(len(day_names)):
        if records:
            records.append({"waiting": "Waiting", **{column: day_names[day] for column, day in days.items()}})
        for label, waiting in rows:
            records.append({"waiting": label, **{column: cell(day, waiting) for column, day in days.items()}})
    return records


def shown_floor(mornings: Mornings, day: int, waiting: int) -> Value:
    """Return the floor for one more container, or "n/a" where there is none."""
    return NOT_APPLICABLE if why_no_spot_floor(mornings) else Money(mornings.floor(day, waiting))


def few_floors(mornings: Mornings, numbers: int) -> list[Record]:
    """Return a short table of the floors for so many numbers waiting, by day if there is a timetable."""
    recommendation, model = mornings.recommendation, mornings.recommendation.model
    blocks = math.ceil(len(model.days) / DESK_DAYS)
    rows = bands(numbers, max(_FLOOR_ROWS // blocks, _LEAST_FLOOR_ROWS))

    def floor(day: int, waiting: int) -> Value:
        return shown_floor(mornings, day, waiting) if model.days[day].capacity else NOT_APPLICABLE

    if recommendation.day_names:
        return by_week(recommendation.day_names, rows, floor)
    return [{"waiting": label, "floor": floor(0, waiting)} for label, waiting in rows]
