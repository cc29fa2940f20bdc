"""What each result is called wherever a user sees it: formulas, the command line and reports."""

TITLES = {
    "express_limit": "Express limit",
    "standard_limit": "Standard limit",
    "revenue": "Revenue",
    "utilisation": "Utilisation",
    "excess": "Excess",
    "trucking_chance": "Chance of trucking",
    "express_acceptance": "Express accepted",
    "standard_acceptance": "Standard accepted",
    "carry_over": "Carried over",
}
"""By the name of the attribute of a Plan, which is also the JSON key and the template field."""

LIMITS = ("express_limit", "standard_limit")
LIMIT_COLUMNS = tuple(TITLES[name] for name in LIMITS)
"""These columns hold the limits of the time, in Limits in force and in a History."""
FIGURES = tuple(name for name in TITLES if name not in LIMITS)
PRODUCT_FIGURES = ("revenue", "utilisation", "excess")
HEADLINE = (*LIMITS, *PRODUCT_FIGURES)
BY_TRUCK = "By truck"
"""Excess, in reports and in the terminal. Formulas and JSON keep the released name."""
PORTFOLIO = "portfolio"
"""The overview of all corridors has this file name."""
FROM_HISTORY = "From history"
NO_LIMIT = "no limit"
UNTIL_FULL_TITLE = "until full"
"""This stands in place of a limit or a stop, where a desk that stops when full has none."""
NOT_APPLICABLE = "n/a"

MOST_DAYS_SHOWN = 7
"""The limits or stops of a longer timetable do not fit on the first page."""


def estimate_label(revenue_error: float) -> str:
    return f"Estimate: revenue ±{revenue_error:,.2f} a day" if revenue_error else "Exact"


def marked_if_estimate(name: str, revenue_error: float) -> str:
    return f"{name} (estimate, ±{revenue_error:,.2f} a day)" if revenue_error else name


def method_title(revenue_error: float, *, proven: bool) -> str:
    if revenue_error:
        return "Estimate"
    return "Proven best" if proven else "Best found"
