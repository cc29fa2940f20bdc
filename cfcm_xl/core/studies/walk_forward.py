"""How much more recent days should count: chosen by what it would have earned, from earlier days alone."""

from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Mask
from cfcm_xl.core.history.assumptions import drifts
from cfcm_xl.core.history.fitting import MIN_DAYS, recency
from cfcm_xl.core.history.outlook import EQUAL_WEIGHTS, dips, outlook
from cfcm_xl.core.history.record import History
from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.model import Model
from cfcm_xl.core.yard.day_by_day import replay
from cfcm_xl.core.yard.disruptions import as_runs
from cfcm_xl.core.yard.result import Result, evaluate_limits

from .policies import best_by_day

FIRST_DAYS, LEAST_TESTED = 56, 28
_SHORTEST_PERIOD, _LONGEST_PERIOD, _MOST_PERIODS = 14, 42, 12
HALF_LIVES = (14.0, 28.0, 7.0, EQUAL_WEIGHTS)
"""Among equals, and where there is nothing to go by yet, the first."""
_MEMORY = 112
"""The half-life of the money by which they are judged."""
_LEAD_FOR_ALIKE = 0.003
"""Once demand has been seen to move, counting all days alike risks far more than it can gain."""


class Outlook(NamedTuple):
    model: Model
    half_life: float
    usual: Mask
    """The recorded days that are not left out as a dip."""


def periods(first: int, size: int) -> list[range]:
    """The last stretch of `size` days, none before day number `first`."""
    start = max(first, FIRST_DAYS, size - _MOST_PERIODS * _LONGEST_PERIOD)
    if size - start < LEAST_TESTED:
        return []
    parts = np.array_split(np.arange(start, size), min((size - start) // _SHORTEST_PERIOD, _MOST_PERIODS))
    return [range(part[0], part[-1] + 1) for part in parts]


class WalkForward:
    """An `end` is a day number: only the days before it are known. A `half_life` that is given is always used."""

    def __init__(self, history: History, model: Model, max_excess: float | None, half_life: float | None) -> None:
        self.history, self.model, self.max_excess, self.half_life = history, model, max_excess, half_life
        rows = {row for row, _ in history.fitted}
        self.first = max((int(np.flatnonzero(history.rows == row)[MIN_DAYS - 1]) + 1 for row in rows), default=0)
        """The first end at which every demand can be fitted."""
        self.periods = periods(self.first, len(history.dates))
        self._known: dict[int, tuple[History, Mask]] = {}
        self._chosen: dict[int, float] = {}
        self._models: dict[tuple[float, int], Model] = {}
        self._plans: dict[tuple[float, int], Result] = {}
        self._requests: dict[range, Counts] = {}

    def outlook(self, end: int) -> Outlook:
        if end not in self._chosen:
            self._chosen[end] = self.half_life or self._best_half_life(end)
        return Outlook(self._model(self._chosen[end], end), self._chosen[end], self._until(end)[1])

    def plan(self, end: int) -> Result:
        """The limits that would have been advised."""
        return self._plan(self.outlook(end).half_life, end)

    def _until(self, end: int) -> tuple[History, Mask]:
        if end not in self._known:
            known, as_given = self.history.until(end), self.half_life == EQUAL_WEIGHTS or not self.history.fitted
            self._known[end] = known, np.ones(end, bool) if as_given else ~dips(known)
        return self._known[end]

    def _model(self, half_life: float, end: int) -> Model:
        if (half_life, end) not in self._models:
            known, usual = self._until(end)
            self._models[half_life, end] = outlook(known, self.model, half_life, usual)
        return self._models[half_life, end]

    def _plan(self, half_life: float, end: int) -> Result:
        if (half_life, end) not in self._plans:
            earlier = [period.start for period in self.periods if period.start < end]
            model, near = self._model(half_life, end), None
            if len(model.days) > 1 and earlier:
                near = self._plan(half_life, earlier[-1])
            elif len(model.days) > 1 and model.is_large:
                near = (
                    self._plan(EQUAL_WEIGHTS, end)
                    if half_life != EQUAL_WEIGHTS
                    else best_limits(model, self.max_excess)
                )
            self._plans[half_life, end] = best_by_day(model, max_excess=self.max_excess, near=near)
        return self._plans[half_life, end]

    def _best_half_life(self, end: int) -> float:
        known, usual = self._until(end)
        if not known.fitted or not drifts(known.part(usual)):
            return EQUAL_WEIGHTS
        past = [period for period in self.periods if period.stop <= end]
        if not past:
            return HALF_LIVES[0]
        weights = recency(self.history.times[past[0].start : past[-1].stop], _MEMORY)
        earned, now = {}, self._model(HALF_LIVES[0], end)
        for half_life in HALF_LIVES:
            # No period has yet tried a change of the last weeks, so the model speaks for one more.
            ahead = evaluate_limits(now, self._plan(half_life, end).limits).revenue
            earned[half_life] = float(weights @ self._earned(half_life, past)) + _SHORTEST_PERIOD * ahead
        earned[EQUAL_WEIGHTS] -= _LEAD_FOR_ALIKE * abs(earned[EQUAL_WEIGHTS])
        return max(HALF_LIVES, key=earned.__getitem__)

    def _earned(self, half_life: float, past: list[range]) -> Array:
        rows = self.history.rows
        in_force = np.vstack([self._plan(half_life, period.start).limits[rows[period]] for period in past])
        requests = as_runs(self.model, np.hstack(list(map(self._requests_of, past))))
        log = replay(self.model, in_force, requests, rows[past[0].start : past[-1].stop])
        return np.asarray(log.revenue(self.model).mean(axis=1))

    def _requests_of(self, period: range) -> Counts:
        """With a draw for what limits hid. On bookings alone, lower limits would always seem the better."""
        if period not in self._requests:
            known = self._until(period.stop)[0]
            days = known.part(np.arange(period.stop) >= period.start)
            hidden = days.censored.any()
            self._requests[period] = days.requests(self._model(HALF_LIVES[0], period.stop)) if hidden else days.counts
        return self._requests[period]
