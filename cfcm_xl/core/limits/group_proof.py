"""The proven best limits for two small corridors that reroute: branch and bound.

Costs never fall when a limit rises, so a box of limits earns at most the fares of its highest corner less the costs of
its lowest.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array
from cfcm_xl.core.model import Limits, Model

from .group_revenue import GroupRevenue
from .group_search import LEAST_TIE, places_in_order
from .search import TIE

PROVEN_CAPACITY = 30
"""The pairs of boxes grow with the fourth power of the capacity, so a larger group would not be instant."""


class _Box(NamedTuple):
    low: Limits
    high: Limits


class _Corners(NamedTuple):
    """The figures of one member's boxes. All but the highest fares are at the lowest corner."""

    low_fares: Array
    high_fares: Array
    excess: Array
    trucked: Array
    """As [box, n]: the chance of more than n by truck."""
    empty: Array
    """As [box, n]: the chance of more than n empty slots."""


def can_prove(models: Sequence[Model]) -> bool:
    pairs = (model.with_products(model.product_order).is_pair and len(model.days) == 1 for model in models)
    return len(models) == 2 and all(pairs) and max(model.capacity for model in models) <= PROVEN_CAPACITY


def proven_limits(group: GroupRevenue, found: Sequence[Limits]) -> list[Limits]:
    """Return the best limits, given good ones that meet the caps. Among equals the smaller limits win."""
    best_limits, best = list(found), group.total(found)
    # The shares of a tie that are passed over below add up to less than one, so the best is within a tie of the result.
    tie = TIE * abs(best) + LEAST_TIE
    boxes = [[_Box(np.zeros_like(highest), highest)] for highest in group.highest_limits]
    while True:
        first, second = (_corners(group, member, boxes[member]) for member in (0, 1))
        # These are [the first member's box, the second's].
        cost = _cost(group, first, second)
        revenues = np.add.outer(first.low_fares, second.low_fares) - cost
        if revenues.max() > best + tie / 10:
            best = float(revenues.max())
            corner = np.unravel_index(revenues.argmax(), revenues.shape)
            best_limits = [boxes[member][corner[member]].low for member in (0, 1)]
        may_win = np.add.outer(first.high_fares, second.high_fares) - cost > best + tie / 2

        kept = [
            list(itertools.compress(boxes[0], may_win.sum(axis=1).tolist())),
            list(itertools.compress(boxes[1], may_win.sum(axis=0).tolist())),
        ]
        boxes = [[half for box in kept[member] for half in _halves(group, member, box, tie / 8)] for member in (0, 1)]
        if sum(map(len, boxes)) == sum(map(len, kept)):
            return _lowest(group, best_limits, best - tie)


def _corners(group: GroupRevenue, member: int, boxes: Sequence[_Box]) -> _Corners:
    excess = np.zeros(len(boxes))
    trucked = np.zeros((len(boxes), group.slots))
    empty = np.zeros((len(boxes), group.slots))
    for number, box in enumerate(boxes):
        own = group.balances(member, box.low)
        chances, zero = own.chances[0], -own.lowest
        more_than = chances[:zero:-1].cumsum()[::-1]
        excess[number] = more_than.sum()
        trucked[number, : len(more_than)] = more_than[: group.slots]
        empty[number, :zero] = chances[:zero].cumsum()[::-1]
    low_fares = np.array([group.fares(member, box.low) for box in boxes])
    high_fares = np.array([group.fares(member, box.high) for box in boxes])
    return _Corners(low_fares, high_fares, excess, trucked, empty)


def _cost(group: GroupRevenue, first: _Corners, second: _Corners) -> Array:
    """Return the cost of trucking and rerouting for each two boxes. It is infinite where a cap is broken."""
    excess_alone = first.excess[:, None], second.excess[None, :]
    # The mean of the lesser of two independent counts is the sum over n of the chances that both are above n.
    could_reroute = first.trucked @ second.empty.T, first.empty @ second.trucked.T
    cost = np.zeros(could_reroute[0].shape)
    for member in (0, 1):
        rerouted = could_reroute[member] if group.savings[member] > 0 else np.zeros(cost.shape)
        cost += group.penalties[member] * excess_alone[member] - group.savings[member] * rerouted
        cost[excess_alone[member] - rerouted > group.caps[member]] = np.inf
    return cost


def _halves(group: GroupRevenue, member: int, box: _Box, least: float) -> list[_Box]:
    """Split a box across the product whose fares span most, unless both together span no more than `least`."""
    low, high = box
    only_one = np.eye(2, dtype=bool)
    low_fares = group.fares(member, low)
    spans = [group.fares(member, np.where(product, high, low)) - low_fares for product in only_one]
    if sum(spans) <= least:
        return [box]
    across, middle = only_one[np.argmax(spans)], (low + high) // 2
    return [_Box(low, np.where(across, middle, high)), _Box(np.where(across, middle + 1, low), high)]


def _lowest(group: GroupRevenue, everyone: list[Limits], floor: float) -> list[Limits]:
    """Lower each limit in turn for as long as the group earns at least `floor`."""
    for member, model in enumerate(group.models):
        for place in places_in_order(model, group.first_day):
            while everyone[member][place] > 0:
                lower = [limits.copy() for limits in everyone]
                lower[member][place] -= 1
                if group.total(lower) < floor:
                    break
                everyone = lower
    return everyone
