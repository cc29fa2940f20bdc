"""Exports in other shapes, as a row for each booking with its date in one column."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.sheets import HiddenRow, Sheet
from cfcm_xl.inputs.tables.furniture import total_word
from cfcm_xl.inputs.tables.layout import Layout
from cfcm_xl.inputs.tables.table import Table
from cfcm_xl.inputs.values.cells import is_blank, tidy
from cfcm_xl.inputs.values.dates import is_date

from .options import Export

_PARTS = [("Year", "Month", "Day"), ("Jaar", "Maand", "Dag"), ("Jahr", "Monat", "Tag"), ("Année", "Mois", "Jour")]
_LEAST_DAYS = 3


def with_a_date_column(sheet: Sheet, export: Export) -> Sheet:
    """The column has the first title given for the date."""
    titles = export.titles("Date")
    if sheet.titles or (len(titles) == 1 and Layout(titles[:1]).fits(sheet.top)):
        return sheet
    for parts in [titles] if len(titles) == 3 else [] if "Date" in export.columns else _PARTS:
        if Layout(parts).fits(sheet.top):
            return _joined(sheet, Layout(parts), titles[0])
    if len(titles) == 3:
        raise CfcmError(f"{sheet.place}: not all of {', '.join(map(show, titles))} are columns. Check --date.")
    for number, row in enumerate(sheet.top):
        days = [at for at, cell in enumerate(row) if not isinstance(cell, int | float) and is_date(cell)]
        if len(days) >= _LEAST_DAYS and len(days) > sum(not is_blank(cell) for cell in row) / 2 and days[0]:
            return _unpivoted(sheet, export, number, days)
    return sheet


def _like(row: Sequence[object], cells: list[object]) -> list[object]:
    return HiddenRow(cells) if isinstance(row, HiddenRow) else cells


def _joined(sheet: Sheet, layout: Layout, title: str) -> Sheet:
    """The date takes the place of the year."""
    header = layout.header(sheet.top)
    places = [layout.match(header.titles)[name][0] for name in layout.required]

    def read() -> Iterator[Sequence[object]]:
        for number, row in enumerate(sheet.read()):
            cells = [*row, *[None] * (max(places) + 1 - len(row))]
            parts = ["" if is_blank(cells[at]) else tidy(str(cells[at])).removesuffix(".0") for at in places]
            if number > header.last_row and all(parts) and parts[0].isdigit():
                year, month, day = parts
                date = f"{year}-{month:0>2}-{day:0>2}" if month.isdigit() else f"{day} {month} {year}"
            else:
                date = title if parts[0] == tidy(str(header.titles[places[0]])) else " ".join(parts).strip()
            for at in places if number >= header.last_row else ():
                cells[at] = date if at == places[0] else None
            yield _like(row, cells) if row else row

    return replace(sheet, read=read)


def _unpivoted(sheet: Sheet, export: Export, header: int, days: Sequence[int]) -> Sheet:
    """A column for each day. Those to the left say whose row it is; a single one with no known title has the class."""
    titles, left = sheet.top[header], list(sheet.top[header][: days[0]])
    if not Layout(export.titles("Class")).fits([left]):
        left[-1] = export.titles("Class")[0]
    for at, title in enumerate(titles[days[0] :], days[0]):
        if at not in days and not is_blank(title) and not total_word(title):
            raise CfcmError(
                f"{sheet.at(header + 1, at)}: {show(title)} stands among the days. Write a date, or delete it."
            )

    def read() -> Iterator[Sequence[object]]:
        yield [*left, export.titles("Date")[0], export.titles("Quantity")[0]]
        for number, row in enumerate(sheet.read()):
            cells = [*row, *[None] * (len(titles) - len(row))]
            booked = any(not is_blank(cells[at]) for at in days)
            for at in days if number > header else ():
                quantity = 0 if is_blank(cells[at]) or cells[at] in ("-", "–") else cells[at]
                footer = list(row[: days[0]]) if at == days[0] else []
                yield _like(row, [*cells[: days[0]], titles[at], quantity]) if booked else footer

    def origin(row: int, column: int) -> tuple[int, int]:
        down, across = divmod(max(row - 2, 0), len(days))
        return header + 1 + (row > 1 and column != days[0]) * (down + 1), column if column < days[0] else days[across]

    return replace(sheet, read=read, origin=origin, merged=tuple, struck=tuple)


def states_each_date_once(table: Table, date: str, label: str) -> bool:
    """As a pivot table does: no date follows itself, and many rows with a class have none."""
    at_date, at_label = table.columns[date], table.columns[label]
    rows = [row for row in table.sheet.top[table.header_row :] if len(row) > max(at_date, at_label)]
    written = [row[at_date] for row in rows if not is_blank(row[at_label])]
    dated = [cell for cell in written if not is_blank(cell)]
    many_blank = 1 < len(dated) <= 0.75 * len(written) and not is_blank(written[0])
    return many_blank and all(one != other for one, other in pairwise(dated))
