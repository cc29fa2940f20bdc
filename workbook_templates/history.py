"""The sheet Demand of corridor.xlsx has what the history shows, and the backtest."""

from openpyxl.workbook import Workbook

from .blocks import add_days, add_note_on_stop, limits_table
from .page import DECIMAL, MONEY, MONEY_GAIN, PERCENT, WHOLE, Column, Page, plan_columns


def add_history(workbook: Workbook) -> None:
    page = Page.dense(workbook, "Demand", [12.5] * 8)
    page.title("{{if has_history}}Demand from history", "{{corridor}}  |  {{history_period}}")
    _fits(page)
    with page.only_if("has_timetable"):
        page.heading("Limits by day")
        add_days(page, may_be_long=False)
    page.heading("Where the model's assumptions fail")
    page.paragraph("{{assumptions.text}}")
    with page.only_if("not reroutes"), page.only_if("levels"):
        _levels(page)
    with page.only_if("strategies"):
        page.heading("Ways to run the desk, on past days that the advice had not seen")
        earned = [Column("Earned a day", "revenue", MONEY, 2), Column("Gain a year", "annual_gain", MONEY_GAIN, 2)]
        share = Column("Share of perfect foresight", "of_foresight", PERCENT, 2)
        page.table("strategies", [Column("Way", "name", span=2), *earned, share])
    with page.only_if("not has_timetable"), page.only_if("tested_periods"):
        page.heading("Backtest: each period on advice from earlier days")
        earned = [Column("The advice earned", "revenue", MONEY, 2), Column("{{tested_base}}", "base", MONEY, 2)]
        limits_table(page, "tested_periods", [Column("Period", "name", span=2)], earned)
    with page.only_if("not reroutes"):
        _replay(page)


def _fits(page: Page) -> None:
    days = [Column("Demand", "name", span=2), Column("Days", "days", WHOLE)]
    with page.only_if("plans_for_other_demand"):
        observed = [Column("Observed mean", "observed_mean", DECIMAL), Column("Observed sd", "observed_sd", DECIMAL)]
        planned = [Column("Mean in the advice", "planned_mean", DECIMAL), Column("Its sd", "planned_sd", DECIMAL)]
        page.table("fits", [*days, Column("Days at the limit", "censored_days", WHOLE), *observed, *planned])
    with page.only_if("not plans_for_other_demand"):
        page.table("fits", [*days, Column("Mean", "mean", DECIMAL, 3), Column("Sd", "sd", DECIMAL, 2)])
    with page.only_if("not has_timetable"):
        page.text("{{fits.name}}: {{fits.reason}}")
        with page.only_if("not one_product"):
            page.charts(["express_fit", "standard_fit"], 170)
        with page.only_if("one_product"):
            page.chart("standard_fit", 170)


def _levels(page: Page) -> None:
    page.next(8)
    part, revenue = Column("Part of the history", "name", span=3), plan_columns("revenue")
    express, standard = (
        Column(f"{name} demand", f"{name.lower()}_demand", "#,##0.0") for name in ("Express", "Standard")
    )
    limits = plan_columns("express_limit", "standard_limit")
    with page.only_if("not one_product"):
        page.table("levels", [part, express, standard, *limits, *revenue])
    with page.only_if("one_product"):
        one = [standard._replace(title="Demand", span=2), limits[1]._replace(title="Limit", span=2)]
        page.table("levels", [part, *one, *revenue])
    add_note_on_stop(page)


def _replay(page: Page) -> None:
    page.heading("The actual days, replayed")
    after = [
        *plan_columns("revenue", "excess"),
        Column("Days with trucking", "trucking_chance", PERCENT),
        Column("Revenue by the model", "model_revenue", MONEY),
    ]
    limits_table(page, "plan_replay", [Column("Limits", "name", span=2)], after)
    page.text("{{plan_replay_note}}")
