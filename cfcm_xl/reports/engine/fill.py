"""This module puts a report's content into a template."""

import re
from collections.abc import Mapping

from openpyxl.workbook import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from cfcm_xl.inputs.files.workbooks import OUTPUT_MARK
from cfcm_xl.style import Style

from .cells import clean, write
from .charts import add_chart
from .excel_tables import match_table_headers
from .fields import CHART_PREFIX, Content, Link, Money, Share, Value
from .holders import holders
from .references import sheets_named
from .round_trip import headers_and_footers
from .rows import repeat_rows
from .sizing import make_room
from .template import CONDITION, FIELD, HELP_SHEET, Template, field_cells, fields_in

_MAX_HEADER_FOOTER_LENGTH = 255
"""Excel allows no more characters in a page header or footer."""
_SHORTENING_STEP = 5
"""Values are cut by this many characters at a time until they fit. A smaller step keeps more, but takes more tries."""


def fill(template: Template, content: Content, style: Style) -> Workbook:
    """Return a new workbook: the template with the content in its fields."""
    workbook = template.open()
    workbook.properties.keywords = OUTPUT_MARK
    _leave_out_sheets(workbook, content)
    sheets = list(workbook.worksheets)
    for sheet in sheets:
        _apply_conditions(sheet, content)
    copies = {sheet.title: _copies_by_row(sheet, content) for sheet in sheets}
    repeat_rows(workbook, copies)
    for sheet in sheets:
        _fill_sheet(sheet, copies[sheet.title], content, style)
    for _, _, header_footer in headers_and_footers(workbook):
        header_footer.text = _filled_header_footer(header_footer.text, content, style)
    match_table_headers(workbook)
    _select_first_sheet(workbook)
    return workbook


def _leave_out_sheets(workbook: Workbook, content: Content) -> None:
    """Delete the help and the sheets that do not apply. A sheet stays, empty, if something that stays refers to it."""
    candidates = [sheet for sheet in workbook.worksheets if sheet.title != HELP_SHEET] or workbook.worksheets
    applicable = [sheet for sheet in candidates if _applies(sheet, content)] or candidates
    kept = {sheet.title for sheet in (*applicable, *workbook.chartsheets)}
    while needed := _other_sheets_needed(workbook, kept):
        kept |= needed
    for title in workbook.sheetnames:
        if title not in kept:
            del workbook[title]


def _other_sheets_needed(workbook: Workbook, kept: set[str]) -> set[str]:
    """Return the titles of the other sheets to which the `kept` ones, or the workbook's defined names, refer."""
    others = [title for title in workbook.sheetnames if title not in kept]
    if not others:
        return set()
    named: set[str] = set()
    for holder in holders(workbook, kept, {}):
        named |= sheets_named(holder.text)
    return {title for title in others if title.casefold() in named}


def _applies(sheet: Worksheet, content: Content) -> bool:
    """Tell whether a sheet belongs in this report.

    It does not if a condition in its first row fails. Nor does it if it has tables or charts and none of them
    applies, such as Timetable on a corridor without one.
    """
    tables_and_charts = []
    for cell in field_cells(sheet):
        text = str(cell.value)
        if cell.row == 1 and not _conditions_hold(text, content):
            return False
        tables_and_charts += [name for name in fields_in(text) if "." in name]
    return not tables_and_charts or any(_is_given(name, content) for name in tables_and_charts)


def _is_given(name: str, content: Content) -> bool:
    """Tell whether the content has a chart, or the table to which a column belongs."""
    if name.startswith(CHART_PREFIX):
        return content.chart(name) is not None
    return content.table(name.partition(".")[0]) is not None


def _conditions_hold(text: str, content: Content) -> bool:
    for negation, name in CONDITION.findall(text):
        is_present = content.has(name.lower())
        holds = not is_present if negation else is_present
        if not holds:
            return False
    return True


def _apply_conditions(sheet: Worksheet, content: Content) -> None:
    """Take the conditions out of the cells, and hide each row in which one fails."""
    for cell in field_cells(sheet):
        text = str(cell.value)
        if not _conditions_hold(text, content):
            _empty_and_hide(sheet, cell.row)
        elif CONDITION.search(text):
            cell.value = CONDITION.sub("", text)


def _empty_and_hide(sheet: Worksheet, row: int) -> None:
    """Take a row out of the report without deleting it, so that nothing which refers to it breaks."""
    sheet.row_dimensions[row].hidden = True
    for cell in sheet[row]:
        if cell.value is not None:  # The covered cells of a merged area cannot be written.
            cell.value = None


def _copies_by_row(sheet: Worksheet, content: Content) -> dict[int, int]:
    """Return how many copies must follow each row with a table or chart, so that every record has a row."""
    copies: dict[int, int] = {}
    for cell in field_cells(sheet):
        for name in fields_in(str(cell.value)):
            if "." in name:
                records = content.table(name.partition(".")[0]) or []
                copies[cell.row] = max(copies.get(cell.row, 0), len(records) - 1)
    return copies


def _record_index_by_row(copies: Mapping[int, int]) -> dict[int, int]:
    """Return which record each row shows, once the rows have been repeated."""
    indexes = {}
    rows_added = 0
    for row, count in sorted(copies.items()):
        for index in range(count + 1):
            indexes[row + rows_added + index] = index
        rows_added += count
    return indexes


def _fill_sheet(sheet: Worksheet, copies: Mapping[int, int], content: Content, style: Style) -> None:
    record_indexes = _record_index_by_row(copies)
    filled = []
    for cell in field_cells(sheet):
        text = str(cell.value).strip()
        record_index = record_indexes.get(cell.row, 0)
        first_name = fields_in(text)[0]
        if first_name.startswith(CHART_PREFIX):
            cell.value = None
            chart = content.chart(first_name)
            if chart and record_index == 0:
                add_chart(sheet, cell, chart)
        else:
            write(cell, _cell_value(text, record_index, content, style), style.currency)
            filled.append(cell)
    make_room(sheet, filled)


def _cell_value(text: str, record_index: int, content: Content, style: Style) -> Value:
    """Return what takes the place of a cell's text. A field alone keeps its type; among other text it becomes text."""
    names = fields_in(text)
    if len(names) == 1 and not FIELD.sub("", text):
        return _field_value(names[0], record_index, content)
    return FIELD.sub(lambda field: _as_text(_field_value(field[1].lower(), record_index, content), style), text)


def _field_value(name: str, record_index: int, content: Content) -> Value:
    table, _, column = name.rpartition(".")
    if not table:
        return content.value(name)
    records = content.table(table) or []
    return records[record_index].get(column) if record_index < len(records) else None


def _as_text(value: Value, style: Style) -> str:
    if isinstance(value, Money):
        return style.money(value)
    if isinstance(value, Share):
        return f"{value:.1%}"
    if isinstance(value, int | float):
        return f"{value:,.3f}".rstrip("0").rstrip(".")
    if isinstance(value, Link):
        return value.text
    return value or ""


def _filled_header_footer(text: str, content: Content, style: Style) -> str:
    """Return a page header or footer with its fields filled, and their values cut short if Excel needs that."""
    for value_length in range(_MAX_HEADER_FOOTER_LENGTH, 0, -_SHORTENING_STEP):
        filled = _with_values_cut(text, value_length, content, style)
        if len(filled) <= _MAX_HEADER_FOOTER_LENGTH:
            return filled
    return _with_values_cut(text, 0, content, style)


def _with_values_cut(header_footer: str, value_length: int, content: Content, style: Style) -> str:
    def value_text(field: re.Match[str]) -> str:
        value = content.value(field[1].lower())
        text = clean(_as_text(value, style))[:value_length]
        text = text.replace("&", "&&")  # A single & starts a code.
        follows_font_size = re.search(r"&[0-9]+$", header_footer[: field.start()])
        if follows_font_size and text[:1].isdigit():
            return f" {text}"  # Without the space, the digit would be read as part of the size.
        return text

    return FIELD.sub(value_text, header_footer)


def _select_first_sheet(workbook: Workbook) -> None:
    """Let the workbook open on its first visible sheet. If all are hidden, the first is made visible."""
    visible = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
    first = visible[0] if visible else workbook.worksheets[0]
    first.sheet_state = "visible"
    workbook.active = first
    for sheet in workbook.worksheets:
        sheet.sheet_view.tabSelected = sheet is first
