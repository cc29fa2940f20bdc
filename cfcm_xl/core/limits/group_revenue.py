"""What a rerouting group earns under given limits, arranged so that one member's limits are quick to vary."""

import math
from collections.abc import Sequence

import numpy as np

from cfcm_xl.core.demand import Array, arriving_mean, largest
from cfcm_xl.core.group import Group
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.yard.balances import Balances, balances
from cfcm_xl.core.yard.rerouting import OthersFixed
from cfcm_xl.core.yard.solution import TooLargeError

from .search import most_excess


class GroupRevenue:
    """Members are numbered in the group's order here, so the senders come first. `everyone` is the limits of each."""

    def __init__(self, group: Group) -> None:
        self.period = group.period
        self.first_day = group.first_day
        self.models = [group.models[member] for member in group.order]
        self.savings = np.array([group.savings[member] for member in group.order])
        self.penalties = np.array([model.penalty for model in self.models])
        self.caps = np.array([most_excess(group.caps[member]) for member in group.order])
        self.is_capped = bool(np.isfinite(self.caps).any())
        self.slots = int(np.max(sum(model.capacities for model in self.models)))
        """The group has so many slots on its largest day."""
        self.highest_limits = [self._highest_limits(member) for member in range(len(self.models))]

        # Savings fall along the order, so the cost of trucking is a sum over k of (the drop in saving after the first k
        # members) x (what those k still truck together). Without a cap, only the k with a drop need working out.
        drops = -np.diff([0, *self.savings, 0])
        self._firsts = [k for k in range(group.senders + 1) if self.is_capped or k == group.senders or drops[k] > 0]
        self._drops = drops.clip(0)[self._firsts]

    def _highest_limits(self, member: int) -> Limits:
        """Return the limits at which a search stops. A sender can use the slots of the whole group."""
        model = self.models[member]
        slots = self.slots if self.savings[member] else None
        by_product = [model.highest_limit(product, slots) for product in range(len(model.fares))]
        return _within_demand(model, np.array(by_product))

    def balances(self, member: int, limits: Limits) -> Balances:
        return balances(self.models[member], limits, self.period)

    def fares(self, member: int, limits: Limits) -> float:
        """Return the member's fares on the average day."""
        model = self.models[member]
        by_limit = (
            fare * arriving_mean(demand, limit)
            for day, row in zip(model.days, limits.tolist(), strict=True)
            for fare, demand, limit in zip(model.fares, day.demands, row, strict=True)
        )
        return sum(by_limit) / len(model.days)

    def others_fixed(self, member: int, everyone: Sequence[Limits], firsts: Sequence[int] = ()) -> OthersFixed:
        """Prepare for trying other limits of one member, up to its highest."""
        model = self.models[member]
        all_balances = [self.balances(number, limits) for number, limits in enumerate(everyone)]
        highest = _within_demand(model, np.maximum(self.highest_limits[member], everyone[member]))
        most_trucked = highest.max(axis=0).sum() + len(model.fares)  # Each product's batch has a spare state.
        lowest = all_balances[member].lowest
        widest = Balances(np.zeros((self.period, most_trucked + 1 - lowest)), lowest)
        return OthersFixed(all_balances, firsts or self._firsts, member, widest)

    def worth(self, others: OthersFixed, limits: Limits, surcharges: Array | None = None) -> float:
        """Return the part of the revenue that depends on one member's limits, or minus infinity if a cap is broken.

        `surcharges` take the place of the caps: they are a price on what each member still trucks.
        """
        try:
            own = self.balances(others.member, limits)
        except TooLargeError:
            return -math.inf
        least_cost = (self.penalties - self.savings)[others.member]  # if every container could be rerouted
        cost = least_cost * own.mean_excess + self._drops @ others.still_trucked(own)
        if surcharges is not None:
            cost += surcharges @ others.excess(own)
        elif self.is_capped and (others.excess(own).mean(axis=1) > self.caps).any():
            return -math.inf
        return self.fares(others.member, limits) - float(cost.mean())

    def total(self, everyone: Sequence[Limits]) -> float:
        """Return the group's revenue a day, or minus infinity if a cap is broken."""
        others = self.others_fixed(0, everyone)
        fares = sum(self.fares(member, everyone[member]) for member in range(1, len(everyone)))
        least_costs = float((self.penalties - self.savings)[1:] @ others.excess_alone[1:].mean(axis=1))
        return self.worth(others, everyone[0]) + fares - least_costs

    def excess(self, everyone: Sequence[Limits]) -> Array:
        """Return what each member of a capped group still trucks a day."""
        return np.asarray(self.others_fixed(0, everyone).excess(self.balances(0, everyone[0])).mean(axis=1))


def _within_demand(model: Model, limits: Limits) -> Limits:
    return np.minimum(limits, [[largest(demand) for demand in day.demands] for day in model.days])
