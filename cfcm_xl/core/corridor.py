"""The public ways to state what is sold, and on what: a corridor, a timetable, or a mix of products.

A `Corridor` with lead time 2 is the paper's problem, equation (4): `capacity` is C, the fares are f_E and f_S, the
demands are the distributions p_E(k) and p_S(k) of the requests N_E and N_S, and `penalty` is p.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .checks import MAX_CAPACITY, MAX_LEAD_TIME, MAX_PRODUCTS, MAX_TIMETABLE_DAYS, CfcmError, amount, rate, show, whole
from .demand import Demand
from .model import Model, ModelDay

DEFAULT_LEAD_TIME = 2


def settle(instance: object, **checked: object) -> None:
    """Store checked values on a frozen dataclass."""
    vars(instance).update(checked)


def require(name: str, value: object, kind: type, example: str) -> None:
    """Refuse a `value` that is not of this `kind`, and show an `example` of one that is."""
    if not isinstance(value, kind):
        raise CfcmError(f"{name} is {show(value)}. Pass a {kind.__name__}, such as {example}.")


@dataclass(frozen=True)
class FareClass:
    """Express or Standard: the `fare` for one container, and the `demand` of a day.

    >>> FareClass(110, Demand.poisson(15))
    FareClass(fare=110.0, demand=<Demand poisson(mean=15)>)
    """

    fare: float
    demand: Demand

    def __post_init__(self) -> None:
        settle(self, fare=amount("fare", self.fare))
        require("demand", self.demand, Demand, "Demand.poisson(15)")


@dataclass(frozen=True)
class Corridor:
    """`capacity` slots every day. `express` leaves today and `standard` within `lead_time` days, or goes by truck at
    `penalty` for each container. A share of the departures may be `cancelled`, after the day's bookings are taken.

    >>> Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), penalty=175).lead_time
    2
    """

    capacity: int
    express: FareClass
    standard: FareClass
    penalty: float
    lead_time: int = DEFAULT_LEAD_TIME
    cancelled: float = 0.0

    def __post_init__(self) -> None:
        settle(
            self,
            cancelled=rate("cancelled", self.cancelled),
            capacity=whole("capacity", self.capacity, 1, MAX_CAPACITY),
            penalty=amount("penalty", self.penalty),
            lead_time=whole("lead_time", self.lead_time, 1, MAX_LEAD_TIME),
        )
        require("express", self.express, FareClass, "FareClass(110, Demand.poisson(15))")
        require("standard", self.standard, FareClass, "FareClass(95, Demand.poisson(15))")


@dataclass(frozen=True)
class Day:
    """One row of a timetable: its `capacity`, 0 if nothing departs, its `express_demand` and its `standard_demand`.
    A share of its departures may be `cancelled`.

    >>> Day(0, Demand.fixed(0), Demand.poisson(2)).standard_demand.mean
    2.0
    """

    capacity: int
    express_demand: Demand
    standard_demand: Demand
    cancelled: float = 0.0

    def __post_init__(self) -> None:
        settle(
            self,
            capacity=whole("capacity", self.capacity, 0, MAX_CAPACITY),
            cancelled=rate("cancelled", self.cancelled),
        )
        require("express_demand", self.express_demand, Demand, "Demand.poisson(15)")
        require("standard_demand", self.standard_demand, Demand, "Demand.poisson(15)")


@dataclass(frozen=True)
class Timetable:
    """A corridor whose `days` differ, and repeat in this order. Each is one day of Standard's `lead_time`.
    `express_fare`, `standard_fare` and `penalty` are for one container.

    >>> days = [Day(slots, Demand.poisson(5), Demand.poisson(6)) for slots in (24, 0)]
    >>> len(Timetable(days, express_fare=110, standard_fare=95, penalty=175).days)
    2
    """

    days: Sequence[Day]
    express_fare: float
    standard_fare: float
    penalty: float
    lead_time: int = DEFAULT_LEAD_TIME

    def __post_init__(self) -> None:
        settle(
            self,
            days=tuple(self.days),
            express_fare=amount("express_fare", self.express_fare),
            standard_fare=amount("standard_fare", self.standard_fare),
            penalty=amount("penalty", self.penalty),
            lead_time=whole("lead_time", self.lead_time, 1, MAX_LEAD_TIME),
        )
        if not 1 <= len(self.days) <= MAX_TIMETABLE_DAYS:
            raise CfcmError(f"the timetable has {len(self.days)} days. Give from 1 to {MAX_TIMETABLE_DAYS}.")
        for day in self.days:
            require("a day", day, Day, "Day(20, Demand.poisson(15), Demand.poisson(15))")
        if not any(day.capacity for day in self.days):
            raise CfcmError("the timetable has capacity 0 on every day. Give at least one day a departure.")
        as_model(self)  # which checks the size


@dataclass(frozen=True)
class Product:
    """An offer with a `name`, a `fare` for one container, a daily `demand`, and a `lead_time`: 1 leaves today.

    >>> Product("Economy", 80, Demand.poisson(8), lead_time=3).fare
    80.0
    """

    name: str
    fare: float
    demand: Demand
    lead_time: int

    def __post_init__(self) -> None:
        settle(self, fare=amount("fare", self.fare), lead_time=whole("lead_time", self.lead_time, 1, MAX_LEAD_TIME))
        require("demand", self.demand, Demand, "Demand.poisson(15)")


@dataclass(frozen=True)
class ProductMix:
    """`capacity` slots every day for up to six `products`. What is due and does not fit goes by truck at `penalty`.
    A share of the departures may be `cancelled`.

    >>> ProductMix(20, [Product("Economy", 80, Demand.poisson(25), 3)], penalty=175).products[0].name
    'Economy'
    """

    capacity: int
    products: Sequence[Product]
    penalty: float
    cancelled: float = 0.0

    def __post_init__(self) -> None:
        settle(
            self,
            capacity=whole("capacity", self.capacity, 1, MAX_CAPACITY),
            penalty=amount("penalty", self.penalty),
            products=tuple(self.products),
            cancelled=rate("cancelled", self.cancelled),
        )
        if not 1 <= len(self.products) <= MAX_PRODUCTS:
            raise CfcmError(f"there are {len(self.products)} products. Give from 1 to {MAX_PRODUCTS}.")
        for product in self.products:
            require("a product", product, Product, 'Product("Express", 110, Demand.poisson(15), 1)')


def as_model(corridor: Corridor | Timetable) -> Model:
    """Return the model with two products: Express, which has lead time 1, and then Standard."""
    if isinstance(corridor, Timetable):
        days = tuple(
            ModelDay(day.capacity, (day.express_demand, day.standard_demand), day.cancelled) for day in corridor.days
        )
        return Model(days, (corridor.express_fare, corridor.standard_fare), (1, corridor.lead_time), corridor.penalty)
    require("corridor", corridor, Corridor, "Corridor(20, express, standard, 175)")
    day = ModelDay(corridor.capacity, (corridor.express.demand, corridor.standard.demand), corridor.cancelled)
    return Model((day,), (corridor.express.fare, corridor.standard.fare), (1, corridor.lead_time), corridor.penalty)


def mix_as_model(mix: ProductMix) -> Model:
    """Return the model of one day, with the products in the order given."""
    require("mix", mix, ProductMix, "ProductMix(20, products, 175)")
    rows = ((str(each.name), each.fare, each.demand, each.lead_time) for each in mix.products)
    names, fares, demands, lead_times = zip(*rows, strict=True)
    return Model((ModelDay(mix.capacity, demands, mix.cancelled),), fares, lead_times, mix.penalty, names)


def as_timetable(model: Model) -> Timetable:
    """Return the timetable that states a model of Express and Standard."""
    express_fare, standard_fare = model.fares
    days = [Day(slots, express, standard, cancelled) for slots, (express, standard), cancelled in model.days]
    return Timetable(days, express_fare, standard_fare, model.penalty, model.lead_time)


def weighted_penalty(shares: Iterable[float], costs: Iterable[float]) -> float:
    """Return the trucking cost averaged over destinations: p_a in the paper's equation (21).

    Args:
        shares: Each destination's share, as fractions, percentages or volumes.
        costs: The cost of trucking one container to each.

    >>> weighted_penalty([50, 30, 20], [150, 180, 230])
    175.0
    """
    weights = [amount("share", share) for share in shares]
    prices = [amount("trucking cost", cost) for cost in costs]
    if len(weights) != len(prices):
        raise CfcmError(f"there are {len(weights)} shares and {len(prices)} costs. Give one cost for each share.")
    if not sum(weights):
        raise CfcmError("the shares add up to 0. Give at least one destination a share.")
    return sum(weight * price for weight, price in zip(weights, prices, strict=True)) / sum(weights)
