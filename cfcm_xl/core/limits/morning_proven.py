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

from cfcm_xl.core.demand import Array, Counts, Mask, chances_above, largest
from cfcm_xl.core.model import EXPRESS, STANDARD, Model, ModelDay
from cfcm_xl.core.no_shows import binomials, worth_booking
from cfcm_xl.core.yard.morning_flows import DayUnderTable, Tables, days_under, steady_state

from .search import TIE

_RESTART = 1e-9
"""This chance of restarting keeps the worth of states finite under a rule with several steady states."""
_MOST_ROUNDS = 40
"""Policy iteration settles in a few rounds. If it has not after so many, the result is not called proven."""


class Solution(NamedTuple):
    tables: Tables
    days: list[DayUnderTable]
    values: list[Array]
    """These are h, for each day."""
    ceiling: float
    """No rule earns more than this a day."""


def best_tables(model: Model, start: Array | None = None) -> Solution:
    """Return the best tables. It is quicker with the first day's values of a similar model as a `start`."""
    tie = TIE * max(model.fares) * model.capacity
    # Any start will do. A waiting container costs between nothing and the fare that it displaces.
    halfway: Array = -model.fares[STANDARD] / 2 * np.arange(model.days[0].capacity + 1, dtype=np.float64)
    worth = halfway if start is None else start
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
        if not tried or key != tried[-1]:
            days.clear()  # They are large, so they go before the next are built.
            days = days_under(model, tables)
        if key in tried:
            break
        tried.append(key)
        worth = steady_state(model, days, _RESTART)[1]
    return Solution(tables, days, values, ceiling)


def _booked(values: Array, no_shows: float, bookings: int) -> Array:
    """Return what each of so many bookings adds, given what the first, second, ... arrival adds.

    Both run along the last axis. The last of `values` holds for all later arrivals.
    """
    if not no_shows:
        return values.take(np.arange(bookings), axis=-1, mode="clip")
    return np.asarray((1 - no_shows) * values @ binomials(no_shows, bookings, values.shape[-1] - 1)[:bookings].T)


def _after_standard(model: Model, day: ModelDay, tomorrow: Array) -> Array:
    """Return G, as [y, S], given h for `tomorrow`."""
    demand, fare, room = day.demands[STANDARD], model.fares[STANDARD], day.capacity + len(tomorrow) - 1
    top = min(largest(demand), int(worth_booking(np.array(room), demand.no_shows, fare, model.penalty)))
    # What one more container left over changes: a step in h, or beyond tomorrow's slots the penalty.
    steps = np.concatenate((np.diff(tomorrow), np.full(room + 1, -model.penalty)))[: min(top, room) + 1]
    first_row = np.zeros(day.capacity + 1)
    first_row[0] = steps[0]
    margins = _booked(toeplitz(first_row, steps) + fare, demand.no_shows, top) * chances_above(demand, top)
    margins = margins[:, : np.flatnonzero((margins > 0).any(axis=0)).max(initial=0) + 2]  # higher limits only lose
    return np.column_stack((np.full(len(margins), tomorrow[0]), margins)).cumsum(axis=1)


def _most_from_express(express: Array, asked: Array, no_shows: float) -> Array:
    """Return a bound on what any Express limit adds, as [f, S]. With no-shows it is exact, not loose."""
    if not no_shows:
        return np.asarray(toeplitz(asked[: len(express)], np.zeros(len(express))) @ np.maximum(express, 0))
    margin, total, most = (1 - no_shows) * express, np.zeros_like(express), np.zeros_like(express)
    for chance in asked[asked > 0]:
        total += chance * margin
        np.maximum(most, total, out=most)
        margin[1:] -= (1 - no_shows) * np.diff(margin, axis=0)  # the next booking may find one slot less
    return most


def _greedy(model: Model, number: int, tomorrow: Array, tie: float) -> tuple[Counts, Array]:
    """Return the best table for one day, and the worth of its states. Until the end, arrays run by the free slots f."""
    day = model.days[number]
    free = np.arange(day.capacity + 1)
    no_shows = day.demands[EXPRESS].no_shows
    room = model.express_room(number)[: day.capacity + 1]
    asked = chances_above(day.demands[EXPRESS], int(room[-1]) + 1)  # [k]: the chance of more than k requests

    worth = _after_standard(model, day, tomorrow)
    # [y, S]: what an Express container adds if it takes the y-th slot, or for y = 0 finds none.
    express = np.full_like(worth, model.fares[EXPRESS] - model.penalty)
    express[1:] += (1 - day.cancelled) * (model.penalty - np.diff(worth, axis=0))
    if day.cancelled:
        if_cancelled = worth[0] - model.penalty * (day.capacity - free[:, None])
        worth += day.cancelled * (if_cancelled - worth)

    def by_express_limit(without_express: Array, by_arrival: Array) -> Array:
        """Return the worth under each Express limit, along the last axis."""
        return np.column_stack((without_express, _booked(by_arrival, no_shows, len(asked)) * asked)).cumsum(axis=1)

    # Choose the Standard limit by the bound, and then see whether an Express limit attains it.
    bound = worth + _most_from_express(express, asked, no_shows)
    best = bound.max(axis=1)
    standard = _rising_with_free_slots(bound >= best[:, None] - tie)
    slot_taken = np.subtract.outer(free, free).clip(0)  # as [f, arrival]
    totals = by_express_limit(worth[free, standard], express[slot_taken, standard[:, None]])
    for slots in np.flatnonzero(totals.max(axis=1) < best - 2 * tie).tolist():
        all_pairs = by_express_limit(worth[slots], express[slot_taken[slots]].T)
        best[slots] = all_pairs.max()
        standard[slots] = (all_pairs.max(axis=1) >= best[slots] - tie).argmax()
        totals[slots] = all_pairs[standard[slots]]

    is_best = totals >= totals.max(axis=1, keepdims=True) - tie
    highest_express = len(asked) - is_best[:, ::-1].argmax(axis=1)
    table = np.column_stack((np.minimum(highest_express, room), standard)).astype(np.int64)
    return table[::-1].copy(), best[::-1]  # The number waiting is the capacity less f.


def _rising_with_free_slots(is_best: Mask) -> Counts:
    """Return a best Standard limit for each f, given [f, S]. Among equals, limits fall as the yard fills."""
    standard: Counts = is_best.argmax(axis=1)
    for free in range(1, len(standard)):
        if standard[free] < standard[free - 1] and is_best[free, standard[free - 1]]:
            standard[free] = standard[free - 1]
    return standard
