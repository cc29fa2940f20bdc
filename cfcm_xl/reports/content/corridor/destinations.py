"""Where the penalty comes from, and how much the choice of trucking cost matters."""

from dataclasses import replace

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.what_ifs.plan import plan_cheapest_first
from cfcm_xl.case import Destination
from cfcm_xl.reports.content.records import flag, plan_record
from cfcm_xl.reports.engine.fields import Chart, Content, Money
from cfcm_xl.titles import TITLES

from .section import Section

_MOST_BARS = 12
"""With more destinations, the smallest share the last bar."""


def _add_destinations(content: Content, advice: CorridorAdvice) -> None:
    case = advice.case
    destinations = case.destinations or (Destination("All destinations", 1.0, case.model.penalty),)
    content.fields["has_destinations"] = flag(case.destinations)
    content.tables["destinations"] = [
        {"name": name, "share": share, "cost": Money(cost), "contribution": Money(share * cost)}
        for name, share, cost in destinations
    ]

    bars = sorted(((name, share * cost) for name, share, cost in destinations), key=lambda bar: -bar[1])
    if len(bars) > _MOST_BARS:
        largest, others = bars[: _MOST_BARS - 1], bars[_MOST_BARS - 1 :]
        bars = [*largest, (f"{len(others)} others", sum(amount for _, amount in others))]
    content.charts["destinations"] = Chart(
        "bar",
        "What each destination adds to the penalty",
        category_title="",
        value_title=f"Share times trucking cost{advice.style.in_currency}",
        categories=[name for name, _ in bars],
        series={"Contribution": [amount for _, amount in bars]},
    )


def _add_costs(content: Content, advice: CorridorAdvice) -> None:
    """Add the best limits if every truck went to the cheapest destination, or to the dearest."""
    alone = advice.what_ifs.alone
    weighted = alone.model.penalty
    costs = [destination.cost for destination in advice.case.destinations if destination.share] or [weighted]
    content.tables["costs"] = []
    for name, penalty in (("Cheapest", min(costs)), ("Weighted", weighted), ("Dearest", max(costs))):
        best = advice.what_ifs.if_changed(replace(alone.model, penalty=penalty))
        content.tables["costs"].append({**plan_record(alone, best), "name": name, "penalty": Money(penalty)})


def _add_cheapest_first(content: Content, advice: CorridorAdvice) -> None:
    recommendation = advice.recommendation
    revenue = plan_cheapest_first(recommendation)
    if revenue is not None:
        a_year = recommendation.yearly_gain(revenue, recommendation.plan.revenue)
        content.fields |= {"cheapest_first_revenue": Money(revenue), "cheapest_first_annual_gain": Money(a_year)}


COSTS = Section(_add_costs, tables={"costs": ["name", "penalty", *TITLES]})
SECTIONS = [
    Section(_add_cheapest_first, ["cheapest_first_revenue", "cheapest_first_annual_gain"]),
    Section(
        _add_destinations,
        fields=["has_destinations"],
        tables={"destinations": ["name", "share", "cost", "contribution"]},
        charts=["destinations"],
    ),
    COSTS.with_prefix(),
]
