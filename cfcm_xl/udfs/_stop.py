"""Formulas for a desk that stops when full."""

from cfcm_xl.api import stops
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.arguments import read_corridor

from ._define import Answer, Cells, formula
from ._results import revenue


@formula
def CFCM_STANDARD_STOP(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    lead_time: Cells = None,
) -> Answer:
    """For a desk that refuses what cannot leave in time: accept Standard until this many are in the yard, today's
    included. It is the best stop found. Where none pays, it is lead time x capacity, which stops nothing."""
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    (stop,) = stops.standard_stop(corridor).stops
    return corridor.lead_time * corridor.capacity if stop is None else stop


@formula
def CFCM_STOP_REVENUE(
    capacity: Cells,
    express_demand: Cells,
    standard_demand: Cells,
    express_fare: Cells,
    standard_fare: Cells,
    penalty: Cells,
    standard_stop: Cells = None,
    lead_time: Cells = None,
) -> Answer:
    """Revenue a day of a desk that refuses what cannot leave in time. Above lead time 2 it may be simulated, and a
    second row then gives the error.

    standard_stop: Standard is accepted until so many are in the yard. The words no limit mean booking until full.
        Default: the best stop.
    """
    corridor = read_corridor(capacity, express_demand, standard_demand, express_fare, standard_fare, penalty, lead_time)
    given = cells.single("standard_stop", standard_stop)
    if given is None:
        return revenue(stops.standard_stop(corridor))
    return revenue(stops.evaluate_stop(corridor, cells.limit("standard_stop", given)))
