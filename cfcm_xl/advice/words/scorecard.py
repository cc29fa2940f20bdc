"""Whether the limits have paid so far."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cfcm_xl.core.studies.scorecard import Scorecard
from cfcm_xl.style import Style, counted, listed

_FROM_THE_BOOKINGS = "That is from the bookings, not the ledger."
_NOT_THE_LEDGER = "All is worked out from the bookings, at the fares and costs entered, and is not the ledger."

_MOST_NAMED = 4
"""The tables below the sentence have the rest."""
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
    stops_when_full: bool


def so_far(card: Scorecard) -> SoFar:
    periods = [period for period in card.periods if card.since is None or period.last >= card.since]
    refused = [period.days * period.all_refused for period in periods if period.all_refused is not None]
    turned_away = sum(refused) if refused else None
    return SoFar(card.since, card.gain, card.gain_error, card.hides_requests, turned_away, card.stops_when_full)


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
        stops_when_full=any(score.stops_when_full for score in scores),
    )


def as_shown(score: SoFar) -> SoFar:
    """Return the score with an estimate rounded as far as its error, which grows to cover that."""
    if not score.error:
        return score
    step = 10 ** max(math.floor(math.log10(score.error)) + 1 - _DIGITS_OF_AN_ERROR, 0)
    gain = step * round(score.gain / step)
    return score._replace(gain=gain, error=step * math.ceil((score.error + abs(gain - score.gain)) / step))


def _gain_so_far(score: SoFar, earner: str, style: Style) -> str:
    """Return a sentence such as "Since 2026-03-02 the desk has earned 900 more than the first limits would have"."""
    since, gain, error, *_ = as_shown(score)
    if round(gain, 2):
        comparison = f"{style.money(abs(gain))} {'more' if gain > 0 else 'less'} than"
        comparison = f"an estimated {comparison}" if error else comparison
    else:
        comparison = "about the same as" if error else "the same as"
    give_or_take = f", give or take {style.money(error)}" if error else ""
    return f"Since {since} {earner} earned {comparison} the first limits would have{give_or_take}."


def summary_line(card: Scorecard | None, style: Style, *, reroutes: bool = False) -> str:
    """Return the first page's line. It is blank until some advice or some change has been in force."""
    if card is None or not card.has_news:
        return ""
    if card.since:
        earner = "this corridor's part of the group has" if reroutes else "the desk has"
        return f"{_gain_so_far(so_far(card), earner, style)} {_FROM_THE_BOOKINGS}"
    last = card.periods[-1]
    expected = "" if last.expected is None else f", where {style.money(last.expected)} was expected"
    return f"Since {last.first} the desk has earned {style.money(last.revenue)} a day{expected}. {_FROM_THE_BOOKINGS}"


def group_line(cards: Sequence[Scorecard], style: Style) -> str:
    """Return the line for the first page of a group's own report."""
    if not cards or not cards[0].since:
        return ""
    total = added_up(("", so_far(card)) for card in cards)
    return f"{_gain_so_far(total, 'the group has', style)} {_FROM_THE_BOOKINGS}"


def total_sentence(total: SoFar, corridors: int, style: Style) -> str:
    """Return the portfolio's opening. So many `corridors` have changed their limits."""
    if not total.since:
        return "Each corridor still has its first limits, so there is no gain over those to add up yet."
    return _gain_so_far(total, f"new limits on {counted(corridors, 'corridor')} have", style)


def first_advice_is_not_counted(names: Sequence[str]) -> str:
    """Return a sentence on the corridors whose record starts with advice. It is blank if there are none."""
    if not names:
        return ""
    return (
        f"For {listed(names, _MOST_NAMED)}, the first limits are those of the first advice. To count what that gained, "
        "add an earlier row to Limits in force with the limits used before."
    )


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
            "It is an estimate, since the record does not show all that matters, such as who failed to arrive, which "
            "whole bookings would have fitted, or the yard on its first day."
        )
    elif total.since:
        order = ", if Standard books first each day at a desk that stops when full" if total.stops_when_full else ""
        sentences.append(f"That is exact for the recorded requests{order}.")
    if total.turned_away is not None:
        sentences.append(
            f"In that time, requests for {total.turned_away:,.0f} {style.containers} are recorded as refused."
        )
    return [*sentences, _NOT_THE_LEDGER]
