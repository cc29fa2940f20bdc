"""The cuts that the search needs, from the chain.

Loading by deadline carries as many containers as any plan could, so the excess over a run of days is the optimum of
a linear programme, and hence convex in the daily numbers accepted. The chain's risks are its slopes. A convex function
lies above its tangent, so with N the requests and risk(N) taken under the present limit L, for any other limits L':

    excess(L') >= excess(L) + sum over products and days of E[risk(N) (min(N, L') - min(N, L))]

With no-shows the same holds for the numbers that arrive. A booking more arrives whatever the others do, while a booking
less only counts if it was among those that arrived.

An estimate has no risks, only that they lie between 0 and 1: neither excess nor throughput falls when a limit rises.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from cfcm_xl.core.demand import Array, accepted, arriving_mean, arriving_means, largest, practically_all
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.no_shows import by_bookings
from cfcm_xl.core.yard.flows import Flow, flows
from cfcm_xl.core.yard.simulated_flows import estimated_flow

from .search import Cell, Cut, Grid, best_cell

_ESTIMATE_TOLERANCE = 2e-4


class Axis:
    """One product's limit, the same on some days. Arrays run by that limit, and are for the average day."""

    def __init__(self, model: Model, product: int, days: range, rough: bool = False) -> None:
        self.product, self.days = product, days
        demands = [model.days[day].demands[product] for day in days]
        self.top = min(model.highest_limit(product), max(map(practically_all if rough else largest, demands)))
        self.limits = np.arange(self.top + 1)
        self.no_shows = [demand.no_shows for demand in demands]
        self.requests = [accepted(demand, self.top) for demand in demands]
        self.volume: Array = np.zeros(self.top + 1)
        for demand in demands:
            self.volume += arriving_means(demand, self.limits) / len(model.days)

    def tangent(self, day_flows: Sequence[Flow], limit: int) -> Array:
        """The least change in excess on moving from `limit` to each other one."""
        weights, surplus = np.zeros(self.top + 1), np.zeros(self.top + 1)
        for day, chances, no_shows in zip(self.days, self.requests, self.no_shows, strict=True):
            risks = day_flows[day].marginals[self.product][: limit + 1]
            if no_shows:
                risks = risks.take(self.limits[: limit + 1], mode="clip") * (1 - no_shows)
                one_more, risks = by_bookings(risks, no_shows)[-1], np.append(0, by_bookings(risks[1:], no_shows))
                surplus[limit + 1 : len(chances)] += chances[limit + 1 :] * (risks[-1] - one_more)
            weights[: len(chances)] += chances * risks.take(self.limits[: len(chances)], mode="clip")
        weights[1:] = weights[:0:-1].cumsum()[::-1]  # the slope up to each limit
        if any(self.no_shows):
            weights[limit + 1 :] -= surplus[:limit:-1].cumsum()[::-1]
        change: Array = weights.cumsum()
        return (change - change.item(limit)) / len(day_flows)

    def fall(self, limit: int) -> Array:
        """The same without risks: the excess falls by at most the containers given up."""
        return (self.volume - self.volume.item(limit)).clip(max=0.0)


class Cuts:
    """For the grid that `axes` span. Limits that are on no axis stay as in `limits`."""

    def __init__(self, model: Model, limits: Limits, axes: Sequence[Axis]) -> None:
        self.model, self.start, self.axes = model, limits, axes
        moving = {(day, axis.product) for axis in axes for day in axis.days}
        spare, income = model.running_slots, 0.0
        for place, demand in model.demands.items():
            if place not in moving:
                volume = arriving_mean(demand, limits[place])
                spare, income = spare - volume, income + volume * model.fares[place[1]]
        incomes = [axis.volume * model.fares[axis.product] for axis in axes]
        self.grid = Grid([incomes[0] + income / len(model.days), *incomes[1:]])
        self.capacity_cut = Cut(-spare / len(model.days), [axis.volume for axis in axes])
        """What passes the capacity on average is trucked."""

    def limits_at(self, cell: Cell) -> Limits:
        limits = self.start.copy()
        for axis, limit in zip(self.axes, cell, strict=True):
            limits[axis.days.start : axis.days.stop, axis.product] = limit
        return limits

    def exact(self, cell: Cell, rough: bool = False) -> Cut:
        day_flows = flows(self.model, self.limits_at(cell), rough=rough)
        excess = sum(flow.excess for flow in day_flows) / len(day_flows)
        return Cut(excess, [axis.tangent(day_flows, limit) for axis, limit in zip(self.axes, cell, strict=True)])

    def estimated(self, cell: Cell) -> Cut:
        excess = estimated_flow(self.model, self.limits_at(cell))[0].excess
        return Cut(excess, [axis.fall(limit) for axis, limit in zip(self.axes, cell, strict=True)])

    def best(self, max_excess: float | None, *, simulate: bool = False) -> Limits | None:
        """Of the whole grid. None if no cell meets the cap."""
        known, penalty = [self.capacity_cut], self.model.penalty
        if simulate:
            cell = best_cell(self.grid, known, penalty, self.estimated, max_excess, _ESTIMATE_TOLERANCE)
        else:
            cell = best_cell(self.grid, known, penalty, self.exact, max_excess)
        return None if cell is None else self.limits_at(cell)

    def roughly_best(self, max_excess: float | None, tolerance: float, start: Limits | None) -> Limits | None:
        first = None if start is None else tuple(min(int(start[0, axis.product]), axis.top) for axis in self.axes)
        known, evaluate = [self.capacity_cut], partial(self.exact, rough=True)
        cell = best_cell(self.grid, known, self.model.penalty, evaluate, max_excess, tolerance, first, lowest=False)
        return None if cell is None else self.limits_at(cell)
