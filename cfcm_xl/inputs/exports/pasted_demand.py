"""Which corridors take their demand from a pasted export."""

from collections.abc import Mapping

from cfcm_xl.case import Remark
from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.columns import BOOKINGS, TIMETABLE
from cfcm_xl.inputs.tables.corridors import FurtherRows, Pasted, lacks_demand, sells_one_product
from cfcm_xl.inputs.tables.owners import rows_by_name
from cfcm_xl.inputs.tables.records import Records
from cfcm_xl.inputs.tables.sheet_choice import named_sheet
from cfcm_xl.inputs.tables.table import Row
from cfcm_xl.names import fold, nearest
from cfcm_xl.style import listed

from .pasted import SETTINGS_SHEET, in_settings, is_filled, read_pasted
from .running_days import doubtful_days


def pasted_for(
    sheets: list[Sheet], rows: list[Row], further: Mapping[str, FurtherRows], notices: list[str], unused: list[str]
) -> dict[str, Pasted | str]:
    """Return the pasted bookings of each corridor with blank demands and no History, or why there are none."""
    names = rows_by_name(rows) if sheets else {}
    without_demand = [name for name, row in names.items() if lacks_demand(row, further.get(name, {}))]
    if not without_demand:
        if named_sheet(sheets, SETTINGS_SHEET) and (sheet := named_sheet(sheets, BOOKINGS.name)) and is_filled(sheet):
            unused.append(
                f"{sheet.place} is not used. To use it, leave the corridor's demands blank, with no History rows."
            )
        return {}
    notes: list[str] = []
    try:
        bookings = read_pasted(
            sheets, names, all(sells_one_product(names[name]) for name in without_demand), notes.append
        )
    except CfcmError as error:
        return dict.fromkeys(without_demand, str(error))
    if not bookings:
        return {}
    records = bookings.records
    place = next(iter(records.values())).place
    if "" in records and len(without_demand) > 1:
        return dict.fromkeys(
            without_demand,
            f"{place} has no Corridor column, and {listed(map(show, without_demand))} all lack demand. On the sheet "
            f"{SETTINGS_SHEET}, name that column under Corridor, or the one corridor under Name.",
        )
    owners = {name: name or without_demand[0] for name in records}
    owners |= {
        name: other for name in records for other in without_demand if name not in names and fold(name) == fold(other)
    }
    if others := [show(name) for name, owner in owners.items() if owner not in without_demand]:
        notices.append(f"{place}: not used for {listed(others)}, as Corridors has no such row with blank demands.")
    timetabled = [name for name, owner in owners.items() if TIMETABLE.name in further.get(owner, {})]
    doubts = doubtful_days(records, timetabled)
    notes += map(in_settings, doubts.pop(""))
    notices += notes
    notes = [note for note in notes if not isinstance(note, Remark)]
    result: dict[str, Pasted | str] = {
        name: f"{place} has no booking for {show(name)}; the nearest is {show(nearest(name, records))}. Enter "
        "its demand, or correct the name."
        for name in without_demand
    }
    return result | {
        owner: Pasted(_worded_for_settings(records[name], doubts.get(name, [])), notes, bookings.in_teu)
        for name, owner in owners.items()
        if owner in without_demand
    }


def _worded_for_settings(records: Records, more_notes: list[str]) -> Records:
    return records._replace(notes=tuple(map(in_settings, [*records.notes, *more_notes])))
