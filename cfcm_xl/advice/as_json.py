"""The advice on a corridor as plain data. docs/reports.md lists the keys."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from cfcm_xl.core.limits.stop import BestStop
from cfcm_xl.core.model import EXPRESS, STANDARD, Model
from cfcm_xl.core.studies.backtest import FORESIGHT, TRADITIONAL, Backtest
from cfcm_xl.core.studies.scorecard import Scorecard
from cfcm_xl.core.studies.uncertainty import Ranges
from cfcm_xl.core.yard.full_desk import stops_or_none
from cfcm_xl.core.yard.result import Result
from cfcm_xl.titles import FIGURES, LIMITS, PRODUCT_FIGURES

from .corridor_advice import CorridorAdvice
from .recommendation import GroupRecommendation, Recommendation
from .single_pair import best_single_pair
from .what_ifs.mornings import Mornings
from .what_ifs.plan import cheapest_first, plan_cheapest_first
from .what_ifs.pricing import ExpressGain

Data: TypeAlias = dict[str, Any]


def as_json(advice: CorridorAdvice, *, morning: bool, backtest: bool) -> Data:
    """Return the corridor's object. Its top level describes the best single pair, as in release 1.0."""
    recommendation, case, model = advice.recommendation, advice.case, advice.case.model
    pair = best_single_pair(recommendation)
    data = {"corridor": case.name, **_pair(model, pair), **_figures(model, pair), "penalty": model.penalty}
    if model.product_names:
        products = zip(model.product_names, pair.limits[0].tolist(), pair.acceptance, strict=True)
        data["products"] = [{"product": name, "limit": limit, "acceptance": share} for name, limit, share in products]
    if case.fits:
        data["fits"] = [
            {"name": each.name, "demand": str(each.fit.demand), "reason": each.fit.reason} for each in case.fits
        ]
    if case.day_names:
        by_day = recommendation.alone.best
        data["by_day"] = {**_figures(model, by_day), "days": _days(model, case.day_names, by_day)}

    data["recommended"] = _recommended(recommendation) | {"advice": advice.headline}
    data["warnings"] = advice.warnings
    if (recommendation.offers_stop or recommendation.stops_when_full) and advice.best_stop:
        data["stop_when_full"] = _stop_when_full(advice.best_stop)
    if current := recommendation.current:
        data["current"] = {"limits": _limits(model, current), **_figures(model, current)}
        if current.has_stop:
            data["current"]["standard_stop"] = stops_or_none(current.stops)
    if advice.scorecard:
        data["scorecard"] = _scorecard(advice.scorecard)
    if (revenue := cheapest_first(case, model, pair)) is not None:
        data["cheapest_first"] = {"revenue": revenue, "recommended_revenue": plan_cheapest_first(recommendation)}
    if group := recommendation.group:
        data["in_group"] = _in_group(model, group, group.plan[group.index(case)])
    if case.one_product:
        data["express_gain"] = [_express_gain(each) for each in advice.express_gains]

    if morning and isinstance(advice.mornings, Mornings):
        plan, rules = advice.mornings.plan, [rule._asdict() for rule in advice.mornings.rules()]
        data["morning"] = {**_figures(model, plan), "proven": plan.proven, "rules": rules}
    if backtest and not recommendation.stops_when_full and advice.evidence and advice.evidence.ranges:
        data["range"] = _range(advice.evidence.ranges)
    if backtest and recommendation.backtest:
        data["backtest"] = _backtest(recommendation.backtest)
    return data


def _figures(model: Model, result: Result) -> Data:
    names = PRODUCT_FIGURES if model.product_names else FIGURES
    return {name: getattr(result, name) for name in (*names, "revenue_error")}


def _pair(model: Model, result: Result) -> Data:
    return {} if model.product_names else {name: getattr(result, name) for name in LIMITS}


def _limits(model: Model, result: Result) -> Any:
    """Return a limit for each of the Products, or else a pair for each day."""
    return result.limits[0].tolist() if model.product_names else result.limits.tolist()


def _days(model: Model, names: Sequence[str], result: Result) -> list[Data]:
    days = zip(names, result.days, strict=True)
    return [{"day": name, **_pair(model, day), **_figures(model, day)} for name, day in days]


def _recommended(recommendation: Recommendation) -> Data:
    model, plan, gain = recommendation.model, recommendation.plan, recommendation.gain
    kind: Data
    if model.product_names:
        kind = {"kind": "products", "proven": plan.proven}
    elif plan.is_stop_alone:
        kind = {"kind": "stop", "standard_stop": stops_or_none(plan.stops)}
    elif recommendation.day_names:
        kind = {"kind": "by_day"}
    else:
        kind = {"kind": "pair"}
    return {
        **kind,
        "limits": None if plan.is_stop_alone else _limits(model, plan),
        **_figures(model, plan),
        "days_a_year": recommendation.days_a_year,
        "gain_over_current": gain.share if recommendation.current else None,
        "gain_over_traditional": recommendation.gain_over(TRADITIONAL, recommendation.traditional).share,
        "annual_gain": gain.a_year,
        "gain_basis": gain.basis.value,
        "half_life": recommendation.half_life,
        "keep_current": recommendation.decision.keeps_current,
    }


def _stop_when_full(best: BestStop) -> Data:
    return {
        "standard_stop": stops_or_none(best.plan.stops),
        "revenue": best.plan.revenue,
        "until_full_revenue": best.until_full.revenue,
        "revenue_error": max(best.plan.revenue_error, best.until_full.revenue_error),
    }


def _scorecard(card: Scorecard) -> Data:
    periods = [
        {
            "from": str(period.first),
            "to": str(period.last),
            "days": period.days,
            "revenue": period.revenue,
            "expected": period.expected,
            "utilisation": period.utilisation,
            "excess": period.excess,
            "express_refused": period.refused[EXPRESS],
            "standard_refused": period.refused[STANDARD],
        }
        for period in card.periods
    ]
    return {"periods": periods, "gain": card.gain, "gain_is_estimate": card.is_estimate, "gain_error": card.gain_error}


def _in_group(model: Model, group: GroupRecommendation, part: Result) -> Data:
    has_one_pair = not group.day_names and not model.product_names
    limits = _pair(model, part) if has_one_pair else dict.fromkeys(LIMITS)
    data = {"group": group.name, **limits, **_figures(model, part), "rerouted": part.rerouted, "taken": part.taken}
    if group.day_names and not model.product_names:
        data["days"] = _days(model, group.day_names, part)
    return data


def _express_gain(found: ExpressGain) -> Data:
    """Return one case of adding Express. With a timetable, each of its two limits is a list by day."""
    limits = found.plan.limits
    express, standard = limits[0].tolist() if len(limits) == 1 else limits.T.tolist()
    return {
        "markup": found.markup,
        "share": found.share,
        "gain": found.gain.share,
        "annual_gain": found.gain.a_year,
        "express_limit": express,
        "standard_limit": standard,
    }


def _range(ranges: Ranges) -> Data:
    data: Data = {"revenue": list(ranges.revenue)}
    if len(ranges.lowest) == 1:
        for product, name in enumerate(LIMITS):
            data[name] = [int(ranges.lowest[0, product]), int(ranges.highest[0, product])]
    return data


def _backtest(backtest: Backtest) -> Data:
    periods = []
    for number, span in enumerate(backtest.spans):
        first, last = backtest.dates(span)
        advised: Data = {"limits": backtest.limits[number].tolist()}
        if backtest.stops:
            advised = {"limits": None, "standard_stop": stops_or_none(backtest.stops[number])}
        revenue = {strategy: earned for strategy, earned in backtest.revenue(span).items() if strategy != FORESIGHT}
        periods.append({"first_day": str(first), "last_day": str(last), **advised, "revenue": revenue})
    return {
        "revenue": {FORESIGHT: None, **backtest.revenue()},
        "periods": periods,
        "periods_left_out": 0,  # a released key: every period can be fitted
        "censored_days": backtest.blind_days,
    }
