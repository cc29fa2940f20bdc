"""Each booking counts once, in its last version, over all the sheets of an export."""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from cfcm_xl.style import counted

from .options import Remark
from .selection import compare_versions

_MOST_SHARED = 200_000
"""This many distinct contributions are kept for sharing. More would cost memory where nearly all are different."""


class Contribution(NamedTuple):
    """This is what one row adds to the daily counts."""

    sheet: int
    day: Any
    """The sheet adds the row up under this key, which holds its corridor and day. It is None if it does not count."""
    express: float
    standard: float


class Versions:
    """This remembers the version of each booking that holds so far."""

    def __init__(self, date_order: str | None) -> None:
        self.date_order = date_order
        self.rows: Counter[str] = Counter()
        """This counts the rows that are "repeated", "differing" or "unnamed", for the notes."""
        self._latest: dict[int, tuple[Hashable, Contribution]] = {}
        """Each booking has its version and contribution here. The key is the hash of its reference, to save memory."""
        self._shared: dict[Contribution, Contribution] = {}
        """Equal contributions are stored as one object, so that a million rows fit in memory."""

    def settle(
        self, reference: Hashable, version: Hashable, new: Contribution, *, ends_it: bool
    ) -> tuple[Contribution | None, Contribution | None]:
        """Return the contribution to take back and the one to add, now that a booking has a `new` row.

        Among equal versions the last row holds. One that is filtered out holds only if it `ends_it`, since a row for
        another charge says nothing of the booking.
        """
        booking = hash(reference)
        old_version, old = self._latest.get(booking, (None, None))
        if old is not None:
            order = 0 if version == old_version else compare_versions(version, old_version, self.date_order)
            both_count = old.day and new.day
            if both_count:
                self.rows["repeated"] += 1
            if order < 0:
                return None, None
            if order == 0 and new.day is None and not ends_it:
                return None, None
            if old.day and min(new.express, new.standard) < 0:  # A negative quantity cancels so many containers.
                express_left = max(old.express + new.express, 0)
                standard_left = max(old.standard + new.standard, 0)
                new = old._replace(express=express_left, standard=standard_left)
            elif order == 0 and both_count and new[1:] != old[1:]:  # They differ in more than their sheet.
                self.rows["differing"] += 1
        if len(self._shared) > _MOST_SHARED:
            self._shared.clear()
        self._latest[booking] = version, self._shared.setdefault(new, new)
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
