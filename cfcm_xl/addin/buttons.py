"""The ribbon's buttons call these functions by name. Paths travel as values, never as part of a shell command."""

import subprocess
from pathlib import Path
from typing import Any

import xlwings

from cfcm_xl.reports.shipped import shipped
from cfcm_xl.udfs._define import ERROR_PREFIX

from .scratch import new_scratch_folder
from .target import current_target

REPORTS_FOLDER = "CFCM reports"


def workbook_file(name: str) -> str:
    """Return the path of a shipped workbook, of which Excel then opens a copy."""
    return str(shipped(name))


def scratch_file(workbook_name: str) -> str:
    """Return the path where Excel should save a copy. The copy keeps the name, which messages and reports show."""
    name = Path(workbook_name).name
    if "." not in name:  # a workbook that was never saved
        name += ".xlsx"
    return str(new_scratch_folder() / name)


def start_reports(copy: str, folder: str, currency: Any) -> str:
    """Start the reports for the workbook `copy`, and return the folder that they go to, or the text of an error.

    They are written in a window of their own, so that Excel stays free and the user sees progress and problems.
    """
    if "://" in folder:
        return f"{ERROR_PREFIX}{folder} is a web address. Choose a folder on this computer; a synced one will do."
    output = str(Path(folder, REPORTS_FOLDER))
    command = [current_target().python, "-I", "-m", "cfcm_xl.window", copy, output, currency or ""]
    subprocess.Popen(command, creationflags=getattr(subprocess, "CREATE_NEW_CONSOLE", 0))
    return output


for _function in (workbook_file, scratch_file, start_reports):
    xlwings.func(_function)
