"""The long-run state of the yard, exactly: a quasi-birth-death chain, for one lead time beside today.

Each day brings D accepted Standard containers, and K slots that Express left free. Standard leaves oldest first, so
every batch behind the oldest is untouched: an independent draw that need not be remembered. The state is therefore
just an age (the *level*) and a balance b, containers minus slots, between the oldest batch and today's departure:

    b > 0    containers are left: they meet the next departure, b - K, one level up
    b <= 0   slots are left: they meet the next batch, b + D, one level down

Containers left on the top level, `lead_time - 1`, go by truck; slots left on level 0 stay empty. With lead time 2
this is the cycle "left from yesterday -> free slots -> left for tomorrow", and a timetable is a longer cycle.
With identical days, levels in between are folded away one by one (linear level reduction), so the work grows in
proportion to the lead time. A timetable with levels in between is for `band`, and so is a corridor whose matrices
would be large.

One factorisation gives both the stationary distribution and the relative value of each state, in containers trucked
from then on. Differences of those values are *risks*: the chance that one more container ends in one more on a truck.
"""

from collections.abc import Sequence

import numpy as np

from cfcm_xl.core.demand import Array

from .band import band, band_if_quick
from .long_run import Loop, stationary, stationary_by_iteration
from .step import Level, Sides, Step, TooLargeError, Yard, mean_waiting

_FEWEST_STEPS = 40
"""Iteration seldom settles in fewer."""
_LARGE_DAY = 120
_ALMOST_FIXED = 0.999
"""To iteration, a yard that hardly ever changes looks settled."""
_MOST_ITERATING = 1e10
"""Steps x lead time x the sizes of D and K: some seconds."""


def solve_chain(
    standard: Sequence[Array], slots: Sequence[Array], lead_time: int, *, fold: bool = True, rough: bool = False
) -> list[Yard]:
    """Solve the chain, given each day's distributions of D and K.

    Each distribution of D ends with a spare zero, so that "one more container" is always a state. Without `fold`,
    levels in between are too many to fold, so iteration must settle.
    """
    if len(slots) == 1:
        sides = [_identical_days(standard[0], slots[0], lead_time, fold, rough)]
    else:
        sides = _cycle(standard, slots) if lead_time == 2 else band(standard, slots, lead_time, rough)
    return [
        _yard(*each, [standard[(day - age) % len(slots)] for age in range(lead_time)]) for day, each in enumerate(sides)
    ]


def _identical_days(containers: Array, free: Array, lead_time: int, fold: bool, rough: bool) -> Sides:
    # If the same fixed number comes and goes every day, nothing waits and the lead time plays no part.
    balanced = len(containers) - 1 == len(free) and np.count_nonzero(containers) == np.count_nonzero(free) == 1
    # Containers and slots can swap roles. Folding levels is stable only if the balance drifts down; with nothing to
    # fold, the side with fewer states is the quicker.
    if lead_time > 2 and not balanced:
        balance = np.convolve(containers, free[::-1])
        mirror = float(balance @ np.arange(1 - len(free), len(containers))) > 0
        steps = _steps_worth(*((len(containers), len(free)) if mirror else (len(free), len(containers))))
        if not fold:
            steps = min(steps, int(_MOST_ITERATING / (lead_time * len(containers) * len(free))))
        moves = balance[len(free) - 1] < _ALMOST_FIXED
        if moves and steps >= _FEWEST_STEPS and (found := band_if_quick(containers, free, lead_time, steps, rough)):
            return found
        if not fold:
            raise TooLargeError
        sides = _levels(free, containers, lead_time) if mirror else _levels(containers, free, lead_time)
    else:
        mirror = len(free) < len(containers) - 1
        (sides,) = _cycle([free], [containers]) if mirror else _cycle([containers], [free])
    if not mirror:
        return sides
    bookings, departures = ([Level(visits, 1 - risk[::-1]) for visits, risk in side[::-1]] for side in sides)
    return departures, bookings


def overnight(standard: Sequence[Array], slots: Sequence[Array]) -> list[tuple[Array, Array]]:
    """With lead time 2, for each evening: the chance that 0, 1, ... wait, and the trucking that they add."""
    days = _cycle(standard, slots)
    return [
        (tomorrow[0][0].visits, np.append(0, today[1][0].risk[len(free) - 1 :].cumsum()))
        for today, tomorrow, free in zip(days, [*days[1:], days[0]], slots, strict=True)
    ]


def _steps_worth(size: int, other: int) -> int:
    """The steps of iteration that take as long as folding levels with matrices of this size, as measured."""
    return (size * (size + other) ** 2 + other**3 // 2) // (15 * (size * other + 100_000))


def _yard(departures: list[Level], bookings: list[Level], batches: list[Array]) -> Yard:
    """`batches` are by age, from today's."""
    standard_risk = np.correlate(bookings[0].risk, bookings[0].visits[::-1])
    slot_risk = np.correlate(departures[0].risk, departures[0].visits[:-1])
    for departure, booking in zip(departures[1:], bookings[1:], strict=True):
        standard_risk += np.correlate(booking.risk, booking.visits[::-1])
        slot_risk += np.correlate(departure.risk, departure.visits[:-1])
    last_slots = bookings[0].visits
    empty = np.convolve(last_slots[::-1], batches[0])[: len(last_slots) - 1]
    carried_in = mean_waiting([each.visits for each in departures], batches[1:])
    return Yard(departures[-1].visits, empty, carried_in, slot_risk[::-1], {len(batches): standard_risk})


def _cycle(standard: Sequence[Array], slots: Sequence[Array]) -> list[Sides]:
    """Lead time 2."""
    days = range(len(slots))
    load = [Step(slots[day], len(standard[day - 1])) for day in days]
    book = [Step(standard[day], len(slots[day])) for day in days]
    trucked = [step.shortfall() for step in load]
    left, value = _settled_cycle(load, book, trucked) or _multiplied_cycle(load, book, trucked)
    risks = []
    for day in reversed(days):
        free_value = book[day].mean_of(value)
        due = np.arange(len(standard[day - 1]), dtype=np.float64)
        risks.append((_risk(free_value, due), _risk(np.zeros(len(free_value)), value)))
        if day:
            value = trucked[day] + load[day].mean_of(free_value)
    sides = []
    for day, (departure_risk, booking_risk) in enumerate(reversed(risks)):
        free = load[day].outcome_of(left)
        sides.append(([Level(left, departure_risk)], [Level(free, booking_risk)]))
        if day < days[-1]:
            left = book[day].outcome_of(free)
    return sides


def _multiplied_cycle(load: Sequence[Step], book: Sequence[Step], trucked: Sequence[Array]) -> tuple[Array, Array]:
    matrix, cost = load[-1].then(book[-1]), trucked[-1]
    for day in reversed(range(len(load) - 1)):
        today = load[day].then(book[day])
        matrix, cost = (matrix.T @ today.T).T, trucked[day] + today @ cost
    return stationary(matrix, cost)


def _settled_cycle(load: Sequence[Step], book: Sequence[Step], trucked: Sequence[Array]) -> tuple[Array, Array] | None:
    """A long timetable soon forgets its first morning, so for large days iteration beats multiplying their matrices."""
    size = max(step.size for step in load)
    if len(load) < 4 or size < _LARGE_DAY or all(step.chances.max() > _ALMOST_FIXED for step in (*load, *book)):
        return None

    def forward(visits: Array) -> Array:
        for loading, booking in zip(load, book, strict=True):
            visits = booking.outcome_of(loading.outcome_of(visits))
        return visits

    def backward(values: Array, penalty: float = 0.0) -> Array:
        for day in reversed(range(len(load))):
            values = load[day].mean_of(book[day].mean_of(values)) + penalty * trucked[day]
        return values

    return stationary_by_iteration(forward, backward, backward(np.zeros(load[0].size), 1.0), size // 10)


def _levels(containers: Array, free: Array, lead_time: int) -> Sides:
    """Lead time 3 and up, for a balance that drifts down."""
    size = len(free)
    load, book = Step(free, len(containers)), Step(containers, size)
    board, stay, overflow, fit = load.over(), load.short(), book.over(), book.short()
    stay[:, 0] = overflow[:, 0] = 0
    # `back` takes containers that go up a level to the slots left when the balance first comes back down.
    # On the way, `trucked` containers go by truck and `days` days pass.
    back, trucked, days = load.matrix(), load.shortfall(), np.zeros(len(containers))
    folds = []
    for _ in range(lead_time - 2):
        loop = Loop(overflow @ back, fit.sum(axis=1))
        down = loop.totals(np.column_stack((fit, overflow @ trucked, overflow @ days + 1)))
        folds.append((back, trucked, days, loop, down))
        rounds = back @ down
        trucked, days = stay @ (trucked + rounds[:, size]), stay @ (days + rounds[:, size + 1])
        back = board + stay @ rounds[:, :size]
    matrix = back @ book.matrix()
    left, value = np.ones(len(containers)), np.zeros(len(containers))
    if len(containers) > 1:
        loop = Loop(matrix[1:, 1:].copy(), matrix[1:, 0])  # from one empty yard to the next
        left[1:] = loop.visits(matrix[0, 1:])
        value[1:] = loop.totals((trucked - left @ trucked / (left @ (days + 1)) * (days + 1))[1:])
    left /= left @ (days + 1)
    rate, free_value = float(left @ trucked), book.mean_of(value)
    departures, bookings = [], [Level(left @ back, _risk(np.zeros(size), value))]
    for back, trucked, days, loop, down in reversed(folds):
        free_value_above = down @ np.append(free_value, (1, -rate))
        risk = _risk(free_value, trucked - rate * days + back @ free_value_above)
        departures.append(Level(left, risk))
        left = left @ stay
        bookings.append(Level(loop.visits(left @ back), risk))
        left, free_value = left + bookings[-1].visits @ overflow, free_value_above
    departures.append(Level(left, _risk(free_value, np.arange(len(containers), dtype=np.float64))))
    return departures, bookings


def _risk(free_value: Array, container_value: Array) -> Array:
    """Steps between the values of neighbouring balances: many slots left, ..., none, ..., many containers left."""
    return np.concatenate((free_value[-2::-1] - free_value[:0:-1], container_value[1:] - container_value[:-1]))
