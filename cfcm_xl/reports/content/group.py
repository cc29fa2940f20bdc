"""The content of a rerouting group's report."""

from collections.abc import Sequence

from cfcm_xl.advice.group_analysis import GroupAnalysis
from cfcm_xl.advice.groups import group_certainty, group_headline, group_notes, group_warnings
from cfcm_xl.core.limits.group_plan import total
from cfcm_xl.core.yard.result import Result, gain
from cfcm_xl.reports.content.records import any_record, ratio, stamp
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, Schema, Value, column
from cfcm_xl.style import listed
from cfcm_xl.titles import FROM_HISTORY, LIMITS, NOT_APPLICABLE, TITLES, method_title

SCHEMA = Schema(
    "group",
    fields=[
        "group",
        "date",
        "version",
        "advice",
        "basis",
        "certainty",
        "days_a_year",
        "containers",
        "revenue",
        "gain",
        "annual_gain",
    ],
    tables={
        "steps": ["name", "revenue", "rerouted", "excess", "gain", "annual_gain"],
        "members": [
            "name",
            *TITLES,
            "rerouted",
            "taken",
            "rerouting_cost",
            *(f"own_{name}" for name in (*LIMITS, "revenue")),
        ],
        "days": ["day", "name", "capacity", *LIMITS],
        "products": ["name", "product", "own_limit", "limit"],
        "replay": ["name", "rerouted", "revenue"],
        "warnings": ["text"],
    },
    charts=["gains", "member_gains"],
)


def group_content(advice: GroupAnalysis) -> Content:
    joint, style = advice.joint, advice.style

    def step(name: str, results: Sequence[Result]) -> Record:
        return {
            "name": name,
            "revenue": Money(total(results)),
            "rerouted": sum(each.rerouted for each in results),
            "excess": sum(each.excess for each in results),
            "gain": ratio(gain(total(results), total(advice.separate))),
            "annual_gain": Money(advice.annual_gain(results, advice.separate)),
        }

    steps = [
        step("Separate limits", advice.separate),
        step("The same, with rerouting", advice.rerouted),
        step("Joint limits, with rerouting", joint),
    ]
    content = Content({name: steps[-1][name] for name in ("revenue", "gain", "annual_gain")})
    content.fields |= {
        **stamp(),
        "group": advice.name,
        "advice": group_headline(advice),
        "basis": FROM_HISTORY if advice.rests_on_history else method_title(0, proven=joint[0].proven),
        "certainty": group_certainty(advice),
        "days_a_year": advice.days_a_year,
        "containers": style.containers,
    }
    members = list(zip(advice.cases, joint, advice.separate, strict=True))
    content.tables = {
        "steps": steps,
        "members": [
            {
                **any_record(case.model, plan),
                **{f"own_{name}": any_record(case.model, own)[name] for name in (*LIMITS, "revenue")},
                "name": case.name,
                "rerouted": plan.rerouted,
                "taken": plan.taken,
                "rerouting_cost": NOT_APPLICABLE if case.rerouting_cost is None else Money(case.rerouting_cost),
            }
            for case, plan, own in members
        ],
        "days": [
            {
                "day": day,
                "name": case.name,
                "capacity": case.model.days[at % len(case.model.days)].capacity,
                **{name: getattr(plan.days[at], name) for name in LIMITS},
            }
            for case, plan, _ in members
            for at, day in enumerate(() if case.model.product_names else advice.day_names)
        ],
        "products": [
            {"name": case.name, "product": name, "own_limit": int(own.limits[0, at]), "limit": int(plan.limits[0, at])}
            for case, plan, own in members
            for at, name in enumerate(case.model.product_names)
        ],
        "warnings": [{"text": text} for text in (*group_warnings(advice), *group_notes(advice))],
    }
    if replay := advice.replay:
        content.tables["replay"] = [
            {"name": "By the model", "rerouted": replay.expected, "revenue": Money(replay.expected_revenue)},
            {
                "name": f"On {replay.days:,} recorded days",
                "rerouted": replay.rerouted,
                "revenue": Money(replay.revenue),
            },
        ]
    content.charts["gains"] = Chart(
        "bar",
        "Gain over separate limits",
        "",
        f"A year{style.in_currency}",
        [str(each["name"]) for each in steps[1:]],
        {"Gain a year": column(steps[1:], "annual_gain")},
    )
    names = [*(case.name for case in advice.cases), "Together"]
    amounts = {"Gain a year": [*(advice.part(at).gain.a_year for at in range(len(advice.cases))), advice.gain.a_year]}
    content.charts["member_gains"] = Chart("bar", "Who gains", "", f"A year{style.in_currency}", names, amounts)
    return content


def portfolio_line(advice: GroupAnalysis, report: Value) -> Record:
    """The ranking holds the group's gain. On top of it comes what rerouting adds to the limits compared with."""
    return {
        "name": advice.name,
        "members": listed(case.name for case in advice.cases),
        "plan_annual_gain": Money(advice.gain.a_year),
        "annual_gain": Money(advice.annual_gain(advice.base, [each.base.result for each in advice.members])),
        "report": report,
    }
