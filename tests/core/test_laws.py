"""What must hold for any input, on seeded random ones with fixed and gappy demands among them."""

import itertools
import random
from dataclasses import replace

import pytest

from cfcm_xl import (
    Member,
    Product,
    ProductMix,
    Timetable,
    evaluate,
    evaluate_products,
    group_limits,
    morning_limits,
    optimal_limits,
    product_limits,
    week_limits,
)
from tests.corridors import corridor, ordinary_week, random_demand, random_timetable

each_seed = pytest.mark.parametrize("seed", range(20))


def same(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9)


def random_mix(rng, capacity=6):
    leads = [rng.randint(1, 3) for _ in range(rng.randint(1, 4))]
    fares = rng.sample([80, 90, 95, 110], len(leads))
    rows = zip(fares, leads, strict=True)
    return ProductMix(capacity, [Product(str(f), f, random_demand(rng, capacity // 2), lead) for f, lead in rows], 175)


def random_members(seed):
    rng = random.Random(seed)
    corridors = [random_timetable(seed + 30 * n, 7, rng.randint(1, 3), rng.choice([1, 3])) for n in range(2)]
    return [
        Member(each, rng.choice([None, 20, 20]), rng.choice([None, 0.05])) for each in (*corridors, random_mix(rng))
    ]


def turned(case, day):
    return replace(case, days=[*case.days[day:], *case.days[:day]]) if isinstance(case, Timetable) else case


def priced(case, factor):
    if isinstance(case, ProductMix):
        products = [replace(each, fare=each.fare * factor) for each in case.products]
        return ProductMix(case.capacity, products, case.penalty * factor)
    prices = ("express_fare", "standard_fare", "penalty")
    return replace(case, **{name: getattr(case, name) * factor for name in prices})


@each_seed
def test_the_order_of_products_does_not_matter(seed):
    rng = random.Random(seed)
    case, cap = random_mix(rng), rng.choice([None, 0.05])
    best = product_limits(case, max_excess=cap)
    other = product_limits(replace(case, products=case.products[::-1]), max_excess=cap)
    assert (other.limits[::-1], other.revenue, other.proven) == (best.limits, same(best.revenue), best.proven)


@pytest.mark.slow
@each_seed
def test_the_first_day_of_a_timetable_does_not_matter(seed):
    timetable, cap = replace(random_timetable(seed, 30, 2 + (seed % 5 == 0), 5), penalty=175), [None, 0.1][seed % 2]
    for solve in (week_limits, morning_limits):
        first, other = (solve(turned(timetable, day), max_excess=cap) for day in (0, 1 + seed % 4))
        assert other.revenue == same(first.revenue)


@pytest.mark.slow
@each_seed
def test_the_order_of_a_group_and_its_first_day_do_not_matter(seed):
    members = random_members(seed)
    best = group_limits(members)
    other = group_limits([replace(each, corridor=turned(each.corridor, 1)) for each in members[::-1]])
    for name in ("revenue", "rerouted", "taken"):
        found, expected = ([getattr(each, name) for each in plan.members] for plan in (other, best))
        assert found[::-1] == pytest.approx(expected, abs=1e-7)


def test_a_capped_group_in_any_order():
    rows = (30, 8, 2, 150, 60), (10, 11, 14, 175, 20), (20, 14, 10, 250, 60)
    members = [Member(corridor(*row[:3], penalty=row[3]), row[4], 0.05) for row in rows]
    plans = [group_limits(order) for order in itertools.permutations(members)]
    assert [plan.revenue for plan in plans] == same([plans[0].revenue] * 6)
    assert plans[0].revenue > 5196.45
    assert max(each.excess for each in plans[0].members) <= 0.05


@pytest.mark.slow
@each_seed
@pytest.mark.parametrize("factor", [1 / 1024, 4096])
def test_scaling_all_prices_scales_the_revenue(seed, factor):
    timetable, products = random_timetable(seed, 12, 2, 1 + seed % 3), random_mix(random.Random(seed))
    dear = replace(timetable, penalty=175)
    solvers = (optimal_limits, timetable), (week_limits, timetable), (morning_limits, dear), (product_limits, products)
    for solve, case in solvers:
        assert solve(priced(case, factor)).revenue / factor == same(solve(case).revenue)
    members = random_members(seed)
    scaled = [
        Member(priced(each.corridor, factor), each.rerouting_cost and each.rerouting_cost * factor, each.max_excess)
        for each in members
    ]
    assert group_limits(scaled).revenue / factor == same(group_limits(members).revenue)


@pytest.mark.parametrize("seed", range(60))
def test_two_products_are_express_and_standard(seed):
    timetable, cap = random_timetable(seed, 12, 1 + seed % 4), [None, 0.05][seed % 2]
    (day,) = timetable.days
    express = Product("E", timetable.express_fare, day.express_demand, 1)
    standard = Product("S", timetable.standard_fare, day.standard_demand, timetable.lead_time)
    case = ProductMix(day.capacity, [standard, express], timetable.penalty)
    assert product_limits(case, max_excess=cap).revenue == same(optimal_limits(timetable, max_excess=cap).revenue)
    for pair in ((day.capacity, day.capacity), (2, 30), (30, 1)):
        products, classes = evaluate_products(case, pair[::-1]), evaluate(timetable, *pair)
        assert (products.revenue, products.utilisation) == same((classes.revenue, classes.utilisation))


@pytest.mark.slow
@each_seed
def test_a_group_with_no_rerouting_earns_what_its_members_do(seed):
    members = [replace(each, rerouting_cost=[None, 200][seed % 2]) for each in random_members(seed)]
    solvers = (week_limits, week_limits, product_limits)
    own = [solve(each.corridor, max_excess=each.max_excess) for solve, each in zip(solvers, members, strict=True)]
    assert [each.revenue for each in group_limits(members).members] == same([each.revenue for each in own])


CAPS = [0, 0.02, 0.2, None]


def never_falls(revenues):
    return all(later >= earlier - 1e-9 * abs(earlier) for earlier, later in itertools.pairwise(revenues))


def check_both_laws(revenue, lead_times):
    table = [[revenue(lead_time, cap) for cap in CAPS] for lead_time in lead_times]
    assert all(map(never_falls, table)), f"a looser cap earns less: {table}"
    assert all(map(never_falls, zip(*table, strict=True))), f"a longer lead time earns less: {table}"


@each_seed
def test_a_pair_never_earns_less_with_a_longer_lead_time_or_a_looser_cap(seed):
    timetable = random_timetable(seed, 12, days=1 + seed % 3)
    check_both_laws(
        lambda days, cap: optimal_limits(replace(timetable, lead_time=days), max_excess=cap).revenue, range(1, 5)
    )


@each_seed
def test_nor_do_products(seed):
    case = random_mix(random.Random(seed))

    def revenue(days_more, cap):
        first = replace(case.products[0], lead_time=case.products[0].lead_time + days_more)
        return product_limits(replace(case, products=[first, *case.products[1:]]), max_excess=cap).revenue

    check_both_laws(revenue, range(2))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_nor_do_limits_by_day(seed):
    timetable, _ = ordinary_week(seed, capacities=(6, 8, 12))
    check_both_laws(
        lambda days, cap: week_limits(replace(timetable, lead_time=days), max_excess=cap).revenue, (1, 2, 3)
    )


@pytest.mark.parametrize("seed", range(8))
def test_nor_do_morning_limits(seed):
    timetable = replace(random_timetable(seed, 12, days=1 + seed % 2), express_fare=110, standard_fare=95, penalty=175)
    check_both_laws(
        lambda days, cap: morning_limits(replace(timetable, lead_time=days), max_excess=cap).revenue, (1, 2)
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_nor_does_a_group(seed):
    rng = random.Random(seed)
    one, other = (corridor(rng.randint(3, 8), rng.uniform(1, 6), rng.uniform(1, 6)) for _ in range(2))

    def revenue(days, cap):
        return group_limits([Member(replace(one, lead_time=days), 40, cap), Member(other, 40)]).revenue

    check_both_laws(revenue, (1, 2, 3))
