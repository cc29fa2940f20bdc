"""On a large corridor, side figures are worked out roughly. They must agree with the full search as far as shown."""

import random

import pytest

from cfcm_xl import Demand
from cfcm_xl.advice.recommend import recommend
from cfcm_xl.advice.what_ifs.changes import WhatIfs
from cfcm_xl.advice.what_ifs.plan import with_other_limits
from cfcm_xl.advice.what_ifs.pricing import break_even_factors, contract_floors
from cfcm_xl.case import Case
from cfcm_xl.core import model as core_model
from cfcm_xl.core.model import Model, ModelDay
from cfcm_xl.core.studies.fares import demand_factor
from cfcm_xl.core.studies.policies import Policy, best_by_day
from cfcm_xl.core.studies.what_if import with_demand_times, with_lead_time, with_more_slots


def random_case(seed):
    draw = random.Random(seed)
    days, lead_time, capacity = [(1, 4, 230), (4, 3, 130), (3, 5, 45), (1, 7, 60), (7, 2, 290)][seed % 5]
    spread, no_shows, cancelled = draw.choice([0.15, 0.4]), draw.choice([0, 0, 0.1]), draw.choice([0, 0, 0.05])
    loads, week = (draw.uniform(0.2, 0.8), draw.uniform(0.3, 0.9)), []
    for day in range(days):
        means = (capacity * load * draw.uniform(0.8, 1.2) for load in loads)
        demands = tuple(Demand.from_mean(mean, mean**0.5 + spread * mean).with_no_shows(no_shows) for mean in means)
        week.append(ModelDay(capacity if day < 2 else draw.choice([0, capacity]), demands, cancelled))
    model = Model(tuple(week), (draw.uniform(100, 150), 95), (1, lead_time), draw.uniform(160, 300))
    names = tuple(f"Day {day}" for day in range(days)) if days > 1 else ()
    return Case("A", "here", model, day_names=names, max_excess=0.3 if seed % 7 == 3 else None)


def side_figures(case):
    recommendation, model = recommend(case), case.model
    what_ifs, plan = WhatIfs(recommendation), recommendation.plan
    changed = [with_more_slots(model), with_lead_time(model, model.lead_time + 1)]
    changed += [with_demand_times(model, {0: factor, 1: factor}) for factor in (0.8, 1.2)]
    return {
        "advice": plan.revenue,
        "policies": [what_ifs.under_policy(policy).revenue for policy in Policy],
        "what-ifs": [what_ifs.if_changed(each).revenue for each in changed],
        "a heat map's cell": with_other_limits(recommendation, plan.limits + 3).revenue,
        "floors": list(contract_floors(what_ifs).values())[1:],
        "break-even": [factor for change, factor in break_even_factors(what_ifs, 0).items() if change > 0],
    }


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_rough_figures_agree_with_the_full_search(seed, monkeypatch):
    case = random_case(seed)
    assert case.model.is_large
    rough = side_figures(case)
    monkeypatch.setattr(core_model, "_LARGE", float("inf"))
    full = side_figures(case)
    assert rough["advice"] >= full["advice"] * (1 - 1e-9)
    assert rough["a heat map's cell"] == pytest.approx(full["a heat map's cell"], abs=0.005)
    for name, within in {"policies": 2e-4, "what-ifs": 2e-4, "floors": 2e-3, "break-even": 5e-3}.items():
        assert rough[name] == pytest.approx(full[name], rel=within), name


@pytest.mark.parametrize("guess", [0.01, 0.9, 40, 5000])
def test_a_poor_guess_does_not_change_a_break_even(guess):
    """The last is a demand beyond the size limits."""
    model = Model((ModelDay(20, (Demand.poisson(12), Demand.poisson(15))),), (110, 95), (1, 2), 175)
    arguments = model, 0, 104.5, lambda each: best_by_day(each).revenue, 1e-6
    assert 1 < demand_factor(*arguments) < 2
    assert demand_factor(*arguments, guess) == pytest.approx(demand_factor(*arguments), rel=1e-5)
