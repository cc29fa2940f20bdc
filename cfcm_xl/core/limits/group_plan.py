"""What given limits earn in a rerouting group, and the best ones. Lists run by member."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.group import Group
from cfcm_xl.core.model import Limits, Model
from cfcm_xl.core.yard.balances import balances
from cfcm_xl.core.yard.flows import is_surely_exact
from cfcm_xl.core.yard.rerouting import taken
from cfcm_xl.core.yard.result import Result, evaluate_limits
from cfcm_xl.core.yard.solution import TooLargeError

from .group_proof import can_prove, proven_limits
from .group_revenue import GroupRevenue
from .group_search import climb_together


def total(results: Sequence[Result]) -> float:
    return sum(result.revenue for result in results)


def joint_limits(group: Group, separate: Sequence[Result], rival: Sequence[Limits] = ()) -> list[Result]:
    """Return the best limits found, from each member's best by itself. A `rival` within the caps never earns more."""
    own = [result.limits for result in separate]
    if not group.senders:
        proven = all(result.proven for result in separate)
        return [replace(result, proven=proven) for result in with_rerouting(group, own)]

    start, rival = _in_order(group, own), _in_order(group, rival) if rival else ()
    revenue = GroupRevenue(group)
    found = climb_together(revenue, start, rival)
    proven = can_prove(group.models)
    if proven:
        found = proven_limits(revenue, found)
    results = with_rerouting(group, [found[place] for place in np.argsort(group.order)])
    return [replace(result, proven=proven) for result in results]


def with_rerouting(group: Group, everyone: Sequence[Limits]) -> list[Result]:
    """Return what the limits earn. Revenue includes what rerouting saves the sender, and excess is what is left."""
    in_order = _in_order(group, everyone)
    revenue = GroupRevenue(group)
    all_balances = [revenue.balances(place, limits) for place, limits in enumerate(in_order)]
    others = revenue.others_fixed(0, in_order, range(group.senders + 1))
    sent = (others.excess_alone - others.excess(all_balances[0])).clip(0)  # as [place in the order, day]
    carried = taken(all_balances, (revenue.savings > 0).tolist())
    results = []
    for place in np.argsort(group.order):
        alone, saving = evaluate_limits(revenue.models[place], in_order[place]), float(revenue.savings[place])
        days = zip(alone.by_day, sent[place].tolist(), strict=False)
        by_day = tuple(_after_sending(day, saving, count) for day, count in days)
        whole = _after_sending(alone, saving, float(sent[place].mean()))
        results.append(replace(whole, by_day=by_day, taken=float(carried[place].mean())))
    return results


def _after_sending(alone: Result, saving: float, sent: float) -> Result:
    return replace(alone, revenue=alone.revenue + saving * sent, excess=max(alone.excess - sent, 0.0), rerouted=sent)


def _in_order(group: Group, everyone: Sequence[Limits]) -> list[Limits]:
    """Return the limits in the group's order, and for all its days. Refuse a member that cannot be solved exactly."""
    whole = [
        np.tile(limits, (len(model.days) // len(limits), 1))
        for model, limits in zip(group.models, everyone, strict=True)
    ]
    for number, (model, limits) in enumerate(zip(group.models, whole, strict=True), 1):
        _check_member(number, model, limits)
    return [whole[at] for at in group.order]


def check_members(models: Sequence[Model]) -> None:
    """Refuse a member that is too large, before any search.

    Products are tried under limits that fill half the slots. If even those are too many, the best ones will be.
    """
    for number, model in enumerate(models, 1):
        means = np.array([demand.mean for demand in model.days[0].demands])
        low = means * min(model.capacity / max(means.sum(), 1), 1) / 2
        _check_member(number, model, None if model.is_pair else model.every_day(low.astype(int).tolist()))


def _check_member(number: int, model: Model, limits: Limits | None) -> None:
    try:
        if model.is_pair and not is_surely_exact(model):
            raise TooLargeError
        if limits is not None:
            balances(model, limits, len(model.days))
    except TooLargeError:
        raise CfcmError(
            f"corridor {number} of the group is too large for rerouting at lead time {model.lead_time}. "
            "Shorten its lead time, or take it out of the group."
        ) from None
