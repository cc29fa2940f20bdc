"""The best Standard stop, against reference values and against trying every stop."""

import itertools
import random
from dataclasses import replace

import pytest

from cfcm_xl import CfcmError, Demand, evaluate_stop, morning_limits, standard_stop, udfs
from cfcm_xl.core.corridor import as_model
from cfcm_xl.core.yard import full_desk_chain
from tests.corridors import BARGE, PAPER, WEEK, corridor, random_full_desk, week
from tests.seeds import seeds

UNRELIABLE = Demand.poisson(15).with_no_shows(0.1)
CANCELLED = replace(corridor(), cancelled=0.1)


@pytest.mark.parametrize(
    ("case", "until_full", "stop", "revenue"),
    [
        (corridor(), 1975.703595, 11, 2094.395439),
        (corridor(20, 10, 12), 2009.911331, 20, 2024.871820),
        (corridor(20, Demand.from_mean(10, 6), Demand.from_mean(12, 7)), 1912.527964, 27, 1919.514346),
        (corridor(10, 6, 7, lead_time=3), 995.149957, 10, 1030.877693),
        (corridor(20, UNRELIABLE, UNRELIABLE), 1997.594897, 14, 2072.635479),
        (CANCELLED, 1626.074735, 10, 1761.514326),
    ],
)
def test_reference_values(case, until_full, stop, revenue):
    plan = standard_stop(case)
    assert (plan.stops, plan.revenue, plan.revenue_error) == ((stop,), pytest.approx(revenue, abs=1e-6), 0)
    assert evaluate_stop(case).revenue == pytest.approx(until_full, abs=1e-6)


def check_against_every_stop(case, cap=None):
    every = itertools.product(*(range(most + 1) for most in as_model(case).standard_room))
    allowed = [plan for stops in every if (plan := evaluate_stop(case, stops)).excess <= (cap or 1e9)]
    best, plan = max(each.revenue for each in allowed), standard_stop(case, max_excess=cap)
    may_lose = 0.0001 if any(stop is not None for stop in plan.stops) else 0.0005
    assert best - may_lose * abs(best) - 1e-9 <= plan.revenue <= best + 1e-9
    assert plan.excess <= (cap or 1e9)
    assert plan.revenue == pytest.approx(evaluate_stop(case, plan.stops).revenue)


@pytest.mark.parametrize("seed", seeds(80, quick=6))
def test_no_stop_earns_more_on_a_tiny_timetable(seed):
    timetable = random_full_desk(seed)
    check_against_every_stop(replace(timetable, days=timetable.days[:2]))


@pytest.mark.parametrize("seed", seeds(40, quick=3))
def test_nor_on_an_ordinary_corridor_with_any_cap(seed):
    rng = random.Random(seed)
    slots, no_shows = rng.randint(13, 40), rng.choice([0, 0, 0.15])
    means = (slots * rng.uniform(0.2, 1) for _ in range(2))
    demands = (Demand.from_mean(mean, mean**0.5 * rng.choice([1, 2])).with_no_shows(no_shows) for mean in means)
    case = replace(corridor(slots, *demands, (rng.uniform(100, 170), 95)), cancelled=rng.choice([0, 0.1]))
    least, most = evaluate_stop(case, 0).excess, evaluate_stop(case).excess
    check_against_every_stop(case, rng.uniform(least, most) if case.cancelled else None)


def test_no_stop_is_advised_for_next_to_nothing():
    case = corridor(20, 9, 10)
    until_full = evaluate_stop(case).revenue
    assert until_full < max(evaluate_stop(case, stop).revenue for stop in range(40)) < 1.0005 * until_full
    assert (standard_stop(case).stops, standard_stop(case).revenue) == ((None,), until_full)


def test_the_highest_wins_among_equals():
    """Any stop from 8 to 16 fills the slots, and leaves Express its 12."""
    assert standard_stop(corridor(20, Demand.fixed(12), Demand.fixed(12))).stops == (16,)


def test_a_week_earns_about_as_much_as_its_morning_table_in_any_order_of_days():
    plan, turned = standard_stop(week()), standard_stop(week(WEEK[3:] + WEEK[:3]))
    assert plan.revenue > 0.999 * morning_limits(week()).revenue
    assert turned.stops == plan.stops[3:] + plan.stops[:3]
    assert set(standard_stop(week(BARGE)).stops) == {None}


@pytest.mark.slow
@pytest.mark.parametrize("cap", [None, 1.7])
@pytest.mark.parametrize("case", [CANCELLED, week(), corridor(20, 10, 12)])
def test_the_search_on_simulated_days_comes_close_to_the_exact_one(case, cap, monkeypatch):
    exact = standard_stop(case, max_excess=cap)
    with monkeypatch.context() as without_chain:
        without_chain.setattr(full_desk_chain, "_MOST_CELLS", 0)
        simulated = standard_stop(case, max_excess=cap)
    truth = evaluate_stop(case, simulated.stops)
    assert simulated.revenue_error > 0
    assert truth.revenue > 0.9995 * exact.revenue
    assert truth.excess <= (cap or 1e9)


@pytest.mark.slow
def test_a_longer_lead_time_earns_more():
    days = [(5 * slots, 4 * express, 4 * standard) for slots, express, standard in WEEK]
    two, three = (standard_stop(week(days, lead_time)) for lead_time in (2, 3))
    assert three.revenue - three.revenue_error > two.revenue


def test_what_is_not_offered_is_refused_by_name():
    for solve in (standard_stop, evaluate_stop):
        with pytest.raises(CfcmError, match="stopping when full needs trucking that costs more than it earns"):
            solve(corridor(penalty=100))
    with pytest.raises(CfcmError, match=r"Max excess of 1: cancelled departures still send 1\.48 a day"):
        standard_stop(CANCELLED, max_excess=1)
    with pytest.raises(CfcmError, match="there are 2 stops for 7 days"):
        evaluate_stop(week(), [3, 4])
    with pytest.raises(CfcmError, match="stop is -1"):
        evaluate_stop(week(), -1)


def test_the_formulas():
    assert udfs.CFCM_STANDARD_STOP(*PAPER) == 11
    assert udfs.CFCM_STOP_REVENUE(*PAPER) == udfs.CFCM_STOP_REVENUE(*PAPER, 11) == pytest.approx(2094.395439)
    assert udfs.CFCM_STOP_REVENUE(*PAPER, "No limit") == pytest.approx(1975.703595)
    assert udfs.CFCM_STOP_REVENUE(*PAPER, 0) < udfs.CFCM_STOP_REVENUE(*PAPER, 40) == pytest.approx(1975.703595)
    assert udfs.CFCM_STANDARD_STOP(20, 5, 6, 110, 95, 175, 3) == 60
    (revenue,), (remark,) = udfs.CFCM_STOP_REVENUE(*PAPER, 13, 4)
    assert (revenue > 2094.4, remark[:18]) == (True, "Estimate: revenue ")
    assert udfs.CFCM_STOP_REVENUE(*PAPER, 2.5).startswith("#CFCM: standard_stop is 2.5")
