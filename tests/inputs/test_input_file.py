"""Demand history: the name for the History sheet that Excel lets a user type."""

import datetime as dt

import pytest

from tests.corridors import HEADER, PAPER, PAPER_REVENUE

TITLES = ["Date", "Express", "Standard"]
DAYS = [TITLES, *([dt.date(2026, 3, 1) + dt.timedelta(day), 9 + day % 5, 14 - day % 3] for day in range(28))]
BLANK = [HEADER, ["A", 20, None, None, *PAPER[3:]]]


@pytest.mark.parametrize("beside", [{}, {"History": [TITLES]}], ids=["alone", "beside an empty History"])
def test_it_is_read_as_history(solve, write, beside):
    (named,) = solve(write("a.xlsx", BLANK, **beside, **{"demand History": DAYS}))
    (usual,) = solve(write("b.xlsx", BLANK, History=DAYS))
    assert (named["fits"], named["recommended"]["limits"]) == (usual["fits"], usual["recommended"]["limits"])


def test_beside_a_filled_history_it_gets_a_note(cfcm, write):
    result = cfcm("solve", write("a.xlsx", BLANK, History=DAYS, **{"Demand history": DAYS}))
    assert "sheet Demand history is not used, since the sheet History is filled in" in result.output


@pytest.mark.parametrize("sheet", [DAYS, [["Month", "Boxes"], ["May", "many"]]], ids=["ours", "the user's own"])
def test_a_workbook_that_a_release_solved_keeps_its_answer(solve, write, sheet):
    (result,) = solve(write("a.xlsx", [HEADER, ["A", *PAPER]], **{"Demand history": sheet}))
    assert result["revenue"] == pytest.approx(PAPER_REVENUE)
    assert ("leave the corridor's demands blank" in str(result)) == (sheet is DAYS)


def test_an_example_row_left_among_real_ones_gets_a_note(cfcm, write):
    path = write("a.csv", [HEADER, ["Paper example", *PAPER], ["A", *PAPER]])
    assert "Paper example is our example, and counts in the totals" in cfcm("solve", path).stderr
