"""How to read an export, and what is said of it."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.model import CLASSES
from cfcm_xl.inputs.tables.columns import BOOKING_CLASS, BOOKING_DATE, BOOKINGS, CORRIDOR, QUANTITY
from cfcm_xl.inputs.tables.layout import AnyColumn, Column, Layout, Unit
from cfcm_xl.inputs.values import parsers
from cfcm_xl.inputs.values.cells import tidy
from cfcm_xl.names import key

from .past_limits import PastLimit

ROLES = {
    "Date": "--date",
    "Class": "--class",
    "Quantity": "--quantity",
    "Corridor": "--corridor",
    "Express": "--express-column",
    "Standard": "--standard-column",
    "Booking": "--booking",
    "Version": "--version",
    "Order": "--order",
    "Type": "--type",
}
"""A column of an export can have these roles, and the user names it with that flag."""
_USUAL_COLUMNS: dict[str, AnyColumn] = {
    "Date": BOOKING_DATE,
    "Class": BOOKING_CLASS,
    "Corridor": CORRIDOR,
    "Quantity": QUANTITY,
    "Express": QUANTITY,
    "Standard": QUANTITY,
}
"""These roles are read like these columns. If the user names no column for one, it is looked for under its own name."""
BLANK = "(blank)"
REFUSED_FLAG = "--refused"


class Filter(NamedTuple):
    """One `--only`, `--except` or `--refused`, with its values as they were written."""

    flag: str
    title: str
    values: str


@dataclass(frozen=True)
class Export:
    """These are the options of `cfcm demand`, or the settings of a pasted export."""

    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """These are the titles that the user gave for each role."""
    labels: Sequence[Sequence[str]] = ((), (), ())
    """These class labels mean Express, mean Standard, and are to be ignored."""
    name: str = ""
    """This is the corridor's name, if there is no column for it."""
    skip: Sequence[str] = ()
    first_day: dt.date | None = None
    last_day: dt.date | None = None
    limits: Sequence[Sequence[PastLimit]] = ((), ())
    """These limits were in force, for each class."""
    sheets: Sequence[str] = ()
    time_zone: dt.tzinfo | None = None
    only: Sequence[str] = ()
    but: Sequence[str] = ()
    refused: Sequence[str] = ()
    """Each of these filters is written as COLUMN=A,B."""
    teu: Sequence[str] = ()
    """Each size is written as TYPE=N."""
    unused: Sequence[str] = ()
    """The user has said that the columns with these titles have no bearing on the counts."""
    one_product: bool = False
    """If it is known that no Express is sold, the export need not tell classes apart."""

    def __post_init__(self) -> None:
        if self.titles("Version") and not self.titles("Booking"):
            raise CfcmError("--version is given without --booking. Name that column too.")
        if self.teu and not self.titles("Type"):
            raise CfcmError("--teu is given without --type. Name that column too.")
        if len(self.titles("Date")) not in (1, 3):
            raise CfcmError("--date names one column, or three: year, month and day. Give it once, or three times.")
        added_up = [key(title) for name in CLASSES for title in self.titles(name)]
        if len(set(added_up)) < len(added_up):
            raise CfcmError("--express-column and --standard-column name a column twice. Name each once.")

    def titles(self, role: str) -> Sequence[str]:
        """Return the titles under which a role is looked for."""
        if given := self.columns.get(role):
            return given
        return [role] if role in _USUAL_COLUMNS else []

    def is_unused(self, title: object) -> bool:
        return any(key(title) == key(each) for each in self.unused)

    def columns_for(self, role: str) -> list[AnyColumn]:
        """Return the columns of `layout` that have a role."""
        return [self.layout.column(title) for title in self.titles(role)]

    @property
    def filters(self) -> list[Filter]:
        found = []
        for flag, texts in (("--only", self.only), ("--except", self.but), (REFUSED_FLAG, self.refused)):
            for text in texts:
                title, sign, values = text.partition("=")
                if not sign or not key(title):
                    raise CfcmError(f'{flag} is {show(text)}. Give a column and its values, as in "Status=Draft,Held".')
                found.append(Filter(flag, tidy(title), values))
        return found

    def columns_not_named_by(self, *flags: str) -> set[AnyColumn]:
        """Return the filtered columns that neither these flags nor --unused name. Their other labels all count."""
        named = {self.layout.column(each.title) for each in self.filters if each.flag in flags}
        return {self.layout.column(each.title) for each in self.filters if not self.is_unused(each.title)} - named

    @cached_property
    def layout(self) -> Layout:
        """Return the table Bookings under the user's titles. A column with several roles goes by the first."""
        columns: dict[str, AnyColumn] = {}
        for role, usual in _USUAL_COLUMNS.items():
            for title in self.titles(role):
                columns.setdefault(key(title), replace(usual, name=title))
        other_titles = [title for role in ROLES for title in self.titles(role)]
        other_titles += [each.title for each in self.filters]
        for title in other_titles:
            columns.setdefault(key(title), Column(title, parsers.label, Unit.TEXT))
        return replace(BOOKINGS, columns=list(columns.values()))
