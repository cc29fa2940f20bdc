"""Seeded simulation: an independent check on the exact figures, and the spread that averages hide."""

from dataclasses import dataclass

from cfcm_xl.core.checks import CfcmError, count, whole
from cfcm_xl.core.corridor import Corridor, Timetable, as_model
from cfcm_xl.core.demand import Array
from cfcm_xl.core.yard.day_by_day import WARM_UP, random_requests, run

DEFAULT_DAYS, DEFAULT_RUNS, DEFAULT_SEED = 1_000, 10, 1
MAX_DAYS, MAX_RUNS, MAX_SEED = 100_000, 10_000, 2**32 - 1
MAX_TOTAL_DAYS = 3_000_000


@dataclass(frozen=True)
class Estimate:
    """A daily `mean` from several runs, the `sd` of the runs' own means, and a 95% confidence interval from `low` to
    `high`.

    >>> Estimate(mean=2063, sd=7, low=2058, high=2068).high
    2068
    """

    mean: float
    sd: float
    low: float
    high: float


@dataclass(frozen=True)
class Simulation:
    """An Estimate each of `revenue`, `utilisation`, `excess`, `trucking_chance` and `carry_over`, as in a Plan.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.fixed(12)), FareClass(95, Demand.fixed(6)), 175)
    >>> simulate(corridor, 14, 7).excess
    Estimate(mean=0.0, sd=0.0, low=0.0, high=0.0)
    """

    revenue: Estimate
    utilisation: Estimate
    excess: Estimate
    trucking_chance: Estimate
    carry_over: Estimate


def simulate(
    corridor: Corridor | Timetable,
    express_limit: int,
    standard_limit: int,
    *,
    days: int = DEFAULT_DAYS,
    runs: int = DEFAULT_RUNS,
    seed: int = DEFAULT_SEED,
) -> Simulation:
    """Run the corridor day by day. The same seed gives the same requests, whatever the limits.

    Args:
        corridor: What is sold.
        express_limit: The most Express containers accepted on a day.
        standard_limit: The same for Standard.
        days: The days in each run, after a warm-up.
        runs: The number of runs, at least 2.
        seed: Picks the random requests.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> revenue = simulate(corridor, 14, 7).revenue
    >>> revenue.low < 2063.23 < revenue.high
    True
    """
    model = as_model(corridor)
    pair = count("express_limit", express_limit), count("standard_limit", standard_limit)
    days, runs = whole("days", days, 1, MAX_DAYS), whole("runs", runs, 2, MAX_RUNS)
    if (days + WARM_UP) * runs > MAX_TOTAL_DAYS:
        raise CfcmError(
            f"days is {days:,} and runs is {runs:,}: with {WARM_UP} days of warm-up each, that passes the limit of "
            f"{MAX_TOTAL_DAYS:,} simulated days. Lower either."
        )
    days += -days % len(model.days)  # whole weeks
    seed = whole("seed", seed, 0, MAX_SEED)
    log = run(model, model.every_day(pair), random_requests(model, days, runs, seed), seed)
    capacity = model.running_slots / len(model.days)
    daily = (log.revenue(model), log.loaded / capacity, log.trucked, log.trucked > 0, log.waiting)
    return Simulation(*(_estimate(values.mean(axis=0)) for values in daily))


def _estimate(run_means: Array) -> Estimate:
    from scipy.special import stdtrit  # imported late: the first formula should not wait for it

    mean, sd = float(run_means.mean()), float(run_means.std(ddof=1))
    margin = float(stdtrit(len(run_means) - 1, 0.975)) * sd / len(run_means) ** 0.5
    return Estimate(mean, sd, mean - margin, mean + margin)
