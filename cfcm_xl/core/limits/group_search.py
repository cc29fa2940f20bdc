"""The limits of a rerouting group, chosen together by block coordinate ascent.

One member's limits move while the others' stay, and then one member's rise while another's fall, until nothing gains.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, arriving_mean, chances_above, largest
from cfcm_xl.core.group import Group
from cfcm_xl.core.model import Limits, Model, Place
from cfcm_xl.core.yard.balances import Balances, balances
from cfcm_xl.core.yard.rerouting import OthersFixed
from cfcm_xl.core.yard.solution import TooLargeError

from .search import TIE, most_excess

_MOST_TRADES, _TRADES_TRIED, _MOST_SURCHARGES = 40, 16, 12


class _Move(NamedTuple):
    member: int
    limits: Limits
    promise: float
    """What it gains by itself, for each unit of fares that it adds or gives up."""


class GroupSearch:
    """Members are numbered in the group's order, so the senders come first."""

    def __init__(self, group: Group, start: Sequence[Limits]) -> None:
        self.period, self.limits = group.period, list(start)
        self.models = [group.models[at] for at in group.order]
        self.savings = np.array([group.savings[at] for at in group.order])
        self.penalties = np.array([model.penalty for model in self.models])
        self.caps = np.array([most_excess(group.caps[at]) for at in group.order])
        self.surcharges: Array | None = None
        """While set, they take the place of the caps: a price on what each member still trucks."""
        self.places = [_places(model, group.first_day) for model in self.models]
        self.slots = int(np.max(sum(model.capacities for model in self.models)))
        self.tops = [
            _within_demand(
                model,
                np.array([model.highest_limit(at, self.slots if saving else None) for at in range(len(model.fares))]),
            )
            for model, saving in zip(self.models, self.savings, strict=True)
        ]
        # Without a cap, only the places in the order where the saving drops count.
        self.capped, drops = bool(np.isfinite(self.caps).any()), -np.diff([0, *self.savings, 0])
        self.firsts = [k for k in range(group.senders + 1) if self.capped or k == group.senders or drops[k] > 0]
        self.drops = drops.clip(0)[self.firsts]

    def balances(self, member: int, limits: Limits) -> Balances:
        return balances(self.models[member], limits, self.period)

    def income(self, member: int, limits: Limits) -> float:
        model = self.models[member]
        fares = (
            fare * arriving_mean(demand, limit)
            for day, row in zip(model.days, limits.tolist(), strict=True)
            for fare, demand, limit in zip(model.fares, day.demands, row, strict=True)
        )
        return sum(fares) / len(model.days)

    def others_fixed(self, member: int, everyone: Sequence[Limits], firsts: Sequence[int] = ()) -> OthersFixed:
        all_balances = list(itertools.starmap(self.balances, enumerate(everyone)))
        most = _within_demand(self.models[member], np.maximum(self.tops[member], everyone[member])).max(axis=0).sum()
        lowest = all_balances[member].lowest
        widest = Balances(np.zeros((self.period, most + len(self.models[member].fares) + 1 - lowest)), lowest)
        return OthersFixed(all_balances, firsts or self.firsts, member, widest)

    def _worth(self, others: OthersFixed, limits: Limits) -> float:
        """The group's revenue, less what the other members' fares and own excess fix."""
        try:
            own = self.balances(others.member, limits)
        except TooLargeError:
            return -math.inf
        cost = (self.penalties - self.savings)[others.member] * own.mean_excess + self.drops @ others.still_trucked(own)
        if self.surcharges is not None:
            cost += self.surcharges @ others.excess(own)
        elif self.capped and (others.excess(own).mean(axis=1) > self.caps).any():
            return -math.inf
        return self.income(others.member, limits) - float(cost.mean())

    def revenue(self, everyone: Sequence[Limits]) -> float:
        """Minus infinity if a cap is broken."""
        others = self.others_fixed(0, everyone)
        fares = sum(self.income(member, limits) for member, limits in enumerate(everyone) if member)
        rerouting = float((self.penalties - self.savings)[1:] @ others.excess_alone[1:].mean(axis=1))
        return self._worth(others, everyone[0]) + fares - rerouting

    def climb(self, rival: Sequence[Limits] = ()) -> None:
        """The start must meet every cap. The result is no worse than it, or than a `rival` that meets them."""
        starts = [list(self.limits), *([list(rival)] if rival else [])]
        tie = TIE * abs(self.revenue(self.limits)) + 1e-12
        # A limit far above its demand shows no slope, so start where it just begins to bind.
        binding = list(map(_just_binding, self.models, self.limits))
        best = self._ascend(binding, tie)
        if self.capped:
            starts.append(self._by_surcharges(binding, tie))
            best = max(best, self._ascend(starts[-1], tie), key=self.revenue)
        for start in starts:
            if self.revenue(start) > self.revenue(best):
                best = self._ascend(start, tie)
        self.limits = best

    def _by_surcharges(self, start: Sequence[Limits], tie: float) -> list[Limits]:
        """Lagrangian relaxation. Under the caps themselves, whoever moves first takes all the empty slots."""
        self.surcharges, limits = np.zeros(len(start)), list(start)
        for _ in range(_MOST_SURCHARGES):
            limits = self._ascend(limits, tie, trades=0)
            over = self.others_fixed(0, limits).excess(self.balances(0, limits[0])).mean(axis=1) > self.caps
            if not over.any():
                break
            self.surcharges[over] = (2 * self.surcharges + self.penalties / 4)[over]
        self.surcharges = None
        return limits

    def _ascend(self, start: Sequence[Limits], tie: float, trades: int = _MOST_TRADES) -> list[Limits]:
        self.limits, largest_capacity = list(start), max(model.capacity for model in self.models)
        for step in (256, 64, 16, 4):
            if step <= largest_capacity / 5:
                self._settle_all(step, tie)
        self._settle_all(1, tie)
        for _ in range(trades):
            if not self._trade(tie):
                break
            self._settle_all(1, tie)
        return self.limits

    def _settle_all(self, step: int, tie: float) -> None:
        moved = True
        while moved:
            moved = False
            for member in range(len(self.models)):
                moved |= self._settle(member, step, tie)

    def _settle(self, member: int, step: int, tie: float) -> bool:
        """Whether the member's limits moved."""
        others, start = self.others_fixed(member, self.limits), self.limits[member]
        best, before = self._worth(others, start), None
        while before is not self.limits[member]:
            before = self.limits[member]
            for moved in self._moves(member, step, swaps=step == 1 or len(start) == 1):
                if (worth := self._worth(others, moved)) > best + tie:
                    best, self.limits[member] = worth, moved
        return start is not self.limits[member]

    def _moves(self, member: int, step: int, *, swaps: bool) -> Iterator[Limits]:
        """One limit goes up or down; or with `swaps`, one goes up and a neighbour down."""
        places = self.places[member]
        changes = [{place: sign} for place in places for sign in (step, -step)]
        if swaps:
            near = ((place, places[(at + gap) % len(places)]) for at, place in enumerate(places) for gap in (1, 2))
            pairs = [(one, other) for one, other in near if one != other]
            changes += [{one: sign, other: -sign} for one, other in pairs for sign in (step, -step)]
        for change in changes:
            now = self.limits[member]
            moved = now.copy()
            for place, by in change.items():
                moved[place] = min(max(now[place] + by, 0), max(self.tops[member][place], now[place]))
            if any(moved[place] != now[place] for place in change):
                yield moved

    def _trade(self, tie: float) -> bool:
        """One member accepts more and another less: the likeliest such trades are tried. Whether one gained."""
        up: list[_Move] = []
        down: list[_Move] = []
        for member, limits in enumerate(self.limits):
            others = self.others_fixed(member, self.limits)
            now, income = self._worth(others, limits), self.income(member, limits)
            for moved in self._moves(member, 1, swaps=False):
                fares = self.income(member, moved) - income
                if abs(fares) > 1e-3 * self.penalties[member] / self.period:
                    promise = max(self._worth(others, moved) - now, -abs(fares)) / abs(fares)
                    (up if fares > 0 else down).append(_Move(member, moved, promise))
        trades = [(less, more) for less in down for more in up if less.member != more.member]
        trades.sort(key=lambda trade: -trade[0].promise - trade[1].promise)
        revenue = self.revenue(self.limits)
        for less, more in trades[:_TRADES_TRIED]:
            everyone = list(self.limits)
            everyone[less.member], everyone[more.member] = less.limits, more.limits
            try:
                if self.revenue(everyone) > revenue + tie:
                    self.limits = everyone
                    return True
            except TooLargeError:
                continue
        return False


def _places(model: Model, first_day: int) -> list[Place]:
    """In the order in which their limits are tried."""
    days = [(first_day + day) % len(model.days) for day in range(len(model.days))]
    return list(itertools.product(days, model.product_order))


def _within_demand(model: Model, limits: Limits) -> Limits:
    return np.minimum(limits, [list(map(largest, day.demands)) for day in model.days])


def _just_binding(model: Model, limits: Limits) -> Limits:
    binding = limits.copy()
    for place, demand in model.demands.items():
        binding[place] = (chances_above(demand, limits[place]) > 0.001).sum()
    return binding
