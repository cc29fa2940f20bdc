"""Rows of an export that have a date and a quantity, and yet may be no bookings: subtotals, cancellations and copies.
Also columns that should perhaps be used: references, statuses, types and corridors.

The signs are in the columns that are not used. Those are searched many rows at a time, which keeps it quick.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from cfcm_xl.core.checks import show
from cfcm_xl.inputs.tables.body import Line
from cfcm_xl.inputs.tables.non_data import TOTAL_STEMS, total_word
from cfcm_xl.inputs.tables.table import Table
from cfcm_xl.inputs.values.cells import is_blank, tidy
from cfcm_xl.names import fold, key
from cfcm_xl.style import counted, listed

from .booking_dates import DateColumn
from .options import BLANK
from .sizes import known_teu

_BATCH = 1_000
"""So many rows are searched at a time. More would save little time, and cost memory."""
_LEAST_COPIED = 5
"""A shorter stretch of rows may stand twice by chance, where customers book alike each day."""
_MOST_STATUSES = 12
"""A column with more values than this is no status, whatever its title."""
_MOSTLY_TYPES = 0.8
"""A column holds container types if this share of its rows has one that we know. The rest may be rare types."""
_NO_REFERENCE = 0.95
"""Where this share of the rows repeats a value, the column holds no references but something like a customer."""
_NO = ("0", "0.0", "n", "no", "nee", "nein", "non", "false")
_STATUS = re.compile(r"stat(us|e|ut)", re.IGNORECASE)
_IN_FORCE = re.compile(r"(is\W?)?(active|actief|aktiv|actif|valid|geldig)", re.IGNORECASE)
_SIDES = [{"d", "c"}, {"dr", "cr"}, {"debit", "credit"}, {"debet", "credit"}, {"débit", "crédit"}, {"+", "-"}]
_SIDES += [{"s", "h"}, {"soll", "haben"}]
_CANCEL_STEMS = ("canc", "canx", "annul", "storn", "void", "deleted", "vervallen", "cxl", "cnx", "cnl", "revers")
_NO_EVENT = re.compile(r"deadline|polic|fee|cost|charge|until|before|by\b|cut.?off|term|frist|free", re.IGNORECASE)
_NOT_FIRM = re.compile(
    r"draft|withdrawn|reject|declin|quot|offer|option|pending|tentative|provisional|expired|duplicate|superseded|test"
    r"|concept|ingetrokken|afgewezen|entwurf|zurückgezogen|abgelehnt|brouillon|retir|refus"
)
_FIRM = re.compile(
    r"confirm|deliver|booked|complet|load|ship|invoic|accept|arriv|depart|transit|closed|done|ok$|bevestig|bestätig"
)
_REFERENCE = re.compile(
    r"(booking|boeking|buchungs?|order|auftrags?|shipment|dossier|job|bkg|r[eé]servation|ref)"
    r"(ref|reference|referentie|id|no|nr|num|number|nummer|code)?|r[eé]f[eé]ren(ce|tie|z)|id"
)
_TYPE = re.compile(r"type|typ\b|size|equip|iso|length|feet|maat|grö|taille", re.IGNORECASE)
_CORRIDOR = re.compile(
    r"corridor|korridor|lane|route|relation|traject|strecke|verbind|ligne|\blijn|shuttle", re.IGNORECASE
)
_FEW = 40
"""The values of a column are counted while there are no more than this, as with statuses and types."""
_CANCELLED = re.compile(
    r"cancel|annul(?!ar)|storn|\bvoid|deleted|vervallen|\b(canc|canx|cxl|cnx|cnl|revers(al|ed))\b", re.IGNORECASE
)


class Suspects:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.totals: dict[int, tuple[str, str]] = {}
        """For each row at hand that is called a total, this has the word and how the file shows it."""
        self.cancelled: dict[int, tuple[int, object]] = {}
        """For each row at hand that is called cancelled or not firm, this has the column and its value."""
        unused = [at for at in range(len(table.titles)) if at not in table.columns.values()]
        self._few = {at: Counter[object]() for at in unused}
        """This counts the rows with each value of a column, for as long as it holds few."""
        self._references = {at: [np.empty(0, np.int64)] for at in unused if _REFERENCE.fullmatch(key(table.titles[at]))}
        self.date_columns = {at: DateColumn() for at in unused}
        """These columns may still prove to hold dates."""
        self._hashes, self._numbers = [np.empty(0, np.int64)], [np.empty(0, np.int64)]

    def lines(self) -> Iterator[Line]:
        lines, titles = self.table.lines(), self.table.titles
        while batch := list(islice(lines, _BATCH)):
            self.totals.clear()
            self.cancelled.clear()
            numbers, _, _, rows = zip(*batch, strict=True)
            columns = list(islice(zip(*rows, strict=False), len(titles)))
            self._numbers.append(np.array(numbers))
            self._hashes.append(np.array([*map(hash, zip(*columns, strict=True))], np.int64))
            for at, column in enumerate(columns):
                if at not in self.table.columns.values():
                    self._search(at, column, numbers)
                if at in self._references:
                    self._references[at].append(
                        np.array([hash(cell) for cell in column if cell not in ("", None)], np.int64)
                    )
                if at in self.date_columns:
                    self.date_columns[at].add(column)
                    if not self.date_columns[at].may_hold_dates:
                        del self.date_columns[at]
                if at in self._few:
                    self._few[at].update(column)
                    if len(self._few[at]) > _FEW:
                        del self._few[at]
            yield from batch

    def _search(self, at: int, column: Sequence[object], numbers: Sequence[int]) -> None:
        title, values = self.table.titles[at], set(column)
        text = " ".join([value for value in values if type(value) is str]).lower()
        telling = any(pattern.search(str(title)) for pattern in (_STATUS, _IN_FORCE, _CANCELLED))
        totals = {value: total_word(value) for value in values} if any(s in text for s in TOTAL_STEMS) else {}
        may_cancel = telling or any(stem in text for stem in _CANCEL_STEMS)
        cancels = {value for value in values if _says_cancelled(str(title), value)} if may_cancel else ()
        if not cancels and not any(totals.values()):
            return
        for number, value in zip(numbers, column, strict=True):
            if totals.get(value):
                self.totals[number] = totals[value], _under(show(value), title)
            if value in cancels:
                self.cancelled[number] = at, value

    def _texts(self) -> Iterator[tuple[int, str, Counter[str]]]:
        """Give each column with few values: its place, its title, and the rows with each text."""
        for at, values in self._few.items():
            texts: Counter[str] = Counter()
            for value, rows in values.items():
                if not is_blank(value):
                    texts[tidy(str(value)).removesuffix(".0")] += rows
            yield at, "" if is_blank(self.table.titles[at]) else tidy(str(self.table.titles[at])), texts

    def statuses(self, cancelled: Counter[tuple[int, object]]) -> Iterator[str]:
        """Give the notes on statuses. `cancelled` are the rows that count although a column calls them so."""
        for at in sorted({at for at, _ in cancelled}):
            title, values = (
                self.table.titles[at],
                {value: rows for (own, value), rows in cancelled.items() if own == at},
            )
            texts = sorted(tidy(str(value)) for value in values)
            remedy = f'--except "{title}={",".join(texts[:8])}"'
            if _CANCELLED.search(str(title)) and len(texts) > 1:
                remedy = f'--only "{title}={BLANK}"'
            yield (
                f"Counted as bookings: {counted(sum(values.values()), 'row')} with "
                f"{_under(listed(map(show, texts), 4), title)}. "
                f"If those are cancelled or not firm, add {remedy}; or name what counts with --only, and any requests "
                "that you turned away with --refused."
            )
        for at, title, found in self._texts():
            unsure = 1 < len(found) <= _MOST_STATUSES and not all(_FIRM.search(text.casefold()) for text in found)
            if unsure and _STATUS.search(title) and not any(at == own for own, _ in cancelled):
                yield (
                    f"Rows count whatever is under {show(title)}: {listed(map(show, sorted(found)), 6)}. If some "
                    "are no bookings, name those that are with --only, or the others with --except."
                )

    def types(self) -> Iterator[str]:
        for _, title, texts in self._texts():
            sizes = {text: teu for text in texts if (teu := known_teu(fold(text)))}
            mostly = sum(map(texts.__getitem__, sizes)) > _MOSTLY_TYPES * texts.total() and set(sizes.values()) - {1}
            if mostly and (_TYPE.search(title) or not all(map(str.isdigit, sizes)) or set(texts) == {"20", "40"}):
                yield (
                    f"Every container counts as one slot, though {show(title)} has {listed(sorted(sizes), 4)}. If your "
                    f'slots are TEU, add --type "{title}".'
                )

    def corridors(self) -> Iterator[str]:
        for at, title in self.table.unused.items():
            has_several_values = at not in self._few or len(self._few[at]) > 1
            if has_several_values and _CORRIDOR.search(str(title)):
                yield f'All rows count as one corridor. If {show(title)} holds the corridor, add --corridor "{title}".'

    def repeats(self, explained: int) -> Iterator[str]:
        """Give a note on the first column of references that has more repeats than those `explained`."""
        for at, parts in self._references.items():
            hashes, title = np.concatenate(parts), self.table.titles[at]
            if (repeats := len(hashes) - len(np.unique(hashes))) > explained and repeats < _NO_REFERENCE * len(hashes):
                yield (
                    f"{counted(repeats, 'row')} repeat a reference under {show(title)}, and count again. If those are "
                    f'amendments or copies of one booking, add --booking "{title}"; see also --version.'
                )
                return

    def two_sided(self) -> Iterator[str]:
        """Give a note on each column that may hold the quantity's sign. Which side is the booking differs by system."""
        for _, title, sides in self._texts():
            if {side.casefold() for side in sides} in _SIDES:
                rare, rows = sides.most_common()[-1]
                yield (
                    f"Counted as bookings: {counted(rows, 'row')} with {_under(show(rare), title)}. If that "
                    "column tells debit from credit, give the rows that undo a booking a negative quantity."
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


def _under(shown: str, title: object) -> str:
    return shown if is_blank(title) else f"{shown} under {show(title)}"


def is_status(title: str, cell: object) -> bool:
    """Return whether a cell tells what became of a booking."""
    return bool(_STATUS.search(title)) or _says_cancelled(title, cell)


def _says_cancelled(title: str, cell: object) -> bool:
    text = "" if is_blank(cell) else tidy(str(cell)).casefold()
    if _CANCELLED.search(title):
        return text not in ("", "-", *_NO) and not _NO_EVENT.search(re.sub(r"(?i)led by$", "", title))
    if _IN_FORCE.fullmatch(title.strip()):
        return text in _NO
    return bool(
        _CANCELLED.search(text)
        or (_STATUS.search(title) and (text in ("c", "x", "can", "cx") or _NOT_FIRM.match(text)))
    )


def totals_note(signs: Counter[str]) -> Iterator[str]:
    if signs:
        yield (
            f"Counted as bookings: {counted(signs.total(), 'row')} with {listed(sorted(signs), 3)}. If those are "
            "totals, leave them out with --except."
        )
