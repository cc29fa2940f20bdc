"""Which days of a corridor, or of a group, make its scorecard."""

from collections.abc import Sequence

import numpy as np

from cfcm_xl.case import Case
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.history.fullness import kept_limits_by_truck, looks_full
from cfcm_xl.core.history.in_force import PLACE_OF_STOP, LimitsInForce
from cfcm_xl.core.history.record import History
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
    kind = ScoredFullDesk if _first_desk_stops_when_full(case, case.history, case.in_force) else ScoredDesk
    if kind is ScoredFullDesk:  # Earlier days may hold requests, which would overfill its yard.
        days &= case.history.times >= case.in_force.starts[0].toordinal()
    if not days.any():
        return None
    (card,) = scorecards([kind(case.model, case.history, outlook, case.in_force, days, seed=1)])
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
    members = zip(group.cases, histories, outlooks, days, group.model.seeds, strict=True)
    desks = [
        ScoredDesk(case.model, history, outlook, case.in_force, own, seed)
        for case, history, outlook, own, seed in members
    ]
    return scorecards(desks, group.model)


def _first_desk_stops_when_full(case: Case, history: History, in_force: LimitsInForce) -> bool:
    """Tell which desk had the first limits. A team may since have switched, and that is then part of its gain."""
    first_rules = in_force.first_on(history.dates)
    if (first_rules[:, PLACE_OF_STOP] < MAX_COUNT).any():
        return True
    has_changed = np.logical_or.accumulate((in_force.on(history.dates) != first_rules).any(axis=1))
    days = (history.times >= in_force.starts[0].toordinal()) & ~has_changed
    if (first_rules < MAX_COUNT).any():
        return bool(case.stops_when_full) and not (days.any() and kept_limits_by_truck(history, case.model, days))
    if case.stops_when_full or any(row.rule[PLACE_OF_STOP] < MAX_COUNT for row in in_force.rows):
        return True
    return bool(days.any()) and looks_full(history.as_booked(days), case.model)
