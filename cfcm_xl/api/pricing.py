"""Price floors, and what adding Express gains. A floor is what the slots would otherwise earn, not a price to quote."""

from collections.abc import Iterable

from cfcm_xl.core.checks import CfcmError, amount, count, show, whole
from cfcm_xl.core.corridor import Corridor, Timetable, as_model
from cfcm_xl.core.limits.by_day import limits_by_day
from cfcm_xl.core.limits.morning import best_mornings
from cfcm_xl.core.model import EXPRESS
from cfcm_xl.core.studies import pricing
from cfcm_xl.core.yard.result import gain

_HIGHEST_MARKUP = 2
"""A higher mark-up is more likely a percentage that was entered as a whole number."""


def spot_floor(corridor: Corridor | Timetable, containers: int, waiting: int, *, day: int = 0) -> float:
    """Return the lowest fare, for each container, at which extra ones are worth taking today under morning limits.

    Args:
        corridor: What is sold, with lead time 2.
        containers: How many more are offered. They all arrive, and must leave today.
        waiting: The Standard containers in the yard this morning.
        day: The day of the timetable, from 0.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> round(spot_floor(corridor, containers=5, waiting=0), 2)
    96.18
    """
    model = as_model(corridor)
    containers, waiting = whole("containers", containers, 1, model.capacity), count("waiting", waiting)
    day = whole("day", day, 0, len(model.days) - 1)
    if model.lead_time != 2:
        raise CfcmError(f"a spot floor is not offered at lead time {model.lead_time}. It needs lead time 2.")
    values = best_mornings(model).values
    if not values:
        raise CfcmError("a spot floor is not offered, as no morning limits are proven best. Give demand some spread.")
    return pricing.spot_floor(values[day], model.penalty, containers, waiting)


def contract_floor(corridor: Corridor | Timetable, slots: int) -> float:
    """Return the lowest fare, for each slot, at which `slots` on every departure of `corridor` are worth selling.

    They are sold in advance, and paid for on every departure that is planned, used or not. For a timetable the floor
    rests on the best limits found.

    >>> from cfcm_xl import Demand, FareClass
    >>> corridor = Corridor(20, FareClass(110, Demand.poisson(15)), FareClass(95, Demand.poisson(15)), 175)
    >>> round(contract_floor(corridor, 6), 2)
    99.39
    """
    model = as_model(corridor)
    slots = whole("slots", slots, 1, pricing.smallest_departure(model))
    return pricing.contract_floor(model, slots, lambda each: limits_by_day(each).revenue)


def express_gain(
    corridor: Corridor | Timetable, markups: Iterable[float], shares: Iterable[float]
) -> list[list[float | None]]:
    """Return the gain, as a fraction, from adding Express to a single product, as [mark-up][share].

    Args:
        corridor: With the single product as Standard, and no Express demand. If it earns nothing, gains are None.
        markups: How much dearer Express would be: 0.1 is 10%.
        shares: The fraction of today's demand that would book it.

    >>> from cfcm_xl import Demand, FareClass
    >>> single = Corridor(60, FareClass(0, Demand.fixed(0)), FareClass(95, Demand.poisson(66)), 175)
    >>> round(express_gain(single, markups=[0.2], shares=[0.5])[0][0], 3)
    0.102
    """
    model = as_model(corridor)
    if any(day.demands[EXPRESS].mean for day in model.days):
        raise CfcmError("the corridor has Express demand already. Give it Demand.fixed(0).")
    markups = [_fraction("a mark-up", markup, _HIGHEST_MARKUP) for markup in markups]
    shares = [_fraction("a share", share, 1) for share in shares]
    today = limits_by_day(model).revenue
    gains: list[list[float | None]] = [[] for _ in markups]
    for share in shares:  # mark-ups vary fastest, so that neighbours share their solved chains
        for row, markup in zip(gains, markups, strict=True):
            row.append(gain(limits_by_day(pricing.with_express(model, markup, share)).revenue, today))
    return gains


def _fraction(name: str, value: object, most: int) -> float:
    number = amount(name, value)
    if number > most:
        raise CfcmError(f"{name} is {show(value)}, above {most:.0%}. For {number:g}%, enter {number / 100:g}.")
    return number
