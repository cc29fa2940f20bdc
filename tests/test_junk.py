"""Seeded junk through every parser. The only outcomes are a result, or our own error."""

import datetime as dt
import inspect
import io
import math
import random
import zipfile
from decimal import Decimal

import pytest
from click.testing import CliRunner

from cfcm_xl import CfcmError, udfs
from cfcm_xl.cli import main
from cfcm_xl.inputs.values import cells, dates
from cfcm_xl.inputs.values.demand import demand_from_cell
from cfcm_xl.inputs.values.number_lists import percentage_list
from tests.calls import CALLS, flat
from tests.corridors import DESTINATION_TABLE, HEADER, PAPER, WEEK_TABLE

PIECES = [
    *"0123456789" * 3,
    *".,;:-+/%€$'\"()=eE #\t\n\x00\x1b\u00a0\u200b²٣\ud800İß𝟙",
    *(
        "poisson(",
        "negbin(",
        "binomial(",
        "fixed(",
        "table(",
        "mean=",
        "sd=",
        ")",
        "1e308",
        "1e-320",
        "nan",
        "2026",
        "Mar",
    ),
    *("Mon", "T10:00", "#N/A", "Corridor", "Day", "9" * 400),
]
VALUES = [
    *(
        None,
        True,
        False,
        0,
        -1,
        1,
        3,
        0.5,
        -0.0,
        1e-300,
        5e-324,
        1e300,
        10**400,
        10**5000,
        math.nan,
        math.inf,
        -2146826246,
    ),
    *(
        Decimal("NaN"),
        Decimal("sNaN"),
        Decimal("2.5"),
        dt.datetime(2026, 1, 1),
        dt.date(1, 1, 1),
        dt.time(3),
        dt.timedelta(1),
    ),
    *(b"x", 1j, {}, (), [[]], [[[1]]]),
]


def junk(rng):
    if rng.random() < 0.4:
        return rng.choice(VALUES)
    if rng.random() < 0.2:
        numbers = [rng.choice(["0", "1e-320", "1e-9", "0.5", "3", "1e4", "1e12", "1e200"]) for _ in range(2)]
        return rng.choice(["negbin({}, {})", "binomial({}, {})", "table({}: {})", "poisson({})"]).format(*numbers)
    return "".join(rng.choices(PIECES, k=rng.randint(1, 7)))


def spoilt(rng, value):
    """With one part, at any depth, replaced by junk or removed."""
    if not isinstance(value, list) or not value or rng.random() < 0.1:
        return junk(rng)
    at = rng.randrange(len(value))
    return [*value[:at], *([] if rng.random() < 0.1 else [spoilt(rng, value[at])]), *value[at + 1 :]]


@pytest.mark.slow
@pytest.mark.parametrize(
    "parse",
    [
        cells.number,
        cells.label,
        cells.flag,
        cells.numbers,
        dates.readings,
        lambda name, value: demand_from_cell(name, value).sd,
        lambda name, value: percentage_list(name, [value if isinstance(value, str) else ""], 1, 2),
    ],
    ids=["number", "label", "flag", "range", "date", "demand", "list"],
)
def test_parsers(parse):
    rng, outcomes = random.Random(1), set()
    for _ in range(20_000):
        try:
            outcomes.add("nan" if (result := parse("x", junk(rng))) != result else "result")
        except CfcmError as error:
            outcomes.add("error" if str(error).startswith("x") else str(error))
    assert outcomes == {"result", "error"}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "arguments"), [call for call in CALLS if call[1]], ids=lambda value: str(value)[:24])
def test_formulas(name, arguments):
    rng, formula = random.Random(name), getattr(udfs, name)
    arguments = [*arguments, *[None] * (len(inspect.signature(formula).parameters) - len(arguments))]
    for _ in range(250):
        at = rng.randrange(len(arguments))
        for cell in flat(formula(*arguments[:at], spoilt(rng, arguments[at]), *arguments[at + 1 :])):
            assert "unexpectedly" not in cell if isinstance(cell, str) else math.isfinite(cell), cell


def outcome(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert "unexpectedly" not in result.output
    return result.exit_code


def mangled(rng, data):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data))
        piece = rng.choice(PIECES).encode("utf-8", "surrogatepass") if rng.random() < 0.8 else rng.randbytes(2)
        data = data[:at] + piece + data[at + rng.choice([0, 1, 1, 8]) :]
    return data


HISTORY = [["Date", "Express", "Standard"], *([f"{day}-01-2026", day % 5, day % 3] for day in range(1, 21))]
CORRIDORS = [[*HEADER, "Express sd", "Max excess"], ["Paper", *PAPER, 5, 1]]


@pytest.mark.slow
@pytest.mark.parametrize("target", ["in", "destinations", "timetable", "history", "bookings"])
def test_text_files(write, target):
    tables = {"in": CORRIDORS, "destinations": DESTINATION_TABLE, "timetable": WEEK_TABLE[:3]}
    path = write("junk.csv", tables.get(target, HISTORY))
    call = {"in": ["solve"], "bookings": ["demand"]}.get(target, ["solve", write("in.csv", CORRIDORS), f"--{target}"])
    rng, clean, statuses = random.Random(target), path.read_bytes(), set()
    for _ in range(200):
        path.write_bytes(mangled(rng, clean))
        statuses.add(outcome(*call, path))
    assert statuses == {0, 1}


@pytest.mark.slow
def test_workbooks(write):
    path = write("in.xlsx", CORRIDORS, Destinations=DESTINATION_TABLE)
    rng, statuses = random.Random(1), set()
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as clean:
        for _ in range(200):
            victim = rng.choice([name for name in clean.namelist() if "sheet" in name or "workbook" in name])
            with zipfile.ZipFile(path, "w") as archive:
                for name in clean.namelist():
                    archive.writestr(name, mangled(rng, clean.read(name)) if name == victim else clean.read(name))
            statuses.add(outcome("solve", path))
    assert statuses == {0, 1}
