"""Tests of the paper's assumption that the requests N_E and N_S are independent, and alike from day to day.

A censored day counts as the mean of what it hides, so that a limit which moves is not taken for demand which moves.
"""

import itertools
import math
from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Array, Mask
from cfcm_xl.core.model import EXPRESS, STANDARD

from .fitting import MIN_DAYS, fit_or_least
from .record import FOUR_WEEKS, History, hidden_requests
from .regression import LEAST_EXPLAINED, NO_VARIANCE, explains, group_means, indicators, residuals

# A higher level finds weaker effects, and raises more false alarms on steady demand.
_LEVEL = 0.01
"""An effect that gives a warning must be clear at this level."""
_LEVEL_OF_MONTHS = 0.001
"""A yearly pattern needs this one, because it is tried on each class and on their sum."""
_LEVEL_OF_DRIFT = 0.0005
"""Drift needs this one, because it is tested nine times, and a false alarm changes the advice."""

_LAST_WEEKS = 21
"""Drift is also looked for in so many last days. Fewer show a step sooner, but only a larger one."""
_DAYS_FOR_MONTHS = 550
"""A yearly pattern needs a history that spans more days than this, so that half of the months come twice."""
_MOST_BREAKS = 400
"""A change may begin or end at so many evenly spread days. More date it better, and the work grows with the square."""

# A change's score is twice the log of its likelihood ratio, less a handicap for what the search finds by chance. A
# higher handicap raises fewer false alarms, and misses more changes of that kind.
_HANDICAP_OF_TREND = 13
_HANDICAP_OF_SHIFT = 17
_HANDICAP_OF_SEASON = 27
_HANDICAP_OF_MONTHS = 45
_SHORT_HISTORY = 20
"""The handicaps of a shift and a season grow by this over the number of days, as few days are further from normal."""


class Change(NamedTuple):
    """Demand has two levels."""

    kind: Literal["shift", "season", "months"]
    """A shift lasts to one end of the history, and a season is a stretch within it. Months repeat every year."""
    high: Mask
    """These days are at the higher level."""


class Doubts(NamedTuple):
    """The assumptions that the history contradicts. The dictionaries have an entry for each class that is affected."""

    weekdays: dict[int, list[float]]
    """These are the means from Monday to Sunday, with NaN for a weekday that is absent."""
    trends: dict[int, list[float]]
    """These are the trend line's values on the first and the last day."""
    change: Change | None
    correlation: float | None
    """This is the correlation between Express and Standard."""


class _ScoredChange(NamedTuple):
    score: float
    change: Change


def doubts(history: History) -> Doubts:
    """Return the effects that are clear, and that explain enough of the variance that the timetable leaves."""
    counts = _expected_requests(history)
    weekdays = np.array([date.weekday() for date in history.dates])
    by_row, by_weekday = indicators(history.rows), indicators(weekdays)
    time = history.times - history.times.mean()

    change = _clearest_change(history, counts, by_weekday, time)
    may_have_trend = change is None or change.kind == "months"  # a shift or a season was clearer than a trend
    patterns, trends = {}, {}
    for product, values in enumerate(counts):
        if explains(values, by_row, by_weekday, _LEVEL):
            patterns[product] = [
                float(values[weekdays == day].mean()) if day in weekdays else np.nan for day in range(7)
            ]
        if may_have_trend and explains(values, by_weekday, time, _LEVEL):
            trends[product] = np.polyval(np.polyfit(time, values, 1), time[[0, -1]]).tolist()

    known = by_row
    if change or trends:  # a level that moves in both classes is no correlation between them
        known = np.column_stack((by_row, indicators(np.arange(len(time)) // FOUR_WEEKS)))
    return Doubts(patterns, trends, change, _correlation(counts, known))


def drifts(history: History) -> bool:
    """Return whether the level moves more than chance explains: by the month, as a trend, or in the last weeks."""
    express, standard = _expected_requests(history)
    by_weekday = indicators(history.times % 7)
    age = history.times[-1] - history.times
    movements = [indicators(age // FOUR_WEEKS), age - age.mean(), np.where(age < _LAST_WEEKS, 1.0, 0.0)]
    tests = itertools.product((express, standard, express + standard), movements)
    return any(explains(values, by_weekday, movement, _LEVEL_OF_DRIFT) for values, movement in tests)


def _expected_requests(history: History) -> Array:
    """Return the counts as [class, day], plus the mean of what a limit hid on each day that looks censored."""
    requests: Array = history.counts.astype(np.float64)
    for product in (EXPRESS, STANDARD):
        counts, suspect = history.counts[product], history.suspect[product]
        for row in np.unique(history.rows[suspect]):
            days = history.rows == row
            with suppress(CfcmError):  # too few days: then there is nothing to go by but the counts
                demand = fit_or_least(counts[days], suspect[days]).demand
                for count in np.unique(counts[days & suspect]):
                    chances = hidden_requests(demand, int(count))
                    requests[product, days & suspect & (counts == count)] += chances @ np.arange(len(chances))
    return requests


def _correlation(counts: Array, known: Array) -> float | None:
    """Return the correlation of the two classes beyond the `known` columns, or None if it is not clear."""
    if not explains(counts[EXPRESS], known, counts[STANDARD], _LEVEL):
        return None
    express, standard = (residuals(values, known) for values in counts)
    return float(express @ standard / math.sqrt(express @ express * (standard @ standard)))


def _clearest_change(history: History, counts: Array, by_weekday: Array, time: Array) -> Change | None:
    """Return the change with the highest score, in either class or in their sum."""
    if len(time) < 2 * MIN_DAYS:
        return None
    found = []
    for values in (counts.sum(axis=0), *counts):
        left = residuals(values, by_weekday)
        variation = float(left @ left)
        if variation >= NO_VARIANCE:
            found.append(_yearly_pattern(history, values, np.column_stack((by_weekday, time)), variation))
            found.append(_shift_or_season(left, time))
    best = max((each for each in found if each is not None), key=lambda each: each.score, default=None)
    return best.change if best else None


def _yearly_pattern(history: History, values: Array, known: Array, variation: float) -> _ScoredChange | None:
    """Return the months that are high year after year. `variation` is the sum of squares that the weekdays leave."""
    if np.ptp(history.times) <= _DAYS_FOR_MONTHS:
        return None
    months = np.array([date.month for date in history.dates])
    if not explains(values, known, indicators(months), _LEVEL_OF_MONTHS):
        return None
    left = residuals(values, known)
    effects = group_means(left, months)
    unexplained = max(float(((left - effects) ** 2).sum()), NO_VARIANCE)
    score = len(values) * math.log(variation / unexplained) - _HANDICAP_OF_MONTHS
    return _ScoredChange(score, Change("months", effects > 0))


def _shift_or_season(left: Array, time: Array) -> _ScoredChange | None:
    """Return the stretch of days that differs most from the others, if it scores above 0 and above a trend.

    `left` is what the weekdays leave of the counts. Every stretch is tried, in matrices that are [end, start].
    """
    days, variation = len(left), float(left @ left)
    breaks = np.unique(np.linspace(0, days, min(days, _MOST_BREAKS) + 1).astype(int))
    sums = np.concatenate(([0], left.cumsum()))[breaks]
    lengths = np.subtract.outer(breaks, breaks)
    explained = np.subtract.outer(sums, sums) ** 2 * days / np.maximum(lengths * (days - lengths), 1)
    explained[(lengths < MIN_DAYS) | (days - lengths < MIN_DAYS)] = 0
    is_shift = np.logical_or.outer(breaks == days, breaks == 0)
    handicaps = np.where(is_shift, _HANDICAP_OF_SHIFT, _HANDICAP_OF_SEASON) * (1 + _SHORT_HISTORY / days)
    scores = _likelihood_ratio(explained / variation, days) - handicaps
    end, start = np.unravel_index(scores.argmax(), scores.shape)

    explained_by_trend = float(left @ time) ** 2 / float(time @ time)
    trend_score = float(_likelihood_ratio(explained_by_trend / variation, days)) - _HANDICAP_OF_TREND
    if scores[end, start] <= max(trend_score, 0) or explained[end, start] < LEAST_EXPLAINED * variation:
        return None
    inside = np.zeros(days, bool)
    inside[breaks[start] : breaks[end]] = True
    high = inside if sums[end] > sums[start] else ~inside
    return _ScoredChange(float(scores[end, start]), Change("shift" if is_shift[end, start] else "season", high))


def _likelihood_ratio(share_explained: Array | float, days: int) -> Array:
    """Return twice the log of the likelihood ratio of an effect that explains this share of the variance."""
    return np.asarray(-days * np.log(np.maximum(1 - share_explained, 1e-12)))
