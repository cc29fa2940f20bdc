"""Exports as systems write them and people save them: the right number, or the named cause."""

import datetime as dt
import random
import re

import openpyxl
import pytest

from cfcm_xl.inputs.exports.daily_counts import read_bookings
from cfcm_xl.inputs.exports.options import Export
from cfcm_xl.inputs.files.opening import open_sheets
from cfcm_xl.inputs.files.sheets import FileFormat
from tests import histories
from tests.corridors import FAULTS, HEADER, PAPER
from tests.seeds import seeds
from tests.workbooks import text

FILES = FAULTS / "inputs"
USUAL = ["21", "2026-03-02", "2026-03-22", "2.000000", "5.000000"]
VARIED = [*USUAL[:3], "3.285714", "6.142857"]
PLAIN = (
    "bad-colour.xlsx empty-fill.xlsx sst-missing.xlsx strict.xlsx html.xls d1904-serial.xlsx compact.csv "
    "date-offset.csv "
)
PLAIN += "fi.csv mac-at.csv oracle.csv multiline-note.csv sep-tilde.csv whole-line-quoted.csv two-row-head.csv"


def figures(printed):
    return [
        each
        for match in re.findall(r": (\d+) days, (\S+) to (\S+)|mean (\S+) a day", printed)
        for each in match
        if each
    ]


@pytest.mark.parametrize(
    ("call", "expected", "notes"),
    [
        *((name, USUAL, "") for name in PLAIN.split()),
        ("half-swapped.xlsx", ["31", "2026-03-01", "2026-03-31", *USUAL[3:]], "Excel has swapped day and month"),
        (
            "filtered.xlsx",
            [*USUAL[:3], "6.000000", "5.000000"],
            'counted 21 hidden rows. To leave them out, use --hidden|"Cancelled" on 21',
        ),
        ("filtered.xlsx --hidden-rows skip", USUAL, "left out 21 hidden rows"),
        ("bookings-2.xlsx", USUAL, 'Read 2 sheets: "Bookings" and "Bookings (2)"'),
        ("hidden-bookings.xlsx", VARIED, 'but not "Bookings" (hidden)'),
        ("corr-case.csv", USUAL, 'Read "North" as "NORTH", in 20 rows'),
        ("corr-late.csv --skip south=Tue,Thu,Sat,Sun", [*USUAL, "9", USUAL[1], "2026-03-20", *USUAL[3:]], ""),
        (
            "corr-late.csv",
            [*USUAL, "19", USUAL[1], "2026-03-20", "0.947368", "2.368421"],
            '--skip "South=Tuesday,Thursday,Saturday,Sunday"|Standard history piles up at 5',
        ),
        (
            "corr-late.csv --last-day 2026-03-22",
            [*USUAL, *USUAL[:3], "0.857143", "2.142857"],
            '--skip "South=Tuesday,Thursday,Saturday,Sunday"|Standard history piles up at 5',
        ),
        ("utc.csv", ["21", "2026-03-01", "2026-03-21", *USUAL[3:]], "--time-zone"),
        ("utc.csv --time-zone Europe/Amsterdam", USUAL, "Moved 42 time stamps"),
        ("yy-mon.csv --date-order ymd", USUAL, ""),
        ("total-footer.xlsx", USUAL, "left out 1 row of totals"),
        ("powerbi-footer.xlsx", USUAL, "left out 1 row with a remark"),
        ("merged-dates.xlsx", USUAL, "fills 21 cells"),
        ("eq-quoted.csv", VARIED, ""),
        ("negative.csv", [*USUAL[:3], "1.952381", "5.000000"], "net off"),
        ("qty-decides.csv", [*USUAL[:3], "49.714286", "5.000000"], ""),
        ("blank-class.csv --ignore=", USUAL, "Left out 1 row"),
    ],
)
def test_the_right_number(cfcm, call, expected, notes):
    """`notes` has a part of each note that is printed, with a bar between them."""
    name, *options = call.split()
    result = cfcm("demand", FILES / name, *options)
    assert figures(result.stdout) == expected
    printed, notes = result.stderr.splitlines(), list(filter(None, notes.split("|")))
    assert len(printed) == len(notes), result.stderr
    assert all(note in line for note, line in zip(notes, printed, strict=True)), result.stderr


@pytest.mark.parametrize(
    ("command", "name", "message"),
    [
        ("solve", "cached0-corr.xlsx", "cell G2: Penalty is a formula with no saved result"),
        ("solve", "comma-shift-corr.csv", "row 3: the line has more values than the header"),
        ("demand", "stray-quote3.csv", "line 6: a quote is not closed"),
        ("demand", "blank-class.csv", '--ignore ""'),
        ("demand", "yy-mon.csv", "could be 26 March 2002 or 2 March 2026"),
    ],
)
def test_the_named_cause(cfcm, command, name, message):
    assert message in cfcm(command, FILES / name, status=1).stderr


@pytest.mark.parametrize(
    ("name", "limits"),
    [("merged-opt.xlsx", [[15, 6]] * 2), ("two-row-corr.csv", [[14, 7]]), ("x000d-header.xlsx", [[15, 6]])],
)
def test_tables_of_corridors(solve, name, limits):
    assert [result["recommended"]["limits"][0] for result in solve(FILES / name)] == limits


def test_two_stray_quotes_and_sheets_that_overlap(cfcm, write, tmp_path):
    lines = (FILES / "stray-quote3.csv").read_text().splitlines()
    lines[20] += '"'
    (tmp_path / "b.csv").write_text("\n".join(lines))
    assert "line 6: a quote is not closed" in cfcm("demand", "b.csv", status=1).stderr
    rows = [["Date", "Class"], ["2026-03-02", "Express"]]
    path = write("b.xlsx", March=rows, Copy=rows)
    assert "sheet March: the sheet Copy has bookings for the same dates" in cfcm("demand", path, status=1).stderr
    assert "mean 2.000000" in cfcm("demand", path, "--sheet", "march", "--sheet", "Copy").stdout


@pytest.mark.parametrize("seed", seeds(40, quick=10))
def test_every_row_is_counted_or_accounted_for(write, seed):
    rng, header = random.Random(seed), ["Date", "Class", "Quantity", "Note"]
    furniture = [
        ["Total", None, 99],
        ["-----"] * 4,
        header,
        [None, None, None, "see below"],
        ["2026-03-04 Total", None, 9],
        [],
    ]
    rows, truth, hidden = [header], {}, []
    for at in range(60):
        day, label = dt.date(2026, 3, 2 + rng.randrange(7)), rng.choice(["Express", "Standard", "Test"])
        amount = rng.choice([1, 2, 3, -1, -4])
        rows.append(
            [
                rng.choice([str(day), f"{day} 09:12"]),
                label,
                rng.choice([amount, f"({-amount})" if amount < 0 else f"{amount}.0"]),
                "x",
            ]
        )
        if seed % 2 and at and rng.random() < 0.1:
            hidden.append(len(rows))
        elif label != "Test" and day.weekday() != 6:
            truth[day, label] = truth.get((day, label), 0) + amount
        rows += rng.sample(furniture, rng.random() < 0.2)
    rows += rng.sample(
        [["Rows exported:", 60], ["Confidential"], ["(60 rows affected)"], ["Printed on 2026-03-23", "by", "x"]], 2
    )[: seed % 3]
    path, notes = write("b.xlsx" if seed % 2 else "b.csv", rows), []
    if hidden:
        book = openpyxl.load_workbook(path)
        for row in hidden:
            book.active.row_dimensions[row].hidden = True
        book.save(path)
    export = Export(labels=((), (), ["Test"]), skip=["Sun"])
    sheets = open_sheets(path, export.layout.score, FileFormat(hidden_rows="skip"), notes.append)
    bookings = read_bookings(sheets, export, (), notes.append)
    _, days, counts, *_ = bookings.records[""]
    assert counts.tolist() == [
        [max(truth.get((day, label), 0), 0) for day in days] for label in ("Express", "Standard")
    ]
    assert bookings.rows.total() == sum(map(bool, rows[1:]))
    said = sum(int(number) for number in re.findall(r"(\d+) (?:hidden )?rows?\b(?! affected)", " ".join(notes)))
    assert said == bookings.rows.total() - bookings.rows["counted"]


EXPORT = [
    ["Booked", "Product", "Lane"],
    *(
        [dt.date(2026, 3, 2 + n % 21), label, lane]
        for n in range(42)
        for label, lane in (("Fast", "NORTH"), ("Eco", "north"), ("Eco", "South"))
    ),
]
SETTINGS = [
    ["Setting", "Value"],
    ["Date", "Booked"],
    ["class", "Product"],
    ["Corridor", "Lane"],
    ["Express", "Fast"],
    ["Standard", "Eco"],
    ["Skip"],
]
BLANK = [3, None, None, *PAPER[3:]]


@pytest.mark.slow
def test_a_pasted_export_stands_in_for_history(cfcm, solve, write):
    path = write(
        "in.xlsx", [HEADER, ["North", *BLANK], ["South", *PAPER]], Bookings=EXPORT, **{"Booking settings": SETTINGS}
    )
    north, south = solve(path)
    assert ([fit["demand"] for fit in north["fits"]], "fits" in south) == (["fixed(2)"] * 2, False)
    cfcm("report", path, "-o", "out")
    assert "Otherwise name it with the setting Quantity" in text(openpyxl.load_workbook("out/portfolio.xlsx")["Notes"])
    assert "--" not in text(openpyxl.load_workbook("out/North.xlsx")["Summary"])


@pytest.mark.parametrize(
    ("names", "settings", "message"),
    [
        (
            ["North"],
            SETTINGS[:-2],
            'unknown class labels: "Eco". Say what each is with the setting Express, the setting',
        ),
        (["North"], SETTINGS[:1], "Name the date column with the setting Date"),
        (
            ["North"],
            [*SETTINGS, ["Tim zone", "UTC"]],
            'cell A8: the setting "Tim zone" is unknown; the nearest is Time zone',
        ),
        (["North", "NORTH"], SETTINGS, 'the corridor "north" could be "North" and "NORTH"'),
        (["East"], SETTINGS, 'no booking for "East"'),
        (["North", "South"], [*SETTINGS[:3], *SETTINGS[4:]], "all lack demand"),
    ],
)
def test_messages_name_the_setting(cfcm, write, names, settings, message):
    path = write(
        "in.xlsx", [HEADER, *([name, *BLANK] for name in names)], Bookings=EXPORT, **{"Booking settings": settings}
    )
    error = cfcm("solve", path, status=1).stderr
    assert message in error
    assert "--" not in error.replace(str(path), "")


def test_a_sheet_of_the_users_own_called_bookings_changes_nothing(solve, write):
    table = [HEADER, ["A", *PAPER]]
    assert solve(write("a.xlsx", table, Bookings=[["Notes"], ["#N/A"]])) == solve(write("b.xlsx", table))


def test_a_pasted_export_that_is_not_used_gets_a_warning(solve, write):
    (result,) = solve(write("in.xlsx", [HEADER, ["North", *PAPER]], Bookings=EXPORT, **{"Booking settings": SETTINGS}))
    assert "sheet Bookings is not used. To use it, leave the corridor's demands blank" in result["warnings"][-1]


NARROW = [[date, label, 1 + date.day % 3] for date in histories.dates(20) for label in ("Express", "Standard")]


def test_an_export_pasted_under_our_header_leaves_its_corridor_column_blank(cfcm, solve, write):
    def book(*more):
        return write("in.xlsx", [HEADER, ["A", *BLANK]], Bookings=[["Date", "Class", "Quantity", "Corridor"], *more])

    (result,) = solve(book(*NARROW))
    assert len(result["fits"]) == 2
    assert 'Corridor is "B", but blank above' in cfcm("solve", book(*NARROW, [*NARROW[0], "B"]), status=1).stderr


@pytest.mark.parametrize("times", [1, 2])
def test_an_export_that_is_there_twice_gets_a_note(cfcm, write, times):
    notes = cfcm("demand", write("in.csv", [["Date", "Class", "Quantity"], *NARROW * times]), "-o", "h.xlsx").stderr
    assert ("If the export is there twice" in notes) is (times == 2)


def test_skip_takes_a_date_in_any_form_that_leaves_no_doubt(cfcm, write):
    path = write("in.csv", [["Date", "Class", "Quantity"], *NARROW])
    assert "17 days" in cfcm("demand", path, "--skip", "11-01-2026..13-01-2026").stdout
    assert "could be two" in cfcm("demand", path, "--skip", "11-01-2026", status=1).stderr


def test_a_column_that_may_hold_the_corridor_is_named(cfcm, write):
    path = write("in.csv", [["Date", "Class", "Quantity", "Lane"], *([*row, "AB"[row[2] % 2]] for row in NARROW)])
    assert 'add --corridor "Lane";' in cfcm("demand", path).stderr
    assert "Lane" not in cfcm("demand", path, "--name", "A").stderr


@pytest.mark.parametrize("timetable", [True, False])
def test_an_idle_weekday_needs_no_skip_with_a_timetable(solve, write, timetable):
    export = [["Date", "Class"], *([day, "Express"] for day in histories.dates(99) if day.weekday() != 1)]
    week = [["Day", "Capacity"], ["Mon", 3], ["Tue", 0], ["Wed", 3]][: 4 if timetable else 1]
    (result,) = solve(write("in.xlsx", [HEADER, ["A", *BLANK]], Bookings=export, Timetable=week))
    assert ("add the setting Skip = Tuesday" in str(result["warnings"])) != timetable
