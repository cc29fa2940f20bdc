"""Do the recorded days fit the model's assumptions?

A censored day counts as the mean of what it hides, so that a limit which moves is not taken for demand which moves.
"""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Array, Counts, Mask

from .fitting import MIN_DAYS, fit_or_least
from .record import History, hidden

_LEVEL, _LEAST_EXPLAINED = 0.01, 0.02


class Change(NamedTuple):
    """Demand has two levels."""

    kind: Literal["shift", "season", "months"]
    """A season is one stretch of days unlike those around it; months are high or low year after year."""
    high: Mask


class Doubts(NamedTuple):
    """What the history contradicts. Dictionaries are by class."""

    weekdays: dict[int, list[float]]
    """The mean on each, NaN if absent."""
    trends: dict[int, list[float]]
    """The fitted first and last day."""
    change: Change | None
    correlation: float | None


def doubts(history: History) -> Doubts:
    """Effects that are clear at the 1% level and explain at least 2% of the variance that the timetable leaves."""
    weekdays, time = np.array([date.weekday() for date in history.dates]), history.times - history.times.mean()
    counts = np.array([_completed(history, product) for product in (0, 1)])
    modelled, by_weekday = _columns(history.rows), _columns(weekdays)
    changes = [each for values in (counts.sum(axis=0), *counts) for each in _changes(history, values, by_weekday, time)]
    change = max(changes, key=lambda each: each[0])[1] if changes else None
    patterns, trends = {}, {}
    for product, values in enumerate(counts):
        if _explains(values, modelled, by_weekday):
            patterns[product] = [
                float(values[weekdays == day].mean()) if day in weekdays else np.nan for day in range(7)
            ]
        if (not change or change.kind == "months") and _explains(values, by_weekday, time):
            trends[product] = np.polyval(np.polyfit(time, values, 1), time[[0, -1]]).tolist()
    known = np.column_stack((modelled, _columns(np.arange(len(time)) // 28))) if change or trends else modelled
    correlation = None
    if _explains(counts[0], known, counts[1]):
        express, standard = (_residuals(values, known)[0] for values in counts)
        correlation = float(express @ standard / math.sqrt(express @ express * (standard @ standard)))
    return Doubts(patterns, trends, change, correlation)


def drifts(history: History) -> bool:
    """Whether the level moves more than chance explains: by the month, as a trend, or in the last weeks."""
    age, by_weekday = history.times[-1] - history.times, _columns(history.times % 7)
    counts = [_completed(history, product) for product in (0, 1)]
    movements = _columns(age // 28), age - age.mean(), (age < 21).astype(np.float64)
    series = itertools.product((*counts, counts[0] + counts[1]), movements)
    return any(_explains(values, by_weekday, movement, _LEVEL / 20) for values, movement in series)


def _completed(history: History, product: int) -> Array:
    counts, suspect = history.counts[product], history.suspect[product]
    values: Array = counts.astype(np.float64)
    for row in np.unique(history.rows[suspect]):
        days = history.rows == row
        with suppress(CfcmError):  # too few days: then there is nothing to go by but the counts
            demand = fit_or_least(counts[days], suspect[days]).demand
            for count in np.unique(counts[days & suspect]):
                tail = hidden(demand, int(count))
                values[days & suspect & (counts == count)] += tail @ np.arange(len(tail))
    return values


def _changes(history: History, values: Array, by_weekday: Array, time: Array) -> Iterator[tuple[float, Change]]:
    """Those that explain more than a trend does, each with its evidence beyond what a search finds by chance."""
    rest = _residuals(values, by_weekday)[0]
    size, total = len(rest), float(rest @ rest)
    if size < 2 * MIN_DAYS or total < 1e-9:
        return
    if np.ptp(time) > 550:
        months = np.array([date.month for date in history.dates])
        known = np.column_stack((by_weekday, time))
        if _explains(values, known, _columns(months), _LEVEL / 10):
            steady = _residuals(values, known)[0]
            effects = np.bincount(months, steady) / np.maximum(np.bincount(months), 1)
            repeating = size * math.log(total / max(float(((steady - effects[months]) ** 2).sum()), 1e-9))
            yield repeating - 45, Change("months", np.asarray(effects[months] > 0))
    # Every stretch of days against the rest: one that reaches an end is a shift, any other a season.
    ends = np.unique(np.linspace(0, size, min(size, 400) + 1).astype(int))
    sums = np.concatenate(([0], rest.cumsum()))[ends]
    lengths = np.subtract.outer(ends, ends)
    explained = np.subtract.outer(sums, sums) ** 2 * size / np.maximum(lengths * (size - lengths), 1)
    explained[(lengths < MIN_DAYS) | (size - lengths < MIN_DAYS)] = 0
    evidence = -size * np.log(np.maximum(1 - explained / total, 1e-12))
    at_an_end = np.logical_or.outer(ends == size, ends == 0)
    evidence -= np.where(at_an_end, 17, 27) * (1 + 20 / size)
    last, first = np.unravel_index(evidence.argmax(), evidence.shape)
    trend = -size * math.log(max(1 - float(rest @ time) ** 2 / float(time @ time) / total, 1e-12)) - 13
    if evidence[last, first] > max(trend, 0) and explained[last, first] >= _LEAST_EXPLAINED * total:
        inside = (np.arange(size) >= ends[first]) & (np.arange(size) < ends[last])
        high = inside if sums[last] > sums[first] else ~inside
        yield float(evidence[last, first]), Change("shift" if at_an_end[last, first] else "season", high)


def _columns(groups: Counts) -> Array:
    return np.asarray(np.equal.outer(groups, np.unique(groups)), dtype=np.float64)


def _residuals(values: Array, columns: Array) -> tuple[Array, int]:
    weights, _, rank, _ = np.linalg.lstsq(columns, values, rcond=1e-10)
    return values - columns @ weights, int(rank)


def _explains(values: Array, known: Array, extra: Array, level: float = _LEVEL) -> bool:
    """The F-test of adding `extra` to a linear model."""
    from scipy.special import fdtrc

    (rest, rank), (less, higher_rank) = _residuals(values, known), _residuals(values, np.column_stack((known, extra)))
    before, after, freedom = float(rest @ rest), max(float(less @ less), 1e-12), len(values) - higher_rank
    if higher_rank == rank or freedom < 1 or before - after < max(_LEAST_EXPLAINED * before, 1e-9):
        return False
    return bool(fdtrc(higher_rank - rank, freedom, (before - after) / (higher_rank - rank) / (after / freedom)) < level)
