"""Calamine reads the values of an .xlsb file. A pass of our own finds errors, hidden rows, merged cells and the size.

The types and layouts of the records are those of the specification MS-XLSB.
"""

import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path

from cfcm_xl.inputs.values.cells import error_text

from .calamine import SheetDetails, sheet_with_details
from .package import relationships
from .sheets import Area, FileFormat, Sheet, percent_divisor

# These are types of records. Those from _FIRST_VALUE_CELL to _LAST_VALUE_CELL are the cells that are not blank.
_ROW = 0
_FIRST_VALUE_CELL = 2
_ERROR_CELL = 3
_FORMULA_ERROR_CELL = 11
_LAST_VALUE_CELL = 11
_FONT = 43
_NUMBER_FORMAT = 44
_STYLE = 47
_WORKBOOK_PROPERTIES = 153
_SHEET = 156
_MERGED_CELLS = 176
_START_OF_CELL_STYLES = 617

# These pick bits out of a field.
_FROM_1904_BIT = 0x01
_STRIKE_BIT = 0x08
_HIDDEN_ROW_BIT = 0x10
_STYLE_INDEX_BITS = 0xFFFFFF

_BUILT_IN_PERCENT_FORMATS = (9, 10)


def xlsb_sheets(path: Path, form: FileFormat) -> list[Sheet]:
    sheets = []
    from_1904 = False
    with zipfile.ZipFile(path) as archive:
        links = relationships(archive, "xl/workbook.bin")
        styles_part = archive.read("xl/styles.bin") if "xl/styles.bin" in archive.namelist() else b""
        percent_styles, struck_styles = _percent_and_struck_styles(styles_part)
        for record_type, data in _records(archive.read("xl/workbook.bin")):
            if record_type == _WORKBOOK_PROPERTIES:
                from_1904 = bool(data[0] & _FROM_1904_BIT)
            elif record_type == _SHEET:
                # The record has the visibility and a number, of four bytes each, and then two texts.
                link_id = _text_at(data, 8)
                link = links[link_id]
                if link.kind != "worksheet":
                    continue
                details = _scan_sheet(archive.read(link.target), percent_styles, struck_styles)
                name = _text_at(data, 12 + 2 * len(link_id))
                sheets.append(sheet_with_details(path, form, name, details, hidden=bool(data[0]), from_1904=from_1904))
    return sheets


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the type and the data of each record.

    A record starts with its type and its size. Each of those takes up to four bytes, with seven bits to a byte and the
    lowest first. The eighth bit says that another byte follows.
    """
    at = 0
    while at < len(part):
        type_and_size = []
        for _ in range(2):
            number = shift = 0
            while part[at] > 0x7F and shift < 21:
                number |= (part[at] & 0x7F) << shift
                shift += 7
                at += 1
            type_and_size.append(number | (part[at] << shift))
            at += 1
        record_type, size = type_and_size
        yield record_type, part[at : at + size]
        at += size


def _text_at(data: bytes, at: int) -> str:
    """Return a text that is stored as its length in four bytes, followed by two bytes for each character."""
    (length,) = struct.unpack_from("<I", data, at)
    start = at + 4
    return data[start : start + 2 * length].decode("utf-16-le")


def _percent_and_struck_styles(styles_part: bytes) -> tuple[dict[int, int], set[int]]:
    """Return the `percent_divisor` of each cell style that has one, and the styles that strike text through."""
    percent_formats = dict.fromkeys(_BUILT_IN_PERCENT_FORMATS, 1)
    font_is_struck: list[bool] = []
    formats_and_fonts: list[tuple[int, ...]] = []
    for record_type, data in _records(styles_part):
        if record_type == _NUMBER_FORMAT and (divisor := percent_divisor(_text_at(data, 2))):
            percent_formats[struct.unpack_from("<H", data)[0]] = divisor
        elif record_type == _FONT:
            font_is_struck.append(bool(data[2] & _STRIKE_BIT))
        elif record_type == _START_OF_CELL_STYLES:
            formats_and_fonts.clear()  # Those so far were named styles, which cells do not refer to.
        elif record_type == _STYLE:
            formats_and_fonts.append(struct.unpack_from("<HH", data, 2))
    struck_fonts = {font for font, is_struck in enumerate(font_is_struck) if is_struck}

    percent_styles, struck_styles = {}, set()
    for style, (number_format, font) in enumerate(formats_and_fonts):
        if number_format in percent_formats:
            percent_styles[style] = percent_formats[number_format]
        if font in struck_fonts:
            struck_styles.add(style)
    return percent_styles, struck_styles


def _scan_sheet(sheet_part: bytes, percent_styles: dict[int, int], struck_styles: set[int]) -> SheetDetails:
    details = SheetDetails()
    row = 0
    for record_type, data in _records(sheet_part):
        if record_type == _ROW:
            (row,) = struct.unpack_from("<I", data)
            if data[11] & _HIDDEN_ROW_BIT:
                details.hidden_rows.add(row)
        elif _FIRST_VALUE_CELL <= record_type <= _LAST_VALUE_CELL:
            column, style_and_flags = struct.unpack_from("<II", data)
            style = style_and_flags & _STYLE_INDEX_BITS
            details.height = max(details.height, row + 1)
            details.width = max(details.width, column + 1)
            if style in struck_styles:
                details.struck_rows.add(row)
            if record_type in (_ERROR_CELL, _FORMULA_ERROR_CELL):
                details.errors[row][column] = error_text(data[8])
            elif style in percent_styles:
                details.percentages[row][column] = percent_styles[style]
        elif record_type == _MERGED_CELLS:
            top, bottom, left, right = struct.unpack_from("<4I", data)
            details.merged.append(Area(top, left, bottom, right))
    return details
