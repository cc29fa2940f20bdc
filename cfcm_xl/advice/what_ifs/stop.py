"""What a desk that stops when full should do, where the user has not said which desk it is."""

from typing import NamedTuple

from cfcm_xl.advice.gains import Gain, measure_gain
from cfcm_xl.advice.recommend_stop import find_stop
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.limits.stop import BestStop, why_no_stop
from cfcm_xl.core.studies.backtest import STOP, UNTIL_FULL
from cfcm_xl.core.yard.result import Result


class StopOption(NamedTuple):
    """A stop that would earn more than the fixed limits that are advised."""

    plan: Result
    gain: Gain
    until_full_gain: Gain | None
    """What booking until full alone earns above those limits. It is None if that earns no more."""


def best_stop_of(recommendation: Recommendation) -> BestStop | None:
    """Return the corridor's best stop, whichever desk it has, or None where stopping when full is not offered."""
    if recommendation.until_full:
        return BestStop(recommendation.stop, recommendation.until_full) if recommendation.stop else None
    if recommendation.case.group or why_no_stop(recommendation.model):
        return None
    try:
        return find_stop(recommendation)
    except CfcmError:  # no stop keeps to the cap
        return None


def stop_option(recommendation: Recommendation, best: BestStop) -> StopOption | None:
    """Return the option, or None if the stop would earn no more than the recommended limits."""
    gain = _clear_gain(recommendation, STOP if best.plan.has_stop else UNTIL_FULL, best.plan)
    if gain is None:
        return None
    may_book_until_full = recommendation.within_cap(best.until_full)
    until_full_gain = _clear_gain(recommendation, UNTIL_FULL, best.until_full) if may_book_until_full else None
    return StopOption(best.plan, gain, until_full_gain)


def _clear_gain(recommendation: Recommendation, strategy: str, result: Result) -> Gain | None:
    """Return the gain over the recommendation, if the model shows one and any backtest agrees."""
    if not recommendation.surely_more(result, recommendation.plan):
        return None
    fixed = (recommendation.strategy, recommendation.plan)
    gain = measure_gain((strategy, result), fixed, recommendation.confirming_backtest, recommendation.days_a_year)
    return gain if gain.is_clear_gain else None
