"""Price floors, and what adding Express gains. A floor is what the slots would otherwise earn, not a price to quote."""

from collections.abc import Iterable

from cfcm_xl.core.checks import CfcmError, amount, count, show, whole
from cfcm_xl.core.corridor import Corridor, Timetable, as_model
from cfcm_xl.core.limits.by_day import limits_by_day
from cfcm_xl.core.limits.morning import best_mornings
from cfcm_xl.core.model import EXPRESS
from cfcm_xl.core.studies import pricing
from cfcm_xl.core.yard.result import gain


def spot_floor(corridor: Corridor | Timetable, containers: int, waiting: int, *, day: int = 0) -> float:
    """The lowest fare, for each container, at which extra ones are worth taking today under morning limits.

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
    if not (values := best_mornings(model).values):
        raise CfcmError("a spot floor is not offered, as no morning limits are proven best. Give demand some spread.")
    return pricing.spot_floor(values[day], model.penalty, containers, waiting)


def contract_floor(corridor: Corridor | Timetable, slots: int) -> float:
    """The lowest fare, for each slot, at which `slots` on every departure of `corridor` are worth selling in advance.

    They are paid for on every departure that is planned, used or not. A timetable has the best limits found.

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
    """The gain, as a fraction, from adding Express to a single product: [mark-up][share].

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
    down = [_fraction("a mark-up", markup, 2) for markup in markups]
    across, today = [_fraction("a share", share, 1) for share in shares], limits_by_day(model).revenue
    # Mark-ups vary fastest, so that neighbours share their solved chains.
    columns = [[limits_by_day(pricing.with_express(model, m, share)).revenue for m in down] for share in across]
    return [[gain(column[row], today) for column in columns] for row in range(len(down))]


def _fraction(name: str, value: object, most: int) -> float:
    if (number := amount(name, value)) > most:
        raise CfcmError(f"{name} is {show(value)}, above {most:.0%}. For {number:g}%, enter {number / 100:g}.")
    return number
