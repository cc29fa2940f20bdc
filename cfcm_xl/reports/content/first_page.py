"""The first page of a corridor with classes or with products: what to do, what it earns, and how sure that is."""

from cfcm_xl.advice.analysis import WAY_TITLES, Analysis
from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.advice.confidence import certainty
from cfcm_xl.advice.headline import MOST_DAYS_SHOWN, earnings, has_gain, reason, shown_limit, sources_of_gain
from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.core.studies.backtest import RECOMMENDED
from cfcm_xl.reports.engine.fields import Chart, Content, Money
from cfcm_xl.style import spanned_limits
from cfcm_xl.titles import NOT_APPLICABLE

FIELDS = ["decision", "earnings", "certainty", "promised_gain", "has_picture", "has_current"]
TABLES = {
    "shown_limits": ["name", "limit", "current"],
    "shown_days": ["name", "capacity", "express_limit", "standard_limit"],
}
CHARTS = ["gain"]


def add_first_page(content: Content, advice: Advice) -> None:
    analysis, model = advice.analysis, advice.analysis.model
    content.fields |= {
        "decision": advice.decision,
        "earnings": f"{earnings(analysis)} {reason(analysis)}".strip(),
        "certainty": certainty(analysis),
        "promised_gain": Money(analysis.gain.a_year) if has_gain(analysis) else None,
    }
    if not analysis.plan.differs_by_day:
        current = analysis.current.limits.T if analysis.current else None
        content.fields["has_current"] = "" if current is None else "Yes"
        content.tables["shown_limits"] = [
            {
                "name": model.names[at],
                "limit": shown_limit(analysis, at),
                "current": None if current is None else spanned_limits(current[at]),
            }
            for at in advice.case.sold
        ]
    elif len(model.days) <= MOST_DAYS_SHOWN:
        content.tables["shown_days"] = [
            {
                "name": name,
                "capacity": model.days[day].capacity,
                "express_limit": NOT_APPLICABLE if advice.case.one_product else shown_limit(analysis, EXPRESS, day),
                "standard_limit": shown_limit(analysis, STANDARD, day),
            }
            for day, name in enumerate(analysis.day_names)
        ]
    if has_gain(analysis) and (chart := _by_period(analysis) or _by_source(analysis)):
        content.charts["gain"], content.fields["has_picture"] = chart, "Yes"


def _by_period(analysis: Analysis) -> Chart | None:
    if not (test := analysis.judge):
        return None
    titles = {RECOMMENDED: "New limits", test.base: WAY_TITLES[test.base]}
    return Chart(
        "line",
        "What each earned on past days",
        "Period from",
        f"A day{analysis.style.in_currency}",
        [str(test.dates(span)[0]) for span in test.spans],
        {title: [test.revenue(span, [way])[way] for span in test.spans] for way, title in titles.items()},
    )


def _by_source(analysis: Analysis) -> Chart | None:
    if not (parts := sources_of_gain(analysis)):
        return None
    parts["Together"] = analysis.gain.a_year
    axis, amounts = f"A year{analysis.style.in_currency}", {"Gain a year": list(parts.values())}
    return Chart("bar", f"The difference from the {analysis.base.name}", "", axis, list(parts), amounts)
