"""Improving all of a timetable's limits at once, by the chain's slopes: a trust-region method.

One solved chain gives the marginal excess of every limit's last container, and so what moving that limit alone would
gain. Solving it again with one limit raised shows how that limit bears on all others: the *coupling*. Together they
make a quadratic model. Moves are searched on that model, and only kept if the chain confirms them.

Whole limits and lumpy demand leave peaks that the model does not show. Three further kinds of move look for those:
swaps, detours and a sweep. tests/core/limits/test_search_steps.py has a timetable that earns less without each.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from enum import IntEnum, auto

import numpy as np

from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.yard.coarse import grid_step
from cfcm_xl.core.yard.result import Result, evaluate_limits

from .free_limits import FreeLimits, Point
from .quadratic import Integers, Quadratic
from .search import TIE, most_excess
from .sweep import sweep

_REACH_OF_CAPACITY = 6
_LEAST_FIRST_REACH = 3
"""The model is at first trusted for one container a day in so many slots, and for at least so many. A longer reach
takes fewer solves where the model is right, and more where it is wrong."""
_STEP_OF_CAPACITY = 20
"""On a large corridor, moves on the model start at one container in so many slots. Single ones would take long."""
_SHRINK = 0.6
_GROW = 1.5
_MOST_GROWTH = 2
"""The reach shrinks to this share of a move that failed. In a rough climb it grows again after one that gained."""
_SHORTEST_REACH = 0.02
"""A move of fewer containers a day is not worth a solve."""

_MEASURE_AGAIN = 5e-4
_MEASURE_AGAIN_IF_QUICK = 2e-3
"""After a gain of this share of revenue, the coupling is measured again. That costs a solve for each limit."""
_MOST_LEFT = 2e-4
"""A quick climb goes on while a model that has failed still promises this share of revenue."""
_LONGEST_FULL = 4
"""With a longer lead time, a large corridor gets only a quick climb, and under a cap a rough one. The full one
adds up to 0.04%, and takes up to minutes."""
_RARE = 1e-7
"""A limit that binds less often than this has no bearing on the others, and is not measured."""

_SWEEP_WIDTH = 2
_SWEPT_PATHS = 2
"""A sweep tries limits so far on either side, and so many of its paths are solved. Its work grows with the square of
the first."""
_DETOUR_REACH = 3
_LEAST_DETOUR = 0.05
"""A detour trusts the model for so many containers a day, and must itself move at least so many."""
_DETOURS_TRIED = 4
_DETOUR_LOSS = 1e-5
"""So many of the best other peaks are solved, if the model puts them within this share of revenue."""


class Effort(IntEnum):
    """How far a climb goes, from the least work to the most."""

    NUDGE = auto()
    """It is a start that makes only the largest moves, for limits that are nearly right already."""
    START = auto()
    """It is a coarse climb that only gives another its start, and so need not end on a peak."""
    COARSE = auto()
    """It is a rough climb on the coarser grid that a large corridor has. Its revenue is only good for comparing."""
    ROUGH = auto()
    """It is a quick climb that borrows the coupling of a similar model, and leaves the last small gains."""
    QUICK = auto()
    """From a good start, it stops where the quadratic model does."""
    FULL = auto()
    """It uses every kind of move."""


_LEAST_GAINS = {Effort.NUDGE: 5e-4, Effort.START: 2e-5, Effort.COARSE: 1e-4, Effort.ROUGH: 2e-5}
"""Such a climb takes no step that promises a smaller share of revenue. A report would not show it."""


class Climber:
    """A climb in which the limits of `products` move. The others stay as in `limits`, which must meet the cap."""

    def __init__(
        self,
        model: Model,
        limits: Limits,
        products: Sequence[int],
        max_excess: float | None,
        effort: Effort = Effort.FULL,
    ) -> None:
        if effort is Effort.FULL and model.is_large and model.lead_time > _LONGEST_FULL:
            effort = Effort.QUICK if max_excess is None else Effort.ROUGH
        period = len(model.days)
        self.model = model
        self.quick = effort <= Effort.QUICK
        self.rough = effort <= Effort.ROUGH
        self.is_only_a_start = effort <= Effort.START
        self.coarse = effort <= Effort.COARSE and max_excess is None  # A coarse chain trucks more than a cap may allow.
        self.free = FreeLimits(model, limits, products, rough=self.rough)
        self._least_gain = _LEAST_GAINS.get(effort, TIE)
        self._start = np.minimum(self.free.taken_from(limits), self.free.highest)
        self._cap = most_excess(max_excess) * period
        self._reach = max(model.capacity / _REACH_OF_CAPACITY, _LEAST_FIRST_REACH)
        self._longest_step = model.capacity // _STEP_OF_CAPACITY if model.is_large else 1
        self._model_failed = False
        self._last_swept: Point | None = None

        days, by_product, size = self.free.days, self.free.products, len(self._start)
        self._among_free = days[:, None], by_product[:, None], days, by_product  # an index into `Result.coupling`
        self._coupling = np.zeros((size, size))
        self._effects = np.zeros((size, size))
        """As [raised limit, other limit], as measured. The coupling is the mean of both directions."""
        self._measured_at = np.full(size, -1)
        days_apart = np.subtract.outer(days, days) % period
        self._are_near = np.minimum(days_apart, days_apart.T) <= model.lead_time + 1

    def climb(self, near: Result | None = None) -> Result:
        """Return the best limits found. `near` is a similar model's result, whose coupling may be borrowed."""
        point = self._solve(self._start)
        if near and near.coupling is not None and (self.rough or self.model.is_large):
            self._coupling = near.coupling[self._among_free]
            point = self._follow_model(point)
            if self.rough and not self._is_misled(point):
                return self._result(point)

        measure_again = _MEASURE_AGAIN_IF_QUICK if self.quick else _MEASURE_AGAIN
        while True:
            measured = point
            neighbours = self._measure_coupling(measured)
            point = self._follow_model(measured)
            if point.revenue > measured.revenue + measure_again * abs(measured.revenue):
                continue
            if self.is_only_a_start or (self.quick and not self._is_misled(point)):
                return self._result(point)
            if point is measured:
                point = self._keep_gains(point, self._swaps(point, [point, *neighbours]))
            point = self._polished(point)
            if point is measured:
                return self._result(point)

    def _solve(self, limits: Integers) -> Point:
        return self.free.solve(limits, coarse=self.coarse)

    def _result(self, point: Point) -> Result:
        limits = point.limits if self.rough else self._lowest_among_equals(point)
        result = evaluate_limits(self.model, self.free.by_day(limits), coarse=self.coarse)
        coupling = np.zeros((*result.limits.shape, *result.limits.shape))
        coupling[self._among_free] = self._coupling
        return replace(result, coupling=coupling)

    def _lowest_among_equals(self, point: Point) -> Integers:
        """Lower each limit as far as that gives up no fares, as for a pair."""
        volume, _ = self.free.moving_alone(point)
        earns_as_much = self.free.fares[:, None] * volume >= -TIE * abs(point.revenue) / len(point.limits)
        return np.asarray(np.minimum(earns_as_much.argmax(axis=1), point.limits))

    def _is_better(self, point: Point, than: Point) -> bool:
        return point.excess <= self._cap and point.revenue > than.revenue + TIE * abs(than.revenue)

    # The quadratic model

    def _measure_coupling(self, point: Point) -> list[Point]:
        """Measure the coupling on the days near a limit that has moved, and return the points that were solved."""
        free, limits = self.free, point.limits
        if self.rough:  # The coupling is then close enough on the coarser grid.
            point = free.solve(limits, coarse=True)
        further_volume = free.further_volumes[free.numbers, limits]
        can_rise = (further_volume > _RARE) & (limits < free.highest)
        is_stale = self._are_near[limits != self._measured_at].any(axis=0)
        self._measured_at = limits
        self._effects[~can_rise] = 0

        neighbours = []
        for number in np.flatnonzero(can_rise & is_stale).tolist():
            neighbour = free.solve(free.with_one_changed(limits, number, limits[number] + 1), coarse=self.rough)
            change = neighbour.marginals - point.marginals
            on_both_sides = change[free.numbers, limits] + change[free.numbers, np.maximum(limits - 1, 0)]
            self._effects[number] = on_both_sides / (2 * further_volume[number])
            neighbours.append(neighbour)
        directions = np.add.outer(can_rise.astype(int), can_rise.astype(int))
        self._coupling = (self._effects + self._effects.T) / np.maximum(directions, 1)
        return neighbours

    def _quadratic(self, point: Point, reach: float) -> Quadratic:
        """Return the model around a point, trusted for changes of up to `reach` containers a day."""
        volume, excess = self.free.moving_alone(point)
        is_trusted = (np.abs(volume) <= reach) & (np.arange(volume.shape[1]) <= self.free.highest[:, None])
        least_for_a_step = self._least_gain * abs(point.revenue)
        return Quadratic(
            volume=volume,
            fares=np.where(is_trusted, self.free.fares[:, None] * volume, -np.inf),
            excess=excess,
            coupling=self._coupling,
            penalty=self.model.penalty,
            room=self._cap - point.excess,
            least_gain=least_for_a_step / 10 + np.finfo(float).tiny,  # Some ten moves make up one step.
            longest_step=self._longest_step,
        )

    def _follow_model(self, point: Point) -> Point:
        """Step to the model's peak for as long as that gains. Each time that it does not, trust the model less far."""
        reach = self._reach
        while reach > _SHORTEST_REACH:
            quadratic = self._quadratic(point, reach)
            limits = quadratic.ascend(point.limits)
            if (limits == point.limits).all():
                break
            if self.rough and quadratic.gain(limits) < self._least_gain * abs(point.revenue):
                break
            moved = self._solve(limits)
            if not self._is_better(moved, point):
                reach = _SHRINK * float(np.abs(quadratic.volume[self.free.numbers, limits]).max())
                continue
            point = moved
            if self.rough:
                reach = min(_GROW * reach, _MOST_GROWTH * self._reach)
        self._model_failed = reach < self._reach
        return point

    def _is_misled(self, point: Point) -> bool:
        """Tell whether the model has failed, and still promises a gain worth having. The point may then be no peak."""
        if not self._model_failed:
            return False
        quadratic = self._quadratic(point, self._reach)
        return quadratic.gain(quadratic.ascend(point.limits)) > _MOST_LEFT * abs(point.revenue)

    # Moves that the model does not show

    def _polished(self, point: Point) -> Point:
        """Use up the moves of many limits, which cost less than measuring again.

        A sweep finds more than detours do, but needs lead time 2 and no cap.
        """
        can_sweep = self.model.lead_time == 2 and self._cap == np.inf
        while True:
            moved = self._swept(point) if can_sweep else self._after_detours(point)
            if moved is point:
                return point
            point = moved

    def _swept(self, point: Point) -> Point:
        """Return the first path of a sweep that gains, from the first day or from halfway, or else the same point."""
        if point is self._last_swept:
            return point
        self._last_swept = point
        free = self.free
        lowest = free.by_day((point.limits - _SWEEP_WIDTH).clip(0))
        highest = free.by_day(np.minimum(point.limits + _SWEEP_WIDTH, free.highest))
        for first_day in (0, len(self.model.days) // 2):
            for path in sweep(self.model, free.by_day(point.limits), lowest, highest, first_day)[:_SWEPT_PATHS]:
                moved = self._solve(free.taken_from(path))
                if self._is_better(moved, point):
                    return moved
        return point

    def _after_detours(self, point: Point) -> Point:
        moved = self._keep_gains(point, self._detours(point))
        return point if moved is point else self._follow_model(moved)

    def _detours(self, point: Point) -> Iterator[Integers]:
        """Give other peaks of the model: one limit is pushed a step, and held there while the others settle."""
        quadratic = self._quadratic(point, _DETOUR_REACH)
        gains = {}
        for number, step in itertools.product(self.free.numbers.tolist(), (1, -1)):
            pushed = point.limits[number] + step
            if 0 <= pushed <= self.free.highest[number] and abs(quadratic.volume[number, pushed]) > _LEAST_DETOUR:
                peak = quadratic.ascend(self.free.with_one_changed(point.limits, number, pushed), held=number)
                gains[tuple(peak)] = quadratic.gain(peak)
        best = sorted(gains, key=gains.__getitem__, reverse=True)[:_DETOURS_TRIED]
        return (np.array(peak) for peak in best if gains[peak] > -_DETOUR_LOSS * abs(point.revenue))

    def _swaps(self, point: Point, solved: list[Point]) -> Iterator[Integers]:
        """Give limits one step on from each solved point, where its own marginals promise a gain. The best come first.

        As the solved points each have one limit raised, these are moves of two limits that need no coupling.
        """
        free, promising = self.free, []
        for neighbour in solved:
            volumes, excesses = free.moving_alone(neighbour)
            for step in (1, -1):
                stepped = (neighbour.limits + step).clip(0, free.highest)
                volume, excess = volumes[free.numbers, stepped], excesses[free.numbers, stepped]
                gains = neighbour.revenue - point.revenue + free.fares * volume - self.model.penalty * excess
                promises = (gains > TIE * abs(point.revenue)) & (neighbour.excess + excess <= self._cap)
                for number in np.flatnonzero(promises).tolist():
                    promising.append((gains[number], free.with_one_changed(neighbour.limits, number, stepped[number])))
        promising.sort(key=lambda gain_and_limits: -gain_and_limits[0])
        return (limits for _, limits in promising[: len(solved) + 1])  # about as many solves as measuring took

    def _keep_gains(self, start: Point, candidates: Iterable[Integers]) -> Point:
        """Try each candidate as a change from `start`, on top of those that gained."""
        point = start
        for limits in candidates:
            moved = self._solve((point.limits + limits - start.limits).clip(0, self.free.highest))
            if self._is_better(moved, point):
                point = moved
        return point


def climbed(model: Model, start: Limits, products: Sequence[int], effort: Effort, near: Result | None = None) -> Result:
    """Return the result of a climb without a cap. Where there is a coarser grid, most of the way is made there."""
    if effort > Effort.COARSE and grid_step(model) > 1:
        near = Climber(model, start, products, None, Effort.START).climb(near)
        start = near.limits
    return Climber(model, start, products, None, effort).climb(near)
