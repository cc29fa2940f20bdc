import numpy as np
import pytest

from cfcm_xl import Day, Demand, Timetable, evaluate, optimal_limits
from cfcm_xl.core.corridor import as_model
from cfcm_xl.core.history.outlook import Outlook
from cfcm_xl.core.studies import uncertainty
from cfcm_xl.core.studies.backtest import CorridorBacktest, InUse
from cfcm_xl.core.studies.policies import best_by_day
from cfcm_xl.core.studies.walk_forward import WalkForward
from tests.corridors import week
from tests.histories import draws, history
from tests.oracle import one_day


@pytest.mark.slow
@pytest.mark.parametrize(("days", "limit"), [(14, np.inf), (60, np.inf), (365, np.inf), (120, 11)])
def test_the_ranges_cover_the_truth_about_9_times_in_10(days, limit, monkeypatch):
    monkeypatch.setattr(uncertainty, "_RESAMPLES", 39)
    truth = Timetable([Day(20, *(Demand.from_mean(mean, (2 * mean) ** 0.5) for mean in (9, 11)))], 110, 95, 175)
    best, covered = optimal_limits(truth), []
    for seed in range(80):
        record = history(np.minimum(draws(seed, days, (9, 11), 2), limit).astype(int), limit)
        fitted = record.refit(as_model(truth))
        plan = best_by_day(fitted)
        found, earned = (
            uncertainty.Ranges(Outlook(fitted, record, {}, np.inf), plan, None),
            evaluate(truth, *plan.limits[0]).revenue,
        )
        pairs = zip(
            (found.revenue, *zip(found.lowest[0], found.highest[0], strict=True)),
            (earned, best.express_limit, best.standard_limit),
            strict=True,
        )
        covered.append([*(low <= value <= high for (low, high), value in pairs), best.revenue - earned <= found.regret])
    revenue, *others = np.mean(covered, axis=0)
    assert 0.8 <= revenue <= 0.98
    assert min(others) >= 0.8  # whole numbers are covered more often


PLAIN = as_model(week([(20, 15, 15)]))


def backtest(record, model=PLAIN, current=None):
    walk = WalkForward(record, model, None, None)
    return CorridorBacktest(walk, None if current is None else InUse(current)) if walk.periods else None


@pytest.mark.slow
def test_a_later_day_never_changes_an_earlier_periods_limits():
    counts = draws(1, 200, dispersion=2).clip(max=17)
    before = backtest(history(counts, current=17), current=np.array([[17, 17]]))
    counts[:, before.ends[4] :] += 9  # so many overrides that the whole history no longer looks cut off
    after = backtest(history(counts, current=17), current=np.array([[17, 17]]))
    assert np.array_equal(after.limits[:4], before.limits[:4])
    assert np.array_equal(after.limits[4], before.limits[4])
    assert not np.array_equal(after.limits[-1], before.limits[-1])


@pytest.mark.parametrize(
    ("days", "lengths"), [(83, None), (84, [14, 14]), (100, [15, 15, 14]), (416, [30] * 12), (900, [42] * 12)]
)
def test_periods(days, lengths):
    test = backtest(history(draws(1, days)))
    assert (test and list(map(len, test.spans))) == lengths


@pytest.mark.slow
def test_it_waits_until_every_weekday_can_be_fitted_and_counts_what_limits_hid():
    record = history(draws(1, 140, (3, 3)), rows=np.arange(140) % 7)
    assert backtest(record, as_model(week([(5, 3, 3)] * 7))).ends[0] == 98
    limits = np.where((np.arange(500) > 30) & (np.arange(500) < 400), 0, 99)
    test = backtest(history(np.minimum(draws(1, 500), limits), limits))
    assert (len(test.spans), test.blind_days, test.earned("recommended")) == (12, 400 - 56, None)


def test_the_revenue_is_that_of_a_literal_run():
    counts = draws(2, 120)
    test, waiting, total = backtest(history(counts)), (0,), 0
    for span, limits in zip(test.spans, test.limits, strict=True):
        for day in span:
            express, standard = np.minimum(counts[:, 56 + day], limits[0])
            waiting, trucked = one_day(20, waiting, express, standard)
            total += 110 * express + 95 * standard - 175 * trucked
    assert test.earned("recommended") == pytest.approx(total / 64)
