"""What limits that follow the yard do with lead time 2, where the number waiting is the whole state.

More waiting than there are slots only means more by truck, so a day has the states 0 to its capacity.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.model import EXPRESS, STANDARD, Model

from .arrivals import arrivals
from .flows import Flow
from .long_run import stationary
from .result import Result, averaged
from .step import Step, mean

Tables: TypeAlias = Sequence[Counts]
"""For each day: [waiting, product]. Beyond a table's end, its last row holds."""


class Morning(NamedTuple):
    """One day under its table. Arrays have a row for each number waiting."""

    volumes: Array
    """[waiting, product]"""
    left: Array
    """The chance that 0, 1, ... wait tomorrow."""
    moves: Array
    """The same over tomorrow's states."""
    trucked: Array
    """Those that today's departure leaves behind, and those that will not fit tomorrow's."""
    overflows: Array
    """The chance that today's does leave some behind."""


def mornings(model: Model, tables: Tables) -> list[Morning]:
    return [_morning(model, at, table) for at, table in enumerate(tables)]


def _morning(model: Model, at: int, table: Counts) -> Morning:
    day, slots_tomorrow = model.days[at], model.days[(at + 1) % len(model.days)].capacity
    rows = table.take(np.arange(day.capacity + 1), axis=0, mode="clip")
    rows[:, EXPRESS] = np.minimum(rows[:, EXPRESS], model.express_room(at)[day.capacity :: -1])
    left, volumes = np.zeros((len(rows), max(table[:, STANDARD].max() + 1, slots_tomorrow) + 1)), []
    overflow, overflows = np.zeros((2, len(rows)))
    for waiting, limits in enumerate(rows.tolist()):
        today = arrivals(day, model.lead_times, limits, waiting)
        outcome = Step(today.batches[2], len(today.free)).outcome_of(today.free)
        left[waiting, : len(outcome)] = outcome
        volumes.append(today.volumes)
        if len(today.beyond) > 1:
            overflow[waiting], overflows[waiting] = today.overflow, today.beyond[1:].sum()
    beyond = left[:, slots_tomorrow:]
    moves = np.column_stack((left[:, :slots_tomorrow], beyond.sum(axis=1)))
    return Morning(np.array(volumes), left, moves, overflow + beyond @ np.arange(beyond.shape[1]), overflows)


def long_run(model: Model, days: Sequence[Morning], restart: float = 0.0) -> tuple[Array, Array]:
    """The first day's stationary distribution, and its relative values. `restart` is a chance of an empty yard."""
    reward = np.zeros(len(days[0].moves))
    for day in reversed(days):
        reward = day.volumes @ model.fares - model.penalty * day.trucked + day.moves @ reward
    matrix = np.array(reduce(np.matmul, (day.moves for day in days)), order="F")
    matrix[:, 0] += restart
    return stationary(matrix, reward)


def evaluate_tables(model: Model, tables: Tables, days: Sequence[Morning] = ()) -> Result:
    """Their `days` may be known already."""
    days = days or mornings(model, tables)
    visits, day_flows = long_run(model, days)[0], []
    for day, tomorrow in zip(days, [*days[1:], days[0]], strict=True):
        left, states = visits @ day.left, len(tomorrow.overflows)
        excess, chance = float(visits @ day.trucked), float(left[states:].sum() + left[:states] @ tomorrow.overflows)
        day_flows.append(Flow((visits @ day.volumes).tolist(), excess, chance, mean(left)))
        visits = visits @ day.moves
    return averaged(model, np.array([table[0] for table in tables]), day_flows)
