"""This module finds the {{fields}} of a template workbook, and checks them before any work is done."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from openpyxl.cell.cell import Cell
from openpyxl.workbook import Workbook
from openpyxl.worksheet.cell_range import MultiCellRange
from openpyxl.worksheet.worksheet import Worksheet

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.errors import reading
from cfcm_xl.inputs.files.package import unzip, zip_parts
from cfcm_xl.inputs.files.workbooks import kind_of
from cfcm_xl.names import nearest

from .fields import CHART_PREFIX, Schema
from .round_trip import headers_and_footers, load, prepare

FIELD = re.compile(r"\{\{\s*(.*?)\s*\}\}", re.DOTALL)
"""This matches {{name}}, and a condition too. The group is what stands between the braces."""
CONDITION = re.compile(r"\{\{\s*if\s+(not\s+)?(.*?)\s*\}\}", re.DOTALL | re.IGNORECASE)
"""This matches {{if name}} and {{if not name}}. The groups are the word not, if it is there, and the name."""
_MERGED_AREA = re.compile(rb'<mergeCell ref="([^"]*)" */>')
HELP_SHEET = "Template help"


@dataclass(frozen=True)
class Template:
    path: Path
    data: bytes
    """This is the file as `round_trip.prepare` returns it."""
    merged_areas: tuple[str, ...] = ()
    """Our own templates keep each sheet's merged areas here, and not in the file. See `own_template`."""

    def open(self) -> Workbook:
        """Return a new copy of the workbook."""
        with reading(self.path):
            workbook = load(self.data)
        for sheet, areas in zip(workbook.worksheets, self.merged_areas, strict=False):
            sheet.merged_cells = MultiCellRange(areas)
        return workbook

    @cached_property
    def names(self) -> frozenset[str]:
        """Return the names that its fields and conditions use."""
        texts = (CONDITION.sub(r"{{\2}}", each.text) for each in _field_texts(self.open(), Schema("")))
        return frozenset(name for text in texts for name in fields_in(text))


class _FieldText(NamedTuple):
    """This is the text of a cell, page header or page footer that has fields."""

    text: str
    where: str
    allowed_names: Sequence[str]


def fields_in(text: str) -> list[str]:
    """Return the names of the fields in a text. They are in lower case, since letter case does not count."""
    return [name.lower() for name in FIELD.findall(text)]


def field_cells(sheet: Worksheet) -> Iterator[Cell]:
    """Yield the cells whose text has double braces, matched or not. The caller may add cells meanwhile."""
    for cell in list(sheet._cells.values()):
        if cell.data_type == "s" and isinstance(cell.value, str) and _has_braces(cell.value):
            yield cell


def _has_braces(text: str) -> bool:
    return "{{" in text or "}}" in text


def load_template(schema: Schema, path: Path) -> Template:
    """Return the template at `path`, or refuse it with a list of all faults in its fields."""
    if kind_of(path) != "xlsx":
        raise CfcmError(f"{path}: a template must be an .xlsx workbook. Start from a copy made by cfcm template.")
    data, workbook = _prepare_and_load(path)
    field_texts = list(_field_texts(workbook, schema))
    if not field_texts:
        raise CfcmError(f"{path}: the template has no {{{{fields}}}}. Start from a copy made by cfcm template.")
    faults = []
    for text, where, allowed_names in field_texts:
        for fault in (*_condition_faults(text, schema), *_field_faults(text, allowed_names, schema)):
            faults.append(f"{path}, {where}: {fault}")
    if faults:
        raise CfcmError("\n".join(faults))
    return Template(path, data)


def own_template(path: Path) -> Template:
    """Return a template that we ship. Its fields need no check, which would take as long as filling it.

    On loading, openpyxl works out the borders of every merged area, which takes most of its time. Our files already
    have those borders, so the areas are taken out of the file and put back afterwards.
    """
    with reading(path):
        parts = unzip(prepare(path.read_bytes()))
    merged_areas: list[str] = []
    while (sheet := f"xl/worksheets/sheet{len(merged_areas) + 1}.xml") in parts:
        merged_areas.append(b" ".join(_MERGED_AREA.findall(parts[sheet])).decode())
        parts[sheet] = _MERGED_AREA.sub(b"", parts[sheet])
    return Template(path, zip_parts(parts), tuple(merged_areas))


def _prepare_and_load(path: Path) -> tuple[bytes, Workbook]:
    with reading(path):
        try:
            data = prepare(path.read_bytes())
            return data, load(data)
        except (TypeError, ValueError):  # openpyxl fails on some pivot tables. `pitfalls` warns that they are lost.
            data = prepare(path.read_bytes(), keep_pivots=False)
            return data, load(data)


def _field_texts(workbook: Workbook, schema: Schema) -> Iterator[_FieldText]:
    all_names = schema.names
    for sheet in workbook.worksheets:
        for cell in field_cells(sheet):
            yield _FieldText(str(cell.value), f"sheet {sheet.title}, cell {cell.coordinate}", all_names)
    for sheet, _, header_footer in headers_and_footers(workbook):
        if "{{" in header_footer.text:
            yield _FieldText(header_footer.text, f"sheet {sheet.title}, page header or footer", schema.fields)


def _condition_faults(text: str, schema: Schema) -> Iterator[str]:
    for _, name in CONDITION.findall(text):
        known_names = [*schema.fields, *schema.tables]
        if name.lower() not in known_names:
            suggestion = _in_braces(f"if {nearest(name, known_names)}")
            yield f"the condition {show(name)} is unknown; the nearest is {suggestion}. Correct it."


def _field_faults(text: str, allowed_names: Sequence[str], schema: Schema) -> Iterator[str]:
    text = CONDITION.sub("", text)
    if _has_braces(FIELD.sub("", text)):
        yield f"{show(text)} has unmatched braces. Write a field as {_in_braces('name')}."
    for name in fields_in(text):
        if name in allowed_names:
            if name.startswith(CHART_PREFIX) and FIELD.sub("", text, count=1).strip():
                yield f"{show(text)} has a chart and other text. Give the chart a cell of its own."
        elif name in schema.names:
            yield f"{_in_braces(name)} belongs to a table or chart, which needs cells. Move it to a cell."
        else:
            suggestion = _in_braces(nearest(name, allowed_names) or "name")
            yield f"the field {show(name)} is unknown; the nearest is {suggestion}. Correct it."


def _in_braces(text: str) -> str:
    return "{{" + text + "}}"
