"""This builds corridor.xlsx, the template of a corridor report.

A report prints on at most six pages, one for each sheet: Summary; Booking desk or Morning limits; Details; Sensitivity;
one of Demand, Timetable and Heat map; and Inputs. `tests/hosts/test_printing.py` holds it to that.
"""

from openpyxl.workbook import Workbook

from cfcm_xl.reports.content.corridor import SCHEMA
from cfcm_xl.reports.content.corridor.heat_map import HEAT_SIZE
from cfcm_xl.reports.content.corridor.section import PREFIX

from .blocks import add_days, add_note_on_stop, coloured_grid, limits_table
from .desk import add_desk_page, add_morning_page
from .details import add_details
from .first_page import add_first_page
from .history import add_history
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
)
from .sensitivity import add_sensitivity


def corridor_template() -> Workbook:
    workbook = new_workbook()
    for add in (
        _summary,
        add_desk_page,
        add_morning_page,
        add_details,
        add_sensitivity,
        add_history,
        _timetable,
        _heat_map,
        _inputs,
    ):
        add(workbook)
    add_help(workbook, SCHEMA)
    return workbook


def _summary(workbook: Workbook) -> None:
    def pointers(page: Page) -> None:
        with page.only_if("stop_option"):
            page.paragraph("{{stop_option}}")
        with page.only_if("one_product"):
            page.paragraph("For what offering Express would add, see the sheet Details.")

    add_first_page(workbook, PREFIX, "has_warnings", pointers, "{{limit_title}}")


def _timetable(workbook: Workbook) -> None:
    page = Page.dense(workbook, "Timetable", [12.5] * 8)
    page.title("{{if has_timetable_page}}Limits by day", "{{corridor}}")
    revenue = Column("Revenue on the average day", "by_day_revenue", MONEY, 3)
    gain = Column("Gain over one pair for all days", "by_day_gain", GAIN, 3)
    with page.only_if("not reroutes"), page.only_if("not stops_when_full"):
        page.figures([revenue, gain, Column("Gain a year", "by_day_annual_gain", MONEY_GAIN, 2)])
        page.next(10)
    add_days(page)
    with page.only_if("has_long_timetable"), page.only_if("departures_note"):
        page.text("The last column is what dropping a departure loses, or adding one gains. {{departures_note}}")
    with page.only_if("not one_product"), page.only_if("not has_long_timetable"), page.only_if("has_days_chart"):
        page.chart("days", 230)


def _heat_map(workbook: Workbook) -> None:
    page = Page(workbook, "Heat map", [15] + [12.5] * HEAT_SIZE, landscape=True)
    page.print_on_one_page()
    page_is_free = "{{if not has_history}}{{if not has_timetable}}{{if not has_morning_page}}"
    page.title(page_is_free + "{{if plan_heat_shows_much}}Revenue a day around the recommended limits", "{{corridor}}")
    page.put(2, "Standard limit", "header", span=HEAT_SIZE, align="center")
    page.next()
    columns = [Column("Express limit", "express_limit", WHOLE, style="header")]
    columns += [Column(f"{{{{plan_heat_limit_{at}}}}}", f"revenue_{at}", DECIMAL) for at in range(1, HEAT_SIZE + 1)]
    coloured_grid(page, "plan_heat", columns, heat_colours(), 28)
    page.text("Green earns more. The recommendation is underlined.")
    with page.only_if("reroutes"):
        page.text("The revenue is that of the whole group, with the other corridors on their joint limits.")
    with page.only_if("max_excess"):
        page.text("Limits that break the Max excess of {{max_excess}} a day are struck through.")


def _inputs(workbook: Workbook) -> None:
    page = Page.dense(workbook, "Inputs", [24, 16] + [15] * 4)
    page.title("Inputs as they were read", "{{corridor}}")
    meaning = Column("Meaning", "note", span=4)
    page.table("corridor_inputs", [Column("Input", "name"), Column("Value", "value", TEXT), meaning])
    with page.only_if("day_inputs"):
        page.next(8)
        day, slots = Column("Day", "name"), Column("Capacity", "capacity")
        express = Column("Express requests a day", "express_demand", span=2)
        standard = Column("Standard requests a day", "standard_demand", span=2)
        page.table("day_inputs", [day, slots, express, standard])
    page.next(8)
    page.text(
        "Read from {{source}}. Calculated by cfcm_xl {{version}} on {{date}}. Figures are long-run averages. They "
        "assume that requests are independent from day to day and between the classes, and that a refused one is lost."
    )
    with page.only_if("has_destinations"):
        _destinations(page)


def _destinations(page: Page) -> None:
    page.heading("Destinations behind the penalty")
    columns = [
        Column("Destination", "name", span=3),
        Column("Share", "share", PERCENT),
        Column("Trucking cost", "cost", MONEY),
        Column("Contribution", "contribution", MONEY),
    ]
    page.table("main_destinations", columns)
    page.line(columns, ["Weighted penalty", None, None, "{{penalty}}"], "total")
    with page.only_if("cheapest_first_revenue"):
        page.text(
            "That takes the trucked {{containers}} for a random draw. A planner who trucks the cheapest of those due "
            "earns {{cheapest_first_revenue}} a day under the same limits: {{cheapest_first_annual_gain}} a year more."
        )
    with page.only_if("not reroutes"), page.only_if("not has_long_timetable"):
        page.heading("If every truck went to one destination")
        costs = [Column("Trucking cost", "name"), Column("Penalty", "penalty", MONEY)]
        limits_table(page, "plan_costs", costs, plan_columns("revenue", "excess"))
        add_note_on_stop(page)
