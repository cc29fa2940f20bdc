"""Requests that were refused count as demand, earn nothing, and leave no day censored."""

import csv
from pathlib import Path

import pytest

from tests.histories import MONDAY, dates, draws, table
from tests.months import LIMITS_HEADER, Line, corridors, export, history, run

LINE = Line("North", draws(1, 140))
ROWS = [["North", MONDAY, 9, 8]]
RUNS = run([LINE], ROWS, 140)
DAY = "2026-03-02"


@pytest.fixture
def solved(solve, write):
    def solve_with(line=LINE, rows=ROWS, **sheets):
        limits = {"Limits in force": [LIMITS_HEADER, *rows]}
        return solve(write("in.xlsx", **corridors([line]), **limits, **sheets), "--backtest")[0]

    return solve_with


@pytest.mark.parametrize("source", ["History", "export"])
def test_they_give_all_requests_so_the_backtest_confirms_the_gain(solved, source):
    sheets = {"History": history([LINE], RUNS, with_refused=True)}
    if source == "export":
        settings = [["Setting", "Value"], ["Only", "Status=Booked"], ["Refused", "Status=Full"]]
        sheets = {"Bookings": export([LINE], RUNS, with_refused=True), "Booking settings": settings}
    result = solved(**sheets)
    assert result["fits"] == solved(rows=[], History=table(LINE.requests))["fits"]
    assert (result["recommended"]["gain_basis"], result["backtest"]["censored_days"]) == ("backtest", 0)
    assert result["warnings"] == []
    assert solved(History=history([LINE], RUNS))["recommended"]["gain_basis"] == "model"


def test_they_uncensor_a_desk_that_stops_when_full(solved):
    line = LINE._replace(stops_when_full=True)
    result = solved(line, [], History=history([line], run([line], [], 140), with_refused=True))
    assert result["fits"] == solved(rows=[], History=table(LINE.requests))["fits"]
    assert result["recommended"]["gain_basis"] == "backtest"


@pytest.mark.parametrize(("before", "is_said"), [(None, False), (0, True)])
def test_days_before_they_were_recorded_stay_censored(solved, before, is_said):
    recorded = history([LINE], RUNS, with_refused=True)
    for row in recorded[1:101]:
        row[4:] = before, before
    result = solved(History=recorded)
    means = [float(fit["demand"].partition("mean=")[2].rstrip(")").split(",")[0]) for fit in result["fits"]]
    assert means == pytest.approx([15, 15], abs=1.5)
    assert any(f"is 0 on every day up to {dates(100)[-1]}" in warning for warning in result["warnings"]) is is_said


def test_a_column_of_the_users_own_gets_one_warning(solved):
    recorded = [[*row, "see mail"] for row in history([LINE], RUNS)]
    recorded[0][-1] = "Express refused"
    assert sum("Express refused is" in warning for warning in solved(History=recorded)["warnings"]) == 1


@pytest.fixture
def counted(cfcm, write):
    """The day's booked and refused containers, and the notes."""

    def count(rows, *options):
        header = ["Date", "Class", "Quantity", "Status", "Reason", "Ref", "Version"]
        path = write("export.csv", [header, *([DAY, *row] for row in rows)])
        notes = cfcm("demand", path, *options, "-o", "history.csv", "--overwrite").stderr
        (day,) = csv.DictReader(Path("history.csv").read_text("utf-8-sig").splitlines())
        return [int(day[name]) for name in ("Express", "Standard", "Express refused", "Standard refused")], notes

    return count


def test_several_columns_and_labels(counted):
    rows = [["Express", 1, "OK"], ["Express", 2, "No"], ["Standard", 4, "Wait"], ["Standard", 8, "OK", "Full"]]
    rows += [["Standard", 16, "Draft"]]
    options = ["--refused", "Status=no,Wait", "--refused", "Reason=Full", "--except", "Status=Draft,No"]
    assert counted(rows, *options)[0] == [1, 0, 2, 12]


@pytest.mark.parametrize("order", [1, -1])
def test_the_last_version_of_a_booking_says_whether_it_was_refused(counted, order):
    rows = [["Express", 1, "No", "", "A", 1], ["Express", 1, "OK", "", "A", 2]]
    rows += [["Standard", 2, "OK", "", "B", 1], ["Standard", 3, "No", "", "B", 2]]
    assert counted(rows[::order], "--refused", "Status=No", "--booking", "Ref", "--version", "Version")[0] == [
        1,
        0,
        0,
        3,
    ]


def test_a_slip_and_a_filter_that_hides_them_are_named(counted):
    rows = [["Express", 1, "OK"], ["Express", 2, "No", "Full"]]
    assert 'No row has "Ful" under "Reason"' in counted(rows, "--refused", "Reason=Ful")[1]
    assert "and so all of them" in counted(rows, "--refused", "Reason=Full", "--only", "Status=OK")[1]
