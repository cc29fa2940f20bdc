"""Demand in the coming weeks: the fit, with recent days counting more and holiday dips not at all.

A weekday has too few recent days of its own. So the weekdays keep their proportions from the whole record, and share
one level and one spread for each class.
"""

import math
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Demand, Mask, closest_demand
from cfcm_xl.core.model import Model, Place

from .fitting import MIN_DAYS, fit_or_least, recency
from .record import History

EQUAL_WEIGHTS = math.inf
"""The half-life under which all days count alike."""

_DIP_DEPTH, _DIP_DAYS, _DIP_SURPRISE, _USUAL_DAYS = 0.7, 21, 5.5, 28


class Pooled(NamedTuple):
    """The days of one class, scaled to its average weekday."""

    shares: dict[Place, float]
    """Each weekday's mean, as a share of the average."""
    days: Mask
    values: Counts
    censored: Mask
    weights: Array


def outlook(history: History, model: Model, half_life: float, usual: Mask) -> Model:
    """Only the `usual` days count."""
    if half_life == EQUAL_WEIGHTS or len(model.days) > 1:
        model = history.refit(model, None if usual.all() else as_weights(usual))
    if half_life == EQUAL_WEIGHTS:
        return model
    demands: dict[Place, Demand] = {}
    for product in range(len(model.fares)):
        if sample := pooled(history, model, product, half_life, usual):
            level = fit_or_least(sample.values, sample.censored, sample.weights).demand
            demands |= {place: _scaled(level, share) for place, share in sample.shares.items()}
    return model.with_demands(demands)


def as_weights(usual: Mask) -> Array:
    """A dip counts only where there is nothing else."""
    return np.where(usual, 1.0, 1e-12)


def pooled(history: History, model: Model, product: int, half_life: float, usual: Mask) -> Pooled | None:
    """None if the history gives that class no demand."""
    means = np.zeros(len(model.days))
    for row in (row for row, own in history.fitted if own == product):
        means[row] = model.days[row].demands[product].mean if len(means) > 1 else 1
    if not means.any():
        return None
    shares = means / means[means > 0].mean()
    days, by_day = shares[history.rows] > 0, shares[history.rows]
    weights = recency(history.times, half_life) * by_day * as_weights(usual)
    values = (history.counts[product, days] / by_day[days]).round().astype(np.int64)
    places = {(row, product): share for row, share in enumerate(shares.tolist()) if share}
    return Pooled(places, days, values, history.censored[product, days], weights[days])


def _scaled(demand: Demand, share: float) -> Demand:
    return demand if share == 1 else closest_demand(demand.mean * share, demand.sd * share**0.5)


def dips(history: History) -> Mask:
    """The days of any stretch of under three weeks with 30% fewer bookings than the weeks before, beyond chance.

    At the end of the record that may be a lasting fall. But limits set for a holiday truck a lot once it is over,
    which costs far more than waiting to see. Days at a limit are never low: a lower limit is no holiday.
    """
    totals, weekdays = history.counts.sum(axis=0), history.times % 7
    lately, changes = np.zeros(len(totals)), np.zeros(len(totals))
    for days in (np.flatnonzero(weekdays == weekday) for weekday in np.unique(weekdays)):
        earlier = totals[days[(np.arange(len(days)) - np.arange(1, 5)[:, None]).clip(0)]]
        lately[days], changes[days] = np.median(earlier, axis=0), totals[days] - earlier[0]
    found, end = np.zeros(len(totals), bool), MIN_DAYS
    for day in np.flatnonzero(totals < _DIP_DEPTH * lately).tolist():
        if day < end:
            continue
        before, ahead = np.flatnonzero(~found[:day])[-_USUAL_DAYS:], slice(day, day + _USUAL_DAYS)
        usual = _by_weekday(history.counts[:, before], weekdays[before])
        expected = np.minimum(usual[weekdays[ahead]], history.limits.T[ahead]).sum(axis=1)
        length = int(np.cumsum((1 + _DIP_DEPTH) / 2 * expected - totals[ahead]).argmax()) + 1  # until half recovered
        sd = max(1.25 * float(np.abs(changes[7:day][-4 * _USUAL_DAYS :]).mean()) / 2**0.5, expected.mean() ** 0.5)
        missing = float((expected - totals[ahead])[:length].sum())
        if totals[day] < _DIP_DEPTH * expected[0] and length > 1 and missing > _DIP_SURPRISE * sd * length**0.5:
            end, deep = day + length, missing > (1 - _DIP_DEPTH) * expected[:length].sum()
            found[day:end] = deep and history.times[end - 1] - history.times[day] < _DIP_DAYS
    return found


def _by_weekday(counts: Counts, weekdays: Counts) -> Array:
    """[weekday, class]: the median. A weekday that is absent takes that of all days."""
    chosen = weekdays == np.arange(7)[:, None]
    chosen[~chosen.any(axis=1)] = True
    ordered, days = np.sort(np.where(chosen[:, None], counts, np.inf)), chosen.sum(axis=1)
    return np.asarray((ordered[np.arange(7), :, (days - 1) // 2] + ordered[np.arange(7), :, days // 2]) / 2)
