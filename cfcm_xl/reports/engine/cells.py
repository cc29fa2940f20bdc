"""This module writes one value to one cell. Text stays text, and money takes the currency."""

import re
from copy import copy
from urllib.parse import quote

from openpyxl.cell.cell import Cell

from .fields import Chosen, Link, Money, Struck, Value

FORMULA_STARTS = ("=", "+", "-", "@")
_ILLEGAL_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_OWN_CURRENCY = re.compile('[$€£¥"]')
"""A number format with a currency sign or with quoted text is taken to name its own currency."""
_BEFORE_DIGIT = re.compile(r"(?=[#0])(?![^\[]*\])")
"""This matches just before a digit of a number format, but not within brackets, as in [<100]."""


def clean(text: str) -> str:
    """Return the text with a replacement character for each character that XML cannot hold."""
    return _ILLEGAL_IN_XML.sub("\ufffd", text)


def write(cell: Cell, value: Value, currency: str = "") -> None:
    if isinstance(value, Link):
        non_ascii = "".join(character for character in value.file if not character.isascii())
        cell.hyperlink = quote(value.file, safe=non_ascii)
        _write_text(cell, value.text)
    elif isinstance(value, str):
        _write_text(cell, value)
    elif isinstance(value, Money):
        _write_money(cell, value, currency)
    else:
        cell.value = value


def _write_text(cell: Cell, text: str) -> None:
    cell.value = clean(text)
    cell.data_type = "s"  # Otherwise openpyxl takes =1+1 for a formula, and #N/A for an error.
    if text.startswith(FORMULA_STARTS):
        cell.quotePrefix = True  # Otherwise Excel takes it for a formula once the cell is edited.


def _write_money(cell: Cell, amount: Money, currency: str) -> None:
    cell.value = float(amount)
    cell.number_format = _with_currency(cell.number_format, currency)
    if isinstance(amount, Struck | Chosen):
        font = copy(cell.font)
        if isinstance(amount, Struck):
            font.strike = True
        else:
            font.b = True
            font.u = "single"
        cell.font = font  # type: ignore[assignment]


def _with_currency(number_format: str, currency: str) -> str:
    """Return the format with the currency before the number. A template's own currency format is left alone."""
    if number_format == "General":
        number_format = "#,##0.00"
    if not currency or _OWN_CURRENCY.search(number_format):
        return number_format
    symbol = clean(currency).replace('"', "")
    if currency[-1].isalpha():
        symbol += " "
    # The replacement is a function, so that a backslash in the symbol is not read as an escape.
    sections = [_BEFORE_DIGIT.sub(lambda _: f'"{symbol}"', section, count=1) for section in number_format.split(";")]
    return ";".join(sections)
