"""The rows under a header, with all that is not data taken out and accounted for."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple

from cfcm_xl.core.checks import show
from cfcm_xl.inputs.files.sheets import Area, HiddenRow, Sheet
from cfcm_xl.inputs.values.cells import is_blank
from cfcm_xl.inputs.values.numbers import is_number
from cfcm_xl.style import counted, listed

from . import furniture
from .layout import Header, Layout

_is_plain = lru_cache(maxsize=20_000)(furniture.is_plain)
_MOST_SUMMED = 100
_LEFT_OUT = {
    "total": "of totals",
    "remark": "with a remark",
    "ruler": "with a ruler",
    "header": "with the header again",
    "other": "with nothing in the columns that are used",
}


class Line(NamedTuple):
    number: int
    values: Sequence[object]
    """In the order of the table's columns."""
    spilt: bool
    """Whether a line of text has more values than the header."""
    whole: Sequence[object]


class Body:
    def __init__(self, sheet: Sheet, layout: Layout, header: Header, columns: Mapping[str, int]) -> None:
        self.sheet, self.layout, self.header, self.columns = sheet, layout, header, columns
        self.naming = set(layout.text) - set(layout.later)
        self.own_name = [name for name in layout.text if name in self.naming][-1]
        """Not a further table's Corridor."""
        self.left_out: Counter[str] = Counter()
        """Rows, by the reason."""
        self.remarks: deque[str] = deque(maxlen=50)
        """The texts of the last rows that were left out."""
        self._first: dict[str, tuple[int, object]] = {}
        self._hidden, self._shorter = 0, False
        self._longer: tuple[int, object, object] | None = None
        self._filled: Counter[str] = Counter()

    def lines(self, rows: Iterable[Sequence[object]]) -> Iterator[Line]:
        """`rows` are all those of the sheet. A remark is only left out under the table, or above a page's header."""
        titles, width, start = self.header.titles, len(self.header.titles), self.header.last_row + 1
        pick = itemgetter(*self.columns.values(), 0)
        names = [(at, name == self.layout.date) for name, at in self.columns.items() if name in self.naming]
        numbers = [at for name, at in self.columns.items() if name not in self.layout.text][:1]
        may_shift = self.sheet.delimiter == "," and not self.layout.date and width - 1 not in self.columns.values()
        waiting: list[Line] = []
        last, any_data = start, False
        for number, row in enumerate(self._unmerged(rows) if self.sheet.merged() else rows, 1):
            if number <= start or not row:
                continue
            spilt, hidden = False, type(row) is HiddenRow
            if len(row) != width:
                spilt = len(row) > width and self._is_spilt(row)
                self._shorter |= len(row) == width - 1
                row = [*row, *[None] * (width - len(row))]
            elif may_shift and not self._longer and is_number(str(row[-1])):
                self._longer = number, titles[-1], row[-1]
            line, kind = Line(number, pick(row)[:-1], spilt, row), "data"
            for at, is_date in names:
                if type(cell := row[at]) is str:
                    plain = (
                        cell[:1].isdigit() and (cell[-1] in "0123456789ZM" or furniture.is_plain(cell))
                        if is_date
                        else _is_plain(cell)
                    )
                else:
                    plain = cell is not None
                if (
                    not plain
                    or cell == titles[at]
                    or (numbers and (row[numbers[0]] in ("", None) or not self.layout.date))
                ):
                    kind = self._kind(row, apart=number > last + 1 or bool(waiting))
                    break
            if not names:
                kind = self._kind(row, apart=False)
            if kind == "blank":
                continue
            last = number
            if hidden and kind == "data":
                self._hidden += 1
                kind = "hidden" if self.sheet.form.hidden_rows == "skip" else kind
            if kind == "data":
                if waiting:
                    yield from waiting
                    waiting.clear()
                any_data = True
                yield line
            elif kind == "remark":
                waiting.append(line)
            else:
                self.leave_out(kind, line)
                while kind == "header" and waiting:
                    self.leave_out("remark", waiting.pop(0))
        for line in waiting:
            if any_data:
                self.leave_out("remark", line)
            else:
                yield line

    def _kind(self, row: Sequence[object], *, apart: bool) -> str:
        ours = {name: row[at] for name, at in self.columns.items()}
        if all(map(is_blank, ours.values())):
            return "blank" if all(map(is_blank, row)) else "other"
        if all(is_blank(row[at]) or row[at] == self.header.titles[at] for at in self.columns.values()):
            return "header"
        names = {name: cell for name, cell in ours.items() if name in self.naming}
        if furniture.is_ruler(row):
            return "ruler"
        if furniture.is_total(row, names, self.layout.date) and not self._may_be_named_so(ours):
            return "total"
        numbers = [cell for name, cell in ours.items() if name not in names]
        return "remark" if furniture.is_remark(row, names, numbers, self.layout.date, apart) else "data"

    def _may_be_named_so(self, ours: Mapping[str, object]) -> bool:
        """A corridor, product or destination may be called Somme. Its numbers then decide."""
        names = [cell for name, cell in ours.items() if name in self.naming]
        own = self.own_name in ("Corridor", "Product", "Destination") and furniture.total_word(ours.get(self.own_name))
        return bool(own) and not self.layout.date and not any(map(is_blank, names))

    def _is_spilt(self, row: Sequence[object]) -> bool:
        """A decimal comma pushes the rest of its line one place on, also if only a blank falls off the end."""
        width = len(self.header.titles)
        if not self.sheet.delimiter or not all(map(is_blank, row[width:])):
            return bool(self.sheet.delimiter)
        always_filled = [self.columns.get(name) for name in (*self.layout.usual, *self.layout.required)]
        if self.sheet.delimiter != "," or width - 1 in always_filled or not is_number(str(row[width - 1])):
            return False
        lengths = [len(other) for other in self.sheet.top[self.header.last_row + 1 :] if len(other) > 1]
        return min(lengths) < len(row) or (len(lengths) == 1 and width - 1 not in self.columns.values())

    def _unmerged(self, rows: Iterable[Sequence[object]]) -> Iterator[Sequence[object]]:
        """A merged cell holds for all its rows, and a number for all its columns too."""
        starting: defaultdict[int, list[Area]] = defaultdict(list)
        for area in self.sheet.merged():
            starting[area.top].append(area)
        active: list[tuple[Area, object]] = []
        for index, row in enumerate(rows):
            if index > self.header.last_row:
                active += [(area, row[area.left]) for area in starting.get(index, ()) if area.left < len(row)]
            if active := [(area, value) for area, value in active if area.bottom >= index and not is_blank(value)]:
                cells = [*row, *[None] * (len(self.header.titles) - len(row))]
                for area, value in active:
                    right = area.right if isinstance(value, int | float) else area.left
                    for name, at in self.columns.items():
                        if area.left <= at <= right and (index, at) != (area.top, area.left):
                            cells[at] = value
                            self._filled[name] += 1
                row = HiddenRow(cells) if isinstance(row, HiddenRow) else cells
            yield row

    def without_subtotals(self, lines: Iterable[Line]) -> Iterator[Line]:
        """A row whose own name is such as Total North is a total only if its numbers show it."""
        above: deque[list[object]] = deque(maxlen=_MOST_SUMMED)
        rest = iter(lines)
        while line := next(rest, None):
            own, numbers = dict(zip(self.columns, line.values, strict=True)).get(self.own_name), self._numbers(line)
            is_total = bool(numbers and furniture.total_word(own)) and furniture.adds_up(numbers, above)
            if not is_total and furniture.is_named_total(own) and self.layout.strict:
                ahead = list(islice(rest, _MOST_SUMMED))
                rest = chain(ahead, rest)
                is_total = not furniture.stands_alone(numbers, list(above), list(map(self._numbers, ahead)))
            if is_total:
                self.leave_out("total", line)
            else:
                above.append(numbers)
                yield line

    def _numbers(self, line: Line) -> list[object]:
        return [cell for name, cell in zip(self.columns, line.values, strict=True) if name not in self.layout.text]

    def leave_out(self, kind: str, line: Line, rows: int = 1) -> None:
        self.left_out[kind] += rows
        if kind in ("remark", "other"):
            self.remarks.append(" ".join(str(cell) for cell in line.whole if not is_blank(cell)))
        if kind not in self._first:
            filled = [cell for cell in line.whole if not is_blank(cell)]
            labels = [cell for cell in filled if kind == "total" and furniture.total_word(cell)]
            self._first[kind] = line.number, (labels or filled)[0]

    def notes(self) -> Iterator[str]:
        """Once all lines are read."""
        place = self.sheet.place
        parts = [
            f"{counted(self.left_out[kind], 'row')} {_LEFT_OUT[kind]} (row {number}: {show(first)})"
            for kind, (number, first) in self._first.items()
            if kind in _LEFT_OUT
        ]
        if parts:
            yield f"{place}: left out {listed(parts)}. If that is data, fill it in like the other rows."
        if self._hidden and self.sheet.form.hidden_rows == "skip":
            yield f"{place}: left out {counted(self._hidden, 'hidden row')}. To include them, use --hidden-rows count."
        elif self._hidden and not self.sheet.form.hidden_rows:
            yield f"{place}: counted {counted(self._hidden, 'hidden row')}. To leave them out, use --hidden-rows skip."
        if self._filled:
            summed = [name for name in self._filled if self.layout.date and name not in self.layout.text]
            again = f" To count {listed(summed)} once, and not again on each row, unmerge it." if summed else ""
            filled = counted(self._filled.total(), "cell")
            yield f"{place}: merged cells hold for all their rows, which fills {filled}.{again}"
        if struck := [row for row in self.sheet.struck() if row > self.header.last_row + 1]:
            yield (
                f"{place}: text is struck through on {counted(len(struck), 'line')} (row {min(struck)}), but is read "
                "like any other. If it should not count, delete it."
            )
        if self._longer and self._shorter:
            number, title, cell = self._longer
            yield (
                f"{place}, line {number}: it is longer than others, and ends with {show(cell)} under {show(title)}. "
                "If a decimal comma has shifted its values, write a point."
            )
