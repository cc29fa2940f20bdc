"""The kind of a file is told from its content, since its name may mislead."""

import re
import zipfile
from pathlib import Path
from typing import Literal, TypeAlias

from cfcm_xl.core.checks import CfcmError

from .errors import HAS_PASSWORD, SAVE_AS, reading
from .package import PROPERTIES_PART

Kind: TypeAlias = Literal["xlsx", "xlsb", "ods", "xls", "xml", "html", "text"]

MAX_UNPACKED_MB = 500
"""A larger workbook is refused, since a small archive can unpack to more than the memory holds."""
OUTPUT_MARK = "cfcm_xl report"
_SAMPLE_BYTES = 1 << 20
"""The kind is told from this much of a file, which leaves room for long style sheets before a page's first table."""
_MAX_PROPERTIES_BYTES = 100_000
"""Our mark is looked for in this much of the properties. Those of a report are far shorter."""
_ZIP_SIGNATURE = b"PK\x03\x04"
_COMPOUND_FILE_SIGNATURE = bytes.fromhex("d0cf11e0")
"""An .xls file starts with this, and so does a newer workbook with a password."""
_ENCRYPTION_STREAMS = ("EncryptionInfo", "EncryptedPackage")
_BYTE_ORDER_MARKS_AND_SPACE = b"\xef\xbb\xbf\xff\xfe \t\r\n"


def kind_of(path: Path) -> Kind:
    """Return the kind of a file. Refuse a workbook that we cannot read, or that is too large."""
    with reading(path):
        with path.open("rb") as file:
            sample = file.read(_SAMPLE_BYTES)
        if sample.startswith(_ZIP_SIGNATURE):
            return _kind_of_archive(path)
        if sample.startswith(_COMPOUND_FILE_SIGNATURE):
            if any(name.encode("utf-16-le") in sample for name in _ENCRYPTION_STREAMS):
                raise CfcmError(f"{path}: {HAS_PASSWORD}")
            kind: Kind = "xls"
        else:
            kind = _kind_of_text(sample)
        if kind != "text":
            _check_unpacked_size(path, path.stat().st_size)
        elif path.suffix.lower() in (".xlsx", ".xlsm"):
            raise CfcmError(f"{path}: this is not a workbook, despite its name. {SAVE_AS}")
    return kind


def _kind_of_archive(path: Path) -> Kind:
    with zipfile.ZipFile(path) as archive:
        _check_unpacked_size(path, sum(part.file_size for part in archive.infolist()))
        parts = archive.namelist()
    if "xl/workbook.bin" in parts:
        return "xlsb"
    if "content.xml" in parts:
        return "ods"
    return "xlsx"


def _kind_of_text(sample: bytes) -> Kind:
    # Without its zero bytes, markup in UTF-16 or UTF-32 reads like ASCII.
    text = sample.replace(b"\0", b"").lstrip(_BYTE_ORDER_MARKS_AND_SPACE).lower()
    if text.startswith(b"<") and re.search(rb"<(\w+:)?workbook\b[^>]*office:spreadsheet", text):
        return "xml"
    if text.startswith((b"<", b"mime-version")) and re.search(rb"<(html|table)\b", text):
        return "html"
    return "text"


def _check_unpacked_size(path: Path, size: int) -> None:
    if size > MAX_UNPACKED_MB * 1e6:
        raise CfcmError(
            f"{path}: the workbook unpacks to more than the limit of {MAX_UNPACKED_MB} MB. "
            "Remove what is not needed, or save the table as CSV."
        )


def is_our_output(path: Path) -> bool:
    """Tell whether a file is a report that we wrote. The mark is a document property, which Excel keeps."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open(PROPERTIES_PART) as properties:
            return OUTPUT_MARK.encode() in properties.read(_MAX_PROPERTIES_BYTES)
    except Exception:  # Whatever it is, it is not ours.
        return False
