"""Formulas for questions of price."""

from cfcm_xl.api.pricing import contract_floor, express_gain, spot_floor
from cfcm_xl.core.corridor import Corridor, FareClass, as_model
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.yard.flows import is_surely_exact
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.arguments import read_amount, read_capacity, read_corridor, read_lead_time, read_whole
from cfcm_xl.inputs.values.demand import demand_from_range
from cfcm_xl.inputs.values.penalty import penalty_from_range

from ._define import Answer, Cells, formula, formula_of_many_cases
from ._results import or_not_applicable, with_remark
from ._sizes import check_size

_MAY_BE_SIMULATED = "Estimate: at this size and lead time, revenues may be simulated"


@formula
def CFCM_SPOT_FLOOR(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    containers: Cells,
    waiting: Cells,
) -> Answer:
    """The lowest fare, for each container, at which so many extra ones are worth taking today, under morning limits
    with lead time 2. It is what their slots would otherwise earn, not a price to quote.

    containers: How many more are offered, from 1 up to capacity. They all arrive, and must leave today.
    waiting: Standard containers in the yard this morning.
    """
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty)
    return spot_floor(
        corridor, read_whole("containers", containers, 1, corridor.capacity), read_whole("waiting", waiting)
    )


@formula
def CFCM_CONTRACT_FLOOR(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    slots: Cells,
    lead_time: Cells = None,
) -> Answer:
    """The lowest fare, for each slot, at which so many on every departure are worth selling in advance, paid whether
    used or not. It is what they would otherwise earn, not a price to quote.

    slots: The slots on every departure, from 1 up to capacity.
    """
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    check_size(corridor.capacity * corridor.lead_time)
    floor = contract_floor(corridor, read_whole("slots", slots, 1, corridor.capacity))
    return floor if is_surely_exact(as_model(corridor)) else with_remark([[floor]], _MAY_BE_SIMULATED)


@formula_of_many_cases
def CFCM_EXPRESS_GAIN(
    capacity: Cells, demand: Cells, fare: Cells, penalty: Cells, markups: Cells, shares: Cells, lead_time: Cells = None
) -> Answer:
    """The gain, as a fraction, from adding Express to a single product: a row for each mark-up and a column for each
    share, with no header. Both sides have their best limits.

    demand: Today's requests a day, in any form that express_demand takes.
    fare: Today's fare for one container.
    markups: One row or column: how much dearer Express would be, such as 10%.
    shares: One row or column: your guess at the share of today's demand that would book Express.
    """
    slots, cancelled = read_capacity(capacity)
    single = FareClass(read_amount("fare", fare), demand_from_range("demand", demand))
    cost, days = penalty_from_range("penalty", penalty), read_lead_time(lead_time)
    corridor = Corridor(slots, FareClass(0, Demand.fixed(0)), single, cost, days, cancelled)
    down, across = cells.numbers("markups", markups, cells.share), cells.numbers("shares", shares, cells.share)
    sizes = [slots * days] * (len(down) * len(across))
    check_size(*sizes, of="mark-ups and shares")
    rows = [[or_not_applicable(gain) for gain in row] for row in express_gain(corridor, down, across)]
    return rows if is_surely_exact(as_model(corridor)) else with_remark(rows, _MAY_BE_SIMULATED)
