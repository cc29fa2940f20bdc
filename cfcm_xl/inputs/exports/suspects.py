"""Rows of an export that have a date and a quantity, and yet may be no bookings: subtotals, cancellations and copies.
Also columns that should perhaps be used: references, types and corridors.

The signs are in the columns that are not used. Those are searched many rows at a time, which keeps it quick.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from cfcm_xl.core.checks import show
from cfcm_xl.inputs.tables.body import Line
from cfcm_xl.inputs.tables.hints import CANCEL_STEMS, CANCELLATION
from cfcm_xl.inputs.tables.non_data import TOTAL_STEMS, total_word
from cfcm_xl.inputs.tables.table import Table
from cfcm_xl.inputs.values.cells import is_blank, tidy
from cfcm_xl.names import fold, key
from cfcm_xl.style import counted, listed

from .options import Export
from .sizes import known_teu

_BATCH = 1_000
"""So many rows are searched at a time. More would save little time, and cost memory."""
_LEAST_COPIED = 5
"""A shorter stretch of rows may stand twice by chance, where customers book alike each day."""
_MOSTLY_TYPES = 0.8
"""A column holds container types if this share of its rows has one that we know. The rest may be rare types."""
_NO_REFERENCE = 0.95
"""Where this share of the rows repeats a value, the column holds no references but something like a customer."""
_SIDES = [{"d", "c"}, {"dr", "cr"}, {"debit", "credit"}, {"debet", "credit"}, {"débit", "crédit"}, {"+", "-"}]
_SIDES += [{"s", "h"}, {"soll", "haben"}]
_REFERENCE = re.compile(
    r"(sales|transport|work)?(booking|boekings?|buchungs?|order|auftrags?|shipment|dossier|job|bkg|r[eé]servation|ref)"
    r"(ref|reference|referentie|id|no|nr|num|number|nummer|code){0,2}|r[eé]f[eé]ren(ce|tie|z)(no|nr|number)?|id"
)
_TYPE = re.compile(r"type|typ\b|size|equip|iso|length|feet|maat|grö|taille", re.IGNORECASE)
_CORRIDOR = re.compile(
    r"corridor|korridor|lane|route|relation|traject|strecke|verbind|ligne|\blijn|shuttle", re.IGNORECASE
)
_FEW = 40
"""The values of a column are counted while there are no more than this, as with container types."""


class Suspects:
    """This searches the columns of one table."""

    def __init__(self, table: Table, export: Export) -> None:
        self.table = table
        self.totals: dict[int, tuple[str, int, str]] = {}
        """For each row at hand that is called a total, this has the word, the place of its column, and the cell."""
        self.cancelled: dict[int, tuple[str, str]] = {}
        """For each row at hand that speaks of cancelling, this has the title of the column and the cell."""
        titles = {at: "" if is_blank(title) else tidy(str(title)) for at, title in enumerate(table.titles)}
        unused = [at for at in titles if at not in table.columns.values()]
        self.doubtful = {at: titles[at] for at in unused if not export.is_unused(titles[at])}
        """These are the titles, by their place, of the columns of which no setting says anything."""
        labels = [*(each.title for each in export.filters), *export.titles("Order")]
        excepted = {table.columns[column]: column.name for column in export.columns_not_named_by("--only")}
        self._may_say_cancelled = self.doubtful | excepted
        self._may_name_totals = {*unused, *(table.columns[export.layout.column(title)] for title in labels)}
        self._few = {at: Counter[object]() for at in self.doubtful}
        """This counts the rows with each value of a column, for as long as it holds few."""
        self._references = {
            at: [np.empty(0, np.int64)] for at, title in self.doubtful.items() if _REFERENCE.fullmatch(key(title))
        }
        self._finds_copies = not export.titles("Booking")
        self._hashes, self._numbers = [np.empty(0, np.int64)], [np.empty(0, np.int64)]

    def lines(self) -> Iterator[Line]:
        lines = self.table.lines()
        while batch := list(islice(lines, _BATCH)):
            self.totals.clear()
            self.cancelled.clear()
            numbers, _, _, rows = zip(*batch, strict=True)
            columns = list(islice(zip(*rows, strict=False), len(self.table.titles)))
            self._numbers.append(np.array(numbers))
            if self._finds_copies:
                self._hashes.append(np.array([*map(hash, zip(*columns, strict=True))], np.int64))
            for at, column in enumerate(columns):
                if at in self._may_name_totals:
                    self._search(at, column, numbers)
                if at in self._references:
                    self._references[at].append(
                        np.array([hash(cell) for cell in column if cell not in ("", None)], np.int64)
                    )
                if at in self._few:
                    self._few[at].update(column)
                    if len(self._few[at]) > _FEW:
                        del self._few[at]
            yield from batch

    def _search(self, at: int, column: Sequence[object], numbers: Sequence[int]) -> None:
        texts = [value for value in set(column) if type(value) is str]
        all_text = " ".join(texts).lower()
        totals, cancels = {}, set()
        if any(stem in all_text for stem in TOTAL_STEMS):
            totals = {text: word for text in texts if (word := total_word(text))}
        if at in self._may_say_cancelled and any(stem in all_text for stem in CANCEL_STEMS):
            cancels = set(filter(CANCELLATION.search, texts))
        if not cancels and not totals:
            return
        for number, value in zip(numbers, column, strict=True):
            if value in totals:
                self.totals[number] = totals[str(value)], at, str(value)
            if value in cancels:
                self.cancelled[number] = self._may_say_cancelled[at], str(value)

    def _texts(self) -> Iterator[tuple[str, Counter[str]]]:
        """Give the title of each column with few values, and the rows with each text."""
        for at, values in self._few.items():
            texts: Counter[str] = Counter()
            for value, rows in values.items():
                if not is_blank(value):
                    texts[tidy(str(value)).removesuffix(".0")] += rows
            yield self.doubtful[at], texts

    def types(self) -> Iterator[str]:
        for title, texts in self._texts():
            sizes = {text: teu for text in texts if (teu := known_teu(fold(text)))}
            mostly = sum(map(texts.__getitem__, sizes)) > _MOSTLY_TYPES * texts.total() and set(sizes.values()) - {1}
            if mostly and (_TYPE.search(title) or not all(map(str.isdigit, sizes)) or set(texts) == {"20", "40"}):
                yield (
                    f"Every container counts as one slot, though {show(title)} has {listed(sorted(sizes), 4)}. If your "
                    f'slots are TEU, add --type "{title}"; if not, add --unused "{title}".'
                )

    def corridors(self) -> Iterator[str]:
        for at, title in self.doubtful.items():
            has_several_values = at not in self._few or len(self._few[at]) > 1
            if has_several_values and _CORRIDOR.search(title):
                yield (
                    f'All rows count as one corridor. If {show(title)} holds the corridor, add --corridor "{title}"; '
                    f'if not, add --unused "{title}".'
                )

    def _repeats(self) -> Iterator[tuple[int, int]]:
        """Give the place of each column of references, and the number of rows that repeat one."""
        for at, parts in self._references.items():
            hashes = np.concatenate(parts)
            repeats = len(hashes) - len(np.unique(hashes))
            if repeats < _NO_REFERENCE * len(hashes):
                yield at, repeats

    def order_columns(self) -> list[int]:
        """Return the places of the columns of references in which not every row has one of its own."""
        return [at for at, repeats in self._repeats() if repeats or self._blanks(at)]

    def repeats(self, explained: int) -> Iterator[str]:
        """Give a note on the first column of references that has more repeats than those `explained`."""
        for at, repeats in self._repeats():
            if repeats > explained:
                title = self.doubtful[at]
                yield (
                    f"Rows that repeat a reference under {show(title)} count again: {repeats:,} of them. If those are "
                    f'amendments or copies, add --booking "{title}"; if they are lines or containers of an order, add '
                    f'--order "{title}" to let them share its status, or else --unused "{title}".'
                )
                return

    def without_reference(self) -> Iterator[str]:
        """Give a note on the first column of references that some rows leave blank."""
        for at, _ in self._repeats():
            if blanks := self._blanks(at):
                title = self.doubtful[at]
                yield (
                    f"{show(title)} is blank on {counted(blanks, 'row')}. If those are further lines of the order "
                    f'above, add --order "{title}" to let them share its status; if not, add --unused "{title}".'
                )
                return

    def _blanks(self, at: int) -> int:
        return sum(map(len, self._numbers)) - sum(map(len, self._references[at]))

    def two_sided(self) -> Iterator[str]:
        """Give a note on each column that may hold the quantity's sign. Which side is the booking differs by system."""
        for title, sides in self._texts():
            if {side.casefold() for side in sides} in _SIDES:
                rare, rows = sides.most_common()[-1]
                yield (
                    f"Counted as bookings: {counted(rows, 'row')} with {_under(show(rare), title)}. If that "
                    "column tells debit from credit, give the rows that undo a booking a negative quantity; if not, "
                    f'add --unused "{title}".'
                )

    def copied(self) -> Iterator[str]:
        """Give a note on the longest stretch that stands in the sheet twice, as where two exports overlap."""
        hashes, numbers = np.concatenate(self._hashes), np.concatenate(self._numbers)
        order = hashes.argsort(kind="stable")
        same = np.diff(hashes[order]) == 0
        twice = np.flatnonzero(same & ~np.append(False, same[:-1]) & ~np.append(same[1:], False))
        first, second = order[[twice, twice + 1]][:, order[twice].argsort()]
        breaks = np.flatnonzero((np.diff(first) != 1) | (np.diff(second) != 1)) + 1
        starts, ends = np.append(0, breaks), np.append(breaks, len(twice))
        start, end = (each[(ends - starts).argmax()] for each in (starts, ends))
        if end - start >= _LEAST_COPIED:
            one, other = (f"{numbers[each[start]]} to {numbers[each[end - 1]]}" for each in (first, second))
            yield (
                f"{self.table.sheet.place}: rows {other} repeat rows {one}, and both count. If two exports overlap "
                "there, delete one copy."
            )

    def doubtful_totals(self, signs: Counter[tuple[int, str]]) -> Iterator[str]:
        """Give the notes on rows that count although they are called totals. `signs` has them by column and cell."""
        for at in sorted({at for at, _ in signs} & set(self.doubtful)):
            title, cells = self.doubtful[at], {cell: rows for (own, cell), rows in signs.items() if own == at}
            yield (
                f"Counted as bookings: {counted(sum(cells.values()), 'row')} with "
                f"{_under(listed(map(show, sorted(cells)), 3), title)}. If those are totals, leave them out with "
                f'--except; if not, add --unused "{title}".'
            )


def _under(shown: str, title: str) -> str:
    return f"{shown} under {show(title)}" if title else shown
