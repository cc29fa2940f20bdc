"""Rows that belong to a table's looks and not to its data: totals, rulers and footnotes."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.values.cells import is_blank, share, tidy
from cfcm_xl.inputs.values.dates import is_date
from cfcm_xl.inputs.values.numbers import is_number
from cfcm_xl.names import key
from cfcm_xl.weekdays import weekday

_TOTAL = (
    r"(?:(?:sub|grand|eind|gesamt|zwischen|sous|overall|dag|tages)[- ]?)?"
    r"(?:totals?|totaal|totale|totaux|sum|summe|som|somme|gesamt|ergebnis|result|razem)(?: g[eé]n[eé]ra+l)?"
)
_IS_TOTAL = re.compile(rf"\W*{_TOTAL}\W*(?:[(:].*|(?:all|of all) .*|[0-9]+ \w+)?", re.IGNORECASE)
_MAY_BE_A_PLACE = re.compile(r"somm?e?|.*\([^0-9]*\)", re.IGNORECASE)
_HAS_TOTAL = re.compile(rf"\b{_TOTAL}\b", re.IGNORECASE)
TOTAL_STEMS = ("tota", "sum", "som", "gesamt", "ergebnis", "result", "razem", "all", "tous")
"""Lower-case text without any of these has no `total_word`."""
_ALL = re.compile(r"\W*(all|alle|tous)\b", re.IGNORECASE)
_AVERAGE = re.compile(
    r"\W*(average|avg|mean|min|max|count|gemiddelde?|durchschnitt|mittelwert|moyenne)\b", re.IGNORECASE
)
_RULER = re.compile(r"[-=_+*|:~#.` \u2010-\u2015\u2500-\u257f]+")


def is_plain(value: object) -> bool:
    """A quick look at a name or a date: whether its row is surely data."""
    if isinstance(value, str):
        return not (is_blank(value) or _HAS_TOTAL.search(value) or _RULER.fullmatch(value))
    return value is not None


def is_ruler(row: Sequence[object]) -> bool:
    filled = [cell for cell in row if not is_blank(cell)]
    return all(isinstance(cell, str) and _RULER.fullmatch(cell) for cell in filled)


def total_word(value: object) -> str:
    """The word by which a text may name a total, if it has one."""
    if not isinstance(value, str):
        return ""
    return found[0].lower() if (found := _HAS_TOTAL.search(value)) else "all" * bool(_ALL.match(value))


def adds_up(numbers: Sequence[object], above: Sequence[Sequence[object]]) -> bool:
    """Whether half of a row's numbers, and at least two, are the sums of the two or more rows just above it."""
    own = np.array([*map(_amount, numbers)])
    sums = np.array([[*map(_amount, row)] for row in reversed(above)]).reshape(-1, len(own)).cumsum(axis=0)[1:]
    matches = (np.isclose(sums, own) & (own != 0)).sum(axis=1)
    return bool((matches >= max(2, np.count_nonzero(own) / 2)).any())


def is_named_total(value: object) -> bool:
    return isinstance(value, str) and bool(_IS_TOTAL.fullmatch(tidy(value)) or value.lower().startswith("subtotal "))


def stands_alone(numbers: Sequence[object], above: list[list[object]], below: list[list[object]]) -> bool:
    """Whether a row that is called a total is as full as the others, and the sum of none: above, below or all."""
    others = [*above, *below]
    filled = [sum(not is_blank(cell) for cell in row) for row in (numbers, *others)]
    if not filled[0] or filled[0] < min(filled[1:], default=0):
        return False
    own = np.array([*map(_amount, numbers)])
    rows = [np.array([[*map(_amount, row)] for row in each]).reshape(-1, len(own)) for each in (above[::-1], below)]
    sums = np.vstack((rows[0].cumsum(axis=0)[1:], rows[1].cumsum(axis=0)[1:], np.vstack(rows).sum(axis=0)))
    matches = (np.isclose(sums, own, rtol=0.011) & (own != 0)).sum(axis=1)
    least = np.count_nonzero(own) if len(others) == 1 and filled[0] > 2 else 2 if filled[0] > 3 else 1
    return not (matches >= least).any()


def _amount(cell: object) -> float:
    try:
        return share("", cell)
    except CfcmError:
        return 0.0


def is_total(row: Sequence[object], names: Mapping[str, object], date: str) -> bool:
    """`names` are the row's cells in our columns of text. A name such as Total Rail is a name."""
    texts = {column: tidy(cell) for column, cell in names.items() if isinstance(cell, str)}
    blanks = [is_blank(cell) for cell in names.values()]
    if len(names) > 1 and not any(blanks) and _MAY_BE_A_PLACE.fullmatch(texts.get("Corridor", "")):
        del texts["Corridor"]
    if any(_IS_TOTAL.fullmatch(text) for text in texts.values()) or _HAS_TOTAL.search(texts.get(date, "")):
        return True
    if _AVERAGE.match(texts.get(date, "")) or any(text.lower().startswith("subtotal ") for text in texts.values()):
        return True
    if len(names) > 1 and sum(blanks) == len(names) - 1 and _HAS_TOTAL.search(texts.get("Corridor", "")):
        return True  # North Total, with no day or destination
    unnamed = all(blanks) or (date in names and is_blank(names[date]))
    return unnamed and any(isinstance(cell, str) and _HAS_TOTAL.search(cell) for cell in row)


def is_remark(
    row: Sequence[object], names: Mapping[str, object], numbers: Sequence[object], date: str, apart: bool
) -> bool:
    """Whether the row reads as a footnote, should it turn out to stand under the table. `apart`: after a gap."""
    first = next(cell for cell in row if not is_blank(cell))
    if not isinstance(first, str) or not re.search(r"[^\W\d_]{2}", first) or first.lstrip().startswith("#"):
        return isinstance(first, str) and first.lstrip().startswith("# ")
    has_number = any(
        isinstance(cell, int | float) or (isinstance(cell, str) and is_number(tidy(cell))) for cell in numbers
    )
    is_sentence = len(first.split()) > 2 or ":" in first or not key(first.lstrip()[0]) or apart
    if date in names:
        if has_number and not is_sentence and [name for name, cell in names.items() if is_blank(cell)] == [date]:
            return False  # a booking that lacks its date
        return not is_date(names[date]) and (not has_number or any(map(is_blank, (*names.values(), *numbers))))
    return (
        is_sentence and not has_number and weekday(first) is None and sum(not is_blank(c) for c in names.values()) < 2
    )
