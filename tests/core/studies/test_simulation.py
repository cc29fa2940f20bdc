"""The simulation shares no code with the chain, so each checks the other."""

from dataclasses import asdict

import numpy as np
import pytest

from cfcm_xl import CfcmError, Corridor, Demand, FareClass, evaluate, optimal_limits, simulate
from cfcm_xl.core.corridor import as_model
from cfcm_xl.core.yard import flows
from cfcm_xl.core.yard.day_by_day import operate
from tests.corridors import PAPER_REVENUE, corridor, random_timetable
from tests.oracle import one_day
from tests.seeds import seeds


@pytest.mark.parametrize("lead_time", [1, 2, 3, 6])
def test_each_day_follows_the_loading_rules(lead_time):
    capacity, express, standard = np.random.default_rng(lead_time).integers(0, [[[13]], [[7]], [[7]]], (3, 300, 1))
    log, waiting = operate(capacity, np.array([express, standard]), lead_time), (0,) * (lead_time - 1)
    for day in range(300):
        before = sum(waiting) + express[day, 0] + standard[day, 0]
        waiting, trucked = one_day(capacity[day, 0], waiting, express[day, 0], standard[day, 0])
        assert (log.trucked[day], log.waiting[day], log.loaded[day]) == (
            trucked,
            sum(waiting),
            before - trucked - sum(waiting),
        )


@pytest.mark.parametrize(("lead_time", "days"), [(1, 1), (2, 1), (2, 5), (3, 1), (5, 1), (14, 1), (4, 7)])
@pytest.mark.parametrize("seed", seeds(8, quick=2))
def test_it_agrees_with_the_chain(seed, lead_time, days):
    timetable = random_timetable(100 + seed + lead_time, 12, lead_time, days)
    best = optimal_limits(timetable)
    pair = best.express_limit + seed % 2, best.standard_limit + seed % 3
    exact = evaluate(timetable, *pair)
    for name, estimate in asdict(simulate(timetable, *pair, days=3000, runs=20, seed=seed)).items():
        expected = getattr(exact, name)
        if name != "carry_over" or "e-13" not in repr(timetable):  # such a yard takes 1e13 days to settle
            assert estimate["mean"] == pytest.approx(expected, abs=1.2 * estimate["sd"] + 2e-3 * max(abs(expected), 1))


def test_the_interval_covers_the_true_mean_95_times_in_100():
    results = [simulate(corridor(), 14, 7, days=100, seed=seed).revenue for seed in range(300)]
    assert np.mean([result.low <= PAPER_REVENUE <= result.high for result in results]) == pytest.approx(0.95, abs=0.035)


def test_seeds_and_limits():
    assert simulate(corridor(), 14, 7) == simulate(corridor(), 14, 7) != simulate(corridor(), 14, 7, seed=2)
    with pytest.raises(CfcmError, match="limit of 3,000,000 simulated days"):
        simulate(corridor(), 14, 7, days=100_000, runs=100)


@pytest.mark.parametrize("lead_time", [3, 14])
@pytest.mark.parametrize("demands", [(30, 70), (75, 75), (Demand.from_mean(40, 25), Demand.from_mean(70, 40))])
def test_long_lead_times_are_exact_at_capacity_100(lead_time, demands):
    case = corridor(100, *demands, lead_time=lead_time)
    plan = optimal_limits(case)
    check = simulate(case, plan.express_limit, plan.standard_limit, days=20_000, runs=10).revenue
    assert plan.revenue_error == 0
    assert plan.revenue > optimal_limits(corridor(100, *demands)).revenue
    assert check.mean == pytest.approx(plan.revenue, rel=2e-3)


@pytest.mark.parametrize("demands", [(15, 15), (6, 14), (2, 60)])
def test_beyond_the_exact_range_an_estimate_is_within_its_error(monkeypatch, demands):
    case = corridor(20, *demands, lead_time=5)
    best = optimal_limits(case)
    monkeypatch.setattr(flows, "_MAX_WORK", 0)
    flows.cached_flows.cache_clear()
    estimate = optimal_limits(case)
    monkeypatch.undo()
    truth = evaluate(case, estimate.express_limit, estimate.standard_limit).revenue
    assert 0 < estimate.revenue_error < 2e-3 * truth
    assert "estimate, ±" in str(estimate)
    assert estimate.revenue == pytest.approx(truth, abs=1.5 * estimate.revenue_error)
    assert truth == pytest.approx(best.revenue, rel=5e-4)


@pytest.mark.parametrize(("capacity", "lead_time", "exact"), [(200, 14, True), (1000, 3, True), (1000, 14, False)])
def test_the_exact_range_is_as_documented(capacity, lead_time, exact):
    hardest = as_model(corridor(capacity, 0, 10_000, lead_time=lead_time))
    assert flows.is_surely_exact(hardest) is exact


def test_a_chain_too_large_to_fold_is_exact_if_iteration_settles():
    wide = Demand.from_mean(750, 375)
    case = Corridor(1000, FareClass(110, wide), FareClass(95, wide), 175, 5)
    assert not flows.is_surely_exact(as_model(case))
    plan, simulated = evaluate(case, 300, 3000), simulate(case, 300, 3000, days=5000, runs=20).revenue
    assert plan.revenue_error == 0
    assert simulated.low < plan.revenue < simulated.high
