import numpy as np
import pytest

from tests.histories import draws, history


@pytest.mark.slow
@pytest.mark.parametrize("dispersion", [1, 4])
@pytest.mark.parametrize("days", [30, 120, 730])
def test_a_history_of_all_requests_is_seldom_read_as_cut_off(days, dispersion):
    alarms = []
    for seed in range(150):
        counts = draws(seed, days, dispersion=dispersion)
        record = history(counts, current=round(15 + (1.5 + seed % 4 / 3) * (15 * dispersion) ** 0.5))
        alarms += [*record.inferred, *map(bool, record.piles)]
    assert np.mean(alarms) < 0.01


@pytest.mark.parametrize(("overrides", "inferred"), [(0, True), (1, True), (10, True), (11, False)])
def test_the_current_limit_is_inferred_up_to_5_percent_of_overrides(overrides, inferred):
    counts = draws(1, 200, dispersion=3).clip(max=16)
    counts[:, :overrides] = 18
    assert history(counts, current=16).inferred == [inferred] * 2


def test_a_pile_that_no_limit_explains_is_found_with_its_days():
    counts = draws(1, 300, (30, 30), 3)
    counts[0, 100:200] = counts[0, 100:200].clip(max=27)
    ((value, first, last, _),), none = history(counts).piles
    assert (value, none) == (27, [])
    assert (first, last) == pytest.approx((100, 199), abs=4)


def test_days_at_a_known_limit_make_no_pile():
    """A limit of 13 is later raised. The few later days that happen to end at 13 must not make a pile of it."""
    limits = np.repeat([13, 20], [60, 40])
    counts = np.append(np.full(60, 13), np.resize([13, 11, 9, 12, 10, 8, 10, 7], 40))
    assert history([counts, counts], given=limits).piles == [[], []]
