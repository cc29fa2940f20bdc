"""A column that is not used, but may be meant for us, is named."""

import openpyxl
import pytest

from cfcm_xl import udfs
from tests.corridors import FAULTS, HEADER, PAPER
from tests.histories import draws, table
from tests.months import DAYS
from tests.workbooks import text

FILES = FAULTS / "inputs"
WEEK = [["Day", "Capacity", "Express demand", "Standard demand"], ["Mon", 20, 15, 15], ["Tue", 20, 15, 15]]
PRODUCTS = [["Product", "Fare", "Demand", "Lead time"], ["Fast", 110, 15, 1], ["Slow", 95, 15, 2]]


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


def test_a_cancellation_rate_is_named_on_the_summary(cfcm, solve):
    (result,) = solve(FILES / "cancellation-rate.csv")
    (warning,) = result["warnings"]
    assert '"Cancellation rate" is not used. If it means Cancelled departures' in warning
    report = cfcm("report", FILES / "cancellation-rate.csv", "-o", "out").stdout.splitlines()[0]
    assert "Cancellation rate" in text(openpyxl.load_workbook(report)["Summary"])


def test_no_shows_by_day_are_sent_to_corridors(solve):
    (result,) = solve(FAULTS / "histories/line-by-day.csv", "--timetable", FILES / "no-shows-by-day.csv")
    assert ["under that header in the table Corridors" in warning for warning in result["warnings"]] == [True, True]


SHEETS = {
    "Corridors": ([HEADER, ["A", *PAPER]], None),
    "Timetable": (WEEK, ["A", None, None, None, *PAPER[3:]]),
    "Products": (PRODUCTS, ["A", 20, None, None, None, None, 175]),
    "Destinations": ([["Destination", "Share", "Trucking cost"], ["X", 1, 175]], ["A", *PAPER[:5]]),
    "History": (table(draws(1, 70)), ["A", 20, None, None, *PAPER[3:]]),
    "Limits in force": ([["From", "Express limit", "Standard limit"], ["2019-01-01", 14, 7]], ["A", *PAPER]),
}


def with_column(rows, title, cell):
    return [[*rows[0], title], *([*row, cell] for row in rows[1:])]


@pytest.mark.parametrize(
    ("sheet", "title", "cell", "said"),
    [
        (
            "Timetable",
            "Lead time",
            3,
            "Lead time, delete it here and enter it under that header in the table Corridors",
        ),
        ("Timetable", "Max excess (TEU)", 0.5, "in the table Corridors"),
        ("Timetable", "No-shows", 20, "Express no-shows or Standard no-shows, delete it here"),
        ("Timetable", "Express fare", 120, "in the table Corridors"),
        ("Timetable", "Cancellations", "5%", "Cancelled departures, write that"),
        ("Products", "Cancelled departures", 0.1, "in the table Corridors"),
        ("Products", "Noshow %", 10, "No-shows, write that"),
        ("Products", "Express no-shows", 0.1, "No-shows, write that"),
        ("Destinations", "Max excess", 1, "in the table Corridors"),
        ("History", "Capacity", 20, "in the table Corridors"),
        ("History", "Express rejected", 2, "Express refused or Standard refused, write that"),
        ("Corridors", "Express limit", 14, "in the table Limits in force"),
        ("Limits in force", "Stop when full", "yes", "in the table Corridors"),
        ("Limits in force", "Weekday", "Fri", "If it means Day, write that"),
        ("Corridors", "Standard stop", 11, "in the table Limits in force"),
        ("Corridors", "Noshow", "10%", "Express no-shows or Standard no-shows, write that"),
        ("Corridors", "Ausfallquote", "10%", "Cancelled departures, write that"),
        ("Timetable", "Standard lead time", 3, "in the table Corridors"),
        ("Products", "Limit", 9, "Current limit, write that"),
        ("Products", "Std dev", 8, "Sd, write that"),
        ("Timetable", "Express share", 0.5, None),
        ("Corridors", "Cancellation fee", 50, None),
        ("Corridors", "Cancellation policy", "strict", None),
        ("Corridors", "From", "Rotterdam", None),
        ("Corridors", "Destination", "Venlo", None),
        ("Corridors", "Volume", 5000, None),
        ("Corridors", "No-shows", None, None),
        ("History", "Day", "Monday", None),
        ("History", "Total", 30, None),
        ("Timetable", "Departs", "06:00", None),
    ],
)
def test_one_rule_serves_every_table(solve, write, sheet, title, cell, said):
    rows, corridor = SHEETS[sheet]
    sheets = {"Corridors": [HEADER, corridor]} | {sheet: with_column(rows, title, cell)}
    warnings = [warning for warning in solve(write("in.xlsx", **sheets))[0]["warnings"] if title in warning]
    assert [said in warning for warning in warnings] == [True] * bool(said)


def test_only_a_corridor_whose_value_is_lost_is_warned(solve, write):
    """The input workbook has all our columns, folded away, so a user may well add one beside them."""
    rows = [["A", *PAPER, None, 0.1], ["B", *PAPER, None, None], ["C", *PAPER, 0.1, 0.1]]
    results = solve(write("in.csv", [[*HEADER, "Cancelled departures", "Cancelled trains"], *rows]))
    assert [len(result["warnings"]) for result in results] == [1, 0, 0]


def test_an_sd_beside_a_demand_from_the_history_is_named(solve, write):
    week = [["Day", "Capacity", "Express sd"], *([day, 20, 5] for day in DAYS)]
    (result,) = solve(write("a.xlsx", [HEADER, SHEETS["Timetable"][1]], Timetable=week, History=table(draws(1, 140))))
    assert "An sd in the Timetable is not used" in str(result["warnings"])
    line = [[*HEADER, "Express sd"], [*SHEETS["History"][1], 5]]
    (result,) = solve(write("b.xlsx", line, Bookings=table(draws(1, 70))))
    assert "Express sd in the table of corridors" in str(result["warnings"])


def test_an_export_with_a_historys_columns(cfcm, write):
    path = write("in.csv", with_column(table(draws(1, 20)), "Standard limit", 30))
    assert '"Standard limit" is not used in an export' in cfcm("demand", path).stderr


FORMULAS = {
    "week": (WEEK, lambda rows: udfs.CFCM_WEEK_REVENUE(rows, *PAPER[3:], [[14, 7]])),
    "week limits": (WEEK, lambda rows: udfs.CFCM_WEEK_LIMITS(rows, *PAPER[3:], None, 3, 0.5)),
    "mornings": (WEEK, lambda rows: udfs.CFCM_WEEK_MORNING_LIMITS(rows, *PAPER[3:])),
    "products": (PRODUCTS, lambda rows: udfs.CFCM_PRODUCT_LIMITS(20, rows, 175)),
    "ranking": ([HEADER, ["A", *PAPER]], udfs.CFCM_RANK_CORRIDORS),
    "group": ([HEADER, ["A", 5, 4, 4, *PAPER[3:]], ["B", 5, 2, 2, *PAPER[3:]]], udfs.CFCM_GROUP_REVENUE),
}


@pytest.mark.parametrize(
    ("formula", "title", "cell", "remedy"),
    [
        ("week", "Cancelled departure", 0.1, "Cancelled departures, write that"),
        ("week", "Cancellation rate (%)", 10, "Cancelled departures, write that"),
        ("week", "No-shows", "20%", "give it with CFCM_DEMAND"),
        ("week", "Cancelled departures", "about 20%", "Enter the share alone"),
        ("week", "Lead time", 3, "give it as the formula's argument"),
        ("mornings", "Max excess", 0.5, "give it as the formula's argument"),
        ("products", "Cancelled departures", 0.1, "give it with CFCM_CAPACITY"),
        ("products", "No-shows", "approx. 0,2", "Enter the share alone"),
        ("ranking", "No-shows", 0.2, "Express no-shows or Standard no-shows, write that"),
        ("ranking", "Std dev", 8, "Express sd or Standard sd, write that"),
        ("group", "Re-route cost", 40, "Rerouting cost, write that"),
    ],
)
def test_a_formula_refuses_a_value_that_it_would_lose(formula, title, cell, remedy):
    rows, answer = FORMULAS[formula]
    assert remedy in answer(with_column(rows, title, cell))


@pytest.mark.parametrize(
    ("formula", "title", "cell"),
    [
        ("week", "No-shows", 12),
        ("week", "No-shows", 0),
        ("week", "Cancelled departure", "2026-03-02"),
        ("week", "Cancelled departures", "see the log"),
        ("week", "Express limit", 14),
        ("week", "Express share", 0.5),
        ("week", "Road lead time", 1),
        ("week", "Cancellation fee (%)", 25),
        ("ranking", "No-show fee", 0.5),
        ("products", "Capacity 2025", 18),
        ("week", "Express fare", 110),
        ("week", "Max excess", 0.5),
        ("week limits", "Lead time", 3),
        ("week limits", "Max excess", 0.5),
        ("products", "Capacity", 20),
        ("ranking", "Days per year", 250),
        ("ranking", "Re-route cost", 40),
        ("ranking", "Margin", 0.2),
    ],
)
def test_a_formula_keeps_its_answer_if_nothing_is_lost(formula, title, cell):
    rows, answer = FORMULAS[formula]
    assert answer(with_column(rows, title, cell)) == answer(rows)
    assert not isinstance(answer(rows), str)


def test_a_column_from_which_demand_text_was_made_is_not_lost():
    week = [WEEK[0], ["Mon", 20, "poisson(mean=15, no_shows=0.2)", 15]]
    _, answer = FORMULAS["week"]
    assert answer(with_column(week, "No-shows", 0.2)) == pytest.approx(answer(week))


def test_a_warning_for_the_summary_names_no_folder(solve, write):
    path = write("private/in.csv", [[*HEADER, "Cancellation rate"], ["A", *PAPER, 0.1]])
    (warning,) = solve(path)[0]["warnings"]
    assert warning.startswith("in.csv, ")
