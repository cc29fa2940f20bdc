"""The Corridors table: one row, and the rows of further tables that belong to it, to a Case."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from cfcm_xl.case import FULL_YEAR, Case, Destination, Fitted, Problem
from cfcm_xl.core.checks import MAX_LEAD_TIME, CfcmError, show
from cfcm_xl.core.corridor import DEFAULT_LEAD_TIME, ProductMix, mix_as_model, weighted_penalty
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.history.fitting import checked_half_life
from cfcm_xl.core.history.outlook import EQUAL_WEIGHTS
from cfcm_xl.core.history.record import History
from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model, ModelDay, Place
from cfcm_xl.inputs.files.sheets import Sheet, range_sheet
from cfcm_xl.inputs.values import cells
from cfcm_xl.names import key
from cfcm_xl.year import MAX_DAYS_A_YEAR, history_year, timetable_year

from .day_columns import (
    CANCELLED,
    CURRENT_COLUMNS,
    DEMAND_COLUMNS,
    NO_SHOW_COLUMNS,
    SD_COLUMNS,
    agreed,
    read_current,
    read_demands,
    read_slots,
)
from .destinations import read_destinations
from .history import Records, as_history, fitted_demands, read_records, with_days_off
from .layout import Layout
from .products import current_limits, read_products
from .table import Row, Table
from .timetable import Week, current_by_day, read_week
from .units import check_currencies, counted_unit

Details: TypeAlias = Mapping[str, list[Row]]
"""A corridor's rows in each further table, by the table's name."""

MAX_CORRIDORS = 10_000
EXAMPLE_NAME = "Paper example"
FARE_COLUMNS = ("Express fare", "Standard fare")
_NEWEST = ("Half-life", *NO_SHOW_COLUMNS, CANCELLED)
CORRIDORS = Layout(
    ["Corridor"],
    [*FARE_COLUMNS, "Capacity", *DEMAND_COLUMNS, "Penalty", *SD_COLUMNS, "Lead time", "Max excess", *CURRENT_COLUMNS],
    text=["Corridor", "Rerouting group"],
    later=["Days a year", "Rerouting group", "Rerouting cost", *_NEWEST],
    lenient=_NEWEST,
    usual=["Corridor", "Capacity", *DEMAND_COLUMNS, "Express fare", "Standard fare", "Penalty"],
)
_STAND_INS = {
    "Products": [*FARE_COLUMNS, *DEMAND_COLUMNS, *SD_COLUMNS, "Lead time", *CURRENT_COLUMNS, *NO_SHOW_COLUMNS],
    "Destinations": ["Penalty"],
    "Timetable": ["Capacity", *DEMAND_COLUMNS, *SD_COLUMNS],
    "History": [*DEMAND_COLUMNS, *SD_COLUMNS],
}


class Pasted(NamedTuple):
    """A corridor's part of a pasted export."""

    records: Records
    notes: list[str]
    shared_notes: list[str]
    in_teu: bool


def sells_one_product(row: Row) -> bool:
    """Unless it turns out to have Express demand: then its fare is missing."""
    return not row.has(FARE_COLUMNS[EXPRESS])


def lacks_demand(row: Row, details: Details) -> bool:
    if "History" in details or "Products" in details:
        return False
    if "Timetable" in details:
        needed = DEMAND_COLUMNS[STANDARD:] if sells_one_product(row) else DEMAND_COLUMNS
        return not all(day.has(column) for day in details["Timetable"] for column in needed)
    return not any(map(row.has, DEMAND_COLUMNS))


def corridor_rows(sheet: Sheet, further: Iterable[str] = ()) -> list[Row]:
    """`further` names the further tables at hand. Columns that none of them stands in for must be there."""
    table = Table(sheet, CORRIDORS)
    supplied = {column for name in further for column in _STAND_INS[name]}
    if not (express := {DEMAND_COLUMNS[EXPRESS], FARE_COLUMNS[EXPRESS]}) & set(table.columns):
        supplied |= express
    table.require([name for name in ("Capacity", *DEMAND_COLUMNS, *FARE_COLUMNS, "Penalty") if name not in supplied])
    rows = table.rows(MAX_CORRIDORS, "corridors")
    if not rows:
        raise CfcmError(f"{sheet.place}: there are no corridors under the header. Add a row for each.")
    return rows


def cases_of(
    rows: list[Row], details: Mapping[str, Details], pasted: Mapping[str, Pasted | str], refused: Mapping[str, str]
) -> Iterator[Case | Problem]:
    """`pasted` has a message for a corridor whose bookings could not be read, and `refused` for one that may
    have lost rows."""
    first: dict[str, Row] = {}
    for row in rows:
        name = group = ""
        try:
            group = group_of(row)
            name = row.label("Corridor")
            if first.setdefault(name, row) is not row:
                raise CfcmError(
                    f"{row.place('Corridor')}: the corridor {show(name)} is a duplicate of row {first[name].number}. "
                    "Rename or delete one."
                )
            if sum(not cells.is_blank(value) for value in row.values) == 1:
                raise CfcmError(
                    f"{row.place()}: the row has only a name. Complete it or, if it is a remark, delete it."
                )
            if name in refused:
                raise CfcmError(f"{row.place()}: {refused[name]}")
            if isinstance(bookings := pasted.get(name), str):
                raise CfcmError(bookings)
            yield _read_case(row, details.get(name, {}), bookings)
        except CfcmError as error:
            yield Problem(name, str(error), group)


def group_of(row: Row) -> str:
    return row.label("Rerouting group") if row.has("Rerouting group") else ""


def _read_case(row: Row, details: Details, pasted: Pasted | None) -> Case:
    notes = list(pasted.notes) if pasted else []
    case = _read_products(row, details, notes) if "Products" in details else _read_classes(row, details, pasted, notes)
    if row.has("Days a year"):
        case = replace(case, days_a_year=row.whole("Days a year", 1, MAX_DAYS_A_YEAR), year_notes=())
    destinations, penalty = _read_penalty(row, details, notes)
    described = [row, *(each for name, own in details.items() for each in (own[:1] if name == "History" else own))]
    check_currencies(described)
    unit = counted_unit(described, bool(pasted and pasted.in_teu), notes)
    near_misses = dict.fromkeys(note for each in described for note in each.table.near_misses)
    if row.has("Rerouting cost") and not group_of(row):
        notes.append(
            "The Rerouting cost is not used, since the corridor has no Rerouting group. Enter one, or clear it."
        )
    return replace(
        case,
        model=replace(case.model, penalty=penalty),
        destinations=destinations,
        half_life=_read_half_life(row, case, notes),
        max_excess=_optional_amount(row, "Max excess"),
        group=group_of(row),
        rerouting_cost=_optional_amount(row, "Rerouting cost"),
        notes=tuple(notes),
        shared_notes=(*near_misses, *(pasted.shared_notes if pasted else ())),
        unit=unit,
    )


def _read_classes(row: Row, details: Details, pasted: Pasted | None, notes: list[str]) -> Case:
    """Express and Standard, as yet with no penalty."""
    single, week = sells_one_product(row), read_week(details["Timetable"], notes) if "Timetable" in details else None
    records = read_records(details["History"], single, notes) if "History" in details else pasted and pasted.records
    pair = read_current(row, single)
    current = current_by_day(week, pair, single, notes) if week else np.array([pair], np.int64) if pair else None
    history, fits = _read_history(records, week, current, single, notes) if records else (None, {})
    fitted = {place: each.fit.demand for place, each in fits.items()}
    if single:
        rows = enumerate(week.rows if week else [row])
        fitted |= {(day, EXPRESS): Demand.fixed(0) for day, own in rows if not own.has(DEMAND_COLUMNS[EXPRESS])}
    year_notes: list[str] = []
    if week:
        _check_demand_by_day(row, week, fitted)
        days, year = (
            week.days(fitted, agreed(row, CANCELLED, 0.0, notes) or 0.0),
            timetable_year(week.names, year_notes),
        )
    else:
        slots, cancelled = read_slots(row, notes)
        days = (ModelDay(slots, read_demands(row, 0, fitted), cancelled or 0.0),)
        year = history_year(history.dates, year_notes) if history else FULL_YEAR
    source = "Timetable" if week else "History"
    notes += _replaced(row, source, f"a {source}") if source in details else []
    asked = any(day.demands[EXPRESS].mean for day in days) or (history and history.counts[EXPRESS].any())
    fares = 0.0 if single and not asked else row.amount(FARE_COLUMNS[EXPRESS]), row.amount(FARE_COLUMNS[STANDARD])
    lead_time = row.whole("Lead time", 1, MAX_LEAD_TIME) if row.has("Lead time") else DEFAULT_LEAD_TIME
    with cells.located(row.place("Lead time")):
        model = Model(days, fares, (1, lead_time), 0.0)
    model = model.with_no_shows(lambda at, own: agreed(row, NO_SHOW_COLUMNS[at], own, notes) or 0.0)
    if fits and model.has_no_shows:
        notes.append("The history is read as bookings, no-shows included. If it counts arrivals, give the bookings.")
    return Case(
        row.label("Corridor"),
        row.place(),
        model,
        current_limits=current,
        one_product=single,
        day_names=week.names if week else (),
        days_a_year=year,
        year_notes=tuple(year_notes),
        history=history,
        fits=tuple(fits.values()),
    )


def _check_demand_by_day(row: Row, week: Week, fitted: Mapping[Place, Demand]) -> None:
    for day, product in week.blank_demands:
        if (day, product) not in fitted and row.has(name := DEMAND_COLUMNS[product]):
            raise CfcmError(
                f"{week.rows[day].place(name)}: {name} is blank, and a Timetable replaces the one in the table of "
                "corridors. Enter it for each day."
            )


def _read_products(row: Row, details: Details, notes: list[str]) -> Case:
    """As yet with no penalty."""
    if other := next((name for name in ("Timetable", "History") if name in details), None):
        raise CfcmError(
            f"{row.place()}: Products do not combine with a {other}. Remove one of the two for this corridor."
        )
    notes += _replaced(row, "Products", "Products")
    slots, cancelled = read_slots(row, notes)
    model = mix_as_model(ProductMix(slots, read_products(details["Products"], notes), 0.0, cancelled or 0.0))
    return Case(row.label("Corridor"), row.place(), model, current_limits=current_limits(details["Products"]))


def _read_half_life(row: Row, case: Case, notes: list[str]) -> float | None:
    if not row.has("Half-life"):
        return None
    if not case.fits:
        notes.append("The Half-life is not used, since no demand comes from a history. Clear it.")
        return None
    if key(row["Half-life"]) == "none":
        return EQUAL_WEIGHTS
    try:
        return row.read("Half-life", lambda name, cell, mark: checked_half_life(name, cells.number(name, cell, mark)))
    except CfcmError:
        notes.append(
            f"Half-life is {show(row['Half-life'])}, which is not used. Enter a number of days, 1 or more; or none, to "
            "count all days alike."
        )
        return None


def _replaced(row: Row, table: str, called: str) -> list[str]:
    unused = ", ".join(filter(row.has, _STAND_INS[table]))
    return (
        [f"Not used, since the corridor has {called}: {unused} in the table of corridors. Clear what is not used."]
        if unused
        else []
    )


def _optional_amount(row: Row, name: str) -> float | None:
    return row.amount(name) if row.has(name) else None


def _read_penalty(row: Row, details: Details, notes: list[str]) -> tuple[tuple[Destination, ...], float]:
    destinations = read_destinations(details["Destinations"], notes) if "Destinations" in details else ()
    if destinations:
        penalty = weighted_penalty((place.share for place in destinations), (place.cost for place in destinations))
        if row.has("Penalty") and abs(row.amount("Penalty") - penalty) >= 0.005:
            notes.append(
                f"The penalty of {row.amount('Penalty'):g} is not used: the destinations give {penalty:.2f}. Clear it."
            )
    elif row.has("Penalty"):
        penalty = row.amount("Penalty")
    else:
        raise CfcmError(
            f"{row.place('Penalty')}: Penalty is blank. Enter the cost of trucking one container, "
            "or list this corridor's destinations (the Destinations sheet, or --destinations)."
        )
    return destinations, penalty


def _read_history(
    records: Records, week: Week | None, current: Limits | None, one_product: bool, notes: list[str]
) -> tuple[History, dict[Place, Fitted]]:
    if week and not week.weekdays:
        raise CfcmError(
            f"{week.rows[0].place('Day')}: the days cannot be matched to the dates in History. "
            "Name them Monday, Tuesday and so on, each once."
        )
    today = None if current is None else current.astype(np.float64)
    if week and today is not None:  # no Express without a departure is no sign of a limit
        today[np.equal(week.capacities, 0) & (today[:, EXPRESS] == 0), EXPRESS] = np.inf
    places = week.blank_demands if week else [(0, EXPRESS), (0, STANDARD)]
    if one_product:
        places = [(day, product) for day, product in places if product == STANDARD]
    if one_product and today is not None:
        today[:, EXPRESS] = np.inf
    weekdays = week.weekdays if week else None
    records = with_days_off(records, week.days_off, notes) if week else records
    history = as_history(records, weekdays, today, places, notes)
    return history, fitted_demands(history, records.place, weekdays)


def cases_from_range(name: str, value: object) -> list[Case]:
    cases = []
    for result in cases_of(corridor_rows(range_sheet(name, value)), {}, {}, {}):
        if isinstance(result, Problem):
            raise CfcmError(result.message)
        cases.append(result)
    return cases
