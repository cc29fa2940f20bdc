"""What a desk that stops when full should do."""

from collections import defaultdict

from cfcm_xl import clock
from cfcm_xl.advice.gains import Basis
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.stop import StopOption
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.history.record import GOOD_FOR
from cfcm_xl.core.yard.result import Result
from cfcm_xl.style import Style, listed, spanned
from cfcm_xl.titles import MOST_DAYS_SHOWN

from .strategies import compared

IN_TIME = "that can still leave in time"


def advised_stop(recommendation: Recommendation, style: Style) -> str:
    """Return the sentences that open the advice."""
    plan = recommendation.plan
    drop = ""
    if recommendation.case.current_limits is not None:
        drop = "Drop the current limits. "
    elif recommendation.current and not plan.has_stop:
        drop = "Drop the current stop. "
    if not plan.has_stop:
        stop = "stop" if recommendation.case.one_product else "Standard stop"
        return f"{drop}Book until full: accept every booking {IN_TIME}. No {stop} pays."
    what = stop_text(recommendation, plan, style)
    counting = ", counting today's bookings" if any(plan.stops) else ""
    return f"{drop}{what[0].upper()}{what[1:]}{counting}. Accept all else {IN_TIME}."


def stop_text(recommendation: Recommendation, plan: Result, style: Style) -> str:
    """Return a plan's stops, as in "stop Standard at 11 containers in the yard"."""
    stop = "stop" if recommendation.case.one_product else "stop Standard"
    in_yard = f"{style.containers} in the yard"
    if not any(plan.stops):
        return "accept no bookings" if recommendation.case.one_product else "accept no Standard"
    if len(set(plan.stops)) == 1:
        return f"{stop} at {_so_many(plan.stops[0], style)} in the yard"
    days_by_stop = defaultdict(list)
    for name, number in zip(recommendation.day_names, plan.stops, strict=True):
        if number < MAX_COUNT:
            days_by_stop[number].append(name)
    if len(plan.stops) > MOST_DAYS_SHOWN:
        return f"{stop} at {spanned(days_by_stop)} {in_yard}, by day"
    by_day = "; ".join(f"{number:,} on {listed(names)}" for number, names in days_by_stop.items())
    return f"{stop} at the day's number of {in_yard} ({by_day})"


def _so_many(number: int, style: Style, kind: str = "") -> str:
    return f"{number:,} {kind}{style.container if number == 1 else style.containers}"


def option(recommendation: Recommendation, found: StopOption | None, style: Style) -> str:
    """Return two sentences for a user who has not said which desk it is. They are blank if a stop adds nothing."""
    if found is None:
        return ""
    desk = "If your desk refuses what cannot leave in time, it should instead"
    gain = compared(found.gain, "these limits", style)
    earns = "On past days that earned" if found.gain.basis is Basis.BACKTEST else "That earns"
    remedy = "enter yes under Stop when full"
    if not found.plan.has_stop:
        return f"{desk} simply book until full, with no limits. {earns} {gain}: {remedy}."
    also = ", which even booking until full beats" if found.until_full_gain else ""
    return f"{desk} {stop_text(recommendation, found.plan, style)}. {earns} {gain}{also}: {remedy}."


# The page for the desk


def rule(recommendation: Recommendation, plan: Result, style: Style) -> str:
    """Return the rule in two sentences."""
    model, one_product = recommendation.model, recommendation.case.one_product
    standard = "bookings" if one_product else "Standard"
    within = "today" if model.lead_time == 1 else "today or tomorrow"
    if model.lead_time > 2:
        within = f"within {model.lead_time} days, today included"
    deadlines = within if one_product else f"Express today, and Standard {within}"
    in_time = (
        f"Accept a booking only if it and all earlier ones can still leave in time on the planned slots: {deadlines}."
    )
    if not plan.is_stop_alone:
        in_time = f"Accept up to the day's limits, which are on the Summary. {in_time}"
    if not any(plan.stops):
        return f"Accept no {standard}. {in_time}"
    if plan.has_stop:
        kind = "" if one_product else "Standard "
        number = f"the day's number of {kind}{style.containers}"
        if len(set(plan.stops)) == 1:
            number = _so_many(plan.stops[0], style, kind)
        counting = "" if model.lead_time == 1 else ": those that wait, plus today's bookings"
        return f"Accept {standard} until the yard holds {number}{counting}. {in_time}"
    return f"Book until full, with no other limit. {in_time}" if plan.is_stop_alone else in_time


def partly_fits(recommendation: Recommendation, plan: Result) -> str:
    """Return what to do with a booking of which only a part fits."""
    if not plan.has_stop:
        return "Offer the part that fits. If the booking cannot be split, refuse it."
    booking = "a booking" if recommendation.case.one_product else "a Standard booking"
    return (
        f"Offer the part that fits. If {booking} cannot be split, take it whole as long as the stop is not yet "
        "reached and all of it can leave in time. Otherwise refuse it."
    )


def holds_until(recommendation: Recommendation) -> str:
    """Return the date until which the page holds. Without a history, that is counted from today."""
    if recommendation.is_out_of_date:
        return (
            f"This was for the weeks up to {recommendation.good_until}, since the history is old. Ask for a new page."
        )
    date = recommendation.good_until or clock.today() + GOOD_FOR
    return f"This holds until {date}. Ask for a new page then, or sooner if the timetable or the fares change."


def beyond_full(recommendation: Recommendation, style: Style) -> str:
    """Return the floor for a container that no slot is left for."""
    penalty = style.price(recommendation.model.penalty)
    return f"One that cannot leave in time goes by truck, and must pay at least {penalty}."
