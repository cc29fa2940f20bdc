"""The sheet Booking desk of corridor.xlsx is all that a desk which stops when full needs. It has no revenue."""

from openpyxl.workbook import Workbook

from cfcm_xl.reports.content.corridor.desk_tables import DAY_COLUMNS, DESK_DAYS

from .page import MONEY, WHOLE, Column, Page


def add_desk_page(workbook: Workbook) -> None:
    page = Page(workbook, "Booking desk", [11] + [12] * DESK_DAYS)
    page.print_on_one_page()
    page.title("{{if stop_rule}}When to stop booking", "{{corridor}}  |  For the booking desk  |  {{date}}")
    with page.only_if("stop_proviso"):
        page.text("{{stop_proviso}}", "total", 36)
        page.next(8)
    page.text("{{stop_rule.text}}", "lead", 90)
    page.next(10)
    with page.only_if("stop_every_day"):
        page.figures([Column("Every day, stop at", "stop_every_day", WHOLE, page.width)])
    days = [Column("{{stop_" + column + "}}", column, WHOLE) for column in DAY_COLUMNS]
    with page.only_if("stop_week"):
        stops = [day._replace(style="large") for day in days]
        page.table("stop_week", [Column("", "name", style="total"), *stops], 30)
    page.next(8)
    page.paragraph("{{stop_holds}}")

    page.heading("If only part of a booking fits")
    page.paragraph("{{stop_partly}}")

    page.heading("The floor for one more")
    page.paragraph("{{stop_floor_note}}")
    page.next(8)
    with page.only_if("stop_floor"):
        page.table(
            "stop_floor", [Column("Waiting this morning", "waiting", WHOLE, 4), Column("Floor", "floor", MONEY, 4)]
        )
    with page.only_if("stop_floor_week"):
        floors = [day._replace(format=MONEY) for day in days]
        page.table("stop_floor_week", [Column("Waiting", "waiting", WHOLE), *floors])
