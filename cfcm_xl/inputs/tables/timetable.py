"""A corridor's rows in the table Timetable are read here, and so are the limits that a formula takes with them."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.checks import MAX_TIMETABLE_DAYS, CfcmError, count, show
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.model import EXPRESS, Limits, ModelDay, Place
from cfcm_xl.inputs.files.sheets import range_sheet
from cfcm_xl.inputs.values import cells, dates
from cfcm_xl.names import key
from cfcm_xl.style import listed
from cfcm_xl.weekdays import WEEKDAYS, weekday
from cfcm_xl.weekdays import weekdays as weekdays_of

from .columns import CURRENT_LIMITS, DAY, DAY_CAPACITY, DEMANDS, SDS, TIMETABLE
from .day_columns import FOR_NO_LIMIT, read_demand, read_demands, read_slots
from .lookalikes import Arguments
from .table import Row, Table

_WORD = re.compile(r"[^\W\d]{2,}")
_LONGEST_SPAN_OF_DATES = 100
"""Day names that are numbers this far apart are no dates of a timetable. They may be the numbers of trains."""
_DIGITS_OF_A_SERIAL = 5


class Week(NamedTuple):
    """This is a corridor's timetable as it was read. Each list has an item for each of its days."""

    rows: list[Row]
    names: tuple[str, ...]
    capacities: list[int]
    cancelled: list[float | None]
    weekdays: list[int] | None
    """These are the days of the week, from 0 for Monday, if the rows are named as one week."""

    @property
    def blank_demands(self) -> list[Place]:
        """Return the day and the class of each demand that is blank."""
        return [
            (day, product)
            for day, row in enumerate(self.rows)
            for product, column in enumerate(DEMANDS)
            if not row.has(column)
        ]

    @property
    def days_off(self) -> list[int]:
        """Return the weekdays with no departure, and no demand entered above zero."""
        if not self.weekdays:
            return []
        days = zip(self.weekdays, self.rows, self.capacities, strict=True)
        return [day for day, row, slots in days if not slots and not _has_demand(row)]

    def days(self, fitted: Mapping[Place, Demand], cancelled: float = 0.0) -> tuple[ModelDay, ...]:
        """Return the days of the model.

        `fitted` holds the demands that come from a history. `cancelled` is for the days with no share of their own.
        """
        days = []
        for day, row in enumerate(self.rows):
            own_share = self.cancelled[day]
            share = cancelled if own_share is None else own_share
            days.append(ModelDay(self.capacities[day], read_demands(row, day, fitted), share))
        return tuple(days)


def _has_demand(row: Row) -> bool:
    return any(row.has(column) and read_demand(row, column, sd).mean for column, sd in zip(DEMANDS, SDS, strict=True))


def read_week(rows: list[Row], notes: list[str]) -> Week:
    if len(rows) > MAX_TIMETABLE_DAYS:
        raise CfcmError(f"{rows[-1].place()}: the timetable passes the limit of {MAX_TIMETABLE_DAYS} days. Shorten it.")
    names = tuple(row.read(DAY) for row in rows)
    for row in rows:
        if not row.has(DAY_CAPACITY):
            raise CfcmError(f"{row.place(DAY_CAPACITY)}: Capacity is blank. Enter a number: 0 if nothing departs.")
    weekdays = _weekdays(rows, names)
    departures = [read_slots(row, DAY_CAPACITY, notes) for row in rows]
    capacities = [slots for slots, _ in departures]
    if not any(capacities):
        raise CfcmError(f"{rows[0].place(DAY_CAPACITY)}: Capacity is 0 on every day. Give at least one a departure.")
    return Week(rows, names, capacities, [cancelled for _, cancelled in departures], weekdays)


def current_by_day(week: Week, pair: tuple[int, int] | None, one_product: bool, notes: list[str]) -> Limits | None:
    """Return the current limits as an array [day, class], or None if none is given.

    A blank takes the corridor's single `pair`, except that Express is not sold on a day with no departure.
    """
    if not pair and not any(row.has(column) for row in week.rows for column in CURRENT_LIMITS):
        return None
    limits = np.zeros((len(week.rows), len(CURRENT_LIMITS)), np.int64)
    taken_as_closed = []
    for day, row in enumerate(week.rows):
        for product, column in enumerate(CURRENT_LIMITS):
            if row.has(column):
                limits[day, product] = row.read(column)
            elif product == EXPRESS and (one_product or not week.capacities[day]):
                if pair and pair[EXPRESS]:
                    taken_as_closed.append(week.names[day])
            elif pair:
                limits[day, product] = pair[product]
            else:
                raise CfcmError(
                    f"{row.place(column)}: {column} is blank. Give the current limits for every day or for none; "
                    + FOR_NO_LIMIT
                )
    if taken_as_closed:
        notes.append(
            f"The current limits are read as selling no Express on {listed(taken_as_closed)}, when nothing departs. "
            "If that is wrong, enter them by day in the Timetable."
        )
    return limits


def _weekdays(rows: list[Row], names: Sequence[str]) -> list[int] | None:
    """Return each row's day of the week, or None if the rows are not named as one week.

    Rows follow each other in time, so a week that was sorted by name would give wrong answers, and is refused.
    """
    for row, name in zip(rows, names, strict=True):
        if sum(weekday(word) is not None for word in _WORD.findall(name)) > 1:
            raise CfcmError(f"{row.place(DAY)}: {show(name)} is several days. Give each day a row of its own.")
    weekdays = weekdays_of(names)
    if not weekdays or len(names) > len(WEEKDAYS):
        return None
    after_first = [(day - weekdays[0]) % len(WEEKDAYS) for day in weekdays]
    for index in range(1, len(rows)):
        if after_first[index] <= after_first[index - 1]:
            raise CfcmError(
                f"{rows[index].place(DAY)}: {show(names[index])} follows {show(names[index - 1])}. List each day "
                "once, in the order of the week; for two departures on a day, add up their slots."
            )
    return weekdays


def week_from_range(name: str, value: object, arguments: Arguments) -> Week:
    """Return the timetable in a range. Excel hands dates over as serial numbers, which become dates again."""
    table = Table(range_sheet(name, value), TIMETABLE)
    table.require(DEMANDS)
    week = read_week(table.rows_of_one_corridor(MAX_TIMETABLE_DAYS, "days", arguments), [])
    as_dates = tuple(dates.serial_as_text(day) for day in week.names)
    if set(as_dates) & set(week.names):
        return week  # Some name is no serial number.
    serials = [int(day[:_DIGITS_OF_A_SERIAL]) for day in week.names]
    if max(serials) - min(serials) >= _LONGEST_SPAN_OF_DATES:
        return week
    return week._replace(names=as_dates)


def limits_from_range(name: str, value: object, day_names: Sequence[str], noun: str = "day") -> list[tuple[int, int]]:
    """Return an Express and a Standard limit for each day, or for each corridor if that is the `noun`.

    The range holds one pair, a pair for each day, or the table that CFCM_WEEK_LIMITS gives.
    """
    rows = cells.as_rows(name, value)
    if rows:
        last_titles = rows[0][-2:]
        if "standard" in key(last_titles[0]) and cells.is_heading(last_titles[-1]):
            raise CfcmError(f"{name} has the Standard limit first. Put the Express limit first.")
    rows = cells.without_header(rows)
    width = len(rows[0]) if rows else 0
    if len(rows) == 2 and width == 1:
        rows = [[rows[0][0], rows[1][0]]]
    elif len(rows) == len(day_names) and width == 3:
        _check_order(name, [row[0] for row in rows], day_names, noun)
        rows = [row[1:] for row in rows]
    elif len(rows) not in (1, len(day_names)) or width != 2:
        raise CfcmError(
            f"{name} has {len(rows)} rows of {width} cells. Give an Express and a Standard "
            f"limit: in one row, or in {len(day_names)} rows, one for each {noun}."
        )
    pairs = []
    for number, row in enumerate(rows, 1):
        place = f"{name} (row {number})"
        express, standard = (count(place, cells.number(place, cell)) for cell in row)
        pairs.append((express, standard))
    if len(pairs) == 1:
        return pairs * len(day_names)
    return pairs


def _check_order(name: str, given: Sequence[object], expected: Sequence[str], noun: str) -> None:
    source = "timetable" if noun == "day" else "table"
    for cell, ours in zip(given, expected, strict=True):
        label = cells.label(f"a {noun} in {name}", cell)
        if key(ours) not in (key(label), key(dates.serial_as_text(label))):
            raise CfcmError(f"{name} has {show(cell)} where the {source} has {show(ours)}. Use its order.")
