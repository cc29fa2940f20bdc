"""Whether a corridor with one product should add Express."""

from collections.abc import Sequence

from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.pricing import MARKUPS, SHARES, ExpressGain, quoted
from cfcm_xl.style import Style

from .strategies import side_figure_proviso


def express_sentence(recommendation: Recommendation, gains: Sequence[ExpressGain], style: Style) -> str:
    """Return when adding Express pays, with one example. It is blank for a corridor that already sells Express."""
    if not gains:
        return ""
    example = quoted(gains)
    verb = "gains" if example.gain.a_year >= 0 else "loses"
    proviso = side_figure_proviso(recommendation)
    by_itself = f", {proviso}" if proviso else ""
    return (
        f"Of the cases tried, adding Express pays {starts_to_pay(gains)}. At a mark-up of {example.markup:.0%} and a "
        f"share of {example.share:.0%} it {verb} {style.money(abs(example.gain.a_year))} a year{by_itself}. The share "
        "is your guess: nothing in the data shows it, so ask your customers."
    )


def starts_to_pay(gains: Sequence[ExpressGain]) -> str:
    """Return the lowest mark-up that gains, and the shares at which it does."""
    paying = [each for each in gains if each.gain.is_clear_gain]
    if not paying:
        return f"at no mark-up up to {MARKUPS[-1]:.0%}"
    markup = min(each.markup for each in paying)
    shares = [each.share for each in paying if each.markup == markup]
    customers = f"{min(shares):.0%}"
    if max(shares) == SHARES[-1]:
        customers += " or more"
    elif len(shares) > 1:
        customers += f" to {max(shares):.0%}"
    return f"from a mark-up of {markup:.0%}, if {customers} of customers take it"
