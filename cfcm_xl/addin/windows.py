"""Where things live on Windows. Only the standard library is used, so the installer can load this file by itself."""

from __future__ import annotations

import contextlib
import ctypes
import os
import sys
from pathlib import Path

FILE_NAME = "cfcm_xl.xlam"
ENVIRONMENT = r"cfcm_xl\env"
"""The installer's private Python, under %LOCALAPPDATA%."""
EXCEL_IS_RUNNING = (
    "Excel is running. Save your work, close Excel, and try again. "
    "If no window shows, end Microsoft Excel in Task Manager."
)
_PACKAGE_FOLDERS = ("lib", "python", "share")
"""These folders hold Python and its packages, which come with workbooks and CSV files of their own."""
_TABLE_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".xlam", ".ods", ".csv", ".tsv")
_READ_64_BIT = 0x20119  # KEY_READ | KEY_WOW64_64KEY


def installed_path() -> Path:
    """Excel loads and trusts whatever is in XLSTART, so no setting and no registry key is needed."""
    return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", FILE_NAME)


def users_files(home: Path) -> list[Path]:
    """Return the workbooks and CSV files that someone has saved in the environment, as by running cfcm from there."""
    found = []
    for folder, subfolders, names in os.walk(home):
        if Path(folder) == home:
            subfolders[:] = [name for name in subfolders if name.lower() not in _PACKAGE_FOLDERS]
        found += [Path(folder, name) for name in names if name.lower().endswith(_TABLE_SUFFIXES)]
    return sorted(found)


def excel_is_running() -> bool:
    """Other users' processes cannot be opened, so their Excel does not count."""
    if sys.platform != "win32":
        return False
    kernel, ids, size = ctypes.WinDLL("kernel32"), (ctypes.c_uint32 * 16_384)(), ctypes.c_uint32()
    kernel.OpenProcess.restype = ctypes.c_void_p
    kernel.K32EnumProcesses(ids, ctypes.sizeof(ids), ctypes.byref(size))
    for process_id in ids[: size.value // 4]:
        if handle := kernel.OpenProcess(0x1000, False, process_id):  # PROCESS_QUERY_LIMITED_INFORMATION
            name, length = ctypes.create_unicode_buffer(1024), ctypes.c_uint32(1024)
            kernel.QueryFullProcessImageNameW(ctypes.c_void_p(handle), 0, name, ctypes.byref(length))
            kernel.CloseHandle(ctypes.c_void_p(handle))
            if Path(name.value).name.lower() == "excel.exe":
                return True
    return False


def ansi_safe(folder: Path) -> Path | None:
    """xlwings starts Python through the system code page. A folder outside it goes by its short name, if it has one."""
    if sys.platform == "win32":
        short = ctypes.create_unicode_buffer(1024)
        ctypes.WinDLL("kernel32").GetShortPathNameW(str(folder), short, 1024)
        fits = (name for name in (str(folder), short.value) if name.encode("mbcs", "replace").decode("mbcs") == name)
        return Path(name) if (name := next(fits, "")) else None
    return folder


def registry_values(hive: str, path: str) -> dict[str, str]:
    """By their names in lower case. Nothing for a key that is missing or may not be read."""
    if sys.platform == "win32":
        import winreg

        with contextlib.suppress(OSError), winreg.OpenKey(getattr(winreg, hive), path, 0, _READ_64_BIT) as key:
            found = (winreg.EnumValue(key, at) for at in range(winreg.QueryInfoKey(key)[1]))
            return {name.lower(): str(value) for name, value, _ in found}
    return {}


def registry_subkeys(hive: str, path: str) -> list[str]:
    if sys.platform == "win32":
        import winreg

        with contextlib.suppress(OSError), winreg.OpenKey(getattr(winreg, hive), path, 0, _READ_64_BIT) as key:
            return [winreg.EnumKey(key, at) for at in range(winreg.QueryInfoKey(key)[0])]
    return []
