"""How amounts, counts and lists are worded."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from .core.checks import MAX_COUNT, CfcmError
from .core.history.censoring import Pile
from .titles import NO_LIMIT


@dataclass(frozen=True)
class Style:
    """The user's choices for all advice and reports."""

    currency: str = ""
    unit: str = ""
    """What is counted, if not containers."""

    def __post_init__(self) -> None:
        if len(self.currency) > 8 or not self.currency.isprintable() or set(self.currency) & set('";\\'):
            raise CfcmError(f"{self.currency!r} is not a currency. Give a symbol or code, such as € or CHF.")
        if len(self.unit) > 20 or not self.unit.isprintable():
            raise CfcmError(f"{self.unit!r} is not a unit. Give a short word, such as TEU.")

    def counting(self, units: Iterable[str]) -> "Style":
        """In the unit that the inputs agree on, unless the user chose one."""
        found = set(units)
        return replace(self, unit=found.pop()) if len(found) == 1 and not self.unit else self

    def money(self, amount: float, *, cents: bool = False) -> str:
        space, decimals = " " * self.currency[-1:].isalpha(), 2 if cents or abs(amount) < 100 else 0
        return f"{'-' * (amount <= -0.005)}{self.currency}{space}{abs(amount):,.{decimals}f}"

    def price(self, amount: float) -> str:
        """For one container, where any cents count."""
        return self.money(amount, cents=round(amount, 2) % 1 != 0)

    @property
    def in_currency(self) -> str:
        """For the end of an axis title."""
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
    """Users' text must not steer the terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def listed(items: Iterable[str], most: int = 8) -> str:
    *others, last = names = list(items)
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} more"
    return f"{', '.join(others)} and {last}" if others else last


def spanned(values: Iterable[int]) -> int | str:
    """The one value, or the range of several."""
    low, *higher = sorted(set(map(int, values)))
    return f"{low} to {higher[-1]}" if higher else low


def spanned_limits(limits: Iterable[int]) -> int | str:
    """As they were entered: "no limit" is held as the largest count."""
    span = spanned(limits)
    return NO_LIMIT if span == MAX_COUNT else span


def pile_text(name: str, pile: Pile, days: Sequence[dt.date]) -> str:
    """Say where the counts of a class look cut off by a limit that was not entered."""
    return f"{name} history piles up at {pile.value} from {days[pile.first]} to {days[pile.last]}, on {pile.days} days"
