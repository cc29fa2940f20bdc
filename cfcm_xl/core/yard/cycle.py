"""The paper's chain, for lead time 2. Its state is R_S, the Standard containers left from yesterday.

A day is two steps: loading takes R_S to the free slots S, and booking takes S to tomorrow's R_S. Their product is the
matrix of equations (9) to (17). For a timetable, the product over all its days is the matrix of one round.
"""

from collections.abc import Sequence

import numpy as np

from cfcm_xl.core.demand import Array

from .long_run import stationary, stationary_by_iteration
from .solution import Level, Levels
from .step import Step

ALMOST_FIXED = 0.999
"""A draw with an outcome this likely hardly moves the yard. Iteration would then look settled when it is not."""
_LEAST_DAYS_TO_ITERATE = 4
_LEAST_STATES_TO_ITERATE = 120
"""A long timetable soon forgets its first morning, so with many states iteration beats multiplying matrices."""
_STATES_FOR_A_STEP = 10
"""Iteration gets one step for so many states. By then it has taken about as long as the matrices would."""


def cycle(standard: Sequence[Array], slots: Sequence[Array]) -> list[Levels]:
    """Return each day's levels, given each day's distributions of D_S and of C - D_E."""
    days = range(len(slots))
    load = [Step(slots[day], len(standard[day - 1])) for day in days]
    book = [Step(standard[day], len(slots[day])) for day in days]
    trucked = [step.shortfall() for step in load]
    waiting, values = _by_iteration(load, book, trucked) or _by_matrices(load, book, trucked)

    # Those are for the first morning. Values follow from there going back, and visits going forward.
    marginals = {}
    for day in reversed(days):
        slot_values = book[day].mean_of(values)
        all_trucked = np.arange(len(standard[day - 1]), dtype=np.float64)
        marginals[day] = by_balance(slot_values, all_trucked), by_balance(np.zeros(len(slot_values)), values)
        if day > 0:
            values = trucked[day] + load[day].mean_of(slot_values)
    levels = []
    for day in days:
        free = load[day].outcome_of(waiting)
        at_departure, at_booking = marginals[day]
        levels.append(Levels([Level(waiting, at_departure)], [Level(free, at_booking)]))
        if day < days[-1]:
            waiting = book[day].outcome_of(free)
    return levels


def overnight(standard: Sequence[Array], slots: Sequence[Array]) -> list[tuple[Array, Array]]:
    """Return, for each evening, the chances that 0, 1, ... wait, and the trucking that so many add from then on."""
    days = cycle(standard, slots)
    evenings = []
    for today, tomorrow, free in zip(days, [*days[1:], days[0]], slots, strict=True):
        of_those_left = today.bookings[0].marginals[len(free) - 1 :]
        evenings.append((tomorrow.departures[0].visits, np.append(0, of_those_left.cumsum())))
    return evenings


def by_balance(slot_values: Array, container_values: Array) -> Array:
    """Return the marginal excess at each balance, from many slots left to many containers left.

    The arguments are the values of having 0, 1, ... slots left, and of having 0, 1, ... containers left.
    """
    return np.concatenate((slot_values[-2::-1] - slot_values[:0:-1], container_values[1:] - container_values[:-1]))


def _by_matrices(load: Sequence[Step], book: Sequence[Step], trucked: Sequence[Array]) -> tuple[Array, Array]:
    """Return the visits and the values of the first morning, from the matrix of one round."""
    matrix, cost = load[-1].then(book[-1]), trucked[-1]
    for day in reversed(range(len(load) - 1)):
        today = load[day].then(book[day])
        matrix = (matrix.T @ today.T).T  # This is today @ matrix, in LAPACK's column order.
        cost = trucked[day] + today @ cost
    return stationary(matrix, cost)


def _by_iteration(load: Sequence[Step], book: Sequence[Step], trucked: Sequence[Array]) -> tuple[Array, Array] | None:
    """Return the same as `_by_matrices`, or None where that is the quicker or the safer."""
    states = max(step.size for step in load)
    if len(load) < _LEAST_DAYS_TO_ITERATE or states < _LEAST_STATES_TO_ITERATE:
        return None
    if all(step.chances.max() > ALMOST_FIXED for step in (*load, *book)):
        return None

    def forward(visits: Array) -> Array:
        for loading, booking in zip(load, book, strict=True):
            visits = booking.outcome_of(loading.outcome_of(visits))
        return visits

    def backward(values: Array, penalty: float = 0.0) -> Array:
        for day in reversed(range(len(load))):
            values = load[day].mean_of(book[day].mean_of(values)) + penalty * trucked[day]
        return values

    trucked_in_a_round = backward(np.zeros(load[0].size), penalty=1.0)
    return stationary_by_iteration(forward, backward, trucked_in_a_round, states // _STATES_FOR_A_STEP)
