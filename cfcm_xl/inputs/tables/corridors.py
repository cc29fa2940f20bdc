"""A row of the table Corridors becomes a `Case` here, together with the corridor's rows in further tables."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from cfcm_xl.case import FULL_YEAR, Case, Destination, Fitted, Problem
from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.corridor import DEFAULT_LEAD_TIME, ProductMix, mix_as_model, weighted_penalty
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.history.fullness import with_rooms
from cfcm_xl.core.history.in_force import PLACE_OF_STOP
from cfcm_xl.core.history.record import History
from cfcm_xl.core.limits.stop import why_no_stop
from cfcm_xl.core.model import EXPRESS, STANDARD, Model, ModelDay, Place
from cfcm_xl.inputs.files.sheets import Sheet, range_sheet
from cfcm_xl.inputs.values import cells
from cfcm_xl.year import history_year, timetable_year

from .changes import read_changes
from .columns import (
    CANCELLED,
    CAPACITY,
    CHANGES,
    CORRIDOR,
    CORRIDORS,
    DAY,
    DAYS_A_YEAR,
    DEMANDS,
    DESTINATIONS,
    FARES,
    FURTHER_TABLES,
    HALF_LIFE,
    HISTORY,
    LEAD_TIME,
    LIMITS_IN_FORCE,
    MAX_EXCESS,
    NO_SHOWS,
    PENALTY,
    PRODUCTS,
    REROUTING_COST,
    REROUTING_GROUP,
    SDS,
    STOP_WHEN_FULL,
    TIMETABLE,
)
from .day_columns import read_demands, read_rate_column, read_slots
from .desk_record import DeskRecord, read_desk_record
from .destinations import read_destinations
from .history import notes_on_missing_dates, read_records
from .layout import AnyColumn, Layout
from .limits_in_force import as_given
from .products import read_current_limits, read_products
from .recorded_demand import as_history, fitted_demands, notes_on_censoring
from .records import WITHOUT_NO_SHOWS, Records, on_weekdays, timetable_rows, with_days_off
from .table import Row, Table, lookalike_warnings, refuse_lookalikes
from .timetable import Week, read_week
from .units import check_currencies, counted_unit

FurtherRows: TypeAlias = Mapping[str, list[Row]]
"""These are a corridor's rows in each further table, by the name of the table."""

MAX_CORRIDORS = 10_000
EXAMPLE_NAME = "Paper example"
_HALF_A_CENT = 0.005


class Pasted(NamedTuple):
    """This is a corridor's part of an export that was pasted into the workbook."""

    records: Records
    shared_notes: list[str]
    """These are about the whole export."""
    in_teu: bool


def sells_one_product(row: Row) -> bool:
    """Return whether the Express fare is blank. If there turns out to be Express demand, that fare is asked for."""
    return not row.has(FARES[EXPRESS])


def lacks_demand(row: Row, further: FurtherRows) -> bool:
    """Return whether a corridor has a demand that no table gives, so that it must come from a pasted export."""
    if HISTORY.name in further or PRODUCTS.name in further:
        return False
    if TIMETABLE.name in further:
        needed = [DEMANDS[STANDARD]] if sells_one_product(row) else list(DEMANDS)
        return not all(day.has(column) for day in further[TIMETABLE.name] for column in needed)
    return not any(row.has(column) for column in DEMANDS)


def group_of(row: Row) -> str:
    return row.read(REROUTING_GROUP) if row.has(REROUTING_GROUP) else ""


def corridor_rows(sheet: Sheet, further_tables: Iterable[str] = ()) -> list[Row]:
    """Return the rows of a table Corridors. It needs each usual column that none of the `further_tables` replaces."""
    table = Table(sheet, CORRIDORS)
    not_needed = {column for name in further_tables for column in FURTHER_TABLES[name].replaces}
    express_columns: set[AnyColumn] = {DEMANDS[EXPRESS], FARES[EXPRESS]}
    if express_columns.isdisjoint(table.columns):
        not_needed |= express_columns
    table.require([column for column in CORRIDORS.usual if column not in not_needed])
    rows = table.rows(MAX_CORRIDORS, "corridors")
    if not rows:
        raise CfcmError(f"{sheet.place}: there are no corridors under the header. Add a row for each.")
    return rows


def cases_of(
    rows: list[Row], further: Mapping[str, FurtherRows], pasted: Mapping[str, Pasted | str], refused: Mapping[str, str]
) -> Iterator[Case | Problem]:
    """Yield a case for each row, or the reason why there is none.

    The mappings are by corridor. `pasted` has a message for one whose bookings could not be read, and `refused` for one
    that may have lost rows.
    """
    first_rows: dict[str, Row] = {}
    for row in rows:
        name = group = ""
        try:
            group = group_of(row)
            name = row.read(CORRIDOR)
            first = first_rows.setdefault(name, row)
            if first is not row:
                raise CfcmError(
                    f"{row.place(CORRIDOR)}: the corridor {show(name)} is a duplicate of row {first.number}. "
                    "Rename or delete one."
                )
            if len(cells.filled(row.values)) == 1:
                raise CfcmError(
                    f"{row.place()}: the row has only a name. Complete it or, if it is a remark, delete it."
                )
            if name in refused:
                raise CfcmError(f"{row.place()}: {refused[name]}")
            bookings = pasted.get(name)
            if isinstance(bookings, str):
                raise CfcmError(bookings)
            yield _read_case(row, further.get(name, {}), bookings)
        except CfcmError as error:
            yield Problem(name, str(error), group)


def cases_from_range(name: str, value: object, *, reroutes: bool = False) -> list[Case]:
    """Return the corridors in a formula's range. The first one that is refused raises `CfcmError`."""
    rows = corridor_rows(range_sheet(name, value))
    bearing: list[AnyColumn] = [LEAD_TIME, MAX_EXCESS]
    if reroutes:
        bearing.append(REROUTING_COST)
    refuse_lookalikes(rows, dict.fromkeys(bearing))
    cases = []
    for result in cases_of(rows, {}, {}, {}):
        if isinstance(result, Problem):
            raise CfcmError(result.message)
        cases.append(result)
    return cases


def refuse_stop_when_full(place: str, model: Model, *, in_group: bool) -> None:
    """Raise `CfcmError` if a corridor cannot be advised as a desk that stops when full."""
    if reason := "does not combine with a Rerouting group" if in_group else why_no_stop(model):
        raise CfcmError(f"{place}: {STOP_WHEN_FULL} is yes, which {reason}. Change that, or enter no for fixed limits.")


def _read_case(row: Row, further: FurtherRows, pasted: Pasted | None) -> Case:
    notes: list[str] = []
    if PRODUCTS.name in further:
        case = _read_products(row, further, notes)
    else:
        case = _read_classes(row, further, pasted, notes)
    if CHANGES.name in further:
        changes = read_changes(further[CHANGES.name], case.history, notes)
        case = replace(case, history=case.history and replace(case.history, changes=changes))
    destinations, penalty = _read_penalty(row, further, notes)

    rows = [row]
    for table_name, own in further.items():
        rows += own[:1] if table_name == HISTORY.name else own  # A history is long, and only its header has units.
    check_currencies(rows)
    unit = counted_unit(rows, bool(pasted and pasted.in_teu), notes)
    shared_notes = lookalike_warnings(chain([row], *further.values()))
    if pasted:
        shared_notes += pasted.shared_notes

    case = _with_case_fields(case, row, notes)
    model = replace(case.model, penalty=penalty)
    if case.stops_when_full:
        refuse_stop_when_full(row.place(STOP_WHEN_FULL), model, in_group=bool(case.group))
    return replace(
        case,
        model=model,
        destinations=destinations,
        unit=unit,
        notes=tuple(notes),
        shared_notes=tuple(shared_notes),
    )


def _with_case_fields(case: Case, row: Row, notes: list[str]) -> Case:
    """Return the case with the value of each column that names a `case_field`. A blank leaves the field as it is."""
    columns = [column for column in row.table.layout.columns if column.case_field]
    if row.has(REROUTING_COST) and not group_of(row):
        notes.append(
            "The Rerouting cost is not used, since the corridor has no Rerouting group. Enter one, or clear it."
        )
    if row.has(HALF_LIFE) and not case.fits:
        notes.append("The Half-life is not used, since no demand comes from a history. Clear it.")
        columns.remove(HALF_LIFE)
    fields: dict[str, Any] = {}
    if row.has(DAYS_A_YEAR):
        fields["year_notes"] = ()  # They explain a number of days that no longer holds.
    for column in columns:
        value = row.read_optional(column, notes)
        if value is not None:
            fields[column.case_field] = value
    return replace(case, **fields)


def _read_classes(row: Row, further: FurtherRows, pasted: Pasted | None, notes: list[str]) -> Case:
    """Return the case of a corridor that sells Express and Standard, as yet with no penalty."""
    one_product = sells_one_product(row)
    week = read_week(further[TIMETABLE.name], notes) if TIMETABLE.name in further else None
    records = pasted.records if pasted else None
    year_notes: list[str] = []
    if HISTORY.name in further:
        records = read_records(further[HISTORY.name], one_product, notes)
        year_notes += notes_on_missing_dates(records)
    if records and week:
        records = _on_timetable(records, week, notes)

    # The history is read against the slots and the limits, so its demand comes last.
    to_fit = _demands_to_fit(week, one_product) if records else []
    model = _read_model(row, _read_days(row, week, to_fit, one_product, notes), records, notes)
    limits_rows = further.get(LIMITS_IN_FORCE.name, [])
    desk = read_desk_record(row, limits_rows, week, records, model, one_product=one_product, notes=notes)
    history = None
    fits: dict[Place, Fitted] = {}
    if records:
        history = _read_history(row, records, week, desk, model, to_fit)
        notes += notes_on_censoring(history)
        fits = fitted_demands(history, records.place, week.weekdays if week else None)
        model = model.with_demands({place: fitted.fit.demand for place, fitted in fits.items()})
        takes_off_no_shows = bool(fits) and model.has_no_shows
        notes += [note for note in records.notes if takes_off_no_shows or WITHOUT_NO_SHOWS not in note]

    days_a_year = FULL_YEAR
    if week:
        days_a_year = timetable_year(week.names, year_notes)
        _note_replaced(row, TIMETABLE, "a Timetable", notes)
        if any(week.rows[day].has(SDS[product]) for day, product in fits):
            notes.append("An sd in the Timetable is not used where the demand comes from the history. Clear it.")
    elif history:
        days_a_year = history_year(history.dates, year_notes)
        _note_replaced(row, HISTORY, "a History", notes)
    return Case(
        row.read(CORRIDOR),
        row.place(),
        model,
        one_product=one_product,
        day_names=week.names if week else (),
        days_a_year=days_a_year,
        year_notes=tuple(year_notes),
        history=history,
        fits=tuple(fits.values()),
        **desk._asdict(),
    )


def _on_timetable(records: Records, week: Week, notes: list[str]) -> Records:
    if not week.weekdays:
        raise CfcmError(
            f"{week.rows[0].place(DAY)}: the days cannot be matched to the dates in History. "
            "Name them Monday, Tuesday and so on, each once."
        )
    return on_weekdays(with_days_off(records, week.days_off, notes), week.weekdays, notes)


def _demands_to_fit(week: Week | None, one_product: bool) -> list[Place]:
    """Return the demands that come from a history: all that are sold, and that the timetable does not give."""
    blank = week.blank_demands if week else [(0, EXPRESS), (0, STANDARD)]
    return [(day, product) for day, product in blank if product == STANDARD or not one_product]


def _read_history(
    row: Row, records: Records, week: Week | None, desk: DeskRecord, model: Model, to_fit: list[Place]
) -> History:
    """Return the history, which knows the days that a limit or a full desk cut off."""
    possible_limits = None
    if desk.current_limits is not None:
        # That Express is not sold, on a day with no departure or at all, is no sign that its demand was cut off.
        possible_limits = desk.current_limits.astype(np.float64)
        if sells_one_product(row):
            possible_limits[:, EXPRESS] = np.inf
        elif week:
            closed = np.equal(week.capacities, 0) & (desk.current_limits[:, EXPRESS] == 0)
            possible_limits[closed, EXPRESS] = np.inf
    rows = timetable_rows(records.dates, week.weekdays if week else None)
    history = as_history(records, rows, possible_limits, desk.in_force, to_fit)

    stops = desk.in_force.cut_offs(history.dates)[PLACE_OF_STOP] if desk.in_force else None
    stops_when_full = row.read_optional(STOP_WHEN_FULL, [])  # `_with_case_fields` notes an unreadable cell
    if stops_when_full or (stops is not None and np.isfinite(stops).any()):
        return with_rooms(history, model, stops, has_switched=not stops_when_full)
    return history


def _read_days(
    row: Row, week: Week | None, to_fit: Iterable[Place], one_product: bool, notes: list[str]
) -> tuple[ModelDay, ...]:
    """Return the days of the model: those of the timetable, or else the one that the corridor's row describes.

    A demand that is still `to_fit` is 0.
    """
    known = dict.fromkeys(to_fit, Demand.fixed(0))
    if one_product:
        for day, own_row in enumerate(week.rows if week else [row]):
            if not own_row.has(DEMANDS[EXPRESS]):
                known[day, EXPRESS] = Demand.fixed(0)
    if not week:
        slots, cancelled = read_slots(row, CAPACITY, notes)
        return (ModelDay(slots, read_demands(row, 0, known), cancelled or 0.0),)
    for day, product in week.blank_demands:
        column = DEMANDS[product]
        if (day, product) not in known and row.has(column):
            raise CfcmError(
                f"{week.rows[day].place(column)}: {column} is blank, and a Timetable replaces the one in the table of "
                "corridors. Enter it for each day."
            )
    return week.days(known, read_rate_column(row, CANCELLED, 0.0, notes) or 0.0)


def _read_model(row: Row, days: tuple[ModelDay, ...], records: Records | None, notes: list[str]) -> Model:
    """Return the model of these days with the row's fares, lead time and no-shows, as yet with no penalty."""
    express_is_requested = any(day.demands[EXPRESS].mean for day in days)
    express_was_booked = records is not None and (records.counts[EXPRESS].any() or (records.refused[EXPRESS] > 0).any())
    express_fare = 0.0
    if not sells_one_product(row) or express_is_requested or express_was_booked:
        express_fare = row.read(FARES[EXPRESS])
    standard_fare = row.read(FARES[STANDARD])
    lead_time = row.read_optional(LEAD_TIME, notes) or DEFAULT_LEAD_TIME
    with cells.located(row.place(LEAD_TIME)):
        model = Model(days, (express_fare, standard_fare), (1, lead_time), 0.0)

    def no_shows(product: int, rate_in_text: float) -> float:
        return read_rate_column(row, NO_SHOWS[product], rate_in_text, notes) or 0.0

    return model.with_no_shows(no_shows)


def _read_products(row: Row, further: FurtherRows, notes: list[str]) -> Case:
    """Return the case of a corridor that has rows in Products, as yet with no penalty."""
    for other in (TIMETABLE, HISTORY):
        if other.name in further:
            raise CfcmError(
                f"{row.place()}: Products do not combine with a {other.name}. Remove one of the two for this corridor."
            )
    _note_replaced(row, PRODUCTS, "Products", notes)
    slots, cancelled = read_slots(row, CAPACITY, notes)
    product_rows = further[PRODUCTS.name]
    model = mix_as_model(ProductMix(slots, read_products(product_rows, notes), 0.0, cancelled or 0.0))
    limits_rows = tuple(map(as_given, further.get(LIMITS_IN_FORCE.name, [])))
    if limits_rows:
        notes.append(
            f"The {LIMITS_IN_FORCE.name} are not used, since the corridor has Products. Enter its limits under Current "
            "limit there, and delete those rows."
        )
    current = read_current_limits(product_rows)
    return Case(row.read(CORRIDOR), row.place(), model, current_limits=current, limits_rows=limits_rows)


def _note_replaced(row: Row, table: Layout, called: str, notes: list[str]) -> None:
    """Add a note if the row has values in columns that a further table replaces."""
    unused = ", ".join(column.name for column in table.replaces if row.has(column))
    if unused:
        notes.append(
            f"Not used, since the corridor has {called}: {unused} in the table of corridors. Clear what is not used."
        )


def _read_penalty(row: Row, further: FurtherRows, notes: list[str]) -> tuple[tuple[Destination, ...], float]:
    """Return any destinations, and the penalty p: their weighted cost, equation (21), or else the row's own."""
    if DESTINATIONS.name not in further:
        if not row.has(PENALTY):
            raise CfcmError(
                f"{row.place(PENALTY)}: Penalty is blank. Enter the cost of trucking one container, "
                "or list this corridor's destinations (the Destinations sheet, or --destinations)."
            )
        return (), row.read(PENALTY)
    destinations = read_destinations(further[DESTINATIONS.name], notes)
    penalty = weighted_penalty([each.share for each in destinations], [each.cost for each in destinations])
    entered = row.read_optional(PENALTY, notes)
    if entered is not None and abs(entered - penalty) >= _HALF_A_CENT:
        notes.append(f"The penalty of {entered:g} is not used: the destinations give {penalty:.2f}. Clear it.")
    return destinations, penalty
