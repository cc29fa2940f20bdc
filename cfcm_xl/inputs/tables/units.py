"""The units and currencies that a corridor's headers and cells name must agree, since nothing is converted."""

import re
from collections.abc import Iterable, Iterator

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.values.numbers import CURRENCY

from .layout import AnyColumn, Unit
from .table import Row

_BEFORE_A_BRACKET = re.compile(r"^[^(\[]*")
_CURRENCY = re.compile(rf"(?<![a-z])(?:{CURRENCY}|euros?)(?![a-z])", re.IGNORECASE)
_CURRENCY_CODES = {
    "€": {"EUR"},
    "EURO": {"EUR"},
    "EUROS": {"EUR"},
    "£": {"GBP"},
    "ZŁ": {"PLN"},
    "US$": {"USD"},
    "$": {"USD", "CAD", "AUD"},
    "¥": {"JPY", "CNY"},
    "KR": {"SEK", "NOK", "DKK"},
    "KR.": {"SEK", "NOK", "DKK"},
}
_COUNTED_UNITS = {
    "TEU": re.compile(r"\bteus?\b", re.IGNORECASE),
    "FEU": re.compile(r"\b(feu|ffe)s?\b", re.IGNORECASE),
    "containers": re.compile(r"\b(containers?|cntrs?|box(es)?|itus?|utis?)\b", re.IGNORECASE),
}


def check_currencies(rows: Iterable[Row]) -> None:
    """Raise `CfcmError` if the amounts in these rows name two currencies."""
    first_column: dict[str, AnyColumn] = {}
    for row, column, unit_text in _numbers(rows):
        if column.unit is not Unit.MONEY:
            continue
        for currency in _CURRENCY.findall(f"{unit_text} {row[column]}"):
            for other, other_column in first_column.items():
                if not _codes(currency) & _codes(other):
                    raise CfcmError(
                        f"{row.place(column)}: {column} is in {currency}, but {other_column} is in {other}. "
                        "Convert all amounts to one currency."
                    )
            first_column.setdefault(currency, column)


def counted_unit(rows: Iterable[Row], export_in_teu: bool, notes: list[str]) -> str:
    """Return the unit that these rows count in. It is "" for containers, and where the units differ."""
    named_by = {"TEU": "the export"} if export_in_teu else {}
    for _, column, unit_text in _numbers(rows):
        for unit, pattern in _COUNTED_UNITS.items():
            if pattern.search(unit_text):
                named_by.setdefault(unit, column.name)
    if len(named_by) > 1:
        named = ", but ".join(f"{name} is in {unit}" for unit, name in named_by.items())
        notes.append(f"The units differ: {named}, yet they are taken as the same. Give all in one unit before you act.")
        return ""
    return next((unit for unit in named_by if unit != "containers"), "")


def _numbers(rows: Iterable[Row]) -> Iterator[tuple[Row, AnyColumn, str]]:
    """Yield each number whose unit matters, as its row, its column and what its title has in brackets."""
    for row in rows:
        for column in row.table.columns:
            if column.holds_numbers and column.unit is not Unit.WEIGHT and row.has(column):
                yield row, column, _BEFORE_A_BRACKET.sub("", row.table.title(column))


def _codes(currency: str) -> set[str]:
    """Return the codes that a symbol or a word may stand for."""
    return _CURRENCY_CODES.get(currency.upper(), {currency.upper()})
