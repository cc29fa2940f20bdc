"""This builds input.xlsx, which users fill in, and example.xlsx, which has the same sheets with a network."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from openpyxl.utils import get_column_letter
from openpyxl.workbook import Workbook
from openpyxl.worksheet.datavalidation import DataValidation

from cfcm_xl.inputs.exports.pasted import SETTINGS, SETTINGS_SHEET
from cfcm_xl.inputs.tables.columns import (
    BOOKINGS,
    CORRIDOR,
    CORRIDORS,
    DESTINATION,
    FIRST_SEEN,
    QUANTITY,
    REROUTING_GROUP,
    STOP_WHEN_FULL,
    TABLES,
)
from cfcm_xl.inputs.tables.corridors import MAX_CORRIDORS
from cfcm_xl.inputs.tables.layout import AnyColumn, Layout, Unit
from cfcm_xl.titles import LIMIT_COLUMNS

from . import example
from .page import TEXT, WHOLE, Column, Page, new_workbook

_WIDTHS = {CORRIDOR.name: 40, DESTINATION.name: 22, REROUTING_GROUP.name: 22}
_USUAL_WIDTH = 12
_FORMATS = {Unit.WEIGHT: "0.0%", Unit.DATE: "yyyy-mm-dd"}


def offered(layout: Layout) -> list[AnyColumn]:
    """Return the columns of a table that the input workbook has."""
    return [column for column in layout.columns if column.in_workbook]


def input_workbook() -> Workbook:
    """Return the workbook with the paper's example, and with the optional columns of Corridors folded away."""
    last = len(offered(CORRIDORS))
    beyond = get_column_letter(last + 1)
    remark = (
        f"Replace the paper's example with your own corridors. For optional columns, press + above column {beyond}."
    )
    workbook = filled({CORRIDORS.name: [example.PAPER]}, remark, {})
    dimensions = workbook[CORRIDORS.name].column_dimensions
    for number in range(len(FIRST_SEEN) + 1, last + 1):
        optional = dimensions[get_column_letter(number)]
        optional.outlineLevel = 1
        optional.hidden = True
    dimensions[beyond].collapsed = True
    return workbook


def example_workbook() -> Workbook:
    return filled(
        example.network(),
        "All corridors but the paper's example are invented, as are all their figures.",
        example.SETTINGS,
    )


def filled(tables: Mapping[str, Sequence[Sequence[object]]], remark: str, settings: Mapping[str, str]) -> Workbook:
    """Return the workbook with these rows in its sheets. `settings` are those of an export on the sheet Bookings."""
    sheets = {layout.name: offered(layout) for layout in (*TABLES.values(), BOOKINGS)}
    if settings:
        invented = f"Invented. See the sheet {SETTINGS_SHEET}."
        sheets[BOOKINGS.name] += [replace(QUANTITY, name=title, help=invented) for title in example.EXPORT_COLUMNS]

    workbook = new_workbook()
    for name, columns in sheets.items():
        _add_table(workbook, name, columns, tables.get(name, []), settings if name == BOOKINGS.name else {})
    _add_settings(workbook, settings)
    optional = workbook.worksheets[1:]
    for sheet in optional:
        sheet.sheet_properties.tabColor = "BFBFBF"
    _add_help(workbook, sheets, remark)
    workbook.move_sheet("Help", -len(optional))
    return workbook


def _add_table(
    workbook: Workbook,
    name: str,
    columns: Sequence[AnyColumn],
    rows: Sequence[Sequence[object]],
    own_titles: Mapping[str, str],
) -> None:
    page = Page(workbook, name, [_WIDTHS.get(column.name, _USUAL_WIDTH) for column in columns], landscape=True)
    header = [Column(column.name, "", TEXT if column.unit in (Unit.NAME, Unit.LABEL) else WHOLE) for column in columns]
    page.line(header, [own_titles.get(column.name, column.name) for column in columns], "header")
    sheet = page.sheet
    sheet.sheet_view.showGridLines = True
    sheet.freeze_panes = "B2"
    for row in rows:
        sheet.append(row)
    for number, column in enumerate(columns, 1):
        letter = get_column_letter(number)
        tip = DataValidation(sqref=f"{letter}1", promptTitle=column.name, prompt=column.help, showInputMessage=True)
        sheet.add_data_validation(tip)
        if column == STOP_WHEN_FULL:
            cells = f"{letter}2:{letter}{MAX_CORRIDORS + 1}"
            sheet.add_data_validation(DataValidation("list", '"yes,no"', allow_blank=True, sqref=cells))
        for cell in sheet[letter][1:]:
            cell.number_format = _FORMATS.get(column.unit, "General")


def _add_help(workbook: Workbook, sheets: Mapping[str, Sequence[AnyColumn]], remark: str) -> None:
    page = Page(workbook, "Help", [18, 24, 90], landscape=True)
    page.title(
        "Filling in this workbook",
        f"Only the first seven columns of Corridors are required, and the eighth says which desk you have. "
        "The grey sheets are optional: start with Limits in force, so that the advice is compared with the limits that "
        f"you use today. {remark}",
    )
    header = [Column(title, "") for title in ("Sheet", "Column", "Meaning")]
    page.header(header)
    for name, columns in sheets.items():
        for column in columns:
            page.line(header, [name, column.name, column.help])


def _add_settings(workbook: Workbook, values: Mapping[str, str]) -> None:
    page = Page(workbook, SETTINGS_SHEET, [18, 26, 100], landscape=True)
    columns = [Column("Setting", ""), Column("Value", "", style="input"), Column("Meaning", "", style="note")]
    page.header(columns)
    for name, meaning in SETTINGS.items():
        if name in LIMIT_COLUMNS:  # These are an older way to state the Limits in force.
            continue
        page.line(columns, [name, values.get(name), meaning])
        page.sheet.cell(page.row - 1, 2).number_format = "@"
