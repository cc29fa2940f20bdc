"""It is decided here which sheets of a workbook hold the export."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.layout import Layout
from cfcm_xl.inputs.tables.sheet_choice import header_score, named_sheet
from cfcm_xl.inputs.tables.table import SURE_HEADER
from cfcm_xl.inputs.values.dates import is_date
from cfcm_xl.names import fold
from cfcm_xl.style import counted, listed

_ROWS_SEARCHED = 5
_COLUMNS_SEARCHED = 30
"""A sheet with no header is searched this far for dates. Trying every cell as a date would be slow."""


def export_sheets(
    sheets: list[Sheet], chosen: Sequence[str], layout: Layout, notify: Callable[[str], None]
) -> list[Sheet]:
    """Return the `chosen` sheets, or else the visible one that fits best and all that have the same columns."""
    sheets = _with_borrowed_headers(sheets, layout)
    if chosen:
        return _chosen(sheets, chosen)
    if len(sheets) == 1:
        return sheets

    visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
    columns = [set(layout.match(_titles(sheet, layout))) for sheet in visible]
    named = named_sheet(visible, layout.name)
    best = columns[visible.index(named)] if named else max(columns, key=len)
    used = [named or visible[0]]
    if best:
        used = [sheet for sheet, found in zip(visible, columns, strict=True) if found == best]

    passed_over = [sheet for sheet in sheets if sheet not in used and _may_hold_bookings(sheet, layout)]
    if len(used) > 1 or passed_over:
        but_not = f", but not {_names(passed_over)}" if passed_over else ""
        notify(f"Read {counted(len(used), 'sheet')}: {_names(used)}{but_not}. To choose, use --sheet NAME.")
    return used


def _chosen(sheets: list[Sheet], names: Sequence[str]) -> list[Sheet]:
    present = {fold(sheet.name) for sheet in sheets}
    for name in names:
        if fold(name) not in present:
            remedy = f"Name one of {listed(show(sheet.name) for sheet in sheets)}" if sheets[0].name else "Leave it out"
            raise CfcmError(f"--sheet {show(name)}: the file has no such sheet. {remedy}.")
    wanted = {fold(name) for name in names}
    return [sheet for sheet in sheets if fold(sheet.name) in wanted]


def _names(sheets: Sequence[Sheet]) -> str:
    return listed(f"{show(sheet.name)} (hidden)" if sheet.hidden else show(sheet.name) for sheet in sheets)


def _titles(sheet: Sheet, layout: Layout) -> Sequence[object]:
    if sheet.titles:
        return sheet.titles
    return layout.header(sheet.top).titles if header_score(sheet, layout) else ()


def _with_borrowed_headers(sheets: list[Sheet], layout: Layout) -> list[Sheet]:
    """Give the header of the sheet before to each sheet on which the export runs on without one."""
    found = sheets[:1]
    for sheet in sheets[1:]:
        titles = _titles(found[-1], layout)
        found.append(replace(sheet, titles=titles) if _runs_on(sheet, titles, layout) else sheet)
    return found


def _runs_on(sheet: Sheet, titles: Sequence[object], layout: Layout) -> bool:
    """Return whether a sheet has no header, and starts with a row that has its date where these titles have it."""
    date_places = layout.match(titles).get(layout.date_column) if layout.date_column else None
    try:
        if not date_places or not sheet.top or header_score(sheet, layout) >= SURE_HEADER:
            return False
        return len(sheet.top[0]) == len(titles) and is_date(sheet.top[0][date_places[0]])
    except CfcmError:
        return False


def _may_hold_bookings(sheet: Sheet, layout: Layout) -> bool:
    if header_score(sheet, layout) >= SURE_HEADER:
        return True
    try:
        rows_with_date = [row for row in sheet.top[:_ROWS_SEARCHED] if any(map(is_date, row[:_COLUMNS_SEARCHED]))]
    except CfcmError:
        return False
    return len(rows_with_date) > 1
