"""Checking each link from Excel to the solver."""

import os
import platform
import sys
from collections.abc import Callable, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Literal, NamedTuple

from cfcm_xl import __version__, udfs
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.reports.batch import Templates

from .build import is_current, is_our_addin
from .client import connect
from .install import MOVE_IT, WINDOWS_ONLY
from .policies import obstacles
from .source import HELP_STATUS
from .target import current_target, dll_name
from .windows import installed_path

_REINSTALL = "Close Excel and run install.cmd again, or reinstall the package with pip."
_INSTALL_ADDIN = "Close Excel and run install.cmd again, or: cfcm addin install"
_PAPER, _PAPER_REVENUE = (20.0, 15.0, 15.0, 110.0, 95.0, 175.0), 2063.234268


class Finding(NamedTuple):
    status: Literal["OK", "FAIL", "SKIP"]
    link: str
    detail: str


def examine() -> Iterator[Finding]:
    yield _check("Versions", _versions, _REINSTALL)
    yield _check("Solver", lambda: _solved(udfs.CFCM_REVENUE(*_PAPER)), _REINSTALL)
    yield _check("Templates", lambda: str(Templates.load(None).corridor.path.parent), _REINSTALL)
    if sys.platform == "win32":
        yield _check("xlwings DLL", _dlls, _REINSTALL)
        yield _check("Add-in", _addin, _INSTALL_ADDIN)
        yield _check("Formula through the DLL", _through_dll, f"{_REINSTALL} If that fails, ask IT to allow Python.")
        yield _help()
        yield from _policies()
    else:
        yield Finding("SKIP", "Add-in", WINDOWS_ONLY)


def _check(link: str, test: Callable[[], str], remedy: str) -> Finding:
    try:
        return Finding("OK", link, test())
    except Exception as error:  # finding out what is broken is the whole point
        return Finding("FAIL", link, f"{str(error).rstrip('.')}. {remedy}")


def _versions() -> str:
    packages = (f"{name} {version(name)}" for name in ("numpy", "scipy", "openpyxl", "xlwings", "pyopenvba"))
    return f"cfcm_xl {__version__}, Python {platform.python_version()}, {', '.join(packages)}"


def _solved(revenue: object) -> str:
    if not isinstance(revenue, float) or abs(revenue - _PAPER_REVENUE) > 1e-5:
        raise CfcmError(f"The paper's example gives {revenue!r}, not {_PAPER_REVENUE}")
    return f"The paper's example earns {revenue:,.2f}, as it should"


def _dlls() -> str:
    paths = [Path(current_target().dll_folder, dll_name(bits)) for bits in (32, 64)]
    for path in paths:
        if not path.exists():
            raise CfcmError(f"{path} is missing")
    return str(paths[-1])


def _addin() -> str:
    path = installed_path()
    if not path.exists():
        raise CfcmError(f"{path} is missing")
    if not is_our_addin(path):
        raise CfcmError(f"{path} is not our add-in, or is damaged. {MOVE_IT}")
    if not is_current(path, current_target()):
        raise CfcmError(f"{path} is damaged, or was built for another version or another Python")
    return str(path)


def _through_dll() -> str:
    target = current_target()
    with connect(target.dll_folder, target.launch_command) as call:
        return _solved(call("cfcm_xl.udfs", "CFCM_REVENUE", *_PAPER))


def _help() -> Finding:
    link, status = "Help in Insert Function", os.environ.get(HELP_STATUS, "untried")
    if status == "untried":
        return Finding("SKIP", link, "Only Excel can tell. Open a workbook, and press CFCM > Check installation")
    if status == "ok":
        return Finding("OK", link, "Excel took it")
    remedy = "The formulas work all the same. Restart Excel, open a blank workbook and check again, or report this."
    return Finding("FAIL", link, f"Excel refused it, with error {status}. {remedy}")


def _policies() -> list[Finding]:
    try:
        found = [Finding("FAIL", "Policy", text) for text in obstacles(current_target())]
    except CfcmError as error:
        return [Finding("SKIP", "Policy", str(error))]
    return found or [Finding("OK", "Policy", "No setting of Defender or Office that we know of stops the add-in")]
