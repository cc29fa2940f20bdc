"""Writing a History table, as a workbook or as CSV."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.workbook import Workbook
from openpyxl.worksheet.properties import PageSetupProperties

from cfcm_xl.inputs.tables.columns import CORRIDORS, EXPORT_NOTE, FIRST_SEEN, HISTORY, REFUSED
from cfcm_xl.inputs.tables.layout import AnyColumn
from cfcm_xl.inputs.tables.records import Records
from cfcm_xl.reports.engine.cells import FORMULA_STARTS, write

from .saving import save, save_bytes, writing

_NAME_WIDTH = 40
_OTHER_WIDTH = 15


def save_history(records: Mapping[str, Records], default_name: str, path: Path, doubts: Sequence[str] = ()) -> None:
    """Write the table. The `doubts` about the export go with each corridor, and so reach its report.

    A workbook also gets a sheet Corridors to complete, which makes it an input by itself.
    """
    has_notes = bool(doubts) or any(own.notes for own in records.values())
    unused: list[AnyColumn] = [] if has_notes else [EXPORT_NOTE]
    if all(np.isnan(own.refused).all() for own in records.values()):
        unused += REFUSED
    header = [column.name for column in HISTORY.columns if column not in unused]
    rows = (
        row for name, own in records.items() for row in _rows(name, own, [*own.notes, *doubts] if has_notes else None)
    )
    if path.suffix.lower() == ".csv":
        _save_csv(header, rows, path)
        return
    to_complete = [column.name for column in FIRST_SEEN if column not in HISTORY.replaces]
    with writing(path):
        workbook = Workbook(write_only=True)
        _add_sheet(workbook, HISTORY.name, header, rows)
        _add_sheet(workbook, CORRIDORS.name, to_complete, ([name or default_name] for name in records))
    save(workbook, path)


def _rows(name: str, records: Records, doubts: Sequence[str] | None) -> Iterator[list[object]]:
    """Give a corridor's rows. `doubts` is None if the table has no column for them."""
    days = zip(records.dates, records.counts.T.tolist(), records.limits.T.tolist(), strict=True)
    for number, (date, counts, limits) in enumerate(days):
        row = [name, date, *counts, *(None if math.isinf(limit) else int(limit) for limit in limits)]
        row += [int(refused) for refused in records.refused[:, number].tolist() if not math.isnan(refused)]
        if doubts is not None:  # The opening words keep a doubt from starting as a formula.
            row.append(f"In the export: {doubts[number]}" if number < len(doubts) else "")
        yield row


def _save_csv(header: Sequence[str], rows: Iterable[Sequence[object]], path: Path) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    for name, *rest in rows:
        # A leading space keeps Excel from running a name as a formula, and is dropped on reading.
        writer.writerow([f" {name}" if str(name).startswith(FORMULA_STARTS) else name, *rest])
    save_bytes(text.getvalue().encode("utf-8-sig", "replace"), path)


def _add_sheet(workbook: Workbook, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    sheet = workbook.create_sheet(title)
    sheet.freeze_panes = "A2"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    header_cells = [_text_cell(sheet, name) for name in header]
    for number, cell in enumerate(header_cells, 1):
        sheet.column_dimensions[get_column_letter(number)].width = _NAME_WIDTH if number == 1 else _OTHER_WIDTH
        cell.font = Font(name="Calibri", size=11, bold=True)
        cell.alignment = Alignment("left" if number == 1 else "right")
    sheet.append(header_cells)
    for row in rows:
        sheet.append([_text_cell(sheet, value) if isinstance(value, str) else value for value in row])


def _text_cell(sheet: Any, text: str) -> Any:
    if not text:
        return None
    cell = WriteOnlyCell(sheet)
    write(cell, text)
    return cell
