"""Meeting a cap on excess by making trucking dearer: Lagrangian relaxation."""

import math
from collections.abc import Callable

from cfcm_xl.core.checks import MAX_PRICE
from cfcm_xl.core.model import Model


def raise_penalty(
    model: Model, meets_cap: Callable[[float], bool], tries: int = 8, is_done: Callable[[], bool] = lambda: False
) -> None:
    """Tries penalties that close in on the lowest one whose best limits meet the cap."""
    low, high = max(model.penalty, min(model.fares) / 2, 1e-9), math.inf
    for attempt in range(tries):
        penalty = min(low * 2**2 ** min(attempt, 6) if high == math.inf else math.sqrt(low * high), MAX_PRICE)
        low, high = (low, penalty) if meets_cap(penalty) else (penalty, high)
        if is_done():
            return
