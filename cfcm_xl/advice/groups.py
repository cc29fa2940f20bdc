"""The advice on a rerouting group, in words."""

from collections.abc import Iterator

from cfcm_xl.core.limits.group_plan import total
from cfcm_xl.core.yard.result import gain
from cfcm_xl.style import listed

from .analysis import SLIGHT
from .group_analysis import GroupAnalysis
from .group_days import unequal_years
from .headline import compared

_NO_COSTS = "No corridor of the group has a Rerouting cost, so none can send anything. Enter one to see what that adds."


def group_headline(group: GroupAnalysis) -> str:
    if not group.group.senders:
        return "Set each corridor's limits by itself, as below: nothing can be rerouted."
    decision = "keep the current limits" if group.keep_current else "use the joint limits below"
    text = f"Reroute what does not fit, and {decision}. That earns {_money(group)}"
    worth = gain(total(group.joint), total(group.separate))
    if worth is not None and worth < SLIGHT:
        text += " Rerouting itself adds next to nothing here."
    return text


def group_certainty(group: GroupAnalysis) -> str:
    if group.tried:
        return "The gain is that on past days, each planned from earlier days alone. Run this again every month."
    if group.rests_on_history:
        return "These figures come from the model, and the history cannot confirm them. Run this again every month."
    found = "No other fixed limits earn more" if group.joint[0].proven else "These are the best limits found"
    return f"{found}, if demand is as entered. That is for you to check."


def member_line(group: GroupAnalysis) -> str:
    """For each member's own advice."""
    if not group.group.senders:
        return ""
    return (
        f"These limits hold with rerouting, if the whole group {group.name} follows its joint limits: see the group's "
        f"report. Together it earns {_money(group)}"
    )


def _no_senders(group: GroupAnalysis) -> str:
    if all(case.rerouting_cost is None for case in group.cases):
        return _NO_COSTS
    return f"Rerouting costs as much as trucking in the group {group.name}, so it adds nothing. Check its cost."


def _money(group: GroupAnalysis) -> str:
    names = {each.base.name for each in group.members}
    name = names.pop() if len(names) == 1 else "current limits, or else the traditional offer,"
    name = name.replace("traditional offer", "traditional offer (Standard for all customers)")
    text = f"{group.style.money(total(group.joint))} a day"
    if not group.keep_current:
        lead = ". On days that they had not seen, joint limits earned" if group.tried else ", which is"
        text += f"{lead} {compared(group.gain, f'{name} with rerouting', group.style)}"
    proviso = " This holds only if the corridors run on the same days: see the warnings."
    return f"{text}.{proviso if unequal_years(group.name, group.cases) else ''}"


def group_warnings(group: GroupAnalysis) -> Iterator[str]:
    if not group.group.senders:
        yield _no_senders(group)
    yield from filter(None, [unequal_years(group.name, group.cases)])
    if (replay := group.replay) and replay.correlation:
        yield (
            f"The corridors of the group {group.name} are busy on the same days: on {replay.days:,} recorded days the "
            f"joint limits would have rerouted {replay.rerouted:.2f} a day, where the model expects "
            f"{replay.expected:.2f}. Expect less from rerouting than it says."
        )


def group_notes(group: GroupAnalysis) -> Iterator[str]:
    """For the group's own report."""
    if len({case.days_a_year for case in group.cases}) > 1:
        yield (
            f"The corridors' years differ, so the gain is counted for the shortest: {group.days_a_year} days. Check "
            "Days a year."
        )
    members = list(zip(group.cases, group.group.savings, strict=True))
    if idle := [case.name for case, saving in members if case.rerouting_cost is not None and not saving]:
        yield (
            f"Rerouting costs as much as trucking, or more, for {listed(idle)}, which therefore sends nothing. Check "
            "the Rerouting cost."
        )
    if cheap := [case.name for case, saving in members if saving and case.model.trucking_pays]:
        yield (
            f"Trucking pays for itself on {listed(cheap)}, so part of the gain is from limits beyond its own capacity. "
            "Check the penalty."
        )
