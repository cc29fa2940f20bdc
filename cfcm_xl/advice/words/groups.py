"""The advice on a rerouting group."""

from collections.abc import Iterator

from cfcm_xl.advice.decision import Verdict
from cfcm_xl.advice.gains import Basis, Gain, Revenues
from cfcm_xl.advice.group_days import REMEDY, running_week
from cfcm_xl.advice.recommendation import GroupRecommendation, last_coming_change
from cfcm_xl.core.limits.group_plan import total
from cfcm_xl.style import Style, listed
from cfcm_xl.year import is_other_week

from .strategies import BEST_FOUND, IF_DEMAND_IS_RIGHT, compared, from_when, gain_for_safety, proven_best


def group_headline(group: GroupRecommendation, style: Style) -> str:
    """Return what the group should do, and what that earns."""
    if not group.reroutes:
        return "Set each corridor's limits by itself, as below: nothing can be rerouted."
    limits = "keep the current limits" if group.decision.keeps_current else "use the joint limits below"
    sentences = [f"Reroute what does not fit, and {limits}."]
    if start := last_coming_change(group.cases):
        sentences.append(from_when(start, group.decision))
    if group.decision.verdict is Verdict.ON_HOLD:
        sentences.append(
            f"Do not act on this yet: the history of {listed(group.decision.cut_off)} looks cut off by a limit that "
            "was not entered."
        )
    sentences.append(f"That earns {_earnings(group, style)}")
    if Gain.between(Revenues(total(group.plan), total(group.separate)), group.days_a_year).is_slight:
        sentences.append("Rerouting itself adds next to nothing here.")
    return " ".join(sentences)


def member_line(group: GroupRecommendation | None, style: Style) -> str:
    """Return what a member's own report says of its group. It is blank where nothing is rerouted."""
    if not group or not group.reroutes:
        return ""
    return (
        f"These limits hold with rerouting, if the whole group {group.name} follows its joint limits: see the group's "
        f"report. Together it earns {_earnings(group, style)}"
    )


def price_of_caps(group: GroupRecommendation) -> str:
    """Name the caps on trucking that make the group earn less than its baseline."""
    names = group.caps_broken_by_baseline
    if len(names) == 1:
        return f"the price of {names[0]}'s cap on trucking"
    return f"the price of the caps on trucking of {listed(names)}"


def group_certainty(group: GroupRecommendation) -> str:
    if group.gain.basis is Basis.BACKTEST:
        return "The gain is that on past days, each planned from earlier days alone. Run this again every month."
    if group.rests_on_history:
        return "These figures come from the model, and the history cannot confirm them. Run this again every month."
    claim = best_for_group(group, in_members_advice=False) if group.plan[0].proven else BEST_FOUND
    return f"{claim}, {IF_DEMAND_IS_RIGHT}"


def best_for_group(group: GroupRecommendation, *, in_members_advice: bool) -> str:
    """Return the claim that the joint limits are the best. A member by itself may well earn more under others."""
    return proven_best(
        is_capped=group.is_capped,
        traditional_earns_more=group.gain.is_clear_loss and not group.loss_is_price_of_caps,
        has_products=any(case.model.product_names for case in group.cases),
        for_group=in_members_advice,
    )


def _earnings(group: GroupRecommendation, style: Style) -> str:
    text = f"{style.money(total(group.plan))} a day"
    if not group.decision.keeps_current:
        comparison = compared(group.gain, f"{_baseline_name(group)} with rerouting", style)
        if group.gain.basis is Basis.BACKTEST:
            text += f". On days that they had not seen, joint limits earned {comparison}"
        elif group.gain.is_for_safety:
            text += f". {gain_for_safety(comparison)}"
        else:
            text += f", which is {comparison}"
    if group.loss_is_price_of_caps:
        text += f": that is {price_of_caps(group)}"
    if _unequal_years(group):
        text += ". This holds only if the corridors run on the same days: see the warnings"
    return f"{text}."


def _baseline_name(group: GroupRecommendation) -> str:
    traditional = "the traditional offer (Standard for all customers)"
    have_current = [member.current is not None for member in group.alone]
    if all(have_current):
        return "the current limits"
    if any(have_current):
        return f"the current limits, or else {traditional},"
    return traditional


def group_warnings(group: GroupRecommendation) -> Iterator[str]:
    """Give the warnings for the group's report and for each member's."""
    if all(case.rerouting_cost is None for case in group.cases):
        yield (
            "No corridor of the group has a Rerouting cost, so none can send anything. Enter one to see what that adds."
        )
    elif not group.reroutes:
        yield f"Rerouting costs as much as trucking in the group {group.name}, so it adds nothing. Check its cost."
    if warning := _unequal_years(group):
        yield warning
    without_history = [case.name for case in group.cases if not case.history]
    if group.reroutes and without_history and any(case.history and case.in_force for case in group.cases):
        yield (
            f"The group {group.name} has no scorecard, since what it rerouted is not known without the bookings of "
            f"{listed(without_history)}. Add a history for each of its corridors."
        )
    replay = group.replay
    if replay and replay.correlation and round(replay.rerouted, 2) < round(replay.expected, 2):
        yield (
            f"The corridors of the group {group.name} are busy on the same days: on {replay.days:,} recorded days the "
            f"joint limits would have rerouted {replay.rerouted:.2f} a day, where the model expects "
            f"{replay.expected:.2f}. Expect less from rerouting than it says."
        )


def _unequal_years(group: GroupRecommendation) -> str:
    """Return a warning if the members' years suggest that they run on different days."""
    shortest, *_, longest = sorted(group.cases, key=lambda case: case.days_a_year)
    if not is_other_week(shortest.days_a_year, longest.days_a_year):
        return ""
    week = running_week(shortest)
    same_days = f"the same days ({week})" if week else "the same days"
    return (
        f"In the group {group.name}, a year has {longest.days_a_year} days for {longest.name} and "
        f"{shortest.days_a_year} for {shortest.name}, but the joint limits and their gain hold only if all run on "
        f"{same_days}. If they do, enter the same Days a year; if not, {REMEDY}"
    )


def group_notes(group: GroupRecommendation) -> Iterator[str]:
    """Give the further warnings of the group's own report."""
    if len({case.days_a_year for case in group.cases}) > 1:
        yield (
            f"The corridors' years differ, so the gain is counted for the shortest: {group.days_a_year} days. Check "
            "Days a year."
        )
    members = list(zip(group.cases, group.model.savings, strict=True))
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
