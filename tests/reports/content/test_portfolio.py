import numpy as np
import openpyxl
import pytest

from cfcm_xl import evaluate
from tests import histories
from tests.corridors import FAULTS, HEADER, PAPER, PAPER_REVENUE, corridor
from tests.workbooks import row_of, rows, text

CASES = FAULTS / "advice"


def portfolio(cfcm, path):
    cfcm("report", path, "-o", "out")
    return openpyxl.load_workbook("out/portfolio.xlsx")["Portfolio"]


@pytest.mark.slow
def test_each_gain_has_its_basis(cfcm, solve, write):
    counts = histories.draws(1, 140)
    free = [["Free", *row] for row in histories.table(counts)[1:]]
    censored = [["Censored", *row, 13, 13] for row in histories.table(np.minimum(counts, 13))[1:]]
    path = write(
        "in.xlsx",
        [HEADER, *([name, 20, None, None, *PAPER[3:]] for name in ("Free", "Censored")), ["Typed", *PAPER]],
        History=[["Corridor", "Date", "Express", "Standard", "Express limit", "Standard limit"], *free, *censored],
    )
    sheet = portfolio(cfcm, path)
    shown = {row[1]: row[5] for row in rows(sheet) if isinstance(row[0], int)}
    assert shown == {"Free": "Unseen days", "Censored": "The model", "Typed": "The model"}
    assert [each["recommended"]["gain_basis"] for each in solve(path)] == ["backtest", "model", "model"]
    assert "For Censored the gain is the model's" in text(sheet)


@pytest.mark.slow
def test_a_loss_under_a_cap_is_called_its_price(cfcm, solve):
    path = FAULTS / "advice/capped-group.csv"
    assert "earns 29,651 a year less: that is the price of A's cap" in text(portfolio(cfcm, path))
    assert "the price of A's cap" in text(openpyxl.load_workbook("out/G (group).xlsx")["Summary"])
    _, uncapped = solve(path)
    assert uncapped["recommended"]["advice"].endswith("that is the price of A's cap on trucking.")


@pytest.mark.slow
def test_the_portfolio_ranks_by_money(cfcm):
    cfcm("report", CASES / "money.csv", "-o", "out")
    sheet = openpyxl.load_workbook("out/portfolio.xlsx")["Portfolio"]
    assert row_of(sheet, 1)[1:5] == [
        "Large",
        pytest.approx(1_129_468, abs=1),
        pytest.approx(0.185, abs=1e-3),
        "Current limits",
    ]
    assert row_of(sheet, 2)[4] == "Traditional offer"
    rich = text(openpyxl.load_workbook("out/Rich express.xlsx")["Summary"])
    assert "This closes Standard, and turns away all its requests: 15 a day." in rich
    capped = openpyxl.load_workbook("out/Capped.xlsx")
    assert "Max excess is 0.05 a day. The advice trucks 0.0444, and the current limits 2.77." in text(capped["Details"])
    heat = capped["Heat map"]
    for row in heat.iter_rows(6, 14):
        for limit, cell in zip(heat[5][1:], row[1:], strict=True):
            assert bool(cell.font.strike) == (evaluate(corridor(), row[0].value, limit.value).excess > 0.05)


def test_the_current_limits_stand_beside_the_advised_above_a_total(cfcm, write):
    header = [*HEADER, "Current express limit", "Current standard limit"]
    cfcm("report", write("in.csv", [header, ["Known", *PAPER, 20, 10], ["New", *PAPER]]), "-o", "out")
    sheet = openpyxl.load_workbook("out/portfolio.xlsx")["Portfolio"]
    known, new, total = row_of(sheet, 1), row_of(sheet, 2), row_of(sheet, "Total")
    assert (known[6:10], new[6:10]) == ([20, 14, 10, 7], ["none given", 14, "none given", 7])
    assert total[1:3] == pytest.approx([known[2] + new[2], 2 * PAPER_REVENUE])
