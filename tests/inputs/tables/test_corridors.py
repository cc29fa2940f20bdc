"""A row of Corridors becomes a case, together with its timetable and history."""

import openpyxl
import pytest

from tests import histories
from tests.corridors import BARGE, FAULTS, HEADER, PAPER, WEEK_TABLE, WEEKDAYS
from tests.workbooks import row_of

CASES = FAULTS / "advice"
CURRENT = ["Current express limit", "Current standard limit"]
BARGE_FILES = [CASES / "barge.csv", "--timetable", CASES / "barge-timetable.csv"]


def test_current_limits_on_a_timetable(solve, write):
    header = ["Corridor", *HEADER[4:], "Lead time", *CURRENT]
    (single,) = solve(write("a.csv", [header, ["B", 110, 95, 175, 3, 14, 9]]), *BARGE_FILES[1:])
    assert "selling no Express on Tue, Thu, Sat and Sun" in single["warnings"][-1]
    days = [[name, *day, 14 if day[0] else 0, 9] for name, day in zip(WEEKDAYS, BARGE, strict=True)]
    path = write("b.xlsx", [header, ["B", 110, 95, 175, 3]], Timetable=[[*WEEK_TABLE[0], *CURRENT], *days])
    assert solve(path)[0]["current"]["revenue"] == single["current"]["revenue"] == pytest.approx(788.291730)


@pytest.mark.slow
@pytest.mark.parametrize("demand", [None, 0])
def test_days_with_no_departure_and_no_history_count_as_no_bookings(solve, write, demand):
    counts = histories.draws(1, 98, (5, 6))
    counts[:, 5::7] = counts[:, 6::7] = 0
    header, *days = histories.table(counts)
    week = [WEEK_TABLE[0], *([day, 12] for day in WEEKDAYS[:5]), *([day, 0, demand, demand] for day in WEEKDAYS[5:])]
    whole, weekdays = (
        solve(
            write("in.xlsx", [HEADER, ["A", None, None, None, *PAPER[3:]]], Timetable=week, History=history),
            "--backtest",
        )[0]
        for history in ([header, *days], [header, *(day for day in days if day[0].weekday() < 5)])
    )
    assert "The history has no Saturday and Sunday, when nothing departs" in weekdays["warnings"].pop()
    assert weekdays == whole


@pytest.mark.slow
def test_days_a_year(solve, write):
    (result,) = solve(CASES / "open.csv", "--history", CASES / "weekend-history.csv")
    assert result["recommended"]["days_a_year"] == 265
    assert result["warnings"] == [each for each in result["warnings"] if "265 days" in each] != []
    fortnight = write("t.csv", [WEEK_TABLE[0], *WEEK_TABLE[1:6] * 2])
    path = write("in.csv", [[*HEADER, "Days a year"], ["A", *PAPER, 250]])
    calls = [CASES / "barge.csv", "--timetable", fortnight], [path], [path, "--days-a-year", 300]
    assert [solve(*call)[0]["recommended"]["days_a_year"] for call in calls] == [261, 250, 300]


def test_advice_is_worded_in_the_unit_of_its_input(solve, write):
    header = [HEADER[0], "Capacity (TEU)", *HEADER[2:]]
    assert "7 Standard TEU a day" in solve(write("in.csv", [header, ["A", *PAPER]]))[0]["recommended"]["advice"]
    export = [["Date", "Class", "Type"]]
    export += [[day, name, "40HC"] for day in histories.dates(20) for name in ("Express", "Standard") * 8]
    path = write("in.xlsx", [HEADER, ["A", 20, None, None, *PAPER[3:]]], Bookings=export)
    assert "TEU" not in solve(path)[0]["recommended"]["advice"]
    settings = {"Bookings": export, "Booking settings": [["Setting", "Value"], ["Type", "Type"]]}
    path = write("in.xlsx", [HEADER, ["A", 20, None, None, *PAPER[3:]]], **settings)
    assert "TEU a day" in solve(path)[0]["recommended"]["advice"]


@pytest.mark.slow
def test_no_limit_can_be_entered_as_the_advice_words_it(cfcm, solve, write):
    days = [[*row, "no limit"] for row in histories.table(histories.draws(1, 30))]
    days[0][-1] = "Express limit"
    path = write("in.xlsx", [[*HEADER, *CURRENT], ["A", 20, None, None, *PAPER[3:], "No limit", 7]], History=days)
    (result,) = solve(path)
    corridors = [[*HEADER, *CURRENT], ["A", 20, None, None, *PAPER[3:], 9999, 7]]
    (same,) = solve(write("same.xlsx", corridors, History=[row[:-1] for row in days]))
    assert result["current"]["revenue"] == pytest.approx(same["current"]["revenue"])
    book = openpyxl.load_workbook(cfcm("report", path, "-o", "out").stdout.splitlines()[0])
    assert row_of(book["Inputs"], "Current express limit")[1] == "no limit"
    assert row_of(book["Summary"], "Express")[-1] == "no limit"


def test_a_timetable_without_demand_says_that_it_replaces_the_corridors(cfcm, write):
    path = write("in.xlsx", [HEADER, ["A", *PAPER]], Timetable=[["Day", "Capacity"], ["Mon", 20], ["Tue", 0]])
    assert "a Timetable replaces the one in the table of corridors" in cfcm("solve", path, status=1).stderr
