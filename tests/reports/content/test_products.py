from pathlib import Path

import openpyxl
import pytest

from cfcm_xl import break_even, evaluate, optimal_limits
from cfcm_xl.udfs import CFCM_PRODUCT_LIMITS, CFCM_PRODUCT_REVENUE
from tests.corridors import HEADER, PAPER_TABLE, WEEK_TABLE, corridor
from tests.workbooks import row_of, rows, text

PRODUCTS = [["Product", "Fare", "Demand", "Lead time"], ["Fast", 110, 10, 1], ["Normal", 95, 8, 2], ["Slow", 80, 8, 3]]
CORRIDORS = [["Corridor", "Capacity", "Penalty"], ["Three", 20, 175]]


@pytest.mark.slow
def test_report_json_and_formulas(cfcm, solve, write):
    cfcm("report", path := write("in.xlsx", CORRIDORS, Products=PRODUCTS), "-o", "out")
    sheet = openpyxl.load_workbook("out/Three.xlsx")["Details"]
    assert "Accept up to 13 Fast, 9 Normal and 3 Slow containers a day." in text(sheet.parent.active)
    without = [row for row in rows(sheet) if row[0] == "Slow"][-1]
    assert without[1:5:3] == pytest.approx([1840.354019, optimal_limits(corridor(20, 10, 16)).revenue])
    assert row_of(sheet, "Accepting everything")[2] == pytest.approx(6, abs=0.01)
    (result,) = solve(write("c.csv", CORRIDORS), "--products", write("p.csv", PRODUCTS))
    limits = CFCM_PRODUCT_LIMITS(20, PRODUCTS, 175)
    assert [[each["product"], each["limit"]] for each in result["products"]] == limits[1:]
    assert result["revenue"] == CFCM_PRODUCT_REVENUE(20, PRODUCTS, 175, limits) == pytest.approx(1946.432864)
    assert "Slow: limit 3" in cfcm("solve", path).stdout
    assert "morning limits do not combine with Products" in cfcm("solve", path, "--morning", status=1).stderr
    saved = cfcm("report", path, "-o", "old", "--template", Path(__file__).parents[2] / "saved/1.0")
    assert "has no fields for Products" in saved.stderr
    assert "leaves out Three" in text(openpyxl.load_workbook("old/portfolio.xlsx").active)


def test_what_does_not_combine_and_a_sheet_of_the_users_own(cfcm, solve, write):
    error = cfcm("solve", write("a.xlsx", CORRIDORS, Products=PRODUCTS, Timetable=WEEK_TABLE), status=1).stderr
    assert "Products do not combine with a Timetable" in error
    for own in (PRODUCTS, [["Our products"], ["Reefers"]]):
        (result,) = solve(write("b.xlsx", PAPER_TABLE, Products=own))
        assert any("sheet Products is not used" in line for line in result["warnings"]) is (own is PRODUCTS)
        assert [result | {"warnings": []}] == solve(write("c.xlsx", PAPER_TABLE))
    assert "no column Express fare" in cfcm("solve", write("d.csv", [HEADER[:4], ["A", 1, 1, 1]]), status=1).stderr


@pytest.mark.slow
def test_the_sensitivity_sheet(cfcm, write):
    cfcm("report", write("in.csv", PAPER_TABLE), "-o", "out")
    sheet = openpyxl.load_workbook("out/Paper.xlsx")["Sensitivity"]
    assert f"At 121, you can lose up to {1 - break_even(corridor(), 'express_fare', 121) / 15:.0%} of Express" in text(
        sheet
    )
    lower = corridor(20, 12, 12)
    assert row_of(sheet, -0.2)[1:5:3] == pytest.approx([evaluate(lower, 14, 7).revenue, optimal_limits(lower).revenue])
