"""What a corridor's desk has been doing is put together here, from Limits in force and from the older ways."""

import datetime as dt
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from cfcm_xl import clock
from cfcm_xl.case import LimitsRow
from cfcm_xl.core.checks import MAX_COUNT, CfcmError, problem_and_remedy
from cfcm_xl.core.demand import Counts
from cfcm_xl.core.history.followed import USUAL_DELAY, Finding, NotFollowed, as_followed
from cfcm_xl.core.history.in_force import PLACE_OF_STOP, Day, LimitsInForce
from cfcm_xl.core.model import EXPRESS, Limits, Model
from cfcm_xl.style import counted, listed
from cfcm_xl.weekdays import WEEKDAYS, distinct_days
from cfcm_xl.year import usual_weekdays

from .columns import CORRIDOR, LIMITS_IN_FORCE, REROUTING_GROUP, STOP_WHEN_FULL
from .day_columns import read_current_pair
from .disagreements import check_current_limits, check_desk, check_past_limits
from .limits_in_force import (
    RULE_COLUMNS,
    Corridor,
    GivenLimits,
    as_given,
    read_limits,
    require_days,
    with_express_closed,
)
from .records import Records, timetable_rows
from .table import Row
from .timetable import Week, current_by_day


class DeskRecord(NamedTuple):
    """These become the fields of a `Case` that have the same meaning."""

    known_until: dt.date
    current_limits: Limits | None
    current_stops: tuple[int, ...] = ()
    in_force: LimitsInForce | None = None
    limits_rows: tuple[LimitsRow, ...] = ()


def read_desk_record(
    row: Row,
    limits_rows: list[Row],
    week: Week | None,
    records: Records | None,
    model: Model,
    *,
    one_product: bool,
    notes: list[str],
) -> DeskRecord:
    """Return the limits of a corridor's `row`, from its `limits_rows` if any is in force. Demand is not yet needed."""
    corridor = Corridor(
        name=row.read(CORRIDOR),
        days=distinct_days(week.names) if week else {},
        one_product=one_product,
        stops_when_full=bool(row.read_optional(STOP_WHEN_FULL, [])),
        in_group=row.has(REROUTING_GROUP),
        known_until=records.last_recorded if records else clock.today(),
    )
    unread: tuple[LimitsRow, ...] = ()
    try:
        given = _read_rows(limits_rows, corridor, week, notes)
    except CfcmError as error:
        if not limits_rows[0].table.may_be_users_own:
            raise
        problem, remedy = problem_and_remedy(str(error))
        notes.append(f"{problem}, so the corridor's {LIMITS_IN_FORCE.name} are not used. {remedy}")
        given, unread = GivenLimits({}), tuple(map(as_given, limits_rows))
    if not given.sources:
        return DeskRecord(corridor.known_until, _older_way(row, week, one_product, notes), limits_rows=unread)

    cells = given.as_cells(corridor.name)
    days = list(corridor.days.values()) or _days_without_timetable(given.in_force, records)
    check_current_limits(given, row, week, days, one_product=one_product)
    if records:
        check_past_limits(given, records, one_product=one_product)
    if not corridor.stops_when_full:
        check_desk(given, row, days)
        if week:
            given = _closed_without_departure(given, week, days, records, model, notes)

    in_force = given.in_force
    if records:
        rows = timetable_rows(records.dates, week.weekdays if week else None)
        in_force, findings = as_followed(in_force, records.dates, records.counts, rows, model)
        notes[:0] = [text for found in findings if (text := _not_followed(found, given))]
    current_limits, current_stops = _current(in_force.latest(days), corridor)
    if current_stops and not corridor.stops_when_full:
        notes.append(
            "The desk is leaving its Standard stop, so the gain is not over that stop, which may earn more. To compare "
            f"with it, enter yes under {STOP_WHEN_FULL}."
        )
        current_limits, current_stops = None, ()
    return DeskRecord(corridor.known_until, current_limits, current_stops, in_force, cells)


def _older_way(row: Row, week: Week | None, one_product: bool, notes: list[str]) -> Limits | None:
    """Return the current limits of Corridors and the Timetable as an array [day, class], or None if none is given."""
    pair = read_current_pair(row, one_product)
    if week:
        return current_by_day(week, pair, one_product, notes)
    return np.array([pair], np.int64) if pair else None


def _read_rows(rows: list[Row], corridor: Corridor, week: Week | None, notes: list[str]) -> GivenLimits:
    given = read_limits(rows, corridor, notes) if rows else GivenLimits({})
    if week and given.sources:
        require_days(given, {name: day for name, day in corridor.days.items() if day not in week.days_off}, rows)
    return given


def _days_without_timetable(in_force: LimitsInForce, records: Records | None) -> list[Day]:
    """Return the days that the one pair of such a corridor must hold on: those that it runs, or that have a row."""
    if records and (weekdays := usual_weekdays(records.dates)):
        return list(weekdays)
    days = [*range(len(WEEKDAYS)), *(row.day for row in in_force.rows if isinstance(row.day, str))]
    return [day for day in days if in_force.row_on(dt.date.max, day)]


def _closed_without_departure(
    given: GivenLimits, week: Week, days: Sequence[Day], records: Records | None, model: Model, notes: list[str]
) -> GivenLimits:
    """Read a row for all days as selling no Express when nothing departs, unless the history shows that it did."""
    booked = {date.weekday() for date in compress(records.dates, records.counts[EXPRESS])} if records else set()
    numbers = [number for number, day in enumerate(days) if not week.capacities[number] and day not in booked]
    closed = with_express_closed(given, [days[number] for number in numbers])
    is_changed = given.in_force.latest(days)[:, EXPRESS] != closed.in_force.latest(days)[:, EXPRESS]
    if asked := [week.names[at] for at in numbers if is_changed[at] and model.days[at].demands[EXPRESS].mean]:
        notes.append(
            f"The {LIMITS_IN_FORCE.name} are read as selling no Express on {listed(asked)}, when nothing departs. If "
            "that is wrong, add a row for each such Day."
        )
    return closed


def _current(rules: Counts, corridor: Corridor) -> tuple[Limits | None, tuple[int, ...]]:
    """Return the current limits and stops from the latest `rules`, which are [day, place]."""
    if not corridor.days:
        if (rules != rules[0]).any():  # The model has one day, and so cannot tell what they earn.
            return None, ()
        rules = rules[:1]
    limits, stops = rules[:, :PLACE_OF_STOP], rules[:, PLACE_OF_STOP]
    only_stops_when_full = corridor.stops_when_full and (limits == MAX_COUNT).all()
    return None if only_stops_when_full else limits, tuple(stops.tolist()) if (stops < MAX_COUNT).any() else ()


def _not_followed(found: NotFollowed, given: GivenLimits) -> str:
    """Return the warning on a row that was not followed. It is blank for one that was set within the usual delay."""
    if found.set_on and found.set_on < found.start + USUAL_DELAY:
        return ""
    number = min(row.number for dated, row in given.sources.items() if dated.start == found.start)
    opening = f"The limits from {found.start}, on row {number} of {LIMITS_IN_FORCE.name}, were not followed"
    column = RULE_COLUMNS[found.place]
    passed = f"bookings pass the {column} on {found.days_passed:,} of {counted(found.days, 'day')}"
    if found.finding is Finding.LATE:
        return f"{opening} at first: {passed}, so they count from {found.set_on}. Correct From to when they were set."
    if found.finding is Finding.PASSED:
        return (
            f"{opening}: {passed}, so the gain over them may be wrong. Enter the limits that were really used, or say "
            "which requests were refused."
        )
    sign = passed if found.days_passed else f"bookings still stop at the earlier {column}"
    return f"{opening}: {sign}, so the earlier ones count as kept. Delete that row, or enter what was really used."
