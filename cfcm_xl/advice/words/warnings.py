"""What a manager should know before acting. Each warning is at most two sentences, and ends in what to do."""

from collections.abc import Iterator

from cfcm_xl.advice.gains import Gain, Revenues
from cfcm_xl.advice.limits import shown_limit
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.history import Evidence
from cfcm_xl.case import Case
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.model import STANDARD
from cfcm_xl.core.studies.backtest import FIXED, TRADITIONAL
from cfcm_xl.core.yard.result import is_gain
from cfcm_xl.style import Style, beside
from cfcm_xl.titles import NO_LIMIT
from cfcm_xl.weekdays import WEEKDAYS
from cfcm_xl.year import is_other_week, timetable_year

from .groups import group_warnings
from .history import history_warnings
from .limits import limits_text


def all_warnings(recommendation: Recommendation, evidence: Evidence | None, style: Style) -> list[str]:
    """Return the warnings. Doubts about the demand come first, and notes on how the input was read last."""
    case = recommendation.case
    found = list(_record_looks_full(recommendation))
    found += history_warnings(recommendation, evidence, style) if evidence else []
    found += _limits_by_day_without_timetable(recommendation)
    found += _estimates(recommendation, style)
    found += _cap(recommendation, style)
    found += _year_of_departures(case)
    found += _trucking_pays(recommendation, style)
    found += _traditional_earns_more(recommendation, style)
    found += _fixed_limits_earn_more(recommendation, style)
    if recommendation.group:
        found += group_warnings(recommendation.group)
    elif case.group:
        found.append(
            f"The group {case.group} could not be solved, so this advice is for the corridor by itself. If it "
            "reroutes today, mend the group before you change its limits."
        )
    return [*found, *case.all_notes]


def _record_looks_full(recommendation: Recommendation) -> Iterator[str]:
    if recommendation.record_looks_full:
        yield (
            "The history looks like that of a desk which refuses what cannot leave in time, and would then understate "
            "demand. If that is your desk, do not use these limits: enter yes under Stop when full."
        )


def _limits_by_day_without_timetable(recommendation: Recommendation) -> Iterator[str]:
    case = recommendation.case
    if not case.in_force or case.day_names or recommendation.current:
        return
    rules = case.in_force.latest(range(len(WEEKDAYS)))
    if (rules != rules[0]).any():
        yield (
            "The Limits in force differ by weekday, but the corridor has no Timetable, so the gain is not over those "
            "limits. Add a Timetable to compare with them."
        )


def _estimates(recommendation: Recommendation, style: Style) -> Iterator[str]:
    if recommendation.stops_when_full:  # the first page gives the error of its one simulated figure
        return
    alone = recommendation.alone
    results = [alone.plan, alone.littlewood, alone.traditional] if alone.littlewood else [recommendation.plan]
    if error := max(result.revenue_error for result in results):
        yield (
            f"This corridor is too large to solve exactly at lead time {recommendation.model.lead_time}, so some "
            f"figures are estimates. Allow for {style.money(error)} a day either way, or shorten the lead time."
        )


def _cap(recommendation: Recommendation, style: Style) -> Iterator[str]:
    cap, current = recommendation.case.max_excess, recommendation.current
    if cap is None:
        return
    if current and not recommendation.within_cap(current):
        yield (
            f"The current limits break the cap: they send {beside(current.excess, cap)} {style.containers} a day by "
            f"truck, where {cap:g} is allowed. Change the limits, or raise the cap."
        )
    uncapped, best = recommendation.uncapped, recommendation.best
    if uncapped and is_gain(uncapped.revenue, best.revenue):
        cost = style.money(recommendation.yearly_gain(uncapped.revenue, best.revenue))
        limits = recommendation.limits_to_show(uncapped)
        if recommendation.stops_when_full:
            next_step = "run this again"
        elif (limits == limits[0]).all():
            next_step = f"accept {limits_text(recommendation, limits, style)}"
        else:
            next_step = "run this again for each day's limits"
        yield (
            f"Sending at most {cap:g} a day by truck costs {cost} a year. If that cap need not hold, clear it and "
            f"{next_step}."
        )


def _year_of_departures(case: Case) -> Iterator[str]:
    days, departures = len(case.model.days), case.model.departures
    if departures == days:
        return
    year = timetable_year(case.day_names, [])
    departures_a_year = year * departures / days
    if is_other_week(case.days_a_year, year) and not is_other_week(case.days_a_year, departures_a_year):
        yield (
            f"Days a year is {case.days_a_year}, which looks like a count of departures, but revenue is averaged "
            f"over all the timetable's days, {year} a year. If so, leave it out, or yearly figures are too low."
        )


def _trucking_pays(recommendation: Recommendation, style: Style) -> Iterator[str]:
    model = recommendation.model
    for product in recommendation.case.sold:
        name, fare = model.names[product], model.fares[product]
        if model.penalty > fare:
            continue
        could_earn_more = ""
        if shown_limit(model, recommendation.limits, product) != NO_LIMIT:
            limits = [limit for limit in recommendation.plan.limits[:, product] if limit < MAX_COUNT]
            could_earn_more = f", and a limit above {max([model.highest_limit(product), *limits])} could earn more"
        yield (
            f"The penalty ({style.price(model.penalty)}) is at or below the {name} fare ({style.price(fare)}), so "
            f"trucking pays for itself{could_earn_more}. Check the cost."
        )


def _traditional_earns_more(recommendation: Recommendation, style: Style) -> Iterator[str]:
    """Warn a corridor by itself if the traditional offer earns more by the model, and in any backtest too."""
    model, traditional = recommendation.model, recommendation.traditional
    if not recommendation.is_fixed_and_alone or recommendation.case.one_product:
        return
    if not recommendation.within_cap(traditional):
        return
    by_model = Gain.between(Revenues(traditional.revenue, recommendation.plan.revenue), recommendation.days_a_year)
    if not by_model.is_clear_gain:
        return
    lead = -recommendation.gain_over(TRADITIONAL, traditional).a_year
    if lead <= 0:
        return
    if model.product_names:
        product, others, limit = "the slowest product", "your other", shown_limit(model, traditional.limits, 0)
    else:
        product, others, limit = "Standard", "Express", shown_limit(model, traditional.limits, STANDARD)
    yield (
        f"Selling {product} alone, up to {limit} a day, would earn {style.money(lead)} a year more if {others} "
        "customers are willing to book it. Ask them before you drop what they book now."
    )


def _fixed_limits_earn_more(recommendation: Recommendation, style: Style) -> Iterator[str]:
    """Warn a desk that stops when full if fixed limits earn more, as they can by overbooking or by limiting Express."""
    fixed = recommendation.fixed
    if not fixed or not recommendation.surely_more(fixed.best, recommendation.plan):
        return
    lead = -recommendation.gain_over(FIXED, fixed.best).a_year
    if lead > 0:
        yield (
            f"Fixed limits that are kept even by truck would earn {style.money(lead)} a year more. If the desk can "
            "work that way, enter no under Stop when full."
        )
