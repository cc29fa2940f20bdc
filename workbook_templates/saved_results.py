"""Results stored with formulas, for Protected View, which calculates nothing. openpyxl cannot store them."""

import io
import re
import zipfile
from collections.abc import Sequence
from html import escape
from typing import Any

from openpyxl.workbook import Workbook

_RESULTS: dict[Any, object] = {}


def shows(first: Any, rows: Sequence[Sequence[object]]) -> None:
    """What the formula in `first` shows until it is calculated. The other cells of an array hold plain values."""
    for row, values in enumerate(rows, first.row):
        for column, value in enumerate(values, first.column):
            cell, rounded = first.parent.cell(row, column), round(value, 6) if isinstance(value, float) else value
            if cell is first:
                _RESULTS[cell] = rounded
            else:
                cell.value = rounded


def with_results(workbook: Workbook) -> bytes:
    plain, filled = io.BytesIO(), io.BytesIO()
    workbook.save(plain)
    archive = zipfile.ZipFile(plain)
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for cell, result in _RESULTS.items():
        if cell.parent.parent is workbook:
            part, kind = cell.parent.path[1:], ' t="str"' * isinstance(result, str)
            (found,) = re.finditer(rf'(<c r="{cell.coordinate}"[^>]*)(><f.*?</f>)<v ?(/>|></v>)', parts[part])
            parts[part] = parts[part].replace(found[0], f"{found[1]}{kind}{found[2]}<v>{escape(str(result))}</v>")
    with zipfile.ZipFile(filled, "w", zipfile.ZIP_DEFLATED) as result_file:
        for name, text in parts.items():
            result_file.writestr(name, text)
    return filled.getvalue()
