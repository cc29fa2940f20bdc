"""Reading .xlsb: values from calamine, and a pass of our own for errors, hidden rows, merged cells and size."""

import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path

from cfcm_xl.inputs.values.cells import error_text

from .calamine import Marks, marked_sheet
from .package import relationships
from .sheets import Area, FileFormat, Sheet

# Record types of MS-XLSB
_ROW, _ERROR, _FORMULA_ERROR, _LAST_CELL, _FONT, _FORMAT, _STYLE = 0, 3, 11, 11, 43, 44, 47
_PROPERTIES, _SHEET, _MERGED, _CELL_STYLES = 153, 156, 176, 617


def xlsb_sheets(path: Path, form: FileFormat) -> list[Sheet]:
    sheets, from_1904 = [], False
    with zipfile.ZipFile(path) as archive:
        targets = relationships(archive, "xl/workbook.bin")
        styles = _styles(archive.read("xl/styles.bin") if "xl/styles.bin" in archive.namelist() else b"")
        for kind, data in _records(archive.read("xl/workbook.bin")):
            if kind == _PROPERTIES:
                from_1904 = bool(data[0] & 1)
            elif kind == _SHEET:
                link = targets[identifier := _text(data, 8)]
                if link.kind == "worksheet":
                    marks = _xlsb_marks(archive.read(link.target), *styles)
                    sheets.append(
                        marked_sheet(path, form, _text(data, 12 + 2 * len(identifier)), marks, bool(data[0]), from_1904)
                    )
    return sheets


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each starts with its type and size, seven bits to a byte."""
    at = 0
    while at < len(data):
        header = []
        for _ in range(2):
            number = shift = 0
            while data[at] > 127 and shift < 21:
                number, shift, at = number | (data[at] & 127) << shift, shift + 7, at + 1
            header.append(number | data[at] << shift)
            at += 1
        yield header[0], data[at : at + header[1]]
        at += header[1]


def _text(data: bytes, at: int) -> str:
    return data[at + 4 : at + 4 + 2 * struct.unpack_from("<I", data, at)[0]].decode("utf-16-le")


def _styles(styles: bytes) -> tuple[set[int], set[int]]:
    """Those that show a percentage, and those that strike text through."""
    formats = {9, 10}
    strikes: list[bool] = []
    used: list[tuple[int, ...]] = []
    for kind, data in _records(styles):
        if kind == _FORMAT and "%" in _text(data, 2):
            formats.add(struct.unpack_from("<H", data)[0])
        elif kind == _FONT:
            strikes.append(bool(data[2] & 8))
        elif kind == _CELL_STYLES:
            used.clear()
        elif kind == _STYLE:
            used.append(struct.unpack_from("<HH", data, 2))
    fonts = {at for at, strike in enumerate(strikes) if strike}
    return (
        {at for at, (number, _) in enumerate(used) if number in formats},
        {at for at, (_, font) in enumerate(used) if font in fonts},
    )


def _xlsb_marks(sheet: bytes, percent_styles: set[int], struck_styles: set[int]) -> Marks:
    marks, row = Marks(), 0
    for kind, data in _records(sheet):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", data)
            marks.hidden.update([row] if data[11] & 16 else ())
        elif 1 < kind <= _LAST_CELL:
            column, style = struct.unpack_from("<II", data)
            marks.rows, marks.columns = max(marks.rows, row + 1), max(marks.columns, column + 1)
            if style & 0xFFFFFF in struck_styles:
                marks.struck.add(row)
            if kind in (_ERROR, _FORMULA_ERROR):
                marks.errors[row][column] = error_text(data[8])
            elif style & 0xFFFFFF in percent_styles:
                marks.percentages[row].append(column)
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", data)
            marks.merged.append(Area(top, left, bottom, right))
    return marks
