"""What a manager should know before acting on the recommendation."""

from collections.abc import Iterator

from cfcm_xl.case import Case
from cfcm_xl.core.model import STANDARD
from cfcm_xl.core.studies.backtest import TRADITIONAL
from cfcm_xl.core.yard.result import gain
from cfcm_xl.style import spanned
from cfcm_xl.titles import NO_LIMIT
from cfcm_xl.year import is_other_week, timetable_year

from .analysis import SLIGHT, Analysis
from .headline import limits_text, shown_limit


def warnings(analysis: Analysis) -> Iterator[str]:
    model, plan, style = analysis.model, analysis.plan, analysis.style
    if error := plan.revenue_error if model.product_names else analysis.alone.appraisal.revenue_error:
        yield (
            f"This corridor is too large to solve exactly at lead time {model.lead_time}, so some figures are "
            f"estimates. Allow for {style.money(error)} a day either way, or shorten the lead time."
        )
    yield from _untried(analysis)
    yield from _cap(analysis)
    yield from _year(analysis.case)
    for product, (name, fare) in enumerate(zip(model.names, model.fares, strict=True)):
        if model.penalty <= fare and (fare or not analysis.case.one_product):
            highest = max(model.highest_limit(product), plan.limits[:, product].max())
            more = (
                "" if shown_limit(analysis, product) == NO_LIMIT else f", and a limit above {highest} could earn more"
            )
            yield (
                f"The penalty ({style.price(model.penalty)}) is at or below the {name} fare ({style.price(fare)}), so "
                f"trucking pays for itself{more}. Check the cost."
            )
    if lead := _traditional_lead(analysis):
        limit = spanned(analysis.traditional.limits[:, STANDARD if not model.product_names else 0])
        alone, others = ("the slowest product", "your other") if model.product_names else ("Standard", "Express")
        yield (
            f"Selling {alone} alone, up to {limit} a day, would earn {style.money(lead)} a year more if {others} "
            "customers are willing to book it. Ask them before you drop what they book now."
        )


def _untried(analysis: Analysis) -> Iterator[str]:
    if not (yearly := analysis.untried_gain):
        return
    if analysis.in_group:
        whose, remedy = "the group", "Clear the group's current limits to see its new ones, use those"
    elif analysis.best.differs_by_day:
        whose, remedy = "you", "Clear the current limits to see the new ones by day, use those"
    else:
        whose, remedy = "you", f"Use {limits_text(analysis, analysis.best)} a day"
    yield (
        f"Demand has moved: if it stays as it is now, the current limits cost {whose} {analysis.style.money(yearly)} a "
        f"year, which past days cannot confirm. {remedy} for two weeks as a trial, and run this again."
    )


def _traditional_lead(analysis: Analysis) -> float:
    """What the traditional offer earns a year above the advice on a corridor by itself, if worth a mention."""
    if analysis.in_group or analysis.case.one_product or not analysis.within_cap(analysis.traditional):
        return 0.0
    lead = gain(analysis.traditional.revenue, analysis.plan.revenue) or 0.0
    return max(-analysis.gain_over(TRADITIONAL, analysis.traditional).a_year, 0.0) if lead >= SLIGHT else 0.0


def _cap(analysis: Analysis) -> Iterator[str]:
    cap, plan, current, style = analysis.case.max_excess, analysis.plan, analysis.current, analysis.style
    if cap is None:
        return
    if current and not analysis.within_cap(current):
        yield (
            f"The current limits break the cap: they send {current.excess:.3g} {style.containers} a day by truck, "
            f"where {cap:g} is allowed. Change the limits, or raise the cap."
        )
    if analysis.in_group or analysis.model.product_names:
        return
    best = analysis.uncapped
    if gain(best.revenue, analysis.best.revenue) != 0:
        yield (
            f"Sending at most {cap:g} a day by truck costs "
            f"{style.money(analysis.annual_gain(best.revenue, plan.revenue))} a year. If that cap need not hold, "
            f"clear it and accept {limits_text(analysis, best)}{', by day' * analysis.by_day}."
        )


def _year(case: Case) -> Iterator[str]:
    days, departures = case.model.days, case.model.departures
    if departures < len(days):
        year = timetable_year(case.day_names, [])
        if is_other_week(case.days_a_year, year) and not is_other_week(case.days_a_year, year * departures / len(days)):
            yield (
                f"Days a year is {case.days_a_year}, which looks like a count of departures, but revenue is averaged "
                f"over all the timetable's days, {year} a year. If so, leave it out, or yearly figures are too low."
            )
