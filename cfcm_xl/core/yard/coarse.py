"""A large corridor's chain on a coarser grid, where one state stands for several containers. It steers rough searches.

Each count is split between the two nearest points of the grid, so that every mean stays as it is. That adds a little
spread, and so a little excess: about 0.01% of revenue, and much the same for neighbouring limits. Limits themselves are
not rounded, and neither are fares.
"""

import math
from collections.abc import Sequence

import numpy as np

from cfcm_xl.core.demand import Array
from cfcm_xl.core.model import Model

from .chain import solve_chain
from .solution import Yard

_POINTS = 64
"""The grid has about so many points over the capacity, divided by the root of the days that Standard may wait. The
error falls with the square of that, and the work grows with up to its cube."""
_LEAST_STEP = 3
"""A grid with shorter steps is hardly quicker than the exact chain."""


def grid_step(model: Model) -> int:
    """Return the containers between two points of the grid. A longer lead time absorbs more spread.

    Lead time 2 absorbs too little, and its chain is quick anyway.
    """
    if not model.is_large or not model.is_pair or model.lead_time <= 2:
        return 1
    step = round(model.capacity * math.sqrt(model.lead_time - 1) / _POINTS)
    return step if step >= _LEAST_STEP else 1


def solve_coarsely(standard: Sequence[Array], slots: Sequence[Array], lead_time: int, step: int) -> list[Yard]:
    """Do as `solve_chain`, on a grid with such a `step`. The yards are in single containers again."""
    batches = [np.append(_on_grid(chances[:-1], step), 0) for chances in standard]  # with the spare zero
    yards = solve_chain(batches, [_on_grid(chances, step) for chances in slots], lead_time)
    return [
        _in_containers(yard, step, len(batch), len(free))
        for yard, batch, free in zip(yards, standard, slots, strict=True)
    ]


def _on_grid(chances: Array, step: int) -> Array:
    """Return the chances of 0, `step`, 2 x `step`, ..., given those of 0, 1, 2, ..."""
    points = math.ceil((len(chances) - 1) / step) + 1
    padded = np.zeros(points * step)
    padded[: len(chances)] = chances
    by_point = padded.reshape(points, step)
    to_next_point = by_point @ (np.arange(step) / step)
    on_grid: Array = by_point.sum(axis=1) - to_next_point
    on_grid[1:] += to_next_point[:-1]
    return on_grid


def _in_containers(yard: Yard, step: int, batch_size: int, slots_size: int) -> Yard:
    """Return a coarse yard by single containers. A marginal holds halfway along the step over which it was taken."""
    ((lead_time, of_container),) = yard.batch_marginals.items()
    one_more = (np.arange(batch_size - 1) + 0.5) / step - 0.5
    one_less = (np.arange(slots_size - 1) + 0.5) / step - 0.5
    of_slot = yard.slot_marginals[1:]
    return Yard(
        due=_spread_out(yard.due, step),
        empty=np.zeros(0),  # Only a group needs it, and that is never solved coarsely.
        carried_in=yard.carried_in * step,
        slot_marginals=np.append(yard.slot_marginals[0], _between(of_slot, one_less)),
        batch_marginals={lead_time: _between(of_container, one_more)},
    )


def _spread_out(chances: Array, step: int) -> Array:
    """Return the chances of 0, 1, 2, ..., of which only the points of the grid have any."""
    spread = np.zeros((len(chances) - 1) * step + 1)
    spread[::step] = chances
    return spread


def _between(values: Array, places: Array) -> Array:
    """Return the values at places between their own, which are 0, 1, 2, ..."""
    return np.asarray(np.interp(places, np.arange(len(values)), values)) if len(places) else places
