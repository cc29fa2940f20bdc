"""The advice as it would have been on any day of a history, from the earlier days alone.

An `end` is a day number: only the days before it are known.
"""

from functools import cached_property

import numpy as np

from cfcm_xl.core.demand import Array
from cfcm_xl.core.history.fitting import MIN_DAYS
from cfcm_xl.core.history.outlook import EQUAL_WEIGHTS, Outlook, outlook
from cfcm_xl.core.history.record import History
from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.yard.result import Result

from .coming_limits import coming_limits
from .coming_weeks import ComingWeeks
from .policies import Policy, rough_pair, roughly_best

FIRST_DAYS = 56
"""So many days come before the first period. Fewer leave more to test, on limits from a poorer fit."""
LEAST_TESTED = 28
"""A backtest needs so many days after those. Fewer give one to more histories, with a verdict that is mostly chance."""
_SHORTEST_PERIOD = 14
"""A period has at least so many days. Shorter ones would renew the limits more often than a planner does."""
_LONGEST_PERIOD = 42
"""It has at most so many. Longer ones reach further back, but test limits that have gone stale."""
_MOST_PERIODS = 12
"""More periods test more days, and each takes a search for every strategy."""
_HARDLY_MOVED = 0.04
"""The mean demands have changed by at most this share, which is about the error of one weekday's in a year of days.
More would save searches, and test limits that have gone stale."""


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
        self._outlooks: dict[int, Outlook] = {}
        self._best_for_fit: dict[int, Result] = {}
        self._advised: dict[tuple[int, bool], Limits] = {}

    def outlook(self, end: int) -> Outlook:
        if end not in self._outlooks:
            self._outlooks[end] = outlook(self.history.until(end), self.model, self.half_life)
        return self._outlooks[end]

    @cached_property
    def ends(self) -> list[int]:
        """Return the end from which each period's advice comes: its own start, or else the one before it.

        Where searches are slow, the advice stays for as long as steady demand has hardly moved, as a planner's would.
        """
        starts = [period.start for period in self.periods]
        if not self.model.is_slow_to_search or self.outlook(len(self.history.dates)).half_life != EQUAL_WEIGHTS:
            return starts
        ends = starts[:1]
        for start in starts[1:]:
            before, now = self._mean_counts(ends[-1]), self._mean_counts(start)
            has_moved = np.linalg.norm(now - before) > _HARDLY_MOVED * np.linalg.norm(before)
            ends.append(start if has_moved else ends[-1])
        return ends

    def _mean_counts(self, end: int) -> Array:
        """Return the mean counts before an `end`, as [class, row of the timetable]."""
        rows, size = self.history.rows[:end].astype(np.intp), len(self.model.days)
        totals = [np.bincount(rows, counts[:end], size) for counts in self.history.counts]
        return np.asarray(totals / np.maximum(np.bincount(rows, minlength=size), 1))

    def best_for_fit(self, end: int) -> Result:
        """Return the best limits if demand were just as fitted."""
        if end not in self._best_for_fit:
            model, near = self.outlook(end).model, self._start_of_search(end)
            self._best_for_fit[end] = roughly_best(model, max_excess=self.max_excess, near=near)
        return self._best_for_fit[end]

    def advised(self, end: int, *, one_pair: bool) -> Limits:
        """Return the new limits that would have been on offer. With `one_pair`, they are the same on all days."""
        if (end, one_pair) not in self._advised:
            self._advised[end, one_pair] = self._advise(end, one_pair)
        return self._advised[end, one_pair]

    def _advise(self, end: int, one_pair: bool) -> Limits:
        known = self.outlook(end)
        by_fit = best_limits(known.model, self.max_excess) if one_pair else self.best_for_fit(end)
        if not self.history.fitted:
            return by_fit.limits
        return coming_limits(ComingWeeks([known.model], [known]), by_fit, self.max_excess, by_day=not one_pair).limits

    def _start_of_search(self, end: int) -> Result | None:
        """Return a result from which a timetable's search is quick, or None for the full search."""
        model = self.outlook(end).model
        if len(model.days) == 1:
            return None
        earlier_ends = [each for each in self.ends if each < end]
        if earlier_ends:
            return self.best_for_fit(earlier_ends[-1])
        return rough_pair(model, Policy.CFCM, self.max_excess) if model.is_large else None
