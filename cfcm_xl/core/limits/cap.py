"""Meeting a cap on excess by making trucking dearer: Lagrangian relaxation."""

import math
from collections.abc import Callable

from cfcm_xl.core.checks import MAX_PRICE
from cfcm_xl.core.model import Model

_LEAST_PENALTY = 1e-9
"""The search multiplies, so it cannot start from zero."""


def raise_penalty(
    model: Model, meets_cap: Callable[[float], bool], tries: int, is_done: Callable[[], bool] = lambda: False
) -> None:
    """Call `meets_cap` with penalties that close in on the lowest one whose best limits meet the cap.

    Until one does, the penalty is raised by a factor of 2, then 4, 16, 256 and so on, since a cap near zero takes a
    very high one. After that, each try is the geometric mean of the nearest penalties on either side.
    """
    too_low = max(model.penalty, min(model.fares) / 2, _LEAST_PENALTY)  # Far below a fare, it would deter nothing.
    high_enough = math.inf
    factor = 2.0
    for _ in range(tries):
        penalty = too_low * factor if high_enough == math.inf else math.sqrt(too_low * high_enough)
        penalty = min(penalty, MAX_PRICE)
        factor *= factor
        if meets_cap(penalty):
            high_enough = penalty
        else:
            too_low = penalty
        if is_done():
            return
