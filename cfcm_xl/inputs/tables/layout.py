"""The columns of a kind of table, and finding their header: any case, spacing or order, in one row or two."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, zip_longest
from typing import NamedTuple

from cfcm_xl.inputs.files.sheets import HEADER_SEARCH_ROWS
from cfcm_xl.inputs.values.cells import is_blank
from cfcm_xl.inputs.values.numbers import CURRENCY
from cfcm_xl.names import key

_WORD = (
    rf"{CURRENCY}|euros?|teus?|feus?|containers?|box(es)?|slots?|units?|pcs|stuks|stück|requests?|bookings?|days?|dag(en)?"
    r"|tage?|jours?|weeks?|months?|years?|hours?|kg|t|%|#|per|a|in|name|text|date|number|code|[dmy]{2,4}|hh:mm(:ss)?"
)
_UNIT = re.compile(rf"[(\[][^0-9]*[)\]]|/? ?({_WORD})([-/. ]+({_WORD}))*", re.IGNORECASE)


class Header(NamedTuple):
    score: int
    """How many of our columns it names."""
    last_row: int
    """From 0."""
    titles: Sequence[object]
    units: Sequence[object] = ()
    """From a row of its own, under the titles."""


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table."""

    required: Sequence[str]
    optional: Sequence[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    text: Sequence[str] = ()
    """Columns that hold no numbers."""
    date: str = ""
    """The column of dates, if there is one."""
    later: Sequence[str] = ()
    """Optional columns that release 1.0 did not have. A header close to one of them is no reason to refuse a file."""
    lenient: Sequence[str] = ()
    """Those of them that release 1.1 did not have either. A user's own column of such a name gets a note."""
    usual: Sequence[str] = ()
    """The columns to advise, if those are more than the required ones."""
    strict: bool = True
    """Whether a header that resembles one of ours is taken for a slip."""

    @property
    def columns(self) -> list[str]:
        return [*self.required, *self.optional, *self.later]

    @cached_property
    def _names(self) -> dict[str, str]:
        return {key(name): name for name in self.columns} | {key(alias): name for alias, name in self.aliases.items()}

    def match(self, row: Sequence[object]) -> dict[str, list[int]]:
        """Where each column stands in a header row. A unit in brackets is allowed, but a plain title comes first."""
        plain: dict[str, list[int]] = {}
        with_unit: dict[str, list[int]] = {}
        for index, title in enumerate(row):
            if not isinstance(title, str) or not 0 < len(title) <= 200:
                continue
            if name := self._names.get(key(title)):
                plain.setdefault(name, []).append(index)
            elif name := self._names.get(key(re.sub(r"[(\[].*", "", title, flags=re.DOTALL))):
                with_unit.setdefault(name, []).append(index)
        return with_unit | plain

    def header(self, rows: Iterable[Sequence[object]]) -> Header:
        """The likeliest one. Two rows are joined only if that names more columns than any one row."""
        top = list(islice(rows, HEADER_SEARCH_ROWS))
        single = [Header(len(self.match(row)), at, row) for at, row in enumerate(top)] or [Header(0, 0, [])]
        best = max(single, key=lambda header: header.score)
        for at in range(1, len(top)):
            words_only = all(
                is_blank(cell) or (isinstance(cell, str) and not cell.strip()[0].isdigit()) for cell in top[at]
            )
            if words_only and (single[at - 1].score or single[at].score):
                titles = self._joined(top[at - 1], top[at])
                found = self.match(titles)
                if len(found) > best.score and all(len(places) == 1 for places in found.values()):
                    best = Header(len(found), at, titles)
        below = top[best.last_row + 1] if best.last_row + 1 < len(top) else ()
        return best._replace(last_row=best.last_row + 1, units=below) if self._are_units(best.titles, below) else best

    def _are_units(self, titles: Sequence[object], row: Sequence[object]) -> bool:
        filled = {at: cell for at, cell in enumerate(row) if not is_blank(cell) and cell != "-"}
        if not all(
            isinstance(cell, str) and len(cell) < 40 and _UNIT.fullmatch(cell.strip()) for cell in filled.values()
        ):
            return False
        return any(at[0] in filled and name not in self.text for name, at in self.match(titles).items())

    def _joined(self, upper: Sequence[object], lower: Sequence[object]) -> list[object]:
        """An upper title also stands over the blanks to its right."""
        titles: list[object] = []
        group: object = ""
        for above, below in zip_longest(upper, lower):
            group = group if is_blank(above) else above
            options = [above] if is_blank(below) else [f"{group} {below}", f"{below} {group}", below, above]
            titles.append(next((title for title in options if self.match([title])), options[0]))
        return titles

    def score(self, rows: Iterable[Sequence[object]]) -> int:
        return self.header(rows).score

    def fits(self, rows: Iterable[Sequence[object]]) -> bool:
        return set(self.required) <= set(self.match(self.header(rows).titles))
