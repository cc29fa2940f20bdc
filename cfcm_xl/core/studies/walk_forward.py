"""The advice as it would have been on any day of a history, from the earlier days alone.

That includes the half-life, which is chosen by what each would have earned so far. An `end` is a day number: only the
days before it are known.
"""

from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, Counts, Mask
from cfcm_xl.core.history.assumptions import drifts
from cfcm_xl.core.history.dips import dips
from cfcm_xl.core.history.fitting import MIN_DAYS, recency_weights
from cfcm_xl.core.history.outlook import EQUAL_WEIGHTS, outlook
from cfcm_xl.core.history.record import History
from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.model import Model
from cfcm_xl.core.yard.day_by_day import replay
from cfcm_xl.core.yard.disruptions import as_runs
from cfcm_xl.core.yard.result import Result, evaluate_limits

from .policies import best_by_day

FIRST_DAYS = 56
"""So many days come before the first period. Fewer leave more to test, on limits from a poorer fit."""
LEAST_TESTED = 28
"""A backtest needs so many days after those. Fewer give one to more histories, with a verdict that is mostly chance."""
_SHORTEST_PERIOD = 14
"""A period has at least so many days. Shorter ones would renew the limits more often than a planner does."""
_LONGEST_PERIOD = 42
"""It has at most so many. Longer ones reach further back, but test limits that have gone stale."""
_MOST_PERIODS = 12
"""More periods test more days, and each takes a search for every half-life and every strategy."""

_DEFAULT_HALF_LIFE = 14.0
"""This holds until a period has been tested. A shorter one follows a change sooner, and also follows more noise."""
_HALF_LIVES = (_DEFAULT_HALF_LIFE, 28.0, 7.0, EQUAL_WEIGHTS)
"""These are compared. Among equals, the first wins."""
_HALF_LIFE_OF_SCORES = 112
"""A tested day counts half after so many days. Fewer switch the half-life sooner, on less evidence."""
_LEAD_FOR_EQUAL_WEIGHTS = 0.003
"""Equal weights must earn this share more. Once demand has been seen to move, they risk far more than they can gain."""


class Outlook(NamedTuple):
    """The `model` with the demand of the coming weeks, and the `half_life` behind it."""

    model: Model
    half_life: float
    usual: Mask
    """These recorded days are not left out as a dip."""


def periods(first: int, size: int) -> list[range]:
    """Return the periods to test in a history of `size` days. They end with it, and start no sooner than `first`."""
    start = max(first, FIRST_DAYS, size - _MOST_PERIODS * _LONGEST_PERIOD)
    if size - start < LEAST_TESTED:
        return []
    parts = np.array_split(np.arange(start, size), min((size - start) // _SHORTEST_PERIOD, _MOST_PERIODS))
    return [range(part[0], part[-1] + 1) for part in parts]


class WalkForward:
    """The outlook and the limits at any end of a `history`, each worked out once. A given `half_life` always holds."""

    def __init__(self, history: History, model: Model, max_excess: float | None, half_life: float | None) -> None:
        self.history = history
        self.model = model
        self.max_excess = max_excess
        self.half_life = half_life
        days_by_row = [np.flatnonzero(history.rows == row) for row, _ in history.fitted]
        self.first_end = max((int(days[MIN_DAYS - 1]) + 1 for days in days_by_row), default=0)
        """From this end on, every demand can be fitted."""
        self.periods = periods(self.first_end, len(history.dates))
        self._known: dict[int, tuple[History, Mask]] = {}
        self._half_lives: dict[int, float] = {}
        self._models: dict[tuple[float, int], Model] = {}
        self._plans: dict[tuple[float, int], Result] = {}
        self._requests: dict[range, Counts] = {}

    def outlook(self, end: int) -> Outlook:
        if end not in self._half_lives:
            self._half_lives[end] = self.half_life or self._best_half_life(end)
        half_life = self._half_lives[end]
        _, usual = self._known_at(end)
        return Outlook(self._model(half_life, end), half_life, usual)

    def plan(self, end: int) -> Result:
        """Return the limits that would have been advised."""
        return self._plan(self.outlook(end).half_life, end)

    def _known_at(self, end: int) -> tuple[History, Mask]:
        """Return the history so far, and its usual days. A user who asks for equal weights keeps the dips."""
        if end not in self._known:
            known = self.history.until(end)
            keeps_dips = self.half_life == EQUAL_WEIGHTS or not known.fitted
            usual = np.ones(end, bool) if keeps_dips else ~dips(known)
            self._known[end] = known, usual
        return self._known[end]

    def _model(self, half_life: float, end: int) -> Model:
        if (half_life, end) not in self._models:
            known, usual = self._known_at(end)
            self._models[half_life, end] = outlook(known, self.model, half_life, usual)
        return self._models[half_life, end]

    def _plan(self, half_life: float, end: int) -> Result:
        if (half_life, end) not in self._plans:
            model, near = self._model(half_life, end), self._start_of_search(half_life, end)
            self._plans[half_life, end] = best_by_day(model, max_excess=self.max_excess, near=near)
        return self._plans[half_life, end]

    def _start_of_search(self, half_life: float, end: int) -> Result | None:
        """Return a result from which a timetable's search is quick, or None for the full search."""
        model = self._model(half_life, end)
        if len(model.days) == 1:
            return None
        earlier_ends = [period.start for period in self.periods if period.start < end]
        if earlier_ends:
            return self._plan(half_life, earlier_ends[-1])
        if not model.is_large:
            return None
        if half_life != EQUAL_WEIGHTS:
            return self._plan(EQUAL_WEIGHTS, end)
        return best_limits(model, self.max_excess)

    def _best_half_life(self, end: int) -> float:
        known, usual = self._known_at(end)
        if not known.fitted or not drifts(known.part(usual)):
            return EQUAL_WEIGHTS
        tested = [period for period in self.periods if period.stop <= end]
        if not tested:
            return _DEFAULT_HALF_LIFE
        weights = recency_weights(self.history.times[tested[0].start : tested[-1].stop], _HALF_LIFE_OF_SCORES)
        at_recent_level = self._model(_DEFAULT_HALF_LIFE, end)
        scores = {}
        for half_life in _HALF_LIVES:
            # No period has yet tested a change of the last weeks, so the model's revenue counts as one more.
            expected = evaluate_limits(at_recent_level, self._plan(half_life, end).limits).revenue
            scores[half_life] = float(weights @ self._daily_revenue(half_life, tested)) + _SHORTEST_PERIOD * expected
        scores[EQUAL_WEIGHTS] -= _LEAD_FOR_EQUAL_WEIGHTS * abs(scores[EQUAL_WEIGHTS])
        return max(_HALF_LIVES, key=lambda half_life: scores[half_life])

    def _daily_revenue(self, half_life: float, tested: list[range]) -> Array:
        """Return what the limits of one half-life would have earned on each day of the `tested` periods."""
        rows = self.history.rows
        in_force = np.vstack([self._plan(half_life, period.start).limits[rows[period]] for period in tested])
        requests = np.hstack([self._requests_in(period) for period in tested])
        log = replay(self.model, in_force, as_runs(self.model, requests), rows[tested[0].start : tested[-1].stop])
        return np.asarray(log.revenue(self.model).mean(axis=1))

    def _requests_in(self, period: range) -> Counts:
        """Return the counts with a draw of what limits hid. On bookings alone, lower limits would always seem best."""
        if period not in self._requests:
            known, _ = self._known_at(period.stop)
            days = known.part(np.arange(period.stop) >= period.start)
            if days.censored.any():
                self._requests[period] = days.requests(self._model(_DEFAULT_HALF_LIFE, period.stop))
            else:
                self._requests[period] = days.counts
        return self._requests[period]
