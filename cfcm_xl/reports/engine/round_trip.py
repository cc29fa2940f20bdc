"""Getting a template through openpyxl whole: what it would drop or garble is disguised before loading, and restored."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape, unescape
from typing import Any, cast

import openpyxl
from openpyxl.drawing.text import Hyperlink
from openpyxl.workbook import Workbook
from openpyxl.worksheet.header_footer import HeaderFooterItem
from PIL import Image

from cfcm_xl.inputs.files.package import relationships, relationships_part

MARGINS = ("oddHeader", "oddFooter", "evenHeader", "evenFooter", "firstHeader", "firstFooter")
_PRINT, _DISGUISED_PRINT, _LINK = "_xlnm.Print_", "_cfcm.Print_", "link"
_RELATIONSHIP = (
    '<Relationship Id="{}" '
    'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{}" Target="{}"{}/>'
)


class Margin(HeaderFooterItem):
    """A page header or footer with its codes as they were written. openpyxl keeps one font for each third."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def __str__(self) -> str:
        return self.text

    def __bool__(self) -> bool:
        return True


@dataclass
class LinkTarget:
    """A link on a picture. Its id spells its target, since openpyxl drops the relationship."""

    link: Any

    @staticmethod
    def is_one(part: object) -> bool:
        return isinstance(part, Hyperlink) and (part.id or "").startswith(_LINK)

    @property
    def location(self) -> str:
        """Blank unless it is in this workbook."""
        target = bytes.fromhex(self.link.id.removeprefix(_LINK)).decode()
        return target * target.startswith("#")

    @location.setter
    def location(self, target: str) -> None:
        self.link.id = _LINK + target.encode().hex()


def _zipped(parts: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def _relationship(identifier: str, kind: str, target: str) -> bytes:
    return _RELATIONSHIP.format(
        identifier, kind, escape(target), ' TargetMode="External"' * (target[:1] != "#")
    ).encode()


def disguised(data: bytes, *, pivots: bool = True) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: archive.read(name) for name in archive.namelist()}
    for name in archive.namelist():
        if name.endswith("workbook.xml"):
            parts[name] = parts[name].replace(_PRINT.encode(), _DISGUISED_PRINT.encode())
            parts[name] = parts[name] if pivots else re.sub(rb"(?s)<pivotCaches>.*</pivotCaches>", b"", parts[name])
        elif re.search(r"sheets/[^/]*xml$", name):
            margin = rb"(<(?:\w+:)?(?:%s)\b[^>/]*>)([^<]+)" % "|".join(MARGINS).encode()
            parts[name] = re.sub(
                margin, lambda m: m[1] + b"&amp;Cx" + unescape(m[2].decode()).encode().hex().encode(), parts[name]
            )
        elif re.search(r"drawings/[^/]*xml$", name):
            for identifier, link in relationships(archive, name).items():
                if link.kind == "hyperlink":
                    parts[name] = parts[name].replace(
                        f':id="{identifier}"'.encode(), f':id="{_LINK}{link.target.encode().hex()}"'.encode()
                    )
        elif book := re.search(r"externalLinks/[^/]*xml$", name) and re.search(
            rb'(externalBook [^>]*:id=")([^"]*)', parts[name]
        ):
            others = rb'<Relationship (?![^>]*Id="%s")[^>]*>' % re.escape(book[2])  # openpyxl keeps the first only
            parts[relationships_part(name)] = re.sub(others, b"", parts[relationships_part(name)]).replace(
                b'"%s"' % book[2], b'"rId1"'
            )
            parts[name] = parts[name].replace(book[0], book[1] + b"rId1")
        elif name.endswith(".rels") and not pivots:
            parts[name] = re.sub(rb'<Relationship [^>]*/pivot\w+"[^>]*>', b"", parts[name])
    return _zipped(parts)


def load(data: bytes) -> Workbook:
    """From what `disguised` gives."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # `losses` says it in the user's terms
        workbook: Any = openpyxl.load_workbook(io.BytesIO(data))
    workbook.template = False
    for sheet, name, item in list(margins(workbook)):
        setattr(_margins_of(sheet), name, Margin(bytes.fromhex((item.center.text or "x")[1:]).decode()))
    for sheet in workbook.worksheets:
        sheet.page_setup.id = None  # the printer's settings are not kept
        for name in [name for name in sheet.defined_names if name.startswith(_DISGUISED_PRINT)]:
            defined = sheet.defined_names.pop(name)
            defined.name = name.replace(_DISGUISED_PRINT, _PRINT)
            sheet.defined_names.add(defined)
        for pivot in sheet._pivots:
            pivot.cache.refreshOnLoad = True
        for image in (image for image in sheet._images if image.format not in ("png", "jpeg", "gif")):
            converted = io.BytesIO()
            Image.open(image.ref).convert("RGBA").save(converted, "png")
            image.ref, image.format = converted, "png"
    return cast("Workbook", workbook)


def _margins_of(sheet: Any) -> Any:
    return getattr(sheet, "HeaderFooter", None) or getattr(sheet, "headerFooter", None)


def margins(workbook: Any) -> Iterator[tuple[Any, str, Any]]:
    """Each page header and footer: its sheet, its name and itself."""
    for sheet in (*workbook.worksheets, *workbook.chartsheets):
        yield from ((sheet, name, item) for name in MARGINS if (item := getattr(_margins_of(sheet), name, None)))


def as_bytes(workbook: Workbook) -> bytes:
    buffer = io.BytesIO()
    workbook.save(buffer)
    if not any(getattr(sheet, "_images", None) for sheet in workbook.worksheets):
        return buffer.getvalue()
    archive = zipfile.ZipFile(buffer)
    parts = {name: archive.read(name) for name in archive.namelist()}
    for name in filter(re.compile(r"xl/drawings/drawing[0-9]+\.xml").fullmatch, archive.namelist()):
        for code in set(re.findall(rf':id="{_LINK}([0-9a-f]*)"', parts[name].decode())):
            link = _relationship(_LINK + code, "hyperlink", bytes.fromhex(code).decode())
            parts[relationships_part(name)] = parts[relationships_part(name)].replace(
                b"</Relationships>", link + b"</Relationships>"
            )
    return _zipped(parts)
