"""The sheet Details of corridor.xlsx has the figures behind the advice, and the other ways to sell."""

from openpyxl.workbook import Workbook

from cfcm_xl.reports.content.corridor.pricing import SHARE_COLUMNS
from cfcm_xl.titles import HEADLINE, LIMITS

from .blocks import add_departures, coloured_grid, limits_table
from .page import GAIN, MONEY_GAIN, WHOLE, Column, Page, heat_colours, plan_columns, recommended

_TRADITIONAL = "The traditional offer sells Standard alone, also to Express customers."


def add_details(workbook: Workbook) -> None:
    page = Page.dense(workbook, "Details", [12.5] * 8)
    page.title("The figures behind the advice", "{{corridor}}")
    _figures(page)
    with page.only_if("plan_gains"):
        _gains(page)
    with page.only_if("reroutes"):  # A member of a group has no sheet Sensitivity.
        add_departures(page)
    with page.only_if("not one_product"), page.only_if("not reroutes"):
        _policies(page)
    with page.only_if("one_product"):
        _express(page)
    with page.only_if("has_morning_page"):
        page.heading("Morning limits")
        page.paragraph("{{morning_option}}")
    page.heading("How sure")
    page.paragraph("{{confidence.text}}")
    with page.only_if("not reroutes"), page.only_if("losses"):
        page.heading("No-shows and cancelled departures")
        page.paragraph("{{losses.text}}")
    page.heading("The range of a month")
    month = [Column("A month of {{days_a_month}} days", "name", span=4), Column("Revenue", "revenue", WHOLE, 2)]
    page.table("plan_month", [*month, Column("By truck, in {{containers}}", "trucked", WHOLE, 2)])
    page.text("{{plan_month_note}}")


def _figures(page: Page) -> None:
    def wide(*names: str) -> list[Column]:
        return [column._replace(span=2) for column in recommended(plan_columns(*names))]

    express_limit, standard_limit, revenue = wide(*LIMITS, "revenue")
    (year,) = recommended([Column("Revenue a year", "annual_revenue", WHOLE, 2)])
    express, standard, utilisation, excess = wide("express_acceptance", "standard_acceptance", "utilisation", "excess")
    with page.only_if("not one_product"):
        page.figures([express_limit, standard_limit, revenue, year])
        page.figures([express, standard, utilisation, excess])
    with page.only_if("one_product"):
        page.figures([standard_limit._replace(title="Limit", span=4), revenue, year])
        page.figures([standard._replace(title="Accepted", span=4), utilisation, excess])
    page.text(
        "Revenue is fares less trucking, and a year has {{days_a_year}} days. The chance of trucking on a day is "
        "{{plan_trucking_chance}}. {{excess_note}}"
    )
    with page.only_if("group_option"):
        page.paragraph("{{group_option}}")


def _gains(page: Page) -> None:
    page.heading("What it gains")
    gains = [Column("Gain", "gain", GAIN), Column("Gain a year", "annual_gain", MONEY_GAIN)]
    compared_with = Column("Compared with", "name", span=2)
    limits_table(page, "plan_gains", [compared_with], [*plan_columns("revenue", "excess"), *gains])
    with page.only_if("gain_is_tested"):
        page.text("The gains are those on unseen days. The other figures are for the coming weeks.")
    with page.only_if("not reroutes"), page.only_if("not one_product"), page.only_if("not stops_when_full"):
        page.text("Littlewood limits Standard only. " + _TRADITIONAL)
    with page.only_if("stops_when_full"):
        page.text("Fixed limits are kept even by truck. Under any current limits, the desk stops when full.")
    with page.only_if("reroutes"):
        page.text("This corridor's part, with rerouting on both sides. " + _TRADITIONAL)


def _policies(page: Page) -> None:
    page.heading("Six ways to sell")
    policy = Column("Policy", "name", span=2)
    page.table("plan_policies", [policy, *plan_columns(*HEADLINE), Column("vs CFCM", "vs_cfcm", GAIN)])
    page.text(
        "Each policy has its own best limits, and CFCM limits both classes. With one product the other's demand is "
        "lost, except under Standard with substitution: the traditional offer. {{cap_note}}"
    )
    with page.only_if("has_timetable"):
        page.text("Every line has limits by day, the best found, shown from the lowest to the highest.")
    with page.only_if("not has_history"), page.only_if("not losses"):  # Either fills the page.
        page.chart("plan_policy_revenue", 235)


def _express(page: Page) -> None:
    page.heading("What adding Express would gain a year")
    page.paragraph("{{express_option}}")
    page.next(8)
    page.put(4, "Share of customers who would take it: your guess", "header", span=len(SHARE_COLUMNS), align="center")
    page.next()
    columns = [Column("Mark-up", "markup", "0%", 3, "header")]
    columns += [Column(f"{{{{express_share_{at}}}}}", f"gain_{at}", MONEY_GAIN) for at in SHARE_COLUMNS]
    coloured_grid(page, "express_heat", columns, heat_colours(gains=True), 22)
    page.text("Express leaves today. Total demand stays as it is, and each case has its own best limits.")
