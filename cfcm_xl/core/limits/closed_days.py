"""Express leaves today, so it is closed on a day with no departure."""

from cfcm_xl.core.model import EXPRESS, Limits, Model
from cfcm_xl.core.yard.result import Result, evaluate_limits


def days_without_express(model: Model, *, may_reroute: bool = False) -> list[int]:
    """Return the days with no departure on which no Express booking can pay.

    One can pay only if customers ask for it on that day, and it then leaves by a truck that costs less than its fare,
    or with another corridor of a group.
    """
    if model.product_names:
        return []
    has_way_out = may_reroute or model.penalty < model.fares[EXPRESS]
    return [
        number
        for number, day in enumerate(model.days)
        if day.capacity == 0 and not (has_way_out and day.demands[EXPRESS].mean > 0)
    ]


def with_express_closed(model: Model, limits: Limits, *, may_reroute: bool = False) -> Limits:
    """Return the limits, as [day, product], with 0 for Express on the days without it."""
    closed = limits.copy()
    closed[days_without_express(model, may_reroute=may_reroute), EXPRESS] = 0
    return closed


def opens_closed_express(model: Model, limits: Limits) -> bool:
    """Tell whether the limits allow Express on a day without it."""
    return bool(limits[days_without_express(model), EXPRESS].any())


def close_express(model: Model, found: Result) -> Result:
    """Return the result of a search by day with Express closed on the days without it. That never earns less.

    Where nobody asks for Express, every limit earns the same, and a search leaves it wherever it started. But nobody
    asks because it is closed, and a desk that opened it would truck every booking.
    """
    if not opens_closed_express(model, found.limits):
        return found
    return evaluate_limits(model, with_express_closed(model, found.limits)).with_hints_of(found)
