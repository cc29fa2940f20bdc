"""What would be best under another policy, or if the corridor were different."""

from dataclasses import replace

import numpy as np

from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.studies.policies import Policy, best_afresh, best_by_day, roughly_best
from cfcm_xl.core.yard.result import Result, evaluate_limits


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

    def if_much_changed(self, model: Model) -> Result:
        """Do as `if_changed`, for a change that moves revenue so much that a rough search will do."""
        if not self.alone.has_rough_what_ifs:
            return self.if_changed(model)
        return self._roughly(model, self.alone.best)

    def with_other_slots(self, model: Model, *, may_be_rough: bool = True) -> Result:
        """Do the same for many slots more or fewer. Today's limits by day are then a poor start."""
        alone, cap = self.alone, self.alone.case.max_excess
        if not alone.by_day or model == alone.model:
            return self.if_changed(model)
        if not alone.has_rough_what_ifs:
            return best_by_day(model, max_excess=cap)
        near = replace(alone.best, limits=_in_proportion(alone.best.limits, alone.model, model))
        return self._roughly(model, near) if may_be_rough else best_by_day(model, max_excess=cap, near=near)

    def _roughly(self, model: Model, near: Result) -> Result:
        """Return the exact result of the limits that a rough search finds."""
        return evaluate_limits(model, roughly_best(model, max_excess=self.alone.case.max_excess, near=near).limits)

    def _search_policy(self, policy: Policy) -> Result:
        return best_afresh(self.alone.model, policy, None, self.alone.best)

    def _search_changed(self, model: Model, policy: Policy, cap: float | None, start: Result) -> Result:
        return best_by_day(model, policy, cap, start)


def _in_proportion(limits: Limits, model: Model, changed: Model) -> Limits:
    """Return limits for the `changed` model, lowered as far as the slots within each one's lead time have fallen."""
    ratios = np.ones(limits.shape)
    for day in range(len(model.days)):
        before, after = model.slots_within(day), changed.slots_within(day)
        ratios[day] = np.where(after < before, after / np.maximum(before, 1), 1)[[0, -1]]
    return np.rint(limits * ratios).astype(np.int64)
