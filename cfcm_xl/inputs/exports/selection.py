"""Labels and versions are compared here. A row counts if the filters keep it and it is its booking's last version."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.values import cells, dates, stamps

from .options import BLANK

_WORD = re.compile(r"[^\W\d_]{3,}")
_MOST_COMPARISONS_REMEMBERED = 1_000
"""This holds all pairs of a few version numbers. Time stamps hardly repeat, so more would only cost memory."""


def as_label(text: str) -> str:
    """Return a form of the text that is equal for labels that differ only in case or width."""
    label = cells.tidy(unicodedata.normalize("NFKC", text)).casefold()
    return "" if label == BLANK else label


def as_shown(cell: object) -> str:
    """Return a cell as a note shows it, and as a filter may name it."""
    if cells.is_blank(cell):
        return BLANK
    return cells.tidy(cell) if isinstance(cell, str) else show(cell).removesuffix(" 00:00:00")


def as_reference(cell: object) -> str:
    """Return a booking's reference, which is the same whether it was saved as text or as a number."""
    if type(cell) is str:
        return cell.strip()
    return "" if cells.is_blank(cell) else show(cell)


def labels_in(texts: Iterable[str]) -> set[str]:
    """Return the labels that the texts may mean. A text is one label, or several with commas between them."""
    labels = set()
    for text in texts:
        labels.add(as_label(text))
        labels.update(as_label(part) for part in text.split(",") if part.strip())
    return labels


@lru_cache(maxsize=_MOST_COMPARISONS_REMEMBERED)
def compare_versions(new: object, old: object, date_order: str | None) -> int:
    """Return 1 if `new` is the later version, -1 if `old` is, and otherwise 0.

    Versions are numbers, time stamps, or text such as A and B, or v9 and v10. A blank comes before all of them.
    """
    if cells.is_blank(new):
        return 0 if cells.is_blank(old) else -1
    if cells.is_blank(old):
        return 1
    if isinstance(new, int | float) and isinstance(old, int | float):
        return _compare(new, old)
    if dates.is_date(new) and dates.is_date(old):
        return _compare_stamps(new, old, date_order)
    return _compare(_natural_sort_key(new), _natural_sort_key(old))


def differ_in_words(one: object, other: object) -> bool:
    """Return whether two versions are other words, as Original and Amendment 1 are, but not Rev A and Rev B."""
    if not (isinstance(one, str) and isinstance(other, str)) or _words(one) == _words(other):
        return False
    return not any(cells.is_blank(each) or dates.is_date(each) for each in (one, other))


def _words(text: str) -> list[str]:
    return _WORD.findall(text.casefold())


def _compare(new: Any, old: Any) -> int:
    if new > old:
        return 1
    if new < old:
        return -1
    return 0


def _compare_stamps(new: object, old: object, date_order: str | None) -> int:
    """Compare two time stamps. Unless `date_order` fits both, every order of day and month must give one answer."""
    new_days = dates.readings("", new)
    old_days = dates.readings("", old)
    orders = [order for order in new_days if order in old_days]
    if date_order in orders:
        orders = [date_order]
    answers = set()
    for order in orders:
        new_moment = new_days[order], stamps.hours_since_midnight(new) or 0
        old_moment = old_days[order], stamps.hours_since_midnight(old) or 0
        answers.add(_compare(new_moment, old_moment))
    if len(answers) != 1:
        raise CfcmError(f"either of the versions {show(new)} and {show(old)} could be the later. Give --date-order.")
    return answers.pop()


def _natural_sort_key(value: object) -> list[tuple[int, str]]:
    """Return a key that compares runs of digits as numbers, so that v9 comes before v10."""
    parts = re.findall(r"([0-9]{1,30})|([^0-9]+)", cells.label("the version", value).casefold())
    return [(int(digits), "") if digits else (-1, text) for digits, text in parts]
