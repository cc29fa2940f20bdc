"""Each shipped workbook has a function that builds it, which is listed here by the file's name."""

import io
from pathlib import Path

import openpyxl

from cfcm_xl.inputs.files.package import unzip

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
    """Tell whether the saved workbook is what its script writes, time stamps apart."""
    if not path_of(name).exists():
        return False
    fresh = built(name)
    saved = path_of(name).read_bytes()
    same_formulas = _comparable(fresh, results=False) == _comparable(saved, results=False)
    return same_formulas and _comparable(fresh, results=True) == _comparable(saved, results=True)


def _comparable(data: bytes, *, results: bool) -> dict[str, bytes]:
    """Return a workbook's parts without its properties, and with either its formulas or their saved `results`."""
    buffer = io.BytesIO()
    openpyxl.load_workbook(io.BytesIO(data), data_only=results).save(buffer)
    return {name: part for name, part in unzip(buffer.getvalue()).items() if not name.startswith("docProps")}
