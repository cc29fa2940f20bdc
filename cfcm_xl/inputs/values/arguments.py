"""The arguments of formulas are read here. Each arrives as a cell or a range, and an optional one may be blank."""

from cfcm_xl.core.checks import MAX_COUNT, MAX_LEAD_TIME, amount, whole
from cfcm_xl.core.corridor import DEFAULT_LEAD_TIME, Corridor, FareClass

from . import cells
from .demand import demand_from_range
from .penalty import penalty_from_range
from .rates import capacity_from_cell, read_rate


def read_amount(name: str, value: object) -> float:
    """Return the number in one cell, which must be zero or more."""
    return amount(name, cells.number(name, cells.single(name, value)))


def optional_amount(name: str, value: object) -> float | None:
    """Return the number in one cell, or None if it is blank."""
    if cells.single(name, value) is None:
        return None
    return read_amount(name, value)


def read_whole(name: str, value: object, least: int = 0, most: int = MAX_COUNT) -> int:
    """Return the whole number in one cell, which must be from `least` to `most`."""
    return whole(name, cells.number(name, cells.single(name, value)), least, most)


def optional_whole(name: str, value: object, least: int = 0, most: int = MAX_COUNT) -> int | None:
    """Return the whole number in one cell, or None if it is blank."""
    if cells.single(name, value) is None:
        return None
    return read_whole(name, value, least, most)


def optional_rate(name: str, value: object) -> float:
    """Return the share in one cell, or 0 if it is blank."""
    cell = cells.single(name, value)
    if cell is None:
        return 0.0
    return read_rate(name, cell)


def read_capacity(value: object) -> tuple[int, float]:
    """Return the slots a day, and the share of departures that is cancelled."""
    return capacity_from_cell("capacity", cells.single("capacity", value))


def read_lead_time(value: object) -> int:
    """Return the lead time in days. A blank means the paper's two days."""
    lead_time = optional_whole("lead_time", value, 1, MAX_LEAD_TIME)
    return DEFAULT_LEAD_TIME if lead_time is None else lead_time


def read_corridor(
    capacity: object,
    express_demand: object,
    standard_demand: object,
    express_fare: object,
    standard_fare: object,
    penalty: object,
    lead_time: object = None,
) -> Corridor:
    """Return the corridor that the first arguments of most formulas describe."""
    slots, cancelled = read_capacity(capacity)
    express = demand_from_range("express_demand", express_demand)
    standard = demand_from_range("standard_demand", standard_demand)
    return Corridor(
        slots,
        FareClass(read_amount("express_fare", express_fare), express),
        FareClass(read_amount("standard_fare", standard_fare), standard),
        penalty_from_range("penalty", penalty),
        read_lead_time(lead_time),
        cancelled,
    )
