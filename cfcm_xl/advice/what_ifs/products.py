"""What each product of a corridor adds."""

from collections.abc import Iterator
from typing import NamedTuple

from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import combined
from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.model import Model
from cfcm_xl.core.yard.result import Result, evaluate_limits


class WithoutProduct(NamedTuple):
    """The best limits without one product, for the corridor by itself."""

    product: str
    lost: Result
    """The result if its customers are lost."""
    nearest: str
    moved: Result
    """The result if they all book the `nearest` product."""


def accepting_everything(recommendation: Recommendation) -> Result:
    """Return what the corridor by itself earns with no limit on any product."""
    model = recommendation.model
    return evaluate_limits(model, model.every_day([MAX_COUNT] * len(model.fares)))


def without_each_product(recommendation: Recommendation) -> Iterator[WithoutProduct]:
    model, cap = recommendation.model, recommendation.case.max_excess
    demands = model.days[0].demands
    if len(demands) == 1:
        return
    for dropped, name in enumerate(model.names):
        others = [product for product in model.product_order if product != dropped]
        nearest = _nearest(model, dropped, others)
        moved = model.with_demands({(0, nearest): combined(demands[nearest], demands[dropped])})
        yield WithoutProduct(
            name,
            lost=best_limits(model.with_products(others), cap),
            nearest=model.names[nearest],
            moved=best_limits(moved.with_products(others), cap),
        )


def _nearest(model: Model, product: int, others: list[int]) -> int:
    """Return the other product that is nearest in lead time, and then in fare."""

    def distance(other: int) -> tuple[int, float]:
        return abs(model.lead_times[other] - model.lead_times[product]), abs(model.fares[other] - model.fares[product])

    return min(others, key=distance)
