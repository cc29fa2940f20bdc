"""A quadratic model of the excess around one solved set of limits, on which moves cost next to nothing to try.

With v the changes in the mean numbers accepted, the change in excess is taken to be

    sum over limits of (the change if that limit moved alone) + v @ coupling @ v / 2

Limits are numbered 0, 1, ... here, whatever their day and product.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from cfcm_xl.core.demand import Array

Integers: TypeAlias = NDArray[np.intp]

_STEP_DIVISOR = 4
"""Steps shorten by this factor. A smaller one takes more rounds, and a larger one more moves in each."""


@dataclass(frozen=True)
class Quadratic:
    """Changes over one round of the timetable. Tables are [limit, k], for that limit alone being k."""

    volume: Array
    fares: Array
    """It is minus infinity where the model is not trusted."""
    excess: Array
    coupling: Array
    """As [limit, limit]: how one more container on average under one raises the marginal excess at the other."""
    penalty: float
    room: float
    """The excess may rise by this much within the cap."""
    least_gain: float
    """A move must gain more than this."""
    longest_step: int = 1
    """On a large corridor, limits first move by so many at a time."""

    def gain(self, limits: Integers) -> float:
        """Return what the limits earn above the solved ones, or minus infinity if they break the cap."""
        excess = self._excess(limits)
        if excess > self.room:
            return -np.inf
        return float(self.fares[np.arange(len(limits)), limits].sum()) - self.penalty * excess

    def ascend(self, start: Integers, held: int | None = None) -> Integers:
        """Return the peak that steepest ascent reaches from `start`, with one limit `held` if that is given."""
        limits, step = start, self.longest_step
        while step > 1:
            limits = self._ascend(limits, held, step)
            step //= _STEP_DIVISOR
        return self._ascend(limits, held, 1)

    def _ascend(self, start: Integers, held: int | None, step: int) -> Integers:
        """Do so with one length of `step`.

        A move sets a limit a step higher, a step lower, or to what is best for it alone. Each time it takes the best
        move or the best two, since under a cap one limit can often rise only if another falls.
        """
        limits = start.copy()
        moved_limit = np.tile(np.arange(len(start)), 3)  # by move
        coupling = self.coupling[np.ix_(moved_limit, moved_limit)]
        same_limit = np.equal.outer(moved_limit, moved_limit)
        while True:
            volume, excess, gain = self._moving_alone(limits)
            if held is not None:
                gain[held] = -np.inf
            higher = np.minimum(limits + step, gain.shape[1] - 1)
            new_value = np.concatenate((higher, np.maximum(limits - step, 0), gain.argmax(axis=1)))
            moves = moved_limit, new_value

            # These are [move, move], with the single moves on the diagonal.
            joint_excess = coupling * np.outer(volume[moves], volume[moves])
            gains = np.add.outer(gain[moves], gain[moves]) - self.penalty * joint_excess
            gains[same_limit] = -np.inf
            np.fill_diagonal(gains, gain[moves])
            if self.room < np.inf:
                excesses = np.add.outer(excess[moves], excess[moves]) + joint_excess
                np.fill_diagonal(excesses, excess[moves])
                gains[excesses > self.room - self._excess(limits)] = -np.inf

            one, other = divmod(int(gains.argmax()), len(moved_limit))
            if not gains[one, other] > self.least_gain:
                return limits
            limits[moved_limit[[one, other]]] = new_value[[one, other]]

    def _moving_alone(self, limits: Integers) -> tuple[Array, Array, Array]:
        """Return the changes in volume, excess and revenue, as [limit, k], if one of `limits` went to k."""
        here = np.arange(len(limits)), limits
        volume = self.volume - self.volume[here][:, None]
        from_coupling = (self.coupling @ self.volume[here])[:, None] + self.coupling.diagonal()[:, None] * volume / 2
        excess = self.excess - self.excess[here][:, None] + volume * from_coupling
        gain = self.fares - self.fares[here][:, None] - self.penalty * excess
        gain[here] = -np.inf  # Staying is no move.
        return volume, excess, gain

    def _excess(self, limits: Integers) -> float:
        here = np.arange(len(limits)), limits
        return float(self.excess[here].sum() + self.volume[here] @ self.coupling @ self.volume[here] / 2)
