"""Formulas that prepare the arguments of other formulas, and the version."""

from cfcm_xl._version import __version__
from cfcm_xl.core.checks import MAX_CAPACITY, count
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.history.fitting import checked_half_life, fit_demand
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.arguments import optional_amount, optional_rate, read_amount, read_whole
from cfcm_xl.inputs.values.penalty import penalty_from_lists
from cfcm_xl.inputs.values.rates import capacity_text

from ._define import Answer, Cells, formula


@formula
def CFCM_WEIGHTED_PENALTY(shares: Cells, costs: Cells) -> Answer:
    """The penalty: the cost of trucking one container, averaged over destinations.

    shares: One row or column with each destination's share: fractions that add up to 1, percentages or volumes.
    costs: One row or column with the cost of trucking one container to each destination.
    """
    return penalty_from_lists(cells.numbers("shares", shares, cells.share), cells.numbers("costs", costs))


@formula
def CFCM_DEMAND(mean: Cells, sd: Cells = None, no_shows: Cells = None) -> Answer:
    """Demand text for the other formulas, such as negbin(mean=15, sd=8).

    mean: The mean number of requests a day, up to 10,000.
    sd: Its standard deviation; 0 means the same number every day. Default: Poisson, the square root of the mean.
    no_shows: The share of accepted bookings that never arrive, and pay nothing: 10%, say. The mean counts them too.
    """
    demand = Demand.from_mean(read_amount("mean", mean), optional_amount("sd", sd))
    return str(demand.with_no_shows(optional_rate("no_shows", no_shows)))


@formula
def CFCM_CAPACITY(slots: Cells, cancelled: Cells = None) -> Answer:
    """Capacity text for the other formulas and for tables, such as slots(20, cancelled=0.1).

    slots: Slots on a departure, up to 1,000.
    cancelled: The share of departures that are cancelled after the day's bookings are taken: 10%, say. Default: none.
    """
    return capacity_text(read_whole("slots", slots, 0, MAX_CAPACITY), optional_rate("cancelled", cancelled))


@formula
def CFCM_FIT_DEMAND(history: Cells, limit: Cells = None, explain: Cells = None, half_life: Cells = None) -> Answer:
    """Demand text fitted to daily counts: Poisson, unless the counts show a wider or narrower spread.

    history: One row or column of containers booked on each day, for at least 14 days. A day with none counts as 0.
        Count no-shows too.
    limit: The booking limit then in force: one, or one for each day. A day at or over it counts as "at least that".
    explain: TRUE gives the reason for the choice instead of the demand text.
    half_life: A day that many rows before the last counts half. Default: all days count alike.
    """
    counts = [count("a day in history", value) for value in cells.numbers("history", history)]
    limits = [count("limit", value) for value in cells.numbers("limit", limit)] if limit else []
    days = optional_amount("half_life", half_life)
    if days is not None:
        days = checked_half_life("half_life", days)
    one_or_each = limits[0] if len(limits) == 1 else limits
    with cells.located("history"):
        fit = fit_demand(counts, one_or_each if limits else None, days)
    if cells.flag("explain", cells.single("explain", explain)):
        return fit.reason
    return str(fit.demand)


@formula
def CFCM_VERSION() -> Answer:
    """The version of cfcm_xl that answers the formulas."""
    return __version__
