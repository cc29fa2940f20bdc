"""This is the console window behind the ribbon's Create reports: python -m cfcm_xl.window COPY FOLDER CURRENCY."""

import os
import sys
from pathlib import Path

import click

from .addin.scratch import remove_if_scratch
from .cli import main


def create_reports(copy: Path, folder: Path, currency: str) -> None:
    """Write the reports for the workbook `copy` to `folder`, and show that folder. A scratch copy is removed."""
    os.chdir(copy.parent)  # so that messages name the workbook, not the scratch folder
    try:
        main(["report", f"--output={folder}", f"--currency={currency}", "--", copy.name], prog_name="cfcm")
    except SystemExit as stop:
        status = stop.code
    finally:
        os.chdir(copy.parent.parent)  # Windows cannot remove the current folder
        remove_if_scratch(copy)
    if folder.is_dir():
        click.launch(str(folder))
    if status:
        click.pause("Mend what is listed above and press Create reports again. Any key closes this window.")


if __name__ == "__main__":
    create_reports(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3])
