"""What a fare change must earn back, and what it costs if demand is not as given."""

from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.advice.pricing import break_even_factors
from cfcm_xl.core.checks import MAX_PRICE, CfcmError
from cfcm_xl.core.model import CLASSES, EXPRESS, STANDARD
from cfcm_xl.core.studies.what_if import with_demand_times
from cfcm_xl.core.yard.result import evaluate_limits
from cfcm_xl.reports.content.records import plan_record, ratio
from cfcm_xl.reports.engine.fields import Content, Money, Share, Struck
from cfcm_xl.titles import NOT_APPLICABLE, TITLES

from .section import Section

_QUOTED = 0.1
_DEMAND_CHANGES = (-0.2, -0.1, 0.1, 0.2)


def _break_even(content: Content, advice: Advice) -> None:
    analysis, model, sentences = advice.analysis.alone, advice.analysis.alone.model, []
    records = content.tables["break_even"] = []
    for product, (name, today) in enumerate(zip(CLASSES, model.fares, strict=True)):
        mean = sum(day.demands[product].mean for day in model.days) / len(model.days)
        for change, factor in break_even_factors(analysis, product).items() if mean and today else ():
            fare = min(today * (1 + change), MAX_PRICE)
            records.append(
                {
                    "name": name,
                    "change": Share(change),
                    "fare": Money(fare),
                    "demand": NOT_APPLICABLE if factor is None else mean * factor,
                    "demand_change": ratio(None if factor is None else factor - 1),
                }
            )
            if change == _QUOTED and factor is not None and factor < 1:
                sentences.append(
                    f"At {analysis.style.price(fare)}, you can lose up to {1 - factor:.0%} of {name} requests."
                )
    content.fields["break_even_note"] = " ".join(sentences)


def _demand_off(content: Content, advice: Advice) -> None:
    analysis = advice.analysis
    if analysis.in_group:
        return
    records = content.tables["demand_off"] = []
    for change in _DEMAND_CHANGES:
        try:
            model = with_demand_times(analysis.model, dict.fromkeys((EXPRESS, STANDARD), 1 + change))
        except CfcmError:  # beyond our size limits
            continue
        kept, best = evaluate_limits(model, analysis.plan.limits, rough=model.is_large), analysis.if_changed(model)
        revenue = Money(kept.revenue) if analysis.within_cap(kept) else Struck(kept.revenue)
        lost = Money(analysis.annual_gain(best.revenue, kept.revenue))
        records.append({**plan_record(best), "change": Share(change), "kept_revenue": revenue, "annual_gain": lost})


SECTIONS = [
    Section(_break_even, ["break_even_note"], {"break_even": ["name", "change", "fare", "demand", "demand_change"]}),
    Section(_demand_off, tables={"demand_off": ["change", "kept_revenue", "annual_gain", *TITLES]}),
]
