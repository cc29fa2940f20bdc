"""Which corridor to start with."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cfcm_xl.advice.decision import Verdict
from cfcm_xl.advice.gains import Basis, Gain
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.style import Style, listed

from .groups import price_of_caps
from .strategies import IN_A_SENTENCE

BASIS_TITLES = {Basis.MODEL: "The model", Basis.BACKTEST: "Unseen days"}

_MOST_NAMED = 4
"""The summary stands above the ranking, which has the rest."""


class GroupOutcome(NamedTuple):
    name: str
    gain: Gain
    cause_of_loss: str
    """It is blank unless the group loses because of a cap."""


class Outcome(NamedTuple):
    """The little that the summary needs of a recommendation, which is too large to keep for thousands of corridors."""

    name: str
    gain: Gain
    baseline_strategy: str
    is_on_hold: bool
    history_cannot_confirm: bool
    warning_count: int
    group: GroupOutcome | None
    """Its group, if that reroutes."""

    @property
    def group_loses(self) -> bool:
        return self.group is not None and self.group.gain.is_clear_loss

    @property
    def pays(self) -> bool:
        """Tell whether new limits earn more. A member's gain is worth nothing if its group pays more than that."""
        return self.gain.a_year > 0 and not self.group_loses


def outcome_of(recommendation: Recommendation, warning_count: int) -> Outcome:
    gain, group_outcome = recommendation.gain, None
    if group := recommendation.rerouting_group:
        cause = price_of_caps(group) if group.loss_is_price_of_caps else ""
        group_outcome = GroupOutcome(group.name, group.gain, cause)
    return Outcome(
        name=recommendation.case.name,
        gain=gain,
        baseline_strategy=recommendation.as_named(recommendation.baseline_strategy),
        is_on_hold=recommendation.decision.verdict is Verdict.ON_HOLD,
        history_cannot_confirm=recommendation.rests_on_history and gain.basis is Basis.MODEL,
        warning_count=warning_count,
        group=group_outcome,
    )


def what_to_start_with(ranked: Sequence[Outcome], style: Style) -> str:
    """Return the portfolio's summary. The outcomes are ranked by their gain a year."""
    if not ranked:
        return "No corridor was solved."
    ready = [outcome for outcome in ranked if not outcome.is_on_hold]
    sentences = [*_gains(ready, style), *_losing_groups(ready, style)]
    if on_hold := [outcome.name for outcome in ranked if outcome.is_on_hold]:
        sentences.append(f"Do not act yet on {listed(on_hold, _MOST_NAMED)}: the history looks cut off by a limit.")
    return " ".join(sentences) or "No corridor gains from new limits."


def _gains(ready: Sequence[Outcome], style: Style) -> Iterator[str]:
    paying = [outcome for outcome in ready if outcome.pays]
    if not paying:
        return
    first = paying[0]
    proviso = ", but read the warnings in its report" if first.warning_count else ""
    yield (
        f"Start with {first.name}: it gains {style.money(first.gain.a_year)} a year over "
        f"{IN_A_SENTENCE[first.baseline_strategy]}{proviso}."
    )

    members = [outcome for outcome in ready if outcome.group and not outcome.group_loses]
    if len(paying) > 1:
        together = sum(outcome.gain.a_year for outcome in ready if outcome.pays or outcome in members)
        yield f"Of {len(ready):,} corridors, {len(paying):,} gain, together {style.money(together)} a year."
    elif len(ready) > 1:
        yield f"Of {len(ready):,} corridors, 1 gains."
    if unconfirmed := [outcome.name for outcome in paying if outcome.history_cannot_confirm]:
        yield f"For {listed(unconfirmed, _MOST_NAMED)} the gain is the model's, which the history cannot confirm."
    if safer := [outcome.name for outcome in paying if outcome.gain.is_for_safety]:
        yield f"The change for {listed(safer, _MOST_NAMED)} is for safety, and pays only in busier or quieter weeks."
    if members:
        yield "The corridors of a rerouting group must change together, and one may lose for the others to gain."
    if any(outcome.gain.a_year < 0 and not outcome.group for outcome in ready):
        yield (
            "A gain below zero means that the traditional offer earns more, or that the limits compared with "
            "break a cap. The table's total includes it."
        )


def _losing_groups(ready: Sequence[Outcome], style: Style) -> Iterator[str]:
    groups = dict.fromkeys(outcome.group for outcome in ready if outcome.group and outcome.group_loses)
    for group in groups:
        cause = f"that is {group.cause_of_loss}" if group.cause_of_loss else "read its report before you change limits"
        yield f"The group {group.name} as a whole earns {style.money(-group.gain.a_year)} a year less: {cause}."
