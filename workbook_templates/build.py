"""Each shipped workbook, by file name."""

import io
import zipfile
from pathlib import Path

import openpyxl

from .calculator import calculator_workbook
from .corridor import corridor_template
from .group import group_template
from .inputs import example_workbook, input_workbook
from .portfolio import portfolio_template
from .products import products_template
from .saved_results import with_results
from .study import study_template

BUILDERS = {
    "calculator": calculator_workbook,
    "corridor": corridor_template,
    "example": example_workbook,
    "group": group_template,
    "input": input_workbook,
    "portfolio": portfolio_template,
    "products": products_template,
    "study": study_template,
}


def path_of(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.xlsx")


def built(name: str) -> bytes:
    return with_results(BUILDERS[name]())


def is_current(name: str) -> bool:
    """Whether the saved workbook is what its script writes, time stamps apart."""

    def parts(data: bytes, data_only: bool) -> dict[str, bytes]:
        buffer = io.BytesIO()
        openpyxl.load_workbook(io.BytesIO(data), data_only=data_only).save(buffer)
        archive = zipfile.ZipFile(buffer)
        return {part: archive.read(part) for part in archive.namelist() if not part.startswith("docProps")}

    if not path_of(name).exists():
        return False
    fresh, saved = built(name), path_of(name).read_bytes()
    return all(parts(fresh, results) == parts(saved, results) for results in (False, True))
