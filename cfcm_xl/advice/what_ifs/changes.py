"""What would be best under another policy, or if the corridor were different."""

from collections.abc import Callable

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
        return self.series(policy, capped=capped)(model)

    def series(self, policy: Policy = Policy.CFCM, *, capped: bool = True) -> Callable[[Model], Result]:
        """Return `if_changed` for changes that follow each other. On a large corridor, each starts from the last."""
        is_as_advised = capped and policy is Policy.CFCM
        cap = self.alone.case.max_excess if is_as_advised else None
        unchanged = self.alone.best if is_as_advised else self.under_policy(policy)
        start = unchanged

        def best(model: Model) -> Result:
            nonlocal start
            if model == self.alone.model:
                return unchanged
            found = self._search_changed(model, policy, cap, start)
            if self.alone.model.is_large:
                start = found
            return found

        return best

    @property
    def may_be_rough(self) -> bool:
        """Tell whether given limits need only be evaluated to the digits that a page shows."""
        return self.alone.model.is_large

    def _search_policy(self, policy: Policy) -> Result:
        return best_afresh(self.alone.model, policy, None, self.alone.best)

    def _search_changed(self, model: Model, policy: Policy, cap: float | None, start: Result) -> Result:
        return best_by_day(model, policy, cap, start)
