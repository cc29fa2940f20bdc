"""What the backtest shows: how limits chosen in this way did on days that they had not seen."""

from collections.abc import Iterator
from typing import NamedTuple

from cfcm_xl.advice.gains import Gain, on_unseen_days
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.core.history.fitting import MIN_DAYS
from cfcm_xl.core.studies.backtest import CURRENT, FORESIGHT, LITTLEWOOD, MORNING, RECOMMENDED, Backtest
from cfcm_xl.core.studies.walk_forward import FIRST_DAYS, LEAST_TESTED
from cfcm_xl.core.yard.result import is_gain
from cfcm_xl.style import Style, counted

from .strategies import IN_A_SENTENCE

_WAYS_TO_RUN_A_DESK = {
    CURRENT: "Current limits",
    RECOMMENDED: "Fixed limits",
    MORNING: "Morning limits",
    FORESIGHT: "Perfect foresight",
}


class Earned(NamedTuple):
    """What a strategy earned on unseen days."""

    name: str
    a_day: float
    share_of_foresight: float | None


def in_short(recommendation: Recommendation, style: Style) -> str:
    """Return the first page's sentence on whether the history confirms the gain."""
    backtest = recommendation.confirming_backtest
    if not backtest:
        if recommendation.backtest:
            why = "limits hid the requests that were refused"
        elif recommendation.alone.backtest:
            why = "the group's corridors lack a common history"
        else:
            why = "there are too few days to try it on"
        return f"These figures come from the model, and the history cannot confirm them: {why}."
    if not recommendation.has_baseline:
        return f"On past days that they had not seen, such limits earned {_earned(backtest, style)} a day."

    periods = len(backtest.spans)
    ahead = _periods_ahead(backtest, RECOMMENDED, backtest.base)
    level = periods - ahead - _periods_ahead(backtest, backtest.base, RECOMMENDED)
    and_level = f" and level in {level}" if level else ""
    return (
        f"New limits came out ahead in {ahead} of {counted(periods, 'period')}{and_level}, each planned from earlier "
        "days alone."
    )


def in_full(recommendation: Recommendation, style: Style) -> str:
    """Return what the backtest earned beside its rivals, or why it cannot tell."""
    backtest = recommendation.backtest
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
    if backtest.blind_days:
        return (
            f"The record cannot show the gain: on {backtest.blind_days:,} of the backtest's {days:,} days bookings "
            "stopped at a limit, which hides the requests that higher limits would have won."
        )
    text = (
        f"In a backtest on {days:,} days, limits chosen this way from earlier days alone earned "
        f"{_earned(backtest, style)} a day"
    )
    comparisons = " and ".join(_comparisons(recommendation, backtest, style))
    return f"{text}: {comparisons}." if comparisons else f"{text}."


def earned_by_strategy(recommendation: Recommendation) -> Iterator[Earned]:
    """Give what each way to run the desk earned, if the record can show that for morning limits too."""
    backtest = recommendation.confirming_backtest
    if not backtest or backtest.earned(MORNING) is None:
        return
    most = backtest.earned(FORESIGHT)
    for strategy, name in _WAYS_TO_RUN_A_DESK.items():
        earned = backtest.earned(strategy)
        if earned is not None:
            yield Earned(name, earned, earned / most if most else None)


def _earned(backtest: Backtest, style: Style) -> str:
    return style.money(backtest.revenue(None, [RECOMMENDED])[RECOMMENDED])


def _comparisons(recommendation: Recommendation, backtest: Backtest, style: Style) -> Iterator[str]:
    rivals = [backtest.base, LITTLEWOOD]
    if recommendation.case.one_product:  # the other two are then the same as the recommended limits
        rivals = [CURRENT]
    for rival in rivals:
        revenues = on_unseen_days(backtest, RECOMMENDED, rival)
        if revenues is None:
            continue
        gain = Gain.between(revenues, recommendation.days_a_year)
        if gain.is_slight:
            yield f"about the same as {IN_A_SENTENCE[rival]}"
            continue
        size = style.money(abs(revenues.ours - revenues.theirs)) if gain.share is None else f"{abs(gain.share):.1%}"
        direction = "more" if gain.a_year > 0 else "less"
        ahead, periods = _periods_ahead(backtest, RECOMMENDED, rival), counted(len(backtest.spans), "period")
        yield f"{size} {direction} than {IN_A_SENTENCE[rival]} (ahead in {ahead} of {periods})"


def _periods_ahead(backtest: Backtest, strategy: str, rival: str) -> int:
    by_period = (backtest.revenue(span, (strategy, rival)) for span in backtest.spans)
    return sum(is_gain(revenue[strategy], revenue[rival]) for revenue in by_period)
