"""What the backtest shows: how limits chosen in this way did on days that they had not seen."""

from collections.abc import Iterator
from typing import NamedTuple

from cfcm_xl.advice.gains import Gain, on_unseen_days
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.core.history.fitting import MIN_DAYS
from cfcm_xl.core.studies.backtest import (
    CURRENT,
    FIXED,
    FORESIGHT,
    LITTLEWOOD,
    MORNING,
    RECOMMENDED,
    STOP,
    UNTIL_FULL,
    Backtest,
)
from cfcm_xl.core.studies.walk_forward import FIRST_DAYS, LEAST_TESTED
from cfcm_xl.core.yard.result import is_gain
from cfcm_xl.style import Style, counted

from .strategies import IN_A_SENTENCE, STRATEGY_TITLES, chosen_this_way, named_in_backtest

_FORESIGHT_TITLE = "Perfect foresight"


class Earned(NamedTuple):
    """What a strategy earned on unseen days."""

    name: str
    a_day: float
    share_of_foresight: float | None


def in_short(recommendation: Recommendation, style: Style) -> str:
    """Return the first page's sentence on whether the history confirms the gain."""
    backtest = recommendation.confirming_backtest
    if not backtest:
        if recommendation.starts_on:
            why = "it is from before the change in demand"
        elif recommendation.backtest and recommendation.backtest.current_has_changed:
            why = "past days ran on other limits than the current ones"
        elif recommendation.backtest and not recommendation.backtest.is_blind:
            why = "on past days, such advice earned no more than what the desk does today"
        elif recommendation.backtest:
            why = _why_hidden(recommendation)
        elif recommendation.stops_when_full and recommendation.alone.backtest:
            why = "this advice cannot be tried on past days under the cap"
        elif recommendation.alone.backtest:
            why = "the group's corridors lack a common history"
        else:
            why = "there are too few days to try it on"
        return f"These figures come from the model, and the history cannot confirm them: {why}."
    if not recommendation.has_baseline:
        if recommendation.stops_when_full:
            return f"On past days, booking until full earned {_earned(backtest, style, UNTIL_FULL)} a day."
        return f"On past days that they had not seen, such limits earned {_earned(backtest, style)} a day."

    periods = len(backtest.spans)
    new = tried_strategy(recommendation)
    ahead = _periods_ahead(backtest, new, backtest.base)
    level = periods - ahead - _periods_ahead(backtest, backtest.base, new)
    and_level = f" and level in {level}" if level else ""
    return (
        f"{title_of_tried(recommendation)} came out ahead in {ahead} of {counted(periods, 'period')}{and_level}, each "
        "planned from earlier days alone."
    )


def tried_strategy(recommendation: Recommendation) -> str:
    """Return the strategy that the first page sets against what the desk does today."""
    return UNTIL_FULL if recommendation.strategy == UNTIL_FULL else RECOMMENDED


def title_of_tried(recommendation: Recommendation) -> str:
    if not recommendation.stops_when_full:
        return "Limits chosen anew" if recommendation.decision.keeps_current else "New limits"
    if recommendation.strategy == UNTIL_FULL:
        return STRATEGY_TITLES[UNTIL_FULL]
    return "Stops chosen anew" if recommendation.case.current_stops else "The stop"


def _why_hidden(recommendation: Recommendation) -> str:
    if recommendation.stops_when_full:
        return "the record lacks the requests that were refused"
    return "limits hid the requests that were refused"


def in_full(recommendation: Recommendation, style: Style) -> str:
    """Return what the backtest earned beside its rivals, or why it cannot tell."""
    backtest = recommendation.backtest
    if not backtest and recommendation.alone.backtest and recommendation.stops_when_full:
        return "There is no backtest: it tries only a stop, and here a stop alone does not serve under the cap."
    if not backtest and recommendation.alone.backtest:
        return (
            "The joint limits have no backtest. That needs a history of the same days for each corridor of the group."
        )
    if not backtest:
        return (
            f"The history is too short for a backtest. That needs at least {FIRST_DAYS} days to fit every demand, with "
            f"a timetable {MIN_DAYS} weeks, and then {LEAST_TESTED} days more."
        )
    days = len(backtest.days.dates)
    if backtest.is_blind and recommendation.stops_when_full:
        return (
            f"The record cannot show the gain: on {backtest.blind_days:,} of the backtest's {days:,} days the desk was "
            "full or at a limit, which hides requests that it could now accept."
        )
    if backtest.is_blind:
        return (
            f"The record cannot show the gain: on {backtest.days_at_a_limit:,} of the backtest's {days:,} days "
            "bookings stopped at a limit, which hides the requests that higher limits would have won."
        )
    text = (
        f"In a backtest on {days:,} days, {chosen_this_way(recommendation)} from earlier days alone earned "
        f"{_earned(backtest, style)} a day"
    )
    comparisons = " and ".join(_comparisons(recommendation, backtest, style))
    return f"{text}: {comparisons}." if comparisons else f"{text}."


def earned_by_strategy(recommendation: Recommendation, *, with_stop: bool = True) -> Iterator[Earned]:
    """Give what each way to run the desk earned, as far as the record can show it.

    Morning limits earn about what the stop does, so they stand only where it does not. Release 1.2's table is not
    `with_stop`, and is empty unless it has morning limits.
    """
    backtest = recommendation.backtest
    if not backtest or backtest.is_blind or not recommendation.rests_on_history:
        return
    if recommendation.stops_when_full:
        strategies = [CURRENT, UNTIL_FULL, STOP, FIXED, FORESIGHT]
    elif with_stop and backtest.earned(UNTIL_FULL) is not None:
        strategies = [CURRENT, RECOMMENDED, UNTIL_FULL, STOP, FORESIGHT]
    elif backtest.earned(MORNING) is not None:
        strategies = [CURRENT, RECOMMENDED, MORNING, FORESIGHT]
    else:
        return
    titles = STRATEGY_TITLES | {RECOMMENDED: STRATEGY_TITLES[FIXED], FORESIGHT: _FORESIGHT_TITLE}
    most = backtest.earned(FORESIGHT)
    for strategy in strategies:
        earned = backtest.earned(strategy)
        if earned is not None:
            yield Earned(titles[named_in_backtest(recommendation, strategy)], earned, earned / most if most else None)


def _earned(backtest: Backtest, style: Style, strategy: str = RECOMMENDED) -> str:
    return style.money(backtest.revenue(None, [strategy])[strategy])


def _comparisons(recommendation: Recommendation, backtest: Backtest, style: Style) -> Iterator[str]:
    rivals = [backtest.base, LITTLEWOOD]
    if recommendation.stops_when_full:
        rivals = [backtest.base, FIXED]
    elif recommendation.case.one_product:  # the other two are then the same as the recommended limits
        rivals = [CURRENT]
    for rival in rivals:
        revenues = on_unseen_days(backtest, RECOMMENDED, rival)
        if revenues is None:
            continue
        gain = Gain.between(revenues, recommendation.days_a_year)
        name = IN_A_SENTENCE[named_in_backtest(recommendation, rival)]
        if gain.is_slight:
            yield f"about the same as {name}"
            continue
        size = style.money(abs(revenues.ours - revenues.theirs)) if gain.share is None else f"{abs(gain.share):.1%}"
        direction = "more" if gain.a_year > 0 else "less"
        ahead, periods = _periods_ahead(backtest, RECOMMENDED, rival), counted(len(backtest.spans), "period")
        yield f"{size} {direction} than {name} (ahead in {ahead} of {periods})"


def _periods_ahead(backtest: Backtest, strategy: str, rival: str) -> int:
    by_period = (backtest.revenue(span, (strategy, rival)) for span in backtest.spans)
    return sum(is_gain(revenue[strategy], revenue[rival]) for revenue in by_period)
