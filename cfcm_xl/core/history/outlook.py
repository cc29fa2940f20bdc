"""Demand in the coming weeks: the fit, with recent days counting more and holiday dips not at all.

A weekday has too few recent days of its own. So the weekdays keep their proportions from the whole record, and share
one level and one spread for each class. `usual` marks, as [day], the days that are not in a dip.
"""

import math
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Demand, Mask, closest_demand
from cfcm_xl.core.model import Model, Place

from .fitting import fit_or_least, recency_weights
from .record import History

EQUAL_WEIGHTS = math.inf
"""Under this half-life, all days count alike."""

_WEIGHT_OF_DIP = 1e-12
"""A day in a dip has this weight, and not 0, so that it still counts where a weekday has no other days."""


class PooledSample(NamedTuple):
    """The days of one class, scaled to its average weekday."""

    shares: dict[Place, float]
    """This is each weekday's mean demand, as a share of the average."""
    days: Mask
    """These days of the history are in the sample. The other arrays have an entry for each of them."""
    values: Counts
    censored: Mask
    weights: Array


def outlook(history: History, model: Model, half_life: float, usual: Mask) -> Model:
    """Return the model with the demand of the coming weeks."""
    if half_life == EQUAL_WEIGHTS:
        return _refit_without_dips(history, model, usual)
    if len(model.days) > 1:
        model = _refit_without_dips(history, model, usual)  # for the proportions of the weekdays
    demands: dict[Place, Demand] = {}
    for sample in pooled_samples(history, model, half_life, usual):
        average_day = fit_or_least(sample.values, sample.censored, sample.weights).demand
        for place, share in sample.shares.items():
            demands[place] = _scaled(average_day, share)
    return model.with_demands(demands)


def weights_without_dips(usual: Mask) -> Array:
    return np.where(usual, 1.0, _WEIGHT_OF_DIP)


def _refit_without_dips(history: History, model: Model, usual: Mask) -> Model:
    return history.refit(model, None if usual.all() else weights_without_dips(usual))


def pooled_samples(history: History, model: Model, half_life: float, usual: Mask) -> list[PooledSample]:
    """Return a sample for each class to which the history gives any demand."""
    samples = []
    for product in range(len(model.fares)):
        shares = _weekday_shares(history, model, product)
        if not shares.any():
            continue
        share_by_day = shares[history.rows]
        days = share_by_day > 0
        values = (history.counts[product, days] / share_by_day[days]).round().astype(np.int64)
        # A busier weekday tells more about the level, so it also weighs more.
        weights = recency_weights(history.times, half_life) * share_by_day * weights_without_dips(usual)
        places = {(row, product): share for row, share in enumerate(shares.tolist()) if share}
        samples.append(PooledSample(places, days, values, history.censored[product, days], weights[days]))
    return samples


def _weekday_shares(history: History, model: Model, product: int) -> Array:
    """Return each row's mean demand over that of the average row, or 0 where it does not come from the history."""
    means = np.zeros(len(model.days))
    for row, own_product in history.fitted:
        if own_product == product:
            means[row] = model.days[row].demands[product].mean if len(model.days) > 1 else 1
    if means.any():
        means /= means[means > 0].mean()
    return means


def _scaled(demand: Demand, share: float) -> Demand:
    """Return the demand with its mean and its variance times `share`."""
    return demand if share == 1 else closest_demand(demand.mean * share, demand.sd * share**0.5)
