"""The examples in the docs run, and give what the docs say."""

import doctest
import re
import shlex
from pathlib import Path

import openpyxl
import pytest

from cfcm_xl import udfs
from cfcm_xl.addin.source import all_formulas
from cfcm_xl.cli import main
from cfcm_xl.inputs.tables.columns import TABLES
from cfcm_xl.reports.shipped import shipped
from cfcm_xl.udfs._define import SHARED_HELP
from tests.calls import flat
from tests.months import LIMITS_HEADER, limits_of
from tests.workbooks import rows, text

ROOT = Path(__file__).parent.parent
PAGES = {path: path.read_text("utf-8") for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
CORRIDOR = "capacity, express_demand, standard_demand, express_fare, standard_fare, penalty"


def pages_with(words):
    return pytest.mark.parametrize("page", [path for path in PAGES if words in PAGES[path]], ids=lambda path: path.name)


def reference():
    lines = [
        "| Argument | Meaning |",
        "|---|---|",
        *(f"| `{name}` | {meaning} |" for name, meaning in SHARED_HELP.items()),
        "",
    ]
    for formula in all_formulas():
        arguments = ", ".join(f"[{each.name}]" if each.optional else each.name for each in formula.arguments)
        own = [f"- `{each.name}`: {each.help}" for each in formula.arguments if each.name not in SHARED_HELP]
        lines += [
            f"### {formula.name}({arguments.replace(CORRIDOR, 'CORRIDOR')})",
            "",
            formula.help,
            "",
        ]
        if own:
            lines += [*own, ""]
    return "\n".join(lines)


def test_the_formula_reference_matches_the_source():
    assert reference() in PAGES[ROOT / "docs/formulas.md"], f"docs/formulas.md should contain:\n{reference()}"


@pytest.mark.slow
@pages_with("```console")
def test_commands(page, cfcm, tmp_path):
    for name, content in re.findall(r"```csv (\S+)\n(.*?)```", PAGES[page], re.DOTALL):
        (tmp_path / name).write_text(content)
    for block in re.findall(r"```console\n(.*?)```", PAGES[page], re.DOTALL):
        for example in block.split("$ cfcm ")[1:]:
            command, _, shown = example.partition("\n")
            printed = cfcm(*shlex.split(command)).stdout
            assert printed == shown if shown else printed


@pages_with("| `=CFCM_")
def test_formula_examples(page):
    for formula, shown in re.findall(r"^\| `=(CFCM_.*)` \| (.*) \|$", PAGES[page], re.MULTILINE):
        result = flat(eval(formula.replace("{", "[").replace("}", "]"), dict(vars(udfs))))
        if isinstance(result[0], str):
            assert result == [shown]
        else:
            assert result == pytest.approx([float(number) for number in shown.split(",")], abs=0.005)


@pages_with("```pycon")
def test_python_examples(page):
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted > failed == 0


@pytest.mark.slow
@pytest.mark.parametrize("step", ["1.", "4.", "5.", "6."])
def test_the_tutorial(step, cfcm):
    (words,) = (part for part in PAGES[ROOT / "docs/tutorial.md"].split("\n## ") if part.startswith(step))
    workbook = openpyxl.load_workbook(cfcm("new", "in.xlsx", "--example").stdout.strip())
    for name in ("Limits in force", "Destinations", "Timetable", "History", "Products"):
        workbook[name].delete_rows(2, 1000)
    for name, table in re.findall(r"sheet \*\*([\w ]+)\*\*[^|]*((?:\|.*\n)+)", words):
        header, _, *lines = ([cell.strip() or None for cell in line.split("|")[1:-1]] for line in table.splitlines())
        workbook[name].delete_rows(1, 100)
        for down, line in enumerate((header, *lines), 1):
            for across, cell in enumerate(line, 1):
                workbook[name].cell(down, across, cell)
    workbook.save("in.xlsx")
    paths = cfcm("report", "in.xlsx", "-o", "reports", "--currency", "EUR").stdout.splitlines()
    (name,) = re.findall(r"`([^`]+xlsx)`", words) or ["Southbay - Stonefield rail (invented).xlsx"]
    assert str(Path("reports", name)) in paths
    book = openpyxl.load_workbook(Path("reports", name))
    cells = [cell for sheet in ("Summary", "Details") for row in rows(book[sheet]) for cell in row]
    shown = " ".join(f"EUR {cell:,.0f}" if isinstance(cell, float) else str(cell) for cell in cells)
    assert all(each in shown for each in re.findall(r"EUR [\d,]+\d", words) or ["How sure", "current limits"])


@pytest.mark.slow
def test_the_tutorials_months_and_the_examples_rows_are_what_the_reports_give(cfcm, write):
    (step,) = (part for part in PAGES[ROOT / "docs/tutorial.md"].split("\n## ") if part.startswith("3."))
    example = openpyxl.load_workbook(shipped("example"))
    sheets = {
        name: [row for number, row in enumerate(example[name].values) if not number or "Brookvale" in row[0]]
        for name in ("Corridors", "History", "Limits in force")
    }
    limits, gains = sheets["Limits in force"][1:2], []
    for days in (84, 112, 140):
        month = {"History": sheets["History"][: days + 1], "Limits in force": [LIMITS_HEADER, *limits]}
        cfcm("report", write("in.xlsx", **sheets | month), "-o", "reports", "--currency", "EUR")
        limits, opening = limits_of("reports/portfolio.xlsx"), openpyxl.load_workbook("reports/portfolio.xlsx").active
        gains += re.findall(r"have earned (EUR [\d,]+) more", text(opening))
    assert re.findall(r"EUR [\d,]+\d", step) == gains
    assert limits == [[name, start.date(), *rest] for name, start, *rest in sheets["Limits in force"][1:]]
    for name, start, express, standard, _, _, expected in limits:
        assert f"| {name} | {start} | {express} | {standard} | {expected or ''}" in step


@pytest.mark.parametrize("table", TABLES)
def test_the_page_on_inputs_names_every_column(table):
    page = PAGES[ROOT / "docs/inputs.md"]
    assert [column.name for column in TABLES[table].columns if not re.search(rf"\b{column.name}\b", page)] == []


def test_the_files_that_the_architecture_names_exist():
    named = re.findall(r"`([\w/]+\.py)`", PAGES[ROOT / "docs/architecture.md"])
    assert "advice/recommend.py" in named
    assert [name for name in named if not (ROOT / name).exists() and not (ROOT / "cfcm_xl" / name).exists()] == []


def test_links_and_options_exist():
    options = {flag for command in main.commands.values() for each in command.params for flag in each.opts}
    for path, page in PAGES.items():
        assert set(re.findall(r"`(--[a-z-]+)", page)) <= options, path
        for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page):
            assert (path.parent / target).exists(), (path, target)
            assert not anchor or f"# {anchor.replace('-', ' ')}" in (path.parent / target).read_text(
                "utf-8"
            ).lower().replace("-", " ")
