"""The requests that limits hid on past days, drawn with all that is unsure about them.

One fit would leave out the larger doubt: how high demand really was. So each run first draws a level and a dispersion
from their posterior on a grid, and then each censored day's requests from the tail of that demand. Every four weeks
have a posterior of their own, in which nearer days count more.
"""

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Mask

from .outlook import EQUAL_WEIGHTS, Outlook
from .record import FOUR_WEEKS, History

_LEVELS = np.geomspace(0.2, 6, 171)
"""Demand is tried at these multiples of its fit to all days, 2% apart. A finer grid takes longer in proportion."""
_DISPERSIONS = np.geomspace(0.35, 22, 13)
"""Its variance is tried at these multiples of its mean, from that of contracts to that of very lumpy bookings."""
_PRIOR_SD_OF_LEVEL = 0.4
_PRIOR_SD_OF_DISPERSION = 0.8
"""The logs have normal priors around the fit. They matter only where nearly every day is censored: wider ones then
widen the error, and narrower ones make it too sure."""
_HALF_LIFE = 14.0
_HALF_LIFE_IF_STEADY = 28.0
"""A day so far outside the four weeks counts half. Demand that looks steady may still move behind a limit."""
_LEAST_CHANCE = 1e-12
"""Chances are kept above this, so that one strange day cannot rule a demand out."""


def drawn_requests(
    history: History, outlook: Outlook, fitted_means: Array, hidden: Mask, highest: int, runs: int, seed: int
) -> Counts:
    """Return the requests as [class, day, run]: the counts, or a draw on the `hidden` days, [class, day].

    `fitted_means` are [row of the timetable, class]. A draw stops at `highest`, beyond which nothing is accepted.
    """
    rng = np.random.default_rng([seed, 2])  # a stream apart from that of the no-shows
    requests = np.repeat(history.counts[..., None], runs, axis=2)
    moves = outlook.half_life != EQUAL_WEIGHTS or bool(history.changes)
    half_life = _HALF_LIFE if moves else _HALF_LIFE_IF_STEADY
    for product, is_hidden in enumerate(hidden):
        if not is_hidden.any():
            continue
        counts, means = np.minimum(history.counts[product], highest), fitted_means[:, product]
        is_at_least = history.suspect[product] | (counts == highest)
        log_likelihoods = _log_likelihoods(counts, is_at_least, history.rows, means)
        log_likelihoods[~outlook.days_that_count(product)] = 0
        log_prior = _log_prior(outlook, product)

        # Each run keeps its rank in every posterior. Months that share their days would err in the same direction.
        ranks = (rng.permutation(runs) + 0.5) / runs
        months = (history.times - history.times[is_hidden][0]) // FOUR_WEEKS
        for month in np.unique(months[is_hidden]).tolist():
            times = history.times[months == month]
            distances = np.maximum(times[0] - history.times, history.times - times[-1]).clip(0)
            points = _drawn_points(log_prior + np.exp2(-distances / half_life) @ log_likelihoods, ranks)
            levels, dispersions = np.unravel_index(points, (len(_LEVELS), len(_DISPERSIONS)))
            days = is_hidden & (months == month)
            for row in np.unique(history.rows[days]).tolist():
                tails = _at_least(means[row] * _LEVELS[levels], _DISPERSIONS[dispersions], highest)
                for day in np.flatnonzero(days & (history.rows == row)).tolist():
                    tail = tails[:, counts[day] :]
                    requests[product, day] += (tail[:, 1:] > rng.random((runs, 1)) * tail[:, :1]).sum(axis=1)
    return requests


def _log_likelihoods(counts: Counts, is_at_least: Mask, rows: Counts, means: Array) -> Array:
    """Return the log of the chance of each day's count, as [day, point of the grid]. The points go by level."""
    chances = np.empty((len(counts), len(_LEVELS), len(_DISPERSIONS)))
    for row in np.unique(rows).tolist():
        days = rows == row
        for number, dispersion in enumerate(_DISPERSIONS):
            tails = _at_least(means[row] * _LEVELS, np.full_like(_LEVELS, dispersion), int(counts[days].max()) + 1).T
            of_more = np.where(is_at_least[days, None], 0, tails[counts[days] + 1])
            chances[days, :, number] = tails[counts[days]] - of_more
    return np.asarray(np.log(chances + _LEAST_CHANCE).reshape(len(counts), -1))


def _at_least(means: Array, dispersions: Array, highest: int) -> Array:
    """Return P(N >= k) for k = 0 to `highest`, as [demand, k]. No dispersion may be exactly 1.

    Binomial and negative binomial chances both follow from P(k) / P(k - 1), which is linear in 1 / k (Katz's family).
    """
    means, dispersions = means[:, None], dispersions[:, None]
    counts = np.arange(1, highest)
    ratios = (means + (dispersions - 1) * (counts - 1)) / (dispersions * counts)
    log_of_none = -means * np.log(dispersions) / (dispersions - 1)
    log_ratios = np.log(np.maximum(ratios, np.finfo(float).tiny))
    chances = np.exp(np.hstack((log_of_none, log_ratios)).cumsum(axis=1))
    return np.asarray(np.hstack((np.ones_like(means), 1 - chances.cumsum(axis=1))).clip(0))


def _log_prior(outlook: Outlook, product: int) -> Array:
    """Return the log of the prior of each point of the grid. The dispersion lies around that of the outlook."""
    demands = [day.demands[product] for day in outlook.model.days]
    mean, variance = sum(demand.mean for demand in demands), sum(demand.sd**2 for demand in demands)
    dispersion = max(variance / mean, 1.0) if mean else 1.0
    of_level = -((np.log(_LEVELS) / _PRIOR_SD_OF_LEVEL) ** 2) / 2
    of_dispersion = -((np.log(_DISPERSIONS / dispersion) / _PRIOR_SD_OF_DISPERSION) ** 2) / 2
    return np.asarray(np.add.outer(of_level, of_dispersion).ravel())


def _drawn_points(log_posterior: Array, ranks: Array) -> Counts:
    cumulative = np.exp(log_posterior - log_posterior.max()).cumsum()
    return np.asarray(cumulative.searchsorted(ranks * cumulative[-1]), np.int64)
