"""A table in a sheet: its header checked, and its cells read with their place in any complaint."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from cfcm_xl.core.checks import MAX_COUNT, CfcmError, amount, show, whole
from cfcm_xl.core.model import CLASSES
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.numbers import decimal_mark
from cfcm_xl.names import nearest, words
from cfcm_xl.style import counted

from .body import Body, Line
from .layout import Header, Layout

T = TypeVar("T")

MAX_ROWS = 1_000_000
_CLASS_WORDS = {name.casefold() for name in CLASSES}
_OTHER_UNIT = re.compile(
    r"%|\b(week|month|year|hour|annual|annum|percent|thousand|million|cent)(s|ly)?\b|\b(h|hrs?|wk|yr|000)\b"
    r"|\b(weken|wekelijks|maand(elijks)?|jaar(lijks)?|uur|uren|wochen?|wöchentlich|monat(lich)?|jahr|jährlich)\b"
    r"|\b(stunden?|semaines?|hebdo\w*|mois|mensuel\w*|années?|annuel\w*|heures?)\b|(par |/ ?)an\b"
    r"|\bp[./ ] ?[wmaj]\b|\b[km] ?(€|\$|£|eur\b|usd\b|gbp\b)|[€$£] ?k\b|\b(teur|tsd|mln|mio|x ?1[.,]?000)\b",
    re.IGNORECASE,
)


def _fullest(rows: Sequence[Sequence[object]]) -> Sequence[object]:
    return max(rows, key=lambda row: sum(not cells.is_blank(cell) for cell in row), default=[])


def _resembled(title: object, names: Sequence[str]) -> str | None:
    within = (name for name in names if words(name) <= words(title) and len(words(name)) > 1)
    return nearest(str(title), names, 0.8) or next(within, None)


def _lacks_only_the_class(title: object, name: str) -> bool:
    """As No-shows for Express no-shows. A name of two words may also stand in a longer title."""
    given, ours = ({word.rstrip("s") for word in each} for each in (words(title), words(name) - _CLASS_WORDS))
    if words(title) & _CLASS_WORDS or not words(name) & _CLASS_WORDS or not ours:
        return False
    return ours <= given if len(ours) > 1 else ours == given


def _listed(row: Sequence[object]) -> str:
    return ", ".join(show(cell) for cell in row[:25] if not cells.is_blank(cell))


class Table:
    """The rows under a header."""

    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.sheet, self.layout, self.decimal = sheet, layout, sheet.form.decimal
        top = sheet.top
        score, index, titles, self.units = Header(2, -1, sheet.titles) if sheet.titles else layout.header(top)
        if score < 2 and not layout.strict and any(top):  # the caller can say which option names which column
            index, self.units = top.index(titles := _fullest(top)), ()
        elif not score:
            found = _listed(_fullest(top))
            raise CfcmError(
                f"{sheet.place}: no header row found{f' (the fullest row is {found})' if found else ': it is empty'}. "
                f"Start the table with the columns {', '.join(layout.usual or layout.required)}."
            )
        self.header, self.header_row = titles, index + 1
        matches = layout.match(self.header)
        for name in (name for name in layout.lenient if name in matches):
            if len(matches[name]) > 1 or _OTHER_UNIT.search(str(self.header[matches[name][0]]).replace("%", "")):
                del matches[name]
        for name, indices in matches.items():
            if len(indices) > 1:
                raise CfcmError(f"{sheet.at(index + 1, indices[1])}: the column {name} appears twice. Keep one.")
        self.columns = {name: indices[0] for name, indices in matches.items()}
        self.positions = {name: position for position, name in enumerate(self.columns)}
        self.extras = {
            column: title
            for column, title in enumerate(self.header)
            if column not in self.columns.values() and not cells.is_blank(title)
        }
        if layout.strict:
            self._check_spelling()
            self._check_units()
        self.require(layout.required)
        self.body = Body(sheet, layout, Header(score, index, titles), self.columns)
        self.near_misses = list(self._near_misses())
        """Columns that are not used but may be meant for us, and so may change the answer."""
        self.notes = list(self.near_misses)

    def _near_misses(self) -> Iterator[str]:
        absent = [name for name in self.layout.columns if name not in self.columns]
        later = [name for name in absent if name in self.layout.later]
        for column, title in self.extras.items():
            by_class = [name for name in absent if self.layout.strict and _lacks_only_the_class(title, name)]
            if meant := " or ".join(by_class) or _resembled(title, later):
                place = self.sheet.at(self.header_row, column)
                yield f"{place}: {show(title)} is not used. If it means {meant}, write that; if not, rename it."

    def title(self, name: str) -> str:
        """Of a column as it is written, with any unit from the row below."""
        at = self.columns[name]
        unit = self.units[at] if at < len(self.units) else None
        return str(self.header[at]) + ("" if cells.is_blank(unit) else f" ({unit})")

    def _check_spelling(self) -> None:
        absent = [name for name in (*self.layout.required, *self.layout.optional) if name not in self.columns]
        for column, title in self.extras.items():
            with cells.located(self.sheet.at(self.header_row, column)):
                cells.refuse_error("the header", title)
                if meant := _resembled(title, absent):
                    raise CfcmError(
                        f"the header {show(title)} is not known. If it means {meant}, write that; "
                        "if not, give it a clearly different name."
                    )

    def _check_units(self) -> None:
        for name, column in self.columns.items():
            if name not in (*self.layout.text, *self.layout.lenient, "Share", "Days a year") and _OTHER_UNIT.search(
                title := self.title(name)
            ):
                raise CfcmError(
                    f"{self.sheet.at(self.header_row, column)}: {show(title)} is in another unit than ours. Give "
                    f"containers a day, days, or the amount for one container, and head the column {name}."
                )

    def require(self, names: Sequence[str], remedy: str = "") -> None:
        if missing := [name for name in names if name not in self.columns]:
            found = _listed(self.header)
            raise CfcmError(
                f"{self.sheet.place}, row {self.header_row}: there is no column {' or '.join(missing)} "
                f"among {found}. {remedy or ('Add it.' if len(missing) == 1 else 'Add them.')}"
            )

    def lines(self) -> Iterator[Line]:
        """The data. Afterwards, `notes` says what was left out."""
        lines = self.body.lines(self.sheet.read())
        yield from lines if self.layout.date else self.body.without_subtotals(lines)
        self.notes += self.body.notes()

    def row(self, line: Line) -> "Row":
        return Row(self, line.number, line.values, line.spilt)

    def rows(self, most: int, noun: str) -> list["Row"]:
        """All the rows, with the decimal mark that they show."""
        rows = list(map(self.row, islice(self.lines(), most + 1)))
        if len(rows) > most:
            raise CfcmError(f"{self.sheet.place}: more than the limit of {most:,} {noun}. Split the table.")
        numeric = {name: index for index, name in enumerate(self.columns) if name not in self.layout.text}
        texts = {value for row in rows for index in numeric.values() if isinstance(value := row.values[index], str)}
        self.decimal = self.decimal or decimal_mark(texts, self.sheet.delimiter)
        for name, index in numeric.items():
            if name not in ("Share", *self.layout.lenient) and (
                odd := [row for row in rows if isinstance(row.values[index], cells.Percentage)]
            ):
                value = cells.number(name, odd[0][name])
                self.notes.append(
                    f"{odd[0].place(name)}: {name} is formatted as a percentage, in {counted(len(odd), 'cell')}, and "
                    f"counts as {value:g}, not {100 * value:g}. If that is wrong, format it as a number and "
                    "enter it again."
                )
        return rows

    def rows_of_one_corridor(self, most: int, noun: str) -> list["Row"]:
        rows = self.rows(most, noun)
        if not rows:
            raise CfcmError(f"{self.sheet.place} has no {noun} under its header. Add a row for each.")
        if len({row["Corridor"] for row in rows if row.has("Corridor")}) > 1:
            raise CfcmError(f"{self.sheet.place} holds more than one corridor. Give the rows of one.")
        return rows


@dataclass(slots=True)
class Row:
    table: Table
    number: int
    values: Sequence[object]
    """In the order of the table's columns."""
    spilt: bool
    """Whether a line of text has more values than the header."""

    def __getitem__(self, name: str) -> object:
        return self.values[self.table.positions[name]] if name in self.table.positions else None

    def has(self, name: str) -> bool:
        return not cells.is_blank(self[name])

    def place(self, name: str | None = None) -> str:
        if name in self.table.columns:
            return self.table.sheet.at(self.number, self.table.columns[name])
        return f"{self.table.sheet.place}, row {self.number}"

    def read(self, name: str, reader: Callable[[str, object, str | None], T]) -> T:
        """Convert one cell, naming it in any complaint."""
        if self.spilt:
            raise CfcmError(
                f"{self.place()}: the line has more values than the header. Use a point for decimals, put quotes "
                f"around any value that contains {self.table.sheet.delimiter!r}, or give the last column a header."
            )
        try:
            return reader(name, self[name], self.table.decimal)
        except CfcmError as error:
            raise CfcmError(f"{self.place(name)}: {error}") from None

    def amount(self, name: str, parse: Callable[[str, object, str | None], float] = cells.number) -> float:
        return self.read(name, lambda name, value, decimal: amount(name, parse(name, value, decimal)))

    def whole(self, name: str, least: int = 0, most: int = MAX_COUNT) -> int:
        return self.read(name, lambda name, value, mark: whole(name, cells.number(name, value, mark), least, most))

    def limit(self, name: str) -> int:
        return self.read(name, cells.limit)

    def label(self, name: str) -> str:
        return self.read(name, lambda name, value, _: cells.label(name, value))
