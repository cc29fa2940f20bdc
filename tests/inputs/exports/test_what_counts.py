"""Exports with statuses, amendments and types, in other shapes, or cut off. All are invented."""

import csv
import datetime as dt
import random
import re
import shlex
from pathlib import Path

import pytest

from cfcm_xl.inputs.exports.sizes import Sizes, known_teu
from tests.corridors import FAULTS, HEADER, PAPER
from tests.seeds import seeds

FILES = FAULTS / "exports"
HEAD = ["Booking", "Date", "Class", "Quantity"]
DAY = "2026-03-02"


def read(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.fixture
def counted(cfcm):
    """The days and both totals, and the notes."""

    def run(path, options=""):
        notes = cfcm("demand", path, *shlex.split(options), "-o", "h.csv", "--overwrite").stderr
        rows = read("h.csv")[1:]
        return (len(rows), *(sum(int(row[at]) for row in rows) for at in (2, 3))), notes.rpartition("Note: Wrote")[0]

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options", "totals"),
    [
        ("row-per-container", "--booking Booking", (84, 165)),
        ("versions", "--booking Booking --version Version", (84, 165)),
        ("statuses", "--only Status=Confirmed,Delivered", (84, 165)),
        ("statuses", "--except status=draft,Withdrawn --except Status=Cancelled", (84, 165)),
        ("types", "--type Type", (135, 264)),
        ("part-day", "--last-day 2026-03-22", (84, 165)),
    ],
)
def test_a_setting_gives_the_right_number_and_is_named_without(counted, solve, write, name, options, totals):
    found, notes = counted(FILES / f"{name}.csv", options)
    assert (found, "Export note" in read("h.csv")[0]) == ((21, *totals), False)
    found, notes = counted(FILES / f"{name}.csv")
    assert (found != (21, *totals), options.split()[0] in notes) == (True, True)
    corridor = [HEADER, ["A", 20, None, None, *PAPER[3:]]]
    assert options.split()[0] in str(solve(write("a.csv", corridor), "--history", "h.csv")[0]["warnings"])

    words, export = options.split(), read(FILES / f"{name}.csv")
    settings = [["Setting", "Value"], *([flag[2:], value] for flag, value in zip(words[::2], words[1::2], strict=True))]
    without, given = (
        solve(write("a.xlsx", corridor, Bookings=export, **{"Booking settings": each}))[0]
        for each in (settings[:1], settings)
    )
    assert f"the setting {words[0][2:].replace('-', ' ').capitalize()}" in str(without["warnings"])
    assert "setting" not in str(given["warnings"])
    assert float(re.search(r"[0-9.]+", given["fits"][0]["demand"])[0]) == pytest.approx(totals[0] / 21)


@pytest.mark.parametrize(
    ("name", "options", "note"),
    [
        ("date-once", "", "took the date above"),
        ("days-across", "", ""),
        ("year-month-day", "", ""),
        ("year-month-day", "--date Year --date Month --date Day", ""),
        ("cancel-deadline", "", ""),
        (
            "size-columns",
            " ".join(f"--{c}-column '{c} {k}'" for c in ("express", "standard") for k in ("dry", "reefer")),
            "",
        ),
    ],
)
def test_other_shapes(counted, name, options, note):
    found, notes = counted(FILES / f"{name}.csv", options)
    assert (found, note in notes if note else notes == "") == ((21, 84, 165), True)


def test_counts_with_types_and_an_export_cut_short(cfcm, counted):
    assert counted(FILES / "quantity-x-type.csv", "--type Quantity")[0] == (21, 135, 264)
    assert 'Add --type "Quantity"' in cfcm("demand", FILES / "quantity-x-type.csv", status=1).stderr
    assert "the export is incomplete" in counted(FILES / "cut-short.csv")[1]
    assert "the last one holds" in counted(FILES / "versions.csv", "--booking Booking")[1]


@pytest.mark.parametrize(
    ("footer", "short"), [("Page 3 of 3", False), ("Rows 1 to 50 of 1,200", True), ("Data truncated", True)]
)
def test_which_footers_mean_cut_short(counted, write, footer, short):
    assert ("incomplete" in counted(write("a.csv", [HEAD, ["B1", DAY, "Express", 1], [], [footer]]))[1]) == short


def test_whole_bookings_hide_demand_below_the_limit(cfcm):
    printed = cfcm("demand", FILES / "whole-bookings.csv", "--express-limit", 15).stdout
    assert 16 <= float(re.search(r"Fit: \w+\(mean=([0-9.]+)", printed)[1]) <= 22


@pytest.mark.parametrize(
    ("name", "teu"),
    [("45G1", 2), ("L5G1", 2.25), ("22R1", 1), ("42GP", 2), ("45HC", 2.25), ("40ft", 2), ("20'DV", 1), ("45GP", None)],
)
def test_types(name, teu):
    assert known_teu(name.lower()) == teu
    assert Sizes(["45gp=2"]).teu("Type", f"2 x {name} + 1x20") == 2 * (teu or 2) + 1


@pytest.mark.parametrize("seed", seeds(10, quick=2))
def test_any_order_of_rows_gives_each_booking_in_its_last_version(counted, write, seed):
    rng, rows, totals = random.Random(seed), [], {"Express": 0, "Standard": 0}
    for number in range(60):
        for version in range(8, 9 + rng.randint(0, 3)):
            label, quantity = rng.choice(list(totals)), rng.randint(1, 4)
            status, feet = rng.choice(["Firm", "Firm", "Cancelled"]), rng.choice([20, 40])
            shown = [version, f"v{version}", f"2026-02-13 {version}:05"][seed % 3]
            rows += [[number, DAY, label, quantity, shown, status, feet, charge] for charge in ("Rail", "Lift")]
        totals[label] += quantity * feet // 20 * (status == "Firm")
    rng.shuffle(rows)
    header = [*HEAD, "V", "Status", "Feet", "Charge"]
    path = write("a.xlsx", One=[header, *rows[:70]], Two=[header, *rows[70:]])
    options = "--booking Booking --version V --type Feet --except Status=Cancelled --only Charge=Rail"
    assert counted(path, options)[0] == (1, *totals.values())


def test_without_a_version_a_later_status_ends_a_booking_and_a_negative_row_nets_off(counted, write):
    rows = [("A", 4, "OK", "Rail"), ("A", 4, "Void", "Rail"), ("B", 3, "OK", "Rail"), ("B", 3, "OK", "Lift")]
    rows += [("C", 5, "OK", "Rail"), ("C", -1, "OK", "Rail")]
    path = write("a.csv", [[*HEAD, "Status", "Charge"], *([name, DAY, "Express", *rest] for name, *rest in rows)])
    assert counted(path, "--booking Booking --only Status=OK --only Charge=Rail")[0] == (1, 7, 0)
    assert 'No row has "Viod" under "Status"' in counted(path, "--except Status=Viod")[1]


def test_limits_by_corridor_weekday_and_date(counted, write):
    days = [dt.date(2026, 6, 4 + n) for n in range(4)]  # from a Thursday
    path = write(
        "a.csv",
        [["Date", "Class", "Corridor"], *([day, "Express", name] for name in ("North", "South") for day in days)],
    )
    counted(
        path,
        " ".join(
            f"--express-limit {each}" for each in ("south:2026-06-07=9", "South=30", "Fri=45", "20", "South:Sat=7")
        ),
    )
    assert [int(row[4]) for row in read("h.csv")[1:]] == [20, 45, 20, 20, 30, 30, 7, 9]


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("--class Class --class Type", 2, "--class is given twice"),
        ("--express-limit 3 --express-limit 4", 2, "both 3 and 4"),
        ("--express-limit East=4", 1, '--express-limit names the corridor "East"'),
        ("--only Status", 1, "Give a column and its values"),
        ("--only Stats=A", 1, "no column Stats"),
        ("--version Type", 1, "without --booking"),
        ("--date Date --date Class", 1, "once, or three times"),
        ("--type Class", 1, 'cell C2 (line 2): Class is "Express", a type whose size is not known for sure'),
    ],
)
def test_refusals(cfcm, options, status, message):
    assert message in cfcm("demand", FILES / "types.csv", *options.split(), status=status).stderr


@pytest.mark.parametrize("seed", range(10))
def test_a_clean_export_gets_no_note(counted, write, seed):
    rng, start = random.Random(seed), dt.datetime(2026, 3, 2, 7)
    moments = [start + dt.timedelta(rng.randrange(30), minutes=rng.randrange(660)) for _ in range(400)]
    rows = [
        [
            f"B{n}",
            moment,
            rng.choice(["Express", "Standard"]),
            rng.randint(1, 3),
            f"C{n % 9}",
            rng.choice(["Confirmed", "Delivered"]),
        ]
        for n, moment in enumerate(moments)
    ]
    path = write("a.csv", [[*HEAD, "Customer", "Status"], *rows])
    assert counted(path, "--only Status=Confirmed,Delivered")[1] == ""


def test_a_row_of_units_and_wide_letters(cfcm, counted, solve, write):
    export = [HEAD, [None, "yyyy-mm-dd", None, "pcs"], ["B1", DAY, "ＥＸＰＲＥＳＳ", 2]]
    assert counted(write("a.csv", export)) == ((1, 2, 0), "")
    units = [None, "slots/day", "per day", "per day", "EUR", "€", "[EUR]"]
    assert solve(write("b.csv", [HEADER, units, ["A", *PAPER]]))[0]["warnings"] == []
    weekly = write("c.csv", [HEADER, [*units[:2], "per week", *units[3:]], ["A", *PAPER]])
    assert "another unit" in cfcm("solve", weekly, status=1).stderr


def test_units_and_currencies_that_differ(cfcm, solve, write):
    assert "Penalty is in PLN, but Express fare is in EUR" in cfcm("solve", FILES / "currencies.csv", status=1).stderr
    places = [["Destination", "Share", "Trucking cost (CHF)"], ["X", 1, 175]]
    path = write("a.xlsx", [[*HEADER[:5], "Standard fare (€)"], ["A", *PAPER[:5]]], Destinations=places)
    assert "is in CHF, but Standard fare is in €" in cfcm("solve", path, status=1).stderr
    assert "Capacity is in TEU, but Express demand is in containers" in solve(FILES / "units.csv")[0]["warnings"][-1]


def test_full_rows_named_like_totals_are_data(solve, write):
    assert [each["corridor"] for each in solve(FILES / "named-like-totals.csv")] == [
        "Venlo",
        "Total (Antwerp)",
        "Somme",
    ]
    places = [["Somme", "Near", 0.5, 150], ["Somme", "Total (Feyzin)", 0.3, 180], ["Somme", "Somme", 0.2, 230]]
    places = [["Corridor", "Destination", "Share", "Trucking cost"], *places, ["Somme", "Total", 1, 175]]
    assert solve(write("a.xlsx", [HEADER, ["Somme", *PAPER[:5]]], Destinations=places))[0]["penalty"] == pytest.approx(
        175
    )


def test_a_filter_names_what_it_leaves_out(counted):
    """A status that is new next month would otherwise be lost unseen."""
    _, notes = counted(FILES / "statuses.csv", "--only Status=Confirmed")
    assert 'by --only: those with "cancelled", "delivered", "draft" and "withdrawn".' in notes
