"""One corridor as a user described it: what the inputs make, and the advice reads."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from .core.history.fitting import Fit
from .core.history.in_force import LimitsInForce
from .core.history.record import History
from .core.model import STANDARD, Limits, Model

FULL_YEAR = 365


class Remark(str):
    """A note that only says how the input was read. Any other may change the answer, and so reaches the Summary."""


class Destination(NamedTuple):
    """A place that trucks go to, with the paper's share λ_d and trucking cost p_d."""

    name: str
    share: float
    """It is a fraction. The shares of a corridor add up to 1."""
    cost: float


class Fitted(NamedTuple):
    """A demand that was fitted to a history, beside the mean and sd of the counts themselves."""

    name: str
    fit: Fit
    observed_mean: float
    observed_sd: float


class LimitsRow(NamedTuple):
    """These are the cells of one row of the table Limits in force, in the order of its columns."""

    corridor: object
    start: object
    express_limit: object
    standard_limit: object
    day: object = None
    standard_stop: object = None
    expected_revenue: object = None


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
    """Any demand that comes from a history is here fitted to all of its days alike."""
    max_excess: float | None = None
    current_limits: Limits | None = None
    stops_when_full: bool | None = None
    """Whether its desk refuses what cannot leave in time. It is None if the user has not said."""
    one_product: bool = False
    """Whether it has no Express yet. Its model then has no Express demand."""
    destinations: tuple[Destination, ...] = ()
    day_names: tuple[str, ...] = ()
    """It is empty without a timetable."""
    days_a_year: int = FULL_YEAR
    year_notes: tuple[str, ...] = ()
    """They say how the days of a year were worked out."""
    group: str = ""
    rerouting_cost: float | None = None
    history: History | None = None
    half_life: float | None = None
    """It is in days, and infinite if all days count alike. None follows recent days if demand moves."""
    fits: tuple[Fitted, ...] = ()
    notes: tuple[str, ...] = ()
    """They say how the input was read, where that could surprise."""
    shared_notes: tuple[str, ...] = ()
    """These are notes on a table or export that corridors may share. They are among the network's notices too."""
    files: tuple[Path, ...] = ()
    """These were read with it, and so must never be overwritten."""
    notices: tuple[str, ...] = ()
    """They say how those files were read, for a case that has left its network."""
    unit: str = ""
    """This is what its input counts, such as TEU. It is blank for containers."""
    current_stops: tuple[int, ...] = ()
    """This is today's Standard stop for each day of the model. It is empty if no day has one."""
    in_force: LimitsInForce | None = None
    """These are its rows in the table Limits in force, as the desk followed them. Plans are not among them."""
    limits_rows: tuple[LimitsRow, ...] = ()
    """These rows of that table were given for it, and go on to next month's."""
    all_limits_rows: Mapping[str, Sequence[LimitsRow]] = field(default_factory=dict)
    """These were given for any corridor, by its name, for a case that has left its network."""
    known_until: dt.date = dt.date.min
    """Its limits are known up to this day: the last of its history as given, or else that on which it was read."""

    @property
    def sold(self) -> list[int]:
        """Return the products of its model that it sells."""
        return [STANDARD] if self.one_product else list(range(len(self.model.fares)))

    @property
    def is_fitted(self) -> bool:
        """Tell whether any of its demand comes from a history."""
        return self.history is not None and bool(self.history.fitted)

    @property
    def has_older_limits(self) -> bool:
        """Tell whether its current limits were entered in another way than under Limits in force."""
        return self.current_limits is not None and not self.in_force

    @property
    def all_notes(self) -> tuple[str, ...]:
        """Return the notes that reach the Summary."""
        notes = (*self.notes, *self.year_notes, *self.shared_notes)
        return tuple(note for note in notes if not isinstance(note, Remark))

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
    """This is the rerouting group of the refused corridor, if it has one."""

    def __str__(self) -> str:
        return f"{self.corridor}: {self.message}" if self.corridor else self.message
