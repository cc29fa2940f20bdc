"""A weekday that changed against the others, as when Saturday opens. Its earlier days say nothing of the coming weeks.

Each day is measured against the other days of its week, so a level that moves is no such change.
"""

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Mask

from .record import History

_FEWEST_WEEKS = 3
"""A change needs so many weeks on either side. Two would take Christmas and New Year for one."""
_LEAST_FACTOR = 1.5
"""The weekday's share must have changed by this factor. When one day opens, the others' shares fall by far less."""
_LEAST_SDS = 6.0
"""It must also have changed by so many sds. Fewer find a change on quieter corridors, and more that are chance."""
_DAYS_EITHER_SIDE = 3


def before_weekday_changed(history: History, usual: Mask) -> Mask:
    """Return the days, as [day], from before the last change of their row of the timetable. Only `usual` days tell."""
    outdated = np.zeros(len(history.dates), bool)
    for product, counts in enumerate(history.counts):
        others = _mean_of_other_days(counts[usual], history.times[usual])
        tells = ~history.censored[product, usual] & (others > 0)
        for row in np.unique(history.rows).tolist():
            own = tells & (history.rows[usual] == row)
            if (row, product) in history.fitted and (first := _first_after_change(counts[usual][own], others[own])):
                outdated |= (history.rows == row) & (history.times < history.times[usual][own][first])
    return outdated


def _mean_of_other_days(counts: Counts, times: Counts) -> Array:
    """Return, for each day, the mean of the other days of the week around it, or 0 if there are none."""
    first = times.searchsorted(times - _DAYS_EITHER_SIDE)
    end = times.searchsorted(times + _DAYS_EITHER_SIDE, "right")
    running = np.concatenate(([0], counts.cumsum()))
    return np.asarray((running[end] - running[first] - counts) / np.maximum(end - first - 1, 1))


def _first_after_change(counts: Counts, others: Array) -> int:
    """Return the number of the first week after the last clear change, or 0 if there is none."""
    weeks = len(counts)
    if weeks < 2 * _FEWEST_WEEKS or not counts.any():
        return 0
    splits = np.arange(_FEWEST_WEEKS, weeks - _FEWEST_WEEKS + 1)
    counts_before, others_before = counts.cumsum()[splits - 1], others.cumsum()[splits - 1]
    counts_after, others_after = counts.sum() - counts_before, others.sum() - others_before
    before, after = counts_before / others_before, counts_after / others_after
    # On the scale of square roots, the variance of a Poisson count does not depend on its mean.
    sds = 2 * np.abs(np.sqrt(after) - np.sqrt(before)) / np.sqrt(1 / others_before + 1 / others_after)
    best = int(sds.argmax())
    first = int(splits[best])

    expected = np.where(np.arange(weeks) < first, before[best], after[best]) * others
    dispersion = max(float(((counts - expected) ** 2).sum() / expected.sum()), 1.0)
    low, high = sorted((before[best], after[best]))
    if high < _LEAST_FACTOR * low or sds[best] < _LEAST_SDS * dispersion**0.5:
        return 0
    return first + _first_after_change(counts[first:], others[first:])
