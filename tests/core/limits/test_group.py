import itertools
import random

import numpy as np
import pytest

from cfcm_xl import CfcmError, Member, evaluate_group, group_limits, product_limits, week_limits
from cfcm_xl.core.corridor import as_model, mix_as_model
from cfcm_xl.core.group import Group
from cfcm_xl.core.studies.group_replay import simulated_group
from cfcm_xl.core.yard.balances import cheapest_first_cost
from tests.corridors import BARGE, corridor, mix, random_timetable, week
from tests.oracle import one_day
from tests.seeds import seeds

FULL, ROOMY = Member(corridor(), 40), Member(corridor(20, 5, 7), 40)


def pairs(plan):
    return [(day.express_limit, day.standard_limit) for day in plan.days]


def test_reference_values():
    own = [pairs(week_limits(each.corridor)) for each in (FULL, ROOMY)]
    assert evaluate_group([FULL, ROOMY], own).revenue == pytest.approx(3295.491079, abs=1e-6)
    best = group_limits([FULL, ROOMY])
    assert (best.revenue, best.proven) == (pytest.approx(3532.767058, abs=1e-6), True)
    assert [pairs(each) for each in best.members] == [[(16, 13)], [(20, 11)]]
    assert evaluate_group([FULL, FULL], [(14, 7)] * 2).revenue == pytest.approx(4129.652182, abs=1e-6)
    three = [FULL, Member(ROOMY.corridor), Member(corridor(10, 6, 8, (130, 105), 240), 60)]
    assert evaluate_group(three, [(16, 9), (10, 14), (8, 6)]).revenue == pytest.approx(4667.744054, abs=1e-6)


@pytest.mark.parametrize(
    ("shares", "costs", "revenue"),
    [((0.5, 0.3, 0.2), (150, 180, 230), 2066.501760), ((0.05, 0.45, 0.5), (100, 160, 196), 2070.366069)],
)
def test_the_cheapest_destinations_first(shares, costs, revenue):
    plan = week_limits(corridor())
    cost = cheapest_first_cost(as_model(corridor()), np.array([[14, 7]]), shares, costs)
    assert plan.revenue + 175 * plan.excess - cost == pytest.approx(revenue, abs=1e-6)


@pytest.mark.parametrize("seed", seeds(8, quick=1))
def test_against_a_simulation_of_the_whole_group(seed):
    rng, days, period = np.random.default_rng(seed), 12_000, 1 + seed % 2 * 2
    timetables = [
        week([(rng.integers(1, 7), *rng.uniform(0.5, 4, 2)) for _ in range(period)], 1 + (seed + n) % 4)
        for n in range(3)
    ]
    costs, limits = [40, None, rng.choice([20, 40, 200])], rng.integers(0, 8, (3, period, 2))
    yards, totals = [(0,) * (each.lead_time - 1) for each in timetables], np.zeros((3, 3))
    order = Group(list(map(as_model, timetables)), costs, [None] * 3).order
    assert [min(costs[at] or 175, 175) for at in order] == sorted(min(cost or 175, 175) for cost in costs)
    for day in range(days):
        over, empty = [0] * 3, [0] * 3
        for at, each in enumerate(timetables):
            today, before = each.days[day % period], sum(yards[at])
            express, standard = (
                min(rng.poisson(d.mean), top)
                for d, top in zip((today.express_demand, today.standard_demand), limits[at, day % period], strict=True)
            )
            yards[at], over[at] = one_day(today.capacity, yards[at], express, standard)
            empty[at] = today.capacity - (before + express + standard - over[at] - sum(yards[at]))
        for sender, taker in itertools.product((at for at in order if costs[at]), order):
            moved = min(over[sender], empty[taker]) * (costs[sender] < 175)
            over[sender], empty[taker] = over[sender] - moved, empty[taker] - moved
            totals[sender, 0] += moved
            totals[taker, 1] += moved
        totals[:, 2] += over
    plan = evaluate_group(list(map(Member, timetables, costs)), limits.tolist())
    exact = np.array([(each.rerouted, each.taken, each.excess) for each in plan.members])
    assert totals / days == pytest.approx(exact, abs=0.04, rel=0.04)


@pytest.mark.parametrize("seed", seeds(16, quick=2))
def test_two_corridors_against_enumeration(seed):
    rng = random.Random(seed)
    lead_times = (1, 2) if seed % 4 else (1, 3)
    members = [
        Member(
            random_timetable(seed + 50 * n, 2 - (lead == 3), lead),
            rng.choice([None, 0.5, 30]),
            rng.choice([None, 0.05]),
        )
        for n, lead in enumerate(lead_times)
    ]
    slots = sum(each.corridor.days[0].capacity for each in members)
    rooms = [slots if each.saving else each.corridor.days[0].capacity for each in members]
    options = (itertools.product(range(n + 1), range(lead * n + 1)) for lead, n in zip(lead_times, rooms, strict=True))
    plans = (evaluate_group(members, limits) for limits in itertools.product(*options))
    allowed = (
        p
        for p in plans
        if all(x.excess <= (m.max_excess or 99) + 1e-10 for x, m in zip(p.members, members, strict=True))
    )
    assert group_limits(members).revenue == pytest.approx(max(plan.revenue for plan in allowed), rel=1e-9, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("cap", [None, 0.05])
def test_a_daily_train_beside_a_barge(cap):
    members = [Member(corridor(), 40, cap), Member(week(BARGE), 40)]
    best, own = (
        group_limits(members),
        [pairs(week_limits(each.corridor, max_excess=each.max_excess)) for each in members],
    )
    assert not best.proven
    assert best.revenue > 1.02 * evaluate_group(members, [own[0][0], own[1]]).revenue
    assert best.members[0].excess <= (cap or 99) + 1e-10
    limits = np.array([pairs(each) for each in best.members])
    for place, step in itertools.product(np.ndindex(limits.shape), (1, -1)):
        moved = limits.copy()
        moved[place] = max(moved[place] + step, 0)
        other = evaluate_group(members, moved.tolist())
        assert other.revenue <= best.revenue * (1 + 1e-10) or other.members[0].excess > (cap or 99)


def test_products_in_a_group():
    mixes = mix((110, 10, 1), (95, 8, 2), (80, 8, 3)), mix((110, 5, 1), (95, 7, 2))
    members, own = [Member(each, 40) for each in mixes], [product_limits(each).limits for each in mixes]
    assert own == [(13, 9, 3), (20, 29)]
    assert evaluate_group(members, own).revenue == pytest.approx(3197.667931, abs=1e-6)
    assert evaluate_group(members, [(16, 12, 8), (12, 12)]).revenue == pytest.approx(3304.038464, abs=1e-6)
    best = group_limits(members)
    assert (best.revenue > 3304.04, best.proven) == (True, False)
    assert evaluate_group(members, [each.limits for each in best.members]).revenue == pytest.approx(best.revenue)
    beside_a_barge = group_limits([members[0], Member(week(BARGE), 40)])
    assert (len(beside_a_barge.members[0].limits), len(beside_a_barge.members[1].days)) == (3, 7)


@pytest.mark.parametrize("seed", range(6))
def test_products_in_a_group_against_the_simulation(seed):
    rng = random.Random(seed)
    leads = [(1, 2, 3), (2, 3), (1, 2, 4), (1, 1, 2), (3,), (2, 4)][seed]
    mixes = [mix(*((90 + lead, rng.uniform(1, 3), lead) for lead in each), capacity=5) for each in (leads, (1, 3))]
    limits = [[rng.randint(2, 5) for _ in each.products] for each in mixes]
    plan = evaluate_group([Member(each, 40) for each in mixes], limits)
    group = Group(list(map(mix_as_model, mixes)), [40, 40], [None, None])
    simulated = simulated_group(group, [np.array([each]) for each in limits], 2000, 50)
    for exact, daily in zip(plan.members, simulated, strict=True):
        found = daily.revenue.mean(), daily.trucked.mean(), daily.rerouted.mean()
        assert found == pytest.approx((exact.revenue, exact.excess, exact.rerouted), rel=0.015, abs=0.015)


def test_refusals():
    for members, message in (
        ([FULL], "has 1"),
        ([FULL] * 21, "has 21"),
        ([Member(week()), Member(week(BARGE[:5]))], "7 and 5"),
    ):
        with pytest.raises(CfcmError, match=message):
            group_limits(members)
