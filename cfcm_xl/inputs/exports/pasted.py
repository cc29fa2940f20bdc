"""An export pasted into the sheet Bookings, with the options of `cfcm demand` on the sheet Booking settings."""

import datetime as dt
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.sheets import HIDDEN_ROWS, Sheet
from cfcm_xl.inputs.tables.layout import Column, Layout, Unit
from cfcm_xl.inputs.tables.sheet_choice import named_sheet
from cfcm_xl.inputs.tables.table import Row, Table
from cfcm_xl.inputs.values import cells, dates, parsers, stamps
from cfcm_xl.names import key, nearest
from cfcm_xl.titles import LIMIT_COLUMNS

from .daily_counts import Bookings, read_bookings
from .options import BLANK, ROLES, Export
from .past_limits import PastLimit, read_past_limits

SETTINGS_SHEET = "Booking settings"
_SETTING = Column("Setting", parsers.label, Unit.LABEL)
_VALUE = Column("Value", parsers.label, Unit.LABEL)
_LAYOUT = Layout(SETTINGS_SHEET, [_SETTING, _VALUE], required=[_SETTING, _VALUE], checks_titles=False)
_MOST_SETTINGS = 1_000
SETTINGS = {
    "Date": "The header of the column of dates. Blank means Date. For year, month and day, use three rows.",
    "Class": "The header of the column of class labels. Blank means Class.",
    "Quantity": "The header of the column of containers. Blank means Quantity, or one for each row.",
    "Corridor": "The header of the column of corridors. Blank means Corridor, or that there is one corridor.",
    "Express": "The class labels that mean Express, with commas between them.",
    "Standard": "The class labels that mean Standard, with commas between them.",
    "Ignore": "Class labels to leave out. Write (blank) for bookings with no class.",
    "Only": "The rows that count, by any column: Status=Confirmed,Delivered. Add a row for each column.",
    "Except": "The rows that do not count: Status=Draft,Cancelled. Write (blank) for an empty cell.",
    "Refused": "The rows that were requested but not accepted: Status=Refused,Waitlisted. They count as demand, and "
    "earn nothing. Add a row for each column.",
    "Booking": "The header of the column of references. Each booking then counts once. Add a row for a second column.",
    "Version": "The header of the column that says which row of a booking is the latest. Blank means the last row.",
    "Order": "The header of the column of references, if an order has several rows that all count. A blank status then "
    "takes that of the order.",
    "Type": "The header of the column of container types, such as 20DV or 45G1. Containers then count as TEU.",
    "TEU": "The size of a type that is not known: Swap body=1.5. Add a row for each.",
    "Unused": "The header of a column that a warning names, but that has no bearing on the counts. Add a row for each.",
    "Skip": "Days with no service: Sat,Sun or 2026-12-25. For one corridor: South=Tue,Thu. Add a row for each.",
    "Express limit": "The booking limit that was in force: 30. Add a row for each other one: 2026-06-06=45 from that "
    "day on, Fri=45, South=30 or South:Fri=45.",
    "Standard limit": "The same for Standard.",
    "First day": "Blank means that of the first booking.",
    "Last day": "Blank means that of the last booking.",
    "Name": "Which corridor the export is of, if it has no column for that.",
    "Express column": "For an export with a column for each class: the header of the Express column. More rows add up.",
    "Standard column": "The same for Standard.",
    "Hidden rows": "count or skip: what to do with rows that a filter hides. Blank counts them, with a note.",
    "Time zone": "For time stamps in UTC: your own zone, such as Europe/Amsterdam.",
    "Date order": "dmy, mdy or ymd, if the dates leave doubt.",
    "Decimal": "A point or a comma, if the numbers leave doubt.",
    "Sheet": "The sheet with the export. Blank means Bookings, and any such as Bookings (2). Add a row for each.",
}
_REPEATABLE: tuple[str, ...] = ("Express", "Standard", "Ignore", "Skip", "Express limit", "Standard limit", "Sheet")
_REPEATABLE += ("Date", "Only", "Except", "Refused", "Booking", "TEU", "Express column", "Standard column", "Unused")
_CHOICES = {"Hidden rows": HIDDEN_ROWS, "Date order": dates.DATE_ORDERS, "Decimal": (".", ",")}
_FLAGS = {"--" + name.lower().replace(" ", "-"): name for name in SETTINGS}
_FLAG = re.compile(r'"[^"]*"|(--[a-z-]+)(?: (?:LABEL|NAME)\b| ("[^"]*"|[A-Z0-9][^\s]*[^\s.,]|dmy|mdy|ymd|skip|count))?')


def in_settings(message: str) -> str:
    """Reword a message that names flags, for someone who has the sheet instead."""

    def setting(match: re.Match[str]) -> str:
        if match[1] not in _FLAGS:
            return match[0]
        value = BLANK if match[2] == '""' else match[2]
        return f"the setting {_FLAGS[match[1]]}" + (f" = {value}" if value else "")

    return _FLAG.sub(setting, message.replace(" To word reports so, use --unit TEU.", ""))


def is_filled(sheet: Sheet) -> bool:
    return not all(cells.is_blank(cell) for row in sheet.top[1:] for cell in row)


def read_pasted(
    sheets: list[Sheet], known: Collection[str], one_product: bool, notify: Callable[[str], None]
) -> Bookings | None:
    """Return the pasted bookings, or None if there are none."""
    try:
        settings = _settings(named_sheet(sheets, SETTINGS_SHEET))
        export = replace(_export(settings), one_product=one_product)
        own = [sheet for sheet in sheets if export.sheets or re.fullmatch(r"bookings?[0-9]*", key(sheet.name))]
        if not any(map(is_filled, own)):
            return None
        choices = {
            name.lower().replace(" ", "_"): _choice(name, settings[name][0]) for name in _CHOICES if name in settings
        }
        own = [replace(sheet, form=replace(sheet.form, **choices)) for sheet in own]
        return read_bookings(own, export, known, lambda note: notify(type(note)(in_settings(note))))
    except CfcmError as error:
        message = in_settings(str(error))
        if message != str(error):
            message += f" Settings go on the sheet {SETTINGS_SHEET}."
        raise CfcmError(message) from None


def _settings(sheet: Sheet | None) -> dict[str, list[Row]]:
    """Return the rows of each setting that has a value."""
    if sheet is None or sheet.is_empty():
        return {}
    found: dict[str, list[Row]] = {}
    by_key = {key(name) + suffix: name for suffix in ("labels", "label", "column", "") for name in SETTINGS}
    for row in Table(sheet, _LAYOUT).rows(_MOST_SETTINGS, "settings"):
        if not row.has(_VALUE):
            continue
        written = row.read(_SETTING)
        name = by_key.get(key(written))
        if name is None:
            raise CfcmError(
                f"{row.place(_SETTING)}: the setting {show(written)} is unknown; the nearest is "
                f"{nearest(written, SETTINGS)}. Correct it."
            )
        if name in found and name not in _REPEATABLE:
            raise CfcmError(f"{row.place(_SETTING)}: {name} is also on row {found[name][0].number}. Keep one.")
        found.setdefault(name, []).append(row)
    return found


def _choice(name: str, row: Row) -> str:
    if (value := row.read(_VALUE).lower()) not in _CHOICES[name]:
        raise CfcmError(
            f"{row.place(_VALUE)}: {name} is {show(value)}. Enter {' or '.join(map(show, _CHOICES[name]))}."
        )
    return value


def _export(settings: dict[str, list[Row]]) -> Export:
    def texts(name: str) -> Sequence[str]:
        return [row.read(_VALUE) for row in settings.get(name, ())]

    def day(name: str) -> dt.date | None:
        if not (rows := settings.get(name)):
            return None
        return dates.resolve(name, [rows[0][_VALUE]], lambda _: rows[0].place(_VALUE), None).popitem()[1]

    def past_limits(name: str) -> list[PastLimit]:
        places = [row.place(_VALUE) for row in settings.get(name, ())]
        return read_past_limits(f"the setting {name}", texts(name), places)

    return Export(
        columns={role: texts(_FLAGS[flag]) for role, flag in ROLES.items() if _FLAGS[flag] in settings},
        labels=[texts(name) for name in ("Express", "Standard", "Ignore")],
        name="".join(texts("Name")),
        skip=texts("Skip"),
        first_day=day("First day"),
        last_day=day("Last day"),
        limits=[past_limits(name) for name in LIMIT_COLUMNS],
        sheets=texts("Sheet"),
        time_zone=stamps.time_zone(texts("Time zone")[0]) if "Time zone" in settings else None,
        only=texts("Only"),
        but=texts("Except"),
        refused=texts("Refused"),
        teu=texts("TEU"),
        unused=texts("Unused"),
    )
