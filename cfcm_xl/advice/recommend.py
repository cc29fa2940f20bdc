"""What a corridor by itself should do: the steps for fixed limits, which `recommend_stop` may go on from."""

from collections.abc import Iterable
from dataclasses import replace

from cfcm_xl.case import Case
from cfcm_xl.core.history.fullness import looks_full
from cfcm_xl.core.limits.best import best_limits
from cfcm_xl.core.limits.by_day import improved, limits_by_day
from cfcm_xl.core.limits.closed_days import close_express, opens_closed_express
from cfcm_xl.core.limits.search import meets
from cfcm_xl.core.limits.stop import why_no_stop
from cfcm_xl.core.model import Model
from cfcm_xl.core.studies.backtest import CURRENT, RECOMMENDED, TRADITIONAL, CorridorBacktest
from cfcm_xl.core.studies.policies import Policy, best_afresh
from cfcm_xl.core.studies.walk_forward import WalkForward
from cfcm_xl.core.yard.result import Result, better, evaluate_limits, gain, is_gain

from .decision import decide
from .gains import Revenues, measure_gain, on_unseen_days
from .limits import lift_unreached
from .recommend_stop import recommend_stop
from .recommendation import Recommendation, half_life_of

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

    # 3. The new limits on offer: one pair, unless limits by day are worth their trouble.
    may_keep = current if current and meets(current.excess, cap) else None
    one_pair_will_do = _one_pair_will_do(model, pair, best, may_keep)
    new = pair if one_pair_will_do else best

    # 4. What limits chosen in this way earned on days that they had not seen.
    may_stop = case.stops_when_full is None and not case.group and not why_no_stop(model)
    record_looks_full = may_stop and case.history is not None and bool(case.fits) and looks_full(case.history, model)
    offers_stop = may_stop and not record_looks_full
    backtest = confirming_backtest = None
    if walk and walk.periods:
        backtest = CorridorBacktest(walk, case.current_limits, one_pair=one_pair_will_do, offers_stop=offers_stop)
        if case.fits and not backtest.blind_days:
            confirming_backtest = backtest

    # 5. Change, keep or hold.
    decision = decide(
        [case],
        Revenues(best.revenue, may_keep.revenue) if may_keep else None,
        on_unseen_days(confirming_backtest, RECOMMENDED, CURRENT),
        demand_has_moved=half_life_of(outlook) is not None,
        days_a_year=case.days_a_year,
    )
    strategy, plan, limits = RECOMMENDED, new, lift_unreached(model, new.limits)
    if current and decision.keeps_current:
        is_proven = best.proven and gain(current.revenue, best.revenue) == 0
        strategy, plan, limits = CURRENT, replace(current, proven=is_proven), current.limits

    # 6. The gain over what the plan replaces. One product without current limits replaces itself, and gains nothing.
    baseline = (CURRENT, current) if current else (TRADITIONAL, traditional)
    replaces_itself = case.one_product and not current
    promised = measure_gain(
        (strategy, plan), baseline, None if replaces_itself else confirming_backtest, case.days_a_year
    )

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


def _one_pair_will_do(model: Model, pair: Result, best: Result, may_keep: Result | None) -> bool:
    """Tell whether the best single pair should be advised, although limits by day earn a little more."""
    if not best.differs_by_day or opens_closed_express(model, pair.limits):
        return False
    if may_keep and not is_gain(pair.revenue, may_keep.revenue):
        return False
    return pair.revenue >= best.revenue - WORTH_LIMITS_BY_DAY * abs(best.revenue)


def _without_cap(model: Model, best: Result, cap: float | None) -> Result | None:
    """Return the best limits if trucking were not capped. With Products that search is long, and no page shows it."""
    if model.product_names:
        return None
    if cap is None:
        return best
    uncapped = best_afresh(model, Policy.CFCM, None, best)
    return better(best, uncapped) if len(model.days) > 1 else uncapped
