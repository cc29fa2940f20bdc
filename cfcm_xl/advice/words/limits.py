"""What the desk should do, for someone who has never seen the model."""

from collections.abc import Iterator

from cfcm_xl.advice.decision import Verdict
from cfcm_xl.advice.limits import shown_limit
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.core.model import Limits
from cfcm_xl.core.studies.backtest import CURRENT
from cfcm_xl.style import Style, about, listed
from cfcm_xl.titles import MOST_DAYS_SHOWN, NO_LIMIT
from cfcm_xl.weekdays import WEEKDAYS, weekdays

from .stop import IN_TIME, advised_stop, stop_text
from .strategies import IN_A_SENTENCE, from_when

_MOST_DAYS_NAMED = 5


def what_to_do(recommendation: Recommendation, style: Style) -> str:
    """Return the sentences that open the advice."""
    decision = recommendation.decision
    sentences = [f"Keep {IN_A_SENTENCE[recommendation.as_named(CURRENT)]}."] if decision.keeps_current else []
    if recommendation.plan.is_stop_alone:
        sentences.append(advised_stop(recommendation, style))
    else:
        sentences += [_what_to_accept(recommendation, style), *_closures(recommendation)]
        if recommendation.stops_when_full:
            sentences.append(f"Within those limits, accept only bookings {IN_TIME}.")
        if recommendation.plan.has_stop:
            sentences.append(f"Also {stop_text(recommendation, recommendation.plan, style)}.")
        if recommendation.stops_when_full and not decision.keeps_current:
            sentences.append("Under the cap on trucking, limits do better than a Standard stop.")
    if recommendation.starts_on:
        sentences.append(from_when(recommendation.starts_on, decision))
    if recommendation.reroutes:
        sentences.append("Reroute what does not fit, and change limits only together with the whole group.")
    if decision.verdict is Verdict.ON_HOLD:
        whose = "" if recommendation.case.name in decision.cut_off else f" of {listed(decision.cut_off)}"
        sentences.append(f"Do not act on this yet: the history{whose} looks cut off by a limit that was not entered.")
    return " ".join(sentences)


def limits_text(recommendation: Recommendation, limits: Limits, style: Style, *, unit: str = "") -> str:
    """Return limits as in "14 Express and 7 Standard", or "14 Express, and Standard with no limit".

    A `unit`, such as "a day", follows the numbers.
    """
    return _in_words(_by_name(recommendation, limits, style), unit)


def _by_name(recommendation: Recommendation, limits: Limits, style: Style) -> dict[str, int | str]:
    """Return the shown limit of each product that is sold. The only product of a corridor needs no name."""
    case, model = recommendation.case, recommendation.model
    return {
        style.containers if case.one_product else model.names[product]: shown_limit(model, limits, product)
        for product in case.sold
    }


def _in_words(limits: dict[str, int | str], unit: str) -> str:
    limited = [f"{limit} {name}" for name, limit in limits.items() if limit != NO_LIMIT]
    unlimited = [name for name, limit in limits.items() if limit == NO_LIMIT]
    parts = []
    if limited:
        parts.append(f"{listed(limited)} {unit}".rstrip())
    if unlimited:
        parts.append(f"{listed(unlimited)} with no limit")
    return ", and ".join(parts)


def _what_to_accept(recommendation: Recommendation, style: Style) -> str:
    case = recommendation.case
    limits = _by_name(recommendation, recommendation.limits, style)
    on_sale = {name: limit for name, limit in limits.items() if limit != 0}
    has_no_limit = set(on_sale.values()) == {NO_LIMIT}

    if recommendation.differs_by_day:
        if has_no_limit and not any(_closures(recommendation)):  # the days differ only where nothing departs
            return "Accept every booking, with no limit, but keep Express closed on days with no departure."
        if len(recommendation.model.days) > MOST_DAYS_SHOWN:
            return "Set the limits by day, as on the sheet Timetable."
        return "Set the limits by day."
    if not on_sale:
        within_cap = "" if case.max_excess is None else " within the cap"
        return f"Accept no bookings: none adds revenue{within_cap}."
    if has_no_limit:
        return "Accept every booking, with no limit."
    unit = "a day" if case.one_product else f"{style.containers} a day"
    return f"Accept up to {_in_words(on_sale, unit)}."


def _closures(recommendation: Recommendation) -> Iterator[str]:
    """Say which requests a limit of 0 turns away, since a reader would not expect that from the limits alone."""
    model, limits, day_names = recommendation.model, recommendation.limits, recommendation.day_names
    closed, turned_away = [], []
    for product, name in enumerate(model.names):
        asked = [day.demands[product].mean for day in model.days]
        days = [day for day, mean in enumerate(asked) if mean > 0 and limits[day, product] == 0]
        if not days:
            continue
        requests = sum(asked[day] for day in days)
        if limits[:, product].any():
            closed.append(f"{name} on {listed((day_names[day] for day in days), _MOST_DAYS_NAMED)}")
            turned_away.append(f"{about(requests)} {name}")
        else:
            yield f"This closes {name}, and turns away all its requests: {about(requests / len(asked))} a day."
    if closed:
        is_week = len(day_names) <= len(WEEKDAYS) and weekdays(day_names)
        cycle = "a week" if is_week else f"every {len(day_names)} days"
        yield f"That closes {', and '.join(closed)}, and turns away {' and '.join(turned_away)} requests {cycle}."
