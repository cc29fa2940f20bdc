"""Demand in the coming weeks: the fit to the days that are demand, with recent ones counting more if its level moves.

A weekday has too few recent days of its own. So the weekdays keep their proportions from the whole record, and share
one level and one spread for each class.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Demand, Mask, closest_demand
from cfcm_xl.core.model import Model, Place

from .assumptions import drifts
from .changes import restated
from .fitting import MIN_DAYS, fit_or_least, recency_weights
from .left_out import LeftOut, as_demand, days_that_count, usual_days
from .record import History

EQUAL_WEIGHTS = math.inf
"""Under this half-life, all days count alike."""
HALF_LIFE = 10.0
"""Where demand moves, a day so far back counts half. A shorter one follows a change sooner, and also more noise."""

_FEWEST_DAYS_FOR_A_SHARE = 3
"""A weekday's share of the demand needs so many of its days. From fewer it is mostly chance."""
_WEIGHT_LEFT_OUT = 1e-12
"""A day that is left out has this weight, and not 0, so that it still counts where a weekday has no other days."""


@dataclass(frozen=True, eq=False)
class Outlook:
    """What the recorded days say of the coming weeks."""

    model: Model
    """This has the demand of the coming weeks."""
    history: History
    """These are the recorded days, restated for any demand changes."""
    left_out: LeftOut
    half_life: float

    @cached_property
    def usual(self) -> Mask:
        """These days are not left out."""
        return usual_days(self.history, self.left_out)

    def days_that_count(self, product: int) -> Mask:
        return days_that_count(self.history, self.left_out, product)

    def weights(self, product: int) -> Array:
        """Return how much each recorded day counts for one class."""
        by_age = recency_weights(self.history.times, self.half_life)
        return by_age * np.where(self.days_that_count(product), 1.0, _WEIGHT_LEFT_OUT)

    @property
    def is_pooled(self) -> bool:
        """Tell whether the weekdays share a level: because it moves, or because some have too few days for a fit."""
        days_by_row = np.bincount(self.history.rows[self.usual], minlength=len(self.model.days))
        return self.half_life != EQUAL_WEIGHTS or any(days_by_row[row] < MIN_DAYS for row, _ in self.history.fitted)


class PooledSample(NamedTuple):
    """The days of one class, scaled to its average weekday."""

    shares: dict[Place, float]
    """This is each weekday's mean demand, as a share of the average."""
    days: Mask
    """These days of the history are in the sample. The other arrays have an entry for each of them."""
    values: Counts
    censored: Mask
    weights: Array


def outlook(history: History, model: Model, half_life: float | None) -> Outlook:
    """Return the outlook. A given `half_life` always holds, and under equal weights no day is then left out."""
    if not history.fitted:
        return Outlook(model, history, {}, EQUAL_WEIGHTS)
    if half_life == EQUAL_WEIGHTS:
        history, left_out = restated(history, np.ones(len(history.dates), bool)), LeftOut()
    else:
        history, left_out = as_demand(history)
    if half_life is None:
        half_life = HALF_LIFE if drifts(history.part(usual_days(history, left_out))) else EQUAL_WEIGHTS

    found = Outlook(model, history, left_out, half_life)
    if len(model.days) > 1 or not found.is_pooled:
        found = replace(found, model=_fitted_by_row(replace(found, half_life=EQUAL_WEIGHTS)))
    if not found.is_pooled:
        return found

    demands: dict[Place, Demand] = {}
    for sample in pooled_samples(found):
        average_day = fit_or_least(sample.values, sample.censored, sample.weights).demand
        for place, share in sample.shares.items():
            demands[place] = _scaled(average_day, share)
    return replace(found, model=found.model.with_demands(demands))


def _fitted_by_row(outlook: Outlook) -> Model:
    """Return the model with each demand of the timetable fitted to its own days."""
    history, model = outlook.history, outlook.model
    if not outlook.left_out:
        return history.refit(model)
    weights = [outlook.weights(product) for product in range(len(model.fares))]
    return model.with_demands({(row, at): history.fit((row, at), weights[at]).demand for row, at in history.fitted})


def pooled_samples(outlook: Outlook) -> list[PooledSample]:
    """Return a sample for each class to which the history gives any demand."""
    history, samples = outlook.history, []
    for product in range(len(outlook.model.fares)):
        shares = _weekday_shares(outlook, product)
        if not shares.any():
            continue
        share_by_day = shares[history.rows]
        days = share_by_day > 0
        values = (history.counts[product, days] / share_by_day[days]).round().astype(np.int64)
        # A busier weekday tells more about the level, so it also weighs more.
        weights = outlook.weights(product) * share_by_day
        places = {(row, product): share for row, share in enumerate(shares.tolist()) if share}
        samples.append(PooledSample(places, days, values, history.censored[product, days], weights[days]))
    return samples


def _weekday_shares(outlook: Outlook, product: int) -> Array:
    """Return each row's mean demand over that of the average row, or 0 where it does not come from the history.

    A departure that has had too few days since the class went on sale counts as an average one.
    """
    history, days = outlook.history, outlook.model.days
    rows = [row for row, own_product in history.fitted if own_product == product]
    shares = np.zeros(len(days))
    shares[rows] = [days[row].demands[product].mean if len(days) > 1 else 1 for row in rows]
    if shares.any():
        shares /= shares[shares > 0].mean()
        days_by_row = np.bincount(history.rows[outlook.days_that_count(product)], minlength=len(days))
        shares[[row for row in rows if days[row].capacity and days_by_row[row] < _FEWEST_DAYS_FOR_A_SHARE]] = 1
    return shares


def _scaled(demand: Demand, share: float) -> Demand:
    """Return the demand with its mean and its variance times `share`."""
    return demand if share == 1 else closest_demand(demand.mean * share, demand.sd * share**0.5)
