"""History and Timetable sheets, from input to report. All bookings here are invented."""

import datetime as dt

import numpy as np
import openpyxl
import pytest

from tests.corridors import HEADER, PAPER_TABLE, WEEK, WEEK_TABLE
from tests.oracle import one_day
from tests.workbooks import row_of, text, under

DATES = [dt.date(2026, 1, 5) + dt.timedelta(day) for day in range(364)]
COUNTS = np.random.default_rng(1).poisson([WEEK[date.weekday()][1:] for date in DATES]).tolist()
HISTORY = [["Date", "Express", "Standard"], *([date, *counts] for date, counts in zip(DATES, COUNTS, strict=True))]
OPEN_DEMAND = [HEADER, ["Paper", 20, None, None, 110, 95, 175]]
PRICES_ONLY = [["Corridor", *HEADER[4:]], ["Paper", 110, 95, 175]]


@pytest.fixture
def report(cfcm, write):
    def make(corridors, **sheets):
        cfcm("report", write("in.xlsx", corridors, **sheets), "-o", "out")
        return openpyxl.load_workbook("out/Paper.xlsx")

    return make


@pytest.mark.slow
def test_a_timetable_in_solve_and_report(report, solve):
    book = report(PRICES_ONLY, Timetable=WEEK_TABLE)
    (result,) = solve("in.xlsx")
    assert (result["express_limit"], result["standard_limit"], result["revenue"]) == pytest.approx(
        (14, 11, 1853.575038)
    )
    assert under(book["Timetable"], "Revenue on the average day").value == pytest.approx(result["by_day"]["revenue"])
    friday = result["by_day"]["days"][4]
    assert row_of(book["Timetable"], "Fri")[1:6] == [30, 18, 20, friday["express_limit"], friday["standard_limit"]]
    assert len(book["Timetable"]._charts) == 1
    assert "Demand" not in book.sheetnames


@pytest.mark.slow
def test_a_year_of_a_five_day_timetable(report):
    summary = report(PAPER_TABLE, Timetable=WEEK_TABLE[:6])["Summary"]
    assert under(summary, "Fares less trucking, a year").value == pytest.approx(
        261 * under(summary.parent["Details"], "Revenue a day").value
    )
    assert "Not used, since the corridor has a Timetable: Capacity, Express demand" in text(summary)


@pytest.mark.slow
def test_the_replay_follows_the_actual_days(report):
    book = report(OPEN_DEMAND, History=[HISTORY[0], *HISTORY[:0:-1]])
    sheet = book["Demand"]
    _, express_limit, standard_limit, revenue, *_ = row_of(sheet, "Littlewood")
    waiting, total = (0,), 0
    for requests in COUNTS:
        express, standard = np.minimum(requests, (express_limit, standard_limit))
        waiting, trucked = one_day(20, waiting, express, standard)
        total += 110 * express + 95 * standard - 175 * trucked
    assert revenue == pytest.approx(total / 364)
    assert all(
        words in text(sheet) for words in ("in-sample", "has a weekday pattern, Express", "busy on the same days")
    )
    assert "weekday pattern" in text(book["Summary"])
    assert "less than the model expects" in text(book["Summary"])
    express_fit, standard_fit = sheet._charts
    for chart in (express_fit, standard_fit):
        totals = [sum(float(point.v) for point in series.val.numRef.numCache.pt) for series in chart.series]
        assert totals == pytest.approx([364, 364])


@pytest.mark.slow
def test_a_timetable_takes_its_demand_by_weekday_from_history(report):
    book = report(PRICES_ONLY, Timetable=[row[:2] for row in WEEK_TABLE], History=HISTORY)
    assert row_of(book["Demand"], "Sat")[2:4] == pytest.approx(np.mean(COUNTS[5::7], axis=0), abs=1e-5)
    assert "None: no weekday pattern" in text(book["Demand"])
    assert row_of(book["Demand"], "Recommended")[3] == pytest.approx(1869, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("where", ["History", "Corridors", "nowhere"])
def test_censored_history(report, where):
    draws = np.random.default_rng(2).poisson(15, (364, 2))
    rows = [
        [date, int(e), int(min(s, 14)), 14 if where == "History" else None]
        for date, (e, s) in zip(DATES, draws, strict=True)
    ]
    current = [30, 14] if where == "Corridors" else []
    corridors = [[*HEADER, "Current express limit", "Current standard limit"], [*OPEN_DEMAND[1], *current]]
    book = report(corridors, History=[[*HISTORY[0], "Standard limit"], *rows])
    if where == "nowhere":
        assert "Standard history piles up at 14" in text(book["Summary"])
    else:
        assert row_of(book["Demand"], "Standard")[5] == pytest.approx(15, abs=0.5)
        assert "drawn from the fit" in text(book["Demand"])


@pytest.mark.parametrize(
    ("corridors", "sheets", "message"),
    [
        (OPEN_DEMAND, {"History": HISTORY[:9]}, "sheet History, row 2 and on, Express: the history has 8 days"),
        (OPEN_DEMAND, {"History": [*HISTORY, HISTORY[1]]}, "cell A366: 2026-01-05 is also on row 2"),
        (PRICES_ONLY, {"Timetable": [["Day", "Capacity"], ["A", 9]], "History": HISTORY}, "Name them Monday"),
        ([*PAPER_TABLE, ["B", *PAPER_TABLE[1][1:]]], {"Timetable": WEEK_TABLE}, "Corridor is blank"),
    ],
)
def test_messages(cfcm, write, corridors, sheets, message):
    assert message in cfcm("solve", write("in.xlsx", corridors, **sheets), status=1).stderr
