"""The chain and the search against literal enumeration, on seeded random corridors."""

import random

import numpy as np
import pytest

from cfcm_xl import CfcmError, Day, Demand, Timetable, evaluate, optimal_limits
from cfcm_xl.core.corridor import as_model
from cfcm_xl.core.limits.cuts import Axis, Cuts
from tests.corridors import corridor, random_timetable
from tests.oracle import brute_force, every_pair

SHAPES = [  # capacity, lead time, days, corridors
    (6, 2, 1, 120),
    (1, 2, 1, 15),
    (5, 1, 1, 15),
    (3, 3, 1, 40),
    (2, 4, 1, 8),
    (3, 2, 3, 50),
    (3, 1, 3, 6),
    (2, 3, 3, 20),
    (1, 4, 2, 12),
]
QUICK_SEEDS = 4
CASES = [
    pytest.param((seed, *shape), marks=[] if seed < QUICK_SEEDS else [pytest.mark.slow])
    for *shape, corridors in SHAPES
    for seed in range(corridors)
]
each_case = pytest.mark.parametrize("case", CASES, ids=str)


def agrees(plan, expected):
    return {name: getattr(plan, name) for name in expected} == pytest.approx(expected, rel=1e-9, abs=1e-9)


@each_case
def test_optimum_is_global(case):
    timetable, rng = random_timetable(*case), random.Random(case[0])
    table = every_pair(timetable)
    express, standard = rng.choice(list(table))
    cap = rng.choice([0, 0.0137, 0.213])
    for options, allowed in [
        ({}, table),
        ({"express_limit": express}, [pair for pair in table if pair[0] == express]),
        ({"standard_limit": standard}, [pair for pair in table if pair[1] == standard]),
        ({"max_excess": cap}, [pair for pair in table if table[pair]["excess"] <= cap + 1e-12]),
    ]:
        plan = optimal_limits(timetable, **options)
        found = plan.express_limit, plan.standard_limit
        best = max(table[pair]["revenue"] for pair in allowed)
        assert found in allowed
        assert agrees(plan, table[found])
        assert plan.revenue == pytest.approx(best, rel=1e-9, abs=1e-9)
        assert found <= min(pair for pair in allowed if table[pair]["revenue"] >= best - 1e-13 * abs(best))


@each_case
def test_any_limits_evaluate_exactly_also_outside_the_bounds(case):
    timetable, rng = random_timetable(*case), random.Random(case[0])
    for _ in range(3):
        pair = rng.randint(0, case[1] + 3), rng.randint(0, case[1] * case[2] + 2)
        assert agrees(evaluate(timetable, *pair), brute_force(timetable, [pair] * len(timetable.days)))


@pytest.mark.slow
@pytest.mark.parametrize("lead_time", [2, 3, 5, 14])
@pytest.mark.parametrize("days", [1, 3])
@pytest.mark.parametrize("seed", range(8))
def test_what_the_search_relies_on(seed, lead_time, days):
    """Excess and throughput never fall when a limit rises, and every cut lies under every excess."""
    timetable = random_timetable(seed + lead_time, 3 if lead_time > 5 else 7, lead_time, days)
    model = as_model(timetable)
    cuts = Cuts(model, model.every_day([0, 0]), [Axis(model, product, range(days)) for product in (0, 1)])
    income = np.add.outer(*cuts.grid.incomes)
    cells = list(np.ndindex(income.shape))
    plans = [evaluate(timetable, *cell) for cell in cells]
    excess = np.reshape([plan.excess for plan in plans], income.shape)
    carried = np.reshape([plan.utilisation for plan in plans], income.shape)
    for axis in (0, 1):
        assert (np.diff(excess, axis=axis) >= -1e-11).all()
        assert (np.diff(carried, axis=axis) >= -1e-11).all()
    for cell in cells:
        cut = cuts.exact(cell)
        assert (cut.excess + np.add.outer(*cut.by_axis) <= excess + 1e-11).all()


@pytest.mark.slow
@pytest.mark.parametrize(("express", "standard"), [(12, 28), (30, 30), (18, 18), (40, 16), (4, 52)])
@pytest.mark.parametrize("spread", [0.6, 1, 2.5])
def test_optimum_of_a_larger_corridor_is_the_best_of_all_pairs(express, standard, spread):
    case = corridor(40, *(Demand.from_mean(mean, spread * mean**0.5) for mean in (express, standard)))
    best = max(evaluate(case, *pair).revenue for pair in np.ndindex(41, 81))
    assert optimal_limits(case).revenue == pytest.approx(best, rel=1e-10)


@pytest.mark.parametrize("lead_time", [2, 3, 14])
def test_a_balanced_fixed_corridor_stays_empty(lead_time):
    plan = optimal_limits(corridor(5, Demand.fixed(2), Demand.fixed(3), lead_time=lead_time))
    assert (plan.express_limit, plan.standard_limit, plan.revenue, plan.carry_over) == (2, 3, 505, 0)


@pytest.mark.parametrize("lead_time", [2, 3])
@pytest.mark.parametrize("rare", [1e-9, 1e-13, 1e-17])
def test_a_nearly_reducible_chain_keeps_its_digits(lead_time, rare):
    case = corridor(3, Demand.fixed(0), Demand.from_weights({2: rare, 3: 1, 4: 2 * rare}), lead_time=lead_time)
    timetable = Timetable([Day(3, case.express.demand, case.standard.demand)], 110, 95, 175, lead_time)
    assert agrees(evaluate(case, 0, 4), brute_force(timetable, [(0, 4)]))


def test_acceptance_is_the_share_of_requests_within_the_limit():
    plan = evaluate(corridor(5, Demand.from_weights({2: 1, 6: 1}), Demand.fixed(0)), 3, 0)
    assert (plan.express_acceptance, plan.standard_acceptance) == (2.5 / 4, 1)


def test_a_cap_that_a_fixed_limit_breaks_is_refused():
    with pytest.raises(CfcmError, match=r"max_excess is 0, but the fixed limit alone sends 0\.\d+ a day"):
        optimal_limits(corridor(), express_limit=25, max_excess=0)


@pytest.mark.parametrize("lead_time", [2, 3, 14])
def test_limits_that_are_almost_always_reached_and_add_up_to_capacity(lead_time):
    for mean in range(50, 90):
        plan = evaluate(corridor(20, mean, mean + 1, lead_time=lead_time), 11, 9)
        assert (plan.revenue, plan.excess, plan.carry_over) == pytest.approx((2065, 0, 0), abs=1e-6)
