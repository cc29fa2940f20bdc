import numpy as np
import pytest

from cfcm_xl.core.history.assumptions import doubts
from tests.histories import draws, history

DAYS = np.arange(364)


def kinds(record):
    found = doubts(record)
    return {found.change.kind if name == "change" else name for name, value in found._asdict().items() if value}


@pytest.mark.parametrize(
    ("means", "rows", "expected"),
    [
        (15 + 0 * DAYS, 0, set()),
        (np.where(DAYS % 7 > 4, 5, 20), 0, {"weekdays"}),
        (np.where(DAYS % 7 > 4, 5, 20), DAYS % 7, set()),
        (10 + DAYS / 30, 0, {"trends"}),
        (np.where(DAYS > 250, 20, 14), 0, {"shift"}),
        (15 + 4 * np.cos(DAYS / 58), 0, {"season"}),
    ],
)
def test_each_kind_is_named(means, rows, expected):
    assert kinds(history(draws(1, 364, [means, 15 + 0 * DAYS]), rows=rows)) == expected


def test_correlation():
    express = draws(1, 364)[0]
    assert kinds(history([express, np.random.default_rng(2).poisson(express)])) == {"correlation"}


def test_a_shift_is_dated_and_a_yearly_season_is_known_by_its_months():
    high = doubts(history(draws(1, 364, [np.where(DAYS >= 250, 22, 14)] * 2))).change.high
    assert abs(high.argmax() - 250) <= 2
    days = np.arange(1095)
    assert kinds(history(draws(1, 1095, [15 + 4 * np.cos(days / 58.1)] * 2))) == {"months"}


@pytest.mark.slow
@pytest.mark.parametrize(("days", "dispersion"), [(40, 1), (180, 4), (730, 1)])
def test_steady_demand_is_seldom_said_to_change(days, dispersion):
    changes = [doubts(history(draws(seed, days, dispersion=dispersion))).change for seed in range(100)]
    assert sum(change is not None for change in changes) <= 3


@pytest.mark.parametrize("entered", [True, False])
def test_a_limit_that_moves_is_no_trend(entered):
    limits = np.where(DAYS < 250, 12, 20)
    counts = np.minimum(draws(3, 364, dispersion=3), limits)
    assert kinds(history(counts, limits if entered else np.inf)) == set()
