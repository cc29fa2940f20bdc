"""The sheet Sensitivity of corridor.xlsx has the what-ifs. They leave out rerouting, so a group's member has none."""

from openpyxl.workbook import Workbook

from cfcm_xl.titles import LIMITS

from .blocks import add_departures, add_note_on_stop, limits_table
from .page import GAIN, MONEY, MONEY_GAIN, WHOLE, Column, Page, plan_columns


def add_sensitivity(workbook: Workbook) -> None:
    page = Page.dense(workbook, "Sensitivity", [12.5] * 8)
    page.title("{{if not reroutes}}What if", "{{corridor}}")
    _changes(page)
    add_departures(page)
    with page.only_if("demand_off"):
        _demand_off(page)
    with page.only_if("break_even"):
        _break_even(page)
    page.heading("The lowest price for a contract")
    floors = [Column("Floor for each slot", "floor", MONEY, 3), Column("Floor a year", "annual_floor", WHOLE, 3)]
    page.table("contracts", [Column("Slots on every departure", "slots", WHOLE, 2), *floors])
    page.text("{{contract_note}}")
    with page.only_if("not stops_when_full"):  # Such a desk hardly trucks.
        _trucking(page)


def _changes(page: Page) -> None:
    page.text("More room", "heading", 22)
    _table_of_changes(page, "plan_changes")
    add_note_on_stop(page)
    with page.only_if("keep_note"):
        page.text("{{keep_note}}")


def _table_of_changes(page: Page, table: str) -> None:
    year = Column("Gain a year", "annual_gain", MONEY_GAIN, 2)
    limits_table(page, table, [Column("Change", "name", span=3)], [*plan_columns("revenue"), year])


def _trucking(page: Page) -> None:
    """Write the paper's table of penalties. Two changes stand for it by day, or where Littlewood means nothing."""
    page.heading("Cheaper or dearer trucking")
    with page.only_if("not has_timetable"), page.only_if("not one_product"):
        penalty = [Column("Share of today's penalty", "factor", "0%"), Column("Penalty", "penalty", MONEY)]
        littlewood = [
            Column("Littlewood's Standard limit", "littlewood_standard_limit", WHOLE),
            Column("Littlewood's revenue", "littlewood_revenue", MONEY),
            Column("Gain over Littlewood", "gain", GAIN),
        ]
        page.table("plan_penalties", [*penalty, *plan_columns(*LIMITS, "revenue"), *littlewood])
        with page.only_if("max_excess"):
            page.text("This table leaves out the cap on trucking.")
    with page.only_if("has_timetable"):
        _table_of_changes(page, "trucking_changes")
    with page.only_if("not has_timetable"), page.only_if("one_product"):
        _table_of_changes(page, "trucking_changes")


def _demand_off(page: Page) -> None:
    page.heading("If demand is not as given")
    before = [Column("Demand", "change", "+0%;-0%"), Column("The advice earns a day", "kept_revenue", MONEY, 2)]
    after = [Column("They earn", "revenue", MONEY), Column("They add a year", "annual_gain", MONEY_GAIN, 2)]
    limits_table(page, "demand_off", before, after)
    page.text("The limits are the best for that demand.")
    with page.only_if("max_excess"):
        page.text("Struck through: the advice would then break the cap on trucking.")


def _break_even(page: Page) -> None:
    page.heading("What a fare change must earn back")
    with page.only_if("break_even_note"):
        page.paragraph("{{break_even_note}}")
    fares = [Column("Class", "name"), Column("Fare change", "change", "+0%;-0%"), Column("Fare", "fare", MONEY)]
    needed = [
        Column("Requests a day to break even", "demand", "[<100]0.0;#,##0", 3),
        Column("Change in requests", "demand_change", "+0%;-0%;0%", 2),
    ]
    page.table("break_even", [*fares, *needed])
    page.text("Revenue is then as today, with the limits chosen anew. n/a means that no demand is enough.")
