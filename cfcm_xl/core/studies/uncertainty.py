"""How sure advice from a history is: 90% ranges over the demands that could as well have made it."""

from functools import cached_property

import numpy as np

from cfcm_xl.core.demand import Array
from cfcm_xl.core.history.outlook import Outlook
from cfcm_xl.core.history.resampling import plausible_models
from cfcm_xl.core.model import Limits, Model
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


class Ranges:
    """The middle 90% of the resamples around `plan`, which is the advice for that `outlook`.

    Each range also holds the recommended limits, or their revenue. Best limits are sought only when asked for.
    """

    def __init__(self, outlook: Outlook, plan: Result, max_excess: float | None) -> None:
        self._plan = plan
        self._max_excess = max_excess
        model = outlook.model
        states = model.capacity * max(model.lead_time - 1, 1)
        resamples = _FEW_RESAMPLES if states > _QUICK_STATES or model.is_large else _RESAMPLES
        self._models = list(plausible_models(outlook, resamples))
        self._revenues = [self._revenue_of_plan(each) for each in self._models]
        lost_on_coarse_grid = plan.revenue - self._revenue_of_plan(model)
        low, high = (_ends_of_range(self._revenues) + lost_on_coarse_grid).tolist()
        self.revenue: tuple[float, float] = min(low, plan.revenue), max(high, plan.revenue)
        """The recommended limits earn this a day."""

    def _revenue_of_plan(self, model: Model) -> float:
        """Return a revenue that can be compared with those of `roughly_best`."""
        return evaluate_limits(model, self._plan.limits, coarse=self._max_excess is None).revenue

    @cached_property
    def _best(self) -> list[Result]:
        is_by_day = len(self._plan.limits) > 1  # Limits by day are slow to search.
        models = self._models[:_FEW_RESAMPLES] if is_by_day else self._models
        return [roughly_best(model, max_excess=self._max_excess, near=self._plan) for model in models]

    @property
    def lowest(self) -> Limits:
        """Each best limit lies between this and `highest`."""
        return np.minimum(self._range_of_limits()[0], self._plan.limits)

    @property
    def highest(self) -> Limits:
        return np.maximum(self._range_of_limits()[1], self._plan.limits)

    def _range_of_limits(self) -> tuple[Limits, Limits]:
        low, high = _ends_of_range([best.limits for best in self._best]).astype(np.int64)
        return low, high

    @property
    def regret(self) -> float:
        """The best limits would earn up to this much more a day. Only 1 resample in 20 has more."""
        regrets = [max(best.revenue - own, 0) for best, own in zip(self._best, self._revenues, strict=False)]
        return float(_ends_of_range(regrets)[1])


def _ends_of_range(by_resample: list[float] | list[Limits]) -> Array:
    """Return the low and the high end, as [2, ...]. Each entry of an array has its own range."""
    rank = (len(by_resample) + 1) // _ONE_IN
    return np.sort(np.array(by_resample, dtype=np.float64), axis=0)[[rank - 1, -rank]]
