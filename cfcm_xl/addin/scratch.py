"""The scratch copy of the user's workbook, which Excel saves and the reports window reads and then removes."""

import contextlib
import tempfile
from pathlib import Path

_PREFIX = "cfcm-"


def new_scratch_folder() -> Path:
    return Path(tempfile.mkdtemp(prefix=_PREFIX))


def remove_if_scratch(copy: Path) -> None:
    """Remove the file and its folder if `new_scratch_folder` made that folder. Any other file is the user's."""
    with contextlib.suppress(OSError):
        folder = copy.parent
        if folder.name.startswith(_PREFIX) and folder.parent.samefile(tempfile.gettempdir()):
            copy.unlink()
            folder.rmdir()
