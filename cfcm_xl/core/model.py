"""The one model inside: days x products. `Corridor`, `Timetable` and `ProductMix` are public ways to state it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from .checks import MAX_CAPACITY, MAX_COUNT, MAX_LEAD_TIME, MAX_TIMETABLE_SIZE, CfcmError, whole
from .demand import Counts, Demand
from .no_shows import worth_booking

CLASSES = ("Express", "Standard")
EXPRESS, STANDARD = 0, 1
_LARGE = 2_000
"""Above this `Model.size`, a report's what-ifs are rough. They are then several times quicker, and may be off in the
last digit shown."""
_WEEK = 7
"""So are those of a timetable with more days, since the work grows with their square."""

Limits: TypeAlias = Counts
"""Booking limits, as [day, product]. With one day and two products, these are the paper's L_E and L_S."""
Place: TypeAlias = tuple[int, int]
"""The place of one limit or demand: its day and its product."""


class ModelDay(NamedTuple):
    capacity: int
    """The slots, C."""
    demands: tuple[Demand, ...]
    """The requests of each product: N_E and N_S."""
    cancelled: float = 0.0
    """The chance that the departure does not run, after the day's bookings are taken."""

    @property
    def mean_slots(self) -> float:
        return self.capacity * (1 - self.cancelled)


@dataclass(frozen=True)
class Model:
    """Days that repeat. Each loads by deadline, and what is due and does not fit goes by truck at `penalty`."""

    days: tuple[ModelDay, ...]
    fares: tuple[float, ...]
    lead_times: tuple[int, ...]
    penalty: float
    product_names: tuple[str, ...] = ()
    """It is empty for Express and Standard. Named products have one day: several lead times have no periodic chain."""

    def __post_init__(self) -> None:
        capacity = whole("capacity", self.capacity, 1, MAX_CAPACITY)
        lead_time = whole("lead_time", self.lead_time, 1, MAX_LEAD_TIME)
        days = len(self.days)
        longest = max(MAX_TIMETABLE_SIZE // (days * capacity**2) + 1, 2)
        if lead_time > longest and days > 1:
            raise CfcmError(
                f"lead time is {self.lead_time}, above the limit of {longest} for a timetable of {days} days "
                f"with capacity {capacity}. Shorten the lead time or the timetable."
            )

    @property
    def names(self) -> tuple[str, ...]:
        return self.product_names or CLASSES

    @property
    def capacity(self) -> int:
        """Return the capacity of the largest day."""
        return max(day.capacity for day in self.days)

    @property
    def capacities(self) -> Counts:
        return np.array([day.capacity for day in self.days], np.int64)

    @property
    def departures(self) -> int:
        """Return the number of days on which a departure is planned."""
        return sum(bool(day.capacity) for day in self.days)

    @property
    def running_slots(self) -> float:
        """Return the mean number of slots that are not cancelled, over all its days."""
        return sum(day.mean_slots for day in self.days)

    @property
    def lead_time(self) -> int:
        """Return the lead time of the slowest product."""
        return max(self.lead_times)

    @property
    def size(self) -> int:
        """Return a measure of the work to solve its chain."""
        return len(self.days) * self.capacity * (self.lead_time - 1) ** 2

    @property
    def is_large(self) -> bool:
        """Tell whether its what-ifs are worked out only as far as a report shows them."""
        return self.size > _LARGE

    @property
    def is_slow_to_search(self) -> bool:
        """Tell whether it is large, or has so many days that measuring how its limits bear on each other takes long."""
        return self.is_large or len(self.days) > _WEEK

    @property
    def is_pair(self) -> bool:
        """Tell whether it has the shape of Express and Standard: two products, of which the first leaves today."""
        return len(self.lead_times) == 2 and self.lead_times[0] == 1

    @property
    def trucking_pays(self) -> bool:
        return any(self.trucking_pays_by_product)

    @property
    def trucking_pays_by_product(self) -> list[bool]:
        """Tell for each product whether its fare covers the penalty."""
        return [fare >= self.penalty for fare in self.fares]

    @property
    def has_no_shows(self) -> bool:
        return any(demand.no_shows for day in self.days for demand in day.demands)

    @property
    def overbooks_express(self) -> bool:
        return any(day.demands[EXPRESS].no_shows for day in self.days)

    @property
    def has_cancellations(self) -> bool:
        return any(day.cancelled and day.capacity for day in self.days)

    @property
    def is_disrupted(self) -> bool:
        """With no-shows or cancellations, the bookings alone do not tell what is in the yard."""
        return self.has_no_shows or self.has_cancellations

    def highest_limit(self, product: int, slots: int | None = None) -> int:
        """Return the limit at which a search stops: L_E ≤ C and L_S ≤ 2C in equation (4), and more with no-shows.

        It is what can pay on the `slots` of a day, by default the model's own, over the product's whole lead time.
        """
        no_shows = max(day.demands[product].no_shows for day in self.days)
        room = np.array((self.capacity if slots is None else slots) * self.lead_times[product])
        return int(worth_booking(room, no_shows, self.fares[product], self.penalty))

    def express_room(self, day: int) -> Counts:
        """Return the most Express bookings that can pay, if the containers due today leave 0, 1, ... slots free."""
        no_shows = self.days[day].demands[EXPRESS].no_shows
        return worth_booking(np.arange(self.capacity + 1, dtype=np.int64), no_shows, self.fares[EXPRESS], self.penalty)

    @property
    def demands(self) -> dict[Place, Demand]:
        return {(day, product): each for day, row in enumerate(self.days) for product, each in enumerate(row.demands)}

    def with_demands(self, changed: Mapping[Place, Demand]) -> Model:
        """Return the model with other requests in some places, and the same no-shows."""
        demands = self.demands
        for place, new in changed.items():
            demands[place] = new.with_no_shows(demands[place].no_shows)
        return self._with(demands)

    def with_no_shows(self, share: Callable[[int, float], float]) -> Model:
        """Return the model with other no-shows. `share` gives the new share from the product and the old share."""
        demands = self.demands
        for (day, product), demand in demands.items():
            demands[day, product] = demand.with_no_shows(share(product, demand.no_shows))
        return self._with(demands)

    def _with(self, demands: Mapping[Place, Demand]) -> Model:
        products = range(len(self.fares))
        days = (row._replace(demands=tuple(demands[day, at] for at in products)) for day, row in enumerate(self.days))
        return replace(self, days=tuple(days))

    def with_products(self, products: Sequence[int]) -> Model:
        """Return the model with only these products, in this order."""
        days = tuple(day._replace(demands=tuple(day.demands[at] for at in products)) for day in self.days)
        fares, lead_times = tuple(self.fares[at] for at in products), tuple(self.lead_times[at] for at in products)
        return Model(days, fares, lead_times, self.penalty, tuple(self.names[at] for at in products))

    def starting_on(self, day: int) -> Model:
        return replace(self, days=self.days[day:] + self.days[:day])

    def every_day(self, limits: Sequence[int]) -> Limits:
        return np.array([limits] * len(self.days), np.int64)

    @property
    def no_limits(self) -> Limits:
        return self.every_day([MAX_COUNT] * len(self.fares))

    def slots_within(self, day: int) -> Counts:
        """Return the planned slots of a day, of that day and the next, and so on over the lead time."""
        return self.capacities.take(day + np.arange(self.lead_time), mode="wrap").cumsum()

    @property
    def standard_room(self) -> Counts:
        """Return each day's planned slots within the lead time. A Standard stop at that number stops nothing."""
        return np.array([self.slots_within(day)[-1] for day in range(len(self.days))], np.int64)

    # A search that is not exhaustive depends on its order. So it takes one that follows from the content alone.

    @property
    def product_order(self) -> list[int]:
        """Return Express before Standard, or named products by lead time and then the dearest first."""
        if not self.product_names:
            return [EXPRESS, STANDARD]

        def key(product: int) -> tuple[int, float, str, str]:
            return (
                self.lead_times[product],
                -self.fares[product],
                str(self.days[0].demands[product]),
                self.names[product],
            )

        return sorted(range(len(self.fares)), key=key)

    @property
    def first_day(self) -> int:
        """Return the day after the quietest stretch, which in most weeks is Monday."""
        return min(range(len(self.days)), key=self.days_before)

    def days_before(self, day: int) -> list[tuple[int, list[tuple[float, str]], float]]:
        """Return a key by which to sort days: all days before this one, the latest first."""
        days = (self.days[day:] + self.days[:day])[::-1]
        order = self.product_order
        return [
            (each.capacity, [(each.demands[at].mean, str(each.demands[at])) for at in order], each.cancelled)
            for each in days
        ]
