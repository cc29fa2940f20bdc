"""What the first page and `cfcm solve` say, on cases where the advice is easy to get wrong."""

from pathlib import Path

import openpyxl
import pytest

from cfcm_xl import Demand, evaluate, optimal_limits
from tests import histories
from tests.corridors import BARGE, FAULTS, HEADER, PAPER, WEEK_TABLE, WEEKDAYS, corridor
from tests.wording import sentences
from tests.workbooks import row_of, rows, text, under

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
    assert (
        next(row[4] for row in rows(book["Sensitivity"]) if row[0] == 1 and len(row) > 4)
        == row_of(book["Policies"], "CFCM")[3]
        == pytest.approx(best["revenue"])
    )
    assert row_of(book["Sensitivity"], "One more day of lead time")[3] > 799
    assert row_of(openpyxl.load_workbook("out/portfolio.xlsx")["Portfolio"], 1)[8] == pytest.approx(best["revenue"])
    assert "716.81" in cfcm("solve", *BARGE_FILES).stdout.splitlines()[1]


def test_a_saved_template_keeps_the_pair_beside_the_new_advice(cfcm):
    cfcm("report", *BARGE_FILES, "-o", "out", "--template", Path(__file__).parents[1] / "saved/1.0")
    sheet = openpyxl.load_workbook("out/Barge.xlsx")["Summary"]
    assert under(sheet, "Express limit").value == 8
    assert "Set the limits by day." in text(sheet)


def test_current_limits_on_a_timetable(solve, write):
    header = ["Corridor", *HEADER[4:], "Lead time", *CURRENT]
    (single,) = solve(write("a.csv", [header, ["B", 110, 95, 175, 3, 14, 9]]), *BARGE_FILES[1:])
    assert "selling no Express on Tue, Thu, Sat and Sun" in single["warnings"][-1]
    days = [[name, *day, 14 if day[0] else 0, 9] for name, day in zip(WEEKDAYS, BARGE, strict=True)]
    path = write("b.xlsx", [header, ["B", 110, 95, 175, 3]], Timetable=[[*WEEK_TABLE[0], *CURRENT], *days])
    assert solve(path)[0]["current"]["revenue"] == single["current"]["revenue"] == pytest.approx(788.291730)


def test_an_override_does_not_hide_the_censoring(advise):
    result, book = advise(*with_history("override", "override"))
    truth = corridor(90, Demand.from_mean(36, 10), Demand.from_mean(62, 14))
    assert evaluate(truth, *result["recommended"]["limits"][0]).revenue > 0.99 * optimal_limits(truth).revenue
    assert "Overrides passed the limit" in result["warnings"][-1]
    assert "the history cannot confirm them: limits hid the requests" in text(book["Summary"])
    assert "In a backtest" not in text(book["Details"])
    assert "recorded days the recommended limits" not in text(book["Summary"])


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


def test_a_season_is_named_and_the_month_covers_the_record(advise, write):
    path = write(
        "in.csv",
        [[*HEADER, "Half-life"], ["Open", *(CASES / "open.csv").read_text().splitlines()[1].split(",")[1:7], "none"]],
    )
    result, book = advise(path, "--history", CASES / "season-history.csv")
    assert "All days count alike, as Half-life says" in next(each for each in result["warnings"] if "season" in each)
    assert "would have earned 2,501" in result["warnings"][0]
    assert (
        row_of(book["Details"], "Lowest on record")[1]
        < 60_000
        < 90_000
        < row_of(book["Details"], "Highest on record")[1]
    )
    assert row_of(book["Demand"], "All periods")[1] == pytest.approx(result["backtest"]["revenue"]["recommended"])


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


def test_days_a_year(solve, write):
    (result,) = solve(*with_history("open", "weekend"))
    assert result["recommended"]["days_a_year"] == 265
    assert result["warnings"] == [each for each in result["warnings"] if "265 days" in each] != []
    fortnight = write("t.csv", [WEEK_TABLE[0], *WEEK_TABLE[1:6] * 2])
    path = write("in.csv", [[*HEADER, "Days a year"], ["A", *PAPER, 250]])
    calls = [CASES / "barge.csv", "--timetable", fortnight], [path], [path, "--days-a-year", 300]
    assert [solve(*call)[0]["recommended"]["days_a_year"] for call in calls] == [261, 250, 300]


def test_the_portfolio_ranks_by_money(cfcm):
    cfcm("report", CASES / "money.csv", "-o", "out")
    sheet = openpyxl.load_workbook("out/portfolio.xlsx")["Portfolio"]
    assert row_of(sheet, 1)[1:5] == [
        "Large",
        pytest.approx(1_129_468, abs=1),
        pytest.approx(0.185, abs=1e-3),
        "Current limits",
    ]
    assert row_of(sheet, 2)[4] == "Traditional offer"
    rich = text(openpyxl.load_workbook("out/Rich express.xlsx")["Summary"])
    assert "This closes Standard, and turns away all its requests: 15 a day." in rich
    capped = openpyxl.load_workbook("out/Capped.xlsx")
    assert "Max excess is 0.05 a day. The recommended limits truck 0.0444, and the current limits 2.77." in text(
        capped["Details"]
    )
    heat = capped["Heat map"]
    for row in heat.iter_rows(6, 14):
        for limit, cell in zip(heat[5][1:], row[1:], strict=True):
            assert bool(cell.font.strike) == (evaluate(corridor(), row[0].value, limit.value).excess > 0.05)


def test_no_fit_where_the_likelihood_has_no_maximum(cfcm):
    printed = cfcm("demand", CASES / "all-or-nothing.csv", "--express-limit", 10).stdout
    assert "No fit: 10 of 30 days are at the limit and the others are far below it" in printed


def test_a_report_in_teu(cfcm, write):
    table = [[*HEADER, "Max excess", *CURRENT], ["A", 20, None, None, *PAPER[3:], 0.05, 30, 30]]
    cfcm("report", write("in.xlsx", table, History=histories.table(histories.draws(1, 90))), "-o", "o", "--unit", "TEU")
    words = "".join(text(sheet) for name in ("A", "portfolio") for sheet in openpyxl.load_workbook(f"o/{name}.xlsx"))
    assert "Standard TEU a day" in words
    assert "container" not in words.lower()
    export = write("b.csv", [["Date", "Class", "Quantity (TEU)"], ["2026-03-02", "Express", 2]])
    assert "capacity, fares and penalty must be in TEU too" in cfcm("demand", export).stderr


def test_a_header_close_to_a_new_one_gets_a_note(cfcm, write):
    path = write("in.csv", [[*HEADER, "Days per year"], ["A", *PAPER, 250]])
    assert "If it means Days a year" in cfcm("solve", path).stderr


def test_a_day_far_above_the_rest_is_named(solve, write):
    counts, table = histories.draws(1, 90), [HEADER, ["A", 20, None, None, *PAPER[3:]]]
    assert solve(write("a.xlsx", table, History=histories.table(counts)))[0]["warnings"] == []
    counts[0, 10] = 200
    assert (
        "Express has 200 on 2026-01-15"
        in solve(write("b.xlsx", table, History=histories.table(counts)))[0]["warnings"][0]
    )


def test_an_example_row_left_among_real_ones_gets_a_note(cfcm, write):
    path = write("a.csv", [HEADER, ["Paper example", *PAPER], ["A", *PAPER]])
    assert "Paper example is our example, and counts in the totals" in cfcm("solve", path).stderr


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
