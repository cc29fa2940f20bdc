"""This module finds everything in a workbook that can hold a reference, so that one pass reads or rewrites them all."""

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from openpyxl.descriptors.serialisable import Serialisable
from openpyxl.utils import quote_sheetname
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.formula import ArrayFormula, DataTableFormula

from .references import Place
from .round_trip import PictureLink


class Holder(NamedTuple):
    """This points to one text in openpyxl's objects that can hold references, such as a cell's formula."""

    owner: Any
    key: str | int
    """This is the name of the owner's attribute, or an index if the owner is a list."""
    place: Place

    @property
    def text(self) -> str:
        """Return the text, which is blank if the owner has none."""
        value = self.owner[self.key] if isinstance(self.key, int) else getattr(self.owner, self.key, None)
        return "" if value is None else str(value)

    def rewrite(self, change: Callable[[str, Place], str]) -> None:
        old_text = self.text
        if not old_text:
            return
        new_text = change(old_text, self.place)
        if new_text == old_text:
            return
        if isinstance(self.key, int):
            self.owner[self.key] = new_text
        else:
            setattr(self.owner, self.key, new_text)


@dataclass
class _PivotSource:
    """A pivot table stores the sheet and the range of its source apart. This shows them as one reference."""

    source: Any

    @property
    def ref(self) -> str:
        return f"{quote_sheetname(self.source.sheet)}!{self.source.ref}"

    @ref.setter
    def ref(self, text: str) -> None:
        self.source.ref = text.rpartition("!")[2]


def holders(workbook: Any, titles: Container[str], repeated_rows: Mapping[str, Container[int]]) -> Iterator[Holder]:
    """Yield the holders of the workbook itself and of the sheets with these titles. `repeated_rows` is by title."""
    for name in workbook.defined_names.values():
        yield Holder(name, "attr_text", Place(None))
    pivot_caches: dict[int, Any] = {}  # Pivot tables can share a cache, which must be rewritten only once.
    for sheet in (*workbook.worksheets, *workbook.chartsheets):
        if sheet.title not in titles:
            continue
        for chart in sheet._charts:
            yield from _in_chart(chart, set(), spans_copies=True)
        if sheet in workbook.worksheets:
            yield from _in_worksheet(sheet, repeated_rows.get(sheet.title, ()))
            for pivot in sheet._pivots:
                pivot_caches[id(pivot.cache)] = pivot.cache
    for cache in pivot_caches.values():
        source = cache.cacheSource.worksheetSource
        if source and source.ref and source.sheet:
            yield Holder(_PivotSource(source), "ref", Place(None, spans_copies=True))


def cell_holders(cell: Any, place: Place) -> Iterator[Holder]:
    """Yield the holders of a cell's formula and of its link."""
    if isinstance(cell.value, ArrayFormula | DataTableFormula):
        for key in ("text", "ref", "r1", "r2"):
            yield Holder(cell.value, key, place)
    elif cell.data_type == "f":
        yield Holder(cell, "value", place)
    link = cell.hyperlink
    if link:
        link_place = place._replace(repeated_row=None)  # A link does not fill down.
        yield Holder(link, "location", link_place)
        if (link.target or "").startswith("#"):
            yield Holder(link, "target", link_place)


def _in_worksheet(sheet: Any, repeated_rows: Container[int]) -> Iterator[Holder]:
    on_sheet = Place(sheet.title)
    for cell in sheet._cells.values():
        if cell.data_type == "f" or cell.hyperlink:
            repeated_row = cell.row if cell.row in repeated_rows else None
            yield from cell_holders(cell, Place(sheet.title, repeated_row))
    for name in sheet.defined_names.values():
        yield Holder(name, "attr_text", on_sheet)
    yield from _in_conditional_formats(sheet, repeated_rows)
    yield from _in_validations(sheet, repeated_rows)
    yield from _in_filter_and_tables(sheet, repeated_rows)
    for pivot in sheet._pivots:
        yield Holder(pivot.location, "ref", on_sheet)
    for image in sheet._images:
        for element in _with_descendants(image.anchor, set()):
            if PictureLink.is_encoded_link(element):
                yield Holder(PictureLink(element), "location", on_sheet)


def _in_conditional_formats(sheet: Any, repeated_rows: Container[int]) -> Iterator[Holder]:
    for formatting in sheet.conditional_formatting:
        for rule in formatting.rules:
            for index in range(len(rule.formula)):
                yield Holder(rule.formula, index, _rule_place(sheet, formatting.sqref, repeated_rows))
            scales = [scale for scale in (rule.colorScale, rule.dataBar, rule.iconSet) if scale]
            for scale in scales:
                for threshold in scale.cfvo:
                    if isinstance(threshold.val, str):
                        yield Holder(threshold, "val", Place(sheet.title))


def _in_validations(sheet: Any, repeated_rows: Container[int]) -> Iterator[Holder]:
    for rule in sheet.data_validations.dataValidation:
        lists_a_range = rule.type == "list" and "(" not in (rule.formula1 or "")
        place = _rule_place(sheet, rule.sqref, repeated_rows)._replace(spans_copies=lists_a_range)
        yield Holder(rule, "formula1", place)
        yield Holder(rule, "formula2", place)
        yield Holder(rule, "sqref", Place(sheet.title, spans_copies=True))


def _rule_place(sheet: Any, cells: Any, repeated_rows: Container[int]) -> Place:
    """Return the place of a rule's formula, which is written for the first of the cells that the rule covers."""
    top_row = min(area.min_row for area in cells.ranges)
    if top_row in repeated_rows:
        return Place(sheet.title, top_row, filled_by_excel=True)
    return Place(sheet.title)


def _in_filter_and_tables(sheet: Any, repeated_rows: Container[int]) -> Iterator[Holder]:
    for table in (sheet.auto_filter, *sheet.tables.values()):
        for element in _with_descendants(table, set()):
            if hasattr(element, "ref"):
                yield Holder(element, "ref", Place(sheet.title, spans_copies=True))
        for column in getattr(table, "tableColumns", ()):
            repeated_row = _first_repeated_row(table, repeated_rows)
            yield Holder(column.calculatedColumnFormula, "attr_text", Place(sheet.title, repeated_row))
            yield Holder(column.totalsRowFormula, "attr_text", Place(sheet.title))


def _first_repeated_row(table: Any, repeated_rows: Container[int]) -> int | None:
    area = CellRange(table.ref)
    return next((row for row in range(area.min_row, area.max_row + 1) if row in repeated_rows), None)


def _in_chart(element: Any, seen: set[int], *, spans_copies: bool) -> Iterator[Holder]:
    """Yield the holders in a chart, or in an element of one.

    Values and categories span all copies of a repeated row. Titles and the names of series, both under "tx", do not.
    """
    if id(element) in seen:
        return
    seen.add(id(element))
    yield Holder(element, "f", Place(None, spans_copies=spans_copies))
    for name, child in _children(element):
        yield from _in_chart(child, seen, spans_copies=spans_copies and name != "tx")


def _with_descendants(element: Any, seen: set[int]) -> Iterator[Any]:
    """Yield one of openpyxl's XML elements and all that lie within it, each once."""
    if id(element) in seen or not isinstance(element, Serialisable):
        return
    seen.add(id(element))
    yield element
    for _, child in _children(element):
        yield from _with_descendants(child, seen)


def _children(element: Any) -> Iterator[tuple[str, Serialisable]]:
    """Yield each XML element directly within this one, after the name of the attribute that holds it."""
    for name, value in vars(element).items():
        candidates = value if isinstance(value, list | tuple) else [value]
        for candidate in candidates:
            if isinstance(candidate, Serialisable):
                yield name, candidate
