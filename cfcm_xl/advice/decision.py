"""Change the limits, keep them, or hold: one rule for a corridor by itself and for a group."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from cfcm_xl.case import Case
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.yard.result import is_gain

from .gains import Gain, Revenues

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
    over_coming_weeks: bool = False
    """Whether new limits were weighed against the current ones over the coming weeks, as they are with a history."""
    cut_off: tuple[str, ...] = ()
    """The corridors whose histories put the advice on hold."""

    def changes_without(self, gain: Gain) -> bool:
        """Tell whether limits change for what they earn over the coming weeks, although this `gain` shows none."""
        return self.over_coming_weeks and not self.keeps_current and not gain.is_clear_gain


def decide(cases: Sequence[Case], revenues: Revenues | None, *, over_coming_weeks: bool = False) -> Decision:
    """Keep the current limits unless new ones gain. The backtest has no say: its seasons are gone.

    Args:
        cases: The corridor, or all members of a group.
        revenues: What the new limits and the current ones earn a day. It is None if there is nothing to keep: no
            current limits were given, or they break a cap.
        over_coming_weeks: Whether those are estimates from a history, so that a slight gain is not worth a change.
            Any gain is worth putting a limit on a class that has none.
    """
    keeps_current = False
    if revenues is not None:
        new, current = revenues
        must_be_worth_it = over_coming_weeks and not any(_is_wide_open(case) for case in cases)
        least_gain = WORTH_A_CHANGE * abs(current) if must_be_worth_it else 0.0
        keeps_current = not is_gain(new - least_gain, current)

    cut_off = tuple(case.name for case in cases if looks_cut_off(case))
    if cut_off:
        verdict = Verdict.ON_HOLD
    elif keeps_current:
        verdict = Verdict.KEEP
    else:
        verdict = Verdict.CHANGE
    return Decision(verdict, keeps_current, over_coming_weeks and revenues is not None, cut_off)


def _is_wide_open(case: Case) -> bool:
    """Tell whether a class now has no limit, although a rise in its recorded demand would be trucked at a loss."""
    if case.current_limits is None or not case.is_fitted:
        return False
    has_no_limit = (case.current_limits == MAX_COUNT).any(axis=0)
    return any(has_no_limit[product] and not case.model.trucking_pays_by_product[product] for product in case.sold)


def looks_cut_off(case: Case) -> bool:
    """Tell whether its demand was fitted to counts that pile up at a limit which was not entered."""
    return case.history is not None and bool(case.fits) and any(case.history.piles)
