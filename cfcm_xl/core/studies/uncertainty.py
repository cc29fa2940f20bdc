"""How sure advice from a history is: 90% ranges over the demands that could as well have made it."""

from dataclasses import dataclass

import numpy as np

from cfcm_xl.core.demand import Array
from cfcm_xl.core.history.record import History
from cfcm_xl.core.history.resampling import plausible_models
from cfcm_xl.core.model import Limits
from cfcm_xl.core.yard.result import Result, evaluate_limits

from .policies import best_by_day
from .walk_forward import Outlook

_MANY, _FEW = 199, 39


@dataclass(frozen=True)
class Ranges:
    revenue: tuple[float, float]
    """What the recommended limits earn a day."""
    lowest: Limits
    highest: Limits
    """Of each best limit."""
    regret: float
    """What the best limits would earn more a day: in only 1 resample in 20 is it more."""


def ranges(history: History, outlook: Outlook, plan: Result, max_excess: float | None) -> Ranges:
    """Slow corridors get fewer resamples: of 39, the second lowest and highest still bound 90%."""
    model = outlook.model
    quick = model.capacity * max(model.lead_time - 1, 1) <= 200 and not model.is_large
    searches = _MANY if len(model.days) == 1 and quick else _FEW
    revenues, best, regrets = [], [], []
    for index, other in enumerate(plausible_models(history, *outlook, _MANY if quick else _FEW)):
        revenues.append(evaluate_limits(other, plan.limits, rough=other.is_large).revenue)
        if index < searches:
            rival = best_by_day(other, max_excess=max_excess, near=plan)
            best.append(rival.limits)
            regrets.append(max(rival.revenue - revenues[-1], 0))
    (low, high), (lowest, highest) = _ends(revenues), _ends(best).astype(np.int64)
    revenue = min(float(low), plan.revenue), max(float(high), plan.revenue)
    return Ranges(revenue, np.minimum(lowest, plan.limits), np.maximum(highest, plan.limits), float(_ends(regrets)[1]))


def _ends(values: list[float] | list[Limits]) -> Array:
    rank = (len(values) + 1) // 20
    return np.sort(np.array(values, dtype=np.float64), axis=0)[[rank - 1, -rank]]
