"""A refused row of a further table stops the advice on each corridor that it may belong to."""

import pytest

from tests.corridors import FAULTS, HEADER, PAPER, WEEK_TABLE

CASES = FAULTS / "advice"


def test_no_advice_for_a_corridor_that_a_refused_row_may_belong_to(cfcm):
    result = cfcm("solve", CASES / "misspelt.csv", "--timetable", CASES / "misspelt-timetable.csv", status=1)
    assert (result.stdout, "row 2 was refused and may belong to this corridor" in result.stderr) == ("", True)


@pytest.mark.parametrize(
    ("stray", "day", "solved"),
    [
        ("Nroth", "Wed", ["South", "West"]),
        ("Suoth", "Mon", ["North", "West"]),
        ("Xyz", "Wed", ["South", "West"]),
        ("Xyz", "Mon", ["North", "South", "West"]),
        (None, "Wed", []),
    ],
)
def test_which_corridors_a_stray_row_may_belong_to(solve, write, stray, day, solved):
    days = [[name, each, 20, 15, 15] for name in ("South", "North") for each in ("Mon", "Tue")]
    timetable = [["Corridor", *WEEK_TABLE[0]], *days, [stray, day, 20, 15, 15]]
    path = write("in.xlsx", [HEADER, *([name, *PAPER] for name in ("North", "South", "West"))], Timetable=timetable)
    assert [each["corridor"] for each in solve(path, status=1)] == solved
