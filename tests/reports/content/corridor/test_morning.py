import openpyxl
import pytest

from tests.corridors import HEADER, PAPER, PAPER_REVENUE, PAPER_TABLE, WEEK_TABLE
from tests.workbooks import row_of, text

GAIN = 365 * (2094.779067 - PAPER_REVENUE)


@pytest.mark.slow
def test_the_desk_sheet_the_summary_and_the_portfolio(cfcm, write):
    table = [*PAPER_TABLE, ["Roomy", 60, 10, 20, *PAPER[3:]], ["Cheap", *PAPER[:-1], 100]]
    cfcm("report", write("in.csv", table), "-o", "out")
    paper, roomy, cheap = (openpyxl.load_workbook(f"out/{row[0]}.xlsx") for row in table[1:])
    assert row_of(paper["Morning limits"], 3)[1:3] == [17, 8]
    assert "Standard until 11 are waiting" in text(paper["Morning limits"])
    assert f"a further {GAIN:,.0f} a year (1.5%)" in text(paper["Details"])
    assert ["see the sheet Morning" in text(book["Summary"]) for book in (paper, roomy)] == [True, False]
    assert row_of(roomy["Morning limits"], 0)[1:3] == ["no limit"] * 2
    assert "Morning limits" not in cheap.sheetnames
    assert "Morning limits are not offered" in text(cheap["Details"])
    ranking = openpyxl.load_workbook("out/portfolio.xlsx")["Portfolio"]
    gains = {row[1]: row[-3] for row in (row_of(ranking, rank) for rank in (1, 2, 3))}
    assert (gains["Paper"], gains["Cheap"]) == (pytest.approx(GAIN), "n/a")


@pytest.mark.slow
def test_solve(cfcm, solve, write):
    path = write("in.csv", PAPER_TABLE)
    assert solve(path, "--morning")[0]["morning"]["rules"][1] == {
        "day": None,
        "waiting": 1,
        "express_limit": 19,
        "standard_limit": 10,
    }
    assert ["3", "17", "8"] in [line.split() for line in cfcm("solve", path, "--morning").stdout.splitlines()]
    (week,) = solve(path, "--morning", "--timetable", write("t.csv", WEEK_TABLE))
    assert (week["morning"]["revenue"], week["morning"]["rules"][-1]["day"]) == (pytest.approx(1914.232229), "Sun")
    refused = cfcm("solve", write("cheap.csv", [HEADER, ["Cheap", *PAPER[:-1], 100]]), "--morning", status=1)
    assert "morning limits need" in refused.stderr
    assert "Cheap" in refused.stdout
