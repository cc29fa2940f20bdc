"""What a desk that stops when full earns: the chain, against reference values, a literal yard and simulation."""

import random
from dataclasses import replace

import numpy as np
import pytest

from cfcm_xl import Day, Demand, evaluate_stop
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.corridor import as_model
from cfcm_xl.core.yard import full_desk_chain
from cfcm_xl.core.yard.desk_by_day import book_until_full
from cfcm_xl.core.yard.full_desk import FullDeskChain
from tests import histories, oracle
from tests.corridors import BARGE, corridor, random_full_desk, week
from tests.seeds import seeds


@pytest.mark.parametrize(
    ("case", "stop", "limits", "revenue"),
    [
        (corridor(), None, [(20, 10)], 2052.032753),
        (corridor(), None, [(14, 7)], 2071.729753),
        (week(BARGE), None, None, 719.554732),
        (week(BARGE, 3), None, None, 801.594520),
        (week(BARGE), 14, None, 698.239786),
        (week(BARGE, 3), 14, None, 729.263856),
    ],
)
def test_reference_values(case, stop, limits, revenue):
    plan = evaluate_stop(case, stop, limits=limits)
    assert (plan.revenue, plan.revenue_error, plan.excess) == (pytest.approx(revenue, abs=1e-6), 0, 0)


def random_rule(seed, timetable):
    rng, most = random.Random(seed), timetable.lead_time * max(day.capacity for day in timetable.days)
    stops = [rng.choice([None, rng.randint(0, most)]) for _ in timetable.days]
    return stops, rng.choice([None, None, [(rng.randint(0, 6), rng.randint(0, 9)) for _ in timetable.days]])


@pytest.mark.parametrize("seed", seeds(300, quick=25))
def test_the_chain_is_the_literal_yard(seed):
    timetable = random_full_desk(seed)
    stops, limits = random_rule(seed, timetable)
    expected = oracle.until_full(timetable, stops, limits)
    plan = evaluate_stop(timetable, stops, limits=limits)
    assert {name: getattr(plan, name) for name in expected} == pytest.approx(expected, abs=1e-6)


def test_a_yard_that_keeps_to_one_of_many_cycles():
    """Express takes every free slot, so a yard of n is followed by one of 9 - n. From empty, that is 0, 8, 1, 8, 1."""
    plan = evaluate_stop(corridor(16, Demand.fixed(16), Demand.fixed(8)), 9)
    assert plan.revenue == pytest.approx(95 * 4.5 + 110 * 11.5)


@pytest.mark.parametrize("seed", seeds(60, quick=10))
def test_the_worth_of_all_stops_at_once_is_that_of_each(seed):
    model, rng = as_model(random_full_desk(seed)), np.random.default_rng(seed)
    for day in FullDeskChain(model, model.no_limits).days:
        visits, values = rng.random(len(day.yards)), 100 * rng.random(len(day.tomorrows_yards))
        under_each = [day.under(stop) for stop in range(day.all_slots + 1)]
        each = np.array([visits @ (under.revenue + under.transitions @ values) for under in under_each])
        assert day.worth_of_stops(visits, values, model.penalty) == pytest.approx(each - each[0], abs=1e-7)


@pytest.mark.parametrize("lead_time", [1, 2, 3, 5])
def test_day_by_day_is_the_literal_desk(lead_time):
    requests, capacities = histories.draws(lead_time, 200, (5, 7), dispersion=3), (14, 0, 9, 20)
    model, rows = as_model(week([(slots, 1, 1) for slots in capacities], lead_time)), np.arange(200) % 4
    stops = np.array([9, MAX_COUNT, 14, 4])[rows]
    log, _ = book_until_full(model, stops, model.no_limits[rows], requests[..., None], rows)
    accepted, _ = histories.accepted_until_full(requests, capacities, stops, lead_time)
    assert (log.arrived[..., 0] == accepted).all()
    assert not log.trucked.any()


@pytest.mark.slow
@pytest.mark.parametrize("lead_time", [2, 3])
@pytest.mark.parametrize("stop", [None, 9])
def test_an_estimate_covers_the_exact_revenue(lead_time, stop, monkeypatch):
    express, standard = Demand.poisson(4).with_no_shows(0.1), Demand.from_mean(6, 4).with_no_shows(0.2)
    timetable = replace(week(BARGE, lead_time), days=[Day(slots, express, standard, 0.1) for slots in (9, 0, 12)])
    exact = evaluate_stop(timetable, stop)
    monkeypatch.setattr(full_desk_chain, "_MOST_CELLS", 0)
    estimate = evaluate_stop(timetable, stop)
    assert exact.revenue_error == 0 < estimate.revenue_error < 0.005 * exact.revenue
    assert estimate.revenue == pytest.approx(exact.revenue, abs=1.5 * estimate.revenue_error)
    for name in ("utilisation", "excess", "trucking_chance", "carry_over", "express_acceptance"):
        assert getattr(estimate, name) == pytest.approx(getattr(exact, name), rel=0.03)


@pytest.mark.slow
def test_an_estimate_is_for_the_long_run_also_where_the_yard_takes_years_to_fill():
    """Once it is full, all Standard is accepted and Express gets the other 49 slots."""
    plan = evaluate_stop(corridor(100, 50, 51, lead_time=14))
    assert plan.revenue == pytest.approx(95 * 51 + 110 * 49, abs=plan.revenue_error)
    assert plan.revenue_error < 0.002 * plan.revenue


@pytest.mark.slow
def test_the_estimate_of_a_quiet_corridor_is_all_but_exact():
    plan = evaluate_stop(corridor(100, 30, 40, lead_time=4))
    assert plan.revenue == pytest.approx(110 * 30 + 95 * 40, abs=0.01)
