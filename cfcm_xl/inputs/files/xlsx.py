"""An .xlsx file is read with calamine, which is quick but holds a whole sheet in memory and leaves much unreported.

So a sheet's XML is handed to it in pieces of some rows, each as a workbook of its own. On the way, error cells and
formulas with no saved result are rewritten as text, and hidden rows and percentages are noted.
"""

import io
import itertools
import re
import zipfile
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring
from openpyxl.utils import column_index_from_string, range_boundaries

from cfcm_xl.inputs.values.cells import UNCALCULATED

from .calamine import SheetDetails, parse_sheet, rows_with_details
from .errors import check_size, reading
from .package import attributes, local_name, normalised, relationships, relationships_part, workbook_part
from .sheets import Area, FileFormat, Sheet, percent_divisor

_FIRST_PIECE_BYTES = 1 << 17
"""The first piece is small, since most callers want only the top of a sheet."""
_MAX_PIECE_BYTES = 40 << 20
"""No later piece is longer. Longer pieces read the shared parts less often, but take more memory."""
_PIECE_SIZE_RANGE = 8
"""Those later pieces may be this many times shorter, which saves memory if the shared parts are small."""
_PIECE_TO_SHARED_RATIO = 3
"""Within that range a piece is this many times as long as the shared parts, so that most time goes to its rows."""
_MAX_PIECE_CELLS = 8_000_000
"""A piece is split if its rectangle has more cells, since calamine takes memory for the empty ones too."""
_SEARCH_BLOCK_BYTES = 1 << 22
"""A sheet is searched in blocks of this size, so that it is never in memory whole."""
_LONGEST_TAG_BYTES = 100
"""A tag that is searched for fits in this many bytes, so blocks overlap by as much."""

_TRUE = ("1", "true")
_BUILT_IN_PERCENT_FORMATS = ("9", "10")
_ONE_LETTER_COLUMNS = 26
_WORKSHEET_TAG = re.compile(rb"<(\w+:)?worksheet\b[^>]*>")
_SHEET_DATA_TAG = re.compile(rb"<(?P<prefix>\w+:|)sheetData\b[^>]*?(?P<closed>/?)>")
_ROW_NUMBER = re.compile(rb"""\sr=["']([0-9]+)""")
_COLUMN_BEYOND_Z = re.compile(rb""" r=["']([A-Z]{2,3})[0-9]+["'][^>/]*>""")
_MERGED_RANGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")
_HIDES_ROW = (re.compile(rb"""hidden=["'][1t]"""), re.compile(rb' ht="0"'))


@dataclass(frozen=True)
class _Book:
    path: Path
    shared_parts: list[str]
    """Every sheet needs these parts."""
    percent_styles: dict[int, list[int]]
    uncalculated: bool
    """Libraries that cannot calculate say so, and save each formula with 0 for its result."""


class _SheetTags(NamedTuple):
    """This is the XML that stands around the rows of a sheet."""

    prefix: bytes
    """Each tag has this namespace prefix. It includes the colon, and is usually empty."""
    before_rows: bytes
    after_rows: bytes
    has_no_rows: bool


class _Piece(NamedTuple):
    """This is a workbook that holds only some rows of one sheet."""

    file: io.BytesIO
    details: SheetDetails
    last_row: int
    """This counts from 1."""


def xlsx_sheets(path: Path, form: FileFormat) -> list[Sheet]:
    with zipfile.ZipFile(path) as archive:
        main_part = workbook_part(archive)
        links = relationships(archive, main_part)
        parts = archive.namelist()
        settings, listed_sheets = _settings_and_sheets(fromstring(archive.read(main_part)))
        style_parts = [link.target for link in links.values() if link.kind == "styles" and link.target in parts]
        styles = fromstring(archive.read(style_parts[0]) if style_parts else "<none/>")
    book = _Book(
        path,
        _shared_parts(parts, main_part),
        _percent_styles(styles),
        uncalculated=settings.get("fullCalcOnLoad") in _TRUE,
    )
    sheets = []
    for listed in listed_sheets:
        link = links.get(listed["id"]) if "id" in listed else None
        if link is None or link.kind != "worksheet":
            continue
        name = listed["name"]
        sheet = Sheet(
            f"{path}, sheet {name}",
            partial(_rows, book, name, link.target),
            name,
            form=form,
            hidden=listed.get("state", "visible") != "visible",
            from_1904=settings.get("date1904") in _TRUE,
            merged=cache(partial(_merged_areas, path, link.target)),
            struck=cache(partial(_struck_rows, path, link.target, styles)),
        )
        sheets.append(sheet)
    return sheets


def _settings_and_sheets(workbook: Element) -> tuple[dict[str, str], list[dict[str, str]]]:
    """Return the settings of a workbook, and the attributes of each sheet that it lists."""
    settings: dict[str, str] = {}
    sheets = []
    for element in workbook.iter():
        tag = local_name(element.tag)
        if tag in ("workbookPr", "calcPr"):
            settings |= attributes(element)
        elif tag == "sheet":
            sheets.append(attributes(element))
    return settings, sheets


def _shared_parts(parts: list[str], main_part: str) -> list[str]:
    needed = (main_part, relationships_part(main_part), "_rels/.rels", "styles.xml", "sharedstrings.xml")
    endings = tuple(name.lower() for name in needed)
    return [part for part in parts if normalised(part).endswith(endings)]


def _percent_styles(styles: Element) -> dict[int, list[int]]:
    """Return the indexes of the cell styles that show a percentage, by their `percent_divisor`."""
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    codes |= dict.fromkeys(_BUILT_IN_PERCENT_FORMATS, "0%")
    by_divisor: dict[int, list[int]] = {}
    for index, style in enumerate(styles.iterfind("{*}cellXfs/*")):
        if divisor := percent_divisor(codes.get(style.get("numFmtId"), "")):
            by_divisor.setdefault(divisor, []).append(index)
    return by_divisor


def _struck_styles(styles: Element) -> list[int]:
    """Return the indexes of the cell styles that strike text through."""
    struck_fonts = set()
    for index, font in enumerate(styles.iterfind("{*}fonts/*")):
        strike = font.find("{*}strike")
        if strike is not None and strike.get("val", "1") in _TRUE:
            struck_fonts.add(str(index))
    cell_styles = styles.iterfind("{*}cellXfs/*")
    return [index for index, style in enumerate(cell_styles) if style.get("fontId") in struck_fonts]


def _row_and_style_pattern(style_indexes: list[int]) -> bytes:
    """Return a pattern for a cell's tag from its row number on, if it has one of these styles. It captures the row."""
    any_style = "|".join(map(str, style_indexes)).encode()
    return rb'([0-9]+)"(?: t="\w+")? s="(?:%s)"' % any_style


def _struck_rows(path: Path, part: str, styles: Element) -> list[int]:
    struck_styles = _struck_styles(styles)
    if not struck_styles:
        return []
    filled_struck_cell = re.compile(rb' r="[A-Z]+%s[^>/]*>' % _row_and_style_pattern(struck_styles))
    return [int(row) for row in _search_part(path, part, filled_struck_cell)]


def _merged_areas(path: Path, part: str) -> list[Area]:
    areas = []
    with reading(path):
        for cell_range in _search_part(path, part, _MERGED_RANGE):
            left, top, right, bottom = ((bound or 1) - 1 for bound in range_boundaries(cell_range.decode()))
            areas.append(Area(top, left, bottom, right))
    return areas


def _search_part(path: Path, part: str, pattern: re.Pattern[bytes]) -> set[bytes]:
    """Return all that the first group of `pattern` captures in a part."""
    captured = set()
    data = b""
    with reading(path), zipfile.ZipFile(path) as archive, archive.open(part) as file:
        while block := file.read(_SEARCH_BLOCK_BYTES):
            data = data[-_LONGEST_TAG_BYTES:] + block
            # A match at the very end may be cut off. It is found again with the next block.
            captured |= {match[1] for match in pattern.finditer(data) if match.end() < len(data)}
    return captured


def _rows(book: _Book, name: str, part: str) -> Iterator[Sequence[object]]:
    """Yield the rows of a sheet, while calamine parses the next piece on another core.

    It does not work ahead during the first piece, since most callers want only the top.
    """
    rows_done = 0
    with reading(book.path), closing(_pieces(book, part)) as pieces, ThreadPoolExecutor(1) as pool:
        # Taking an item from this generator starts the parsing of one more piece.
        jobs = ((pool.submit(parse_sheet, file, name), details, last_row) for file, details, last_row in pieces)
        job = next(jobs, None)
        while job:
            parsing, details, last_row = job
            next_job = next(jobs, None) if rows_done else None
            for row in rows_with_details(parsing.result(), details, rows_done):
                rows_done += 1
                yield row
            yield from itertools.repeat([], last_row - rows_done)  # Calamine leaves out the empty rows at the end.
            rows_done = max(rows_done, last_row)
            job = next_job or next(jobs, None)


def _pieces(book: _Book, part: str) -> Generator[_Piece, None, None]:
    with zipfile.ZipFile(book.path) as archive, archive.open(part) as file:
        piece_bytes = _piece_bytes(book, archive)
        tags, data = _read_start(file)
        if tags.has_no_rows:
            return
        prefix = tags.prefix
        rows_done = 0
        while True:
            end, is_last = _end_of_whole_rows(data, prefix)
            for xml, last_row in _split_if_sparse(_with_row_numbers(data[:end], prefix, rows_done), prefix):
                check_size(book.path, last_row, 1)
                yield _Piece(_as_workbook(book, archive, part, tags, xml), _details(xml, book.percent_styles), last_row)
                rows_done = max(rows_done, last_row)
            if is_last:
                return
            more = file.read(piece_bytes)
            if not more:
                raise ValueError("the sheet data does not end")
            data = data[end:] + more


def _piece_bytes(book: _Book, archive: zipfile.ZipFile) -> int:
    """Return the length of a piece. Each pays for reading all the workbook's texts, so pieces grow with those."""
    shared_bytes = sum(archive.getinfo(part).file_size for part in book.shared_parts)
    shortest = _MAX_PIECE_BYTES // _PIECE_SIZE_RANGE
    return min(max(shortest, _PIECE_TO_SHARED_RATIO * shared_bytes), _MAX_PIECE_BYTES)


def _read_start(file: IO[bytes]) -> tuple[_SheetTags, bytes]:
    """Read a sheet until its rows begin. Return the tags around the rows, and as much of the rows as was read."""
    data = file.read(_FIRST_PIECE_BYTES)
    sheet_data = _SHEET_DATA_TAG.search(data)
    while not sheet_data:
        more = file.read(len(data))
        if not more:
            break
        data += more
        sheet_data = _SHEET_DATA_TAG.search(data)
    worksheet = _WORKSHEET_TAG.search(data)
    if not sheet_data or not worksheet:
        raise ValueError("no sheet data")
    prefix = sheet_data["prefix"]
    tags = _SheetTags(
        prefix,
        before_rows=worksheet[0] + sheet_data[0],
        after_rows=b"</%ssheetData></%sworksheet>" % (prefix, prefix),
        has_no_rows=bool(sheet_data["closed"]),
    )
    return tags, data[sheet_data.end() :]


def _end_of_whole_rows(data: bytes, prefix: bytes) -> tuple[int, bool]:
    """Return where the last whole row in `data` ends, and whether the rows of the sheet end there too."""
    end_of_sheet = data.rfind(b"</%ssheetData>" % prefix)
    if end_of_sheet >= 0:
        return end_of_sheet, True
    end_tag = b"</%srow>" % prefix
    if end_tag not in data:
        return 0, False
    return data.rfind(end_tag) + len(end_tag), False


def _with_row_numbers(xml: bytes, prefix: bytes, rows_before: int) -> bytes:
    """Return the rows, numbered in turn if the first does not state its number. The format lets them leave it out."""
    row_tag = re.compile(rb"<%srow(?=[ />\s])([^>]*)" % prefix)
    first = row_tag.search(xml)
    if not first or _ROW_NUMBER.search(first[1]):
        return xml
    numbers = itertools.count(rows_before + 1)

    def numbered(tag: re.Match[bytes]) -> bytes:
        other_attributes = _ROW_NUMBER.sub(b' n="', tag[1])  # A number of its own gets a name that calamine ignores.
        return b'<%srow r="%d"%s' % (prefix, next(numbers), other_attributes)

    return row_tag.sub(numbered, xml)


def _split_if_sparse(xml: bytes, prefix: bytes) -> Iterator[tuple[bytes, int]]:
    """Yield the rows in runs whose rectangle is small enough, each with the number of its last row.

    Calamine fills the whole rectangle, which one stray cell can make enormous.
    """
    row_tag = b"<%srow" % prefix
    first_start = xml.find(row_tag)
    if first_start < 0:
        return
    last_start = xml.rfind(row_tag)
    first_row = _row_number_at(xml, first_start)
    last_row = _row_number_at(xml, last_start)
    far_columns = [column_index_from_string(letters.decode()) for letters in set(_COLUMN_BEYOND_Z.findall(xml))]
    width = max(far_columns, default=_ONE_LETTER_COLUMNS)
    if (last_row - first_row + 1) * width <= _MAX_PIECE_CELLS:
        yield xml, last_row
        return
    near_middle = min(max(len(xml) // 2, first_start + 1), last_start)  # Each half must keep a row.
    middle = xml.find(row_tag, near_middle)
    yield from _split_if_sparse(xml[:middle], prefix)
    yield from _split_if_sparse(xml[middle:], prefix)


def _row_number_at(xml: bytes, tag_start: int) -> int:
    tag_end = xml.index(b">", tag_start)
    return int(_ROW_NUMBER.findall(xml, tag_start, tag_end)[0])


def _as_workbook(book: _Book, archive: zipfile.ZipFile, part: str, tags: _SheetTags, xml: bytes) -> io.BytesIO:
    """Return a workbook in which the sheet `part` has only the rows in `xml`."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as workbook:
        for shared_part in book.shared_parts:
            workbook.writestr(shared_part, _without_later_texts(archive.read(shared_part), xml))
        rows = _with_errors_as_text(xml, tags.prefix, book.uncalculated)
        workbook.writestr(part, b"".join([tags.before_rows, rows, tags.after_rows]))
    return file


def _without_later_texts(contents: bytes, xml: bytes) -> bytes:
    """Return a shared part. If it is the table of texts and the rows are few, end it after the last text they use.

    A look at the top of a sheet should not wait for all the texts of a long one.
    """
    end_tag = re.search(rb"</(?P<prefix>\w+:|)sst>", contents[-_LONGEST_TAG_BYTES:])
    if not end_tag or len(xml) > _FIRST_PIECE_BYTES:
        return contents
    used_indexes = re.findall(rb"""(?s)\st=["']s["'].*?v>\s*([0-9]+)""", xml)
    last_index = max(map(int, used_indexes), default=0)
    last_index = min(last_index, len(contents))  # A damaged index may be too large for islice.
    text_ends = re.finditer(b"</%ssi>" % end_tag["prefix"], contents)
    last_text_end = next(itertools.islice(text_ends, last_index, None), None)
    if not last_text_end:
        return contents
    return contents[: last_text_end.end()] + end_tag[0]


def _with_errors_as_text(xml: bytes, prefix: bytes, uncalculated: bool) -> bytes:
    """Return the rows with each error cell as its text, and each formula with no saved result as UNCALCULATED.

    A formula that gave empty text has the type "str", and counts as blank.
    """
    if b"#" in xml:
        xml = re.sub(rb""" t=["']e["']""", b' t="str"', xml)
    if b"<%sf" % prefix not in xml:
        return xml
    formula_cell = re.compile(rb"(?s)<%sc\b([^>/]*)>\s*<%sf\b(.*?)</%sc>" % (prefix, prefix, prefix))
    saved_result = re.compile(rb"<%s(?:v|t)\b[^>/]*>([^<]*)" % prefix)
    uncalculated_value = b"<%sv>%s</%sv>" % (prefix, UNCALCULATED.encode(), prefix)

    def rewritten(cell: re.Match[bytes]) -> bytes:
        cell_attributes, content = cell.groups()
        result = saved_result.search(content)
        value = result[1].strip() if result else b""
        has_result = value or re.search(rb"""t=["']str""", cell_attributes)
        is_placeholder = uncalculated and value in (b"0", b"0.0")
        if has_result and not is_placeholder:
            return cell[0]
        address = b"".join(re.findall(rb"""\sr=["']\w+["']""", cell_attributes))
        return b'<%sc%s t="str">%s</%sc>' % (prefix, address, uncalculated_value, prefix)

    return formula_cell.sub(rewritten, xml)


def _details(xml: bytes, percent_styles: dict[int, list[int]]) -> SheetDetails:
    """Return the hidden rows and the percentages among the rows in `xml`."""
    details = SheetDetails()
    for pattern in _HIDES_ROW:
        for match in pattern.finditer(xml):
            tag = xml[xml.rindex(b"<", 0, match.start()) : xml.index(b">", match.start())]
            if b">" in tag:  # The match is in the text of a cell, not in a tag.
                continue
            for row in _ROW_NUMBER.findall(tag):
                details.hidden_rows.add(int(row) - 1)
    for divisor, styles in percent_styles.items():
        for letters, row in re.findall(b' r="([A-Z]+)' + _row_and_style_pattern(styles), xml):
            details.percentages[int(row) - 1][column_index_from_string(letters.decode()) - 1] = divisor
    return details
