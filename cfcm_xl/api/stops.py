"""A desk that stops when full: it refuses what cannot leave in time, and may stop Standard sooner."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from cfcm_xl.core.checks import MAX_COUNT, CfcmError, count, optional_amount
from cfcm_xl.core.corridor import Corridor, Timetable, as_model
from cfcm_xl.core.limits.stop import best_stop, refuse_without_stop
from cfcm_xl.core.model import Model
from cfcm_xl.core.yard.full_desk import Stops, evaluate_stops, stops_or_none
from cfcm_xl.core.yard.result import Result

from .pairs import Figures, shown_as
from .weeks import checked_pairs


@dataclass(frozen=True, kw_only=True)
class StopPlan(Figures):
    """The figures of a Plan, for a desk that stops when full. `stops` has each day's Standard stop, or None for none.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> standard_stop(corridor).stops
    (11,)
    """

    stops: tuple[int | None, ...]

    def __str__(self) -> str:
        rule = "Booking until full"
        if any(stop is not None for stop in self.stops):
            rule = f"Standard stop {', '.join('none' if stop is None else str(stop) for stop in self.stops)}"
        estimate = f" (estimate, ±{self.revenue_error:,.2f})" if self.revenue_error else ""
        return f"{rule}: revenue {self.revenue:,.2f} a day{estimate}, excess {self.excess:.2f} a day"


def _as_plan(result: Result) -> StopPlan:
    return shown_as(StopPlan, result, stops=tuple(stops_or_none(result.stops)))


def standard_stop(corridor: Corridor | Timetable, *, max_excess: float | None = None) -> StopPlan:
    """Return the best Standard stop found: accept Standard until so many are in the yard, waiting plus accepted today.

    There is no stop if none earns 0.05% more than booking until full. Revenue is exact up to lead time 2, and above
    that unless there is a `revenue_error`.

    Args:
        corridor: What is sold. A timetable gets a stop for each day.
        max_excess: The most containers a day, on average, that may go by truck. Only cancelled departures send any.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> print(standard_stop(corridor))
    Standard stop 11: revenue 2,094.40 a day, excess 0.00 a day
    """
    return _as_plan(best_stop(as_model(corridor), optional_amount("max_excess", max_excess)).plan)


def evaluate_stop(
    corridor: Corridor | Timetable,
    stop: int | Iterable[int | None] | None = None,
    *,
    limits: Iterable[Sequence[int]] | None = None,
) -> StopPlan:
    """Return what a desk that stops when full earns in the long run, starting from an empty yard.

    Args:
        corridor: What is sold.
        stop: The Standard stop: one for all days, or one for each. None is no stop, which is booking until full.
        limits: Fixed limits that hold on top, as an (Express, Standard) pair for each day.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> print(evaluate_stop(corridor))
    Booking until full: revenue 1,975.70 a day, excess 0.00 a day
    >>> round(evaluate_stop(corridor, limits=[(14, 7)]).revenue, 2)
    2071.73
    """
    model = as_model(corridor)
    refuse_without_stop(model)
    on_top = None if limits is None else checked_pairs(model, limits)
    return _as_plan(evaluate_stops(model, _checked_stops(model, stop), on_top))


def _checked_stops(model: Model, stop: int | Iterable[int | None] | None) -> Stops:
    given = list(stop) if isinstance(stop, Iterable) and not isinstance(stop, str) else [stop] * len(model.days)
    if len(given) != len(model.days):
        raise CfcmError(f"there are {len(given)} stops for {len(model.days)} days. Give one stop, or one for each day.")
    return tuple(MAX_COUNT if each is None else count("stop", each) for each in given)
