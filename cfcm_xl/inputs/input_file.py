"""The sheets of one input file are sorted into its tables here: Corridors, and any further ones."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.names import fold
from cfcm_xl.style import listed

from .exports.pasted import SETTINGS_SHEET
from .files.sheets import Sheet
from .tables.columns import (
    BOOKINGS,
    CHANGES,
    CORRIDOR,
    CORRIDORS,
    DEMANDS,
    DESTINATIONS,
    FARES,
    FURTHER_TABLES,
    HISTORY,
    LIMITS_IN_FORCE,
    PENALTY,
    PRODUCTS,
    TIMETABLE,
)
from .tables.corridors import EXAMPLE_NAME, corridor_rows
from .tables.layout import Layout
from .tables.limits_in_force import with_dates_settled
from .tables.owners import rows_by_name, with_known_owner
from .tables.sheet_choice import check_sheet_name, header_score, holds_table, main_sheet, named_sheet
from .tables.table import MAX_ROWS, Row, Table

HISTORY_ALIAS = "Demand history"
"""English Excel opens a sheet called History, but lets nobody type that name."""
_FIRST_TABLES = (DESTINATIONS, TIMETABLE, HISTORY)
"""Release 1.0 read the sheets of these names, so they are always ours. A later name may be a user's own sheet."""
_MOST_COLUMNS_SHOWN = 10
"""A note lists no more unused columns, so that it stays readable."""


class InputFile(NamedTuple):
    """These are the tables of one file."""

    corridors: list[Row]
    further: dict[str, list[Row]]
    """These are the rows of each further table, by its name."""
    sheets: list[Sheet]
    """They are kept only if an export may be pasted in one."""
    unused_sheets: list[str]
    """Each of these says why a sheet that is filled in plays no part."""
    limits_rows: list[Row]
    """These are all rows of Limits in force, also any of an unknown corridor."""


def further_rows(sheet: Sheet, layout: Layout, notices: list[str]) -> list[Row]:
    """Return the rows of a further table, and add its notes to `notices`."""
    table = Table(sheet, layout)
    rows = table.rows(MAX_ROWS, "rows")
    notices += table.notes
    return rows


def read_input_file(sheets: list[Sheet], shared: Collection[str], notices: list[str]) -> InputFile:
    """Return the tables of a file. `shared` names the further tables that another file takes the place of."""
    named = {layout.name: named_sheet(sheets, layout.name) for layout in _FIRST_TABLES}
    candidates = [sheet for sheet in sheets if sheet not in named.values()] or sheets
    main = main_sheet(candidates, CORRIDORS)
    _refuse_further_table(main)
    rest = [sheet for sheet in sheets if sheet is not main]
    bookings = named_sheet(sheets, BOOKINGS.name)
    products = named_sheet(rest, PRODUCTS.name)
    demand_history = named_sheet(rest, HISTORY_ALIAS)
    if demand_history and not holds_table(demand_history, HISTORY):
        demand_history = None

    further = {}
    for layout in _FIRST_TABLES:
        sheet = named[layout.name]
        if sheet is None:
            others = [other for other in candidates if other not in (main, bookings, demand_history)]
            _look_for_misnamed(others, layout, notices)
        elif layout.name not in shared and sheet is not main and not sheet.is_empty():
            further[layout.name] = further_rows(sheet, layout, notices)

    may_have_export = bool(bookings or named_sheet(sheets, SETTINGS_SHEET))
    at_hand = [*further, *shared]
    if may_have_export or demand_history:
        at_hand.append(HISTORY.name)
    if products:
        at_hand.append(PRODUCTS.name)
    file = InputFile(corridor_rows(main, at_hand), further, sheets if may_have_export else [], [], [])

    if products and PRODUCTS.name not in shared:
        _add_where_blank(file, products, PRODUCTS, notices)
    if demand_history and HISTORY.name not in shared:
        if further.get(HISTORY.name):
            file.unused_sheets.append(
                f"{demand_history.place} is not used, since the sheet History is filled in. Keep only one of them."
            )
        else:
            _add_where_blank(file, demand_history, HISTORY, notices)
    changes = named_sheet(rest, CHANGES.name)
    if changes and CHANGES.name not in shared:
        _add_known(file, _rows_if_ours(file, changes, CHANGES, notices), CHANGES)
    _add_limits_in_force(file, rest, notices)
    notices += _notices_on(file)
    return file


def _refuse_further_table(sheet: Sheet) -> None:
    """Refuse a further table that is given as one of corridors, as when a History lies in a folder of inputs."""
    for layout in FURTHER_TABLES.values():
        if not layout.fits(sheet.top):
            continue
        as_corridors = CORRIDORS.match(layout.header(sheet.top).titles)
        if not any(fare in as_corridors for fare in FARES):
            raise CfcmError(
                f"{sheet.place}: this is a {layout.name} table, not one of corridors. "
                f"Name it with --{layout.option} FILE."
            )


def _look_for_misnamed(sheets: Sequence[Sheet], layout: Layout, notices: list[str]) -> None:
    """Refuse a sheet whose name is a slip for the table's, and add a notice for any other that has its columns."""
    check_sheet_name(sheets, layout.name)
    right_name = HISTORY_ALIAS if layout is HISTORY else layout.name
    for sheet in sheets:
        if holds_table(sheet, layout):
            notices.append(f"{sheet.place} is not used. If it is the {layout.name} table, name the sheet {right_name}.")


def _add_where_blank(file: InputFile, sheet: Sheet, layout: Layout, notices: list[str]) -> None:
    """Add a sheet's rows to the file's further tables, but only for corridors where what they replace is blank.

    An earlier release passed over a sheet of this name, and the workbooks that it solved keep their answers.
    """
    replaced = FARES if layout is PRODUCTS else DEMANDS
    what = "fares and demands" if layout is PRODUCTS else "demands"
    corridors = rows_by_name(file.corridors)
    filled_in = {fold(name) for name, row in corridors.items() if any(row.has(column) for column in replaced)}
    if filled_in == {fold(name) for name in corridors} or sheet.is_empty():
        has_our_header = header_score(sheet, layout) >= len(layout.required)
        if has_our_header and sum(any(row) for row in sheet.top) > 1:
            file.unused_sheets.append(f"{sheet.place} is not used. To use it, leave the corridor's {what} blank.")
        return
    rows = further_rows(sheet, layout, notices)
    passed_over = {name for name in {str(row[CORRIDOR]) for row in rows} if fold(name) in filled_in}
    if passed_over:
        notices.append(
            f"{sheet.place} is not used for {listed(sorted(passed_over))}. To use it, leave the {what} blank."
        )
    file.further[layout.name] = [row for row in rows if str(row[CORRIDOR]) not in passed_over]


def _add_limits_in_force(file: InputFile, sheets: Sequence[Sheet], notices: list[str]) -> None:
    """Add the sheet Limits in force. It is read also beside a file of that table, for the corridors that this lacks."""
    named = named_sheet(sheets, LIMITS_IN_FORCE.name)
    if named:
        file.limits_rows.extend(with_dates_settled(_rows_if_ours(file, named, LIMITS_IN_FORCE, notices), notices))
        _add_known(file, file.limits_rows, LIMITS_IN_FORCE)
    for sheet in sheets:  # A copy of the portfolio's sheet gets a number after its name.
        if sheet is not named and holds_table(sheet, LIMITS_IN_FORCE):
            file.unused_sheets.append(
                f"{sheet.place} is not used. If it has the {LIMITS_IN_FORCE.name}, give it that name in place of any "
                "older sheet."
            )


def _rows_if_ours(file: InputFile, sheet: Sheet, layout: Layout, notices: list[str]) -> list[Row]:
    """Return the rows of a sheet that may be the user's own, so that nothing in it is refused."""
    try:
        if sheet.is_empty():
            return []
        table = Table(sheet, layout, may_be_users_own=True)
        rows = table.rows(MAX_ROWS, "rows")
    except CfcmError:
        titles = listed(column.name for column in (CORRIDOR, *layout.first_columns))
        file.unused_sheets.append(
            f"{sheet.place} is not used. Give it the columns {titles} or, if it is a sheet of your own, another name."
        )
        return []
    notices += table.notes
    return rows


def _add_known(file: InputFile, rows: list[Row], layout: Layout) -> None:
    file.further[layout.name] = with_known_owner(rows, file.corridors, file.unused_sheets)


def _notices_on(file: InputFile) -> list[str]:
    """Return what the user should know of the table Corridors, and of hidden sheets."""
    notices = []
    table = file.corridors[0].table
    examples = [row for row in file.corridors if row[CORRIDOR] == EXAMPLE_NAME and row.has(PENALTY)]
    if examples and len(file.corridors) > 1:
        notices.append(
            f"{examples[0].place()}: {EXAMPLE_NAME} is our example, and counts in the totals. Delete the row."
        )
    notices += table.notes
    for rows in (file.corridors, *file.further.values()):
        if rows and rows[0].table.sheet.hidden:
            notices.append(f"{rows[0].table.sheet.place} is hidden, but is used. To leave it out, rename it.")
    if table.unused:
        titles = list(table.unused.values())[:_MOST_COLUMNS_SHOWN]
        notices.append(f"{table.sheet.place}: columns not used: {', '.join(map(show, titles))}.")
    return notices
