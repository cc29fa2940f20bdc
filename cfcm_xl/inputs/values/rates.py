"""No-shows and cancelled departures: as a share in a cell, or within demand text and capacity text."""

import re

from cfcm_xl.core.checks import MAX_CAPACITY, CfcmError, rate, show, whole

from . import cells
from .numbers import is_number

_SLOTS = re.compile(r"slots ?\((.*)\)")


def read_rate(name: str, value: object, decimal: str | None = None) -> float:
    share = cells.share(name, value, decimal)
    if isinstance(value, cells.Percentage) or (isinstance(value, str) and "%" in value):
        if not 0 <= share < 1:
            raise CfcmError(f"{name} is {share * 100:g}%. Enter a share from 0% to below 100%.")
        return share
    return rate(name, share)


def split_rate(name: str, inner: str) -> tuple[str, str | None]:
    """What stands between the brackets of a text, without its last part `name=share`; and that share as written."""
    found = re.fullmatch(rf"(.*)[,;] ?{name.replace('_', '[-_ ]?')} ?= ?([^,;]*)", inner)
    return (found[1], found[2]) if found else (inner, None)


def is_capacity_text(value: object) -> bool:
    return isinstance(value, str) and not is_number(cells.tidy(value)) and "slots" in value.lower() and "(" in value


def capacity_from_cell(name: str, value: object, decimal: str | None = None, least: int = 1) -> tuple[int, float]:
    """The slots, and the share of departures that is cancelled."""
    if not is_capacity_text(value):
        return whole(name, cells.number(name, value, decimal), least, MAX_CAPACITY), 0.0
    match = _SLOTS.fullmatch(cells.tidy(str(value)).lower())
    slots, cancelled = split_rate("cancelled", match[1] if match else "")
    if not re.fullmatch(r" ?[-0-9.]+ ?", slots):
        raise CfcmError(
            f"{name} is {show(value)}, which is not a capacity. Enter a number, or text such as "
            "slots(20, cancelled=0.1), with a point for decimals."
        )
    with cells.located(f"{name} {show(value)}"):
        number = whole("slots", cells.number("slots", slots, "."), least, MAX_CAPACITY)
        return number, 0.0 if cancelled is None else read_rate("cancelled", cancelled, ".")


def capacity_text(slots: int, cancelled: float) -> str:
    return f"slots({slots}, cancelled={show(cancelled)})" if cancelled else f"slots({slots})"
