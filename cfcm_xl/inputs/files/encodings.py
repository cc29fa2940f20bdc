"""The encoding of a text file is worked out here."""

import codecs
import locale
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from cfcm_xl.core.checks import CfcmError

MAX_LINE = 1_000_000
"""At most this many characters are read as one line, so that a file with no line breaks cannot fill the memory."""
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",  # This starts with the mark of UTF-16, so it must come before that.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_BYTES = 400
"""This much of a file is enough to show a byte order mark, or the zero bytes of UTF-16."""
_UTF16_SHARE_OF_ZEROS = 0.25
"""Text with a larger share of zero bytes is UTF-16. In Latin script that has a half, and other encodings have none."""
_BLOCK_CHARACTERS = 1 << 20
"""A file is test-read in blocks of this size, so that it is never in memory whole."""


def encoding_of(path: Path, named: str | None, notify: Callable[[str], None]) -> str:
    """Return an encoding in which the whole file can be read. A byte order mark overrules the one that is `named`."""
    with path.open("rb") as file:
        sample = file.read(_SAMPLE_BYTES)
    known = _by_byte_order_mark(sample) or named or _by_zero_bytes(sample)
    if known:
        if not _decodes(path, known):
            raise CfcmError(f"{path}: this is not {known} text. Save it from Excel as .xlsx or as CSV UTF-8.")
        return known
    if _decodes(path, "utf-8"):
        return "utf-8"
    _refuse_damaged_utf8(path)
    local = locale.getpreferredencoding(False) if sys.platform == "win32" else "cp1252"
    guess = next(name for name in (local, "cp1252", "latin-1") if _decodes(path, name))
    notify(f"{path} is not UTF-8, so it was read as {guess}. If names look wrong, name its code page with --encoding.")
    return guess


def _by_byte_order_mark(sample: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if sample.startswith(mark):
            return encoding
    return None


def _by_zero_bytes(sample: bytes) -> str | None:
    """Return the kind of UTF-16 that the places of the zero bytes show, or None if there are too few of them."""
    if sample.count(0) <= _UTF16_SHARE_OF_ZEROS * len(sample):
        return None
    return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"


def _refuse_damaged_utf8(path: Path) -> None:
    """Refuse UTF-8 with a stray byte, since all its accents would be garbled if it were read in a code page."""
    valid_accents = 0
    stray_bytes = 0
    first_stray_line = 0
    with path.open(encoding="utf-8", errors="replace") as file:
        for number, line in enumerate(iter(partial(file.readline, MAX_LINE), ""), 1):
            if line.isascii():
                continue
            replaced = line.count("\ufffd")
            stray_bytes += replaced
            valid_accents += sum(1 for character in line if not character.isascii()) - replaced
            if replaced and not first_stray_line:
                first_stray_line = number
    if valid_accents > stray_bytes:
        raise CfcmError(
            f"{path}, line {first_stray_line}: a character is not UTF-8, though the rest is. Retype it, or use "
            "--encoding."
        )


def _decodes(path: Path, encoding: str) -> bool:
    try:
        with path.open(encoding=encoding) as file:
            while file.read(_BLOCK_CHARACTERS):
                pass
    except UnicodeError:
        return False
    except LookupError:
        raise CfcmError(f"--encoding {encoding} is not known. Name one such as cp1250 or utf-8.") from None
    return True
