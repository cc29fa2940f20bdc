"""The dated record of a corridor's limits: which ones held on each day.

A day's *rule* is three numbers: its Express limit, its Standard limit and its Standard stop. `MAX_COUNT` stands for
none of that kind.
"""

import bisect
import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import Array, Counts

PLACE_OF_STOP = 2
"""This is the place of the stop in a rule. The limits before it are in the order of the classes."""
NO_RULE = (MAX_COUNT, MAX_COUNT, MAX_COUNT)

Day: TypeAlias = int | str
"""A day is a weekday, from 0 for Monday. In a timetable that is not one week, it is the day's name."""


def rules_of(limits: Counts, stops: Sequence[int] = ()) -> Counts:
    """Return the rules, as [day, place], of `limits` that are [day, class] and of any `stops`."""
    return np.column_stack((limits, stops or [MAX_COUNT] * len(limits)))


class DatedRule(NamedTuple):
    """This is one row of the table Limits in force."""

    start: dt.date
    day: Day | None
    """It is None if the rule is for all days."""
    rule: tuple[int, int, int]
    expected: float | None = None
    """The advice expected this revenue on the average day."""
    passed: tuple[int, ...] = ()
    """The bookings went beyond these places of the rule so often that those cut nothing off."""


class LimitsInForce:
    """A row holds from its start until the next one for all days, or for the same day. There is at least one."""

    def __init__(self, rows: Iterable[DatedRule]) -> None:
        self.rows = sorted(rows, key=lambda row: (row.start, row.day is not None))
        """A later row overrides an earlier one. So on one date, a day's own row comes after that for all days."""
        self.starts = sorted({row.start for row in self.rows})

    def row_on(self, date: dt.date, day: Day | None = None) -> DatedRule | None:
        """Return the row that holds on a date, if any. The `day` is by default the date's own weekday."""
        day = date.weekday() if day is None else day
        return next((row for row in reversed(self.rows) if row.start <= date and row.day in (None, day)), None)

    def stretches(self, dates: Sequence[dt.date]) -> Iterator[tuple[dt.date, dt.date, slice]]:
        """Give each start, the next one, and the part of the sorted `dates` that lies from the one until the other."""
        for start, end in zip(self.starts, [*self.starts[1:], dt.date.max], strict=True):
            yield start, end, slice(bisect.bisect_left(dates, start), bisect.bisect_left(dates, end))

    def latest(self, days: Sequence[Day]) -> Counts:
        """Return the rule that holds from now on for each of the `days`, as [day, place]."""
        rows = (self.row_on(dt.date.max, day) for day in days)
        return np.array([row.rule if row else NO_RULE for row in rows], np.int64)

    def first_on(self, dates: Sequence[dt.date]) -> Counts:
        """Return the rules on these dates had the first ones been kept, as [date, place]."""
        by_weekday = np.tile(NO_RULE, (7, 1))
        for weekday in range(7):
            start = next((row.start for row in self.rows if row.day in (None, weekday)), dt.date.min)
            if row := self.row_on(start, weekday):
                by_weekday[weekday] = row.rule
        return by_weekday[[date.weekday() for date in dates]]

    def on(self, dates: Sequence[dt.date]) -> Counts:
        """Return the rules on these dates, as [date, place]. The first ones also stand for the time before them."""
        rules = self.first_on(dates)
        for number, date in enumerate(dates):
            if row := self.row_on(date):
                rules[number] = row.rule
        return rules

    def cut_offs(self, dates: Sequence[dt.date]) -> Array:
        """Return where the rules stopped bookings, as [place, date]: infinity for nowhere, and NaN with no row."""
        cut_offs = np.full((len(NO_RULE), len(dates)), np.nan)
        for number, date in enumerate(dates):
            if row := self.row_on(date):
                cut_offs[:, number] = row.rule
                cut_offs[row.passed, number] = np.inf
        return np.where(cut_offs == MAX_COUNT, np.inf, cut_offs)
