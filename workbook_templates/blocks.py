"""These blocks of rows stand on more than one sheet of corridor.xlsx."""

from collections.abc import Sequence

from openpyxl.formatting.rule import Rule
from openpyxl.utils import get_column_letter

from cfcm_xl.titles import LIMITS

from .page import MONEY_GAIN, WHOLE, Column, Page, plan_columns

_REQUESTS = "#,##0.0"


def limits_table(page: Page, table: str, before: Sequence[Column], after: Sequence[Column]) -> None:
    """Write a table with two columns of limits between the others. A corridor with one product has one, as wide."""
    express, standard = plan_columns(*LIMITS)
    with page.only_if("not one_product"):
        page.table(table, [*before, express, standard, *after])
    with page.only_if("one_product"):
        page.table(table, [*before, standard._replace(title="Limit", span=2), *after])


def coloured_grid(page: Page, table: str, columns: Sequence[Column], colours: Rule, height: float) -> None:
    """Write a table whose titles are numbers like those in its first column, and colour the other columns."""
    page.header([column._replace(format=columns[0].format) for column in columns])
    row = page.row
    page.records(table, columns, height)
    first = get_column_letter(columns[0].span + 1)
    page.sheet.conditional_formatting.add(f"{first}{row}:{get_column_letter(page.width)}{row}", colours)


def add_note_on_stop(page: Page) -> None:
    with page.only_if("stops_when_full"):
        page.text("The limits here are fixed ones, to compare cases by. The desk keeps to the advice on the Summary.")


def add_days(page: Page, *, may_be_long: bool = True) -> None:
    """Write the limits by day, on a page of eight columns. A long timetable has each departure's worth here too."""
    day = [Column("Day", "name"), Column("Capacity", "capacity", WHOLE)]
    express, standard = (
        Column(f"{name} demand", f"{name.lower()}_demand", _REQUESTS) for name in ("Express", "Standard")
    )
    limits = plan_columns(*LIMITS)
    both = [*day, express, standard, *limits]
    one = [*day, standard._replace(title="Demand", span=2), limits[1]._replace(title="Limit", span=2)]
    utilisation, excess = plan_columns("utilisation", "excess")
    worth = Column("Dropping or adding it, a year", "departures.annual_gain", MONEY_GAIN)
    for condition, columns in (("not one_product", both), ("one_product", one)):
        with page.only_if(condition):
            with page.only_if("not has_long_timetable"):
                page.table("days", [*columns, utilisation, excess])
            if may_be_long:
                with page.only_if("has_long_timetable"):
                    page.table("days", [*columns, utilisation, worth])
    with page.only_if("not reroutes"), page.only_if("not stops_when_full"):
        page.text(
            "These are the best limits by day that were found; better ones may exist. The best single pair for "
            "all days is {{pair_note}}."
        )


def add_departures(page: Page) -> None:
    """Write what each departure is worth, on a page of eight columns."""
    with page.only_if("departures_note"):
        page.heading("What a departure is worth")
        with page.only_if("not has_long_timetable"):
            with page.only_if("departures"):
                change = [Column("Day", "day", span=2), Column("Change", "change", span=3)]
                worth = [Column("Slots", "slots", WHOLE), Column("Gain a year", "annual_gain", MONEY_GAIN, 2)]
                page.table("departures", [*change, *worth], 15)
            page.text("{{departures_note}}")
        with page.only_if("has_long_timetable"):
            page.text("See the last column of the sheet Timetable.")
