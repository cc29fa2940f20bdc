import subprocess
import sys

import openpyxl
import pytest

from tests import histories
from tests.corridors import FAULTS, HEADER, PAPER, PAPER_REVENUE, PAPER_TABLE
from tests.workbooks import text

CASES = FAULTS / "advice"
CURRENT = ["Current express limit", "Current standard limit"]


def test_solve_prints_a_table_or_json(cfcm, solve, write):
    path = write("in.csv", PAPER_TABLE)
    assert cfcm("solve", path).stdout.splitlines()[1].split() == ["Paper", "14", "7", "2,063.23", "98.9%", "0.131"]
    expected = {"corridor": "Paper", "express_limit": 14, "standard_limit": 7, "revenue": PAPER_REVENUE, "penalty": 175}
    (result,) = solve(path)
    assert {name: result[name] for name in expected} == pytest.approx(expected)


def test_optional_columns(solve, write):
    header = [*HEADER, "Express sd", "Standard sd", "Lead time", "Max excess"]
    rows = [["wide", *PAPER, 8, 8], ["slow", *PAPER, None, None, 3], ["capped", *PAPER, None, None, None, 0.05]]
    revenues = [result["revenue"] for result in solve(write("in.csv", [header, *rows]))]
    assert revenues == pytest.approx([1975.618722, 2075.608160, 2042.837199])


def test_new_writes_a_workbook_that_solves_and_never_overwrites(cfcm, solve, tmp_path):
    cfcm("new", "mine.xlsx")
    assert solve("mine.xlsx")[0]["revenue"] == pytest.approx(PAPER_REVENUE)
    (tmp_path / "mine.xlsx").write_text("my work")
    assert "already exists" in cfcm("new", "mine.xlsx", status=1).stderr
    assert (tmp_path / "mine.xlsx").read_text() == "my work"


def test_a_bad_row_does_not_stop_the_rest(solve, write):
    results = solve(write("in.csv", [HEADER, ["bad", 0, *PAPER[1:]], PAPER_TABLE[1]]), "missing.csv", status=1)
    assert [result["corridor"] for result in results] == ["Paper"]


@pytest.mark.parametrize(
    "call",
    [
        "solve",
        "solve --example a.csv",
        "report --example",
        "new a.csv",
        "template",
        "report --example -o x --currency ;",
    ],
)
def test_a_wrong_call_exits_with_2(cfcm, call):
    assert "Usage" in cfcm(*call.split(), status=2).stderr


def test_a_new_input_workbook_shows_eight_columns_and_folds_the_rest_away(cfcm):
    sheet = openpyxl.load_workbook(cfcm("new", "in.xlsx").stdout.strip()).active
    shown = [cell.value for cell in sheet[1] if not sheet.column_dimensions[cell.column_letter].hidden]
    assert shown == [*HEADER, "Stop when full"]
    assert sheet.column_dimensions[chr(ord("A") + sheet.max_column)].collapsed


@pytest.mark.skipif("sys.platform == 'win32'", reason="making a link needs admin rights")
@pytest.mark.parametrize(
    "call", ["new a.xlsx", "template a.xlsx", "study --capacity 5 -o a.xlsx", "addin build -o a.xlam"]
)
def test_a_link_to_a_missing_file_is_not_replaced(cfcm, tmp_path, call):
    link = tmp_path / call.split()[-1]
    link.symlink_to(tmp_path / "not connected" / link.name)
    assert "left as it is" in cfcm(*call.split(), status=1).stderr
    assert link.is_symlink()


def test_no_template_is_written_if_one_of_them_exists(cfcm, tmp_path):
    (tmp_path / "study.xlsx").write_text("my work")
    assert "study.xlsx: the file already exists" in cfcm("template", ".", status=1).stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"study.xlsx": "my work"}


@pytest.mark.slow
def test_no_fit_where_the_likelihood_has_no_maximum(cfcm):
    printed = cfcm("demand", CASES / "all-or-nothing.csv", "--express-limit", 10).stdout
    assert "No fit: 10 of 30 days are at the limit and the others are far below it" in printed


@pytest.mark.slow
def test_a_report_in_teu(cfcm, write):
    table = [[*HEADER, "Max excess", *CURRENT], ["A", 20, None, None, *PAPER[3:], 0.05, 30, 30]]
    cfcm("report", write("in.xlsx", table, History=histories.table(histories.draws(1, 90))), "-o", "o", "--unit", "TEU")
    words = "".join(text(sheet) for name in ("A", "portfolio") for sheet in openpyxl.load_workbook(f"o/{name}.xlsx"))
    assert "Standard TEU a day" in words
    assert "container" not in words.lower()
    export = write("b.csv", [["Date", "Class", "Quantity (TEU)"], ["2026-03-02", "Express", 2]])
    assert "capacity, fares and penalty must be in TEU too" in cfcm("demand", export).stderr


@pytest.mark.slow
@pytest.mark.parametrize("module", ["click", "numpy", "scipy.linalg", "openpyxl"])
def test_ctrl_c_while_a_library_loads_gives_no_traceback(module, tmp_path):
    script = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Interrupt:
    def find_spec(self, name, *_):
        if name == {module!r}:
            signal.raise_signal(signal.SIGINT)
sys.meta_path.insert(0, Interrupt())
from cfcm_xl.__main__ import run
run()
"""
    command = [sys.executable, "-c", script, "report", "--example", "-o", tmp_path / "out"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr.strip()) == (1, "Aborted!")
    assert not (tmp_path / "out").exists()
