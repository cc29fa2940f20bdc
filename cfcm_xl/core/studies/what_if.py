"""A corridor with one input changed, for sensitivity tables."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cfcm_xl.core.checks import amount
from cfcm_xl.core.corridor import Corridor, FareClass
from cfcm_xl.core.demand import Demand, with_mean
from cfcm_xl.core.model import Model

PARAMETERS = ("penalty", "capacity", "express_fare", "standard_fare", "express_demand", "standard_demand", "lead_time")


def vary(corridor: Corridor, parameter: str, value: float | Demand) -> Corridor:
    """A number given for a demand is its new mean."""
    product, _, part = parameter.partition("_")
    changed: Any = value
    if product in ("express", "standard"):
        old: FareClass = getattr(corridor, product)
        if part == "fare":
            changed = FareClass(amount(parameter, value), old.demand)
        else:
            changed = FareClass(old.fare, value if isinstance(value, Demand) else with_mean(old.demand, value))
        parameter = product
    return replace(corridor, **{parameter: changed})


def with_more_slots(model: Model) -> Model:
    """One more on each departure."""
    return replace(model, days=tuple(day._replace(capacity=day.capacity + bool(day.capacity)) for day in model.days))


def with_lead_time(model: Model, lead_time: int) -> Model:
    return replace(model, lead_times=(1, lead_time))


def with_fare(model: Model, product: int, fare: float) -> Model:
    return replace(model, fares=tuple(fare if at == product else old for at, old in enumerate(model.fares)))


def with_demand_times(model: Model, factors: Mapping[int, float]) -> Model:
    """`factors` are by product."""
    demands = model.demands.items()
    return model.with_demands({at: with_mean(each, each.mean * factors.get(at[1], 1)) for at, each in demands})
