"""One sheet of an export is filtered, weighed, and added up by corridor and day.

Rows stream past, so memory grows with days and corridors, not with bookings. What a whole column must settle, dates
and decimal marks, is settled at the end.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.body import Line
from cfcm_xl.inputs.tables.layout import AnyColumn
from cfcm_xl.inputs.tables.non_data import total_word
from cfcm_xl.inputs.tables.table import MAX_ROWS, Row, Table
from cfcm_xl.inputs.values import dates
from cfcm_xl.inputs.values.cells import is_blank
from cfcm_xl.inputs.values.numbers import decimal_mark
from cfcm_xl.names import fold

from .booking_dates import DateColumn, may_hold_dates
from .options import Export
from .orders import Orders
from .row_reader import IGNORED, Dropped, RowReader, WrittenDay, read_quantity
from .selection import as_reference
from .sizes import Sizes
from .statuses import StatusColumn, is_status
from .suspects import Suspects
from .versions import Contribution, Versions

Totals: TypeAlias = dict[tuple[str, dt.date], list[float]]
"""Each corridor and day has five sums: the Express and Standard booked, all its rows, and the two refused."""
ROWS = 2
REFUSED = slice(3, 5)
"""These are the places of the rows, and of the refused containers, among those sums."""
NO_SUMS = (0, 0, 0, 0, 0)
_Key: TypeAlias = tuple[str, WrittenDay, str]
"""A row is added up by its corridor, its day, and any word that calls it a total."""
_CALLED_REFUSED = "refused"
"""A refused request has this in the place of that word."""

_NO_DATE = ("", None, "*", "**", "***")
_MOST_UNKNOWN = 12
"""Reading stops at so many unknown class labels. The column is then the wrong one, and the message long enough."""
_DAYS_BEYOND_CHANCE = 5
"""Rows that equal the sum of the others on so many days are totals. On fewer, a customer could match by chance."""
_DOUBTFUL_SHARE = 0.25
"""Rows that are called totals but do not add up get a note, if they hold over this share of the other bookings."""


class _Sum(NamedTuple):
    containers: float
    rows: float

    def is_total_of(self, other: "_Sum") -> bool:
        """A total sums up two rows or more. With as many rows as the others, a customer could match them by chance."""
        return self.containers == other.containers and 2 * self.rows <= other.rows


class Tally:
    """This adds up one sheet, which is the export's sheet of this `number`.

    A row that has a reference goes to `versions` instead, since a later sheet may still amend it.
    """

    def __init__(self, sheet: Sheet, number: int, export: Export, sizes: Sizes, versions: Versions) -> None:
        self.table = Table(sheet, export.layout)
        self.versions = versions
        self.rows: Counter[str] = Counter()
        """This counts the rows that are "ignored" or "filtered", and among the others those that are "negative",
        "zoned", "utc", "undated" or "refused". "filtered refusals" are among the filtered. It has 1 for "empty" if a
        count was blank, and for "cancelled" if a filter left out a cancellation."""
        self.reader = RowReader(self.table, export, sizes, self.rows)
        self.orders: Orders | None = None
        self.booking_sizes: Counter[tuple[str, str, float, float]] = Counter()
        """This counts the bookings by their corridor, their word as in `_Key`, and their containers of each class."""
        self.hours_by_date: dict[dt.date, Counter[int]] = {}
        self.no_shows: Counter[tuple[str, str]] = Counter()
        """A filter leaves out these rows as no-shows. They are by their corridor, and by what calls them so."""

        self.suspects = Suspects(self.table, export)
        of_refusals = export.columns_not_named_by("--only", "--except")
        unfiltered = self.suspects.doubtful | {self.table.columns[column]: column.name for column in of_refusals}
        self.status_columns = {at: StatusColumn(title) for at, title in unfiltered.items() if is_status(title)}
        first_rows = sheet.top[self.table.header_row :]
        self.date_columns = {
            at: DateColumn(title)
            for at, title in self.suspects.doubtful.items()
            if may_hold_dates(row[at] for row in first_rows if at < len(row))
        }
        self.cancelled: Counter[tuple[str, str]] = Counter()
        """These rows count although a column speaks of cancelling. They are by that column's title and the cell."""
        self.doubtful_totals: Counter[tuple[int, str]] = Counter()
        """These rows count although a column calls them totals. They are by that column's place and the cell."""

        self._number = number
        self._reference_positions = [self.table.positions[column.name] for column in export.columns_for("Booking")]
        self._version_positions = [self.table.positions[column.name] for column in export.columns_for("Version")]
        self._sums: defaultdict[_Key, list[float]] = defaultdict(lambda: [0, 0, 0])
        self._called_total: dict[tuple[str, str], tuple[Line, Counter[tuple[int, str]]]] = {}
        """For a word and a corridor, this has the first line that is called so, and all by their column and cell."""
        self._unsettled: dict[tuple[AnyColumn, str], tuple[Row, Counter[tuple[_Key, int]]]] = {}
        self._booked = 0
        self._booked_at_last_total = 0
        self._undated: Line | None = None
        """This line has no date and is no subtotal. It can be a grand total only if no line follows."""

    def scan(self, orders: Orders | None) -> None:
        """Read all rows of the sheet. Blanks take their labels from any `orders`."""
        reader, self.orders = self.reader, orders
        date_position = self.table.positions[reader.column["Date"].name]
        lines = reader.filled_down(self.suspects.lines())
        for count, line in enumerate(orders.filled_in(lines, self.table) if orders else lines):
            if count == MAX_ROWS:
                place = self.table.row(line).place()
                raise CfcmError(f"{place}: the export passes the limit of {MAX_ROWS:,} rows. Split it by corridor.")
            if self._undated:
                reader.checked_date_place(self._undated)
            stamp, dropped = line.values[date_position], reader.dropped(line)
            if stamp in _NO_DATE and count > 0 and not dropped:
                self._take_undated(line)
            else:
                self._take(line, stamp, dropped)
            if len(reader.unknown) >= _MOST_UNKNOWN:
                break
        reader.refuse_unknown()

    def _take_undated(self, line: Line) -> None:
        """Leave out a total that has no label: one of all rows so far, or of those since the last total."""
        if self.reader.stated_total(line) in (self._booked - self._booked_at_last_total, self._booked):
            self.table.body.leave_out("total", line)
        else:
            self._undated = line
        self._booked_at_last_total = self._booked

    def _take(self, line: Line, stamp: object, dropped: Sequence[Dropped]) -> None:
        """Count a line. One that is left out may still end an earlier version of its booking."""
        key, containers = None, [0.0, 0.0]
        if dropped:
            self._note_dropped(line, dropped)
        else:
            key, containers = self._booking(line, stamp)
        if self._reference_positions:
            reference = tuple([as_reference(line.values[position]) for position in self._reference_positions])
            if any(reference):
                version = line.values[self._version_positions[0]] if self._version_positions else None
                corridor = key[0] if key else self.reader.corridor_as_written(line)
                is_of_the_booking = not dropped or any(each.by_status for each in dropped)
                cancels = bool(dropped) and any(each.cancels for each in dropped)
                express, standard = containers
                contribution = Contribution(self._number, key, express, standard, corridor, is_of_the_booking, cancels)
                self.versions.add(reference, version, contribution)
                return
            if key:
                self.versions.rows["unnamed"] += 1
        if key:
            self.add(key, containers[EXPRESS], containers[STANDARD])

    def _note_dropped(self, line: Line, dropped: Sequence[Dropped]) -> None:
        self.rows["filtered"] += 1
        if self.reader.is_refused(line):
            self.rows["filtered refusals"] += 1
        for reason in dropped:
            if reason.cancels:
                self.rows["cancelled"] = 1
            if reason.no_show:
                self.no_shows[self.reader.corridor_as_written(line), reason.no_show] += 1

    def _booking(self, line: Line, stamp: object) -> tuple[_Key | None, list[float]]:
        """Return where a line counts, which is None if its class is ignored, and its containers by class."""
        reader, containers = self.reader, [0.0, 0.0]
        is_refused = reader.is_refused(line)
        total = None if is_refused else self.suspects.totals.get(line.number)
        corridor = reader.corridor(line)
        called = _CALLED_REFUSED if is_refused else ""
        key = corridor, reader.day(line, stamp), total[0] if total else called
        products = (reader.product(line),) if reader.by_booking else (EXPRESS, STANDARD)
        if products == (IGNORED,):
            self._sums.setdefault(key, [0, 0, 0])  # The export still covers that day.
            self.rows["ignored"] += 1
            return None, containers

        reader.check_filled(line)
        is_negative = False
        for product in products:
            for column, read in reader.amounts[product]:
                amount = read(line)
                if amount is None:
                    self._defer(line, column, key, product)
                    continue
                containers[product] += amount * reader.weight(line)
                self._booked += amount
                if amount < 0:
                    self.rows["negative"] += 1
                    is_negative = True
        for at, dates_there in self.date_columns.items():
            dates_there.add(corridor, line.all_cells[at])
        if total:
            word, at, cell = total
            _, signs = self._called_total.setdefault((word, fold(corridor)), (line, Counter()))
            signs[at, cell] += 1
        if is_refused:
            self.rows["refused"] += 1
        elif not is_negative:
            self._count_labels(line, may_be_total=bool(total))
        return key, containers

    def _count_labels(self, line: Line, *, may_be_total: bool) -> None:
        for at, statuses in self.status_columns.items():
            cell = line.all_cells[at]
            is_no_status = may_be_total and (is_blank(cell) or total_word(cell))
            if not is_no_status:
                statuses.add(cell)
        if line.number in self.suspects.cancelled:
            self.cancelled[self.suspects.cancelled[line.number]] += 1

    def add(self, key: _Key, express: float, standard: float) -> None:
        """Count one booking."""
        sums = self._sums[key]
        sums[EXPRESS] += express
        sums[STANDARD] += standard
        sums[ROWS] += 1
        corridor, _, word = key
        self.booking_sizes[corridor, word, express, standard] += 1

    def totals(self, notify: Callable[[str], None]) -> Totals:
        """Return the sums. The bookings that `versions` holds must have been added."""
        self._settle_numbers()
        self._leave_out_subtotals()
        if last_line := self._undated:
            stated = self.reader.stated_total(last_line)
            if not stated or stated < self._sum_of(self._sums).containers:
                self.reader.checked_date_place(last_line)
            self.table.body.leave_out("total", last_line)
        for note in self.table.body.notes():
            notify(note)
        return self._dated(notify)

    def _defer(self, line: Line, column: AnyColumn, key: _Key, product: int) -> None:
        """Keep a quantity such as 1.000 until the whole column has shown its decimal mark."""
        row = self.table.row(line)
        _, places = self._unsettled.setdefault((column, str(row[column])), (row, Counter()))
        places[key, product] += 1

    def _settle_numbers(self) -> None:
        self.table.decimal = self.table.decimal or decimal_mark(self.reader.number_texts, self.table.sheet.delimiter)
        for (column, _), (row, places) in self._unsettled.items():
            amount = row.read_with(column, read_quantity)
            if amount < 0:
                self.rows["negative"] += places.total()
            for (key, product), times in places.items():
                self._sums[key][product] += amount * times
                corridor, _, word = key
                express, standard = (amount, 0) if product == EXPRESS else (0, amount)
                self.booking_sizes[corridor, word, express, standard] += times

    def _leave_out_subtotals(self) -> None:
        """Leave out the rows that are called totals, if they hold the sum of the others: by day, or in all.

        The word alone is not enough, since a customer may be called Total. Each corridor is judged by itself, but a
        grand total may stand on any.
        """
        if not self._called_total:
            return
        keys_by_word: defaultdict[tuple[str, str], list[_Key]] = defaultdict(list)
        for key in self._sums:
            corridor, _, word = key
            keys_by_word[word, fold(corridor)].append(key)
        of_all_corridors = self._sum_of(key for key in self._sums if not key[2])

        left_out = set()
        for (word, corridor), (first_line, signs) in self._called_total.items():
            keys, ordinary = keys_by_word[word, corridor], keys_by_word["", corridor]
            stated, of_others = self._by_day_and_class(keys), self._by_day_and_class(ordinary)
            has_enough_days = len(keys) >= min(_DAYS_BEYOND_CHANCE, len(ordinary))
            adds_up_by_day = has_enough_days and all(of_others[each] == stated[each] for each in stated)
            adds_up_in_all = any(map(self._sum_of(keys).is_total_of, (self._sum_of(ordinary), of_all_corridors)))
            if (adds_up_by_day or adds_up_in_all) and max(stated.values(), default=0) > 1:
                self.table.body.leave_out("total", first_line, signs.total())
                for key in keys:
                    del self._sums[key]
                left_out.add((word, corridor))
            elif word != "all" and sum(stated.values()) > _DOUBTFUL_SHARE * sum(of_others.values()):
                self.doubtful_totals += signs
        for name, word, express, standard in list(self.booking_sizes):
            if (word, fold(name)) in left_out:
                del self.booking_sizes[name, word, express, standard]

    def _by_day_and_class(self, keys: Iterable[_Key]) -> defaultdict[tuple[WrittenDay, int], float]:
        containers: defaultdict[tuple[WrittenDay, int], float] = defaultdict(float)
        for key in keys:
            for product in (EXPRESS, STANDARD):
                if amount := self._sums[key][product]:
                    containers[key[1], product] += amount
        return containers

    def _sum_of(self, keys: Iterable[_Key]) -> _Sum:
        sums = [self._sums[key] for key in keys]
        return _Sum(sum(each[EXPRESS] + each[STANDARD] for each in sums), sum(each[ROWS] for each in sums))

    def _dated(self, notify: Callable[[str], None]) -> Totals:
        """Return the sums by date, now that the whole column can show its order of day and month."""
        sheet, title, places = self.table.sheet, self.reader.column["Date"].name, self.reader.date_places
        date_of = dates.resolve(title, places, places.__getitem__, sheet.form.date_order)
        date_of = dates.undo_excel_changes(f"{sheet.place}: {title}", date_of, sheet.from_1904, notify)
        self.hours_by_date = {date_of[day]: hours for day, hours in self.reader.hours.items()}
        totals: Totals = {}
        while self._sums:
            (corridor, (day, shifts), word), (express, standard, rows) = self._sums.popitem()
            sums = [0, 0, rows, express, standard] if word == _CALLED_REFUSED else [express, standard, rows, 0, 0]
            date = date_of[day]
            if any(shifts):
                order = next(order for order, each in dates.readings(title, day).items() if each == date)
                date += dt.timedelta(shifts[dates.DATE_ORDERS.index(order)])
            totals[corridor, date] = added(totals.get((corridor, date)), sums)
        return totals


def added(before: list[float] | None, sums: list[float]) -> list[float]:
    """Return the sums of a day, together with any that it had before."""
    return [one + other for one, other in zip(before, sums, strict=True)] if before else sums
