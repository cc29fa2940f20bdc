"""The example network. All is invented but the paper's example (van Riessen, Negenborn and Dekker, 2017)."""

import datetime as dt
import random
from collections.abc import Sequence

from cfcm_xl.inputs.tables.corridors import EXAMPLE_NAME

PAPER = [EXAMPLE_NAME, 20, 15, 15, 110, 95, 175]

_BARGE, _RAIL = "Westhaven - Millbrook barge (invented)", "Westhaven - Eastgate rail (invented)"
_WEEKLY, _RECORDED = "Northport - Weekend barge (invented)", "Southbay - Hillcrest rail (invented)"
_PASTED = "Southbay - Stonefield rail (invented)"
SETTINGS = {"Date": "Booked on", "Class": "Product", "Express": "Priority", "Standard": "Economy", "Skip": "Sat,Sun"}
SETTINGS |= {"Only": "Status=Confirmed", "Booking": "Reference", "Version": "Version", "Type": "Type"}
EXPORT_COLUMNS = ["Reference", "Version", "Status", "Type"]
_TRAIN, _CANAL = "Midport - Crossfield train (invented)", "Midport - Crossfield barge (invented)"
_THREE = "Midport - Longford rail (invented)"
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


def _history() -> list[Sequence[object]]:
    """Half a year of bookings under a Standard limit of 24. Only `random()` gives the same draws in every Python."""
    draw = random.Random(2).random

    def requests(customers: int, containers: int) -> int:
        return sum(1 + int(containers * draw()) for _ in range(60) if draw() < customers / 60)

    days = (dt.date(2026, 1, 5) + dt.timedelta(day) for day in range(182))
    return [[_RECORDED, day, requests(8, 4), min(requests(11, 3), 24), None, 24] for day in days]


def _bookings() -> list[Sequence[object]]:
    """Twenty weeks of weekdays. Some bookings stay drafts, and some are amended or cancelled in a second version."""
    draw, days = random.Random(3).random, (dt.date(2026, 1, 5) + dt.timedelta(day) for day in range(140))
    labels = ["Priority"] * 4 + ["Economy"] * 5
    booked = [(day, label) for day in days if day.weekday() < 5 for label in labels * 5 if draw() < 1 / 5]
    rows: list[Sequence[object]] = []
    for number, (day, label) in enumerate(booked, 1001):
        kind, fate = ("20DV", "22G1", "40HC", "45G1")[int(4 * draw())], draw()
        statuses = (
            ["Draft"]
            if fate < 0.05
            else ["Confirmed", "Cancelled"]
            if fate < 0.1
            else ["Confirmed"] * (1 + (fate < 0.2))
        )
        for version, status in enumerate(statuses, 1):
            rows.append([day, label, 1 + int(3 * draw()), _PASTED, f"B{number}", version, status, kind])
    return rows


def network() -> dict[str, Sequence[Sequence[object]]]:
    corridors: list[Sequence[object]] = [
        [*PAPER[:-1], None, None, None, None, None, 20, 10],
        [_RAIL, 80, 62, 45, 205, 190, None, None, None, None, None, 80, 30],
        [_BARGE, 100, 30, 85, 150, 110, None, 9, 18, None, None, 40, 70],
        ["Northport - Lakeside rail (invented)", 60, 14, 24, 260, 215, 390],
        ["Northport - Highfield rail (invented)", 40, 44, 6, 182, 180, 420, 14, 3],
        ["Southbay - Riverton barge (invented)", 50, 28, 34, 140, 115, 260, None, None, 3, 0.02],
        ["Southbay - Dockside shuttle (invented)", 24, 10, 18, 80, 72, 78],
        [_WEEKLY, None, None, None, 165, 140, 270],
        [_RECORDED, 36, None, None, 230, 195, 360, None, None, None, None, 36, 24],
        [_PASTED, 20, None, None, 185, 160, 300],
        [_THREE, 20, None, None, None, None, 175],
        [_TRAIN, 20, 15, 15, 110, 95, 175, *[None] * 7, "Crossfield (invented)", 40],
        [_CANAL, None, None, None, 110, 95, 175, None, None, 3, *[None] * 4, "Crossfield (invented)", 40],
    ]
    destinations: list[Sequence[object]] = [
        [PAPER[0], "Near (invented)", 0.5, 150],
        [PAPER[0], "Middle (invented)", 0.3, 180],
        [PAPER[0], "Far (invented)", 0.2, 230],
        [_RAIL, "Eastgate town", 0.45, 340],
        [_RAIL, "Foundry park", 0.25, 375],
        [_RAIL, "Upper valley", 0.2, 430],
        [_RAIL, "Border depot", 0.1, 520],
        [_BARGE, "Millbrook quay", 0.7, 210],
        [_BARGE, "Orchard estate", 0.3, 265],
    ]
    timetable: list[Sequence[object]] = [[_WEEKLY, *day] for day in _WEEK]
    timetable += [[_CANAL, day, 30 * (day[:3] in ("Mon", "Wed", "Fri")), 3, 6] for day, *_ in _WEEK]
    return {
        "Corridors": corridors,
        "Destinations": destinations,
        "Timetable": timetable,
        "History": _history(),
        "Products": [[_THREE, *product] for product in _PRODUCTS],
        "Bookings": _bookings(),
    }
