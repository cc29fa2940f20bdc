"""Change the limits, keep them, or hold: one rule for a corridor by itself and for a group."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from cfcm_xl.case import Case
from cfcm_xl.core.yard.result import gain, is_gain

from .gains import Revenues

WORTH_A_CHANGE = 0.002
"""From a history, new limits must gain this share. A lower one would change them most months, on the noise of the
record, and a higher one would leave money unearned."""


class Verdict(Enum):
    """What the desk should do."""

    CHANGE = "change"
    KEEP = "keep"
    ON_HOLD = "on hold"
    """A history looks cut off by a limit that was not entered, so the advice must not be acted on yet."""


@dataclass(frozen=True)
class Decision:
    """Whether to change the limits. A rerouting group has one for all its members."""

    verdict: Verdict
    keeps_current: bool
    """Whether the plan is the current limits. Advice that is on hold has a plan too."""
    coming_gain: float | None = None
    """With a history, new limits earn this share more than the current ones over the coming weeks. The fit alone may
    show less, since it has no busier or quieter weeks."""
    cut_off: tuple[str, ...] = ()
    """The corridors whose histories put the advice on hold."""


def decide(cases: Sequence[Case], revenues: Revenues | None, *, over_coming_weeks: bool = False) -> Decision:
    """Keep the current limits unless new ones gain. The backtest has no say: its seasons are gone.

    Args:
        cases: The corridor, or all members of a group.
        revenues: What the new limits and the current ones earn a day. It is None if there is nothing to keep: no
            current limits were given, or they break a cap.
        over_coming_weeks: Whether those are estimates from a history, so that a slight gain is not worth a change.
    """
    keeps_current, coming_gain = False, None
    if revenues is not None:
        new, current = revenues
        least_gain = WORTH_A_CHANGE * abs(current) if over_coming_weeks else 0.0
        keeps_current = not is_gain(new - least_gain, current)
        coming_gain = gain(new, current) if over_coming_weeks else None

    cut_off = tuple(case.name for case in cases if looks_cut_off(case))
    if cut_off:
        verdict = Verdict.ON_HOLD
    elif keeps_current:
        verdict = Verdict.KEEP
    else:
        verdict = Verdict.CHANGE
    return Decision(verdict, keeps_current, coming_gain, cut_off)


def looks_cut_off(case: Case) -> bool:
    """Tell whether its demand was fitted to counts that pile up at a limit which was not entered."""
    return case.history is not None and bool(case.fits) and any(case.history.piles)
