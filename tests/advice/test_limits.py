"""A limit is shown in one way on every page, and Express stays closed where nothing departs."""

import re

import openpyxl
import pytest

from tests import histories
from tests.corridors import FAULTS, HEADER, PAPER
from tests.workbooks import row_of, rows, text, under

CASES = FAULTS / "advice"
BARGE = [CASES / "line-by-day.csv", "--timetable", CASES / "barge-week.csv"]
CURRENT = ["Current express limit", "Current standard limit"]
GROUP = ["Rerouting group", "Rerouting cost"]
NO_LIMIT_AS_A_NUMBER = re.compile(r"\b(199,?9\d\d|200,?0\d\d)\b(?!\.)")


def reports(cfcm, *arguments):
    paths = cfcm("report", *arguments, "-o", "out").stdout.splitlines()
    return [openpyxl.load_workbook(path) for path in paths]


@pytest.mark.slow
def test_express_is_closed_on_days_with_no_departure(cfcm, solve):
    (result,) = solve(*BARGE, "--morning")
    assert [express > 0 for express, _ in result["recommended"]["limits"]] == [True, False, True, False, True]
    assert "keep Express closed on days with no departure" in result["recommended"]["advice"]
    assert {rule["express_limit"] for rule in result["morning"]["rules"] if rule["day"] == "Tue"} == {0}
    assert "one pair for all days" not in cfcm("solve", *BARGE).stdout
    book, _ = reports(cfcm, *BARGE)
    assert row_of(book["Summary"], "Tue") == ["Tue", 0, 0, "no limit"]
    assert "not advised, since it opens Express" in text(book["Timetable"])


def test_no_warning_suggests_opening_express_on_those_days(solve, write):
    days = [[date, express, standard] for date, express, standard in histories.table(histories.draws(1, 140))[1:]]
    record = [
        [date, 0, standard, 0] if date.weekday() % 2 else [date, express, standard] for date, express, standard in days
    ]
    week = [
        [day, 0 if number % 2 else 90] for number, day in enumerate(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"])
    ]
    path = write(
        "in.xlsx",
        [HEADER, ["Barge", None, None, None, *PAPER[3:]]],
        Timetable=[["Day", "Capacity"], *week],
        History=[["Date", "Express", "Standard", "Express limit"], *record],
    )
    (result,) = solve(path)
    assert [express > 0 for express, _ in result["recommended"]["limits"]] == [slots > 0 for _, slots in week]
    assert not [warning for warning in result["warnings"] if "raise that limit" in warning]


@pytest.mark.slow
def test_a_week_that_may_never_truck(solve):
    (result,) = solve(CASES / "never-truck.csv", "--timetable", CASES / "never-truck-week.csv")
    assert result["recommended"]["revenue"] >= 1318
    assert result["recommended"]["excess"] <= 1e-12


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["kept", "replaced", "by day", "in a group", "with a history"])
def test_no_limit_as_a_current_limit_is_never_a_number(cfcm, write, kind):
    corridor = [20, 2, 3, *PAPER[3:]] if kind == "kept" else PAPER
    table, sheets = [[*HEADER, *CURRENT, *GROUP], ["Line", *corridor, "no limit", "no limit"]], {}
    if kind == "by day":
        sheets["Timetable"] = [
            ["Day", "Capacity", "Express demand", "Standard demand", *CURRENT],
            ["Mon", 30, 3, 4],
            ["Tue", 0, 0, 4, 0],
        ]
    if kind == "in a group":
        table = [table[0], *([name, 40, 5, 7, *PAPER[3:], "no limit", "no limit", "G", 40] for name in "AB")]
    if kind == "with a history":
        sheets["History"] = histories.table(histories.draws(1, 120, (3, 4)))
    path = write("in.xlsx", table, **sheets)
    pages = [text(sheet) for book in reports(cfcm, path) for sheet in book]
    pages.append(cfcm("solve", path, "--morning", "--backtest").stdout)
    assert [found for page in pages if (found := NO_LIMIT_AS_A_NUMBER.search(page))] == []
    assert "no limit" in pages[0]


@pytest.mark.slow
def test_a_members_limits_are_the_same_on_every_page(cfcm, write):
    path = write("in.csv", [[*HEADER, *GROUP], ["Busy", *PAPER, "G", 40], ["Roomy", 200, 20, 30, *PAPER[3:], "G", 40]])
    _, roomy, group, portfolio = reports(cfcm, path)
    none = ["no limit", "no limit"]
    assert [row_of(roomy["Summary"], name)[1] for name in ("Express", "Standard")] == none
    assert [under(roomy["Details"], f"{name} limit").value for name in ("Express", "Standard")] == none
    assert row_of(group["Summary"], "Roomy")[1:3] == none
    (ranked,) = (row for row in rows(portfolio["Portfolio"]) if "Roomy" in row)
    assert ranked[6:10] == ["none given", "no limit"] * 2
    assert re.search(r"Roomy +no limit +no limit", cfcm("solve", path).stdout)


@pytest.mark.slow
def test_the_price_of_a_cap_on_a_week_names_no_range_of_limits_to_accept(solve):
    (result,) = solve(CASES / "capped.csv", "--timetable", CASES / "capped-week.csv")
    recommended = result["recommended"]
    assert recommended["annual_gain"] < 0
    assert recommended["advice"].endswith("but that offer breaks the cap on trucking.")
    (warning,) = (each for each in result["warnings"] if "cap need not hold" in each)
    assert warning.endswith("clear it and run this again for each day's limits.")
