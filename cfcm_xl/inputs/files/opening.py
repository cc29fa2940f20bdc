"""The files to read are listed here, and each is opened as sheets, whatever its format."""

from collections.abc import Callable, Iterable
from pathlib import Path

from cfcm_xl.core.checks import CfcmError

from .delimited import HeaderScore, text_sheet
from .errors import SAVE_AS, reading
from .markup import html_sheets, xml_sheets
from .ods import ods_sheets
from .sheets import FileFormat, Sheet
from .workbooks import is_our_output, kind_of
from .xls import xls_sheets
from .xlsb import xlsb_sheets
from .xlsx import xlsx_sheets

_SUFFIXES = (".xlsx", ".xlsm", ".csv", ".tsv", ".txt", ".xls", ".xlsb", ".ods")
_WORKBOOK_READERS = {"xlsx": xlsx_sheets, "xlsb": xlsb_sheets, "ods": ods_sheets, "xls": xls_sheets, "xml": xml_sheets}


def input_files(paths: Iterable[Path]) -> list[Path]:
    """Return each file once, without Excel's lock files. A folder stands for the tables in it.

    A folder with no table is kept, so that `open_sheets` refuses it.
    """
    by_full_path: dict[Path, Path] = {}
    for path in paths:
        tables = _tables_in(path) if path.is_dir() else []
        for file in tables or [path]:
            is_lock_file = file.name.startswith("~$")
            if not is_lock_file:
                by_full_path.setdefault(file.resolve(), file)
    return list(by_full_path.values())


def _tables_in(folder: Path) -> list[Path]:
    """Return the files in a folder that may hold a table, without hidden files and our own reports."""
    return [
        file
        for file in sorted(folder.iterdir())
        if file.suffix.lower() in _SUFFIXES and not file.name.startswith(".") and not is_our_output(file)
    ]


def open_sheets(path: Path, header_score: HeaderScore, form: FileFormat, notify: Callable[[str], None]) -> list[Sheet]:
    """Return the sheets of a file, the visible ones first."""
    if path.is_dir():
        raise CfcmError(f"{path}: the folder holds no .xlsx or CSV file. Put one there, or name a file.")
    kind = kind_of(path)
    with reading(path):
        if kind == "text":
            sheets = [text_sheet(path, header_score, form, notify)]
        elif kind == "html":
            sheets = html_sheets(path, form, notify)
        else:
            sheets = _WORKBOOK_READERS[kind](path, form)
    if not sheets:
        raise CfcmError(f"{path}: the workbook has no worksheet. {SAVE_AS}")
    return sorted(sheets, key=lambda sheet: sheet.hidden)
