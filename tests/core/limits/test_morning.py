import itertools
from dataclasses import replace

import numpy as np
import pytest

from cfcm_xl import CfcmError, Demand, morning_limits, optimal_limits, week_limits
from cfcm_xl.core.corridor import as_model
from cfcm_xl.core.yard.day_by_day import WARM_UP, random_requests
from cfcm_xl.core.yard.desk_by_day import run_tables
from tests.corridors import BARGE, corridor, random_timetable, week
from tests.oracle import one_day, value_iteration
from tests.seeds import seeds


def arrays(plan):
    return list(map(np.array, plan.tables))


WIDE = Demand.from_mean(15, 8)


def dear(timetable):
    return replace(
        timetable, penalty=max(timetable.penalty, 1.2 * max(timetable.express_fare, timetable.standard_fare))
    )


@pytest.mark.parametrize(
    ("case", "revenue"),
    [
        (corridor(), 2094.779067),
        (corridor(20, WIDE, WIDE), 2040.104089),
        (corridor(20, 6, 14), 1935.090856),
        (corridor(fares=(80, 95)), 1824.569651),
        (corridor(100, 75, 75), 10599.626403),
        (week(), 1914.232229),
        (week(BARGE), 717.510222),
    ],
)
def test_reference_values_and_the_simulation(case, revenue):
    plan, timetable = morning_limits(case), as_model(case)
    assert (plan.revenue, plan.proven) == (pytest.approx(revenue, abs=1e-6), True)
    log = run_tables(timetable, arrays(plan), random_requests(timetable, 1400, 100, 3))
    simulated = [log.revenue(timetable).mean(), log.waiting.mean(), log.trucked.mean(), (log.trucked > 0).mean()]
    assert simulated == pytest.approx(
        [revenue, plan.carry_over, plan.excess, plan.trucking_chance], rel=0.006, abs=0.006
    )
    assert log.waiting.max() < max(map(len, plan.tables))
    assert all((np.diff(table, axis=0) <= 0).all() for table in arrays(plan))


def test_the_papers_table_and_its_sentence():
    plan = morning_limits(corridor())
    assert plan.tables[0][:8] == ((20, 11), (19, 10), (18, 9), (17, 8), (16, 7), (15, 6), (14, 5), (13, 5))
    assert (plan.excess, plan.limits(25)[0]) == (0, 0)
    cheap = morning_limits(corridor(fares=(80, 95)))
    assert cheap.limits(0)[0] == 15


@pytest.mark.parametrize("seed", seeds(120, quick=10))
def test_against_value_iteration(seed):
    timetable = dear(random_timetable(seed, 4, days=1 + seed % 3))
    plan = morning_limits(timetable)
    assert plan.proven
    assert value_iteration(timetable, rounds=1500) == pytest.approx(plan.revenue, rel=1e-6, abs=1e-6)
    assert value_iteration(timetable, plan.tables, 1500) == pytest.approx(plan.revenue, rel=1e-6, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("cap", [0, 0.01, 0.1])
@pytest.mark.parametrize("case", [corridor(20, 4, Demand.from_mean(18, 12), penalty=120), week(BARGE), week(BARGE, 3)])
def test_a_cap_is_kept(case, cap):
    plan = morning_limits(case, max_excess=cap)
    assert plan.excess <= cap + 1e-12
    log = run_tables(as_model(case), arrays(plan), random_requests(as_model(case), 2800, 100, 99))
    assert log.trucked.mean() <= 1.05 * cap  # on other days than it was chosen or measured on
    assert plan.revenue >= week_limits(case, max_excess=cap).revenue - 1e-9
    assert not plan.proven or morning_limits(case).excess <= cap


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "simple"),
    [
        (corridor(lead_time=3), 2110.9),
        (corridor(lead_time=5), 2120.1),
        (corridor(20, WIDE, WIDE, lead_time=3), 2069.4),
        (corridor(20, WIDE, WIDE, lead_time=5), 2091.2),
        (week(BARGE, 3), 800.0),
        (week(BARGE, 4), 805.7),
    ],
)
def test_longer_lead_times_are_level_with_the_simple_rule(case, simple):
    plan = morning_limits(case)
    assert 0 < plan.revenue_error < 1e-3 * plan.revenue
    assert simple * 0.999 < plan.revenue < simple * 1.01
    assert plan.revenue >= week_limits(case).revenue


@pytest.mark.parametrize("lead_time", [1, 2, 4])
def test_the_run_follows_the_rule_container_by_container(lead_time):
    timetable, table = as_model(week([(6, 4, 4)], lead_time)), np.array([[6, 9], [5, 7], [5, 7], [2, 3], [4, 8]])
    requests = random_requests(timetable, 300, 1, 1)
    log, waiting = run_tables(timetable, [table], requests), (0,) * (lead_time - 1)
    for day in itertools.islice(itertools.count(-WARM_UP), WARM_UP + 300):
        limits, asked = table[min(sum(waiting), 4)], [each[day + WARM_UP, 0] for each in requests]
        express, standard = min(asked[0], limits[0], max(6 - sum(waiting[:1]), 0)), min(asked[1], limits[1])
        waiting, trucked = one_day(6, waiting, express, standard)
        assert day < 0 or (log.arrived[0, day], log.trucked[day], log.waiting[day]) == (express, trucked, sum(waiting))


def test_lead_time_1_and_refusals():
    pair = optimal_limits(corridor(lead_time=1))
    assert morning_limits(corridor(lead_time=1)).tables == (((pair.express_limit, pair.standard_limit),),)
    with pytest.raises(CfcmError, match="morning limits need trucking that costs more"):
        morning_limits(corridor(penalty=100))
    plan = morning_limits(corridor(lead_time=3))
    assert plan.limits(9, 6)[0] == 14
    for arguments, message in (((9,), "due_today is blank"), ((9, 10), "due_today is 10, but 9 are waiting")):
        with pytest.raises(CfcmError, match=message):
            plan.limits(*arguments)
