"""An order may have several lines, with its status on one of them. The other lines then take that status.

Lines belong together by their corridor, reference and version, so they may stand in any order. Only a line that has no
reference either belongs to the order above it.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.body import MOST_REMEMBERED, Line
from cfcm_xl.inputs.tables.layout import AnyColumn
from cfcm_xl.inputs.tables.table import Table
from cfcm_xl.inputs.values.cells import is_blank
from cfcm_xl.names import fold

from .options import Export
from .row_reader import RowReader
from .selection import as_label, as_reference, as_shown
from .sizes import Sizes
from .statuses import is_status
from .suspects import Suspects

_MOSTLY_LABELLED = 0.9
"""If this share of a corridor's orders has a label, a blank is no status of its own. The rest may be cut off."""
_OF_A_LINE = re.compile(r"\b(line|item|position|regel)\b", re.IGNORECASE)
_SEVERAL = object()
"""This stands for the label of an order whose lines have different ones."""

_fold = lru_cache(maxsize=MOST_REMEMBERED)(fold)


class Orders(NamedTuple):
    """These are the labels that the blanks of one sheet take from their orders."""

    title: str
    """This is the header of the column of references."""
    labels: Mapping[AnyColumn, Mapping[int, str]]
    """Each column that is filtered has a label for the number of a line."""

    def filled_in(self, lines: Iterator[Line], table: Table) -> Iterator[Line]:
        positions = [(table.positions[column.name], labels) for column, labels in self.labels.items()]
        for line in lines:
            values = list(line.values)
            for position, labels in positions:
                values[position] = labels.get(line.number, values[position])
            yield Line(line.number, values, line.overflows, line.all_cells)


def given_orders(sheet: Sheet, export: Export) -> Orders | None:
    """Return the labels that blanks take by the column that the user named with --order, if there are any.

    An order's status holds for all its lines. Another label, such as a mark for dangerous goods, may be of one line,
    and so is shared only if nearly every order has one.
    """
    if not export.titles("Order") or not export.filters:
        return None
    reader = _new_reader(sheet, export)
    place = reader.table.columns[reader.column["Order"]]
    least_shares = {
        column: 0 if is_status(column.name) and not _OF_A_LINE.search(column.name) else _MOSTLY_LABELLED
        for column in reader.filtered_columns
    }
    return _read_orders(reader, place, least_shares)


def evident_orders(scanned: RowReader, suspects: Suspects) -> Orders | None:
    """Return the labels that blanks take without --order, in a sheet that was `scanned` as it stands.

    A blank then takes a label only where it cannot mean something by itself: no filter names it, and nearly every
    order of the corridor has one.
    """
    columns = [column for column in scanned.filtered_columns if scanned.has_doubtful_blanks(column)]
    places = suspects.order_columns() if columns and not scanned.export.titles("Order") else []
    if not places:
        return None
    return _read_orders(
        _new_reader(scanned.table.sheet, scanned.export), places[0], dict.fromkeys(columns, _MOSTLY_LABELLED)
    )


def _new_reader(sheet: Sheet, export: Export) -> RowReader:
    """Return a reader of its own, so that no row is counted twice for the notes."""
    return RowReader(Table(sheet, export.layout), export, Sizes(()), Counter())


def _read_orders(reader: RowReader, place: int, least_shares: Mapping[AnyColumn, float]) -> Orders | None:
    """Read the sheet. A column's blanks take a label if at least that share of their corridor's orders has one."""
    table = reader.table
    columns = {column: _Column(table.positions[column.name]) for column in least_shares}
    version_position = table.positions[reader.column["Version"].name] if "Version" in reader.column else None
    corridor, order = "", 0
    for line in reader.filled_down(table.lines()):
        if reference := as_reference(line.all_cells[place]):
            corridor = _fold(reader.corridor_as_written(line))
            version = None if version_position is None else line.values[version_position]
            order = hash((corridor, reference, version))  # A hash takes less memory.
        for own in columns.values():
            own.add(line, corridor, order)
    labels = {column: taken for column, own in columns.items() if (taken := own.taken(least_shares[column]))}
    return Orders(as_shown(table.titles[place]), labels) if labels else None


class _Column:
    """This gathers the labels of the orders in one column, and the lines that have none."""

    def __init__(self, position: int) -> None:
        self._position = position
        self._labels: dict[int, object] = {}
        """An order that has only blanks so far has None."""
        self._blanks: list[tuple[int, str, int]] = []
        self._orders: Counter[str] = Counter()
        self._labelled: Counter[str] = Counter()
        """These two count orders by their corridor."""
        self._label_of: dict[object, str] = {}

    def add(self, line: Line, corridor: str, order: int) -> None:
        cell = line.values[self._position]
        if order not in self._labels:
            self._labels[order] = None
            self._orders[corridor] += 1
        if is_blank(cell):
            self._blanks.append((line.number, corridor, order))
            return
        if cell not in self._label_of:
            self._label_of[cell] = as_label(as_shown(cell))
        label = self._label_of[cell]
        if self._labels[order] is None:
            self._labels[order] = label
            self._labelled[corridor] += 1
        elif self._labels[order] != label:
            self._labels[order] = _SEVERAL

    def taken(self, least_share: float) -> dict[int, str]:
        """Return the label that each blank takes, on corridors where at least that share of the orders has one."""
        corridors = {name for name, orders in self._orders.items() if self._labelled[name] >= least_share * orders}
        labels = ((number, self._labels[order]) for number, corridor, order in self._blanks if corridor in corridors)
        return {number: label for number, label in labels if isinstance(label, str)}
