"""cfcm demand. All bookings here are invented."""

import csv
import datetime as dt
from pathlib import Path

import openpyxl
import pytest

from cfcm_xl.inputs.exports import tally
from tests.corridors import HEADER

EXPORT = [
    ["Booked", "Product", "TEU", "Lane"],
    ["13.03.2026 09:00", "Fast", 2, "=North"],
    ["13.03.2026 17:30", "fast", "3", "=North"],
    ["13.03.2026 17:30", "Slow", 4, "=North"],
    ["15.03.2026 08:00", "Slow", 1, "=North"],
    ["16.03.2026 08:00", "Test", 9, "=North"],
    ["16.03.2026 08:00", "Standard", 6, "South"],
]
COLUMNS = ["--date", "booked", "--class", "Product", "--quantity", "TEU", "--corridor", "Lane"]
OPTIONS = [*COLUMNS, "--express", "Fast", "--standard", "Slow", "--ignore", "Test"]
DAILY = [["Date", "Express", "Standard"], *([dt.date(2026, 1, 1) + dt.timedelta(n), 4, 11] for n in range(30))]


def test_bookings_add_up_by_day_and_empty_days_count(cfcm, write):
    result = cfcm("demand", write("b.csv", EXPORT), *OPTIONS, "-o", "h.xlsx")
    assert "Express: mean 1.250000 a day. No fit: the history has 4 days" in result.stdout
    sheet = openpyxl.load_workbook("h.xlsx")["History"]
    assert sheet["A2"].data_type == "s"
    assert [(name, day.day, express, standard) for name, day, express, standard, *_ in list(sheet.values)[1:]] == [
        *(("=North", 13, 5, 4), ("=North", 14, 0, 0), ("=North", 15, 0, 1), ("=North", 16, 0, 0)),
        ("South", 16, 0, 6),
    ]


def test_days_can_be_left_out(cfcm, write):
    period = ["--skip", "Sun,2026-03-14", "--first-day", "2026-03-12"]
    assert (
        "1 containers were booked on days"
        in cfcm("demand", write("b.csv", EXPORT), *OPTIONS, *period, "-o", "h.csv").stderr
    )
    rows = list(csv.reader(Path("h.csv").read_text("utf-8-sig").splitlines()))
    assert [row[:2] for row in rows[1:4]] == [[" =North", f"2026-03-{day}"] for day in (12, 13, 16)]


@pytest.mark.parametrize("output", ["h.xlsx", "h.csv"])
def test_solve_takes_what_demand_writes(cfcm, solve, write, output):
    cfcm("demand", write("b.xlsx", Export=DAILY), "-o", output)
    (result,) = solve(write("in.csv", [HEADER, ["A", 12, None, None, 110, 95, 175]]), "--history", output)
    assert [fit["demand"] for fit in result["fits"]] == ["fixed(4)", "fixed(11)"]
    assert result["revenue"] == pytest.approx(4 * 110 + 8 * 95)


def test_the_written_workbook_is_an_input_once_completed_and_is_not_overwritten(cfcm, solve, write):
    source = write("b.csv", DAILY)
    cfcm("demand", source, "-o", "h.xlsx")
    book = openpyxl.load_workbook("h.xlsx")
    for column, value in enumerate((12, 110, 95, 175), 2):
        book["Corridors"].cell(2, column, value)
    book.save("h.xlsx")
    assert "--overwrite" in cfcm("demand", source, "-o", "h.xlsx", status=1).stderr
    assert "is an input file" in cfcm("demand", source, "-o", source, "--overwrite", status=1).stderr
    assert solve("h.xlsx")[0]["revenue"] == pytest.approx(4 * 110 + 8 * 95)


@pytest.mark.parametrize(
    ("extra", "options", "message"),
    [
        ([], [], "Name the date column with --date"),
        (
            [],
            COLUMNS,
            'cell B2 (line 2): unknown class labels: "Fast", "fast", "Slow", "Test". Say what each is with --express',
        ),
        ([], [*OPTIONS, "--standard", "FAST"], "two meanings"),
        ([], [*OPTIONS, "--date-order", "mdy"], "does not fit --date-order mdy"),
        ([], [*OPTIONS, "--skip", "Someday"], "is not a day"),
        (["16.03.2026", "Fast", 1.5, "South"], OPTIONS, "cell C8 (line 8): TEU is 1.5"),
        (["16.03.2062", "Fast", 1, "South"], OPTIONS, "no booking between 2026-03-16 and 2062-03-16"),
        (["Unknown", "Fast", 25, "South"], OPTIONS, 'booked is "Unknown", which is not a date'),
        (["", "", 3, ""], OPTIONS, "booked is blank"),
    ],
)
def test_messages(cfcm, write, extra, options, message):
    assert message in cfcm("demand", write("b.csv", [*EXPORT, extra]), *options, status=1).stderr


def test_the_row_limit(cfcm, write, monkeypatch):
    monkeypatch.setattr(tally, "MAX_ROWS", 5)
    assert "limit of 5 rows" in cfcm("demand", write("b.csv", EXPORT), *OPTIONS, status=1).stderr


def test_suspicious_emptiness_and_a_forgotten_corridor_get_notes(cfcm, write):
    rows = [[date, "Express", "A"] for date, *_ in DAILY[1:] if date.weekday() < 5]
    source = write("b.csv", [["Date", "Class", "Lane"], *rows, ["2025-01-15", "Express", "B"]])
    notes = cfcm("demand", source).stderr
    assert "Nothing was booked from 2025-01-16 to 2025-12-31" in notes
    assert "add --skip Saturday,Sunday" in notes
    assert "All rows count as one corridor" in notes
    assert "Nothing" not in cfcm("demand", source, "--first-day", "2026-01-01", "--skip", "Saturday,Sunday").stderr
