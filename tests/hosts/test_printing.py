"""A corridor's report prints on at most six pages, one for each sheet, and none is shrunk below 70%."""

import datetime as dt
import re
import zlib

import numpy as np
import openpyxl
import pytest

pytestmark = pytest.mark.slow

TITLE_POINTS = 20
WEEK = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
HEADER = ["Corridor", "Capacity", "Express demand", "Standard demand", "Express fare", "Standard fare", "Penalty"]
OPTIONAL = ["Lead time", "Max excess", "Standard no-shows", "Cancelled departures", "Stop when full"]
OPTIONAL += ["Current express limit", "Current standard limit", "Rerouting group", "Rerouting cost"]


def corridor(name, *usual, **optional):
    return [name, *usual, *(optional.get(title.lower().replace(" ", "_").replace("-", "_")) for title in OPTIONAL)]


def history(name, express, standard):
    """Invented days with a step up, a closed week and a wild day, so that the report has many warnings."""
    rng = np.random.default_rng(1)
    for day in range(330):
        level = 0 if 100 <= day < 109 else 1.4 if day > 200 else 1
        counts = [int(rng.poisson(level * mean)) * (12 if day == 50 else 1) for mean in (express, standard)]
        yield [name, dt.date(2019, 1, 7) + dt.timedelta(day), *counts]


def crowded():
    """Return the sheets of corridors that each have as much as can be combined."""
    troubled = {"max_excess": 1.5, "standard_no_shows": 0.1, "cancelled_departures": 0.05}
    current = {"current_express_limit": 40, "current_standard_limit": 40}
    in_group = {"rerouting_group": "Pair", "rerouting_cost": 40}
    with_week = ["Week and history", "Full desk", "One product by day", "Member by day"]
    return {
        "Corridors": [
            [*HEADER, *OPTIONAL],
            corridor("Week and history", None, None, None, 1100, 950, None, **troubled, **current),
            corridor("Full desk", None, None, None, 110, 95, None, stop_when_full="yes", **troubled),
            corridor("History", 16, None, None, 110, 95, None, **troubled, **current),
            corridor("One product", 16, None, 19, None, 95, None, **troubled),
            corridor("One product by day", None, None, None, None, 95, 175),
            corridor("Member by day", None, None, None, 110, 95, None, **in_group),
            corridor("Member", 16, None, None, 110, 95, 175, **in_group),
            corridor("Month", None, None, None, 110, 95, 175),
            corridor("Fortnight", None, None, None, 110, 95, None),
            corridor("Morning and desk", 100, 70, 70, 110, 95, 175, standard_no_shows=0.4, lead_time=3),
        ],
        "Timetable": [
            ["Corridor", "Day", "Capacity", "Express demand", "Standard demand"],
            *([name, day, 0 if day == "Sunday" else 16] for name in with_week for day in WEEK),
            *(["Month", f"Day {day}", 8 * (day % 3), 2 * (day % 3), 4 + day % 4] for day in range(1, 32)),
            *(["Fortnight", f"Day {day}", 8 * (day % 3), 2 * (day % 3), 4 + day % 4] for day in range(1, 15)),
        ],
        "History": [
            ["Corridor", "Date", "Express", "Standard"],
            *(row for name in ("Week and history", "Full desk", "History") for row in history(name, 8, 9)),
            *(row for name in ("Member by day", "Member") for row in history(name, 6, 7)),
            *([name, date, None, standard] for name, date, _, standard in history("One product by day", 0, 14)),
        ],
        "Destinations": [
            ["Corridor", "Destination", "Share", "Trucking cost"],
            *(
                [name, f"Place {place}", 0.05, (1500 if name == "Week and history" else 150) + 5 * place]
                for name in ("Week and history", "Full desk", "History", "One product", "Member by day", "Fortnight")
                for place in range(20)
            ),
        ],
    }


def scales(pdf):
    """Return each page's scale, from the size at which its title is drawn. A page without one is a remnant."""
    found = []
    for stream in re.findall(rb"stream\r?\n(.*?)endstream", pdf.read_bytes(), re.DOTALL):
        try:
            content = zlib.decompress(stream)
        except zlib.error:
            continue
        if sizes := re.findall(rb"/F\d+ ([\d.]+) Tf", content):
            found.append(max(map(float, sizes)) / TITLE_POINTS)
    return found


@pytest.mark.parametrize("which", ["example", "crowded"])
def test_reports_print_on_six_readable_pages(which, cfcm, write, convert):
    source = ["--example"] if which == "example" else [write("in.xlsx", **crowded())]
    *reports, _portfolio = cfcm("report", *source, "-o", "out", "--currency", "CHF").stdout.splitlines()
    assert len(reports) > 10
    for report, pdf in zip(reports, convert(reports, "pdf"), strict=True):
        sheets = [sheet.title for sheet in openpyxl.load_workbook(report) if sheet.sheet_state == "visible"]
        by_page = scales(pdf)
        assert len(by_page) == len(sheets) <= 6, report
        assert min(by_page) >= 0.7, (report, dict(zip(sheets, by_page, strict=True)))
