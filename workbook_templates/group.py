"""This builds group.xlsx, the template of a rerouting group's report."""

from openpyxl.workbook import Workbook

from cfcm_xl.reports.content.group import SCHEMA
from cfcm_xl.titles import LIMITS

from .first_page import add_place_to_sign, add_scorecard_line
from .page import DECIMAL, GAIN, MONEY, MONEY_GAIN, WHOLE, Column, Page, add_help, new_workbook, plan_columns


def group_template() -> Workbook:
    workbook = new_workbook()
    _summary(workbook)
    _details(workbook)
    _limits_by_day(workbook)
    add_help(workbook, SCHEMA)
    return workbook


def _summary(workbook: Workbook) -> None:
    page = Page(workbook, "Summary", [25] + [12.5] * 6)
    page.title("{{group}}", "Rerouting group  |  {{date}}  |  {{basis}}")
    page.text("What to do, and what it earns", "heading", 22)
    page.text("{{advice}}", "lead", 48)
    page.next(8)
    joint = [each._replace(span=2) for each in plan_columns(*LIMITS)]
    revenue = Column("Revenue a day", "revenue", MONEY, 2)
    page.table("members", [Column("Corridor", "name"), *joint, revenue])
    with page.only_if("products"):
        page.next(8)
        limit = Column("Limit", "limit", WHOLE, 2)
        page.table("products", [Column("Corridor", "name"), Column("Product", "product", span=4), limit])
    with page.only_if("days"):
        page.text("Each day's limits are on the sheet Limits by day.")
    page.chart("member_gains", 170)
    page.heading("How sure")
    page.paragraph("{{certainty}}")
    add_scorecard_line(page)
    with page.only_if("warnings"):
        page.heading("What to check")
        page.paragraph("{{warnings.text}}")
    add_place_to_sign(page)


def _details(workbook: Workbook) -> None:
    page = Page(workbook, "Details", [22] + [12.5] * 6)
    page.title("The figures behind the advice", "{{group}}")
    page.text("Separate and joint limits", "heading", 22)
    own = [Column(f"Separate {each.title}", f"own_{each.field}", WHOLE) for each in plan_columns(*LIMITS)]
    joint = [each._replace(title=f"Joint {each.title}") for each in plan_columns(*LIMITS)]
    revenues = [
        Column("Revenue a day, separate", "own_revenue", MONEY),
        Column("Revenue a day, joint", "revenue", MONEY),
    ]
    page.table("members", [Column("Corridor", "name"), *own, *joint, *revenues])
    with page.only_if("products"):
        page.next(8)
        limits = [Column("Separate limit", "own_limit", WHOLE, 2), Column("Joint limit", "limit", WHOLE, 2)]
        page.table("products", [Column("Corridor", "name"), Column("Product", "product", span=2), *limits])
    page.heading("Who sends and who takes, in {{containers}} a day")
    flows = [
        Column("Sends", "rerouted", DECIMAL),
        Column("Takes", "taken", DECIMAL),
        Column("By truck", "excess", DECIMAL),
    ]
    page.table(
        "members", [Column("Corridor", "name", span=3), Column("Rerouting cost", "rerouting_cost", MONEY), *flows]
    )
    page.text("The saving is booked to the sender, so a corridor that makes room for others may earn less itself.")
    page.heading("What working together is worth")
    rerouted = Column("Rerouted a day", "rerouted", DECIMAL)
    gains = [Column("Gain", "gain", GAIN), Column("Gain a year", "annual_gain", MONEY_GAIN)]
    page.table(
        "steps",
        [Column("The group with", "name", span=2), *plan_columns("revenue"), rerouted, *plan_columns("excess"), *gains],
    )
    page.text("A year has {{days_a_year}} days. This is not on top of the gains in the corridors' own reports.")
    page.chart("gains", 150)
    with page.only_if("replay"):
        page.heading("The joint limits replayed, among the corridors with a history")
        page.table("replay", [Column("Replay", "name", span=5), rerouted, *plan_columns("revenue")])


def _limits_by_day(workbook: Workbook) -> None:
    page = Page(workbook, "Limits by day", [44, 14, 14, 14, 14])
    page.title("{{if days}}Joint limits by day", "{{group}}")
    page.table(
        "days",
        [
            Column("Corridor", "name"),
            Column("Day", "day"),
            Column("Capacity", "capacity", WHOLE),
            *plan_columns(*LIMITS),
        ],
    )
