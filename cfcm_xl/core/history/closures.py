"""Days on which nothing could be booked: holidays, weeks off sale, and the time before a launch.

A run of zeros is a closure if the days around it leave next to no chance of it. Days with no booking on a corridor, or
on a weekday, that is often that quiet are demand. Arrays are [day], for one class or for both together.
"""

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Mask

from .regression import group_means

_FALSE_ALARM = 0.01
"""Chance gives a closure in about this share of histories. A higher share finds holidays on quieter corridors."""
_NEARBY_DAYS = 112
"""A run is compared with so many days around it. More are surer, but less like its own time."""
_NEARBY_WEEKS = 4
"""A day would have booked the second lowest of so many of its weekday. One other holiday then does not hide it, and
the third empty Saturday in a row is no holiday."""
_FEWEST_BOOKED_DAYS = 3
"""Fewer days with a booking say nothing of how large bookings are. With more, a launch is seen later."""
_OFTEN_EMPTY = 0.15
"""A corridor is often empty if this share of its days is. That is several times the share of public holidays."""
_SELDOM_BOOKED = 0.25
"""A weekday with bookings in a smaller share of its weeks is a day off, and does not make the corridor often empty."""
_WEEK = 7


def closures(counts: Counts, weekdays: Counts, censored: Mask) -> Mask:
    """Return the days that belong to a closure. A `censored` zero has a known limit, and is no sign of one."""
    is_telling = ~censored & np.isin(weekdays, weekdays[counts > 0])

    closed = np.zeros(len(counts), bool)
    for run in sorted(runs(counts == 0), key=len, reverse=True):  # so that a long closure does not hide a holiday
        if not is_telling[run].any():
            continue
        nearby = _nearest_days(run, np.flatnonzero(~closed))
        if np.count_nonzero(counts[nearby]) < _FEWEST_BOOKED_DAYS:
            continue
        expected = np.where(is_telling[run], _expected_counts(counts[nearby], weekdays[nearby])[weekdays[run]], 0)
        if _chance_of_no_booking(expected, counts[nearby], weekdays[nearby]) * len(counts) < _FALSE_ALARM:
            usually_booked = np.array(run)[expected > 0]  # so that a weekend beside a holiday stays
            closed[usually_booked[0] : usually_booked[-1] + 1] = True
            closed[run] |= run.start == 0 and len(run) >= _WEEK
    return closed


def runs(marked: Mask) -> list[range]:
    """Return each run of marked days."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).tolist()
    return [range(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def _nearest_days(run: range, days: Counts) -> Counts:
    """Return those of the `days` that are nearest to the run and outside it, the nearest first."""
    distances = np.maximum(run.start - days, days - run[-1])
    outside = distances > 0
    return days[outside][np.argsort(distances[outside], kind="stable")[:_NEARBY_DAYS]]


def _expected_counts(nearby: Counts, weekdays: Counts) -> Counts:
    """Return a cautious count for each weekday. One that has not come twice takes that of the nearest days."""
    expected = np.zeros(_WEEK, np.int64)
    for weekday in range(_WEEK):
        own = nearby[weekdays == weekday]
        expected[weekday] = np.sort((own if len(own) > 1 else nearby)[:_NEARBY_WEEKS])[1]
    return expected


def _chance_of_no_booking(expected: Counts, nearby: Counts, weekdays: Counts) -> float:
    """Return the chance that all bookings fall on the `nearby` days, and none on those with `expected` counts.

    Counts that come in large bookings are empty more often. The size of a booking shows in their dispersion.
    """
    is_booked = nearby > 0
    bookings = nearby.sum() / _dispersion(nearby[is_booked].astype(np.float64), weekdays[is_booked])
    chance = float((nearby.sum() / (nearby.sum() + expected.sum())) ** bookings)

    is_working_day = group_means(is_booked.astype(np.float64), weekdays) >= _SELDOM_BOOKED
    share_empty = 1 - float(is_booked[is_working_day].mean()) if is_working_day.any() else 1.0
    if share_empty >= _OFTEN_EMPTY:
        return max(chance, share_empty ** int(np.count_nonzero(expected)))
    return chance


def _dispersion(counts: Array, weekdays: Counts) -> float:
    """Return the variance over the mean, at least Poisson's. With enough days, it is that within the weekdays."""
    groups = weekdays if len(counts) >= 2 * _WEEK else np.zeros_like(weekdays)
    variance = ((counts - group_means(counts, groups)) ** 2).sum() / (len(counts) - len(np.unique(groups)))
    return max(float(variance / counts.mean()), 1.0)
