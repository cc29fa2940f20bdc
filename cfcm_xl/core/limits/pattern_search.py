"""The last resort for Products whose chain is too large: a pattern search, on simulated days."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from cfcm_xl.core.demand import Counts
from cfcm_xl.core.yard.result import Result, evaluate_limits

from .cuts import Cuts
from .search import meets

_ALMOST_ALL = 0.99
"""The first limits accept at most this share of a product's requests. Higher ones show no slope."""
_STEP_OF_CAPACITY = 8
"""The first step is about the capacity over this. It is halved down to 1."""
_LEAST_GAIN = 1e-7
"""A move must gain this share of revenue. Smaller gains would only follow the noise of the simulated days."""


def pattern_search(cuts: Cuts, max_excess: float | None) -> Result:
    """Return the best limits found by moving one limit, or trading between two, in ever smaller steps."""
    model, tops = cuts.model, [axis.top for axis in cuts.axes]
    unit_steps = np.eye(len(tops), dtype=np.int64)
    single = [*unit_steps, *-unit_steps]
    trades = [one - other for one, other in itertools.permutations(unit_steps, 2)]

    def worth(cell: Counts, simulate: bool) -> float:
        """Return the revenue. Limits that break the cap are worth less than any that meet it."""
        result = evaluate_limits(model, cuts.limits_at(tuple(cell)), simulate=simulate)
        return result.revenue if meets(result.excess, max_excess) else -result.excess

    def settled(cell: Counts, moves: Sequence[Counts], *, simulate: bool) -> Counts:
        best, before = worth(cell, simulate), -math.inf
        while best > before:
            before = best
            for move in moves:
                moved = (cell + move).clip(0, tops)
                found = worth(moved, simulate)
                if found > best + _LEAST_GAIN * abs(best):
                    best, cell = found, moved
        return cell

    cell = _filled_by_fare(cuts)
    for power in reversed(range((model.capacity // _STEP_OF_CAPACITY).bit_length() + 1)):
        cell = settled(cell, [2**power * move for move in (*single, *trades)], simulate=True)
    cell = settled(cell, single, simulate=False)  # Around the best limits, the chain may be small enough after all.
    return evaluate_limits(model, cuts.limits_at(tuple(cell)))


def _filled_by_fare(cuts: Cuts) -> Counts:
    """Return the limits that fill the slots on average, the dearest product first."""
    room = cuts.model.days[0].mean_slots
    cell = np.zeros(len(cuts.axes), np.int64)
    for number in sorted(range(len(cuts.axes)), key=lambda number: -cuts.model.fares[cuts.axes[number].product]):
        volume = cuts.axes[number].volume
        cell[number] = np.searchsorted(volume, min(room, _ALMOST_ALL * volume[-1]))
        room = max(room - volume[cell[number]], 0)
    return cell
