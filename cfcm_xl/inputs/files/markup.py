"""Two formats that other systems save as .xls are read here: a web page with tables, and XML Spreadsheet 2003."""

import codecs
import datetime as dt
import email
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from html.parser import HTMLParser
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.values.cells import UNCALCULATED, Percentage

from .encodings import encoding_of
from .errors import SAVE_AS, check_size
from .package import attributes, local_name
from .sheets import Area, FileFormat, HiddenRow, Sheet, percent_divisor

_HIDDEN_CSS = r"display: *none"
_STRUCK_CSS = r"text-decoration[-a-z]*:[^;{}]*line-through"
_CELL_TAGS = ("td", "th")
_TABLE_TAGS = ("table", "tr", *_CELL_TAGS)
_SAMPLE_BYTES = 4000
"""A page declares its encoding near its top. Further down, the same words could be the text of a cell."""
_BLOCK_CHARACTERS = 1 << 20
"""A page is parsed in blocks of this size, so that its text is never in memory whole."""


class _Grid:
    """This builds a sheet row by row and cell by cell."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.rows: list[list[object]] = []
        self.merged: list[Area] = []
        self.struck_rows: set[int] = set()
        """These count from 1."""
        self._merged_in_row: list[Area] = []
        """These areas reach into the current row."""

    def start_row(self, hidden: bool, index: int = 0) -> None:
        """Start the next row, after as many empty ones as it takes to reach `index`."""
        check_size(self.path, max(index, len(self.rows)) + 1, 1)
        while len(self.rows) < index:
            self.rows.append([])
        self._merged_in_row = [area for area in self._merged_in_row if area.bottom >= len(self.rows)]
        self.rows.append(HiddenRow() if hidden else [])

    def add_cell(self, value: object, height: int, width: int, column: int = 0) -> int:
        """Put a cell in the first free column from `column` on, and return that column."""
        row = self.rows[-1]
        column = max(column, len(row))
        for area in sorted(self._merged_in_row, key=lambda area: area.left):
            if area.left <= column <= area.right:
                column = area.right + 1
        check_size(self.path, len(self.rows), column + width)
        row += [None] * (column - len(row))
        row.append(value)
        row += [None] * (width - 1)
        if height * width > 1:
            top = len(self.rows) - 1
            area = Area(top, column, top + height - 1, column + width - 1)
            self.merged.append(area)
            self._merged_in_row.append(area)
        return column

    def strike_row(self) -> None:
        """Note that the current row has text that is struck through."""
        self.struck_rows.add(len(self.rows))

    def sheet(self, name: str, form: FileFormat, hidden: bool = False) -> Sheet:
        rows: Sequence[Sequence[object]] = self.rows
        return Sheet(
            f"{self.path}, sheet {name}",
            lambda: iter(rows),
            name,
            form=form,
            hidden=hidden,
            merged=self.merged.copy,
            struck=self.struck_rows.copy,
        )


class _TableParser(HTMLParser):
    """This collects the tables of a web page in `tables`."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path
        self.tables: list[_Grid] = []
        self._open_tables: list[_Grid] = []
        """The innermost table is the last."""
        self._column: int | None = None
        """Text goes to the cell in this column. It is None outside a cell."""
        self._classes_with: dict[str, set[str]] = {_HIDDEN_CSS: set(), _STRUCK_CSS: set()}
        """The style sheets give each declaration to these classes."""
        self._ignored_tags: list[str] = []
        """The text in these open tags is no part of a value: a footnote mark, a deletion, a hidden key to sort by."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag_attributes = dict(attrs)
        hidden = "hidden" in tag_attributes or self._has_style(tag_attributes, _HIDDEN_CSS)
        if tag in _TABLE_TAGS:
            self._ignored_tags.clear()
            self._start_table_part(tag, tag_attributes, hidden)
        else:
            self._start_other_tag(tag, hidden)
        if self._open_tables and (tag in ("s", "strike") or self._has_style(tag_attributes, _STRUCK_CSS)):
            self._open_tables[-1].strike_row()

    def _has_style(self, tag_attributes: dict[str, str | None], declaration: str) -> bool:
        """Tell whether a tag has a CSS declaration, in its own style or through a class."""
        if re.search(declaration, tag_attributes.get("style") or ""):
            return True
        classes = (tag_attributes.get("class") or "").split()
        return not self._classes_with[declaration].isdisjoint(classes)

    def _start_table_part(self, tag: str, tag_attributes: dict[str, str | None], hidden: bool) -> None:
        """Start a table, a row or a cell."""
        self._column = None
        if tag == "table":
            table = _Grid(self.path)
            self.tables.append(table)
            self._open_tables.append(table)
        elif self._open_tables:
            table = self._open_tables[-1]
            if tag == "tr" or not table.rows:  # A first row may lack its <tr>.
                table.start_row(hidden)
            if tag in _CELL_TAGS:
                height = _span(tag_attributes.get("rowspan"))
                width = _span(tag_attributes.get("colspan"))
                self._column = table.add_cell("", height, width)

    def _start_other_tag(self, tag: str, hidden: bool) -> None:
        hides_text = hidden and tag in ("span", "div", "p", "a")
        # A tag within an ignored one of the same name is listed too, so that its end tag does not end the outer one.
        if tag in ("sup", "del") or hides_text or tag in self._ignored_tags:
            self._ignored_tags.append(tag)
        if tag in ("br", "p", "div"):
            self.handle_data(" ")
        elif tag in ("script", "style"):
            self._column = None

    def handle_endtag(self, tag: str) -> None:
        if tag in _TABLE_TAGS:
            self._column = None
        if tag == "table" and self._open_tables:
            self._open_tables.pop()
        if tag in self._ignored_tags:
            self._ignored_tags.remove(tag)

    def handle_data(self, data: str) -> None:
        if self.cdata_elem == "style":
            for declaration, classes in self._classes_with.items():
                classes.update(_classes_given(declaration, data))
        elif self._column is not None and not self._ignored_tags:
            row = self._open_tables[-1].rows[-1]
            row[self._column] = f"{row[self._column]}{data}"


def _span(attribute: str | None) -> int:
    """Return the number in a rowspan or colspan, which is at least 1."""
    if not attribute:
        return 1
    digits = re.sub(r"\D", "", attribute)
    return max(int(digits), 1) if digits else 1


def _classes_given(declaration: str, style_sheet: str) -> Iterator[str]:
    """Yield the classes to which a style sheet gives a declaration, by a simple selector such as .name or td.name."""
    selectors_of_rule = r"(?:^|(?<=}))([^{}]*){[^{}]*" + declaration
    for selectors in re.findall(selectors_of_rule, style_sheet):
        yield from re.findall(r"(?:^|,|<!--)\s*\w*\.([\w-]+)\s*(?=,|$)", selectors)


def _page_text(path: Path, form: FileFormat, notify: Callable[[str], None]) -> Iterator[str]:
    """Yield the HTML of a page in blocks."""
    with path.open("rb") as file:
        sample = file.read(_SAMPLE_BYTES)
    encoding = form.encoding or _declared_encoding(sample)
    if sample.lower().startswith(b"mime-version"):  # This is a web page in a single file, which is laid out as a mail.
        for part in email.message_from_bytes(path.read_bytes()).walk():
            if part.get_content_type() == "text/html":
                html = part.get_payload(decode=True)
                if isinstance(html, bytes):
                    yield html.decode(encoding or "utf-8")
        return
    with path.open(encoding=encoding_of(path, encoding, notify)) as text:
        yield from iter(partial(text.read, _BLOCK_CHARACTERS), "")


def _declared_encoding(sample: bytes) -> str | None:
    """Return the encoding that a page declares, or None if it declares none that Python knows."""
    declared = re.search(rb"""charset=(?:3D)?["']?([\w-]+)""", sample)
    if not declared:
        return None
    try:
        return codecs.lookup(declared[1].decode()).name
    except LookupError:
        return None


def html_sheets(path: Path, form: FileFormat, notify: Callable[[str], None]) -> list[Sheet]:
    parser = _TableParser(path)
    for block in _page_text(path, form, notify):
        parser.feed(block)
    parser.close()
    if not any(table.rows for table in parser.tables):
        raise CfcmError(f"{path}: this is a web page with no table in it. {SAVE_AS}")
    return [table.sheet(f"Table {number}", form) for number, table in enumerate(parser.tables, 1)]


def xml_sheets(path: Path, form: FileFormat) -> list[Sheet]:
    sheets = []
    percent_styles: dict[str, int] = {}
    struck_styles: set[str] = set()
    grid = _Grid(path)
    with path.open("rb") as file:
        for _, element in iterparse(file):
            tag = local_name(element.tag)
            if tag == "Style":
                number_format = "".join(attributes(each).get("Format", "") for each in element)
                if divisor := percent_divisor(number_format.replace("Percent", "0%")):
                    percent_styles[attributes(element)["ID"]] = divisor
                if any(attributes(each).get("StrikeThrough") == "1" for each in element):
                    struck_styles.add(attributes(element)["ID"])
            elif tag == "Row":
                _add_xml_row(grid, element, percent_styles, struck_styles)
                element.clear()
            elif tag == "Worksheet":
                hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
                sheets.append(grid.sheet(attributes(element)["Name"], form, hidden))
                grid = _Grid(path)
    return sheets


def _add_xml_row(grid: _Grid, row: Element, percent_styles: dict[str, int], struck_styles: set[str]) -> None:
    row_attributes = attributes(row)
    grid.start_row(hidden=row_attributes.get("Hidden") == "1", index=int(row_attributes.get("Index", 1)) - 1)
    for cell in row:
        cell_attributes = attributes(cell)
        height = int(cell_attributes.get("MergeDown", 0)) + 1
        width = int(cell_attributes.get("MergeAcross", 0)) + 1
        value = _xml_value(cell, percent_styles.get(cell_attributes.get("StyleID", "")))
        grid.add_cell(value, height, width, column=int(cell_attributes.get("Index", 1)) - 1)
    if struck_styles and any(attributes(each).get("StyleID") in struck_styles for each in (row, *row)):
        grid.strike_row()


def _xml_value(cell: Element, divisor: int | None) -> object:
    data = cell.find("{*}Data")
    if data is None:
        return UNCALCULATED if "Formula" in attributes(cell) else None
    value_type = attributes(data).get("Type")
    text = "".join(data.itertext())
    if not text.strip():
        return UNCALCULATED if "Formula" in attributes(cell) and value_type != "String" else None
    if value_type == "Number":
        return Percentage(float(text) / divisor) if divisor else float(text)
    if value_type == "DateTime":
        return dt.date.fromisoformat(text[: len("YYYY-MM-DD")])
    if value_type == "Boolean":
        return text == "1"
    return text
