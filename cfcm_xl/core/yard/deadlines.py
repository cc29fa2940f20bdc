"""The yard of any products, literally: the state is the number waiting for each deadline.

It is the last resort, for lead times that no smaller chain covers. An array of states has an axis for each day ahead.
A day turns the first axis from the containers due into the slots left, adds each lead time's bookings along its own
axis, and then loads the slots in order of deadline.
"""

import math
from collections.abc import Mapping

import numpy as np
from scipy.linalg import convolution_matrix

from cfcm_xl.core.demand import Array

from .long_run import stationary_by_iteration
from .solution import TooLargeError, Yard, mean
from .step import Step

MOST_STATES = 400_000
"""A chain with more states takes seconds for each set of limits, so simulation gives an estimate instead."""
_MOST_STEPS = 200
"""An iteration that has not settled by then is taken as too large too."""


class _Chain:
    """One day, in stages: the morning, after the containers due are loaded, and after each lead time's bookings."""

    def __init__(self, batches: Mapping[int, Array], free: Array) -> None:
        days_ahead = range(1, max(batches))
        self.sizes = [1 + sum(len(batch) - 1 for lead, batch in batches.items() if lead > day) for day in days_ahead]
        if len(free) * math.prod(self.sizes) > MOST_STATES:
            raise TooLargeError
        self.morning_shape = (*self.sizes, 1)  # Nothing waits yet for the last deadline.
        self.load = Step(free, self.sizes[0])
        self.steps = [(0, self.load.matrix().T)]
        """Each step is an axis, and the matrix [to, from] that acts along it."""
        for lead in sorted(batches):
            self.steps.append((lead - 1, convolution_matrix(batches[lead], self.morning_shape[lead - 1])))

        # Loading is no draw: each state of the last stage leads to one of tomorrow's, and leaves some slots empty.
        slots, *waiting = np.ogrid[tuple(slice(size) for size in (len(free), *self.sizes))]
        self.tomorrow = np.zeros_like(slots)
        for size, count in zip(self.sizes, waiting, strict=True):
            self.tomorrow = self.tomorrow * size + np.maximum(count - slots, 0)
            slots = np.maximum(slots - count, 0)
        self.empty_slots = slots

    def visits_by_stage(self, morning: Array) -> list[Array]:
        stages = [morning.reshape(self.morning_shape)]
        for axis, matrix in self.steps:
            stages.append(_along(matrix, stages[-1], axis))
        return stages

    def values_by_stage(self, tomorrow: Array) -> list[Array]:
        stages = [tomorrow[self.tomorrow]]
        for axis, matrix in reversed(self.steps):
            stages.insert(0, _along(matrix.T, stages[0], axis))
        return stages

    def forward(self, visits: Array) -> Array:
        evening = self.visits_by_stage(visits)[-1]
        return np.bincount(self.tomorrow.ravel(), evening.ravel(), len(visits)).astype(np.float64)

    def backward(self, values: Array) -> Array:
        return self.values_by_stage(values)[0].ravel()


def by_deadline(batches: Mapping[int, Array], free: Array) -> Yard:
    """Return the yard for identical days. `batches` are by lead time, from 2 up, and each ends with a spare zero."""
    chain = _Chain(batches, free)
    trucked = chain.load.shortfall().repeat(math.prod(chain.sizes[1:]))
    found = stationary_by_iteration(chain.forward, chain.backward, trucked, min(len(trucked) + 2, _MOST_STEPS))
    if not found:
        raise TooLargeError
    visits, values = chain.visits_by_stage(found[0]), chain.values_by_stage(found[1])

    batch_marginals = {
        lead: _batch_marginals(visits[stage], values[stage + 1], lead - 1, len(batches[lead]))
        for stage, lead in enumerate(sorted(batches), 1)
    }
    morning, evening = visits[0], visits[-1]
    empty = np.bincount(np.broadcast_to(chain.empty_slots, evening.shape).ravel(), evening.ravel()).astype(np.float64)
    by_deadline = [np.moveaxis(morning, axis, 0).reshape(size, -1).sum(axis=1) for axis, size in enumerate(chain.sizes)]
    return Yard(
        due=by_deadline[0],
        empty=empty[:0:-1],
        carried_in=sum(map(mean, by_deadline)),
        slot_marginals=_slot_marginals(morning, values[1], len(free)),
        batch_marginals=batch_marginals,
    )


def _batch_marginals(visits: Array, values_after: Array, axis: int, batch_sizes: int) -> Array:
    """Return the marginal excess by the size of a batch that is added along `axis`."""
    before = np.arange(visits.shape[axis])[:, None]
    worth = _joint(visits, values_after, axis)[before, before + np.arange(batch_sizes)].sum(axis=0)
    return np.asarray(np.diff(worth))


def _slot_marginals(morning: Array, values_after: Array, slot_counts: int) -> Array:
    """Return the marginal excess of one slot less, by the slots that are free."""
    due = np.arange(morning.shape[0])[:, None]
    left = np.arange(slot_counts) - due  # as [due, free]; below zero, so many go by truck
    chances_due = morning.sum(axis=tuple(range(1, morning.ndim)))
    worth = _joint(morning, values_after, 0)[due, left.clip(0)].sum(axis=0) + chances_due @ (-left).clip(0)
    return np.append(1, -np.diff(worth))


def _joint(visits: Array, values: Array, axis: int) -> Array:
    """Return visits times values, summed over all other axes, as [place of the visit, place of the value]."""
    others = [other for other in range(visits.ndim) if other != axis]
    return np.tensordot(visits, values, (others, others))


def _along(matrix: Array, array: Array, axis: int) -> Array:
    """Return the array after the matrix, as [to, from], has acted along one axis."""
    before = math.prod(array.shape[:axis])
    flat = array.reshape(before, array.shape[axis], -1)
    # Along the last axis, one large product is much quicker than many small ones.
    result = flat[..., 0] @ matrix.T if flat.shape[2] == 1 else matrix @ flat
    return np.asarray(result).reshape(*array.shape[:axis], len(matrix), *array.shape[axis + 1 :])
