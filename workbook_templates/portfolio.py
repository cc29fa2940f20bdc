"""This builds portfolio.xlsx, the template of the overview of all corridors."""

from openpyxl.workbook import Workbook

from cfcm_xl.advice.what_ifs.pricing import QUOTED_MARKUP, QUOTED_SHARE
from cfcm_xl.reports.content.portfolio import SCHEMA
from cfcm_xl.titles import HEADLINE

from .page import GAIN, MONEY_GAIN, WHOLE, Column, Page, add_help, new_workbook, plan_columns


def portfolio_template() -> Workbook:
    workbook = new_workbook()
    _ranking(workbook)
    _chart(workbook)
    _refused(workbook)
    _notes(workbook)
    add_help(workbook, SCHEMA)
    return workbook


def _ranking(workbook: Workbook) -> None:
    page = Page(workbook, "Portfolio", [7, 42, 13, 9, 17, 13, 10, 11, 14, 12, 9, 13, 14, 11, 9], landscape=True)
    page.title("Which corridor first", "Ranked by money a year  |  {{date}}  |  cfcm_xl {{version}}")
    page.text("{{summary}}", "lead", 40)
    page.next(8)
    page.table(
        "ranking",
        [
            Column("Rank", "rank"),
            Column("Corridor", "name"),
            Column("Gain a year", "annual_gain", MONEY_GAIN),
            Column("Gain", "gain", GAIN),
            Column("Over the", "base", WHOLE),
            Column("Gain is from", "gain_basis", WHOLE),
            *plan_columns(*HEADLINE),
            Column("Limits are", "basis", WHOLE),
            Column("Morning limits add a year", "morning_gain", MONEY_GAIN),
            Column("Warnings", "warning_count", WHOLE),
            Column("Report", "report", WHOLE, style="link"),
        ],
    )
    page.repeat_header()
    page.text(
        "The gain is over the current limits or, where none were given, over the traditional offer: Standard for all "
        "customers. It is from past days that the advice had not seen where the history can show that, and otherwise "
        "from the model. Limits by day show as a range. Revenue is fares less trucking. Morning limits are for a desk "
        "that can change its limits daily; above lead time 2 their gain is simulated."
    )
    with page.only_if("express"):
        page.heading("Where to introduce Express first")
        gains = [Column("Gain a year", "annual_gain", MONEY_GAIN), Column("Gain", "gain", GAIN)]
        page.table("express", [Column("Corridor", "name", span=2), *gains, Column("It pays", "starts", WHOLE, 11)])
        page.text(
            f"At a mark-up of {QUOTED_MARKUP:.0%}, if {QUOTED_SHARE:.0%} of customers take it. That share is a guess."
        )
    with page.only_if("groups"):
        page.heading("Rerouting groups: their corridors' gains above, added up")
        columns = [Column("Group", "name", span=2), Column("Gain a year", "plan_annual_gain", MONEY_GAIN)]
        page.table(
            "groups",
            [*columns, Column("Corridors", "members", WHOLE, 11), Column("Report", "report", WHOLE, style="link")],
        )


def _chart(workbook: Workbook) -> None:
    page = Page(workbook, "Chart", [140], landscape=True)
    page.title("{{if has_gain}}Where new limits pay most", "{{date}}")
    page.sheet.merge_cells("A4:A5")
    page.put(1, "{{chart.ranking}}", "note")
    page.next(200)
    page.next(200)


def _refused(workbook: Workbook) -> None:
    page = Page(workbook, "Refused", [36, 110], landscape=True)
    page.title("{{if has_refused}}Refused input", "Mend these and run the reports again.")
    page.table("refused", [Column("Corridor", "corridor"), Column("Reason", "reason")])
    page.repeat_header()


def _notes(workbook: Workbook) -> None:
    page = Page(workbook, "Notes", [73, 73], landscape=True)  # LibreOffice shrinks no single column to fit.
    page.title("{{if notes}}How the input was read", "What was left out, merged or chosen.")
    page.paragraph("{{notes.text}}")
