"""Exports in other shapes are turned into a row for each booking, with its date in one column."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.body import hidden_like
from cfcm_xl.inputs.tables.layout import AnyColumn, Column, Layout, Unit
from cfcm_xl.inputs.tables.non_data import total_word
from cfcm_xl.inputs.tables.table import Table
from cfcm_xl.inputs.values import parsers
from cfcm_xl.inputs.values.cells import filled, is_blank, padded, tidy
from cfcm_xl.inputs.values.dates import is_date

from .options import Export

DASHES = ("-", "–")
"""A pivot table may show one of these for a count of 0."""
_DATE_PARTS = [
    ("Year", "Month", "Day"),
    ("Jaar", "Maand", "Dag"),
    ("Jahr", "Monat", "Tag"),
    ("Année", "Mois", "Jour"),
]
_LEAST_DAYS = 3
"""A header of days has at least so many dates. A row of bookings may well have two."""
_MOST_DATED = 0.75
"""In a pivot table at most this share of the rows has a date. Above it, a blank date is more likely a mistake."""


def with_a_date_column(sheet: Sheet, export: Export) -> Sheet:
    """Return the sheet with its dates in one column, which has the first title given for the date."""
    titles = export.titles("Date")
    if sheet.titles or (len(titles) == 1 and _requiring(titles).fits(sheet.top)):
        return sheet
    if len(titles) == 3:
        if not _requiring(titles).fits(sheet.top):
            raise CfcmError(f"{sheet.place}: not all of {', '.join(map(show, titles))} are columns. Check --date.")
        return _joined(sheet, _requiring(titles), titles[0])
    if "Date" not in export.columns:
        for layout in map(_requiring, _DATE_PARTS):
            if layout.fits(sheet.top):
                return _joined(sheet, layout, titles[0])
    for number, row in enumerate(sheet.top):
        days = [at for at, cell in enumerate(row) if not isinstance(cell, int | float) and is_date(cell)]
        if len(days) >= _LEAST_DAYS and len(days) > len(filled(row)) / 2 and days[0] > 0:
            return _unpivoted(sheet, export, number, days)
    return sheet


def _requiring(titles: Sequence[str]) -> Layout:
    """Return a layout by which to look for these titles."""
    columns = [Column(title, parsers.label, Unit.TEXT) for title in titles]
    return Layout("", columns, required=columns)


def _joined(sheet: Sheet, layout: Layout, title: str) -> Sheet:
    """Return the sheet with the whole date in place of the year, and the columns of month and day blank."""
    header = layout.header(sheet.top)
    places = [layout.match(header.titles)[column][0] for column in layout.required]
    year_title = tidy(str(header.titles[places[0]]))

    def date_cell(cells: Sequence[object], *, is_data: bool) -> str:
        parts = ["" if is_blank(cells[at]) else tidy(str(cells[at])).removesuffix(".0") for at in places]
        year, month, day = parts
        if is_data and all(parts) and year.isdigit():
            return f"{year}-{month:0>2}-{day:0>2}" if month.isdigit() else f"{day} {month} {year}"
        return title if year == year_title else " ".join(parts).strip()

    def read() -> Iterator[Sequence[object]]:
        for number, row in enumerate(sheet.read()):
            if not row:
                yield row
                continue
            cells = padded(row, max(places) + 1)
            if number >= header.last_row:
                year_place, month_place, day_place = places
                cells[year_place] = date_cell(cells, is_data=number > header.last_row)
                cells[month_place] = cells[day_place] = None
            yield hidden_like(row, cells)

    return replace(sheet, read=read)


def _unpivoted(sheet: Sheet, export: Export, header: int, days: Sequence[int]) -> Sheet:
    """Return a row for each cell of a sheet that has a column for each of the `days`, under the row `header`.

    The columns to the left of those say whose row it is. If none has the title of the class, the last one is taken.
    """
    titles, first_day = sheet.top[header], days[0]
    left_titles = list(titles[:first_day])
    if not _requiring(export.titles("Class")).fits([left_titles]):
        left_titles[-1] = export.titles("Class")[0]
    for at, title in enumerate(titles[first_day:], first_day):
        if at not in days and not is_blank(title) and not total_word(title):
            raise CfcmError(
                f"{sheet.at(header + 1, at)}: {show(title)} stands among the days. Write a date, or delete it."
            )

    def rows_for(row: Sequence[object]) -> Iterator[Sequence[object]]:
        """Yield one row for each day, also for a row with no counts, so that `origin` can count back."""
        cells = padded(row, len(titles))
        if all(is_blank(cells[at]) for at in days):
            yield list(row[:first_day])
            yield from ([] for _ in days[1:])
            return
        for at in days:
            quantity = 0 if is_blank(cells[at]) or cells[at] in DASHES else cells[at]
            yield hidden_like(row, [*cells[:first_day], titles[at], quantity])

    def read() -> Iterator[Sequence[object]]:
        yield [*left_titles, export.titles("Date")[0], export.titles("Quantity")[0]]
        for number, row in enumerate(sheet.read()):
            if number > header:
                yield from rows_for(row)

    def origin(row: int, column: int) -> tuple[int, int]:
        """Return where a cell stood in the sheet. Rows count from 1, and columns from 0."""
        rows_down, day = divmod(max(row - 2, 0), len(days))
        is_from_header = row == 1 or column == first_day
        own_row = header + 1 if is_from_header else header + 2 + rows_down
        return own_row, column if column < first_day else days[day]

    return replace(sheet, read=read, origin=origin, merged=tuple, struck=tuple)


def states_each_date_once(table: Table, date: AnyColumn, label: AnyColumn) -> bool:
    """Return whether it looks like a pivot table: no date follows itself, and many rows with a class have none."""
    date_place, label_place = table.columns[date], table.columns[label]
    rows = [row for row in table.sheet.top[table.header_row :] if len(row) > max(date_place, label_place)]
    written = [row[date_place] for row in rows if not is_blank(row[label_place])]
    dated = filled(written)
    many_are_blank = 1 < len(dated) <= _MOST_DATED * len(written) and not is_blank(written[0])
    return many_are_blank and all(one != other for one, other in pairwise(dated))
