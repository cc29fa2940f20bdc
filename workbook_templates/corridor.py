"""This builds corridor.xlsx, the template of a corridor report. Each function adds one sheet."""

from collections.abc import Sequence

from openpyxl.formatting.rule import Rule
from openpyxl.utils import get_column_letter
from openpyxl.workbook import Workbook

from cfcm_xl.reports.content.corridor import SCHEMA
from cfcm_xl.reports.content.corridor.desk_tables import DESK_DAYS
from cfcm_xl.reports.content.corridor.heat_map import HEAT_SIZE
from cfcm_xl.reports.content.corridor.pricing import SHARE_COLUMNS
from cfcm_xl.reports.content.corridor.section import PREFIX
from cfcm_xl.titles import HEADLINE

from .desk import add_desk_page
from .first_page import add_first_page
from .history import add_history, add_note_on_rerouting, add_note_on_stop
from .page import (
    DECIMAL,
    GAIN,
    MONEY,
    MONEY_GAIN,
    PERCENT,
    TEXT,
    WHOLE,
    Column,
    Page,
    add_help,
    heat_colours,
    new_workbook,
    plan_columns,
    recommended,
)

_TRADITIONAL = "The traditional offer sells Standard alone, also to Express customers."
_LIMITS_AND_REVENUE = plan_columns(*HEADLINE[:3])


def corridor_template() -> Workbook:
    workbook = new_workbook()
    for add in (
        _summary,
        add_desk_page,
        _timetable,
        _morning,
        _express,
        _details,
        _policies,
        _destinations,
        _sensitivity,
        _heat_map,
        add_history,
        _inputs,
    ):
        add(workbook)
    add_help(workbook, SCHEMA)
    return workbook


def _summary(workbook: Workbook) -> None:
    def pointers(page: Page) -> None:
        with page.only_if("stop_option"):
            page.paragraph("{{stop_option}}")
        with page.only_if("express_option"):
            page.paragraph("For what offering Express would add, see the sheet Adding Express.")

    add_first_page(workbook, PREFIX, "has_warnings", pointers, "{{limit_title}}")


def _details(workbook: Workbook) -> None:
    page = Page(workbook, "Details", [18] + [15] * 6)
    page.print_on_one_page()
    page.title("The figures behind the advice", "{{corridor}}")
    year = Column("Revenue a year", "annual_revenue", WHOLE, 2)
    page.figures(recommended([*_LIMITS_AND_REVENUE, year, *plan_columns(*HEADLINE[3:])]))
    page.text("Revenue is fares less trucking, and a year has {{days_a_year}} days.")
    with page.only_if("max_excess"):
        page.text("{{excess_note}}")
    with page.only_if("group_option"):
        page.paragraph("{{group_option}}")
    gains = [Column("Gain", "gain", GAIN), Column("Gain a year", "annual_gain", MONEY_GAIN)]
    with page.only_if("plan_gains"):
        page.heading("What it gains")
        page.table(
            "plan_gains", [Column("Compared with", "name"), *_LIMITS_AND_REVENUE, *plan_columns("excess"), *gains]
        )
    with page.only_if("gain_is_tested"):
        page.text("The gains are those on unseen days. The other figures are for the coming weeks.")
    with page.only_if("not reroutes"), page.only_if("not express_option"), page.only_if("not stops_when_full"):
        page.text("Littlewood limits Standard only. " + _TRADITIONAL)
    with page.only_if("stops_when_full"):
        page.text("Fixed limits are kept even by truck. Under any current limits, the desk stops when full.")
    with page.only_if("reroutes"):
        page.text("This corridor's part, with rerouting on both sides. " + _TRADITIONAL)
    with page.only_if("strategies"):
        page.heading("Ways to run the desk, on past days")
        earned = Column("Earned a day, on unseen days", "revenue", MONEY, 2)
        share = Column("Share of perfect foresight", "of_foresight", PERCENT, 2)
        page.table("strategies", [Column("Way", "name", span=2), earned, gains[1], share])
    with page.only_if("morning_pays"):
        page.heading("Morning limits")
        page.paragraph("{{morning_option}}")
    page.heading("How sure")
    page.paragraph("{{confidence.text}}")
    with page.only_if("losses"):
        page.heading("No-shows and cancelled departures")
        page.paragraph("{{losses.text}}")
    page.heading("Service")
    express, standard, trucking = recommended(
        plan_columns("express_acceptance", "standard_acceptance", "trucking_chance")
    )
    trucking = trucking._replace(title="Chance of trucking on a day")
    with page.only_if("not express_option"):
        page.figures([express._replace(span=2), standard._replace(span=3), trucking._replace(span=2)])
    with page.only_if("express_option"):
        page.figures([standard._replace(span=3), trucking._replace(span=4)])
    page.heading("The range of a month")
    month = [Column("A month of {{days_a_month}} days", "name", span=3), Column("Revenue", "revenue", WHOLE, 2)]
    page.table("plan_month", [*month, Column("By truck, in {{containers}}", "trucked", WHOLE, 2)])
    page.text("{{plan_month_note}}")


def _provisos(page: Page) -> None:
    """Add the notes under a table in which each line has its own best limits."""
    with page.only_if("cap_note"):
        page.text("{{cap_note}}")
    with page.only_if("days"):
        page.text("Every line has limits by day, the best found, shown from the lowest to the highest.")


def _policies(workbook: Workbook) -> None:
    page = Page(workbook, "Policies", [28] + [14] * 6)
    page.title("Six ways to sell", "{{corridor}}")
    page.table(
        "plan_policies", [Column("Policy", "name"), *plan_columns(*HEADLINE), Column("vs CFCM", "vs_cfcm", GAIN)]
    )
    page.text(
        "Each policy has its own best limits. CFCM limits both classes. Littlewood accepts Express up to capacity. "
        "With one product the other's demand is lost, except under Standard with substitution: the traditional offer."
    )
    _provisos(page)
    page.chart("plan_policy_revenue")


def _destinations(workbook: Workbook) -> None:
    page = Page(workbook, "Destinations", [34] + [15] * 5)
    page.title("{{if has_destinations}}The cost of trucking", "{{corridor}}")
    columns = [
        Column("Destination", "name", span=3),
        Column("Share", "share", PERCENT),
        Column("Trucking cost", "cost", MONEY),
        Column("Contribution", "contribution", MONEY),
    ]
    page.table("destinations", columns)
    page.line(columns, ["Weighted penalty", None, None, "{{penalty}}"], "total")
    with page.only_if("cheapest_first_revenue"):
        page.heading("If the cheapest destinations are trucked first")
        page.text(
            "The weighted penalty takes the trucked {{containers}} for a random draw. A planner who trucks the "
            "cheapest of those due earns {{cheapest_first_revenue}} a day under the same limits: "
            "{{cheapest_first_annual_gain}} a year more.",
            "body",
        )
    page.heading("If every truck went to one destination")
    costs = [Column("Trucking cost", "name"), Column("Penalty", "penalty", MONEY)]
    page.table("plan_costs", [*costs, *_LIMITS_AND_REVENUE, *plan_columns("excess")])
    add_note_on_rerouting(page)
    add_note_on_stop(page)
    page.chart("destinations", 260)


def _sensitivity(workbook: Workbook) -> None:
    page = Page(workbook, "Sensitivity", [16] + [14] * 7)
    page.print_on_one_page()
    page.title("What if", "{{corridor}}")
    add_note_on_stop(page)
    page.text("More room", "heading", 22)
    gains = [
        Column("Gain a day", "daily_gain", "+#,##0.00;-#,##0.00;0.00"),
        Column("Gain a year", "annual_gain", MONEY_GAIN),
    ]
    page.table("plan_changes", [Column("Change", "name", span=3), *_LIMITS_AND_REVENUE, *gains])
    kept = Column("The recommended limits earn", "kept_revenue", MONEY, 2)
    best = [
        column._replace(title=f"Best {column.title}".replace("Revenue", "revenue")) for column in _LIMITS_AND_REVENUE
    ]
    adds = Column("The best adds a year", "annual_gain", MONEY_GAIN, 2)
    with page.only_if("demand_off"):
        page.heading("If demand is not as given")
        page.table("demand_off", [Column("Demand", "change", "+0%;-0%"), kept, *best, adds])
    with page.only_if("max_excess"):
        page.text("Struck through: the recommended limits would then break the cap on trucking.")
    with page.only_if("break_even"):
        page.heading("What a fare change must earn back")
        page.paragraph("{{break_even_note}}")
        fares = [
            Column("Class", "name", span=2),
            Column("Fare change", "change", "+0%;-0%"),
            Column("Fare", "fare", MONEY),
        ]
        needed = [
            Column("Requests a day to break even", "demand", "[<100]0.0;#,##0", 2),
            Column("Change in requests", "demand_change", "+0%;-0%;0%", 2),
        ]
        page.table("break_even", [*fares, *needed])
        page.text("Revenue is then as today, with the limits chosen anew. n/a means that no demand is enough.")
    page.heading("The lowest price for a contract")
    with page.only_if("contracts"):
        floors = [Column("Floor for each slot", "floor", MONEY, 3), Column("Floor a year", "annual_floor", WHOLE, 3)]
        page.table("contracts", [Column("Slots on every departure", "slots", WHOLE, 2), *floors])
    page.text("{{contract_note}}")
    with page.only_if("not stops_when_full"):  # Such a desk hardly trucks.
        _penalties(page)


def _penalties(page: Page) -> None:
    page.heading("Cheaper or dearer trucking")
    page.table(
        "plan_penalties",
        [
            Column("Share of today's penalty", "factor", "0%"),
            Column("Penalty", "penalty", MONEY),
            *_LIMITS_AND_REVENUE,
            Column("Littlewood's Standard limit", "littlewood_standard_limit", WHOLE),
            Column("Littlewood's revenue", "littlewood_revenue", MONEY),
            Column("Gain over Littlewood", "gain", GAIN),
        ],
    )
    _provisos(page)
    page.chart("plan_penalties", 200)


def _coloured_grid(page: Page, table: str, columns: Sequence[Column], colours: Rule) -> None:
    """Write a table whose titles are numbers like those in its first column, and colour the other columns."""
    page.header([column._replace(format=columns[0].format) for column in columns])
    row = page.row
    page.line(columns, ["{{" + f"{table}.{column.field}" + "}}" for column in columns])
    page.sheet.row_dimensions[row].height = 28
    page.sheet.conditional_formatting.add(f"B{row}:{get_column_letter(len(columns))}{row}", colours)


def _heat_map(workbook: Workbook) -> None:
    page = Page(workbook, "Heat map", [15] + [12.5] * HEAT_SIZE, landscape=True)
    page.title("{{if plan_limits_matter}}Revenue a day around the recommended limits", "{{corridor}}")
    page.put(2, "Standard limit", "header", span=HEAT_SIZE, align="center")
    page.next()
    columns = [Column("Express limit", "express_limit", WHOLE, style="header")]
    columns += [Column(f"{{{{plan_heat_limit_{at}}}}}", f"revenue_{at}", DECIMAL) for at in range(1, HEAT_SIZE + 1)]
    _coloured_grid(page, "plan_heat", columns, heat_colours())
    page.text("Green earns more. The recommendation is underlined.")
    with page.only_if("keep_note"):
        page.text("{{keep_note}}")
    with page.only_if("reroutes"):
        page.text("The revenue is that of the whole group, with the other corridors on their joint limits.")
    with page.only_if("days"):
        page.text("Every day's limit moves by the same number. A class that is closed on a day stays closed.")
    with page.only_if("max_excess"):
        page.text("Limits that break the Max excess of {{max_excess}} a day are struck through.")


def _express(workbook: Workbook) -> None:
    page = Page(workbook, "Adding Express", [15] + [16] * len(SHARE_COLUMNS))
    page.title("{{if express_option}}What adding Express would gain a year", "{{corridor}}")
    page.text("{{express_option}}", "lead", 48)
    page.next(8)
    page.put(2, "Share of customers who would take it: your guess", "header", span=len(SHARE_COLUMNS), align="center")
    page.next()
    columns = [Column("Mark-up", "markup", "0%", style="header")]
    columns += [Column(f"{{{{express_share_{at}}}}}", f"gain_{at}", MONEY_GAIN) for at in SHARE_COLUMNS]
    _coloured_grid(page, "express_heat", columns, heat_colours(gains=True))
    page.text("Express leaves today. Total demand stays as it is, and each case has its own best limits.")
    page.heading("The limits for each case")
    cases = [Column("Mark-up", "markup", "0%"), Column("Share", "share", "0%"), *plan_columns(*HEADLINE[:2])]
    page.table(
        "express_gain", [*cases, Column("Gain", "gain", GAIN), Column("Gain a year", "annual_gain", MONEY_GAIN)], 16
    )


def _timetable(workbook: Workbook) -> None:
    page = Page(workbook, "Timetable", [16] + [12] * 8)
    page.title("Limits by day", "{{corridor}}")
    revenue = Column("Revenue on the average day", "by_day_revenue", MONEY, 3)
    gain = Column("Gain over one pair for all days", "by_day_gain", GAIN, 3)
    with page.only_if("not stops_when_full"):
        page.figures([revenue, gain, Column("Gain a year", "by_day_annual_gain", MONEY_GAIN, 3)])
    with page.only_if("stops_when_full"):
        page.figures([revenue._replace(span=page.width)])
    page.next(10)
    days = [Column("Day", "name"), Column("Capacity", "capacity", WHOLE)]
    days += [Column(f"{name} demand", f"{name.lower()}_demand", "#,##0.0") for name in ("Express", "Standard")]
    page.table("days", [*days, *plan_columns("express_limit", "standard_limit", "utilisation", "excess", "carry_over")])
    with page.only_if("not reroutes"), page.only_if("not stops_when_full"):
        page.text(
            "These are the best limits by day that were found; better ones may exist. The best single pair for "
            "all days is {{pair_note}}."
        )
    page.chart("days", 270)


def _morning(workbook: Workbook) -> None:
    page = Page(workbook, "Morning limits", [12] + [15.5] * DESK_DAYS)
    page.print_on_one_page()
    page.title("{{if morning_pays}}Morning limits", "{{corridor}}  |  For the booking desk  |  {{date}}")
    page.text(
        "Count the Standard {{containers}} waiting in the yard each morning, and read the day's limits.", "lead", 30
    )
    with page.only_if("stops_when_full"):
        page.text("This is an option, in place of the sheet Booking desk. Do not mix the two.", "lead", 30)
    with page.only_if("morning_sentence"):
        page.text("{{morning_sentence}}", "lead", 30)
    page.next(8)
    with page.only_if("desk"):
        block = [
            Column("Waiting", "waiting", WHOLE),
            *plan_columns(*HEADLINE[:2]),
            Column("Floor for one more", "spot_floor", MONEY),
        ]
        right = [column._replace(field=f"next_{column.field}") for column in block]
        page.table("desk", [*block, *right], 16)
    with page.only_if("desk_week"):
        with page.only_if("not express_option"):
            page.text("Each cell has the Express limit / the Standard limit.")
        days = [Column(f"{{{{desk_day_{at}}}}}", f"day_{at}", WHOLE) for at in range(1, DESK_DAYS + 1)]
        page.table("desk_week", [Column("Waiting", "waiting", WHOLE), *days], 16)
    with page.only_if("spot_week"):
        page.heading("The floor for one more")
        page.table(
            "spot_week", [Column("Waiting", "waiting", WHOLE), *(day._replace(format=MONEY) for day in days)], 16
        )
    page.text("{{morning_note}} {{spot_note}}")
    page.next(8)
    page.figures(
        [
            Column("Revenue a day", "morning_revenue", MONEY, 2),
            Column("Gain over the advice", "morning_gain", GAIN, 2),
            Column("Gain a year", "morning_annual_gain", MONEY_GAIN, 2),
            Column("By truck a day", "morning_excess", DECIMAL, 2),
        ]
    )
    page.chart("morning", 200)


def _inputs(workbook: Workbook) -> None:
    page = Page(workbook, "Inputs", [26, 16, 66])
    page.title("Inputs as they were read", "{{corridor}}")
    value = Column("Value", "value", TEXT)
    page.table("inputs", [Column("Input", "name"), value, Column("Meaning", "note")])
    page.next()
    page.text("Read from {{source}}. Calculated by cfcm_xl {{version}} on {{date}}.")
    page.text(
        "Figures are long-run averages. They assume that requests are independent from day to day and between the "
        "classes, and that a refused request is lost."
    )
