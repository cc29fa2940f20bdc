"""Demand from daily counts: Poisson, unless the counts show a wider or narrower spread at the 5% level.

Counts with no day at a limit give their own mean and sd, and the dispersion test decides. A day at its limit, or
past it by an override, only says that demand was at least that; then mean and sd are found by maximum likelihood, and
the likelihood ratio decides. Days may have weights, for a level that moves.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from cfcm_xl.core.checks import MAX_MEAN_DEMAND, CfcmError, amount, as_float, count, show
from cfcm_xl.core.demand import Array, Counts, Demand, Mask, closest_demand, is_within_limits

MIN_DAYS = 14
MIN_OPEN_DAYS, MIN_OPEN_SHARE = 10, 0.1
_LEVEL = 0.05
_IMAGINED = 1.0
_FINE, _ROUGH = 1e-7, 1e-3
"""How closely the log of a mean is found: weights make it far less sure than that."""
_DOUBT_OF_POISSON, _DOUBT_OF_OTHER_DAYS = 1.0, 0.2
"""For the least demand: the prior sd of the log of variance over mean."""
_HIDDEN = (
    "the history cannot show how high demand goes. Add days under a higher limit, count refused requests too, or "
    "enter a mean."
)


class HiddenDemandError(CfcmError):
    """Limits hide too much for a fit."""


@dataclass(frozen=True)
class Fit:
    """A fitted `demand`, and the `reason` for its distribution. Of its `days`, `censored_days` were at a limit. It is
    `loose` if those hide so much that the mean is barely pinned down.

    >>> fit_demand([12] * 14).demand
    <Demand fixed(12)>
    """

    demand: Demand
    reason: str
    days: int
    censored_days: int
    loose: bool = False

    def __str__(self) -> str:
        return f"{self.demand}. {self.reason}"


def fit_demand(
    counts: Iterable[int], limit: int | Sequence[int | None] | None = None, half_life: float | None = None
) -> Fit:
    """The demand that daily counts show.

    Args:
        counts: The containers booked on each day, for at least 14 days.
        limit: The booking limit under which they were recorded: one for all days, or one for each.
        half_life: A day that many before the last counts half. Default: all count alike.

    >>> print(fit_demand([12, 18, 15, 11, 20, 14, 15] * 2).demand)
    poisson(mean=15)
    """
    values = np.array([count("daily count", value) for value in counts], dtype=np.int64)
    given = list(limit) if isinstance(limit, Iterable) and not isinstance(limit, str) else [limit] * len(values)
    if len(given) != len(values):
        raise CfcmError(f"there are {len(values)} counts and {len(given)} limits. Give one limit, or one for each day.")
    censored = values >= [math.inf if each is None else count("limit", each) for each in given]
    if half_life is None:
        return fit_censored(values, censored)
    fit = fit_censored(values, censored, recency(np.arange(len(values)), checked_half_life("half_life", half_life)))
    return replace(fit, reason=f"{fit.reason} A day {show(half_life)} before the last counts half.")


def checked_half_life(name: str, days: object) -> float:
    if not as_float(days) >= 1:
        raise CfcmError(f"{name} is {show(days)}. Enter a number of days, 1 or more.")
    return as_float(days)


def recency(times: Counts, half_life: float) -> Array:
    """Exponential weights, 1 for the last."""
    return np.asarray(np.exp2(np.maximum((times - times.max(initial=0)) / half_life, -200)))


def as_days(weights: Array) -> Array:
    """Scaled to add up to the number of equal days that would give as sure a mean (Kish's effective sample size)."""
    scaled = weights / weights.max()
    return np.asarray(scaled * scaled.sum() / (scaled @ scaled))


def fit_censored(values: Counts, censored: Mask, weights: Array | None = None) -> Fit:
    """On `censored` days, demand was at least the value."""
    if len(values) < MIN_DAYS:
        raise CfcmError(
            f"the history has {len(values)} days, too few to fit. Give at least {MIN_DAYS}, or enter a mean."
        )
    weights = np.ones(len(values)) if weights is None else as_days(weights)
    return _fit(values.astype(np.int64).tobytes(), censored.tobytes(), weights.tobytes())


def fit_or_least(values: Counts, censored: Mask, weights: Array | None = None) -> Fit:
    try:
        return fit_censored(values, censored, weights)
    except HiddenDemandError:
        return least_demand(values, censored, weights)


def least_demand(values: Counts, censored: Mask, weights: Array | None = None, dispersion: float | None = None) -> Fit:
    """For counts that are too censored to fit: about the least demand that could have made them.

    One more day is imagined, just below the highest limit, so that the likelihood has a maximum. The spread leans on
    a `dispersion`, variance over mean, from other days; or else on Poisson's.
    """
    days, stopped, top = len(values), int(censored.sum()), int(values.max())
    reason = (
        f"{stopped:,} of {days:,} days are at the limit, which hides how high demand goes. This is about the least "
    )
    reason += "that could have made them" + (", with the spread of the other weekdays." if dispersion else ".")
    if not top:
        return Fit(Demand.fixed(0), reason, days, stopped, loose=True)
    weights = as_days((np.ones(days) if weights is None else weights) * ((values > 0) | ~censored))
    limit = max(round(float(np.average(values, weights=weights * censored + 1e-300))), 1)
    misfit = _misfit(np.append(values, limit - 1), np.append(censored, False), np.append(weights, _IMAGINED))
    centre, doubt = (math.log(dispersion), _DOUBT_OF_OTHER_DAYS) if dispersion else (0.0, _DOUBT_OF_POISSON)

    def posterior(point: Sequence[float]) -> float:
        return misfit(point) + ((point[1] - centre) / doubt) ** 2 / 2

    mean, sd = _moments(_descend(posterior, (math.log(limit + limit**0.5), centre), _ROUGH)[1])
    return Fit(closest_demand(round(mean, 2), round(sd, 2)), reason, days, stopped, loose=True)


@lru_cache(maxsize=64)
def _fit(value_bytes: bytes, censored_bytes: bytes, weight_bytes: bytes) -> Fit:
    # SciPy's wider parts are imported late: the first formula should not wait for them.
    from scipy.special import chdtr, chdtrc

    values, censored = np.frombuffer(value_bytes, np.int64), np.frombuffer(censored_bytes, np.bool_)
    weights = np.frombuffer(weight_bytes, np.float64)
    days, stopped, size = len(values), int(censored.sum()), float(weights.sum())
    if stopped and weights[~censored].sum() < max(min(MIN_OPEN_DAYS, 0.75 * size), MIN_OPEN_SHARE * size):
        raise HiddenDemandError(f"{stopped:,} of {days:,} days are at the limit, so {_HIDDEN}")
    mean = observed = amount("mean demand", float(weights @ values) / size, MAX_MEAN_DEMAND)
    if stopped:
        poisson_mean, mean, sd, ratio = _most_likely(values, censored, weights)
        chance = float(chdtrc(1, ratio))
        if chance < _LEVEL and not is_within_limits(1.02 * mean, 1.05 * sd):
            raise HiddenDemandError(
                f"{stopped:,} of {days:,} days are at the limit and the others are far below it, so {_HIDDEN}"
            )
    else:
        poisson_mean, sd = mean, math.sqrt(weights @ (values - mean) ** 2 / max(size - 1, 1))
        below = float(chdtr(max(size - 1, 1), (size - 1) * sd**2 / mean)) if mean else 0.5
        chance = 2 * min(below, 1 - below)
    evidence = "p < 0.001" if chance < 0.001 else f"p = {chance:.3f}"
    spreads = f"The sd is {sd:.2f} where Poisson's would be {mean**0.5:.2f}"
    if chance >= _LEVEL:
        demand, reason = (
            Demand.poisson(round(poisson_mean, 6)),
            f"{spreads}: that could be chance ({evidence}), so Poisson.",
        )
    else:
        demand = closest_demand(round(mean, 6), round(sd, 6))
        kind = "wider, so negative binomial" if sd**2 > mean else "narrower, so " + ("binomial" if sd else "fixed")
        reason = f"{spreads} ({evidence}): {kind}."
    if not stopped:
        return Fit(demand, reason, days, 0)
    reason += f' {stopped:,} of {days:,} days are at the limit, and count as "at least the limit".'
    error = float(np.linalg.norm(influence(demand, values, censored, weights)[:, 0]))
    if loose := bool(error > 0.1 and demand.mean > 1.25 * observed):
        reason += (
            f" That barely pins demand down: the mean could be {math.exp(1.645 * min(error, 2)):.1f} times as high."
        )
    return Fit(demand, reason, days, stopped, loose)


def influence(demand: Demand, values: Counts, censored: Mask, weights: Array) -> Array:
    """[day, 2]: how far counting that day once more would move the logs of the fitted mean and dispersion."""
    point = np.log([max(demand.mean, 1e-9), max(demand.sd**2 / max(demand.mean, 1e-9), 0.05)])

    def log_chances(point: Array) -> Array:
        mean, sd = _moments(point.tolist())
        exactly, at_least = _chances(closest_demand(mean, sd) if is_within_limits(mean, sd) else demand)
        at = values.astype(np.intp)
        return np.log(np.where(censored, at_least.take(at, mode="clip"), exactly.take(at, mode="clip")) + 1e-30)

    scores = (
        np.column_stack([log_chances(point + step) - log_chances(point - step) for step in 1e-3 * np.eye(2)]) / 2e-3
    )
    scores -= np.average(scores, axis=0, weights=weights)
    weighted = scores * weights[:, None]
    return np.asarray(weighted @ np.linalg.pinv(weighted.T @ scores))


def _moments(point: Sequence[float]) -> tuple[float, float]:
    """A point is the log of the mean and, unless Poisson, of variance over mean."""
    return math.exp(point[0]), math.exp(sum(point) / 2)


def _chances(demand: Demand) -> tuple[Array, Array]:
    """Of exactly and of at least 0, 1, 2, ... requests. Both end in 0."""
    chances = np.append(demand.probabilities, 0)
    return chances, chances[::-1].cumsum()[::-1]


def _misfit(values: Counts, censored: Mask, weights: Array) -> Callable[[Sequence[float]], float]:
    """Minus the log of the likelihood, at a point."""
    seen, at_least = (np.bincount(values[days].astype(np.intp), weights[days]) for days in (~censored, censored))
    samples = [(np.flatnonzero(days), days[days > 0]) for days in (seen, at_least)]

    def misfit(point: Sequence[float]) -> float:
        try:
            tables = _chances(closest_demand(*_moments(point)))
        except (CfcmError, OverflowError):
            return 1e300
        return -sum(
            float(days @ np.log(table.take(counts, mode="clip") + 1e-30))
            for table, (counts, days) in zip(tables, samples, strict=True)
        )

    return misfit


def _descend(
    misfit: Callable[[Sequence[float]], float], start: Sequence[float], tolerance: float
) -> tuple[float, list[float]]:
    """The lowest misfit and its point, by Nelder and Mead's method."""
    from scipy.optimize import minimize

    simplex = np.vstack((start, start + 0.1 * np.eye(len(start))))
    options = {"initial_simplex": simplex, "xatol": tolerance, "fatol": max(tolerance, 1e-4)}
    found = minimize(misfit, start, method="Nelder-Mead", options=options)
    return float(found.fun), list(found.x)


def _most_likely(values: Counts, censored: Mask, weights: Array) -> tuple[float, float, float, float]:
    """The best Poisson mean, the best mean and sd of any spread, and twice the log of their likelihood ratio."""
    misfit, tolerance = _misfit(values, censored, weights), _ROUGH if np.ptp(weights) else _FINE
    mean = max(float(np.average(values, weights=weights)), 0.01)
    poisson_misfit, poisson = _descend(misfit, [math.log(mean)], tolerance)
    dispersion = math.log(max(float(np.average((values - mean) ** 2, weights=weights)) / mean, 0.05))
    starts = (*poisson, 0.0), (math.log(mean), dispersion + 0.5)
    best_misfit, best = min(_descend(misfit, start, tolerance) for start in starts)
    return math.exp(poisson[0]), *_moments(best), max(2 * (poisson_misfit - best_misfit), 0)
