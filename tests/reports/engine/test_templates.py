"""Templates are the user's to change."""

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.drawing.image import Image
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from PIL import Image as Picture

from cfcm_xl.advice.corridor_advice import advise_on
from cfcm_xl.inputs.all_cases import read_network
from cfcm_xl.inputs.files.sheets import FileFormat
from cfcm_xl.reports import templates_in_use
from cfcm_xl.reports.content import corridor, portfolio
from cfcm_xl.reports.content.portfolio_entry import entry_for
from cfcm_xl.reports.engine.template import load_template, own_template
from cfcm_xl.reports.shipped import shipped
from cfcm_xl.style import Style
from tests.corridors import DESTINATION_TABLE, FAULTS, HEADER, PAPER_REVENUE, PAPER_TABLE
from tests.workbooks import names_in
from workbook_templates.build import BUILDERS, is_current


@pytest.fixture
def use(cfcm, write, tmp_path):
    def run(book, status=0):
        book.save(tmp_path / "mine.xlsx")
        source = write("in.xlsx", PAPER_TABLE, Destinations=DESTINATION_TABLE)
        result = cfcm("report", source, "-o", "out", "--template", "mine.xlsx", status=status)
        return result.stderr, None if status else openpyxl.load_workbook("out/Paper.xlsx")

    return run


def blank(**cells):
    book = openpyxl.Workbook()
    for address, value in cells.items():
        book.active[address] = value
    return book


@pytest.mark.slow
@pytest.mark.parametrize("name", BUILDERS)
def test_shipped_workbooks_match_their_script(name):
    assert is_current(name), "run: python -m workbook_templates"


def worked_out(content, names):
    for name in names:
        content.work_out(name)
    return content


@pytest.mark.slow
def test_the_schemas_list_exactly_what_reports_supply(write):
    extra = read_network([FAULTS / "advice/open.csv"], {"History": FAULTS / "advice/season-history.csv"}, FileFormat())
    cases = [*read_network([shipped("example")], {}, FileFormat()).cases, *extra.cases]
    single = write("in.csv", [HEADER, ["A", "slots(9, cancelled=0.1)", None, 11, None, 95, 175]])
    cases += read_network([single], {}, FileFormat()).cases
    advice, names = (
        [advise_on(case, None, Style()) for case in cases if not case.model.product_names],
        set(corridor.SCHEMA.names),
    )
    assert set().union(*(names_in(worked_out(corridor.corridor_content(each), names)) for each in advice)) == names
    content = portfolio.portfolio_content(
        [entry_for(each, set(portfolio.SCHEMA.names), with_single_pair=True) for each in advice],
        [],
        ["A note"],
        Style(),
    )
    assert names_in(content) == {name for name in portfolio.SCHEMA.names if not name.startswith("groups.")}


def test_conditions_leave_out_rows_and_sheets(use):
    book = blank(A1="{{corridor}}", A2="{{if days}}By day", B2="x", A3="{{if not days}}{{revenue}}")
    book.create_sheet("Other")["A1"] = "{{if max_excess}}Capped"
    report = use(book)[1]
    assert (report.sheetnames, report.active.row_dimensions[2].hidden) == (["Sheet"], True)
    assert list(report.active.values)[1:] == [(None,), (pytest.approx(PAPER_REVENUE),)]


@pytest.mark.slow
def test_a_copy_with_sheets_deleted_and_a_logo(cfcm, use, tmp_path):
    cfcm("template", "templates")
    book = openpyxl.load_workbook("templates/corridor.xlsx")
    for name in ("Summary", "Booking desk", "Sensitivity", "Morning limits", "Heat map"):
        del book[name]
    Picture.new("RGB", (40, 20), "red").save(tmp_path / "logo.png")
    book["Inputs"].add_image(Image("logo.png"), "A7")
    messages, report = use(book)
    assert "Warning" not in messages
    assert report.sheetnames == ["Details", "Inputs", "Chart data"]
    last_input = next(row[0].row for row in report["Inputs"].iter_rows() if row[0].value == "Days a year")
    assert report["Inputs"]._images[0].anchor._from.row == last_input + 1


def test_fields_move_and_keep_their_style(use):
    book = blank(
        D9="{{ revenue }}", A1="{{corridor}} earns {{revenue}} at {{utilisation}}", F2="{{chart.policy_revenue}}"
    )
    book.active["D9"].font, book.active["D9"].number_format = Font(size=30), "0.0000"
    sheet = use(book)[1].active
    assert (sheet["D9"].value, sheet["D9"].number_format) == (pytest.approx(PAPER_REVENUE), "0.0000")
    assert sheet["D9"].font.size == 30
    assert sheet.column_dimensions["D"].width > 20
    assert sheet["A1"].value == "Paper earns 2,063 at 98.9%"
    assert (sheet._charts[0].anchor._from.col, sheet._charts[0].anchor._from.row) == (5, 1)


def test_tables_grow_and_everything_below_follows(use):
    book = blank(A1="Name", B1="Cost", A2="{{destinations.name}}", B2="{{destinations.cost}}", C2="=B2*$B$5+SUM(A2:B2)")
    sheet = book.active
    sheet["E2"], sheet["B3"], sheet["A5"], sheet["B5"] = "{{policies.name}}", "=SUM(B2:B2)", "Signed", 2
    sheet.merge_cells("C5:D6")
    sheet.row_dimensions[5].height, sheet.print_area = 50, "A1:E6"
    sheet.add_table(Table(displayName="Places", ref="A1:B2"))
    sheet.conditional_formatting.add("B2", CellIsRule("greaterThan", ["$B$5"], font=Font(b=True)))
    book.create_sheet("Other")["A1"] = '=Sheet!B5+B5&"B5"'
    book.defined_names["Rate"] = DefinedName("Rate", attr_text="Sheet!$B$5")
    report = use(book)[1]
    sheet = report.active
    assert [cell.value for cell in sheet["A"]] == ["Name", "A", "B", "C", *[None] * 5, "Signed", None]
    assert sheet["E7"].value == "No Standard limit"
    assert (sheet["C3"].value, sheet["B8"].value) == ("=B3*$B$10+SUM(A3:B3)", "=SUM(B2:B7)")
    assert report["Other"]["A1"].value == '=Sheet!B10+B5&"B5"'
    assert report.defined_names["Rate"].attr_text == "Sheet!$B$10"
    assert (str(sheet.merged_cells), sheet.row_dimensions[10].height) == ("C10:D11", 50)
    assert (sheet.tables["Places"].ref, sheet.print_area) == ("A1:B7", "'Sheet'!$A$1:$E$11")
    assert [(str(each.sqref), each.rules[0].formula) for each in sheet.conditional_formatting] == [("B2:B7", ["$B$10"])]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{{revenu}}", 'sheet Sheet, cell B3: the field "revenu" is unknown; the nearest is {{revenue}}'),
        ("{{revenue}", 'cell B3: "{{revenue}" has unmatched braces'),
        ("See {{chart.gains}}", "a cell of its own"),
        ("{{if dais}}", "the nearest is {{if days}}"),
        ("no fields", "has no {{fields}}"),
    ],
)
def test_a_faulty_template_is_refused_before_any_report(use, tmp_path, text, message):
    assert message in use(blank(B3=text), status=1)[0]
    assert not (tmp_path / "out").exists()


def test_features_that_would_be_lost_get_a_warning(use):
    book = blank(A1="{{corridor}}", A2=CellRichText("plain ", TextBlock(InlineFont(b=True), "bold")))
    assert "lose mixed formatting within one cell" in use(book)[0]


def test_a_figure_that_no_page_shows_is_not_worked_out(use, monkeypatch):
    def refuse(*_):
        raise AssertionError

    monkeypatch.setattr(corridor.fares, "break_even_factors", refuse)
    _, report = use(blank(A1="{{revenue}}", A2="{{if has_history}}{{break_even_note}}"))
    assert report.active["A1"].value == pytest.approx(PAPER_REVENUE)


@pytest.mark.parametrize("name", ["corridor", "portfolio", "group", "products"])
def test_our_own_templates_pass_the_checks_and_load_as_any_other(name):
    schema = {each.name: each for each in templates_in_use._SCHEMAS}[name]
    quick, checked = own_template(shipped(name)).open(), load_template(schema, shipped(name)).open()
    for ours, theirs in zip(quick, checked, strict=True):
        assert set(map(str, ours.merged_cells.ranges)) == set(map(str, theirs.merged_cells.ranges))
        assert lines_under(ours) == lines_under(theirs)


def lines_under(sheet):
    return {cell.coordinate for row in sheet for cell in row if cell.border.bottom and cell.border.bottom.style}
