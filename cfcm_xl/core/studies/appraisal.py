"""Whether a corridor is worth two products, and whether it needs two limits.

These are the two comparisons of the paper's section 5.2, and corridors are ranked by the first.
"""

import math
from dataclasses import dataclass

from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.limits.search import meets
from cfcm_xl.core.model import Model
from cfcm_xl.core.yard.result import Result, gain

from .policies import Policy, best_under

SLIGHT_GAIN = 0.005
"""Below this gain over Littlewood, a limit on Express is hardly worth keeping. A higher bound spares more desks a
second limit, and gives up more revenue."""


@dataclass(frozen=True)
class Appraisal:
    """The best limits of a corridor, its `plan`, beside the best under two other policies. Only the plan is capped."""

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
        """This is true if a limit on Standard alone keeps to the cap, and earns nearly as much as two limits."""
        extra = self.gain_over_littlewood
        return extra is not None and extra < SLIGHT_GAIN and meets(self.littlewood.excess, self.max_excess)

    @property
    def revenue_error(self) -> float:
        """This is the largest error of the three revenues, which is 0 if all are exact."""
        return max(plan.revenue_error for plan in (self.plan, self.littlewood, self.traditional))

    @property
    def rank_key(self) -> float:
        """The lowest key ranks first. Earning anything where the traditional offer earns nothing beats any gain."""
        return -math.inf if self.gain_over_traditional is None else -self.gain_over_traditional


def appraise(model: Model, max_excess: float | None = None) -> Appraisal:
    """Return the appraisal, with the same limits on every day under each policy."""
    return Appraisal(
        best_limits(model, max_excess),
        best_under(model, Policy.LITTLEWOOD),
        best_under(model, Policy.TRADITIONAL),
        max_excess,
    )
