"""No-shows and cancelled departures: against reference values, brute force and the simulation."""

import itertools
import random
from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy.stats import binom

from cfcm_xl import (
    Day,
    Demand,
    Member,
    Policy,
    Product,
    ProductMix,
    Timetable,
    compare_policies,
    evaluate,
    evaluate_group,
    evaluate_products,
    evaluate_week,
    group_limits,
    morning_limits,
    optimal_limits,
    product_limits,
    simulate,
    week_limits,
)
from cfcm_xl.core.corridor import as_model
from cfcm_xl.core.group import Group
from cfcm_xl.core.limits.cuts import Axis, Cuts
from cfcm_xl.core.no_shows import by_bookings, thinned, worth_booking
from cfcm_xl.core.studies.group_replay import simulated_group
from cfcm_xl.core.yard.balances import cheapest_first_cost
from cfcm_xl.core.yard.day_by_day import random_requests
from cfcm_xl.core.yard.desk_by_day import run_tables
from tests.corridors import BARGE, corridor, mix, random_demand, random_timetable
from tests.oracle import brute_force, products_excess, value_iteration
from tests.seeds import seeds


def lapsing(mean, share=0.1):
    return Demand.poisson(mean).with_no_shows(share)


def paper(express=0.1, standard=0.1, cancelled=0.1, lead_time=2):
    return replace(corridor(20, lapsing(15, express), lapsing(15, standard), lead_time=lead_time), cancelled=cancelled)


def unlucky(seed, capacity, lead_time=2, days=1):
    rng, plain = random.Random(seed), random_timetable(seed, capacity, lead_time, days)
    shares = [rng.choice([0, 0.1, 0.3]) for _ in range(2)]
    rows = [
        Day(
            day.capacity,
            *map(Demand.with_no_shows, (day.express_demand, day.standard_demand), shares),
            rng.choice([0, 0.2]),
        )
        for day in plain.days
    ]
    return replace(plain, days=rows, penalty=max(plain.penalty, 1.3 * plain.express_fare, 1.3 * plain.standard_fare))


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-6)


@pytest.mark.parametrize(
    ("rates", "given", "pair", "best", "morning"),
    [
        ((0.1, 0.1, 0), 1877.496053, (13, 10), 2035.058334, 2072.757868),
        ((0.05, 0.2, 0), 1882.215789, (14, 10), 2038.460242, 2080.740309),
        ((0, 0, 0.1), 1730.678620, (13, 7), 1743.033391, 1761.529475),
        ((0.1, 0.1, 0.1), 1646.809543, (14, 9), 1715.190933, 1749.415132),
    ],
)
def test_reference_values(rates, given, pair, best, morning):
    plan, rule = optimal_limits(paper(*rates)), morning_limits(paper(*rates))
    assert (evaluate(paper(*rates), 14, 7).revenue, plan.revenue, rule.revenue) == close((given, best, morning))
    assert (plan.express_limit, plan.standard_limit, rule.proven) == (*pair, True)


def test_more_reference_values():
    plan = optimal_limits(corridor(10, lapsing(20, 0.2), lapsing(3, 0.2), (150, 95)))
    assert (plan.express_limit, plan.standard_limit, plan.revenue) == close((14, 0, 1430.706143))
    assert evaluate(paper(lead_time=3), 14, 9).revenue == close(1737.882177)
    days, sailing = [Day(n, lapsing(5), lapsing(6), 0.1) for n, *_ in BARGE], [(14 * bool(n), 9) for n, *_ in BARGE]
    revenues = [evaluate_week(Timetable(days, 110, 95, 175, lead), sailing).revenue for lead in (2, 3)]
    assert revenues == close([466.914143, 606.909546])
    members = [Member(paper(cancelled=0), 40), Member(corridor(20, lapsing(5), lapsing(7)), 40)]
    assert evaluate_group(members, [(16, 13), (20, 11)]).revenue == close(3348.650023)
    products = mix((110, lapsing(10), 1), (95, lapsing(8), 2), (80, lapsing(8, 0.2), 3))
    assert evaluate_products(products, (14, 10, 4)).revenue == close(1865.061401)


@pytest.mark.parametrize("size", [1, 256, 257, 900])
def test_thinning_is_binomial(size):
    values = np.random.default_rng(size).random(size)
    table = binom.pmf(np.arange(size), np.arange(size)[:, None], 0.85)
    assert thinned(values, 0.15) == pytest.approx(values @ table, abs=1e-11)
    assert by_bookings(values, 0.15) == pytest.approx(table @ values, abs=1e-11)


@pytest.mark.parametrize("share", [1e-9, 0.01, 0.3, 0.95])
@pytest.mark.parametrize("fare", [0.1, 95, 174.9])
def test_the_most_bookings_worth_taking(share, fare):
    slots = np.array([1, 2, 20, 1000])
    most = worth_booking(slots, share, fare, 175)
    assert (binom.sf(slots - 1, most, 1 - share) >= fare / 175 - 1e-9).all()
    assert (binom.sf(slots - 1, (most - 2).clip(0), 1 - share) < fare / 175).all()


@pytest.mark.parametrize(("capacity", "lead_time", "days"), [(3, 2, 1), (3, 1, 1), (2, 3, 1), (2, 2, 3), (1, 3, 2)])
@pytest.mark.parametrize("seed", seeds(10, quick=1))
def test_pairs_policies_caps_and_limits_by_day_against_brute_force(seed, capacity, lead_time, days):
    case, rng = unlucky(seed, capacity, lead_time, days), random.Random(seed)
    plans = {pair: evaluate(case, *pair) for pair in np.ndindex(3 * capacity + 4, 3 * capacity * lead_time + 4)}
    for cap in (None, 0.1):
        allowed = (plan.revenue for plan in plans.values() if plan.excess <= (cap or 99))
        assert optimal_limits(case, max_excess=cap).revenue == close(max(allowed))
    slots = max(day.capacity for day in case.days)
    assert compare_policies(case)[Policy.LITTLEWOOD].revenue == close(
        max(p.revenue for p in plans.values() if p.express_limit == slots)
    )
    by_day = week_limits(case, max_excess=0.1)
    assert (by_day.excess <= 0.1 + 1e-12, by_day.revenue >= optimal_limits(case, max_excess=0.1).revenue) == (
        True,
        True,
    )
    limits = [(rng.randint(0, capacity + 2), rng.randint(0, 4)) for _ in range(days)]
    plan, expected = evaluate_week(case, limits), brute_force(case, limits)
    assert {name: getattr(plan, name) for name in expected} == close(expected)


@pytest.mark.parametrize(("lead_time", "days"), [(1, 1), (2, 1), (4, 1), (2, 3), (3, 3)])
@pytest.mark.parametrize("seed", seeds(6, quick=2))
def test_every_cut_lies_under_every_excess(seed, lead_time, days):
    case = unlucky(seed + 20, 5, lead_time, days)
    model = as_model(case)
    cuts = Cuts(model, model.every_day([0, 0]), [Axis(model, product, range(days)) for product in (0, 1)])
    shape = [axis.top + 1 for axis in cuts.axes]
    excess = np.reshape([evaluate(case, *cell).excess for cell in np.ndindex(*shape)], shape)
    for cut in (cuts.capacity_cut, *map(cuts.exact, np.ndindex(*shape))):
        assert (cut.excess + np.add.outer(*cut.by_axis) <= excess + 1e-10).all()


@pytest.mark.parametrize("seed", seeds(30, quick=3))
def test_morning_limits_against_value_iteration(seed):
    case = unlucky(seed, 2, days=1 + seed % 3)
    plan = morning_limits(case)
    assert plan.proven
    assert value_iteration(case, rounds=600, overbooking=3) == pytest.approx(plan.revenue, rel=1e-6, abs=1e-6)
    assert value_iteration(case, plan.tables, 600, 3) == pytest.approx(plan.revenue, rel=1e-6, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("lead_time", "cap"), [(2, None), (2, 1.5), (3, None), (3, 1.5)])
def test_morning_limits_against_the_simulation(lead_time, cap):
    case = paper(lead_time=lead_time)
    plan, model = morning_limits(case, max_excess=cap), as_model(case)
    log = run_tables(model, list(map(np.array, plan.tables)), random_requests(model, 3000, 100, 7), 7)
    found = log.revenue(model).mean(), log.trucked.mean(), (log.trucked > 0).mean(), log.waiting.mean()
    assert found == pytest.approx((plan.revenue, plan.excess, plan.trucking_chance, plan.carry_over), rel=0.02)
    assert plan.revenue >= optimal_limits(case, max_excess=cap).revenue
    assert log.trucked.mean() <= 1.02 * (cap or 99)


@pytest.mark.parametrize(("lead_time", "days"), [(1, 1), (2, 4), (5, 1), (3, 3)])
@pytest.mark.parametrize("seed", range(4))
def test_the_simulation_agrees_with_the_chain(seed, lead_time, days):
    case = unlucky(seed + 40, 12, lead_time, days)
    exact = evaluate(case, 9, 9)
    for name, estimate in asdict(simulate(case, 9, 9, days=3000, runs=20, seed=seed)).items():
        expected = getattr(exact, name)
        assert estimate["mean"] == pytest.approx(expected, abs=1.2 * estimate["sd"] + 2e-3 * max(abs(expected), 1))


@pytest.mark.parametrize("leads", [(1, 2, 3), (2, 3), (1, 1, 2), (2, 4)], ids=str)
@pytest.mark.parametrize("seed", seeds(3, quick=1))
def test_products_against_brute_force(leads, seed):
    rng = random.Random(f"{seed}{leads}")
    demands = (random_demand(rng, 1).with_no_shows(rng.choice([0, 0.2])) for _ in leads)
    case = ProductMix(1, list(map(Product, "abc", (110, 95, 80), demands, leads)), 175, rng.choice([0, 0.2]))
    plans = [evaluate_products(case, limits) for limits in itertools.product(*(range(lead + 4) for lead in leads))]
    assert product_limits(case).revenue == close(max(plan.revenue for plan in plans))
    plan = rng.choice([plan for plan in plans if max(plan.limits) <= 2])
    assert plan.excess == close(products_excess(case, plan.limits))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_a_group_against_enumeration_and_the_simulation(seed):
    members = [Member(unlucky(seed + 50 * n, 1, 1 + n), 0.3) for n in range(2)]
    every = itertools.product(np.ndindex(6, 6), np.ndindex(5, 8))
    assert group_limits(members).revenue == close(max(evaluate_group(members, limits).revenue for limits in every))
    cases = [unlucky(seed + 9 * n, 8, 2 + n, 3) for n in range(2)]
    group = Group(list(map(as_model, cases)), [0.3, 0.3], [None, None])
    simulated = simulated_group(group, [np.full((3, 2), 6)] * 2, 3000, 40)
    for exact, daily in zip(
        evaluate_group([Member(each, 0.3) for each in cases], [(6, 6)] * 2).members, simulated, strict=True
    ):
        assert (daily.trucked.mean(), daily.rerouted.mean()) == pytest.approx((exact.excess, exact.rerouted), abs=0.03)


def test_a_cancelled_departure_trucks_every_destination():
    case = replace(corridor(20, Demand.fixed(10), Demand.fixed(0)), cancelled=0.1)
    assert cheapest_first_cost(as_model(case), np.array([[10, 0]]), (0.5, 0.5), (100, 250)) == close(175)
