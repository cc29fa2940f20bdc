"""Each booking counts once, in its last version, over all the sheets of an export.

The rows of a booking are gathered first, and then taken in the order of their versions. So the order of the file counts
only among rows of the same version.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cmp_to_key
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from cfcm_xl.case import Remark
from cfcm_xl.core.checks import show
from cfcm_xl.names import fold
from cfcm_xl.style import counted, listed

from .options import Export
from .selection import compare_versions, differ_in_words

_MOST_SHARED = 200_000
"""This many distinct contributions are kept for sharing. More would cost memory where nearly all are different."""
_ROUNDED = re.compile(r"[0-9](?:[.,][0-9]{1,14})?[Ee]\+[0-9]{2}|[1-9][0-9]{5}0{6,}")
"""Excel shows a long number as 2.60114E+11, saves it so in CSV, and reads that back as 260114000000."""
_DOUBTFUL_MOVES = 0.05
"""If a corridor loses over this share of its bookings to others, they may merely use the same references."""


class Contribution(NamedTuple):
    """This is what one row adds to the daily counts."""

    sheet: int
    day: Any
    """The sheet adds the row up under this key, which holds its corridor and day. It is None if it does not count."""
    express: float
    standard: float
    corridor: str
    is_of_the_booking: bool
    """This is False for a row that is filtered out by something else than its status, such as another charge."""
    cancels: bool
    """This is True for a row that is filtered out as cancelled."""


_Version: TypeAlias = tuple[Hashable, Contribution]


class Versions:
    """This gathers the rows of each reference."""

    def __init__(self, export: Export, date_order: str | None) -> None:
        self.export = export
        self.date_order = date_order
        self.rows: Counter[str] = Counter()
        """This counts the rows that are "repeated", "differing", "unnamed" or "rounded", for the notes."""
        self._first: dict[int, _Version] = {}
        self._later: defaultdict[int, list[_Version]] = defaultdict(list)
        """These two have the rows of each reference. The key is its hash, and most have no list, to save memory."""
        self._rounded: dict[int, str] = {}
        self._shared: dict[Contribution, Contribution] = {}
        """Equal contributions are stored as one object, so that a million rows fit in memory."""
        self._moved_from: Counter[str] = Counter()
        self._booked_on: Counter[str] = Counter()
        self._shared_by: Counter[str] = Counter()
        """These three count bookings by the name of a corridor."""
        self._in_words: tuple[Hashable, Hashable] | None = None
        """Only the alphabet says which of these two versions is the later."""

    def add(self, reference: tuple[str, ...], version: Hashable, contribution: Contribution) -> None:
        if len(self._shared) > _MOST_SHARED:
            self._shared.clear()
        row = version, self._shared.setdefault(contribution, contribution)
        booking = hash(reference)
        if self._first.setdefault(booking, row) is not row:
            self._later[booking].append(row)
            if rounded := next(filter(_ROUNDED.fullmatch, reference), None):
                self._rounded[booking] = rounded

    def bookings(self) -> Iterator[Contribution]:
        """Give what each booking adds, once all rows are in.

        A reference that has a higher version on another corridor has moved there. But if any has the same version on
        two corridors, then references do not tell corridors apart, and each corridor's rows stand by themselves.
        """
        amended = []
        for booking, later in self._later.items():
            rows = [self._first.pop(booking), *later]
            if booking in self._rounded:
                self.rows["rounded"] += len(rows)
                yield from (contribution for _, contribution in rows)
            else:
                amended.append(sorted(rows, key=cmp_to_key(self._compare_rows)))
        self._later.clear()
        if any(self._is_on_two_corridors_at_once(rows) for rows in amended):
            held = [contribution for rows in amended for contribution in self._held_on_each_corridor(rows)]
        else:
            held = [self._held_after_any_move(rows) for rows in amended]
        held += [contribution for _, contribution in self._first.values()]
        self._first.clear()
        if self._moved_from:
            self._booked_on.update(each.corridor for each in held if each.day)
        yield from held

    def _compare(self, version: Hashable, other: Hashable) -> int:
        return 0 if version == other else compare_versions(version, other, self.date_order)

    def _compare_rows(self, row: _Version, other: _Version) -> int:
        """Compare by version. Within one version, the rows that are not of the booking itself come last."""
        return self._compare(row[0], other[0]) or other[1].is_of_the_booking - row[1].is_of_the_booking

    def _is_on_two_corridors_at_once(self, rows: Sequence[_Version]) -> bool:
        named = [(version, each.corridor) for version, each in rows if each.corridor]
        return any(
            name != next_name and fold(name) != fold(next_name) and not self._compare(next_version, version)
            for (version, name), (next_version, next_name) in pairwise(named)
        )

    def _held_on_each_corridor(self, rows: Sequence[_Version]) -> list[Contribution]:
        by_corridor: defaultdict[str, list[_Version]] = defaultdict(list)
        for row in rows:
            name = fold(row[1].corridor)
            for own in [by_corridor[name]] if name else by_corridor.values():  # A cancellation may name no corridor.
                own.append(row)
        held = [self._held(own) for own in by_corridor.values()]
        counted_on = [each.corridor for each in held if each.day]
        if len(counted_on) > 1:
            self._shared_by.update(counted_on)
        return held

    def _held_after_any_move(self, rows: Sequence[_Version]) -> Contribution:
        first, held = rows[0][1], self._held(rows)
        if first.day and held.day and first.corridor != held.corridor and fold(first.corridor) != fold(held.corridor):
            self._moved_from[first.corridor] += 1
        return held

    def _held(self, rows: Sequence[_Version]) -> Contribution:
        """Return what holds after the sorted rows of one booking. Among rows of one version, the last holds."""
        (version, held), *later = rows
        earlier = None  # what held before this version
        for next_version, new in later:
            is_same_version = not self._compare(next_version, version)
            if not is_same_version:
                earlier = held
                if not self._in_words and differ_in_words(version, next_version):
                    self._in_words = version, next_version
            version = next_version
            if is_same_version and not new.is_of_the_booking:
                continue
            if held.day and new.day:
                self.rows["repeated"] += 1
                if is_same_version and earlier and (new.express, new.standard) == (-earlier.express, -earlier.standard):
                    continue  # It reverses the earlier version, which this one has already replaced.
                if min(new.express, new.standard) < 0:  # A negative quantity cancels so many containers.
                    express_left = max(held.express + new.express, 0)
                    standard_left = max(held.standard + new.standard, 0)
                    new = held._replace(express=express_left, standard=standard_left)
                elif is_same_version and new._replace(sheet=held.sheet) != held:
                    self.rows["differing"] += 1
            elif is_same_version and held.cancels and new.day:  # The newest rows may well come first.
                self.rows["differing"] += 1
            held = new
        return held

    def notes(self) -> Iterator[str]:
        if self.rows["rounded"]:
            yield (
                f"Excel has rounded references such as {show(min(self._rounded.values()))}, so they no longer tell "
                f"bookings apart, and {counted(self.rows['rounded'], 'row')} count as a booking each. Export again, "
                "and use that file without saving it from Excel, or import its references as text."
            )
        if self.rows["repeated"]:
            yield Remark(f"Each booking counts once, which leaves out {counted(self.rows['repeated'], 'row')}.")
        if self.rows["differing"]:
            yield (
                f"A booking's rows differ in day, class, size or status {counted(self.rows['differing'], 'time')}, "
                "and the last one holds. If a column says which is the latest, name it with --version; if they are "
                "lines of one order, give --order in the place of --booking."
            )
        if self._in_words:
            yield (
                f"The version {show(self._in_words[1])} counts as later than {show(self._in_words[0])}, by the "
                "alphabet. To be sure of the latest, name a column of numbers or moments with --version."
            )
        if self.rows["unnamed"]:
            yield (
                f"With no reference, {counted(self.rows['unnamed'], 'row')} count as a booking each. Fill in their "
                "references, so that a copy counts once."
            )
        yield from self._corridor_notes()

    def _corridor_notes(self) -> Iterator[str]:
        keep_apart = f'add --booking "{self.export.titles("Corridor")[0]}" too'
        if self._shared_by:
            yield (
                f"{listed(sorted(self._shared_by))} have references in common, so each counts its own rows: "
                f"{counted(self._shared_by.total(), 'booking')}. If that is right, {keep_apart}; if bookings moved, "
                "name a column with --version that is higher on the new corridor for every one of them."
            )
        if self._moved_from:
            note = (
                f"A later version moves {counted(self._moved_from.total(), 'booking')} from "
                f"{listed(sorted(self._moved_from))} to another corridor. If each corridor has its own references "
                f"instead, {keep_apart}."
            )
            shares = (moved / (moved + self._booked_on[name]) for name, moved in self._moved_from.items())
            yield note if max(shares) > _DOUBTFUL_MOVES else Remark(note)
