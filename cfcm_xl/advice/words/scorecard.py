"""Whether the limits have paid so far."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cfcm_xl.core.studies.scorecard import Scorecard
from cfcm_xl.style import Style, counted

NOT_THE_LEDGER = "This is worked out from the bookings, at the fares and trucking costs entered, and is not the ledger."

_DIGITS_OF_AN_ERROR = 2
"""An error is rounded up to so many digits, and its estimate to the same place. More would claim what is not known."""


class SoFar(NamedTuple):
    """This is the gain over keeping the first limits, of one corridor or of several."""

    since: dt.date | None
    gain: float
    error: float
    hides_requests: bool
    turned_away: float | None
    """So many requests were refused since then. It is None if none of those days has that recorded."""


def so_far(card: Scorecard) -> SoFar:
    periods = [period for period in card.periods if card.since is None or period.last >= card.since]
    refused = [period.days * period.all_refused for period in periods if period.all_refused is not None]
    return SoFar(card.since, card.gain, card.gain_error, card.hides_requests, sum(refused) if refused else None)


def added_up(parts: Iterable[tuple[str, SoFar]]) -> SoFar:
    """Return the total. Each part comes with a name: errors of one name add up, and the others are independent."""
    errors: defaultdict[str, float] = defaultdict(float)
    scores = []
    for name, score in parts:
        errors[name] += score.error
        scores.append(score)
    refused = [score.turned_away for score in scores if score.turned_away is not None]
    return SoFar(
        since=min((score.since for score in scores if score.since), default=None),
        gain=sum(score.gain for score in scores),
        error=math.hypot(*errors.values()),
        hides_requests=any(score.hides_requests for score in scores),
        turned_away=sum(refused) if refused else None,
    )


def gain_so_far(score: SoFar, style: Style, earner: str = "the limits have") -> str:
    """Return a sentence without its full stop, as in "Since 2026-03-02 the limits have earned 900 more than ..."."""
    gain, error = score.gain, ""
    if score.error:
        step = 10 ** max(math.floor(math.log10(score.error)) + 1 - _DIGITS_OF_AN_ERROR, 0)
        gain = step * round(gain / step)
        error = f", give or take {style.money(step * math.ceil((score.error + abs(gain - score.gain)) / step))}"
    comparison = "the same as"
    if round(gain, 2):
        comparison = f"{style.money(abs(gain))} {'more' if gain > 0 else 'less'} than"
    estimated = "an estimated " if score.error and round(gain, 2) else "about " if score.error else ""
    return f"Since {score.since} {earner} earned {estimated}{comparison} the first limits would have{error}"


def summary_line(card: Scorecard | None, style: Style, *, reroutes: bool = False) -> str:
    """Return the first page's line. It is blank until some advice or some change has been in force."""
    if card is None or not card.has_news:
        return ""
    if card.since:
        sentence = gain_so_far(so_far(card), style, "its part of the group has" if reroutes else "the desk has")
    else:
        last = card.periods[-1]
        expected = "" if last.expected is None else f", where {style.money(last.expected)} was expected"
        sentence = f"Since {last.first} the desk has earned {style.money(last.revenue)} a day{expected}"
    return f"{sentence}. That is from the bookings, not the ledger."


def group_line(cards: Sequence[Scorecard], style: Style) -> str:
    """Return the line for the first page of a group's own report."""
    if not cards or not cards[0].since:
        return ""
    total = added_up(("", so_far(card)) for card in cards)
    return f"{gain_so_far(total, style, 'the group has')}. That is from the bookings, not the ledger."


def total_sentence(total: SoFar, corridors: int, style: Style) -> str:
    """Return the portfolio's opening. `corridors` have a scorecard."""
    if not total.since:
        return "No limits have changed yet, so there is no gain to add up."
    earner = "1 corridor has" if corridors == 1 else f"{counted(corridors, 'corridor')} have"
    return f"{gain_so_far(total, style, earner)}."


def how_sure(total: SoFar, style: Style) -> list[str]:
    """Return the sentences that follow the portfolio's opening."""
    sentences = []
    if total.hides_requests:
        sentences.append(
            "It is an estimate, since the first limits might have accepted requests that were refused and not "
            "recorded. Record those, and it can be exact."
        )
    elif total.error:
        sentences.append(
            "It is an estimate, since the record does not show every no-show, cancelled departure or booking that "
            "would not have fitted."
        )
    elif total.since:
        sentences.append("That is exact for the recorded requests.")
    if total.turned_away is not None:
        sentences.append(
            f"In that time, requests for {total.turned_away:,.0f} {style.containers} are recorded as refused."
        )
    return [*sentences, NOT_THE_LEDGER]
