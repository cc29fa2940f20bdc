import numpy as np
import pytest
from scipy import optimize, stats

from cfcm_xl import CfcmError, fit_demand

KNOWN = {
    "poisson": stats.poisson(15),
    "negbin": stats.nbinom(225 / 49, 15 / 64),
    "binomial": stats.binom(20, 0.75),
}


@pytest.mark.slow
@pytest.mark.parametrize("limit", [None, 18, 15])
@pytest.mark.parametrize("family", KNOWN)
def test_known_parameters_are_recovered(family, limit):
    truth = KNOWN[family]
    fits = [fit_demand(truth.rvs(2000, random_state=seed).clip(max=limit or 999), limit) for seed in range(10)]
    assert sum(str(fit.demand).startswith(family) for fit in fits) >= 8
    assert [fit.demand.mean for fit in fits] == pytest.approx([15] * 10, rel=0.05)
    assert [fit.demand.sd for fit in fits] == pytest.approx([truth.std()] * 10, rel=0.12)
    assert all(("at least the limit" in fit.reason) == (limit is not None) for fit in fits)


def test_the_censored_fit_is_the_maximum_of_scipys_likelihood():
    limits = np.resize([12, 20], 300)
    counts = np.minimum(KNOWN["negbin"].rvs(300, random_state=1), limits)

    def misfit(point):
        model = stats.nbinom(point[0] ** 2 / (point[1] ** 2 - point[0]), point[0] / point[1] ** 2)
        return -np.where(counts == limits, model.logsf(limits - 1), model.logpmf(counts)).sum()

    demand = fit_demand(counts, limits).demand
    assert [demand.mean, demand.sd] == pytest.approx(
        optimize.minimize(misfit, [15, 8], method="Nelder-Mead").x, rel=1e-3
    )


def test_poisson_counts_are_seldom_called_anything_else():
    fits = [fit_demand(KNOWN["poisson"].rvs(60, random_state=seed)) for seed in range(400)]
    assert np.mean([not str(fit.demand).startswith("poisson") for fit in fits]) == pytest.approx(0.05, abs=0.03)


def test_counts_that_never_vary():
    assert (str(fit_demand([7] * 20).demand), fit_demand([0] * 20).demand.mean) == ("fixed(7)", 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("counts", "limit", "message"),
    [
        ([5] * 13, None, "13 days, too few"),
        ([7] * 95 + [6] * 5, 7, "95 of 100 days are at the limit"),
        ([7] * 950 + [6] * 50, 7, "950 of 1,000 days are at the limit"),
        ([0, 0, 10] * 10, 10, "the history cannot show how high demand goes"),
        ([5] * 20, [7, 7], "20 counts and 2 limits"),
    ],
)
def test_no_guess_from_poor_history(counts, limit, message):
    with pytest.raises(CfcmError, match=message):
        fit_demand(counts, limit)


def test_an_override_is_at_least_that_many():
    counts = KNOWN["negbin"].rvs(200, random_state=1).clip(max=15)
    counts[3] = 18
    assert fit_demand(counts, 15) == fit_demand(counts, np.maximum(counts, 15))


def test_a_fit_that_is_barely_pinned_down_says_so():
    counts = stats.nbinom(2, 2 / 62).rvs(60, random_state=1).clip(max=25)
    assert "barely pins demand down" in fit_demand(counts, 25).reason
    assert "barely" not in fit_demand(KNOWN["negbin"].rvs(200, random_state=1).clip(max=15), 15).reason
