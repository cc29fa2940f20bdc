"""No-shows and cancelled departures are read here: as a share in a cell, or within demand text and capacity text."""

import re

from cfcm_xl.core.checks import MAX_CAPACITY, CfcmError, rate, show, whole

from . import cells
from .numbers import is_number

_CAPACITY_TEXT = re.compile(r"slots ?\((.*)\)")
_NUMBER_IN_TEXT = re.compile(r"[0-9]*[.,]?[0-9]+")
_PERCENT = re.compile(r"%|per ?cent|pct|pro[cz]ent", re.IGNORECASE)


def read_rate(name: str, value: object, decimal: str | None = None) -> float:
    """Return a share from 0 to below 1, which may be written as 10% or as 0.1."""
    share = cells.share(name, value, decimal)
    if not cells.is_percentage(value):
        return rate(name, share)
    if not 0 <= share < 1:
        raise CfcmError(f"{name} is {share * 100:g}%. Enter a share from 0% to below 100%.")
    return share


def looks_like_a_share(value: object, *, in_percent: bool = False) -> bool:
    """Return whether a cell has a share above 0 in it, as "about 20%" has. `in_percent` takes a plain 20 for one."""
    if isinstance(value, str):
        numbers = [float(text.replace(",", ".")) for text in _NUMBER_IN_TEXT.findall(value)]
        in_percent = in_percent or bool(_PERCENT.search(value))
    elif isinstance(value, int | float) and not isinstance(value, bool):
        numbers = [value]
    else:
        return False
    return any(0 < number < (100 if in_percent else 1) for number in numbers)


def split_rate(name: str, arguments: str) -> tuple[str, str | None]:
    """Split a last argument `name=share` off the arguments of a text.

    Return the other arguments, and the share as it is written or None if there is none.
    """
    any_spelling = name.replace("_", "[-_ ]?")
    match = re.fullmatch(rf"(.*)[,;] ?{any_spelling} ?= ?([^,;]*)", arguments)
    if not match:
        return arguments, None
    return match[1], match[2]


def is_capacity_text(value: object) -> bool:
    """Return whether a cell is meant as text such as slots(20, cancelled=0.1)."""
    return isinstance(value, str) and not is_number(cells.tidy(value)) and "slots" in value.lower() and "(" in value


def capacity_from_cell(name: str, value: object, decimal: str | None = None, least: int = 1) -> tuple[int, float]:
    """Return the slots, which must be `least` or more, and the share of departures that is cancelled."""
    if not is_capacity_text(value):
        return whole(name, cells.number(name, value, decimal), least, MAX_CAPACITY), 0.0
    match = _CAPACITY_TEXT.fullmatch(cells.tidy(str(value)).lower())
    slots_text, cancelled_text = split_rate("cancelled", match[1] if match else "")
    if not re.fullmatch(r" ?[-0-9.]+ ?", slots_text):
        raise CfcmError(
            f"{name} is {show(value)}, which is not a capacity. Enter a number, or text such as "
            "slots(20, cancelled=0.1), with a point for decimals."
        )
    with cells.located(f"{name} {show(value)}"):
        slots = whole("slots", cells.number("slots", slots_text, "."), least, MAX_CAPACITY)
        if cancelled_text is None:
            return slots, 0.0
        return slots, read_rate("cancelled", cancelled_text, ".")


def capacity_text(slots: int, cancelled: float) -> str:
    """Return the text that `capacity_from_cell` reads as these slots and this share of cancelled departures."""
    if cancelled:
        return f"slots({slots}, cancelled={show(cancelled)})"
    return f"slots({slots})"
