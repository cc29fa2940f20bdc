"""The likelihood of daily counts of which some are censored, and the search for its maximum.

A count k has the chance P(N = k), or P(N >= k) on a censored day: equations (2) and (3). `values`, `censored` and
`weights` are [day]. A *point* states a demand as the log of its mean and, unless it is Poisson, of its dispersion.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Array, Counts, Demand, Mask, closest_demand, is_within_limits

Point: TypeAlias = Sequence[float]

_FINE = 1e-7
"""A point is found this closely if all days count alike, so that the digits shown are right."""
ROUGH = 1e-3
"""It is found only this closely under weights, which make it far less sure anyway. That takes half the steps."""
_LIKELIHOOD_TOLERANCE = 1e-4
"""The search also waits for the log of the likelihood to settle this far. Less would change no test."""
_FIRST_STEP = 0.1
"""The search first looks this far from its start. SciPy's own step is far too short where a log is 0."""
_WIDER_START = 0.5
"""A second search starts this far above the log of the counts' own dispersion, because a limit narrows them."""
_LEAST_MEAN = 0.01
_LEAST_DISPERSION = 0.05
"""A point is kept above these two, so that counts that are all 0, or all the same, still have a log."""
_DERIVATIVE_STEP = 1e-3
"""Slopes are taken over this step. A longer one feels the curve, and a shorter one the rounding."""
_LEAST_CHANCE = 1e-30
"""This is added to every chance, so that one impossible day cannot rule a demand out."""
_OUT_OF_RANGE = 1e300
"""A demand beyond the size limits gets this value, so that the search turns back."""


class MostLikely(NamedTuple):
    """The likeliest Poisson mean, and the likeliest `mean` and `sd` of any spread."""

    poisson_mean: float
    mean: float
    sd: float
    likelihood_ratio: float
    """This is twice the log of the ratio. If demand is Poisson, it is chi-square with one degree of freedom."""


def most_likely(values: Counts, censored: Mask, weights: Array) -> MostLikely:
    objective = negative_log_likelihood(values, censored, weights)
    tolerance = ROUGH if np.ptp(weights) else _FINE
    mean = max(float(np.average(values, weights=weights)), _LEAST_MEAN)
    dispersion = max(float(np.average((values - mean) ** 2, weights=weights)) / mean, _LEAST_DISPERSION)
    poisson_value, (log_poisson_mean,) = minimise(objective, [math.log(mean)], tolerance)
    starts = [(log_poisson_mean, 0.0), (math.log(mean), math.log(dispersion) + _WIDER_START)]
    best_value, best = min(minimise(objective, start, tolerance) for start in starts)
    return MostLikely(math.exp(log_poisson_mean), *mean_and_sd(best), max(2 * (poisson_value - best_value), 0))


def negative_log_likelihood(values: Counts, censored: Mask, weights: Array) -> Callable[[Point], float]:
    """Return the function of a point that is lowest for the likeliest demand."""
    tallies = [_tally(values[days], weights[days]) for days in (~censored, censored)]

    def objective(point: Point) -> float:
        try:
            tables = _exactly_and_at_least(closest_demand(*mean_and_sd(point)))
        except (CfcmError, OverflowError):
            return _OUT_OF_RANGE
        total = 0.0
        for chances, (counts, days) in zip(tables, tallies, strict=True):
            total -= float(days @ np.log(chances.take(counts, mode="clip") + _LEAST_CHANCE))
        return total

    return objective


def minimise(objective: Callable[[Point], float], start: Point, tolerance: float) -> tuple[float, list[float]]:
    """Return the lowest value and its point, by Nelder and Mead's method."""
    from scipy.optimize import minimize  # imported late: the first formula should not wait for it

    simplex = np.vstack((start, start + _FIRST_STEP * np.eye(len(start))))
    options = {"initial_simplex": simplex, "xatol": tolerance, "fatol": max(tolerance, _LIKELIHOOD_TOLERANCE)}
    found = minimize(objective, start, method="Nelder-Mead", options=options)
    return float(found.fun), list(found.x)


def influence(demand: Demand, values: Counts, censored: Mask, weights: Array) -> Array:
    """Return how far counting each day once more would move the point of the fitted `demand`, as [day, 2].

    That is the day's score, the slope of its log-likelihood, times the inverse of the information of all days.
    """
    counts = values.astype(np.intp)

    def log_chances(point: Array) -> Array:
        mean, sd = mean_and_sd(point.tolist())
        exactly, at_least = _exactly_and_at_least(closest_demand(mean, sd) if is_within_limits(mean, sd) else demand)
        chances = np.where(censored, at_least.take(counts, mode="clip"), exactly.take(counts, mode="clip"))
        return np.log(chances + _LEAST_CHANCE)

    mean = max(demand.mean, 1e-9)
    fitted = np.log([mean, max(demand.sd**2 / mean, _LEAST_DISPERSION)])
    differences = [log_chances(fitted + step) - log_chances(fitted - step) for step in _DERIVATIVE_STEP * np.eye(2)]
    scores = np.column_stack(differences) / (2 * _DERIVATIVE_STEP)
    scores -= np.average(scores, axis=0, weights=weights)
    weighted = scores * weights[:, None]
    information = weighted.T @ scores
    return np.asarray(weighted @ np.linalg.pinv(information))


def mean_and_sd(point: Point) -> tuple[float, float]:
    log_variance = sum(point)
    return math.exp(point[0]), math.exp(log_variance / 2)


def _tally(values: Counts, weights: Array) -> tuple[Counts, Array]:
    """Return the counts that occur, and the weight of the days with each."""
    days = np.bincount(values.astype(np.intp), weights).astype(np.float64)
    return np.flatnonzero(days), days[days > 0]


def _exactly_and_at_least(demand: Demand) -> tuple[Array, Array]:
    """Return P(N = k) and P(N >= k) for k = 0, 1, 2, ... Both end in 0, which holds for all higher k."""
    chances = np.append(demand.probabilities, 0)
    return chances, chances[::-1].cumsum()[::-1]
