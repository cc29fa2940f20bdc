"""Putting a report's content into a template."""

import re

from openpyxl.workbook import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from cfcm_xl.inputs.files.workbooks import OUTPUT_MARK
from cfcm_xl.style import Style

from .cells import clean, write
from .charts import add_chart
from .excel_tables import match_table_headers
from .fields import Content, Link, Money, Share, Value
from .holders import holders
from .references import sheets_named
from .round_trip import margins
from .rows import repeat_rows
from .sizing import make_room
from .template import CONDITION, FIELD, HELP_SHEET, Template, field_cells, fields_in


def fill(template: Template, content: Content, style: Style) -> Workbook:
    workbook = template.open()
    workbook.properties.keywords = OUTPUT_MARK
    _leave_out_sheets(workbook, content)
    sheets = list(workbook.worksheets)
    for sheet in sheets:
        _apply_conditions(sheet, content)
    copies = {sheet.title: _copies(sheet, content) for sheet in sheets}
    repeat_rows(workbook, copies)
    for sheet in sheets:
        _fill_sheet(sheet, copies[sheet.title], content, style)
    for _, _, margin in margins(workbook):
        margin.text = _filled_margin(margin.text, content, style)
    match_table_headers(workbook)
    visible = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"] or workbook.worksheets
    visible[0].sheet_state, workbook.active = "visible", visible[0]
    for sheet in workbook.worksheets:
        sheet.sheet_view.tabSelected = sheet is visible[0]
    return workbook


def _leave_out_sheets(workbook: Workbook, content: Content) -> None:
    """A sheet stays, empty, if something that stays refers to it."""
    offered = [sheet for sheet in workbook.worksheets if sheet.title != HELP_SHEET] or workbook.worksheets
    kept = {sheet.title for sheet in [each for each in offered if _applies(each, content)] or offered}
    kept |= {sheet.title for sheet in workbook.chartsheets}
    while unused := [title for title in workbook.sheetnames if title not in kept]:
        named = set().union(*(sheets_named(holder.text) for holder in holders(workbook, kept, {})))
        if needed := {title for title in unused if title.casefold() in named}:
            kept |= needed
        else:
            for title in unused:
                del workbook[title]


def _filled_margin(text: str, content: Content, style: Style) -> str:
    """There, & starts a code, a digit would run on into a font size, and Excel allows 255 characters."""

    def filled(most: int) -> str:
        def value(match: re.Match[str]) -> str:
            shown = clean(_as_text(content.fields.get(match[1].lower()), style))[:most].replace("&", "&&")
            return " " * bool(shown[:1].isdigit() and re.search(r"&[0-9]+$", text[: match.start()])) + shown

        return FIELD.sub(value, text)

    return next((each for each in map(filled, range(255, 0, -5)) if len(each) <= 255), filled(0))


def _applies(sheet: Worksheet, content: Content) -> bool:
    """A sheet goes if it has tables or charts and none of them applies, such as Timetable on a plain corridor.
    It also goes if a condition in its first row fails."""
    if any(cell.row == 1 and not _holds(str(cell.value), content) for cell in field_cells(sheet)):
        return False
    names = [name.split(".") for cell in field_cells(sheet) for name in fields_in(str(cell.value)) if "." in name]
    return not names or any(
        item in content.charts if kind == "chart" else kind in content.tables for kind, item in names
    )


def _holds(text: str, content: Content) -> bool:
    return all(content.has(name.lower()) != bool(negated) for negated, name in CONDITION.findall(text))


def _apply_conditions(sheet: Worksheet, content: Content) -> None:
    """A row whose condition fails is emptied and hidden, so that nothing which refers to it breaks."""
    for cell in field_cells(sheet):
        if not _holds(text := str(cell.value), content):
            sheet.row_dimensions[cell.row].hidden = True
            for other in sheet[cell.row]:
                if other.value is not None:
                    other.value = None
        elif CONDITION.search(text):
            cell.value = CONDITION.sub("", text)


def _copies(sheet: Worksheet, content: Content) -> dict[int, int]:
    copies: dict[int, int] = {}
    for cell in field_cells(sheet):
        for name in fields_in(str(cell.value)):
            if "." in name:
                copies[cell.row] = max(copies.get(cell.row, 0), len(content.tables.get(name.split(".")[0], ())) - 1)
    return copies


def _fill_sheet(sheet: Worksheet, copies: dict[int, int], content: Content, style: Style) -> None:
    record_in_row: dict[int, int] = {}
    added = 0
    for row, extra in sorted(copies.items()):
        record_in_row |= {row + added + index: index for index in range(extra + 1)}
        added += extra
    filled = []
    for cell in field_cells(sheet):
        text, index = str(cell.value).strip(), record_in_row.get(cell.row, 0)
        first = fields_in(text)[0]
        if first.startswith("chart."):
            cell.value = None
            if index == 0 and (chart := content.charts.get(first.removeprefix("chart."))):
                add_chart(sheet, cell, chart)
        else:
            write(cell, _resolve(text, index, content, style), style.currency)
            filled.append(cell)
    make_room(sheet, filled)


def _resolve(text: str, index: int, content: Content, style: Style) -> Value:
    """A field alone in its cell keeps its type; among other text it becomes text."""

    def look_up(name: str) -> Value:
        table, _, column = name.rpartition(".")
        if not table:
            return content.fields.get(name)
        records = content.tables.get(table, [])
        return records[index].get(column) if index < len(records) else None

    names = fields_in(text)
    if len(names) == 1 and not FIELD.sub("", text):
        return look_up(names[0])
    return FIELD.sub(lambda match: _as_text(look_up(match[1].lower()), style), text)


def _as_text(value: Value, style: Style) -> str:
    if isinstance(value, Money):
        return style.money(value)
    if isinstance(value, Share):
        return f"{value:.1%}"
    if isinstance(value, int | float):
        return f"{value:,.3f}".rstrip("0").rstrip(".")
    return value.text if isinstance(value, Link) else value or ""
