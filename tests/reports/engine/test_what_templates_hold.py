"""Whatever a template holds arrives working, or a warning names it. Row 4 repeats for six policies."""

import itertools
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.hyperlink import Hyperlink

from cfcm_xl.reports.shipped import shipped
from tests.consistency import faults
from tests.corridors import FAULTS, HEADER, PAPER

FILES = FAULTS / "templates"


@pytest.fixture
def use(cfcm):
    def run(template, source=FILES / "one.csv"):
        result = cfcm("report", source, "-o", Path(template).stem, "--template", FILES / template)
        path = Path(result.stdout.splitlines()[0]).rename(Path(template).stem + "-filled.xlsx")
        archive = zipfile.ZipFile(path)
        return (
            path,
            "".join(archive.read(name).decode() for name in archive.namelist() if name.endswith(("xml", "rels"))),
            result.stderr,
        )

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "patterns"),
    [
        ("running", [r"SUM\(B\$4:B4\)", r"SUM\(B\$4:B9\)"]),
        ("array-in-row", [r'ref="C4">SUM\(B4\*', r'ref="C9">SUM\(B9\*']),
        ("chart", [r"\$B\$11<", r"\$B\$12<", r"\$B\$4:\$B\$9"]),
        ("chartsheet", [r"\$B\$4:\$B\$9"]),
        ("dropdown", [r"\$A\$11:\$A\$12"]),
        ("pivot", ['ref="A3:B9"', 'refreshOnLoad="1"']),
        ("table-header-field", ['tableColumn [^>]*name="[^"{]*North']),
        ("extlink", ['Target="rates.xlsx"']),
        ("logo", ['Target="https://example.org/"']),
        ("dropped-sheet", ['name="Week"']),
        ("print-wholecols", [r'_xlnm.Print_Area"[^>]*>Report!\$A:\$D']),
        ("header-field", ["&amp;CNorth<"]),
        ("webp", ["image1.png"]),
    ],
)
def test_it_arrives(use, name, patterns):
    _, xml, messages = use(f"{name}.xlsx")
    assert [pattern for pattern in patterns if not re.search(pattern, xml)] == []
    assert "Warning" not in messages.replace("Warning", "", name.startswith("chart"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("pivot-group", "a pivot table"),
        ("spill", "dynamic array"),
        ("background", "background picture"),
        ("checkbox", "checkboxes"),
    ],
)
def test_a_warning_names_it(use, name, words):
    (warning,) = [line for line in use(f"{name}.xlsx")[2].splitlines() if line.startswith("Warning")]
    assert words in warning


def test_a_loss_that_nobody_listed_is_found(use, tmp_path):
    with zipfile.ZipFile(FILES / "running.xlsx") as source, zipfile.ZipFile(tmp_path / "odd.xlsx", "w") as target:
        for name in source.namelist():
            target.writestr(
                name,
                source.read(name).replace(
                    b"</worksheet>", b'<cellWatches><cellWatch r="A1"/></cellWatches></worksheet>'
                ),
            )
    assert 'lose what the file calls "cellWatches", on sheet Report' in use(tmp_path / "odd.xlsx")[2]


@pytest.mark.slow
def test_the_users_own_formulas_recalculate(use, convert):
    paths = [use(f"{name}.xlsx")[0] for name in ("running", "share", "array-in-row")]
    running, share, array = (
        [row[1:3] for row in openpyxl.load_workbook(path, data_only=True).active.values][3:10]
        for path in convert(paths)
    )
    revenues = [revenue for revenue, _ in running[:6]]
    assert [total for _, total in running[:6]] == pytest.approx(list(itertools.accumulate(revenues)))
    assert [part for _, part in share[:6]] == pytest.approx([revenue / sum(revenues) for revenue in revenues])
    assert [triple for _, triple in array[:6]] == pytest.approx([3 * revenue for revenue in revenues])


@pytest.mark.slow
def test_our_templates_lose_nothing_also_once_saved_by_another_program(use, convert):
    for path in (shipped("corridor"), *convert([shipped("corridor"), FILES / "running.xlsx"])):
        assert "Warning" not in use(path)[2]
    assert "what the file calls" not in use(*convert([FILES / "chart.xlsx"]))[2]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("F4", 100, "cell F4: it is repeated with each row"),
        ("F4", "{{revenue}}", "cell F4: it is repeated with each row"),
        ("F4", "=B4*2", ""),
        ("D4", "EUR", ""),
        ("F1", '="For {{corridor}}"', "cell F1: a field in a formula"),
    ],
)
def test_what_will_not_work_as_meant(use, tmp_path, cell, value, words):
    book = openpyxl.load_workbook(FILES / "running.xlsx")
    book.active[cell] = value
    book.save(tmp_path / "mine.xlsx")
    messages = use(tmp_path / "mine.xlsx")[2]
    assert words in messages
    assert messages.count("Warning") == bool(words)


def test_fields_where_they_cannot_be_filled(cfcm, use, tmp_path):
    book = openpyxl.load_workbook(FILES / "running.xlsx")
    book.active.title, book.active["A1"].hyperlink = "{{corridor}}", "https://example.org/%7B%7Bcorridor%7D%7D"
    book.save(path := tmp_path / "mine.xlsx")
    assert re.search("(?s)a sheet's name is not filled.*cell A1: .* a link's address", use(path)[2])
    book.active.oddHeader.left.text = "{{policies.name}}"
    book.save(path)
    assert "Move it to a cell" in cfcm("report", FILES / "one.csv", "-o", "out", "--template", path, status=1).stderr


def test_margins_links_and_letter_case(use, write, tmp_path):
    book = openpyxl.load_workbook(FILES / "running.xlsx")
    book.active["F1"], book.active.oddHeader.left.text, book.active.oddHeader.left.size = (
        "{{ Corridor }}",
        "{{CORRIDOR}}",
        9,
    )
    book.active["F1"].hyperlink = Hyperlink("F1", location="Report!B5")
    book.save(tmp_path / "mine.xlsx")
    path, xml, _ = use(tmp_path / "mine.xlsx", write("in.csv", [HEADER, ["1 R&D &P", *PAPER]]))
    assert "&amp;9 1 R&amp;&amp;D &amp;&amp;P<" in xml
    cell = openpyxl.load_workbook(path).active["F1"]
    assert (cell.value, cell.hyperlink.location) == ("1 R&D &P", "Report!B10")


def test_the_check_for_consistency_can_fail(tmp_path):
    for name in ("logo", "dropped-sheet", "table-header-field"):
        book = openpyxl.load_workbook(FILES / f"{name}.xlsx")
        for sheet in book.worksheets[1:]:
            book.remove(sheet)
        book.active["B3"] = "changed"
        book.save(tmp_path / "plain.xlsx")
        assert list(faults(tmp_path / "plain.xlsx")), name
