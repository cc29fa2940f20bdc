"""Holiday dips: short stretches with far fewer bookings than the weeks before. They say nothing of the coming weeks.

At the end of the record, a dip may be a lasting fall. But limits set for a holiday truck a lot once it is over, which
costs far more than waiting to see. Days at a limit are never low: a lower limit is no holiday.
"""

import math

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Mask

from .fitting import MIN_DAYS
from .record import History

_DIP_LEVEL = 0.7
"""A dip has less than this share of the usual bookings. A higher share finds milder holidays, and also takes a mild
lasting fall for one."""
_DIP_DAYS = 21
"""A dip spans fewer days than this. More days cover longer holidays, but a lasting fall is then followed later."""
_DIP_SDS = 5.5
"""A dip lacks more than so many sds of bookings. Fewer find dips on quieter corridors, and more that are chance."""
_USUAL_WEEKS = 4
"""The usual bookings are the median of so many weeks before. More are steadier, but lag behind a moving level."""
_NOISE_DAYS = 112
"""The sd of a day comes from so many days before. More are surer, but less like the present."""
_SD_OVER_MEAN_DEVIATION = 1.25
"""The sd of a normal variable is so many times its mean absolute deviation, which an earlier dip inflates less."""

_USUAL_DAYS = 7 * _USUAL_WEEKS


def dips(history: History) -> Mask:
    """Return the days that belong to a dip, as [day]."""
    totals = history.counts.sum(axis=0)
    weekdays = history.times % 7
    earlier = _earlier_weeks(totals, weekdays)
    weekly_changes = totals - earlier[0]
    in_dip = np.zeros(len(totals), bool)
    end = MIN_DAYS  # no dip starts before this day
    for start in np.flatnonzero(totals < _DIP_LEVEL * np.median(earlier, axis=0)).tolist():
        if start < end:
            continue
        expected = _expected_totals(history, start, in_dip)
        shortfalls = expected - totals[start : start + len(expected)]
        length = _days_until_half_recovered(expected, totals[start : start + len(expected)])
        missing = float(shortfalls[:length].sum())
        sd = max(_daily_sd(weekly_changes[7:start]), math.sqrt(expected.mean()))  # at least Poisson's
        starts_low = totals[start] < _DIP_LEVEL * expected[0]
        if starts_low and length > 1 and missing > _DIP_SDS * sd * math.sqrt(length):
            end = start + length
            is_deep = missing > (1 - _DIP_LEVEL) * expected[:length].sum()
            is_short = history.times[end - 1] - history.times[start] < _DIP_DAYS
            in_dip[start:end] = is_deep and is_short
    return in_dip


def _earlier_weeks(totals: Counts, weekdays: Counts) -> Array:
    """Return the totals of the same weekday 1, 2, ... weeks before, as [week, day]. The first week stands in for any
    before it."""
    earlier = np.zeros((_USUAL_WEEKS, len(totals)))
    weeks_back = np.arange(1, _USUAL_WEEKS + 1)[:, None]
    for weekday in np.unique(weekdays):
        days = np.flatnonzero(weekdays == weekday)
        earlier[:, days] = totals[days[(np.arange(len(days)) - weeks_back).clip(0)]]
    return earlier


def _expected_totals(history: History, start: int, in_dip: Mask) -> Array:
    """Return what the weeks from day number `start` on would usually book under their limits, as [day]."""
    weekdays = history.times % 7
    before = np.flatnonzero(~in_dip[:start])[-_USUAL_DAYS:]
    ahead = slice(start, start + _USUAL_DAYS)
    usual = _medians_by_weekday(history.counts[:, before], weekdays[before])
    return np.asarray(np.minimum(usual[weekdays[ahead]], history.limits.T[ahead]).sum(axis=1))


def _days_until_half_recovered(expected: Array, totals: Counts) -> int:
    """Return the length of the first stretch that falls furthest short of halfway between a dip and the usual."""
    halfway = (1 + _DIP_LEVEL) / 2 * expected
    return int(np.cumsum(halfway - totals).argmax()) + 1


def _daily_sd(weekly_changes: Array) -> float:
    """Return the sd of a day's total. A change from one week to the next has twice the variance of a day."""
    return _SD_OVER_MEAN_DEVIATION * float(np.abs(weekly_changes[-_NOISE_DAYS:]).mean()) / math.sqrt(2)


def _medians_by_weekday(counts: Counts, weekdays: Counts) -> Array:
    """Return the medians of `counts`, [class, day], as [weekday, class]. An absent weekday takes those of all days.

    One sort serves all weekdays, because this runs for every low day of every period of a backtest.
    """
    each_weekday = np.arange(7)
    chosen = weekdays == each_weekday[:, None]  # [weekday, day]
    chosen[~chosen.any(axis=1)] = True
    days = chosen.sum(axis=1)
    ordered = np.sort(np.where(chosen[:, None], counts, np.inf))  # [weekday, class, day], with the chosen days first
    return np.asarray((ordered[each_weekday, :, (days - 1) // 2] + ordered[each_weekday, :, days // 2]) / 2)
