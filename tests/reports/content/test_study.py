import openpyxl
import pytest

from cfcm_xl import compare_policies
from cfcm_xl.commands.progress import Progress
from cfcm_xl.core.studies.scenarios import Study
from cfcm_xl.reports.content.study import SCHEMA, study_content
from tests.corridors import corridor
from tests.workbooks import names_in, row_of, rows


@pytest.mark.slow
def test_the_papers_findings_on_the_default_study():
    content = study_content(list(Study().run()))
    assert names_in(content) == set(SCHEMA.names)
    scenarios = content.tables["scenarios"]
    assert len(scenarios) == 972
    assert all(row["revenue"] >= row["littlewood_revenue"] * (1 - 1e-10) for row in scenarios)
    assert any(row["littlewood_revenue"] < row["traditional_revenue"] for row in scenarios)
    widest = max(scenarios, key=lambda row: row["lead"])
    assert widest["markup"] == 0.05
    assert widest["demand"] * widest["express_share"] > 2 / 3
    assert all(row["lead"] == 0 for row in scenarios if row["express_share"] == 1)
    assert [each["verdict"] for each in content.tables["findings"]] == [*["Holds"] * 4, "Does not hold"]


def test_a_study_of_the_users_own_lists(cfcm):
    lists = [
        "--capacity",
        20,
        "--markup",
        "5,10",
        "--demand",
        "150%",
        "--express-share",
        0.5,
        "--penalty",
        2,
        "--penalty",
        3,
    ]
    cfcm("study", "-o", "s.xlsx", *lists)
    book = openpyxl.load_workbook("s.xlsx")
    assert row_of(book["Findings"], "Express mark-up")[1] == "5%, 10%"
    assert sum(len(sheet._charts) for sheet in book) == 4
    _, first, *others = rows(book["Scenarios"])
    plans = list(compare_policies(corridor(fares=(1.05, 1), penalty=2)).values())
    assert first[:5] == [20, 0.05, 1.5, 0.5, 2]
    assert (first[7], first[11], first[12]) == pytest.approx((plans[0].revenue, plans[1].revenue, plans[4].revenue))
    assert len(others) == 3


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--markup", "1.05", "fractions or percentages?"),
        ("--express-share", "120%", "Express share is 1.2"),
        ("--capacity", "20.5", "capacity is 20.5"),
        ("--penalty", "high", "not a number"),
        ("--markup", "7,5%", "use a point for decimals"),
        ("--penalty", "175", "in Standard fares, is 175"),
        ("--demand", "0", "too little"),
        ("--capacity", ",".join(map(str, range(1, 99))), "the limit is 10,000"),
    ],
)
def test_bad_lists(cfcm, option, value, message):
    assert message in cfcm("study", "-o", "s.xlsx", option, value, status=2).stderr


def test_a_file_that_is_saved_while_the_study_runs_is_spared(cfcm, tmp_path, monkeypatch):
    monkeypatch.setattr(Progress, "tick", lambda _: (tmp_path / "s.xlsx").write_text("my work"))
    lists = ["--capacity", 5, "--markup", "5%", "--demand", "100%"]
    assert "already exists" in cfcm("study", "-o", "s.xlsx", *lists, status=1).stderr
    assert (tmp_path / "s.xlsx").read_text() == "my work"
