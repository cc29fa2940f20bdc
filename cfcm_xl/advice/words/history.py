"""What a history says against the model."""

import calendar
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from cfcm_xl.advice.decision import Verdict
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.history import Evidence, Season
from cfcm_xl.core.history.record import History
from cfcm_xl.core.history.unentered import refused_below_limit, stop_not_entered
from cfcm_xl.core.model import CLASSES
from cfcm_xl.core.studies.walk_forward import FIRST_DAYS
from cfcm_xl.style import Style, listed, pile_text
from cfcm_xl.weekdays import WEEKDAYS

from .left_out import days_left_out, stretches

_MONTHS = 12
_SMALL_RAISE = 1
"""How often a limit was reached shows well enough what so many containers more would win. Beyond that it is a fit."""
_RECORD_REFUSALS = "To find out, record refused requests: in the History, or under Refused in the Booking settings"


def history_warnings(recommendation: Recommendation, evidence: Evidence, style: Style) -> Iterator[str]:
    """Give all warnings that come from the history, the gravest first."""
    history = evidence.history
    yield from _piles(history)
    yield from _tighter_than_entered(evidence)
    if evidence.alone.is_out_of_date:
        yield (
            f"The history is old: it ends on {history.dates[-1]}, so this advice was for the weeks up to "
            f"{evidence.alone.good_until}. Add the days since then, and run this again."
        )
    yield from days_left_out(evidence)
    if evidence.shortfall:
        yield (
            f"On the recorded days the recommended limits would have earned {style.money(evidence.replayed_revenue)} "
            f"a day, {evidence.shortfall:.0%} less than the model expects. See the sheet Demand before you rely on the "
            "revenue."
        )
    if evidence.alone.case.fits and len(history.dates) < FIRST_DAYS:
        yield (
            f"The history has only {len(history.dates)} days, so demand, and with it the limits and the revenue, is "
            "known only roughly. Run this again as more days come in."
        )
    yield from assumption_warnings(evidence, with_hidden_demand=_hidden_demand_is_news(recommendation, evidence))


def _hidden_demand_is_news(recommendation: Recommendation, evidence: Evidence) -> bool:
    """Return whether requests that the record does not show are worth a warning.

    Good limits hide requests on most days, month after month. So a team that keeps its Limits in force is warned only
    if the advice counts on such requests, and not while its limits stay or come down.
    """
    current = recommendation.current
    if not recommendation.case.in_force or not current:
        return True
    if recommendation.decision.verdict is Verdict.KEEP:
        return False
    if recommendation.stops_when_full or current.has_stop:
        return True
    raised_by = (recommendation.plan.limits - current.limits).clip(0).mean(axis=0)
    return any(raised_by[CLASSES.index(name)] > _SMALL_RAISE for name in _classes_among(evidence.hidden_demands))


def _classes_among(demands: Sequence[str]) -> list[str]:
    return [name for name in CLASSES if any(each.startswith(name) for each in demands)]


def _piles(history: History) -> Iterator[str]:
    by_class = zip(CLASSES, history.piles, strict=True)
    piles = [pile_text(name, pile, history.dates) for name, own_piles in by_class for pile in own_piles]
    by_limits = zip(history.limits, history.piles, strict=True)
    is_below_a_limit = any(np.isfinite(limits[pile.last]) for limits, own_piles in by_limits for pile in own_piles)
    whole = (
        "; if bookings are refused whole, paste the export, or give --limits to cfcm demand" if is_below_a_limit else ""
    )
    if piles:
        yield (
            f"{'; '.join(piles)}. If that was a booking limit, demand is understated and this advice is wrong: enter "
            f"it under Limits in force, from the day on which it began{whole}."
        )


def _tighter_than_entered(evidence: Evidence) -> Iterator[str]:
    case, history = evidence.alone.case, evidence.history
    remedy = "Enter what the desk uses under Limits in force, or paste that sheet from the last portfolio."
    if case.stops_when_full:
        stop = stop_not_entered(history, case.model, case.in_force)
        if stop is not None:
            yield (
                f"The last weeks show a Standard stop of {stop} that was not entered, so the desk may already have the "
                f"gain that is promised. {remedy}"
            )
    elif case.current_limits is not None and (classes := refused_below_limit(history)):
        yield (
            f"In the last four weeks {listed(CLASSES[product] for product in classes)} requests were refused that "
            f"the current limits had room for, so the desk may already have the gain that is promised. {remedy}"
        )


def assumption_warnings(evidence: Evidence, *, with_hidden_demand: bool = True) -> Iterator[str]:
    """Give a warning for each assumption of the model that the history speaks against."""
    hidden = evidence.hidden_demands
    if hidden and evidence.history.rooms is not None:  # a pattern in such counts is the yard's, and not demand's
        if with_hidden_demand:
            yield (
                f"The desk often had no room left for {listed(_classes_among(hidden))}, so the record cannot show how "
                f"high demand goes, and revenue and the gain are rough estimates. {_RECORD_REFUSALS}."
            )
        return
    doubts = evidence.doubts
    case = evidence.alone.case
    follows_recent_days = bool(case.fits) and not evidence.counts_every_day  # wherever a trend or a shift is clear
    if doubts.change and (doubts.change.kind == "months" or not follows_recent_days):
        yield f"{_two_levels(evidence, doubts.change.kind)} {_remedy(evidence)}"
    if doubts.trends and not follows_recent_days:
        trends = [
            f"{CLASSES[product]} from about {max(first, 0):.1f} to {max(last, 0):.1f}"
            for product, (first, last) in doubts.trends.items()
        ]
        yield f"Demand has a trend, {' and '.join(trends)} a day. {_remedy(evidence)}"
    if doubts.weekdays:
        patterns = [f"{CLASSES[product]} from {_extremes(means)}" for product, means in doubts.weekdays.items()]
        yield (
            f"Demand has a weekday pattern, {' and '.join(patterns)}, but the limits are alike on all days. "
            "Add a Timetable."
        )
    if hidden and with_hidden_demand:
        yield (
            f"Most days stop at the limit for {listed(hidden)}, so the record cannot show how high demand goes, or "
            f"what a higher limit would win. {_RECORD_REFUSALS}."
        )


def link_between_classes(evidence: Evidence) -> Iterator[str]:
    """Say if the classes are busy together. The limits allow for that, but the model's figures do not."""
    correlation = evidence.doubts.correlation
    if correlation is not None and not evidence.alone.case.stops_when_full:
        days, trucking = ("the same", "more") if correlation > 0 else ("different", "less")
        yield f"Express and Standard tend to be busy on {days} days. Expect {trucking} trucking than the model says."


def _extremes(means: list[float]) -> str:
    """Return the quietest and the busiest weekday, as in "3.1 on Sat to 9.0 on Mon"."""
    quietest, busiest = np.nanargmin(means), np.nanargmax(means)
    return f"{means[quietest]:.1f} on {WEEKDAYS[quietest]} to {means[busiest]:.1f} on {WEEKDAYS[busiest]}"


def _two_levels(evidence: Evidence, kind: str) -> str:
    def described(season: Season) -> str:
        express, standard = season.means
        return f"{when(evidence, season)} ({express:.1f} Express and {standard:.1f} Standard requests a day)"

    busy, quiet = evidence.seasons
    high, low = f"high {described(busy)}", f"low {described(quiet)}"
    if kind != "shift":
        return f"Demand has a season: it is {high}, and {low}."
    first, second = (high, low) if busy.days[0] else (low, high)
    return f"Demand shifted in level: it was {first}, and {second}."


def _remedy(evidence: Evidence) -> str:
    """Say what to do about a demand that moves."""
    case = evidence.alone.case
    if not case.fits:
        return "The demand entered does not follow that: leave it blank to use the history."
    if evidence.counts_every_day:
        return "All days count alike, as Half-life says: leave that blank to follow recent days."
    return "These limits are for its present level: run this again as it turns."


def when(evidence: Evidence, season: Season) -> str:
    """Return a season's months, or else its dates."""
    dates, change = evidence.usual.dates, evidence.doubts.change
    if change and change.kind == "months":
        months = sorted({date.month for date in itertools.compress(dates, season.days)})
        return f"in {listed((calendar.month_abbr[month] for month in months), _MONTHS)}"
    return " and ".join(stretches(dates, season.days))
