"""The search: against the baseline, at capacity 1,000, on other demand, and with threads."""

from dataclasses import replace
from statistics import geometric_mean

import numpy as np
from threadpoolctl import threadpool_limits

from cfcm_xl import (
    Corridor,
    Day,
    Demand,
    FareClass,
    Member,
    Product,
    ProductMix,
    Timetable,
    contract_floor,
    express_gain,
    group_limits,
    morning_limits,
    optimal_limits,
    product_limits,
    spot_floor,
    standard_stop,
    week_limits,
)
from cfcm_xl.core.yard.balances import cached_balances
from cfcm_xl.core.yard.flows import cached_flows

from . import baseline
from .measure import memory, ratio, seconds, show

MIXES = [(0.75, 0.75), (0.3, 0.7), (0.45, 0.45), (1.0, 0.4), (0.1, 1.3)]


def corridor(capacity, mix, demand=Demand.poisson, lead_time=2):
    express, standard = (demand(capacity * share) for share in mix)
    return Corridor(capacity, FareClass(110, express), FareClass(95, standard), 175, lead_time)


def optimum_seconds(*description, repeats):
    """Building the demands is part of the work."""
    return seconds(lambda: optimal_limits(corridor(*description)), repeats)


def worst(capacity, demand=Demand.poisson, lead_time=2, repeats=5):
    return max(optimum_seconds(capacity, mix, demand, lead_time, repeats=repeats) for mix in MIXES)


def against_baseline():
    times, ratios = [], []
    for mix in MIXES:
        case = corridor(100, mix)
        plan = optimal_limits(case)
        assert abs(baseline.revenue(case, plan.express_limit, plan.standard_limit) - plan.revenue) < 1e-6
        slow = baseline.enumeration_seconds(case)
        times.append(optimum_seconds(100, mix, repeats=200))
        ratios.append(slow / times[-1])
        result = f"{times[-1] * 1e3:.2f} ms, {cached_flows.cache_info().misses} solves, {ratios[-1]:,.0f}x"
        show(f"Capacity 100, mix {mix}: baseline {slow:.1f} s", result)
    mean = geometric_mean(ratios)
    show("Capacity 100, geometric mean", f"{mean:,.0f}x", "4,000x", mean >= 4000)
    show("Capacity 100, worst mix", f"{min(ratios):,.0f}x", "1,500x", min(ratios) >= 1500)
    large = worst(1000, repeats=3)
    ratio("Capacity 1,000, worst mix", large, max(times), "capacity 100", 200)
    memory("Capacity 1,000", "from benchmarks.solver import worst; worst(1000, repeats=1)")


def busy_week():
    rows = zip((100, 100, 100, 100, 100, 50, 0), (60, 55, 65, 60, 75, 15, 0), (60, 60, 60, 60, 80, 20, 8), strict=True)
    return Timetable([Day(slots, *map(Demand.poisson, means)) for slots, *means in rows], 110, 95, 175)


def other_corridors():
    def wide(mean):
        return Demand.from_mean(mean, mean / 2)

    def observed(mean):
        return Demand.from_counts(np.random.default_rng(1).negative_binomial(9, 9 / (9 + mean), 365).tolist())

    for name, demand in (("negative binomial, sd half the mean", wide), ("365 observed days", observed)):
        show(
            f"Worst mix, {name}", f"{worst(100, demand) * 1e3:.1f} ms; at 1,000: {worst(1000, demand, repeats=1):.2f} s"
        )
    for lead_time in (3, 14):
        show(f"Worst mix, capacity 100, lead time {lead_time}", f"{worst(100, lead_time=lead_time) * 1e3:.0f} ms")
    show("Worst mix, capacity 1,000, lead time 3", f"{worst(1000, lead_time=3, repeats=1):.1f} s")
    week = busy_week()
    show("Limits by day, a week at capacity 100", f"{seconds(lambda: week_limits(week)):.2f} s")


def morning_seconds(capacity, repeats):
    return seconds(lambda: morning_limits(corridor(capacity, MIXES[0])), repeats)


def mornings():
    base, small, large = optimum_seconds(100, MIXES[0], repeats=200), morning_seconds(100, 20), morning_seconds(1000, 2)
    ratio("Morning limits, capacity 100", small, base, "the best pair", 50)
    ratio("Morning limits, capacity 1,000", large, small, "capacity 100", 100)
    memory("Morning limits, capacity 1,000", "from benchmarks.solver import morning_seconds; morning_seconds(1000, 1)")


def with_losses(capacity):
    plain = corridor(capacity, MIXES[0], lambda mean: Demand.poisson(mean).with_no_shows(0.1))
    return replace(plain, cancelled=0.1)


def stops():
    """Each best stop is timed against morning limits for the same corridor."""
    cases = {f"mix {mix}": corridor(100, mix) for mix in MIXES}
    cases |= {"10% no-shows and cancelled": with_losses(100), "a week": busy_week()}
    cases["lead time 3"] = corridor(100, MIXES[0], lead_time=3)
    for name, case in cases.items():
        stop, morning = (
            seconds(lambda solve=solve, case=case: solve(case), 10) for solve in (standard_stop, morning_limits)
        )
        ratio(f"The best stop, capacity 100, {name}", stop, morning, "morning limits", 1)
    on_each_mix = "[standard_stop(corridor(1000, mix)) for mix in MIXES]"
    memory("The best stop, capacity 1,000", f"from benchmarks.solver import *; {on_each_mix}")
    memory("The same with no-shows and cancelled", "from benchmarks.solver import *; standard_stop(with_losses(1000))")


def no_shows():
    for name, solve, repeats in (("The best pair", optimal_limits, 100), ("Morning limits", morning_limits, 10)):
        plain = seconds(lambda solve=solve: solve(corridor(100, MIXES[0])), repeats)
        time = seconds(lambda solve=solve: solve(with_losses(100)), repeats)
        ratio(f"{name}, 10% no-shows and cancelled", time, plain, "plain", 10)
        memory("The same at capacity 1,000", f"from benchmarks.solver import *; {solve.__name__}(with_losses(1000))")


def prices():
    case, steps = corridor(100, MIXES[0]), [0.1, 0.2, 0.3, 0.4, 0.5]
    pair, morning = (seconds(lambda solve=solve: solve(case), 50) for solve in (optimal_limits, morning_limits))
    ratio("A spot floor", seconds(lambda: spot_floor(case, 5, 3), 50), morning, "morning limits", 2)
    behind = pair + seconds(lambda: optimal_limits(replace(case, capacity=90)), 50)
    ratio("A contract floor", seconds(lambda: contract_floor(case, 10), 50), behind, "its two best pairs", 2)
    grid = seconds(lambda: express_gain(corridor(100, (0, 1.1)), steps, steps), 20)
    ratio("Adding Express, 5 x 5", grid, optimum_seconds(100, (0.33, 0.77), repeats=100), "its middle best pair", 30)


def groups():
    def solve(times):
        cached_balances.cache_clear()
        group_limits([Member(corridor(100, mix), 40) for mix in (MIXES[0], (0.3, 0.45))] * times)

    two, twenty = seconds(lambda: solve(1), 5), seconds(lambda: solve(10), 2)
    ratio("A group of two, capacity 100", two, optimum_seconds(100, MIXES[0], repeats=200), "the best pair", 1000)
    ratio("A group of twenty", twenty, two, "the group of two", 30)


def three_products():
    def solve():
        products = [
            Product("", fare, Demand.poisson(mean), lead)
            for lead, (fare, mean) in enumerate(((110, 50), (95, 40), (80, 40)), 1)
        ]
        assert product_limits(ProductMix(100, products, 175)).proven

    ratio(
        "Three products, capacity 100",
        seconds(solve, 5),
        optimum_seconds(100, MIXES[0], repeats=200),
        "the best pair",
        500,
    )


def threads():
    """Time one thread and all of them in turns, so that a busy moment does not count against either."""
    for capacity, turns in ((100, 60), (1000, 4)):
        alone, together = [], []
        for _ in range(turns):
            with threadpool_limits(1):
                alone.append(optimum_seconds(capacity, MIXES[1], repeats=2))
            together.append(optimum_seconds(capacity, MIXES[1], repeats=2))
        show(f"Capacity {capacity:,}, all BLAS threads against one", f"{min(together) / min(alone):.2f}x the time")


def run():
    with threadpool_limits(1):
        against_baseline()
        other_corridors()
        mornings()
        stops()
        no_shows()
        prices()
        groups()
        three_products()
    threads()
