"""For Create reports, Excel saves a scratch copy of the user's workbook, which the reports window then removes."""

import contextlib
import tempfile
from pathlib import Path

_PREFIX = "cfcm-"


def new_scratch_folder() -> Path:
    """Make an empty folder for one scratch copy, and return its path."""
    return Path(tempfile.mkdtemp(prefix=_PREFIX))


def remove_if_scratch(copy: Path) -> None:
    """Remove the file and its folder if `new_scratch_folder` made that folder. Any other file is the user's."""
    with contextlib.suppress(OSError):
        folder = copy.parent
        if folder.name.startswith(_PREFIX) and folder.parent.samefile(tempfile.gettempdir()):
            copy.unlink()
            folder.rmdir()
