"""This module gets a template through openpyxl whole.

What openpyxl would drop or garble is encoded by `prepare` in a form that it keeps. `load` and `as_bytes` restore it.
"""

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

from cfcm_xl.inputs.files.package import add_relationship, relationships, relationships_part, unzip, zip_parts

_HEADER_FOOTER_NAMES = ("oddHeader", "oddFooter", "evenHeader", "evenFooter", "firstHeader", "firstFooter")
_HEADER_FOOTER_XML = re.compile(rb"(<(?:\w+:)?(?:%s)\b[^>/]*>)([^<]+)" % "|".join(_HEADER_FOOTER_NAMES).encode())
"""The groups are the opening tag and the text."""
_PRINT_PREFIX = "_xlnm.Print_"
"""The defined names of the print area and the print titles start with this."""
_ENCODED_PRINT_PREFIX = "_cfcm.Print_"
"""With this prefix openpyxl takes them for ordinary names, and leaves their text alone."""
_LINK_ID_PREFIX = "link"
_LINK_TYPE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/hyperlink"


class VerbatimHeaderFooter(HeaderFooterItem):
    """This page header or footer keeps its codes as they were written. openpyxl's keeps one font for each third."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def __str__(self) -> str:
        return self.text

    def __bool__(self) -> bool:
        return True


@dataclass
class PictureLink:
    """This is a link on a picture. Its id encodes its target, since openpyxl drops the relationship."""

    link: Any

    @staticmethod
    def is_encoded_link(element: object) -> bool:
        return isinstance(element, Hyperlink) and (element.id or "").startswith(_LINK_ID_PREFIX)

    @property
    def location(self) -> str:
        """Return the target if it lies in this workbook, and otherwise a blank."""
        target = _link_target(self.link.id)
        return target if target.startswith("#") else ""

    @location.setter
    def location(self, target: str) -> None:
        self.link.id = _link_id(target)


def _link_id(target: str) -> str:
    return _LINK_ID_PREFIX + target.encode().hex()


def _link_target(link_id: str) -> str:
    return bytes.fromhex(link_id.removeprefix(_LINK_ID_PREFIX)).decode()


def prepare(data: bytes, *, keep_pivots: bool = True) -> bytes:
    """Return a template's file in the form that `load` takes."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = unzip(data)
    for name in archive.namelist():
        if name.endswith("workbook.xml"):
            parts[name] = parts[name].replace(_PRINT_PREFIX.encode(), _ENCODED_PRINT_PREFIX.encode())
            if not keep_pivots:
                parts[name] = re.sub(rb"(?s)<pivotCaches>.*</pivotCaches>", b"", parts[name])
        elif re.search(r"sheets/[^/]*xml$", name):
            parts[name] = _HEADER_FOOTER_XML.sub(_encoded_header_footer, parts[name])
        elif re.search(r"drawings/[^/]*xml$", name):
            _encode_picture_links(archive, parts, name)
        elif re.search(r"externalLinks/[^/]*xml$", name):
            _keep_only_book_relationship(parts, name)
        elif name.endswith(".rels") and not keep_pivots:
            parts[name] = re.sub(rb'<Relationship [^>]*/pivot\w+"[^>]*>', b"", parts[name])
    return zip_parts(parts)


def _encoded_header_footer(match: re.Match[bytes]) -> bytes:
    """Return a header or footer that has only a centre section: an x, and then the whole text in hexadecimal."""
    opening_tag, escaped_text = match.groups()
    text = unescape(escaped_text.decode())
    return opening_tag + f"&amp;Cx{text.encode().hex()}".encode()


def _decoded_header_footer(encoded: Any) -> VerbatimHeaderFooter:
    hexadecimal = (encoded.center.text or "")[1:]
    return VerbatimHeaderFooter(bytes.fromhex(hexadecimal).decode())


def _encode_picture_links(archive: zipfile.ZipFile, parts: dict[str, bytes], drawing: str) -> None:
    for old_id, relationship in relationships(archive, drawing).items():
        if relationship.kind == "hyperlink":
            new_id = _link_id(relationship.target)
            parts[drawing] = parts[drawing].replace(f':id="{old_id}"'.encode(), f':id="{new_id}"'.encode())


def _keep_only_book_relationship(parts: dict[str, bytes], external_link: str) -> None:
    """Leave a link to another workbook with only the relationship that it uses, as rId1. openpyxl keeps the first."""
    book = re.search(rb'(externalBook [^>]*:id=")([^"]*)', parts[external_link])
    if not book:
        return
    before_id, book_id = book.groups()
    listing = relationships_part(external_link)
    other_relationships = rb'<Relationship (?![^>]*Id="%s")[^>]*>' % re.escape(book_id)
    parts[listing] = re.sub(other_relationships, b"", parts[listing])
    parts[listing] = parts[listing].replace(b'"%s"' % book_id, b'"rId1"')
    parts[external_link] = parts[external_link].replace(before_id + book_id, before_id + b"rId1")


def load(prepared: bytes) -> Workbook:
    """Return the workbook in a file that comes from `prepare`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # `losses` tells what openpyxl drops, in the user's terms.
        workbook: Any = openpyxl.load_workbook(io.BytesIO(prepared))
    workbook.template = False
    for sheet, name, encoded in list(headers_and_footers(workbook)):
        setattr(_header_footer_settings(sheet), name, _decoded_header_footer(encoded))
    for sheet in workbook.worksheets:
        sheet.page_setup.id = None  # This refers to the printer's settings, which are not kept.
        _restore_print_names(sheet)
        for pivot in sheet._pivots:
            pivot.cache.refreshOnLoad = True
        for image in sheet._images:
            if image.format not in ("png", "jpeg", "gif"):
                _convert_to_png(image)
    return cast("Workbook", workbook)


def _restore_print_names(sheet: Any) -> None:
    for name in list(sheet.defined_names):
        if name.startswith(_ENCODED_PRINT_PREFIX):
            definition = sheet.defined_names.pop(name)
            definition.name = name.replace(_ENCODED_PRINT_PREFIX, _PRINT_PREFIX)
            sheet.defined_names.add(definition)


def _convert_to_png(image: Any) -> None:
    png = io.BytesIO()
    Image.open(image.ref).convert("RGBA").save(png, "png")
    image.ref = png
    image.format = "png"


def _header_footer_settings(sheet: Any) -> Any:
    """Return the object with a sheet's headers and footers. Worksheets and chart sheets spell its name differently."""
    return getattr(sheet, "HeaderFooter", None) or getattr(sheet, "headerFooter", None)


def headers_and_footers(workbook: Any) -> Iterator[tuple[Any, str, Any]]:
    """Yield each page header and footer, after its sheet and its name, such as oddHeader."""
    for sheet in (*workbook.worksheets, *workbook.chartsheets):
        for name in _HEADER_FOOTER_NAMES:
            header_footer = getattr(_header_footer_settings(sheet), name, None)
            if header_footer:
                yield sheet, name, header_footer


def as_bytes(workbook: Workbook) -> bytes:
    """Return the workbook's file, in which the links on pictures have their relationships again."""
    buffer = io.BytesIO()
    workbook.save(buffer)
    if not any(getattr(sheet, "_images", None) for sheet in workbook.worksheets):
        return buffer.getvalue()
    parts = unzip(buffer.getvalue())
    drawings = [name for name in parts if re.fullmatch(r"xl/drawings/drawing[0-9]+\.xml", name)]
    for drawing in drawings:
        for link_id in set(re.findall(rf':id="({_LINK_ID_PREFIX}[0-9a-f]*)"', parts[drawing].decode())):
            add_relationship(parts, drawing, _link_relationship(link_id))
    return zip_parts(parts)


def _link_relationship(link_id: str) -> str:
    target = _link_target(link_id)
    mode = "" if target.startswith("#") else ' TargetMode="External"'
    return f'<Relationship Id="{link_id}" Type="{_LINK_TYPE}" Target="{escape(target)}"{mode}/>'
