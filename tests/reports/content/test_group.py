import openpyxl
import pytest

from cfcm_xl.advice.group_advice import solve_groups
from cfcm_xl.advice.words.groups import group_warnings
from cfcm_xl.inputs.all_cases import read_network
from cfcm_xl.inputs.files.sheets import FileFormat
from cfcm_xl.reports.content import group
from cfcm_xl.style import Style
from cfcm_xl.udfs import CFCM_GROUP_LIMITS, CFCM_GROUP_REVENUE
from tests import histories
from tests.corridors import DESTINATION_TABLE, HEADER, PAPER, PAPER_TABLE, WEEK_TABLE
from tests.workbooks import names_in, row_of, text

TABLE = [
    [*HEADER, "Rerouting group", "Rerouting cost"],
    ["Full", *PAPER, "G", 40],
    ["Roomy", 20, 5, 7, *PAPER[3:], "g", 40],
]


@pytest.mark.slow
def test_reports_json_and_formulas_agree(cfcm, solve, write):
    cfcm("report", path := write("in.csv", TABLE), "-o", "out")
    sheet, portfolio, member = (
        openpyxl.load_workbook(f"out/{name}.xlsx").active for name in ("G (group)", "portfolio", "Full")
    )
    steps = ("Separate limits", "The same, with rerouting", "Joint limits, with rerouting")
    assert [row_of(sheet.parent["Details"], step)[1] for step in steps] == pytest.approx(
        [3278.234050, 3295.491079, 3532.767058]
    )
    gain = sum(each["recommended"]["annual_gain"] for each in solve(path))
    assert row_of(portfolio, "G")[1] == pytest.approx(gain)
    assert all(f"which is {gain:,.0f} a year" in text(each) for each in (member.parent["Details"], sheet))
    limits = CFCM_GROUP_LIMITS(TABLE)
    keys = ("express_limit", "standard_limit", "revenue", "rerouted", "excess")
    assert [[each["in_group"][key] for key in keys] for each in solve(path)] == [row[1:] for row in limits[1:]]
    assert CFCM_GROUP_REVENUE(TABLE, limits) == CFCM_GROUP_REVENUE(TABLE) == pytest.approx(3532.767058)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "timetable", "message"),
    [
        (TABLE[:2], [], "needs 2 to 20 corridors, but this one has 1"),
        ([*TABLE, ["Bad", 0, *TABLE[1][2:]]], [], 'since "Bad" was refused'),
        (
            TABLE,
            [["Full", *WEEK_TABLE[1]], ["Full", *WEEK_TABLE[2]], ["Roomy", *WEEK_TABLE[2]], ["Roomy", *WEEK_TABLE[3]]],
            "do not line up",
        ),
    ],
)
def test_a_group_that_cannot_be_solved_leaves_the_members_reports(cfcm, write, rows, timetable, message):
    result = cfcm(
        "report", write("in.xlsx", rows, Timetable=[["Corridor", *WEEK_TABLE[0]], *timetable]), "-o", "out", status=1
    )
    assert message in result.stderr
    assert ("Full.xlsx" in result.stdout, "(group)" in result.stdout) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize("together", [True, False])
def test_histories_that_are_busy_on_the_same_days(write, together):
    counts = [histories.draws(seed, 210, (5, 6), 4) for seed in (1, 1 if together else 2)]
    history = [
        [name, *row] for name, each in zip(("Full", "Roomy"), counts, strict=True) for row in histories.table(each)[1:]
    ]
    rows = [TABLE[0], *([row[0], 10, None, None, *row[4:]] for row in TABLE[1:])]
    week = [["Corridor", "Day", "Capacity"], *(["Roomy", day[0], 12] for day in WEEK_TABLE[1:])]
    path = write("in.xlsx", rows, History=[["Corridor", "Date", "Express", "Standard"], *history], Timetable=week)
    (advice,) = solve_groups(read_network([path], {}, FileFormat()).cases, [], Style())
    assert ("Expect less from rerouting" in str(list(group_warnings(advice.recommendation)))) == together
    assert (advice.recommendation.replay.rerouted < 0.6 * advice.recommendation.replay.expected) == together
    assert not together or names_in(group.group_content(advice)) == {
        n for n in group.SCHEMA.names if "products." not in n
    }


def history_on(weekdays, *names):
    days = [row for row in histories.table(histories.draws(1, 140))[1:] if row[0].weekday() in weekdays]
    return [[name, *row] for name in names for row in days]


def timetable_of(name, days):
    return [["Corridor", *WEEK_TABLE[0]], *([name, WEEK_TABLE[1 + day][0], 20, 5, 7] for day in days)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("full", "roomy", "timed", "message"),
    [
        ((0, 2, 4), (1, 3, 5), False, 'Wednesday and Friday, but the history of "Roomy" has Tuesday, Thursday and Sat'),
        (range(5), (0, 2, 4), False, 'the history of "Roomy" has Monday, Wednesday and Friday'),
        (range(5), range(7), True, 'Thursday and Friday, but the timetable of "Roomy" has Monday'),
        (range(7), range(5), True, 'Saturday and Sunday, but the timetable of "Roomy" has Monday'),
        (range(5), range(5), True, None),
        ((0, 2, 4), (0, 2, 4), False, None),
    ],
)
def test_members_must_run_on_the_same_days(cfcm, write, full, roomy, timed, message):
    history = [["Corridor", "Date", "Express", "Standard"], *history_on(full, "Full")]
    further = {"Timetable": timetable_of("Roomy", roomy)} if timed else {}
    history += [] if timed else history_on(roomy, "Roomy")
    result = cfcm("solve", write("in.xlsx", TABLE, History=history, **further), status=int(bool(message)))
    assert ("together with the whole group" in result.stdout, "run on the same days" in result.stdout) == (
        not message,
        False,
    )
    assert not message or (message in result.stderr and "capacity 0 where nothing departs" in result.stderr)


@pytest.mark.slow
@pytest.mark.parametrize(("year", "doubted"), [(None, True), (156, True), (250, False)])
def test_years_that_suggest_other_days_qualify_the_gain(cfcm, solve, write, year, doubted):
    table = [[*row, extra] for row, extra in zip(TABLE, ("Days a year", year, None), strict=True)]
    path = write("in.xlsx", table, Timetable=timetable_of("Roomy", range(5)))
    assert ["hold only if all run on the same days" in str(each["warnings"]) for each in solve(path)] == [doubted] * 2
    cfcm("report", path, "-o", "out")
    for name in ("G (group)", "Full"):
        assert (
            "only if all run on the same days" in text(openpyxl.load_workbook(f"out/{name}.xlsx").active)
        ) == doubted


def test_cheapest_first(solve, write):
    (result,) = solve(write("in.xlsx", PAPER_TABLE, Destinations=DESTINATION_TABLE))
    assert result["cheapest_first"]["revenue"] == pytest.approx(2066.501760)


def test_a_group_with_no_rerouting_cost_says_so(cfcm, write):
    path = write("in.csv", [row[:-1] for row in TABLE])
    assert "No corridor of the group has a Rerouting cost" in cfcm("solve", path).stdout


def test_a_member_that_is_too_large_is_refused_before_any_search(cfcm, write, monkeypatch):
    monkeypatch.setattr("cfcm_xl.advice.recommend_group.recommend", None)
    wide = "negbin(mean=600, sd=300)"
    table = [[*TABLE[0], "Lead time"], TABLE[1], ["Huge", 1000, wide, wide, *TABLE[2][4:], 6]]
    monkeypatch.setattr("cfcm_xl.commands.solve.with_groups", lambda *_, **__: ())
    assert "corridor 2 of the group is too large" in cfcm("solve", write("in.csv", table), status=1).stderr
