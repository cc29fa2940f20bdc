"""A desk that follows a table Limits in force on invented requests. It shares no code with the product."""

import datetime as dt
from typing import NamedTuple

import numpy as np
import openpyxl

from tests.histories import dates
from tests.oracle import book_until_full, one_day

FARES, PENALTY, REROUTING_COST = (110, 95), 175, 40
LIMITS_HEADER = ["Corridor", "From", "Express limit", "Standard limit", "Day", "Standard stop", "Expected revenue"]
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


class Line(NamedTuple):
    """`requests` are [class, day] from a Monday on, and `slots` repeat."""

    name: str
    requests: np.ndarray
    slots: tuple = (20,)
    stops_when_full: bool = False
    switches_on: dt.date = dt.date.min
    """Before this date it was the other kind of desk."""


class Run(NamedTuple):
    booked: np.ndarray
    revenue: np.ndarray
    trucked: np.ndarray
    loaded: np.ndarray


def rule_on(rows, name, date):
    """The Express limit, the Standard limit and the stop. Without a row there are none."""
    rule = [np.inf] * 3
    for row in sorted(rows, key=lambda row: (row[1], len(row) > 4 and row[4] is not None)):
        corridor, start, express, standard, day, stop, *_ = (*row, None, None)
        if corridor == name and start <= date and (day is None or day.startswith(DAYS[date.weekday()])):
            rule = [each if isinstance(each, int) else np.inf for each in (express, standard, stop)]
    return rule


def first_rows(rows):
    return [row for row in rows if row[1] == min(other[1] for other in rows if other[0] == row[0])]


def run(lines, rows, days, *, reroutes=False, no_shows=0.0):
    """What each line does on the first so many days. Whether a day's first, second, ... booking comes is fixed."""
    runs = [Run(np.zeros((2, days), int), np.zeros(days), np.zeros(days), np.zeros(days)) for _ in lines]
    yards = [(0,)] * len(lines)
    for day, date in enumerate(dates(days)):
        empty = 0
        for number, (line, own) in enumerate(zip(lines, runs, strict=True)):
            *limits, stop = rule_on(rows, line.name, date)
            booked = np.minimum(line.requests[:, day], limits).astype(int).tolist()
            ahead = [line.slots[(day + later) % len(line.slots)] for later in range(2)]
            if line.stops_when_full == (date >= line.switches_on):
                booked = book_until_full(ahead, yards[number], *booked, stop)
            comes = no_shows <= np.random.default_rng([number, day]).random((2, max(booked) + 1)[::-1]).T
            arrived = [int(own_class[:count].sum()) for own_class, count in zip(comes, booked, strict=True)]
            waited = yards[number][0]
            yards[number], own.trucked[day] = one_day(ahead[0], yards[number], *arrived)
            own.booked[:, day] = booked
            own.loaded[day] = waited + sum(arrived) - own.trucked[day] - yards[number][0]
            own.revenue[day] = np.dot(FARES, arrived) - PENALTY * own.trucked[day]
            empty += ahead[0] - own.loaded[day]
        for own in runs if reroutes else ():
            rerouted = min(own.trucked[day], empty)
            empty -= rerouted
            own.trucked[day] -= rerouted
            own.revenue[day] += (PENALTY - REROUTING_COST) * rerouted
    return runs


def true_gains(lines, rows, days, **options):
    as_at_first = [line._replace(switches_on=dt.date.max) if line.switches_on > dt.date.min else line for line in lines]
    ours, theirs = run(lines, rows, days, **options), run(as_at_first, first_rows(rows), days, **options)
    return [one.revenue.sum() - other.revenue.sum() for one, other in zip(ours, theirs, strict=True)]


def corridors(lines, *, reroutes=False, no_shows=0.0):
    """The sheets Corridors and Timetable."""
    header = ["Corridor", "Capacity", "Express fare", "Standard fare", "Penalty", "Stop when full"]
    header += ["Rerouting group", "Rerouting cost", "Express no-shows", "Standard no-shows"]
    rows, week = [header], [["Corridor", "Day", "Capacity"]]
    for line in lines:
        capacity = line.slots[0] if len(line.slots) == 1 else None
        group = ["East", REROUTING_COST] if reroutes else [None, None]
        desk = "yes" if line.stops_when_full else "no"
        rows.append([line.name, capacity, *FARES, PENALTY, desk, *group, *[no_shows or None] * 2])
        week += [] if capacity else [[line.name, *day] for day in zip(DAYS, line.slots, strict=True)]
    return {"Corridors": rows, "Timetable": week}


def history(lines, runs, *, with_refused=False):
    table = [["Corridor", "Date", "Express", "Standard", *["Express refused", "Standard refused"] * with_refused]]
    for line, own in zip(lines, runs, strict=True):
        for day, date in enumerate(dates(len(own.revenue))):
            refused = (line.requests[:, day] - own.booked[:, day]).tolist() if with_refused else []
            table.append([line.name, date, *own.booked[:, day].tolist(), *refused])
    return table


def export(lines, runs, *, with_refused=False):
    """A row for each container."""
    table = [["Corridor", "Date", "Class", "Status"]]
    for name, date, *counts in history(lines, runs, with_refused=with_refused)[1:]:
        kinds = [(product, status) for status in ("Booked", "Full") for product in ("Express", "Standard")]
        table += [[name, date, *kind] for kind, count in zip(kinds, counts, strict=False) for _ in range(count)]
    return table


def limits_of(portfolio):
    """The rows of a portfolio's sheet Limits in force."""
    header, *rows = openpyxl.load_workbook(portfolio)["Limits in force"].values
    assert list(header) == LIMITS_HEADER
    return [[cell.date() if isinstance(cell, dt.datetime) else cell for cell in row] for row in rows]
