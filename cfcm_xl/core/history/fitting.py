"""Demand from daily counts: Poisson, unless the counts show a wider or narrower spread.

Counts with no censored day give their own mean and sd, and the dispersion test decides. A day at its limit, or past it
by an override, only says that demand was at least that. Then mean and sd are found by maximum likelihood, and the
likelihood ratio decides. Days may have weights, for a level that moves. `values`, `censored` and `weights` are [day].
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.checks import MAX_MEAN_DEMAND, CfcmError, amount, as_float, count, show
from cfcm_xl.core.demand import Array, Counts, Demand, Mask, closest_demand, is_within_limits

from .likelihood import ROUGH, Point, influence, mean_and_sd, minimise, most_likely, negative_log_likelihood

MIN_DAYS = 14
"""A fit needs so many days. Fewer would let a user start sooner, on a spread that is mostly chance."""
_LEVEL = 0.05
"""Poisson is rejected at this level. A higher one notices other spreads sooner, and fits more noise."""
_DECIMALS = 6
"""A fitted mean and sd are rounded to so many decimals, so that the demand's text stays short."""
_MOST_HALVINGS = 200
"""A day's weight is halved at most so often, so that it never becomes 0."""

# Lower bounds here give a fit from more histories, but one that rests ever more on the assumed shape of the tail.
_MIN_OPEN_DAYS = 10
"""A fit needs so many days below the limit."""
_MIN_OPEN_SHARE = 0.1
"""They must also be this share of all days."""
_ENOUGH_OPEN_SHARE = 0.75
"""This share is enough, where weights leave fewer days in all than `_MIN_OPEN_DAYS` would need."""
_MEAN_MARGIN = 1.02
_SD_MARGIN = 1.05
"""If the mean and sd times these pass the size limits, the search ran into those limits and found no maximum."""

# A fit is called loose if both of these hold. Lower bounds warn of more wrong fits, and of more sound ones.
_LOOSE_ERROR = 0.1
"""The standard error of the log of its mean is above this."""
_LOOSE_RISE = 1.25
"""Its mean is more than so many times that of the counts."""
_MOST_ERROR_SHOWN = 2
"""The message takes the standard error to be at most this, as beyond it the figure means nothing."""
_NORMAL_95 = 1.645
"""A normal variable lies below so many sds with a chance of 95%."""

_IMAGINED_DAYS = 1.0
"""For the least demand, so many days are imagined below the limit. More give a lower demand, which is safer, but from
which limits rise more slowly."""
_PRIOR_SD_AROUND_POISSON = 1.0
"""The log of its dispersion has a normal prior with this sd. A wider one lets a few days make the tail very long."""
_PRIOR_SD_AROUND_OTHER_DAYS = 0.2
"""The prior is this much narrower where other weekdays show the dispersion."""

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
    """Return the demand that daily counts show.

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
    weights = recency_weights(np.arange(len(values)), checked_half_life("half_life", half_life))
    fit = fit_censored(values, censored, weights)
    return replace(fit, reason=f"{fit.reason} A day {show(half_life)} before the last counts half.")


def checked_half_life(name: str, days: object) -> float:
    """Return `days` as a half-life, or refuse it under its `name`."""
    if not as_float(days) >= 1:
        raise CfcmError(f"{name} is {show(days)}. Enter a number of days, 1 or more.")
    return as_float(days)


def recency_weights(times: Counts, half_life: float) -> Array:
    """Return a weight for each of the `times`, in days. The last has 1, and it halves with each `half_life` before."""
    halvings = (times.max(initial=0) - times) / half_life
    return np.asarray(np.exp2(-np.minimum(halvings, _MOST_HALVINGS)))


def in_effective_days(weights: Array) -> Array:
    """Return the weights, scaled to add up to the number of equal days that would give as sure a mean.

    That number is Kish's effective sample size.
    """
    scaled = weights / weights.max()
    return np.asarray(scaled * scaled.sum() / (scaled @ scaled))


def fit_censored(values: Counts, censored: Mask, weights: Array | None = None) -> Fit:
    """Return the fit. It raises `HiddenDemandError` if the `censored` days hide too much."""
    if len(values) < MIN_DAYS:
        raise CfcmError(
            f"the history has {len(values)} days, too few to fit. Give at least {MIN_DAYS}, or enter a mean."
        )
    weights = np.ones(len(values)) if weights is None else in_effective_days(weights)
    return _cached_fit(values.astype(np.int64).tobytes(), censored.tobytes(), weights.tobytes())


def fit_or_least(values: Counts, censored: Mask, weights: Array | None = None) -> Fit:
    """Return the fit, or the least demand if the `censored` days hide too much."""
    try:
        return fit_censored(values, censored, weights)
    except HiddenDemandError:
        return least_demand(values, censored, weights)


def least_demand(values: Counts, censored: Mask, weights: Array | None = None, dispersion: float | None = None) -> Fit:
    """Return about the least demand that could have made counts that are too censored to fit.

    One more day is imagined, just below the mean limit, so that the likelihood has a maximum. The spread leans on the
    `dispersion` of other days if that is given, and otherwise on Poisson's.
    """
    reason = (
        f"{_at_the_limit(censored)}, which hides how high demand goes. "
        "This is about the least that could have made them"
    )
    reason += ", with the spread of the other weekdays." if dispersion else "."
    demand = _likeliest_with_imagined_day(values, censored, weights, dispersion) if values.any() else Demand.fixed(0)
    return Fit(demand, reason, len(values), int(censored.sum()), loose=True)


def _likeliest_with_imagined_day(
    values: Counts, censored: Mask, weights: Array | None, dispersion: float | None
) -> Demand:
    closed = censored & (values == 0)  # such a day shows nothing
    weights = in_effective_days(np.where(closed, 0.0, 1.0 if weights is None else weights))
    mean_limit = np.average(values, weights=np.where(censored, weights, 0.0) + 1e-300)
    limit = max(round(float(mean_limit)), 1)
    likelihood_term = negative_log_likelihood(
        np.append(values, limit - 1), np.append(censored, False), np.append(weights, _IMAGINED_DAYS)
    )
    if dispersion:
        prior_mean, prior_sd = math.log(dispersion), _PRIOR_SD_AROUND_OTHER_DAYS
    else:
        prior_mean, prior_sd = 0.0, _PRIOR_SD_AROUND_POISSON

    def negative_log_posterior(point: Point) -> float:
        return likelihood_term(point) + ((point[1] - prior_mean) / prior_sd) ** 2 / 2

    start = math.log(limit + limit**0.5), prior_mean
    _, best = minimise(negative_log_posterior, start, ROUGH)
    mean, sd = mean_and_sd(best)
    return closest_demand(round(mean, 2), round(sd, 2))


class _SpreadTest(NamedTuple):
    """The mean if demand is Poisson, the `mean` and `sd` if it is not, and the `p_value` of Poisson's spread."""

    poisson_mean: float
    mean: float
    sd: float
    p_value: float


@lru_cache(maxsize=64)
def _cached_fit(values: bytes, censored: bytes, weights: bytes) -> Fit:
    """Take the arrays as bytes, because an array cannot be the key of a cache."""
    return _fit(np.frombuffer(values, np.int64), np.frombuffer(censored, np.bool_), np.frombuffer(weights, np.float64))


def _fit(values: Counts, censored: Mask, weights: Array) -> Fit:
    if not censored.any():
        demand, reason = _demand_and_reason(_dispersion_test(values, weights))
        return Fit(demand, reason, len(values), 0)

    _require_open_days(censored, weights)
    mean_count = _checked_mean(values, weights)
    demand, reason = _demand_and_reason(_likelihood_ratio_test(values, censored, weights))
    reason += f' {_at_the_limit(censored)}, and count as "at least the limit".'
    log_mean_error = float(np.linalg.norm(influence(demand, values, censored, weights)[:, 0]))
    loose = log_mean_error > _LOOSE_ERROR and demand.mean > _LOOSE_RISE * mean_count
    if loose:
        factor = math.exp(_NORMAL_95 * min(log_mean_error, _MOST_ERROR_SHOWN))
        reason += f" That barely pins demand down: the mean could be {factor:.1f} times as high."
    return Fit(demand, reason, len(values), int(censored.sum()), loose)


def _require_open_days(censored: Mask, weights: Array) -> None:
    days = float(weights.sum())
    needed = max(min(_MIN_OPEN_DAYS, _ENOUGH_OPEN_SHARE * days), _MIN_OPEN_SHARE * days)
    if weights[~censored].sum() < needed:
        raise HiddenDemandError(f"{_at_the_limit(censored)}, so {_HIDDEN}")


def _checked_mean(values: Counts, weights: Array) -> float:
    return amount("mean demand", float(weights @ values) / float(weights.sum()), MAX_MEAN_DEMAND)


def _dispersion_test(values: Counts, weights: Array) -> _SpreadTest:
    """Test counts of which none is censored. If they are Poisson, (days - 1) x their dispersion is chi-square."""
    from scipy.special import chdtr  # imported late: the first formula should not wait for it

    days = float(weights.sum())
    freedom = max(days - 1, 1)
    mean = _checked_mean(values, weights)
    sd = math.sqrt(weights @ (values - mean) ** 2 / freedom)
    if not mean:
        return _SpreadTest(mean, mean, sd, p_value=1.0)
    below = float(chdtr(freedom, (days - 1) * sd**2 / mean))
    return _SpreadTest(mean, mean, sd, p_value=2 * min(below, 1 - below))


def _likelihood_ratio_test(values: Counts, censored: Mask, weights: Array) -> _SpreadTest:
    from scipy.special import chdtrc

    found = most_likely(values, censored, weights)
    p_value = float(chdtrc(1, found.likelihood_ratio))
    if p_value < _LEVEL and not is_within_limits(_MEAN_MARGIN * found.mean, _SD_MARGIN * found.sd):
        raise HiddenDemandError(f"{_at_the_limit(censored)} and the others are far below it, so {_HIDDEN}")
    return _SpreadTest(found.poisson_mean, found.mean, found.sd, p_value)


def _demand_and_reason(test: _SpreadTest) -> tuple[Demand, str]:
    evidence = "p < 0.001" if test.p_value < 0.001 else f"p = {test.p_value:.3f}"
    spreads = f"The sd is {test.sd:.2f} where Poisson's would be {test.mean**0.5:.2f}"
    if test.p_value >= _LEVEL:
        poisson = Demand.poisson(round(test.poisson_mean, _DECIMALS))
        return poisson, f"{spreads}: that could be chance ({evidence}), so Poisson."
    if test.sd**2 > test.mean:
        verdict = "wider, so negative binomial"
    elif test.sd:
        verdict = "narrower, so binomial"
    else:
        verdict = "narrower, so fixed"
    demand = closest_demand(round(test.mean, _DECIMALS), round(test.sd, _DECIMALS))
    return demand, f"{spreads} ({evidence}): {verdict}."


def _at_the_limit(censored: Mask) -> str:
    return f"{int(censored.sum()):,} of {len(censored):,} days are at the limit"
