"""The best limit for each product, the same on every day: cutting planes, with an axis for each product.

For more than Express and Standard the whole grid is too large to hold, so a coarse one is searched first. Its cuts
leave few cells of the whole that could win. If they leave too many, ever finer grids close in on the best found. If the
chain is too large, simulation guides.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.demand import Counts
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.yard.result import Result, evaluate_limits
from cfcm_xl.core.yard.solution import TooLargeError

from .cuts import Axis, Cuts
from .search import TIE, Cell, Cut, Grid, best_cell, meets

_COARSE, _MOST_TRIALS, _MOST_SOLVES = 20_000, 60_000_000, 600
_MOST_WHOLE = 14_100_000
"""The cells of the largest pair without no-shows."""


def best_limits(model: Model, max_excess: float | None = None, fixed: Mapping[int, int] | None = None) -> Result:
    """`fixed` has, by product, the limits that are given."""
    fixed, order = fixed or {}, model.product_order
    if order != sorted(order):
        moved = {order.index(product): limit for product, limit in fixed.items()}
        return best_limits(model.with_products(order), max_excess, moved).with_products(np.argsort(order).tolist())
    cuts = _cuts(model, fixed)
    best = _search(cuts, max_excess) if cuts else evaluate_limits(model, _start(model, fixed))
    if best is None or not (cuts or meets(best.excess, max_excess)):
        raise CfcmError(
            f"max_excess is {show(max_excess)}, but the fixed limit alone sends "
            f"{evaluate_limits(model, _start(model, fixed)).excess:.6g} a day by truck. Raise max_excess or lower "
            "that limit."
        )
    return best


def rough_limits(
    model: Model, max_excess: float | None, fixed: Mapping[int, int], tolerance: float, near: Result | None = None
) -> Result:
    """For Express and Standard: the same search on rough flows, from `near`, until no limits could earn a share of
    `tolerance` more."""
    cuts = _cuts(model, fixed, rough=True)
    if not cuts or (limits := cuts.roughly_best(max_excess, tolerance, near.limits if near else None)) is None:
        return best_limits(model, max_excess, fixed)
    return evaluate_limits(model, limits, rough=True)


def _start(model: Model, fixed: Mapping[int, int]) -> Limits:
    return model.every_day([fixed.get(product, 0) for product in range(len(model.fares))])


def _cuts(model: Model, fixed: Mapping[int, int], rough: bool = False) -> Cuts | None:
    """None if every limit is fixed."""
    axes = [Axis(model, at, range(len(model.days)), rough) for at in range(len(model.fares)) if at not in fixed]
    return Cuts(model, _start(model, fixed), axes) if axes else None


def _search(cuts: Cuts, max_excess: float | None) -> Result | None:
    model = cuts.model
    whole = model.is_pair and math.prod(axis.top + 1 for axis in cuts.axes) <= _MOST_WHOLE
    try:
        if whole:
            limits, proven = cuts.best(max_excess), True
        else:
            cell, proven = _CoarseToFine(cuts, max_excess).best()
            limits = cuts.limits_at(cell)
        return None if limits is None else replace(evaluate_limits(model, limits), proven=proven)
    except TooLargeError:
        if not whole:
            return _pattern_search(cuts, max_excess)
        limits = cuts.best(max_excess, simulate=True)
        return None if limits is None else evaluate_limits(model, limits, simulate=True)


class _CoarseToFine:
    def __init__(self, cuts: Cuts, max_excess: float | None) -> None:
        self.cuts, self.max_excess, self.penalty = cuts, max_excess, cuts.model.penalty
        self.bounds = [cuts.capacity_cut, Cut(0.0, [0 * axis.volume for axis in cuts.axes])]
        self.solved: dict[Cell, Cut] = {}

    def best(self) -> tuple[Cell, bool]:
        """The cell, and whether it is proven best."""
        tops = [axis.top for axis in self.cuts.axes]
        side = int(_COARSE ** (1 / len(tops)))
        strides = [math.ceil((top + 1) / side) for top in tops]
        steps = np.arange(-(min(side, 9) // 2), min(side, 9) // 2 + 1)
        cell = self._best_among([range(0, top + 1, stride) for top, stride in zip(tops, strides, strict=True)])
        while True:
            revenue = evaluate_limits(self.cuts.model, self.cuts.limits_at(cell)).revenue
            floor = revenue - 2 * TIE * abs(revenue) - 1e-9
            most = _MOST_TRIALS if max(strides) == 1 else _MOST_TRIALS // 8  # a finer grid is quicker than many rivals
            if rivals := self.cuts.grid.pruned(self._known(), self.penalty, floor, self.max_excess, most):
                return self._best_of(rivals), True
            strides, start = [math.ceil(stride / 2) for stride in strides], cell
            around = zip(cell, strides, tops, strict=True)
            cell = self._best_among([np.unique((at + by * steps).clip(0, top)).tolist() for at, by, top in around])
            if cell == start and max(strides) == 1:
                return cell, False

    def _known(self) -> list[Cut]:
        return [*self.bounds, *self.solved.values()]

    def _cut(self, cell: Cell) -> Cut:
        if cell not in self.solved:
            if len(self.solved) == _MOST_SOLVES:
                raise TooLargeError
            self.solved[cell] = self.cuts.exact(cell)
        return self.solved[cell]

    def _best_of(self, grid: Grid) -> Cell:
        cell = best_cell(grid, self._known(), self.penalty, self._cut, self.max_excess)
        assert cell is not None  # every grid has a cell that meets the cap
        return cell

    def _best_among(self, axes: Sequence[Sequence[int]]) -> Cell:
        cells = [each.ravel() for each in np.meshgrid(*axes, indexing="ij")]
        return self._best_of(Grid(self.cuts.grid.incomes, cells))


def _pattern_search(cuts: Cuts, max_excess: float | None) -> Result:
    """From slots filled by fare, one limit moves or two trade, in ever smaller steps. The last try to be exact."""
    model, tops = cuts.model, [axis.top for axis in cuts.axes]
    room, cell = model.days[0].mean_slots, np.zeros(len(tops), np.int64)
    for at, axis in sorted(enumerate(cuts.axes), key=lambda each: -model.fares[each[1].product]):
        cell[at] = np.searchsorted(axis.volume, min(room, 0.99 * axis.volume[-1]))
        room = max(room - axis.volume[cell[at]], 0)
    unit = np.eye(len(tops), dtype=np.int64)
    single, trades = [*unit, *-unit], [one - other for one, other in itertools.permutations(unit, 2)]

    def worth(cell: Counts, simulate: bool) -> float:
        result = evaluate_limits(model, cuts.limits_at(tuple(cell)), simulate=simulate)
        return result.revenue if meets(result.excess, max_excess) else -result.excess

    steps = [2**power for power in reversed(range((model.capacity // 8).bit_length() + 1))]
    for step, moves, simulate in [*((step, single + trades, True) for step in steps), (1, single, False)]:
        best, before = worth(cell, simulate), -math.inf
        while best > before:
            before = best
            for move in moves:
                moved = (cell + step * move).clip(0, tops)
                if (found := worth(moved, simulate)) > best + 1e-7 * abs(best):
                    best, cell = found, moved
    return evaluate_limits(model, cuts.limits_at(tuple(cell)))
