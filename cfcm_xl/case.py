"""One corridor as a user described it: what the inputs make, and the advice reads."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from .core.history.fitting import Fit
from .core.history.record import History
from .core.model import STANDARD, Limits, Model

FULL_YEAR = 365


class Destination(NamedTuple):
    name: str
    share: float
    """As a fraction."""
    cost: float


class Fitted(NamedTuple):
    name: str
    fit: Fit
    observed_mean: float
    observed_sd: float


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """A corridor from `read_cases`, with its `name` and the `source` that it was read from. The rest is internal.

    >>> from cfcm_xl import read_cases
    >>> read_cases("corridors.csv")
    [<Case Venlo>]
    """

    name: str
    source: str
    model: Model
    """With any demands fitted to the whole history."""
    max_excess: float | None = None
    current_limits: Limits | None = None
    one_product: bool = False
    """Whether it has no Express yet. Its model then has no Express demand."""
    destinations: tuple[Destination, ...] = ()
    day_names: tuple[str, ...] = ()
    """Empty without a timetable."""
    days_a_year: int = FULL_YEAR
    year_notes: tuple[str, ...] = ()
    """How the days of a year were worked out."""
    group: str = ""
    rerouting_cost: float | None = None
    history: History | None = None
    half_life: float | None = None
    """In days, and infinite if all count alike. None lets the backtest choose."""
    fits: tuple[Fitted, ...] = ()
    notes: tuple[str, ...] = ()
    """How the input was read, where that could surprise."""
    shared_notes: tuple[str, ...] = ()
    """The same for a table or export that several corridors may share. They are among the network's notices too."""
    files: tuple[Path, ...] = ()
    """All that was read with it, and so must never be overwritten."""
    notices: tuple[str, ...] = ()
    """How those files were read, for a case that has left its network."""
    unit: str = ""
    """What its input counts, if not containers."""

    @property
    def sold(self) -> list[int]:
        """The products of its model that it sells."""
        return [STANDARD] if self.one_product else list(range(len(self.model.fares)))

    @property
    def all_notes(self) -> tuple[str, ...]:
        return (*self.notes, *self.year_notes, *self.shared_notes)

    @property
    def placed_notes(self) -> list[str]:
        return [f"{self.name} ({self.source}): {text}" for text in (*self.notes, *self.year_notes)]

    def __repr__(self) -> str:
        return f"<Case {self.name}>"


def use_up(cases: list[Case]) -> Iterator[Case]:
    """Hand the cases over one by one and forget them, so that their solved demands can be freed."""
    cases.reverse()
    while cases:
        yield cases.pop()


class Problem(NamedTuple):
    """Something refused, and why."""

    corridor: str
    message: str
    group: str = ""
    """The refused corridor's rerouting group."""

    def __str__(self) -> str:
        return f"{self.corridor}: {self.message}".removeprefix(": ")
