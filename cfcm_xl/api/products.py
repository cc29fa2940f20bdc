"""A limit for each of any products."""

from collections.abc import Sequence
from dataclasses import dataclass

from cfcm_xl.core.checks import CfcmError, count, optional_amount
from cfcm_xl.core.corridor import ProductMix, mix_as_model
from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.yard.result import Result, evaluate_limits

from .pairs import shown_as


@dataclass(frozen=True, kw_only=True)
class ProductPlan:
    """By product: the `limits`, the containers a day that are `accepted` and arrive, and the requests' `acceptance`.
    `revenue`, `utilisation`, `excess` and `revenue_error` are as in a Plan. It is `proven` if no limits earn more.

    >>> from cfcm_xl import Demand, Product
    >>> products = [Product("Today", 110, Demand.poisson(15), 1), Product("Economy", 80, Demand.poisson(15), 3)]
    >>> product_limits(ProductMix(20, products, 175)).proven
    True
    """

    limits: tuple[int, ...]
    accepted: tuple[float, ...]
    acceptance: tuple[float, ...]
    revenue: float
    utilisation: float
    excess: float
    revenue_error: float = 0.0
    proven: bool = False


def limits_by_product(result: Result) -> tuple[int, ...]:
    """Return the limits of a result that has the same ones on every day."""
    return tuple(result.limits[0].tolist())


def checked_limits(model: Model, limits: Sequence[int]) -> Limits:
    if len(limits) != len(model.fares):
        raise CfcmError(f"there are {len(limits)} limits and {len(model.fares)} products. Give one limit for each.")
    return model.every_day([count("a limit", limit) for limit in limits])


def evaluate_products(mix: ProductMix, limits: Sequence[int]) -> ProductPlan:
    """Return what `limits`, one for each product of `mix`, earn in the long run.

    >>> from cfcm_xl import Demand, Product
    >>> products = [Product("Today", 110, Demand.poisson(15), 1), Product("Economy", 80, Demand.poisson(15), 3)]
    >>> evaluate_products(ProductMix(20, products, 175), [12, 8]).excess
    0.0
    """
    model = mix_as_model(mix)
    result = evaluate_limits(model, checked_limits(model, limits))
    return shown_as(ProductPlan, result, limits=limits_by_product(result))


def product_limits(mix: ProductMix, *, max_excess: float | None = None) -> ProductPlan:
    """Return the limits that earn most, each up to lead time x capacity. They are proven, or else the best found.

    Args:
        mix: What is sold.
        max_excess: The most containers a day, on average, that may go by truck.

    >>> from cfcm_xl import Demand, Product
    >>> products = [Product("Today", 110, Demand.poisson(15), 1), Product("Economy", 80, Demand.poisson(15), 3)]
    >>> product_limits(ProductMix(20, products, 175)).limits
    (16, 6)
    """
    result = best_limits(mix_as_model(mix), optional_amount("max_excess", max_excess))
    return shown_as(ProductPlan, result, limits=limits_by_product(result))
