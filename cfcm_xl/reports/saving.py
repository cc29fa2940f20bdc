"""Writing files safely: under a safe name, all at once, and never over an input."""

import errno
import os
import re
import sys
import threading
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from openpyxl.workbook import Workbook

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.files.workbooks import is_our_output

from .engine.mending import as_bytes

_DEVICES = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|com[0-9¹²³]|lpt[0-9¹²³]) *(\..*)?", re.IGNORECASE)
_MAX_NAME_BYTES = 80
WRITING = threading.Lock()
"""Held while a temporary file of ours exists."""


class DiskFullError(CfcmError):
    """No reason to try the next report."""


def save(workbook: Workbook, path: Path) -> None:
    with WRITING, writing(path):  # openpyxl writes each sheet to a temporary file first
        data = as_bytes(workbook)
    save_bytes(data, path)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
        if full or re.search("usable temporary|IO_ENOSPC|IO_EFBIG", str(error)):  # the last two are lxml's
            sys.unraisablehook = lambda _: None  # openpyxl's half-written files would each complain as they go
            raise DiskFullError(
                f"{path}: cannot be written, since the disk is full. Make room, and run this again."
            ) from None
        if not isinstance(error, OSError):
            raise
        raise CfcmError(
            f"{path}: cannot be written ({error.strerror}). Close it if it is open in Excel, or choose another place."
        ) from None


def save_bytes(data: bytes, path: Path) -> None:
    """An interruption leaves the old file or the new one, never a part."""
    temporary = path.with_name(f"~$cfcm-{os.getpid()}.tmp")
    make_folder(path.parent)
    with WRITING, writing(path):
        try:
            temporary.write_bytes(data)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CfcmError(f"{path}: cannot be used as a folder ({error.strerror}). Choose another place.") from None


def check_not_input(path: Path, inputs: Iterable[Path]) -> None:
    if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        raise CfcmError(f"{path}: this is an input file, so it is not overwritten. Choose another name.")


def is_users_file(path: Path, is_ours: Callable[[Path], bool] = is_our_output) -> bool:
    """Tell whether there is a file that must be spared. Only one that `is_ours` knows may be replaced or removed.

    A workbook with a password, or a damaged one, shows no mark, so it is spared whoever wrote it.
    """
    return os.path.lexists(path) and not path.is_dir() and not is_ours(path)


def check_replaceable(path: Path) -> None:
    """Refuse an existing file, unless it is a report of ours."""
    if is_users_file(path):
        check_new(path)


def check_new(path: Path, remedy: str = "Choose another name, or delete it.") -> None:
    if os.path.lexists(path):  # also a link to a drive that is not connected
        raise CfcmError(f"{path}: the file already exists, and is left as it is. {remedy}")


class FileNames:
    """File names in one folder that are legal on Windows, differ in more than case, and spare the user's files."""

    def __init__(self, folder: Path, inputs: Iterable[Path]) -> None:
        files = [file for given in inputs for file in (given.resolve(), given.parent.resolve() / given.name)]
        here = [file for file in files if folder.exists() and file.parent.exists() and file.parent.samefile(folder)]
        here += filter(is_users_file, folder.glob("*.[xX][lL][sS][xX]"))
        self._taken = {self._key(file.name) for file in here}

    @staticmethod
    def _key(name: str) -> str:
        return unicodedata.normalize("NFKC", name).upper().casefold()

    def claim(self, title: str) -> str:
        stem = "".join(c if c.isprintable() and c not in '<>:"/\\|?*[]#%' else "_" for c in title)
        stem = stem.encode()[:_MAX_NAME_BYTES].decode(errors="ignore").strip(" .") or "corridor"
        stem = "_" + stem if _DEVICES.fullmatch(stem) or stem[0] in "=+-@~" else stem
        name, number = f"{stem}.xlsx", 1
        while self._key(name) in self._taken:
            number += 1
            name = f"{stem} ({number}).xlsx"
        self._taken.add(self._key(name))
        return name
