"""The names of the strategies that are compared, and the words for which of them earns more."""

import datetime as dt

from cfcm_xl.advice.decision import Decision
from cfcm_xl.advice.gains import Gain
from cfcm_xl.advice.recommendation import CURRENT_STOP, SEPARATE, Recommendation
from cfcm_xl.core.studies.backtest import (
    CURRENT,
    FIXED,
    LITTLEWOOD,
    MORNING,
    RECOMMENDED,
    STOP,
    TRADITIONAL,
    UNTIL_FULL,
)
from cfcm_xl.style import Style

AS_IN_FORCE = "as in force"
"""Pages use this name for the strategy `CURRENT` of a backtest whose days had other limits than today's."""

STRATEGY_TITLES = {
    RECOMMENDED: "Recommended",
    LITTLEWOOD: "Littlewood",
    CURRENT: "Current limits",
    CURRENT_STOP: "Current stop",
    AS_IN_FORCE: "Limits then in force",
    TRADITIONAL: "Traditional offer",
    MORNING: "Morning limits",
    STOP: "Standard stop",
    UNTIL_FULL: "Booking until full",
    FIXED: "Fixed limits",
    SEPARATE: "Separate limits",
}
"""Tables and charts use these."""

IN_A_SENTENCE = {
    CURRENT: "the current limits",
    CURRENT_STOP: "the current stop",
    AS_IN_FORCE: "the limits then in force",
    LITTLEWOOD: "Littlewood's rule",
    TRADITIONAL: "the traditional offer",
    UNTIL_FULL: "booking until full",
    FIXED: "fixed limits",
}

BEST_FOUND = "These are the best limits found"
IF_DEMAND_IS_RIGHT = "if demand is as entered. That is for you to check."


def named_in_backtest(recommendation: Recommendation, strategy: str) -> str:
    """Return the strategy whose name pages give to this one of the backtest."""
    if strategy == CURRENT and recommendation.backtest and recommendation.backtest.current_has_changed:
        return AS_IN_FORCE
    return recommendation.as_named(strategy)


def chosen_this_way(recommendation: Recommendation) -> str:
    """Return what a backtest tried, as the subject of a sentence."""
    return "stops chosen this way" if recommendation.stops_when_full else "limits chosen this way"


def side_figure_proviso(recommendation: Recommendation) -> str:
    """Return the words that mark a figure as being for fixed limits on the corridor by itself, if the plan is not."""
    if recommendation.reroutes:
        return "without rerouting"
    return "under fixed limits" if recommendation.stops_when_full else ""


def compared(gain: Gain, rival: str, style: Style) -> str:
    """Return the size and the direction of a gain, as in "€1,200 a year (1.5%) more than the current limits"."""
    if gain.is_slight:
        return f"about the same as {rival}" if gain.a_year else f"the same as {rival}"
    size = f"{style.money(abs(gain.a_year))} a year"
    if gain.share is not None:
        size += f" ({abs(gain.share):.1%})"
    direction = "more" if gain.a_year > 0 else "less"
    return f"{size} {direction} than {rival}"


def gain_for_safety(comparison: str) -> str:
    """Return why new limits are advised, although they earn no more while demand is just as fitted."""
    return f"The change is for safety: allowing for busier and quieter weeks, it earns {comparison}"


def from_when(start: dt.date, decision: Decision) -> str:
    """Return from when advice holds that allows for a demand change which is still to come."""
    if decision.keeps_current:
        return f"That allows for the change in demand from {start}."
    return f"Do so from {start}, when demand changes as entered; until then, carry on as today."


def proven_best(*, is_capped: bool, traditional_earns_more: bool, has_products: bool, for_group: bool = False) -> str:
    """Return the claim that no fixed limits are better, with each condition under which something else earns more."""
    if not (is_capped or traditional_earns_more or for_group):
        return "No other fixed limits earn more"
    claim = "These are the best fixed limits"
    if traditional_earns_more:
        on_sale = "every product" if has_products else "Express"
        claim = f"While {on_sale} is on sale, these are the best fixed limits"
    if for_group:
        claim += " for the group"
    if is_capped:
        claim += " within the cap"
    return claim
