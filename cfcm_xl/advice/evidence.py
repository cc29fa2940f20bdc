"""What a case's history says of the recommendation. Each result is worked out when first asked for."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Counts, Mask
from cfcm_xl.core.history.assumptions import Doubts, doubts
from cfcm_xl.core.history.record import History
from cfcm_xl.core.studies.uncertainty import Ranges, ranges
from cfcm_xl.core.studies.what_if import with_demand_times
from cfcm_xl.core.yard.day_by_day import Log
from cfcm_xl.core.yard.result import Result, gain

from .analysis import Analysis

_REPLAY_GAP = 0.03


class Level(NamedTuple):
    """The high or the low part of a history."""

    days: Mask
    means: list[float]
    """Of each class."""
    plan: Result | None
    """None if that part cannot be fitted."""


@dataclass(frozen=True)
class Evidence:
    analysis: Analysis
    history: History

    @cached_property
    def usual(self) -> History:
        """Without the dips that the advice leaves out."""
        outlook = self.analysis.outlook
        return self.history.part(outlook.usual) if outlook and not outlook.usual.all() else self.history

    @property
    def looks_cut_off(self) -> bool:
        """By a limit that was not entered. The advice is then not to be acted on."""
        return any(self.history.piles) and bool(self.analysis.case.fits)

    @cached_property
    def doubts(self) -> Doubts:
        return doubts(self.usual)

    @cached_property
    def requests(self) -> Counts:
        return self.history.requests(self.analysis.case.model)

    def replay(self, plan: Result) -> Log:
        return self.history.replay(self.analysis.model, plan.limits, self.requests)

    @cached_property
    def replayed(self) -> float:
        """What the recommendation would have earned a day."""
        return float(self.replay(self.analysis.plan).revenue(self.analysis.model).mean())

    @property
    def shortfall(self) -> float | None:
        """The share by which that is below the model, if it is enough to worry about."""
        if self.analysis.half_life:  # limits for the coming weeks need not suit the past
            return None
        lead = gain(self.replayed, self.analysis.plan.revenue)
        return -lead if lead and lead < -_REPLAY_GAP else None

    @cached_property
    def levels(self) -> list[Level]:
        """High, then low; or none."""
        change = self.doubts.change
        return [self._level(days) for days in (change.high, ~change.high)] if change else []

    @cached_property
    def ranges(self) -> Ranges | None:
        """None if no demand comes from the history, or if a class never stayed below its limit: every resample is
        then the same, which would pass for certainty."""
        case, outlook = self.analysis.case, self.analysis.outlook
        if not outlook or not case.fits or any(self.history.censored[at].all() for _, at in self.history.fitted):
            return None
        return ranges(self.history, outlook, self.analysis.plan, case.max_excess)

    def _level(self, days: Mask) -> Level:
        model = self.analysis.case.model
        requests = self.usual.requests(model)
        means = requests[:, days].mean(axis=1)
        try:
            if len(model.days) == 1:
                model = self.usual.part(days).refit(model)
                means[:] = [demand.mean for demand in model.days[0].demands]
            else:  # a part seldom has enough of each weekday to fit
                model = with_demand_times(model, dict(enumerate(means / requests.mean(axis=1).clip(1e-9))))
        except CfcmError:
            return Level(days, means.tolist(), None)
        return Level(days, means.tolist(), self.analysis.if_changed(model))
