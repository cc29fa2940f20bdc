"""The calculator's sheet Self-test checks each formula against a value from an independent implementation."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from openpyxl.formatting.rule import Rule
from openpyxl.styles import Font
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.workbook import Workbook

from cfcm_xl import __version__
from cfcm_xl.inputs.tables.columns import CORRIDORS

from .page import Column, Page
from .saved_results import shows

_PAPER = "20,15,15,110,95,175"
_WEEK = "'Self-test data'!A4:D11,110,95,175"
_PRODUCTS = "20,'Self-test data'!A17:D20,175"
_GROUP = "'Self-test data'!A13:H15"


class Check(NamedTuple):
    what: str
    formula: str
    expected: float | str
    tolerance: float = 1e-5


CHECKS = [
    Check("Express limit", f"INDEX(CFCM_OPTIMAL_LIMITS({_PAPER}),1,1)", 14),
    Check("Standard limit, with a cap on excess", f"INDEX(CFCM_OPTIMAL_LIMITS({_PAPER},2,0.05),1,2)", 6),
    Check("Revenue at the best limits", f"CFCM_REVENUE({_PAPER})", 2063.234268),
    Check("Revenue with a blank argument", f'CFCM_REVENUE({_PAPER},"",40)', 1907.859668),
    Check("Excess", f"INDEX(CFCM_METRICS({_PAPER}),5,2)", 0.130700),
    Check("Littlewood's revenue", f"INDEX(CFCM_COMPARE_POLICIES({_PAPER}),3,4)", 2005.293760),
    Check("Penalty", "CFCM_WEIGHTED_PENALTY({0.5,0.3,0.2},{150,180,230})", 175),
    Check("Demand text", "CFCM_DEMAND(15,8)", "negbin(mean=15, sd=8)"),
    Check("Capacity text", "CFCM_CAPACITY(20,0.1)", "slots(20, cancelled=0.1)"),
    Check(
        "No-shows and cancelled departures",
        'CFCM_REVENUE("slots(20, cancelled=0.1)",CFCM_DEMAND(15,"",0.1),CFCM_DEMAND(15,"",0.1),110,95,175)',
        1715.190933,
    ),
    Check("Revenue in a grid", f"INDEX(CFCM_REVENUE_GRID({_PAPER},{{14,25}},{{6,7}}),2,2)", 1952.897559),
    Check("Lead time 3", f'CFCM_REVENUE({_PAPER},"","",3)', 2075.608160),
    Check("Revenue at penalty 230", f'INDEX(CFCM_SENSITIVITY({_PAPER},"penalty",{{150,230}}),3,4)', 2056.045781),
    Check("Simulated revenue, within 10", f"INDEX(CFCM_SIMULATE({_PAPER},14,7),2,2)", 2063.234268, 10),
    Check("Revenue of the first corridor", "INDEX(CFCM_RANK_CORRIDORS('Self-test data'!A1:G2),2,5)", 2063.234268),
    Check("Fitted demand", "CFCM_FIT_DEMAND({9,15,12,8,16,11,13,12,7,17,14,10,12,12})", "poisson(mean=12)"),
    Check("Best Standard limit for a week", f"INDEX(CFCM_WEEK_LIMITS({_WEEK},TRUE),2,3)", 11),
    Check("Revenue on the average day", f"CFCM_WEEK_REVENUE({_WEEK},{{14,11}})", 1853.575038),
    Check("The best Standard stop", f"CFCM_STANDARD_STOP({_PAPER})", 11),
    Check("Revenue of booking until full", f'CFCM_STOP_REVENUE({_PAPER},"no limit")', 1975.703595),
    Check("Standard limit with 3 waiting", f"INDEX(CFCM_MORNING_LIMITS({_PAPER},3),1,2)", 8),
    Check("Revenue with morning limits", f"CFCM_MORNING_REVENUE({_PAPER})", 2094.779067),
    Check("Monday's Express limit, none waiting", f"INDEX(CFCM_WEEK_MORNING_LIMITS({_WEEK}),2,3)", 20),
    Check("A group's first Standard limit", f"INDEX(CFCM_GROUP_LIMITS({_GROUP}),2,3)", 13),
    Check("A group's revenue", f"CFCM_GROUP_REVENUE({_GROUP})", 3532.767058),
    Check("A third product's limit", f"INDEX(CFCM_PRODUCT_LIMITS({_PRODUCTS}),4,2)", 3),
    Check("Revenue of three products", f"CFCM_PRODUCT_REVENUE({_PRODUCTS})", 1946.432864),
    Check("Demand to break even at today's fare", f'INDEX(CFCM_BREAK_EVEN({_PAPER},"express_fare",110),2,2)', 15),
    Check("Floor for five more containers", f"CFCM_SPOT_FLOOR({_PAPER},5,0)", 96.178666),
    Check("Floor for six slots on contract", f"CFCM_CONTRACT_FLOOR({_PAPER},6)", 99.386982),
    Check("Gain from adding Express", "INDEX(CFCM_EXPRESS_GAIN(60,66,95,175,{0.05,0.2},{0.2,0.5}),2,2)", 0.101966),
    Check(
        "Version: this one or later",
        f'IF(VALUE(LEFT(CFCM_VERSION(),FIND(".",CFCM_VERSION())-1))>={__version__.split(".")[0]},1,0)',
        1,
    ),
]
ADDIN_ONLY = "Add-in only"

_CORRIDOR_TITLES = [column.name for column in CORRIDORS.usual]
_DATA: list[Sequence[object]] = [
    _CORRIDOR_TITLES,
    ["Paper example", 20, 15, 15, 110, 95, 175],
    [],
    ["Day", "Capacity", "Express demand", "Standard demand"],
    ["Mon", 20, 15, 15],
    ["Tue", 20, 14, 15],
    ["Wed", 30, 16, 15],
    ["Thu", 20, 15, 15],
    ["Fri", 30, 18, 20],
    ["Sat", 10, 4, 5],
    ["Sun", 0, 0, 2],
    [],
    [*_CORRIDOR_TITLES, "Rerouting cost"],
    ["Full", 20, 15, 15, 110, 95, 175, 40],
    ["Roomy", 20, 5, 7, 110, 95, 175, 40],
    [],
    ["Product", "Fare", "Demand", "Lead time"],
    ["Express", 110, 10, 1],
    ["Standard", 95, 8, 2],
    ["Economy", 80, 8, 3],
]
"""These are the rows of the sheet Self-test data, to which the checks refer."""


def add_selftest(workbook: Workbook) -> None:
    page = Page(workbook, "Self-test", [30, 44, 24, 24, 10])
    page.title(
        "Self-test",
        "If a row says FAIL, press CFCM > Check installation. SKIP marks what only the add-in does, when the "
        "formulas come from somewhere else.",
    )
    overall = page.put(1, None, "figure", span=5, align="center")
    page.next(34)
    page.next(8)
    columns = [Column(title, "") for title in ("Formula", "What", "Expected", "Result", "Verdict")]
    page.header(columns)

    first_row = page.row
    bad_cell = f"D{first_row + len(CHECKS) + 5}"  # It stands below three more checks, and a heading of two rows.
    checks = [
        *CHECKS,
        Check(f"{ADDIN_ONLY}: an argument left out", f"CFCM_REVENUE({_PAPER},,40)", 1907.859668),
        Check(f"{ADDIN_ONLY}: bad input gives #VALUE!", f"ERROR.TYPE({bad_cell})", 3),
        Check(f"{ADDIN_ONLY}: the reason", f"LEFT(CFCM_WHY({bad_cell}),16)", "capacity is 20.5"),
    ]
    for check in checks:
        verdict = _verdict_formula(check, page.row, bad_cell)
        page.line(columns, [_function_in(check), check.what, check.expected, f"={check.formula}", f"={verdict}"])

    verdicts = f"E{first_row}:E{page.row - 1}"
    overall.value = f'=IF(COUNTIF({verdicts},"PASS")+COUNTIF({verdicts},"SKIP")={len(checks)},"PASS","FAIL")'
    shows(overall, [["Not calculated yet: press Enable Editing"]])
    for word, colour in (("PASS", "1E7B34"), ("FAIL", "C00000")):
        style = DifferentialStyle(Font(b=True, color=colour))
        rule = Rule("cellIs", operator="equal", formula=[f'"{word}"'], dxf=style)
        page.sheet.conditional_formatting.add(f"{overall.coordinate} {verdicts}", rule)

    page.heading("What the checks use")
    page.line(columns[:4], ["CFCM_REVENUE", "An error, on purpose", "an error", "=CFCM_REVENUE(20.5,15,15,110,95,175)"])
    for cells in page.sheet.iter_rows(min_row=first_row, min_col=4):
        for cell in cells:
            if cell.data_type == "f":
                shows(cell, [[""]])

    data_page = Page(workbook, "Self-test data", [18] * 8, landscape=True)
    for values in _DATA:
        data_page.line([Column("", "")] * len(values), values)


def _function_in(check: Check) -> str:
    """Return the first of our functions that a check calls. One that calls none looks at CFCM_REVENUE's error."""
    called = re.search(r"CFCM_\w+", check.formula)
    return called[0] if called else "CFCM_REVENUE"


def _verdict_formula(check: Check, row: int, bad_cell: str) -> str:
    """Return the formula that compares the result in column D with the expected value in column C."""
    agrees = f"D{row}=C{row}" if isinstance(check.expected, str) else f"ABS(D{row}-C{row})<={check.tolerance:.6f}"
    verdict = f'IF(IFERROR({agrees},FALSE),"PASS","FAIL")'
    if check.what.startswith(ADDIN_ONLY):
        return f'IF(ISTEXT({bad_cell}),"SKIP",{verdict})'  # Without the add-in, bad input gives text and no error.
    return verdict
