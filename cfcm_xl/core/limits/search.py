"""Kelley's cutting planes (1960) on a grid with any number of axes. It knows nothing of what is evaluated.

Revenue is a known income less a penalty on an unknown excess. Evaluating one cell gives its excess and a *cut*: a
floor under the excess of every other cell, and so a ceiling on its revenue. Evaluating the cell with the highest
ceiling, until none can win, proves the optimum.
"""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cfcm_xl.core.demand import Array

TIE = 1e-11
"""Revenues this close, relatively, are equal: the smaller limits win."""
_MOST_HELD = 4_000_000
DUST = 1e-12
"""An excess this far over a cap is rounding."""


def most_excess(max_excess: float | None) -> float:
    """The highest excess that counts as within a cap."""
    return math.inf if max_excess is None else max_excess + DUST


def meets(excess: float, max_excess: float | None) -> bool:
    return excess <= most_excess(max_excess)


Cell: TypeAlias = tuple[int, ...]


class Cut(NamedTuple):
    """Cell [i, j, ...] has an excess of at least `excess + by_axis[0][i] + by_axis[1][j] + ...`."""

    excess: float
    by_axis: Sequence[Array]


class Grid:
    """The cells that are searched, in order: all of them, or those `kept`, as an index array for each axis."""

    def __init__(self, incomes: Sequence[Array], kept: Sequence[NDArray[np.intp]] | None = None) -> None:
        self.incomes, self.kept = incomes, kept

    def total(self, start: float, by_axis: Sequence[Array]) -> Array:
        if self.kept is None:
            return np.asarray(reduce(np.add.outer, by_axis[1:], by_axis[0] + start)).ravel()
        return np.asarray(sum(values[index] for values, index in zip(by_axis, self.kept, strict=True)) + start)

    def cell(self, position: int) -> Cell:
        if self.kept is None:
            return tuple(map(int, np.unravel_index(position, tuple(map(len, self.incomes)))))
        return tuple(int(index[position]) for index in self.kept)

    def pruned(
        self, cuts: Sequence[Cut], penalty: float, floor: float, max_excess: float | None, most: int
    ) -> "Grid | None":
        """Without the cells that `cuts` keep below `floor`. None if that takes more than `most` trials of
        a cut on a box, or leaves too many cells to hold.

        Branch and bound: boxes are halved, one axis at a time, and a box goes when one cut rules out its best case."""
        gains = np.array([np.concatenate(self.incomes) - penalty * np.concatenate(cut.by_axis) for cut in cuts])
        slack = np.array([-penalty * cut.excess - floor for cut in cuts])
        if max_excess is not None:
            gains = np.vstack((gains, [-np.concatenate(cut.by_axis) for cut in cuts]))
            slack = np.append(slack, [max_excess + 1e-9 - cut.excess for cut in cuts])
        ends = np.cumsum([len(each) for each in self.incomes])[:-1]
        halvings = [_halvings(axis) for axis in np.split(gains, ends, axis=1)]
        boxes = np.zeros((len(halvings), 1), np.intp)
        while len(longest := max(halvings, key=len)) > 1:
            axis = [each is longest for each in halvings].index(True)
            longest.pop()
            boxes = boxes.repeat(2, axis=1)
            boxes[axis] = 2 * boxes[axis] + np.arange(boxes.shape[1]) % 2
            for row in reversed(range(len(slack))):  # the latest cuts rule out most
                best = sum(each[-1][row].take(index) for each, index in zip(halvings, boxes, strict=True))
                alive = np.asarray(best + slack[row] >= 0)
                if (most := most - len(alive)) < 0:
                    return None
                if not alive.all():
                    boxes = boxes.compress(alive, axis=1)
            if boxes.size > _MOST_HELD:
                return None
        return Grid(self.incomes, list(boxes[:, np.lexsort(boxes[::-1])]))


def _halvings(gains: Array) -> list[Array]:
    """[cut, box]: the highest gain in boxes of 1, 2, 4, ... limits. A box beyond the last limit has minus infinity."""
    size = 2 ** (gains.shape[1] - 1).bit_length()
    levels = [np.pad(gains, ((0, 0), (0, size - gains.shape[1])), constant_values=-np.inf)]
    while levels[-1].shape[1] > 1:
        levels.append(np.maximum(levels[-1][:, ::2], levels[-1][:, 1::2]))
    return levels


def best_cell(
    grid: Grid,
    cuts: Sequence[Cut],
    penalty: float,
    evaluate: Callable[[Cell], Cut],
    max_excess: float | None = None,
    tolerance: float = TIE,
    start: Cell | None = None,
    lowest: bool = True,
) -> Cell | None:
    """A cell within `tolerance` of the best revenue, given some `cuts`: if `lowest`, the first such. None if all pass
    `max_excess`. A whole grid may be given a cell to `start` from."""
    income = grid.total(0.0, grid.incomes)
    ceiling = income.copy()

    def apply(cut: Cut) -> None:
        if max_excess is not None:
            ceiling[grid.total(*cut) > most_excess(max_excess) + 1e-9 * abs(cut.excess)] = -math.inf
        by_axis = [fares - penalty * excess for fares, excess in zip(grid.incomes, cut.by_axis, strict=True)]
        np.minimum(ceiling, grid.total(-penalty * cut.excess, by_axis), out=ceiling)

    for cut in cuts:
        apply(cut)
    revenues: dict[int, float] = {}
    best = -math.inf
    while True:
        for known, revenue in revenues.items():
            ceiling[known] = revenue
        at = int(ceiling.argmax())
        if ceiling[at] == -math.inf:
            return None
        if start and not revenues:
            at = int(np.ravel_multi_index(start, tuple(map(len, grid.incomes))))
        elif best > -math.inf and not lowest and ceiling[at] <= best + abs(best) * tolerance:
            at = max(revenues, key=revenues.__getitem__)
        elif best > -math.inf and ceiling[at] <= best + abs(best) * tolerance / 10:
            at = int((ceiling >= best - abs(best) * tolerance).argmax())
        if at in revenues:
            return grid.cell(at)
        cut = evaluate(grid.cell(at))
        if not math.isfinite(cut.excess):
            raise FloatingPointError(f"the excess at {grid.cell(at)} is {cut.excess}")
        revenues[at] = float(income[at]) - penalty * cut.excess if meets(cut.excess, max_excess) else -math.inf
        best = max(best, revenues[at])
        apply(cut)
