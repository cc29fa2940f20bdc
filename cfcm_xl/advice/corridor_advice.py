"""All that the terminal, JSON and the reports show of one corridor."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from cfcm_xl.case import Case, Problem
from cfcm_xl.core.limits.stop import BestStop
from cfcm_xl.core.studies.scorecard import Scorecard
from cfcm_xl.core.yard.result import Result
from cfcm_xl.style import Style

from .decision import Verdict
from .group_advice import GroupAdvice
from .recommend import recommend
from .recommendation import Recommendation
from .scoring import scorecard_of
from .single_pair import SinglePairWhatIfs, as_single_pair
from .what_ifs.changes import WhatIfs
from .what_ifs.history import Evidence
from .what_ifs.mornings import Mornings, NotOffered, member_mornings, mornings
from .what_ifs.pricing import ExpressGain, express_gains
from .what_ifs.stop import StopOption, best_stop_of, stop_option
from .words.headline import headline
from .words.scorecard import summary_line
from .words.stop import option
from .words.warnings import all_warnings


@dataclass(frozen=True)
class CorridorAdvice:
    """A recommendation and how to word it. What several pages ask for is worked out once, when the first one asks."""

    recommendation: Recommendation
    what_ifs: WhatIfs
    style: Style
    group: GroupAdvice | None = None

    @property
    def case(self) -> Case:
        return self.recommendation.case

    @property
    def headline(self) -> str:
        return headline(self.recommendation, self.style)

    @cached_property
    def warnings(self) -> list[str]:
        return all_warnings(self.recommendation, self.evidence, self.style)

    @cached_property
    def evidence(self) -> Evidence | None:
        """Return the checks of the history, if the recommendation follows one."""
        if self.case.history and self.recommendation.outlook:
            return Evidence(self.what_ifs, self.case.history)
        return None

    @cached_property
    def scorecard(self) -> Scorecard | None:
        if self.group and self.recommendation.reroutes:
            cards = self.group.scorecards
            return cards[self.group.recommendation.index(self.case)] if cards else None
        return scorecard_of(self.recommendation)

    @property
    def scorecard_line(self) -> str:
        return summary_line(self.scorecard, self.style, reroutes=self.recommendation.reroutes)

    @cached_property
    def best_stop(self) -> BestStop | None:
        return best_stop_of(self.recommendation)

    @cached_property
    def stop_option(self) -> StopOption | None:
        """Return what a stop would add, if the user has not said which desk it is and the advice is not on hold."""
        is_on_hold = self.recommendation.decision.verdict is Verdict.ON_HOLD
        if not self.recommendation.offers_stop or is_on_hold or not self.best_stop:
            return None
        return stop_option(self.recommendation, self.best_stop)

    @property
    def desk_plan(self) -> Result | None:
        """Return the plan for a desk that stops when full, whether that is the advice or an option."""
        recommendation = self.recommendation
        if recommendation.stops_when_full and recommendation.decision.verdict is not Verdict.ON_HOLD:
            return recommendation.plan
        return self.stop_option.plan if self.stop_option else None

    @property
    def stop_sentences(self) -> str:
        return option(self.recommendation, self.stop_option, self.style)

    @cached_property
    def mornings(self) -> Mornings | NotOffered:
        if self.group and (shared := self.group.mornings):
            own = shared.own[self.group.recommendation.index(self.case)]
            return member_mornings(self.recommendation, own, shared.gain)
        return mornings(self.recommendation, self.best_stop)

    @property
    def morning_refusal(self) -> Problem | None:
        """Return the problem to report to a user who asked for morning limits, if the corridor can have none."""
        if isinstance(self.mornings, NotOffered):
            return Problem(self.case.name, f"{self.case.source}: {self.mornings.reason}")
        return None

    @cached_property
    def express_gains(self) -> list[ExpressGain]:
        return express_gains(self.recommendation)

    @cached_property
    def single_pair(self) -> CorridorAdvice:
        """Return release 1.0's view of the corridor."""
        recommendation = as_single_pair(self.recommendation)
        return CorridorAdvice(recommendation, SinglePairWhatIfs(recommendation), self.style)


def advise_on(case: Case, group: GroupAdvice | None, style: Style) -> CorridorAdvice:
    """Return the advice on a case: its part of the `group` that was solved, or else for the corridor by itself."""
    if group:
        member = group.members[group.recommendation.index(case)]
        return CorridorAdvice(member, WhatIfs(member), group.style, group)
    recommendation = recommend(case)
    return CorridorAdvice(recommendation, WhatIfs(recommendation), style.counting([case.unit]))
