"""A table in a sheet is read here: its header is checked, and any complaint about a cell names its place."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from cfcm_xl.core.checks import CfcmError, problem_and_remedy, show
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.numbers import decimal_mark
from cfcm_xl.inputs.values.parsers import Parser
from cfcm_xl.style import counted

from .body import Body, Line
from .columns import CORRIDOR
from .header_checks import check_unit, check_unused, used_columns
from .layout import AnyColumn, Column, Header, Layout, Unit
from .lookalikes import Arguments, Lookalike, lookalike
from .released import refuses_misuse

T = TypeVar("T")

MAX_ROWS = 1_000_000
SURE_HEADER = 2
"""A row that names this many of our columns is a header. One name alone may be a cell of data, or a sheet's title."""
_MOST_TITLES_SHOWN = 25
"""A message lists no more cells of a header, so that it stays readable."""


class Table:
    """These are the rows under a header."""

    def __init__(self, sheet: Sheet, layout: Layout, *, may_be_users_own: bool = False) -> None:
        header = _find_header(sheet, layout)
        self.sheet = sheet
        self.layout = layout
        self.may_be_users_own = may_be_users_own
        """An earlier release passed over such a sheet, so a row that cannot be read gets a note and no refusal."""
        self.decimal = sheet.form.decimal
        self.titles = header.titles
        self.header_row = header.last_row + 1
        """This is the number, from 1, of the header's last row."""
        self.columns = used_columns(sheet, layout, header)
        """This gives the place in the sheet, from 0, of each column that is used."""
        self.positions = {column.name: position for position, column in enumerate(self.columns)}
        """This gives the place of each column that is used among the values of a `Line` or a `Row`."""
        self.unused = {
            index: title
            for index, title in enumerate(self.titles)
            if index not in self.columns.values() and not cells.is_blank(title)
        }
        self._lookalikes: dict[int, Lookalike] = {}
        """These unused columns, by their place, may be meant for us."""
        self._units = header.units
        if layout.checks_titles:
            self._check_titles()
        self.require(layout.required)
        if not any(column in self.columns for column in layout.needs_one_of):
            self.require(layout.needs_one_of, "Add one.")
        self.body = Body(sheet, layout, header, self.columns)
        self.notes: list[str] = []

    def _check_titles(self) -> None:
        for index, title in self.unused.items():
            place = self.sheet.at(self.header_row, index)
            with cells.located(place):
                check_unused(self.layout, self.columns, title)
            if found := lookalike(self.layout, str(title), place):
                self._lookalikes[index] = found
        for column, index in self.columns.items():
            with cells.located(self.sheet.at(self.header_row, index)):
                check_unit(self.layout, column, self.title(column))

    def title(self, column: AnyColumn) -> str:
        """Return the title of a column as it is written, with any unit from the row below it."""
        index = self.columns[column]
        if index < len(self._units) and not cells.is_blank(self._units[index]):
            return f"{self.titles[index]} ({self._units[index]})"
        return str(self.titles[index])

    def require(self, columns: Sequence[AnyColumn], remedy: str = "") -> None:
        """Raise `CfcmError` unless the header has all of these columns."""
        missing = [column.name for column in columns if column not in self.columns]
        if not missing:
            return
        if not remedy:
            remedy = "Add it." if len(missing) == 1 else "Add them."
        raise CfcmError(
            f"{self.sheet.place}, row {self.header_row}: there is no column {' or '.join(missing)} "
            f"among {_shown(self.titles)}. {remedy}"
        )

    def lines(self) -> Iterator[Line]:
        """Yield the lines of data. Afterwards, `body.notes` says what was left out."""
        lines = self.body.lines(self.sheet.read())
        if self.layout.date_column:
            return lines
        return self.body.without_subtotals(lines)

    def row(self, line: Line) -> "Row":
        return Row(self, line.number, line.values, line.overflows)

    def rows(self, most: int, noun: str) -> list["Row"]:
        """Return all the rows, of which there may be `most`. This also settles the decimal mark and fills `notes`."""
        rows = [self._with_lost_cells(line) for line in islice(self.lines(), most + 1)]
        if len(rows) > most:
            raise CfcmError(f"{self.sheet.place}: more than the limit of {most:,} {noun}. Split the table.")
        self.notes += lookalike_warnings(rows)
        self.notes += self.body.notes()
        numeric = [column for column in self.columns if column.holds_numbers]
        if not self.decimal:
            positions = [self.positions[column.name] for column in numeric]
            values = (row.values[position] for row in rows for position in positions)
            self.decimal = decimal_mark({value for value in values if isinstance(value, str)}, self.sheet.delimiter)
        for column in numeric:
            if column.unit is not Unit.WEIGHT and refuses_misuse(self.layout, column):
                self._note_percentages(column, rows)
        return rows

    def _with_lost_cells(self, line: Line) -> "Row":
        row = self.row(line)
        if self._lookalikes:
            used = dict(zip(self.columns, line.values, strict=True))
            found = ((each, line.all_cells[index]) for index, each in self._lookalikes.items())
            row.lost = [(each, cell) for each, cell in found if each.is_lost(cell, used, self.decimal)]
        return row

    def _note_percentages(self, column: AnyColumn, rows: Sequence["Row"]) -> None:
        position = self.positions[column.name]
        percentages = [row for row in rows if isinstance(row.values[position], cells.Percentage)]
        if percentages:
            value = cells.number(column.name, percentages[0][column])
            self.notes.append(
                f"{percentages[0].place(column)}: {column} is formatted as a percentage, in "
                f"{counted(len(percentages), 'cell')}, and counts as {value:g}, not {100 * value:g}. If that is wrong, "
                "format it as a number and enter it again."
            )

    def rows_of_one_corridor(self, most: int, noun: str, arguments: Arguments) -> list["Row"]:
        """Return the rows of a table in a formula, which must have some and may not mix corridors."""
        rows = self.rows(most, noun)
        if not rows:
            raise CfcmError(f"{self.sheet.place} has no {noun} under its header. Add a row for each.")
        if len({row[CORRIDOR] for row in rows if row.has(CORRIDOR)}) > 1:
            raise CfcmError(f"{self.sheet.place} holds more than one corridor. Give the rows of one.")
        refuse_lookalikes(rows, arguments)
        return rows


@dataclass(slots=True)
class Row:
    """This is one row of data. A column that the table lacks reads as blank."""

    table: Table
    number: int
    values: Sequence[object]
    """These are the cells of the columns that are used, in the order of `table.columns`."""
    overflows: bool
    """This says whether a line of text has more values than the header."""
    lost: Sequence[tuple[Lookalike, object]] = ()
    """These cells may be meant for us, but stand in a column that is not used."""

    def __getitem__(self, column: AnyColumn) -> object:
        position = self.table.positions.get(column.name)
        return None if position is None else self.values[position]

    def has(self, column: AnyColumn) -> bool:
        return not cells.is_blank(self[column])

    def place(self, column: AnyColumn | None = None) -> str:
        """Return how a message names a cell, or the row if the table has no such column."""
        if column in self.table.columns:
            return self.table.sheet.at(self.number, self.table.columns[column])
        return f"{self.table.sheet.place}, row {self.number}"

    def read(self, column: Column[T]) -> T:
        """Return the value of a required cell, by the parser of its column."""
        return self.read_with(column, column.parser)

    def read_with(self, column: AnyColumn, parser: Parser[T]) -> T:
        """Return what `parser` makes of a cell, and name its place in any complaint."""
        if self.overflows:
            raise CfcmError(
                f"{self.place()}: the line has more values than the header. Use a point for decimals, put quotes "
                f"around any value that contains {self.table.sheet.delimiter!r}, or give the last column a header."
            )
        try:
            return parser(column.name, self[column], self.table.decimal)
        except CfcmError as error:
            raise CfcmError(f"{self.place(column)}: {error}") from None

    def read_optional(self, column: Column[T], notes: list[str]) -> T | None:
        """Return the value of an optional cell, or None if it is blank.

        A cell that cannot be read may be in a column of the user's own. It then counts as blank, with a note.
        """
        if not self.has(column):
            return None
        try:
            return self.read(column)
        except CfcmError as error:
            if self.overflows or refuses_misuse(self.table.layout, column):
                raise
            _, remedy = problem_and_remedy(str(error))
            notes.append(f"{column} is {show(self[column])}, which is not used. {remedy}")
            return None


def lookalike_warnings(rows: Iterable[Row]) -> list[str]:
    """Return a warning for each unused column in which these rows have a value that may be meant for us."""
    return list(dict.fromkeys(column.warning for row in rows for column, _ in row.lost))


def refuse_lookalikes(rows: Iterable[Row], arguments: Arguments) -> None:
    """Raise `CfcmError` if a formula's table has a value that is not used, and that would change the answer."""
    for row in rows:
        for column, cell in row.lost:
            column.check_in_formula(cell, arguments, row.table.decimal)


def _find_header(sheet: Sheet, layout: Layout) -> Header:
    if sheet.titles:
        return Header(SURE_HEADER, -1, sheet.titles)
    header = layout.header(sheet.top)
    if header.score < SURE_HEADER and not layout.checks_titles and any(sheet.top):
        # The caller can then list these titles, and say which option names which column.
        fullest = _fullest(sheet.top)
        return Header(header.score, sheet.top.index(fullest), fullest)
    if not header.score:
        shown = _shown(_fullest(sheet.top))
        found = f" (the fullest row is {shown})" if shown else ": it is empty"
        raise CfcmError(
            f"{sheet.place}: no header row found{found}. "
            f"Start the table with the columns {', '.join(column.name for column in layout.first_columns)}."
        )
    return header


def _fullest(rows: Sequence[Sequence[object]]) -> Sequence[object]:
    return max(rows, key=lambda row: len(cells.filled(row)), default=[])


def _shown(row: Sequence[object]) -> str:
    return ", ".join(show(cell) for cell in cells.filled(row[:_MOST_TITLES_SHOWN]))
