"""One table of columns drives reading, the input workbook and the sheet Inputs."""

from dataclasses import dataclass, replace

import openpyxl
import pytest

from cfcm_xl.case import Case
from cfcm_xl.inputs.tables import corridors
from cfcm_xl.inputs.tables.columns import CORRIDORS
from cfcm_xl.inputs.tables.layout import Column, Unit
from cfcm_xl.inputs.values import parsers
from cfcm_xl.reports.content.corridor import inputs
from tests import histories
from tests.corridors import HEADER, PAPER, PAPER_TABLE
from tests.workbooks import row_of, rows, text


def inputs_sheet(cfcm, path):
    return openpyxl.load_workbook(cfcm("report", path, "-o", "out").stdout.splitlines()[0])["Inputs"]


@pytest.mark.slow
def test_every_column_of_corridors_reaches_the_sheet(cfcm, write):
    given = dict(zip(HEADER, ["Line", 20, None, None, 110, 95, 175], strict=True))
    given |= {"Lead time": 2, "Max excess": 0.5, "Current express limit": 14, "Current standard limit": 7}
    given |= {"Days a year": 300, "Rerouting group": "G", "Rerouting cost": 40, "Half-life": "none"}
    given |= {"Stop when full": "no"}
    in_notes = {"Express no-shows": 0.11, "Standard no-shows": 0.12, "Cancelled departures": 0.13}
    assert {*given, *in_notes, "Express sd", "Standard sd"} == {column.name for column in CORRIDORS.columns}

    table = [[*given, *in_notes], [*given.values(), *in_notes.values()]]
    table.append(["Other", *PAPER, *[None] * 5, "G"])
    history = [["Line", *row] for row in histories.table(histories.draws(1, 60))[1:]]
    sheet = inputs_sheet(cfcm, write("in.xlsx", table, History=[["Corridor", "Date", "Express", "Standard"], *history]))
    entered = {name: value for name, value in given.items() if name != "Corridor" and value is not None}
    assert {name: row_of(sheet, name)[1] for name in entered} == entered
    assert all(words in text(sheet) for words in ("no_shows=0.11", "no_shows=0.12", "13% of departures", "with sd"))


@pytest.mark.slow
def test_a_beginner_sees_no_row_for_a_later_column(cfcm, write):
    names = [row[0] for row in rows(inputs_sheet(cfcm, write("in.csv", PAPER_TABLE)))]
    assert not {"Half-life", "Rerouting group", "Rerouting cost"} & set(names)


@pytest.mark.parametrize("cell", [12, "soon"])
def test_the_recipe_for_a_new_column(cfcm, solve, write, monkeypatch, cell):
    """This takes the first two steps of docs/architecture.md: a field of the case, and a column that names it."""

    @dataclass(frozen=True, eq=False, repr=False)
    class WiderCase(Case):
        gate_fee: float | None = None

    column = Column("Gate fee", parsers.amount, Unit.MONEY, "Optional. The fee at the gate.", case_field="gate_fee")
    monkeypatch.setattr(corridors, "Case", WiderCase)
    for module in (corridors, inputs):
        monkeypatch.setattr(module, "CORRIDORS", replace(CORRIDORS, columns=[*CORRIDORS.columns, column]))

    path = write("in.csv", [[*HEADER, "Gate fee"], ["Line", *PAPER, cell]])
    if cell == 12:
        assert row_of(inputs_sheet(cfcm, path), "Gate fee") == ["Gate fee", 12, column.help]
    else:  # It may be a column of the user's own, so the workbook is still solved.
        assert 'Gate fee is "soon", which is not used' in solve(path)[0]["warnings"][0]
