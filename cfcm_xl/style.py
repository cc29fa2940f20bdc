"""How amounts, counts and lists are worded."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from .core.checks import MAX_COUNT, CfcmError
from .core.history.censoring import Pile
from .titles import NO_LIMIT

_LONGEST_CURRENCY = 8
_LONGEST_UNIT = 20
"""Longer texts are a slip, and would not fit in a cell beside a number."""
_FORMAT_SIGNS = frozenset('";\\')
"""These would end the currency's text within an Excel number format."""
_CENTS_BELOW = 100
"""A smaller amount is shown with its cents."""


@dataclass(frozen=True)
class Style:
    """The user's choices for all advice and reports."""

    currency: str = ""
    unit: str = ""
    """What is counted, if not containers."""

    def __post_init__(self) -> None:
        if (
            len(self.currency) > _LONGEST_CURRENCY
            or not self.currency.isprintable()
            or _FORMAT_SIGNS & set(self.currency)
        ):
            raise CfcmError(f"{self.currency!r} is not a currency. Give a symbol or code, such as € or CHF.")
        if len(self.unit) > _LONGEST_UNIT or not self.unit.isprintable():
            raise CfcmError(f"{self.unit!r} is not a unit. Give a short word, such as TEU.")

    def counting(self, units: Iterable[str]) -> "Style":
        """Return the style in the unit that the inputs agree on, unless the user chose one."""
        found = set(units)
        return replace(self, unit=found.pop()) if len(found) == 1 and not self.unit else self

    def money(self, amount: float, *, cents: bool = False) -> str:
        """Return an amount as in "€1,234" or "-CHF 12.50"."""
        decimals = 2 if cents or abs(amount) < _CENTS_BELOW else 0
        sign = "-" if round(amount, 2) < 0 else ""
        space = " " if self.currency[-1:].isalpha() else ""
        return f"{sign}{self.currency}{space}{abs(amount):,.{decimals}f}"

    def price(self, amount: float) -> str:
        """Return the price of one container, where any cents count."""
        return self.money(amount, cents=round(amount, 2) % 1 != 0)

    @property
    def in_currency(self) -> str:
        """Return the currency in brackets, for the end of an axis title."""
        return f" ({self.currency})" if self.currency else ""

    @property
    def container(self) -> str:
        return self.unit or "container"

    @property
    def containers(self) -> str:
        return self.unit or "containers"

    @property
    def containers_title(self) -> str:
        return self.unit or "Containers"


def printable(text: str) -> str:
    """Replace the characters by which a user's text could steer the terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)


def counted(number: int, noun: str) -> str:
    """Return "1 day" or "3 days"."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def about(containers: float) -> str:
    """Return a mean number of containers to two digits, or to the whole container if it is larger."""
    return f"{containers:,.0f}" if containers >= 10 else f"{containers:.2g}"


def beside(value: float, bound: float) -> str:
    """Return a value to three digits, or to as many as it takes to tell it from a bound that it is compared with."""
    digits = 3
    while value != bound and float(f"{value:.{digits}g}") == bound:
        digits += 1
    return f"{value:.{digits}g}"


def listed(items: Iterable[str], most: int = 8) -> str:
    """Return "A, B and C". A list of more than `most` items ends in the count of the rest."""
    names = list(items)
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} more"
    if len(names) == 1:
        return names[0]
    return f"{', '.join(names[:-1])} and {names[-1]}"


def spanned(values: Iterable[int]) -> int | str:
    """Return the one value, or the range of several."""
    distinct = sorted(set(map(int, values)))
    if len(distinct) == 1:
        return distinct[0]
    return f"{distinct[0]} to {distinct[-1]}"


def spanned_limits(limits: Iterable[int]) -> int | str:
    """Return the one limit, or the range of several. "No limit" is held as the largest count."""
    distinct = sorted(set(map(int, limits)))
    if distinct[-1] < MAX_COUNT:
        return spanned(distinct)
    if distinct[0] >= MAX_COUNT:
        return NO_LIMIT
    return f"{distinct[0]} to {NO_LIMIT}"


def pile_text(name: str, pile: Pile, days: Sequence[dt.date]) -> str:
    """Say where the counts of a class look cut off by a limit that was not entered."""
    return f"{name} history piles up at {pile.value} from {days[pile.first]} to {days[pile.last]}, on {pile.days} days"


def without_folder(place: str) -> str:
    """Return a place in a file without the user's folders. A report may leave the company."""
    file, _, _ = place.partition(", sheet ")
    return place.removeprefix(str(Path(file).parent)).lstrip("/\\")
