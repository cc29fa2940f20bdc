"""This builds portfolio.xlsx, the template of the overview of all corridors."""

from openpyxl.workbook import Workbook

from cfcm_xl.advice.what_ifs.pricing import QUOTED_MARKUP, QUOTED_SHARE
from cfcm_xl.reports.content.portfolio import SCHEMA
from cfcm_xl.titles import LIMITS

from .page import DECIMAL, GAIN, MONEY, MONEY_GAIN, PERCENT, WHOLE, Column, Page, add_help, new_workbook, plan_columns


def portfolio_template() -> Workbook:
    workbook = new_workbook()
    _scorecard(workbook)
    _ranking(workbook)
    _chart(workbook)
    _refused(workbook)
    _notes(workbook)
    add_help(workbook, SCHEMA)
    return workbook


def _scorecard(workbook: Workbook) -> None:
    page = Page(workbook, "Scorecard", [40, 12, 12, 7, 15, 16, 13, 13, 12, 10, 10], landscape=True)
    page.title("{{if scorecard}}Have the limits paid?", "Scorecard  |  {{date}}  |  cfcm_xl {{version}}")
    page.text("{{scorecard}}", "lead", 32)
    page.text("{{scorecard_note}}")
    with page.only_if("scores"):
        page.chart("gain_so_far", 190)
        page.next(8)
        since, gain = Column("Counted since", "since", WHOLE, 2), Column("Gain so far", "gain", MONEY_GAIN, 2)
        refused = Column("Refused requests, in {{containers}}", "turned_away", WHOLE, 4)
        page.table(
            "scores", [Column("Corridor", "name"), since, gain, Column("Give or take", "error", WHOLE, 2), refused]
        )
    page.heading("Each stretch of limits, on its average day")
    dates = [Column("From", "from", WHOLE), Column("To", "to", WHOLE), Column("Days", "days", WHOLE)]
    earned = [Column("Earned", "revenue", MONEY), Column("Expected", "expected", MONEY)]
    flows = [Column("Utilisation", "utilisation", PERCENT), Column("By truck", "excess", DECIMAL)]
    refused = Column("Refused", "refused", DECIMAL)
    page.table("periods", [Column("Corridor", "name"), *dates, *plan_columns(*LIMITS), *earned, *flows, refused])
    page.text(
        "Earned is fares less trucking, and rises and falls with demand. The gain allows for that: it runs the first "
        "limits, a corridor's earliest under Limits in force, on the same requests."
    )


def _ranking(workbook: Workbook) -> None:
    widths = [6, 40, 13, 8, 17, 13, 11, 11, 11, 12, 13, 9, 13, 10, 8]
    page = Page(workbook, "Portfolio", widths, landscape=True)
    page.title("Which corridor first", "Ranked by money a year  |  {{date}}  |  cfcm_xl {{version}}")
    page.text("{{summary}}", "lead", 40)
    page.next(8)
    limits = []
    for advised in plan_columns(*LIMITS):
        limits += [Column(f"Current {advised.title}", f"current_{advised.field}", WHOLE), advised]
    columns = [
        Column("Rank", "rank"),
        Column("Corridor", "name"),
        Column("Gain a year", "annual_gain", MONEY_GAIN),
        Column("Gain", "gain", GAIN),
        Column("Over", "base", WHOLE),
        Column("Gain is from", "gain_basis", WHOLE),
        *limits,
        *plan_columns("revenue", "excess"),
        Column("Limits are", "basis", WHOLE),
        Column("Warnings", "warning_count", WHOLE),
        Column("Report", "report", WHOLE, style="link"),
    ]
    page.table("ranking", columns)
    page.repeat_header()
    totals = ["{{total." + each.field + "}}" if each.field in SCHEMA.tables["total"] else None for each in columns]
    page.line(columns, totals, "total")
    page.text(
        "The gain is over the current limits where they were given. The traditional offer is Standard for all "
        "customers. The gain is from past days that the advice had not seen where the history can show that, and "
        "otherwise from the model. Limits by day show as a range. Revenue is fares less trucking."
    )
    page.text(
        "The sheet Limits in force has each advised change, except for Products. Hand it to the booking system. Next "
        "month, paste it into your input workbook with the newer export, without any row that you did not follow."
    )
    gains = [Column("Gain a year", "annual_gain", MONEY_GAIN), Column("Gain", "gain", GAIN)]
    with page.only_if("stops"):
        page.heading("If the desk refuses what cannot leave in time")
        stop = Column("Standard", "standard_stop", WHOLE, 2)
        alone = Column("Booking until full alone adds a year", "until_full_gain", MONEY_GAIN, 9)
        page.table("stops", [Column("Corridor", "name", span=2), *gains, stop, alone])
        page.text("These gains are over the limits above. For such a desk, enter yes under Stop when full.")
    with page.only_if("express"):
        page.heading("Where to introduce Express first")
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
