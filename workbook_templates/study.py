"""This builds study.xlsx, the template of the scenario study."""

from collections.abc import Sequence

from openpyxl.workbook import Workbook

from cfcm_xl.reports.content.study import SCHEMA
from cfcm_xl.titles import HEADLINE

from .page import DECIMAL, MONEY, PERCENT, WHOLE, Column, Page, add_help, new_workbook, plan_columns

_POINTS = "+0.00%;-0.00%;0.00%"
_PAGE_WIDTH = 110
_MARKUP = Column("Mark-up", "markup", PERCENT)
_DEMAND = Column("Total demand", "demand", "0%")
_SHARE = Column("Express share", "express_share", "0%")
_PENALTY = Column("Penalty", "penalty", DECIMAL)
_GAINS = [
    Column("CFCM's gain", "gain", _POINTS),
    Column("Littlewood's gain", "littlewood_gain", _POINTS),
    Column("CFCM's lead", "lead", _POINTS),
]
_EXCESS = [
    Column("Littlewood's excess", "littlewood_excess", DECIMAL),
    Column("Traditional excess", "traditional_excess", DECIMAL),
]
_TERMS = "Gains are over the traditional offer, and the lead is CFCM's gain less Littlewood's."


def study_template() -> Workbook:
    workbook = new_workbook()
    _findings(workbook)
    for sheet, title, name, columns in (
        ("Mark-up and demand", "Gain by mark-up and total demand", "by_demand", [_MARKUP, _DEMAND, *_GAINS]),
        ("Express share", "Gain by Express share", "by_share", [_MARKUP, _SHARE, *_GAINS]),
        ("Penalty", "Gain by penalty", "by_penalty", [_MARKUP, _PENALTY, *_GAINS]),
    ):
        _means(workbook, sheet, title, name, columns, _TERMS)
    excess = [_SHARE, Column("CFCM's excess", "excess", DECIMAL), *_EXCESS]
    _means(workbook, "Excess", "Containers a day by truck", "excess", excess, terms="")
    _scenarios(workbook)
    add_help(workbook, SCHEMA)
    return workbook


def _findings(workbook: Workbook) -> None:
    page = Page(workbook, "Findings", [42, 15, 56])
    page.title("Scenario study", "{{scenario_count}} scenarios  |  {{date}}  |  cfcm_xl {{version}}")
    page.table("settings", [Column("Every combination of", "name"), Column("Values", "values", span=2)])
    page.text("Demand is Poisson, the lead time is 2 days, and the Standard fare is 1. All figures are exact.")
    page.heading("The paper's findings, tried on these scenarios")
    page.table("findings", [Column("Finding", "claim"), Column("Here", "verdict"), Column("Evidence", "evidence")])
    page.text(f"{_TERMS} The paper is van Riessen, Negenborn and Dekker (2017), doi:10.1007/s10696-017-9285-7.")


def _means(workbook: Workbook, sheet: str, title: str, name: str, columns: Sequence[Column], terms: str) -> None:
    """Add a sheet with the chart and the table `name`."""
    page = Page(workbook, sheet, [_PAGE_WIDTH / len(columns)] * len(columns))
    page.title(title, f"Means over all other settings. {terms}")
    page.chart(name, 300)
    page.next(10)
    page.table(name, columns)


def _scenarios(workbook: Workbook) -> None:
    columns = [
        Column("Capacity", "capacity", WHOLE),
        _MARKUP,
        _DEMAND,
        _SHARE,
        _PENALTY,
        *plan_columns(*HEADLINE),
        Column("Littlewood's Standard limit", "littlewood_standard_limit", WHOLE),
        Column("Littlewood's revenue", "littlewood_revenue", MONEY),
        Column("Traditional revenue", "traditional_revenue", MONEY),
        *_GAINS,
        *_EXCESS,
    ]
    page = Page(workbook, "Scenarios", [13.5] * len(columns), landscape=True)
    page.table("scenarios", columns)
    page.repeat_header()
    page.sheet.freeze_panes = "A2"
    page.sheet.auto_filter.ref = page.sheet.dimensions
