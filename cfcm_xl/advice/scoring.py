"""Which days of a corridor, or of a group, make its scorecard."""

from collections.abc import Sequence

import numpy as np

from cfcm_xl.case import Case
from cfcm_xl.core.demand import Mask
from cfcm_xl.core.history.outlook import Outlook
from cfcm_xl.core.studies.group_replay import shared_days
from cfcm_xl.core.studies.scorecard import Scorecard, scorecards
from cfcm_xl.core.studies.scored_desk import ScoredDesk, ScoredFullDesk
from cfcm_xl.weekdays import weekdays

from .recommendation import GroupRecommendation, Recommendation


def scorecard_of(recommendation: Recommendation) -> Scorecard | None:
    """Return the scorecard of a corridor by itself, or None unless it has recorded days under Limits in force."""
    case, outlook = recommendation.case, recommendation.outlook
    if not (case.history and case.in_force and outlook):
        return None
    days = case.history.times <= case.known_until.toordinal()
    if case.stops_when_full:  # Earlier days may hold requests, which would overfill its yard.
        days &= case.history.times >= case.in_force.starts[0].toordinal()
    if not days.any():
        return None
    (card,) = scorecards([_desk(case, outlook, days, seed=1)])
    return card


def scorecards_of_group(group: GroupRecommendation) -> Sequence[Scorecard]:
    """Return each member's scorecard, with rerouting. There are none unless all have a history of the same days."""
    histories = [case.history for case in group.cases if case.history]
    outlooks = [member.outlook for member in group.alone if member.outlook]
    if len(histories) < len(group.cases) or not any(case.in_force for case in group.cases):
        return []
    shared, _ = shared_days(group.model, histories, weekdays(group.day_names) if group.day_names else None)
    last = min(case.known_until for case in group.cases).toordinal()
    days = [own & (history.times <= last) for own, history in zip(shared, histories, strict=True)]
    if not np.any(days[0]):
        return []
    members = zip(group.cases, outlooks, days, group.model.seeds, strict=True)
    return scorecards([_desk(*member) for member in members], group.model)


def _desk(case: Case, outlook: Outlook, days: Mask, seed: int) -> ScoredDesk:
    assert case.history
    kind = ScoredFullDesk if case.stops_when_full else ScoredDesk
    return kind(case.model, case.history, outlook, case.in_force, days, seed)
