"""It is decided here which corridor a row of a further table belongs to."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from itertools import groupby, pairwise

from cfcm_xl.case import Problem
from cfcm_xl.core.checks import CfcmError, problem_and_remedy, show
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.names import fold, key, nearest

from .columns import CORRIDOR, CORRIDORS, DATE, DAY, PRODUCT
from .corridors import MAX_CORRIDORS
from .layout import Layout
from .sheet_choice import named_sheet
from .table import Row, Table

_MOST_SEARCHES = 50
"""Only this many unknown names are compared with every known one, which is slow with thousands of corridors."""
_NEAR_NAME = 0.8
"""An unknown name with this likeness to a corridor's may be a slip for it. Less holds back more corridors' advice."""
_NAMES_ONLY = Layout(CORRIDORS.name, [CORRIDOR], required=[CORRIDOR], checks_titles=False)


def corridor_names(sheets: list[Sheet]) -> list[str]:
    """Return the names on a sheet Corridors, if there is one that can be read."""
    sheet = named_sheet(sheets, CORRIDORS.name)
    if sheet is None:
        return []
    try:
        return list(rows_by_name(Table(sheet, _NAMES_ONLY).rows(MAX_CORRIDORS, "corridors")))
    except CfcmError:
        return []


def rows_by_name(corridors: list[Row]) -> dict[str, Row]:
    """Return the first row of each corridor."""
    rows: dict[str, Row] = {}
    for row in corridors:
        with suppress(CfcmError):  # A name that cannot be read is reported with its own row.
            rows.setdefault(row.read(CORRIDOR), row)
    return rows


def share_out(
    tables: Mapping[str, list[Row]], corridors: list[Row], problems: list[Problem], refused: dict[str, str]
) -> defaultdict[str, dict[str, list[Row]]]:
    """Return the rows of further tables, by corridor and then by table.

    Each unknown name is added to `problems` once. Every corridor that its rows may belong to is added to `refused`,
    with the reason, since its advice could rest on too few rows.
    """
    names = set(rows_by_name(corridors))
    shared_out: defaultdict[str, dict[str, list[Row]]] = defaultdict(dict)
    if not names:
        return shared_out
    for table_name, rows in tables.items():
        owners = _owners(rows, names, problems)
        strays: defaultdict[object, list[Row]] = defaultdict(list)
        for row in rows:
            written = row[CORRIDOR]
            if written in owners:
                shared_out[owners[written]].setdefault(table_name, []).append(row)
            else:
                strays[written].append(row)
        if not strays:
            continue
        neighbours = _neighbours(rows, owners)
        for written, own in strays.items():
            beside = {name for name in neighbours[written] if not _repeat(own, shared_out[name][table_name])}
            alike = names if len(strays) > _MOST_SEARCHES else _alike(own[0], names)
            reason = f"no advice, since {own[0].place()} was refused and may belong to this corridor."
            for name in beside | alike:
                refused.setdefault(name, f"{reason} Mend that row first.")
    return shared_out


def with_known_owner(rows: list[Row], corridors: list[Row], notes: list[str]) -> list[Row]:
    """Return the rows that belong to one of the corridors. Each unknown name gets one note."""
    names = set(rows_by_name(corridors))
    problems: list[Problem] = []
    owners = _owners(rows, names, problems) if names else {}
    for problem in problems:
        what, remedy = problem_and_remedy(problem.message)
        notes.append(f"{what}, so that row is not used. {remedy}")
    return [row for row in rows if row[CORRIDOR] in owners]


def _owners(rows: list[Row], names: set[str], problems: list[Problem]) -> dict[object, str]:
    """Return the corridor that each name as written stands for. An unknown name is added to `problems` instead."""
    first_rows: dict[object, Row] = {}
    for row in rows:
        first_rows.setdefault(row[CORRIDOR], row)
    owners = {}
    for written, row in first_rows.items():
        try:
            owners[written] = _owner(row, names, suggest=len(problems) < _MOST_SEARCHES)
        except CfcmError as error:
            problems.append(Problem("", str(error)))
    return owners


def _owner(row: Row, names: set[str], *, suggest: bool) -> str:
    """Return the row's corridor. Its name may be in another case, or left out, if that leaves no doubt."""
    if not row.has(CORRIDOR):
        if len(names) == 1:
            return next(iter(names))
        raise CfcmError(f"{row.place(CORRIDOR)}: Corridor is blank. Name it on every row.")
    name = row.read(CORRIDOR)
    if name in names:
        return name
    matches = [other for other in names if fold(other) == fold(name)]
    if len(matches) == 1:
        return matches[0]
    suggestion = f"; the nearest is {show(nearest(name, sorted(names)))}" if suggest else ""
    raise CfcmError(
        f"{row.place(CORRIDOR)}: the corridor {show(name)} is unknown{suggestion}. Correct it, or add the corridor."
    )


def _neighbours(rows: list[Row], owners: Mapping[object, str]) -> defaultdict[object, set[str]]:
    """Return for each name as written the known corridors of the rows just above and below its own."""
    runs = [written for written, _ in groupby(row[CORRIDOR] for row in rows)]
    neighbours = defaultdict(set)
    for upper, lower in pairwise(runs):
        if upper in owners:
            neighbours[lower].add(owners[upper])
        if lower in owners:
            neighbours[upper].add(owners[lower])
    return neighbours


def _repeat(strays: list[Row], own: list[Row]) -> bool:
    """Return whether the strays list a day, date or product of a corridor again, and so are another corridor's."""
    for column in (DAY, DATE, PRODUCT):
        if column in own[0].table.columns:
            return bool({row[column] for row in strays} & {row[column] for row in own})
    return False


def _alike(row: Row, names: set[str]) -> set[str]:
    """Return the corridors whose names the row's could be a slip for."""
    if len(names) == 1 or not row.has(CORRIDOR):
        return names
    written = str(row[CORRIDOR])
    return {name for name in names if nearest(written, [name], _NEAR_NAME) or key(written) in key(name)}
