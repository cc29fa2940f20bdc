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

from .group_proof import can_prove, prove
from .group_search import GroupSearch


def total(results: Sequence[Result]) -> float:
    return sum(result.revenue for result in results)


def joint_limits(group: Group, separate: Sequence[Result], rival: Sequence[Limits] = ()) -> list[Result]:
    """From each member's best limits by itself. A `rival` that meets the caps is never better than the result."""
    own = [result.limits for result in separate]
    if not group.senders:
        return [replace(each, proven=all(own.proven for own in separate)) for each in with_rerouting(group, own)]
    search = GroupSearch(group, _in_order(group, own))
    search.climb(_in_order(group, rival) if rival else ())
    if proven := can_prove(group.models):
        prove(search)
    results = with_rerouting(group, [search.limits[at] for at in np.argsort(group.order)])
    return [replace(result, proven=proven) for result in results]


def with_rerouting(group: Group, everyone: Sequence[Limits]) -> list[Result]:
    """Revenue includes what rerouting saves the sender, and excess is what still goes by truck."""
    search = GroupSearch(group, _in_order(group, everyone))
    all_balances = [search.balances(member, limits) for member, limits in enumerate(search.limits)]
    others = search.others_fixed(0, search.limits, range(group.senders + 1))
    sent = (others.excess_alone - others.excess(all_balances[0])).clip(0)
    carried = taken(all_balances, (search.savings > 0).tolist())
    results = []
    for at in np.argsort(group.order):
        alone, saving = evaluate_limits(search.models[at], search.limits[at]), float(search.savings[at])
        by_day = tuple(_after(day, saving, count) for day, count in zip(alone.by_day, sent[at].tolist(), strict=False))
        whole = _after(alone, saving, float(sent[at].mean()))
        results.append(replace(whole, by_day=by_day, taken=float(carried[at].mean())))
    return results


def _after(alone: Result, saving: float, sent: float) -> Result:
    return replace(alone, revenue=alone.revenue + saving * sent, excess=max(alone.excess - sent, 0.0), rerouted=sent)


def _in_order(group: Group, everyone: Sequence[Limits]) -> list[Limits]:
    """In the group's order, and for all its days. Refuses a member whose yard cannot be solved exactly."""
    whole = [
        np.tile(limits, (len(model.days) // len(limits), 1))
        for model, limits in zip(group.models, everyone, strict=True)
    ]
    for number, (model, limits) in enumerate(zip(group.models, whole, strict=True), 1):
        _check_member(number, model, limits)
    return [whole[at] for at in group.order]


def check_members(models: Sequence[Model]) -> None:
    """Before any search. Products are tried under low limits: if even those are too many, the best ones will be."""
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
