"""This module repeats rows, and moves all that lies below them as Excel would. openpyxl itself only moves values."""

from collections.abc import Mapping
from copy import copy
from typing import Any

from openpyxl.cell.cell import Cell, MergedCell
from openpyxl.formatting.formatting import ConditionalFormattingList
from openpyxl.worksheet.cell_range import CellRange, MultiCellRange

from .holders import cell_holders, holders
from .references import Mover, Place, Shift, mover


def repeat_rows(workbook: Any, copies: Mapping[str, Mapping[int, int]]) -> None:
    """Follow rows with copies of themselves. `copies` gives their number, by the sheet's title and then by row."""
    shifts = {title: Shift(copies_by_row) for title, copies_by_row in copies.items()}
    move = mover(shifts)
    # The copies are made first, since their references are moved from the text that the template has.
    new_cells = {title: _copied_cells(workbook[title], shift, move) for title, shift in shifts.items()}
    for holder in list(holders(workbook, workbook.sheetnames, copies)):
        holder.rewrite(move)
    for title, shift in shifts.items():
        if any(shift.copies.values()):
            sheet = workbook[title]
            _move_cells(sheet, shift, new_cells[title])
            _move_row_dimensions(sheet, shift)
            _move_merged_areas(sheet, shift)
            _move_conditional_formats(sheet, move)
            _move_page_breaks(sheet, shift)
            _move_drawings(sheet, shift)


def _copied_cells(sheet: Any, shift: Shift, move: Mover) -> list[Cell]:
    """Return the cells of all copies. They have their final rows and references, but are not on the sheet yet."""
    new_cells = []
    for (row, column), cell in sheet._cells.items():
        for copy_number in range(1, shift.copies.get(row, 0) + 1):
            new_cell = Cell(sheet, shift.top(row) + copy_number, column, style_array=copy(cell._style))
            if not isinstance(cell, MergedCell):
                new_cell.value = copy(cell.value)
                new_cell.data_type = cell.data_type
            if cell.hyperlink:
                new_cell._hyperlink = copy(cell.hyperlink)  # type: ignore[attr-defined]
            for holder in list(cell_holders(new_cell, Place(sheet.title, row, copy_number))):
                holder.rewrite(move)
            new_cells.append(new_cell)
    return new_cells


def _move_cells(sheet: Any, shift: Shift, new_cells: list[Cell]) -> None:
    old_cells = list(sheet._cells.values())
    for cell in old_cells:
        cell.row = shift.top(cell.row)
    sheet._cells = {(cell.row, cell.column): cell for cell in (*old_cells, *new_cells)}
    for cell in sheet._cells.values():
        if cell.hyperlink:
            cell.hyperlink.ref = cell.coordinate


def _move_row_dimensions(sheet: Any, shift: Shift) -> None:
    old_dimensions = dict(sheet.row_dimensions)
    sheet.row_dimensions.clear()
    for row, dimension in old_dimensions.items():
        for new_row in range(shift.top(row), shift.bottom(row) + 1):
            sheet.row_dimensions[new_row] = copy(dimension)
            sheet.row_dimensions[new_row].index = new_row


def _move_merged_areas(sheet: Any, shift: Shift) -> None:
    """Repeat an area of one row with that row, and stretch a taller area over the copies within it."""
    new_areas = []
    for area in sheet.merged_cells.ranges:
        top = shift.top(area.min_row)
        bottom = shift.bottom(area.max_row)
        if area.min_row == area.max_row:
            new_areas += [CellRange(None, area.min_col, row, area.max_col, row) for row in range(top, bottom + 1)]
        else:
            new_areas.append(CellRange(None, area.min_col, top, area.max_col, bottom))
    sheet.merged_cells = MultiCellRange(new_areas)


def _move_conditional_formats(sheet: Any, move: Mover) -> None:
    old_formats = sheet.conditional_formatting
    sheet.conditional_formatting = ConditionalFormattingList()
    for formatting in old_formats:
        new_range = move(str(formatting.sqref), Place(sheet.title, spans_copies=True))
        for rule in formatting.rules:
            sheet.conditional_formatting.add(new_range, rule)


def _move_page_breaks(sheet: Any, shift: Shift) -> None:
    for page_break in sheet.row_breaks.brk:
        page_break.id = shift.bottom(page_break.id)  # The id is the row above the break.


def _move_drawings(sheet: Any, shift: Shift) -> None:
    """Move each picture and chart along with the row in which it starts. It keeps its number of rows."""
    for drawing in (*sheet._images, *sheet._charts):
        top_left = getattr(drawing.anchor, "_from", None)
        bottom_right = getattr(drawing.anchor, "to", None)
        if not top_left:
            continue
        row = top_left.row + 1  # An anchor counts from 0.
        distance = shift.top(row) - row
        top_left.row += distance
        if bottom_right:
            bottom_right.row += distance
