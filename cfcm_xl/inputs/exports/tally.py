"""One sheet of an export is filtered, weighed, and added up by corridor and day.

Rows stream past, so memory grows with days and corridors, not with bookings. What a whole column must settle, dates
and decimal marks, is settled at the end.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import TypeAlias

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.body import Line
from cfcm_xl.inputs.tables.layout import AnyColumn
from cfcm_xl.inputs.tables.table import MAX_ROWS, Row, Table
from cfcm_xl.inputs.values import dates
from cfcm_xl.inputs.values.cells import is_blank
from cfcm_xl.inputs.values.numbers import decimal_mark

from .options import Export
from .row_reader import IGNORED, RowReader, WrittenDay, read_quantity
from .shapes import states_each_date_once
from .sizes import Sizes
from .suspects import Suspects, is_status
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


class Tally:
    """This adds up one sheet. `others` are those of the sheets read before it, whose bookings it may amend."""

    def __init__(
        self, sheet: Sheet, export: Export, sizes: Sizes, versions: Versions, others: Sequence["Tally"]
    ) -> None:
        self.table = Table(sheet, export.layout)
        self.versions = versions
        self.rows: Counter[str] = Counter()
        """This counts the rows that are "ignored" or "filtered", and among the others those that are "negative",
        "zoned", "utc", "undated" or "refused". "filtered refusals" are among the filtered. It has 1 for "empty" if a
        count was blank, and for "odd" if one was odd."""
        self.reader = RowReader(self.table, export, sizes, self.rows)
        self.booking_sizes = [Counter[float](), Counter[float]()]
        self.hours_by_date: dict[dt.date, Counter[int]] = {}
        self.suspects = Suspects(self.table)
        self.cancelled: Counter[tuple[int, object]] = Counter()
        """These rows count although a column calls them cancelled. They are by that column's place and value."""
        self.doubtful_totals: Counter[str] = Counter()
        """These rows count although a column calls them totals. They are by what it says."""

        self._tallies = [*others, self]
        self._reference_positions = [self.table.positions[column.name] for column in export.columns_for("Booking")]
        self._sums: defaultdict[_Key, list[float]] = defaultdict(lambda: [0, 0, 0])
        self._called_total: dict[str, tuple[Line, Counter[str]]] = {}
        self._unsettled: dict[tuple[AnyColumn, str], tuple[Row, Counter[tuple[_Key, int]]]] = {}
        self._booked = 0
        self._booked_at_last_total = 0
        self._undated: Line | None = None
        """This line has no date and is no subtotal. It can be a grand total only if no line follows."""

    def scan(self) -> None:
        """Read all rows of the sheet."""
        reader, date = self.reader, self.reader.column["Date"]
        is_pivot = reader.has_column("Class") and states_each_date_once(self.table, date, reader.column["Class"])
        date_position = self.table.positions[date.name]
        above = None
        for count, line in enumerate(self.suspects.lines()):
            if count == MAX_ROWS:
                place = self.table.row(line).place()
                raise CfcmError(f"{place}: the export passes the limit of {MAX_ROWS:,} rows. Split it by corridor.")
            if self._undated:
                reader.checked_date_place(self._undated)
            if is_pivot:
                line = above = reader.filled_down(line, above)
            stamp, left_out_by = line.values[date_position], reader.left_out_by(line)
            if stamp in _NO_DATE and count > 0 and not left_out_by:
                self._take_undated(line)
            else:
                self._take(line, stamp, left_out_by)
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

    def _take(self, line: Line, stamp: object, left_out_by: Sequence[AnyColumn]) -> None:
        """Count a line. One that is left out may still end an earlier version of its booking."""
        key, containers = None, [0.0, 0.0]
        if left_out_by:
            self.rows["filtered"] += 1
            self.rows["filtered refusals"] += self.reader.is_refused(line)
        else:
            key, containers = self._booking(line, stamp)
        if self._reference_positions:
            reference = tuple([_reference(line.values[position]) for position in self._reference_positions])
            if any(reference):
                self._amend(line, reference, key, containers, left_out_by)
                return
            if key:
                self.versions.rows["unnamed"] += 1
        if key:
            self._add(key, containers[EXPRESS], containers[STANDARD], 1)

    def _booking(self, line: Line, stamp: object) -> tuple[_Key | None, list[float]]:
        """Return where a line counts, which is None if its class is ignored, and its containers by class."""
        reader, containers = self.reader, [0.0, 0.0]
        total_word, as_shown = self.suspects.totals.get(line.number, ("", ""))
        is_refused = not total_word and reader.is_refused(line)
        key = reader.corridor(line), reader.day(line, stamp), _CALLED_REFUSED if is_refused else total_word
        products = (reader.product(line),) if reader.by_booking else (EXPRESS, STANDARD)
        if products == (IGNORED,):
            self._sums.setdefault(key, [0, 0, 0])  # The export still covers that day.
            self.rows["ignored"] += 1
            return None, containers

        reader.check_filled(line)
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
            self.booking_sizes[product][containers[product]] += 1
        if total_word:
            _, signs = self._called_total.setdefault(total_word, (line, Counter()))
            signs[as_shown] += 1
        if is_refused:
            self.rows["refused"] += 1
        elif line.number in self.suspects.cancelled and min(containers) >= 0:
            self.cancelled[self.suspects.cancelled[line.number]] += 1
        return key, containers

    def _add(self, key: _Key, express: float, standard: float, rows: int) -> None:
        sums = self._sums[key]
        sums[EXPRESS] += express
        sums[STANDARD] += standard
        sums[ROWS] += rows
        if not sums[ROWS]:
            del self._sums[key]

    def _amend(
        self,
        line: Line,
        reference: tuple[object, ...],
        key: _Key | None,
        containers: Sequence[float],
        left_out_by: Sequence[AnyColumn],
    ) -> None:
        """Let a line take the place of the earlier version of its booking, which may be on another sheet."""
        positions, version_column = self.table.positions, self.reader.column.get("Version")
        version = line.values[positions[version_column.name]] if version_column else None
        contribution = Contribution(len(self._tallies) - 1, key, containers[EXPRESS], containers[STANDARD])
        ends_it = not left_out_by or any(
            is_status(column.name, line.values[positions[column.name]]) for column in left_out_by
        )
        try:
            old, new = self.versions.settle(reference, version, contribution, ends_it=ends_it)
        except CfcmError as error:
            raise CfcmError(f"{self.table.row(line).place(version_column)}: {error}") from None
        if old and old.day:
            self._tallies[old.sheet]._add(old.day, -old.express, -old.standard, -1)
        if new and new.day:
            self._tallies[new.sheet]._add(new.day, new.express, new.standard, 1)

    def totals(self, notify: Callable[[str], None]) -> Totals:
        """Return the sums. All sheets must have been scanned, since a later one may amend this one's bookings."""
        self._settle_numbers()
        self._leave_out_subtotals()
        if last_line := self._undated:
            stated = self.reader.stated_total(last_line)
            if not stated or stated < sum(sums[EXPRESS] + sums[STANDARD] for sums in self._sums.values()):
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

    def _leave_out_subtotals(self) -> None:
        """Leave out the rows that are called totals, if they hold the sum of the others: by day, or in all.

        The word alone is not enough, since a customer may be called Total.
        """
        ordinary = {(corridor, day): sums for (corridor, day, word), sums in self._sums.items() if not word}
        booked = sum(sums[EXPRESS] + sums[STANDARD] for sums in ordinary.values())
        least_days = min(_DAYS_BEYOND_CHANCE, len(ordinary))
        for word, (first_line, signs) in self._called_total.items():
            keys = [key for key in self._sums if key[2] == word]
            stated, of_others = [], []
            for corridor, day, _ in keys:
                for product in (EXPRESS, STANDARD):
                    if amount := self._sums[corridor, day, word][product]:
                        stated.append(amount)
                        of_others.append(ordinary.get((corridor, day), (0, 0))[product])
            adds_up_by_day = len(keys) >= least_days and stated == of_others
            if max(stated, default=0) > 1 and (sum(stated) == booked or adds_up_by_day):
                self.table.body.leave_out("total", first_line, signs.total())
                for key in keys:
                    del self._sums[key]
            elif word != "all" and sum(stated) > _DOUBTFUL_SHARE * booked:
                self.doubtful_totals += signs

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


def _reference(value: object) -> str:
    """Return a booking's reference, which is the same whether it was saved as text or as a number."""
    if type(value) is str:
        return value.strip()
    return "" if is_blank(value) else show(value)
