"""Release 1.0's view of a corridor: the best single pair, for the corridor by itself, on its whole history.

The top level of the JSON and the template fields without `plan_` were released with that meaning, and keep it. This
adapter presents the pair as a recommendation, so that the same pages can word it.
"""

from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.model import Model
from cfcm_xl.core.studies.appraisal import Appraisal
from cfcm_xl.core.studies.policies import Policy, best_under
from cfcm_xl.core.yard.result import Result, evaluate_limits

from .decision import Decision, Verdict
from .gains import Gain, Revenues
from .recommendation import Recommendation
from .what_ifs.changes import WhatIfs


def best_single_pair(recommendation: Recommendation) -> Result:
    """Return the best limits for all days, with every recorded day counting alike."""
    case = recommendation.case
    if case.history:
        return best_limits(case.model, case.max_excess)
    return recommendation.pair


def as_single_pair(recommendation: Recommendation) -> Recommendation:
    """Return the best single pair as the plan. It is never kept or held, and its gains are the model's."""
    case = recommendation.case
    model, pair = case.model, best_single_pair(recommendation)
    current = None if case.current_limits is None else evaluate_limits(model, case.current_limits)
    traditional = pair if case.one_product else best_under(model, Policy.TRADITIONAL)
    baseline = current or traditional
    return Recommendation(
        case=case,
        model=model,
        by_day=False,
        day_names=case.day_names,
        days_a_year=case.days_a_year,
        plan=pair,
        limits=pair.limits,
        decision=Decision(Verdict.CHANGE, keeps_current=False),
        gain=Gain.between(Revenues(pair.revenue, baseline.revenue), case.days_a_year),
        best=pair,
        pair=pair,
        uncapped=pair if case.max_excess is None else best_limits(model),
        current=current,
        traditional=traditional,
        littlewood=best_under(model, Policy.LITTLEWOOD),
    )


def appraisal_of(single_pair: Recommendation) -> Appraisal:
    """Return the paper's two comparisons for a result of `as_single_pair`."""
    littlewood = single_pair.littlewood or best_under(single_pair.model, Policy.LITTLEWOOD)
    return Appraisal(single_pair.plan, littlewood, single_pair.traditional, single_pair.case.max_excess)


class SinglePairWhatIfs(WhatIfs):
    """What-ifs that hold every policy to one pair for all days, and always get the full search."""

    def _search_policy(self, policy: Policy) -> Result:
        return best_under(self.alone.model, policy)

    def _search_changed(self, model: Model, policy: Policy, cap: float | None, start: Result) -> Result:
        return best_under(model, policy, cap)
