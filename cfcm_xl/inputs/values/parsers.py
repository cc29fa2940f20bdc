"""These are the parsers that the columns of a table name. Each turns one cell into a value, or raises `CfcmError`.

`cells.limit`, `demand.demand_from_cell` and the readers in `rates` have the same form, and serve as parsers too.
"""

import math
from collections.abc import Callable
from typing import TypeAlias, TypeVar

from cfcm_xl.core import checks
from cfcm_xl.core.history.fitting import checked_half_life
from cfcm_xl.core.history.outlook import EQUAL_WEIGHTS
from cfcm_xl.names import key

from . import cells, dates

T = TypeVar("T")

Parser: TypeAlias = Callable[[str, object, str | None], T]
"""A parser takes the name of the column, the cell, and the decimal mark if that is known."""

_YES = {"yes", "y", "true", "1", "ja", "oui", "waar", "wahr", "vrai"}
_NO = {"no", "n", "false", "0", "nee", "nein", "non", "onwaar", "falsch", "faux"}
"""Excel writes TRUE and FALSE to a CSV file in its own language."""


def label(name: str, cell: object, _decimal: str | None) -> str:
    """Return a name."""
    return cells.label(name, cell)


def date(name: str, cell: object, _decimal: str | None) -> dates.Readings:
    """Return the dates that a cell may mean. It takes `dates.resolve` and the whole column to choose among them."""
    return dates.readings(name, cell)


def amount(name: str, cell: object, decimal: str | None) -> float:
    """Return a number that is zero or more."""
    return checks.amount(name, cells.number(name, cell, decimal))


def number(name: str, cell: object, decimal: str | None) -> float:
    """Return a finite number, which may be negative."""
    value = cells.number(name, cell, decimal)
    if not math.isfinite(value):
        raise checks.CfcmError(f"{name} is {checks.show(cell)}. Enter a number.")
    return value


def gain_or_loss(name: str, cell: object, decimal: str | None) -> float:
    """Return a number of requests a day, which is negative for a loss."""
    requests = cells.number(name, cell, decimal)
    if isinstance(cell, cells.Percentage) or not abs(requests) <= checks.MAX_MEAN_DEMAND:
        raise checks.CfcmError(
            f"{name} is {checks.show(cell)}, which is a percentage or beyond {checks.MAX_MEAN_DEMAND:,}. "
            "Enter the requests a day that are gained, with a minus for a loss."
        )
    return requests


def weight(name: str, cell: object, decimal: str | None) -> float:
    """Return a number that is zero or more, and that may be written as a percentage."""
    return checks.amount(name, cells.share(name, cell, decimal))


def half_life(name: str, cell: object, decimal: str | None) -> float:
    """Return a number of days that is 1 or more. The word "none" counts all days alike."""
    if key(cell) == "none":
        return EQUAL_WEIGHTS
    try:
        return checked_half_life(name, cells.number(name, cell, decimal))
    except checks.CfcmError:
        raise checks.CfcmError(
            f"{name} is {checks.show(cell)}. Enter a number of days, 1 or more; or none, to count all days alike."
        ) from None


def yes_or_no(name: str, cell: object, _decimal: str | None) -> bool:
    """Return whether a cell says yes."""
    word = key(cells.label(name, cell))
    if word not in _YES | _NO:
        raise checks.CfcmError(f"{name} is {checks.show(cell)}. Enter yes or no, or leave it blank.")
    return word in _YES


def whole(least: int = 0, most: int = checks.MAX_COUNT) -> Parser[int]:
    """Return a parser of whole numbers from `least` to `most`."""

    def parse(name: str, cell: object, decimal: str | None) -> int:
        return checks.whole(name, cells.number(name, cell, decimal), least, most)

    return parse
