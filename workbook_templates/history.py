"""The sheet Demand of corridor.xlsx has what the history shows, and the backtest."""

from openpyxl.workbook import Workbook

from cfcm_xl.titles import HEADLINE

from .page import DECIMAL, MONEY, PERCENT, WHOLE, Column, Page, plan_columns

_LIMITS_AND_REVENUE = plan_columns(*HEADLINE[:3])
_EARNS = {
    "recommended": "Recommended earns",
    "littlewood": "Littlewood earns",
    "current": "Current limits earn",
    "morning": "Morning limits earn",
    "until_full": "Booking until full earns",
    "stop": "A Standard stop earns",
}


def add_note_on_rerouting(page: Page) -> None:
    with page.only_if("reroutes"):
        page.text("The limits on this sheet are for the corridor by itself, without rerouting. Keep to the joint ones.")


def add_note_on_stop(page: Page) -> None:
    with page.only_if("stops_when_full"):
        page.text("The limits here are fixed ones, to compare cases by. The desk keeps to the advice on the Summary.")


def add_history(workbook: Workbook) -> None:
    page = Page(workbook, "Demand", [25] + [14] * 6)
    page.title("Demand from history", "{{corridor}}  |  {{history_period}}")
    counts = [Column("Days", "days", WHOLE), Column("Days at the limit", "censored_days", WHOLE)]
    moments = {"Observed mean": "observed_mean", "Observed sd": "observed_sd", "Fitted mean": "mean", "Fitted sd": "sd"}
    moment_columns = [Column(title, name, DECIMAL) for title, name in moments.items()]
    page.table("fits", [Column("Demand", "name"), *counts, *moment_columns])
    page.text("{{fits.name}}: {{fits.reason}}")
    with page.only_if("outlook"):
        page.heading("Demand in the coming weeks, which the advice uses")
        moments_ahead = [Column("Mean", "mean", DECIMAL), Column("Sd", "sd", DECIMAL)]
        page.table("outlook", [Column("Demand", "name", span=5), *moments_ahead])
    with page.only_if("ranges"):
        page.heading("How far the best limits could be from these")
        bounds = [
            Column("Express limit", "express_limit", WHOLE),
            Column("90% range", "express_range", WHOLE, 2),
            Column("Standard limit", "standard_limit", WHOLE),
            Column("90% range", "standard_range", WHOLE, 2),
        ]
        page.table("ranges", [Column("Day", "name"), *bounds])
        page.text(
            "From seeded resampling of the recorded days. The recommended limits earn {{revenue_low}} to "
            "{{revenue_high}} a day. There is a 1 in 20 chance that other limits earn over "
            "{{wrong_end_cost}} a year more."
        )
    page.heading("Where the model's assumptions fail")
    page.paragraph("{{assumptions.text}}")
    with page.only_if("levels"):
        page.next(8)
        means = [Column(f"{name} demand", f"{name.lower()}_demand", "#,##0.0") for name in ("Express", "Standard")]
        page.table("levels", [Column("Part of the history", "name", span=2), *means, *_LIMITS_AND_REVENUE])
        add_note_on_stop(page)
    page.heading("The actual days, replayed")
    page.table(
        "plan_replay",
        [
            Column("Limits", "name"),
            *_LIMITS_AND_REVENUE,
            *plan_columns("excess"),
            Column("Days with trucking", "trucking_chance", PERCENT),
            Column("Revenue by the model", "model_revenue", MONEY),
        ],
    )
    page.text("{{plan_replay_note}}")
    add_note_on_rerouting(page)
    page.chart("express_fit", 170)
    page.chart("standard_fit", 170)
    page.heading("Backtest: each period on limits chosen from earlier days")
    page.paragraph("{{backtest_note}}")
    with page.only_if("backtest"), page.only_if("not backtest_has_stop"):
        _periods(page, "recommended", "littlewood", "current", "morning")
    with page.only_if("backtest_has_stop"), page.only_if("not stops_when_full"):
        _periods(page, "recommended", "current", "until_full", "stop")
    with page.only_if("backtest_has_stop"), page.only_if("stops_when_full"):
        _periods(page, "stop", "until_full", "current", "morning")
    with page.only_if("backtest"), page.only_if("not gain_is_tested"):  # Otherwise it is on the first page.
        page.chart("backtest", 240)


def _periods(page: Page, *strategies: str) -> None:
    revenues = [Column(_EARNS[name], name, MONEY) for name in strategies]
    page.table("backtest", [Column("Period", "name"), *plan_columns(*HEADLINE[:2]), *revenues])
