"""This module makes room for what was filled in: columns widen for numbers, and rows grow for text.

Sizes are generous estimates, since too much room does less harm than a value that cannot be read. Widths are in digits
of the default font, as Excel's column widths are. Heights are in points.
"""

import re
import unicodedata
from collections.abc import Iterable
from copy import copy
from functools import lru_cache

from openpyxl.cell.cell import Cell
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.dimensions import ColumnDimension
from openpyxl.worksheet.worksheet import Worksheet

# These are Excel's own sizes.
_DEFAULT_FONT_SIZE = 11
_DEFAULT_COLUMN_WIDTH = 8.43
_DEFAULT_ROW_HEIGHT = 15
_MAX_ROW_HEIGHT = 409
_MAX_GENERAL_WIDTH = 11
"""The format General shows a number in at most this many characters."""

# These are estimates. Larger ones leave more white space, and smaller ones risk cut-off text or ####.
_BOLD_WIDTH_FACTOR = 1.08
_HORIZONTAL_PADDING = 1.5
_INDENT_WIDTH = 1.5
_LINE_SPACING = 1.33
_VERTICAL_PADDING = 5
_NARROW_LETTER_WIDTH = 0.55
_USUAL_LETTER_WIDTH = 1.04
_CAPITAL_WIDTH = 1.25
_WIDE_LETTER_WIDTH = 1.7
_EAST_ASIAN_WIDTH = 2.2

_NOT_LITERAL = re.compile(r'[#0,."\\]|_.|\*.|\[.*?\]')
"""Without these codes, a number format leaves the text that it shows beside the digits."""


def make_room(sheet: Worksheet, cells: Iterable[Cell]) -> None:
    """Widen columns and heighten rows until the values of these cells fit."""
    merged_areas = {(area.min_row, area.min_col): area for area in sheet.merged_cells.ranges}
    dimensions = _dimensions_by_column(sheet)
    # Numbers come first, since text needs fewer lines in a column that they have widened.
    for cell in sorted(cells, key=lambda cell: isinstance(cell.value, str)):
        area = merged_areas.get((cell.row, cell.column))
        last_column = area.max_col if area else cell.column
        last_row = area.max_row if area else cell.row
        cell_width = sum(
            dimensions[column].width if column in dimensions else _DEFAULT_COLUMN_WIDTH
            for column in range(cell.column, last_column + 1)
        )
        if isinstance(cell.value, int | float):
            needed_width = _number_width(cell.value, cell.number_format) * _font_scale(cell) + _HORIZONTAL_PADDING
            if needed_width > cell_width:
                if cell.column not in dimensions:
                    dimensions[cell.column] = sheet.column_dimensions[get_column_letter(cell.column)]
                dimensions[cell.column].width += needed_width - cell_width
        elif isinstance(cell.value, str):
            line_width = cell_width - _HORIZONTAL_PADDING - _INDENT_WIDTH * cell.alignment.indent
            lines = _line_count(cell.value, line_width / _font_scale(cell))
            if lines > 1:
                _wrap_text(cell)
                _heighten(sheet, cell, last_row, lines)


def column_width(sheet: Worksheet, column: int) -> float:
    dimension = _dimensions_by_column(sheet).get(column)
    return dimension.width if dimension else _DEFAULT_COLUMN_WIDTH


def _dimensions_by_column(sheet: Worksheet) -> dict[int, ColumnDimension]:
    """Return the dimension of each column in use that has one. Adjacent columns can share a dimension."""
    last_column = sheet.max_column  # It is read once, since that takes a pass over all cells.
    dimensions = {}
    for dimension in sheet.column_dimensions.values():
        for column in range(dimension.min or 0, min(dimension.max or 0, last_column) + 1):
            dimensions[column] = dimension
    return dimensions


def _font_size(cell: Cell) -> float:
    return cell.font.sz or _DEFAULT_FONT_SIZE


def _font_scale(cell: Cell) -> float:
    """Return how many times as wide the cell's font is as the default font."""
    scale = _font_size(cell) / _DEFAULT_FONT_SIZE
    return scale * _BOLD_WIDTH_FACTOR if cell.font.b else scale


def _wrap_text(cell: Cell) -> None:
    if not cell.alignment.wrap_text:
        alignment = copy(cell.alignment)
        alignment.wrap_text = True
        cell.alignment = alignment  # type: ignore[assignment]


def _heighten(sheet: Worksheet, cell: Cell, last_row: int, lines: int) -> None:
    """Let the cell's row grow until so many lines fit in the rows from there to `last_row`."""
    heights = [sheet.row_dimensions[row].height or _DEFAULT_ROW_HEIGHT for row in range(cell.row, last_row + 1)]
    shortfall = lines * _font_size(cell) * _LINE_SPACING + _VERTICAL_PADDING - sum(heights)
    if shortfall > 0:
        sheet.row_dimensions[cell.row].height = min(heights[0] + shortfall, _MAX_ROW_HEIGHT)


def _number_width(value: float, number_format: str) -> float:
    if number_format == "General":
        return min(len(f"{value:.4g}"), _MAX_GENERAL_WIDTH)
    first_section = number_format.split(";")[0]
    fraction = re.search(r"\.([0#]+)", first_section)
    decimals = len(fraction[1]) if fraction else 0
    if "%" in first_section:
        value *= 100
    return _text_width(f"{value:,.{decimals}f}" + _NOT_LITERAL.sub("", first_section))


@lru_cache(maxsize=4096)
def _text_width(text: str) -> float:
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if character in "mwMW@%":
        return _WIDE_LETTER_WIDTH
    if unicodedata.east_asian_width(character) in ("W", "F"):
        return _EAST_ASIAN_WIDTH
    if character in " iljtfr.,:;'()-/":
        return _NARROW_LETTER_WIDTH
    return _CAPITAL_WIDTH if character.isupper() else _USUAL_LETTER_WIDTH


def _line_count(text: str, line_width: float) -> int:
    """Return how many lines the text takes. It wraps at spaces, and within a word that is longer than a line."""
    line_width = max(line_width, 1)
    lines = 1
    used_width = 0.0
    for word in text.split(" "):
        word_width = _text_width(word)
        if used_width and used_width + word_width > line_width:
            lines += 1
            used_width = 0
        lines += int(word_width // line_width)
        used_width += word_width % line_width + _text_width(" ")
    return lines
