"""Moving every day's limits together, with lead time 2: one pass of beam search over the timetable.

The solved chain gives the yard on the first morning, and what each number waiting costs on every later one. From there,
each day tries a few limits around its own. Paths that leave about as many waiting on average are rivals, and only the
one that earns most goes on. A change that comes round to the first morning is not seen, so the chain must confirm it.
"""

from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model
from cfcm_xl.core.yard.arrivals import Arrivals, arrivals
from cfcm_xl.core.yard.cycle import overnight
from cfcm_xl.core.yard.step import Step

_MOST_PATHS = 60
"""So many paths go on to the next day. The work grows in proportion."""
_RIVALS_WITHIN = 0.03
"""Paths are rivals if their mean numbers waiting are this close. Any closer, and near copies would fill the beam."""


class _Paths(NamedTuple):
    """The paths that go on after one day. Arrays run by path."""

    waiting: Array
    """As [path, n]: the chance that n wait tomorrow morning."""
    earned: Array
    limits: Counts
    """As [path, day, product]. Days that are still to come have 0."""


def sweep(model: Model, limits: Limits, lowest: Limits, highest: Limits, first: int) -> Counts:
    """Return limits within the bounds, as [path, day, product], the most promising first.

    The pass starts on day `first`, from the yard that `limits` leave there.
    """
    now = [arrivals(day, model.lead_times, own) for day, own in zip(model.days, limits.tolist(), strict=True)]
    batches = [_batch(today, most) for today, most in zip(now, highest[:, STANDARD], strict=True)]
    evenings = overnight(batches, [today.free for today in now])
    first_morning, _ = evenings[first - 1]
    paths = _Paths(first_morning[None], np.zeros(1), np.zeros((1, *limits.shape), np.int64))
    for day in (*range(first, len(model.days)), *range(first)):
        _, trucked_later = evenings[day]
        express, standard = (range(low, high + 1) for low, high in zip(lowest[day], highest[day], strict=True))
        paths = _after_day(model, day, paths, express, standard, trucked_later)
    return paths.limits


def _after_day(model: Model, day: int, paths: _Paths, express: range, standard: range, trucked_later: Array) -> _Paths:
    """Try every path with every pair of limits, and return those that go on."""
    today = model.days[day]
    loaded = [_load(model, today.capacity, arrivals(today, model.lead_times, (limit, 0)), paths) for limit in express]
    free = np.vstack([slots for slots, _ in loaded])  # as [Express limit and path, slots left]
    booked = [arrivals(today, model.lead_times, (0, limit)) for limit in standard]
    steps = [Step(_batch(each, standard[-1]), today.capacity + 1).matrix() for each in booked]

    def mean_tomorrow(by_waiting: Array) -> Array:
        return np.asarray(free @ np.column_stack([step @ by_waiting for step in steps])).ravel()

    # These run by Express limit, then by path, and then by Standard limit.
    standard_fares = [model.fares[STANDARD] * each.volumes[STANDARD] for each in booked]
    earned = np.add.outer(np.concatenate([so_far for _, so_far in loaded]), standard_fares).ravel()
    best_first = np.argsort(model.penalty * mean_tomorrow(trucked_later) - earned)
    mean_waiting = mean_tomorrow(np.arange(len(trucked_later), dtype=np.float64))
    _, best_of_rivals = np.unique((mean_waiting[best_first] / _RIVALS_WITHIN).round(), return_index=True)
    kept = best_first[np.sort(best_of_rivals)[:_MOST_PATHS]]

    rows, standard_index = np.divmod(kept, len(standard))
    express_index, earlier_path = np.divmod(rows, len(paths.earned))
    limits = paths.limits[earlier_path]
    limits[:, day, EXPRESS] = express.start + express_index
    limits[:, day, STANDARD] = standard.start + standard_index
    waiting = np.empty((len(kept), len(trucked_later)))
    for index, step in enumerate(steps):
        waiting[standard_index == index] = free[rows[standard_index == index]] @ step
    return _Paths(waiting, earned[kept], limits)


def _batch(today: Arrivals, highest_limit: int) -> Array:
    """Return the distribution of D_S, as long as under the highest limit that is tried, with its spare zero."""
    return np.append(today.batches[2], np.zeros(highest_limit + 2 - len(today.batches[2])))


def _load(model: Model, capacity: int, today: Arrivals, paths: _Paths) -> tuple[Array, Array]:
    """Return, for each path, the chances of the slots left for today's batch, and what it has then earned."""
    load = Step(today.free, paths.waiting.shape[1])
    free = np.zeros((len(paths.earned), capacity + 1))
    free[:, : len(load.chances)] = paths.waiting @ load.matrix()
    trucked = paths.waiting @ load.shortfall() + today.overflow
    return free, model.fares[EXPRESS] * today.volumes[EXPRESS] - model.penalty * trucked + paths.earned
