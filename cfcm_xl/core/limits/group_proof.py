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

from .group_search import GroupSearch
from .search import TIE

PROVEN_CAPACITY = 30


class _Box(NamedTuple):
    low: Limits
    high: Limits


class _Corners(NamedTuple):
    """Of one member's boxes. All but the highest fares are at the lowest corner."""

    low_fares: Array
    high_fares: Array
    excess: Array
    trucked: Array
    """[box, n]: the chance of more than n by truck."""
    empty: Array
    """[box, n]: the chance of more than n empty slots."""


def can_prove(models: Sequence[Model]) -> bool:
    pairs = (model.with_products(model.product_order).is_pair and len(model.days) == 1 for model in models)
    return len(models) == 2 and all(pairs) and max(model.capacity for model in models) <= PROVEN_CAPACITY


def prove(search: GroupSearch) -> None:
    """Its limits are proven best, or beaten. Among equals the smaller limits win."""
    best, (sends, sends_back) = search.revenue(search.limits), search.savings > 0
    tie = TIE * abs(best) + 1e-12
    boxes = [[_Box(0 * tops, tops)] for tops in search.tops]
    while True:
        one, other = (_corners(search, member, boxes[member]) for member in (0, 1))
        # Arrays are [the first member's box, the second's].
        alone = one.excess[:, None], other.excess
        moved = one.trucked @ other.empty.T * sends, one.empty @ other.trucked.T * sends_back
        cost = sum(search.penalties[at] * alone[at] - search.savings[at] * moved[at] for at in (0, 1))
        cost = np.where((alone[0] - moved[0] > search.caps[0]) | (alone[1] - moved[1] > search.caps[1]), np.inf, cost)
        revenues = np.add.outer(one.low_fares, other.low_fares) - cost
        if revenues.max() > best + tie / 10:
            best, corner = float(revenues.max()), np.unravel_index(revenues.argmax(), revenues.shape)
            search.limits = [boxes[member][corner[member]].low for member in (0, 1)]
        alive = np.add.outer(one.high_fares, other.high_fares) - cost > best + tie / 2
        kept = [list(itertools.compress(boxes[member], alive.sum(axis=1 - member).tolist())) for member in (0, 1)]
        boxes = [[half for box in kept[member] for half in _halves(search, member, box, tie / 8)] for member in (0, 1)]
        if sum(map(len, boxes)) == sum(map(len, kept)):
            return _lower(search, best - tie)


def _corners(search: GroupSearch, member: int, boxes: Sequence[_Box]) -> _Corners:
    excess, (trucked, empty) = np.zeros(len(boxes)), np.zeros((2, len(boxes), search.slots))
    for at, box in enumerate(boxes):
        own = search.balances(member, box.low)
        chances, zero = own.chances[0], -own.lowest
        tail = chances[:zero:-1].cumsum()[::-1]
        excess[at], trucked[at, : len(tail)] = tail.sum(), tail[: search.slots]
        empty[at, :zero] = chances[:zero].cumsum()[::-1]
    low, high = (np.array([search.income(member, box[corner]) for box in boxes]) for corner in (0, 1))
    return _Corners(low, high, excess, trucked, empty)


def _halves(search: GroupSearch, member: int, box: _Box, least: float) -> list[_Box]:
    """Split across the product whose fares span most, unless all together span no more than `least`."""
    low, high = box
    base = search.income(member, low)
    spans = [search.income(member, np.where(only, high, low)) - base for only in np.eye(2, dtype=bool)]
    if sum(spans) <= least:
        return [box]
    across, middle = np.arange(2) == np.argmax(spans), (low + high) // 2
    return [_Box(low, np.where(across, middle, high)), _Box(np.where(across, middle + 1, low), high)]


def _lower(search: GroupSearch, floor: float) -> None:
    for member, places in enumerate(search.places):
        for place in places:
            while search.limits[member][place]:
                lower = [limits.copy() for limits in search.limits]
                lower[member][place] -= 1
                if search.revenue(lower) < floor:
                    break
                search.limits = lower
