"""Improving all of a timetable's limits at once, by the chain's slopes: a trust-region method.

One solved chain gives the risk of every limit's last container, and so what moving that limit alone would gain. Solving
it again with one limit raised shows how that limit bears on all others. Together they make a quadratic model of the
excess. Moves are searched on the model, which costs next to nothing, and only kept if the chain confirms them.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cfcm_xl.core.demand import Array, arriving_means, largest, practically_all
from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model
from cfcm_xl.core.no_shows import by_bookings
from cfcm_xl.core.yard.flows import flows
from cfcm_xl.core.yard.result import Result, evaluate_limits

from .search import TIE, most_excess
from .sweep import sweep

Integers: TypeAlias = NDArray[np.intp]

_RARE = 1e-7
"""A limit that binds less often than this has no bearing on the others."""
_LEAST_HOPE, _MUCH_HOPE = 5e-6, 2e-4
"""As shares of revenue: the least gain that a rough climb takes a step for, and the most that a quick one leaves."""


class _Point(NamedTuple):
    """Figures are for one round of the timetable, and arrays have an entry for each free limit."""

    limits: Integers
    revenue: float
    excess: float
    risks: Array
    """[limit, k]: of the container after the k-th. Beyond the limit it is extrapolated."""


@dataclass(frozen=True)
class _Quadratic:
    """Changes from a solved point. Tables are [limit, k]: if that limit alone were k."""

    volume: Array
    income: Array
    """Minus infinity where the model is not trusted."""
    excess: Array
    coupling: Array
    penalty: float
    room: float
    """Under the cap."""
    least: float
    """The smallest gain that counts."""

    def _excess(self, limits: Integers) -> float:
        here = np.arange(len(limits)), limits
        return float(self.excess[here].sum() + self.volume[here] @ self.coupling @ self.volume[here] / 2)

    def gain(self, limits: Integers) -> float:
        income, excess = float(self.income[np.arange(len(limits)), limits].sum()), self._excess(limits)
        return income - self.penalty * excess if excess <= self.room else -np.inf

    def ascend(self, start: Integers, held: int | None = None) -> Integers:
        """Steepest ascent. A move changes one or two limits, each by one or to what is best for it alone."""
        limits, each = start.copy(), np.arange(len(start))
        moves = np.tile(each, 3)
        coupling, same = self.coupling[np.ix_(moves, moves)], np.equal.outer(moves, moves)
        while True:
            here = each, limits
            more = self.volume - self.volume[here][:, None]
            pressure = (self.coupling @ self.volume[here])[:, None] + self.coupling.diagonal()[:, None] * more / 2
            trucked = self.excess - self.excess[here][:, None] + more * pressure
            gain = self.income - self.income[here][:, None] - self.penalty * trucked
            gain[here] = -np.inf
            if held is not None:
                gain[held] = -np.inf
            to = moves, np.concatenate((limits + 1, np.maximum(limits - 1, 0), gain.argmax(axis=1)))
            joint = coupling * np.outer(more[to], more[to])
            gains = np.add.outer(gain[to], gain[to]) - self.penalty * joint
            gains[same] = -np.inf
            np.fill_diagonal(gains, gain[to])
            if self.room < np.inf:
                trucks = np.add.outer(trucked[to], trucked[to]) + joint
                np.fill_diagonal(trucks, trucked[to])
                gains[trucks > self.room - self._excess(limits)] = -np.inf
            best = list(divmod(int(gains.argmax()), len(moves)))
            if not gains[best[0], best[1]] > self.least:
                return limits
            limits[moves[best]] = to[1][best]


class Climber:
    """The limits of `products` are free to move; the others stay as in `limits`.

    A `quick` climb, from a good start, stops where the quadratic model does. On a large corridor it is also rough.
    """

    def __init__(
        self, model: Model, limits: Limits, products: Sequence[int], max_excess: float | None, quick: bool = False
    ) -> None:
        self.model, self.limits, period = model, limits, len(model.days)
        self.quick, self.rough, self.shaken = quick, quick and model.is_large, False
        self.places = list(itertools.product(range(period), products))
        days, by_product = np.transpose(self.places)
        self.free, size = (days, by_product), len(self.places)
        self.between = days[:, None], by_product[:, None], days, by_product
        demands = [model.days[day].demands[product] for day, product in self.places]
        self.tops = np.minimum(
            np.array([model.highest_limit(EXPRESS), model.highest_limit(STANDARD)])[by_product],
            [practically_all(demand) if self.rough else largest(demand) for demand in demands],
        )
        self.each, self.fares = np.arange(size), np.array(model.fares)[by_product]
        self.volumes = np.array([arriving_means(demand, np.arange(self.tops.max() + 2)) for demand in demands])
        self.no_shows = [demand.no_shows for demand in demands]
        self.steps = np.diff(self.volumes)
        self.cap = most_excess(max_excess) * period
        self.reach = max(model.capacity / 6, 3)
        self.coupling, self.effects = np.zeros((2, size, size))
        self.swept: _Point | None = None
        self.measured = np.full(size, -1)
        apart = np.subtract.outer(days, days) % period
        self.near = np.minimum(apart, apart.T) <= model.lead_time + 1

    def climb(self, near: Result | None = None) -> Result:
        """The start must meet the cap. A rough climb trusts the coupling `near` for as long as it leads well."""
        start = np.minimum(self.limits[self.free], self.tops)
        if self.rough and near and self.cap == np.inf:
            start = self._as_many_as(near, start)
        if self.rough and near and near.coupling is not None:
            self.coupling = near.coupling[self.between]
            point = self._follow_model(self._solve(start, rough=True))
            if not self._is_misled(point):
                return self._result(point)
            start = point.limits
        point = self._solve(start)
        while True:
            neighbours = self._measure(point)
            start, point = point, self._follow_model(point)
            if point.revenue > start.revenue + (2e-3 if self.quick else 5e-4) * abs(start.revenue):
                continue
            if self.quick and not self._is_misled(point):
                break
            if point is start:
                point = self._keep_gains(point, self._swaps(point, [point, *neighbours]))
            before = None
            while point is not before:  # measuring is dear, so the cheaper moves are used up first
                before, point = point, self._polished(point)
            if point is start:
                break
        return self._result(point)

    def _as_many_as(self, near: Result, limits: Integers) -> Integers:
        """Limits that bind `near` are set to accept as many containers as there, which suits more demand better."""
        volumes = np.array([day.accepted for day in near.days])[self.free]
        binding = np.array([day.acceptance for day in near.days])[self.free] < 0.9
        nearest = np.abs(self.volumes - volumes[:, None]).argmin(axis=1)
        return np.where(binding, np.minimum(nearest, limits), limits)

    def _result(self, point: _Point) -> Result:
        limits = self._whole(point.limits if self.rough else self._lowest(point))
        result = evaluate_limits(self.model, limits, rough=self.rough)
        coupling = np.zeros(self.limits.shape * 2)
        coupling[self.between] = self.coupling
        return replace(result, coupling=coupling)

    def _polished(self, point: _Point) -> _Point:
        """Moves of many limits that the slopes do not show. A sweep finds more, but needs lead time 2 and no cap."""
        if self.model.lead_time != 2 or self.cap < np.inf:
            moved = self._keep_gains(point, self._detours(point))
            return point if moved is point else self._follow_model(moved)
        if point is self.swept:
            return point
        self.swept = point
        limits = self._whole(point.limits)
        lowest, highest = self._whole((point.limits - 2).clip(0)), self._whole(np.minimum(point.limits + 2, self.tops))
        firsts = (0, len(self.model.days) // 2)
        swept = (each[self.free] for first in firsts for each in sweep(self.model, limits, lowest, highest, first)[:2])
        return next((moved for moved in map(self._solve, swept) if self._better(moved, point)), point)

    def _whole(self, limits: Integers) -> Limits:
        whole = self.limits.copy()
        whole[self.free] = limits
        return whole

    def _solve(self, limits: Integers, rough: bool = False) -> _Point:
        day_flows = flows(self.model, self._whole(limits), rough=rough)
        excess, counts = sum(flow.excess for flow in day_flows), np.arange(self.steps.shape[1])
        risks = np.array([day_flows[day].marginals[product].take(counts, mode="clip") for day, product in self.places])
        if any(self.no_shows):
            risks = np.array(list(map(by_bookings, risks, self.no_shows)))
        last = risks[self.each, limits]
        slope = np.maximum(last - risks[self.each, np.maximum(limits - 1, 0)], 0)
        beyond = counts - limits[:, None]
        risks = np.where(beyond > 0, np.maximum(risks, last[:, None] + slope[:, None] * beyond), risks).clip(0, 1)
        income = float(self.fares @ self.volumes[self.each, limits])
        return _Point(limits, income - self.model.penalty * excess, excess, risks)

    def _better(self, point: _Point, than: _Point) -> bool:
        return point.excess <= self.cap and point.revenue > than.revenue + TIE * abs(than.revenue)

    def _measure(self, point: _Point) -> list[_Point]:
        """The coupling: how one more container on average, under one limit, raises the risk at each limit.

        It is measured again only on days near a limit that has moved."""
        limits, neighbours = point.limits, []
        point = self._solve(limits) if self.rough else point  # rough risks are too coarse to subtract
        volume = self.steps[self.each, limits]
        raised = (volume > _RARE) & (limits < self.tops)
        stale, self.measured = self.near[limits != self.measured].any(axis=0), limits
        self.effects[~raised] = 0
        for at in np.flatnonzero(raised & stale):
            neighbours.append(self._solve(limits + (self.each == at)))
            change = neighbours[-1].risks - point.risks
            at_limit = change[self.each, limits] + change[self.each, np.maximum(limits - 1, 0)]
            self.effects[at] = at_limit / (2 * volume[at])
        self.coupling = (self.effects + self.effects.T) / np.maximum(np.add.outer(raised * 1, raised * 1), 1)
        return neighbours

    def _alone(self, point: _Point) -> tuple[Array, Array]:
        """[limit, k]: the change in volume and in excess if that limit alone were k."""
        excess = np.zeros(self.volumes.shape)
        np.cumsum(self.steps * point.risks, axis=1, out=excess[:, 1:])
        here = self.each, point.limits
        return self.volumes - self.volumes[here][:, None], excess - excess[here][:, None]

    def _follow_model(self, point: _Point) -> _Point:
        """Trusts the model as far as `reach`, in containers a day, and less far each time that it is wrong."""
        reach = self.reach
        while reach > 0.02:
            quadratic = self._quadratic(point, reach)
            limits = quadratic.ascend(point.limits)
            hope = quadratic.gain(limits) / max(abs(point.revenue), 1e-300)
            if (limits == point.limits).all() or (self.rough and hope < _LEAST_HOPE):
                break
            moved = self._solve(limits, self.rough)
            if self._better(moved, point):
                point, reach = moved, min(1.5 * reach, 2 * self.reach) if self.rough else reach
            else:
                reach = 0.6 * float(np.abs(quadratic.volume[self.each, limits]).max())
        self.shaken = reach < self.reach
        return point

    def _is_misled(self, point: _Point) -> bool:
        """Whether the model, having failed, still promises a gain worth having. It then says nothing of the best."""
        if not self.shaken:
            return False
        quadratic = self._quadratic(point, self.reach)
        return quadratic.gain(quadratic.ascend(point.limits)) > _MUCH_HOPE * abs(point.revenue)

    def _quadratic(self, point: _Point, reach: float) -> _Quadratic:
        volume, excess = self._alone(point)
        allowed = (np.abs(volume) <= reach) & (np.arange(volume.shape[1]) <= self.tops[:, None])
        income = np.where(allowed, self.fares[:, None] * volume, -np.inf)
        least = (_LEAST_HOPE if self.rough else TIE) * abs(point.revenue) / 10 + 1e-300
        return _Quadratic(volume, income, excess, self.coupling, self.model.penalty, self.cap - point.excess, least)

    def _detours(self, point: _Point) -> Iterator[Integers]:
        """Other peaks of the model: one limit is pushed a step and held there while the others settle."""
        quadratic, peaks = self._quadratic(point, 3), {}
        for at, sign in itertools.product(self.each, (1, -1)):
            if 0 <= (then := point.limits[at] + sign) <= self.tops[at] and abs(quadratic.volume[at, then]) > 0.05:
                limits = quadratic.ascend(np.where(self.each == at, then, point.limits), held=int(at))
                peaks[tuple(limits)] = quadratic.gain(limits)
        best = sorted(peaks, key=peaks.__getitem__, reverse=True)[:4]
        return (np.array(limits) for limits in best if peaks[limits] > -1e-5 * abs(point.revenue))

    def _swaps(self, point: _Point, solved: list[_Point]) -> Iterator[Integers]:
        """One step on from each solved point, wherever the risks leave room for a gain. The likeliest come first."""
        hopes = []
        for each in solved:
            volume, excess = self._alone(each)
            for sign in (1, -1):
                then = (each.limits + sign).clip(0, self.tops)
                more, trucked = volume[self.each, then], excess[self.each, then]
                gains = each.revenue - point.revenue + self.fares * more - self.model.penalty * trucked
                for at in np.flatnonzero((gains > TIE * abs(point.revenue)) & (each.excess + trucked <= self.cap)):
                    hopes.append((gains[at], np.where(self.each == at, then, each.limits)))
        return (limits for _, limits in sorted(hopes, key=lambda hope: -hope[0])[: len(solved) + 1])

    def _keep_gains(self, start: _Point, candidates: Iterator[Integers]) -> _Point:
        """Each candidate is tried as a change, on top of those that gained."""
        point = start
        for limits in candidates:
            moved = self._solve((point.limits + limits - start.limits).clip(0, self.tops))
            point = moved if self._better(moved, point) else point
        return point

    def _lowest(self, point: _Point) -> Integers:
        """Among equals the smaller limit wins, as for a pair."""
        volume, _ = self._alone(point)
        unused = self.fares[:, None] * volume >= -TIE * abs(point.revenue) / len(self.each)
        return np.asarray(np.minimum(unused.argmax(axis=1), point.limits))
