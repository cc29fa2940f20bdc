"""The Timetable table, and the limits that go with one."""

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.checks import MAX_TIMETABLE_DAYS, CfcmError, count, show
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.model import Limits, ModelDay, Place
from cfcm_xl.inputs.files.sheets import range_sheet
from cfcm_xl.inputs.values import cells, dates
from cfcm_xl.names import key
from cfcm_xl.style import listed
from cfcm_xl.weekdays import weekday
from cfcm_xl.weekdays import weekdays as weekdays_of

from .day_columns import (
    CANCELLED,
    CURRENT_COLUMNS,
    DEMAND_COLUMNS,
    FOR_NO_LIMIT,
    SD_COLUMNS,
    read_demand,
    read_demands,
    read_slots,
)
from .layout import Layout
from .table import Row, Table

TIMETABLE = Layout(
    ["Day", "Capacity"],
    ["Corridor", *DEMAND_COLUMNS, *SD_COLUMNS],
    text=["Corridor", "Day"],
    later=[*CURRENT_COLUMNS, CANCELLED],
    lenient=[CANCELLED],
    usual=["Day", "Capacity", *DEMAND_COLUMNS],
)


class Week(NamedTuple):
    rows: list[Row]
    names: tuple[str, ...]
    capacities: list[int]
    cancelled: list[float | None]
    weekdays: list[int] | None
    """Each row's day of the week, if the rows are named as one week."""

    @property
    def blank_demands(self) -> list[Place]:
        places = itertools.product(range(len(self.rows)), range(len(DEMAND_COLUMNS)))
        return [(day, product) for day, product in places if not self.rows[day].has(DEMAND_COLUMNS[product])]

    @property
    def days_off(self) -> list[int]:
        """The weekdays with no departure, and no demand entered above zero."""
        return [
            day
            for day, row, slots in zip(self.weekdays or (), self.rows, self.capacities, strict=False)
            if not slots
            and not any(row.has(name) and read_demand(row, at).mean for at, name in enumerate(DEMAND_COLUMNS))
        ]

    def days(self, fitted: Mapping[Place, Demand], cancelled: float = 0.0) -> tuple[ModelDay, ...]:
        """`fitted` holds the demands that come from a history. `cancelled` is for days with no share of their own."""
        rows = enumerate(zip(self.capacities, self.cancelled, self.rows, strict=True))
        return tuple(
            ModelDay(slots, read_demands(row, day, fitted), cancelled if own is None else own)
            for day, (slots, own, row) in rows
        )


def read_week(rows: list[Row], notes: list[str]) -> Week:
    if len(rows) > MAX_TIMETABLE_DAYS:
        raise CfcmError(f"{rows[-1].place()}: the timetable passes the limit of {MAX_TIMETABLE_DAYS} days. Shorten it.")
    names = tuple(row.label("Day") for row in rows)
    if blank := next((row for row in rows if not row.has("Capacity")), None):
        raise CfcmError(f"{blank.place('Capacity')}: Capacity is blank. Enter a number: 0 if nothing departs.")
    weekdays, departures = _weekdays(rows, names), [read_slots(row, notes, 0) for row in rows]
    capacities = [slots for slots, _ in departures]
    if not any(capacities):
        raise CfcmError(f"{rows[0].place('Capacity')}: Capacity is 0 on every day. Give at least one a departure.")
    return Week(rows, names, capacities, [share for _, share in departures], weekdays)


def current_by_day(week: Week, pair: tuple[int, int] | None, one_product: bool, notes: list[str]) -> Limits | None:
    """A blank takes the corridor's single `pair`, except that Express is not sold on a day with no departure."""
    if not pair and not any(row.has(column) for row in week.rows for column in CURRENT_COLUMNS):
        return None
    limits, closed = [], []
    for row, name, slots in zip(week.rows, week.names, week.capacities, strict=True):
        for product, column in enumerate(CURRENT_COLUMNS):
            if row.has(column):
                limits.append(row.limit(column))
            elif not product and (one_product or not slots):
                limits.append(0)
                closed += [name] if pair and pair[0] else []
            elif pair:
                limits.append(pair[product])
            else:
                raise CfcmError(
                    f"{row.place(column)}: {column} is blank. Give the current limits for every day or for none; "
                    + FOR_NO_LIMIT
                )
    if closed:
        notes.append(
            f"The current limits are read as selling no Express on {listed(closed)}, when nothing departs. "
            "If that is wrong, enter them by day in the Timetable."
        )
    return np.array(limits, np.int64).reshape(-1, 2)


def _weekdays(rows: list[Row], names: Sequence[str]) -> list[int] | None:
    """Rows follow each other in time, so a week that was sorted by name would give wrong answers."""
    for row, name in zip(rows, names, strict=True):
        if sum(weekday(word) is not None for word in re.findall(r"[^\W\d]{2,}", name)) > 1:
            raise CfcmError(f"{row.place('Day')}: {show(name)} is several days. Give each day a row of its own.")
    weekdays = weekdays_of(names)
    if not weekdays or len(names) > 7:
        return None
    after_first = [(day - weekdays[0]) % 7 for day in weekdays]
    for index in range(1, len(rows)):
        if after_first[index] <= after_first[index - 1]:
            raise CfcmError(
                f"{rows[index].place('Day')}: {show(names[index])} follows {show(names[index - 1])}. List each day "
                "once, in the order of the week; for two departures on a day, add up their slots."
            )
    return weekdays


def week_from_range(name: str, value: object) -> Week:
    table = Table(range_sheet(name, value), TIMETABLE)
    table.require(DEMAND_COLUMNS)
    week = read_week(table.rows_of_one_corridor(MAX_TIMETABLE_DAYS, "days"), [])
    shown = tuple(map(dates.serial_as_text, week.names))
    # Numbers that lie far apart are no timetable's dates: they may be train numbers.
    are_dates = not set(shown) & set(week.names) and int(max(week.names)[:5]) - int(min(week.names)[:5]) < 100
    return week._replace(names=shown) if are_dates else week


def limits_from_range(name: str, value: object, day_names: Sequence[str], noun: str = "day") -> list[tuple[int, int]]:
    """One pair, a pair for each day, or the table that CFCM_WEEK_LIMITS gives."""
    rows = cells.as_rows(name, value)
    if rows and "standard" in key(rows[0][-2:][0]) and cells.is_heading(rows[0][-1]):
        raise CfcmError(f"{name} has the Standard limit first. Put the Express limit first.")
    rows = cells.without_header(rows)
    if [len(row) for row in rows] == [1, 1]:
        rows = [[rows[0][0], rows[1][0]]]
    if len(rows) == len(day_names) and len(rows[0]) == 3:
        for row, expected in zip(rows, day_names, strict=True):
            label = cells.label(f"a {noun} in {name}", row[0])
            if key(expected) not in (key(label), key(dates.serial_as_text(label))):
                raise CfcmError(
                    f"{name} has {show(row[0])} where the {'timetable' if noun == 'day' else 'table'} has "
                    f"{show(expected)}. Use its order."
                )
        rows = [row[1:] for row in rows]
    if len(rows) not in (1, len(day_names)) or len(rows[0]) != 2:
        raise CfcmError(
            f"{name} has {len(rows)} rows of {len(rows[0]) if rows else 0} cells. Give an Express and a Standard "
            f"limit: in one row, or in {len(day_names)} rows, one for each {noun}."
        )
    places = [f"{name} (row {index})" for index in range(1, len(rows) + 1)]
    pairs = [[count(at, cells.number(at, cell)) for cell in row] for at, row in zip(places, rows, strict=True)]
    return [(express, standard) for express, standard in pairs] * (len(day_names) // len(rows))
