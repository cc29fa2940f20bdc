"""Flows by seeded simulation, for the few corridors whose chain is too large to solve."""

from functools import lru_cache

from cfcm_xl.core.demand import Counts
from cfcm_xl.core.model import Limits, Model

from .arrivals import arrivals
from .day_by_day import random_requests, run, sampling_error, unseen_rate
from .flows import Flow, frozen

_RUNS = 100
"""More runs narrow the error by their square root, and take time and memory in proportion."""
_DAYS = 3_000
"""A run has so many days. Longer runs show a slowly filling yard better, and take time in proportion."""
_DAYS_FOR_PRODUCTS = 1_500
"""A mix of products gets shorter runs, and so a wider error, because its days are slower and its search tries more."""
_SEED = 1


def estimated_flow(model: Model, limits: Limits) -> tuple[Flow, float]:
    """Return the flow of a model of one day, and the error of its excess.

    E(D_E) and E(D_S) are exact, from equations (5) and (6). Only what depends on the yard is simulated, such as E(E_S).
    The error is a 95% interval, plus what was still piling up in the yard, plus what too few days could not show.
    """
    (day_limits,) = frozen(limits)
    return _estimate(model, day_limits)


@lru_cache(maxsize=512)
def _estimate(model: Model, limits: tuple[int, ...]) -> tuple[Flow, float]:
    log = run(model, model.every_day(limits), _requests(model))
    days = len(log.trucked)
    volumes = arrivals(model.days[0], model.lead_times, limits).volumes
    excess_by_run = log.trucked.mean(axis=0)
    beyond_capacity = sum(volumes) - model.days[0].mean_slots  # in the long run, at least this goes by truck
    excess = max(float(excess_by_run.mean()), beyond_capacity)
    piling_up = abs(float((log.waiting[-1] - log.waiting[0]).mean())) / days
    error = sampling_error(excess_by_run) + piling_up + unseen_rate(days * _RUNS)
    return Flow(volumes, excess, float((log.trucked > 0).mean()), float(log.waiting.mean())), error


@lru_cache(maxsize=2)
def _requests(model: Model) -> Counts:
    """Return the requests that all limits meet, so that their differences are far surer than their levels."""
    return random_requests(model, _DAYS if model.is_pair else _DAYS_FOR_PRODUCTS, _RUNS, _SEED)
