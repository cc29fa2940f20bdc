"""Which corridor a row of a further table belongs to."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from itertools import groupby

from cfcm_xl.case import Problem
from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.names import fold, key, nearest

from .corridors import MAX_CORRIDORS
from .layout import Layout
from .sheet_choice import named_sheet
from .table import Row, Table

_MOST_HINTS = 50
_NAMES_ONLY = Layout(["Corridor"], text=["Corridor"], strict=False)


def corridor_names(sheets: list[Sheet]) -> list[str]:
    """Those on a sheet Corridors, if there is one that can be read."""
    with suppress(CfcmError):
        if sheet := named_sheet(sheets, "Corridors"):
            return list(rows_by_name(Table(sheet, _NAMES_ONLY).rows(MAX_CORRIDORS, "corridors")))
    return []


def rows_by_name(corridors: list[Row]) -> dict[str, Row]:
    names = {}
    for row in reversed(corridors):
        with suppress(CfcmError):  # reported with its own row
            names[row.label("Corridor")] = row
    return dict(reversed(names.items()))


def share_out(
    tables: Mapping[str, list[Row]], corridors: list[Row], problems: list[Problem], refused: dict[str, str]
) -> defaultdict[str, dict[str, list[Row]]]:
    """Rows of further tables, by corridor and table. Each unknown name is reported once, and every corridor that its
    rows may belong to is `refused`, with the reason."""
    names = set(rows_by_name(corridors))
    details: defaultdict[str, dict[str, list[Row]]] = defaultdict(dict)
    for title, rows in tables.items() if names else ():
        owners: dict[object, str] = {}
        strays: defaultdict[object, list[Row]] = defaultdict(list)
        for row in rows:
            written = row["Corridor"]
            if written not in owners:
                try:
                    owners[written] = _owner(row, names, hint=len(problems) < _MOST_HINTS)
                except CfcmError as error:
                    owners[written] = ""
                    problems.append(Problem("", str(error)))
            (details[owners[written]].setdefault(title, []) if owners[written] else strays[written]).append(row)
        neighbours = _neighbours([row["Corridor"] for row in rows], owners) if strays else {}
        for written, own in strays.items():
            beside = {name for name in neighbours[written] if not _repeats(own, details[name][title])}
            for name in beside | _alike(own[0], names, search=len(strays) <= _MOST_HINTS):
                reason = f"no advice, since {own[0].place()} was refused and may belong to this corridor."
                refused.setdefault(name, f"{reason} Mend that row first.")
    return details


def _neighbours(written: list[object], owners: Mapping[object, str]) -> dict[object, set[str]]:
    """For each name as written: the known corridors of the rows just above and below its own."""
    runs = [name for name, _ in groupby(written)]
    found: dict[object, set[str]] = {name: set() for name in runs}
    for at, name in enumerate(runs):
        found[name].update(filter(None, (owners[other] for other in runs[max(at - 1, 0) : at + 2])))
    return found


def _repeats(strays: list[Row], own: list[Row]) -> bool:
    """Whether the strays list a day, date or product again, and so are another corridor's."""
    column = next((name for name in ("Day", "Date", "Product") if name in own[0].table.columns), None)
    return column is not None and bool({row[column] for row in strays} & {row[column] for row in own})


def _alike(row: Row, names: set[str], *, search: bool) -> set[str]:
    """The corridors whose names the row's could be a slip for. Without a `search`, that is all."""
    if len(names) == 1 or not row.has("Corridor") or not search:
        return names
    written = str(row["Corridor"])
    return {name for name in names if nearest(written, [name], 0.8) or key(written) in key(name)}


def _owner(row: Row, names: set[str], *, hint: bool) -> str:
    """The name may be in another case, or left out, if that leaves no doubt."""
    if not row.has("Corridor"):
        if len(names) == 1:
            return next(iter(names))
        raise CfcmError(f"{row.place('Corridor')}: Corridor is blank. Name it on every row.")
    name = row.label("Corridor")
    matches = [name] if name in names else [other for other in names if fold(other) == fold(name)]
    if len(matches) != 1:
        closest = f"; the nearest is {show(nearest(name, sorted(names)))}" if hint else ""
        raise CfcmError(
            f"{row.place('Corridor')}: the corridor {show(name)} is unknown{closest}. Correct it, or add the corridor."
        )
    return matches[0]
