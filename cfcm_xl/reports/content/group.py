"""The content of a rerouting group's report."""

from collections.abc import Sequence

from cfcm_xl.advice.decision import Verdict
from cfcm_xl.advice.group_advice import GroupAdvice
from cfcm_xl.advice.limits import shown_limit
from cfcm_xl.advice.recommendation import GroupRecommendation, Recommendation
from cfcm_xl.advice.words.groups import group_certainty, group_headline, group_notes, group_warnings
from cfcm_xl.advice.words.scorecard import group_line
from cfcm_xl.core.limits.group_plan import total
from cfcm_xl.core.studies.group_replay import GroupReplay
from cfcm_xl.core.yard.result import Result, gain
from cfcm_xl.reports.content.records import flag, limits_record, paragraphs, plan_record, ratio, stamp
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, Schema, Value, column
from cfcm_xl.style import Style, listed
from cfcm_xl.titles import FROM_HISTORY, LIMITS, NOT_APPLICABLE, TITLES, method_title

_OWN_COLUMNS = (*LIMITS, "revenue")
"""A member's row also has these for the corridor by itself."""

SCHEMA = Schema(
    "group",
    fields=[
        "group",
        "date",
        "version",
        "advice",
        "basis",
        "certainty",
        "scorecard",
        "is_on_hold",
        "days_a_year",
        "containers",
        "revenue",
        "gain",
        "annual_gain",
    ],
    tables={
        "steps": ["name", "revenue", "rerouted", "excess", "gain", "annual_gain"],
        "members": ["name", *TITLES, "rerouted", "taken", "rerouting_cost", *(f"own_{name}" for name in _OWN_COLUMNS)],
        "days": ["day", "name", "capacity", *LIMITS],
        "products": ["name", "product", "own_limit", "limit"],
        "replay": ["name", "rerouted", "revenue"],
        "warnings": ["text"],
    },
    charts=["gains", "member_gains"],
)


def group_content(advice: GroupAdvice) -> Content:
    group, members, style = advice.recommendation, advice.members, advice.style
    separate = _step(group, "Separate limits", group.separate)
    rerouted = _step(group, "The same, with rerouting", group.rerouted)
    joint = _step(group, "Joint limits, with rerouting", group.plan)

    content = Content(stamp())
    content.fields |= {
        "group": group.name,
        "advice": group_headline(group, style),
        "basis": FROM_HISTORY if group.rests_on_history else method_title(0, proven=group.plan[0].proven),
        "certainty": group_certainty(group),
        "scorecard": group_line(advice.scorecards, style),
        "is_on_hold": flag(group.decision.verdict is Verdict.ON_HOLD),
        "days_a_year": group.days_a_year,
        "containers": style.containers,
        "revenue": joint["revenue"],
        "gain": joint["gain"],
        "annual_gain": joint["annual_gain"],
    }
    content.tables = {
        "steps": [separate, rerouted, joint],
        "members": [_member(member) for member in members],
        "days": [record for member in members for record in _days(member, group.day_names)],
        "products": [record for member in members for record in _products(member)],
        "warnings": paragraphs([*group_warnings(group), *group_notes(group)]),
    }
    if group.replay:
        content.tables["replay"] = _replay(group.replay)

    member_gains: list[Record] = [{"name": member.case.name, "annual_gain": member.gain.a_year} for member in members]
    together: Record = {"name": "Together", "annual_gain": group.gain.a_year}
    content.charts["gains"] = _gain_chart("Gain over separate limits", [rerouted, joint], style)
    content.charts["member_gains"] = _gain_chart("Who gains", [*member_gains, together], style)
    return content


def portfolio_line(group: GroupRecommendation, report: Value) -> Record:
    """Return the group's line in the portfolio.

    The ranking already holds `plan_annual_gain`. On top of it comes `annual_gain`: what rerouting adds to the limits
    that the plan is compared with.
    """
    without_rerouting = [member.baseline for member in group.alone]
    return {
        "name": group.name,
        "members": listed(case.name for case in group.cases),
        "plan_annual_gain": Money(group.gain.a_year),
        "annual_gain": Money(group.yearly_gain(group.baseline, without_rerouting)),
        "report": report,
    }


def _step(group: GroupRecommendation, name: str, results: Sequence[Result]) -> Record:
    """Return one step from separate limits to joint ones, with its gain over the separate limits."""
    return {
        "name": name,
        "revenue": Money(total(results)),
        "rerouted": sum(result.rerouted for result in results),
        "excess": sum(result.excess for result in results),
        "gain": ratio(gain(total(results), total(group.separate))),
        "annual_gain": Money(group.yearly_gain(results, group.separate)),
    }


def _member(member: Recommendation) -> Record:
    case, plan = member.case, member.plan
    own = plan_record(member.alone, member.alone.plan)
    return {
        **plan_record(member, plan),
        **{f"own_{name}": own[name] for name in _OWN_COLUMNS},
        "name": case.name,
        "rerouted": plan.rerouted,
        "taken": plan.taken,
        "rerouting_cost": NOT_APPLICABLE if case.rerouting_cost is None else Money(case.rerouting_cost),
    }


def _days(member: Recommendation, day_names: Sequence[str]) -> list[Record]:
    """Return a member's limits on each day of the group's timetable. One without a timetable repeats its only day."""
    model = member.model
    if model.product_names:
        return []
    records: list[Record] = []
    for number, day_name in enumerate(day_names):
        day = number % len(model.days)
        record = limits_record(model, member.limits, day)
        records.append({**record, "day": day_name, "name": member.case.name, "capacity": model.days[day].capacity})
    return records


def _products(member: Recommendation) -> list[Record]:
    return [
        {
            "name": member.case.name,
            "product": name,
            "own_limit": shown_limit(member.alone.model, member.alone.limits, product),
            "limit": shown_limit(member.model, member.limits, product),
        }
        for product, name in enumerate(member.model.product_names)
    ]


def _replay(replay: GroupReplay) -> list[Record]:
    return [
        {"name": "By the model", "rerouted": replay.expected, "revenue": Money(replay.expected_revenue)},
        {"name": f"On {replay.days:,} recorded days", "rerouted": replay.rerouted, "revenue": Money(replay.revenue)},
    ]


def _gain_chart(title: str, records: Sequence[Record], style: Style) -> Chart:
    return Chart(
        "bar",
        title,
        category_title="",
        value_title=f"A year{style.in_currency}",
        categories=[str(record["name"]) for record in records],
        series={"Gain a year": column(records, "annual_gain")},
    )
