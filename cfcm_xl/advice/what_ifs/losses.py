"""What no-shows and cancelled departures cost a corridor by itself: figures to take to a customer or a railway.

Each cost compares the best limits with the best ones if it were otherwise.
"""

from dataclasses import replace
from typing import NamedTuple

from cfcm_xl.core.demand import arriving_mean
from cfcm_xl.core.model import Model

from .changes import WhatIfs

_ONE_POINT = 0.01


class NoShowLoss(NamedTuple):
    cost: float
    """The cost in a year. It can be below zero: under a cap, no-shows let a whole limit act as a fraction of one."""
    fee: float
    """The fee for each no-show that would make up for it."""
    overbooking: float
    """How far the mean bookings pass the slots, as a share of those."""


class CancellationLoss(NamedTuple):
    cost: float
    """The cost in a year."""
    one_point: float
    """What one percentage point fewer is worth a year."""


def no_show_loss(what_ifs: WhatIfs) -> NoShowLoss | None:
    """Return what no-shows cost, or None if there are none."""
    model, best = what_ifs.alone.model, what_ifs.alone.best
    if not model.has_no_shows:
        return None
    cost = _yearly_gain(what_ifs, model.with_no_shows(lambda *_: 0.0))
    booked = absent = 0.0
    for place, demand in model.demands.items():
        bookings = arriving_mean(demand, best.limits[place]) / (1 - demand.no_shows)
        booked += bookings
        absent += bookings * demand.no_shows
    absent_a_year = absent / len(model.days) * what_ifs.alone.days_a_year
    fee = max(cost, 0) / absent_a_year if absent_a_year else 0.0
    return NoShowLoss(cost, fee, overbooking=booked / int(model.capacities.sum()) - 1)


def cancellation_loss(what_ifs: WhatIfs) -> CancellationLoss | None:
    """Return what cancelled departures cost, or None if there are none."""
    model = what_ifs.alone.model
    if not model.has_cancellations:
        return None
    return CancellationLoss(
        cost=_yearly_gain(what_ifs, _fewer_cancelled(model, 1.0)),
        one_point=_yearly_gain(what_ifs, _fewer_cancelled(model, _ONE_POINT)),
    )


def _yearly_gain(what_ifs: WhatIfs, changed: Model) -> float:
    return what_ifs.alone.yearly_gain(what_ifs.if_changed(changed).revenue, what_ifs.alone.best.revenue)


def _fewer_cancelled(model: Model, share: float) -> Model:
    days = tuple(day._replace(cancelled=max(day.cancelled - share, 0.0)) for day in model.days)
    return replace(model, days=days)
