"""This is the example network. All is invented but the paper's example (van Riessen, Negenborn and Dekker, 2017).

Random numbers come from `random()` alone, since only that gives the same draws in every Python.
"""

import datetime as dt
import random
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from cfcm_xl.inputs.tables.columns import CORRIDORS
from cfcm_xl.inputs.tables.corridors import EXAMPLE_NAME

Row: TypeAlias = Sequence[object]

PAPER = [EXAMPLE_NAME, 20, 15, 15, 110, 95, 175]
EXPORT_COLUMNS = ["Reference", "Version", "Status", "Type"]
"""The sheet Bookings has these columns after our own, as an export would."""
SETTINGS = {
    "Date": "Booked on",
    "Class": "Product",
    "Express": "Priority",
    "Standard": "Economy",
    "Skip": "Sat,Sun",
    "Only": "Status=Confirmed",
    "Booking": "Reference",
    "Version": "Version",
    "Type": "Type",
}

_BARGE = "Westhaven - Millbrook barge (invented)"
_RAIL = "Westhaven - Eastgate rail (invented)"
_WITH_TIMETABLE = "Northport - Weekend barge (invented)"
_WITH_HISTORY = "Southbay - Hillcrest rail (invented)"
_WITH_BOOKINGS = "Southbay - Stonefield rail (invented)"
_IN_THIRD_MONTH = "Southbay - Brookvale rail (invented)"
_WITH_STOP = "Southbay - Fairmead rail (invented)"
_WITH_PRODUCTS = "Midport - Longford rail (invented)"
_GROUP_TRAIN = "Midport - Crossfield train (invented)"
_GROUP_BARGE = "Midport - Crossfield barge (invented)"

_FIRST_DAY = dt.date(2026, 1, 5)
_PRODUCTS = [("Express", 110, 10, 1), ("Standard", 95, 8, 2), ("Economy", 80, 8, 3)]
_WEEK = [
    ("Monday", 40, 26, 28),
    ("Tuesday", 40, 24, 26),
    ("Wednesday", 60, 30, 30),
    ("Thursday", 40, 27, 28),
    ("Friday", 60, 38, 40),
    ("Saturday", 20, 7, 9),
    ("Sunday", 0, 0, 4),
]
_WORKING_WEEK = [
    ("Monday", 30, 20, 19),
    ("Tuesday", 30, 16, 18),
    ("Wednesday", 30, 16, 18),
    ("Thursday", 30, 18, 20),
    ("Friday", 40, 26, 22),
]
_DESTINATIONS: list[Row] = [
    [EXAMPLE_NAME, "Near (invented)", 0.5, 150],
    [EXAMPLE_NAME, "Middle (invented)", 0.3, 180],
    [EXAMPLE_NAME, "Far (invented)", 0.2, 230],
    [_RAIL, "Eastgate town", 0.45, 340],
    [_RAIL, "Foundry park", 0.25, 375],
    [_RAIL, "Upper valley", 0.2, 430],
    [_RAIL, "Border depot", 0.1, 520],
    [_BARGE, "Millbrook quay", 0.7, 210],
    [_BARGE, "Orchard estate", 0.3, 265],
]
_LONG_AGO = dt.date(2020, 1, 1)
_LIMITS_BY_MONTH: list[tuple[dt.date, int, int, float | None]] = [
    (_FIRST_DAY, 30, 16, None),
    (dt.date(2026, 3, 30), 19, 13, 5830.62),
    (dt.date(2026, 4, 27), 22, 9, 5937.51),
]
"""The corridor in its third month had these limits. The last two are what its first two portfolios advised."""
_LIMITS_IN_FORCE: list[Row] = [
    [EXAMPLE_NAME, _LONG_AGO, 20, 10],
    [_RAIL, _LONG_AGO, 80, 30],
    [_BARGE, _LONG_AGO, 40, 70],
    [_WITH_HISTORY, _FIRST_DAY, 36, 24],
    *([_IN_THIRD_MONTH, start, *limits, None, None, expected] for start, *limits, expected in _LIMITS_BY_MONTH),
]


def network() -> dict[str, Sequence[Row]]:
    """Return the rows of each sheet."""
    return {
        "Corridors": _corridors(),
        "Limits in force": _LIMITS_IN_FORCE,
        "Destinations": _DESTINATIONS,
        "Timetable": _timetable(),
        "History": [*_history(), *_history_with_refusals()],
        "Products": [[_WITH_PRODUCTS, *product] for product in _PRODUCTS],
        "Bookings": _bookings(),
    }


def _corridors() -> list[Row]:
    """Return the rows of Corridors. Each starts with the name, capacity, two demands, two fares and penalty."""

    def sds(express: int, standard: int) -> dict[str, object]:
        return {"Express sd": express, "Standard sd": standard}

    in_group = {"Rerouting group": "Crossfield (invented)", "Rerouting cost": 40}
    capped = {"Lead time": 3, "Max excess": 0.02}
    return [
        [EXAMPLE_NAME, 20, 15, 15, 110, 95, None],
        [_RAIL, 80, 62, 45, 205, 190, None],
        _with_optional([_BARGE, 100, 30, 85, 150, 110, None], sds(9, 18)),
        ["Northport - Lakeside rail (invented)", 60, 14, 24, 260, 215, 390],
        _with_optional(["Northport - Highfield rail (invented)", 40, 44, 6, 182, 180, 420], sds(14, 3)),
        _with_optional(["Southbay - Riverton barge (invented)", 50, 28, 34, 140, 115, 260], capped),
        ["Southbay - Dockside shuttle (invented)", 24, 10, 18, 80, 72, 78],
        [_WITH_TIMETABLE, None, None, None, 165, 140, 270],
        [_WITH_HISTORY, 36, None, None, 230, 195, 360],
        [_WITH_BOOKINGS, 20, None, None, 185, 160, 300],
        _with_optional([_WITH_STOP, None, None, None, 175, 145, 280], {"Stop when full": "yes"}),
        [_WITH_PRODUCTS, 20, None, None, None, None, 175],
        _with_optional([_GROUP_TRAIN, 20, 15, 15, 110, 95, 175], in_group),
        _with_optional([_GROUP_BARGE, None, None, None, 110, 95, 175], {"Lead time": 3, **in_group}),
        [_IN_THIRD_MONTH, 30, None, None, 210, 180, 330],
    ]


def _with_optional(usual: Row, by_title: Mapping[str, object]) -> Row:
    """Return a row of Corridors with the `usual` values, and with each optional value in its column."""
    titles = [column.name for column in CORRIDORS.columns if column.in_workbook]
    last = max(titles.index(title) for title in by_title)
    return [*usual, *(by_title.get(title) for title in titles[len(usual) : last + 1])]


def _timetable() -> list[Row]:
    rows: list[Row] = [[_WITH_TIMETABLE, *day] for day in _WEEK]
    for day, *_ in _WEEK:
        capacity = 30 if day in ("Monday", "Wednesday", "Friday") else 0
        rows.append([_GROUP_BARGE, day, capacity, 3, 6])
    return rows + [[_WITH_STOP, *day] for day in _WORKING_WEEK]


def _days(weeks: int) -> list[dt.date]:
    return [_FIRST_DAY + dt.timedelta(day) for day in range(7 * weeks)]


def _history() -> list[Row]:
    """Return half a year of bookings under a Standard limit."""
    draw = random.Random(2).random
    customers = 60
    standard_limit = 24

    def requests(mean_orders: int, largest_order: int) -> int:
        containers = 0
        for _ in range(customers):
            if draw() < mean_orders / customers:
                containers += 1 + int(largest_order * draw())
        return containers

    rows: list[Row] = []
    for day in _days(weeks=26):
        express = requests(mean_orders=8, largest_order=4)
        standard = requests(mean_orders=11, largest_order=3)
        rows.append([_WITH_HISTORY, day, express, min(standard, standard_limit)])
    return rows


def _history_with_refusals() -> list[Row]:
    """Return twelve weeks before the first advice, and two months under advice. Express grows in the first of those."""
    draw = random.Random(4).random
    customers = 200
    rows: list[Row] = []
    for day in _days(weeks=20):
        means = (18 if day < _LIMITS_BY_MONTH[1][0] else 23, 22)
        requests = [sum(draw() < mean / customers for _ in range(customers)) for mean in means]
        limits = next(row[1:3] for row in reversed(_LIMITS_BY_MONTH) if row[0] <= day)
        booked = [min(each) for each in zip(requests, limits, strict=True)]
        refused = [asked - accepted for asked, accepted in zip(requests, booked, strict=True)]
        rows.append([_IN_THIRD_MONTH, day, *booked, *refused])
    return rows


def _bookings() -> list[Row]:
    """Return twenty weeks of bookings on weekdays, with a row for each version of a booking."""
    draw = random.Random(3).random
    customers = (["Priority"] * 4 + ["Economy"] * 5) * 5
    chance_of_booking = 1 / 5
    weekdays = [day for day in _days(weeks=20) if day.weekday() < 5]
    booked = [(day, product) for day in weekdays for product in customers if draw() < chance_of_booking]
    rows: list[Row] = []
    for number, (day, product) in enumerate(booked, 1001):
        container_type = ("20DV", "22G1", "40HC", "45G1")[int(4 * draw())]
        for version, status in enumerate(_statuses(draw()), 1):
            quantity = 1 + int(3 * draw())
            rows.append([day, product, quantity, _WITH_BOOKINGS, f"B{number}", version, status, container_type])
    return rows


def _statuses(draw: float) -> list[str]:
    """Return the status of each version of a booking. Some stay drafts, and some are cancelled or amended."""
    if draw < 0.05:
        return ["Draft"]
    if draw < 0.1:
        return ["Confirmed", "Cancelled"]
    if draw < 0.2:
        return ["Confirmed", "Confirmed"]
    return ["Confirmed"]
