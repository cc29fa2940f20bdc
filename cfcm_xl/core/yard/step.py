"""One step of the chain: from x to max(draw - x, 0). Slots meeting containers, or containers meeting slots.

The chance of going from x to y > 0 depends on x + y alone, so a step needs no matrix to act on a vector, and two
steps multiply in time proportional to the size of the result.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.linalg import toeplitz
from scipy.linalg.blas import dgemm, dger

from cfcm_xl.core.demand import Array

_BLOCK = 40


class TooLargeError(Exception):
    """The chain cannot be solved in reasonable time."""


class Yard(NamedTuple):
    """One day of the cycle in the long run, as every chain reports it."""

    due: Array
    """The chance that 0, 1, ... containers from the yard must leave today. The first entry is not used."""
    empty: Array
    """The chance that ..., 2, 1 slots stay empty."""
    carried_in: float
    slot_risk: Array
    """The risk of one slot less, on a day with 0, 1, ... free."""
    batch_risks: dict[int, Array]
    """By lead time: the risk of one more container, on a day with 0, 1, ... in its batch."""


class Level(NamedTuple):
    """The states of one level, just before a fresh draw."""

    visits: Array
    """How often 0, 1, ... are left."""
    risk: Array
    """By the balance after the draw, lowest first."""


Sides: TypeAlias = tuple[list[Level], list[Level]]
"""The levels from 1 up before one day's departure, and those from 0 up before its batch."""


def mean(chances: Array) -> float:
    return float(chances @ np.arange(len(chances)))


def mean_waiting(oldest: Sequence[Array], batches: Sequence[Array]) -> float:
    """By age from 1 day up: the visits of the oldest batch, and the whole batches that wait behind an older one."""
    total, behind = mean(oldest[0]), 0.0
    for visits, batch in zip(oldest[1:], batches, strict=False):
        behind += mean(batch)
        total += mean(visits) + behind * float(visits.sum())
    return total


class Step:
    def __init__(self, chances: Array, size: int) -> None:
        """`chances` are those of the draw, and x runs below `size`."""
        self.chances, self.size = chances, size
        self._padded = np.zeros(2 * len(chances) + size + _BLOCK)
        self._padded[: len(chances)] = chances
        self._to_zero: Array = self._padded[:size].cumsum()

    def _window(self, rows: int, columns: int, start: int = 0) -> Array:
        """[x, y]: the chance of a draw of start + x + y."""
        return np.ndarray((rows, columns), np.float64, self._padded, 8 * start, (8, 8)).copy()

    def over(self) -> Array:
        """[x, y]: the chance that the draw is x + y."""
        return self._window(self.size, len(self.chances))

    def short(self) -> Array:
        """[x, y]: the chance that the draw is x - y."""
        return np.asarray(toeplitz(self._padded[: self.size], np.zeros(self.size)))

    def matrix(self) -> Array:
        matrix = self.over()
        matrix[:, 0] = self._to_zero
        return matrix

    def shortfall(self) -> Array:
        """[x]: the mean of max(x - draw, 0)."""
        means = np.zeros(self.size)
        self._to_zero[:-1].cumsum(out=means[1:])
        return means

    def mean_of(self, values: Array) -> Array:
        """matrix @ values"""
        means: Array = self._to_zero * values[0]
        if len(values) > 1:
            means += np.correlate(self._padded[1 : self.size + len(values) - 1], values[1:])
        return means

    def outcome_of(self, visits: Array) -> Array:
        """visits @ matrix"""
        outcome: Array = np.correlate(self._padded[: self.size + len(self.chances) - 1], visits)
        outcome[0] = visits @ self._to_zero
        return outcome

    def then(self, other: "Step") -> Array:
        """matrix @ other.matrix, in the column order that LAPACK factorises without a copy."""
        # Entry [x, z] sums over the states y in between. Its terms from y = _BLOCK + 1 on are the entry _BLOCK places
        # further down the diagonal, so only the first terms need multiplying.
        rows, columns = max(self.size, len(self.chances)), len(other.chances)
        product: Array = dgemm(1.0, self._window(_BLOCK, rows, 1).T, other._window(columns, _BLOCK, 1).T)
        if rows > _BLOCK:
            for end in range(columns - _BLOCK, 0, -_BLOCK):
                start = max(end - _BLOCK, 0)
                product[:-_BLOCK, start:end] += product[_BLOCK:, start + _BLOCK : end + _BLOCK]
        product = dger(1.0, self._to_zero, other.chances, a=product[: self.size], overwrite_a=True)
        product[:, 0] = self.mean_of(other._to_zero)
        return product
