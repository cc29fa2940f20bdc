"""What given limits earn: the one result of every solver. The public plans are views of it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model

from .flows import Flow, flows
from .simulated_flows import estimated_flow
from .solution import TooLargeError

ROUNDING = 1e-9
"""Two revenues that differ by less than this share may be the same, worked out by different chains."""
_LEAST_ERROR = 1e-9
"""An estimate has at least this error, since an error of 0 means that a result is exact."""
LEAST_ERROR_SHOWN = 0.01
"""An estimate for a desk never claims an error that would be shown as 0.00."""


@dataclass(frozen=True, eq=False)
class Result:
    """Limits, and their long-run means on the average day. `api.pairs.Figures` explains each."""

    limits: Limits
    accepted: tuple[float, ...]
    """By product: the containers that are accepted and arrive, as in equations (5) and (6)."""
    acceptance: tuple[float, ...]
    revenue: float
    """J, of equation (4)."""
    utilisation: float
    excess: float
    trucking_chance: float
    carry_over: float
    revenue_error: float = 0.0
    proven: bool = False
    """Whether no other limits of its kind earn more."""
    by_day: tuple[Result, ...] = ()
    """Fixed limits on a timetable have a result for each day."""
    tables: tuple[Counts, ...] = ()
    """Morning limits have a table [waiting, product] for each day. Beyond a table's end, its last row holds."""
    stops: tuple[int, ...] = ()
    """A desk that stops when full has a Standard stop for each day, or `MAX_COUNT` for none. `limits` hold on top."""
    values: tuple[Array, ...] = ()
    """Proven morning limits with lead time 2 have each day's relative values, by the number waiting."""
    rerouted: float = 0.0
    taken: float = 0.0
    """In a group, these are the containers that it sends, and those that it carries for others."""
    coupling: Array | None = None
    """A climb leaves how the limits bear on each other, as [day, product, day, product], for a similar model to use."""
    penalty_for_cap: float | None = None
    """Where a cap binds, it also leaves the penalty at which the best limits would keep to that by themselves."""

    def __post_init__(self) -> None:
        if not math.isfinite(self.revenue):
            raise FloatingPointError(f"the revenue of the limits {self.limits.tolist()} is {self.revenue}")

    @property
    def days(self) -> tuple[Result, ...]:
        return self.by_day or (self,)

    @property
    def differs_by_day(self) -> bool:
        return bool((self.limits != self.limits[0]).any())

    @property
    def has_stop(self) -> bool:
        """Tell whether any day has a Standard stop."""
        return any(stop < MAX_COUNT for stop in self.stops)

    @property
    def is_stop_alone(self) -> bool:
        """Tell whether it is of a desk that stops when full, and has no fixed limit on top."""
        return bool(self.stops) and bool((self.limits == MAX_COUNT).all())

    # For Express and Standard, by the names that users know. The limits are those of the first day.

    @property
    def express_limit(self) -> int:
        return int(self.limits[0, EXPRESS])

    @property
    def standard_limit(self) -> int:
        return int(self.limits[0, STANDARD])

    @property
    def express_acceptance(self) -> float:
        return self.acceptance[EXPRESS]

    @property
    def standard_acceptance(self) -> float:
        return self.acceptance[STANDARD]

    def with_hints_of(self, other: Result) -> Result:
        """Return the same result, with what the climb behind an `other` left for later ones."""
        return replace(self, coupling=other.coupling, penalty_for_cap=other.penalty_for_cap)

    def starting_on(self, day: int) -> Result:
        """Return the same result for the timetable that starts on this day."""
        return replace(
            self,
            limits=np.roll(self.limits, -day, axis=0),
            by_day=self.by_day[day:] + self.by_day[:day],
            tables=self.tables[day:] + self.tables[:day],
            stops=self.stops[day:] + self.stops[:day],
            values=self.values[day:] + self.values[:day],
            coupling=None if self.coupling is None else np.roll(self.coupling, -day, axis=(0, 2)),
        )

    def with_products(self, order: Sequence[int]) -> Result:
        """Return the same result with the products in this order."""
        accepted = tuple(self.accepted[product] for product in order)
        acceptance = tuple(self.acceptance[product] for product in order)
        return replace(self, limits=self.limits[:, order], accepted=accepted, acceptance=acceptance)


def evaluate_limits(model: Model, limits: Limits, *, simulate: bool = False, coarse: bool = False) -> Result:
    """Return what `limits`, as [day, product], earn by equation (4).

    It is exact, unless the chain is too large or `simulate` asks for an estimate. On a large corridor, a `coarse`
    result is from a coarser grid.
    """
    if simulate:
        flow, error = estimated_flow(model, limits)
        return replace(averaged(model, limits, [flow]), revenue_error=max(error * model.penalty, _LEAST_ERROR))
    try:
        day_flows = flows(model, limits, coarse=coarse)
    except TooLargeError:
        return evaluate_limits(model, limits, simulate=True)
    return result_by_day(model, limits, day_flows)


def result_by_day(model: Model, limits: Limits, day_flows: Sequence[Flow]) -> Result:
    """Return the result of the average day. With a timetable, it holds that of each day too."""
    if len(day_flows) == 1:
        return averaged(model, limits, day_flows)
    by_day = tuple(averaged(model, limits[day : day + 1], day_flows, [day]) for day in range(len(day_flows)))
    return replace(averaged(model, limits, day_flows), by_day=by_day)


def averaged(model: Model, limits: Limits, day_flows: Sequence[Flow], days: Sequence[int] = ()) -> Result:
    """Return the result of the average day among `days`, or by default among all."""
    days = days or range(len(day_flows))

    def mean(values: Iterable[float]) -> float:
        return sum(values) / len(days)

    products = range(len(model.fares))
    accepted = tuple(mean(day_flows[day].volumes[product] for day in days) for product in products)
    asked = [mean(model.days[day].demands[product].mean for day in days) for product in products]
    booked = [
        mean(day_flows[day].volumes[at] / (1 - model.days[day].demands[at].no_shows) for day in days) for at in products
    ]
    excess = mean(day_flows[day].excess for day in days)
    slots = mean(model.days[day].mean_slots for day in days)
    carried_in = mean(day_flows[day].carried_in for day in days)
    carried_out = mean(day_flows[(day + 1) % len(day_flows)].carried_in for day in days)
    return Result(
        limits,
        accepted,
        tuple(map(_share, booked, asked)),
        revenue=sum(fare * volume for fare, volume in zip(model.fares, accepted, strict=True)) - model.penalty * excess,
        utilisation=_share(sum(accepted) - excess + (carried_in - carried_out), slots) if slots else 0.0,
        excess=excess,
        trucking_chance=mean(day_flows[day].trucking_chance for day in days),
        carry_over=carried_out,
    )


def _share(part: float, whole: float) -> float:
    return min(max(part / whole, 0.0), 1.0) if whole else 1.0


def is_gain(revenue: float, base: float) -> bool:
    """Tell whether `revenue` is above `base` by more than rounding could explain."""
    return revenue > base + ROUNDING * abs(base)


def better(result: Result, rival: Result) -> Result:
    """Return `result`, unless `rival` earns more."""
    return rival if is_gain(rival.revenue, result.revenue) else result


def gain(revenue: float, base: float) -> float | None:
    """Return the gain as a share of `base`, or None if that earns nothing. Rounding counts as no gain."""
    if abs(revenue - base) <= ROUNDING * abs(base):
        return 0.0
    return (revenue - base) / base if base > ROUNDING * abs(revenue) else None


def yearly_gain(revenue: float, base: float, days_a_year: int) -> float:
    """Return the gain in a year. Rounding counts as no gain, and adding 0.0 keeps that from showing as -0."""
    return round(revenue - base, 6) * days_a_year + 0.0
