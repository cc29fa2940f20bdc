"""Other demands that could as well have made the recorded days: a seeded bootstrap.

Days are drawn with replacement, in blocks of four weeks if one day tells of the next. A censored fit is not repeated:
each day moves it by its influence. Few days understate the spread, so it is widened as Student's t widens the normal.

`drawn` says how often each day is drawn, as [resample, day]. The *shifts* of a demand are the changes in the logs of
its mean and its dispersion, as [resample, 2].
"""

import math
from collections.abc import Iterator

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Demand, Mask, closest_demand, is_within_limits
from cfcm_xl.core.model import Model, Place

from .fitting import fit_or_least, in_effective_days
from .likelihood import influence
from .outlook import Outlook, pooled_samples
from .record import FOUR_WEEKS, History
from .regression import group_means

_BLOCK = FOUR_WEEKS
"""A block has so many days. Longer blocks keep more of what links the days, and leave fewer to draw from."""
_FEWEST_BLOCKS = 4
"""A history with fewer blocks is drawn by the day, because so few blocks give hardly any different resamples."""
_DEPENDENCE_SDS = 3
"""Blocks are used if their means vary by so many sds more than chance. Fewer widen more ranges needlessly."""
_ABOVE_ZERO = 1e-9
_DISPERSION_ABOVE_ZERO = 1e-6
"""These keep a divisor, and the argument of a log, above zero. They are too small to move any other result."""
_UPPER_END = 0.95
"""The widening is right at this quantile, which is the upper end of a 90% range."""
_LOWEST_MEAN_SHARE = 0.05
"""A resample keeps this share of the mean, so that one which draws only empty days still has a dispersion."""
_LARGEST_SHIFT = 3
"""A log shifts by at most this, a factor of 20. More would keep wilder resamples, which are slow to solve."""


def plausible_models(outlook: Outlook, resamples: int) -> Iterator[Model]:
    """Yield so many models around that of the `outlook`."""
    shifts = _shifts_by_class(outlook, resamples) if outlook.is_pooled else _shifts_by_row(outlook, resamples)
    model = outlook.model
    fitted = model.demands
    for resample in range(resamples):
        yield model.with_demands({place: _shifted(fitted[place], *own[resample]) for place, own in shifts.items()})


def _shifts_by_row(outlook: Outlook, resamples: int) -> dict[Place, Array]:
    """Return the shifts where all days count alike, so that each row of the timetable has its own fit."""
    history, model = outlook.history, outlook.model
    size = len(history.dates)
    in_blocks = outlook.usual.sum() >= _FEWEST_BLOCKS * _BLOCK and _days_are_dependent(history.part(outlook.usual))
    drawn = _draw_days(size, _BLOCK if in_blocks else 1, resamples)
    shifts = {}
    for row, product in history.fitted:
        days = history.rows == row
        values, censored = history.sample((row, product))
        weights = outlook.weights(product)[days]
        independent_draws = size // _BLOCK if in_blocks else len(values)
        demand = model.days[row].demands[product]
        shifts[row, product] = _shifts(demand, values, censored, weights, drawn[:, days], independent_draws)
    return shifts


def _shifts_by_class(outlook: Outlook, resamples: int) -> dict[Place, Array]:
    """Return the shifts where the weekdays share a level, so that all rows of a class shift together."""
    drawn = _draw_days(len(outlook.history.dates), 1, resamples)
    shifts: dict[Place, Array] = {}
    for sample in pooled_samples(outlook):
        average_day = fit_or_least(sample.values, sample.censored, sample.weights).demand
        weights = in_effective_days(sample.weights)
        of_class = _shifts(average_day, sample.values, sample.censored, weights, drawn[:, sample.days], weights.sum())
        shifts |= dict.fromkeys(sample.shares, of_class)
    return shifts


def _days_are_dependent(history: History) -> bool:
    """Return whether the means of blocks differ more than independent days explain."""
    totals = history.counts.sum(axis=0).astype(np.float64)
    left = totals - group_means(totals, history.rows)
    blocks = len(left) // _BLOCK
    block_means = left[: blocks * _BLOCK].reshape(blocks, _BLOCK).mean(axis=1)
    relative_sd = math.sqrt(2 / (blocks - 1))  # of a variance from so many blocks
    return bool(_BLOCK * block_means.var(ddof=1) > (1 + _DEPENDENCE_SDS * relative_sd) * left.var())


def _draw_days(days: int, block: int, resamples: int) -> Array:
    """Return `drawn`, from blocks of so many days. A block may run over the end of the history into its start."""
    starts = np.random.default_rng(1).integers(days, size=(resamples, math.ceil(days / block)))
    picks = ((starts[:, :, None] + np.arange(block)) % days).reshape(resamples, -1)[:, :days]
    return np.array([np.bincount(each.astype(np.intp), minlength=days) for each in picks], dtype=np.float64)


def _shifts(
    fitted: Demand, values: Counts, censored: Mask, weights: Array, drawn: Array, independent_draws: float
) -> Array:
    """Return the shifts of one fitted demand, from a sample that is worth so many `independent_draws`."""
    if censored.any():
        shifts = (drawn - 1) @ influence(fitted, values, censored, weights)
    else:
        shares = (drawn + _ABOVE_ZERO) * weights  # never all 0, also if none of these days is drawn
        shares /= shares.sum(axis=1, keepdims=True)
        means = np.maximum(shares @ values, _LOWEST_MEAN_SHARE * fitted.mean) + _ABOVE_ZERO
        dispersions = np.maximum(shares @ values.astype(np.float64) ** 2 / means - means, 0) + _DISPERSION_ABOVE_ZERO
        shifts = np.log(np.column_stack((means, dispersions)))
        shifts -= np.median(shifts, axis=0)
    return np.asarray((_widening(independent_draws) * shifts).clip(-_LARGEST_SHIFT, _LARGEST_SHIFT))


def _widening(independent_draws: float) -> float:
    """Return by how much Student's interval for a mean is wider than the bootstrap's."""
    from scipy.special import ndtri, stdtrit  # imported late: the first formula should not wait for it

    draws = max(independent_draws, 2)
    return float(stdtrit(draws - 1, _UPPER_END) / ndtri(_UPPER_END)) * math.sqrt(draws / (draws - 1))


def _shifted(fitted: Demand, mean_shift: float, dispersion_shift: float) -> Demand:
    """Return the shifted demand, or the fitted one if that would pass the size limits."""
    mean = fitted.mean * math.exp(mean_shift)
    sd = math.sqrt(mean * fitted.sd**2 / max(fitted.mean, _ABOVE_ZERO) * math.exp(dispersion_shift))
    return closest_demand(mean, sd) if is_within_limits(mean, sd) else fitted
