"""A template workbook: finding its {{fields}}, and checking it before any work is done."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from openpyxl.cell.cell import Cell
from openpyxl.workbook import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.errors import reading
from cfcm_xl.inputs.files.workbooks import kind_of
from cfcm_xl.names import nearest

from .fields import Schema
from .round_trip import disguised, load, margins

FIELD = re.compile(r"\{\{\s*(.*?)\s*\}\}", re.DOTALL)
CONDITION = re.compile(r"\{\{\s*if\s+(not\s+)?(.*?)\s*\}\}", re.DOTALL | re.IGNORECASE)
HELP_SHEET = "Template help"


@dataclass(frozen=True)
class Template:
    path: Path
    data: bytes
    """Made ready for `round_trip.load`."""
    names: frozenset[str]
    """Those that its fields and conditions use."""

    def open(self) -> Workbook:
        with reading(self.path):
            return load(self.data)


def fields_in(text: str) -> list[str]:
    """Letter case does not count."""
    return [name.lower() for name in FIELD.findall(text)]


def field_cells(sheet: Worksheet) -> Iterator[Cell]:
    for cell in list(sheet._cells.values()):
        if cell.data_type == "s" and isinstance(cell.value, str) and ("{{" in cell.value or "}}" in cell.value):
            yield cell


def load_template(schema: Schema, path: Path) -> Template:
    if kind_of(path) != "xlsx":
        raise CfcmError(f"{path}: a template must be an .xlsx workbook. Start from a copy made by cfcm template.")
    with reading(path):
        try:
            workbook = load(data := disguised(path.read_bytes()))
        except (TypeError, ValueError):  # openpyxl fails on some pivot tables; losing them gets a warning
            workbook = load(data := disguised(path.read_bytes(), pivots=False))
    found = [
        (sheet.title, f"cell {cell.coordinate}", str(cell.value))
        for sheet in workbook.worksheets
        for cell in field_cells(sheet)
    ]
    in_margins = [
        (sheet.title, "page header or footer", item.text) for sheet, _, item in margins(workbook) if "{{" in item.text
    ]
    if not found and not in_margins:
        raise CfcmError(f"{path}: the template has no {{{{fields}}}}. Start from a copy made by cfcm template.")
    faults = [
        f"{path}, sheet {title}, {place}: {fault}"
        for texts, names in ((found, schema.names), (in_margins, list(schema.fields)))
        for title, place, text in texts
        for fault in _faults(text, names, schema)
    ]
    if faults:
        raise CfcmError("\n".join(faults))
    used = (fields_in(CONDITION.sub(r"{{\2}}", text)) for *_, text in (*found, *in_margins))
    return Template(path, data, frozenset().union(*used))


def _faults(text: str, names: list[str], schema: Schema) -> Iterator[str]:
    for _, name in CONDITION.findall(text):
        if name.lower() not in (known := [*schema.fields, *schema.tables]):
            yield (
                f"the condition {show(name)} is unknown; the nearest is {{{{if {nearest(name, known)}}}}}. Correct it."
            )
    text = CONDITION.sub("", text)
    if re.search(r"\{\{|\}\}", FIELD.sub("", text)):
        yield f"{show(text)} has unmatched braces. Write a field as {{{{name}}}}."
    for name in fields_in(text):
        if name in schema.names and name not in names:
            yield f"{{{{{name}}}}} belongs to a table or chart, which needs cells. Move it to a cell."
        elif name not in names:
            yield f"the field {show(name)} is unknown; the nearest is {{{{{nearest(name, names)}}}}}. Correct it."
        elif name.startswith("chart.") and FIELD.sub("", text, 1).strip():
            yield f"{show(text)} has a chart and other text. Give the chart a cell of its own."
