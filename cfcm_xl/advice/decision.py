"""Change the limits, keep them, or hold: one rule for a corridor by itself and for a group."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from cfcm_xl.case import Case
from cfcm_xl.core.yard.result import is_gain, yearly_gain

from .gains import Revenues

_WORTH_A_TRIAL = 0.01
"""Limits that the backtest cannot confirm are offered for a trial if they gain this share by the model. A lower share
would ask for trials on noise, and a higher one would leave a real change in demand unanswered for a month."""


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
    kept_by_backtest: bool = False
    """Whether the model knows better limits than those kept, but they earned no more on unseen days."""
    unconfirmed_gain: float = 0.0
    """What those better limits would add a year, where demand has moved and they are worth a trial."""
    cut_off: tuple[str, ...] = ()
    """The corridors whose histories put the advice on hold."""


def decide(
    cases: Sequence[Case],
    by_model: Revenues | None,
    on_unseen_days: Revenues | None,
    *,
    demand_has_moved: bool,
    days_a_year: int,
) -> Decision:
    """Keep the current limits if the model, or else the backtest, shows no gain from new ones.

    Args:
        cases: The corridor, or all members of a group.
        by_model: What the best limits and the current ones earn a day. It is None if there is nothing to keep: no
            current limits were given, or they break a cap.
        on_unseen_days: The same in the backtest, or None if the record cannot show it.
        demand_has_moved: Whether recent days count more. The backtest cannot try limits for a change of the last weeks.
        days_a_year: For the gain that is then left unconfirmed.
    """
    keeps_current = kept_by_backtest = False
    unconfirmed_gain = 0.0
    if by_model is not None:
        model_gains = is_gain(by_model.ours, by_model.theirs)
        backtest_denies = on_unseen_days is not None and not is_gain(on_unseen_days.ours, on_unseen_days.theirs)
        keeps_current = not model_gains or backtest_denies
        kept_by_backtest = model_gains and backtest_denies
        is_large_gain = by_model.ours - by_model.theirs > _WORTH_A_TRIAL * abs(by_model.theirs)
        if kept_by_backtest and demand_has_moved and is_large_gain:
            unconfirmed_gain = yearly_gain(by_model.ours, by_model.theirs, days_a_year)

    cut_off = tuple(case.name for case in cases if looks_cut_off(case))
    if cut_off:
        verdict = Verdict.ON_HOLD
    elif keeps_current:
        verdict = Verdict.KEEP
    else:
        verdict = Verdict.CHANGE
    return Decision(verdict, keeps_current, kept_by_backtest, unconfirmed_gain, cut_off)


def looks_cut_off(case: Case) -> bool:
    """Tell whether its demand was fitted to counts that pile up at a limit which was not entered."""
    return case.history is not None and bool(case.fits) and any(case.history.piles)
