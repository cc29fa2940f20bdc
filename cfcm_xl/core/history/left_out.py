"""The one step that marks the recorded days which are not demand. Limits and stops are chosen without them.

A day is left out with both classes. Only where one was off sale may the other still count: see `days_that_count`.
"""

from enum import Enum
from typing import TypeAlias

import numpy as np

from cfcm_xl.core.demand import Counts, Mask
from cfcm_xl.core.model import EXPRESS, STANDARD

from .changes import restated
from .closures import closures, runs
from .dips import dips
from .fitting import MIN_DAYS
from .record import History
from .weekday_changes import before_weekday_changed

_LONGEST_PAUSE = 42
"""A class that is still off sale after so many days is taken to be gone, so that the other may have its slots."""
_BUSY_DAY = 0.95
"""This quantile of the counts is a busy day. A higher one could be a wild day itself."""
_WILD_FACTOR = 3
_WILD_MARGIN = 10
"""A count is wild above this many times that of a busy day, plus this margin. Lower ones would name the ordinary peaks
of a lumpy demand, and higher ones would miss a digit typed twice."""
_DAYS_AROUND_WILD = 84
"""The busy day is that of so many days around. Of those, four may be wild: five such days are a peak in demand."""
_SDS_OF_A_SWITCH = 3
"""Customers switched class if the other one's mean differed by so many sds. A smaller switch hardly moves a limit."""


class Reason(Enum):
    """Why a day is not demand."""

    CLOSED = "closed"
    NO_EXPRESS = "no Express"
    NO_STANDARD = "no Standard"
    WILD = "wild"
    DIP = "dip"
    WEEKDAY_CHANGED = "weekday changed"


LeftOut: TypeAlias = dict[Reason, Mask]
"""The days that are left out for each reason, as [day]. No day has two reasons, and no reason is without a day."""


def as_demand(history: History) -> tuple[History, LeftOut]:
    """Return the history restated for the demand changes that are known, and the days of it that are not demand."""
    left_out: LeftOut = {}
    usual = np.ones(len(history.dates), bool)

    def leave_out(reason: Reason, days: Mask) -> None:
        if (days & usual).any() and (usual & ~days).any():
            left_out[reason] = days & usual
            usual[days] = False

    def among_usual(days: Mask) -> Mask:
        """Return a mask of the usual days as one of all days."""
        of_all = np.zeros_like(usual)
        of_all[usual] = days
        return of_all

    # Closures show in the counts as recorded. The rest is looked for once known changes can no longer pass for it.
    both_censored = history.censored[EXPRESS] & history.censored[STANDARD]
    both_classes = _without_wild(history.counts[EXPRESS]) + _without_wild(history.counts[STANDARD])
    leave_out(Reason.CLOSED, closures(both_classes, history.weekdays, both_censored))
    for product, reason in ((EXPRESS, Reason.NO_EXPRESS), (STANDARD, Reason.NO_STANDARD)):
        leave_out(reason, among_usual(_off_sale(history.part(usual), product)))
    history = restated(history, usual)
    leave_out(Reason.WILD, among_usual(np.any([_wild(counts[usual]) for counts in history.counts], axis=0)))
    if usual.sum() > MIN_DAYS:
        leave_out(Reason.DIP, among_usual(dips(history.part(usual))))
    if history.rows.any():
        leave_out(Reason.WEEKDAY_CHANGED, before_weekday_changed(history, usual))
    return history, left_out


def usual_days(history: History, left_out: LeftOut) -> Mask:
    """Return the days that are not left out."""
    usual = np.ones(len(history.dates), bool)
    for days in left_out.values():
        usual &= ~days
    return usual


def days_that_count(history: History, left_out: LeftOut, product: int) -> Mask:
    """Return the usual days, and those on which the other class was off sale if its customers did not book this one."""
    usual = usual_days(history, left_out)
    alone = left_out.get(Reason.NO_STANDARD if product == EXPRESS else Reason.NO_EXPRESS)
    if alone is None or history.changes:  # days that are left out are not restated
        return usual
    counts = history.counts[product]
    alone = alone & ~_wild(counts)
    if not alone.any():
        return usual
    error = counts[alone].std() * (1 / alone.sum() + 1 / usual.sum()) ** 0.5
    return usual | alone if abs(counts[alone].mean() - counts[usual].mean()) <= _SDS_OF_A_SWITCH * error else usual


def _off_sale(history: History, product: int) -> Mask:
    """Return the days on which a class was not yet launched, or was off sale for a while."""
    counts = history.counts[product]
    days = closures(_without_wild(counts), history.weekdays, history.censored[product])
    if days.any() and not counts[runs(days)[-1].start :].any():
        first = runs(days)[-1].start
        days[first:] &= history.times[-1] - history.times[first] < _LONGEST_PAUSE
    return days


def _without_wild(counts: Counts) -> Counts:
    """Return the counts with a usual one for each wild day. That would pass for lumpy demand, and hide a holiday."""
    wild = _wild(counts)
    return np.where(wild, int(np.median(counts[counts > 0])), counts) if wild.any() else counts


def _wild(counts: Counts) -> Mask:
    """Return the days with a count so high that it is a slip or a one-off."""
    wild = np.zeros(len(counts), bool)
    for day in np.flatnonzero(counts > _WILD_FACTOR * np.median(counts) + _WILD_MARGIN).tolist():
        first = max(min(day - _DAYS_AROUND_WILD // 2, len(counts) - _DAYS_AROUND_WILD), 0)
        busy_day = np.quantile(counts[first : first + _DAYS_AROUND_WILD], _BUSY_DAY, method="lower")
        wild[day] = counts[day] > _WILD_FACTOR * busy_day + _WILD_MARGIN
    return wild
