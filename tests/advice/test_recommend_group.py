"""Every page shows the same recommendation for a group and its members."""

import openpyxl
import pytest

from cfcm_xl import Member, evaluate_group
from tests.corridors import FAULTS, HEADER, PAPER, WEEK_TABLE, corridor
from tests.workbooks import row_of, text, under

CASES = FAULTS / "advice"
GROUPED = [*HEADER, "Rerouting group", "Rerouting cost", "Current express limit", "Current standard limit"]


def books(cfcm, *arguments):
    paths = cfcm("report", *arguments, "-o", "out").stdout.splitlines()
    return [openpyxl.load_workbook(path) for path in paths]


@pytest.mark.slow
def test_a_group_that_runs_its_joint_limits_keeps_them(cfcm, solve):
    results = solve(CASES / "group-in-force.csv", "--morning")
    *members, group, portfolio = books(cfcm, CASES / "group-in-force.csv")
    for result, book, limits in zip(results, members, ([16, 13], [20, 11]), strict=True):
        best = result["recommended"]
        assert (best["limits"], best["annual_gain"], best["keep_current"]) == ([limits], 0, True)
        assert [list(rule.values())[2:] for rule in result["morning"]["rules"]] == [limits]
        assert [under(book["Details"], f"{name} limit").value for name in ("Express", "Standard")] == limits
        assert not {"Morning limits", "Sensitivity"} & set(book.sheetnames)
        assert "Six ways to sell" not in text(book["Details"])
        heat = [cell for row in book["Heat map"].iter_rows(6, 14, 2) for cell in row]
        assert max(heat, key=lambda cell: round(cell.value, 3) + bool(cell.font.u) / 1e6).font.u
    assert (results[0]["express_limit"], results[0]["standard_limit"]) == (14, 7)
    assert "keep the current limits" in text(group.active)
    assert "No corridor gains from new limits" in text(portfolio.active)
    assert cfcm("solve", CASES / "group-in-force.csv").stdout.splitlines()[1].split()[:3] == ["A", "16", "13"]


@pytest.mark.slow
def test_the_members_gains_add_up_to_the_groups_with_rerouting_on_both_sides(cfcm, solve, write):
    path = write("in.csv", [GROUPED, ["A", *PAPER, "G", 40, 14, 7], ["B", 20, 5, 7, *PAPER[3:], "G", 40, 20, 30]])
    today = evaluate_group([Member(corridor(), 40), Member(corridor(20, 5, 7), 40)], [(14, 7), (20, 30)])
    gain, gains = 365 * (3532.767058 - today.revenue), [each["recommended"]["annual_gain"] for each in solve(path)]
    assert (sum(gains), min(gains) < 0) == (pytest.approx(gain), True)
    first, *_, portfolio = books(cfcm, path)
    assert [row_of(portfolio.active, rank)[2] for rank in (1, 2)] == pytest.approx(gains)
    assert row_of(portfolio.active, "G")[1] == pytest.approx(gain)
    assert row_of(first["Details"], "Typical")[1] == pytest.approx(30 * 2327.53, rel=0.01)


def test_members_get_their_own_morning_limits_only_if_the_group_gains(solve, write):
    results = solve(write("in.csv", [GROUPED[:-2], ["A", *PAPER, "G", 120], ["B", *PAPER, "G", 120]]), "--morning")
    assert sum(each["morning"]["revenue"] - each["recommended"]["revenue"] for each in results) > 20
    assert all(len(each["morning"]["rules"]) > 5 for each in results)


@pytest.mark.slow
def test_a_group_that_may_reroute_nothing_gains_nothing(cfcm, solve):
    for result in solve(CASES / "group-no-rerouting.csv"):
        assert result["in_group"]["revenue"] == result["recommended"]["revenue"] == result["revenue"]
    group = books(cfcm, CASES / "group-no-rerouting.csv")[-2]["Details"]
    assert row_of(group, "Joint limits, with rerouting")[-1] == 0


@pytest.mark.slow
def test_products_and_a_timetable_in_one_group(cfcm, solve, write):
    products = [["Mix", "Fast", 110, 10, 1], ["Mix", "Normal", 95, 8, 2], ["Mix", "Slow", 80, 8, 3]]
    path = write(
        "in.xlsx",
        [GROUPED[:-2], ["Mix", 20, *[None] * 4, 175, "G", 40], ["Week", *PAPER, "G", 40], ["Plain", *PAPER, "G", 40]],
        Products=[["Corridor", "Product", "Fare", "Demand", "Lead time"], *products],
        Timetable=[["Corridor", *WEEK_TABLE[0]], *(["Week", day[0], 9 + day[1], 5, 6] for day in WEEK_TABLE[1:])],
    )
    results, (mix, _, plain, group, _) = [each["recommended"] for each in solve(path)], books(cfcm, path)
    assert [each["kind"] for each in results] == ["products", "by_day", "by_day"]
    assert sum(results[0]["limits"]) > 13 + 9 + 3
    assert row_of(mix["Details"], "Slow")[4] == row_of(mix.active, "Slow")[1] == results[0]["limits"][2]
    assert row_of(plain["Timetable"], "Wed")[4:6] == ["no limit", results[2]["limits"][2][1]]
    assert row_of(group["Details"], "Joint limits, with rerouting")[1] == pytest.approx(
        sum(r["revenue"] for r in results)
    )
