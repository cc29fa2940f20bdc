"""A pattern search over Standard stops. It knows nothing of how they are evaluated.

Here, a day with no stop has one at all the slots within its lead time, so that every stop has neighbours.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import Counts
from cfcm_xl.core.model import STANDARD, Model
from cfcm_xl.core.yard.full_desk import Stops

from .search import meets

WORTH_A_DAYS_STOP = 0.00002
"""One day keeps its stop only if that earns this share of revenue. Less would give the desk numbers to no end."""
_LEAN_TO_HIGHER = 1e-6
"""Each container by which a stop is higher counts as this share of a fare, so that the highest wins among equals."""
_GRID = 12
"""A search from scratch first tries so many evenly spread stops. More are less likely to miss a narrow peak."""
_FEW_COMBINATIONS = 200
"""So many stops of a tiny timetable take about a tenth of a second to try."""


class Outcome(NamedTuple):
    revenue: float
    excess: float


Evaluate: TypeAlias = Callable[[Sequence[Stops]], Iterable[Outcome]]
"""It takes several stops at once, since a simulation runs them side by side."""


class StopSearch:
    """One search, in which a move must gain the share `least_gain` of revenue. No stops are evaluated twice."""

    def __init__(self, model: Model, max_excess: float | None, evaluate: Evaluate, least_gain: float) -> None:
        self._max_excess = max_excess
        self._evaluate = evaluate
        self._least_gain = least_gain
        self._outcomes: dict[Stops, Outcome] = {}
        self.highest = model.standard_room
        self.lean = _LEAN_TO_HIGHER * model.fares[STANDARD]

    def within_range(self, stops: Counts | Stops | int) -> Stops:
        return tuple(np.clip(stops, 0, self.highest).tolist())

    def outcome(self, stops: Stops) -> Outcome:
        return self._outcomes[self.best([stops])]

    def best(self, candidates: Sequence[Stops]) -> Stops:
        if new := [stops for stops in dict.fromkeys(candidates) if stops not in self._outcomes]:
            self._outcomes |= zip(new, self._evaluate(new), strict=True)
        return max(candidates, key=self._score)

    def best_so_far(self) -> Stops:
        return self.best(list(self._outcomes))

    def _score(self, stops: Stops) -> tuple[bool, float]:
        """Return a key by which to rank. Stops that break the cap come last, and among those more trucking is worse."""
        revenue, excess = self._outcomes[stops]
        if not meets(excess, self._max_excess):
            return False, -excess
        return True, revenue + self.lean * sum(stops) / len(stops)

    def from_scratch(self) -> Stops:
        """Return the advice. A stop that the yard never reaches shows no slope, so the search starts with a grid."""
        step = math.ceil(int(self.highest.max()) / _GRID)
        shifts = range(0, step * _GRID + 1, step)
        stops = self.best([self.within_range(each) for shift in shifts for each in (shift, self.highest - shift)])
        stops = self.climb(self._each_day_in_turn(stops, step), math.ceil(step / 2))
        return self.as_advised(stops, range(len(stops)))

    def whole_range(self, stops: Stops) -> Stops:
        """Try all stops on all days together if those are few, and otherwise on one day at a time."""
        ranges = [range(highest + 1) for highest in self.highest.tolist()]
        if math.prod(map(len, ranges)) <= _FEW_COMBINATIONS:
            return self.best(list(itertools.product(*ranges)))
        return self._each_day_in_turn(stops, 1)

    def _each_day_in_turn(self, stops: Stops, step: int) -> Stops:
        """Try the whole range of one day's stop at a time, in such steps."""
        for day, highest in enumerate(self.highest.tolist()):
            stops = self.best([stops, *(_with_stop(stops, day, stop) for stop in range(highest, -1, -step))])
        return stops

    def climb(self, stops: Stops, step: int) -> Stops:
        """Move the stops while that gains, in steps that are halved down to 1."""
        while step:
            best = self._best_near(stops, step)
            (was_allowed, before), (is_allowed, now) = self._score(stops), self._score(best)
            if is_allowed > was_allowed or now > before + self._least_gain * abs(before):
                stops = best
            else:
                step //= 2
        return stops

    def _best_near(self, stops: Stops, step: int) -> Stops:
        """Return the best among these stops, a step on one day or on all, and all single steps that gain together."""
        single = [sign * step * day for day in np.eye(len(stops), dtype=np.int64) for sign in (1, -1)]
        on_all_days = np.full(len(stops), step)
        moved = [self.within_range(np.add(stops, move)) for move in (*single, on_all_days, -on_all_days)]
        best = self.best([stops, *moved])
        gaining = [move for move, each in zip(single, moved, strict=False) if self._score(each) > self._score(stops)]
        return self.best([best, self.within_range(np.add(stops, sum(gaining)))])

    def as_advised(self, stops: Stops, doubtful_days: Sequence[int]) -> Stops:
        """Return the stops with `MAX_COUNT` on each day that has none, and on each doubtful one that needs none."""
        self.best([stops, *(_with_stop(stops, day, int(self.highest[day])) for day in doubtful_days)])  # side by side
        for day in doubtful_days:
            without = _with_stop(stops, day, int(self.highest[day]))
            (revenue, _), (revenue_without, excess) = self.outcome(stops), self.outcome(without)
            if meets(excess, self._max_excess) and revenue_without >= revenue - WORTH_A_DAYS_STOP * abs(revenue):
                stops = without
        return tuple(np.where(np.less(stops, self.highest), stops, MAX_COUNT).tolist())


def _with_stop(stops: Stops, day: int, stop: int) -> Stops:
    return (*stops[:day], stop, *stops[day + 1 :])
