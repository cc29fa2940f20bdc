"""Writing a History table, as a workbook or as CSV."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.workbook import Workbook
from openpyxl.worksheet.properties import PageSetupProperties

from cfcm_xl.core.model import CLASSES
from cfcm_xl.inputs.tables.corridors import CORRIDORS
from cfcm_xl.inputs.tables.history import EXPORT_NOTE, Records
from cfcm_xl.reports.engine.cells import FORMULA_STARTS, write
from cfcm_xl.titles import LIMIT_COLUMNS

from .saving import save, save_bytes, writing

_HEADER = ["Corridor", "Date", *CLASSES, *LIMIT_COLUMNS]


def save_history(records: Mapping[str, Records], default_name: str, path: Path, doubts: Sequence[str] = ()) -> None:
    """A workbook also gets a Corridors sheet to complete, which makes it an input by itself. `doubts` about the
    export go with each corridor, and so reach its report."""
    titles = [*_HEADER, *[EXPORT_NOTE] * bool(doubts)]
    doubts = [f"In the export: {doubt}" for doubt in doubts]  # so that none starts as a formula
    corridors = [name or default_name for name in records]
    rows: Iterable[Sequence[Any]] = (
        [
            name,
            day,
            *counts,
            *(None if math.isinf(limit) else int(limit) for limit in limits),
            *(doubts[at : at + 1] or [""] * bool(doubts)),
        ]
        for name, each in records.items()
        for at, (day, counts, limits) in enumerate(
            zip(each.dates, each.counts.T.tolist(), each.limits.T.tolist(), strict=True)
        )
    )
    if path.suffix.lower() == ".csv":
        text = io.StringIO()
        csv.writer(text).writerow(titles)
        # A leading space keeps Excel from running a name as a formula, and is dropped on reading.
        csv.writer(text).writerows([" " * name.startswith(FORMULA_STARTS) + name, *rest] for name, *rest in rows)
        save_bytes(text.getvalue().encode("utf-8-sig", "replace"), path)
        return
    with writing(path):
        workbook = Workbook(write_only=True)
        to_complete = [title for title in CORRIDORS.usual if not title.endswith("demand")]
        for title, header, body in (
            ("History", titles, rows),
            ("Corridors", to_complete, ([name] for name in corridors)),
        ):
            sheet = workbook.create_sheet(title)
            sheet.freeze_panes, sheet.page_setup.fitToHeight = "A2", 0
            sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
            for column in range(1, len(header) + 1):
                sheet.column_dimensions[get_column_letter(column)].width = 40 if column == 1 else 15
            sheet.append([_text(sheet, name, Font(name="Calibri", size=11, bold=True)) for name in header])
            for name, *rest in body:
                sheet.append(
                    [_text(sheet, name) if name else None, *rest[:5], *(_text(sheet, text) for text in rest[5:])]
                )
    save(workbook, path)


def _text(sheet: Any, text: str, font: Font | None = None) -> Any:
    cell = WriteOnlyCell(sheet)
    write(cell, text)
    if font:
        cell.font, cell.alignment = font, Alignment("left" if text == "Corridor" else "right")
    return cell
