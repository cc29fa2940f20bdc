"""Cells and ranges as they really arrive: blank, in error, as text, or in any shape."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from cfcm_xl.core.checks import MAX_COUNT, CfcmError, as_float, count, show
from cfcm_xl.names import key
from cfcm_xl.titles import NO_LIMIT

from .numbers import is_number, parse_number

Rows: TypeAlias = list[list[object]]

_COM_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}
_COM_ERROR_BASE = -2146828288
_ERROR_TEXT = re.compile(r"#(N/A|GETTING_DATA|CFCM: .*|[A-Z/0]{3,}[!?])|Err:[0-9]{3}", re.DOTALL)
_INVISIBLE = str.maketrans("", "", "\u200b\u200e\u200f\ufeff\u00ad")


UNCALCULATED = "#UNCALCULATED!"
"""What the readers of files give for a formula with no saved result."""


class Percentage(float):
    """A number in a cell that shows it as a percentage."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of any complaint."""
    try:
        yield
    except CfcmError as error:
        raise CfcmError(f"{place}: {error}") from None


def error_text(code: int) -> str:
    """For the code of an error cell in a binary workbook."""
    return _COM_ERRORS.get(2000 + code, "#VALUE!")


def tidy(text: str) -> str:
    return " ".join((text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))).split())


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not (value.strip() if value.isascii() else tidy(value)))


def sound(name: str, value: object) -> object:
    """The value, unless the cell is in error."""
    if isinstance(value, str) and value == UNCALCULATED:
        raise CfcmError(f"{name} is a formula with no saved result. Open the file in Excel and save it again.")
    error = None
    if isinstance(value, list | tuple | dict):
        error = "a list within a cell"
    elif isinstance(value, str) and _ERROR_TEXT.fullmatch(value.strip()):
        error = "an error from another CFCM formula" if value.startswith("#CFCM") else value.strip()
    elif isinstance(value, int) and 2000 <= value - _COM_ERROR_BASE < 2100:
        error = _COM_ERRORS.get(value - _COM_ERROR_BASE, "an Excel error")
    elif isinstance(value, int) and value.bit_length() > 1024:  # beyond any float, and soon beyond printing
        error = show(value)
    elif isinstance(value, float) and math.isnan(value):
        error = "NaN"
    if error:
        raise CfcmError(f"{name} is {error}. Fix the cell that it comes from.")
    return value


def number(name: str, value: object, decimal: str | None = None) -> float:
    """A required number, perhaps stored as text. Its range is for the core to check."""
    parsed = share(name, value, decimal)
    if isinstance(value, str) and "%" in value:
        raise CfcmError(f"{name} is {show(value)}, but is not a percentage. Enter the number itself.")
    return parsed


def limit(name: str, value: object, decimal: str | None = None) -> int:
    """A booking limit, also in the words of our own advice."""
    return MAX_COUNT if key(value) == key(NO_LIMIT) else count(name, number(name, value, decimal))


def share(name: str, value: object, decimal: str | None = None) -> float:
    """A number that may also be written as a percentage."""
    if is_blank(sound(name, value)):
        raise CfcmError(f"{name} is blank. Enter a number.")
    if isinstance(value, str):
        return parse_number(name, tidy(value), decimal)
    if isinstance(value, dt.date | dt.time | dt.timedelta):
        raise CfcmError(f"{name} is the date or time {value}. Format the cell as a number and enter it again.")
    parsed = as_float(value)
    if math.isnan(parsed):
        raise CfcmError(f"{name} is {show(value)}, which is not a number. Enter a number.")
    return parsed


def label(name: str, value: object) -> str:
    """A required name. Whole numbers and dates read as they are shown."""
    if is_blank(sound(name, value)):
        raise CfcmError(f"{name} is blank. Enter a name.")
    if isinstance(value, str):
        return tidy(value)
    return str(value).removesuffix(" 00:00:00") if isinstance(value, dt.date) else show(value)


def flag(name: str, value: object) -> bool:
    """TRUE or FALSE; blank is FALSE."""
    word = "FALSE" if is_blank(value) else label(name, value).upper()
    if word not in ("TRUE", "FALSE", "1", "0"):
        raise CfcmError(f"{name} is {show(value)}. Enter TRUE or FALSE.")
    return word in ("TRUE", "1")


def as_rows(name: str, value: object) -> Rows:
    """A cell, a list or a range as a rectangle without trailing blanks. An error cell anywhere is refused."""

    def unpack(item: object) -> object:
        return item.tolist() if hasattr(item, "tolist") else list(item) if isinstance(item, tuple | range) else item

    value = unpack(value)
    items = [unpack(item) for item in value] if isinstance(value, list) else [value]
    if any(isinstance(item, list) for item in items):
        rows = [list(item) if isinstance(item, list) else [item] for item in items]
    else:
        rows = [items]
    several = len(rows) > 1 or len(rows[0]) > 1
    height = width = 0
    for down, row in enumerate(rows, 1):
        for across, cell in enumerate(row, 1):
            if not is_blank(cell):
                sound(f"{name} (row {down}, column {across})" if several else name, cell)
                height, width = down, max(width, across)
    return [[*row, *[None] * width][:width] for row in rows[:height]]


def single(name: str, value: object) -> object:
    """The one value in a cell; None if it is blank."""
    rows = as_rows(name, value)
    if len(rows) > 1 or (rows and len(rows[0]) > 1):
        raise CfcmError(f"{name} is a range of {len(rows)} by {len(rows[0])} cells. Give one cell.")
    return rows[0][0] if rows else None


def is_heading(value: object) -> bool:
    """Text that cannot be a number, a slip in typing one, or demand text."""
    text = tidy(value) if isinstance(value, str) else ""
    return len(text) > 1 and text[0].isalpha() and not is_number(text) and not re.search(r"\(.*[0-9]", text)


def without_header(rows: Rows) -> Rows:
    return rows[1:] if len(rows) > 1 and all(is_heading(cell) for cell in rows[0]) else rows


def line(name: str, value: object) -> list[object]:
    """The cells of one row or one column, after any header."""
    rows = as_rows(name, value)
    if not rows:
        raise CfcmError(f"{name} is blank. Give one row or one column of values.")
    if len(rows) > 1 and len(rows[0]) > 1:
        raise CfcmError(f"{name} is a range of {len(rows)} by {len(rows[0])} cells. Give one row or one column.")
    return [row[0] for row in without_header([[cell] for row in rows for cell in row])]


def numbers(name: str, value: object, parse: Callable[[str, object], float] = number) -> list[float]:
    return [parse(f"{name} (value {index})", cell) for index, cell in enumerate(line(name, value), 1)]
