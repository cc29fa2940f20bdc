"""The advice on a case as plain data. The top level describes the best single pair, as in release 1.0."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from cfcm_xl.core.model import Model
from cfcm_xl.core.studies.backtest import FORESIGHT, TRADITIONAL, Backtest
from cfcm_xl.core.studies.uncertainty import Ranges
from cfcm_xl.core.yard.result import Result
from cfcm_xl.titles import FIGURES, LIMITS, PRODUCT_FIGURES

from .morning import morning_rows
from .pricing import ExpressGain

if TYPE_CHECKING:
    from .case_advice import Advice

Data: TypeAlias = dict[str, Any]


def as_json(advice: Advice) -> Data:
    analysis, case, model = advice.analysis, advice.case, advice.case.model
    alone = analysis.alone
    pair = (advice.for_one_pair.analysis if case.history else alone).pair
    result = {"corridor": case.name, **_pair(model, pair), **_figures(model, pair), "penalty": model.penalty}
    if model.product_names:
        products = zip(model.product_names, pair.limits[0].tolist(), pair.acceptance, strict=True)
        result["products"] = [{"product": name, "limit": limit, "acceptance": share} for name, limit, share in products]
    if case.fits:
        result["fits"] = [
            {"name": name, "demand": str(fit.demand), "reason": fit.reason} for name, fit, *_ in case.fits
        ]
    if case.day_names:
        result["by_day"] = {**_figures(model, alone.best), "days": _days(model, case.day_names, alone.best)}
    result |= {"recommended": _recommended(advice), "warnings": advice.warnings}
    if analysis.current:
        result["current"] = {"limits": _limits(model, analysis.current), **_figures(model, analysis.current)}
    if (revenue := advice.for_one_pair.analysis.cheapest_first) is not None:
        result["cheapest_first"] = {"revenue": revenue, "recommended_revenue": analysis.cheapest_first}
    if group := advice.group:
        part, names = group.joint[group.cases.index(case)], () if model.product_names else group.day_names
        limits = dict.fromkeys(LIMITS) if names or model.product_names else _pair(model, part)
        result["in_group"] = {"group": group.name, **limits, **_figures(model, part)}
        result["in_group"] |= {"rerouted": part.rerouted, "taken": part.taken}
        if names:
            result["in_group"]["days"] = _days(model, names, part)
    if case.one_product:
        result["express_gain"] = list(map(_express_gain, advice.express_gains))
    if advice.with_morning and not isinstance(plan := analysis.morning, str):
        rules = [row._asdict() for row in morning_rows(analysis, plan)]
        result["morning"] = {**_figures(model, plan), "proven": plan.proven, "rules": rules}
    if advice.with_backtest and advice.evidence and advice.evidence.ranges:
        result["range"] = _range(advice.evidence.ranges)
    if advice.with_backtest and analysis.backtest:
        result["backtest"] = _backtest(analysis.backtest)
    return result


def _figures(model: Model, result: Result) -> Data:
    names = PRODUCT_FIGURES if model.product_names else FIGURES
    return {name: getattr(result, name) for name in (*names, "revenue_error")}


def _pair(model: Model, result: Result) -> Data:
    return {} if model.product_names else {name: getattr(result, name) for name in LIMITS}


def _limits(model: Model, result: Result) -> Any:
    return (result.limits[0] if model.product_names else result.limits).tolist()


def _days(model: Model, names: Sequence[str], result: Result) -> list[Data]:
    days = zip(names, result.days, strict=True)
    return [{"day": name, **_pair(model, day), **_figures(model, day)} for name, day in days]


def _recommended(advice: Advice) -> Data:
    analysis, model, plan = advice.analysis, advice.case.model, advice.analysis.plan
    kind: Data = {"kind": "by_day" if analysis.day_names else "pair"}
    if model.product_names:
        kind = {"kind": "products", "proven": plan.proven}
    return {
        **kind,
        "limits": _limits(model, plan),
        **_figures(model, plan),
        "days_a_year": analysis.days_a_year,
        "gain_over_current": analysis.gain.share if analysis.current else None,
        "gain_over_traditional": analysis.gain_over(TRADITIONAL, analysis.traditional).share,
        "annual_gain": analysis.gain.a_year,
        "gain_basis": "backtest" if analysis.gain.on_unseen_days else "model",
        "half_life": analysis.half_life,
        "keep_current": analysis.keep_current,
        "advice": advice.headline,
    }


def _express_gain(found: ExpressGain) -> Data:
    figures, limits = found._asdict(), found.plan.limits
    del figures["plan"]
    return figures | dict(zip(LIMITS, (limits[0] if len(limits) == 1 else limits.T).tolist(), strict=True))


def _range(ranges: Ranges) -> Data:
    ends = zip(LIMITS, ranges.lowest[0].tolist(), ranges.highest[0].tolist(), strict=True)
    bounds = {name: [low, high] for name, low, high in ends} if len(ranges.lowest) == 1 else {}
    return {"revenue": list(ranges.revenue), **bounds}


def _backtest(test: Backtest) -> Data:
    periods = [
        {
            "first_day": str(test.dates(span)[0]),
            "last_day": str(test.dates(span)[1]),
            "limits": limits.tolist(),
            "revenue": {way: revenue for way, revenue in test.revenue(span).items() if way != FORESIGHT},
        }
        for span, limits in zip(test.spans, test.limits, strict=True)
    ]
    return {
        "revenue": {FORESIGHT: None, **test.revenue()},
        "periods": periods,
        "periods_left_out": 0,  # a released key: no fit is refused any more
        "censored_days": test.blind_days,
    }
