"""Input files to cases. A bad row or file is set aside with its reason, and never stops the rest."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from cfcm_xl.case import Case, Problem
from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.opening import input_files, open_sheets
from cfcm_xl.inputs.files.sheets import FileFormat, Sheet
from cfcm_xl.inputs.tables.corridors import (
    CORRIDORS,
    EXAMPLE_NAME,
    FARE_COLUMNS,
    MAX_CORRIDORS,
    cases_of,
    corridor_rows,
)
from cfcm_xl.inputs.tables.day_columns import DEMAND_COLUMNS
from cfcm_xl.inputs.tables.destinations import DESTINATIONS
from cfcm_xl.inputs.tables.history import HISTORY
from cfcm_xl.inputs.tables.layout import Layout
from cfcm_xl.inputs.tables.products import PRODUCTS
from cfcm_xl.inputs.tables.sheet_choice import check_sheet_name, header_score, main_sheet, named_sheet
from cfcm_xl.inputs.tables.table import MAX_ROWS, Row, Table
from cfcm_xl.inputs.tables.timetable import TIMETABLE
from cfcm_xl.names import fold
from cfcm_xl.style import listed

from .exports.pasted import BOOKINGS, SETTINGS_SHEET
from .exports.pasted_demand import pasted_for
from .tables.owners import rows_by_name, share_out

FURTHER_TABLES = {"Destinations": DESTINATIONS, "Timetable": TIMETABLE, "History": HISTORY, "Products": PRODUCTS}
HISTORY_ALIAS = "Demand history"
"""English Excel opens a sheet called History, but lets nobody type that name."""


@dataclass
class Network:
    cases: list[Case] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    """Everything that was read, and so must never be overwritten."""


class _Book(NamedTuple):
    rows: list[Row]
    """Of corridors."""
    further: dict[str, list[Row]]
    sheets: list[Sheet]
    """Kept only if an export may be pasted in one."""
    unused: list[str]
    """Why a sheet that is filled in plays no part."""


def read_network(paths: Iterable[Path], further: Mapping[str, Path], form: FileFormat) -> Network:
    """`further` names files that take the place of further sheets, such as {"Destinations": path}."""
    further_files = {path.resolve() for path in further.values()}
    inputs = [path for path in input_files(paths) if path.resolve() not in further_files]
    network = Network(files=[*inputs, *further.values()])
    shared: dict[str, list[Row]] = {}
    books: list[_Book] = []
    try:
        if not inputs:
            raise CfcmError("There is no input file to read. Name an .xlsx or CSV file of corridors.")
        for name, path in further.items():
            layout = FURTHER_TABLES[name]
            sheet = main_sheet(open_sheets(path, layout.score, form, network.notices.append), name, layout)
            shared[name] = _rows(sheet, layout, network.notices)
        for path in inputs:
            try:
                sheets = open_sheets(path, CORRIDORS.score, form, network.notices.append)
                books.append(_read_book(sheets, shared, network.notices))
            except CfcmError as error:
                network.problems.append(Problem("", str(error)))
            if sum(len(book.rows) for book in books) > MAX_CORRIDORS:
                raise CfcmError(f"{path}: the batch passes the limit of {MAX_CORRIDORS:,} corridors. Run fewer files.")
    except CfcmError as error:
        network.problems.append(Problem("", str(error)))
        return network
    refused: dict[str, str] = {}
    everywhere = share_out(shared, [row for book in books for row in book.rows], network.problems, refused)
    for rows, own, sheets, unused in books:
        refused_here: dict[str, str] = {}
        details = share_out(own, rows, network.problems, refused_here)
        merged = {name: details[name] | everywhere[name] for name in {*details, *everywhere}}
        pasted = pasted_for(sheets, rows, merged, network.notices, unused)
        network.notices += unused
        for result in cases_of(rows, merged, pasted, refused | refused_here):
            if isinstance(result, Problem):
                network.problems.append(result)
            elif not result.model.product_names and len(rows) == 1:  # then the sheet was surely meant for it
                network.cases.append(replace(result, shared_notes=(*result.shared_notes, *unused)))
            else:
                network.cases.append(result)
    return network


def _rows(sheet: Sheet, layout: Layout, notices: list[str]) -> list[Row]:
    table = Table(sheet, layout)
    rows = table.rows(MAX_ROWS, "rows")
    notices += table.notes
    return rows


def _read_book(sheets: list[Sheet], shared: Mapping[str, list[Row]], notices: list[str]) -> _Book:
    found = {name: named_sheet(sheets, name) for name in FURTHER_TABLES if name != "Products"}
    candidates = [sheet for sheet in sheets if sheet not in found.values()] or sheets
    main, bookings = main_sheet(candidates, "Corridors", CORRIDORS), named_sheet(sheets, BOOKINGS)
    _refuse_other_table(main)
    rest = [sheet for sheet in sheets if sheet is not main]
    products, alias = named_sheet(rest, "Products"), named_sheet(rest, HISTORY_ALIAS)
    alias = alias if alias and header_score(alias, HISTORY) and HISTORY.fits(alias.top) else None
    own = {}
    for name, sheet in found.items():
        if sheet is None:
            others = [other for other in candidates if other not in (main, bookings, alias)]
            check_sheet_name(others, name)
            layout, title = FURTHER_TABLES[name], HISTORY_ALIAS if name == "History" else name
            alike = (other for other in others if header_score(other, layout) and layout.fits(other.top))
            notices += [
                f"{other.place} is not used. If it is the {name} table, name the sheet {title}." for other in alike
            ]
        elif name not in shared and sheet is not main and not sheet.is_empty():
            own[name] = _rows(sheet, FURTHER_TABLES[name], notices)
    may_be_pasted = bookings or named_sheet(sheets, SETTINGS_SHEET)
    rows = corridor_rows(
        main, [*own, *shared, *["History"] * bool(may_be_pasted or alias), *["Products"] * bool(products)]
    )
    unused: list[str] = []
    if products and "Products" not in shared:
        own |= _where_blank(products, "Products", rows, notices, unused)
    if alias and "History" not in shared:
        if own.get("History"):
            unused.append(f"{alias.place} is not used, since the sheet History is filled in. Keep only one of them.")
        else:
            own |= _where_blank(alias, "History", rows, notices, unused)
    if len(rows) > 1 and (
        left := next((row for row in rows if row["Corridor"] == EXAMPLE_NAME and row.has("Penalty")), None)
    ):
        notices.append(f"{left.place()}: {EXAMPLE_NAME} is our example, and counts in the totals. Delete the row.")
    notices += rows[0].table.notes
    used = (each[0].table.sheet for each in (rows, *own.values()) if each)
    notices += [f"{sheet.place} is hidden, but is used. To leave it out, rename it." for sheet in used if sheet.hidden]
    if extras := rows[0].table.extras:
        notices.append(f"{main.place}: columns not used: {', '.join(map(show, list(extras.values())[:10]))}.")
    return _Book(rows, own, sheets if may_be_pasted else [], unused)


def _where_blank(
    sheet: Sheet, table: str, corridors: list[Row], notices: list[str], unused: list[str]
) -> dict[str, list[Row]]:
    """An earlier release passed over a sheet of this name, so it counts only where what it replaces is blank."""
    columns, what = (FARE_COLUMNS, "fares and demands") if table == "Products" else (DEMAND_COLUMNS, "demands")
    names, layout = rows_by_name(corridors), FURTHER_TABLES[table]
    filled = {fold(name) for name, row in names.items() if any(map(row.has, columns))}
    if len(filled) == len({*map(fold, names)}) or sheet.is_empty():
        if header_score(sheet, layout) >= len(layout.required) and sum(map(any, sheet.top)) > 1:
            unused.append(f"{sheet.place} is not used. To use it, leave the corridor's {what} blank.")
        return {}
    rows = _rows(sheet, layout, notices)
    if passed := {str(row["Corridor"]) for row in rows if fold(str(row["Corridor"])) in filled}:
        notices.append(f"{sheet.place} is not used for {listed(sorted(passed))}. To use it, leave the {what} blank.")
    return {table: [row for row in rows if str(row["Corridor"]) not in passed]}


def _refuse_other_table(sheet: Sheet) -> None:
    """As when a History lies in a folder of inputs."""
    for name, layout in FURTHER_TABLES.items():
        if layout.fits(sheet.top) and not {*FARE_COLUMNS} & set(CORRIDORS.match(layout.header(sheet.top).titles)):
            raise CfcmError(
                f"{sheet.place}: this is a {name} table, not one of corridors. Name it with --{name.lower()} FILE."
            )
