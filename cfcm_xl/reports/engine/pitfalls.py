"""This module warns of all in a template that will not arrive in the reports as its maker meant it."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import unquote

from cfcm_xl.inputs.files.errors import reading

from .fields import CHART_PREFIX
from .losses import losses
from .round_trip import as_bytes
from .template import FIELD, Template, field_cells, fields_in

_QUOTED_ADDRESS = re.compile(r"""INDIRECT\(|HYPERLINK\("#""", re.IGNORECASE)
_FIELD_IN_XML_TEXT = re.compile(rb"[<:]t\b[^>]*>[^<]*\{\{")
"""This finds the start of a field in a text element, <t> or <a:t>."""


def pitfalls(template: Template) -> Iterator[str]:
    """Yield the warnings about a template, each with its place."""
    workbook = template.open()
    path = template.path
    for sheet in workbook.worksheets:
        if FIELD.search(sheet.title):
            yield f"{path}, sheet {sheet.title}: a field in a sheet's name is not filled. Give it a fixed name."
        for cell, warning in (*_in_formulas_and_links(sheet), *_beside_tables(sheet)):
            yield f"{path}, sheet {sheet.title}, cell {cell.coordinate}: {warning}"
    with reading(path):
        saved = as_bytes(workbook)
        lost = losses(path.read_bytes(), saved)
    for description in lost:
        yield f"{path}: reports made from this template lose {description}."
    if _has_field_in_chart_or_note(saved):
        yield f"{path}: a field in a chart or a note is not filled. Put it in a cell, and link to that."


def _has_field_in_chart_or_note(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in archive.namelist() if "charts/" in name or "comments" in name]
        return any(_FIELD_IN_XML_TEXT.search(archive.read(name)) for name in names)


def _formula(cell: Any) -> str:
    """Return the text of a cell's formula, also of an array formula. It is blank if the cell has none."""
    if cell.data_type != "f":
        return ""
    return str(getattr(cell.value, "text", cell.value))


def _in_formulas_and_links(sheet: Any) -> Iterator[tuple[Any, str]]:
    for cell in sheet._cells.values():
        formula = _formula(cell)
        link_address = unquote(cell.hyperlink.target or "") if cell.hyperlink else ""
        if _QUOTED_ADDRESS.search(formula):
            yield cell, "an address in quotes does not follow its cell when a table grows."
        if FIELD.search(formula) or FIELD.search(link_address):
            yield cell, "a field in a formula or a link's address is not filled. Put it in a cell, and refer to that."


def _beside_tables(sheet: Any) -> Iterator[tuple[Any, str]]:
    """Yield the first cell of each block that an empty column parts from a table, and that does not use its row."""
    table_and_chart_cells = set()
    table_rows = set()
    for cell in field_cells(sheet):
        names = fields_in(str(cell.value))
        if any("." in name for name in names):
            table_and_chart_cells.add(cell)
            if not names[0].startswith(CHART_PREFIX):
                table_rows.add(cell.row)
    filled = {position: cell for position, cell in sheet._cells.items() if cell.value is not None}
    for row in sorted(table_rows):
        for block in _blocks(sheet, filled, row):
            if not any(cell in table_and_chart_cells or _refers_to_own_row(cell) for cell in block):
                yield block[0], "it is repeated with each row of the table beside it. Move it above or below the table."


def _refers_to_own_row(cell: Any) -> bool:
    return re.search(rf"[A-Z]{cell.row}\b", _formula(cell)) is not None


def _blocks(sheet: Any, filled: Mapping[tuple[int, int], Any], row: int) -> list[list[Any]]:
    """Return the filled cells of a row, split at each column that is empty in this row and in the header above it."""
    used_columns = {column for filled_row, column in filled if filled_row in (row - 1, row)}
    for area in sheet.merged_cells.ranges:
        if area.min_row <= row <= area.max_row:
            used_columns.update(range(area.min_col, area.max_col + 1))
    blocks: list[list[Any]] = []
    for column in sorted(used_columns):
        if column - 1 not in used_columns:
            blocks.append([])
        if (row, column) in filled:
            blocks[-1].append(filled[row, column])
    return [block for block in blocks if block]
