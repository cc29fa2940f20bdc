"""The column Stop when full, from the input to the terminal, JSON and the pages."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from cfcm_xl import clock, evaluate_stop, spot_floor, standard_stop, udfs
from cfcm_xl.core.checks import MAX_COUNT
from tests import histories
from tests.corridors import HEADER, PAPER, PAPER_REVENUE, RELEASE_1_2, WEEK_TABLE, WEEKDAYS, corridor, week
from tests.wording import sentences
from tests.workbooks import row_of, rows, text, under

STOP, UNTIL_FULL = 2094.395439, 1975.703595
FROM_HISTORY = (20, None, None, 110, 95, 175)
CURRENT = {"Current express limit": 20, "Current standard limit": 10}
ABOUT_STOPPING = re.compile(r"until full|stop standard|standard stop|stop at|refuses", re.IGNORECASE)


@pytest.fixture
def corridors(write):
    def save(desk, usual=PAPER, more=None, **sheets):
        more = more or {}
        return write("in.xlsx", [[*HEADER, "Stop when full", *more], ["A", *usual, desk, *more.values()]], **sheets)

    return save


@pytest.fixture
def report(cfcm):
    return lambda *arguments: openpyxl.load_workbook(cfcm("report", *arguments, "-o", "out").stdout.splitlines()[0])


def all_text(book):
    return "\n".join(text(sheet) for sheet in book)


def test_yes_gets_the_stop_and_its_gain_over_booking_until_full(corridors, solve):
    (result,) = solve(corridors("yes"))
    advice = result["recommended"]
    assert (advice["kind"], advice["limits"], advice["standard_stop"]) == ("stop", None, [11])
    assert (advice["revenue"], advice["annual_gain"]) == pytest.approx((STOP, 365 * (STOP - UNTIL_FULL)))
    assert "43,323 a year (6.0%) more than booking until full" in advice["advice"]
    assert (result["express_limit"], result["standard_limit"], result["warnings"]) == (14, 7, [])


def test_current_limits_stop_when_full_too(corridors, solve):
    (result,) = solve(corridors("yes", more=CURRENT))
    assert result["current"]["revenue"] == pytest.approx(2052.032753)
    assert result["recommended"]["gain_over_current"] == pytest.approx(STOP / 2052.032753 - 1)
    assert result["recommended"]["advice"].startswith("Drop the current limits. Stop Standard at 11 ")


def test_current_limits_that_beat_every_stop_are_kept(corridors, solve):
    """They close an Express that earns less than it costs in cancellations, which no Standard stop can do."""
    more = {"Current express limit": 0, "Current standard limit": 40, "Cancelled departures": 0.3}
    (result,) = solve(corridors("yes", (20, 15, 8, 40, 95, 175), more))
    advice, case = result["recommended"], replace(corridor(20, 15, 8, (40, 95)), cancelled=0.3)
    assert (advice["kind"], advice["limits"], advice["keep_current"]) == ("pair", [[0, 40]], True)
    assert advice["revenue"] == evaluate_stop(case, limits=[(0, 40)]).revenue > result["stop_when_full"]["revenue"]
    assert "Within those limits, accept only bookings that can still leave in time" in advice["advice"]


@pytest.mark.parametrize("usual", [(20, 8, 9, 110, 95, 175), (20, None, 22, None, 95, 175)])
def test_where_no_stop_pays_the_advice_is_to_book_until_full(corridors, solve, usual):
    advice = solve(corridors("yes", usual))[0]["recommended"]
    assert (advice["kind"], advice["standard_stop"], advice["annual_gain"]) == ("stop", [None], 0)
    assert advice["advice"].startswith("Book until full")


def test_a_blank_keeps_the_limits_and_adds_two_sentences(corridors, solve, cfcm):
    (result,) = solve(corridors(None))
    assert (result["recommended"]["kind"], result["recommended"]["limits"]) == ("pair", [[14, 7]])
    option = result["stop_when_full"]
    assert option["standard_stop"] == [11]
    assert (option["revenue"], option["until_full_revenue"]) == pytest.approx((STOP, UNTIL_FULL))
    line = cfcm("solve", corridors(None)).stdout.splitlines()[-1]
    assert len(sentences(line)) == 2
    assert "stop Standard at 11" in line
    assert f"{365 * (STOP - PAPER_REVENUE):,.0f} a year" in line
    assert "until full" not in line
    assert "even booking until full" in cfcm("solve", corridors(None, (20, 10, 12, 110, 95, 175))).stdout


@pytest.mark.parametrize(
    ("usual", "more"),
    [
        ((20, 5, 6, 110, 95, 175), {}),
        ((60, 20, 25, 110, 95, 175), {"Lead time": 4}),
        ((20, 30, 30, 110, 95, 175), {"Express no-shows": 0.5, "Standard no-shows": 0.5, "Lead time": 1}),
        ((20, 15, 15, 110, 95, 100), {}),
        (PAPER, {"Cancelled departures": 0.1, "Max excess": 1}),
    ],
)
def test_a_blank_says_nothing_where_a_stop_adds_nothing_or_is_not_offered(corridors, cfcm, usual, more):
    assert not ABOUT_STOPPING.search(cfcm("solve", corridors(None, usual, more)).stdout)


def test_nor_in_a_group(write, solve, cfcm):
    path = write("in.csv", [[*HEADER, "Rerouting group"], ["A", *PAPER, "G"], ["B", *PAPER, "G"]])
    assert not any("stop_when_full" in result for result in solve(path))
    assert not ABOUT_STOPPING.search(cfcm("solve", path).stdout)


@pytest.mark.slow
def test_no_hears_no_word_of_it(corridors, solve, cfcm, report):
    path = corridors("no", FROM_HISTORY, History=histories.table(histories.draws(1, 120)))
    (result,) = solve(path, "--backtest")
    assert "stop_when_full" not in result
    assert not {"stop", "until_full"} & set(result["backtest"]["revenue"])
    assert not ABOUT_STOPPING.search(cfcm("solve", path, "--backtest", "--morning").stdout)
    shown, portfolio = all_text(report(path)), openpyxl.load_workbook("out/portfolio.xlsx")
    portfolio["Limits in force"].delete_rows(1)  # Its columns are the same for every desk.
    assert not ABOUT_STOPPING.search(shown + all_text(portfolio))


@pytest.mark.parametrize(("cell", "kind"), [(" YES ", "stop"), (True, "stop"), ("ja", "stop"), (False, "pair")])
def test_other_ways_to_say_it(corridors, solve, cell, kind):
    assert solve(corridors(cell))[0]["recommended"]["kind"] == kind


def test_a_column_of_the_users_own_gets_a_warning(corridors, solve):
    (result,) = solve(corridors("at 17:00"))
    assert result["recommended"]["kind"] == "pair"
    assert result["warnings"] == [
        'Stop when full is "at 17:00", which is not used. Enter yes or no, or leave it blank.'
    ]


def test_what_does_not_combine_is_refused_by_name(corridors, cfcm):
    products = [["Product", "Fare", "Demand", "Lead time"], ["Fast", 110, 9, 1], ["Slow", 90, 9, 3]]
    for arguments, sheets, named in (
        ((PAPER, {"Rerouting group": "G"}), {}, "H2: Stop when full is yes, which does not combine with a Rerouting"),
        (((20, None, None, None, None, 175),), {"Products": products}, "does not combine with Products"),
        (((20, 15, 15, 110, 95, 100),), {}, "needs trucking that costs more than it earns"),
    ):
        assert named in cfcm("solve", corridors("yes", *arguments, **sheets), status=1).stderr
    table = [[*HEADER, "Stop when full"], ["A", *PAPER, "yes"], ["B", *PAPER, None]]
    assert "does not combine with a Rerouting group" in udfs.CFCM_GROUP_LIMITS(table)
    assert "use CFCM_STANDARD_STOP" in udfs.CFCM_RANK_CORRIDORS(table)[-1][0]


def test_a_cap_is_met_by_a_lower_stop(corridors, solve):
    advice = solve(corridors("yes", more={"Cancelled departures": 0.1, "Max excess": 1.72}))[0]["recommended"]
    assert advice["revenue"] == standard_stop(replace(corridor(), cancelled=0.1), max_excess=1.72).revenue
    assert (advice["standard_stop"], advice["excess"] <= 1.72) == ([9], True)


@pytest.mark.parametrize("cap", [1.5, 1, 0])
def test_under_a_tight_cap_limits_take_the_place_of_the_stop(corridors, solve, cap):
    """At 1.5 the best stop is 1, and below that there is none: Express alone breaks the cap."""
    (result,) = solve(corridors("yes", more={"Cancelled departures": 0.1, "Max excess": cap}))
    advice, case = result["recommended"], replace(corridor(), cancelled=0.1)
    assert (advice["kind"], advice["excess"] <= cap, "stop_when_full" in result) == ("pair", True, cap == 1.5)
    assert advice["revenue"] == pytest.approx(evaluate_stop(case, limits=advice["limits"]).revenue)
    assert advice["annual_gain"] == pytest.approx(365 * (advice["revenue"] - 1626.074735))
    assert "limits do better than a Standard stop" in advice["advice"]
    entered = dict(zip(CURRENT, advice["limits"][0], strict=True))
    next_month = solve(corridors("yes", more={"Cancelled departures": 0.1, "Max excess": cap, **entered}))
    assert next_month[0]["recommended"]["keep_current"]
    if cap == 1.5:
        assert advice["revenue"] > 1.15 * result["stop_when_full"]["revenue"]


def test_where_overbooking_earns_more_a_warning_says_so(corridors, solve):
    more = {"Express no-shows": 0.5, "Standard no-shows": 0.5, "Lead time": 1}
    (result,) = solve(corridors("yes", (20, 30, 30, 110, 95, 175), more))
    lead = 365 * (result["revenue"] - result["recommended"]["revenue"])
    assert f"would earn {lead:,.0f} a year more" in result["warnings"][-1]


def test_destinations_set_the_penalty_of_a_cancelled_departure(corridors, solve):
    destinations = [["Destination", "Share", "Trucking cost"], ["Near", 0.5, 150], ["Far", 0.5, 200]]
    path = corridors("yes", (*PAPER[:-1], None), {"Cancelled departures": 0.1}, Destinations=destinations)
    assert solve(path)[0]["recommended"]["revenue"] == pytest.approx(1761.514326)


# The pages


@pytest.mark.slow
def test_the_page_for_the_desk(corridors, report):
    book = report(corridors("yes", (None, None, None, 110, 95, 175), Timetable=WEEK_TABLE))
    page, plan = book["Booking desk"], standard_stop(week())
    assert row_of(page, "Stop at")[1:] == list(plan.stops)
    assert WEEKDAYS in rows(page)
    assert len(sentences(rows(page)[2][0])) == 2
    assert f"holds until {clock.today() + dt.timedelta(weeks=4)}" in text(page)
    assert "cannot be split" in text(page)
    assert row_of(page, "0 to 3")[1] == pytest.approx(spot_floor(week(), 1, 3))
    assert not re.search("revenue|earn|gain", text(page), re.IGNORECASE)
    assert [row_of(book["Summary"], day)[-1] for day in WEEKDAYS] == [f"stop at {stop}" for stop in plan.stops]
    assert not {"Morning limits", "Heat map"} & set(book.sheetnames)
    assert row_of(book["Details"], "Typical")[1] == pytest.approx(30 * plan.revenue, rel=0.02)
    assert row_of(book["Inputs"], "Stop when full")[1] == "yes"


@pytest.mark.slow
@pytest.mark.parametrize(
    "more", [{"Lead time": 1}, {"Lead time": 4}, {"Cancelled departures": 0.1, "Max excess": 1.72}]
)
def test_the_page_is_there_also_without_a_floor(corridors, solve, report, more):
    path = corridors("yes", more=more)
    page = report(path)["Booking desk"]
    assert [under(page, "Every day, stop at").value] == solve(path)[0]["recommended"]["standard_stop"]
    assert "is not offered" in text(page)


@pytest.mark.slow
def test_the_portfolio(cfcm, write):
    table = [[*HEADER, "Stop when full"], ["Yes", *PAPER, "yes"], ["Blank", *PAPER, None], ["No", *PAPER, "no"]]
    cfcm("report", write("in.csv", table), "-o", "out")
    sheet = openpyxl.load_workbook("out/portfolio.xlsx")["Portfolio"]
    name, gain, _, base, _, _, express, _, standard = row_of(sheet, 3)[1:10]
    assert (name, base, express, standard) == ("Yes", "Booking until full", "until full", "stop at 11")
    assert gain == pytest.approx(365 * (STOP - UNTIL_FULL))
    assert row_of(sheet, "Blank")[1] == pytest.approx(365 * (STOP - PAPER_REVENUE))
    assert not any(row[0] in ("Yes", "No") for row in rows(sheet))


@pytest.mark.slow
def test_a_released_template_shows_the_stop_and_no_limit_in_its_place(corridors, report):
    summary = report(corridors("yes"), "--template", RELEASE_1_2)["Summary"]
    assert [row_of(summary, name)[1] for name in ("Express", "Standard")] == ["until full", "stop at 11"]


# From a history


@pytest.mark.slow
@pytest.mark.parametrize("desk", ["yes", None])
def test_the_backtest_is_what_the_literal_desk_would_have_earned(corridors, solve, report, desk):
    requests = np.hstack((histories.draws(1, 100, (8, 14)), histories.draws(2, 68, (15, 15))))
    path = corridors(desk, FROM_HISTORY, History=histories.table(requests))
    (result,) = solve(path, "--backtest")
    earned = result["backtest"]["revenue"]

    def literally(stops):
        return float(np.mean([110, 95] @ histories.accepted_until_full(requests[:, 56:], stops=stops)[0]))

    assert earned["until_full"] == pytest.approx(literally(None))
    assert earned["until_full"] < earned["stop"] < earned["foresight"]
    assert abs(result["stop_when_full"]["standard_stop"][0] - 11) <= 4
    details = report(path)["Demand"]
    assert row_of(details, "Standard stop")[1] == pytest.approx(earned["stop"])
    assert row_of(details, "Perfect foresight")[1] == pytest.approx(earned["foresight"])
    if desk:
        stops = [period["standard_stop"][0] or MAX_COUNT for period in result["backtest"]["periods"]]
        assert earned["recommended"] == earned["stop"] == pytest.approx(literally(np.repeat(stops, 14)))
        assert result["recommended"]["annual_gain"] == pytest.approx(365 * (earned["stop"] - earned["until_full"]))
        assert result["recommended"]["gain_basis"] == "backtest"


@pytest.mark.slow
@pytest.mark.parametrize("means", [(15, 15), (10, 12), (10, 22)])
def test_month_after_month_on_its_own_record(corridors, solve, means):
    """The desk books until full for twelve weeks, and then follows the advice. It records only what it accepts."""
    truth, requests = corridor(20, *means), histories.draws(7, 84 + 5 * 28, means)
    stops, best = np.full(requests.shape[1], MAX_COUNT), standard_stop(truth).revenue
    for end in range(84, len(stops), 28):
        record, _ = histories.accepted_until_full(requests[:, :end], stops=stops)
        advice = solve(corridors("yes", FROM_HISTORY, History=histories.table(record)))[0]["recommended"]
        assert advice["gain_basis"] == "model"
        assert "Do not act" not in advice["advice"]
        stops[end:] = advice["standard_stop"][0] or MAX_COUNT
    assert np.mean([evaluate_stop(truth, int(stop)).revenue for stop in stops[84::28]]) > 0.995 * best


@pytest.mark.slow
def test_a_barge_week_from_its_own_record(corridors, solve):
    capacities = (30, 0, 30, 0, 30, 0, 0)
    requests = histories.draws(8, 140, (12, 13)) * [np.tile(np.sign(capacities), 20), np.ones(140, int)]
    record, _ = histories.accepted_until_full(requests, capacities, lead_time=3)
    timetable = [["Day", "Capacity"], *zip(WEEKDAYS, capacities, strict=True)]
    usual = (None, None, None, 130, 95, 175)
    (result,) = solve(corridors("yes", usual, {"Lead time": 3}, Timetable=timetable, History=histories.table(record)))
    truth = replace(week([(slots, 12 if slots else 0, 13) for slots in capacities], 3), express_fare=130)
    earned = evaluate_stop(truth, result["recommended"]["standard_stop"]).revenue
    assert earned > 0.97 * standard_stop(truth).revenue > evaluate_stop(truth).revenue


@pytest.mark.slow
def test_an_own_record_shows_no_backtest_and_no_false_pattern(corridors, solve, report):
    record, _ = histories.accepted_until_full(histories.draws(3, 200, (15, 30)))
    path = corridors("yes", FROM_HISTORY, History=histories.table(record))
    (warning,) = solve(path)[0]["warnings"]
    assert warning.startswith("The desk often had no room left for Express and Standard")
    book = report(path)
    assert "The record cannot show the gain" in text(book["Details"])
    assert "All periods" not in text(book["Demand"])


@pytest.mark.slow
def test_a_blank_gets_no_number_from_a_record_that_a_full_desk_made(corridors, solve, report):
    record, _ = histories.accepted_until_full(histories.draws(3, 200))
    path = corridors(None, FROM_HISTORY, History=histories.table(record))
    (result,), book = solve(path, "--backtest"), report(path)
    assert "stop_when_full" not in result
    assert "stop" not in result["backtest"]["revenue"]
    assert "do not use these limits: enter yes under Stop when full" in text(book["Summary"])
    assert "Booking desk" not in book.sheetnames
