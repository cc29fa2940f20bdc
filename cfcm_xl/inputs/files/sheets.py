"""A grid of cells that can name its places: a worksheet, a text file or a range."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from cfcm_xl.inputs.values import cells

HEADER_SEARCH_ROWS = 100
HIDDEN_ROWS = ("count", "skip")
MAX_SHEET_ROWS = 1_048_576
MAX_CELLS = 20_000_000
"""From the first cell to the last, in a sheet that must be held in memory whole."""


@dataclass(frozen=True)
class FileFormat:
    """What the user has said about their files; None means "work it out"."""

    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    hidden_rows: str | None = None
    """One of HIDDEN_ROWS."""


class HiddenRow(list[object]):
    """A row that a filter or the user has hidden."""


class Area(NamedTuple):
    """Merged cells. Rows and columns count from 0, and the last ones are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """A worksheet, a text file or a range, read on demand."""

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
    """The rows, from 1, with text that is struck through."""
    titles: Sequence[object] = ()
    """If it has no header of its own: that of the sheet which it continues."""
    origin: Callable[[int, int], tuple[int, int]] | None = None
    """If it was reshaped: where a cell stands in the file."""

    @cached_property
    def top(self) -> list[Sequence[object]]:
        """Where a header may be."""
        return list(islice(self.read(), HEADER_SEARCH_ROWS))

    def is_empty(self) -> bool:
        return all(cells.is_blank(cell) for row in self.read() for cell in row)

    def at(self, row: int, column: int) -> str:
        """The place of a cell, by its row from 1 and its column from 0."""
        if self.is_range:
            return f"{self.place}, row {row}"
        row, column = self.origin(row, column) if self.origin else (row, column)
        letters = ""
        while column >= 0:
            column, letters = column // 26 - 1, chr(65 + column % 26) + letters
        return f"{self.place}, cell {letters}{row}" + (f" (line {row})" if self.delimiter else "")


def range_sheet(name: str, value: object) -> Sheet:
    rows = cells.as_rows(name, value)
    return Sheet(name, lambda: iter(rows), is_range=True)
