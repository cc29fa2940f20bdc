"""A corridor's rows in next month's table Limits in force: those given, and those of any change that is advised."""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from cfcm_xl.case import Case, LimitsRow
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import Counts
from cfcm_xl.core.history.in_force import PLACE_OF_STOP, rules_of
from cfcm_xl.core.model import EXPRESS
from cfcm_xl.style import spanned_limits
from cfcm_xl.weekdays import distinct_days

from .decision import Verdict
from .recommendation import Recommendation

_ONE_DAY = dt.timedelta(1)


def next_rows(recommendation: Recommendation) -> list[LimitsRow]:
    """Return the rows. The table has no place for Products, and gets no advice that must not be acted on yet."""
    case, plan, verdict = recommendation.case, recommendation.plan, recommendation.decision.verdict
    rows = list(case.limits_rows)
    group_has_failed = bool(case.group) and recommendation.group is None
    if case.model.product_names or verdict is Verdict.ON_HOLD or group_has_failed:
        return rows

    today = None
    if recommendation.current or recommendation.stops_when_full:
        today = rules_of(recommendation.baseline.limits, recommendation.baseline.stops)
    advised = rules_of(recommendation.limits, plan.stops)
    is_change = today is None or (verdict is Verdict.CHANGE and bool((advised != today).any()))

    # Limits that were entered in an older way become the first rows, so that the scorecard has them to compare with.
    if today is not None and not rows and (start := _held_since(case, today)):
        rows += _rows(recommendation, start, today, None)
    if is_change:
        rows += _rows(recommendation, _first_day(recommendation), advised, round(plan.revenue, 2))
    return rows


def _first_day(recommendation: Recommendation) -> dt.date:
    """Return the date from which the advice holds. It lies after all that is known, so a new run replaces its rows."""
    group = recommendation.rerouting_group
    others = [case for case in group.cases if case.history] if group else []
    last_known = max(case.known_until for case in (recommendation.case, *others))
    return max(last_known + _ONE_DAY, recommendation.starts_on or dt.date.min)


def _held_since(case: Case, today: Counts) -> dt.date | None:
    """Return the earliest date from which the record agrees with today's rules, or None if it states other ones."""
    history = case.history
    if history is None:
        return case.known_until
    limits = today[history.rows % len(today), :PLACE_OF_STOP].T
    is_other = np.isfinite(history.given_limits) & (history.given_limits != limits)
    is_other &= (history.given_limits > limits) | (history.bookings < history.given_limits)  # not for want of room
    is_passed = (history.bookings > limits) & np.isinf(history.given_limits) & ~np.array(history.inferred)[:, None]
    disagrees = (is_other | is_passed).any(axis=0)
    if case.stops_when_full and history.rooms is None:  # The record holds more than such a desk could have accepted.
        disagrees[:] = True

    known = np.flatnonzero(history.times <= case.known_until.toordinal())
    if is_other[:, known[-1]].any():
        return None
    last_other = int(np.flatnonzero(disagrees[known]).max(initial=-1))
    return history.dates[min(last_other + 1, int(known[-1]))]


def _rows(recommendation: Recommendation, start: dt.date, rules: Counts, expected: float | None) -> Iterator[LimitsRow]:
    """Give one row for all days, or one for each. `rules` are [day, place]."""
    case = recommendation.case
    # A row for all days is read as selling no Express when nothing departs.
    opens_express = not case.stops_when_full and rules[recommendation.model.capacities == 0, EXPRESS].any()
    days: list[str | None] = [None]
    if opens_express or (rules != rules[0]).any():
        days = [*distinct_days(case.day_names or recommendation.day_names)]
    for day, (express, standard, stop) in zip(days, rules.tolist(), strict=False):
        shown_stop = stop if stop < MAX_COUNT else None
        yield LimitsRow(
            case.name, start, spanned_limits([express]), spanned_limits([standard]), day, shown_stop, expected
        )
