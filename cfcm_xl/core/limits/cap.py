"""Meeting a cap on excess by making trucking dearer: Lagrangian relaxation."""

import math
from collections.abc import Callable

from cfcm_xl.core.checks import MAX_PRICE
from cfcm_xl.core.model import Model

_LEAST_PENALTY = 1e-9
"""The search multiplies, so it cannot start from zero."""
_FIRST_FACTOR = 2.0
_FIRST_FACTOR_FROM_GUESS = 1.3
"""The first step multiplies the penalty by this. A smaller one brackets more closely, but may need more steps."""


def raise_penalty(
    model: Model,
    meets_cap: Callable[[float], bool],
    tries: int,
    is_done: Callable[[], bool] = lambda: False,
    guess: float | None = None,
) -> float | None:
    """Call `meets_cap` with penalties that close in on the lowest one whose best limits meet the cap.

    Until one does, the penalty is raised by a factor of 2, then 4, 16, 256 and so on, since a cap near zero takes a
    very high one. After that, each try is the geometric mean of the nearest penalties on either side. From a `guess`,
    the first steps are shorter, and may also go down. Return the lowest penalty that met the cap, if any did.
    """
    too_low = max(model.penalty, min(model.fares) / 2, _LEAST_PENALTY)  # Far below a fare, it would deter nothing.
    high_enough = math.inf
    if guess:
        penalty, factor = guess, _FIRST_FACTOR_FROM_GUESS
    else:
        penalty, factor = too_low * _FIRST_FACTOR, _FIRST_FACTOR**2
    for _ in range(tries):
        penalty = min(penalty, MAX_PRICE)
        if meets_cap(penalty):
            high_enough = penalty
        else:
            too_low = penalty
        if is_done():
            break
        if high_enough == math.inf:
            penalty = too_low * factor
        else:
            penalty = max(math.sqrt(too_low * high_enough), high_enough / factor)
        factor *= factor
    return None if high_enough == math.inf else high_enough
