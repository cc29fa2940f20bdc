"""Seeing from the bookings whether the desk followed each dated rule, and from when.

A rule that was advised is not always set, or is set some days late. Taking it for true would then misread demand, and
compare new advice with limits that nobody uses. Arrays are [day, place], with the places of a rule: the Express
bookings, the Standard bookings, and the Standard containers in the yard.
"""

import bisect
import datetime as dt
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Counts
from cfcm_xl.core.model import STANDARD, Model
from cfcm_xl.core.yard.day_by_day import replay
from cfcm_xl.core.yard.disruptions import as_runs

from .censoring import MOST_OVERRIDES, was_in_force
from .in_force import NO_RULE, PLACE_OF_STOP, DatedRule, LimitsInForce

USUAL_DELAY = dt.timedelta(weeks=1)
"""Advice holds from the day after the export, but a desk gets it later. Within this time, that needs no proof."""
_FEWEST_PASSED = 2
"""A rule must be passed on so many days. One day is an exception, however short the stretch."""
_FEWEST_AT_A_RULE = 5
"""Bookings show a rule only if so many days end exactly at it. Fewer are too often chance."""


class Finding(Enum):
    """What the bookings say of a rule that was not followed as it is written."""

    LATE = auto()
    """It was set later than its date."""
    NEVER_SET = auto()
    """The rule before it stayed in force."""
    PASSED = auto()
    """Neither it nor the rule before it held as a whole."""


class NotFollowed(NamedTuple):
    """The rule from `start` was passed at this `place` on `days_passed` of its `days`.

    If no day passed it, the bookings stopped at the lower rule before it. A late rule held from `set_on`.
    """

    start: dt.date
    finding: Finding
    place: int
    days_passed: int
    days: int
    set_on: dt.date | None = None


def as_followed(
    given: LimitsInForce, dates: Sequence[dt.date], booked: Counts, rows: Counts, model: Model
) -> tuple[LimitsInForce, list[NotFollowed]]:
    """Return the rules as the desk followed them, and where that differs from the `given` ones.

    `booked` is [class, day], on `dates` that fall on these `rows` of the timetable. The demand of the `model` is not
    used.
    """
    first_day = bisect.bisect_left(dates, given.starts[0])
    if first_day == len(dates):
        return given, []
    dates, rows = dates[first_day:], rows[first_day:]
    held = _held(model, booked[:, first_day:], rows)
    yard_is_known = not model.is_disrupted

    followed: list[DatedRule] = []
    findings = []
    for start, _, days in given.stretches(dates):
        own = [row for row in given.rows if row.start == start]
        rules = LimitsInForce([*followed, *own]).on(dates[days])
        earlier = LimitsInForce(followed).on(dates[days]) if followed else None
        found = _Stretch(start, dates[days], held[days], rules, earlier).not_followed(yard_is_known=yard_is_known)
        if found is None:
            followed += own
            continue
        findings.append(found)
        if found.set_on:
            followed += [row._replace(start=found.set_on) for row in own]
        elif found.finding is Finding.PASSED:
            passed = tuple(np.flatnonzero((held[days] > rules).sum(axis=0) >= _FEWEST_PASSED).tolist())
            followed += [row._replace(passed=passed) for row in own]
    return LimitsInForce(followed), findings


def _held(model: Model, booked: Counts, rows: Counts) -> Counts:
    """Return what the rules are held against. The yard starts empty and loses most to no-shows, so it is never high."""
    log = replay(model, model.no_limits[rows], as_runs(model, booked), rows)
    in_the_morning = np.append(0, log.waiting.min(axis=1)[:-1])
    in_yard = np.where(booked[STANDARD] > 0, in_the_morning + booked[STANDARD], 0)  # A closed day breaks no stop.
    return np.column_stack((*booked, in_yard))


def _is_often(days_passed: Counts, days: int) -> Counts:
    return np.asarray((days_passed >= _FEWEST_PASSED) & (days_passed > MOST_OVERRIDES * days))


class _Stretch(NamedTuple):
    """These are the recorded days from one `start` to the next, with their `rules` and any `earlier` ones."""

    start: dt.date
    dates: Sequence[dt.date]
    held: Counts
    rules: Counts
    earlier: Counts | None

    def not_followed(self, *, yard_is_known: bool) -> NotFollowed | None:
        days = len(self.dates)
        is_passed = self.held > self.rules
        days_passed = is_passed.sum(axis=0)
        place = int(days_passed.argmax())

        def finding(kind: Finding, set_on: dt.date | None = None) -> NotFollowed:
            return NotFollowed(self.start, kind, place, int(days_passed[place]), days, set_on)

        if first_day := self._first_day_if_late(np.flatnonzero(is_passed.any(axis=1))):
            return finding(Finding.LATE, self.dates[first_day - 1] + dt.timedelta(1))
        if _is_often(days_passed, days).any():
            was_never_set = self._keeps_to_earlier(days) and not self._was_set_in_part(days_passed)
            return finding(Finding.NEVER_SET if was_never_set else Finding.PASSED)
        if self.earlier is not None and self._keeps_to_earlier(days):
            for lower in range(len(NO_RULE) if yard_is_known else PLACE_OF_STOP):
                if self._shows(self.earlier, lower, np.flatnonzero(self.earlier[:, lower] < self.rules[:, lower])):
                    return NotFollowed(self.start, Finding.NEVER_SET, lower, 0, days)
        return None

    def _first_day_if_late(self, passed_days: Counts) -> int | None:
        """Return the number of the day from which the rules held, if the earlier ones held until then."""
        if len(passed_days) < _FEWEST_PASSED:
            return None
        first_day = int(passed_days[-1]) + 1
        later_days = np.arange(first_day, len(self.dates))
        if not len(later_days) or not self._keeps_to_earlier(first_day):
            return None
        if self.dates[first_day - 1] < self.start + USUAL_DELAY:
            return first_day
        if not _is_often(np.array(len(passed_days)), len(self.dates)) or 2 * len(passed_days) < first_day:
            return None  # A few days that lie far apart are exceptions.
        return first_day if any(self._shows(self.rules, place, later_days) for place in range(len(NO_RULE))) else None

    def _was_set_in_part(self, days_passed: Counts) -> bool:
        """Tell whether the bookings stop at some place of the rules that is new, and that they never pass."""
        assert self.earlier is not None
        is_new = self.rules != self.earlier
        places = np.flatnonzero(days_passed == 0).tolist()
        return any(self._shows(self.rules, place, np.flatnonzero(is_new[:, place])) for place in places)

    def _keeps_to_earlier(self, days: int) -> bool:
        """Tell whether the first so many days stay within the earlier rules, but for exceptions."""
        return self.earlier is not None and not _is_often((self.held > self.earlier)[:days].sum(axis=0), days).any()

    def _shows(self, rules: Counts, place: int, days: Counts) -> bool:
        """Tell whether these days end at one place of the rules more often than demand explains."""
        days = days[rules[days, place] > 0]  # A class that is closed shows nothing.
        held, at_most = self.held[days, place], rules[days, place]
        if (held == at_most).sum() < _FEWEST_AT_A_RULE:
            return False
        return was_in_force(held, at_most.astype(np.float64), at_most)
