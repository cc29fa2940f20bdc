"""Rows that are no data are recognised here: totals, rulers and remarks."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Array
from cfcm_xl.inputs.values.cells import filled, is_blank, share, tidy
from cfcm_xl.inputs.values.dates import is_date
from cfcm_xl.inputs.values.numbers import is_number
from cfcm_xl.names import key
from cfcm_xl.weekdays import weekday

from .columns import CORRIDOR

TOTAL_STEMS = ("tota", "sum", "som", "gesamt", "ergebnis", "result", "razem", "all", "tous")
"""Lower-case text without any of these has no `total_word`."""
_TOTAL = (
    r"(?:(?:sub|grand|eind|gesamt|zwischen|sous|overall|dag|tages)[- ]?)?"
    r"(?:totals?|totaal|totale|totaux|sum|summe|som|somme|gesamt|ergebnis|result|razem)(?: g[eé]n[eé]ra+l)?"
)
_IS_TOTAL = re.compile(rf"\W*{_TOTAL}\W*(?:[(:].*|(?:all|of all) .*|[0-9]+ \w+)?", re.IGNORECASE)
_HAS_TOTAL = re.compile(rf"\b{_TOTAL}\b", re.IGNORECASE)
_MAY_BE_A_PLACE = re.compile(r"somm?e?|.*\([^0-9]*\)", re.IGNORECASE)
_ALL = re.compile(r"\W*(all|alle|tous)\b", re.IGNORECASE)
_AVERAGE = re.compile(
    r"\W*(average|avg|mean|min|max|count|gemiddelde?|durchschnitt|mittelwert|moyenne)\b", re.IGNORECASE
)
_RULER = re.compile(r"[-=_+*|:~#.` \u2010-\u2015\u2500-\u257f]+")
_TWO_LETTERS = re.compile(r"[^\W\d_]{2}")
_ENDS_OF_A_STAMP = "0123456789ZM"
"""A date or a time stamp ends in a digit, in Z for UTC, or in AM or PM."""

_ROUNDING = 0.011
"""A total may miss the sum of rounded numbers by this share. More would take rows of data for totals."""
_SUMS_BEYOND_CHANCE = 2
"""One number may equal a sum by chance, so it takes this many to make a full row a total."""
_SHORT_ROW = 3
"""A row of no more numbers has too few to ask for two sums, so one is enough."""
_WORDS_IN_A_SENTENCE = 3
"""Text of this many words may be a remark. Fewer are more likely a name whose numbers are missing."""


def is_ordinary_text(text: str) -> bool:
    """Return whether a name gives no reason to doubt that its row is data."""
    return not (is_blank(text) or _HAS_TOTAL.search(text) or _RULER.fullmatch(text))


def is_ordinary_date(text: str) -> bool:
    """Return whether the text of a date gives no reason to doubt that its row is data."""
    return text[:1].isdigit() and (text[-1] in _ENDS_OF_A_STAMP or is_ordinary_text(text))


def is_ruler(row: Sequence[object]) -> bool:
    return all(isinstance(cell, str) and _RULER.fullmatch(cell) for cell in filled(row))


def total_word(value: object) -> str:
    """Return the word by which a cell may name a total, or "" if it has none."""
    if not isinstance(value, str):
        return ""
    if found := _HAS_TOTAL.search(value):
        return found[0].lower()
    return "all" if _ALL.match(value) else ""


def is_named_total(value: object) -> bool:
    """Return whether a cell says little else than that its row is a total."""
    return isinstance(value, str) and bool(_IS_TOTAL.fullmatch(tidy(value)) or value.lower().startswith("subtotal "))


def adds_up(numbers: Sequence[object], above: Sequence[Sequence[object]]) -> bool:
    """Return whether half of a row's numbers, and at least two, are the sums of two or more rows just above it."""
    (own,) = _amounts([numbers], len(numbers))
    sums = _running_sums(_amounts(list(reversed(above)), len(own)))
    matches = (np.isclose(sums, own) & (own != 0)).sum(axis=1)
    return bool((matches >= max(_SUMS_BEYOND_CHANCE, np.count_nonzero(own) / 2)).any())


def stands_alone(numbers: Sequence[object], above: list[list[object]], below: list[list[object]]) -> bool:
    """Return whether a row that is called a total is data after all.

    It must be as full as another row, and be no sum of the rows just above it, of those just below it, or of all.
    """
    others = [*above, *below]
    filled_cells = len(filled(numbers))
    if not filled_cells or filled_cells < min((len(filled(row)) for row in others), default=0):
        return False
    (own,) = _amounts([numbers], len(numbers))
    upward = _amounts(above[::-1], len(own))
    downward = _amounts(below, len(own))
    sums = np.vstack((_running_sums(upward), _running_sums(downward), upward.sum(axis=0) + downward.sum(axis=0)))
    matches = (np.isclose(sums, own, rtol=_ROUNDING) & (own != 0)).sum(axis=1)
    if len(others) == 1 and filled_cells >= _SHORT_ROW:
        needed = int(np.count_nonzero(own))  # Two rows may well share some numbers, so it takes a full copy.
    elif filled_cells > _SHORT_ROW:
        needed = _SUMS_BEYOND_CHANCE
    else:
        needed = 1
    return not (matches >= needed).any()


def _amounts(rows: Sequence[Sequence[object]], width: int) -> Array:
    """Return the cells as an array [row, column], with 0 for any that is no number."""
    return np.array([[_amount(cell) for cell in row] for row in rows]).reshape(-1, width)


def _amount(cell: object) -> float:
    try:
        return share("", cell)
    except CfcmError:
        return 0.0


def _running_sums(amounts: Array) -> Array:
    """Return the sums of the first two rows, of the first three and so on, as an array [sum, column]."""
    return amounts.cumsum(axis=0)[1:]


def is_total(row: Sequence[object], names: Mapping[str, object], date_name: str) -> bool:
    """Return whether the words of a row call it a total. A name such as Total Rail is a name.

    `names` has the cells that identify the row, by the name of their column. `date_name` is that of the column of
    dates, if there is one.
    """
    texts = {column: tidy(cell) for column, cell in names.items() if isinstance(cell, str)}
    blanks = sum(is_blank(cell) for cell in names.values())
    corridor = texts.get(CORRIDOR.name, "")
    if len(names) > 1 and not blanks and _MAY_BE_A_PLACE.fullmatch(corridor):
        del texts[CORRIDOR.name]
    if any(map(is_named_total, texts.values())):
        return True
    date = texts.get(date_name, "")
    if _HAS_TOTAL.search(date) or _AVERAGE.match(date):
        return True
    if len(names) > 1 and blanks == len(names) - 1 and _HAS_TOTAL.search(corridor):
        return True  # This is a row such as North Total, with no day or destination.
    is_unnamed = blanks == len(names) or (date_name in names and is_blank(names[date_name]))
    return is_unnamed and any(isinstance(cell, str) and _HAS_TOTAL.search(cell) for cell in row)


def is_remark(
    row: Sequence[object], names: Mapping[str, object], others: Sequence[object], date_name: str, *, after_gap: bool
) -> bool:
    """Return whether a row reads as a footnote, should it turn out to stand under the table.

    `names` and `date_name` are as for `is_total`, and `others` are the other cells that are used.
    """
    first = filled(row)[0]
    if not isinstance(first, str):
        return False
    text = first.lstrip()
    if text.startswith("#") or not _TWO_LETTERS.search(text):
        return text.startswith("# ")  # That starts a comment, whereas #N/A is a cell in error.
    has_number = any(map(_is_number, others))
    starts_with_a_sign = not key(text[0])
    is_sentence = after_gap or starts_with_a_sign or ":" in text or len(text.split()) >= _WORDS_IN_A_SENTENCE
    blank_names = [column for column, cell in names.items() if is_blank(cell)]
    if date_name not in names:
        filled_names = len(names) - len(blank_names)
        return is_sentence and not has_number and weekday(first) is None and filled_names <= 1
    if has_number and not is_sentence and blank_names == [date_name]:
        return False  # This is a booking that lacks its date.
    is_full = has_number and not blank_names and not any(map(is_blank, others))
    return not is_full and not is_date(names[date_name])


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and is_number(tidy(cell)))
