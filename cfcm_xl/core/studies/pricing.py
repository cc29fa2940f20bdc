"""Three questions of price: a floor for containers today, a floor for a contract, and what adding Express gains."""

from collections.abc import Callable
from dataclasses import replace

from cfcm_xl.core.checks import MAX_PRICE
from cfcm_xl.core.demand import Array, with_mean
from cfcm_xl.core.model import STANDARD, Model


def spot_floor(values: Array, penalty: float, containers: int, waiting: int) -> float:
    """What each of so many more, due today, displaces. They act as more waiting, and `values` are by the number
    waiting up to capacity; beyond that, all go by truck."""
    slots = len(values) - 1
    now, then = (values[min(due, slots)] - penalty * max(due - slots, 0) for due in (waiting, waiting + containers))
    return max(float(now - then) / containers, 0.0)


def smallest_departure(model: Model) -> int:
    return min(day.capacity for day in model.days if day.capacity)


def contract_floor(model: Model, slots: int, best: Callable[[Model], float]) -> float:
    """What each of so many slots on every departure displaces. `best` gives a model's revenue under its best limits."""
    days = tuple(day._replace(capacity=max(day.capacity - slots, 0)) for day in model.days)
    rest = best(replace(model, days=days)) if any(day.capacity for day in days) else 0.0
    return max(best(model) - rest, 0.0) * len(days) / (slots * model.departures)


def with_express(model: Model, markup: float, share: float) -> Model:
    """For a model that sells Standard alone: a `share` of its demand books Express, at a `markup` on its fare."""
    days = []
    for day in model.days:
        today = day.demands[STANDARD]
        days.append(day._replace(demands=tuple(with_mean(today, today.mean * part) for part in (share, 1 - share))))
    fare = model.fares[STANDARD]
    return replace(model, days=tuple(days), fares=(min(fare * (1 + markup), MAX_PRICE), fare))
