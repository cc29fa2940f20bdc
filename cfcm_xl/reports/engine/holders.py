"""Everything in a workbook that holds a reference, so that one pass can read or rewrite them all."""

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from openpyxl.descriptors.serialisable import Serialisable
from openpyxl.utils import quote_sheetname
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.formula import ArrayFormula, DataTableFormula

from .references import Place
from .round_trip import LinkTarget


class Holder(NamedTuple):
    owner: Any
    key: str | int
    """An attribute, or an index in a list."""
    place: Place

    @property
    def text(self) -> str:
        value = self.owner[self.key] if isinstance(self.key, int) else getattr(self.owner, self.key, None)
        return "" if value is None else str(value)

    def rewrite(self, change: Callable[[str, Place], str]) -> None:
        if (old := self.text) and (new := change(old, self.place)) != old:
            if isinstance(self.key, int):
                self.owner[self.key] = new
            else:
                setattr(self.owner, self.key, new)


@dataclass
class _Source:
    """A pivot table's, which names its sheet apart."""

    source: Any

    @property
    def ref(self) -> str:
        return f"{quote_sheetname(self.source.sheet)}!{self.source.ref}"

    @ref.setter
    def ref(self, text: str) -> None:
        self.source.ref = text.rpartition("!")[2]


def cell_holders(cell: Any, place: Place) -> Iterator[Holder]:
    if isinstance(cell.value, ArrayFormula | DataTableFormula):
        yield from (Holder(cell.value, key, place) for key in ("text", "ref", "r1", "r2"))
    elif cell.data_type == "f":
        yield Holder(cell, "value", place)
    if link := cell.hyperlink:
        yield Holder(link, "location", place._replace(row=None))
        if (link.target or "").startswith("#"):
            yield Holder(link, "target", place._replace(row=None))


def holders(workbook: Any, sheets: Container[str], repeated: Mapping[str, Container[int]]) -> Iterator[Holder]:
    """Those of the workbook and of `sheets`. `repeated` has each sheet's repeated rows."""
    yield from (Holder(name, "attr_text", Place(None)) for name in workbook.defined_names.values())
    caches: dict[int, Any] = {}
    for sheet in (*workbook.worksheets, *workbook.chartsheets):
        if sheet.title in sheets:
            for chart in sheet._charts:
                yield from _chart(chart, set(), whole=True)
        if sheet.title in sheets and sheet in workbook.worksheets:
            yield from _sheet(sheet, repeated.get(sheet.title, ()))
            caches |= {id(pivot.cache): pivot.cache for pivot in sheet._pivots}
    for cache in caches.values():
        if (source := cache.cacheSource.worksheetSource) and source.ref and source.sheet:
            yield Holder(_Source(source), "ref", Place(None, whole=True))


def _sheet(sheet: Any, repeated: Container[int]) -> Iterator[Holder]:
    here, area = Place(sheet.title), Place(sheet.title, whole=True)

    def rule_place(cells: Any) -> Place:
        """A rule's formula is written for the first cell that it covers."""
        top = min(each.min_row for each in cells.ranges)
        return Place(sheet.title, top, pin=True) if top in repeated else here

    for cell in sheet._cells.values():
        if cell.data_type == "f" or cell.hyperlink:
            yield from cell_holders(cell, Place(sheet.title, cell.row if cell.row in repeated else None))
    yield from (Holder(name, "attr_text", here) for name in sheet.defined_names.values())
    for entry in sheet.conditional_formatting:
        for rule in entry.rules:
            yield from (Holder(rule.formula, at, rule_place(entry.sqref)) for at in range(len(rule.formula)))
            for scale in filter(None, (rule.colorScale, rule.dataBar, rule.iconSet)):
                yield from (Holder(point, "val", here) for point in scale.cfvo if isinstance(point.val, str))
    for rule in sheet.data_validations.dataValidation:
        place = rule_place(rule.sqref)._replace(whole=rule.type == "list" and "(" not in (rule.formula1 or ""))
        yield from (Holder(rule, "formula1", place), Holder(rule, "formula2", place), Holder(rule, "sqref", area))
    for table in (sheet.auto_filter, *sheet.tables.values()):
        yield from (Holder(part, "ref", area) for part in _parts(table, set()) if hasattr(part, "ref"))
        for column in getattr(table, "tableColumns", ()):
            row = next((row for row in _rows_of(table) if row in repeated), None)
            yield Holder(column.calculatedColumnFormula, "attr_text", Place(sheet.title, row))
            yield Holder(column.totalsRowFormula, "attr_text", here)
    yield from (Holder(pivot.location, "ref", here) for pivot in sheet._pivots)
    for image in sheet._images:
        links = (LinkTarget(part) for part in _parts(image.anchor, set()) if LinkTarget.is_one(part))
        yield from (Holder(link, "location", here) for link in links)


def _rows_of(table: Any) -> range:
    area = CellRange(table.ref)
    return range(area.min_row, area.max_row + 1)


def _children(item: Any) -> Iterator[tuple[str, Serialisable]]:
    for name, value in vars(item).items():
        yield from (
            (name, each)
            for each in (value if isinstance(value, list | tuple) else [value])
            if isinstance(each, Serialisable)
        )


def _parts(item: Any, seen: set[int]) -> Iterator[Any]:
    if id(item) not in seen and isinstance(item, Serialisable):
        seen.add(id(item))
        yield item
        for _, child in _children(item):
            yield from _parts(child, seen)


def _chart(item: Any, seen: set[int], *, whole: bool) -> Iterator[Holder]:
    """Series and categories take in a whole table; titles and the names of series do not."""
    if id(item) not in seen:
        seen.add(id(item))
        yield Holder(item, "f", Place(None, whole=whole))
        for name, child in _children(item):
            yield from _chart(child, seen, whole=whole and name != "tx")
