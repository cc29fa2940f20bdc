"""A pair of limits for each day of a timetable."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from cfcm_xl.core.checks import CfcmError, count, optional_amount
from cfcm_xl.core.corridor import Timetable, as_model
from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.limits.by_day import limits_by_day
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.yard.result import Result, evaluate_limits

from .pairs import Figures, Plan, shown_as


@dataclass(frozen=True, kw_only=True)
class WeekPlan(Figures):
    """The figures of a Plan for the average day of a timetable, and in `days` each day's own Plan.

    >>> from cfcm_xl import Day, Demand
    >>> barge = Timetable([Day(slots, Demand.poisson(5), Demand.poisson(6)) for slots in (16, 0)], 110, 95, 175)
    >>> print(evaluate_week(barge, [(8, 5), (0, 6)]))
    Express/Standard limits 8/5, 0/6: revenue 686.13 on the average day
    """

    days: tuple[Plan, ...]

    def __str__(self) -> str:
        limits = ", ".join(f"{day.express_limit}/{day.standard_limit}" for day in self.days)
        return f"Express/Standard limits {limits}: revenue {self.revenue:,.2f} on the average day"


def day_plans(result: Result) -> tuple[Plan, ...]:
    return tuple(shown_as(Plan, day) for day in result.days)


def checked_pairs(model: Model, limits: Iterable[Sequence[int]]) -> Limits:
    pairs = list(limits)
    if len(pairs) != len(model.days) or any(not hasattr(pair, "__len__") or len(pair) != 2 for pair in pairs):
        raise CfcmError(f"limits does not fit the timetable. Give {len(model.days)} pairs, one for each day.")
    return np.array([[count("a limit", limit) for limit in pair] for pair in pairs], np.int64)


def evaluate_week(timetable: Timetable, limits: Iterable[Sequence[int]]) -> WeekPlan:
    """Return what limits by day earn in the long run.

    Args:
        timetable: What is sold.
        limits: An (Express, Standard) pair for each day.

    >>> from cfcm_xl import Day, Demand
    >>> barge = Timetable([Day(slots, Demand.poisson(5), Demand.poisson(6)) for slots in (16, 0)], 110, 95, 175)
    >>> evaluate_week(barge, [(8, 5), (0, 6)]).days[1].express_acceptance
    0.0
    """
    model = as_model(timetable)
    result = evaluate_limits(model, checked_pairs(model, limits))
    return shown_as(WeekPlan, result, days=day_plans(result))


def week_limits(timetable: Timetable, *, same_every_day: bool = False, max_excess: float | None = None) -> WeekPlan:
    """Return the best limits by day that can be found. They are never worse than the best single pair.

    Args:
        timetable: What is sold.
        same_every_day: Whether to give that single pair instead, which is proven best.
        max_excess: The most containers a day, on average, that may go by truck.

    >>> from cfcm_xl import Day, Demand
    >>> barge = Timetable([Day(slots, Demand.poisson(5), Demand.poisson(6)) for slots in (16, 0)], 110, 95, 175)
    >>> [day.express_limit for day in week_limits(barge).days]
    [6, 0]
    """
    search = best_limits if same_every_day else limits_by_day
    result = search(as_model(timetable), optional_amount("max_excess", max_excess))
    return shown_as(WeekPlan, result, days=day_plans(result))
