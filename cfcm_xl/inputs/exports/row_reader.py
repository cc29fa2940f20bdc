"""What one row of an export says: its corridor, day, class and containers, and whether a filter leaves it out.

Each distinct value is read once, which is what makes a million rows quick.
"""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple, TypeAlias, TypeVar

from cfcm_xl.core.checks import MAX_COUNT, CfcmError, show
from cfcm_xl.core.model import CLASSES, STANDARD
from cfcm_xl.inputs.tables.body import MOST_REMEMBERED, Line
from cfcm_xl.inputs.tables.hints import CANCELLATION, NO_SHOW
from cfcm_xl.inputs.tables.layout import AnyColumn
from cfcm_xl.inputs.tables.table import MAX_ROWS, Row, Table
from cfcm_xl.inputs.values import dates, parsers, stamps
from cfcm_xl.inputs.values.cells import tidy
from cfcm_xl.inputs.values.numbers import is_ambiguous
from cfcm_xl.style import listed

from .options import BLANK, REFUSED_FLAG, ROLES, Export
from .selection import as_label, as_shown, labels_in
from .shapes import DASHES, states_each_date_once
from .sizes import Sizes, has_counts
from .statuses import is_status

T = TypeVar("T")
WrittenDay: TypeAlias = tuple[object, tuple[int, ...]]
"""This is a day as it is written, and the days that the time zone adds under each order of day, month and year."""

IGNORED = len(CLASSES)
"""This stands for the class of a row that is left out."""
read_quantity = parsers.whole(-MAX_COUNT)
_read_count = parsers.whole()
_read_total = parsers.whole(0, MAX_COUNT * MAX_ROWS)
_SAYS_UTC = re.compile(r"(?<![A-Z])(UTC|GMT)(?![-+A-Z])")
_FILTER_FLAGS = ("--only", "--except", REFUSED_FLAG)
_QUARTER_HOUR = 15
"""Every time zone differs from UTC by a multiple of so many minutes."""


class Dropped(NamedTuple):
    """This says why a filter leaves a row out."""

    by_status: bool
    """This is False if the label says nothing of what became of the booking, as that of another charge does."""
    cancels: bool
    """This is True if the label or its column speaks of cancelling, so that no later row is to be expected."""
    no_show: str
    """This has the label and its column if they call the booking a no-show, and is blank otherwise."""


class RowReader:
    """This reads the rows of one table. It counts what it meets in `rows`, for the notes."""

    def __init__(self, table: Table, export: Export, sizes: Sizes, rows: Counter[str]) -> None:
        self.table = table
        self.export = export
        self.sizes = sizes
        self.rows = rows
        self.column = {role: export.columns_for(role)[0] for role in ROLES if export.titles(role)}
        """This gives the first column of each role. The table may lack it."""
        self.by_booking = self._has_class_labels()
        """This is False for an export with a column for each class."""
        self._require_columns()

        self.filtered_columns = list(dict.fromkeys(export.layout.column(each.title) for each in export.filters))
        self.is_kept: dict[AnyColumn, dict[str, bool]] = {column: {} for column in self.filtered_columns}
        """This says for each label in a column that is filtered whether its rows are kept."""
        self.hours: defaultdict[object, Counter[int]] = defaultdict(Counter)
        self.date_places: dict[object, str] = {}
        self.unknown: dict[str, str] = {}
        """These are the class labels that are not known, each with the place where it first stands."""
        self.number_texts: set[str] = set()

        self._is_utc = bool(_SAYS_UTC.search(str(table.titles[table.columns[self.column["Date"]]]).upper()))
        self._meanings = _meanings(export.labels)
        self._names_corridors: bool | None = None
        self._shifts = lru_cache(maxsize=MOST_REMEMBERED)(self._shifts_at)
        self._counted_by = [export.columns_for("Quantity" if self.by_booking else name) for name in CLASSES]
        self._filters = [self._filter(column) for column in self.filtered_columns]
        self._refusals = [self._refusal(each) for each in self.filtered_columns if self._labels(each, REFUSED_FLAG)]

        self.corridor = self._remembering(self.column["Corridor"], self._corridor, if_absent="")
        self.corridor_as_written = self._remembering(self.column["Corridor"], _as_written, if_absent="")
        """This refuses nothing, and so serves for rows that are left out."""
        self.product = self._remembering(self.column["Class"], self._meaning, if_absent=STANDARD)
        self.weight = self._remembering(self.column.get("Type"), self._teu, if_absent=1.0)
        self.amounts = [[(column, self._amount_reader(column)) for column in own] for own in self._counted_by]
        """Each class has these columns that add up to it, with their readers."""

    def has_column(self, role: str) -> bool:
        return role in self.column and self.column[role] in self.table.columns

    def _has_class_labels(self) -> bool:
        """Decide by the columns that the user named, and otherwise by those that the table has."""
        named = self.export.columns
        if "Class" not in named and any(name in named for name in CLASSES):
            return False
        return self.has_column("Class") or not any(self.has_column(name) for name in CLASSES)

    def _require_columns(self) -> None:
        export = self.export
        names_only_standard = "Standard" in export.columns and "Express" not in export.columns
        has_nothing_else = not self.by_booking and not self.table.unused
        is_one_product = export.one_product or names_only_standard or has_nothing_else
        if self.by_booking:
            needed = [] if is_one_product else ["Class"]
        else:
            needed = ["Standard"] if is_one_product else ["Express", "Standard"]
        for role in ("Date", *needed, *export.columns):
            # The columns of month and day have been joined to that of the year.
            columns = [self.column[role]] if role == "Date" else export.columns_for(role)
            self.table.require(columns, f"Name the {role.lower()} column with {ROLES[role]}.")
        for each in export.filters:
            self.table.require([export.layout.column(each.title)], f"Check {each.flag}.")

    def _remembering(
        self, column: AnyColumn | None, read: Callable[[Row, AnyColumn], T], if_absent: T
    ) -> Callable[[Line], T]:
        """Return a reader of lines that calls `read` once for each distinct value in a column."""
        if column is None or column not in self.table.columns:
            return lambda _: if_absent
        position = self.table.positions[column.name]
        known: dict[object, T] = {}

        def remembered(line: Line) -> T:
            value = line.values[position]
            if value in known and type(value) is not bool and not line.overflows:  # True would pass for 1
                return known[value]
            if len(known) > MOST_REMEMBERED:
                known.clear()
            known[value] = read(self.table.row(line), column)
            return known[value]

        return remembered

    def _amount_reader(self, column: AnyColumn) -> Callable[[Line], int | None]:
        if column == self.column.get("Type"):  # A cell such as 2x40HC has its count in its weight.
            return lambda _: int(self.by_booking)
        return self._remembering(column, self._amount, if_absent=int(self.by_booking))

    def _filter(self, column: AnyColumn) -> Callable[[Line], Dropped | None]:
        """Return a reader that tells why the column leaves a line out, if so. It keeps one that it calls refused."""
        only, but, refused = (self._labels(column, flag) for flag in _FILTER_FLAGS)
        is_kept = self.is_kept[column]

        def drops(row: Row, column: AnyColumn) -> Dropped | None:
            label = _label(row, column)
            keeps = label in refused or (label not in but and (not only or label in only))
            if len(is_kept) < MOST_REMEMBERED or label in only | but | refused:
                is_kept[label] = keeps
            if keeps:
                return None
            is_no_show = NO_SHOW.search(label) or NO_SHOW.search(column.name)
            cancels = bool(CANCELLATION.search(label) or CANCELLATION.search(column.name))
            return Dropped(
                by_status=is_status(column.name) or cancels or bool(is_no_show),
                cancels=cancels,
                no_show=f"{show(label or BLANK)} under {show(column.name)}" if is_no_show else "",
            )

        return self._remembering(column, drops, if_absent=None)

    def _refusal(self, column: AnyColumn) -> Callable[[Line], bool]:
        """Return a reader that tells whether the column calls a line refused."""
        refused = self._labels(column, REFUSED_FLAG)
        return self._remembering(column, lambda row, _: _label(row, column) in refused, if_absent=False)

    def _labels(self, column: AnyColumn, flag: str) -> set[str]:
        """Return the labels that a flag names in a column."""
        filters = [each for each in self.export.filters if self.export.layout.column(each.title) == column]
        return labels_in(each.values for each in filters if each.flag == flag)

    def has_doubtful_blanks(self, column: AnyColumn) -> bool:
        """Return whether a filtered column has blanks that no filter names, beside a label of the rows that count."""
        is_kept = self.is_kept[column]
        is_named = any("" in self._labels(column, flag) for flag in _FILTER_FLAGS)
        return "" in is_kept and not is_named and any(kept for label, kept in is_kept.items() if label)

    def is_refused(self, line: Line) -> bool:
        return bool(self._refusals) and any(refuses(line) for refuses in self._refusals)

    def dropped(self, line: Line) -> list[Dropped]:
        """Return a reason for each filter that leaves a line out."""
        return [reason for drops in self._filters if (reason := drops(line))] if self._filters else []

    def check_filled(self, line: Line) -> None:
        """Refuse a row that has a date and no count. It must not pass for a day with no bookings."""
        if self.by_booking:
            return
        row = self.table.row(line)
        if not any(row.has(column) for own in self._counted_by for column in own):
            row.read_with(self._counted_by[0][0], _read_count)  # This raises the usual error for a blank.

    def filled_down(self, lines: Iterator[Line]) -> Iterator[Line]:
        """Return the lines. In a pivot table, one without a date or a corridor gets those of the line above."""
        if self.has_column("Class") and states_each_date_once(self.table, self.column["Date"], self.column["Class"]):
            return accumulate(lines, self._filled_from)
        return lines

    def _filled_from(self, above: Line, line: Line) -> Line:
        row = self.table.row(line)
        if not row.has(self.column["Class"]):
            return line
        values = list(line.values)
        for role in ("Date", "Corridor"):
            if self.has_column(role) and not row.has(self.column[role]):
                position = self.table.positions[self.column[role].name]
                values[position] = above.values[position]
                if role == "Date":
                    self.rows["undated"] += 1
        return line._replace(values=values)

    def _teu(self, row: Row, column: AnyColumn) -> float:
        quantity = self.column["Quantity"]
        if has_counts(row[column]) and quantity != column and self.has_column("Quantity"):
            raise CfcmError(
                f"{row.place(column)}: {show(row[column])} has its own count, and so has the column {quantity}. Give "
                f'--quantity "{column}" too.'
            )
        return row.read_with(column, lambda name, value, _: self.sizes.teu(name, value))

    def day(self, line: Line, stamp: object) -> WrittenDay:
        """Return the day of a time stamp, and count its hour and its zone for the notes."""
        if stamp in self.date_places and not line.overflows:  # It has no time, and was read before.
            return stamp, ()
        day, minutes, in_utc = (stamp.date(), None, False) if type(stamp) is dt.datetime else stamps.split(stamp)
        if self._is_utc and minutes is None and ":" in str(stamp):
            day, minutes, in_utc = stamps.split(f"{stamp} UTC")
        if day not in self.date_places or line.overflows:
            self.date_places[day] = self.checked_date_place(line)
        hour = stamps.hours_since_midnight(stamp)
        if hour is not None:
            self.hours[day][int(hour)] += 1
        if minutes is None:
            return day, ()
        self.rows["zoned"] += 1
        if in_utc:
            self.rows["utc"] += 1
        return day, self._shifts(day, minutes // _QUARTER_HOUR) if self.export.time_zone else ()

    def checked_date_place(self, line: Line) -> str:
        """Return the place of a line's date, or raise `CfcmError` if that cell holds none."""
        row = self.table.row(line)
        row.read_with(self.column["Date"], parsers.date)
        return row.place(self.column["Date"])

    def _shifts_at(self, day: object, quarter_hour: int) -> tuple[int, ...]:
        readings, zone = dates.readings("", day), self.export.time_zone or dt.timezone.utc
        shifts = []
        for order in dates.DATE_ORDERS:
            date = readings.get(order)
            shifts.append((stamps.local_day(date, _QUARTER_HOUR * quarter_hour, zone) - date).days if date else 0)
        return tuple(shifts)

    def _corridor(self, row: Row, column: AnyColumn) -> str:
        """Return the name. The column may be blank all the way down, as when an export is pasted under our header."""
        if self._names_corridors is None:
            self._names_corridors = row.has(column)
        if self._names_corridors:
            return row.read_with(column, parsers.label)
        if row.has(column):
            raise CfcmError(
                f"{row.place(column)}: {column} is {show(row[column])}, but blank above. Name it on every row."
            )
        return ""

    def _meaning(self, row: Row, column: AnyColumn) -> int:
        label = row.read_with(column, parsers.label) if row.has(column) or row.overflows else ""
        if as_label(label) not in self._meanings:
            self.unknown.setdefault(label, row.place(column))
        return self._meanings.get(as_label(label), IGNORED)

    def _amount(self, row: Row, column: AnyColumn) -> int | None:
        """Return the containers in a cell, or None while that depends on a decimal mark which is not yet known."""
        cell = row[column]
        if not self.by_booking and not row.overflows and (not row.has(column) or cell in DASHES):
            self.rows["empty"] = 1  # as in a pivot table
            return 0
        if isinstance(cell, str):
            self.number_texts.add(cell)
            if has_counts(cell):
                raise CfcmError(f'{row.place(column)}: {show(cell)} is a count and a type. Add --type "{column}".')
            can_wait = not (row.overflows or "Booking" in self.column or "Type" in self.column)
            if can_wait and not self.table.decimal and is_ambiguous(tidy(cell)):
                return None
        return row.read_with(column, read_quantity)

    def stated_total(self, line: Line) -> int | None:
        """Return the sum in a row with no date, or None if it has a class or no number."""
        row = self.table.row(line)
        columns = {column for own in self._counted_by for column in own if row.has(column)}
        if not columns or row.has(self.column["Class"]):
            return None
        try:
            return sum(row.read_with(column, _read_total) for column in columns)
        except CfcmError:
            return None

    def refuse_unknown(self) -> None:
        if not self.unknown:
            return
        labels = [show(text) for texts in self.export.labels for text in texts]
        given = f" Given so far: {listed(labels)}." if labels else ""
        blank = ' To leave out bookings with no class, use --ignore "".' if "" in self.unknown else ""
        raise CfcmError(
            f"{next(iter(self.unknown.values()))}: unknown class labels: {', '.join(map(show, self.unknown))}. "
            f"Say what each is with --express LABEL, --standard LABEL or --ignore LABEL.{blank}{given}"
        )


def _label(row: Row, column: AnyColumn) -> str:
    return as_label(row.read_with(column, parsers.label)) if row.has(column) else ""


def _as_written(row: Row, column: AnyColumn) -> str:
    return as_shown(row[column]) if row.has(column) else ""


def _meanings(labels: Sequence[Sequence[str]]) -> dict[str, int]:
    """Return the class that each label stands for. A text may hold several labels with commas between them."""
    meanings: dict[str, int] = {}
    for meaning, texts in enumerate(labels):
        for label in labels_in(texts):
            if meanings.setdefault(label, meaning) != meaning:
                raise CfcmError(f"the label {show(label)} is given two meanings. Give it to one option only.")
    return {name.casefold(): meaning for meaning, name in enumerate(CLASSES)} | meanings
