"""The function that decides what a rerouting group should do. Both sides of every comparison reroute."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cfcm_xl.case import Case
from cfcm_xl.core.group import Group
from cfcm_xl.core.history.in_force import PLACE_OF_STOP
from cfcm_xl.core.limits.closed_days import with_express_closed
from cfcm_xl.core.limits.group_plan import check_members, joint_limits, total, with_rerouting
from cfcm_xl.core.model import Limits
from cfcm_xl.core.studies.backtest import CURRENT, RECOMMENDED, Backtest, InUse
from cfcm_xl.core.studies.coming_limits import coming_joint_limits
from cfcm_xl.core.studies.coming_weeks import weeks_of_group
from cfcm_xl.core.studies.group_backtest import group_backtest
from cfcm_xl.core.studies.group_replay import replay_group
from cfcm_xl.core.studies.policies import Policy, offered
from cfcm_xl.core.yard.result import Result, is_gain
from cfcm_xl.weekdays import distinct_days, weekdays

from .decision import decide
from .gains import Basis, Gain, Revenues, measure_gain
from .group_days import shared_days
from .limits import lift_unreached
from .recommend import recommend
from .recommendation import GroupRecommendation, Recommendation, may_be_confirmed, within_caps


def recommend_group(name: str, cases: Sequence[Case]) -> GroupRecommendation:
    """Return the recommendation for a group. One that cannot be solved is refused before any search."""
    day_names = shared_days(cases)
    week = weekdays(day_names) if day_names else None
    days_a_year = min(case.days_a_year for case in cases)
    check_members([case.model for case in cases])

    # 1. Each member by itself, which also gives its demand for the coming weeks.
    current_limits = [_current_limits(case, day_names) for case in cases]
    alone = [_by_itself(case, limits) for case, limits in zip(cases, current_limits, strict=True)]
    separate = [member.plan for member in alone]
    costs, caps = [case.rerouting_cost for case in cases], [case.max_excess for case in cases]
    group = Group([member.model for member in alone], costs, caps)

    # 2. What the group earns today.
    baseline = _as_sold(group, alone, current_limits)
    may_keep = all(member.current for member in alone) and within_caps(alone, baseline)

    # 3. The best joint limits by the model. From a history, the new ones are those for the coming weeks.
    rival = [result.limits for result in baseline] if may_keep else []
    best = _close_express(group, joint_limits(group, separate, rival))
    weeks = weeks_of_group(group, [member.outlook for member in alone], week) if group.senders else None
    new = coming_joint_limits(weeks, group, best) if weeks else best

    def expected(results: Sequence[Result]) -> float:
        return weeks.revenue([result.limits for result in results]) if weeks else total(results)

    # 4. Change, keep or hold, all members together. Where nothing is rerouted, each has decided for itself.
    may_keep = may_keep and (group.senders > 0 or all(member.decision.keeps_current for member in alone))
    revenues = Revenues(expected(new), expected(baseline)) if may_keep else None
    decision = decide(cases, revenues, over_coming_weeks=weeks is not None)
    plan = new
    if decision.keeps_current:
        plan = [replace(result, proven=best[0].proven) for result in baseline]

    # 5. What limits chosen in this way earned on days that they had not seen.
    walks = [member.walk for member in alone if member.walk]
    backtests: Sequence[Backtest] = []
    if group.senders and len(walks) == len(cases):
        members = zip(cases, current_limits, strict=True)
        in_use = [None if limits is None else InUse(limits, dated=case.in_force) for case, limits in members]
        backtests = group_backtest(group, walks, in_use, week)

    # 6. The gain over what the plan replaces: that on unseen days if they confirm one, and otherwise the model's.
    gain = Gain.between(Revenues(total(plan), total(baseline)), days_a_year)
    if backtests and may_be_confirmed(cases, backtests[0]):
        unseen = Gain.between(_on_unseen_days(backtests), days_a_year, Basis.BACKTEST)
        if decision.keeps_current:
            gain = replace(gain, basis=Basis.BACKTEST)
        elif unseen.is_clear_gain:
            gain = unseen
    safety_gains = []
    if weeks and revenues and decision.changes_without(gain):
        gain = Gain.for_safety(revenues, days_a_year)
        ours, theirs = (weeks.by_member([result.limits for result in side]) for side in (plan, baseline))
        safety_gains = [Gain.for_safety(Revenues(*own), days_a_year) for own in zip(ours, theirs, strict=True)]
    loses_under_caps = gain.is_clear_loss and gain.basis is Basis.MODEL and not within_caps(alone, baseline)

    return GroupRecommendation(
        name=name,
        model=group,
        day_names=day_names,
        days_a_year=days_a_year,
        alone=alone,
        plan=plan,
        decision=decision,
        gain=gain,
        safety_gains=safety_gains,
        loss_is_price_of_caps=loses_under_caps and _matches_without_caps(group, alone, baseline),
        best=best,
        baseline=baseline,
        traditional=_traditional(group, alone, baseline),
        rerouted=with_rerouting(group, [result.limits for result in separate]),
        backtests=backtests,
        replay=replay_group(group, plan, [case.history for case in cases], week),
    )


def recommend_member(group: GroupRecommendation, case: Case) -> Recommendation:
    """Return a member's part of the group's recommendation. Where nothing can be rerouted, it stands by itself."""
    index = group.index(case)
    alone = group.alone[index]
    if not group.reroutes:
        return replace(alone, group=group)

    model, plan, baseline = group.model.models[index], group.plan[index], group.baseline[index]
    backtest = group.backtests[index] if group.backtests else None
    confirming_backtest = backtest if group.gain.basis is Basis.BACKTEST else None
    strategy, limits = RECOMMENDED, lift_unreached(model, plan.limits, from_history=case.is_fitted)
    if group.decision.keeps_current:
        strategy, limits = CURRENT, plan.limits
    gain = measure_gain((strategy, plan), (alone.baseline_strategy, baseline), confirming_backtest, group.days_a_year)
    return Recommendation(
        case=case,
        model=model,
        by_day=len(model.days) > 1,
        day_names=() if model.product_names else group.day_names,
        days_a_year=group.days_a_year,
        plan=plan,
        limits=limits,
        decision=group.decision,
        gain=group.safety_gains[index] if group.safety_gains else gain,
        best=group.best[index],
        pair=alone.pair,
        current=baseline if alone.current else None,
        traditional=group.traditional[index],
        outlook=alone.outlook,
        backtest=backtest,
        confirming_backtest=confirming_backtest,
        group=group,
    )


def _current_limits(case: Case, day_names: Sequence[str]) -> Limits | None:
    """Return a member's current limits. One without a timetable may have them for each day of the group's."""
    if case.current_limits is None and case.in_force and day_names:
        return case.in_force.latest(list(distinct_days(day_names).values()))[:, :PLACE_OF_STOP]
    return case.current_limits


def _by_itself(case: Case, current_limits: Limits | None) -> Recommendation:
    """Return a member's own recommendation. By itself it has one day, on which its median limits stand for all."""
    if current_limits is None or case.current_limits is not None:
        return recommend(case)
    median = np.median(current_limits, axis=0, keepdims=True).astype(np.int64)
    return replace(recommend(replace(case, current_limits=median)), case=case)


def _as_sold(group: Group, alone: Sequence[Recommendation], limits: Sequence[Limits | None]) -> list[Result]:
    """Return what the members earn under these limits, with rerouting. None stands for the traditional offer."""
    models, sold = [], []
    for member, own in zip(alone, limits, strict=True):
        if own is None:
            models.append(offered(member.model, Policy.TRADITIONAL))
            sold.append(member.traditional.limits)
        else:
            models.append(member.model)
            sold.append(own)
    return with_rerouting(Group(models, group.costs, group.caps), sold)


def _traditional(group: Group, alone: Sequence[Recommendation], baseline: Sequence[Result]) -> list[Result]:
    """Return each member's result under the traditional offer. For one without current limits, that is its baseline."""
    if not any(member.current for member in alone):
        return list(baseline)
    all_traditional = _as_sold(group, alone, [None] * len(alone))
    members = zip(alone, all_traditional, baseline, strict=True)
    return [traditional if member.current else today for member, traditional, today in members]


def _close_express(group: Group, found: list[Result]) -> list[Result]:
    """Return the joint limits with Express closed where a member has no departure, and nobody asks for it."""
    members = list(zip(group.models, found, strict=True))
    closed = [with_express_closed(model, result.limits, may_reroute=True) for model, result in members]
    if all((limits == result.limits).all() for limits, result in zip(closed, found, strict=True)):
        return found
    return with_rerouting(group, closed)


def _on_unseen_days(backtests: Sequence[Backtest]) -> Revenues:
    """Return what the whole group earned under joint limits and under its baseline."""
    ours = sum(backtest.revenue()[RECOMMENDED] for backtest in backtests)
    theirs = sum(backtest.revenue()[backtest.base] for backtest in backtests)
    return Revenues(ours, theirs)


def _matches_without_caps(group: Group, alone: Sequence[Recommendation], baseline: Sequence[Result]) -> bool:
    """Tell whether the group could earn as much as its baseline if no member's trucking were capped."""
    if all(member.current for member in alone):
        return True  # by keeping its current limits
    without_caps = Group(group.models, group.costs, [None] * len(alone))
    uncapped = joint_limits(without_caps, [member.uncapped or member.best for member in alone])
    return not is_gain(total(baseline), total(uncapped))
