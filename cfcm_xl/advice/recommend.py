"""What a corridor by itself should do: the steps for fixed limits, which `recommend_stop` may go on from."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from cfcm_xl.case import Case
from cfcm_xl.core.history.fullness import looks_full
from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.limits.by_day import improved, limits_by_day
from cfcm_xl.core.limits.closed_days import close_express, opens_closed_express
from cfcm_xl.core.limits.search import meets
from cfcm_xl.core.limits.stop import why_no_stop
from cfcm_xl.core.model import Model
from cfcm_xl.core.studies.backtest import CURRENT, RECOMMENDED, TRADITIONAL, CorridorBacktest, InUse
from cfcm_xl.core.studies.coming_limits import coming_limits
from cfcm_xl.core.studies.coming_weeks import ComingWeeks
from cfcm_xl.core.studies.policies import Policy, best_afresh
from cfcm_xl.core.studies.walk_forward import WalkForward
from cfcm_xl.core.yard.result import Result, better, evaluate_limits, gain, is_gain

from .decision import decide
from .gains import Gain, Revenues, confirms_gain, measure_gain
from .limits import lift_unreached
from .recommend_stop import recommend_stop
from .recommendation import Recommendation, may_be_confirmed

WORTH_LIMITS_BY_DAY = 0.001
"""Limits by day are advised only if they earn this share more than one pair. A lower share would trouble the desk with
a table for next to nothing."""


def recommend(case: Case) -> Recommendation:
    """Return the recommendation for a corridor by itself."""
    fixed = _recommend_fixed_limits(case)
    return recommend_stop(fixed) if case.stops_when_full else fixed


def _recommend_fixed_limits(case: Case) -> Recommendation:
    cap = case.max_excess

    # 1. The demand to plan for. With a history, it is that of the coming weeks.
    model, walk, outlook = case.model, None, None
    if case.history:
        walk = WalkForward(case.history, case.model, cap, case.half_life)
        outlook = walk.outlook(len(case.history.dates))
        model = outlook.model
    by_day = len(model.days) > 1

    # 2. The best limits by the model, and what they are compared with.
    pair = best_limits(model, cap)
    best = limits_by_day(model, cap) if by_day else pair
    current = None if case.current_limits is None else evaluate_limits(model, case.current_limits)
    littlewood = None if model.product_names else best_afresh(model, Policy.LITTLEWOOD, None, best)
    if by_day:
        best = _never_below(model, best, (littlewood, current), cap)
    traditional = best if case.one_product else best_afresh(model, Policy.TRADITIONAL, None, best)

    # 3. The new limits on offer: one pair, unless limits by day are worth their trouble. From a history, all limits
    # are judged by the coming weeks, which may be busier or quieter than the fit.
    weeks = ComingWeeks([model], [outlook]) if case.is_fitted else None

    def expected(result: Result) -> float:
        return weeks.revenue([result.limits]) if weeks else result.revenue

    new = best
    if weeks:
        new = coming_limits(weeks, best, cap, by_day=True)
        pair = coming_limits(weeks, pair, cap, by_day=False) if by_day else new
    may_keep = current if current and meets(current.excess, cap) else None
    pair_may_fail_in_a_rise = weeks is not None and len(set(model.capacities)) > 1
    one_pair_will_do = not pair_may_fail_in_a_rise and _one_pair_will_do(model, pair, new, may_keep, expected)
    if one_pair_will_do:
        new = pair

    # 4. Change, keep or hold.
    revenues = Revenues(expected(new), expected(may_keep)) if may_keep else None
    decision = decide([case], revenues, over_coming_weeks=weeks is not None)
    strategy, plan, limits = RECOMMENDED, new, lift_unreached(model, new.limits, from_history=case.is_fitted)
    if current and decision.keeps_current:
        is_proven = best.proven and gain(current.revenue, best.revenue) == 0
        strategy, plan, limits = CURRENT, replace(current, proven=is_proven), current.limits

    # 5. What limits chosen in this way earned on days that they had not seen.
    may_stop = case.stops_when_full is None and not case.group and not why_no_stop(model)
    record_looks_full = may_stop and case.history is not None and bool(case.fits) and looks_full(case.history, model)
    offers_stop = may_stop and not record_looks_full
    backtest = None
    if walk and walk.periods:
        in_use = InUse(current.limits, dated=case.in_force) if current else None
        backtest = CorridorBacktest(walk, in_use, one_pair=one_pair_will_do, offers_stop=offers_stop)

    # 6. The gain over what the plan replaces: that on unseen days if they confirm one, and otherwise the model's. One
    # product without current limits replaces itself, and gains nothing.
    baseline = (CURRENT, current) if current else (TRADITIONAL, traditional)
    replaces_itself = case.one_product and not current
    confirming_backtest = None
    if backtest and may_be_confirmed([case], backtest):
        is_confirmed = replaces_itself or confirms_gain(backtest, strategy, baseline[0])
        confirming_backtest = backtest if is_confirmed else None
    promised = measure_gain(
        (strategy, plan), baseline, None if replaces_itself else confirming_backtest, case.days_a_year
    )
    if revenues and decision.changes_without(promised):
        promised = Gain.for_safety(revenues, case.days_a_year)

    return Recommendation(
        case=case,
        model=model,
        by_day=by_day,
        day_names=case.day_names,
        days_a_year=case.days_a_year,
        plan=plan,
        limits=limits,
        decision=decision,
        gain=promised,
        best=best,
        pair=pair,
        one_pair_will_do=one_pair_will_do,
        uncapped=_without_cap(model, best, cap),
        current=current,
        traditional=traditional,
        littlewood=littlewood,
        walk=walk,
        outlook=outlook,
        backtest=backtest,
        confirming_backtest=confirming_backtest,
        offers_stop=offers_stop,
        record_looks_full=record_looks_full,
    )


def _never_below(model: Model, best: Result, rivals: Iterable[Result | None], cap: float | None) -> Result:
    """Search again from any rival that beats the limits by day. They are only the best found, and must not lose."""
    for rival in rivals:
        if rival and meets(rival.excess, cap) and is_gain(rival.revenue, best.revenue):
            best = better(best, improved(model, rival.limits, cap))
    return close_express(model, best)


def _one_pair_will_do(
    model: Model, pair: Result, by_day: Result, may_keep: Result | None, expected: Callable[[Result], float]
) -> bool:
    """Tell whether the best single pair should be advised, although limits by day are `expected` to earn a bit more."""
    if not by_day.differs_by_day or opens_closed_express(model, pair.limits):
        return False
    if may_keep and not is_gain(expected(pair), expected(may_keep)):
        return False
    return expected(pair) >= expected(by_day) - WORTH_LIMITS_BY_DAY * abs(expected(by_day))


def _without_cap(model: Model, best: Result, cap: float | None) -> Result | None:
    """Return the best limits if trucking were not capped. With Products that search is long, and no page shows it."""
    if model.product_names:
        return None
    if cap is None:
        return best
    uncapped = best_afresh(model, Policy.CFCM, None, best)
    return better(best, uncapped) if len(model.days) > 1 else uncapped
