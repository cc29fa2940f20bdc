"""Flows by seeded simulation, for the few corridors whose chain is too large to solve."""

from functools import lru_cache

import numpy as np

from cfcm_xl.core.demand import Counts
from cfcm_xl.core.model import Limits, Model

from .arrivals import arrivals
from .day_by_day import random_requests, run
from .flows import Flow, frozen

_RUNS, _SEED = 100, 1


@lru_cache(maxsize=2)
def _requests(model: Model) -> Counts:
    """Common random numbers: all limits face the same days, so their differences are far surer than their levels."""
    return random_requests(model, 3_000 if model.is_pair else 1_500, _RUNS, _SEED)


def estimated_flow(model: Model, limits: Limits) -> tuple[Flow, float]:
    """The flow of a model of one day, and the error of its excess: a 95% interval, plus what was still piling up in
    the yard, plus what too few days could not show."""
    return _estimate(model, *frozen(limits))


@lru_cache(maxsize=512)
def _estimate(model: Model, limits: tuple[int, ...]) -> tuple[Flow, float]:
    log = run(model, model.every_day(limits), _requests(model))
    volumes = arrivals(model.days[0], model.lead_times, limits).volumes
    days, means = len(log.trucked), log.trucked.mean(axis=0)
    piling_up = abs(float(np.mean(log.waiting[-1] - log.waiting[0]))) / days
    excess = max(float(means.mean()), sum(volumes) - model.days[0].mean_slots)
    error = 2 * float(means.std(ddof=1)) / _RUNS**0.5 + piling_up + 3 / (days * _RUNS)
    return Flow(volumes, excess, float((log.trucked > 0).mean()), float(log.waiting.mean())), error
