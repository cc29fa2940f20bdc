"""input.xlsx, to fill in, and example.xlsx: the same sheets with an invented network."""

from collections.abc import Mapping, Sequence

from openpyxl.utils import get_column_letter
from openpyxl.workbook import Workbook
from openpyxl.worksheet.datavalidation import DataValidation

from cfcm_xl.core.checks import MAX_CAPACITY, MAX_LEAD_TIME
from cfcm_xl.inputs.exports.pasted import BOOKINGS, SETTINGS, SETTINGS_SHEET
from cfcm_xl.inputs.tables.corridors import CORRIDORS

from . import example
from .page import TEXT, WHOLE, Column, Page, new_workbook

_NAME = "The corridor's name, as on the sheet Corridors."
_DEMAND = "Mean requests a day, or text such as negbin(mean=15, sd=8)."
_SD = "Optional. The standard deviation of daily requests. Blank means Poisson."
_NO_SHOWS = "Optional. The share of accepted bookings that never arrive: 10%, say. Demand and limits count them too."
_CANCELLED = "Optional. The share of departures that are cancelled after the day's bookings are taken: 10%, say."
_CURRENT = "Optional. The limit in use today, to compare with. Give both or neither."

SHEETS = {
    "Corridors": {
        "Corridor": "A name. It becomes the report's title and file name.",
        "Capacity": f"Slots a day, from 1 to {MAX_CAPACITY:,}.",
        "Express demand": _DEMAND,
        "Standard demand": _DEMAND,
        "Express fare": "The fare for one Express container, which leaves today. "
        "If you sell one product, leave this and Express demand blank.",
        "Standard fare": "The fare for one Standard container, which may wait.",
        "Penalty": "The cost of trucking one container. Leave it blank if the corridor is on the sheet Destinations.",
        "Express sd": _SD,
        "Standard sd": _SD,
        "Lead time": f"Optional. Days within which Standard must leave, from 1 to {MAX_LEAD_TIME}. Blank means 2.",
        "Max excess": "Optional. The most containers a day, on average, that may go by truck.",
        "Current express limit": _CURRENT,
        "Current standard limit": _CURRENT,
        "Days a year": "Optional. Days behind yearly figures. Blank follows the Timetable or History, or means 365.",
        "Rerouting group": "Optional. Corridors with the same name here can carry each other's containers.",
        "Rerouting cost": "Optional. For sending one container with another corridor of the group. Blank sends none.",
        "Half-life": "Optional, with a history. A day so many days back counts half. Blank lets the backtest choose; "
        "none counts all days alike.",
        "Express no-shows": _NO_SHOWS,
        "Standard no-shows": _NO_SHOWS,
        "Cancelled departures": _CANCELLED,
    },
    "Destinations": {
        "Corridor": _NAME,
        "Destination": "A place that trucks go to.",
        "Share": "Its share of the corridor's containers. A corridor's shares add up to 100%.",
        "Trucking cost": "The cost of trucking one container there.",
    },
    "Timetable": {
        "Corridor": _NAME + " Its Capacity and demand there are then left blank.",
        "Day": "Monday, Tuesday and so on, in order. Each row is one day of lead time.",
        "Capacity": "Slots on that day; 0 if nothing departs.",
        "Express demand": _DEMAND + " Blank takes that weekday from History.",
        "Standard demand": _DEMAND + " Blank takes that weekday from History.",
        "Current express limit": "Optional. The limit in use on that day. Blank takes the one on Corridors.",
        "Current standard limit": "Optional. The limit in use on that day. Blank takes the one on Corridors.",
        "Cancelled departures": _CANCELLED + " Blank takes the one on Corridors.",
    },
    "History": {
        "Corridor": _NAME + " Its demand there is then left blank.",
        "Date": "A row for each day that the corridor ran. For a booking export, use the sheet Bookings instead.",
        "Express": "Express containers booked on that day, no-shows included.",
        "Standard": "Standard containers booked on that day, no-shows included.",
        "Express limit": "Optional. The booking limit in force on that day.",
        "Standard limit": "Optional. The booking limit in force on that day.",
    },
    "Products": {
        "Corridor": _NAME + " Its fares and demands there are then left blank.",
        "Product": "A name. A corridor can have up to six, in place of Express and Standard.",
        "Fare": "The fare for one container.",
        "Demand": _DEMAND,
        "Lead time": "Days within which it must leave. 1 is today.",
        "Sd": _SD,
        "Current limit": "Optional. The limit in use today: for every product, or for none.",
        "No-shows": _NO_SHOWS,
    },
    BOOKINGS: {
        "Date": "Paste a booking export over this whole sheet, with its own header. It gives the demand of each "
        "corridor whose demands are blank. Name its columns and labels on the sheet Booking settings.",
        "Class": "Express or Standard, or your own labels.",
        "Quantity": "Optional. Containers in the booking; below zero for a cancellation.",
        "Corridor": "Optional. " + _NAME,
    },
}
_TEXT = ("Corridor", "Destination", "Day", "Class", "Product")
_FORMATS = {"Share": "0.0%", "Date": "yyyy-mm-dd"}


def input_workbook() -> Workbook:
    beyond = get_column_letter(len(SHEETS["Corridors"]) + 1)
    remark = (
        f"Replace the paper's example with your own corridors. For optional columns, press + above column {beyond}."
    )
    workbook = filled({"Corridors": [example.PAPER]}, remark, {})
    columns, last = workbook["Corridors"].column_dimensions, len(SHEETS["Corridors"])
    for index in range(len(CORRIDORS.usual) + 1, last + 1):
        optional = columns[get_column_letter(index)]
        optional.outlineLevel, optional.hidden = 1, True
    columns[beyond].collapsed = True
    return workbook


def example_workbook() -> Workbook:
    return filled(
        example.network(),
        "All corridors but the paper's example are invented, as are all their figures.",
        example.SETTINGS,
    )


def filled(tables: Mapping[str, Sequence[Sequence[object]]], remark: str, settings: Mapping[str, str]) -> Workbook:
    workbook = new_workbook()
    for name, helps in SHEETS.items():
        if name == BOOKINGS and settings:
            helps = helps | dict.fromkeys(example.EXPORT_COLUMNS, f"Invented. See the sheet {SETTINGS_SHEET}.")
        widths = [
            40 if title == "Corridor" else 22 if title in ("Destination", "Rerouting group") else 12 for title in helps
        ]
        page = Page(workbook, name, widths, landscape=True)
        header = [settings.get(title, title) if name == BOOKINGS else title for title in helps]
        page.line([Column(title, "", TEXT if title in _TEXT else WHOLE) for title in helps], header, "header")
        sheet = page.sheet
        sheet.sheet_view.showGridLines, sheet.freeze_panes = True, "B2"
        for row in tables.get(name, []):
            sheet.append(row)
        for index, (title, text) in enumerate(helps.items(), 1):
            letter = get_column_letter(index)
            tip = DataValidation(sqref=f"{letter}1", promptTitle=title, prompt=text, showInputMessage=True)
            sheet.add_data_validation(tip)
            for cell in sheet[letter][1:]:
                cell.number_format = _FORMATS.get(title, "General")
    _settings(workbook, settings)
    page = Page(workbook, "Help", [14, 24, 90], landscape=True)
    page.title(
        "Filling in this workbook",
        f"Only the first seven columns of Corridors are required; the grey sheets are optional. {remark}",
    )
    columns = [Column(title, "") for title in ("Sheet", "Column", "Meaning")]
    page.line(columns, [column.title for column in columns], "header")
    for name, helps in SHEETS.items():
        for title, text in helps.items():
            page.line(columns, [name, title, text])
    optional = workbook.worksheets[1:-1]
    workbook.move_sheet("Help", -len(optional))
    for sheet in optional:
        sheet.sheet_properties.tabColor = "BFBFBF"
    return workbook


def _settings(workbook: Workbook, values: Mapping[str, str]) -> None:
    page = Page(workbook, SETTINGS_SHEET, [18, 26, 100], landscape=True)
    columns = [Column("Setting", ""), Column("Value", "", style="input"), Column("Meaning", "", style="note")]
    page.line(columns, [column.title for column in columns], "header")
    for name, meaning in SETTINGS.items():
        page.line(columns, [name, values.get(name), meaning])
        page.sheet.cell(page.row - 1, 2).number_format = "@"
