"""Each booking once, in its last version, over all the sheets of an export."""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from cfcm_xl.style import counted

from .options import Remark
from .selection import compare_versions


class Entry(NamedTuple):
    """What one row adds, and to which day."""

    sheet: int
    day: Any
    """None if the row does not count."""
    express: float
    standard: float


class Versions:
    def __init__(self, date_order: str | None) -> None:
        self.date_order = date_order
        self.rows: Counter[str] = Counter()
        self._last: dict[int, tuple[Hashable, Entry]] = {}
        """By the hash of the reference. Equal entries are shared too, so that a million rows fit in memory."""
        self._shared: dict[Entry, Entry] = {}

    def settle(
        self, reference: Hashable, version: Hashable, new: Entry, *, ends_it: bool
    ) -> tuple[Entry | None, Entry | None]:
        """The entry to take back, and the one to add. Among equal versions the last row holds, but one that is filtered
        out only if it `ends_it`: a row for another charge says nothing of the booking."""
        number = hash(reference)
        before, old = self._last.get(number, (None, None))
        if old is not None:
            order = 0 if version == before else compare_versions(version, before, self.date_order)
            self.rows["repeated"] += bool(old.day and new.day)
            if order < 0 or (not order and new.day is None and not ends_it):
                return None, None
            if old.day and min(new.express, new.standard) < 0:  # it cancels so many
                new = old._replace(
                    express=max(old.express + new.express, 0), standard=max(old.standard + new.standard, 0)
                )
            elif not order and old.day and new.day and new[1:] != old[1:]:
                self.rows["differing"] += 1
        if len(self._shared) > 200_000:
            self._shared.clear()
        self._last[number] = version, self._shared.setdefault(new, new)
        return old, new

    def notes(self) -> Iterator[str]:
        if self.rows["repeated"]:
            yield Remark(f"Each booking counts once, which leaves out {counted(self.rows['repeated'], 'row')}.")
        if self.rows["differing"]:
            yield (
                f"The rows of a booking differ in day, class or size {counted(self.rows['differing'], 'time')}, and "
                "the last one holds. If a column says which is the latest, name it with --version; if they are parts "
                "of one booking, give --booking again, with the column that tells them apart."
            )
        if self.rows["unnamed"]:
            yield (
                f"With no reference, {counted(self.rows['unnamed'], 'row')} count as a booking each. If some are "
                "copies, fill in their references."
            )
