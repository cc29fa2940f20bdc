"""Formula arguments to core objects."""

from cfcm_xl.core.checks import MAX_COUNT, MAX_LEAD_TIME, amount, whole
from cfcm_xl.core.corridor import DEFAULT_LEAD_TIME, Corridor, FareClass

from . import cells
from .demand import demand_from_range
from .penalty import penalty_from_range
from .rates import capacity_from_cell, read_rate


def read_amount(name: str, value: object) -> float:
    return amount(name, cells.number(name, cells.single(name, value)))


def optional_amount(name: str, value: object) -> float | None:
    return None if cells.single(name, value) is None else read_amount(name, value)


def read_whole(name: str, value: object, least: int = 0, most: int = MAX_COUNT) -> int:
    return whole(name, cells.number(name, cells.single(name, value)), least, most)


def optional_whole(name: str, value: object, least: int = 0, most: int = MAX_COUNT) -> int | None:
    return None if cells.single(name, value) is None else read_whole(name, value, least, most)


def optional_rate(name: str, value: object) -> float:
    cell = cells.single(name, value)
    return 0.0 if cell is None else read_rate(name, cell)


def read_capacity(value: object) -> tuple[int, float]:
    return capacity_from_cell("capacity", cells.single("capacity", value))


def read_lead_time(value: object) -> int:
    return optional_whole("lead_time", value, 1, MAX_LEAD_TIME) or DEFAULT_LEAD_TIME


def read_corridor(
    capacity: object,
    express_demand: object,
    standard_demand: object,
    express_fare: object,
    standard_fare: object,
    penalty: object,
    lead_time: object = None,
) -> Corridor:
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
