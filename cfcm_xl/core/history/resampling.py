"""Other demands that could as well have made the recorded days: a seeded bootstrap.

Days are drawn with replacement, in runs of four weeks if one day tells of the next. A censored fit is not repeated:
each day moves it by its influence. Few days understate the spread, so it is widened as Student's t widens the normal.
"""

import math
from collections.abc import Iterator

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Demand, Mask, closest_demand, is_within_limits
from cfcm_xl.core.model import Model

from .fitting import as_days, fit_or_least, influence
from .outlook import EQUAL_WEIGHTS, as_weights, pooled
from .record import History

_RUN = 28


def plausible_models(history: History, model: Model, half_life: float, usual: Mask, times: int) -> Iterator[Model]:
    """Around `model`, the outlook under that half-life."""
    run = (
        _RUN
        if half_life == EQUAL_WEIGHTS and len(history.dates) >= 4 * _RUN and _has_memory(history.part(usual))
        else 1
    )
    drawn, moves = _weights(len(history.dates), run, times), {}
    if half_life == EQUAL_WEIGHTS:
        for place in history.fitted:
            days = history.rows == place[0]
            draws = int(days.sum()) if run == 1 else len(history.dates) // run
            sample = *history.sample(place), as_weights(usual)[days]
            moves[place] = _moves(model.demands[place], *sample, drawn[:, days], draws)
    else:
        for sample_of_class in filter(None, (pooled(history, model, at, half_life, usual) for at in (0, 1))):
            shares, days, values, censored, weights = sample_of_class
            level, weights = fit_or_least(values, censored, weights).demand, as_days(weights)
            moves |= dict.fromkeys(shares, _moves(level, values, censored, weights, drawn[:, days], weights.sum()))
    for at in range(times):
        yield model.with_demands({place: _moved(model.demands[place], *each[at]) for place, each in moves.items()})


def _has_memory(history: History) -> bool:
    """Whether the means of four weeks differ more than single days explain."""
    rest = history.counts.sum(axis=0).astype(np.float64)
    rest -= (np.bincount(history.rows, rest) / np.maximum(np.bincount(history.rows), 1))[history.rows]
    means = rest[: len(rest) // _RUN * _RUN].reshape(-1, _RUN).mean(axis=1)
    return bool(_RUN * means.var(ddof=1) > (1 + 3 * math.sqrt(2 / (len(means) - 1))) * rest.var())


def _weights(days: int, run: int, times: int) -> Array:
    """[resample, day]: how often it is drawn."""
    starts = np.random.default_rng(1).integers(days, size=(times, math.ceil(days / run)))
    drawn = ((starts[:, :, None] + np.arange(run)) % days).reshape(times, -1)[:, :days]
    return np.array([np.bincount(each.astype(np.intp), minlength=days) for each in drawn], dtype=np.float64)


def _moves(fitted: Demand, values: Counts, censored: Mask, weights: Array, drawn: Array, draws: float) -> Array:
    """[resample, 2]: in the logs of the mean and the dispersion. The sample is worth so many independent `draws`."""
    from scipy.special import ndtri, stdtrit

    draws = max(draws, 2)
    widening = float(stdtrit(draws - 1, 0.95) / ndtri(0.95)) * math.sqrt(draws / (draws - 1))
    if censored.any():
        moves = (drawn - 1) @ influence(fitted, values, censored, weights)
    else:
        shares = (drawn + 1e-9) * weights
        shares /= shares.sum(axis=1, keepdims=True)
        means = np.maximum(shares @ values, fitted.mean / 20) + 1e-9
        dispersions = np.maximum(shares @ values.astype(np.float64) ** 2 / means - means, 0) + 1e-6
        moves = np.log(np.column_stack((means, dispersions)))
        moves -= np.median(moves, axis=0)
    return np.asarray((widening * moves).clip(-3, 3))


def _moved(fitted: Demand, mean_move: float, dispersion_move: float) -> Demand:
    mean = fitted.mean * math.exp(mean_move)
    sd = math.sqrt(mean * fitted.sd**2 / max(fitted.mean, 1e-9) * math.exp(dispersion_move))
    return closest_demand(mean, sd) if is_within_limits(mean, sd) else fitted
