"""Where the penalty comes from, and how much the choice of trucking cost matters."""

from collections.abc import Sequence
from dataclasses import replace

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.what_ifs.plan import plan_cheapest_first
from cfcm_xl.case import Destination
from cfcm_xl.reports.content.records import flag, plan_record
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record
from cfcm_xl.titles import TITLES

from .section import Section

_MOST_SHOWN = 12
"""With more destinations, those that add least to the penalty share the last bar, and the last row of a short table."""
_COLUMNS = ["name", "share", "cost", "contribution"]


def _add_destinations(content: Content, advice: CorridorAdvice) -> None:
    case = advice.case
    destinations = case.destinations or (Destination("All destinations", 1.0, case.model.penalty),)
    largest = _largest_first(destinations)
    content.fields["has_destinations"] = flag(case.destinations)
    content.tables["destinations"] = _records(destinations)
    content.tables["main_destinations"] = _records(largest)
    content.charts["destinations"] = Chart(
        "bar",
        "What each destination adds to the penalty",
        category_title="",
        value_title=f"Share times trucking cost{advice.style.in_currency}",
        categories=[destination.name for destination in largest],
        series={"Contribution": [share * cost for _, share, cost in largest]},
    )


def _records(destinations: Sequence[Destination]) -> list[Record]:
    return [
        {"name": name, "share": share, "cost": Money(cost), "contribution": Money(share * cost)}
        for name, share, cost in destinations
    ]


def _largest_first(destinations: Sequence[Destination]) -> list[Destination]:
    ranked = sorted(destinations, key=lambda each: -each.share * each.cost)
    if len(ranked) <= _MOST_SHOWN:
        return ranked
    others = ranked[_MOST_SHOWN - 1 :]
    share = sum(each.share for each in others)
    mean_cost = sum(each.share * each.cost for each in others) / share if share else 0.0
    return [*ranked[: _MOST_SHOWN - 1], Destination(f"{len(others)} others", share, mean_cost)]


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
        tables={"destinations": _COLUMNS, "main_destinations": _COLUMNS},
        charts=["destinations"],
    ),
    COSTS.with_prefix(),
]
