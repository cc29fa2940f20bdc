"""How sure the recommendation is."""

from collections.abc import Iterator

from cfcm_xl.advice.decision import looks_cut_off
from cfcm_xl.advice.gains import Gain, Revenues
from cfcm_xl.advice.limits import shown_range
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.history import Evidence
from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.core.studies.uncertainty import Ranges
from cfcm_xl.style import Style
from cfcm_xl.titles import FROM_HISTORY, method_title

from . import backtest
from .groups import best_for_group
from .history import assumption_warnings
from .strategies import BEST_FOUND, IF_DEMAND_IS_RIGHT, proven_best

_LEAST_REGRET = 0.5
"""A smaller amount a year is not worth a sentence."""


def method(recommendation: Recommendation) -> str:
    """Return how the plan was found, in a word or two."""
    if recommendation.rests_on_history:
        return FROM_HISTORY
    plan = recommendation.plan
    is_proven = plan.proven and not recommendation.by_day and not recommendation.model.trucking_pays
    return method_title(plan.revenue_error, proven=is_proven)


def basis(recommendation: Recommendation) -> str:
    """Return what the plan rests on, for a heading."""
    case = recommendation.case
    if case.history and case.fits:
        return f"For the coming weeks, from {len(case.history.dates):,} days of history"
    if recommendation.rests_on_history:
        return FROM_HISTORY
    return f"{method(recommendation)} for the demand entered"


def certainty(recommendation: Recommendation, style: Style) -> str:
    """Return the first page's sentences. `confidence` has the detail."""
    if recommendation.good_until:
        return f"{backtest.in_short(recommendation, style)} {_run_again(recommendation)}"
    if error := recommendation.plan.revenue_error:
        claim = f"Revenue is an estimate, within {style.money(error)} a day"
    elif recommendation.plan.is_stop_alone:
        claim = "No better stop was found"
    elif not _search_is_proven(recommendation) or recommendation.model.trucking_pays:
        claim = BEST_FOUND
    elif group := recommendation.rerouting_group:
        claim = best_for_group(group, in_members_advice=True)
    else:
        revenues = Revenues(recommendation.plan.revenue, recommendation.traditional.revenue)
        claim = proven_best(
            is_capped=recommendation.is_capped,
            traditional_earns_more=Gain.between(revenues, recommendation.days_a_year).is_clear_loss,
            has_products=bool(recommendation.model.product_names),
        )
    return f"{claim}, {IF_DEMAND_IS_RIGHT}"


def confidence(recommendation: Recommendation, evidence: Evidence | None, style: Style) -> Iterator[str]:
    """Give a paragraph on the arithmetic and the demand and, with a history, one on the backtest."""
    if error := recommendation.plan.revenue_error:
        arithmetic = f"Revenue is simulated, to within {style.money(error)} a day."
    elif _search_is_proven(recommendation):
        arithmetic = "The arithmetic is exact."
    elif recommendation.plan.is_stop_alone:
        arithmetic = "The arithmetic is exact. No better stop was found; a slightly better one may exist."
    else:
        arithmetic = "The arithmetic is exact. These are the best limits found; slightly better ones may exist."

    if not evidence:
        yield f"{arithmetic} The result is only as good as the demand entered, which no history has checked."
        return
    if recommendation.case.fits and recommendation.is_fixed_and_alone:
        yield f"{arithmetic} {_ranges(evidence, style)}"
    else:
        yield arithmetic
    yield backtest.in_full(recommendation, style)


def outlook_sentences(recommendation: Recommendation) -> str:
    """Return which days count, and when to run it again. It is blank if no demand comes from a history."""
    case, outlook, half_life = recommendation.case, recommendation.outlook, recommendation.half_life
    if not (case.history and case.fits and outlook):
        return ""
    if not half_life:
        which_days = "All days that are not left out count alike." if outlook.left_out else "All days count alike."
    elif case.half_life:
        which_days = f"As the column Half-life says, a day {half_life:g} days back counts half."
    else:
        which_days = f"Demand has been moving, so a day {half_life:g} days back counts half."
    if recommendation.gain.is_for_safety:
        which_days += (
            " The gain over the current limits allows for busier and quieter weeks. The other figures of the model are "
            "for demand just as fitted."
        )
    return f"{which_days} {_run_again(recommendation)}"


def _search_is_proven(recommendation: Recommendation) -> bool:
    return recommendation.best.proven and not recommendation.by_day


def _run_again(recommendation: Recommendation) -> str:
    when = "now" if recommendation.is_out_of_date else f"by {recommendation.good_until}"
    clear = ", clear the limits entered elsewhere" if recommendation.case.has_older_limits else ""
    return (
        f"Run this again {when}: paste the newer export and the portfolio's sheet Limits in force{clear}, and press "
        "Create reports."
    )


def _ranges(evidence: Evidence, style: Style) -> str:
    recommendation, ranges = evidence.alone, evidence.ranges
    if not ranges:
        return "Demand is a guess, with no range: a class stopped at its limit on every day."
    low, high = ranges.revenue
    text = (
        f"Demand is an estimate: with 90% confidence these limits earn {style.money(low)} to {style.money(high)} a day"
    )
    text += "." if recommendation.by_day else _range_of_best_pair(recommendation, ranges, style)
    if looks_cut_off(recommendation.case) or any(assumption_warnings(evidence)):
        text += " That covers chance alone, not what the warnings say of demand."
    return text


def _range_of_best_pair(recommendation: Recommendation, ranges: Ranges, style: Style) -> str:
    """Return the end of a sentence, and perhaps one more."""
    lowest, highest = (recommendation.lifted_like_plan(limits) for limits in (ranges.lowest, ranges.highest))
    express, standard = (shown_range(lowest, highest, product, 0) for product in (EXPRESS, STANDARD))
    limits = standard if recommendation.case.one_product else f"{express} for Express and {standard} for Standard"
    text = f", and the best limit is {limits}."
    regret = recommendation.yearly_gain(ranges.regret)
    if regret >= _LEAST_REGRET:
        text += f" There is a 1 in 20 chance that other limits earn over {style.money(regret)} a year more."
    return text
