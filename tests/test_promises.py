"""What users may rely on: the public surface, and workbooks saved with a released version."""

import dataclasses
import enum
import inspect
import shutil
from pathlib import Path

import click
import openpyxl
import pytest

import cfcm_xl
from cfcm_xl import udfs
from cfcm_xl.cli import main
from cfcm_xl.inputs.exports.pasted import SETTINGS
from cfcm_xl.inputs.tables.columns import TABLES
from cfcm_xl.reports.content import corridor, group, portfolio, products, study
from tests.calls import CALLS
from tests.corridors import PAPER_REVENUE
from tests.workbooks import row_of, rows, text

pytestmark = pytest.mark.slow

PINNED = Path(__file__).with_name("public_surface.txt")
SAVED = sorted(Path(__file__).with_name("saved").iterdir())


def signature(name, function):
    parameters = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    return f"{name}{inspect.Signature(parameters)}"


def python_surface():
    for name in cfcm_xl.__all__:
        item = getattr(cfcm_xl, name)
        if isinstance(item, enum.EnumMeta):
            yield from (f"{name}.{member.name} = {member.value}" for member in item)
        elif item in (cfcm_xl.Case, cfcm_xl.Advice):  # they come from our functions, and are never built by hand
            yield name
        elif item is cfcm_xl.Demand:
            yield from (f"Demand.{member}" for member in ("mean", "sd", "probabilities", "no_shows"))
            yield signature("Demand.with_no_shows", item.with_no_shows)
            yield from (
                signature(f"Demand.{n}", m) for n, m in inspect.getmembers(item, inspect.ismethod) if n[0] != "_"
            )
        else:
            yield signature(name, item) if inspect.isfunction(item) or dataclasses.is_dataclass(item) else name


def command_surface(command, path):
    for parameter in command.params:
        yield f"{path} {' '.join(parameter.opts)}{' (required)' * parameter.required}"
    yield path
    for name, inner in (command.commands if isinstance(command, click.Group) else {}).items():
        yield from command_surface(inner, f"{path} {name}")


def surface(results):
    yield from python_surface()
    yield from (signature(name, getattr(udfs, name)) for name in udfs.__all__)
    for name, arguments in dict(CALLS).items():
        if isinstance(rows := getattr(udfs, name)(*arguments), list) and isinstance(rows[0][0], str):
            yield f"{name} gives {rows[0] if isinstance(rows[0][1], str) else [row[0] for row in rows]}"
    yield from command_surface(main, "cfcm")
    yield from {f"json {key}" for result in results for key in result}
    yield from {f"json recommended.{key}" for result in results for key in result["recommended"]}
    for name, layout in TABLES.items():
        yield from (f"sheet {name}: {title}" for column in layout.columns for title in (column.name, *column.aliases))
    yield from (f"sheet Booking settings: {name}" for name in SETTINGS)
    for schema in (corridor.SCHEMA, portfolio.SCHEMA, group.SCHEMA, products.SCHEMA, study.SCHEMA):
        yield from (f"template {schema.name}: {name}" for name in schema.names)


def test_the_public_surface_is_as_pinned(solve):
    now, pinned = (
        set(surface(solve("--example", "--backtest", "--morning", status=1))),
        set(PINNED.read_text().splitlines()),
    )
    assert pinned - now == set(), "Users rely on these. Only an optional argument at the end may change a line."
    assert now - pinned == set(), "New public names are promises too: add them to public_surface.txt."


@pytest.mark.parametrize("saved", SAVED, ids=lambda path: path.name)
def test_saved_inputs_and_templates_open_whole(cfcm, solve, saved):
    results = {result["corridor"]: result for result in solve(saved / "input.xlsx")}
    assert list(results) == [row[0] for row in rows(openpyxl.load_workbook(saved / "input.xlsx")["Corridors"])[1:]]
    assert results["Paper example"]["revenue"] == pytest.approx(PAPER_REVENUE)
    counts = [len(results), *(sum(key in result for result in results.values()) for key in ("by_day", "fits"))]
    assert counts == {"1.0": [9, 1, 1], "1.1": [13, 2, 2], "1.2": [13, 2, 2], "1.3": [15, 3, 3]}[saved.name]
    assert all(solve(blank)[0]["revenue"] == pytest.approx(PAPER_REVENUE) for blank in saved.glob("blank.xlsx"))
    reports = cfcm("report", saved / "input.xlsx", "-o", "out", "--template", saved)
    assert "Warning" not in reports.stderr
    cfcm("study", "-o", "study.xlsx", "--capacity", 10, "--template", saved)
    books = [openpyxl.load_workbook(path) for path in (*reports.stdout.splitlines(), "study.xlsx")]
    policies = books[0]["Policies" if saved.name < "1.3" else "Details"]
    assert row_of(policies, "CFCM")[3] == pytest.approx(PAPER_REVENUE)
    templates = [openpyxl.load_workbook(path) for path in saved.glob("*.xlsx") if path.stem not in ("input", "blank")]
    filled, offered = ({sheet.title for book in each for sheet in book} for each in (books, templates))
    nothing_to_say = {
        "1.0": [],
        "1.1": ["Notes"],
        "1.2": ["Adding Express", "Refused"],
        "1.3": ["Morning limits", "Refused"],
    }[saved.name]
    assert offered - filled == {"Template help", *nothing_to_say}
    assert not any("{{" in text(sheet) for book in books for sheet in book)


@pytest.mark.parametrize("name", ["group.xlsx", "products.xlsx"])
def test_a_corridor_template_may_have_the_name_of_a_later_kind(cfcm, name):
    shutil.copy(SAVED[0] / "corridor.xlsx", name)
    paths = cfcm("report", SAVED[0] / "input.xlsx", "-o", "out", "--template", name).stdout.splitlines()
    assert "Morning limits" not in openpyxl.load_workbook(paths[0]).sheetnames
