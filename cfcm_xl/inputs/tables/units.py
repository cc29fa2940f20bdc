"""The units and currencies that a corridor's headers and cells name. They must agree: nothing is converted."""

import re
from collections.abc import Iterable, Iterator

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.values.numbers import CURRENCY

from .table import Row

_MONEY = ("Express fare", "Standard fare", "Penalty", "Rerouting cost", "Trucking cost", "Fare")
_CURRENCY = re.compile(rf"(?<![a-z])(?:{CURRENCY}|euros?)(?![a-z])", re.IGNORECASE)
_MEANS = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "ZŁ": "PLN", "US$": "USD", "$": "USD CAD AUD"}
_MEANS |= {"¥": "JPY CNY", "KR": "SEK NOK DKK", "KR.": "SEK NOK DKK"}
_UNITS = {
    "TEU": r"\bteus?\b",
    "FEU": r"\b(feu|ffe)s?\b",
    "containers": r"\b(containers?|cntrs?|box(es)?|itus?|utis?)\b",
}


def _said(rows: Iterable[Row]) -> Iterator[tuple[Row, str, str]]:
    """Each cell that is filled in, by its row and column, and what its header says beside that name."""
    for row in rows:
        for name in filter(row.has, row.table.columns):
            if name not in (*row.table.layout.text, "Share"):
                yield row, name, re.sub(r"^[^(\[]*", "", row.table.title(name))


def _codes(currency: str) -> set[str]:
    """Those that a symbol or word may stand for."""
    return set(_MEANS.get(currency.upper(), currency.upper()).split())


def check_currencies(rows: Iterable[Row]) -> None:
    found: dict[str, str] = {}
    for row, name, header in _said(rows):
        for text in _CURRENCY.findall(f"{header} {row[name]}") if name in _MONEY else ():
            for other, where in found.items():
                if not _codes(text) & _codes(other):
                    raise CfcmError(
                        f"{row.place(name)}: {name} is in {text}, but {where} is in {other}. Convert all amounts to "
                        "one currency."
                    )
            found.setdefault(text, name)


def counted_unit(rows: Iterable[Row], export_in_teu: bool, notes: list[str]) -> str:
    """Blank for containers, and where the units differ."""
    found = {"TEU": "the export"} if export_in_teu else {}
    for _, name, header in _said(rows):
        for unit in (unit for unit, pattern in _UNITS.items() if re.search(pattern, header, re.IGNORECASE)):
            found.setdefault(unit, name)
    if len(found) > 1:
        named = ", but ".join(f"{name} is in {unit}" for unit, name in found.items())
        notes.append(f"The units differ: {named}, yet they are taken as the same. Give all in one unit before you act.")
        return ""
    return next((unit for unit in found if unit != "containers"), "")
