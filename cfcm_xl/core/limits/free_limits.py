"""The limits of a timetable that a climb may move, as one vector, and what the chain says of them."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, arriving_means, largest, practically_all
from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model
from cfcm_xl.core.no_shows import by_bookings
from cfcm_xl.core.yard.flows import flows

from .quadratic import Integers


class Point(NamedTuple):
    """Solved limits. Revenue and excess are for one round of the timetable."""

    limits: Integers
    revenue: float
    excess: float
    marginals: Array
    """As [limit, k]: the marginal excess of the container after the k-th. Beyond the limit it is extrapolated."""


class FreeLimits:
    """The limits of `products` on every day, numbered by day and then by product. The others stay as in `limits`."""

    def __init__(self, model: Model, limits: Limits, products: Sequence[int], *, rough: bool) -> None:
        self.model = model
        self._all_limits = limits
        self._places = list(itertools.product(range(len(model.days)), products))
        self.days, self.products = np.transpose(self._places)
        self.numbers = np.arange(len(self._places))

        demands = [model.days[day].demands[product] for day, product in self._places]
        by_capacity = np.array([model.highest_limit(EXPRESS), model.highest_limit(STANDARD)])[self.products]
        by_demand = [practically_all(demand) if rough else largest(demand) for demand in demands]
        self.highest: Integers = np.minimum(by_capacity, by_demand)
        self.fares = np.array(model.fares)[self.products]
        self.volumes = np.array([arriving_means(demand, np.arange(self.highest.max() + 2)) for demand in demands])
        """As [limit, k]: the mean number accepted if that limit is k, by equations (5) and (6)."""
        self.further_volumes = np.diff(self.volumes)
        """As [limit, k]: what raising the limit from k adds to that."""
        self._no_shows = [demand.no_shows for demand in demands]

    def taken_from(self, by_day: np.ndarray) -> np.ndarray:
        """Return the entries of an array [day, product] that belong to the free limits."""
        return np.asarray(by_day[self.days, self.products])

    def by_day(self, limits: Integers) -> Limits:
        """Return all limits, as [day, product], with these for the free ones."""
        whole = self._all_limits.copy()
        whole[self.days, self.products] = limits
        return whole

    def with_one_changed(self, limits: Integers, number: int, value: int) -> Integers:
        return np.where(self.numbers == number, value, limits)

    def solve(self, limits: Integers, *, coarse: bool = False) -> Point:
        day_flows = flows(self.model, self.by_day(limits), coarse=coarse)
        counts = np.arange(self.further_volumes.shape[1])
        marginals = np.array([day_flows[day].marginals[at].take(counts, mode="clip") for day, at in self._places])
        if any(self._no_shows):
            marginals = np.array(list(map(by_bookings, marginals, self._no_shows)))

        # The chain has no states beyond a limit, so there the marginal excess goes on rising as it did last.
        last = marginals[self.numbers, limits]
        slope = np.maximum(last - marginals[self.numbers, np.maximum(limits - 1, 0)], 0)
        beyond = counts - limits[:, None]
        extrapolated = np.maximum(marginals, last[:, None] + slope[:, None] * beyond)
        marginals = np.where(beyond > 0, extrapolated, marginals).clip(0, 1)

        excess = sum(flow.excess for flow in day_flows)
        fares = float(self.fares @ self.volumes[self.numbers, limits])
        return Point(limits, fares - self.model.penalty * excess, excess, marginals)

    def moving_alone(self, point: Point) -> tuple[Array, Array]:
        """Return the changes in volume and in excess, as [limit, k], if that limit alone were k."""
        excess = np.zeros(self.volumes.shape)
        np.cumsum(self.further_volumes * point.marginals, axis=1, out=excess[:, 1:])
        here = self.numbers, point.limits
        return self.volumes - self.volumes[here][:, None], excess - excess[here][:, None]
