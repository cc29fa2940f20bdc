"""Kelley's cutting planes (1960) on a grid with any number of axes. It knows nothing of what is evaluated.

Revenue is a known income less a penalty on an unknown excess, as in equation (4). Evaluating one cell gives its excess
and a *cut*: a floor under the excess of every other cell, and so a ceiling on its revenue. Evaluating the cell with the
highest ceiling, until none can win, proves the optimum. That takes the place of the paper's enumeration (section 4.3).
"""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cfcm_xl.core.demand import Array

TIE = 1e-11
"""Revenues within this share of each other are equal, and the smaller limits win."""
_CAP_ROUNDING = 1e-12
"""An excess this far over a cap is rounding."""
CUT_ROUNDING = 1e-9
"""A cut adds up many slopes, so it rules a cell out only if it passes the cap by more than this."""


def most_excess(max_excess: float | None) -> float:
    """Return the highest excess that counts as within a cap."""
    return math.inf if max_excess is None else max_excess + _CAP_ROUNDING


def meets(excess: float, max_excess: float | None) -> bool:
    return excess <= most_excess(max_excess)


Cell: TypeAlias = tuple[int, ...]


class Cut(NamedTuple):
    """Cell [i, j, ...] has an excess of at least `excess + by_axis[0][i] + by_axis[1][j] + ...`."""

    excess: float
    by_axis: Sequence[Array]


class Grid:
    """The cells that are searched, in order: all of them, or those `kept`, as an index array for each axis.

    Cell [i, j, ...] has an income of `incomes[0][i] + incomes[1][j] + ...`.
    """

    def __init__(self, incomes: Sequence[Array], kept: Sequence[NDArray[np.intp]] | None = None) -> None:
        self.incomes = incomes
        self.kept = kept
        self.shape = tuple(len(axis) for axis in incomes)

    def total(self, start: float, by_axis: Sequence[Array]) -> Array:
        """Return `start + by_axis[0][i] + by_axis[1][j] + ...` for each cell, in order."""
        if self.kept is None:
            return np.asarray(reduce(np.add.outer, by_axis[1:], by_axis[0] + start)).ravel()
        return np.asarray(sum(values[index] for values, index in zip(by_axis, self.kept, strict=True)) + start)

    def cell(self, position: int) -> Cell:
        if self.kept is None:
            return tuple(int(index) for index in np.unravel_index(position, self.shape))
        return tuple(int(index[position]) for index in self.kept)


class Search:
    """One search of a grid, from some known `cuts`. `evaluate` gives a cell's own cut."""

    def __init__(
        self,
        grid: Grid,
        cuts: Sequence[Cut],
        penalty: float,
        evaluate: Callable[[Cell], Cut],
        max_excess: float | None,
    ) -> None:
        self._grid = grid
        self._penalty = penalty
        self._evaluate = evaluate
        self._max_excess = max_excess
        self._incomes = grid.total(0.0, grid.incomes)
        self._ceilings = self._incomes.copy()
        self._revenues: dict[int, float] = {}
        """The evaluated cells, by position. One that breaks the cap has minus infinity."""
        self._best = -math.inf
        for cut in cuts:
            self._apply(cut)

    def first_best(self, tolerance: float = TIE) -> Cell | None:
        """Return the first cell within `tolerance` of the best revenue, or None if every cell breaks the cap."""
        # The best must be known more closely than the tolerance, or the first cell within it could be missed.
        if not self._close_in(tolerance / 10):
            return None
        while True:
            position = int((self._ceilings >= self._best - abs(self._best) * tolerance).argmax())
            if position in self._revenues:
                return self._grid.cell(position)
            self._visit(position)

    def good_enough(self, tolerance: float, start: Cell | None) -> Cell | None:
        """Return any cell within `tolerance` of the best, sooner. The grid must be whole for a `start` to be given."""
        if start:
            self._visit(int(np.ravel_multi_index(start, self._grid.shape)))
        if not self._close_in(tolerance):
            return None
        return self._grid.cell(max(self._revenues, key=self._revenues.__getitem__))

    def _close_in(self, tolerance: float) -> bool:
        """Evaluate cells until none can beat the best by more than `tolerance`. Tell whether any meets the cap."""
        while True:
            position = int(self._ceilings.argmax())
            ceiling = self._ceilings[position]
            if ceiling == -math.inf:
                return False
            if self._best > -math.inf and ceiling <= self._best + abs(self._best) * tolerance:
                return True
            self._visit(position)

    def _visit(self, position: int) -> None:
        cell = self._grid.cell(position)
        cut = self._evaluate(cell)
        if not math.isfinite(cut.excess):
            raise FloatingPointError(f"the excess at {cell} is {cut.excess}")
        revenue = float(self._incomes[position]) - self._penalty * cut.excess
        self._revenues[position] = revenue if meets(cut.excess, self._max_excess) else -math.inf
        self._best = max(self._best, self._revenues[position])
        self._apply(cut)
        for known, own in self._revenues.items():  # Rounding in a cut must not change what is known.
            self._ceilings[known] = own

    def _apply(self, cut: Cut) -> None:
        grid = self._grid
        if self._max_excess is not None:
            breaks_cap = grid.total(*cut) > most_excess(self._max_excess) + CUT_ROUNDING * abs(cut.excess)
            self._ceilings[breaks_cap] = -math.inf
        by_axis = [fares - self._penalty * excess for fares, excess in zip(grid.incomes, cut.by_axis, strict=True)]
        np.minimum(self._ceilings, grid.total(-self._penalty * cut.excess, by_axis), out=self._ceilings)
