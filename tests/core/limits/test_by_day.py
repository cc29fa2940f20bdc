import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from cfcm_xl import CfcmError, Day, Demand, Timetable, evaluate, evaluate_week, optimal_limits, week_limits
from cfcm_xl.core.corridor import as_model
from cfcm_xl.core.limits import by_day
from cfcm_xl.core.limits.sweep import sweep
from cfcm_xl.core.yard import band, chain
from cfcm_xl.core.yard.flows import cached_flows
from tests.corridors import BARGE, PAPER_REVENUE, random_demand, random_timetable, week
from tests.oracle import brute_force
from tests.seeds import seeds

REFERENCE_LIMITS = list(zip((14, 13, 15, 14, 16, 4, 0), (11, 11, 11, 10, 14, 2, 2), strict=True))


def limits_of(plan):
    return [(day.express_limit, day.standard_limit) for day in plan.days]


@pytest.mark.slow
def test_reference_week():
    assert evaluate_week(week(), REFERENCE_LIMITS).revenue == pytest.approx(1869.460679, abs=1e-6)
    assert week_limits(week()).revenue > 1869.460678
    assert limits_of(week_limits(week(), same_every_day=True)) == [(14, 11)] * 7


@pytest.mark.parametrize("days", [1, 2, 7])
def test_identical_days_give_the_single_day_answer(days):
    plan = week_limits(week([(20, 15, 15)] * days))
    assert limits_of(plan) == [(14, 7)] * days
    assert [each.revenue for each in (plan, *plan.days)] == pytest.approx([PAPER_REVENUE] * (days + 1))


@pytest.mark.parametrize("seed", seeds(40, quick=5))
def test_the_figures_by_day_against_brute_force(seed):
    timetable, rng = random_timetable(seed, 4, 2 if seed < 30 else seed % 2 * 2 + 1, 2 + seed % 4), random.Random(seed)
    cap = rng.choice([None, 0.05])
    best = week_limits(timetable, max_excess=cap)
    assert best.revenue >= optimal_limits(timetable, max_excess=cap).revenue
    assert cap is None or best.excess <= cap + 1e-12
    for limits in (limits_of(best), [(rng.randint(0, 6), rng.randint(0, 11)) for _ in timetable.days]):
        plan, expected = evaluate_week(timetable, limits), brute_force(timetable, limits)
        assert {name: getattr(plan, name) for name in expected} == pytest.approx(expected, rel=1e-9, abs=1e-9)
        loaded = sum(each.utilisation * day.capacity for each, day in zip(plan.days, timetable.days, strict=True))
        assert loaded == pytest.approx(plan.utilisation * sum(day.capacity for day in timetable.days), abs=1e-9)


@pytest.mark.parametrize("seed", seeds(24, quick=1))
def test_limits_by_day_are_the_best_of_all_on_a_small_timetable(seed):
    """The search proves nothing, but here every combination can be tried. The oracle confirms the winner's revenue."""
    rng = random.Random(seed)
    capacities = rng.choice([(2, 1), (2, 0), (3, 1), (1, 1, 0)])
    days = [Day(slots, random_demand(rng, 2), random_demand(rng, 2)) for slots in capacities]
    timetable, cap = Timetable(days, 110, 95, 175, rng.choice([2, 2, 3])), rng.choice([None, 0.05])
    most = max(capacities)
    pairs = list(itertools.product(range(most + 1), range(most * timetable.lead_time + 1)))
    plans = (evaluate_week(timetable, limits) for limits in itertools.product(pairs, repeat=len(days)))
    best = max((plan for plan in plans if cap is None or plan.excess <= cap), key=lambda plan: plan.revenue)
    assert brute_force(timetable, limits_of(best))["revenue"] == pytest.approx(best.revenue)
    assert week_limits(timetable, max_excess=cap).revenue == pytest.approx(best.revenue)


def test_express_is_closed_on_days_with_no_departure():
    plan = week_limits(week([(90, 18, 12), (0, 0, 12)] * 2))
    assert [day.express_limit > 0 for day in plan.days] == [True, False] * 2


@pytest.mark.slow
def test_a_week_that_may_never_truck_gains_from_a_longer_lead_time():
    days = [(slots, 8, 10) for slots in (20, 20, 10, 20, 20, 10, 0)]
    two_days, three_days = (week_limits(week(days, lead_time), max_excess=0) for lead_time in (2, 3))
    assert three_days.revenue >= two_days.revenue >= 1318
    assert three_days.excess <= 1e-12


def test_the_first_day_does_not_matter():
    turned = replace(week(), days=[*week().days[3:], *week().days[:3]])
    assert evaluate(turned, 14, 11).revenue == pytest.approx(1853.575038)


def test_refusals():
    with pytest.raises(CfcmError, match="lead time is 14, above the limit of 5 for a timetable of 7 days"):
        week([(1000, 5, 5)] * 7, 14)
    with pytest.raises(CfcmError, match="Give 7 pairs"):
        evaluate_week(week(), (14, 11))


def test_reference_values_with_longer_lead_times():
    plan = evaluate(week(lead_time=3), 14, 11)
    assert (plan.revenue, plan.excess) == pytest.approx((1879.977969, 0.204699), abs=1e-6)
    sailing = [(14 if slots else 0, 9) for slots, *_ in BARGE]
    revenues = [evaluate_week(week(BARGE, lead_time), sailing).revenue for lead_time in (2, 3, 4)]
    assert revenues == pytest.approx([641.880492, 788.291730, 790.363264], abs=1e-6)
    assert evaluate(week(BARGE, 4), 10, 8).revenue == pytest.approx(589.945625, abs=1e-6)


@pytest.mark.parametrize(("pair", "lead_time"), [((35, 30), 4), ((30, 45), 6), ((20, 40), 14), ((50, 70), 3)])
def test_the_band_of_identical_days_is_the_folded_chain(pair, lead_time, monkeypatch):
    one = evaluate(week([(60, 30, 40)], lead_time), *pair)
    for few_states in (0, 10_000):  # by iteration, and as a matrix
        monkeypatch.setattr(band, "_FEW_STATES", few_states)
        cached_flows.cache_clear()
        assert vars(evaluate(week([(60, 30, 40)] * 3, lead_time), *pair)) == pytest.approx(vars(one), abs=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_no_single_step_improves_a_climb(seed):
    rng = random.Random(seed)
    timetable = week([(rng.choice([40, 60]), rng.uniform(10, 50), rng.uniform(10, 50)) for _ in range(4)], 2 + seed % 2)
    plan = by_day.improved(as_model(timetable), np.full((4, 2), 10))
    for at, step in itertools.product(range(8), (1, -1)):
        moved = (plan.limits + step * (np.arange(8).reshape(4, 2) == at)).clip(0)
        assert evaluate_week(timetable, moved).revenue <= plan.revenue * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_iteration_agrees_with_folding(seed, monkeypatch):
    rng = random.Random(seed)
    timetable, plans = random_timetable(seed, 30, 3 + seed % 6, 1), []
    pair = rng.randint(0, 30), rng.randint(0, 90)
    for steps in (0, 500):
        monkeypatch.setattr(chain, "_steps_worth", lambda *_, steps=steps: steps)
        cached_flows.cache_clear()
        plans.append(vars(evaluate(timetable, *pair)) | {"best": optimal_limits(timetable).revenue})
    cached_flows.cache_clear()
    assert plans[1] == pytest.approx(plans[0], rel=1e-9, abs=1e-8)


@pytest.mark.parametrize("seed", seeds(6, quick=3))
def test_a_sweep_from_an_empty_yard_finds_the_best_of_all_its_options(seed):
    """Nobody asks for Standard on the last day, so no change comes round to the first."""
    rng = random.Random(seed)
    timetable = week([(rng.randint(4, 8), rng.uniform(2, 6), mean) for mean in (rng.uniform(2, 6), 5, 0)])
    options = [range(low, low + 3) for low in (rng.randint(1, 5) for _ in range(5))] + [range(1)]
    every = np.reshape(list(itertools.product(*options)), (-1, 3, 2))
    found = sweep(as_model(timetable), every[0], every[0], every[-1], 0)[0]
    best = max(evaluate_week(timetable, limits).revenue for limits in every)
    assert evaluate_week(timetable, found).revenue == pytest.approx(best)


def test_a_large_timetable_settles_by_iteration(monkeypatch):
    monkeypatch.setattr(band, "_MOST_STATES", 0)
    days = [Day(280, *[Demand.from_mean(mean, mean / 2)] * 2) for mean in (210, 230, 190)]
    for express, standard in itertools.product((200, 250), (70, 80, 90)):
        assert evaluate(Timetable(days, 110, 95, 175, 14), express, standard).revenue_error == 0


def test_a_large_timetable_that_does_not_settle_is_refused_and_not_guessed(monkeypatch):
    """As much comes as goes, with hardly any spread, so the yard drifts very slowly."""
    timetable = Timetable([Day(60, Demand.fixed(30), Demand.from_counts([29, 31]))] * 2, 110, 95, 175, 14)
    as_a_matrix = evaluate(timetable, 60, 60).revenue
    assert as_a_matrix == pytest.approx(evaluate(replace(timetable, days=timetable.days[:1]), 60, 60).revenue)
    monkeypatch.setattr(band, "_MOST_STATES", 300)
    cached_flows.cache_clear()
    with pytest.raises(CfcmError, match=r"lead time is 14, .* too slow to settle\. Shorten the lead time"):
        evaluate(timetable, 60, 60)
