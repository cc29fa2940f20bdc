"""Three questions of price: a floor for containers today, a floor for a contract, and what adding Express gains."""

from collections.abc import Callable
from dataclasses import replace

from cfcm_xl.core.checks import MAX_PRICE
from cfcm_xl.core.demand import Array, with_mean
from cfcm_xl.core.model import STANDARD, Model

from .what_if import with_slots_added


def spot_floor(values: Array, penalty: float, containers: int, waiting: int) -> float:
    """Return the revenue that each of so many more `containers`, all due today, displaces.

    They act as more containers `waiting`, the paper's R_S. `values` are the relative values of R_S = 0, 1, ..., C under
    the best morning limits. Beyond the capacity C, every container costs the `penalty`.
    """
    capacity = len(values) - 1

    def value(due: int) -> float:
        return float(values[min(due, capacity)] - penalty * max(due - capacity, 0))

    return max((value(waiting) - value(waiting + containers)) / containers, 0.0)


def smallest_departure(model: Model) -> int:
    """Return the lowest capacity of a day that has a departure."""
    return min(day.capacity for day in model.days if day.capacity)


def contract_floor(model: Model, slots: int, best: Callable[[Model], float]) -> float:
    """Return the revenue that each of so many `slots` on every departure displaces.

    `best` gives the revenue of a model under its best limits.
    """
    revenue_of_rest = best(with_slots_added(model, -slots)) if slots < model.capacity else 0.0
    lost_a_day = max(best(model) - revenue_of_rest, 0.0)
    return lost_a_day * len(model.days) / (slots * model.departures)


def with_express(model: Model, markup: float, share: float) -> Model:
    """Return a model that sells Standard alone, with a `share` of its demand booking Express at a `markup`."""
    days = []
    for day in model.days:
        everyone = day.demands[STANDARD]
        express = with_mean(everyone, everyone.mean * share)
        standard = with_mean(everyone, everyone.mean * (1 - share))
        days.append(day._replace(demands=(express, standard)))
    fare = model.fares[STANDARD]
    return replace(model, days=tuple(days), fares=(min(fare * (1 + markup), MAX_PRICE), fare))
