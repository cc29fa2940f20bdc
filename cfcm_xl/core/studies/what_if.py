"""A corridor with one input changed, for sensitivity tables."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean, median_low, multimode
from typing import Any

from cfcm_xl.core.checks import amount
from cfcm_xl.core.corridor import Corridor, FareClass
from cfcm_xl.core.demand import Demand, with_mean
from cfcm_xl.core.model import Model, ModelDay

PARAMETERS = ("penalty", "capacity", "express_fare", "standard_fare", "express_demand", "standard_demand", "lead_time")


def vary(corridor: Corridor, parameter: str, value: float | Demand) -> Corridor:
    """Return the corridor with another `value` for one of the `PARAMETERS`. For a demand, a number is its new mean."""
    changes: dict[str, Any]
    name_of_class, _, part = parameter.partition("_")
    if part == "fare":
        old = getattr(corridor, name_of_class)
        changes = {name_of_class: FareClass(amount(parameter, value), old.demand)}
    elif part == "demand":
        old = getattr(corridor, name_of_class)
        demand = value if isinstance(value, Demand) else with_mean(old.demand, value)
        changes = {name_of_class: FareClass(old.fare, demand)}
    else:
        changes = {parameter: value}
    return replace(corridor, **changes)


def with_slots_added(model: Model, slots: int) -> Model:
    """Return the model with so many more `slots` on each departure, or fewer if that is negative."""
    days = [day._replace(capacity=max(day.capacity + slots, 0)) if day.capacity else day for day in model.days]
    return replace(model, days=tuple(days))


def with_more_slots(model: Model) -> Model:
    """Return the model with one more slot on each departure."""
    return with_slots_added(model, 1)


def usual_departure(model: Model) -> ModelDay:
    """Return a day without demand, with the most common number of slots and the mean chance of cancelling."""
    running = [day for day in model.days if day.capacity]
    slots = median_low(multimode(day.capacity for day in running))
    return ModelDay(slots, (), fmean(day.cancelled for day in running))


def with_departure(model: Model, day: int, slots: int, cancelled: float = 0.0) -> Model:
    """Return the model with another departure on one day, or with none if it has no `slots`. Demand stays as it is."""
    days = list(model.days)
    days[day] = days[day]._replace(capacity=slots, cancelled=cancelled)
    return replace(model, days=tuple(days))


def with_lead_time(model: Model, lead_time: int) -> Model:
    """Return a model of Express and Standard with another lead time for Standard."""
    return replace(model, lead_times=(1, lead_time))


def with_fare(model: Model, product: int, fare: float) -> Model:
    fares = list(model.fares)
    fares[product] = fare
    return replace(model, fares=tuple(fares))


def with_demand_times(model: Model, factors: Mapping[int, float]) -> Model:
    """Return the model with the mean demand of some products multiplied. `factors` are by product."""
    changed = {
        (day, product): with_mean(demand, demand.mean * factors.get(product, 1))
        for (day, product), demand in model.demands.items()
    }
    return model.with_demands(changed)
