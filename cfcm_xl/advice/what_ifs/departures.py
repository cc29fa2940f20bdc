"""What each day's departure is worth: the revenue with it less that without, each under limits chosen anew."""

from collections.abc import Callable
from typing import NamedTuple

from cfcm_xl.advice.recommendation import GroupRecommendation, Recommendation
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.group import Group
from cfcm_xl.core.limits.group_plan import joint_limits, total
from cfcm_xl.core.limits.stop import best_stop
from cfcm_xl.core.model import Model
from cfcm_xl.core.studies.what_if import usual_departure, with_departure

from .changes import WhatIfs

LARGEST_GROUP = 4
"""Each day takes a search of the whole group, for each member. A larger group would wait minutes for its reports."""


class Departure(NamedTuple):
    """One day of the timetable, on which a departure is dropped or added."""

    day: str
    is_added: bool
    slots: int
    a_year: float | None
    """What dropping it loses, or adding it gains. It is None if the changed corridor is beyond what we solve."""


def is_offered(recommendation: Recommendation) -> bool:
    group = recommendation.rerouting_group
    return bool(recommendation.case.day_names) and (group is None or len(group.alone) <= LARGEST_GROUP)


def departures(recommendation: Recommendation, what_ifs: WhatIfs) -> list[Departure]:
    """Return a departure for each day, before the cost of running it. With rerouting, its worth is to the group."""
    model = what_ifs.alone.model
    best_revenue = _best_revenue(recommendation, what_ifs)
    today, usual = best_revenue(model), usual_departure(model)
    found = []
    for number, (name, day) in enumerate(zip(recommendation.case.day_names, model.days, strict=True)):
        is_added = day.capacity == 0
        try:
            if is_added:
                worth = best_revenue(with_departure(model, number, usual.capacity, usual.cancelled)) - today
            elif model.departures == 1 and not model.trucking_pays and not recommendation.reroutes:
                worth = today  # Nothing is left to sell.
            else:
                worth = today - best_revenue(with_departure(model, number, 0))
            a_year = recommendation.yearly_gain(max(worth, 0.0))  # Slots never lose, whatever a search has missed.
        except CfcmError:
            a_year = None
        found.append(Departure(name, is_added, day.capacity or usual.capacity, a_year))
    return found


def _best_revenue(recommendation: Recommendation, what_ifs: WhatIfs) -> Callable[[Model], float]:
    """Return a function that gives the best revenue of a changed corridor, for the desk that it has."""
    if group := recommendation.rerouting_group:
        return lambda model: _of_group(group, group.index(recommendation.case), model, what_ifs)
    if recommendation.best.is_stop_alone:
        return lambda model: best_stop(model, recommendation.case.max_excess, rough=True).plan.revenue
    return lambda model: what_ifs.with_other_slots(model).revenue


def _of_group(group: GroupRecommendation, member: int, model: Model, what_ifs: WhatIfs) -> float:
    if model == what_ifs.alone.model:
        return total(group.best)
    models, separate = [each.model for each in group.alone], group.separate
    models[member], separate[member] = model, what_ifs.with_other_slots(model)
    return total(joint_limits(Group(models, group.model.costs, group.model.caps), separate))
