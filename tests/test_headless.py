"""The Python way to do the headless job gives what the commands give."""

from pathlib import Path

import openpyxl
import pytest

from cfcm_xl import CfcmError, advise, read_cases, write_reports
from cfcm_xl.reports.shipped import shipped
from tests.corridors import FAULTS, HEADER, PAPER, PAPER_TABLE
from tests.workbooks import text

CASES = FAULTS / "advice"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_example_as_objects(solve):
    found = advise(read_cases(shipped("example")), morning=True, backtest=True)
    assert [each.to_dict() for each in found] == solve("--example", "--morning", "--backtest", status=1)


def test_it_prints_as_the_command_does(cfcm):
    (advice,) = advise(read_cases(CASES / "barge.csv", timetable=str(CASES / "barge-timetable.csv")), morning=True)
    printed = cfcm("solve", CASES / "barge.csv", "--timetable", CASES / "barge-timetable.csv", "--morning").stdout
    assert f"{advice}\n" == printed


def test_refusals_come_as_one_error_and_notes_as_warnings(write):
    with pytest.raises(CfcmError, match=r"(?s)A: .*Capacity is 0.*\nC: .*Penalty is -1"):
        read_cases(write("a.csv", [HEADER, ["A", 0, *PAPER[1:]], ["B", *PAPER], ["C", *PAPER[:5], -1]]))
    with pytest.warns(UserWarning, match='columns not used: "Owner"'):
        cases = read_cases(write("b.csv", [[*HEADER, "Owner"], ["A", *PAPER[:5], 100, "x"]]))
    with pytest.warns(UserWarning, match="morning limits need trucking that costs more"):
        assert "morning" not in advise(cases, morning=True)[0].to_dict()
    for call, message in (
        (lambda: read_cases("nowhere.csv"), "no such file"),
        (lambda: read_cases(3), "path is 3"),
        (lambda: advise("b.csv"), "Pass a Case"),
        (lambda: advise(read_cases(CASES / "group-in-force.csv")[:1]), "needs 2 to 20 corridors"),
        (lambda: write_reports(cases, "out", currency='"'), "is not a currency"),
        (lambda: write_reports(cases, "out", jobs=0), "jobs is 0"),
    ):
        with pytest.raises(CfcmError, match=message):
            call()


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [None, 2])
def test_reports_are_those_of_the_command(cfcm, jobs):
    cases = read_cases(CASES / "group-in-force.csv")
    ours = write_reports(cases, "ours", currency="€", unit="TEU", jobs=jobs)
    theirs = cfcm("report", CASES / "group-in-force.csv", "-o", "theirs", "--currency", "€", "--unit", "TEU").stdout
    assert [path.name for path in ours] == ["A.xlsx", "B.xlsx", "East (group).xlsx", "portfolio.xlsx"]
    for paths in zip(ours, theirs.splitlines(), strict=True):
        first, second = (list(map(text, openpyxl.load_workbook(path))) for path in paths)
        assert first == second
    assert len(advise(cases)) == 2  # the caller's list is not used up


def test_an_input_is_never_overwritten(write):
    path = write("Paper.xlsx", PAPER_TABLE)
    before = path.read_bytes()
    assert path not in map(Path.resolve, write_reports(read_cases(path), path.parent))
    assert path.read_bytes() == before
