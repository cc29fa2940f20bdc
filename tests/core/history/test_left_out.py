"""Which recorded days are not demand, and how known changes restate the others. All series are generated."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from cfcm_xl.core.history.left_out import Reason, as_demand
from cfcm_xl.core.history.record import DemandChange
from tests.histories import MONDAY, draws, history
from tests.seeds import seeds

DAYS = np.arange(154)
EVERY_DAY, BY_WEEKDAY = 0, DAYS % 7


def left_out(counts, given=np.inf, rows=EVERY_DAY):
    _, found = as_demand(history(counts, given, rows=rows))
    return {reason: np.flatnonzero(days).tolist() for reason, days in found.items()}


def busy(seed=1):
    return draws(seed, len(DAYS), (20, 26))


@pytest.mark.parametrize("rows", [EVERY_DAY, BY_WEEKDAY], ids=["pair", "timetable"])
@pytest.mark.parametrize(
    ("classes", "days", "reason"),
    [
        ([0], range(130), Reason.NO_EXPRESS),
        ([0], range(150), Reason.NO_EXPRESS),
        ([0], range(120, 150), Reason.NO_EXPRESS),
        ([0], range(125, 154), Reason.NO_EXPRESS),
        ([1], range(40, 54), Reason.NO_STANDARD),
        ([0, 1], range(90), Reason.CLOSED),
        ([0, 1], [0, 20, 50, 53, 110, 111, 135, 153], Reason.CLOSED),
    ],
)
def test_closures_are_found_to_the_day(classes, days, reason, rows):
    counts = busy()
    counts[np.ix_(classes, days)] = 0
    assert left_out(counts, rows=rows) == {reason: list(days)}


def test_a_wild_day_hides_no_holiday():
    counts = busy()
    counts[:, [90, 148]] = 0
    counts[1, 100] *= 10
    assert left_out(counts) == {Reason.CLOSED: [90, 148], Reason.WILD: [100]}


def test_a_class_that_stays_off_sale_is_gone():
    counts = busy()
    counts[0, 100:] = 0
    assert Reason.NO_EXPRESS not in left_out(counts)


def test_a_class_that_a_known_limit_closed_is_no_closure():
    limits = np.array([np.where(DAYS < 100, 0, 99), np.full(len(DAYS), 99)])
    assert left_out(np.minimum(busy(), limits), limits) == {}


def test_empty_weekends_stay_beside_a_holiday():
    counts = busy() * (DAYS % 7 < 5)
    counts[:, 74] = 0  # a Friday
    assert left_out(counts) == {Reason.CLOSED: [74]}


@pytest.mark.parametrize(
    "kind", ["quiet", "very quiet", "large bookings", "often empty", "wide", "steady", "weekends", "rare Express"]
)
def test_ordinary_demand_is_hardly_ever_left_out(kind):
    def generated(seed):
        rng = np.random.default_rng(seed)
        return {
            "quiet": draws(seed, len(DAYS), (1, 1.5)),
            "very quiet": draws(seed, len(DAYS), (0.1, 0.3)),
            "large bookings": 8 * draws(seed, len(DAYS), (1, 1.5)),
            "often empty": busy(seed) * (rng.random(len(DAYS)) > 0.3),
            "wide": draws(seed, len(DAYS), (8, 12), dispersion=6),
            "steady": busy(seed),
            "weekends": draws(seed, len(DAYS), np.outer((20, 26), np.where(DAYS % 7 < 5, 1, 0.02))),
            "rare Express": draws(seed, len(DAYS), (0.05, 26)),
        }[kind]

    found = [left_out(generated(seed), rows=BY_WEEKDAY if seed % 2 else EVERY_DAY) for seed in range(30)]
    assert sum(bool(each.keys() - {Reason.DIP}) for each in found) <= 2


def test_a_wild_day_is_left_out_but_a_peak_of_a_week_is_demand():
    counts = busy()
    counts[0, 151] *= 10
    assert left_out(counts) == {Reason.WILD: [151]}
    counts[0, 147:] = 200
    assert left_out(counts) == {}


@pytest.mark.parametrize(("before", "after"), [(0.1, 1), (0, 1), (1, 0.3), (1, 0)])
def test_a_weekday_that_changed_loses_its_earlier_days(before, after):
    is_saturday = DAYS % 7 == 5
    level = np.where(is_saturday, np.where(DAYS < 84, before, after), 1)
    found = left_out(draws(1, len(DAYS), np.outer((20, 26), level)), rows=BY_WEEKDAY)
    assert found[Reason.WEEKDAY_CHANGED] == DAYS[is_saturday & (DAYS < 84)].tolist()
    assert Reason.CLOSED not in found


def test_a_level_that_moves_changes_no_weekday():
    assert left_out(draws(1, len(DAYS), np.outer((20, 26), np.where(DAYS < 84, 0.4, 1))), rows=BY_WEEKDAY) == {}


def restated(counts, day, requests, given=np.inf):
    change = DemandChange(MONDAY + dt.timedelta(day), requests)
    return as_demand(replace(history(counts, given), changes=(change,)))


@pytest.mark.parametrize("seed", seeds(20, quick=4))
def test_restated_days_are_like_those_after_the_change(seed):
    gained = np.random.default_rng(seed).uniform((-18, -24), (40, 40))
    counts = np.hstack((draws(seed, 400, (20, 26)), draws(seed, 10, gained + np.array((20, 26)))))
    record, found = restated(counts, 400, tuple(gained))
    assert found == {}
    assert (record.counts[:, 400:] == counts[:, 400:]).all()
    before = record.counts[:, :400]
    assert before.mean(axis=1) - counts[:, :400].mean(axis=1) == pytest.approx(gained, rel=0.1, abs=0.2)
    assert before.var(axis=1) == pytest.approx(before.mean(axis=1), rel=0.25)


def test_a_change_adds_nothing_on_closed_days_and_keeps_censored_days_censored():
    counts = np.minimum(busy(), 24) * (DAYS % 7 < 6)
    counts[:, 72] = 0
    record, found = restated(counts, 160, (5, -5), given=24)
    assert list(found) == [Reason.CLOSED]
    assert not record.counts[:, counts.sum(axis=0) == 0].any()
    assert (record.censored == (counts == 24)).all()
