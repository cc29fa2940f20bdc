"""Calamine reads the values of an .ods file. A pass of our own finds errors, hidden rows, merged cells and the size."""

import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from cfcm_xl.inputs.values.cells import UNCALCULATED

from .calamine import SheetDetails, sheet_with_details
from .errors import check_size
from .package import attributes, local_name
from .sheets import Area, FileFormat, Sheet


def ods_sheets(path: Path, form: FileFormat) -> list[Sheet]:
    sheets = []
    hidden_styles: set[str] = set()
    struck_styles: set[str] = set()
    details = SheetDetails()
    next_row = 0
    with zipfile.ZipFile(path) as archive, archive.open("content.xml") as file:
        for _, element in iterparse(file):
            tag = local_name(element.tag)
            if tag == "style":
                style = _style_properties(element)
                if style.get("display") == "false":
                    hidden_styles.add(style["name"])
                if style.get("text-line-through-style", "none") != "none":
                    struck_styles.add(style["name"])
            elif tag == "table-row":
                next_row = _scan_row(path, element, next_row, details, struck_styles)
                element.clear()
            elif tag == "table":
                table = attributes(element)
                hidden = table.get("style-name") in hidden_styles
                sheets.append(sheet_with_details(path, form, table["name"], details, hidden=hidden))
                details = SheetDetails()
                next_row = 0
                element.clear()
    return sheets


def _style_properties(style: Element) -> dict[str, str]:
    """Return the attributes of a style together with those of its children."""
    properties: dict[str, str] = {}
    for element in (*style, style):
        properties |= attributes(element)
    return properties


def _scan_row(path: Path, element: Element, top: int, details: SheetDetails, struck_styles: set[str]) -> int:
    """Add what a row shows to `details`, and return the index of the next row.

    One element can stand for several equal rows, or for several equal cells.
    """
    row_attributes = attributes(element)
    rows = range(top, top + int(row_attributes.get("number-rows-repeated", 1)))
    next_column = 0
    for cell in element:
        cell_attributes = attributes(cell)
        columns = range(next_column, next_column + int(cell_attributes.get("number-columns-repeated", 1)))
        next_column = columns.stop
        height = int(cell_attributes.get("number-rows-spanned", 1))
        width = int(cell_attributes.get("number-columns-spanned", 1))
        if height * width > 1:
            details.merged.append(Area(top, columns.start, top + height - 1, columns.start + width - 1))

        value_type = cell_attributes.get("value-type")
        if value_type is None and "formula" not in cell_attributes:
            continue
        details.height = rows.stop
        details.width = max(details.width, columns.stop)
        check_size(path, details.height, details.width)  # This cannot wait, since calamine reads all sheets at once.
        if struck_styles and any(attributes(each).get("style-name") in struck_styles for each in cell.iter()):
            details.struck_rows.update(rows)
        error = _error_in(cell, value_type)
        if error or value_type == "percentage":
            errors = dict.fromkeys(columns, error) if error else {}
            for row in rows:
                details.errors[row].update(errors)
                details.percentages[row].update(dict.fromkeys(columns, 1))

    has_values = details.height == rows.stop
    if has_values and row_attributes.get("visibility", "visible") != "visible":
        details.hidden_rows.update(rows)
    return rows.stop


def _error_in(cell: Element, value_type: str | None) -> str:
    """Return the error of a cell that has a value or a formula, or "" if it has none."""
    if value_type == "error":
        return "".join(cell.itertext())
    if value_type is None and len(cell) == 0:
        return UNCALCULATED
    return ""
