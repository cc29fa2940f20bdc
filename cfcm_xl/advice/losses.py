"""What no-shows and cancelled departures cost a corridor by itself: figures to take to a customer or a railway."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from cfcm_xl.core.demand import arriving_mean
from cfcm_xl.core.model import Model

from .analysis import Analysis


class Losses(NamedTuple):
    """None where there are none. Each compares the best limits with the best ones if it were otherwise."""

    no_show_cost: float | None = None
    """A year."""
    no_show_fee: float | None = None
    """For each no-show, to make up for that."""
    overbooking: float | None = None
    """How far the mean bookings pass the slots, as a share of those."""
    cancellation_cost: float | None = None
    cancellation_point: float | None = None
    """What one percentage point fewer is worth a year."""


def _fewer_cancelled(model: Model, points: float) -> Model:
    return replace(model, days=tuple(day._replace(cancelled=max(day.cancelled - points, 0.0)) for day in model.days))


def losses(analysis: Analysis) -> Losses:
    alone, found = analysis.alone, Losses()
    model, best = alone.model, alone.best

    def gained(other: Model) -> float:
        return alone.annual_gain(alone.if_changed(other).revenue, best.revenue)

    if model.has_no_shows:
        cost = gained(model.with_no_shows(lambda *_: 0.0))
        booked = {at: arriving_mean(each, best.limits[at]) / (1 - each.no_shows) for at, each in model.demands.items()}
        absent = sum(booked[at] * each.no_shows for at, each in model.demands.items()) / len(model.days)
        found = Losses(
            no_show_cost=cost,
            no_show_fee=max(cost, 0) / alone.days_a_year / absent if absent else 0.0,
            overbooking=sum(booked.values()) / int(model.capacities.sum()) - 1,
        )
    if model.has_cancellations:
        cost, point = gained(_fewer_cancelled(model, 1)), gained(_fewer_cancelled(model, 0.01))
        found = found._replace(cancellation_cost=cost, cancellation_point=point)
    return found


def loss_sentences(analysis: Analysis, found: Losses) -> Iterator[str]:
    style, by_itself = analysis.style, " without rerouting" if analysis.in_group else ""
    if found.no_show_cost is not None and found.no_show_fee is not None and found.overbooking is not None:
        booked = f"overbook: on average they take {found.overbooking:.1%} more bookings than there are slots"
        if found.overbooking <= 0:
            booked = f"take bookings for {1 + found.overbooking:.1%} of the slots on average"
        yield (
            f"No-shows cost {style.money(found.no_show_cost)} a year{by_itself}. A fee of "
            f"{style.money(found.no_show_fee, cents=True)} for each would make up for that. The best limits {booked}."
        )
    if found.cancellation_cost is not None and found.cancellation_point is not None:
        yield (
            f"Cancelled departures cost {style.money(found.cancellation_cost)} a year{by_itself}. One percentage point "
            f"fewer is worth {style.money(found.cancellation_point)} a year."
        )
