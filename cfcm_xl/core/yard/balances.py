"""A day's balance: the containers trucked, or minus the slots left empty. It never has both."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from cfcm_xl.core.demand import Array
from cfcm_xl.core.model import Limits, Model, ModelDay

from .arrivals import arrivals
from .flows import Days, FrozenLimits, frozen, solve_yards


@dataclass(frozen=True, eq=False)
class Balances:
    chances: Array
    """[day, balance], from `lowest` up."""
    lowest: int

    @cached_property
    def values(self) -> Array:
        return np.arange(self.chances.shape[1], dtype=np.float64) + self.lowest

    def trucked(self) -> "Balances":
        """Of max(balance, 0)."""
        zero = -self.lowest
        return Balances(np.column_stack((self.chances[:, : zero + 1].sum(axis=1), self.chances[:, zero + 1 :])), 0)

    def negated(self) -> "Balances":
        return Balances(self.chances[:, ::-1], 1 - self.lowest - self.chances.shape[1])

    @cached_property
    def mean_trucked(self) -> Array:
        return np.asarray(self.chances @ self.values.clip(0))

    @cached_property
    def empty(self) -> "Balances":
        """Of min(balance, 0)."""
        return self.negated().trucked().negated()


def balances(model: Model, limits: Limits, period: int) -> Balances:
    """For `period` days: a model of one day repeats it."""
    return cached_balances(model.days, model.lead_times, frozen(limits), period)


@lru_cache(maxsize=2048)
def cached_balances(days: Days, lead_times: tuple[int, ...], limits: FrozenLimits, period: int) -> Balances:
    inputs = [arrivals(day, lead_times, own) for day, own in zip(days, limits, strict=True)]
    zero = max(day.capacity for day in days)
    yards = solve_yards(inputs, zero)
    sides = [(yard.empty, each.trucked(yard.due[1:])) for each, yard in zip(inputs, yards, strict=True)]
    sides *= period // len(days)
    chances = np.zeros((period, zero + 1 + max(len(trucked) for _, trucked in sides)))
    for row, (empty, trucked) in zip(chances, sides, strict=True):
        row[zero - len(empty) : zero], row[zero + 1 : zero + 1 + len(trucked)] = empty, trucked
        row[zero] = 1 - row.sum()
    return Balances(chances, -zero)


def cheapest_first_cost(model: Model, limits: Limits, shares: Sequence[float], costs: Sequence[float]) -> float:
    """Trucking a day, if a planner trucks the cheapest of all that are due. With an excess X, capacity + X are due, and
    a step up in cost is paid for as many as the cheaper destinations, a binomial number, fall short of X."""
    from scipy.special import bdtr

    inputs = [arrivals(day, model.lead_times, own) for day, own in zip(model.days, limits.tolist(), strict=True)]
    total, order, yards = 0.0, np.argsort(costs), solve_yards(inputs, model.capacity)
    prices, cheaper_shares = np.array(costs)[order], np.array(shares)[order].cumsum().clip(0, 1)
    for day, own, yard in zip(model.days, limits.tolist(), yards, strict=True):
        for slots, chance in ((day.capacity, 1 - day.cancelled), (0, day.cancelled)):
            chances = arrivals(ModelDay(slots, day.demands), model.lead_times, own).trucked(yard.due[1:])
            excess = np.arange(1, len(chances) + 1)
            cost, due = prices[0] * excess.astype(np.float64), slots + excess
            for step, cheaper in zip(np.diff(prices), cheaper_shares, strict=False):
                fewer = np.where(excess > 1, bdtr(np.maximum(excess - 2, 0), due - 1, cheaper), 0)
                cost += step * (excess * bdtr(excess - 1, due, cheaper) - due * cheaper * fewer)
            total += chance * float(chances @ cost)
    return total / len(model.days)
