"""What the first page and `cfcm solve` say, on cases where the advice is easy to get wrong."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

from cfcm_xl import Demand, evaluate, optimal_limits
from tests import histories
from tests.corridors import BARGE, FAULTS, HEADER, PAPER, corridor
from tests.oracle import one_day
from tests.wording import sentences
from tests.workbooks import row_of, text, under

GROUPED = [*HEADER, "Rerouting group", "Rerouting cost", "Current express limit", "Current standard limit"]

CASES = FAULTS / "advice"
CURRENT = ["Current express limit", "Current standard limit"]
BARGE_FILES = [CASES / "barge.csv", "--timetable", CASES / "barge-timetable.csv"]


@pytest.fixture
def advise(cfcm, solve):
    """The first corridor's JSON and report, which must agree."""

    def run(*arguments):
        result = solve(*arguments, "--backtest")[0]
        book = openpyxl.load_workbook(cfcm("report", *arguments, "-o", "out").stdout.splitlines()[0])
        assert under(book["Details"], "Revenue a day").value == pytest.approx(result["recommended"]["revenue"])
        said = *sentences(result["recommended"]["advice"]), *result["warnings"]
        assert all(each in text(book["Summary"]) for each in said)
        return result, book

    return run


def with_history(corridors, name):
    return CASES / f"{corridors}.csv", "--history", CASES / f"{name}-history.csv"


@pytest.mark.slow
def test_a_barge_is_told_to_set_limits_by_day(advise, cfcm):
    result, book = advise(*BARGE_FILES)
    best = result["recommended"]
    assert (best["kind"], result["express_limit"], result["standard_limit"]) == ("by_day", 8, 13)
    assert best["revenue"] > 716.80 > 464 > result["revenue"]
    assert [bool(express) for express, _ in best["limits"]] == [bool(slots) for slots, *_ in BARGE]
    assert "turns away 20 Express and 6 Standard requests a week" in best["advice"]
    assert "more if Express customers are willing to book it" in result["warnings"][0]
    assert row_of(book["Details"], "Littlewood")[3] > 716
    assert row_of(book["Details"], "Typical")[1] == pytest.approx(30 * best["revenue"], rel=0.01)
    assert row_of(book["Details"], "CFCM")[3] == pytest.approx(best["revenue"])
    cheaper, dearer = (row_of(book["Sensitivity"], f"Trucking {name}")[3] for name in ("20% cheaper", "50% dearer"))
    assert cheaper > best["revenue"] > dearer
    assert row_of(book["Sensitivity"], "One more day of lead time")[3] > 799
    assert row_of(openpyxl.load_workbook("out/portfolio.xlsx")["Portfolio"], 1)[10] == pytest.approx(best["revenue"])
    assert "716.81" in cfcm("solve", *BARGE_FILES).stdout.splitlines()[1]


@pytest.mark.slow
def test_a_saved_template_keeps_the_pair_beside_the_new_advice(cfcm):
    cfcm("report", *BARGE_FILES, "-o", "out", "--template", Path(__file__).parents[1] / "saved/1.0")
    sheet = openpyxl.load_workbook("out/Barge.xlsx")["Summary"]
    assert under(sheet, "Express limit").value == 8
    assert "Set the limits by day." in text(sheet)


@pytest.mark.slow
def test_an_override_does_not_hide_the_censoring(advise):
    result, book = advise(*with_history("override", "override"))
    truth = corridor(90, Demand.from_mean(36, 10), Demand.from_mean(62, 14))
    assert evaluate(truth, *result["recommended"]["limits"][0]).revenue > 0.99 * optimal_limits(truth).revenue
    assert "Overrides passed the limit" in result["warnings"][-1]
    assert "the history cannot confirm them: limits hid the requests" in text(book["Summary"])
    assert "In a backtest" not in text(book["Details"])
    assert "recorded days the recommended limits" not in text(book["Summary"])


@pytest.mark.slow
def test_changed_limits_are_named_and_can_be_entered(advise, cfcm, solve):
    result, _ = advise(*with_history("changed", "changed"))
    assert "piles up at 30 from 2026-01-05" in result["warnings"][0]
    assert "piles up at 55 from 2026-01-05 to 2026-06-05" in result["warnings"][0]
    assert "Do not act on this yet" in result["recommended"]["advice"]
    assert "trend" not in str(result["warnings"])
    assert "add --standard-limit 55, and the next" in cfcm("demand", CASES / "changed-history.csv").stderr
    limits = "--express-limit 30 --express-limit 2026-06-06=45 --standard-limit 2026-06-06=60 --standard-limit 55"
    assert "piles" not in cfcm("demand", CASES / "changed-history.csv", *limits.split(), "-o", "h.csv").stderr
    (mended,) = solve(CASES / "changed.csv", "--history", "h.csv")
    truth = corridor(90, Demand.from_mean(36, 10), Demand.from_mean(62, 14))
    assert evaluate(truth, *mended["recommended"]["limits"][0]).revenue > 0.99 * optimal_limits(truth).revenue


@pytest.mark.slow
def test_a_season_is_named_and_the_month_covers_the_record(advise, write):
    path = write(
        "in.csv",
        [[*HEADER, "Half-life"], ["Open", *(CASES / "open.csv").read_text().splitlines()[1].split(",")[1:7], "none"]],
    )
    result, book = advise(path, "--history", CASES / "season-history.csv")
    assert "All days count alike, as Half-life says" in next(each for each in result["warnings"] if "season" in each)
    days = np.loadtxt(CASES / "season-history.csv", delimiter=",", skiprows=1, usecols=(1, 2))
    waiting, earned = (0,), 0
    for express, standard in np.minimum(days, result["recommended"]["limits"]):
        waiting, trucked = one_day(30, waiting, express, standard)
        earned += 110 * express + 95 * standard - 175 * trucked
    assert f"would have earned {earned / len(days):,.0f} a day" in result["warnings"][0]
    assert (
        row_of(book["Details"], "Lowest on record")[1]
        < 60_000
        < 90_000
        < row_of(book["Details"], "Highest on record")[1]
    )
    assert row_of(book["Demand"], "All periods")[1] == pytest.approx(result["backtest"]["revenue"]["recommended"])


@pytest.mark.slow
def test_a_short_history_gets_ranges(advise):
    result, book = advise(*with_history("open", "short"))
    assert all(low < result[name] < high for name, (low, high) in result["range"].items())
    assert "with 90% confidence" in text(book["Details"])
    assert "Exact" not in text(book["Summary"])
    assert "backtest" not in result


@pytest.mark.parametrize(("year", "warned"), [(156, True), (350, False), (250, False)])
def test_a_year_of_departures_alone_is_doubted(solve, year, warned):
    (result,) = solve(*BARGE_FILES, "--days-a-year", year)
    assert ("all the timetable's days, 365 a year" in str(result["warnings"])) == warned


def test_a_day_far_above_the_rest_is_named(solve, write):
    counts, table = histories.draws(1, 90), [HEADER, ["A", 20, None, None, *PAPER[3:]]]
    assert solve(write("a.xlsx", table, History=histories.table(counts)))[0]["warnings"] == []
    counts[0, 10] = 200
    assert (
        "Express has 200 on 2026-01-15"
        in solve(write("b.xlsx", table, History=histories.table(counts)))[0]["warnings"][0]
    )


def test_limits_that_are_best_already_are_kept(solve, write):
    header = [*HEADER, *GROUPED[-2:], "Max excess"]
    table = [header, ["Best", *PAPER, 14, 7], ["Open", 20, 2, 3, *PAPER[3:], 99, 99], ["Capped", *PAPER, 14, 7, 0.01]]
    best, wide, capped = (each["recommended"] for each in solve(write("in.csv", table)))
    assert (best["keep_current"], best["annual_gain"], best["gain_basis"]) == (True, 0, "model")
    assert (wide["limits"], wide["advice"][:24]) == ([[99, 99]], "Keep the current limits.")
    assert (capped["keep_current"], capped["annual_gain"] < 0) == (False, True)
