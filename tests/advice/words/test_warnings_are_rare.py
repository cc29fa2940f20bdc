"""A clean input gets no warning, also month after month, and each warning has a way to settle it."""

import pytest

from tests.corridors import HEADER, PAPER
from tests.histories import MONDAY, draws, table
from tests.months import LIMITS_HEADER, Line, corridors, export, run
from tests.seeds import seeds

BLANK = ["A", 20, None, None, *PAPER[3:]]


def warnings_under(solve, write, line, row):
    rows = [[line.name, MONDAY, *row]]
    bookings = export([line], run([line], rows, 140))
    path = write("in.xlsx", **corridors([line]), Bookings=bookings, **{"Limits in force": [LIMITS_HEADER, *rows]})
    return solve(path)[0]["warnings"]


@pytest.mark.parametrize("seed", seeds(4, quick=1))
def test_limits_that_hide_requests_are_a_warning_only_if_the_advice_raises_them(solve, write, seed):
    line = Line("North", draws(seed, 140))
    assert warnings_under(solve, write, line, [14, 7]) == []
    assert "Most days stop at the limit" in str(warnings_under(solve, write, line, [10, 7]))


@pytest.mark.slow
def test_a_full_desk_is_a_warning_only_if_its_stop_is_to_change(solve, write):
    line = Line("North", draws(0, 140), stops_when_full=True)
    assert warnings_under(solve, write, line, [None, None, None, 12]) == []
    assert "had no room left" in str(warnings_under(solve, write, line, [None, None, None, 20]))


def test_no_shows_beside_a_history_are_no_warning(solve, write):
    line = [[*HEADER, "Express no-shows"], [*BLANK, 0.1]]
    assert solve(write("in.xlsx", line, History=table(draws(1, 140))))[0]["warnings"] == []


def test_holidays_are_named_until_they_are_deleted(cfcm, solve, write):
    counts = draws(1, 140)
    counts[:, [30, 31, 90]] = 0
    (warning,) = solve(write("in.xlsx", [HEADER, BLANK], History=table(counts)))[0]["warnings"]
    assert "delete or skip those days" in warning
    path = write("in.xlsx", [HEADER, BLANK], History=[row for row in table(counts) if row[-1]])
    assert solve(path)[0]["warnings"] == []
    assert "leaves out 3 dates" in cfcm("solve", path).stderr


@pytest.mark.parametrize(("means", "missing"), [((1, 2), range(30, 33)), ((15, 15), range(30, 50))])
def test_dates_that_may_be_more_than_holidays_are_named_until_the_year_is_entered(solve, write, means, missing):
    rows = [row for number, row in enumerate(table(draws(1, 140, means))) if number not in missing]
    for days_a_year in (None, 310):
        (result,) = solve(write("in.xlsx", [[*HEADER, "Days a year"], [*BLANK, days_a_year]], History=rows))
        assert (f"leaves out {len(missing)} dates (2026-02-03" in str(result["warnings"])) is (days_a_year is None)
