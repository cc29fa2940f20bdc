"""Customers won or lost: what a team knows of its demand before the history shows it.

The days before a change are restated as if it had already happened. Later days show it themselves.
"""

from dataclasses import replace

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Demand, Mask, closest_demand
from cfcm_xl.core.yard.day_by_day import drawn

from .fitting import fit_or_least
from .record import History

_DAYS_FOR_A_SHARE = 56
"""A loss is taken as a share of the demand on so many days before it. More are surer, but less like its own time."""
_STEPS = ((5**0.5 - 1) / 2, 2**0.5 - 1)
"""The multiples of an irrational number spread evenly between 0 and 1. Drawing with those of the date, and another step
for each class, gives any few weeks the mean that was entered, which random draws would miss."""


def restated(history: History, is_open: Mask) -> History:
    """Return the history as if its `changes` had held from the start, on the days that are marked as open.

    A customer who is won adds Poisson requests. One who is lost takes a random share of each day's. A day that was
    censored stays so: its demand was at least the restated count.
    """
    if not history.changes:
        return history
    counts = history.counts.copy()
    for change in sorted(history.changes):
        for product, requests in enumerate(change.requests):
            days = is_open & _is_on_sale(history, product) & (history.times < change.start.toordinal())
            if not requests or not days.any():
                continue
            uniform = np.asarray((history.times[days] + change.start.toordinal()) * _STEPS[product] % 1, np.float64)
            if requests > 0:
                counts[product, days] += drawn(Demand.poisson(requests), uniform)
            else:
                demand = _last_demand(counts[product, days], history.censored[product, days])
                counts[product, days] = _thinned(counts[product, days], min(-requests / demand, 1.0), uniform)
    all_days = history.part(np.ones(len(history.dates), bool))
    return replace(
        all_days, changes=history.changes, counts=counts, given_limits=history.limits + counts - history.counts
    )


def _is_on_sale(history: History, product: int) -> Mask:
    """Return the days whose weekday ever has a booking of this class or, if the class is new, of any."""
    counts = history.counts[product] if history.counts[product].any() else history.counts.sum(axis=0)
    return np.isin(history.weekdays, history.weekdays[counts > 0])


def _last_demand(counts: Counts, censored: Mask) -> float:
    """Return the requests a day on the last of these days. It is above 0, so that it can be divided by."""
    counts, censored = counts[-_DAYS_FOR_A_SHARE:], censored[-_DAYS_FOR_A_SHARE:]
    can_be_fitted = censored.any() and len(counts) == _DAYS_FOR_A_SHARE
    mean = fit_or_least(counts, censored).demand.mean if can_be_fitted else float(counts.mean())
    return max(mean, np.finfo(float).eps)


def _thinned(counts: Counts, share_lost: float, uniform: Array) -> Counts:
    """Return what is left if each request is lost with this chance, by inverting the binomial distribution."""
    left = np.empty_like(counts)
    for count in np.unique(counts).tolist():
        kept = closest_demand(count * (1 - share_lost), (count * share_lost * (1 - share_lost)) ** 0.5)
        left[counts == count] = drawn(kept, uniform[counts == count])
    return left
