"""What a corridor's history says of its recommendation: doubts about the model, a replay, and ranges."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Counts, Mask
from cfcm_xl.core.history.assumptions import Doubts, doubts
from cfcm_xl.core.history.left_out import LeftOut, Reason, as_demand
from cfcm_xl.core.history.outlook import EQUAL_WEIGHTS
from cfcm_xl.core.history.record import History
from cfcm_xl.core.limits.closed_days import days_without_express
from cfcm_xl.core.model import CLASSES, EXPRESS, Model
from cfcm_xl.core.studies.uncertainty import Ranges
from cfcm_xl.core.studies.walk_forward import FIRST_DAYS
from cfcm_xl.core.studies.what_if import with_demand_times
from cfcm_xl.core.yard.day_by_day import Log
from cfcm_xl.core.yard.disruptions import as_runs
from cfcm_xl.core.yard.full_desk import run_plan
from cfcm_xl.core.yard.result import Result, gain

from .changes import WhatIfs

_WORRYING_SHORTFALL = 0.03
"""A replay that earns this share less than the model gets a warning. A smaller gap is often the chance of a short
record, and would put a warning on reports that need none."""


class Season(NamedTuple):
    """The busy or the quiet part of a history whose demand has two levels."""

    days: Mask
    means: list[float]
    """The requests a day of each class."""
    model: Model | None
    plan: Result | None
    """The best limits for that demand. Both are None if it cannot be fitted."""


class Evidence:
    """The checks of a history, for the corridor by itself. Each is worked out when it is first asked for."""

    def __init__(self, what_ifs: WhatIfs, history: History) -> None:
        self._what_ifs = what_ifs
        self.alone = what_ifs.alone
        self.history = history

    @cached_property
    def usual(self) -> History:
        """Return the days that the advice takes for demand, restated for any demand changes."""
        outlook = self.alone.outlook
        if outlook is None:
            return self.history
        return outlook.history.part(outlook.usual) if outlook.left_out else outlook.history

    @cached_property
    def doubts(self) -> Doubts:
        return doubts(self.usual)

    @property
    def counts_every_day(self) -> bool:
        """Tell whether the user has asked that no day be left out."""
        return self.alone.case.half_life == EQUAL_WEIGHTS

    @cached_property
    def not_demand(self) -> LeftOut:
        """Return the days that are left out. If every day counts, return those that would be, but for the dips."""
        if not self.counts_every_day:
            return self.alone.outlook.left_out if self.alone.outlook else {}
        _, left_out = as_demand(self.history)
        return {reason: days for reason, days in left_out.items() if reason is not Reason.DIP}

    @property
    def hidden_demands(self) -> list[str]:
        """Return the names of the demands that mostly stop at their limit, and where a higher one is worth a try.

        Express on a day with no departure is at its limit of 0 every time, but must stay closed.
        """
        history, case = self.history, self.alone.case
        closed_days = days_without_express(case.model)
        closed = [(day, EXPRESS) for day in closed_days]
        fits = zip(case.fits, history.fitted, strict=True)
        if loose := [each.name for each, place in fits if each.fit.loose and place not in closed]:
            return loose

        is_open = np.ones(history.censored.shape, bool)  # as [class, day]
        is_open[EXPRESS] = ~np.isin(history.rows, closed_days)
        open_days = is_open[:, -FIRST_DAYS:].sum(axis=1)
        censored_days = (history.censored & is_open)[:, -FIRST_DAYS:].sum(axis=1)
        return [name for product, name in enumerate(CLASSES) if censored_days[product] > open_days[product] / 2]

    @cached_property
    def _requests(self) -> Counts:
        return self.history.requests(self.alone.case.model)

    def replay(self, plan: Result) -> Log:
        """Run the recorded days under a plan, with a draw for the requests that limits of the time hid."""
        return run_plan(self.alone.model, plan, as_runs(self.alone.model, self._requests), self.history.rows)

    @cached_property
    def replayed_revenue(self) -> float:
        """Return what the recommended limits would have earned a day, on the days that are demand."""
        model = self.alone.model
        log = run_plan(model, self.alone.plan, as_runs(model, self.usual.requests(model)), self.usual.rows)
        return float(log.revenue(model).mean())

    @property
    def shortfall(self) -> float | None:
        """Return the share by which the replay earns less than the model, if that is enough to worry about."""
        # Limits for the coming weeks need not suit the past, and a desk that stops when full does not use them.
        if self.alone.half_life or self.alone.case.stops_when_full:
            return None
        lead = gain(self.replayed_revenue, self.alone.plan.revenue)
        if lead is None or lead >= -_WORRYING_SHORTFALL:
            return None
        return -lead

    @cached_property
    def seasons(self) -> list[Season]:
        """Return the busy part and then the quiet part, or nothing if demand has one level."""
        change = self.doubts.change
        if not change or (self.history.rooms is not None and self.hidden_demands):
            return []
        return [self._season(change.high), self._season(~change.high)]

    @cached_property
    def ranges(self) -> Ranges | None:
        """Return the 90% ranges, or None if no demand comes from the history.

        There are none either if a class never stayed below its limit. Every resample is then the same, which would
        pass for certainty.
        """
        case, outlook = self.alone.case, self.alone.outlook
        if not outlook or not case.fits:
            return None
        if any(self.history.censored[product].all() for _, product in self.history.fitted):
            return None
        return Ranges(outlook, self.alone.plan, case.max_excess)

    def _season(self, days: Mask) -> Season:
        model = self.alone.case.model
        requests = self.usual.requests(model)
        means = requests[:, days].mean(axis=1).tolist()
        try:
            if len(model.days) == 1:
                model = self.usual.part(days).refit(model)
                means = [demand.mean for demand in model.days[0].demands]
            else:  # a part seldom has enough of each weekday to fit, so the whole week is scaled
                overall = requests.mean(axis=1).tolist()
                factors = [part / whole if whole else 0.0 for part, whole in zip(means, overall, strict=True)]
                model = with_demand_times(model, dict(enumerate(factors)))
        except CfcmError:
            return Season(days, means, None, None)
        return Season(days, means, model, self._what_ifs.if_changed(model))
