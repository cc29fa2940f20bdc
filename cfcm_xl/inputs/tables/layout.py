"""A kind of table is described here by its columns, and its header is found: in any case, spacing or order.

The module `columns` lists the tables and columns that users fill in.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from itertools import islice, zip_longest
from typing import Any, Generic, NamedTuple, TypeVar

from cfcm_xl.inputs.files.sheets import HEADER_SEARCH_ROWS
from cfcm_xl.inputs.values.cells import is_blank
from cfcm_xl.inputs.values.numbers import CURRENCY
from cfcm_xl.inputs.values.parsers import Parser
from cfcm_xl.names import key

T = TypeVar("T")

_LONGEST_TITLE = 200
"""A longer text is a remark, and is not compared with our titles. That bounds the work on a sheet of prose."""
_LONGEST_UNIT = 39
"""A longer text is not tried as a unit. That bounds the work of the pattern below."""
_UNIT_WORD = (
    rf"{CURRENCY}|euros?|teus?|feus?|containers?|box(es)?|slots?|units?|pcs|stuks|stück|requests?|bookings?|days?|dag(en)?"
    r"|tage?|jours?|weeks?|months?|years?|hours?|kg|t|%|#|per|a|in|name|text|date|number|code|[dmy]{2,4}|hh:mm(:ss)?"
)
_UNIT_TEXT = re.compile(rf"[(\[][^0-9]*[)\]]|/? ?({_UNIT_WORD})([-/. ]+({_UNIT_WORD}))*", re.IGNORECASE)
_FROM_A_BRACKET_ON = re.compile(r"[(\[].*", re.DOTALL)


class Unit(Enum):
    """This says what the cells of a column hold, which decides how they are checked, formatted and shown."""

    NAME = auto()
    """A name that the user chose, and that says what the row is about."""
    LABEL = auto()
    """One of a few words, such as a weekday, that says what the row is about."""
    DATE = auto()
    """The date that the row is about."""
    TEXT = auto()
    """Any other words, such as yes or no."""
    CONTAINERS = auto()
    """Containers or slots a day."""
    MONEY = auto()
    """An amount of money. All those of a corridor must be in one currency."""
    DAYS = auto()
    DAYS_A_YEAR = auto()
    RATE = auto()
    """A share below 100%."""
    WEIGHT = auto()
    """A share or a volume, in any unit, of which only the proportions count."""


@dataclass(frozen=True)
class Column(Generic[T]):
    """This is one column of a table. Columns of the same name are equal, so one reader can serve several tables."""

    name: str
    parser: Parser[T] = field(compare=False)
    unit: Unit = field(compare=False)
    help: str = field(default="", compare=False)
    """The input workbook shows this on the header and on its sheet Help. Excel allows 255 characters."""
    case_field: str = field(default="", compare=False)
    """A column of Corridors is read into this field of the `Case`, and shown from there, with no further code."""
    note: str = field(default="", compare=False)
    """The report's sheet Inputs shows this beside the value, or else the help. It may name {style.container}."""
    if_blank: str = field(default="", compare=False)
    """The report's sheet Inputs shows this for a blank. Without it, a blank gets no row there."""
    aliases: Sequence[str] = field(default=(), compare=False)
    """These headers mean the same."""
    hint: re.Pattern[str] | None = field(default=None, compare=False)
    """Another header that has this in it may be meant for this column. It is not read, but gets a warning."""
    in_workbook: bool = field(default=True, compare=False)
    """This is False for a column that is read, but that the input workbook does not offer."""

    def __str__(self) -> str:
        return self.name

    @property
    def identifies_row(self) -> bool:
        return self.unit in (Unit.NAME, Unit.LABEL, Unit.DATE)

    @property
    def holds_numbers(self) -> bool:
        return not self.identifies_row and self.unit is not Unit.TEXT


AnyColumn = Column[Any]


class Header(NamedTuple):
    """This is where a header was found, and what it says."""

    score: int
    """It names this many of the layout's columns."""
    last_row: int
    """The data start below this row, which is counted from 0."""
    titles: Sequence[object]
    units: Sequence[object] = ()
    """These are the cells of a row of units under the titles, if there is one."""


@dataclass(frozen=True)
class Layout:
    """This is one kind of table."""

    name: str
    columns: Sequence[AnyColumn]
    required: Sequence[AnyColumn] = ()
    """A header that lacks one of these is refused."""
    usual: Sequence[AnyColumn] = ()
    """A beginner is told to start with these. They are given only if they are more than the required ones."""
    replaces: Sequence[AnyColumn] = ()
    """These columns of Corridors stay blank for a corridor that has rows in this table."""
    checks_titles: bool = True
    """This is False where other columns are the rule, as in an export, so that a title near ours is no slip."""
    needs_one_of: Sequence[AnyColumn] = ()
    """A header must have at least one of these."""
    option: str = ""
    """This is the name of the flag, and of the argument, that gives a further table a file of its own."""

    @property
    def first_columns(self) -> Sequence[AnyColumn]:
        """Return the columns that a beginner starts with. The docs call all others optional."""
        return self.usual or self.required

    @cached_property
    def date_column(self) -> AnyColumn | None:
        return next((column for column in self.columns if column.unit is Unit.DATE), None)

    @cached_property
    def _by_key(self) -> dict[str, AnyColumn]:
        return {key(title): column for column in self.columns for title in (column.name, *column.aliases)}

    def column(self, title: str) -> AnyColumn:
        """Return the column that has this name, in any case or spacing."""
        return self._by_key[key(title)]

    def match(self, titles: Sequence[object]) -> dict[AnyColumn, list[int]]:
        """Return the places, from 0, at which each column stands in a header.

        A title may end in a unit in brackets, but then counts only if the same column has no plain title.
        """
        plain: dict[AnyColumn, list[int]] = {}
        with_unit: dict[AnyColumn, list[int]] = {}
        for index, title in enumerate(titles):
            if not isinstance(title, str) or not 0 < len(title) <= _LONGEST_TITLE:
                continue
            if column := self._by_key.get(key(title)):
                plain.setdefault(column, []).append(index)
            elif column := self._by_key.get(key(without_unit(title))):
                with_unit.setdefault(column, []).append(index)
        return with_unit | plain

    def header(self, rows: Iterable[Sequence[object]]) -> Header:
        """Return the likeliest header. Two rows are joined only if that names more columns than any one row does."""
        top = list(islice(rows, HEADER_SEARCH_ROWS))
        if not top:
            return Header(0, 0, [])
        single = [Header(len(self.match(row)), index, row) for index, row in enumerate(top)]
        best = max(single, key=lambda header: header.score)
        for index in range(1, len(top)):
            names_a_column = single[index - 1].score or single[index].score
            if names_a_column and all(map(_may_be_a_title, top[index])):
                titles = self._joined(top[index - 1], top[index])
                found = self.match(titles)
                if len(found) > best.score and all(len(places) == 1 for places in found.values()):
                    best = Header(len(found), index, titles)
        below = best.last_row + 1
        if below < len(top) and self._are_units(best.titles, top[below]):
            return best._replace(last_row=below, units=top[below])
        return best

    def score(self, rows: Iterable[Sequence[object]]) -> int:
        """Return how many of the columns the likeliest header names."""
        return self.header(rows).score

    def fits(self, rows: Iterable[Sequence[object]]) -> bool:
        """Return whether the likeliest header names every required column."""
        found = self.match(self.header(rows).titles)
        has_one = not self.needs_one_of or any(column in found for column in self.needs_one_of)
        return has_one and all(column in found for column in self.required)

    def _are_units(self, titles: Sequence[object], row: Sequence[object]) -> bool:
        """Return whether a row holds only units, of which one at least stands under a column of numbers."""
        filled = {index: cell for index, cell in enumerate(row) if not is_blank(cell) and cell != "-"}
        if not all(map(_is_unit, filled.values())):
            return False
        return any(column.holds_numbers and places[0] in filled for column, places in self.match(titles).items())

    def _joined(self, upper: Sequence[object], lower: Sequence[object]) -> list[object]:
        """Return the titles of a header of two rows. An upper title also stands over the blanks to its right."""
        titles: list[object] = []
        spanning: object = ""
        for above, below in zip_longest(upper, lower):
            if not is_blank(above):
                spanning = above
            if is_blank(below):
                titles.append(above)
                continue
            readings = [f"{spanning} {below}", f"{below} {spanning}", below, above]
            titles.append(next((title for title in readings if self.match([title])), readings[0]))
        return titles


def without_unit(title: str) -> str:
    return _FROM_A_BRACKET_ON.sub("", title)


def _may_be_a_title(cell: object) -> bool:
    return is_blank(cell) or (isinstance(cell, str) and not cell.strip()[0].isdigit())


def _is_unit(cell: object) -> bool:
    return isinstance(cell, str) and len(cell) <= _LONGEST_UNIT and bool(_UNIT_TEXT.fullmatch(cell.strip()))
