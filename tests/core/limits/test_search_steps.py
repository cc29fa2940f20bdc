"""Every special step of a search earns its place: here is a case that earns less without it.

Steps that only save time are in `benchmarks/heuristics.py`.
"""

import random
from dataclasses import replace

import numpy as np
import pytest

from cfcm_xl import Day, Demand, Member, Timetable, group_limits, morning_limits, standard_stop, week_limits
from cfcm_xl.core.corridor import as_model
from cfcm_xl.core.limits import by_day, capped_climb, climb, group_plan, group_search, morning_simulated
from cfcm_xl.core.limits.climb import Climber
from cfcm_xl.core.limits.stop_search import StopSearch
from cfcm_xl.core.studies.policies import best_by_day
from tests.corridors import corridor, lumpy_timetable, ordinary_week, random_full_desk


def by_day_revenue(timetable, cap):
    return lambda: week_limits(timetable, max_excess=cap).revenue


def what_if_revenue(seed, factor):
    model = as_model(ordinary_week(seed)[0])
    return lambda: best_by_day(replace(model, penalty=factor * model.penalty), near=by_day.limits_by_day(model)).revenue


def group_revenue(seed):
    rng, members = random.Random(seed), []
    for _ in range(rng.choice([2, 3, 4])):
        slots, fares = rng.choice([10, 40, 60]), rng.choice([(110, 95), (130, 105), (90, 70), (200, 150)])
        penalty = fares[0] * rng.uniform(1.4, 2)
        means = [round(slots * rng.uniform(0.1, 1.1)) for _ in range(2)]
        cost = rng.choice([None, 10, 40]) if members else 15
        members.append(Member(corridor(slots, *means, fares, penalty), cost, rng.choice([None, 0.05])))
    return lambda: group_limits(members).revenue


def small_group_revenue():
    return group_limits([Member(corridor(12, 8, 5), 20, 0.05), Member(corridor(12, 10, 6), 20, 0.05)]).revenue


def morning_revenue(seed):
    rng = random.Random(seed)
    slots = rng.choice([8, 20, 40, 100])

    def demand():
        mean = slots * rng.uniform(0.2, 1.2)
        return Demand.from_mean(mean, max(1.01 * mean**0.5, mean * rng.choice([0, 0.4])))

    days = [
        Day(rng.choice([slots, slots, slots // 2]), demand(), demand(), rng.choice([0, 0, 0.1]))
        for _ in range(rng.choice([1, 1, 4]))
    ]
    timetable = Timetable(days, rng.choice([90, 100, 110, 150]), 95, rng.choice([160, 250]), rng.choice([3, 4, 6]))
    cap = rng.choice([None, None, 0.05, 0.5])

    return lambda: morning_limits(timetable, max_excess=cap).revenue


def stop_revenue(timetable):
    return lambda: standard_stop(timetable).revenue


def unchanged(_search, stops, *_):
    return stops


def nothing(*_):
    return []


TWO_LUMPY_DAYS = replace(random_full_desk(75), days=random_full_desk(75).days[:2])
BUSY_WEEK = replace(ordinary_week(0, (30, 60, 90))[0], lead_time=3)

STEPS = {
    # The case, and what switches the step off.
    "two at a time": (
        by_day_revenue(*ordinary_week(13, (12, 20))),
        by_day,
        "_two_at_a_time",
        lambda model, pair, *_: pair,
    ),
    "dearer trucking": (by_day_revenue(*ordinary_week(3)), capped_climb, "raise_penalty", lambda *_, **__: None),
    "never truck": (
        by_day_revenue(ordinary_week(9)[0], 0),
        capped_climb,
        "never_truck_limits",
        lambda *_: np.zeros((7, 2)),
    ),
    "the line to the cap": (
        by_day_revenue(*ordinary_week(19, (12, 20))),
        capped_climb,
        "_on_the_line",
        lambda _, safe, *__: safe,
    ),
    "spare slots": (
        by_day_revenue(replace(ordinary_week(61)[0], lead_time=4), 0),
        capped_climb,
        "_last_within_cap",
        lambda *_: None,
    ),
    "a shorter lead time": (
        by_day_revenue(replace(ordinary_week(4, (8, 12, 20))[0], lead_time=4), 0),
        by_day,
        "_at_least_as_with_shorter_lead_time",
        lambda model, best, cap: best,
    ),
    "swaps": (by_day_revenue(*ordinary_week(51)), Climber, "_swaps", nothing),
    "detours": (by_day_revenue(*ordinary_week(153)), Climber, "_detours", nothing),
    "a sweep": (by_day_revenue(*lumpy_timetable(21)), climb, "sweep", nothing),
    "going on when misled": (what_if_revenue(2, 1.5), Climber, "_is_misled", lambda *_: False),
    "a group's trades": (group_revenue(19), group_search, "_MOST_TRADES", 0),
    "a group's surcharges": (group_revenue(19), group_search, "_by_surcharges", lambda group, start, tie: start),
    "a group's binding start": (group_revenue(11), group_search, "_just_binding", lambda model, limits: limits),
    "a group's proof": (small_group_revenue, group_plan, "can_prove", lambda _: False),
    "every stop of a tiny timetable": (stop_revenue(TWO_LUMPY_DAYS), StopSearch, "whole_range", unchanged),
    "each day's stop in turn": (stop_revenue(BUSY_WEEK), StopSearch, "_each_day_in_turn", unchanged),
    "tilted morning limits": (morning_revenue(33), morning_simulated, "_FIRST_SLOPES", ()),
    "the morning pattern search": (morning_revenue(30), morning_simulated, "_MOST_ROUNDS", 0),
}


@pytest.mark.slow
@pytest.mark.parametrize("step", STEPS)
def test_without_the_step_a_case_earns_less(step, monkeypatch):
    revenue, *switch = STEPS[step]
    with_it = revenue()
    monkeypatch.setattr(*switch)
    assert revenue() < 0.9995 * with_it
