"""What would be best under another policy, or if the corridor were different."""

from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.core.model import Model
from cfcm_xl.core.studies.policies import Policy, best_afresh, best_by_day
from cfcm_xl.core.yard.result import Result


class WhatIfs:
    """The searches behind the what-ifs. They are for the corridor by itself, also where it is a member of a group."""

    def __init__(self, recommendation: Recommendation) -> None:
        self.alone = recommendation.alone

    def under_policy(self, policy: Policy) -> Result:
        """Return the best limits that a policy allows, without any cap."""
        alone = self.alone
        known = {
            Policy.CFCM: alone.uncapped,
            Policy.LITTLEWOOD: alone.littlewood,
            Policy.TRADITIONAL: alone.traditional,
        }
        return known.get(policy) or self._search_policy(policy)

    def if_changed(self, model: Model, policy: Policy = Policy.CFCM, *, capped: bool = True) -> Result:
        """Return the best limits if the corridor were as in `model`."""
        is_as_advised = capped and policy is Policy.CFCM
        unchanged = self.alone.best if is_as_advised else self.under_policy(policy)
        if model == self.alone.model:
            return unchanged
        return self._search_changed(model, policy, self.alone.case.max_excess if is_as_advised else None, unchanged)

    def _search_policy(self, policy: Policy) -> Result:
        return best_afresh(self.alone.model, policy, None, self.alone.best)

    def _search_changed(self, model: Model, policy: Policy, cap: float | None, start: Result) -> Result:
        return best_by_day(model, policy, cap, start)
