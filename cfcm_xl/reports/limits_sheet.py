"""The portfolio's sheet Limits in force, which is next month's input and goes to the booking system.

It is written here and not from a template, so that every portfolio has it, with the columns that we read.
"""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from typing import cast

from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.workbook import Workbook
from openpyxl.worksheet.properties import PageSetupProperties

from cfcm_xl.case import LimitsRow
from cfcm_xl.inputs.tables.columns import LIMITS_IN_FORCE
from cfcm_xl.inputs.tables.layout import Unit
from cfcm_xl.names import fold

from .content.portfolio_entry import Entry
from .engine.cells import write
from .engine.charts import COLOURS

_NAME_WIDTH = 44
_OTHER_WIDTH = 19
_FORMATS = {Unit.DATE: "yyyy-mm-dd", Unit.MONEY: "0.00"}
"""A thousands separator would reach a CSV file that is saved from this sheet."""


def all_rows(entries: Iterable[Entry], given: Mapping[str, Sequence[LimitsRow]]) -> list[LimitsRow]:
    """Return the rows of the corridors that were solved, and those `given` for any other, which must not be lost."""
    solved: dict[str, list[LimitsRow]] = {}
    for entry in entries:
        solved.setdefault(fold(entry.outcome.name), []).extend(entry.limits_rows)
    others = [rows for name, rows in given.items() if name not in solved]
    return list(dict.fromkeys(row for rows in (*solved.values(), *others) for row in rows))


def add_limits_sheet(workbook: Workbook, rows: Iterable[LimitsRow]) -> None:
    sheet = workbook.create_sheet(LIMITS_IN_FORCE.name)
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.fitToHeight = 0
    assert sheet.oddFooter is not None
    sheet.oddFooter.left.text = "&A"  # Excel puts the sheet's name here.
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    header = [column.name for column in LIMITS_IN_FORCE.columns]
    for row_number, values in enumerate((header, *rows), 1):
        for number, (column, value) in enumerate(zip(LIMITS_IN_FORCE.columns, values, strict=True), 1):
            cell = cast("Cell", sheet.cell(row_number, number))
            if isinstance(value, dt.date):
                cell.value = value
            else:
                write(cell, value if isinstance(value, int | float | None) else str(value))
            cell.number_format = _FORMATS.get(column.unit, "General")
            cell.alignment = Alignment("left" if number == 1 else "right")
    for number, title in enumerate(sheet[1], 1):
        sheet.column_dimensions[get_column_letter(number)].width = _NAME_WIDTH if number == 1 else _OTHER_WIDTH
        title.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
        title.fill = PatternFill("solid", fgColor=COLOURS[0])
