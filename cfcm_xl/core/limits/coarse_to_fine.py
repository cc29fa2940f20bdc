"""Cutting planes where the whole grid is too large to hold, as with three products or more.

A coarse grid is searched first. Its cuts leave few cells of the whole that could win, and searching those proves the
best. If they leave too many, ever finer grids close in on the best found.
"""

import math
from collections.abc import Sequence

import numpy as np

from cfcm_xl.core.demand import Array
from cfcm_xl.core.yard.result import evaluate_limits
from cfcm_xl.core.yard.solution import TooLargeError

from .cuts import Cuts
from .search import CUT_ROUNDING, TIE, Cell, Cut, Grid, Search

_COARSE_CELLS = 20_000
"""The first grid has about so many cells. Applying a cut to more would take longer than solving the chain."""
_WIDEST_FINE_GRID = 9
"""A finer grid has at most so many limits for each product, around the best so far."""
_MOST_TRIALS = 60_000_000
"""Pruning may try a cut on a box so often, which takes about a second."""
_MOST_EARLY_TRIALS = _MOST_TRIALS // 8
"""While the grid can still be made finer, that is quicker than pruning with weak cuts."""
_MOST_HELD = 4_000_000
"""Pruning holds at most so many indices of boxes, to bound its memory."""
_MOST_SOLVES = 600
"""A search that has solved so many chains gives way to a pattern search, so that a formula still answers."""


class CoarseToFine:
    def __init__(self, cuts: Cuts, max_excess: float | None) -> None:
        self._cuts = cuts
        self._max_excess = max_excess
        self._penalty = cuts.model.penalty
        never_negative = Cut(0.0, [np.zeros_like(axis.volume) for axis in cuts.axes])
        self._bounds = [cuts.capacity_cut, never_negative]
        self._solved: dict[Cell, Cut] = {}

    def best(self) -> tuple[Cell, bool]:
        """Return the best cell found, and whether it is proven best."""
        tops = [axis.top for axis in self._cuts.axes]
        side = int(_COARSE_CELLS ** (1 / len(tops)))
        strides = [math.ceil((top + 1) / side) for top in tops]
        half_width = min(side, _WIDEST_FINE_GRID) // 2
        steps = np.arange(-half_width, half_width + 1)

        cell = self._best_among([range(0, top + 1, stride) for top, stride in zip(tops, strides, strict=True)])
        while True:
            trials = _MOST_TRIALS if max(strides) == 1 else _MOST_EARLY_TRIALS
            if rivals := self._rivals_of(cell, trials):
                return self._best_of(rivals), True
            strides = [math.ceil(stride / 2) for stride in strides]
            around = zip(cell, strides, tops, strict=True)
            found = self._best_among([np.unique((at + by * steps).clip(0, top)).tolist() for at, by, top in around])
            if found == cell and max(strides) == 1:
                return cell, False
            cell = found

    def _known_cuts(self) -> list[Cut]:
        return [*self._bounds, *self._solved.values()]

    def _cut(self, cell: Cell) -> Cut:
        if cell not in self._solved:
            if len(self._solved) == _MOST_SOLVES:
                raise TooLargeError
            self._solved[cell] = self._cuts.exact(cell)
        return self._solved[cell]

    def _best_of(self, grid: Grid) -> Cell:
        cell = Search(grid, self._known_cuts(), self._penalty, self._cut, self._max_excess).first_best()
        assert cell is not None  # Every grid has a cell that meets the cap.
        return cell

    def _best_among(self, axes: Sequence[Sequence[int]]) -> Cell:
        cells = [indices.ravel() for indices in np.meshgrid(*axes, indexing="ij")]
        return self._best_of(Grid(self._cuts.grid.incomes, cells))

    def _rivals_of(self, cell: Cell, trials: int) -> Grid | None:
        """Return the cells that the known cuts allow to earn as much as `cell`, or None if they are too many."""
        revenue = evaluate_limits(self._cuts.model, self._cuts.limits_at(cell)).revenue
        floor = revenue - 2 * TIE * abs(revenue) - CUT_ROUNDING
        incomes, cuts = self._cuts.grid.incomes, self._known_cuts()

        # A rival has `sum over axes of terms[condition, its limit] + constants[condition] >= 0` for every condition.
        terms = [np.concatenate(incomes) - self._penalty * np.concatenate(cut.by_axis) for cut in cuts]
        constants = [-self._penalty * cut.excess - floor for cut in cuts]
        if self._max_excess is not None:
            terms += [-np.concatenate(cut.by_axis) for cut in cuts]
            constants += [self._max_excess + CUT_ROUNDING - cut.excess for cut in cuts]
        ends = np.cumsum([len(axis) for axis in incomes])[:-1]
        cells = _satisfying(np.split(np.array(terms), ends, axis=1), constants, trials)
        return None if cells is None else Grid(incomes, list(cells))


def _satisfying(terms: Sequence[Array], constants: Sequence[float], trials: int) -> np.ndarray | None:
    """Return the cells that meet every condition, as [axis, cell] and in order, or None if that takes too much.

    `terms` has an array [condition, limit] for each axis. This is branch and bound: boxes of cells are halved, one axis
    at a time, and a box goes when even its best case fails a condition. That may be tried so many `trials` times.
    """
    best_cases = [_best_cases(axis) for axis in terms]
    boxes = np.zeros((len(terms), 1), np.intp)  # as [axis, box]: its number among the boxes of the present width
    while True:
        widest = int(np.argmax([len(by_width) for by_width in best_cases]))
        if len(best_cases[widest]) == 1:
            return np.asarray(boxes[:, np.lexsort(boxes[::-1])])
        best_cases[widest].pop()
        boxes = boxes.repeat(2, axis=1)
        boxes[widest] = 2 * boxes[widest] + np.arange(boxes.shape[1]) % 2
        for condition in reversed(range(len(constants))):  # The latest cuts rule out most.
            by_axis = zip(best_cases, boxes, strict=True)
            best_case = sum(by_width[-1][condition].take(numbers) for by_width, numbers in by_axis)
            may_meet = np.asarray(best_case + constants[condition] >= 0)
            trials -= len(may_meet)
            if trials < 0:
                return None
            if not may_meet.all():
                boxes = boxes.compress(may_meet, axis=1)
        if boxes.size > _MOST_HELD:
            return None


def _best_cases(terms: Array) -> list[Array]:
    """Return the highest term in boxes of 1, 2, 4, ... limits, each as [condition, box].

    A box beyond the last limit has minus infinity.
    """
    size = 2 ** (terms.shape[1] - 1).bit_length()
    by_width = [np.pad(terms, ((0, 0), (0, size - terms.shape[1])), constant_values=-np.inf)]
    while by_width[-1].shape[1] > 1:
        by_width.append(np.maximum(by_width[-1][:, ::2], by_width[-1][:, 1::2]))
    return by_width
