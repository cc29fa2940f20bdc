"""A column that is not used, but may be meant for us, is named."""

import pytest

from tests.corridors import HEADER, PAPER


def test_a_header_close_to_a_new_one_gets_a_note(cfcm, write):
    path = write("in.csv", [[*HEADER, "Days per year"], ["A", *PAPER, 250]])
    assert "If it means Days a year" in cfcm("solve", path).stderr


@pytest.mark.parametrize(
    ("title", "meant"),
    [
        ("No-shows", "Express no-shows or Standard no-shows"),
        ("No-show rate (%)", "Express no-shows or Standard no-shows"),
        ("Current limit", "Current express limit or Current standard limit"),
        ("Std dev", "Express sd or Standard sd"),
        ("Days per year", "Days a year"),
        ("Weight limit", None),
        ("%", None),
    ],
)
def test_a_column_that_may_be_meant_for_us_gets_a_warning(solve, write, title, meant):
    (result,) = solve(write("in.csv", [[*HEADER, title], ["A", *PAPER, 1]]))
    assert [f"If it means {meant}," in warning for warning in result["warnings"]] == [True] * bool(meant)


@pytest.mark.parametrize("unit", ["per maand", "pro Woche", "par an", "p.a.", "kEUR", "x 1000"])
def test_units_in_other_languages_are_refused_too(cfcm, write, unit):
    path = write("in.csv", [[*HEADER[:-1], f"Penalty ({unit})"], ["A", *PAPER]])
    assert unit in cfcm("solve", path, status=1).stderr
