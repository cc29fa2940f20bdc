"""Every kind of workbook that we write, against the Open XML rules. A breach is what Excel would offer to repair."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
from openxml_audit import OpenXmlValidator, ValidationSeverity

from cfcm_xl.reports.shipped import shipped
from tests.consistency import faults
from workbook_templates.build import BUILDERS

SAVED = Path(__file__).with_name("saved")
EXPORT = ["--date", "Booked on", "--class", "Product", "--express", "Priority", "--standard", "Economy"]


def breaches(path):
    errors = OpenXmlValidator(max_errors=0).validate(path).errors
    return [error for error in errors if error.severity is ValidationSeverity.ERROR and not is_font_order(error)]


def is_font_order(error):
    """openpyxl's own order within a font, also in an empty workbook. ISO 29500 allows any."""
    return error.part_uri == "/xl/styles.xml" and "font" in error.path and "Unexpected element" in error.description


@pytest.mark.slow
def test_an_empty_workbook_passes_and_a_damaged_one_does_not(tmp_path):
    openpyxl.Workbook().save(tmp_path / "empty.xlsx")
    assert breaches(tmp_path / "empty.xlsx") == []
    with zipfile.ZipFile(shipped("corridor")) as whole, zipfile.ZipFile(tmp_path / "bad.xlsx", "w") as damaged:
        for name in whole.namelist():
            damaged.writestr(name, whole.read(name).replace(b"<sheetData>", b"<pageMargins /><sheetData>"))
    assert breaches(tmp_path / "bad.xlsx")


@pytest.mark.slow
@pytest.mark.parametrize("name", BUILDERS)
def test_what_is_shipped(name):
    assert [*breaches(shipped(name)), *faults(shipped(name))] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        ["report", "--example", "-o", "."],
        ["report", SAVED / "1.1/input.xlsx", "-o", ".", "--template", SAVED / "1.1"],
        ["report", Path(__file__).with_name("faults") / "advice/one-product.csv", "-o", "."],
        ["study", "-o", "study.xlsx", "--capacity", 10],
        ["demand", shipped("example"), *EXPORT, "-o", "history.xlsx"],
        ["new", "mine.xlsx"],
        ["addin", "build"],
    ],
    ids=["reports", "released templates", "one product", "study", "history", "input", "add-in"],
)
def test_what_a_command_writes(cfcm, tmp_path, command):
    cfcm(*command)
    written = list(tmp_path.glob("*.xl*"))
    assert written
    assert {path.name: found for path in written if (found := breaches(path))} == {}
