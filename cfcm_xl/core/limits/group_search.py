"""The limits of a rerouting group, chosen together by block coordinate ascent.

One member's limits move while the others' stay, and then one member's rise while another's fall, until nothing gains.
Lists run by member, in the order of `GroupRevenue`.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, chances_above
from cfcm_xl.core.model import Limits, Model, Place
from cfcm_xl.core.yard.solution import TooLargeError

from .group_revenue import GroupRevenue
from .search import TIE

LEAST_TIE = 1e-12
"""A tie is at least this wide, also where the revenue is zero."""
_LARGE_STEPS = (256, 64, 16, 4)
_STEP_OF_CAPACITY = 5
"""Limits first move by each of these steps that is at most the capacity over this. That saves many steps of 1."""
_JUST_BINDING = 0.001
"""A limit shows a slope if requests pass it on this share of days."""
_MOST_TRADES = 40
_TRADES_TRIED = 16
"""At most so many trades are made, each the first that gains among so many. Each try solves the whole group."""
_LEAST_TRADED = 1e-3
"""A move is offered for a trade only if its fares are worth this many trucks in a round of the timetable."""
_MOST_SURCHARGES = 12
_FIRST_SURCHARGE = 0.25
"""A surcharge starts at this share of the penalty, and is doubled at most so often. Finer steps take more ascents."""


class _Move(NamedTuple):
    member: int
    limits: Limits
    promise: float
    """What it gains by itself, for each unit of fares that it adds or gives up."""


def climb_together(group: GroupRevenue, start: Sequence[Limits], rival: Sequence[Limits] = ()) -> list[Limits]:
    """Return limits that earn no less than `start`, which must meet every cap, or than a `rival` that meets them."""
    tie = TIE * abs(group.total(start)) + LEAST_TIE
    binding = [_just_binding(model, limits) for model, limits in zip(group.models, start, strict=True)]
    best = _Ascent(group, binding, tie).with_trades()
    other_starts = [start, rival] if rival else [start]
    if group.is_capped:
        surcharged = _by_surcharges(group, binding, tie)
        other_starts.append(surcharged)
        best = max(best, _Ascent(group, surcharged, tie).with_trades(), key=group.total)
    for other in other_starts:
        if group.total(other) > group.total(best):
            best = _Ascent(group, other, tie).with_trades()
    return best


def places_in_order(model: Model, first_day: int) -> list[Place]:
    """Return the places of a member's limits, in the order in which they are tried."""
    days = [(first_day + day) % len(model.days) for day in range(len(model.days))]
    return list(itertools.product(days, model.product_order))


def _just_binding(model: Model, limits: Limits) -> Limits:
    """Lower each limit to where it just begins to bind. Far above its demand it shows no slope, and would stay."""
    binding = limits.copy()
    for place, demand in model.demands.items():
        binding[place] = (chances_above(demand, limits[place]) > _JUST_BINDING).sum()
    return binding


def _by_surcharges(group: GroupRevenue, start: Sequence[Limits], tie: float) -> list[Limits]:
    """Meet the caps by Lagrangian relaxation. Under the caps themselves, whoever moves first takes all empty slots."""
    surcharges, limits = np.zeros(len(start)), list(start)
    for _ in range(_MOST_SURCHARGES):
        limits = _Ascent(group, limits, tie, surcharges).one_at_a_time()
        over_cap = group.excess(limits) > group.caps
        if not over_cap.any():
            break
        surcharges = np.where(over_cap, 2 * surcharges + _FIRST_SURCHARGE * group.penalties, surcharges)
    return limits


class _Ascent:
    """One ascent from `start`. A move must gain more than `tie`."""

    def __init__(
        self, group: GroupRevenue, start: Sequence[Limits], tie: float, surcharges: Array | None = None
    ) -> None:
        self._group = group
        self._limits = list(start)
        self._tie = tie
        self._surcharges = surcharges
        self._places = [places_in_order(model, group.first_day) for model in group.models]

    def one_at_a_time(self) -> list[Limits]:
        """Return the limits at which no member can gain for the group by itself."""
        capacity = max(model.capacity for model in self._group.models)
        for step in _LARGE_STEPS:
            if step <= capacity / _STEP_OF_CAPACITY:
                self._settle_all(step)
        self._settle_all(1)
        return self._limits

    def with_trades(self) -> list[Limits]:
        """Return the limits at which the likeliest trades between two members gain nothing either."""
        self.one_at_a_time()
        for _ in range(_MOST_TRADES):
            if not self._trade():
                break
            self._settle_all(1)
        return self._limits

    def _settle_all(self, step: int) -> None:
        moved = True
        while moved:
            moved = False
            for member in range(len(self._limits)):
                moved |= self._settle(member, step)

    def _settle(self, member: int, step: int) -> bool:
        """Move one member's limits for as long as that gains, and tell whether they moved."""
        group, start = self._group, self._limits[member]
        others = group.others_fixed(member, self._limits)
        best = group.worth(others, start, self._surcharges)
        with_swaps = step == 1 or len(start) == 1  # A timetable has too many swaps to try them in large steps too.
        before = None
        while before is not self._limits[member]:
            before = self._limits[member]
            for moved in self._moves(member, step, with_swaps=with_swaps):
                worth = group.worth(others, moved, self._surcharges)
                if worth > best + self._tie:
                    best = worth
                    self._limits[member] = moved
        return start is not self._limits[member]

    def _moves(self, member: int, step: int, *, with_swaps: bool) -> Iterator[Limits]:
        """Give the member's limits with one moved up or down. In a swap, one of the next two moves the other way.

        Each is made from the limits as they are when it is asked for.
        """
        places, highest = self._places[member], self._group.highest_limits[member]
        changes = [{place: by} for place in places for by in (step, -step)]
        if with_swaps:
            near = [(place, places[(at + gap) % len(places)]) for at, place in enumerate(places) for gap in (1, 2)]
            changes += [{one: by, other: -by} for one, other in near if one != other for by in (step, -step)]
        for change in changes:
            now = self._limits[member]
            moved = now.copy()
            for place, by in change.items():
                moved[place] = min(max(now[place] + by, 0), max(highest[place], now[place]))
            if any(moved[place] != now[place] for place in change):
                yield moved

    def _trade(self) -> bool:
        """Let one member accept more and another less, and tell whether one of the likeliest such trades gained."""
        up, down = self._offers()
        trades = [(less, more) for less in down for more in up if less.member != more.member]
        trades.sort(key=lambda trade: -trade[0].promise - trade[1].promise)
        revenue = self._group.total(self._limits)
        for less, more in trades[:_TRADES_TRIED]:
            everyone = list(self._limits)
            everyone[less.member] = less.limits
            everyone[more.member] = more.limits
            try:
                if self._group.total(everyone) > revenue + self._tie:
                    self._limits = everyone
                    return True
            except TooLargeError:
                continue
        return False

    def _offers(self) -> tuple[list[_Move], list[_Move]]:
        """Return the moves of one limit by 1 that add fares, and those that give some up."""
        group = self._group
        up: list[_Move] = []
        down: list[_Move] = []
        for member, limits in enumerate(self._limits):
            others = group.others_fixed(member, self._limits)
            worth, fares = group.worth(others, limits), group.fares(member, limits)
            for moved in self._moves(member, 1, with_swaps=False):
                added = group.fares(member, moved) - fares
                if abs(added) <= _LEAST_TRADED * group.penalties[member] / group.period:
                    continue
                # A move that breaks a cap by itself may be fine in a trade, so it counts as only losing its fares.
                promise = max(group.worth(others, moved) - worth, -abs(added)) / abs(added)
                offers = up if added > 0 else down
                offers.append(_Move(member, moved, promise))
        return up, down
