"""Moving every day's limits together, with lead time 2: one pass of beam search over the timetable.

The solved chain gives the yard on the first morning, and what each number waiting costs on every later one. From there,
each day tries a few limits around its own. Paths that leave about as many waiting on average are rivals, and only the
one that earns most goes on. A change that comes round to the first morning is not seen, so the chain must confirm it.
"""

import numpy as np

from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model
from cfcm_xl.core.yard.arrivals import Arrivals, arrivals
from cfcm_xl.core.yard.cycle import overnight
from cfcm_xl.core.yard.step import Step

_PATHS = 60
_ALIKE = 0.03
"""In containers waiting."""


def sweep(model: Model, limits: Limits, lowest: Limits, highest: Limits, first: int) -> Counts:
    """[path, day, product]: limits within the bounds, the most promising first. The pass starts on day `first`."""
    days, period, sizes = model.days, len(model.days), highest[:, STANDARD] + 2
    now = [arrivals(day, model.lead_times, own) for day, own in zip(days, limits.tolist(), strict=True)]
    nights = overnight(list(map(_batch, now, sizes)), [each.free for each in now])
    yards, earned, choices = nights[first - 1][0][None], np.zeros(1), []
    for at in (*range(first, period), *range(first)):
        day, trucked = days[at], nights[at][1]
        express, standard = map(range, lowest[at], highest[at] + 1)
        loads = (_load(model, day.capacity, arrivals(day, model.lead_times, (limit, 0)), yards) for limit in express)
        free, revenue = zip(*loads, strict=True)
        slots = np.vstack(free)  # [Express limit and path, slots left]
        booked = [arrivals(day, model.lead_times, (0, limit)) for limit in standard]
        books = [Step(_batch(each, sizes[at]), day.capacity + 1).matrix() for each in booked]
        fares = [model.fares[STANDARD] * each.volumes[STANDARD] for each in booked]
        totals = np.add.outer(np.add(revenue, earned).ravel(), fares).ravel()
        later, waiting = (
            (slots @ np.column_stack([book @ values for book in books])).ravel()
            for values in (trucked, np.arange(len(trucked)))
        )
        ranked = np.argsort(model.penalty * later - totals)
        kept = ranked[np.sort(np.unique((waiting[ranked] / _ALIKE).round(), return_index=True)[1])[:_PATHS]]
        rows, columns = np.divmod(kept, len(standard))
        choices.append((at, rows % len(yards), express.start + rows // len(yards), standard.start + columns))
        yards, earned = np.empty((len(kept), len(trucked))), totals[kept]
        for index, book in enumerate(books):
            yards[columns == index] = slots[rows[columns == index]] @ book
    paths, found = np.arange(len(yards)), np.zeros((len(yards), *limits.shape), np.int64)
    for at, before, *pair in reversed(choices):
        found[:, at], paths = np.column_stack(pair)[paths], before[paths]
    return found


def _batch(today: Arrivals, size: int) -> Array:
    """Of the same `size` for all limits tried."""
    return np.append(today.batches[2], np.zeros(size - len(today.batches[2])))


def _load(model: Model, capacity: int, today: Arrivals, yards: Array) -> tuple[Array, Array]:
    """For each path: the chances of the slots left for today's batch, and Express fares less trucking."""
    load = Step(today.free, yards.shape[1])
    free = np.zeros((len(yards), capacity + 1))
    free[:, : len(load.chances)] = yards @ load.matrix()
    trucked = yards @ load.shortfall() + today.overflow
    return free, model.fares[EXPRESS] * today.volumes[EXPRESS] - model.penalty * trucked
