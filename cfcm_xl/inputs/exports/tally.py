"""One sheet of an export, filtered, weighed, and added up by corridor and day.

Rows stream past, so memory grows with days and corridors, not with bookings. What a whole column must settle, dates
and decimal marks, is settled at the end.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import TypeAlias

from cfcm_xl.core.checks import MAX_COUNT, CfcmError, show
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.body import Line
from cfcm_xl.inputs.tables.table import MAX_ROWS, Row, Table
from cfcm_xl.inputs.values import dates
from cfcm_xl.inputs.values.cells import is_blank
from cfcm_xl.inputs.values.numbers import decimal_mark

from .options import Export
from .row_reader import IGNORED, Day, RowReader
from .shapes import states_each_date_once
from .sizes import Sizes
from .suspects import Suspects, is_status
from .versions import Entry, Versions

Totals: TypeAlias = dict[tuple[str, dt.date], list[float]]
"""By corridor and day: Express containers, Standard containers, and the rows behind them."""
_Key: TypeAlias = tuple[str, Day, str]
"""The corridor, the day, and any word that calls the row a total."""

_MOST_UNKNOWN, _BEYOND_CHANCE = 12, 5
_NO_DATE, _NO_TOTAL = ("", None, "*", "**", "***"), ("", "")


class Tally:
    """`others` are the sheets read before it, whose bookings it may amend."""

    def __init__(
        self, sheet: Sheet, export: Export, sizes: Sizes, versions: Versions, others: Sequence["Tally"]
    ) -> None:
        self.table, self.versions, self._tallies = Table(sheet, export.layout), versions, [*others, self]
        self.rows: Counter[str] = Counter()
        """Besides those in the totals: "ignored", "filtered". Among them: "negative", "zoned", "utc", "undated". Flags:
        "empty", "odd"."""
        self.reader = RowReader(self.table, export, sizes, self.rows)
        self.titles = self.reader.titles
        self.booking_sizes = [Counter[float](), Counter[float]()]
        self.hours_by_date: dict[dt.date, Counter[int]] = {}
        self.suspects = Suspects(self.table)
        self.cancelled: Counter[tuple[int, object]] = Counter()
        self.doubtful_totals: Counter[str] = Counter()
        """Rows that count although another column calls them so, by what it says."""
        self._called_total: dict[str, tuple[Line, Counter[str]]] = {}
        self._sums: defaultdict[_Key, list[float]] = defaultdict(lambda: [0, 0, 0])
        self._undated: Line | None = None
        self._unsettled: dict[tuple[str, str], tuple[Row, Counter[tuple[_Key, int]]]] = {}

    def scan(self) -> None:
        reader, titles, positions, suspects = self.reader, self.titles, self.table.positions, self.suspects
        corridor, meaning, weight, amounts = reader.corridor, reader.product, reader.weight, reader.amounts
        at_booking = [positions[title] for title in reader.titles_for("Booking")]
        pivot = titles["Class"] in positions and states_each_date_once(self.table, titles["Date"], titles["Class"])
        at_date, above, booked, subtotalled, sheet = positions[titles["Date"]], None, 0.0, 0.0, len(self._tallies) - 1
        for count, line in enumerate(suspects.lines()):
            if count == MAX_ROWS:
                place = self.table.row(line).place()
                raise CfcmError(f"{place}: the export passes the limit of {MAX_ROWS:,} rows. Split it by corridor.")
            if self._undated:
                reader.day(self._undated, None)
            if pivot:
                above = line = reader.filled_down(line, above)
            if (stamp := line.values[at_date]) in _NO_DATE and count and not reader.left_out_by(line):
                if reader.stated(line) in (booked - subtotalled, booked):  # a total with no label
                    self.table.body.leave_out("total", line)
                else:
                    self._undated = line
                subtotalled = booked
                continue
            word, sign = suspects.totals.get(line.number, _NO_TOTAL)
            key, own, left_out_by = None, [0.0, 0.0], reader.left_out_by(line)
            if left_out_by:
                self.rows["filtered"] += 1
            else:
                key = corridor(line), reader.day(line, stamp), word
                if (product := meaning(line) if reader.by_booking else 0) == IGNORED:
                    self._sums[key], key = self._sums[key], None  # the export still covers that day
                    self.rows["ignored"] += 1
                    if len(reader.unknown) >= _MOST_UNKNOWN:
                        break
            if key:
                reader.check_filled(line)
                for each in (product,) if reader.by_booking else (0, 1):
                    for title, read in amounts[each]:
                        if (amount := read(line)) is None:
                            self._defer(line, title, (key, each))
                        else:
                            own[each] += amount * weight(line)
                            booked += amount
                            self.rows["negative"] += amount < 0
                    self.booking_sizes[each][own[each]] += 1
                if word:
                    self._called_total.setdefault(word, (line, Counter()))[1][sign] += 1
                if line.number in suspects.cancelled and min(own) >= 0:
                    self.cancelled[suspects.cancelled[line.number]] += 1
            if at_booking and any(reference := tuple([_reference(line.values[at]) for at in at_booking])):
                entry = Entry(sheet, key, own[0], own[1])
                ends_it = not left_out_by or any(is_status(each, line.values[positions[each]]) for each in left_out_by)
                self._amend(line, reference, entry, ends_it)
            elif key:
                self.versions.rows["unnamed"] += bool(at_booking)
                self._add(key, own[0], own[1], 1)
        reader.refuse_unknown()

    def _add(self, key: _Key, express: float, standard: float, rows: int) -> None:
        sums = self._sums[key]
        sums[0] += express
        sums[1] += standard
        sums[2] += rows
        if not sums[2]:
            del self._sums[key]

    def _amend(self, line: Line, reference: tuple[object, ...], entry: Entry, ends_it: bool) -> None:
        version = line.values[self.table.positions[self.titles["Version"]]] if "Version" in self.titles else None
        try:
            old, new = self.versions.settle(reference, version, entry, ends_it=ends_it)
        except CfcmError as error:
            raise CfcmError(f"{self.table.row(line).place(self.titles['Version'])}: {error}") from None
        if old and old.day:
            self._tallies[old.sheet]._add(old.day, -old.express, -old.standard, -1)
        if new and new.day:
            self._tallies[new.sheet]._add(new.day, new.express, new.standard, 1)

    def totals(self, notify: Callable[[str], None]) -> Totals:
        """Once all sheets are scanned."""
        self._settle_numbers()
        self._leave_out_subtotals()
        if undated := self._undated:
            if (self.reader.stated(undated) or -1) < sum(sums[0] + sums[1] for sums in self._sums.values()):
                self.reader.day(undated, None)
            self.table.body.leave_out("total", undated)
        for note in self.table.body.notes():
            notify(note)
        return self._dated(notify)

    def _defer(self, line: Line, title: str, where: tuple[_Key, int]) -> None:
        row = self.table.row(line)
        self._unsettled.setdefault((title, str(row[title])), (row, Counter()))[1][where] += 1

    def _settle_numbers(self) -> None:
        self.table.decimal = self.table.decimal or decimal_mark(self.reader.number_texts, self.table.sheet.delimiter)
        for (title, _), (row, places) in self._unsettled.items():
            amount = row.whole(title, -MAX_COUNT)
            self.rows["negative"] += places.total() * (amount < 0)
            for (key, product), times in places.items():
                self._sums[key][product] += amount * times

    def _leave_out_subtotals(self) -> None:
        """A customer may be called Total, so such rows must also hold the sum of the others: by day, or in all."""
        booked = sum(sums[0] + sums[1] for key, sums in self._sums.items() if not key[2])
        least_days = min(_BEYOND_CHANCE, sum(not key[2] for key in self._sums))
        for word, (first, signs) in self._called_total.items():
            own = {key: sums for key, sums in self._sums.items() if key[2] == word}
            pairs = [
                (sums[product], self._sums.get((*key[:2], ""), (0, 0))[product])
                for key, sums in own.items()
                for product in (0, 1)
                if sums[product]
            ]
            stated = [amount for amount, _ in pairs]
            by_day = len(own) >= least_days and all(a == b for a, b in pairs)
            if max(stated, default=0) > 1 and (sum(stated) == booked or by_day):
                self.table.body.leave_out("total", first, signs.total())
                for key in own:
                    del self._sums[key]
            elif word != "all" and sum(stated) > booked / 4:
                self.doubtful_totals += signs

    def _dated(self, notify: Callable[[str], None]) -> Totals:
        sheet, title = self.table.sheet, self.titles["Date"]
        read = dates.resolve(title, self.reader.date_places, self.reader.date_places.__getitem__, sheet.form.date_order)
        read = dates.undo_excel_changes(f"{sheet.place}: {title}", read, sheet.from_1904, notify)
        self.hours_by_date = {read[day]: hours for day, hours in self.reader.hours.items()}
        totals: Totals = {}
        while self._sums:
            (corridor, (day, shifts), _), sums = self._sums.popitem()
            date = read[day]
            if any(shifts):
                order = next(order for order, each in dates.readings(title, day).items() if each == date)
                date += dt.timedelta(shifts[dates.DATE_ORDERS.index(order)])
            before = totals.setdefault((corridor, date), sums)
            before[:] = sums if before is sums else map(sum, zip(before, sums, strict=True))
        return totals


def _reference(value: object) -> str:
    """The same for text and for a number."""
    return value.strip() if type(value) is str else "" if is_blank(value) else show(value)
