"""The answers of a release, as its users see them. `python -m tests.answers FOLDER` records them, once, at release."""

import json
import sys
import tempfile
from pathlib import Path

import openpyxl
from click.testing import CliRunner

from cfcm_xl import udfs
from cfcm_xl.cli import main
from cfcm_xl.titles import NO_LIMIT
from tests.calls import CALLS, COSTS, COUNTS
from tests.corridors import HEADER, PAPER, WEEK_TABLE, WEEKDAYS
from tests.workbooks import rows

CORRIDORS = [
    [*PAPER],
    [1, 0.4, 0.9, 110, 95, 175],
    [12, "fixed(5)", "fixed(7)", 80, 95, 130],
    [24, 10, 18, 80, 72, 78],
    [30, COUNTS, "table(10: 1, 20: 3)", 140, 95, COSTS],
    [40, "binomial(mean=20, sd=2)", "negbin(mean=30, sd=15)", 182, 180, 420],
    [60, 14, 24, 260, 215, 390],
    [100, 75, 75, 110, 95, 175],
]
WITH_LOSSES = ["slots(20, cancelled=0.1)", "poisson(mean=15, no_shows=0.1)", 15, 110, 95, 175]
BARGE = [WEEK_TABLE[0], *([day, slots, 5, 6] for day, slots in zip(WEEKDAYS, (24, 0, 24, 0, 24, 0, 0), strict=True))]
WIDE = [WEEK_TABLE[0], *([f"Day {n}", 8 * n, "negbin(mean=9, sd=6)", "negbin(mean=12, sd=7)"] for n in (3, 1, 4))]


def spread():
    yield from CALLS
    for corridor in CORRIDORS:
        limit = corridor[0] // 2
        for lead_time in (1, None, 3, 6):
            yield "CFCM_OPTIMAL_LIMITS", [*corridor, lead_time, 0.02]
            yield "CFCM_METRICS", [*corridor, None, None, lead_time]
            yield "CFCM_REVENUE", [*corridor, 3 * limit, None, lead_time]
            yield "CFCM_COMPARE_POLICIES", [*corridor, lead_time]
        yield "CFCM_REVENUE_GRID", [*corridor, [0, limit], [1, limit, 5 * limit], 4]
        yield "CFCM_SIMULATE", [*corridor, limit, limit + 1, 3, 50, 4, 7]
        for parameter, values in (("capacity", [9, 33]), ("standard_demand", [4, 41.5]), ("express_fare", [90, 200])):
            yield "CFCM_SENSITIVITY", [*corridor, parameter, values]
    for lead_time in (None, 3):
        yield from ((name, [*WITH_LOSSES, lead_time]) for name in ("CFCM_COMPARE_POLICIES", "CFCM_MORNING_REVENUE"))
        yield "CFCM_CONTRACT_FLOOR", [*WITH_LOSSES, 6, lead_time]
    table = [[f"C{n}", *each] for n, each in enumerate(CORRIDORS) if not isinstance(each[-1], list)]
    yield "CFCM_RANK_CORRIDORS", [[HEADER, *table]]
    for week in (WEEK_TABLE, BARGE, WIDE):
        yield "CFCM_WEEK_REVENUE", [week, 110, 95, 175, [[12, 9]], 3]
        for prices in ([110, 95, 175], [80, 95, 130], [200, 60, 260]):
            yield from (("CFCM_WEEK_LIMITS", [week, *prices, same]) for same in (True, False))
            yield "CFCM_WEEK_REVENUE", [week, *prices, [[3 * n, 12 - n] for n in range(len(week) - 1)]]
    yield from (("CFCM_DEMAND", each) for each in ([15], [15, 0], [15.5, 2], [400, 200]))
    for step, size in ((7, 31), (3, 11), (5, 7)):
        counts = [10 + day * step % size for day in range(90)]
        yield "CFCM_FIT_DEMAND", [counts]
        yield "CFCM_FIT_DEMAND", [[min(count, 7 + size) for count in counts], 7 + size]


def _run(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def solved(saved):
    return json.loads(_run("solve", "--json", saved / "input.xlsx"))


def shown(saved):
    """By workbook and sheet: each row that holds a number, as its first cell and then its figures."""
    with tempfile.TemporaryDirectory() as folder:
        paths = _run("report", saved / "input.xlsx", "-o", folder, "--template", saved).splitlines()
        paths.append(Path(folder, "study.xlsx"))
        _run("study", "-o", paths[-1], "--capacity", 10, "--demand", "120%", "--penalty", 2, "--template", saved)
        return {Path(path).stem: {s.title: _numbers(s) for s in openpyxl.load_workbook(path)} for path in paths}


def _numbers(sheet):
    lines = rows(sheet)
    if counted := next((row for row in lines if "Warnings" in row[1:]), None):  # warnings may be added
        at = counted.index("Warnings")
        lines = [row[:at] + row[at + 1 :] for row in lines]
    return [[row[0], *filter(_is_figure, row[1:])] for row in lines if any(map(_is_number, row))]


def _is_number(cell):
    return isinstance(cell, int | float)


def _is_figure(cell):
    return _is_number(cell) or cell == NO_LIMIT


def record(saved):
    saved.mkdir()
    _run("new", saved / "input.xlsx", "--example")
    _run("new", saved / "blank.xlsx")
    _run("template", saved)
    calls = [call for call in spread() if call[0] != "CFCM_VERSION"]
    formulas = [[name, arguments, getattr(udfs, name)(*arguments)] for name, arguments in calls]
    assert not any("#CFCM" in str(answer) for *_, answer in formulas)
    books = [[book, sheet, numbers] for book, sheets in shown(saved).items() for sheet, numbers in sheets.items()]
    for name, entries in (("formulas", formulas), ("solve", solved(saved)), ("reports", books)):
        with (saved / f"{name}.json").open("x", encoding="utf-8") as file:
            file.write("[\n" + ",\n".join(map(json.dumps, entries)) + "\n]\n")
    _run("addin", "build", "-o", saved / "cfcm_xl.xlam")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
