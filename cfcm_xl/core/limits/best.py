"""The best limit for each product, the same on every day. For Express and Standard, this maximises J of equation (4).

It is found by cutting planes, with an axis for each product. A grid that is too large to hold goes to `coarse_to_fine`.
If the chain is too large, simulation guides.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.yard.result import Result, evaluate_limits
from cfcm_xl.core.yard.solution import TooLargeError

from .coarse_to_fine import CoarseToFine
from .cuts import Axis, Cuts
from .pattern_search import pattern_search
from .search import meets

_MOST_CELLS = 14_100_000
"""A grid of up to so many cells is held whole. That is the largest pair without no-shows."""


def best_limits(model: Model, max_excess: float | None = None, fixed: Mapping[int, int] | None = None) -> Result:
    """Return the best limits within any cap. `fixed` has, by product, the limits that are given."""
    fixed, order = fixed or {}, model.product_order
    if order != sorted(order):
        moved = {order.index(product): limit for product, limit in fixed.items()}
        return best_limits(model.with_products(order), max_excess, moved).with_products(np.argsort(order).tolist())

    if cuts := _cuts(model, fixed):
        best = _search(cuts, max_excess)
        if best is not None:
            return best
    only_fixed = evaluate_limits(model, _only_fixed(model, fixed))
    if cuts is None and meets(only_fixed.excess, max_excess):
        return only_fixed
    raise CfcmError(
        f"max_excess is {show(max_excess)}, but the fixed limit alone sends {only_fixed.excess:.6g} a day by truck. "
        "Raise max_excess or lower that limit."
    )


def rough_limits(
    model: Model, max_excess: float | None, fixed: Mapping[int, int], tolerance: float, near: Result | None = None
) -> Result:
    """Return limits for Express and Standard that no others beat by more than a share `tolerance` of revenue.

    It is the same search, and starts from the limits of `near`. Without a cap, it and its result are coarse.
    """
    cuts = _cuts(model, fixed, rough=True)
    limits = cuts.roughly_best(max_excess, tolerance, near.limits if near else None) if cuts else None
    if limits is None:
        return best_limits(model, max_excess, fixed)
    return evaluate_limits(model, limits, coarse=max_excess is None)


def _only_fixed(model: Model, fixed: Mapping[int, int]) -> Limits:
    return model.every_day([fixed.get(product, 0) for product in range(len(model.fares))])


def _cuts(model: Model, fixed: Mapping[int, int], rough: bool = False) -> Cuts | None:
    """Return the cuts for the limits that are not fixed, or None if all are."""
    free = [product for product in range(len(model.fares)) if product not in fixed]
    axes = [Axis(model, product, range(len(model.days)), rough) for product in free]
    return Cuts(model, _only_fixed(model, fixed), axes) if axes else None


def _search(cuts: Cuts, max_excess: float | None) -> Result | None:
    """Return the best on the grid, or None if every cell breaks the cap."""
    model = cuts.model
    if not model.is_pair or math.prod(cuts.grid.shape) > _MOST_CELLS:
        try:
            cell, proven = CoarseToFine(cuts, max_excess).best()
        except TooLargeError:
            return pattern_search(cuts, max_excess)
        return replace(evaluate_limits(model, cuts.limits_at(cell)), proven=proven)

    try:
        limits = cuts.best(max_excess)
    except TooLargeError:
        limits = cuts.best(max_excess, simulate=True)
        return None if limits is None else evaluate_limits(model, limits, simulate=True)
    return None if limits is None else replace(evaluate_limits(model, limits), proven=True)
