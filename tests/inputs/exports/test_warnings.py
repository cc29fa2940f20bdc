"""Each warning on an export names something in it, and goes once it is settled. All exports are invented."""

import csv
import datetime as dt
import random
import shlex
from pathlib import Path

import pytest

from tests.corridors import FAULTS, HEADER, PAPER

FILES = FAULTS / "inputs"
HEAD = ["Date", "Class", "Quantity"]
_rng = random.Random(1)
ROWS = [
    [dt.date(2026, 3, 2) + dt.timedelta(day), name, _rng.randint(1, 3)]
    for day in range(63)
    for name in ("Express", "Standard")
    for _ in range(_rng.randint(2, 7))
]
LINE = [HEADER, ["A", 20, None, None, *PAPER[3:]]]


def with_column(title, cell):
    return [[*HEAD, title], *([*row, cell(number)] for number, row in enumerate(ROWS))]


@pytest.fixture
def counted(cfcm):
    """Both totals, and the notes that will reach the Summary."""

    def run(path, options=""):
        cfcm("demand", path, *shlex.split(options), "-o", "h.csv", "--overwrite")
        with Path("h.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        totals = tuple(sum(int(row[name]) for row in rows) for name in ("Express", "Standard"))
        return totals, [row["Export note"] for row in rows if row.get("Export note")]

    return run


@pytest.mark.parametrize(
    ("name", "shown", "setting"),
    [
        ("unconfirmed", '"Status": "Confirmed" on 64 and "Unconfirmed" on 32', "--only Status=Confirmed"),
        ("cancelled-at-terminal", '"No" on 64 and "Yes" on 32', "--except 'Cancelled at terminal=Yes'"),
    ],
)
def test_a_column_of_statuses_is_shown_until_a_filter_uses_it(counted, name, shown, setting):
    (note,) = counted(FILES / f"{name}.csv")[1]
    assert shown in note
    assert counted(FILES / f"{name}.csv", setting)[1] == []


@pytest.mark.parametrize(
    ("title", "cell", "said"),
    [
        ("Booking state", lambda number: ["Confirmed", "Delivered"][number % 2], '"Delivered" on'),
        ("Buchungsstatus", lambda number: number % 3, '"2" on'),
        ("Confirmed", lambda number: ["Y", "N"][number % 9 == 0], '"N" on'),
        ("Status", lambda number: f"Step {number % 20}", "and 9 more"),
        ("Status", lambda number: f"Step {number % 60}" if number % 7 else "Cancelled", 'with "Cancelled"'),
        ("Cancellation reason", lambda number: None if number % 2 else f"Mail {number}", "is filled in on"),
        ("Size", lambda number: ["20DV", "40HC"][number % 2], "counts as one slot"),
        ("Route", lambda number: "AB"[number % 2], "as one corridor"),
        ("Order", lambda number: number // 2, "repeat a reference"),
        ("Booking reference number", lambda number: number // 2, "repeat a reference"),
        ("Rejected on", lambda number: None if number % 9 else dt.date(2026, 1, 1), "is filled in on"),
        ("Side", lambda number: "DC"[number % 9 == 0], "debit from credit"),
        ("Customer", lambda number: ["Acme", "Total"][number % 3 == 0], "If those are totals"),
    ],
)
def test_a_warning_on_a_column_goes_once_that_is_called_unused(counted, solve, write, title, cell, said):
    export = with_column(title, cell)
    totals, (note,) = counted(write("a.csv", export))
    assert (said in note, f'--unused "{title}"' in note) == (True, True)
    assert counted("a.csv", f"--unused '{title}'") == (totals, [])
    for settings, is_said in (([], True), ([["Unused", title]], False)):
        path = write("a.xlsx", LINE, Bookings=export, **{"Booking settings": [["Setting", "Value"], *settings]})
        assert ("the setting Unused" in str(solve(path)[0]["warnings"])) is is_said


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Status", lambda number: ["Confirmed", "CONFIRMED "][number % 2]),
        ("Cancelled", lambda _: None),
        ("Cancel by", lambda number: dt.date(2026, 1, 1 + number % 5)),
        ("State", lambda number: f"State {number % 49}"),
        ("Statement", lambda number: number % 3),
    ],
)
def test_these_columns_get_none(counted, write, title, cell):
    assert counted(write("a.csv", with_column(title, cell)))[1] == []


def test_only_rows_that_count_are_shown(counted, write):
    rows = [[*row, *(("Void", "Yes") if number % 9 == 0 else ("OK", "No"))] for number, row in enumerate(ROWS)]
    path = write("a.csv", [[*HEAD, "Status", "Cancelled"], *rows])
    assert len(counted(path)[1]) == 2
    assert counted(path, "--except Cancelled=Yes")[1] == []


def test_negative_rows_are_a_warning_only_if_they_may_be_taken_off_twice(counted, write):
    rows = [[*HEAD, "Status"], *([*row, "OK"] for row in ROWS), [*ROWS[0][:2], -1, "Reversal"]]
    assert counted(write("a.csv", rows))[1] == []
    (note,) = counted(write("a.csv", [*rows, [*ROWS[0][:2], 1, "Void"]]), "--except Status=Void")[1]
    assert "a filter leaves out cancelled rows too" in note


def test_a_customer_called_total_is_read_like_any_other(counted, write):
    def read(customer):
        rows = [[*row, "Firm", "Acme"] for row in ROWS]
        rows += [[*row[:2], 6, "Full" if number % 2 else "Firm", customer] for number, row in enumerate(ROWS[::4])]
        path = write("a.csv", [[*HEAD, "Status", "Customer"], *rows])
        return [counted(path, f"--unused Customer {each}") for each in ("--refused Status=Full", "--standard-limit 20")]

    assert read("Total Energies") == read("Bulk")


def test_naming_the_refusals_does_not_hide_the_other_labels(counted, write):
    path = write("a.csv", with_column("Status", lambda number: ["Firm", "Firm", "Full", "Draft"][number % 4]))
    (note,) = counted(path, "--refused Status=Full")[1]
    assert ('"Draft" on' in note, '"Full"' in note) == (True, False)


def test_a_filter_that_misses_a_cancellation(counted, write):
    path = write("a.csv", with_column("Status", lambda number: {0: "Cancelled", 1: "Canceled"}.get(number % 9, "OK")))
    (note,) = counted(path, "--except Status=Cancelled")[1]
    assert 'add --except "Status=Canceled"' in note
    assert counted(path, "--except Status=Cancelled,Canceled") == counted(path, "--only Status=OK")
    assert counted(path, "--only Status=OK,Canceled")[1] == []


@pytest.mark.parametrize(
    ("version", "total", "said"),
    [("", 4, "name it with --version"), ("--version Words", 4, "by the alphabet"), ("--version Number", 0, None)],
)
def test_a_doubt_about_which_row_is_the_latest(counted, write, version, total, said):
    rows = [["Cancelled", "Amendment 1", 2], ["Firm", "Original", 1]]
    rows = [*([*ROWS[0][:2], 4, "A", *row] for row in rows), [ROWS[0][0], "Standard", 1, "B", "Firm", "Original", 1]]
    path = write("a.csv", [[*HEAD, "Ref", "Status", "Words", "Number"], *rows])
    totals, notes = counted(path, f"--except Status=Cancelled --booking Ref {version}")
    assert (totals, [said in note for note in notes]) == ((total, 1), [True] * bool(said))


def test_totals_and_footers_are_no_warning(counted, write):
    rows = [HEAD, *ROWS[:50], HEAD, *ROWS[50:], ["Total", None, sum(row[2] for row in ROWS)], [], ["Confidential"]]
    assert counted(write("a.csv", rows)) == counted(write("b.csv", [HEAD, *ROWS]))


def test_subtotals_are_found_in_a_column_that_is_filtered(counted, write):
    rows = [[*row, "OK"] for row in ROWS]
    for day, name in dict.fromkeys((day, name) for day, name, _ in ROWS):
        rows.append([day, name, sum(row[2] for row in ROWS if row[:2] == [day, name]), "Subtotal"])
    path = write("a.csv", [[*HEAD, "Status"], *rows, [*ROWS[0], "Void"]])
    assert counted(path, "--except Status=Void") == counted(write("b.csv", [HEAD, *ROWS]))


def test_only_the_corridor_that_is_doubled_is_warned(solve, write):
    export = [[*HEAD, "Corridor"], *([*row, name] for row in ROWS for name in "AAB")]
    doubled, other = solve(write("a.xlsx", [*LINE, ["B", *LINE[1][1:]]], Bookings=export))
    assert ("is doubled" in str(doubled["warnings"]), other["warnings"]) == (True, [])


@pytest.mark.parametrize(
    "second", ["\ufeffDate,Class,Quantity", '\ufeff"Date","Class","Quantity"', "DATE, class,Quantity"]
)
def test_two_files_joined(counted, tmp_path, second):
    first, _, rest = (FILES / "two-files-joined.csv").read_text("utf-8").rpartition("\ufeffDate,Class,Quantity")
    (tmp_path / "a.csv").write_text(first + second + rest, "utf-8")
    assert counted("a.csv") == ((16 * 3, 16 * 3), [])


class TestOrderLines:
    with (FILES / "order-lines.csv").open() as file:
        TITLES, *LINES = csv.reader(file)

    @pytest.mark.parametrize("setting", ["--except Status=Cancelled", "--only Status=Confirmed"])
    @pytest.mark.parametrize("shape", ["as given", "reversed", "the reference once too"])
    def test_they_take_the_status_of_their_order(self, counted, write, setting, shape):
        lines = self.LINES[::-1] if shape == "reversed" else self.LINES
        if shape == "the reference once too":
            lines = [[order if status else "", date, status, *rest] for order, date, status, *rest in lines]
        path = write("a.csv", [self.TITLES, *lines])
        totals, (note,) = counted(path, setting)
        assert (totals, 'add --order "Order"' in note) == ((78, 197), True)
        assert counted(path, f"{setting} --order Order") == ((78, 197), [])

    def test_under_a_header_that_is_not_known_a_warning_names_the_setting(self, counted, write):
        path = write("a.csv", [["Consignment", *self.TITLES[1:]], *self.LINES])
        (note,) = counted(path, "--except Status=Cancelled")[1]
        assert "first line only, name the column of references with --order" in note
        assert counted(path, "--except Status=Cancelled --order Consignment") == ((78, 197), [])
        assert counted(path, "--except Status=Cancelled,(blank)")[1] == []

    def test_a_mark_on_single_lines_is_not_spread_unasked(self, counted, write):
        lines = [[order, date, "Yes" * (status == "Cancelled"), *rest] for order, date, status, *rest in self.LINES]
        path = write("a.csv", [["Order", "Date", "Cancelled", *self.TITLES[3:]], *lines])
        totals, (note,) = counted(path, "--except Cancelled=Yes")
        assert (totals, 'add --order "Order" to let them share its status' in note) == ((117, 212), True)
        assert counted(path, "--except Cancelled=Yes --unused Order") == ((117, 212), [])
        assert counted(path, "--except Cancelled=Yes --order Order") == ((78, 197), [])

    def test_nor_where_the_reference_stands_once_too(self, counted, write):
        lines = [
            [order if status else "", date, "X" * (status == "Cancelled"), *rest]
            for order, date, status, *rest in self.LINES
        ]
        path = write("a.csv", [["Order", "Date", "Cancelled", *self.TITLES[3:]], *lines])
        (note,) = counted(path, "--except Cancelled=X")[1]
        assert 'further lines of the order above, add --order "Order"' in note
        assert counted(path, "--except Cancelled=X --order Order") == ((78, 197), [])

    @pytest.mark.parametrize("title", ["Dangerous goods", "Line cancelled"])
    def test_another_mark_stays_on_its_line(self, counted, write, title):
        lines = [[*line, "X" * (line[0] == "B0002" and not line[2])] for line in self.LINES]
        path = write("a.csv", [[*self.TITLES, title], *lines])
        assert counted(path, f"--except Status=Cancelled --except '{title}=X' --order Order") == ((78 - 3, 197), [])


@pytest.mark.parametrize(
    ("name", "rounded"), [("a.csv", "2.6011{}E+11"), ("a.csv", "2,6011{}E+11"), ("a.xlsx", "26011{}000000")]
)
def test_references_that_excel_rounded(counted, write, name, rounded):
    def reference(number):
        text = rounded.format(number // 100)
        return int(text) if text.isdigit() else text

    whole = counted(write("b.csv", with_column("Ref", lambda number: 260_110_000_000 + number)), "--booking Ref")
    totals, (note,) = counted(write(name, with_column("Ref", reference)), "--booking Ref")
    assert (whole, "Excel has rounded references" in note) == ((totals, []), True)


@pytest.mark.parametrize("is_pasted", [True, False])
@pytest.mark.parametrize(
    ("setting", "share", "is_said"),
    [
        ("Except Status=No-show", "10%", True),
        ("Only Status=Loaded,Draft", "10%", True),
        ("Except Status=No-show", None, False),
        ("Except Status=Draft", "10%", False),
    ],
)
def test_no_shows_that_are_taken_off_twice(cfcm, solve, write, is_pasted, setting, share, is_said):
    export = with_column("Status", lambda number: {0: "No-show", 1: "Draft"}.get(number % 10, "Loaded"))
    line = [[*HEADER, "Standard no-shows"], [*LINE[1], share]]
    name, value = setting.split()
    if is_pasted:
        settings = {"Booking settings": [["Setting", "Value"], [name, value]]}
        (result,) = solve(write("a.xlsx", line, Bookings=export, **settings))
    else:
        cfcm("demand", write("b.csv", export), f"--{name.lower()}", value, "-o", "h.xlsx")
        (result,) = solve(write("a.csv", line), "--history", "h.xlsx")
    assert ["takes them off twice" in warning for warning in result["warnings"]] == [True] * is_said
