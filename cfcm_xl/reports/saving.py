"""This module writes files safely: under a legal name, all at once, and never over a file of the user's."""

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

from .engine.round_trip import as_bytes

WRITE_LOCK = threading.Lock()
"""This lock is held while a temporary file of ours exists, so that a worker does not exit and leave it behind."""

_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|com[0-9¹²³]|lpt[0-9¹²³]) *(\..*)?", re.IGNORECASE)
_UNSAFE_CHARACTERS = '<>:"/\\|?*[]#%'
"""Windows refuses most of these in a file's name, and the rest break Excel's links to the file."""
_UNSAFE_STARTS = "=+-@~"
"""A name that starts with one of these would pass for a formula, or for Excel's lock file."""
_MAX_NAME_BYTES = 80
"""A longer name shows more of the corridor's, but leaves less of Windows' limit on a path for the folder."""


class DiskFullError(CfcmError):
    """The disk is full, so there is no reason to try the next report."""


def save(workbook: Workbook, path: Path) -> None:
    """Write a workbook, in the place of any file at `path`. The caller checks that this file may be replaced."""
    with WRITE_LOCK, writing(path):  # openpyxl writes each sheet to a temporary file first
        data = as_bytes(workbook)
    save_bytes(data, path)


def save_bytes(data: bytes, path: Path) -> None:
    """Write a file, and its folder if need be. An interruption leaves the old file or the new one, never a part."""
    temporary = path.with_name(f"~$cfcm-{os.getpid()}.tmp")
    make_folder(path.parent)
    with WRITE_LOCK, writing(path):
        try:
            temporary.write_bytes(data)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write into a message about `path`."""
    try:
        yield
    except Exception as error:
        if _means_disk_full(error):
            sys.unraisablehook = lambda _: None  # openpyxl's half-written files would each complain as they go
            raise DiskFullError(
                f"{path}: cannot be written, since the disk is full. Make room, and run this again."
            ) from None
        if not isinstance(error, OSError):
            raise
        raise CfcmError(
            f"{path}: cannot be written ({error.strerror}). Close it if it is open in Excel, or choose another place."
        ) from None


def _means_disk_full(error: Exception) -> bool:
    """Tell whether an error comes from lack of space. The modules tempfile and lxml say so only in their text."""
    if getattr(error, "errno", None) in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
        return True
    return any(words in str(error) for words in ("usable temporary", "IO_ENOSPC", "IO_EFBIG"))


def make_folder(path: Path) -> None:
    """Make a folder and its parents, unless they exist."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CfcmError(f"{path}: cannot be used as a folder ({error.strerror}). Choose another place.") from None


def is_users_file(path: Path, is_ours: Callable[[Path], bool] = is_our_output) -> bool:
    """Tell whether there is a file that must be spared. Only one that `is_ours` knows may be replaced or removed.

    A workbook with a password, or a damaged one, shows no mark of ours, so it is spared whoever wrote it.
    """
    return os.path.lexists(path) and not path.is_dir() and not is_ours(path)


def check_replaceable(path: Path) -> None:
    """Refuse an existing file, unless it is a report of ours."""
    if is_users_file(path):
        check_new(path)


def check_new(path: Path, remedy: str = "Choose another name, or delete it.") -> None:
    """Refuse a path at which anything exists."""
    if os.path.lexists(path):  # also a link to a drive that is not connected
        raise CfcmError(f"{path}: the file already exists, and is left as it is. {remedy}")


def check_not_input(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse a path that leads to one of the input files."""
    if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        raise CfcmError(f"{path}: this is an input file, so it is not overwritten. Choose another name.")


class FileNames:
    """This hands out names for the reports in one folder.

    They are legal on Windows, differ in more than letter case, and avoid the inputs and the user's other files.
    """

    def __init__(self, folder: Path, inputs: Iterable[Path]) -> None:
        users_files = [file for file in folder.glob("*.[xX][lL][sS][xX]") if is_users_file(file)]
        self._taken = {_comparable(file.name) for file in (*_inputs_in(folder, inputs), *users_files)}

    def claim(self, title: str) -> str:
        """Return a free name for the workbook with this title, such as "Venlo (2).xlsx", and count it as taken."""
        stem = _safe_stem(title)
        name = f"{stem}.xlsx"
        number = 1
        while _comparable(name) in self._taken:
            number += 1
            name = f"{stem} ({number}).xlsx"
        self._taken.add(_comparable(name))
        return name


def _inputs_in(folder: Path, inputs: Iterable[Path]) -> Iterator[Path]:
    """Yield the inputs that lie in the folder. Of a symbolic link, both the link and its target count."""
    if not folder.exists():
        return
    for path in inputs:
        for file in (path.resolve(), path.parent.resolve() / path.name):
            if file.parent.exists() and file.parent.samefile(folder):
                yield file


def _comparable(name: str) -> str:
    """Return a form that is the same for any two names that Windows or macOS may take for one file."""
    return unicodedata.normalize("NFKC", name).upper().casefold()


def _safe_stem(title: str) -> str:
    stem = "".join(char if char.isprintable() and char not in _UNSAFE_CHARACTERS else "_" for char in title)
    stem = stem.encode()[:_MAX_NAME_BYTES].decode(errors="ignore").strip(" .")
    if not stem:
        return "corridor"
    if _WINDOWS_DEVICES.fullmatch(stem) or stem[0] in _UNSAFE_STARTS:
        return f"_{stem}"
    return stem
