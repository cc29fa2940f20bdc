"""The best morning limits with lead time 2: policy iteration for an average-reward decision process
(Puterman, Markov Decision Processes, section 8.6).

The state is the day and the number waiting, w, and an action is a pair of limits. With h the worth of tomorrow's
states, a Standard limit S and y slots left after Express are worth

    G(y, S) = E[fare min(N, S) + h(max(min(N, S) - y, 0))]

and the k-th Express request, with f slots free, adds P(k or more) (fare - G(f - k + 1, S) + G(f - k, S)). Adding up
only the positive terms bounds the best Express limit for all f and S in one matrix product. Where that bound is not
attained, all pairs are tried. For any h, no rule earns more than the largest gain of one greedy round over h: that is
the proof.

With no-shows, each term becomes its mean over how many of the earlier bookings arrive. A cancelled departure is y = 0.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import toeplitz

from cfcm_xl.core.demand import Array, Counts, chances_above, largest
from cfcm_xl.core.model import EXPRESS, STANDARD, Model, ModelDay
from cfcm_xl.core.no_shows import binomials, worth_booking
from cfcm_xl.core.yard.morning_flows import DayUnderTable, Tables, days_under, steady_state

from .search import TIE

_RESTART = 1e-9
"""Keeps the worth of states finite under a rule with several steady states."""
_MOST_ROUNDS = 40


class Solution(NamedTuple):
    tables: Tables
    days: list[DayUnderTable]
    values: list[Array]
    """h, for each day."""
    ceiling: float
    """On the revenue of any rule."""


def best_tables(model: Model, start: Array | None = None) -> Solution:
    """It is quicker from the first day's values of a similar model as a `start`."""
    tie = TIE * max(model.fares) * model.capacity
    worth: Array = -model.fares[STANDARD] / 2 * np.arange(model.days[0].capacity + 1, dtype=np.float64)
    worth = worth if start is None else start
    tried: list[bytes] = []
    days: list[DayUnderTable] = []
    ceiling = math.inf
    for _ in range(_MOST_ROUNDS):
        tables: list[Counts] = []
        values: list[Array] = []
        today = worth
        for at in reversed(range(len(model.days))):
            table, today = _greedy(model, at, today, tie)
            tables.insert(0, table)
            values.insert(0, today)
        ceiling = min(ceiling, float((today - worth).max()) / len(tables))
        key = b"".join(table.tobytes() for table in tables)
        if [key] != tried[-1:]:
            days.clear()  # before the next are built: they are large
            days = days_under(model, tables)
        if key in tried:
            break
        tried.append(key)
        worth = steady_state(model, days, _RESTART)[1]
    return Solution(tables, days, values, ceiling)


def _booked(values: Array, no_shows: float, bookings: int) -> Array:
    """What each of so many bookings adds, from what the first, second, ... arrival adds; the last of `values` holds
    for all later ones. Both run along the last axis."""
    if not no_shows:
        return values.take(np.arange(bookings), axis=-1, mode="clip")
    return np.asarray((1 - no_shows) * values @ binomials(no_shows, bookings, values.shape[-1] - 1)[:bookings].T)


def _after_standard(model: Model, day: ModelDay, tomorrow: Array) -> Array:
    """G[y, S]"""
    demand, fare, room = day.demands[STANDARD], model.fares[STANDARD], day.capacity + len(tomorrow) - 1
    top = min(largest(demand), int(worth_booking(np.array(room), demand.no_shows, fare, model.penalty)))
    steps = np.concatenate((np.diff(tomorrow), np.full(room + 1, -model.penalty)))[: min(top, room) + 1]
    first_row = np.zeros(day.capacity + 1)
    first_row[0] = steps[0]
    margins = _booked(toeplitz(first_row, steps) + fare, demand.no_shows, top) * chances_above(demand, top)
    margins = margins[:, : np.flatnonzero((margins > 0).any(axis=0)).max(initial=0) + 2]  # higher limits only lose
    return np.column_stack((np.full(len(margins), tomorrow[0]), margins)).cumsum(axis=1)


def _most_from_express(express: Array, asked: Array, no_shows: float) -> Array:
    """[f, S]: a bound on what any Express limit adds. With no-shows it is exact, as the simple one would be loose."""
    if not no_shows:
        return np.asarray(toeplitz(asked[: len(express)], np.zeros(len(express))) @ np.maximum(express, 0))
    margin, total, most = (1 - no_shows) * express, np.zeros_like(express), np.zeros_like(express)
    for chance in asked[asked > 0]:
        total += chance * margin
        np.maximum(most, total, out=most)
        margin[1:] -= (1 - no_shows) * np.diff(margin, axis=0)  # the next booking may find one slot less
    return most


def _greedy(model: Model, at: int, tomorrow: Array, tie: float) -> tuple[Counts, Array]:
    """The best table for one day, and the worth of its states."""
    day = model.days[at]
    slots, each, no_shows = day.capacity, np.arange(day.capacity + 1), day.demands[EXPRESS].no_shows
    worth, room = _after_standard(model, day, tomorrow), model.express_room(at)[: slots + 1]
    # [y, S]: what an Express container adds if it takes the y-th slot, or for y = 0 finds none.
    express = np.full_like(worth, model.fares[EXPRESS] - model.penalty)
    express[1:] += (1 - day.cancelled) * (model.penalty - np.diff(worth, axis=0))
    if day.cancelled:
        worth += day.cancelled * (worth[0] - model.penalty * (slots - each[:, None]) - worth)
    asked = chances_above(day.demands[EXPRESS], int(room[-1]) + 1)
    bound = worth + _most_from_express(express, asked, no_shows)
    best = bound.max(axis=1)
    good = bound >= best[:, None] - tie
    standard = good.argmax(axis=1)
    for free in range(1, slots + 1):  # among equals, limits that fall as the yard fills
        if standard[free] < standard[free - 1] and good[free, standard[free - 1]]:
            standard[free] = standard[free - 1]

    def by_limit(start: Array, arrivals: Array) -> Array:
        """The worth under each Express limit, along the last axis."""
        return np.column_stack((start, _booked(arrivals, no_shows, len(asked)) * asked)).cumsum(axis=1)

    totals = by_limit(worth[each, standard], express[np.subtract.outer(each, each).clip(0), standard[:, None]])
    for free in np.flatnonzero(totals.max(axis=1) < best - 2 * tie).tolist():
        pairs = by_limit(worth[free], express[(free - each).clip(0)].T)
        best[free] = pairs.max()
        standard[free] = (pairs.max(axis=1) >= best[free] - tie).argmax()
        totals[free] = pairs[standard[free]]
    highest = len(asked) - (totals >= totals.max(axis=1, keepdims=True) - tie)[:, ::-1].argmax(axis=1)
    return np.column_stack((np.minimum(highest, room), standard))[::-1].astype(np.int64), best[::-1]
