"""Seeded simulation, which checks the exact figures independently and shows the spread that averages hide."""

from dataclasses import dataclass

from cfcm_xl.core.checks import CfcmError, count, whole
from cfcm_xl.core.corridor import Corridor, Timetable, as_model
from cfcm_xl.core.demand import Array, Counts, Mask
from cfcm_xl.core.yard.day_by_day import WARM_UP, random_requests, run, whole_cycles

DEFAULT_DAYS = 1_000
DEFAULT_RUNS = 10
DEFAULT_SEED = 1
MAX_DAYS = 100_000
MAX_RUNS = 10_000
MAX_SEED = 2**32 - 1
MAX_TOTAL_DAYS = 3_000_000
"""All runs together have at most so many days, because all are held in memory at once."""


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
    """It holds an Estimate each of `revenue`, `utilisation`, `excess`, `trucking_chance` and `carry_over`: see Plan.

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
        standard_limit: The most Standard containers accepted on a day.
        days: The days in each run, after a warm-up.
        runs: The number of runs, at least 2.
        seed: The seed of the random requests.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> revenue = simulate(corridor, 14, 7).revenue
    >>> revenue.low < 2063.23 < revenue.high
    True
    """
    model = as_model(corridor)
    pair = count("express_limit", express_limit), count("standard_limit", standard_limit)
    days = whole("days", days, 1, MAX_DAYS)
    runs = whole("runs", runs, 2, MAX_RUNS)
    if (days + WARM_UP) * runs > MAX_TOTAL_DAYS:
        raise CfcmError(
            f"days is {days:,} and runs is {runs:,}: with {WARM_UP} days of warm-up each, that passes the limit of "
            f"{MAX_TOTAL_DAYS:,} simulated days. Lower either."
        )
    seed = whole("seed", seed, 0, MAX_SEED)
    requests = random_requests(model, whole_cycles(model, days), runs, seed)
    log = run(model, model.every_day(pair), requests, seed)
    mean_slots = model.running_slots / len(model.days)
    return Simulation(
        revenue=_estimate(log.revenue(model)),
        utilisation=_estimate(log.loaded / mean_slots),
        excess=_estimate(log.trucked),
        trucking_chance=_estimate(log.trucked > 0),
        carry_over=_estimate(log.waiting),
    )


def _estimate(daily: Array | Counts | Mask) -> Estimate:
    """Return the estimate of the mean of values that are [day, run]. The runs are independent, and the days are not."""
    from scipy.special import stdtrit  # imported late: the first formula should not wait for it

    run_means = daily.mean(axis=0)
    mean, sd = float(run_means.mean()), float(run_means.std(ddof=1))
    margin = float(stdtrit(len(run_means) - 1, 0.975)) * sd / len(run_means) ** 0.5
    return Estimate(mean, sd, mean - margin, mean + margin)
