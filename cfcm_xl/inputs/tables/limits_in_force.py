"""A corridor's rows in the table Limits in force are read here: the limits and the stop that held from each date on."""

import datetime as dt
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from cfcm_xl.case import LimitsRow
from cfcm_xl.core.checks import MAX_COUNT, CfcmError, show
from cfcm_xl.core.history.in_force import PLACE_OF_STOP, DatedRule, Day, LimitsInForce
from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.names import fold
from cfcm_xl.style import listed, spanned_limits
from cfcm_xl.weekdays import weekday

from .columns import CORRIDOR, EXPECTED_REVENUE, FROM, LIMITS, LIMITS_DAY, LIMITS_IN_FORCE, STANDARD_STOP
from .day_columns import FOR_NO_LIMIT
from .history import read_dates
from .table import Row

RULE_COLUMNS = (*LIMITS, STANDARD_STOP)
"""These columns hold the places of a rule."""


class Corridor(NamedTuple):
    """This is what the rows of a corridor are read against."""

    name: str
    days: Mapping[str, Day]
    """These are the days of its timetable, by their names. It is empty without one."""
    one_product: bool
    stops_when_full: bool
    in_group: bool
    known_until: dt.date
    """A row that starts later is a plan."""


class GivenLimits(NamedTuple):
    """These are a corridor's rows that are no plans, as they were given."""

    sources: dict[DatedRule, Row]
    plans_fixed_limits: bool = False
    """Whether it has a plan with no stop."""

    @property
    def in_force(self) -> LimitsInForce:
        return LimitsInForce(self.sources)

    def as_cells(self, name: str) -> tuple[LimitsRow, ...]:
        """Return the rows for next month's table, with dates and numbers in a form that leaves no doubt."""
        rows = []
        for dated, row in self.sources.items():
            express, standard, stop = (
                spanned_limits([value]) if row.has(column) else None
                for column, value in zip(RULE_COLUMNS, dated.rule, strict=True)
            )
            day = row.read(LIMITS_DAY) if row.has(LIMITS_DAY) else None
            rows.append(LimitsRow(name, dated.start, express, standard, day, stop, dated.expected))
        return tuple(rows)


def as_given(row: Row) -> LimitsRow:
    """Return the cells of a row that is not read, and must not be lost."""
    return LimitsRow(*(row[column] for column in LIMITS_IN_FORCE.columns))


def with_dates_settled(rows: list[Row], notices: list[str]) -> list[Row]:
    """Return the rows with true dates under From. One corridor has too few to tell the order of day and month."""
    with suppress(CfcmError):  # A date that cannot be read is reported with its own corridor.
        settled = []
        for row, date in zip(rows, read_dates(rows, FROM, notices) if rows else [], strict=True):
            values = list(row.values)
            values[row.table.positions[FROM.name]] = date
            settled.append(replace(row, values=values))
        return settled
    return rows


def read_limits(rows: list[Row], corridor: Corridor, notes: list[str]) -> GivenLimits:
    """Return the rows that have been in force. A row that stands twice counts once."""
    by_time: dict[tuple[dt.date, Day | None], tuple[DatedRule, Row]] = {}
    own_plans = []
    plans_fixed_limits = False
    for row, start in zip(rows, read_dates(rows, FROM, notes), strict=True):
        expected = row.read(EXPECTED_REVENUE) if row.has(EXPECTED_REVENUE) else None
        dated = DatedRule(start, _day(row, corridor), _rule(row, corridor), expected)
        if start > corridor.known_until:
            plans_fixed_limits |= dated.rule[PLACE_OF_STOP] == MAX_COUNT
            if expected is None:
                own_plans.append(row)
            continue
        first, first_row = by_time.setdefault((start, dated.day), (dated, row))
        for column, ours, theirs in zip(RULE_COLUMNS, dated.rule, first.rule, strict=True):
            if ours != theirs:
                raise CfcmError(
                    f"{row.place(column)}: {column} is {spanned_limits([ours])} from {start}, but "
                    f"{first_row.place(column)} has {spanned_limits([theirs])} from the same day. Delete one row."
                )
    if own_plans:
        numbers = listed(str(row.number) for row in own_plans)
        which = f"row {numbers} starts" if len(own_plans) == 1 else f"rows {numbers} start"
        notes.append(
            f"In {LIMITS_IN_FORCE.name}, {which} after {corridor.known_until}, the last day that is known, and this "
            "advice replaces such a plan. If those limits held earlier, correct From."
        )
    return GivenLimits(dict(by_time.values()), plans_fixed_limits)


def _day(row: Row, corridor: Corridor) -> Day | None:
    if not row.has(LIMITS_DAY):
        return None
    name = row.read(LIMITS_DAY)
    by_name = {fold(own): day for own, day in corridor.days.items()}
    if fold(name) in by_name:
        return by_name[fold(name)]
    is_week = all(isinstance(day, int) for day in corridor.days.values())
    if is_week and (day := weekday(name)) is not None:
        return day
    if corridor.in_group and not corridor.days:  # It goes by the timetable of its group.
        return fold(name)
    choices = f"one of {listed(corridor.days)}" if corridor.days else "one weekday, such as Monday"
    raise CfcmError(f"{row.place(LIMITS_DAY)}: Day is {show(name)}. Enter {choices}, or leave it blank for all days.")


def _rule(row: Row, corridor: Corridor) -> tuple[int, int, int]:
    def limit(product: int) -> int:
        column = LIMITS[product]
        if row.has(column):
            return row.read(column)
        if corridor.stops_when_full or row.has(STANDARD_STOP) or (corridor.one_product and product == EXPRESS):
            return MAX_COUNT
        raise CfcmError(f"{row.place(column)}: {column} is blank. Enter the limit; {FOR_NO_LIMIT}")

    express, standard = limit(EXPRESS), limit(STANDARD)
    if corridor.one_product:  # Express is not sold, whatever the row says of it.
        express = MAX_COUNT if corridor.stops_when_full else 0
    return express, standard, row.read(STANDARD_STOP) if row.has(STANDARD_STOP) else MAX_COUNT


def require_days(given: GivenLimits, days: Mapping[str, Day], rows: Sequence[Row]) -> None:
    """Refuse rows by day that leave out one of these days of the timetable."""
    if missing := [name for name, day in days.items() if not given.in_force.row_on(dt.date.max, day)]:
        raise CfcmError(
            f"{rows[0].place(LIMITS_DAY)}: the corridor has limits by day, but none for {listed(missing)}. Add a row "
            "for each, or one with Day blank."
        )


def with_express_closed(given: GivenLimits, days: Collection[Day]) -> GivenLimits:
    """Return the rows with Express closed on these days, wherever a row for all days would leave it open."""
    own_rows = {(dated.start, dated.day) for dated in given.sources}
    closed = {
        dated._replace(day=day, rule=(0, dated.rule[STANDARD], dated.rule[PLACE_OF_STOP])): row
        for dated, row in given.sources.items()
        for day in days
        if dated.day is None and (dated.start, day) not in own_rows
    }
    return given._replace(sources=given.sources | closed)


def rows_by_corridor(rows: Iterable[Row], only_corridor: str | None) -> dict[str, list[LimitsRow]]:
    """Return all rows as given, by the folded name of their corridor. A blank one is that of the `only_corridor`."""
    by_name: dict[str, list[LimitsRow]] = {}
    for row in rows:
        cells = as_given(row)
        name = only_corridor or ""
        with suppress(CfcmError):
            name = row.read(CORRIDOR)
        by_name.setdefault(fold(name), []).append(cells._replace(corridor=name or cells.corridor))
    return by_name
