"""Seeing from the counts alone where a booking limit cut them off. Arrays are for one class, as [day]."""

from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Mask

MOST_OVERRIDES = 0.05
"""A limit that is passed on a larger share of the days was not in force. A higher share forgives more exceptions, but
takes more full records for censored ones."""
_LEVEL = 0.05
"""The test for a limit that was never passed has this level. A higher one misses fewer limits, and invents more."""
_LEVEL_WITH_OVERRIDES = 0.002
"""A limit that was passed needs this stricter level, because any day above it speaks against it."""
_TAIL_LENGTH = 2000
"""The tail of demand is added up over so many counts above the limit. More suit wider demand, and take longer."""

# A pile is looked for at every value, so each of these bounds trades piles that are missed against false alarms.
_PILE_DAYS = 5
"""A pile has at least so many days."""
_PILE_SHARE = 0.1
"""It holds at least this share of the days in its stretch."""
_PILE_HEIGHT = 2
"""It has at least so many times the days of the values just below it."""
_VALUES_BELOW = 2
"""So many values count as just below. A pile lies further than that above the lowest count."""
_STRETCH_DAYS = 10
"""A pile in only a stretch of the history has at least so many days, because that stretch was picked for it."""
_STRETCH_LEVEL = 2e-4
"""For the same reason, its lead over the values just below must be clear at this level."""
_COST_OF_OVERRIDE = 2
"""In the choice of a stretch, a day above the value cancels so many days at it."""


class Pile(NamedTuple):
    """From day number `first` to `last`, so many `days` have the count `value`, and hardly any has more."""

    value: int
    first: int
    last: int
    days: int


def was_in_force(counts: Counts, limits: Array, rows: Counts) -> bool:
    """Return whether more days end exactly at their `limits` than demand alone explains.

    Days on the same one of the timetable's `rows` have the same demand.
    """
    from scipy.special import bdtrc  # imported late: the first formula should not wait for it

    days_at = int((counts == limits).sum())
    days_above = int((counts > limits).sum())
    if not days_at or days_above > MOST_OVERRIDES * len(counts):
        return False
    days_reached = days_at + days_above
    chance_to_stop = 0.0
    for row in np.unique(rows[counts >= limits]):
        own, limit = counts[rows == row], limits[rows == row].min()
        chance_to_stop += (own >= limit).sum() / days_reached * _chance_to_stop_at(limit, own)
    p_value = float(bdtrc(days_at - 1, days_reached, min(chance_to_stop, 1.0)))
    if days_above:
        return p_value < _LEVEL_WITH_OVERRIDES and days_at > int((counts == limits - 1).sum())
    return p_value < _LEVEL or days_at >= len(counts) / 2


def _chance_to_stop_at(limit: float, counts: Counts) -> float:
    """Return P(N = limit | N >= limit), for Poisson or wider demand with the mean and variance of the `counts`."""
    mean = max(float(counts.mean()), 1e-9)
    dispersion = max(float(counts.var()) / mean, 1.0)
    above = np.arange(limit + 1, limit + _TAIL_LENGTH)
    ratios = (mean + (dispersion - 1) * (above - 1)) / (dispersion * above)  # P(k) / P(k - 1)
    return 1 / (1 + float(np.cumprod(ratios, dtype=np.float64).sum()))


def piles(counts: Counts, censored: Mask) -> list[Pile]:
    """Return the piles that no known limit explains, in order of time. Known limits explain the `censored` days."""
    values, days = np.unique(counts[~censored], return_counts=True)
    candidates = values[(days >= _PILE_DAYS) & (values > counts.min() + _VALUES_BELOW)]
    found = [_pile_at(value, counts, censored) for value in candidates.tolist()]
    return sorted((pile for pile in found if pile is not None), key=lambda pile: pile.first)


def _pile_at(value: int, counts: Counts, censored: Mask) -> Pile | None:
    from scipy.special import bdtrc

    first, last = _stretch((counts == value) & ~censored, counts > value)
    within = counts[first : last + 1]
    days_at = int(((counts == value) & ~censored)[first : last + 1].sum())
    days_below = max(int((within == value - step).sum()) for step in range(1, _VALUES_BELOW + 1))
    if days_at < max(_PILE_DAYS, _PILE_SHARE * len(within), _PILE_HEIGHT * days_below):
        return None
    if (within > value).sum() > MOST_OVERRIDES * len(within):
        return None
    if len(within) < len(counts):
        p_value = bdtrc(days_at - 1, days_at + days_below, 0.5)
        if days_at < _STRETCH_DAYS or p_value >= _STRETCH_LEVEL:
            return None
    return Pile(value, first, last, days_at)


def _stretch(at: Mask, above: Mask) -> tuple[int, int]:
    """Return the first and last day of the stretch with most days `at` a value for fewest `above` it.

    It is then widened, on both sides, up to the next day above the value.
    """
    scores = np.where(at, 1, 0) - np.where(above, _COST_OF_OVERRIDE, 0)
    totals = np.concatenate(([0], scores.cumsum()))
    end = int((totals - np.minimum.accumulate(totals)).argmax())
    start = int(totals[: end + 1].argmin())
    days_above = np.flatnonzero(above)
    previous_above = int(days_above[days_above < start].max(initial=-1))
    next_above = int(days_above[days_above >= end].min(initial=len(at)))
    return previous_above + 1, next_above - 1
