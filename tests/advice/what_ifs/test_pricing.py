"""Spot floors, contract floors and adding Express."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from cfcm_xl import CfcmError, Demand, contract_floor, optimal_limits, spot_floor, week_limits
from cfcm_xl.udfs import CFCM_CONTRACT_FLOOR, CFCM_EXPRESS_GAIN, CFCM_SPOT_FLOOR
from tests.corridors import BARGE, FAULTS, HEADER, PAPER, PAPER_REVENUE, WEEK_TABLE, WEEKDAYS, corridor, week
from tests.histories import draws, table
from tests.oracle import _morning_moves
from tests.workbooks import row_of, rows, text

ROOMY, SINGLE = (20, 6, 8, *PAPER[3:]), ["Rail", 60, None, 66, None, 95, 175]


def close(value):
    return pytest.approx(value, abs=2e-6)


def report(cfcm, path):
    return [openpyxl.load_workbook(each) for each in cfcm("report", path, "-o", "out").stdout.splitlines()]


def test_reference_values():
    spots = [CFCM_SPOT_FLOOR(*PAPER, *each) for each in ((1, 0), (5, 0), (5, 3), (5, 10), (5, 18))]
    assert spots == close([94.170953, 96.178666, 100.168534, 109.191974, 148.999978])
    assert [CFCM_SPOT_FLOOR(*ROOMY, n, 0) for n in (1, 10)] == close([0.010309, 1.171015])
    assert [CFCM_CONTRACT_FLOOR(*PAPER, n) for n in (1, 6, 12, 20)] == close(
        [98.41947, 99.386982, 98.87363, PAPER_REVENUE / 20]
    )
    assert [CFCM_CONTRACT_FLOOR(*ROOMY, n) for n in (1, 6, 12)] == close([0.071617, 14.541117, 51.570874])
    gains = CFCM_EXPRESS_GAIN(60, 66, 95, 175, ["5%", 0.2], [0.2, 0.5])
    assert np.ravel(gains) == close([0.010982, 0.023107, 0.043641, 0.101966])


def test_spot_floors_with_no_shows_and_cancellations_against_value_iteration():
    plain = week([(3, 2, 2), (2, 1, 3)])
    days = [replace(d, express_demand=d.express_demand.with_no_shows(0.2), cancelled=0.1) for d in plain.days]
    case, size = replace(plain, days=days), 7
    moves = [
        [[list(_morning_moves(case, at, w, pair)) for pair in np.ndindex(6, size)] for w in range(size)]
        for at in (0, 1)
    ]
    values = [np.zeros(size), np.zeros(size)]
    for at in [1, 0] * 12:
        ahead = values[1 - at]
        values[at] = np.array([max(sum(p * (r + ahead[w]) for p, r, w in each) for each in own) for own in moves[at]])
    for day, waiting in np.ndindex(2, 4):
        expected = (values[day][waiting] - values[day][waiting + 2]) / 2
        assert spot_floor(case, 2, waiting, day=day) == pytest.approx(expected, abs=1e-4)


def test_a_contract_floor_on_a_timetable_and_with_losses():
    less = week([(slots and slots - 6, *means) for slots, *means in BARGE])
    assert contract_floor(week(BARGE), 6) == close(
        7 * (week_limits(week(BARGE)).revenue - week_limits(less).revenue) / 18
    )
    case = replace(corridor(20, Demand.poisson(15).with_no_shows(0.1)), cancelled=0.1)
    lost = optimal_limits(case).revenue - optimal_limits(replace(case, capacity=15)).revenue
    assert contract_floor(case, 5) == close(lost / 5)


def test_refusals():
    assert "slots is 21. Enter a whole number from 1 to 20" in CFCM_CONTRACT_FLOOR(*PAPER, 21)
    assert "containers is 1.5. Enter a whole number" in CFCM_SPOT_FLOOR(*PAPER, 1.5, 0)
    assert "For 20%, enter 0.2" in CFCM_EXPRESS_GAIN(60, 66, 95, 175, 0.1, 20)
    with pytest.raises(CfcmError, match="not offered at lead time 3"):
        spot_floor(corridor(lead_time=3), 1, 0)


@pytest.mark.slow
def test_floors_in_the_report(cfcm, write):
    table = [[*HEADER, "Lead time"], ["Two", *PAPER], ["Three", *PAPER, 3], ["Week", *PAPER]]
    timetable = [["Corridor", *WEEK_TABLE[0]], *(["Week", *day] for day in WEEK_TABLE[1:])]
    two, three, by_day, _ = report(cfcm, write("in.xlsx", table, Timetable=timetable))
    assert row_of(two["Booking desk"], "0 to 1")[1] == close(spot_floor(corridor(), 1, 1))
    floor = CFCM_CONTRACT_FLOOR(*PAPER, 10)
    assert row_of(two["Sensitivity"], 10)[1:] == pytest.approx([floor, 3650 * floor])
    assert "".join(map(text, two)).count("not a price to quote") == 1
    assert "not offered at lead time 3" in text(three["Booking desk"])
    floors = row_of(by_day["Booking desk"], "0 to 3")
    assert floors[1:] == [*(close(spot_floor(week(), 1, 3, day=day)) for day in range(6)), "n/a"]
    assert row_of(by_day["Sensitivity"], 5)[1] == pytest.approx(contract_floor(week(), 5), rel=0.01)


@pytest.mark.slow
def test_a_corridor_with_one_product(cfcm, solve, write):
    (result,) = solve(FAULTS / "advice/one-product.csv")
    assert (result["recommended"]["limits"], result["revenue"], result["warnings"]) == (
        [[0, 61]],
        close(5671.460801),
        [],
    )
    case = next(each for each in result["express_gain"] if (each["markup"], each["share"]) == (0.2, 0.5))
    assert (case["gain"], case["express_limit"], case["standard_limit"]) == (close(0.101966), 36, 29)
    _, rail, portfolio = report(cfcm, write("in.csv", [HEADER, ["Small", 6, None, 7, None, 95, 175], SINGLE]))
    assert row_of(rail["Details"], 0.2)[5] == pytest.approx(case["annual_gain"])
    assert all(words in text(rail.active) for words in ("Accept up to 61 containers", "the sheet Details"))
    assert "The share is your guess" in text(rail["Details"])
    assert "Heat map" not in rail.sheetnames
    shown = "\n".join(text(sheet) for sheet in rail if sheet.title != "Inputs")
    assert not any(words in shown for words in ("Six ways to sell", "Littlewood", "Express limit"))
    assert "Book until full" in text(rail["Booking desk"])
    assert "Express" not in text(rail["Booking desk"])
    assert "Express accepted" not in text(rail["Details"])
    firsts = [row[0] for row in rows(portfolio.active)]
    assert firsts[firsts.index("Where to introduce Express first") :][2:4] == ["Rail", "Small"]
    missing = write("b.csv", [HEADER, ["A", 20, 15, 15, None, 95, 175]])
    assert "Express fare is blank" in cfcm("solve", missing, status=1).stderr


@pytest.mark.slow
@pytest.mark.parametrize("source", ["History", "Bookings", "Timetable"])
def test_one_product_needs_only_its_own_class(cfcm, solve, write, source):
    days = [(day, count) for day, _, count in table(draws(1, 120, (0, 22)))[1:]]
    sheets = {
        "History": [["Date", "Standard"], *days],
        "Bookings": [["Date", "Quantity"], *days],
        "Timetable": [
            ["Day", "Capacity", "Standard demand"],
            *([day, 20 + n % 2, 22] for n, day in enumerate(WEEKDAYS)),
        ],
    }
    header = ["Corridor", "Capacity", "Standard fare", "Penalty", "Current standard limit"]
    path = write(
        "in.xlsx", [header, ["A", None if source == "Timetable" else 20, 95, 175, 40]], **{source: sheets[source]}
    )
    (result,) = solve(path, "--backtest", "--morning")
    assert (len(result["express_gain"]), result["recommended"]["annual_gain"] > 0) == (25, True)
    assert "Express" not in str(result["warnings"])
    assert "What adding Express would gain" in text(report(cfcm, path)[0]["Details"])
