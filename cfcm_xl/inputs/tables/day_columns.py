"""The columns that several tables share are read here: a day's slots, its demand, its rates and its current limits."""

import datetime as dt
from collections.abc import Mapping

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.model import EXPRESS, STANDARD, Place
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.demand import is_demand_text
from cfcm_xl.inputs.values.rates import looks_like_a_share

from .columns import CANCELLED, CURRENT_LIMITS, DEMANDS, SDS
from .layout import Column
from .table import Row

FOR_NO_LIMIT = 'where there is none, enter "no limit".'


def read_demands(row: Row, day: int, fitted: Mapping[Place, Demand]) -> tuple[Demand, ...]:
    """Return a day's demand for each class. One that is `fitted` to a history comes before the one in the row."""
    return tuple(
        fitted.get((day, product)) or read_demand(row, DEMANDS[product], SDS[product])
        for product in (EXPRESS, STANDARD)
    )


def read_demand(row: Row, column: Column[Demand], sd_column: Column[float]) -> Demand:
    """Return the demand that a column gives, with the standard deviation from another if that is filled in."""
    demand = row.read(column)
    if not row.has(sd_column):
        return demand
    sd = row.read(sd_column)
    with cells.located(row.place(sd_column)):
        if is_demand_text(row[column]):
            raise CfcmError(f"{sd_column} is {show(sd)}, but {show(row[column])} has its own spread. Leave it blank.")
        return Demand.from_mean(demand.mean, sd)


def read_slots(row: Row, column: Column[tuple[int, float]], notes: list[str]) -> tuple[int, float | None]:
    """Return the capacity, and the share of cancelled departures if the row gives one."""
    slots, cancelled_in_text = row.read(column)
    return slots, read_rate_column(row, CANCELLED, cancelled_in_text, notes)


def read_rate_column(row: Row, column: Column[float], rate_in_text: float, notes: list[str]) -> float | None:
    """Return the rate in a column, or else the one in demand text or capacity text, or else None.

    The two must agree. Words or dates in the column make it the user's own, which gets a note. A wrong number is
    refused, since that is surely meant for us. So are words with a share in them in a formula, which shows no notes.
    """
    cell = row[column]
    if isinstance(cell, bool | dt.date) or cells.is_heading(cell):
        if row.table.sheet.is_range and looks_like_a_share(cell):
            raise CfcmError(f"{row.place(column)}: {column} is {show(cell)}. Enter the share alone, such as 10%.")
        note = f"{column} is {show(cell)}, which is not used. If it is meant for us, enter a share, such as 10%."
        if note not in notes:
            notes.append(note)
        return rate_in_text or None
    if not row.has(column):
        return rate_in_text or None
    rate = row.read(column)
    title = row.table.title(column)
    if rate and "%" in title and not cells.is_percentage(cell):
        raise CfcmError(f"{row.place(column)}: {show(cell)} under {show(title)} is in doubt. Add a % sign to it.")
    if rate_in_text and rate_in_text != rate:
        raise CfcmError(
            f"{row.place(column)}: {column} is {rate * 100:g}%, but a text for the same has "
            f"{rate_in_text * 100:g}%. Keep one."
        )
    return rate


def read_current_pair(row: Row, one_product: bool) -> tuple[int, int] | None:
    """Return the current Express and Standard limits in a row of Corridors, or None if it gives none."""
    express, standard = CURRENT_LIMITS
    if one_product:
        return (0, row.read(standard)) if row.has(standard) else None
    blank = [column for column in CURRENT_LIMITS if not row.has(column)]
    if len(blank) == len(CURRENT_LIMITS):
        return None
    if blank:
        raise CfcmError(
            f"{row.place(blank[0])}: {blank[0]} is blank. Give both current limits or neither; {FOR_NO_LIMIT}"
        )
    return row.read(express), row.read(standard)
