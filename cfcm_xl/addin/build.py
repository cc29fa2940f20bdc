"""Writing cfcm_xl.xlam, on any system."""

import io
import re
import tempfile
import zipfile
from pathlib import Path

from pyopenvba import ExcelFile

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.reports.saving import is_users_file, save_bytes

from .source import modules
from .target import Target
from .windows import FILE_NAME

_OUR_AUTHOR = b"<dc:creator>cfcm_xl</dc:creator>"
_OUR_TAB = b'<tab id="cfcmTab"'
_PROPERTIES_PART = "docProps/core.xml"
_RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_LINK = (
    '<Relationship Id="cfcmRibbon" Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility" '
    f'Target="{_RIBBON_PART}"/></Relationships>'
)


def build_addin(target: Target) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, FILE_NAME)
        with ExcelFile.create_new(path) as addin:
            project = addin.vba_project()
            for name, code in modules(target).items():
                if name in addin.module_names():
                    addin.set_module(name, code.replace("\n", "\r\n"))
                else:
                    project.add_module(name, code.replace("\n", "\r\n"))
            project.delete_module("Module1")
            addin.save()
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
    parts[_RIBBON_PART] = _ribbon()
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(b"</Relationships>", _RIBBON_LINK.encode())
    parts["docProps/core.xml"] = re.sub(
        rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*", rb"\1cfcm_xl", parts["docProps/core.xml"]
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def save_addin(target: Target, path: Path, remedy: str) -> None:
    """Write the add-in to `path`. It may replace an add-in of ours, and no other file."""
    check_ours_or_absent(path, remedy)
    save_bytes(build_addin(target), path)


def check_ours_or_absent(path: Path, remedy: str) -> None:
    """Refuse a file that is about to be replaced or removed, unless it is known to be our add-in."""
    if is_users_file(path, is_our_addin):
        raise CfcmError(f"{path}: this file is not our add-in, or is damaged, so it is left as it is. {remedy}")


def is_our_addin(path: Path) -> bool:
    """Tell whether any release built this file.

    It must have both our name as its author and our tab. The author alone would also fit a user's add-in that began
    as one of our workbooks. The code is not compared, since it differs by release and by Python.
    """
    try:
        with zipfile.ZipFile(path) as archive:
            return _OUR_AUTHOR in archive.read(_PROPERTIES_PART) and _OUR_TAB in archive.read(_RIBBON_PART)
    except Exception:  # whatever it is, it is not known to be ours
        return False


def is_current(path: Path, target: Target) -> bool:
    """Whether the add-in at `path` holds what `build_addin` would write now."""
    try:
        with ExcelFile(path) as addin, zipfile.ZipFile(path) as archive:
            return archive.read(_RIBBON_PART) == _ribbon() and all(
                addin.get_module(name).replace("\r\n", "\n").strip().endswith(code.strip())
                for name, code in modules(target).items()
            )
    except Exception:  # whatever is wrong with the file, the remedy is to install it again
        return False


def _ribbon() -> bytes:
    return Path(__file__).with_name("ribbon.xml").read_bytes()
