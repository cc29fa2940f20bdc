"""What one row of an export says: its corridor, day, class and containers, and whether a filter leaves it out.

Each distinct value is read once, which is what makes a million rows quick.
"""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import TypeAlias, TypeVar

from cfcm_xl.core.checks import MAX_COUNT, CfcmError, show
from cfcm_xl.core.model import CLASSES, STANDARD
from cfcm_xl.inputs.tables.body import Line
from cfcm_xl.inputs.tables.table import MAX_ROWS, Row, Table
from cfcm_xl.inputs.values import dates, stamps
from cfcm_xl.inputs.values.cells import tidy
from cfcm_xl.inputs.values.numbers import is_ambiguous
from cfcm_xl.names import key as title_key
from cfcm_xl.style import listed

from .options import ROLES, Export
from .selection import as_label, labels_in
from .sizes import Sizes, has_counts

T = TypeVar("T")
Day: TypeAlias = tuple[object, tuple[int, ...]]
"""As written, and the days that the time zone adds under each order of day, month and year."""

IGNORED, _MOST_REMEMBERED = 2, 20_000


class RowReader:
    """It counts what it meets in `rows`, for the notes."""

    def __init__(self, table: Table, export: Export, sizes: Sizes, rows: Counter[str]) -> None:
        self.table, self.export, self.sizes, self.rows, columns = table, export, sizes, rows, table.columns
        self._own = {title_key(title): title for title in export.layout.columns}
        self.titles = {role: self.titles_for(role)[0] for role in ROLES if export.titles(role)}
        self.by_booking = self.titles["Class"] in columns or not {self.titles[name] for name in CLASSES} & set(columns)
        self.by_booking &= "Class" in export.columns or not set(CLASSES) & set(export.columns)
        needed = ["Class"] if self.by_booking else list(CLASSES)
        if (
            export.one_product
            or not (self.by_booking or self.table.extras)
            or (set(CLASSES) & set(export.columns)) == {"Standard"}
        ):
            needed = needed[1:]
        for role in ("Date", *needed, *export.columns):
            titles = self.titles_for(role)[:1] if role == "Date" else self.titles_for(role)
            self.table.require(titles, f"Name the {role.lower()} column with {ROLES[role]}.")
        for flag, title, _ in export.filters:
            self.table.require([self._own[title_key(title)]], f"Check {flag}.")
        self.seen: defaultdict[str, set[str]] = defaultdict(set)
        """By column that is filtered: its labels."""
        self.dropped: set[str] = set()
        """The labels for which a filter leaves rows out."""
        self.hours: defaultdict[object, Counter[int]] = defaultdict(Counter)
        self.date_places: dict[object, str] = {}
        self.unknown: dict[str, str] = {}
        """Class labels, and where each is first."""
        self.number_texts: set[str] = set()
        self._is_utc = bool(
            re.search(r"(?<![A-Z])(UTC|GMT)(?![-+A-Z])", str(self.table.header[columns[self.titles["Date"]]]).upper())
        )
        self._meanings = _meanings(export.labels)
        self._named: bool | None = None
        self._shifts = lru_cache(maxsize=_MOST_REMEMBERED)(self._shifts_at)
        self.corridor = self._reader(self.titles["Corridor"], self._corridor, "")
        self.product = self._reader(self.titles["Class"], self._meaning, STANDARD)
        self.weight = self._reader(types := self.titles.get("Type"), self._teu, 1.0)
        self._counted_by = [self.titles_for("Quantity")] * 2 if self.by_booking else list(map(self.titles_for, CLASSES))
        self.amounts: list[list[tuple[str, Callable[[Line], int | None]]]] = [
            [
                (title, self._reader(None if title == types else title, self._amount, int(self.by_booking)))
                for title in own
            ]
            for own in self._counted_by
        ]
        """By class: the columns that add up to it."""
        self._filters = {
            title: self._filter(title) for title in {self._own[title_key(t)] for _, t, _ in export.filters}
        }

    def titles_for(self, role: str) -> list[str]:
        titles = self.export.titles(role)
        return [self._own.get(title_key(title), title) for title in titles]

    def _reader(self, title: str | None, read: Callable[[Row, str], T], absent: T) -> Callable[[Line], T]:
        if title is None or title not in self.table.columns:
            return lambda _: absent
        index = self.table.positions[title]
        known: dict[object, T] = {}

        def remembered(line: Line) -> T:
            value = line.values[index]
            if value in known and type(value) is not bool and not line.spilt:
                return known[value]
            if len(known) > _MOST_REMEMBERED:
                known.clear()
            known[value] = read(self.table.row(line), title)
            return known[value]

        return remembered

    def _filter(self, title: str) -> Callable[[Line], bool]:
        """Whether the column leaves the row out."""
        only, but = (
            labels_in(
                values
                for own, name, values in self.export.filters
                if (own, title_key(name)) == (flag, title_key(title))
            )
            for flag in ("--only", "--except")
        )

        def leaves_out(row: Row, title: str) -> bool:
            label = as_label(row.label(title)) if row.has(title) else ""
            drops = label in but or (bool(only) and label not in only)
            if len(self.seen[title]) < _MOST_REMEMBERED or label in only | but:
                self.seen[title].add(label)
            if drops and len(self.dropped) < _MOST_REMEMBERED:
                self.dropped.add(label)
            return drops

        return self._reader(title, leaves_out, False)

    def left_out_by(self, line: Line) -> list[str]:
        """The columns that leave it out."""
        return [title for title, leaves_out in self._filters.items() if leaves_out(line)]

    def check_filled(self, line: Line) -> None:
        """A date alone is no day with no bookings."""
        if not self.by_booking and not any(
            self.table.row(line).has(title) for own in self._counted_by for title in own
        ):
            self.table.row(line).whole(self._counted_by[0][0])

    def filled_down(self, line: Line, above: Line | None) -> Line:
        values, row = list(line.values), self.table.row(line)
        for role in ("Date", "Corridor") if above and row.has(self.titles["Class"]) else ():
            if above and self.titles[role] in self.table.columns and not row.has(title := self.titles[role]):
                values[self.table.positions[title]] = above.values[self.table.positions[title]]
                self.rows["undated"] += role == "Date"
        return line._replace(values=values)

    def _teu(self, row: Row, title: str) -> float:
        quantity = self.titles["Quantity"]
        if has_counts(row[title]) and quantity != title and quantity in self.table.columns:
            raise CfcmError(
                f"{row.place(title)}: {show(row[title])} has its own count, and so has the column {quantity}. Give "
                f'--quantity "{title}" too.'
            )
        return row.read(title, lambda name, value, _: self.sizes.teu(name, value))

    def day(self, line: Line, value: object) -> Day:
        day, minutes, in_utc = (value.date(), None, False) if type(value) is dt.datetime else stamps.split(value)
        if self._is_utc and minutes is None and ":" in str(value):
            day, minutes, in_utc = stamps.split(f"{value} UTC")
        if day not in self.date_places or line.spilt:
            row, title = self.table.row(line), self.titles["Date"]
            row.read(title, lambda name, value, _: dates.readings(name, value))
            self.date_places[day] = row.place(title)
        if (hour := stamps.hours_since_midnight(value)) is not None:
            self.hours[day][int(hour)] += 1
        if minutes is None:
            return day, ()
        self.rows["zoned"] += 1
        self.rows["utc"] += in_utc
        return day, self._shifts(day, minutes // 15) if self.export.time_zone else ()

    def _shifts_at(self, day: object, quarter: int) -> tuple[int, ...]:
        found, zone = dates.readings("", day), self.export.time_zone or dt.timezone.utc
        dated = (found.get(order) for order in dates.DATE_ORDERS)
        return tuple((stamps.local_day(date, 15 * quarter, zone) - date).days if date else 0 for date in dated)

    def _corridor(self, row: Row, title: str) -> str:
        """A column may be blank all the way down, as when a narrow export is pasted under our header."""
        if self._named is None:
            self._named = row.has(title)
        if not self._named and row.has(title):
            raise CfcmError(
                f"{row.place(title)}: {title} is {show(row[title])}, but blank above. Name it on every row."
            )
        return row.label(title) if self._named else ""

    def _meaning(self, row: Row, title: str) -> int:
        label = row.label(title) if row.has(title) or row.spilt else ""
        if as_label(label) not in self._meanings:
            self.unknown.setdefault(label, row.place(title))
        return self._meanings.get(as_label(label), IGNORED)

    def _amount(self, row: Row, title: str) -> int | None:
        """None while it depends on the decimal mark."""
        if not self.by_booking and not row.spilt and (not row.has(title) or row[title] in ("-", "–")):
            self.rows["empty"] = 1  # as in a pivot table
            return 0
        if isinstance(text := row[title], str):
            self.number_texts.add(text)
            if has_counts(text):
                raise CfcmError(f'{row.place(title)}: {show(text)} is a count and a type. Add --type "{title}".')
            can_wait = not (row.spilt or "Booking" in self.titles or "Type" in self.titles)
            if can_wait and not self.table.decimal and is_ambiguous(tidy(text)):
                return None
        amount = row.whole(title, -MAX_COUNT)
        self.rows["odd"] |= amount % 2
        return amount

    def stated(self, line: Line) -> int | None:
        """The sum in a row with no date and no class."""
        row = self.table.row(line)
        titles = {title for own in self._counted_by for title in own if row.has(title)}
        with suppress(CfcmError):
            if titles and not row.has(self.titles["Class"]):
                return sum(row.whole(title, 0, MAX_COUNT * MAX_ROWS) for title in titles)
        return None

    def refuse_unknown(self) -> None:
        if self.unknown:
            labels = [show(text) for texts in self.export.labels for text in texts]
            given = f" Given so far: {listed(labels)}." if labels else ""
            blank = ' To leave out bookings with no class, use --ignore "".' * ("" in self.unknown)
            raise CfcmError(
                f"{next(iter(self.unknown.values()))}: unknown class labels: {', '.join(map(show, self.unknown))}. "
                f"Say what each is with --express LABEL, --standard LABEL or --ignore LABEL.{blank}{given}"
            )


def _meanings(labels: Sequence[Sequence[str]]) -> dict[str, int]:
    """A text may hold several labels with commas between them."""
    meanings: dict[str, int] = {}
    for meaning, texts in enumerate(labels):
        for label in labels_in(texts):
            if meanings.setdefault(label, meaning) != meaning:
                raise CfcmError(f"the label {show(label)} is given two meanings. Give it to one option only.")
    return {name.casefold(): meaning for meaning, name in enumerate(CLASSES)} | meanings
