"""The rows under a header are read here. All that is not data is taken out, and accounted for in a note."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple

from cfcm_xl.case import Remark
from cfcm_xl.core.checks import show
from cfcm_xl.inputs.files.sheets import Area, HiddenRow, Sheet
from cfcm_xl.inputs.values.cells import filled, is_blank, padded
from cfcm_xl.inputs.values.numbers import is_number
from cfcm_xl.names import key
from cfcm_xl.style import counted, listed

from . import non_data
from .layout import AnyColumn, Header, Layout, Unit

MOST_REMEMBERED = 20_000
"""What was made of this many distinct cells is kept. More would cost memory where nearly every cell is different."""
_MOST_SUMMED = 100
"""A subtotal is compared with this many rows on each side. More finds larger groups, but takes longer."""
_MOST_REMARKS = 50
"""This many remarks under a table are kept, which holds any footer without holding a whole sheet of prose."""
_LEFT_OUT = {
    "total": "of totals",
    "remark": "with a remark",
    "ruler": "with a ruler",
    "header": "with the header again",
    "other": "with nothing in the columns that are used",
}
"""A row is of one of these kinds, or else it is "data", "blank" or "hidden"."""

_is_ordinary_name = lru_cache(maxsize=MOST_REMEMBERED)(non_data.is_ordinary_text)


class Line(NamedTuple):
    """This is one row of a sheet. It is lighter than a `Row`, since an export has a million of them."""

    number: int
    values: Sequence[object]
    """These are the cells of the columns that are used, in the order of the table's `columns`."""
    overflows: bool
    """This says whether a line of text has more values than the header."""
    all_cells: Sequence[object]


class Body:
    """This tells the rows of data from the others. `columns` gives the place of each column that is used."""

    def __init__(self, sheet: Sheet, layout: Layout, header: Header, columns: Mapping[AnyColumn, int]) -> None:
        self.sheet = sheet
        self.layout = layout
        self.header = header
        self.columns = columns
        self.left_out: Counter[str] = Counter()
        """This counts the rows that were left out, by their kind."""
        self.remarks: deque[str] = deque(maxlen=_MOST_REMARKS)
        """These are the texts of the last remarks that were left out."""
        self._own_name = [column for column in layout.columns if column.identifies_row][-1]
        """This column names the row itself, where an earlier one names its corridor."""
        self._identifying = [(at, column.unit is Unit.DATE) for column, at in columns.items() if column.identifies_row]
        self._first_number = next((at for column, at in columns.items() if column.holds_numbers), None)
        self._first_left_out: dict[str, tuple[int, object]] = {}
        self._hidden_rows = 0
        self._filled_by_merging: Counter[AnyColumn] = Counter()
        self._has_shorter_line = False
        self._shifted_line: tuple[int, object] | None = None
        """This is the number and the last cell of the first line that a decimal comma may have shifted."""

    def lines(self, rows: Iterable[Sequence[object]]) -> Iterator[Line]:
        """Yield the lines of data among all the `rows` of the sheet.

        A remark is left out only under the table, or above the header of a next page. Between rows of data it is
        passed on, so that a row with a mistake in it is refused and never lost.
        """
        width = len(self.header.titles)
        header_row = self.header.last_row + 1
        pick = itemgetter(*self.columns.values(), 0)  # The extra item makes a tuple of a single column too.
        may_shift = (
            self.sheet.delimiter == "," and not self.layout.date_column and width - 1 not in self.columns.values()
        )
        remarks: list[Line] = []
        last_filled_row = header_row
        any_data = False
        if self.sheet.merged():
            rows = self._unmerged(rows)
        for number, row in enumerate(rows, 1):
            if number <= header_row or not row:
                continue
            is_hidden = type(row) is HiddenRow
            overflows = False
            if len(row) != width:
                overflows = len(row) > width and self._overflows(row)
                self._has_shorter_line |= len(row) == width - 1
                row = padded(row, width)
            elif may_shift and not self._shifted_line and is_number(str(row[-1])):
                self._shifted_line = number, row[-1]
            line = Line(number, pick(row)[:-1], overflows, row)
            if self._is_surely_data(row):
                kind = "data"
            else:
                kind = self._kind(row, after_gap=number > last_filled_row + 1 or bool(remarks))
            if kind == "blank":
                continue
            last_filled_row = number
            if is_hidden and kind == "data":
                self._hidden_rows += 1
                if self.sheet.form.hidden_rows == "skip":
                    kind = "hidden"
            if kind == "data":
                if remarks:
                    yield from remarks
                    remarks.clear()
                any_data = True
                yield line
            elif kind == "remark":
                remarks.append(line)
            else:
                self.leave_out(kind, line)
                if kind == "header":
                    self._leave_out_remarks(remarks)
        if any_data:
            self._leave_out_remarks(remarks)
        yield from remarks

    def _leave_out_remarks(self, remarks: list[Line]) -> None:
        for line in remarks:
            self.leave_out("remark", line)
        remarks.clear()

    def _is_surely_data(self, row: Sequence[object]) -> bool:
        """Take a quick look at a row, which spares nearly every row of a long export the work of `_kind`."""
        if self._first_number is not None and (not self.layout.date_column or row[self._first_number] in ("", None)):
            return False
        for at, is_date in self._identifying:
            cell = row[at]
            if cell is None or cell == self.header.titles[at]:
                return False
            if type(cell) is str:
                is_ordinary = non_data.is_ordinary_date(cell) if is_date else _is_ordinary_name(cell)
                if not is_ordinary:
                    return False
        return True

    def _kind(self, row: Sequence[object], *, after_gap: bool) -> str:
        used = [(column, row[at]) for column, at in self.columns.items()]
        if all(is_blank(cell) for _, cell in used):
            return "other" if filled(row) else "blank"
        if all(is_blank(row[at]) or key(row[at]) == key(self.header.titles[at]) for at in self.columns.values()):
            return "header"
        if non_data.is_ruler(row):
            return "ruler"
        names = {column.name: cell for column, cell in used if column.identifies_row}
        date_name = self.layout.date_column.name if self.layout.date_column else ""
        if non_data.is_total(row, names, date_name) and not self._may_be_named_total(names):
            return "total"
        others = [cell for column, cell in used if not column.identifies_row]
        if non_data.is_remark(row, names, others, date_name, after_gap=after_gap):
            return "remark"
        return "data"

    def _may_be_named_total(self, names: Mapping[str, object]) -> bool:
        """A corridor, product or destination may be called Somme. `without_subtotals` then decides by its numbers."""
        if self.layout.date_column or self._own_name.unit is not Unit.NAME or any(map(is_blank, names.values())):
            return False
        return bool(non_data.total_word(names.get(self._own_name.name)))

    def _overflows(self, row: Sequence[object]) -> bool:
        """Return whether a line that is longer than the header has had its values shifted.

        A decimal comma pushes the rest of its line one place on, also if only a blank falls off the end.
        """
        width = len(self.header.titles)
        if not self.sheet.delimiter:
            return False
        if filled(row[width:]):
            return True
        last = width - 1
        always_filled = [self.columns.get(column) for column in self.layout.first_columns]
        if self.sheet.delimiter != "," or last in always_filled or not is_number(str(row[last])):
            return False
        lengths = [len(other) for other in self.sheet.top[self.header.last_row + 1 :] if len(other) > 1]
        return min(lengths) < len(row) or (len(lengths) == 1 and last not in self.columns.values())

    def _unmerged(self, rows: Iterable[Sequence[object]]) -> Iterator[Sequence[object]]:
        """Yield the rows with each merged cell repeated on all its rows, and a number in all its columns too."""
        starting_at: defaultdict[int, list[Area]] = defaultdict(list)
        for area in self.sheet.merged():
            starting_at[area.top].append(area)
        merged: list[tuple[Area, object]] = []
        for index, row in enumerate(rows):
            if index > self.header.last_row:
                merged += [(area, row[area.left]) for area in starting_at.get(index, ()) if area.left < len(row)]
            merged = [(area, value) for area, value in merged if area.bottom >= index and not is_blank(value)]
            if not merged:
                yield row
                continue
            cells = padded(row, len(self.header.titles))
            for area, value in merged:
                right = area.right if isinstance(value, int | float) else area.left
                for column, at in self.columns.items():
                    if area.left <= at <= right and (index, at) != (area.top, area.left):
                        cells[at] = value
                        self._filled_by_merging[column] += 1
            yield hidden_like(row, cells)

    def without_subtotals(self, lines: Iterable[Line]) -> Iterator[Line]:
        """Yield the lines, except those with a name such as Total North whose numbers show them to be totals."""
        above: deque[list[object]] = deque(maxlen=_MOST_SUMMED)
        rest = iter(lines)
        while line := next(rest, None):
            name = line.all_cells[self.columns[self._own_name]]
            numbers = self._numbers(line)
            is_total = bool(numbers and non_data.total_word(name)) and non_data.adds_up(numbers, above)
            if not is_total and self.layout.checks_titles and non_data.is_named_total(name):
                ahead = list(islice(rest, _MOST_SUMMED))
                rest = chain(ahead, rest)
                below = [self._numbers(other) for other in ahead]
                is_total = not non_data.stands_alone(numbers, list(above), below)
            if is_total:
                self.leave_out("total", line)
            else:
                above.append(numbers)
                yield line

    def _numbers(self, line: Line) -> list[object]:
        return [cell for column, cell in zip(self.columns, line.values, strict=True) if column.holds_numbers]

    def leave_out(self, kind: str, line: Line, rows: int = 1) -> None:
        """Account for so many `rows` of a kind, of which `line` is the first."""
        self.left_out[kind] += rows
        cells = filled(line.all_cells)
        if kind in ("remark", "other"):
            self.remarks.append(" ".join(map(str, cells)))
        if kind not in self._first_left_out:
            telling = cells[0]
            if kind == "total":
                telling = next((cell for cell in cells if non_data.total_word(cell)), telling)
            self._first_left_out[kind] = line.number, telling

    def notes(self) -> Iterator[str]:
        """Yield what the user should know of the rows, once all are read."""
        place = self.sheet.place
        parts = [
            f"{counted(self.left_out[kind], 'row')} {_LEFT_OUT[kind]} (row {number}: {show(cell)})"
            for kind, (number, cell) in self._first_left_out.items()
            if kind in _LEFT_OUT
        ]
        if parts:
            yield Remark(f"{place}: left out {listed(parts)}. If that is data, fill it in like the other rows.")
        if self._hidden_rows:
            hidden = counted(self._hidden_rows, "hidden row")
            if self.sheet.form.hidden_rows == "skip":
                yield Remark(f"{place}: left out {hidden}. To include them, use --hidden-rows count.")
            elif not self.sheet.form.hidden_rows:
                yield (
                    f"{place}: counted {hidden}. To leave them out, use --hidden-rows skip; to keep them, use "
                    "--hidden-rows count."
                )
        if self._filled_by_merging:
            yield f"{place}: {self._merging_note()}"
        struck = [row for row in self.sheet.struck() if row > self.header.last_row + 1]
        if struck:
            yield (
                f"{place}: text is struck through on {counted(len(struck), 'line')} (row {min(struck)}), but is read "
                "like any other. If it should not count, delete it."
            )
        if self._shifted_line and self._has_shorter_line:
            number, cell = self._shifted_line
            yield (
                f"{place}, line {number}: it is longer than others, and ends with {show(cell)} under "
                f"{show(self.header.titles[-1])}. If a decimal comma has shifted its values, write a point."
            )

    def _merging_note(self) -> str:
        note = f"merged cells hold for all their rows, which fills {counted(self._filled_by_merging.total(), 'cell')}."
        added_up = [column.name for column in self._filled_by_merging if column.holds_numbers]
        if added_up and self.layout.date_column:
            note += f" To count {listed(added_up)} once, and not again on each row, unmerge it."
        return note


def hidden_like(row: Sequence[object], cells: list[object]) -> list[object]:
    """Return new cells for a row, marked as hidden if the row is."""
    return HiddenRow(cells) if isinstance(row, HiddenRow) else cells
