"""The yard of any products, literally: the state is the number waiting for each deadline.

It is the last resort, for lead times that no smaller chain covers. An array has an axis for each day ahead. A day turns
the first axis into the slots left, adds each lead time's bookings along its own axis, and loads in order.
"""

import math
from collections.abc import Mapping
from itertools import accumulate

import numpy as np
from scipy.linalg import convolution_matrix

from cfcm_xl.core.demand import Array

from .long_run import stationary_by_iteration
from .step import Step, TooLargeError, Yard, mean

MOST_STATES = 400_000


def _along(matrix: Array, values: Array, axis: int) -> Array:
    before = math.prod(values.shape[:axis])
    flat = values.reshape(before, values.shape[axis], -1)
    result = flat[..., 0] @ matrix.T if flat.shape[2] == 1 else matrix @ flat
    return np.asarray(result).reshape(*values.shape[:axis], len(matrix), *values.shape[axis + 1 :])


def by_deadline(batches: Mapping[int, Array], free: Array) -> Yard:
    """For identical days. `batches` are by lead time, from 2 up, and each ends with a spare zero."""
    ahead = range(1, max(batches))
    sizes = [1 + sum(len(batch) - 1 for lead, batch in batches.items() if lead > day) for day in ahead]
    if len(free) * math.prod(sizes) > MOST_STATES:
        raise TooLargeError
    load, morning = Step(free, sizes[0]), (*sizes, 1)
    steps = [(0, load.matrix().T)] + [
        (lead - 1, convolution_matrix(batches[lead], morning[lead - 1])) for lead in sorted(batches)
    ]
    slots, *waiting = np.ogrid[tuple(slice(size) for size in (len(free), *sizes))]
    target = np.zeros_like(slots)
    for size, count in zip(sizes, waiting, strict=True):
        target, slots = target * size + np.maximum(count - slots, 0), np.maximum(slots - count, 0)

    def forwards(visits: Array) -> list[Array]:
        return list(
            accumulate(steps, lambda each, step: _along(step[1], each, step[0]), initial=visits.reshape(morning))
        )

    def backwards(values: Array) -> list[Array]:
        return list(
            accumulate(steps[::-1], lambda each, step: _along(step[1].T, each, step[0]), initial=values[target])
        )[::-1]

    cost = load.shortfall().repeat(math.prod(sizes[1:]))
    found = stationary_by_iteration(
        lambda visits: np.bincount(target.ravel(), forwards(visits)[-1].ravel(), len(cost)).astype(np.float64),
        lambda values: backwards(values)[0].ravel(),
        cost,
        min(len(cost) + 2, 200),
    )
    if not found:
        raise TooLargeError
    risks, stages = {}, forwards(found[0])
    for (axis, _), visits, values in zip(steps, stages, backwards(found[1])[1:], strict=False):
        others = [at for at in range(visits.ndim) if at != axis]
        joint, before = np.tensordot(visits, values, (others, others)), np.arange(visits.shape[axis])[:, None]
        if axis:
            risks[axis + 1] = np.diff(joint[before, before + np.arange(len(batches[axis + 1]))].sum(axis=0))
        else:
            left = np.arange(len(free)) - before
            worth = joint[before, left.clip(0)].sum(axis=0) + visits.sum(axis=tuple(others)) @ (-left).clip(0)
            risks[1] = np.append(1, -np.diff(worth))
    empty = np.bincount(np.broadcast_to(slots, stages[-1].shape).ravel(), stages[-1].ravel()).astype(np.float64)
    by_day = [np.moveaxis(stages[0], axis, 0).reshape(size, -1).sum(axis=1) for axis, size in enumerate(sizes)]
    return Yard(by_day[0], empty[:0:-1], sum(map(mean, by_day)), risks.pop(1), risks)
