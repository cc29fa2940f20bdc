"""These are the parsers that the columns of a table name. Each turns one cell into a value, or raises `CfcmError`.

`cells.limit`, `demand.demand_from_cell` and the readers in `rates` have the same form, and serve as parsers too.
"""

from collections.abc import Callable
from typing import TypeAlias, TypeVar

from cfcm_xl.core import checks
from cfcm_xl.core.history.fitting import checked_half_life

from . import cells, dates

T = TypeVar("T")

Parser: TypeAlias = Callable[[str, object, str | None], T]
"""A parser takes the name of the column, the cell, and the decimal mark if that is known."""


def label(name: str, cell: object, _decimal: str | None) -> str:
    """Return a name."""
    return cells.label(name, cell)


def date(name: str, cell: object, _decimal: str | None) -> dates.Readings:
    """Return the dates that a cell may mean. It takes `dates.resolve` and the whole column to choose among them."""
    return dates.readings(name, cell)


def amount(name: str, cell: object, decimal: str | None) -> float:
    """Return a number that is zero or more."""
    return checks.amount(name, cells.number(name, cell, decimal))


def weight(name: str, cell: object, decimal: str | None) -> float:
    """Return a number that is zero or more, and that may be written as a percentage."""
    return checks.amount(name, cells.share(name, cell, decimal))


def half_life(name: str, cell: object, decimal: str | None) -> float:
    """Return a number of days that is 1 or more."""
    return checked_half_life(name, cells.number(name, cell, decimal))


def whole(least: int = 0, most: int = checks.MAX_COUNT) -> Parser[int]:
    """Return a parser of whole numbers from `least` to `most`."""

    def parse(name: str, cell: object, decimal: str | None) -> int:
        return checks.whole(name, cells.number(name, cell, decimal), least, most)

    return parse
