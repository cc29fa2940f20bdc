"""Reading .xlsx with calamine, which is quick but holds a whole sheet in memory and passes over much in silence.

So a sheet's XML is handed to it some rows at a time, as a workbook of its own. On the way, error cells and formulas
with no saved result are rewritten as text, and hidden rows and percentages are noted.
"""

import io
import itertools
import re
import zipfile
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring
from openpyxl.utils import column_index_from_string, range_boundaries

from cfcm_xl.inputs.values.cells import UNCALCULATED

from .calamine import Marks, marked_rows, parsed
from .errors import check_size, reading
from .package import attributes, local_name, relationships, relationships_part, workbook_part
from .sheets import Area, FileFormat, Sheet

_FIRST_PIECE, _PIECE, _PIECE_CELLS = 1 << 17, 40 << 20, 8_000_000
_TRUE = ("1", "true")
_START = re.compile(rb"<(\w+:|)sheetData\b[^>]*?(/?)>")
_ROOT = re.compile(rb"<(\w+:)?worksheet\b[^>]*>")
_NUMBER = re.compile(rb"""\sr=["']([0-9]+)""")
_WIDE = re.compile(rb""" r=["']([A-Z]{2,3})[0-9]+["'][^>/]*>""")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")


@dataclass(frozen=True)
class _Book:
    path: Path
    shared: list[str]
    """The parts that every sheet needs."""
    percent_styles: list[int]
    uncalculated: bool
    """Libraries that cannot calculate say so, and save each formula with 0 for its result."""


def xlsx_sheets(path: Path, form: FileFormat) -> list[Sheet]:
    with zipfile.ZipFile(path) as archive:
        main = workbook_part(archive)
        targets, names = relationships(archive, main), archive.namelist()
        elements = [(local_name(each.tag), attributes(each)) for each in fromstring(archive.read(main)).iter()]
        styles = [link.target for link in targets.values() if link.kind == "styles" and link.target in names]
        style_sheet = fromstring(archive.read(styles[0]) if styles else "<none/>")
    settings = {
        name: value for tag, found in elements if tag in ("workbookPr", "calcPr") for name, value in found.items()
    }
    needed = (main, relationships_part(main), "_rels/.rels", "styles.xml", "sharedstrings.xml")
    shared = [
        name for name in names if name.replace("\\", "/").lower().endswith(tuple(each.lower() for each in needed))
    ]
    book = _Book(path, shared, _percent_styles(style_sheet), settings.get("fullCalcOnLoad") in _TRUE)
    return [
        Sheet(
            f"{path}, sheet {found['name']}",
            partial(_rows, book, found["name"], targets[found["id"]].target),
            found["name"],
            form=form,
            hidden=found.get("state", "visible") != "visible",
            from_1904=settings.get("date1904") in _TRUE,
            merged=cache(partial(_merged, path, targets[found["id"]].target)),
            struck=cache(partial(_struck, path, targets[found["id"]].target, style_sheet)),
        )
        for tag, found in elements
        if tag == "sheet" and found.get("id") in targets and targets[found["id"]].kind == "worksheet"
    ]


def _percent_styles(root: Element) -> list[int]:
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/*")}
    formats = {"9", "10", *(number for number, code in codes.items() if "%" in re.sub(r'".*?"|\\.', "", code))}
    return [at for at, style in enumerate(root.iterfind("{*}cellXfs/*")) if style.get("numFmtId") in formats]


def _found(path: Path, part: str, pattern: re.Pattern[bytes]) -> set[bytes]:
    found, data = set(), b""
    with reading(path), zipfile.ZipFile(path) as archive, archive.open(part) as file:
        while more := file.read(1 << 22):
            data = data[-100:] + more
            found |= {match[1] for match in pattern.finditer(data) if match.end() < len(data)}
    return found


def _struck(path: Path, part: str, root: Element) -> list[int]:
    strikes = enumerate(font.find("{*}strike") for font in root.iterfind("{*}fonts/*"))
    fonts = {str(at) for at, strike in strikes if strike is not None and strike.get("val", "1") in _TRUE}
    styles = [at for at, style in enumerate(root.iterfind("{*}cellXfs/*")) if style.get("fontId") in fonts]
    return [*map(int, _found(path, part, re.compile(rb' r="[A-Z]+%s[^>/]*>' % _styled(styles))))] if styles else []


def _styled(styles: list[int]) -> bytes:
    """A pattern for the rest of a cell's tag from its row on, if it has one of these styles."""
    return b'([0-9]+)"(?: t="\\w+")? s="(?:%s)"' % "|".join(map(str, styles)).encode()


def _merged(path: Path, part: str) -> list[Area]:
    with reading(path):
        corners = (
            [(each or 1) - 1 for each in range_boundaries(area.decode())] for area in _found(path, part, _MERGED)
        )
        return [Area(top, left, bottom, right) for left, top, right, bottom in corners]


def _rows(book: _Book, name: str, part: str) -> Iterator[Sequence[object]]:
    """Calamine parses the next piece on another core. Not during the first: most callers want only the top."""
    done = 0
    with reading(book.path), closing(_pieces(book, part)) as pieces, ThreadPoolExecutor(1) as pool:
        started = ((pool.submit(parsed, buffer, name), marks, last) for buffer, marks, last in pieces)
        queue = deque(itertools.islice(started, 1))
        while queue:
            sheet, marks, last = queue.popleft()
            queue += itertools.islice(started, bool(done))
            for row in marked_rows(sheet.result(), marks, done):
                done += 1
                yield row
            yield from itertools.repeat([], last - done)
            done = max(done, last)
            queue += itertools.islice(started, not queue)


def _pieces(book: _Book, part: str) -> Generator[tuple[io.BytesIO, Marks, int], None, None]:
    """Each with its last row. Every piece pays for reading all the workbook's texts, so pieces grow with those."""
    with zipfile.ZipFile(book.path) as archive, archive.open(part) as file:
        size = min(max(_PIECE // 8, 3 * sum(archive.getinfo(each).file_size for each in book.shared)), _PIECE)
        data = file.read(_FIRST_PIECE)
        while not (start := _START.search(data)) and (more := file.read(len(data))):
            data += more
        root = _ROOT.search(data)
        if not start or not root:
            raise ValueError("no sheet data")
        prefix, data, done, ended = start[1], data[start.end() :], 0, bool(start[2])
        row_end, data_end = b"</%srow>" % prefix, b"</%ssheetData>" % prefix
        while not ended:
            ended = (cut := data.rfind(data_end)) >= 0
            cut = cut if ended else data.rfind(row_end) + len(row_end) if row_end in data else 0
            for piece, last in _compact(_numbered(data[:cut], prefix, done), prefix):
                check_size(book.path, last, 1)
                buffer = io.BytesIO()
                with zipfile.ZipFile(buffer, "w") as small:
                    for each in book.shared:
                        small.writestr(each, _needed(archive.read(each), piece))
                    ends = root[0] + start[0], data_end + b"</%sworksheet>" % prefix
                    small.writestr(part, _spelt_out(piece, prefix, book.uncalculated).join(ends))
                yield buffer, _marks(piece, book.percent_styles), last
                done = max(done, last)
            if not ended and not (more := file.read(size)):
                raise ValueError("the sheet data does not end")
            data = b"" if ended else data[cut:] + more


def _needed(part: bytes, piece: bytes) -> bytes:
    """A look at a sheet's top should not wait for all the texts of a long one."""
    end = re.search(rb"</(\w+:|)sst>", part[-100:])
    if not end or len(piece) > _FIRST_PIECE:
        return part
    cells = re.findall(rb"""(?s)\st=["']s["'].*?v>\s*([0-9]+)""", piece)
    texts = re.finditer(b"</%ssi>" % end[1], part)
    last = next(itertools.islice(texts, min(max(map(int, cells), default=0), len(part)), None), None)
    return part[: last.end()] + end[0] if last else part


def _numbered(piece: bytes, prefix: bytes, done: int) -> bytes:
    """Rows need not state their number."""
    row = re.compile(b"<%srow(?=[ />\\s])([^>]*)" % prefix)
    if not (first := row.search(piece)) or _NUMBER.search(first[1]):
        return piece
    numbers = itertools.count(done + 1)
    return row.sub(lambda match: b'<%srow r="%d"%s' % (prefix, next(numbers), _NUMBER.sub(b' n="', match[1])), piece)


def _compact(piece: bytes, prefix: bytes) -> Iterator[tuple[bytes, int]]:
    """Pieces and their last row. Calamine fills the whole rectangle, which one stray cell can make enormous."""
    tag = b"<%srow" % prefix
    starts = piece.find(tag), piece.rfind(tag)
    if starts[0] < 0:
        return
    first, last = (int(_NUMBER.findall(piece, at, piece.index(b">", at))[0]) for at in starts)
    width = max((column_index_from_string(letters.decode()) for letters in set(_WIDE.findall(piece))), default=26)
    if (last - first + 1) * width <= _PIECE_CELLS:
        yield piece, last
    else:
        middle = piece.find(tag, min(max(len(piece) // 2, starts[0] + 1), starts[1]))
        yield from itertools.chain(_compact(piece[:middle], prefix), _compact(piece[middle:], prefix))


def _spelt_out(piece: bytes, prefix: bytes, uncalculated: bool) -> bytes:
    """A formula that gave empty text has the type "str", and counts as blank."""
    piece = re.sub(rb""" t=["']e["']""", b' t="str"', piece) if b"#" in piece else piece
    if b"<%sf" % prefix not in piece:
        return piece

    def rewrite(cell: re.Match[bytes]) -> bytes:
        result = re.search(rb"<%s(?:v|t)\b[^>/]*>([^<]*)" % prefix, cell[2])
        value = result[1].strip() if result else b""
        if (value or re.search(rb"""t=["']str""", cell[1])) and not (uncalculated and value in (b"0", b"0.0")):
            return cell[0]
        place = b"".join(re.findall(rb"""\sr=["']\w+["']""", cell[1]))
        return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (prefix, place, prefix, UNCALCULATED.encode(), prefix, prefix)

    return re.sub(rb"(?s)<%sc\b([^>/]*)>\s*<%sf\b(.*?)</%sc>" % (prefix, prefix, prefix), rewrite, piece)


def _marks(piece: bytes, percent_styles: list[int]) -> Marks:
    marks = Marks()
    for found in itertools.chain(re.finditer(rb"""hidden=["'][1t]""", piece), re.finditer(rb' ht="0"', piece)):
        tag = piece[piece.rindex(b"<", 0, found.start()) : piece.index(b">", found.start())]
        marks.hidden.update(int(number) - 1 for number in _NUMBER.findall(tag) if b">" not in tag)
    if percent_styles:
        for letters, number in re.findall(b' r="([A-Z]+)' + _styled(percent_styles), piece):
            marks.percentages[int(number) - 1].append(column_index_from_string(letters.decode()) - 1)
    return marks
