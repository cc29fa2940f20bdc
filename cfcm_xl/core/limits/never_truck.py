"""The best limits by day under which nothing is trucked, even if every limit is reached on every day.

Every container has a run of days on which it may leave. By Hall's theorem, all containers find a slot if each run of
days has slots enough for those that must leave within it. The limits that meet these conditions form a polymatroid,
and the fares of (5) and (6) are concave in each limit. So the greedy rule is optimal: raise the limit that earns most
from one more container, until none can rise.
"""

import numpy as np

from cfcm_xl.core.demand import Counts, Mask, arriving_means
from cfcm_xl.core.model import Limits, Model


def never_truck_limits(model: Model, spare: int = 0) -> Limits:
    """Return the limits as [day, product]. They rely on no no-show, and on no departure that may be cancelled.

    With `spare` slots, each run of days is taken to have so many more than it has.
    """
    slots, must_leave = _runs_of_days(model)
    slots += spare
    candidates = np.arange(model.capacity * model.lead_time + 1)
    volumes = np.array([arriving_means(demand, candidates) for demand in model.demands.values()])
    fares = np.tile(model.fares, len(model.days))
    marginal_fares = fares[:, None] * np.diff(volumes)  # [limit, k]: what the container after the k-th earns

    limits = np.zeros(len(fares), np.int64)
    can_rise = np.ones(len(fares), np.bool_)
    best_first = np.argsort(-marginal_fares, axis=None, kind="stable")[: np.count_nonzero(marginal_fares > 0)]
    for limit in (best_first // marginal_fares.shape[1]).tolist():
        if not can_rise[limit]:
            continue
        if slots[must_leave[limit]].min() > 0:
            slots -= must_leave[limit]
            limits[limit] += 1
        else:
            can_rise[limit] = False
    return limits.reshape(len(model.days), -1)


def _runs_of_days(model: Model) -> tuple[Counts, Mask]:
    """Return the sure slots of each run of days, and as [limit, run] whether a limit's containers must leave within it.

    Limits are numbered by day and then by product. Runs wrap round the timetable, and the last run is all of it.
    """
    period = len(model.days)
    sure_slots = np.array([0 if day.cancelled else day.capacity for day in model.days], np.int64)
    booking_days = np.repeat(np.arange(period), len(model.fares))
    lead_times = np.tile(model.lead_times, period)
    slots, must_leave = [], []
    for first in range(period):
        for length in range(1, period):
            slots.append(np.roll(sure_slots, -first)[:length].sum())
            must_leave.append((booking_days - first) % period + lead_times <= length)
    slots.append(sure_slots.sum())
    must_leave.append(np.ones(len(lead_times), np.bool_))
    return np.array(slots), np.column_stack(must_leave)
