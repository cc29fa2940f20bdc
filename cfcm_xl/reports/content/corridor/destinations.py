"""Where the penalty comes from, and how much the choice of trucking cost matters."""

from dataclasses import replace

from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.case import Destination
from cfcm_xl.reports.content.records import plan_record
from cfcm_xl.reports.engine.fields import Chart, Content, Money
from cfcm_xl.titles import TITLES

from .section import Section

_CHARTED = 12


def _add(content: Content, advice: Advice) -> None:
    analysis = advice.analysis
    penalty = analysis.model.penalty
    places = analysis.case.destinations or (Destination("All destinations", 1.0, penalty),)
    content.fields["has_destinations"] = "Yes" if analysis.case.destinations else ""
    content.tables["destinations"] = [
        {"name": name, "share": share, "cost": Money(cost), "contribution": Money(share * cost)}
        for name, share, cost in places
    ]
    parts = sorted(((place.name, place.share * place.cost) for place in places), key=lambda part: -part[1])
    if len(rest := parts[_CHARTED - 1 :]) > 1:
        parts[_CHARTED - 1 :] = [(f"{len(rest)} others", sum(amount for _, amount in rest))]
    content.charts["destinations"] = Chart(
        "bar",
        "What each destination adds to the penalty",
        "",
        f"Share times trucking cost{analysis.style.in_currency}",
        [name for name, _ in parts],
        {"Contribution": [amount for _, amount in parts]},
    )


def _costs(content: Content, advice: Advice) -> None:
    analysis, penalty = advice.analysis.alone, advice.analysis.model.penalty
    served = [place.cost for place in analysis.case.destinations if place.share] or [penalty]
    content.tables["costs"] = [
        plan_record(analysis.if_changed(replace(analysis.model, penalty=cost))) | {"name": name, "penalty": Money(cost)}
        for name, cost in (("Cheapest", min(served)), ("Weighted", penalty), ("Dearest", max(served)))
    ]


def _cheapest_first(content: Content, advice: Advice) -> None:
    analysis = advice.analysis
    if (revenue := analysis.cheapest_first) is not None:
        content.fields["cheapest_first_revenue"] = Money(revenue)
        content.fields["cheapest_first_annual_gain"] = Money(analysis.annual_gain(revenue, analysis.plan.revenue))


SECTIONS = [
    Section(_cheapest_first, ["cheapest_first_revenue", "cheapest_first_annual_gain"]),
    Section(_add, ["has_destinations"], {"destinations": ["name", "share", "cost", "contribution"]}, ["destinations"]),
    *Section(_costs, tables={"costs": ["name", "penalty", *TITLES]}).twice(),
]
