"""A day's demand and current limits, from a row of the Corridors table or of a timetable."""

import datetime as dt
from collections.abc import Mapping
from functools import partial

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.model import EXPRESS, STANDARD, Place
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.demand import demand_from_cell, is_demand_text
from cfcm_xl.inputs.values.rates import capacity_from_cell, read_rate

from .table import Row

DEMAND_COLUMNS = ("Express demand", "Standard demand")
CURRENT_COLUMNS = ("Current express limit", "Current standard limit")
SD_COLUMNS = ("Express sd", "Standard sd")
NO_SHOW_COLUMNS, CANCELLED = ("Express no-shows", "Standard no-shows"), "Cancelled departures"
FOR_NO_LIMIT = 'where there is none, enter "no limit".'


def read_demand(row: Row, product: int) -> Demand:
    """`product` is 0 for Express and 1 for Standard."""
    return demand_in(row, DEMAND_COLUMNS[product], SD_COLUMNS[product])


def read_demands(row: Row, day: int, fitted: Mapping[Place, Demand]) -> tuple[Demand, ...]:
    return tuple(fitted.get((day, product)) or read_demand(row, product) for product in (EXPRESS, STANDARD))


def demand_in(row: Row, column: str, sd_column: str) -> Demand:
    demand = row.read(column, demand_from_cell)
    if not row.has(sd_column):
        return demand
    sd, written = row.amount(sd_column), row[column]
    with cells.located(row.place(sd_column)):
        if is_demand_text(written):
            raise CfcmError(f"{sd_column} is {show(sd)}, but {show(written)} has its own spread. Leave it blank.")
        return Demand.from_mean(demand.mean, sd)


def read_slots(row: Row, notes: list[str], least: int = 1) -> tuple[int, float | None]:
    """The capacity, and the share of cancelled departures if the row gives one."""
    slots, in_text = row.read("Capacity", partial(capacity_from_cell, least=least))
    return slots, agreed(row, CANCELLED, in_text, notes)


def agreed(row: Row, column: str, in_text: float, notes: list[str]) -> float | None:
    """The share in a column, or else that `in_text`. A column of the user's own, with words in it, gets a note."""
    value = row[column]
    if isinstance(value, bool | dt.date) or cells.is_heading(value):
        remark = f"{column} is {show(value)}, which is not used. If it is meant for us, enter a share, such as 10%."
        notes += [remark] * (remark not in notes)
    elif row.has(column):
        share, title = row.read(column, read_rate), row.table.title(column)
        if share and "%" in title and not isinstance(value, cells.Percentage) and "%" not in str(value):
            raise CfcmError(f"{row.place(column)}: {show(value)} under {show(title)} is in doubt. Add a % sign to it.")
        if in_text and in_text != share:
            raise CfcmError(
                f"{row.place(column)}: {column} is {share * 100:g}%, but a text for the same has "
                f"{in_text * 100:g}%. Keep one."
            )
        return share
    return in_text or None


def read_current(row: Row, one_product: bool) -> tuple[int, int] | None:
    if one_product:
        return (0, row.limit(CURRENT_COLUMNS[STANDARD])) if row.has(CURRENT_COLUMNS[STANDARD]) else None
    missing = [name for name in CURRENT_COLUMNS if not row.has(name)]
    if len(missing) == 1:
        raise CfcmError(
            f"{row.place(missing[0])}: {missing[0]} is blank. Give both current limits or neither; " + FOR_NO_LIMIT
        )
    return None if missing else (row.limit(CURRENT_COLUMNS[0]), row.limit(CURRENT_COLUMNS[1]))
