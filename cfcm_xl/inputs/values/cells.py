"""Cells and ranges are read here as they really arrive: blank, in error, as text, or in any shape."""

import datetime as dt
import math
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from cfcm_xl.core.checks import MAX_COUNT, CfcmError, as_float, count, show
from cfcm_xl.names import key
from cfcm_xl.titles import NO_LIMIT

from .numbers import is_number, parse_number

Rows: TypeAlias = list[list[object]]

UNCALCULATED = "#UNCALCULATED!"
"""The readers of files give this for a formula with no saved result."""

_EXCEL_ERROR_NUMBERS = range(2000, 2100)
_EXCEL_ERRORS = {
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
"""Excel for Windows hands an error cell over as a whole number: this one plus the number of the error."""
_ERROR_TEXT = re.compile(r"#(N/A|GETTING_DATA|CFCM: .*|[A-Z/0]{3,}[!?])|Err:[0-9]{3}", re.DOTALL)
_INVISIBLE = str.maketrans("", "", "\u200b\u200e\u200f\ufeff\u00ad")


class Percentage(float):
    """This is a number from a cell that shows it as a percentage."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the message of any `CfcmError` that is raised within."""
    try:
        yield
    except CfcmError as error:
        raise CfcmError(f"{place}: {error}") from None


def error_text(code: int) -> str:
    """Return what Excel shows for the code of an error cell in a binary workbook."""
    return _EXCEL_ERRORS.get(_EXCEL_ERROR_NUMBERS.start + code, "#VALUE!")


def tidy(text: str) -> str:
    """Return the text with single spaces between its words, and without invisible characters."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def is_blank(value: object) -> bool:
    """Return whether a cell shows nothing."""
    if not isinstance(value, str):
        return value is None
    if value.isascii():
        return not value.strip()
    return not tidy(value)


def filled(row: Sequence[object]) -> list[object]:
    """Return the cells of a row that are not blank."""
    return [cell for cell in row if not is_blank(cell)]


def padded(row: Sequence[object], width: int) -> list[object]:
    """Return a copy of a row, with blanks added if it has fewer than `width` cells."""
    return [*row, *[None] * (width - len(row))]


def refuse_error(name: str, value: object) -> None:
    """Raise `CfcmError` if the cell is in error."""
    if isinstance(value, str) and value == UNCALCULATED:
        raise CfcmError(f"{name} is a formula with no saved result. Open the file in Excel and save it again.")
    error = _error_in(value)
    if error:
        raise CfcmError(f"{name} is {error}. Fix the cell that it comes from.")


def _error_in(value: object) -> str | None:
    """Return the words for the error that a cell holds, or None if it holds none."""
    if isinstance(value, list | tuple | dict):
        return "a list within a cell"
    if isinstance(value, str) and _ERROR_TEXT.fullmatch(value.strip()):
        return "an error from another CFCM formula" if value.startswith("#CFCM") else value.strip()
    if isinstance(value, int) and value - _COM_ERROR_BASE in _EXCEL_ERROR_NUMBERS:
        return _EXCEL_ERRORS.get(value - _COM_ERROR_BASE, "an Excel error")
    if isinstance(value, int) and value.bit_length() > sys.float_info.max_exp:
        return show(value)  # It is beyond any float, and may be too long for Python to print.
    if isinstance(value, float) and math.isnan(value):
        return "NaN"
    return None


def number(name: str, value: object, decimal: str | None = None) -> float:
    """Return a required number, which may be stored as text. Its range is for the core to check."""
    parsed = share(name, value, decimal)
    if isinstance(value, str) and "%" in value:
        raise CfcmError(f"{name} is {show(value)}, but is not a percentage. Enter the number itself.")
    return parsed


def share(name: str, value: object, decimal: str | None = None) -> float:
    """Return a required number that may also be written as a percentage."""
    refuse_error(name, value)
    if is_blank(value):
        raise CfcmError(f"{name} is blank. Enter a number.")
    if isinstance(value, str):
        return parse_number(name, tidy(value), decimal)
    if isinstance(value, dt.date | dt.time | dt.timedelta):
        raise CfcmError(f"{name} is the date or time {value}. Format the cell as a number and enter it again.")
    parsed = as_float(value)
    if math.isnan(parsed):
        raise CfcmError(f"{name} is {show(value)}, which is not a number. Enter a number.")
    return parsed


def is_percentage(value: object) -> bool:
    """Return whether a cell shows a % sign, by its format or in its text."""
    return isinstance(value, Percentage) or (isinstance(value, str) and "%" in value)


def limit(name: str, value: object, decimal: str | None = None) -> int:
    """Return a booking limit. The words "no limit" are held as the largest count."""
    if key(value) == key(NO_LIMIT):
        return MAX_COUNT
    if is_heading(value) or value == "-":
        raise CfcmError(f'{name} is {show(value)}. Enter a number of containers, or "{NO_LIMIT}".')
    return count(name, number(name, value, decimal))


def label(name: str, value: object) -> str:
    """Return a required name. Whole numbers and dates read as they are shown."""
    refuse_error(name, value)
    if is_blank(value):
        raise CfcmError(f"{name} is blank. Enter a name.")
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, dt.date):
        return str(value).removesuffix(" 00:00:00")
    return show(value)


def flag(name: str, value: object) -> bool:
    """Return whether a cell is TRUE or 1. A blank is FALSE."""
    if is_blank(value):
        return False
    word = label(name, value).upper()
    if word not in ("TRUE", "FALSE", "1", "0"):
        raise CfcmError(f"{name} is {show(value)}. Enter TRUE or FALSE.")
    return word in ("TRUE", "1")


def as_rows(name: str, value: object) -> Rows:
    """Return a cell, a list or a range as a rectangle without trailing blanks. An error cell anywhere is refused."""
    rows = _ragged_rows(value)
    is_range = len(rows) > 1 or len(rows[0]) > 1
    height = 0
    width = 0
    for down, row in enumerate(rows, 1):
        for across, cell in enumerate(row, 1):
            if is_blank(cell):
                continue
            refuse_error(f"{name} (row {down}, column {across})" if is_range else name, cell)
            height = down
            width = max(width, across)
    return [padded(row, width)[:width] for row in rows[:height]]


def _ragged_rows(value: object) -> Rows:
    """Return at least one row. A single cell or a flat list is one row."""
    value = _as_list_or_cell(value)
    if not isinstance(value, list):
        return [[value]]
    items = [_as_list_or_cell(item) for item in value]
    if not any(isinstance(item, list) for item in items):
        return [items]
    return [list(item) if isinstance(item, list) else [item] for item in items]


def _as_list_or_cell(item: object) -> object:
    """Return an array, a tuple or a range as a list, a NumPy scalar as Python's own, and anything else as it is."""
    if hasattr(item, "tolist"):
        return item.tolist()
    if isinstance(item, tuple | range):
        return list(item)
    return item


def single(name: str, value: object) -> object:
    """Return the value of an argument that must be one cell, or None if it is blank."""
    rows = as_rows(name, value)
    if not rows:
        return None
    if len(rows) > 1 or len(rows[0]) > 1:
        raise CfcmError(f"{name} is a range of {len(rows)} by {len(rows[0])} cells. Give one cell.")
    return rows[0][0]


def is_heading(value: object) -> bool:
    """Return whether a cell holds words: text that is not a number, a mistyped number, or demand text."""
    if not isinstance(value, str):
        return False
    text = tidy(value)
    return len(text) > 1 and text[0].isalpha() and not is_number(text) and not re.search(r"\(.*[0-9]", text)


def without_header(rows: Rows) -> Rows:
    """Return the rows of a range without the first, if that holds only headings."""
    if len(rows) > 1 and all(is_heading(cell) for cell in rows[0]):
        return rows[1:]
    return rows


def line(name: str, value: object) -> list[object]:
    """Return the cells of a range that must be one row or one column, without any heading."""
    rows = as_rows(name, value)
    if not rows:
        raise CfcmError(f"{name} is blank. Give one row or one column of values.")
    if len(rows) > 1 and len(rows[0]) > 1:
        raise CfcmError(f"{name} is a range of {len(rows)} by {len(rows[0])} cells. Give one row or one column.")
    as_column = [[cell] for row in rows for cell in row]
    return [cell for (cell,) in without_header(as_column)]


def numbers(name: str, value: object, parse: Callable[[str, object], float] = number) -> list[float]:
    """Return the numbers in one row or one column."""
    return [parse(f"{name} (value {index})", cell) for index, cell in enumerate(line(name, value), 1)]
