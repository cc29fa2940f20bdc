"""An Excel table keeps its own record of its headers, and Excel offers a repair if a cell differs from it."""

import re
from collections.abc import Container
from typing import Any

from openpyxl.worksheet.cell_range import CellRange

from .cells import write
from .holders import holders

_MAX_HEADER_LENGTH = 250
"""Excel allows 255 characters. The rest is room for the spaces that make a header unique."""
_STORED_LINE_BREAK = "_x000a_"


def match_table_headers(workbook: Any) -> None:
    """Make each table's headers unique texts, and its record equal to them. Formulas that name a column follow."""
    for sheet in workbook.worksheets:
        for table in sheet.tables.values():
            if table.headerRowCount != 0:
                _match_headers(workbook, sheet, table)


def _match_headers(workbook: Any, sheet: Any, table: Any) -> None:
    area = CellRange(table.ref)
    taken: set[str] = set()
    for number, column in enumerate(table.tableColumns, area.min_col):
        cell = sheet.cell(area.min_row, number)
        name = _unique_header(cell.value, taken)
        taken.add(name.casefold())
        write(cell, name)
        old_name = column.name.replace(_STORED_LINE_BREAK, "\n")
        if name != old_name:
            column.name = name.replace("\n", _STORED_LINE_BREAK)
            _rename_in_formulas(workbook, old_name, name)


def _unique_header(value: object, taken: Container[str]) -> str:
    name = "Column" if value in (None, "") else str(value)[:_MAX_HEADER_LENGTH]
    while name.casefold() in taken:
        name += " "
    return name


def _rename_in_formulas(workbook: Any, old_name: str, new_name: str) -> None:
    old_reference = _column_reference(old_name)
    new_reference = _column_reference(new_name)
    for holder in holders(workbook, workbook.sheetnames, {}):
        holder.rewrite(lambda text, _place: text.replace(old_reference, new_reference))


def _column_reference(name: str) -> str:
    """Return a column's name as a formula writes it: in brackets, with a quote before each special character."""
    escaped = re.sub(r"([\[\]#'@])", r"'\1", name)
    return f"[{escaped}]"
