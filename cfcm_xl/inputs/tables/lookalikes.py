"""A column that is not used may be meant for us: it has a name near one of ours, or one of ours in the wrong table.

One rule finds such columns in every table. A file gets a warning for each corridor that has a value there. A formula
has no place for a warning, so it refuses a value that looks like ours and that would have changed its answer.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.model import CLASSES
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.rates import looks_like_a_share
from cfcm_xl.names import key, nearest, words
from cfcm_xl.style import without_folder

from .columns import (
    CANCELLED,
    CORRIDORS,
    DEMANDS,
    EXPECTED_REVENUE,
    EXPORT_NOTE,
    LIMITS_DAY,
    NO_SHOWS,
    PRODUCT_DEMAND,
    PRODUCT_NO_SHOWS,
    PRODUCT_SD,
    PRODUCTS,
    SDS,
    SHARE,
    TABLES,
)
from .layout import AnyColumn, Layout, Unit, without_unit

Arguments: TypeAlias = Mapping[AnyColumn, object]
"""These columns bear on a formula, which has these values for them from its other arguments. None is no value."""
_Search: TypeAlias = Callable[[str, Sequence[AnyColumn]], list[AnyColumn]]

_NEAR_TITLE = 0.8
"""A title with this likeness to ours is taken for a slip. Less catches more slips, and more of users' own columns."""
_CLASS_WORDS = {name.casefold() for name in CLASSES}
_NO_BEARING_ELSEWHERE = (LIMITS_DAY, EXPECTED_REVENUE, EXPORT_NOTE, SHARE)
"""In another table, a column of such a name is the user's own. So is one that says what a row is about."""
_IN_EVERY_FORMULA = (*DEMANDS, *SDS, *NO_SHOWS, CANCELLED, PRODUCT_DEMAND, PRODUCT_SD, PRODUCT_NO_SHOWS)
_NO_SHARE = re.compile(r"\b(fees?|costs?|charges?|price|penalty)\b", re.IGNORECASE)
"""A title such as Cancellation fee is about money, even if that is given as a share of the fare."""
_SAYS_PERCENT = re.compile(r"%|percent|pct|\brate\b|\bshare\b", re.IGNORECASE)


class Lookalike(NamedTuple):
    """This is a column that is not used, but that may be meant as one of ours."""

    title: str
    place: str
    meant: Sequence[AnyColumn]
    other_table: str
    """This names the table that has those columns, unless it is the one in which the title stands."""
    is_by_hint: bool
    """This is True if only one word of the title points to them. Its cells must then look like ours too."""

    @property
    def warning(self) -> str:
        names = " or ".join(column.name for column in self.meant)
        place = without_folder(self.place)
        if not self.other_table:
            return f"{place}: {show(self.title)} is not used. If it means {names}, write that; if not, rename it."
        return (
            f"{place}: {show(self.title)} is not used in this table. If it means {names}, delete it here and "
            f"enter it under that header in the table {self.other_table}; if not, rename it."
        )

    def is_lost(self, cell: object, used: Mapping[AnyColumn, object], decimal: str | None) -> bool:
        """Return whether a cell may hold a value for us, which the cells that are `used` on its row do not give."""
        if cells.is_blank(cell) or all(not cells.is_blank(used.get(column)) for column in self.meant):
            return False
        hint = self.meant[0].hint
        if hint and any(isinstance(each, str) and "=" in each and hint.search(each) for each in used.values()):
            return False  # Text such as poisson(mean=15, no_shows=0.1) may well have been made from this cell.
        return not self.is_by_hint or self._as_ours(cell, decimal) is not None

    def check_in_formula(self, cell: object, arguments: Arguments, decimal: str | None) -> None:
        """Raise `CfcmError` if a cell that is lost would have changed the answer."""
        bearing = [column for column in self.meant if column in _IN_EVERY_FORMULA or column in arguments]
        value = self._as_ours(cell, decimal)
        if not bearing or value is None or any(arguments.get(column) == value for column in bearing):
            return
        names = " or ".join(column.name for column in self.meant)
        if not self.other_table:
            remedy = "write that"
        elif self.meant[0] == CANCELLED:
            remedy = "give it with CFCM_CAPACITY"
        elif self.meant[0].unit is Unit.RATE:
            remedy = "give it with CFCM_DEMAND"
        else:
            remedy = "give it as the formula's argument"
        raise CfcmError(
            f"{self.place}: {show(self.title)} has {show(cell)}, which would not be used. If it means {names}, "
            f"{remedy}; if not, rename it or leave it out of the range."
        )

    def _as_ours(self, cell: object, decimal: str | None) -> object:
        """Return what a cell would be in our column, or None if it does not look like a value of that."""
        column = self.meant[0]
        is_rate = column.unit is Unit.RATE
        if is_rate and not looks_like_a_share(cell, in_percent=bool(_SAYS_PERCENT.search(self.title))):
            return None
        try:
            return column.parser(column.name, cell, decimal)
        except CfcmError:
            return cell if is_rate else None


def lookalike(layout: Layout, title: str, place: str) -> Lookalike | None:
    """Return what an unused column may be meant as. The closest kind of likeness counts, and then the table itself.

    A slip is looked for in the table itself only. In the wrong table too, it is more likely a column of the user's own.
    """
    own = {"": layout.columns}
    all_tables = own | _other_tables(layout)
    searches: list[tuple[_Search, Mapping[str, Sequence[AnyColumn]]]]
    searches = [(_named, all_tables), (resembled, own), (_hinted, all_tables)]
    is_no_share = bool(_NO_SHARE.search(title))
    for search, tables in searches:
        for other_table, columns in tables.items():
            if meant := search(title, [each for each in columns if not (is_no_share and each.unit is Unit.RATE)]):
                return Lookalike(title, place, meant, other_table, is_by_hint=search is _hinted)
    return None


def is_of_another_table(layout: Layout, title: str) -> bool:
    return any(key(title) == key(column.name) for columns in _other_tables(layout).values() for column in columns)


def _other_tables(layout: Layout) -> dict[str, Sequence[AnyColumn]]:
    """Return the columns that a user may have put in this table by mistake, by the name of their own.

    Products stand in for Express and Standard, so they share only Corridors with the other tables.
    """
    tables = [CORRIDORS] if layout is PRODUCTS else [table for table in TABLES.values() if table is not PRODUCTS]
    not_misplaced = (*_NO_BEARING_ELSEWHERE, *layout.replaces)
    return {
        table.name: [column for column in table.columns if not column.identifies_row and column not in not_misplaced]
        for table in tables
        if table is not layout
    }


def _named(title: str, columns: Sequence[AnyColumn]) -> list[AnyColumn]:
    """Return the columns that have this title, apart from a unit, or from a class that only one of the two names."""
    given = without_unit(title)
    return [
        column
        for column in columns
        if key(given) == key(column.name)
        or words(given) - _CLASS_WORDS == words(column.name)
        or _lacks_only_the_class(title, column.name)
    ]


def resembled(title: str, columns: Sequence[AnyColumn]) -> list[AnyColumn]:
    """Return the column that a title is a slip for, or else one of several words that all stand in the title."""
    names = [column.name for column in columns]
    within = (name for name in names if len(words(name)) > 1 and words(name) <= words(title))
    name = nearest(title, names, _NEAR_TITLE) or next(within, None)
    return [column for column in columns if column.name == name]


def _hinted(title: str, columns: Sequence[AnyColumn]) -> list[AnyColumn]:
    return [column for column in columns if column.hint and column.hint.search(title)]


def _lacks_only_the_class(title: str, name: str) -> bool:
    """Return whether a title is our name without its class, as No-shows is for Express no-shows."""
    if words(title) & _CLASS_WORDS or not words(name) & _CLASS_WORDS:
        return False
    given = {word.rstrip("s") for word in words(title)}
    ours = {word.rstrip("s") for word in words(name) - _CLASS_WORDS}
    if len(ours) > 1:
        # Several words are no chance, also within a longer title or written as one.
        return ours <= given or key(name).rstrip("s") in {word + key(title).rstrip("s") for word in _CLASS_WORDS}
    return bool(ours) and ours == given
