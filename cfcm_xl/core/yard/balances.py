"""A day's balance: the containers that go by truck, or minus the slots that stay empty. No day has both.

Its positive part is the excess E_S, so this extends the distribution of equations (7) and (20) below zero. Rerouting
needs the whole distribution, where a corridor by itself needs only the mean.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from cfcm_xl.core.demand import Array
from cfcm_xl.core.model import Limits, Model, ModelDay

from .arrivals import arrivals
from .flows import Days, FrozenLimits, frozen, solve_yards

_CACHED = 2048
"""So many solved limits are kept, because a group's search returns to them. More save time, and take memory."""


@dataclass(frozen=True, eq=False)
class Balances:
    """The long-run distribution of the balance on each day of a timetable."""

    chances: Array
    """The shape is [day, balance]."""
    lowest: int
    """The first column is for this balance, which is zero or less."""

    @cached_property
    def values(self) -> Array:
        """Each column is for this balance."""
        return np.arange(self.chances.shape[1], dtype=np.float64) + self.lowest

    @property
    def highest(self) -> int:
        return self.lowest + int(self.chances.shape[1]) - 1

    def negated(self) -> "Balances":
        return Balances(self.chances[:, ::-1], -self.highest)

    def positive_part(self) -> "Balances":
        """Return the distribution of max(balance, 0): the excess."""
        zero = -self.lowest
        no_excess = self.chances[:, : zero + 1].sum(axis=1)
        return Balances(np.column_stack((no_excess, self.chances[:, zero + 1 :])), 0)

    @cached_property
    def negative_part(self) -> "Balances":
        """This is the distribution of min(balance, 0): minus the empty slots."""
        return self.negated().positive_part().negated()

    @cached_property
    def mean_excess(self) -> Array:
        """This is E(E_S) of equation (20), for each day."""
        return np.asarray(self.chances @ self.values.clip(0))

    @property
    def mean_empty(self) -> Array:
        """So many slots stay empty on average, for each day."""
        return np.asarray(self.chances @ (-self.values).clip(0))


def balances(model: Model, limits: Limits, period: int) -> Balances:
    """Return the balances under `limits` for `period` days. A model of one day repeats it."""
    return cached_balances(model.days, model.lead_times, frozen(limits), period)


@lru_cache(maxsize=_CACHED)
def cached_balances(days: Days, lead_times: tuple[int, ...], limits: FrozenLimits, period: int) -> Balances:
    """Do the work of `balances`. Prices play no part, so models that differ only in them share the result."""
    inputs = [arrivals(day, lead_times, own) for day, own in zip(days, limits, strict=True)]
    capacity = max(day.capacity for day in days)
    yards = solve_yards(inputs, capacity)
    excesses = [today.trucked(yard.due[1:]) for today, yard in zip(inputs, yards, strict=True)]
    zero = capacity  # the column of balance 0
    chances = np.zeros((period, zero + 1 + max(map(len, excesses))))
    for day, row in enumerate(chances):
        empty = yards[day % len(days)].empty
        excess = excesses[day % len(days)]
        row[zero - len(empty) : zero] = empty
        row[zero + 1 : zero + 1 + len(excess)] = excess
        row[zero] = 1 - row.sum()
    return Balances(chances, -capacity)


def cheapest_first_cost(model: Model, limits: Limits, shares: Sequence[float], costs: Sequence[float]) -> float:
    """Return the mean cost of trucking a day, if a planner trucks the cheapest of all containers that are due.

    `shares` and `costs` are lambda_d and p_d of equation (21). That equation takes the trucked containers for a random
    draw, and so gives an upper bound on this cost.
    """
    order = np.argsort(costs)
    rising_costs = np.array(costs)[order]
    cumulative_shares = np.array(shares)[order].cumsum().clip(0, 1)
    inputs = [arrivals(day, model.lead_times, own) for day, own in zip(model.days, limits.tolist(), strict=True)]
    yards = solve_yards(inputs, model.capacity)
    total = 0.0
    for day, own, yard in zip(model.days, limits.tolist(), yards, strict=True):
        for slots, chance in ((day.capacity, 1 - day.cancelled), (0, day.cancelled)):  # it runs, or is cancelled
            excess_chances = arrivals(ModelDay(slots, day.demands), model.lead_times, own).trucked(yard.due[1:])
            cost = _cost_by_excess(len(excess_chances), slots, rising_costs, cumulative_shares)
            total += chance * float(excess_chances @ cost)
    return total / len(model.days)


def _cost_by_excess(most: int, slots: int, rising_costs: Array, cumulative_shares: Array) -> Array:
    """Return the mean cost of trucking the cheapest 1, 2, ..., `most` containers.

    With an excess X, `slots` + X containers are due. All X pay the lowest cost. Of those due, a binomial number B lie
    below each step up in cost, so max(X - B, 0) pay that step. Its mean is X P(B < X) - E(B; B < X).
    """
    from scipy.special import bdtr  # imported late: the first formula should not wait for it

    excess = np.arange(1, most + 1)
    due = slots + excess
    cost: Array = rising_costs[0] * excess.astype(np.float64)
    for step, cheaper_share in zip(np.diff(rising_costs), cumulative_shares[:-1], strict=True):
        chance_too_few = bdtr(excess - 1, due, cheaper_share)
        chance_given_one = np.where(excess > 1, bdtr(np.maximum(excess - 2, 0), due - 1, cheaper_share), 0)
        cost += step * (excess * chance_too_few - due * cheaper_share * chance_given_one)
    return cost
