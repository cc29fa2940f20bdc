"""These sheets of corridor.xlsx are for the booking desk. Each is all that its desk needs, and has no revenue."""

from openpyxl.workbook import Workbook

from cfcm_xl.reports.content.corridor.desk_tables import DAY_COLUMNS, DESK_DAYS
from cfcm_xl.titles import LIMITS

from .page import MONEY, WHOLE, Column, Page, plan_columns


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


def add_morning_page(workbook: Workbook) -> None:
    page = Page.dense(workbook, "Morning limits", [12.5] * (DESK_DAYS + 1))
    page.title("{{if has_morning_page}}Morning limits", "{{corridor}}  |  For the booking desk  |  {{date}}")
    page.text(
        "Count the Standard {{containers}} waiting in the yard each morning, and read the day's limits.", "lead", 30
    )
    with page.only_if("not reroutes"):
        page.text("This is an option, in place of the advice on the Summary. Do not mix the two.", "lead", 30)
    with page.only_if("morning_sentence"):
        page.text("{{morning_sentence}}", "lead", 30)
    page.next(8)
    with page.only_if("page_desk"):
        _in_two_halves(page)
    days = [Column("{{desk_" + column + "}}", column, WHOLE) for column in DAY_COLUMNS]
    waiting = Column("Waiting", "waiting", WHOLE)
    with page.only_if("page_week"):
        with page.only_if("not one_product"):
            page.text("Each cell has the Express limit / the Standard limit.")
        page.table("page_week", [waiting, *days])
    with page.only_if("page_floors"):
        page.heading("The floor for one more")
        page.table("page_floors", [waiting, *(day._replace(format=MONEY) for day in days)])
    page.text("{{page_note}} {{spot_note}}")


def _in_two_halves(page: Page) -> None:
    """Write the morning table of a corridor without a timetable, with only the columns that have something to say."""
    waiting, floor = Column("Waiting", "waiting", WHOLE), Column("Floor for one more", "spot_floor", MONEY)
    express, standard = plan_columns(*LIMITS)
    limit = standard._replace(title="Limit", span=2)
    for products, limits in (("not one_product", [express, standard]), ("one_product", [limit])):
        for floors, half in (
            ("page_has_floor", [waiting, *limits, floor]),
            ("not page_has_floor", [waiting._replace(span=2), *limits]),
        ):
            with page.only_if(products), page.only_if(floors):
                page.table("page_desk", [*half, *(column._replace(field=f"next_{column.field}") for column in half)])
