"""A team that comes back each month with its limits, and histories that are not all demand. All are invented."""

import datetime as dt

import numpy as np
import openpyxl
import pytest

from cfcm_xl import advise, evaluate, evaluate_week, optimal_limits, read_cases
from cfcm_xl.advice.recommend import recommend
from cfcm_xl.case import Case
from cfcm_xl.core.corridor import as_model
from cfcm_xl.core.history.outlook import outlook
from cfcm_xl.core.studies.coming_weeks import ComingWeeks
from cfcm_xl.core.yard.result import evaluate_limits
from tests.corridors import FAULTS, HEADER, PAPER, WEEKDAYS, corridor, week
from tests.histories import MONDAY, draws, history, table
from tests.seeds import seeds
from tests.workbooks import row_of, text

FILES = FAULTS / "histories"
CURRENT = ["Current express limit", "Current standard limit"]
TRUTH, QUIET = corridor(40, 20, 26), corridor(40, 8, 10.4)
DAYS = np.arange(150)


def loss(limits, truth=TRUTH):
    return 1 - evaluate(truth, *limits[0]).revenue / optimal_limits(truth).revenue


def advised(counts, current=None, truth=TRUTH, rows=0, **options):
    record = history(counts, rows=rows)
    return recommend(Case("", "", record.refit(as_model(truth)), current_limits=current, history=record, **options))


def line(write, counts, header=(), values=(), **sheets):
    rows = [[*HEADER, *header], ["A", 40, None, None, *PAPER[3:], *values]]
    return write("in.xlsx", rows, History=table(counts), **sheets)


# Histories that are not all demand


@pytest.mark.parametrize(
    ("name", "most_loss", "named"),
    [
        ("express-launch", 0.01, "no Express was booked from 2026-07-03 to 2026-11-08"),
        ("express-closed", 0.01, "no Express was booked from 2026-11-02 to 2026-11-26"),
        ("quiet-then-busy", 0.035, ""),
        ("step-up", 0.02, ""),
        ("one-wild-day", 0.01, "Express has 179 on 2026-11-27"),
        ("closed-days", 0.005, "nothing was booked on 2026-07-23, on 2026-08-22, on 2026-08-25, on 2026-09-21, from"),
    ],
)
def test_the_fault_files(solve, name, most_loss, named):
    (result,) = solve(FILES / "line.csv", "--history", FILES / f"{name}.csv")
    assert loss(result["recommended"]["limits"]) < most_loss
    assert [named in warning for warning in result["warnings"]] == ([True] if named else [])


@pytest.mark.slow
def test_a_saturday_that_opened(solve):
    files = (FILES / "line-by-day.csv", "--timetable", FILES / "week.csv", "--history", FILES / "saturday-opens.csv")
    (result,) = solve(*files)
    revenue = evaluate_week(week([(40, 20, 26)] * 7), result["recommended"]["limits"]).revenue
    assert revenue > 0.98 * optimal_limits(TRUTH).revenue
    assert "every Saturday up to 2026-09-19" in result["warnings"][0]


@pytest.mark.slow
def test_express_launched_days_ago_opens_on_every_day_of_a_timetable():
    truth, counts = week([(40, 20, 26)] * 7), draws(1, 150, (20, 26))
    counts[0, :145] = 0
    limits = advised(counts, truth=truth, rows=DAYS % 7).limits
    assert evaluate_week(truth, limits).revenue > 0.97 * optimal_limits(TRUTH).revenue


@pytest.mark.slow
def test_the_stop_leaves_out_the_same_days(solve, write):
    counts = draws(1, 150, (30, 30))
    (clean,) = solve(line(write, counts, ["Stop when full"], ["yes"]))
    counts[0, 120:147] = 0
    (result,) = solve(line(write, counts, ["Stop when full"], ["yes"]))
    assert result["recommended"]["standard_stop"] == pytest.approx(clean["recommended"]["standard_stop"], abs=1)
    assert "no Express was booked from 2026-05-05 to 2026-05-31" in result["warnings"][0]


@pytest.mark.parametrize("standard_before", [26, 46])
def test_standard_from_before_a_launch_counts_unless_it_held_the_express_customers(standard_before):
    counts = draws(1, 150, np.where(DAYS < 129, [[0], [standard_before]], [[20], [26]]))
    _, standard = advised(counts).model.days[0].demands
    assert standard.mean == pytest.approx(counts[1, 0 if standard_before == 26 else 129 :].mean(), rel=1e-4)


@pytest.mark.slow
def test_a_class_booked_only_on_days_that_are_left_out(solve, write):
    counts = draws(1, 150, (0, 26))
    counts[:, :100] = 0
    counts[0, 120] = 90
    (result,) = solve(line(write, counts), "--backtest")
    assert result["recommended"]["revenue"] == pytest.approx(95 * 26, rel=0.05)
    assert result["range"]["revenue"][0] < result["recommended"]["revenue"]


def test_with_no_half_life_every_day_counts_and_is_still_named(solve, write):
    counts = draws(1, 70, (20, 26))
    counts[0, :50] = 0
    (result,) = solve(line(write, counts, ["Half-life"], ["none"]))
    assert result["recommended"]["revenue"] < 3500
    assert "count since Half-life is none: no Express was booked from 2026-01-05" in result["warnings"][0]


@pytest.mark.slow
@pytest.mark.parametrize(("date", "is_old"), [(dt.date(2026, 4, 12), False), (dt.date(2026, 4, 13), True)])
def test_an_old_history_is_called_old_and_no_page_names_a_past_date(cfcm, write, today, date, is_old):
    today(date)
    path = line(write, draws(1, 70, (20, 26)), ["Stop when full"], ["yes"])
    pages = " ".join(map(text, openpyxl.load_workbook(cfcm("report", path, "-o", "out").stdout.splitlines()[0])))
    assert ("The history is old: it ends on 2026-03-15" in pages) == ("Run this again now" in pages) == is_old
    assert ("again by 2026-04-12" in pages) == ("holds until 2026-04-12" in pages) == (not is_old)


# Limits that survive a rise


@pytest.mark.parametrize("seed", seeds(10, quick=2))
def test_limits_from_a_quiet_spell_cost_next_to_nothing_and_hold_when_it_ends(seed):
    limits = advised(draws(seed, 80, (8, 10.4))).limits
    assert loss(limits, QUIET) < 0.001
    assert loss(limits) < 0.035


@pytest.mark.slow
def test_no_limit_is_not_kept_because_it_is_quiet(cfcm, solve, write):
    path = line(write, draws(1, 150, (8, 10.4)), CURRENT, ["no limit"] * 2)
    best = solve(path)[0]["recommended"]
    assert not best["keep_current"]
    assert loss(best["limits"]) < 0.035
    assert f"for safety: allowing for busier and quieter weeks, it earns {best['annual_gain']:,.0f}" in best["advice"]
    assert 0.002 < best["gain_over_current"] < 0.01
    book, portfolio = map(openpyxl.load_workbook, cfcm("report", path, "-o", "out").stdout.splitlines())
    assert "with no limit" not in text(book["Summary"])
    assert "The gain over the current limits allows for busier" in text(book["Details"])
    assert "The change for A is for safety" in text(portfolio.active)
    in_chart = [row_of(book["Chart data"], part)[1] for part in ("Standard fares", "Busier and quieter weeks")]
    assert in_chart[0] < 0 < best["annual_gain"] < in_chart[1]


def test_no_limit_is_not_kept_where_trucking_loses_little(solve, write):
    rows = [[*HEADER, *CURRENT], ["A", 40, None, None, 110, 95, 125, "no limit", "no limit"]]
    (result,) = solve(write("in.xlsx", rows, History=table(draws(1, 70, (10, 13)))))
    assert 0 < result["recommended"]["gain_over_current"] < 0.002
    assert max(result["recommended"]["limits"][0]) <= 80


@pytest.mark.slow
def test_the_gains_of_a_group_that_changes_for_safety_add_up(cfcm, solve, write):
    header = [*HEADER, *CURRENT, "Rerouting group", "Rerouting cost"]
    corridors = [[name, 40, None, None, 110, 95, 175, "no limit", "no limit", "G", 40] for name in "AB"]
    days = [[name, *row] for seed, name in enumerate("AB") for row in table(draws(seed, 150, (8, 10.4)))[1:]]
    path = write("in.xlsx", [header, *corridors], History=[["Corridor", "Date", "Express", "Standard"], *days])
    members = [result["recommended"] for result in solve(path)]
    assert all("The change is for safety" in best["advice"] for best in members)
    assert all(sum(best["limits"][0]) < 50 for best in members)
    together = sum(best["annual_gain"] for best in members)
    report = openpyxl.load_workbook(cfcm("report", path, "-o", "out").stdout.splitlines()[-2])
    assert together > 0
    assert f"it earns {together:,.0f} a year" in text(report.active)


def test_where_trucking_pays_there_is_still_no_limit(solve, write):
    path = write("in.xlsx", [HEADER, ["A", 40, None, None, 110, 95, 90]], History=table(draws(1, 70, (8, 10))))
    assert "Accept every booking, with no limit" in solve(path)[0]["recommended"]["advice"]


@pytest.mark.slow
def test_a_quiet_timetable_gets_limits_that_follow_its_slots():
    slots = (20, 60, 20, 60, 40, 40, 10)
    truth = week([(each, each / 2, each * 0.65) for each in slots])
    found = advised(draws(1, 150, np.outer((0.2, 0.26), np.resize(slots, 150))), truth=truth, rows=DAYS % 7)
    assert evaluate_week(truth, found.limits).revenue > 1.03 * evaluate_week(truth, found.best.limits).revenue
    assert found.plan.revenue > 0.998 * found.best.revenue


@pytest.mark.slow
def test_a_quiet_group_gets_limits_too(solve, write):
    rows = [[*HEADER, "Rerouting group", "Rerouting cost"]]
    rows += [["A", 40, None, None, *PAPER[3:], "G", 40], ["B", 20, 4, 5, *PAPER[3:], "G", 40]]
    days = [["Corridor", "Date", "Express", "Standard"], *(["A", *row] for row in table(draws(1, 70, (8, 10)))[1:])]
    from_history, entered = (result["recommended"] for result in solve(write("in.xlsx", rows, History=days)))
    assert sum(from_history["limits"][0]) < 60
    assert "no limit" not in from_history["advice"]
    assert "no limit" in entered["advice"]


@pytest.mark.parametrize("seed", seeds(12, quick=3))
def test_limits_for_the_coming_weeks_keep_to_a_cap(seed):
    cap = (0, 0.02, 0.3)[seed % 3]
    level = np.linspace(1.3, 1, 80) * np.where(np.arange(80) % 7 < 5, 1, 0.3)
    assert advised(draws(seed, 80, np.outer((20, 26), level)), max_excess=cap).plan.excess <= cap + 1e-12


@pytest.mark.parametrize("lead_time", [1, 2, 4, 8])
def test_the_coming_weeks_value_steady_demand_as_the_chain_does(lead_time):
    """Limits within the slots are untouched by the levels, so the two must agree on how no-shows and slots weigh."""
    model = as_model(corridor(12, 30, 30, lead_time=lead_time)).with_no_shows(lambda *_: 0.2)
    known = outlook(history(draws(1, 200, (30, 30))), model, None)
    weeks = ComingWeeks([known.model], [known])
    for limits in np.array([[[5, 5]], [[8, 7]], [[10, 9]]]):
        assert weeks.revenue([limits]) == pytest.approx(evaluate_limits(model, limits).revenue, rel=0.015)


# The loop


def months(counts, first, truth=TRUTH):
    found, current = [], None
    for end in range(first, counts.shape[1], 28):
        found.append(advised(counts[:, :end], current, truth))
        current = found[-1].limits
    return found


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_steady_demand_gets_nearly_the_best_limits_and_keeps_them(seed):
    found = months(draws(seed, 420, (20, 26)), 140)
    assert np.mean([loss(each.limits) for each in found]) < 0.003
    assert sum(not each.decision.keeps_current for each in found[1:]) <= 2


@pytest.mark.slow
def test_limits_follow_a_season_from_quiet_to_twice_the_slots():
    level = np.concatenate((np.full(140, 0.2), np.geomspace(0.2, 2, 196)))
    found = months(draws(1, 336, np.outer((20, 26), level)), 140)
    truths = [corridor(40, 20 * mean, 26 * mean) for mean in level[140:].reshape(-1, 28).mean(axis=1)]
    losses = [loss(each.limits, truth) for each, truth in zip(found, truths, strict=True)]
    by_fit_alone = [loss(each.best.limits, truth) for each, truth in zip(found, truths, strict=True)]
    assert np.mean(losses) < min(0.025, np.mean(by_fit_alone))


def test_limits_that_are_nearly_the_best_are_kept(solve, write):
    (result,) = solve(line(write, draws(1, 150, (20, 26)), CURRENT, [23, 21]))
    best = result["recommended"]
    assert (best["limits"], best["keep_current"], best["annual_gain"]) == ([[23, 21]], True, 0)
    assert result["revenue"] > best["revenue"]
    assert "New limits would gain under 0.2%" in best["advice"]


# Demand changes

CHANGES = ["Corridor", "From", "Express", "Standard"]


def on(day):
    return MONDAY + dt.timedelta(day)


def with_changes(write, counts, *rows, header=(), values=(), **sheets):
    return line(write, counts, header, values, **{"Demand changes": [CHANGES, *rows]}, **sheets)


@pytest.mark.parametrize("day", [60, 66, 70, 97])
@pytest.mark.parametrize("gained", [(10, 0), (-12, 8)])
def test_a_change_is_in_the_advice_before_the_history_shows_it(solve, write, day, gained):
    counts = draws(1, 70, np.array([[20], [26]]) + np.outer(gained, np.arange(70) >= day))
    (result,) = solve(with_changes(write, counts, ["A", on(day), *gained]))
    best = result["recommended"]
    assert loss(best["limits"], corridor(40, 20 + gained[0], 26 + gained[1])) < 0.007
    assert (f"Do so from {on(day)}, when demand changes" in best["advice"]) == (day >= 70)
    assert result["warnings"] == []


@pytest.mark.slow
def test_a_row_is_harmless_once_the_history_has_caught_up(solve, write):
    counts = draws(1, 300, np.array([[10], [26]]) + np.outer((10, 0), np.arange(300) >= 100))
    (result,) = solve(with_changes(write, counts, ["A", on(100), 10, None], ["A", on(-30), -5, -5]))
    assert loss(result["recommended"]["limits"]) < 0.003
    assert (result["recommended"]["half_life"], result["warnings"]) == (None, [])


def test_a_later_change_gets_a_note(solve, write):
    counts = draws(1, 70, (20, 26))
    (result,) = solve(with_changes(write, counts, ["A", on(98), 15, 0]))
    assert result["recommended"] == solve(line(write, counts))[0]["recommended"]
    assert "The demand change from 2026-04-13 is not yet in this advice" in result["warnings"][0]


@pytest.mark.slow
def test_a_change_to_come_makes_the_gain_the_models_and_reaches_the_report(cfcm, solve, write):
    path = with_changes(write, draws(1, 150, (20, 26)), ["A", on(160), 10, 0], header=CURRENT, values=[40, 40])
    assert solve(path)[0]["recommended"]["gain_basis"] == "model"
    book = openpyxl.load_workbook(cfcm("report", path, "-o", "out").stdout.splitlines()[0])
    assert "Do so from 2026-06-14" in text(book["Summary"])
    assert "Requests a day gained, from 2026-06-14" in text(book["Inputs"])


@pytest.mark.slow
def test_a_change_serves_the_stop_and_a_timetable(solve, write):
    counts, row = draws(1, 112, (20, 26)), ["A", on(115), 12, 0]
    stop = {"header": ["Stop when full"], "values": ["yes"]}
    stops = [
        solve(with_changes(write, counts, *rows, **stop))[0]["recommended"]["standard_stop"] for rows in ([], [row])
    ]
    assert stops[1][0] < stops[0][0] - 10
    timetable = [["Corridor", "Day", "Capacity"], *(["A", day, 40] for day in WEEKDAYS)]
    limits = solve(with_changes(write, counts, row, Timetable=timetable))[0]["recommended"]["limits"]
    assert evaluate_week(week([(40, 32, 26)] * 7), limits).revenue > 0.99 * optimal_limits(corridor(40, 32, 26)).revenue


def test_a_file_of_changes(solve, write):
    path, changes = line(write, draws(1, 70, (20, 26))), write("changes.csv", [["From", "Express"], [on(75), "+10"]])
    (result,) = solve(path, "--changes", changes)
    assert loss(result["recommended"]["limits"], corridor(40, 30, 26)) < 0.007
    assert advise(read_cases(path, changes=changes))[0].to_dict() == result


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ([CHANGES, ["A", "soon", 10, 0]], 'From is "soon", which is not a date'),
        ([CHANGES, ["A", on(75), "a lot", 0]], 'Express is "a lot"'),
        ([CHANGES, ["A", on(75), "10%", 0]], 'Express is "10%"'),
        ([CHANGES, ["A", on(75), None, None]], "Express and Standard are both blank"),
        ([CHANGES, ["B", on(75), 10, 0]], 'the corridor "B" is unknown'),
        ([["Customer", "From", "Remark"], ["North", "Venlo", "new"]], "Express"),
    ],
)
def test_what_cannot_be_read_is_refused_in_a_file_and_named_in_a_sheet(cfcm, solve, write, rows, complaint):
    counts = draws(1, 70, (20, 26))
    path = line(write, counts)
    assert complaint in cfcm("solve", path, "--changes", write("changes.csv", rows), status=1).stderr
    (without,) = solve(path)
    (result,) = solve(line(write, counts, **{"Demand changes": rows}))
    assert result["recommended"] == without["recommended"]
    assert [complaint in warning and "not used" in warning for warning in result["warnings"]] == [True]


def test_a_change_that_cannot_count_gets_a_note(solve, write):
    path = write("in.xlsx", [HEADER, ["A", *PAPER]], **{"Demand changes": [CHANGES, ["A", on(75), 10, 0]]})
    assert "no demand comes from a history" in solve(path)[0]["warnings"][0]
    (result,) = solve(with_changes(write, draws(1, 70, (20, 26)), ["A", on(75), 0, -70]))
    assert "Standard loses 70 a day from 2026-03-21, but had only about 25" in result["warnings"][0]
