import openpyxl
import pytest

from cfcm_xl import Demand, morning_limits, optimal_limits, standard_stop
from tests.corridors import HEADER, PAPER, PAPER_REVENUE, PAPER_TABLE, RELEASE_1_2, WEEK_TABLE, corridor
from tests.workbooks import row_of, text

UNRELIABLE = Demand.poisson(15).with_no_shows(0.3)
WITH_NO_SHOWS = ["No-shows", 20, str(UNRELIABLE), str(UNRELIABLE), 110, 95, 175]


@pytest.mark.slow
def test_the_table_is_printed_only_where_it_beats_the_stop(cfcm, write):
    """With many no-shows, a table can overbook and a desk that stops when full cannot."""
    cfcm("report", write("in.csv", [*PAPER_TABLE, WITH_NO_SHOWS, ["Cheap", *PAPER[:-1], 100]]), "-o", "out")
    paper, table, cheap = (openpyxl.load_workbook(f"out/{name}.xlsx") for name in ("Paper", "No-shows", "Cheap"))
    case = corridor(20, UNRELIABLE, UNRELIABLE)
    plan = morning_limits(case)
    assert plan.revenue > 1.002 * standard_stop(case).revenue
    assert row_of(table["Morning limits"], 8)[1] == plan.limits(8)[0]
    assert f"a further {365 * (plan.revenue - optimal_limits(case).revenue):,.0f} a year" in text(table["Details"])
    for book in (paper, cheap):
        assert "Morning limits" not in book.sheetnames
        assert not any("Morning limits" in text(sheet) for sheet in book)


@pytest.mark.slow
def test_a_released_template_keeps_its_morning_table(cfcm, write):
    table = [*PAPER_TABLE, ["Roomy", 60, 10, 20, *PAPER[3:]], ["Cheap", *PAPER[:-1], 100]]
    cfcm("report", write("in.csv", table), "-o", "out", "--template", RELEASE_1_2)
    paper, roomy, cheap = (openpyxl.load_workbook(f"out/{row[0]}.xlsx") for row in table[1:])
    gain = 365 * (2094.779067 - PAPER_REVENUE)
    assert row_of(paper["Morning limits"], 3)[1:3] == [17, 8]
    assert "stop Standard at 11 containers in the yard. That comes within 0.1%" in text(paper["Morning limits"])
    assert f"a further {gain:,.0f} a year (1.5%)" in text(paper["Details"])
    assert ["stop Standard at 11" in text(book["Summary"]) for book in (paper, roomy)] == [True, False]
    assert row_of(roomy["Morning limits"], 0)[1:3] == ["no limit"] * 2
    assert "Morning limits" not in cheap.sheetnames
    assert "Morning limits are not offered" in text(cheap["Details"])
    ranking = openpyxl.load_workbook("out/portfolio.xlsx")["Portfolio"]
    gains = {row[1]: row[-3] for row in (row_of(ranking, rank) for rank in (1, 2, 3))}
    assert (gains["Paper"], gains["Cheap"]) == (pytest.approx(gain), "n/a")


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
