"""The names of the strategies that are compared, and the words for which of them earns more."""

from cfcm_xl.advice.gains import Gain
from cfcm_xl.advice.recommendation import SEPARATE
from cfcm_xl.core.studies.backtest import CURRENT, LITTLEWOOD, MORNING, RECOMMENDED, TRADITIONAL
from cfcm_xl.style import Style

STRATEGY_TITLES = {
    RECOMMENDED: "Recommended",
    LITTLEWOOD: "Littlewood",
    CURRENT: "Current limits",
    TRADITIONAL: "Traditional offer",
    MORNING: "Morning limits",
    SEPARATE: "Separate limits",
}
"""Tables and charts use these."""

IN_A_SENTENCE = {CURRENT: "the current limits", LITTLEWOOD: "Littlewood's rule", TRADITIONAL: "the traditional offer"}

BEST_FOUND = "These are the best limits found"
IF_DEMAND_IS_RIGHT = "if demand is as entered. That is for you to check."


def compared(gain: Gain, rival: str, style: Style) -> str:
    """Return the size and the direction of a gain, as in "€1,200 a year (1.5%) more than the current limits"."""
    if gain.is_slight:
        return f"about the same as {rival}" if gain.a_year else f"the same as {rival}"
    size = f"{style.money(abs(gain.a_year))} a year"
    if gain.share is not None:
        size += f" ({abs(gain.share):.1%})"
    direction = "more" if gain.a_year > 0 else "less"
    return f"{size} {direction} than {rival}"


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
