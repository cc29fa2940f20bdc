"""Which corridors take their demand from a pasted export."""

from collections.abc import Mapping

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.corridors import Details, Pasted, lacks_demand, sells_one_product
from cfcm_xl.inputs.tables.owners import rows_by_name
from cfcm_xl.inputs.tables.sheet_choice import named_sheet
from cfcm_xl.inputs.tables.table import Row
from cfcm_xl.names import fold, nearest
from cfcm_xl.style import listed

from .options import Remark
from .pasted import BOOKINGS, SETTINGS_SHEET, in_settings, is_filled, read_pasted
from .running_days import doubtful_days


def pasted_for(
    sheets: list[Sheet], rows: list[Row], details: Mapping[str, Details], notices: list[str], unused: list[str]
) -> dict[str, Pasted | str]:
    """For each corridor with blank demands and no History: its pasted bookings, or why there are none."""
    names = rows_by_name(rows) if sheets else {}
    needy = [name for name, row in names.items() if lacks_demand(row, details.get(name, {}))]
    if not needy:
        if named_sheet(sheets, SETTINGS_SHEET) and (sheet := named_sheet(sheets, BOOKINGS)) and is_filled(sheet):
            unused.append(
                f"{sheet.place} is not used. To use it, leave the corridor's demands blank, with no History rows."
            )
        return {}
    notes: list[str] = []
    try:
        bookings = read_pasted(sheets, names, all(sells_one_product(names[name]) for name in needy), notes.append)
    except CfcmError as error:
        return dict.fromkeys(needy, str(error))
    if not bookings:
        return {}
    records = bookings.records
    place = next(iter(records.values())).place
    if "" in records and len(needy) > 1:
        return dict.fromkeys(
            needy,
            f"{place} has no Corridor column, and {listed(map(show, needy))} all lack demand. On the sheet "
            f"{SETTINGS_SHEET}, name that column under Corridor, or the one corridor under Name.",
        )
    owners = {name: name or needy[0] for name in records}
    owners |= {
        name: needy_name
        for name in records
        for needy_name in needy
        if name not in names and fold(name) == fold(needy_name)
    }
    if others := [show(name) for name, owner in owners.items() if owner not in needy]:
        notices.append(f"{place}: not used for {listed(others)}, as Corridors has no such row with blank demands.")
    timetabled = [name for name, owner in owners.items() if "Timetable" in details.get(owner, {})]
    doubts = {name: list(map(in_settings, texts)) for name, texts in doubtful_days(records, timetabled).items()}
    notes += doubts.pop("")
    notices += notes
    notes = [note for note in notes if not isinstance(note, Remark)]
    result: dict[str, Pasted | str] = {
        name: f"{place} has no booking for {show(name)}; the nearest is {show(nearest(name, records))}. Enter "
        "its demand, or correct the name."
        for name in needy
    }
    return result | {
        owner: Pasted(records[name], doubts.get(name, []), notes, bookings.in_teu)
        for name, owner in owners.items()
        if owner in needy
    }
