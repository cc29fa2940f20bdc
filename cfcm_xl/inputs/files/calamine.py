"""The library calamine reads the values of a sheet. Here they are joined with the details that it does not report."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO, Any

from python_calamine import CalamineSheet, CalamineWorkbook

from cfcm_xl.inputs.values.cells import Percentage

from .errors import check_size, reading
from .sheets import Area, FileFormat, HiddenRow, Sheet


@dataclass
class SheetDetails:
    """This is what our own pass over a sheet has found. Rows and columns count from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)
    """These rows have text that is struck through."""
    percentages: defaultdict[int, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))
    """This gives the `percent_divisor` of each cell that shows a percentage, by row and then by column."""
    errors: defaultdict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    """This gives the text of each error cell, by row and then by column."""
    merged: list[Area] = field(default_factory=list)
    height: int = 0
    width: int = 0


def parse_sheet(file: IO[bytes], name: str) -> CalamineSheet:
    file.seek(0)
    with CalamineWorkbook.from_filelike(file) as workbook:
        return workbook.get_sheet_by_name(name)


def rows_with_details(sheet: CalamineSheet, details: SheetDetails, first: int = 0) -> Iterator[Sequence[object]]:
    """Yield the rows from the index `first` on. An empty cell is empty text."""
    top, left = sheet.start or (0, 0)  # Calamine leaves out the empty rows and columns before the first value.
    if sheet.start and top < first:
        raise ValueError("rows out of order")
    rows: list[list[Any]] = sheet.to_python() if sheet.start else []
    end_of_values = top + len(rows)
    end_of_errors = max(details.errors, default=-1) + 1
    margin = [""] * left
    has_details = {*details.hidden_rows, *details.percentages, *details.errors}
    for index in range(first, max(end_of_values, end_of_errors)):
        row = rows[index - top] if top <= index < end_of_values else []
        if margin and row:
            row = margin + row
        if index in has_details:
            for column, text in details.errors.get(index, {}).items():
                row = row + [""] * (column + 1 - len(row))
                row[column] = text
            for column, divisor in details.percentages.get(index, {}).items():
                if column < len(row) and isinstance(row[column], float | int):
                    row[column] = Percentage(row[column] / divisor)
            if index in details.hidden_rows:
                row = HiddenRow(row)
        yield row


def sheet_with_details(
    path: Path, form: FileFormat, name: str, details: SheetDetails, *, hidden: bool, from_1904: bool = False
) -> Sheet:
    """Return a sheet that calamine reads whole, each time that its rows are asked for."""
    return Sheet(
        f"{path}, sheet {name}",
        partial(_rows, path, name, details),
        name,
        form=form,
        hidden=hidden,
        from_1904=from_1904,
        merged=details.merged.copy,
        struck=lambda: [row + 1 for row in details.struck_rows],
    )


def _rows(path: Path, name: str, details: SheetDetails) -> Iterator[Sequence[object]]:
    check_size(path, details.height, details.width)
    with reading(path), path.open("rb") as file:
        yield from rows_with_details(parse_sheet(file, name), details)
