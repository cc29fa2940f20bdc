"""One step of the chain goes from x to max(draw - x, 0): slots meet containers, or containers meet slots.

The paper's transitions, equations (9) to (17), are two such steps. First R_S waiting containers meet the C - D_E slots
that Express left, which gives the free slots S of (15). Then S meets the new bookings D_S, which gives tomorrow's R_S.

The chance of going from x to y > 0 depends on x + y alone. So a step needs no matrix to act on a vector, and two steps
multiply in time proportional to the size of the result.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.linalg import toeplitz
from scipy.linalg.blas import dgemm, dger

from cfcm_xl.core.demand import Array

_BLOCK = 40
"""`Step.then` multiplies out so many terms. More is more arithmetic, and fewer is more passes of a Python loop."""
_FEW_ENTRIES = 6_000
"""Up to so many entries, looking each one up is quicker than making a sliding window."""


@lru_cache(maxsize=256)
def _sums(rows: int, columns: int) -> NDArray[np.intp]:
    """Return x + y, as [x, y]."""
    return np.add.outer(np.arange(rows), np.arange(columns))


class Step:
    """A step whose draw has the `chances` of 0, 1, ..., from the states x below `size`."""

    def __init__(self, chances: Array, size: int) -> None:
        self.chances = chances
        self.size = size
        self._padded = np.zeros(2 * len(chances) + size + _BLOCK)
        self._padded[: len(chances)] = chances
        self._to_zero: Array = self._padded[:size].cumsum()

    def _window(self, rows: int, columns: int, start: int = 0) -> Array:
        """Return, as [x, y], the chance of a draw of start + x + y."""
        if rows * columns <= _FEW_ENTRIES:
            return self._padded[start:].take(_sums(rows, columns))
        return sliding_window_view(self._padded[start : start + rows + columns - 1], columns).copy()

    def over(self) -> Array:
        """Return, as [x, y], the chance that the draw is x + y."""
        return self._window(self.size, len(self.chances))

    def short(self) -> Array:
        """Return, as [x, y], the chance that the draw is x - y."""
        return np.asarray(toeplitz(self._padded[: self.size], np.zeros(self.size)))

    def matrix(self) -> Array:
        """Return, as [x, y], the chance of going from x to y."""
        matrix = self.over()
        matrix[:, 0] = self._to_zero
        return matrix

    def shortfall(self) -> Array:
        """Return, for each x, the mean of max(x - draw, 0). For a departure that is the excess E_S of (7)."""
        means = np.zeros(self.size)
        self._to_zero[:-1].cumsum(out=means[1:])
        return means

    def mean_of(self, values: Array) -> Array:
        """Return `matrix() @ values`, without building the matrix."""
        means: Array = self._to_zero * values[0]
        if len(values) > 1:
            means += np.correlate(self._padded[1 : self.size + len(values) - 1], values[1:])
        return means

    def outcome_of(self, visits: Array) -> Array:
        """Return `visits @ matrix()`, without building the matrix."""
        outcome: Array = np.correlate(self._padded[: self.size + len(self.chances) - 1], visits)
        outcome[0] = visits @ self._to_zero
        return outcome

    def then(self, other: "Step") -> Array:
        """Return `matrix() @ other.matrix()`, in the column order that LAPACK factorises without a copy."""
        # Entry [x, z] sums over the states y in between. Its terms from y = _BLOCK + 1 on are the entry _BLOCK places
        # further down the diagonal, so only the first terms need multiplying.
        rows, columns = max(self.size, len(self.chances)), len(other.chances)
        product: Array = dgemm(1.0, self._window(_BLOCK, rows, 1).T, other._window(columns, _BLOCK, 1).T)
        if rows > _BLOCK:
            for end in range(columns - _BLOCK, 0, -_BLOCK):
                start = max(end - _BLOCK, 0)
                product[:-_BLOCK, start:end] += product[_BLOCK:, start + _BLOCK : end + _BLOCK]
        # That leaves the paths through y = 0, and those that end in z = 0.
        product = dger(1.0, self._to_zero, other.chances, a=product[: self.size], overwrite_a=True)
        product[:, 0] = self.mean_of(other._to_zero)
        return product
