"""A sheet is a grid of cells that can name its places. It is a worksheet, a text file or a range."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from string import ascii_uppercase
from typing import NamedTuple

from cfcm_xl.inputs.values import cells

HEADER_SEARCH_ROWS = 100
"""A header is looked for in this many rows. More would allow longer titles above it, but every sheet pays for them."""
HIDDEN_ROWS = ("count", "skip")
"""The user can have either of these done with hidden rows."""
MAX_SHEET_ROWS = 1_048_576
"""A worksheet in Excel has this many rows."""
MAX_CELLS = 20_000_000
"""A sheet that must be held in memory whole may span this many cells, from its first to its last."""


@dataclass(frozen=True)
class FileFormat:
    """This is what the user has said about their files. What is None must be worked out."""

    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    hidden_rows: str | None = None
    """This is one of HIDDEN_ROWS."""


class HiddenRow(list[object]):
    """A filter or the user has hidden this row."""


class Area(NamedTuple):
    """This is a rectangle of merged cells. Rows and columns count from 0, and the last ones are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """This is a worksheet, a text file or a range. Its rows are read on demand."""

    place: str
    read: Callable[[], Iterator[Sequence[object]]]
    name: str = ""
    delimiter: str | None = None
    form: FileFormat = field(default_factory=FileFormat)
    is_range: bool = False
    hidden: bool = False
    from_1904: bool = False
    merged: Callable[[], Sequence[Area]] = tuple
    struck: Callable[[], Collection[int]] = tuple
    """This returns the rows with text that is struck through. They count from 1."""
    titles: Sequence[object] = ()
    """A sheet with no header of its own has these titles, from the sheet that it continues."""
    origin: Callable[[int, int], tuple[int, int]] | None = None
    """If the sheet was reshaped, this returns the row and the column that a cell has in the file."""

    @cached_property
    def top(self) -> list[Sequence[object]]:
        """Return the first rows, among which a header may be."""
        return list(islice(self.read(), HEADER_SEARCH_ROWS))

    def is_empty(self) -> bool:
        return all(cells.is_blank(cell) for row in self.read() for cell in row)

    def at(self, row: int, column: int) -> str:
        """Return the place of a cell, given its row from 1 and its column from 0."""
        if self.is_range:
            return f"{self.place}, row {row}"
        if self.origin:
            row, column = self.origin(row, column)
        place = f"{self.place}, cell {_column_letters(column)}{row}"
        if self.delimiter:
            place += f" (line {row})"
        return place


def _column_letters(column: int) -> str:
    """Return A for the column 0, Z for 25, AA for 26, and so on."""
    letters = ""
    while column >= 0:
        letters = ascii_uppercase[column % 26] + letters
        column = column // 26 - 1
    return letters


def percent_divisor(number_format: str) -> int | None:
    """Return what a number in this format must be divided by to be the share that it shows, or None if it shows none.

    Excel shows 0.2 as 20% under 0%. A % that is quoted or escaped is only text, so under 0"%" it is 20 that shows so.
    """
    if "%" in re.sub(r'".*?"|[\\_*].', "", number_format):
        return 1
    return 100 if "%" in re.sub(r"[_*].", "", number_format) else None


def range_sheet(name: str, value: object) -> Sheet:
    rows = cells.as_rows(name, value)
    return Sheet(name, lambda: iter(rows), is_range=True)
