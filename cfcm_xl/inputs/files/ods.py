"""Reading .ods: values from calamine, and a pass of our own for errors, hidden rows, merged cells and size."""

import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from cfcm_xl.inputs.values.cells import UNCALCULATED

from .calamine import Marks, marked_sheet
from .errors import check_size
from .package import attributes, local_name
from .sheets import Area, FileFormat, Sheet


def ods_sheets(path: Path, form: FileFormat) -> list[Sheet]:
    sheets, hidden_styles, marks, row = [], set(), Marks(), 0
    struck_styles: set[str] = set()
    with zipfile.ZipFile(path) as archive, archive.open("content.xml") as file:
        for _, element in iterparse(file):
            tag = local_name(element.tag)
            if tag == "style":
                found = {key: value for each in (*element, element) for key, value in attributes(each).items()}
                if found.get("display") == "false":
                    hidden_styles.add(found["name"])
                if found.get("text-line-through-style", "none") != "none":
                    struck_styles.add(found["name"])
            elif tag == "table-row":
                row = _ods_row(path, element, row, marks, struck_styles)
                element.clear()
            elif tag == "table":
                found = attributes(element)
                sheets.append(marked_sheet(path, form, found["name"], marks, found.get("style-name") in hidden_styles))
                marks, row = Marks(), 0
                element.clear()
    return sheets


def _ods_row(path: Path, element: Element, row: int, marks: Marks, struck_styles: set[str]) -> int:
    """Gives the number of the next row."""
    rows, column = range(row, row + int(attributes(element).get("number-rows-repeated", 1))), 0
    for cell in element:
        found = attributes(cell)
        columns = range(column, column + int(found.get("number-columns-repeated", 1)))
        column, text = columns.stop, "".join(cell.itertext())
        height, width = (int(found.get(f"number-{each}-spanned", 1)) for each in ("rows", "columns"))
        if height * width > 1:
            marks.merged.append(Area(row, columns.start, row + height - 1, columns.start + width - 1))
        if "value-type" not in found and "formula" not in found:
            continue
        marks.rows, marks.columns = rows.stop, max(marks.columns, column)
        check_size(path, marks.rows, marks.columns)  # now, since calamine reads all sheets at once
        if struck_styles and any(attributes(each).get("style-name") in struck_styles for each in cell.iter()):
            marks.struck.update(rows)
        error = (
            text
            if found.get("value-type") == "error"
            else UNCALCULATED
            if "value-type" not in found and not len(cell)
            else ""
        )
        for at in rows if error or found.get("value-type") == "percentage" else ():
            marks.errors[at].update(dict.fromkeys(columns, error) if error else {})
            marks.percentages[at].extend(columns)
    if marks.rows == rows.stop and attributes(element).get("visibility", "visible") != "visible":
        marks.hidden.update(rows)
    return rows.stop
