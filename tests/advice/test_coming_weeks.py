"""Advice from a history, judged by what it earns under the demand that comes next. All series are generated."""

import itertools
import re

import numpy as np
import openpyxl
import pytest

from cfcm_xl import Demand, evaluate, evaluate_week, fit_demand, morning_limits, optimal_limits, week_limits
from cfcm_xl.advice.recommend import recommend
from cfcm_xl.advice.single_pair import best_single_pair
from cfcm_xl.advice.what_ifs.mornings import mornings
from cfcm_xl.case import Case
from cfcm_xl.core.corridor import as_model
from cfcm_xl.core.history.dips import dips
from cfcm_xl.core.studies.backtest import foresight
from cfcm_xl.udfs import CFCM_FIT_DEMAND
from tests.corridors import FAULTS, HEADER, PAPER, WEEKDAYS, corridor, week
from tests.histories import draws, history, table
from tests.oracle import one_day
from tests.wording import sentences
from tests.workbooks import row_of, text

CASES = FAULTS / "advice"
CURRENT = ["Current express limit", "Current standard limit"]
DAYS = np.arange(400)
LEVELS = {
    "growing": 0.6 + 0.4 * DAYS / 400,
    "shrinking": 1.5 - 0.5 * DAYS / 400,
    "seasonal": 0.8 + 0.2 * np.cos((DAYS - 414) / 365 * 2 * np.pi),
    "step up": np.where(DAYS < 350, 0.7, 1),
    "step down": np.where(DAYS < 350, 1.5, 1),
    "dip at the end": np.where(DAYS < 388, 1, 0.4),
    "growing, then a dip": (0.6 + 0.4 * DAYS / 400) * np.where(DAYS < 388, 1, 0.4),
}
TRUTH = corridor(60, 30, 40)


def advised(record, case=TRUTH, **options):
    return recommend(Case("", "", record.refit(as_model(case)), history=record, **options))


def loss(case, limits):
    return 1 - evaluate(case, *limits[0]).revenue / optimal_limits(case).revenue


def moving(name, seed=1, means=(30, 40)):
    return draws(seed, 400, np.outer(means, LEVELS[name]))


def workbook(write, counts, *extra, header=()):
    rows = [[*HEADER, *header], ["A", 60, None, None, *PAPER[3:], *extra]]
    return write("in.xlsx", rows, History=table(counts))


@pytest.mark.slow
@pytest.mark.parametrize("name", LEVELS)
def test_the_advice_suits_the_level_that_demand_has_now(name):
    found = [advised(history(moving(name, seed))) for seed in range(4)]
    ours = np.mean([loss(TRUTH, each.plan.limits) for each in found])
    assert ours < (0.009 if name == "shrinking" else 0.008)
    if name != "dip at the end":
        assert np.mean([loss(TRUTH, best_single_pair(each).limits) for each in found]) > 2 * ours


@pytest.mark.slow
def test_where_demand_is_steady_all_days_count_alike():
    found = [advised(history(draws(seed, 300, (30, 40), 1 + seed % 3))) for seed in range(100)]
    assert sum((each.half_life, each.model) == (None, each.case.model) for each in found) >= 98


def test_a_lower_limit_is_no_dip_and_a_lasting_fall_is_none():
    limits = np.where(DAYS < 390, 99, 12)
    assert not dips(history(np.minimum(draws(1, 400, (30, 40)), limits), limits)).any()
    assert not dips(history(draws(1, 400, np.outer((30, 40), np.where(DAYS < 370, 1, 0.5))))).any()


def test_the_limits_of_a_period_are_chosen_from_earlier_days_alone():
    counts = moving("seasonal")
    before = advised(history(counts)).backtest
    counts[:, before.ends[9] :] *= 2
    after = advised(history(counts)).backtest
    assert np.array_equal(after.limits[:10], before.limits[:10])
    assert not np.array_equal(after.limits[10], before.limits[10])


@pytest.mark.slow
def test_a_timetable_and_morning_limits_follow_the_level():
    rows, shape = DAYS % 7, np.array([1.2, 1, 1, 1.1, 1.3, 0.6, 0.8])
    truth = week([(30, 15 * share, 20 * share) for share in shape])
    found = advised(history(draws(1, 400, np.outer((15, 20), LEVELS["step up"] * shape[rows])), rows=rows), truth)
    assert evaluate_week(truth, found.plan.limits).revenue > 0.99 * week_limits(truth).revenue
    target = mornings(advised(history(moving("step up")))).plan.tables[0][0, 1]
    assert abs(target - morning_limits(TRUTH).tables[0][0][1]) <= 3


@pytest.mark.slow
@pytest.mark.parametrize(("written", "days"), [(None, 10), (100, 100), ("None", None), ("Q3", 10)])
def test_the_column_half_life(solve, write, written, days):
    (result,) = solve(workbook(write, moving("step up"), written, header=["Half-life (days)"]))
    best = result["recommended"]
    assert best["half_life"] == days
    assert ('Half-life is "Q3", which is not used' in str(result["warnings"])) == (written == "Q3")
    assert (best["revenue"] == pytest.approx(result["revenue"], rel=0.01)) == (days is None)


def test_the_formula_weighs_rows():
    counts = [10] * 20 + [30] * 10
    mean = np.average(counts, weights=0.5 ** (np.arange(30)[::-1] / 10))
    assert fit_demand(counts, half_life=10).demand.mean == pytest.approx(mean)
    assert CFCM_FIT_DEMAND(counts, None, None, 10) == str(fit_demand(counts, None, 10).demand)
    assert CFCM_FIT_DEMAND(counts, None, None, 1e12) == CFCM_FIT_DEMAND(counts)
    assert "half_life is 0. Enter a number of days" in CFCM_FIT_DEMAND(counts, None, None, 0)


@pytest.mark.slow
def test_the_fault_files(solve):
    def limits(name, record, *more):
        (result,) = solve(CASES / f"{name}.csv", "--history", CASES / f"{record}-history.csv", *more)
        assert ("record refused requests" in str(result["warnings"])) == (name != "growing")
        assert "its limits" not in str(result["warnings"])
        return result["recommended"]["limits"]

    def rail(*means):
        return corridor(90, *(Demand.from_mean(m, (m + m**2 / 60) ** 0.5) for m in means), (260, 210), 420)

    assert limits("followed", "followed") == [[14, 7]]
    assert loss(rail(40.97, 69.89), limits("growing", "growing")) < 0.01
    assert loss(rail(34, 58), limits("growing", "january")) < 0.005
    truth = week(zip((40, 40, 60, 40, 60), (20, 18, 21, 19, 24), (26, 25, 27, 26, 36), strict=True))
    found = limits("weekdays", "weekdays", "--timetable", CASES / "weekdays-timetable.csv")
    assert evaluate_week(truth, found).revenue > 0.99 * 4739.47


@pytest.mark.slow
@pytest.mark.parametrize("start", [(14, 7), (6, 3), (3, 0)])
def test_limits_do_not_spiral_down(start):
    requests, limits = draws(1, 336), np.zeros((2, 336)) + np.reshape(start, (2, 1))
    for end in range(56, 336, 28):
        record = history(np.minimum(requests, limits).astype(int)[:, :end], limits[:, :end])
        limits[:, end:] = advised(record, corridor()).plan.limits.T
    if start[1]:
        assert loss(corridor(), limits[:, -1:].T) < 0.01
    else:  # a class that was never open shows nothing, but the other must still rise
        assert limits[0, -1] >= 19


@pytest.mark.slow
def test_the_gain_is_the_backtests_on_every_page(cfcm, solve, write):
    path = workbook(write, moving("growing"), 60, 60, header=CURRENT)
    (result,) = solve(path, "--backtest")
    best, earned = result["recommended"], result["backtest"]["revenue"]
    assert (best["gain_basis"], best["keep_current"]) == ("backtest", False)
    assert best["annual_gain"] == pytest.approx(365 * (earned["recommended"] - earned["current"]))
    assert earned["recommended"] < earned["morning"] < earned["foresight"]
    book, portfolio = map(openpyxl.load_workbook, cfcm("report", path, "-o", "out").stdout.splitlines())
    summary = book["Summary"]
    assert f"{best['annual_gain']:,.0f} a year" in best["advice"]
    assert all(sentence in text(summary) for sentence in sentences(best["advice"]))
    assert row_of(portfolio.active, 1)[2] == pytest.approx(best["annual_gain"])
    for name, way in (("Fixed limits", "recommended"), ("Standard stop", "stop")):
        assert row_of(book["Demand"], name)[1::2] == pytest.approx([earned[way], earned[way] / earned["foresight"]])
    assert "Run this again by 2027-03-08" in text(summary)
    assert "proven" not in (text(summary) + text(portfolio.active)).lower()


def test_limits_suit_classes_that_are_busy_on_different_days(solve, write):
    """Together they always fill the slots, so the fit alone sees trucking that never comes, and refuses Standard."""
    express = draws(2, 120, (30, 30), 3)[0].clip(max=60)
    (result,) = solve(workbook(write, [express, 60 - express], 99, 99, header=CURRENT))
    ((_, standard_limit),) = result["recommended"]["limits"]
    assert standard_limit > result["standard_limit"] + 5
    assert result["warnings"] == []


def late_rise(seed, means=(40, 60)):
    return draws(seed, 145, np.outer(means, np.where(np.arange(145) < 131, 0.4, 1)))


@pytest.mark.slow
def test_a_late_rise_closes_limits_that_are_wide_open(solve, write):
    (result,) = solve(workbook(write, late_rise(1), 40, 55, header=CURRENT))
    best, now = result["recommended"], corridor(60, 40, 60)
    assert (best["keep_current"], best["gain_basis"]) == (False, "backtest")
    assert evaluate(now, *best["limits"][0]).revenue > 1.2 * evaluate(now, 40, 55).revenue


def test_without_a_backtest_the_gain_is_that_of_the_fit(solve, write):
    (result,) = solve(workbook(write, draws(1, 60, (30, 40)), 60, 60, header=CURRENT))
    best = result["recommended"]
    assert (best["keep_current"], best["gain_basis"]) == (False, "model")
    assert best["annual_gain"] == pytest.approx(365 * (best["revenue"] - result["current"]["revenue"]))


@pytest.mark.slow
def test_a_rise_too_late_for_the_backtest_changes_the_limits_on_the_models_word(cfcm, solve, write):
    path = workbook(write, late_rise(1), 32, 38, header=CURRENT)
    (result,) = solve(path)
    best, now = result["recommended"], corridor(60, 40, 60)
    assert (best["keep_current"], best["gain_basis"]) == (False, "model")
    assert 0.01 < best["gain_over_current"] < 0.1
    assert evaluate(now, *best["limits"][0]).revenue > 1.05 * evaluate(now, 32, 38).revenue
    book, portfolio = map(openpyxl.load_workbook, cfcm("report", path, "-o", "out").stdout.splitlines())
    assert "These figures come from the model, and the history cannot confirm them" in text(book["Summary"])
    assert "For A the gain is the model's" in text(portfolio.active)
    assert "trial" not in text(book["Summary"]) + text(portfolio.active)


@pytest.mark.slow
def test_a_users_sheet_with_the_ranking_chart_stays_when_nothing_gains(cfcm, write, tmp_path):
    own = openpyxl.Workbook()
    own.active["A1"], own.active["A3"], own.create_sheet()["A1"] = "Our cover", "{{chart.ranking}}", "{{summary}}"
    own.save(tmp_path / "portfolio.xlsx")
    path = write("in.csv", [[*HEADER, *CURRENT], ["A", *PAPER, 14, 7]])
    shipped, ours = (
        openpyxl.load_workbook(cfcm("report", path, "-o", *options).stdout.splitlines()[-1])
        for options in (["shipped"], ["ours", "--template", tmp_path / "portfolio.xlsx"])
    )
    assert "Chart" not in shipped.sheetnames
    assert (ours.active["A1"].value, len(ours.active._charts)) == ("Our cover", 1)


def test_a_warning_on_one_product_names_no_express(solve, write):
    header = ["Corridor", "Capacity", "Standard demand", "Standard fare", "Penalty", "Max excess"]
    (result,) = solve(write("in.csv", [header, ["A", 20, 22, 95, 110, 0.01]]))
    (warning,) = (each for each in result["warnings"] if "cap need not hold" in each)
    assert re.search(r"accept \d+ containers\.$", warning)


@pytest.mark.slow
def test_a_late_rise_in_a_group_changes_the_joint_limits(solve, write):
    header = [*HEADER, *CURRENT, "Rerouting group", "Rerouting cost"]
    corridors = [[name, 60, None, None, *PAPER[3:], 40, 55, "G", 20] for name in "AB"]
    days = [[name, *row] for seed, name in enumerate("AB", 1) for row in table(late_rise(seed))[1:]]
    path = write("in.xlsx", [header, *corridors], History=[["Corridor", "Date", "Express", "Standard"], *days])
    for best in (result["recommended"] for result in solve(path)):
        assert (best["keep_current"], best["annual_gain"] > 0) == (False, True)
        assert sum(best["limits"][0]) < 70


@pytest.mark.slow
def test_a_record_that_never_left_its_limits_has_no_range(cfcm, solve, write):
    path = workbook(write, [[20] * 90, [35] * 90], 20, 35, header=CURRENT)
    assert "range" not in solve(path, "--backtest")[0]
    book = openpyxl.load_workbook(cfcm("report", path, "-o", "out").stdout.splitlines()[0])
    assert "Demand is a guess, with no range" in text(book["Details"])
    assert "90% confidence" not in "".join(map(text, book))


@pytest.mark.slow
def test_the_portfolio_does_not_start_with_advice_that_is_on_hold(cfcm, write):
    path = workbook(write, np.minimum(draws(1, 120, (30, 40)), [[22], [30]]))
    book, portfolio = map(openpyxl.load_workbook, cfcm("report", path, "-o", "out").stdout.splitlines())
    assert "Do not act on this yet" in text(book["Summary"])
    assert "Do not act yet on A" in text(portfolio.active)
    assert "Start with" not in text(portfolio.active)
    assert "Chart" not in portfolio.sheetnames


@pytest.mark.slow
def test_advice_on_hold_ranks_below_a_smaller_gain(cfcm, write):
    days = [["A", *row] for row in table(np.minimum(draws(1, 120, (30, 40)), [[22], [30]]))[1:]]
    corridors = [HEADER, ["A", 60, None, None, *PAPER[3:]], ["B", *PAPER]]
    path = write("in.xlsx", corridors, History=[["Corridor", "Date", "Express", "Standard"], *days])
    portfolio = openpyxl.load_workbook(cfcm("report", path, "-o", "out").stdout.splitlines()[-1])
    first, second = (row for row in portfolio.active.values if row[1] in ("A", "B"))
    assert (first[:2], second[:2]) == ((1, "B"), (2, "A"))
    assert 0 < first[2] < second[2]
    assert "On hold" in second
    (chart,) = portfolio["Chart"]._charts
    assert ":" not in chart.series[0].val.numRef.f


@pytest.mark.slow
def test_a_censored_record_has_no_foresight(solve):
    (result,) = solve(CASES / "followed.csv", "--history", CASES / "followed-history.csv", "--backtest")
    assert result["backtest"]["revenue"]["foresight"] is None


@pytest.mark.parametrize("seed", range(12))
def test_foresight_against_every_choice(seed):
    rng = np.random.default_rng(seed)
    fares, penalty = [((110, 95), 175), ((80, 95), 130), ((110, 95), 100)][seed % 3]
    counts, lead_time, best = rng.integers(0, 3, (2, 4)), 1 + seed % 4, 0
    for choice in itertools.product(*(range(n + 1) for n in counts.ravel())):
        waiting, total = (0,) * (lead_time - 1), 0
        for express, standard in np.reshape(choice, (2, 4)).T:
            waiting, trucked = one_day(1, waiting, express, standard)
            total += fares[0] * express + fares[1] * standard - penalty * trucked
        best = max(best, total)
    assert foresight(as_model(corridor(1, 1, 1, fares, penalty, lead_time)), history(counts)).sum() == best


@pytest.mark.slow
@pytest.mark.parametrize("timetable", [False, True])
def test_a_group_is_judged_together_on_unseen_days(solve, write, timetable):
    counts = {"A": moving("step up", 1, (12, 12))[:, -170:], "B": draws(2, 170, (3, 4))}
    rows = [[*HEADER, "Rerouting group", "Rerouting cost", *CURRENT]]
    rows += [[name, 15, None, None, *PAPER[3:], "G", 40, 9, 6] for name in counts]
    days = [[name, *row] for name, each in counts.items() for row in table(each)[1:]]
    sheets = (
        {"Timetable": [["Corridor", "Day", "Capacity"], *(["B", day, 15] for day in WEEKDAYS)]} if timetable else {}
    )
    results = solve(write("in.xlsx", rows, History=[["Corridor", *table([[], []])[0]], *days], **sheets), "--backtest")
    best, earned = [each["recommended"] for each in results], [each["backtest"]["revenue"] for each in results]
    assert [(each["gain_basis"], bool(each["half_life"])) for each in best] == [("backtest", True), ("backtest", False)]
    gain = 365 * sum(each["recommended"] - each["current"] for each in earned)
    assert sum(each["annual_gain"] for each in best) == pytest.approx(gain)
    assert gain > 0
