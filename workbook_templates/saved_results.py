"""Results are stored with the formulas, since Protected View calculates nothing. openpyxl cannot store them."""

import io
import re
from collections.abc import Sequence
from html import escape
from typing import Any

from openpyxl.workbook import Workbook

from cfcm_xl.inputs.files.package import unzip, zip_parts

_DECIMALS = 6
"""Results are rounded, so that a workbook comes out the same on every machine."""
_RESULTS: dict[Any, object] = {}
"""This has the result of each formula by its cell, until the workbook is saved."""


def shows(first: Any, rows: Sequence[Sequence[object]]) -> None:
    """Set what the formula in `first` shows until it is calculated. The other cells of an array hold plain values."""
    for row, values in enumerate(rows, first.row):
        for column, value in enumerate(values, first.column):
            cell = first.parent.cell(row, column)
            rounded = round(value, _DECIMALS) if isinstance(value, float) else value
            if cell is first:
                _RESULTS[cell] = rounded
            else:
                cell.value = rounded


def with_results(workbook: Workbook) -> bytes:
    """Return the workbook's file, with the results that were set by `shows`."""
    buffer = io.BytesIO()
    workbook.save(buffer)
    parts = unzip(buffer.getvalue())
    for cell, result in _RESULTS.items():
        sheet = cell.parent
        if sheet.parent is workbook:
            part = sheet.path.removeprefix("/")
            parts[part] = _with_result(parts[part].decode(), cell.coordinate, result).encode()
    return zip_parts(parts)


def _with_result(sheet_xml: str, coordinate: str, result: object) -> str:
    (cell,) = re.finditer(rf'(?P<tag><c r="{coordinate}"[^>]*)>(?P<formula><f.*?</f>)<v ?(/>|></v>)', sheet_xml)
    text_type = ' t="str"' if isinstance(result, str) else ""
    return sheet_xml.replace(cell[0], f"{cell['tag']}{text_type}>{cell['formula']}<v>{escape(str(result))}</v>")
