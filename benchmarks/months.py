"""The loop of a team that comes back every four weeks, and enters the last advice as its current limits."""

import datetime as dt
from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

from cfcm_xl.advice.recommend import recommend
from cfcm_xl.advice.recommend_group import recommend_group, recommend_member
from cfcm_xl.case import Case
from cfcm_xl.core.history.record import History

PERIODS = 10
LENGTH = 28
REROUTING_COST = 40


def as_history(dates, counts):
    none = np.full(counts.shape, np.inf)
    return History(dates, counts, none, none, np.zeros(len(dates), np.int64), ((0, 0), (0, 1)))


def daily_dates(days):
    """Return so many dates from a Monday on."""
    return [dt.date(2024, 1, 1) + dt.timedelta(day) for day in range(days)]


def by_weekday(history):
    """Return the history for a timetable of the weekdays that it has."""
    weekdays = np.unique(history.weekdays)
    return replace(history, rows=weekdays.searchsorted(history.weekdays), fitted=tuple(np.ndindex(len(weekdays), 2)))


@contextmanager
def advice_alone():
    """Leave out the backtest, which has no say in the advice and takes most of the time. Use one thread."""
    with (
        patch("cfcm_xl.core.studies.walk_forward.periods", return_value=[]),
        patch("cfcm_xl.core.studies.group_backtest.periods", return_value=[]),
        threadpool_limits(1),
    ):
        yield


def advised(histories, models, current):
    """Return the recommendation for one corridor, or for each member of a group."""
    cases = [
        Case(str(number), "", history.refit(model), current_limits=limits, history=history)
        for number, (history, model, limits) in enumerate(zip(histories, models, current, strict=True))
    ]
    if len(cases) == 1:
        return [recommend(cases[0])]
    group = recommend_group("", [replace(case, rerouting_cost=REROUTING_COST) for case in cases])
    return [recommend_member(group, case) for case in group.cases]


def month_after_month(histories, models, start, *, own_record=False):
    """Return each period's recommendations, from day number `start` on. Lists have an entry for each corridor.

    On its `own_record`, the days from then on hold only what was accepted, with the limits beside them.
    """
    advice, current = [], [None] * len(histories)
    for end in range(start, len(histories[0].dates), LENGTH):
        advice.append(advised([history.until(end) for history in histories], models, current))
        current = [each.limits for each in advice[-1]]
        if own_record:
            histories = [_under(history, limits, end) for history, limits in zip(histories, current, strict=True)]
    return advice


def _under(history, limits, start):
    """Return the history as it is recorded if the `limits` hold for a period from day number `start` on."""
    given = history.given_limits.copy()
    given[:, start : start + LENGTH] = limits[history.rows[start : start + LENGTH]].T
    return replace(history, counts=np.minimum(history.counts, given).astype(np.int64), given_limits=given)


def in_force(advice, member, rows):
    """Return a corridor's limits on each of the tested days, which fall on these `rows`, as [class, day]."""
    by_period = np.array([period[member].limits for period in advice])
    return by_period[np.arange(len(rows)) // LENGTH, rows].T


def changes(advice):
    """Return how often the limits changed after the first advice."""
    return sum(not period[0].decision.keeps_current for period in advice[1:])
