"""This module finds the references in the text of a formula, and moves them when rows are repeated.

A range that ends on a repeated row takes in its copies. In a repeated row, a formula fills down as in Excel, except
that references to cells below the row stay on those cells.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from cfcm_xl.inputs.files.sheets import MAX_SHEET_ROWS

_SHEET = r"(?:'(?:[^']|'')+'|(?:\[[0-9]+\])?[\w.]+)!"
_COLUMN = r"\$?[A-Za-z]{1,3}"
_ROW = r"\$?[0-9]+"
_TOKEN = re.compile(
    rf"""
    "(?:[^"]|"")*"                                      # text in quotes
    | (?<![\w.$]) (?P<sheet>{_SHEET})?
      (?: (?P<left>{_COLUMN})(?P<first_row>{_ROW})      # a cell, or the start of a range
          (?: \s*:\s* (?P<right>(?:{_SHEET})?{_COLUMN})(?P<last_row>{_ROW}) )?
        | (?P<first_whole_row>{_ROW}):(?P<last_whole_row>{_ROW})
      ) (?![\w.(\[!])                                   # but not the start of a name, as in LOG10(
    | (?P<other_sheet>{_SHEET})                         # a sheet before a name or whole columns
    | \[(?:'.|[^\[\]']|\[(?:'.|[^\]'])*\])*\]           # the columns of an Excel table
    """,
    re.VERBOSE,
)
"""Text in quotes or brackets is matched too, so that nothing within it passes for a reference."""
_AGGREGATE_OPENING = re.compile(
    r"(?i)(?<![\w.])(?:(?:SUM|AVERAGE|MIN|MAX|MEDIAN|COUNTA?|PRODUCT)\(|SUBTOTAL\(\s*[0-9]+\s*,)\s*$"
)
"""This matches a text that ends where a function such as SUM expects its range."""


@dataclass(frozen=True)
class Shift:
    """This says where the rows of a sheet end up when some of them are followed by copies."""

    copies: Mapping[int, int]
    """This is the number of copies by row."""

    def top(self, row: int) -> int:
        """Return the new number of the row itself."""
        rows_added = sum(count for repeated_row, count in self.copies.items() if repeated_row < row)
        return min(row + rows_added, MAX_SHEET_ROWS)

    def bottom(self, row: int) -> int:
        """Return the number of the row's last copy, or its own new number if it has no copies."""
        return self.top(row) + self.copies.get(row, 0)


_NO_SHIFT = Shift({})


class Place(NamedTuple):
    """This says where a formula stands, and how its references are meant."""

    sheet: str | None
    """A reference without a sheet's name points to this sheet."""
    repeated_row: int | None = None
    """This is the repeated row in which the formula stands, if any."""
    copy_number: int = 0
    """This says in which copy of that row it stands. The row itself has number 0."""
    spans_copies: bool = False
    """This says whether a single cell in a repeated row stands for all its copies, as in a chart's series."""
    filled_by_excel: bool = False
    """This says whether Excel itself will fill the formula down, as in a conditional format."""


Mover = Callable[[str, Place], str]
"""Such a function takes a formula and its place, and returns the formula with its references moved."""


def sheets_named(text: str) -> set[str]:
    """Return the case-folded names of the sheets to which a formula refers."""
    prefixes = [token["sheet"] or token["other_sheet"] for token in _TOKEN.finditer(text)]
    return {_sheet_name(prefix) for prefix in prefixes if prefix}


def _sheet_name(prefix: str) -> str:
    """Return the case-folded name in a prefix such as 'It''s'!."""
    return prefix.removesuffix("!").removeprefix("'").removesuffix("'").replace("''", "'").casefold()


def mover(shifts: Mapping[str, Shift]) -> Mover:
    """Return the function that moves references by these shifts, which are given by the title of their sheet."""
    shifts_by_name = {title.casefold(): shift for title, shift in shifts.items()}

    def move(text: str, place: Place) -> str:
        return _TOKEN.sub(lambda token: _moved_token(token, place, shifts_by_name), text)

    return move


def _moved_token(token: re.Match[str], place: Place, shifts_by_name: Mapping[str, Shift]) -> str:
    first_row = token["first_row"] or token["first_whole_row"]
    last_row = token["last_row"] or token["last_whole_row"]
    if not first_row:
        return token[0]
    own_sheet = (place.sheet or "").casefold()
    sheet = _sheet_name(token["sheet"]) if token["sheet"] else own_sheet
    shift = shifts_by_name.get(sheet, _NO_SHIFT)
    on_own_sheet = sheet == own_sheet
    start = (token["sheet"] or "") + (token["left"] or "")

    def moved(row: str, *, ends_range: bool = False) -> str:
        return _moved_row(row, shift, place, on_own_sheet=on_own_sheet, ends_range=ends_range)

    if last_row:
        return f"{start}{moved(first_row)}:{token['right'] or ''}{moved(last_row, ends_range=True)}"
    number = int(first_row.lstrip("$"))
    if shift.copies.get(number):
        in_own_row = on_own_sheet and number == place.repeated_row
        if place.spans_copies or (_is_aggregated_alone(token) and not in_own_row):
            return f"{start}{moved(first_row)}:{token['left']}{moved(first_row, ends_range=True)}"
    follows_colon = token.string[: token.start()].endswith(":")  # as in INDEX(...):B4
    return start + moved(first_row, ends_range=follows_colon)


def _is_aggregated_alone(token: re.Match[str]) -> bool:
    """Tell whether a cell is all that is aggregated, as in SUM(B4). AutoSum writes that under a table of one row."""
    before = token.string[: token.start()]
    after = token.string[token.end() :]
    return after.lstrip().startswith(")") and _AGGREGATE_OPENING.search(before) is not None


def _moved_row(row: str, shift: Shift, place: Place, *, on_own_sheet: bool, ends_range: bool) -> str:
    """Return what takes the place of a row in a reference, such as 4 or $4."""
    number = int(row.lstrip("$"))
    is_absolute = row.startswith("$")
    new_number = shift.bottom(number) if ends_range else shift.top(number)
    if place.repeated_row is not None and not is_absolute:
        if on_own_sheet and number > place.repeated_row:
            is_absolute = place.filled_by_excel  # It must stay on its cell below the table.
        elif on_own_sheet and number == place.repeated_row:
            new_number = shift.top(number) + place.copy_number  # Even a range ends on the formula's own copy.
        else:
            new_number += place.copy_number
    new_number = min(new_number, MAX_SHEET_ROWS)
    return f"${new_number}" if is_absolute else str(new_number)
