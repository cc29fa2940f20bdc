"""The scorecard against a desk that is simulated apart from the product."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from cfcm_xl import read_cases
from cfcm_xl.advice.scoring import scorecard_of
from cfcm_xl.core.history import hidden
from cfcm_xl.core.history.outlook import outlook
from tests.histories import MONDAY, dates, draws
from tests.months import LIMITS_HEADER, Line, corridors, history, run, true_gains
from tests.seeds import seeds

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
DAYS = 140


@pytest.fixture
def scored(write):
    """The scorecard, and the true gain."""

    def score(line, rows, *, with_refused=False, no_shows=0.0):
        runs = run([line], rows, DAYS, no_shows=no_shows)
        (case,) = read_cases(
            write("in.csv", corridors([line], no_shows=no_shows)["Corridors"]),
            history=write("history.csv", history([line], runs, with_refused=with_refused)),
            limits=write("limits.csv", [LIMITS_HEADER, *rows]),
        )
        card = scorecard_of(SimpleNamespace(case=case, outlook=outlook(case.history, case.model, None)))
        return card, true_gains([line], rows, DAYS, no_shows=no_shows)[0]

    return score


def random_desk(seed):
    """A line, and three stretches of rules."""
    rng, stops_when_full = np.random.default_rng(seed), seed % 3 == 2
    line = Line("North", draws(seed, DAYS, rng.uniform(8, 18, 2), rng.choice([1, 2.5])), (20,), stops_when_full)
    starts = [MONDAY, dates(85)[-1], dates(113)[-1]]
    if stops_when_full:
        return line, [
            ["North", start, None, None, None, stop] for start, stop in zip(starts, (40, 16, 11), strict=True)
        ]
    return line, [["North", start, *rng.integers(7, 21, 2).tolist()] for start in starts]


@pytest.mark.parametrize("seed", seeds(24, quick=6))
def test_with_refusals_the_gain_is_exact(scored, seed):
    card, gain = scored(*random_desk(seed), with_refused=True)
    assert (card.gain, card.is_estimate) == (gain, False)


def test_so_it_is_where_the_first_limits_were_the_lower(scored):
    card, gain = scored(Line("North", draws(1, DAYS)), [["North", MONDAY, 9, 6], ["North", dates(85)[-1], 14, 7]])
    assert (card.gain, card.is_estimate) == (gain, False)
    assert gain > 0


@pytest.mark.slow
@pytest.mark.parametrize("no_shows", [0.0, 0.1])
def test_an_estimate_lies_within_its_error_and_that_is_not_needlessly_wide(scored, no_shows):
    results = [scored(*random_desk(seed), no_shows=no_shows) for seed in range(45)]
    assert all(card.gain == gain for card, gain in results if not card.is_estimate)
    misses = np.array([(card.gain - gain) / card.gain_error for card, gain in results if card.is_estimate])
    assert len(misses) > 30
    assert (abs(misses) <= 1).mean() >= 0.95
    assert abs(misses.mean()) < 0.2
    assert misses.std() > 0.15


@pytest.mark.parametrize("with_refused", [False, True])
@pytest.mark.parametrize("now_stops", [False, True])
def test_after_a_switch_of_desk_the_first_limits_run_on_the_first_desk(scored, now_stops, with_refused):
    rules = [[None, None], [None, None, None, 11], [14, 7]]
    if now_stops:
        rules = [[20, 14], [14, 7], [None, None, None, 11]]
    starts = [MONDAY, dates(85)[-1], dates(113)[-1]]
    rows = [
        ["North", start, *(rule if any(rule) else ["no limit"] * 2)] for start, rule in zip(starts, rules, strict=True)
    ]
    line = Line("North", draws(1, DAYS), stops_when_full=now_stops, switches_on=starts[2])
    card, gain = scored(line, rows, with_refused=with_refused)
    assert card.gain == pytest.approx(gain, abs=card.gain_error)
    assert card.is_estimate is not with_refused


def test_the_tails_are_those_of_the_negative_binomial_and_the_binomial():
    wide, narrow = hidden._at_least(np.array([15.0, 15.0]), np.array([3.0, 0.5]), 30)
    assert wide == pytest.approx(stats.nbinom.sf(np.arange(-1, 30), 7.5, 1 / 3))
    assert narrow == pytest.approx(stats.binom.sf(np.arange(-1, 30), 30, 0.5), abs=1e-12)
