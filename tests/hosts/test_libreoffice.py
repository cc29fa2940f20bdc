"""The calculator workbook, recalculated by a real spreadsheet program; and templates that one has saved."""

import json
import os
import shutil
import subprocess
import sys
import uuid
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.cell_range import CellRange

from cfcm_xl.reports.shipped import shipped
from cfcm_xl.udfs._define import FORMULAS
from tests.corridors import PAPER_REVENUE
from tests.workbooks import rows
from workbook_templates.selftest import CHECKS

pytestmark = pytest.mark.slow

HERE = Path(__file__).with_name("libreoffice")
SYSTEM_PYTHON = "/usr/bin/python3"
BRIDGE = """
Function Bridge(arguments)
    provider = createUnoService("com.sun.star.script.provider.MasterScriptProviderFactory").createScriptProvider("")
    script = provider.getScript("vnd.sun.star.script:bridge.py$call?language=Python&location=user")
    result = script.invoke(arguments, Array(), Array())
    If IsArray(result) Then
        Dim grid(UBound(result), UBound(result(0)))
        For r = 0 To UBound(result)
            cells = result(r)
            For c = 0 To UBound(cells)
                grid(r, c) = cells(c)
            Next c
        Next r
        Bridge = grid
    Else
        Bridge = result
    End If
End Function
Function Given(Optional argument)
    If IsMissing(argument) Then Given = "" Else Given = argument
End Function
Function CFCM_WHY(cell)
    CFCM_WHY = ""
End Function
"""


def wrapper(formula):
    names = [f"a{index}" for index, _ in enumerate(formula.arguments)]
    passed = ", ".join([f'"{formula.name}"', *(f"Given({name})" for name in names)])
    declared = ", ".join(f"Optional {name}" for name in names)
    return f"Function {formula.name}({declared})\n{formula.name} = Bridge(Array({passed}))\nEnd Function\n"


@pytest.fixture(scope="module")
def office(need):
    has_uno = Path(SYSTEM_PYTHON).exists() and not subprocess.run([SYSTEM_PYTHON, "-c", "import uno"]).returncode
    need(shutil.which("soffice") and has_uno, "LibreOffice Calc with python3-uno")


@pytest.fixture(scope="module")
def calculated(office, tmp_path_factory):
    """The sheets as opened, and after two penalties are changed to 230."""
    edits = [["Calculator", "B9", 230], ["Self-test data", "G2", 230], ["This morning", "B4", 3]]
    return recalculated(tmp_path_factory.mktemp("profile"), edits)


def recalculated(profile, edits):
    (profile / "user/Scripts/python").mkdir(parents=True)
    shutil.copy(HERE / "bridge.py", profile / "user/Scripts/python")
    job = {"profile": str(profile), "pipe": uuid.uuid4().hex, "edits": edits}
    job |= {"workbook": shutil.copy(shipped("calculator"), profile), "basic": BRIDGE + "".join(map(wrapper, FORMULAS))}
    environment = os.environ | {"CFCM_PYTHON": sys.executable, "PATH": "/usr/bin:/bin"}
    done = subprocess.run(
        [SYSTEM_PYTHON, HERE / "drive.py"],
        input=json.dumps(job),
        capture_output=True,
        text=True,
        env=environment,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def row_of(sheet, first):
    return next(row for row in sheet if row[0] == first)


def test_the_calculator_gives_the_reference_values(calculated):
    sheets = calculated[0]
    results = [row_of(sheets["Calculator"], name)[1] for name in ("Express limit", "Standard limit", "Revenue")]
    assert results == pytest.approx([14, 7, PAPER_REVENUE])
    assert row_of(sheets["Calculator"], "Littlewood")[1:4] == pytest.approx([20, 6, 2005.293760])
    assert row_of(sheets["Heat map"], 14)[5] == pytest.approx(PAPER_REVENUE)


def test_protected_view_shows_the_example_but_no_verdict(calculated):
    saved = openpyxl.load_workbook(shipped("calculator"), data_only=True)
    for name in ("Calculator", "This morning", "Sensitivity", "Heat map"):
        for stored, fresh in zip(saved[name].values, calculated[0][name], strict=False):
            stored = ["" if value is None or "Enable Editing" in str(value) else value for value in stored]
            assert stored[: len(fresh)] == pytest.approx(fresh[: len(stored)], abs=1e-6)
    assert not {"PASS", "FAIL", "SKIP"} & {value for row in saved["Self-test"].values for value in row}
    assert saved["Self-test"]["A4"].value.startswith("Not calculated")


def test_the_calculator_follows_an_edit(calculated):
    sheets = calculated[1]
    assert row_of(sheets["Calculator"], "Revenue")[1] == pytest.approx(2056.045781)
    assert row_of(sheets["Heat map"], 14)[5] == pytest.approx(2056.045781)


def test_the_calculator_gives_todays_limits(calculated):
    assert [sheets["This morning"][7][:2] for sheets in calculated] == [[20, 11], [17, 8]]


def test_the_calculator_shows_the_label_of_an_estimate(office, tmp_path):
    exact, estimated = recalculated(tmp_path, [["Calculator", "B10", 3]])
    assert not any("stimate" in str(cell) for sheet in exact.values() for row in sheet for cell in row)
    assert any(str(row[0]).startswith("Estimate") for row in estimated["This morning"])
    workbook = openpyxl.load_workbook(shipped("calculator"))
    arrays = [(sheet, sheet[first].value) for sheet in workbook for first in sheet.array_formulae]
    assert len(arrays) == 9
    assert all(array.text[1:] in sheet.cell(CellRange(array.ref).max_row + 1, 1).value for sheet, array in arrays)


def test_the_self_test_passes_but_for_what_only_the_addin_does(calculated):
    sheet = calculated[0]["Self-test"]
    assert [row[4] for row in sheet if row[4] in ("PASS", "FAIL", "SKIP")] == ["PASS"] * len(CHECKS) + ["SKIP"] * 3
    assert sheet[3][0] == "PASS"


def test_the_self_test_fails_on_a_wrong_answer(calculated):
    sheet = calculated[1]["Self-test"]
    assert [row[0] for row in sheet if row[4] == "FAIL"] == ["CFCM_RANK_CORRIDORS"]
    assert sheet[3][0] == "FAIL"


def test_a_template_and_an_input_saved_by_another_program_give_the_same_report(convert, cfcm):
    convert([shipped("corridor"), shipped("example")])
    ours = cfcm("report", "--example", "-o", "ours").stdout.splitlines()
    cfcm("report", "converted/example.xlsx", "-o", "theirs", "--template", "converted/corridor.xlsx")
    assert len(ours) > 1
    for path in ours:
        first, second = (openpyxl.load_workbook(name) for name in (path, path.replace("ours", "theirs", 1)))
        assert [rows(sheet) for sheet in first] == [rows(sheet) for sheet in second]
