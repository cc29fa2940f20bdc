"""This module asks Windows about folders, processes and the registry.

It uses only the standard library, so that the installer can load this file by itself.
"""

from __future__ import annotations

import contextlib
import ctypes
import os
import sys
from pathlib import Path

FILE_NAME = "cfcm_xl.xlam"
ENVIRONMENT = r"cfcm_xl\env"
"""The installer keeps its private Python in this folder under %LOCALAPPDATA%."""
EXCEL_IS_RUNNING = (
    "Excel is running. Save your work, close Excel, and try again. "
    "If no window shows, end Microsoft Excel in Task Manager."
)

_PACKAGE_FOLDERS = ("lib", "python", "share")
"""These folders hold Python and its packages, which come with workbooks and CSV files of their own."""
_TABLE_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".xlam", ".ods", ".csv", ".tsv")

# Windows fills buffers of these sizes. Larger ones cost only memory, and smaller ones would miss a process or a path.
_MAX_PROCESSES = 16_384
_MAX_PATH_LENGTH = 1024

_PROCESS_QUERY_LIMITED_INFORMATION = 0x1000
_READ_64_BIT = 0x20119  # KEY_READ | KEY_WOW64_64KEY


def installed_path() -> Path:
    """Return the add-in's path. Excel loads and trusts whatever is in XLSTART, so no registry key is needed."""
    return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", FILE_NAME)


def users_files(environment: Path) -> list[Path]:
    """Return the workbooks and CSV files that someone has saved in the environment, as by running cfcm from there."""
    found = []
    for folder, subfolders, names in os.walk(environment):
        if Path(folder) == environment:
            subfolders[:] = [name for name in subfolders if name.lower() not in _PACKAGE_FOLDERS]
        found += [Path(folder, name) for name in names if name.lower().endswith(_TABLE_SUFFIXES)]
    return sorted(found)


def excel_is_running() -> bool:
    """Tell whether this user runs Excel. Other users' processes cannot be opened, so their Excel does not count."""
    if sys.platform != "win32":
        return False
    kernel = ctypes.WinDLL("kernel32")
    kernel.OpenProcess.restype = ctypes.c_void_p
    process_ids = (ctypes.c_uint32 * _MAX_PROCESSES)()
    bytes_used = ctypes.c_uint32()
    kernel.K32EnumProcesses(process_ids, ctypes.sizeof(process_ids), ctypes.byref(bytes_used))
    count = bytes_used.value // ctypes.sizeof(ctypes.c_uint32)
    for process_id in process_ids[:count]:
        handle = kernel.OpenProcess(_PROCESS_QUERY_LIMITED_INFORMATION, False, process_id)
        if not handle:
            continue
        program = ctypes.create_unicode_buffer(_MAX_PATH_LENGTH)
        length = ctypes.c_uint32(_MAX_PATH_LENGTH)
        kernel.QueryFullProcessImageNameW(ctypes.c_void_p(handle), 0, program, ctypes.byref(length))
        kernel.CloseHandle(ctypes.c_void_p(handle))
        if Path(program.value).name.lower() == "excel.exe":
            return True
    return False


def path_in_code_page(folder: Path) -> Path | None:
    """Return a name for the folder that the system's code page can spell, or None if it has no such name.

    xlwings starts Python through that code page. A folder outside it goes by its short (8.3) name, if it has one.
    """
    if sys.platform == "win32":
        short_name = ctypes.create_unicode_buffer(_MAX_PATH_LENGTH)
        ctypes.WinDLL("kernel32").GetShortPathNameW(str(folder), short_name, _MAX_PATH_LENGTH)
        for name in (str(folder), short_name.value):
            if name and name.encode("mbcs", "replace").decode("mbcs") == name:
                return Path(name)
        return None
    return folder


def registry_values(hive: str, path: str) -> dict[str, str]:
    """Return a key's values by their names in lower case. A key that is missing or may not be read has none."""
    if sys.platform == "win32":
        import winreg

        with contextlib.suppress(OSError), winreg.OpenKey(getattr(winreg, hive), path, 0, _READ_64_BIT) as key:
            _, value_count, _ = winreg.QueryInfoKey(key)
            values = (winreg.EnumValue(key, index) for index in range(value_count))
            return {name.lower(): str(value) for name, value, _ in values}
    return {}


def registry_subkeys(hive: str, path: str) -> list[str]:
    """Return the names of a key's subkeys. A key that is missing or may not be read has none."""
    if sys.platform == "win32":
        import winreg

        with contextlib.suppress(OSError), winreg.OpenKey(getattr(winreg, hive), path, 0, _READ_64_BIT) as key:
            subkey_count, _, _ = winreg.QueryInfoKey(key)
            return [winreg.EnumKey(key, index) for index in range(subkey_count)]
    return []
