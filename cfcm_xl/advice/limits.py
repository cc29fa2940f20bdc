"""The one way to show a limit, on every page.

"No limit" is held as the limit `MAX_COUNT`, as when a user enters it. A search never returns that: it stops at some
number that demand practically never reaches. `lift_unreached` turns such a number into no limit, and `shown_limit`
words the result. JSON and formulas keep the numbers, for programs.
"""

from collections.abc import Sequence

import numpy as np

from cfcm_xl.case import Case
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import Counts, never_binds
from cfcm_xl.core.history.in_force import PLACE_OF_STOP
from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model
from cfcm_xl.style import spanned_limits
from cfcm_xl.titles import NO_LIMIT, NOT_APPLICABLE, UNTIL_FULL_TITLE


def lift_unreached(model: Model, limits: Limits, *, from_history: bool = False) -> Limits:
    """Return the limits, as [day, product], with no limit in place of those that demand practically never reaches.

    Limits that are the same on all days count as one, which must be out of reach on every day with demand. Limits
    `from_history` are there for when demand rises, and stay unless trucking would then pay.
    """
    has_demand = np.zeros(limits.shape, bool)
    unreached = np.zeros(limits.shape, bool)
    for day, product in np.ndindex(limits.shape):
        demand, limit = model.days[day].demands[product], int(limits[day, product])
        has_demand[day, product] = demand.mean > 0
        unreached[day, product] = demand.mean > 0 and limit > 0 and never_binds(demand, limit)
    if (limits == limits[0]).all():
        unreached[:] = unreached.any(axis=0) & (unreached == has_demand).all(axis=0)
    if from_history:
        unreached &= model.trucking_pays_by_product
    return np.where(unreached, MAX_COUNT, limits)


def shown_limit(model: Model, limits: Limits, product: int, day: int | None = None) -> int | str:
    """Return a product's limit on one day or on all: a number, "no limit", or a range such as "14 to no limit".

    Express is closed on days with no departure. If it has no limit on all the others, it is shown as having none.
    """
    if day is not None:
        return spanned_limits([limits[day, product]])
    by_day = limits[:, product]
    if len(by_day) > 1 and model.lead_times[product] == 1:
        on_open_days = by_day[(model.capacities > 0) | (by_day > 0)]
        if (on_open_days == MAX_COUNT).all():
            by_day = on_open_days
    return spanned_limits(by_day)


def shown_stop(model: Model, stops: Sequence[int], product: int, day: int | None = None) -> int | str:
    """Return what stands in place of a limit for a desk that stops when full, as in "until full" or "stop at 11"."""
    if product == EXPRESS:
        return 0 if day is not None and not model.days[day].capacity else UNTIL_FULL_TITLE
    distinct = set(stops) if day is None else {stops[day]}
    if len(distinct) > 1:
        return "stop by day"
    (stop,) = distinct
    return f"stop at {stop}" if stop < MAX_COUNT else UNTIL_FULL_TITLE


def shown_rules(case: Case, rules: Counts) -> tuple[int | str, int | str]:
    """Return what stands under the Express and the Standard limit for past `rules`, which are [day, place]."""
    express, standard = (spanned_limits(rules[:, product]) for product in (EXPRESS, STANDARD))
    if case.stops_when_full:
        express, standard = (UNTIL_FULL_TITLE if limit == NO_LIMIT else limit for limit in (express, standard))
    if (rules[:, PLACE_OF_STOP] < MAX_COUNT).any():
        stop = shown_stop(case.model, rules[:, PLACE_OF_STOP].tolist(), STANDARD)
        standard = stop if standard in (NO_LIMIT, UNTIL_FULL_TITLE) else f"{standard}, {stop}"
    return NOT_APPLICABLE if case.one_product else express, standard


def shown_range(lowest: Limits, highest: Limits, product: int, day: int) -> int | str:
    """Return the range of a product's limit on one day, between two sets of limits."""
    return spanned_limits([lowest[day, product], highest[day, product]])
