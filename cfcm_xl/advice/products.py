"""What each product of a corridor adds."""

from collections.abc import Iterator
from typing import NamedTuple

from cfcm_xl.core.demand import combined
from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.yard.result import Result

from .analysis import Analysis


class Without(NamedTuple):
    """The best limits without one product, for the corridor by itself."""

    product: str
    lost: Result
    nearest: str
    moved: Result
    """If all its customers book the nearest product: by lead time, and then by fare."""


def without_each(analysis: Analysis) -> Iterator[Without]:
    model, cap = analysis.model, analysis.case.max_excess
    demands, products = model.days[0].demands, zip(model.names, model.lead_times, model.fares, strict=True)
    for gone, (name, lead_time, fare) in enumerate(products if len(demands) > 1 else ()):
        others = [at for at in model.product_order if at != gone]
        nearest = min(others, key=lambda at: (abs(model.lead_times[at] - lead_time), abs(model.fares[at] - fare)))
        moved = model.with_demands({(0, nearest): combined(demands[nearest], demands[gone])})
        lost = best_limits(model.with_products(others), cap)
        yield Without(name, lost, model.names[nearest], best_limits(moved.with_products(others), cap))
