"""The Standard stop for the coming weeks, from the days of a history before an `end`.

On steady demand it is the best stop for the fit. Where demand moves, a fit misses the runs of busy days and the link
between the classes, while a replay of recent days follows their noise. The stop is then halfway between the two.
"""

import math

import numpy as np

from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.history.fitting import recency_weights
from cfcm_xl.core.history.outlook import EQUAL_WEIGHTS
from cfcm_xl.core.history.record import History
from cfcm_xl.core.limits.search import meets
from cfcm_xl.core.limits.stop import BestStop, best_stop, if_it_pays
from cfcm_xl.core.model import Model
from cfcm_xl.core.yard.desk_by_day import compare_stops
from cfcm_xl.core.yard.disruptions import Disruptions, as_runs
from cfcm_xl.core.yard.full_desk import Stops, evaluate_stops
from cfcm_xl.core.yard.result import ROUNDING

from .walk_forward import WalkForward

_REPLAYED_DAYS = 168
_HALF_LIFE = 28.0
"""The replay is of so many last days of demand, and a day so far back counts half. It has only one number to choose,
but few days on which that matters, so it looks further back than the fit does."""
_MOST_SHIFTS = 60
"""The replay tries so many shifts, up and down. Closer ones would be lost when the shift is halved."""


def stop_for_coming_weeks(walk: WalkForward, end: int, *, rough: bool = False) -> BestStop:
    """Return the stop that would have been advised, with what it earns under the demand that was then expected."""
    outlook = walk.outlook(end)
    model = outlook.model
    by_fit = best_stop(model, walk.max_excess, rough=rough)
    if outlook.half_life == EQUAL_WEIGHTS or not by_fit.plan.has_stop:
        return by_fit
    replayed = np.flatnonzero(outlook.usual)[-_REPLAYED_DAYS:]
    recent = outlook.history.part(np.isin(np.arange(end), replayed))
    stops = _halfway_to_replay(model, by_fit.plan.stops, recent, walk.half_life or _HALF_LIFE)
    plan = by_fit.plan if stops == by_fit.plan.stops else evaluate_stops(model, stops, rough=rough)
    if not meets(plan.excess, walk.max_excess):
        return by_fit
    return if_it_pays(plan, by_fit.until_full, walk.max_excess)


def _halfway_to_replay(model: Model, stops: Stops, recent: History, half_life: float) -> Stops:
    """Return the stops, all shifted by half of what would have earned most. A day that has none keeps none."""
    highest, has_stop = model.standard_room, np.less(stops, MAX_COUNT)
    reach = int(highest.max())
    step = math.ceil(reach / _MOST_SHIFTS)
    shifts = step * np.arange(-(reach // step), reach // step + 1)

    candidates = np.where(has_stop, np.add.outer(shifts, stops).clip(0), MAX_COUNT)
    requests, weights = as_runs(model, recent.requests(model)), recency_weights(recent.times, half_life)
    disruptions = Disruptions(model, recent.rows, requests.shape[2], seed=1)
    by_run, _ = compare_stops(model, candidates, requests, disruptions, weights)
    revenues = by_run.mean(axis=1)
    is_best = revenues >= revenues.max() - ROUNDING * abs(revenues.max())
    # Among equals the highest wins, but a shift counts only as far as it still leaves some stop.
    shift = min(int(shifts[is_best].max()), int((highest - stops)[has_stop].max()))

    halfway = np.add(stops, math.ceil(shift / 2)).clip(0)
    return tuple(np.where(has_stop & (halfway < highest), halfway, MAX_COUNT).tolist())
