"""Warnings about a template: all that will not arrive in the reports as its maker meant it."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import groupby
from typing import Any
from urllib.parse import unquote

from cfcm_xl.inputs.files.errors import reading

from .losses import losses
from .round_trip import as_bytes
from .template import FIELD, Template, field_cells, fields_in

_UNFOLLOWED = re.compile(r"""INDIRECT\(|HYPERLINK\("#""", re.IGNORECASE)


def pitfalls(template: Template) -> Iterator[str]:
    workbook, path = template.open(), template.path
    for sheet in workbook.worksheets:
        if FIELD.search(sheet.title):
            yield f"{path}, sheet {sheet.title}: a field in a sheet's name is not filled. Give it a fixed name."
        for cell, words in (*_in_cells(sheet), *_beside_tables(sheet)):
            yield f"{path}, sheet {sheet.title}, cell {cell.coordinate}: {words}"
    with reading(path):
        saved = as_bytes(workbook)
        lost = losses(path.read_bytes(), saved)
    yield from (f"{path}: reports made from this template lose {each}." for each in lost)
    with zipfile.ZipFile(io.BytesIO(saved)) as archive:
        parts = [archive.read(name) for name in archive.namelist() if re.search("charts/|comments", name)]
    if any(re.search(rb"[<:]t\b[^>]*>[^<]*\{\{", part) for part in parts):
        yield f"{path}: a field in a chart or a note is not filled. Put it in a cell, and link to that."


def _formula(cell: Any) -> str:
    return str(getattr(cell.value, "text", cell.value)) if cell.data_type == "f" else ""


def _in_cells(sheet: Any) -> Iterator[tuple[Any, str]]:
    for cell in sheet._cells.values():
        if _UNFOLLOWED.search(_formula(cell)):
            yield cell, "an address in quotes does not follow its cell when a table grows."
        if FIELD.search(_formula(cell)) or (cell.hyperlink and FIELD.search(unquote(cell.hyperlink.target or ""))):
            yield cell, "a field in a formula or a link's address is not filled. Put it in a cell, and refer to that."


def _beside_tables(sheet: Any) -> Iterator[tuple[Any, str]]:
    """The first cell of each block that an empty column sets apart from a table, and that does not use its row."""
    of_tables = {cell for cell in field_cells(sheet) if "." in "".join(fields_in(str(cell.value)))}
    rows = {cell.row for cell in of_tables if not fields_in(str(cell.value))[0].startswith("chart.")}
    filled = {at: cell for at, cell in sheet._cells.items() if cell.value is not None}
    for row in sorted(rows):
        used = {column for at, column in filled if at in (row - 1, row)}
        for area in sheet.merged_cells.ranges:
            used.update(range(area.min_col, area.max_col + 1) if area.min_row <= row <= area.max_row else ())
        for _, columns in groupby(range(1, max(used) + 1), used.__contains__):
            block = [filled[row, column] for column in columns if (row, column) in filled]
            if block and not any(cell in of_tables or re.search(rf"[A-Z]{row}\b", _formula(cell)) for cell in block):
                yield block[0], "it is repeated with each row of the table beside it. Move it above or below the table."
