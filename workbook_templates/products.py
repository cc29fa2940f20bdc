"""This builds products.xlsx, the template of the report on a corridor with a Products table."""

from openpyxl.workbook import Workbook

from cfcm_xl.reports.content.products import SCHEMA

from .first_page import add_first_page
from .page import GAIN, MONEY, MONEY_GAIN, PERCENT, WHOLE, Column, Page, add_help, new_workbook, plan_columns


def products_template() -> Workbook:
    workbook = new_workbook()
    add_first_page(workbook, "", "warnings")
    _details(workbook)
    add_help(workbook, SCHEMA)
    return workbook


def _details(workbook: Workbook) -> None:
    page = Page(workbook, "Details", [19] + [13.5] * 6)
    page.print_on_one_page()
    page.title("The figures behind the advice", "{{corridor}}")
    revenue, excess, utilisation = plan_columns("revenue", "excess", "utilisation")
    page.figures([revenue._replace(span=2), Column("Revenue a year", "annual_revenue", WHOLE, 3), utilisation, excess])
    page.text(
        "Capacity is {{capacity}} and the penalty {{penalty}}. Revenue is fares less trucking, and a year has "
        "{{days_a_year}} days."
    )
    with page.only_if("max_excess"):
        page.text("The limits keep to a Max excess of {{max_excess}} a day.")
    page.next(8)
    given = [
        Column("Lead time", "lead_time", WHOLE),
        Column("Fare", "fare", MONEY),
        Column("Requests a day", "demand", "#,##0.0"),
    ]
    sold = [
        Column("Limit", "limit", WHOLE),
        Column("Accepted", "acceptance", PERCENT),
        Column("Fares a day", "revenue", MONEY),
    ]
    page.table("products", [Column("Product", "name"), *given, *sold])
    with page.only_if("losses"):
        page.heading("No-shows and cancelled departures")
        page.paragraph("{{losses.text}}")
    page.heading("What it gains")
    gains = [Column("Gain", "gain", GAIN), Column("Gain a year", "annual_gain", MONEY_GAIN)]
    page.table("gains", [Column("Compared with", "name", span=3), revenue, excess, *gains])
    page.text("The traditional offer sells the slowest product alone, to all customers.")
    with page.only_if("without"):
        page.heading("What each product adds")
        lost = [
            Column("Without it, if its customers are lost", "lost_revenue", MONEY),
            Column("Adds a year, if lost", "lost_gain", MONEY_GAIN),
        ]
        moved = [
            Column("Without it, if they all book that", "moved_revenue", MONEY),
            Column("Adds a year, if they move", "moved_gain", MONEY_GAIN),
        ]
        page.table(
            "without",
            [Column("Product", "name"), *lost, Column("The nearest other product", "nearest", WHOLE, 2), *moved],
        )
        page.text(
            "Revenue a day of the corridor by itself, with the other limits chosen anew. "
            "Nearest is by lead time, and then by fare."
        )
        page.chart("without", 190)
    with page.only_if("destinations"):
        page.heading("Destinations behind the penalty")
        page.table(
            "destinations",
            [
                Column("Destination", "name", span=5),
                Column("Share", "share", PERCENT),
                Column("Trucking cost", "cost", MONEY),
            ],
        )
