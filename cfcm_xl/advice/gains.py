"""What one strategy earns above another: on unseen days where the record can show that, and otherwise by the model.

A strategy is a way to sell a corridor that the backtest knows by name, such as `CURRENT` or `LITTLEWOOD`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from cfcm_xl.core.studies.backtest import Backtest
from cfcm_xl.core.yard.result import Result, gain, yearly_gain

SLIGHT = 0.0005
"""A smaller share of revenue is called "about the same". It would be shown as 0.0%."""


class Basis(Enum):
    """Where a gain comes from. The values are those of `gain_basis` in JSON."""

    MODEL = "model"
    BACKTEST = "backtest"


class Revenues(NamedTuple):
    """What two strategies earn a day."""

    ours: float
    theirs: float


@dataclass(frozen=True)
class Gain:
    """What one strategy earns above another. A loss is a gain below zero."""

    share: float | None
    """As a share of what the other earns. It is None if the other earns nothing."""
    a_year: float
    basis: Basis
    is_for_safety: bool = False
    """Whether it is the mean over busier and quieter weeks. That is given where demand just as fitted shows no gain."""

    @classmethod
    def between(cls, revenues: Revenues, days_a_year: int, basis: Basis = Basis.MODEL) -> Gain:
        ours, theirs = revenues
        return cls(gain(ours, theirs), yearly_gain(ours, theirs, days_a_year), basis)

    @classmethod
    def for_safety(cls, over_coming_weeks: Revenues, days_a_year: int) -> Gain:
        return replace(cls.between(over_coming_weeks, days_a_year), is_for_safety=True)

    @property
    def is_slight(self) -> bool:
        """Tell whether it is too small to call a gain or a loss."""
        return self.a_year == 0 or (self.share is not None and abs(self.share) < SLIGHT)

    @property
    def is_clear_gain(self) -> bool:
        return self.a_year > 0 and not self.is_slight

    @property
    def is_clear_loss(self) -> bool:
        return self.a_year < 0 and not self.is_slight


def on_unseen_days(backtest: Backtest | None, ours: str, theirs: str) -> Revenues | None:
    """Return what two strategies earned in the backtest, or None unless the record can show both."""
    if backtest is None:
        return None
    our_revenue = backtest.earned(ours)
    if our_revenue is None:
        return None
    their_revenue = backtest.earned(theirs)
    if their_revenue is None:
        return None
    return Revenues(our_revenue, their_revenue)


def confirms_gain(backtest: Backtest, ours: str, theirs: str) -> bool:
    """Tell whether a strategy clearly earned more than another on unseen days, or is that other itself."""
    revenues = on_unseen_days(backtest, ours, theirs)
    return revenues is not None and (ours == theirs or Gain.between(revenues, days_a_year=1).is_clear_gain)


def measure_gain(
    ours: tuple[str, Result], theirs: tuple[str, Result], backtest: Backtest | None, days_a_year: int
) -> Gain:
    """Return the gain of one strategy over another. Each is given as its name and its result by the model."""
    (our_strategy, our_result), (their_strategy, their_result) = ours, theirs
    if revenues := on_unseen_days(backtest, our_strategy, their_strategy):
        return Gain.between(revenues, days_a_year, Basis.BACKTEST)
    return Gain.between(Revenues(our_result.revenue, their_result.revenue), days_a_year)
