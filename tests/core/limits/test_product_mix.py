import itertools
import random

import numpy as np
import pytest

from cfcm_xl import Demand, Product, ProductMix, break_even, evaluate, evaluate_products, optimal_limits, product_limits
from cfcm_xl.core.corridor import mix_as_model
from cfcm_xl.core.yard import deadlines
from cfcm_xl.core.yard.flows import cached_flows
from cfcm_xl.core.yard.simulated_flows import estimated_flow
from tests.corridors import PAPER_REVENUE, corridor, mix, random_demand
from tests.oracle import products_excess
from tests.seeds import seeds


def test_reference_values():
    first = [(110, 10, 1), (95, 8, 2)]
    assert product_limits(mix(*first)).revenue == pytest.approx(1840.354019, abs=1e-6)
    best = product_limits(mix(*first, (80, 8, 3)))
    assert (*best.limits, best.revenue, best.excess, best.proven) == pytest.approx(
        (13, 9, 3, 1946.432864, 0.281992, True), abs=1e-6
    )
    assert evaluate_products(mix(*first, (80, 8, 4)), (12, 8, 4)).revenue == pytest.approx(1945.269496, abs=1e-6)
    best = product_limits(mix((130, 4, 1), (110, 11, 1), (95, 15, 2)))
    assert (*best.limits, best.revenue) == pytest.approx((6, 10, 7, 2125.618764), abs=1e-6)
    best = product_limits(mix((95, 15, 2), (110, 15, 1)))
    assert (*best.limits, best.revenue) == pytest.approx((7, 14, PAPER_REVENUE))


@pytest.mark.parametrize(
    "leads", [(1, 2, 3), (2, 3), (1, 1, 2), (2, 2, 1), (3,), (1, 2, 4), (3, 4), (2, 4), (1, 1, 1)], ids=str
)
@pytest.mark.parametrize("seed", seeds(5, quick=1))
def test_against_a_literal_enumeration(leads, seed):
    rng = random.Random(f"{seed}{leads}")
    capacity, cap = rng.choice([1, 2]) if sum(leads) < 7 else 1, rng.choice([None, 0.03])
    products = [
        Product(str(n), rng.choice([80, 95, 110]), random_demand(rng, capacity), lead) for n, lead in enumerate(leads)
    ]
    case = ProductMix(capacity, products, rng.choice([100, 175]))
    plans = [
        evaluate_products(case, limits) for limits in itertools.product(*(range(lead * capacity + 1) for lead in leads))
    ]
    assert np.isfinite([(plan.revenue, plan.excess) for plan in plans]).all()
    for plan in rng.sample(plans, 3):
        assert plan.excess == pytest.approx(products_excess(case, plan.limits), abs=1e-9 + 3 * plan.revenue_error)
    best = product_limits(case, max_excess=cap)
    assert best.revenue == pytest.approx(
        max(p.revenue for p in plans if p.excess <= (cap or 99) + 1e-12), rel=1e-9, abs=1e-9
    )


@pytest.mark.parametrize(
    "case",
    [
        mix((110, 50, 1), (95, 40, 2), (80, 40, 3), capacity=100),
        mix((120, 9, 1), (105, 9, 2), (90, 9, 3), (80, 12, 3), capacity=30),
    ],
)
def test_larger_mixes_are_proven_and_agree_with_the_simulation(case):
    best = product_limits(case)
    flow, error = estimated_flow(mix_as_model(case), np.array([best.limits]))
    assert (best.proven, best.excess) == (True, pytest.approx(flow.excess, abs=2 * error))
    for step in itertools.product((-1, 0, 1), repeat=len(best.limits)):
        assert evaluate_products(case, np.add(best.limits, step).clip(0).tolist()).revenue <= best.revenue * (1 + 1e-10)


def test_beyond_the_chain_an_estimate_is_labelled_and_close(monkeypatch):
    case = mix((110, 3, 1), (95, 3, 2), (80, 3, 4), capacity=6)
    best = product_limits(case)
    monkeypatch.setattr(deadlines, "MOST_STATES", 0)
    cached_flows.cache_clear()
    estimate = product_limits(case)
    cached_flows.cache_clear()
    assert (best.proven, estimate.proven, estimate.revenue_error > 0) == (True, False, True)
    assert estimate.revenue == pytest.approx(best.revenue, rel=3e-3)


def test_two_products_too_large_to_fold_get_the_pairs_exact_answer():
    case = mix((110, 750, 1), (95, 3000, 5), capacity=1000)
    plan, pair = evaluate_products(case, (300, 3000)), evaluate(corridor(1000, 750, 3000, lead_time=5), 300, 3000)
    assert (plan.revenue, plan.revenue_error, pair.revenue_error) == (pytest.approx(pair.revenue, rel=1e-10), 0, 0)


@pytest.mark.parametrize("today", [[10], [5, 5]])
def test_fixed_demands_that_fill_the_slots_exactly(today):
    best = product_limits(mix(*((110, Demand.fixed(count), 1) for count in today), (95, Demand.fixed(10), 3)))
    assert (best.revenue, best.proven) == (2050, True)


def test_breaking_even():
    for fares, parameter in (((121, 95), "express_fare"), ((107, 95), "express_fare"), ((110, 100), "standard_fare")):
        product = parameter == "standard_fare"
        mean = break_even(corridor(), parameter, fares[product])
        assert optimal_limits(corridor(20, *(15, mean)[:: 1 if product else -1], fares)).revenue == pytest.approx(
            PAPER_REVENUE
        )
    assert [break_even(corridor(), "express_fare", fare) for fare in (110, 99)] == [15, None]
