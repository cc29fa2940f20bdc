"""The .xls format of Excel 97 to 2003 is read here. Its records are those of the specification MS-XLS."""

import io
import struct
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.values.cells import UNCALCULATED, Percentage, error_text

from .errors import HAS_PASSWORD, reading
from .sheets import Area, FileFormat, HiddenRow, Sheet, percent_divisor

_FORMULA_RECORD = 0x0006
_START_RECORD = 0x0809
_STARTS_WORKSHEET = b"\x10\x00"
"""The first record of a worksheet has this after its version."""
_RECORD_HEADER_BYTES = 4
"""Each record starts with its type and its size."""
_RESULT_START = 10
_RESULT_END = 18
"""The record of a formula has its result between these bytes."""
_ZERO_RESULT = bytes(8)
_EMPTY_TEXT_RESULT = b"\x03\0\0\0\0\0\xff\xff"
_PLACEHOLDERS = (_ZERO_RESULT, _EMPTY_TEXT_RESULT)
_DATE_SERIAL_LIMIT = 2_900_000
"""A cell in a date format stays a number from here on, since Python's dates end soon after, with the year 9999."""


def xls_sheets(path: Path, form: FileFormat) -> list[Sheet]:
    contents = path.read_bytes()
    try:
        book = xlrd.open_workbook(logfile=io.StringIO(), file_contents=contents, formatting_info=True, ragged_rows=True)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise CfcmError(f"{path}: {HAS_PASSWORD}") from None
        raise
    uncalculated = _uncalculated_cells(contents)
    return [
        Sheet(
            f"{path}, sheet {sheet.name}",
            partial(_rows, path, sheet, uncalculated),
            sheet.name,
            form=form,
            hidden=bool(sheet.visibility),
            from_1904=bool(book.datemode),
            merged=_merged_areas(sheet).copy,
            struck=partial(_struck_rows, sheet),
        )
        for sheet in book.sheets()
    ]


def _uncalculated_cells(contents: bytes) -> set[tuple[int, int, int]]:
    """Return the sheet, row and column of every formula, if a library that cannot calculate wrote the file.

    No flag says so. Such a file has no document properties, and a placeholder for every result.
    """
    file = CompDoc(contents, io.StringIO())
    if any(part.name == "\x05SummaryInformation" for part in file.dirlist):
        return set()
    data = file.get_named_stream("Workbook") or file.get_named_stream("Book")
    formulas = set()
    sheet = -1
    at = 0
    while at + _RESULT_END <= len(data):
        record_type, size, row, column = struct.unpack_from("<4H", data, at)
        if record_type == _START_RECORD and data[at + 6 : at + 8] == _STARTS_WORKSHEET:
            sheet += 1
        elif record_type == _FORMULA_RECORD:
            if data[at + _RESULT_START : at + _RESULT_END] not in _PLACEHOLDERS:
                return set()
            formulas.add((sheet, row, column))
        at += _RECORD_HEADER_BYTES + size
    return formulas


def _rows(path: Path, sheet: Any, uncalculated: set[tuple[int, int, int]]) -> Iterator[Sequence[object]]:
    with reading(path):
        for index, cells in enumerate(sheet.get_rows()):
            row = [
                UNCALCULATED if (sheet.number, index, column) in uncalculated else _value(sheet.book, cell)
                for column, cell in enumerate(cells)
            ]
            is_hidden = index in sheet.rowinfo_map and sheet.rowinfo_map[index].hidden
            yield HiddenRow(row) if is_hidden else row


def _merged_areas(sheet: Any) -> list[Area]:
    return [Area(top, left, row_end - 1, column_end - 1) for top, row_end, left, column_end in sheet.merged_cells]


def _struck_rows(sheet: Any) -> list[int]:
    struck_fonts = {index for index, font in enumerate(sheet.book.font_list) if font.struck_out}
    struck_styles = {index for index, style in enumerate(sheet.book.xf_list) if style.font_index in struck_fonts}
    if not struck_styles:
        return []
    rows = []
    for number, cells in enumerate(sheet.get_rows(), 1):
        if any(cell.xf_index in struck_styles and cell.value != "" for cell in cells):
            rows.append(number)
    return rows


def _value(book: Any, cell: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_text(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < _DATE_SERIAL_LIMIT:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        divisor = percent_divisor(number_format.format_str or "") if number_format else None
        return Percentage(cell.value / divisor) if divisor else cell.value
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    return cell.value
