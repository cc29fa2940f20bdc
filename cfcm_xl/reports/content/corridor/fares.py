"""What a fare change must earn back, and what it costs if demand is not as given."""

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.what_ifs.plan import if_demand_is_off
from cfcm_xl.advice.what_ifs.pricing import break_even_factors, changed_fare
from cfcm_xl.core.model import CLASSES
from cfcm_xl.reports.content.records import plan_record, ratio, sentences
from cfcm_xl.reports.engine.fields import Content, Money, Record, Share, Struck
from cfcm_xl.titles import NOT_APPLICABLE, TITLES

from .section import Section

_QUOTED_RISE = 0.1
"""The note above the table words this change of fare, as an example of how to read it."""


def _add_break_even(content: Content, advice: CorridorAdvice) -> None:
    model = advice.what_ifs.alone.model
    records: list[Record] = []
    examples = []
    for product, name in enumerate(CLASSES):
        mean = sum(day.demands[product].mean for day in model.days) / len(model.days)
        if not mean or not model.fares[product]:
            continue
        for change, factor in break_even_factors(advice.what_ifs, product).items():
            fare = changed_fare(model, product, change)
            records.append(
                {
                    "name": name,
                    "change": Share(change),
                    "fare": Money(fare),
                    "demand": NOT_APPLICABLE if factor is None else mean * factor,
                    "demand_change": ratio(None if factor is None else factor - 1),
                }
            )
            if change == _QUOTED_RISE and factor is not None and factor < 1:
                price = advice.style.price(fare)
                examples.append(f"At {price}, you can lose up to {1 - factor:.0%} of {name} requests.")
    content.tables["break_even"] = records
    content.fields["break_even_note"] = sentences(*examples)


def _add_demand_off(content: Content, advice: CorridorAdvice) -> None:
    recommendation = advice.recommendation
    if not recommendation.is_fixed_and_alone:
        return
    content.tables["demand_off"] = [
        {
            **plan_record(recommendation, best, model),
            "change": Share(change),
            "kept_revenue": Money(kept.revenue) if recommendation.within_cap(kept) else Struck(kept.revenue),
            "annual_gain": Money(recommendation.yearly_gain(best.revenue, kept.revenue)),
        }
        for change, model, kept, best in if_demand_is_off(advice.what_ifs)
    ]


SECTIONS = [
    Section(
        _add_break_even,
        fields=["break_even_note"],
        tables={"break_even": ["name", "change", "fare", "demand", "demand_change"]},
    ),
    Section(_add_demand_off, tables={"demand_off": ["change", "kept_revenue", "annual_gain", *TITLES]}),
]
