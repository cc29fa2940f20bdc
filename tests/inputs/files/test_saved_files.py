"""Files as people save them."""

import zipfile
from unicodedata import normalize

import openpyxl
import pytest

from cfcm_xl.inputs.files import workbooks, xlsx
from tests.corridors import DESTINATION_HEADER, DESTINATION_TABLE, HEADER, PAPER, PAPER_REVENUE, PAPER_TABLE, WEEK_TABLE

CLEAN = ",".join(HEADER) + "\nKöln,20,14.5,15,1250.5,95,1750\n"
DUTCH = ";".join(HEADER) + "\r\nKöln;20;14,5;15;€ 1.250,50;95;1.750\r\n"
SHUFFLED = (
    "Rates, 2026\n\n,Note, PENALTY (€) ,standard_fare,ExpressFare,standard  demand,Express-demand,capacity,corridor,\n"
    ',,,,\n,"two\nlines",1750,95,"1,250.50",15,14.5,20.0, Ko\u0308ln ,\n\n'
)


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in data for data in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data.replace(old, new))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text", [DUTCH, "sep=;\n" + DUTCH, DUTCH.replace(";", "\t"), CLEAN.replace("\n", "\r"), SHUFFLED], ids=range(5)
)
def test_the_same_result_as_a_clean_file(solve, tmp_path, text, encoding):
    (tmp_path / "clean.csv").write_text(CLEAN, "utf-8")
    (tmp_path / "messy.csv").write_bytes((text if "utf" in encoding else normalize("NFC", text)).encode(encoding))
    assert solve("messy.csv") == solve("clean.csv")


def test_a_code_page_is_named_or_announced(cfcm, solve, tmp_path):
    (tmp_path / "in.csv").write_bytes(CLEAN.replace("Köln", "Łódź").encode("cp1250"))
    assert "read as cp1252" in cfcm("solve", "in.csv").stderr
    assert solve("in.csv", "--encoding", "cp1250")[0]["corridor"] == "Łódź"


def test_an_ambiguous_number_needs_the_option(cfcm, solve, tmp_path):
    (tmp_path / "in.csv").write_text(";".join(HEADER) + "\nA;20;15;15;110;95;1.750\n")
    assert (
        'cell G2 (line 2): Penalty is "1.750", which could be 1.75 or 1750' in cfcm("solve", "in.csv", status=1).stderr
    )
    assert solve("in.csv", "--decimal", ",")[0]["penalty"] == 1750


def test_a_workbook_with_a_cover_sheet_titles_and_text_numbers(solve, write):
    table = [["Rates"], [], [None, *HEADER], [None, "Paper", *map(str, PAPER[:-1])]]
    (result,) = solve(write("in.xlsx", Cover=[["Hello"]], Data=table, destinations=DESTINATION_TABLE))
    assert (result["penalty"], result["revenue"]) == pytest.approx((175, PAPER_REVENUE))


def test_formulas_count_by_their_saved_result(cfcm, solve, write):
    path = write("in.xlsx", [[*HEADER, "Lead time"], ["Paper", *PAPER, "=1+2"]])
    assert (
        "sheet Corridors, cell H2: Lead time is a formula with no saved result" in cfcm("solve", path, status=1).stderr
    )
    rewrite(path, b"<f>1+2</f><v />", b"<f>1+2</f><v>3</v>")
    assert solve(path)[0]["revenue"] == pytest.approx(2075.608160)
    rewrite(path, b'<c r="H2"><f>1+2</f><v>3</v>', b'<c r="H2" t="str"><f>""</f><v></v>')
    assert solve(path)[0]["revenue"] == pytest.approx(PAPER_REVENUE)


def test_destinations_from_a_file_of_their_own(solve, write):
    corridors = write("in.csv", [row[:-1] for row in PAPER_TABLE])
    volumes = [DESTINATION_HEADER, ["paper", "A", 500, 150], ["PAPER", "B", 300, 180], ["Paper", "C", 200, 230]]
    assert solve(corridors, "--destinations", write("d.csv", volumes))[0]["penalty"] == pytest.approx(175)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Corridors": [[*HEADER, "Lead tme"], ["A", *PAPER, 3]]}, 'Corridors, cell H1: the header "Lead tme"'),
        ({"Corridors": [[*HEADER, "penalty"], ["A", *PAPER, 3]]}, "cell H1: the column Penalty appears twice"),
        ({"Corridors": [HEADER[:-1], ["A", *PAPER[:-1]]]}, "row 1: there is no column Penalty"),
        ({"Corridors": [[*HEADER, "Lead time (hours)"], ["A", *PAPER, 12]]}, '"Lead time (hours)" is in another unit'),
        ({"Corridors": [[*HEADER, "Max excess %"], ["A", *PAPER, 5]]}, "is in another unit"),
        ({"Corridors": [[*HEADER, "Max excess"], ["A", *PAPER, "5%"]]}, 'Max excess is "5%", but is not a percentage'),
        ({"Corridors": [[*HEADER, "Express standard deviation"], ["A", *PAPER, 5]]}, "If it means Express sd"),
        ({"Corridors": [[*HEADER, "Standard lead time"], ["A", *PAPER, 3]]}, "If it means Lead time"),
        ({"Corridors": [*PAPER_TABLE, ["South"]]}, "row 3: the row has only a name"),
        ({"Timetable": [["Day", "Capacity"], ["Mon-Fri", 20]]}, 'cell A2: "Mon-Fri" is several days'),
        ({"Corridors": [HEADER]}, "no corridors under the header"),
        ({"Corridors": [["a", "b"]]}, "no header row found"),
        ({"Corridors": [*PAPER_TABLE, ["Paper", *PAPER]]}, 'cell A3: the corridor "Paper" is a duplicate of row 2'),
        ({"Corridors": [HEADER, ["A", "#REF!", *PAPER[1:]]]}, "cell B2: Capacity is #REF!"),
        ({"Corridors": [HEADER, ["A", *PAPER[:-1]]]}, "cell G2: Penalty is blank"),
        ({"Corridors": [HEADER, [None, *PAPER]]}, "cell A2: Corridor is blank"),
        ({"Corridors": [[*HEADER, "Current express limit"], ["A", *PAPER, 3]]}, "both current limits or neither"),
        ({"Corridors": [[*HEADER, "Express sd"], ["A", 20, "fixed(3)", *PAPER[2:], 3]]}, "H2: Express sd is 3, but"),
        ({"Destinations": [*DESTINATION_TABLE, ["Papre", "D", 1, 9]]}, 'A5: the corridor "Papre" is unknown; the near'),
        ({"Destinations": DESTINATION_TABLE[:-1]}, "sheet Destinations, cell C2: the shares add up to 80%"),
        ({"Destinations": [DESTINATION_HEADER, ["Paper", "A", 60, 1], ["Paper", "B", 30, 1]]}, "add up to 90"),
        ({"Destinatons": DESTINATION_TABLE}, 'the sheet name "Destinatons" is not known'),
    ],
)
def test_a_fault_is_named_with_its_file_sheet_and_cell(cfcm, write, sheets, message):
    error = cfcm("solve", write("in.xlsx", **{"Corridors": PAPER_TABLE} | sheets), status=1).stderr
    assert "in.xlsx, sheet " in error
    assert message in error


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("old.xls", bytes.fromhex("d0cf11e0a1b11ae1"), "damaged"),
        ("x.xlsx", bytes.fromhex("d0cf11e0") + "EncryptionInfo".encode("utf-16-le"), "is password-protected"),
        ("x.xlsx", b"PK\x03\x04 and no more", "damaged"),
        ("x.xlsx", b"", "not a workbook"),
        ("x.csv", CLEAN.replace("ö", "öö").encode() + b"\xe9", "line 3: a character is not UTF-8"),
        ("x.csv", b"", "it is empty"),
        ("x.csv", b"\x89PNG\r\n\x1a\n\x00\x01", "not a table of text"),
        ("x.csv", CLEAN.replace("14.5", "14,5").encode(), "more values than the header"),
        (
            "x.csv",
            (CLEAN.replace("Köln", '"Köln') + "B,20,15,15,110,95,175\n").encode(),
            "line 2: a quote is not closed",
        ),
    ],
)
def test_a_file_that_cannot_be_read(cfcm, tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    error = cfcm("solve", name, status=1).stderr
    assert name in error
    assert message in error


def test_a_table_on_a_sheet_of_another_name_gets_a_note(cfcm, write):
    notes = cfcm("solve", write("in.xlsx", PAPER_TABLE, Trucks=DESTINATION_TABLE, Cover=[["Hello"]])).stderr
    assert "sheet Trucks is not used. If it is the Destinations table" in notes
    assert "Cover" not in notes


def test_size_limits(cfcm, write, monkeypatch):
    many = write("many.csv", [HEADER, *([number, *PAPER] for number in range(10_001))])
    assert "limit of 10,000 corridors" in cfcm("solve", many, status=1).stderr
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_MB", 0.001)
    assert "unpacks to more than the limit" in cfcm("solve", write("in.xlsx", PAPER_TABLE), status=1).stderr


def test_a_sheet_is_read_the_same_in_pieces_and_with_a_stray_cell(cfcm, write, monkeypatch):
    rows = [[f"2026-03-{1 + n % 28:02}", "Express", n % 5] for n in range(900)]
    path = write("b.xlsx", Data=[["Date", "Class", "Quantity"], *rows[:400], [], [], *rows[400:]])
    whole = cfcm("demand", path).stdout
    rewrite(path, b"</sheetData>", b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>')
    monkeypatch.setattr(xlsx, "_FIRST_PIECE_BYTES", 100)
    monkeypatch.setattr(xlsx, "_MAX_PIECE_BYTES", 9_000)
    result = cfcm("demand", path)
    assert result.stdout == whole
    assert "left out 1 row with nothing in the columns that are used (row 1048576" in result.stderr


@pytest.mark.slow
def test_three_small_things(cfcm, write):
    book = openpyxl.load_workbook(path := write("in/a.xlsx", [HEADER, ["A", 20, 15, 15, 1.1, 95, 175]]))
    book.active["E2"].number_format = "0%"
    book.save(path)
    write("in/history.csv", [["Date", "Express", "Standard"], ["2026-03-02", 1, 2]])
    messages = cfcm("solve", "in", status=1).stderr
    assert "cell E2: Express fare is formatted as a percentage, in 1 cell, and counts as 1.1, not 110" in messages
    assert "this is a History table, not one of corridors. Name it with --history" in messages
    assert "write 1.8" in cfcm("study", "-o", "s.xlsx", "--capacity", 5, "--penalty", "1,8").stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    "footer", [["Total", None, 1], ["Grand total:"], ["* Rates of 2026"], ["Source: pricing", "team"], ["---"] * 3]
)
def test_one_set_of_rules_for_what_stands_under_any_table(cfcm, solve, write, footer):
    history = [["Date", "Express", "Standard"], *([f"2026-03-{day:02}", 3, 4] for day in range(1, 29))]
    tables = {
        "Corridors": PAPER_TABLE,
        "Destinations": [row[1:] for row in DESTINATION_TABLE],
        "Timetable": WEEK_TABLE,
        "History": history,
    }
    clean, messy = (
        write("a.xlsx", **tables),
        write("b.xlsx", **{name: [*rows, footer] for name, rows in tables.items()}),
    )
    assert solve(messy) == solve(clean)
    assert cfcm("solve", messy).stderr.count("left out 1 row") == 4


@pytest.mark.parametrize(("times", "names"), [(2, ["A", "B"]), (1, ["A", "B", "Total North"])])
def test_a_name_with_total_in_it_is_a_total_if_it_adds_up(solve, write, times, names):
    rows = [HEADER, ["A", *PAPER], ["B", *PAPER], ["Total North", *(times * value for value in PAPER)]]
    assert [result["corridor"] for result in solve(write("in.csv", rows))] == names


def test_a_decimal_comma_that_shifts_values_into_an_unused_column_gets_a_note(cfcm, write):
    path = write("in.csv", [[*HEADER, "Note"], ["A", *PAPER], ["B", 20, 14, 5, *PAPER[2:]]])
    assert "line 3: it is longer than others" in cfcm("solve", path).stderr


@pytest.mark.parametrize("last", ["C", "All others"])
def test_a_sum_by_chance_makes_no_total(solve, write, last):
    places = [["A", 30, 150], ["B", 20, 160], [last, 50, 400]]
    days = [["Mon", 10, 5, 5], ["Tue", 10, 5, 5], ["Wed", 20, 10, 10]]
    path = write(
        "in.xlsx",
        [HEADER, ["Total Rail", *PAPER]],
        Destinations=[
            ["Corridor", "Destination", "Volume", "Trucking cost"],
            *(["Total Rail", *row] for row in places),
        ],
        Timetable=[["Corridor", "Day", *HEADER[1:4]], *(["Total Rail", *row] for row in days)],
    )
    (result,) = solve(path)
    assert (result["penalty"], len(result["by_day"]["days"])) == (pytest.approx(277), 3)


@pytest.mark.parametrize(("value", "number_format"), [(0.005, "0.0%"), (0.5, '0.0"%"'), (0.5, r"0.0\%")])
@pytest.mark.parametrize("form", ["xlsx", pytest.param("xls", marks=pytest.mark.slow)])
def test_a_share_is_what_its_cell_shows(request, solve, write, value, number_format, form):
    def with_share(name, share):
        return write(name, [[*HEADER, "Standard no-shows"], ["A", *PAPER, share]])

    book = openpyxl.load_workbook(path := with_share("a.xlsx", value))
    book.active["H2"].number_format = number_format
    book.save(path)
    if form != "xlsx":
        (path,) = request.getfixturevalue("convert")([path], form)
    assert solve(path)[0]["revenue"] == pytest.approx(solve(with_share("b.csv", "0.5%"))[0]["revenue"])
