"""No-shows and cancelled departures, from formulas and files to the report."""

import openpyxl
import pytest

from cfcm_xl import udfs
from tests.corridors import HEADER, PAPER, PAPER_REVENUE, PAPER_TABLE, WEEK_TABLE
from tests.histories import draws, table
from tests.workbooks import text

RATES = [*HEADER, "Express no-shows", "Standard no-shows", "Cancelled departures"]
SLOTS, DEMAND, BOTH = "slots(20, cancelled=0.1)", "poisson(mean=15, no_shows=0.1)", 1715.190933


def test_texts_reach_every_kind_of_formula():
    assert (udfs.CFCM_CAPACITY(20, "10%"), udfs.CFCM_DEMAND(15, None, 0.1)) == (SLOTS, DEMAND)
    assert udfs.CFCM_REVENUE(udfs.CFCM_CAPACITY(20), udfs.CFCM_DEMAND(15, None, 0), *PAPER[2:]) == pytest.approx(
        PAPER_REVENUE
    )
    both = [SLOTS, DEMAND, "Poisson(15; no-shows = 10%)", *PAPER[3:]]
    products = [["Product", "Fare", "Demand", "Lead time", "No-shows"], ["A", 110, DEMAND, 1], ["B", 95, 15, 2, 0.1]]
    revenues = [
        udfs.CFCM_REVENUE(*both),
        udfs.CFCM_RANK_CORRIDORS([HEADER, ["A", *both]])[1][4],
        udfs.CFCM_WEEK_REVENUE([WEEK_TABLE[0], ["Mon", *both[:3]], ["Tue", *both[:3]]], *PAPER[3:], [[14, 9]]),
        udfs.CFCM_PRODUCT_REVENUE(SLOTS, products, 175),
        udfs.CFCM_SENSITIVITY(*both, "capacity", 20)[1][3],
        udfs.CFCM_SENSITIVITY(20, *both[1:], "capacity", SLOTS)[1][3],
        udfs.CFCM_SENSITIVITY(SLOTS, "poisson(9, no_shows=0.1)", *both[2:], "express_demand", 15)[1][3],
    ]
    assert revenues == pytest.approx([BOTH] * 7)
    assert udfs.CFCM_REVENUE(20, "table(10: 1, no_shows=0.5)", "fixed(4, no_shows=0.5)", *PAPER[3:]) == pytest.approx(
        740
    )


@pytest.mark.parametrize(
    ("value", "remedy"),
    [(10, "For 10%, enter 0.1"), (1, "must be below 100%"), ("100%", "to below 100%"), (-0.1, "from 0% to below")],
)
def test_a_bad_share_is_refused_with_the_remedy(cfcm, write, value, remedy):
    assert remedy in udfs.CFCM_DEMAND(15, None, value)
    assert remedy in udfs.CFCM_CAPACITY(20, value)
    assert remedy in udfs.CFCM_REVENUE(f"slots(20, cancelled={value})", *PAPER[1:])
    assert remedy in udfs.CFCM_REVENUE(20, f"poisson(15, no_shows={value})", *PAPER[2:])
    assert remedy in cfcm("solve", write("a.csv", [RATES, ["A", *PAPER, 0, value]]), status=1).stderr


def test_doubts_in_a_file(cfcm, solve, write):
    twice = write("a.csv", [RATES, ["A", SLOTS, *PAPER[1:], 0, 0, 0.2]])
    assert "is 20%, but a text for the same has 10%" in cfcm("solve", twice, status=1).stderr
    bare = write("b.csv", [[*HEADER, "Cancelled departures (%)"], ["A", *PAPER, 0.5]])
    assert "Add a % sign" in cfcm("solve", bare, status=1).stderr
    (own,) = solve(write("c.csv", [RATES, ["A", *PAPER, None, None, "see the log"]]))
    assert (own["revenue"], "is not used" in own["warnings"][0]) == (pytest.approx(PAPER_REVENUE), True)


@pytest.mark.slow
def test_columns_and_what_the_report_says(cfcm, solve, write):
    days = [["Corridor", *WEEK_TABLE[0], RATES[-1]], ["B", "Mon", 20, 15, 15], ["B", "Tue", 20, 15, 15, "10%"]]
    rows = [RATES, ["A", *PAPER, "10%", 0.1, 0.1], ["B", None, None, None, *PAPER[3:], 0.1, 0.1, 0.1]]
    path = write("in.xlsx", rows, Timetable=days)
    assert [each["revenue"] for each in solve(path)] == pytest.approx([BOTH, BOTH])
    summary = text(openpyxl.load_workbook(cfcm("report", path, "-o", "out").stdout.splitlines()[0])["Details"])
    fewer = udfs.CFCM_REVENUE("slots(20, cancelled=0.09)", DEMAND, DEMAND, *PAPER[3:])
    shares = dict(udfs.CFCM_METRICS(SLOTS, DEMAND, DEMAND, *PAPER[3:]))
    booked = 15 * (shares["Express accepted"] + shares["Standard accepted"])
    for words in (
        f"No-shows cost {365 * (1743.033391 - BOTH):,.0f} a year",
        f"A fee of {(1743.033391 - BOTH) / (0.1 * booked):.2f} for each",
        f"{booked / 20 - 1:.1%} more bookings than there are slots",
        f"Cancelled departures cost {365 * (2035.058334 - BOTH):,.0f} a year",
        f"fewer is worth {365 * (fewer - BOTH):,.0f} a year",
    ):
        assert words in summary
    plain = cfcm("report", write("plain.csv", PAPER_TABLE), "-o", "out").stdout.splitlines()[0]
    assert not any(
        word in text(sheet).lower() for sheet in openpyxl.load_workbook(plain) for word in ("no-show", "cancel")
    )


@pytest.mark.slow
def test_a_history_counts_bookings_and_the_backtest_allows_for_both(cfcm, solve, write):
    path = write("in.xlsx", [RATES, ["A", 20, None, None, *PAPER[3:], 0.1, 0.1, 0.1]], History=table(draws(1, 400)))
    (result,) = solve(path, "--backtest")
    earned = result["backtest"]["revenue"]
    assert [result["recommended"]["revenue"], earned["recommended"]] == pytest.approx([BOTH] * 2, rel=0.015)
    assert earned["recommended"] < earned["morning"] < earned["foresight"]
    assert "no-shows" not in str(result["warnings"])
    cfcm("report", path, "-o", "out")
