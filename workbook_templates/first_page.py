"""The sheet Summary is the same for a corridor with classes and for one with products."""

from collections.abc import Callable

from openpyxl.workbook import Workbook

from .page import DECIMAL, MONEY_GAIN, WHOLE, Column, Page


def add_scorecard_line(page: Page) -> None:
    with page.only_if("scorecard"):
        page.heading("So far")
        page.paragraph("{{scorecard}}")


def add_place_to_sign(page: Page) -> None:
    """Leave lines for a name, a date and a signature, unless the advice is on hold."""
    name, date = page.width // 3, page.width // 3 - 1
    with page.only_if("not is_on_hold"):
        page.text("", "body", 44)
        page.put(1, "Approved by", "note", span=name)
        page.put(1 + name, "Date", "note", span=date)
        page.put(1 + name + date, "Signature", "note", span=page.width - name - date)
        page.next()


def add_first_page(
    workbook: Workbook,
    prefix: str,
    warnings: str,
    pointers: Callable[[Page], None] | None = None,
    limit_title: str = "Limit a day",
) -> None:
    """Add the sheet Summary.

    The recommendation's fields start with `prefix`. `warnings` is the condition under which there are any, and
    `pointers` writes the rows that point to other sheets.
    """
    page = Page(workbook, "Summary", [16.5] * 6)
    page.print_on_one_page()
    page.title("{{corridor}}", "Booking limits  |  {{date}}  |  {{basis}}")
    page.text("What to do", "heading", 22)
    page.text("{{decision}}", "lead", 36)
    page.next(8)
    product = Column("Product", "name", span=2)
    limit = Column(limit_title, "limit", WHOLE, 2)
    with page.only_if("shown_limits"), page.only_if("changes_current"):
        page.table("shown_limits", [product, limit, Column("Current limit", "current", WHOLE, 2)])
    with page.only_if("shown_limits"), page.only_if("not changes_current"):
        page.table("shown_limits", [product, limit._replace(span=4)])
    with page.only_if("shown_days"):
        limits = [Column(f"{name} limit", f"{name.lower()}_limit", WHOLE, 2) for name in ("Express", "Standard")]
        day = [Column("Day", "name"), Column("Slots", "capacity", WHOLE)]
        with page.only_if("not one_product"):
            page.table("shown_days", [*day, *limits], 17)
        with page.only_if("one_product"):
            page.table("shown_days", [*day, limits[1]._replace(title="Limit", span=4)], 17)
    page.heading("What it earns")
    page.paragraph("{{earnings}}")
    page.next(8)
    year = Column("Fares less trucking, a year", f"{prefix}annual_revenue", WHOLE, 2)
    trucked = Column("By truck a day", f"{prefix}excess", DECIMAL, 2)
    gain = Column("Gain a year", "promised_gain", MONEY_GAIN, 2)
    with page.only_if("promised_gain"), page.only_if("not gain_so_far"):
        page.figures([gain, year, trucked])
    with page.only_if("promised_gain"), page.only_if("gain_so_far"):
        page.figures(
            [Column("Gained so far", "gain_so_far", MONEY_GAIN, 2), gain._replace(title="Further gain a year"), year]
        )
    with page.only_if("not promised_gain"):
        page.figures([year._replace(span=3), trucked._replace(span=3)])
    with page.only_if("has_picture"):
        page.chart("gain", 200)
        page.next(8)
    if pointers:
        pointers(page)
    page.heading("How sure")
    page.paragraph("{{certainty}}")
    add_scorecard_line(page)
    with page.only_if(warnings):
        page.heading("What to check")
        page.paragraph("{{warnings.text}}")
    add_place_to_sign(page)
