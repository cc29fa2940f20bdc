"""A corridor's counts depend neither on the order of the rows, nor on another corridor's. All exports are invented."""

import csv
import datetime as dt
import random
import shlex
from pathlib import Path

import pytest

from cfcm_xl.inputs.exports.options import ROLES
from tests.corridors import FAULTS
from tests.months import LIMITS_HEADER
from tests.seeds import seeds

FILES = FAULTS / "inputs"
START = dt.datetime(2026, 3, 2)
HEADER = ["Ref", "Line", "V", "Booked", "Day", "Product", "Boxes", "Lane", "Status", "Type", "Charge", "Customer"]
ALWAYS = "--date Day --corridor Lane --quantity Boxes --class Product --express Fast --standard Eco --ignore Test"
SETTINGS = [
    ["--booking Ref --version V", "--booking Ref --booking Line --version V", "--order Ref", ""],
    ["--except Status=Cancelled,No-show", "--only Status=Firm", "--only Status=Firm --refused Status=Full", ""],
    ["--only Charge=Rail", ""],
    ["--type Type --teu Swap=1.1", ""],
    ["--time-zone Europe/Amsterdam", ""],
    ["--skip Sun", "--skip North=2026-03-10..2026-03-12", ""],
    ["--first-day 2026-03-05", "--last-day 2026-04-05", "--first-day 2026-03-01 --last-day 2026-04-20", ""],
    ["--standard-limit 14 --express-limit North:Fri=9", "--limits limits.csv", ""],
    ["--unused Booked", "--unused Ref", ""],
]
"""A trial takes one from each list."""
VERSIONS = [lambda number: number, lambda number: f"v{number + 7}", lambda number: f"2026-02-13 {number + 7}:05"]


def corridor_rows(rng, name, *, version_as, has_order_lines):
    """Each corridor has its own days, last date of booking, sizes and subtotals. Its references start at 1."""
    first, days, largest = rng.randrange(8), rng.randrange(28, 40), rng.choice([2, 8])
    last_booked, rows = first + days - rng.choice([0, 6]), []
    for number in range(1, 6 * days):
        day = first + rng.randrange(days)
        booked = day - rng.randrange(4)
        if booked > last_booked:
            continue
        product = rng.choice(["Fast", "Eco", "Eco", "Eco", "Test"])
        for version in range(1, rng.choice([2, 2, 3, 4])):
            boxes = -1 if version > 1 and rng.random() < 0.3 else rng.randint(1, largest)
            status = rng.choice(["Firm"] * 6 + ["Cancelled", "Full", "No-show"])
            moment = START + dt.timedelta(day + (version == 3), hours=rng.randrange(24))
            line, shown = (version, 1) if has_order_lines else (1, version)
            rows.append(
                [
                    *(f"B{number}", line, version_as(shown), (START + dt.timedelta(booked)).date()),
                    *(f"{moment:%Y-%m-%dT%H:%M}Z", product, boxes, rng.choice([name, name, name.lower()])),
                    "" if line > 1 else status,
                    *(rng.choice(["20DV", "40HC", "Swap"]), rng.choice(["Rail"] * 9 + ["Lift"])),
                    rng.choice(["Acme", "Total Energies"]),
                ]
            )
    return rows


@pytest.fixture
def history(cfcm):
    """The rows that are written for each corridor, without the notes."""

    def run(path, options):
        cfcm("demand", path, *shlex.split(options), "-o", "h.csv", "--overwrite")
        with Path("h.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = [row | {"Export note": ""} for row in csv.DictReader(file)]
        return {name: [row for row in rows if row["Corridor"] == name] for name in {row["Corridor"] for row in rows}}

    return run


@pytest.fixture
def trial(write, today):
    """The rows of two corridors, and settings for them."""

    def draw(seed):
        rng = random.Random(seed)
        today(dt.date(2026, 6, 1))
        write("limits.csv", [LIMITS_HEADER, ["North", "2026-03-01", 9, 14], ["South", "2026-03-09", 5, 20]])
        options = " ".join([ALWAYS, *(rng.choice(each) for each in SETTINGS)])
        has_order_lines = seed % 2 and "--booking Ref --version" not in options  # Those lines share a version.
        kind = {"version_as": rng.choice(VERSIONS), "has_order_lines": has_order_lines}
        return rng, corridor_rows(rng, "North", **kind), corridor_rows(rng, "South", **kind), options

    return draw


def test_the_trials_use_every_column_that_an_export_with_classes_can_have():
    options = " ".join([ALWAYS, *(each for choices in SETTINGS for each in choices)]).split()
    assert set(ROLES.values()) - set(options) == {"--express-column", "--standard-column"}


@pytest.mark.parametrize("seed", seeds(60, quick=6))
def test_the_order_of_rows_changes_nothing(history, trial, write, seed):
    rng, north, south, options = trial(seed)
    rows = [*north, *south]
    expected = history(write("a.csv", [HEADER, *rows]), options)
    assert history(write("a.csv", [HEADER, *reversed(rows)]), options) == expected
    rng.shuffle(rows)
    assert history(write("a.csv", [HEADER, *rows]), options) == expected
    if not seed % 2:  # The lines of an order must be on one sheet.
        path = write("a.xlsx", One=[HEADER, *rows[:99]], Two=[HEADER, *rows[99:]])
        assert history(path, f"{options} --sheet One --sheet Two") == expected


@pytest.mark.parametrize("seed", seeds(60, quick=6))
def test_another_corridors_rows_change_nothing(history, trial, write, seed):
    rng, north, south, options = trial(seed)
    alone = history(write("a.csv", [HEADER, *north]), options)
    rows = [*north, *south]
    rng.shuffle(rows)
    assert history(write("a.csv", [HEADER, *rows]), options)["North"] == alone["North"]


@pytest.mark.parametrize("seed", seeds(10, quick=2))
def test_the_same_with_a_column_for_each_class(history, write, seed):
    rng, header = random.Random(seed), ["Date", "Corridor", "Fast", "Eco", "Customer"]

    def rows_of(name, *, has_subtotals):
        for day in range(rng.randrange(5), rng.randrange(20, 30)):
            counts = [[rng.randrange(5), rng.randrange(2, 9)] for _ in range(3)]
            yield from ([START + dt.timedelta(day), name, *each, "Acme"] for each in counts)
            last = map(sum, zip(*counts, strict=True)) if has_subtotals else (0, 2)
            yield [START + dt.timedelta(day), name, *last, "Total"]

    north, south = list(rows_of("North", has_subtotals=True)), list(rows_of("South", has_subtotals=False))
    options = "--express-column Fast --standard-column Eco --standard-limit 15"
    alone = history(write("a.csv", [header, *north]), options)
    assert sum(int(row["Standard"]) for row in alone["North"]) == sum(row[3] for row in north) / 2
    rows = rng.sample([*north, *south], len(north) + len(south))
    assert history(write("a.csv", [header, *rows]), options)["North"] == alone["North"]


def rows_in(name):
    with (FILES / name).open() as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("step", [1, -1])
def test_a_cancellation_may_stand_above_its_booking(history, write, step):
    header, *rows = rows_in("newest-first.csv")
    ((day,),) = history(write("a.csv", [header, *rows[::step]]), "--booking Ref --version Version").values()
    assert (day["Express"], day["Standard"]) == ("1", "13")


def test_each_corridor_has_its_own_large_booking(history, write):
    header, *rows = rows_in("two-corridors.csv")
    both = history(FILES / "two-corridors.csv", "--standard-limit 30")
    for name, room in (("Barge", "23"), ("Rail", "29")):
        own = write("a.csv", [header, *(row for row in rows if row[0] == name)])
        assert history(own, "--standard-limit 30")[name] == both[name]
        assert min(day["Standard limit"] for day in both[name]) == room


@pytest.mark.parametrize("step", [1, -1])
def test_a_version_may_reverse_the_earlier_one_and_book_anew(history, write, step):
    rows = [["A", version, "2026-03-02", "Standard", boxes, "B"] for version, boxes in ((1, 5), (2, 3), (2, -5))]
    assert totals(history(write("a.csv", [MOVES, *rows[::step]]), "--booking Ref --version V")) == {"B": 3}


def totals(found):
    return {name: sum(int(day["Standard"]) for day in days) for name, days in found.items()}


MOVES = ["Ref", "V", "Date", "Class", "Quantity", "Corridor"]
STAYING = [[f"{name}{number}", 1, "2026-03-02", "Standard", 1, name] for name in "AB" for number in range(30)]


def test_a_booking_that_a_later_version_moves_counts_once(cfcm, history, write):
    moved = [["M", 2, "2026-03-02", "Standard", 5, "B"], ["M", 1, "2026-03-02", "Standard", 4, "A"]]
    path = write("a.csv", [MOVES, *STAYING, *moved])
    assert totals(history(path, "--booking Ref --version V")) == {"A": 30, "B": 35}
    assert "Export note" not in Path("h.csv").read_text()
    assert "moves 1 booking from A to another" in cfcm("demand", path, "--booking", "Ref", "--version", "V").stderr
    assert totals(history(path, "--booking Ref --booking Corridor --version V")) == {"A": 34, "B": 35}


@pytest.mark.parametrize(("version_on_b", "said"), [(1, "A and B have references in common"), (2, "moves 30 bookings")])
def test_corridors_that_use_the_same_references_get_a_warning(history, write, version_on_b, said):
    rows = [[ref[1:], version_on_b if ref[0] == "B" else 1, *rest] for ref, _, *rest in STAYING]
    path = write("a.csv", [MOVES, *rows])
    history(path, "--booking Ref --version V")
    assert said in Path("h.csv").read_text()
    assert totals(history(path, "--booking Ref --booking Corridor --version V")) == {"A": 30, "B": 30}
    assert "Export note" not in Path("h.csv").read_text()


def test_a_corridor_that_opened_later_gets_no_zeros_before_that(cfcm, write):
    rows = [
        [START + dt.timedelta(day), "Express", name] for day in range(30) for name in "AB" if name == "A" or day > 9
    ]
    result = cfcm("demand", write("a.csv", [["Date", "Class", "Corridor"], *rows]))
    assert "B: 20 days" in result.stdout
    assert "B from 2026-03-12 to 2026-03-31" in result.stderr
