"""How sure advice from a history is: 90% ranges over the demands that could as well have made it."""

from dataclasses import dataclass

import numpy as np

from cfcm_xl.core.demand import Array
from cfcm_xl.core.history.outlook import Outlook
from cfcm_xl.core.history.resampling import plausible_models
from cfcm_xl.core.model import Limits
from cfcm_xl.core.yard.result import Result, evaluate_limits

from .policies import roughly_best

_ONE_IN = 20
"""One resample in so many lies beyond each end of a range."""
_RESAMPLES = 199
"""More resamples make the ends of a range steadier, and take time in proportion."""
_FEW_RESAMPLES = 39
"""Slow work gets only so many. Of these, the second lowest and the second highest still bound 90%."""
_QUICK_STATES = 200
"""A corridor is slow if its chain has more states than this. More would give larger corridors the steadier ranges."""


@dataclass(frozen=True)
class Ranges:
    """The middle 90% of the resamples. Each range also holds the recommended limits, or their revenue."""

    revenue: tuple[float, float]
    """The recommended limits earn this a day."""
    lowest: Limits
    highest: Limits
    """Each best limit lies between these two."""
    regret: float
    """The best limits would earn up to this much more a day. Only 1 resample in 20 has more."""


def ranges(outlook: Outlook, plan: Result, max_excess: float | None) -> Ranges:
    """Return the ranges around `plan`, which is the advice for that `outlook`."""
    model = outlook.model
    states = model.capacity * max(model.lead_time - 1, 1)
    resamples = _FEW_RESAMPLES if states > _QUICK_STATES or model.is_large else _RESAMPLES
    searches = resamples if len(model.days) == 1 else _FEW_RESAMPLES  # limits by day are slow to search

    lost_on_grid = plan.revenue - evaluate_limits(model, plan.limits, coarse=max_excess is None).revenue
    revenues: list[float] = []
    best_limits: list[Limits] = []
    regrets: list[float] = []
    for resampled in plausible_models(outlook, resamples):
        revenue = evaluate_limits(resampled, plan.limits, coarse=max_excess is None).revenue
        revenues.append(revenue + lost_on_grid)
        if len(best_limits) < searches:
            best = roughly_best(resampled, max_excess=max_excess, near=plan)
            best_limits.append(best.limits)
            regrets.append(max(best.revenue - revenue, 0))

    low_revenue, high_revenue = _ends_of_range(revenues).tolist()
    low_limits, high_limits = _ends_of_range(best_limits).astype(np.int64)
    _, high_regret = _ends_of_range(regrets).tolist()
    return Ranges(
        revenue=(min(low_revenue, plan.revenue), max(high_revenue, plan.revenue)),
        lowest=np.minimum(low_limits, plan.limits),
        highest=np.maximum(high_limits, plan.limits),
        regret=high_regret,
    )


def _ends_of_range(by_resample: list[float] | list[Limits]) -> Array:
    """Return the low and the high end, as [2, ...]. Each entry of an array has its own range."""
    rank = (len(by_resample) + 1) // _ONE_IN
    return np.sort(np.array(by_resample, dtype=np.float64), axis=0)[[rank - 1, -rank]]
