"""Departures that are still being booked are not falling demand."""

import csv
import datetime as dt

import pytest

from cfcm_xl import evaluate
from tests.corridors import FAULTS, HEADER, PAPER, corridor
from tests.histories import draws, table

FILES = FAULTS / "histories"
with (FILES / "open-departures.csv").open() as file:
    TITLES, *ROWS = csv.reader(file)
CUT = "Departures from 2026-11-30 on are still being booked, and are left out"
LINE = [HEADER, ["A", 40, None, None, *PAPER[3:]]]


@pytest.fixture(autouse=True)
def weeks_later(today):
    today(dt.date(2027, 2, 1))


def test_the_fault_file(cfcm, solve):
    result = cfcm("demand", FILES / "open-departures.csv", "--date", "Departure", "-o", "history.csv")
    assert "90 days, 2026-09-01 to 2026-11-29" in result.stdout
    assert f'{CUT}: the last booking under "Booked" is of 2026-11-29' in result.stderr
    (result,) = solve(FILES / "line.csv", "--history", "history.csv")
    assert evaluate(corridor(40, 20, 26), *result["recommended"]["limits"][0]).revenue > 0.99 * 4043


@pytest.mark.parametrize("form", ["%Y-%m-%d 09:15:00", "%d/%m/%Y 9:15 AM", "%Y-%m-%dT09:15:00Z", "%d %b %Y", "%Y%m%d"])
def test_the_column_of_booking_dates_is_known_by_its_values(cfcm, write, form):
    rows = [[format(dt.date.fromisoformat(booked), form), *rest] for booked, *rest in ROWS]
    assert CUT in cfcm("demand", write("in.csv", [["Angelegt", "Date", *TITLES[2:]], *rows])).stderr


def test_a_pasted_export(solve, write):
    rows = [[dt.datetime.fromisoformat(booked), dt.date.fromisoformat(day), *rest] for booked, day, *rest in ROWS]
    (result,) = solve(write("in.xlsx", LINE, Bookings=[["Booked", "Date", *TITLES[2:]], *rows]))
    assert any(CUT in warning and "the setting Last day" in warning for warning in result["warnings"])


def test_without_booking_dates_today_decides(cfcm, write, today):
    today(dt.date(2026, 11, 29))
    path = write("in.csv", [["Date", *TITLES[2:]], *(row[1:] for row in ROWS)])
    assert f"{CUT}: they are after today" in cfcm("demand", path).stderr


def test_a_last_day_that_the_user_gives_holds(cfcm):
    result = cfcm("demand", FILES / "open-departures.csv", "--date", "Departure", "--last-day", "2026-12-02")
    assert "to 2026-12-02" in result.stdout
    assert "still being booked" not in result.stderr


def test_other_dates_cut_nothing(cfcm, write):
    """Departures are after the bookings, and a contract has few dates."""
    rows = [[*row, f"2026-{8 + number % 3:02}-01"] for number, row in enumerate(ROWS)]
    path = write("in.csv", [[*TITLES, "Contract"], *rows])
    assert "still being booked" not in cfcm("demand", path, "--date", "Booked").stderr
    assert CUT in cfcm("demand", path, "--date", "Departure").stderr


@pytest.mark.parametrize("share", [1, 0.2])
def test_days_of_a_history_after_today_are_left_out_if_they_tail_off(solve, write, today, share):
    today(dt.date(2026, 3, 5))
    counts = draws(1, 80, (20, 26))
    counts[:, 60:] = counts[:, 60:] * share
    (result,) = solve(write("in.xlsx", LINE, History=table(counts)))
    assert ("The days from 2026-03-06 on are left out" in str(result["warnings"])) == (share < 1)
    assert result["recommended"]["revenue"] > 4000
