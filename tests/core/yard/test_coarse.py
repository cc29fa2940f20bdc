"""The coarse chain trucks a little more than the exact one, and has nearly its slopes."""

import random

import numpy as np
import pytest

from cfcm_xl import Demand
from cfcm_xl.core.model import Model, ModelDay
from cfcm_xl.core.yard.coarse import grid_step
from cfcm_xl.core.yard.flows import flows
from cfcm_xl.core.yard.result import evaluate_limits


@pytest.mark.parametrize("seed", range(8))
def test_it_is_close_to_the_exact_chain_and_never_above_it(seed):
    rng = random.Random(seed)
    slots, lead_time = rng.choice([(200, 3), (240, 4), (120, 6)])
    days = []
    for day in range(rng.choice([1, 3, 7]) if slots > 200 else 3):
        demands = tuple(Demand.from_mean(mean, 0.3 * mean) for mean in (0.45 * slots, rng.uniform(0.4, 0.7) * slots))
        days.append(ModelDay(slots if day < 2 else rng.choice([slots, slots - 7]), demands, rng.choice([0, 0.05])))
    model = Model(tuple(days), (110, 95), (1, lead_time), 175)
    limits = model.every_day([rng.randint(slots // 2, slots), rng.randint(slots // 2, slots)])
    assert grid_step(model) > 1

    exact, coarse = (evaluate_limits(model, limits, coarse=coarse).revenue for coarse in (False, True))
    assert 0 < exact - coarse < 0.001 * exact
    for fine, rough in zip(flows(model, limits), flows(model, limits, coarse=True), strict=True):
        for of_fine, of_rough in zip(fine.marginals, rough.marginals, strict=True):
            assert np.abs(of_fine - of_rough).mean() < 0.005
