"""The steps that turn the advice for fixed limits into that for a desk that stops when full."""

from dataclasses import replace

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.limits.stop import BestStop, best_stop
from cfcm_xl.core.studies.backtest import CURRENT, RECOMMENDED, UNTIL_FULL, FullDeskBacktest, InUse
from cfcm_xl.core.studies.coming_stop import stop_for_coming_weeks
from cfcm_xl.core.yard.full_desk import evaluate_stops, no_stops
from cfcm_xl.core.yard.result import Result

from .decision import decide
from .gains import Revenues, confirms_gain, measure_gain
from .limits import lift_unreached
from .recommendation import Recommendation, may_be_confirmed, strategy_of

_WORTH_LIMITS = 0.005
"""Under a cap, limits take the place of the stop only if they earn this share more. The stop is the simpler rule, and
suffers less when demand changes."""


def find_stop(fixed: Recommendation) -> BestStop:
    """Return the stop for the demand behind fixed limits. With a history, it is for the coming weeks."""
    if fixed.walk and fixed.walk.history.fitted:
        return stop_for_coming_weeks(fixed.walk, len(fixed.walk.history.dates))
    return best_stop(fixed.model, fixed.case.max_excess)


def recommend_stop(fixed: Recommendation) -> Recommendation:
    """Return the recommendation for a desk that stops when full, given the one that it would get otherwise."""
    case, model = fixed.case, fixed.model

    # 1. The best stop, and what the desk does today.
    stop, until_full, best = _best_rule(fixed)
    current = None
    if case.current_stops or case.current_limits is not None:
        current = evaluate_stops(model, case.current_stops or no_stops(model), case.current_limits)
    baseline = (CURRENT, current) if current else (UNTIL_FULL, until_full)

    # 2. Change, keep or hold. A stop is simpler than limits, so it gives way only to ones that clearly earn more.
    worth_keeping = None
    is_stop_today = current is not None and current.has_stop and current.is_stop_alone
    if (
        current
        and fixed.within_cap(current)
        and (is_stop_today or best is not stop or fixed.surely_more(current, best))
    ):
        worth_keeping = Revenues(best.revenue, current.revenue)
    decision = decide([case], worth_keeping, over_coming_weeks=is_stop_today and case.is_fitted)
    plan = current if current and decision.keeps_current else best
    strategy = strategy_of(plan, decision)

    # 3. The gain. It is that on unseen days if they confirm one, and otherwise the model's.
    backtest = confirming_backtest = None
    if fixed.walk and fixed.walk.periods and best is stop:
        in_use = InUse(current.limits, current.stops, case.in_force) if current else None
        backtest = FullDeskBacktest(fixed.walk, in_use)
        if not backtest.run(RECOMMENDED):
            backtest = None
    if backtest and may_be_confirmed([case], backtest) and confirms_gain(backtest, strategy, baseline[0]):
        confirming_backtest = backtest
    promised = measure_gain((strategy, plan), baseline, confirming_backtest, case.days_a_year)

    return replace(
        fixed,
        plan=plan,
        limits=plan.limits,
        decision=decision,
        gain=promised,
        best=best,
        one_pair_will_do=False,
        uncapped=_without_cap(fixed, best),
        current=current,
        backtest=backtest,
        confirming_backtest=confirming_backtest,
        stop=stop,
        until_full=until_full,
        fixed=fixed,
    )


def _best_rule(fixed: Recommendation) -> tuple[Result | None, Result, Result]:
    """Return the best stop, booking until full, and the best rule: that stop, or under a tight cap fixed limits on top.

    A stop can meet a cap only by refusing Standard, while most of what a cancellation sends by truck is Express.
    """
    model, limited = fixed.model, None
    if fixed.case.max_excess is not None and model.has_cancellations:
        limited = evaluate_stops(model, no_stops(model), lift_unreached(model, fixed.best.limits))
        limited = limited if fixed.within_cap(limited) and not limited.is_stop_alone else None
    try:
        stop, until_full = find_stop(fixed)
    except CfcmError as error:
        if limited is None:
            raise CfcmError(f"Stop when full is yes, but {error} For those, enter no there.") from None
        return None, evaluate_stops(model, no_stops(model)), limited
    if limited and limited.revenue > stop.revenue + _WORTH_LIMITS * abs(stop.revenue):
        return stop, until_full, limited
    return stop, until_full, stop


def _without_cap(fixed: Recommendation, best: Result) -> Result:
    """Return the best stop if trucking were not capped, or the advised one if the cap is not what holds it back."""
    if fixed.case.max_excess is None or not fixed.model.has_cancellations:
        return best
    uncapped = best_stop(fixed.model).plan
    return best if fixed.within_cap(uncapped) else uncapped
