"""The cuts that the search needs, from the chain.

Loading by deadline carries as many containers as any plan could, so the excess over a run of days is the optimum of
a linear programme, and hence convex in the daily numbers accepted. The chain's marginal excess m is its slope. A
convex function lies above its tangent. So with N the requests, and m(N) taken under the present limits L, any other
limits L' have

    excess(L') >= excess(L) + sum over products and days of E[m(N) (min(N, L') - min(N, L))]

With no-shows the same holds for the numbers that arrive. A booking more arrives whatever the others do, while a booking
less only counts if it was among those that arrived.

An estimate gives no m. But m lies between 0 and 1, since neither excess nor throughput falls when a limit rises.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from cfcm_xl.core.demand import Array, accepted, arriving_mean, arriving_means, largest, practically_all
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.no_shows import by_bookings
from cfcm_xl.core.yard.flows import Flow, flows
from cfcm_xl.core.yard.simulated_flows import estimated_flow

from .search import Cell, Cut, Grid, Search

_ESTIMATE_TOLERANCE = 2e-4
"""A search on simulated days stops within this share of revenue. Its cuts are weak, and its error is no smaller."""


class Axis:
    """One product's limit, the same on some days. Arrays run by that limit, and are for the average day."""

    def __init__(self, model: Model, product: int, days: range, rough: bool = False) -> None:
        self.product = product
        self.days = days
        demands = [model.days[day].demands[product] for day in days]
        self.top = min(model.highest_limit(product), max(map(practically_all if rough else largest, demands)))
        self.limits = np.arange(self.top + 1)
        self.no_shows = [demand.no_shows for demand in demands]
        self.requests = [accepted(demand, self.top) for demand in demands]
        self.volume: Array = np.zeros(self.top + 1)
        """The mean number accepted, by equations (5) and (6)."""
        for demand in demands:
            self.volume += arriving_means(demand, self.limits) / len(model.days)

    def tangent(self, day_flows: Sequence[Flow], limit: int) -> Array:
        """Return the least change in excess on moving from `limit` to each other one."""
        weights = np.zeros(self.top + 1)  # [n]: the chance of n requests, times the marginal excess there
        overstated = np.zeros(self.top + 1)  # with no-shows: how much less a booking adds than one less saves
        for day, chances, no_shows in zip(self.days, self.requests, self.no_shows, strict=True):
            marginals = day_flows[day].marginals[self.product][: limit + 1]
            if no_shows:
                if_it_arrives = marginals.take(self.limits[: limit + 1], mode="clip") * (1 - no_shows)
                one_more = by_bookings(if_it_arrives, no_shows)[-1]
                marginals = np.append(0, by_bookings(if_it_arrives[1:], no_shows))
                overstated[limit + 1 : len(chances)] += chances[limit + 1 :] * (marginals[-1] - one_more)
            weights[: len(chances)] += chances * marginals.take(self.limits[: len(chances)], mode="clip")
        weights[1:] = weights[:0:-1].cumsum()[::-1]  # the slope up to each limit
        if any(self.no_shows):
            weights[limit + 1 :] -= overstated[:limit:-1].cumsum()[::-1]
        change: Array = weights.cumsum()
        return (change - change.item(limit)) / len(day_flows)

    def fall(self, limit: int) -> Array:
        """Return the same without marginals: the excess falls by at most the containers given up."""
        return (self.volume - self.volume.item(limit)).clip(max=0.0)


class Cuts:
    """The cuts for the grid that `axes` span. Limits that are on no axis stay as in `limits`."""

    def __init__(self, model: Model, limits: Limits, axes: Sequence[Axis]) -> None:
        self.model = model
        self.start = limits
        self.axes = axes
        moving = {(day, axis.product) for axis in axes for day in axis.days}
        spare_slots, other_fares = model.running_slots, 0.0
        for (day, product), demand in model.demands.items():
            if (day, product) not in moving:
                volume = arriving_mean(demand, limits[day, product])
                spare_slots -= volume
                other_fares += volume * model.fares[product]
        incomes = [axis.volume * model.fares[axis.product] for axis in axes]
        self.grid = Grid([incomes[0] + other_fares / len(model.days), *incomes[1:]])
        self.capacity_cut = Cut(-spare_slots / len(model.days), [axis.volume for axis in axes])
        """What passes the capacity on average is trucked."""

    def limits_at(self, cell: Cell) -> Limits:
        limits = self.start.copy()
        for axis, limit in zip(self.axes, cell, strict=True):
            limits[axis.days.start : axis.days.stop, axis.product] = limit
        return limits

    def exact(self, cell: Cell, coarse: bool = False) -> Cut:
        day_flows = flows(self.model, self.limits_at(cell), coarse=coarse)
        excess = sum(flow.excess for flow in day_flows) / len(day_flows)
        return Cut(excess, [axis.tangent(day_flows, limit) for axis, limit in zip(self.axes, cell, strict=True)])

    def estimated(self, cell: Cell) -> Cut:
        excess = estimated_flow(self.model, self.limits_at(cell))[0].excess
        return Cut(excess, [axis.fall(limit) for axis, limit in zip(self.axes, cell, strict=True)])

    def best(self, max_excess: float | None, *, simulate: bool = False) -> Limits | None:
        """Return the best limits on the whole grid, or None if no cell meets the cap."""
        if simulate:
            cell = self._search(self.estimated, max_excess).first_best(_ESTIMATE_TOLERANCE)
        else:
            cell = self._search(self.exact, max_excess).first_best()
        return None if cell is None else self.limits_at(cell)

    def roughly_best(self, max_excess: float | None, tolerance: float, start: Limits | None) -> Limits | None:
        """Return limits within a share `tolerance` of the best revenue, trying `start` first.

        Without a cap the flows are coarse. With one they are exact, since a coarse chain trucks more.
        """
        first = None if start is None else tuple(min(int(start[0, axis.product]), axis.top) for axis in self.axes)
        cell = self._search(partial(self.exact, coarse=max_excess is None), max_excess).good_enough(tolerance, first)
        return None if cell is None else self.limits_at(cell)

    def _search(self, evaluate: Callable[[Cell], Cut], max_excess: float | None) -> Search:
        return Search(self.grid, [self.capacity_cut], self.model.penalty, evaluate, max_excess)
