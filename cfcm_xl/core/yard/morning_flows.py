"""What morning limits do with lead time 2, where the number waiting, R_S, is the whole state.

This is the paper's chain, except that the limits L_E and L_S depend on R_S. More waiting than there are slots only
means more by truck, so a day has the states 0 to its capacity C.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.model import EXPRESS, STANDARD, Model

from .arrivals import arrivals
from .flows import Flow
from .long_run import one_cycle, stationary
from .result import Result, averaged
from .solution import mean
from .step import Step

Tables: TypeAlias = Sequence[Counts]
"""Each day has a table of limits, as [waiting, product]. Beyond a table's end, its last row holds."""


class DayUnderTable(NamedTuple):
    """One day of the chain under its table. Every array has a row for each state R_S = 0, 1, ..., C."""

    volumes: Array
    """These are E(D_E) and E(D_S) of equations (5) and (6), less no-shows, as [state, product]."""
    waiting_tomorrow: Array
    """This is the chance that 0, 1, ... wait tomorrow: equation (17)."""
    transitions: Array
    """This is the same over tomorrow's states, of which the last stands for a full departure or more."""
    excess: Array
    """So many go by truck on average: those that today's departure leaves, and those that cannot fit tomorrow's."""
    trucking_chance: Array
    """Today's departure leaves a container to the truck with this chance: equation (8)."""


def table_rows(table: Counts, size: int) -> Counts:
    """Return a copy of a table's rows for 0, 1, ..., `size` - 1 waiting."""
    return table.take(np.arange(size), axis=0, mode="clip")


def express_within_room(model: Model, day: int, table: Counts, size: int) -> Counts:
    """Return `table_rows`, with Express held to the slots that the waiting containers leave free."""
    rows = table_rows(table, size)
    free = (model.days[day].capacity - np.arange(size)).clip(0)
    rows[:, EXPRESS] = np.minimum(rows[:, EXPRESS], model.express_room(day)[free])
    return rows


def days_under(model: Model, tables: Tables) -> list[DayUnderTable]:
    return [_day_under(model, day, table) for day, table in enumerate(tables)]


def _day_under(model: Model, day: int, table: Counts) -> DayUnderTable:
    states = model.days[day].capacity + 1
    slots_tomorrow = model.days[(day + 1) % len(model.days)].capacity
    most_waiting = max(table[:, STANDARD].max() + 1, slots_tomorrow)  # the step has one spare state
    volumes = []
    waiting_tomorrow = np.zeros((states, most_waiting + 1))
    excess_today = np.zeros(states)
    trucking_chance = np.zeros(states)
    for waiting, limits in enumerate(express_within_room(model, day, table, states).tolist()):
        today = arrivals(model.days[day], model.lead_times, limits, waiting)
        volumes.append(today.volumes)
        # Today's Standard meets the free slots S of equation (15), and what is left waits: equation (14).
        remainder = Step(today.batches[2], len(today.free)).outcome_of(today.free)
        waiting_tomorrow[waiting, : len(remainder)] = remainder
        if len(today.beyond) > 1:
            excess_today[waiting] = today.overflow
            trucking_chance[waiting] = today.beyond[1:].sum()
    full_or_more = waiting_tomorrow[:, slots_tomorrow:]
    transitions = np.column_stack((waiting_tomorrow[:, :slots_tomorrow], full_or_more.sum(axis=1)))
    excess = excess_today + full_or_more @ np.arange(full_or_more.shape[1])
    return DayUnderTable(np.array(volumes), waiting_tomorrow, transitions, excess, trucking_chance)


def steady_state(model: Model, days: Sequence[DayUnderTable], restart: float = 0.0) -> tuple[Array, Array]:
    """Return the first day's steady state pi, of equations (18) and (19), and the relative value of each state.

    Both have the shape [state]. `restart` is a chance of starting again from an empty yard, once in each cycle.
    """
    revenues = [day.volumes @ model.fares - model.penalty * day.excess for day in days]
    cycle_transitions, cycle_revenue = one_cycle([day.transitions for day in days], revenues)
    cycle_transitions[:, 0] += restart
    return stationary(cycle_transitions, cycle_revenue)


def evaluate_tables(model: Model, tables: Tables, days: Sequence[DayUnderTable] = ()) -> Result:
    """Return the exact result of morning limits, with J as in equation (4). Pass their `days` if those are known."""
    days = days or days_under(model, tables)
    pi, _ = steady_state(model, days)
    flows = []
    for day, tomorrow in zip(days, [*days[1:], days[0]], strict=True):
        waiting = pi @ day.waiting_tomorrow
        states = len(tomorrow.trucking_chance)
        # The chance of trucking and the number waiting are tomorrow's. Only their means over the cycle are used.
        trucking_chance = float(waiting[states:].sum() + waiting[:states] @ tomorrow.trucking_chance)
        flows.append(Flow((pi @ day.volumes).tolist(), float(pi @ day.excess), trucking_chance, mean(waiting)))
        pi = pi @ day.transitions
    return averaged(model, np.array([table[0] for table in tables]), flows)
