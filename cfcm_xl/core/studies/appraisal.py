"""Is a corridor worth two products, and does it need two limits? The measure by which corridors are ranked."""

import math
from dataclasses import dataclass

from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.limits.search import meets
from cfcm_xl.core.model import Model
from cfcm_xl.core.yard.result import Result, gain

from .policies import Policy, best_under

SLIGHT_GAIN = 0.005
"""Below this lead over Littlewood, a limit on Express is hardly worth keeping."""


@dataclass(frozen=True)
class Appraisal:
    plan: Result
    littlewood: Result
    traditional: Result
    max_excess: float | None

    @property
    def gain_over_littlewood(self) -> float | None:
        return gain(self.plan.revenue, self.littlewood.revenue)

    @property
    def gain_over_traditional(self) -> float | None:
        return gain(self.plan.revenue, self.traditional.revenue)

    @property
    def littlewood_will_do(self) -> bool:
        lead = self.gain_over_littlewood
        within_cap = meets(self.littlewood.excess, self.max_excess)
        return lead is not None and lead < SLIGHT_GAIN and within_cap

    @property
    def revenue_error(self) -> float:
        return max(plan.revenue_error for plan in (self.plan, self.littlewood, self.traditional))

    @property
    def rank_key(self) -> float:
        """Lowest first. Earning something where the traditional offer earns nothing beats any percentage."""
        return -math.inf if self.gain_over_traditional is None else -self.gain_over_traditional


def appraise(model: Model, max_excess: float | None = None) -> Appraisal:
    return Appraisal(
        best_limits(model, max_excess),
        best_under(model, Policy.LITTLEWOOD),
        best_under(model, Policy.TRADITIONAL),
        max_excess,
    )
