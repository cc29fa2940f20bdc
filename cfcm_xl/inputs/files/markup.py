"""What other systems save as .xls: a web page with tables, or XML Spreadsheet 2003."""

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
from .sheets import Area, FileFormat, HiddenRow, Sheet

_UNSEEN, _STRUCK = r"display: *none", r"text-decoration[-a-z]*:[^;{}]*line-through"


class _Grid:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.rows: list[list[object]] = []
        self.merged: list[Area] = []
        self.struck: set[int] = set()
        self._reaching: list[Area] = []

    def start_row(self, hidden: bool, index: int = 0) -> None:
        check_size(self.path, max(index, len(self.rows)) + 1, 1)
        self.rows += [[] for _ in range(index - len(self.rows))]
        self._reaching = [area for area in self._reaching if area.bottom >= len(self.rows)]
        self.rows.append(HiddenRow() if hidden else [])

    def add(self, value: object, height: int, width: int, column: int = 0) -> int:
        """In the first free column from `column` on, which is given back."""
        row, top = self.rows[-1], len(self.rows) - 1
        column = max(column, len(row))
        for area in sorted(self._reaching, key=lambda area: area.left):
            column = area.right + 1 if area.left <= column <= area.right else column
        check_size(self.path, len(self.rows), column + width)
        row += [*[None] * (column - len(row)), value, *[None] * (width - 1)]
        if height * width > 1:
            self.merged.append(Area(top, column, top + height - 1, column + width - 1))
            self._reaching.append(self.merged[-1])
        return column

    def sheet(self, name: str, form: FileFormat, hidden: bool = False) -> Sheet:
        rows: Sequence[Sequence[object]] = self.rows
        return Sheet(
            f"{self.path}, sheet {name}",
            rows.__iter__,
            name,
            form=form,
            hidden=hidden,
            merged=self.merged.copy,
            struck=self.struck.copy,
        )


class _Tables(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path, self.column = path, -1
        self.tables: list[_Grid] = []
        self.open: list[_Grid] = []
        self.classes: dict[str, set[str]] = {_UNSEEN: set(), _STRUCK: set()}
        """By rule: the classes that the style sheets give it to."""
        self.aside: list[str] = []
        """Open tags whose text is no part of the cell's value: a footnote mark, a deletion, a hidden key to sort by."""

    def _styled(self, found: dict[str, str | None], rule: str) -> bool:
        classes, style = (found.get(name) or "" for name in ("class", "style"))
        return bool(re.search(rule, style) or self.classes[rule] & {*classes.split()})

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        found = dict(attrs)
        hidden = "hidden" in found or self._styled(found, _UNSEEN)
        if tag in ("table", "tr", "td", "th"):
            self.aside.clear()
        elif tag in ("sup", "del", *self.aside) or (hidden and tag in ("span", "div", "p", "a")):
            self.aside.append(tag)
        if tag in ("br", "p", "div"):
            self.handle_data(" ")
        elif tag in ("table", "tr", "script", "style"):
            self.column = -1
        if tag == "table":
            self.open.append(_Grid(self.path))
            self.tables.append(self.open[-1])
        elif self.open and (tag == "tr" or (tag in ("td", "th") and not self.open[-1].rows)):
            self.open[-1].start_row(hidden)
        if self.open and tag in ("td", "th"):
            height, width = (
                max(int(re.sub(r"\D", "", found.get(name) or "") or 1), 1) for name in ("rowspan", "colspan")
            )
            self.column = self.open[-1].add("", height, width)
        if self.open and (tag in ("s", "strike") or self._styled(found, _STRUCK)):
            self.open[-1].struck.add(len(self.open[-1].rows))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self.column = -1
        if tag == "table" and self.open:
            self.open.pop()
        if tag in self.aside:
            self.aside.remove(tag)

    def handle_data(self, data: str) -> None:
        if self.cdata_elem == "style":
            for rule, classes in self.classes.items():
                classes.update(_classes(data, rule))
        elif self.column >= 0 and not self.aside:
            row = self.open[-1].rows[-1]
            row[self.column] = f"{row[self.column]}{data}"


def _classes(style_sheet: str, rule: str) -> Iterator[str]:
    for selectors in re.findall(rf"(?:^|(?<=}}))([^{{}}]*){{[^{{}}]*{rule}", style_sheet):
        yield from re.findall(r"(?:^|,|<!--)\s*\w*\.([\w-]+)\s*(?=,|$)", selectors)


def _page(path: Path, form: FileFormat, notify: Callable[[str], None]) -> Iterator[str]:
    with path.open("rb") as file:
        start = file.read(4000)
    declared = re.search(rb"""charset=(?:3D)?["']?([\w-]+)""", start)
    named = form.encoding or (declared[1].decode() if declared else None)
    try:
        named = codecs.lookup(named).name if named and not form.encoding else named
    except LookupError:
        named = None
    if start.lower().startswith(b"mime-version"):  # a web page in a single file
        for part in email.message_from_bytes(path.read_bytes()).walk():
            if part.get_content_type() == "text/html" and isinstance(data := part.get_payload(decode=True), bytes):
                yield data.decode(named or "utf-8")
        return
    with path.open(encoding=encoding_of(path, named, notify)) as text:
        yield from iter(partial(text.read, 1 << 20), "")


def html_sheets(path: Path, form: FileFormat, notify: Callable[[str], None]) -> list[Sheet]:
    parser = _Tables(path)
    for piece in _page(path, form, notify):
        parser.feed(piece)
    parser.close()
    if not any(table.rows for table in parser.tables):
        raise CfcmError(f"{path}: this is a web page with no table in it. {SAVE_AS}")
    return [table.sheet(f"Table {at}", form) for at, table in enumerate(parser.tables, 1)]


def xml_sheets(path: Path, form: FileFormat) -> list[Sheet]:
    sheets, grid, percent_styles, struck_styles = [], _Grid(path), set(), set()
    with path.open("rb") as file:
        for _, element in iterparse(file):
            tag = local_name(element.tag)
            if tag == "Style":
                if any(re.search("%|Percent", attributes(each).get("Format", "")) for each in element):
                    percent_styles.add(attributes(element)["ID"])
                if any(attributes(each).get("StrikeThrough") == "1" for each in element):
                    struck_styles.add(attributes(element)["ID"])
            elif tag == "Row":
                grid.start_row(attributes(element).get("Hidden") == "1", int(attributes(element).get("Index", 1)) - 1)
                for cell in element:
                    found = attributes(cell)
                    height, width = (int(found.get(name, 0)) + 1 for name in ("MergeDown", "MergeAcross"))
                    value = _xml_value(cell, found.get("StyleID") in percent_styles)
                    grid.add(value, height, width, int(found.get("Index", 1)) - 1)
                if struck_styles and any(
                    attributes(each).get("StyleID") in struck_styles for each in (element, *element)
                ):
                    grid.struck.add(len(grid.rows))
                element.clear()
            elif tag == "Worksheet":
                hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
                sheets.append(grid.sheet(attributes(element)["Name"], form, hidden))
                grid = _Grid(path)
    return sheets


def _xml_value(cell: Element, is_percentage: bool) -> object:
    data = cell.find("{*}Data")
    kind, text = ("", "") if data is None else (attributes(data).get("Type"), "".join(data.itertext()))
    if not text.strip():
        return UNCALCULATED if "Formula" in attributes(cell) and kind != "String" else None
    if kind == "Number":
        return Percentage(text) if is_percentage else float(text)
    if kind == "DateTime":
        return dt.date.fromisoformat(text[:10])
    return text == "1" if kind == "Boolean" else text
