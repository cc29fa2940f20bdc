"""Morning limits in words."""

from collections.abc import Iterator
from typing import NamedTuple

from cfcm_xl.core.demand import never_binds
from cfcm_xl.core.limits.group_plan import total
from cfcm_xl.core.limits.morning import express_room, simple_target
from cfcm_xl.core.yard.result import Result
from cfcm_xl.style import listed
from cfcm_xl.titles import NO_LIMIT, NOT_APPLICABLE

from .analysis import SLIGHT, Analysis
from .group_analysis import MemberAnalysis


class Row(NamedTuple):
    day: str | None
    waiting: int
    express_limit: int
    standard_limit: int


def follows_yard(analysis: Analysis) -> bool:
    """A member of a group may be told to keep to its joint limits instead."""
    return not isinstance(analysis, MemberAnalysis) or bool(analysis.group.mornings)


def morning_days(analysis: Analysis) -> tuple[str, ...]:
    return (analysis.alone if follows_yard(analysis) else analysis).day_names


def morning_rows(analysis: Analysis, plan: Result) -> Iterator[Row]:
    names: list[str | None] = [*morning_days(analysis)] or [None]
    for name, table in zip(names, plan.tables, strict=True):
        yield from (Row(name, waiting, *limits) for waiting, limits in enumerate(table.tolist()))


def shown(analysis: Analysis, plan: Result, day: int, waiting: int) -> list[int | str]:
    """The two limits for people."""
    express, standard = plan.tables[day][min(waiting, len(plan.tables[day]) - 1)].tolist()
    if analysis.model.lead_time <= 2 and follows_yard(analysis):
        express = min(express, express_room(analysis.model, day, waiting))
    limits = zip(analysis.model.days[day].demands, (express, standard), strict=True)
    pair: list[int | str] = [NO_LIMIT if limit and never_binds(demand, limit) else limit for demand, limit in limits]
    return [NOT_APPLICABLE, pair[1]] if analysis.case.one_product else pair


def option(analysis: Analysis) -> str:
    """What morning limits would add."""
    plan, gained = analysis.morning, analysis.morning_gain
    if isinstance(plan, str) or gained is None:
        return "Morning limits are not offered, since trucking pays for itself."
    if isinstance(analysis, MemberAnalysis):
        return _in_group(analysis)
    lead, yearly, on_unseen_days = gained
    if lead is not None and lead < SLIGHT:
        return "Changing the limits each morning, by what is waiting in the yard, would add next to nothing."
    money = analysis.style.money
    error = f", simulated to within {money(analysis.annual_gain(plan.revenue_error, 0))}" * bool(plan.revenue_error)
    error = ", on days not yet seen" if on_unseen_days else error
    share = "" if lead is None else f" ({lead:.1%}{error})"
    return (
        f"A booking desk that can change the limits each morning, by what is waiting in the yard, earns a further "
        f"{money(yearly)} a year{share}. See the sheet Morning limits."
    )


def pointer(analysis: Analysis) -> str:
    """For the first page, which has room for one gain only."""
    gained = analysis.morning_gain if analysis.model.lead_time > 1 and not analysis.in_group else None
    if not gained or (gained.share or 0) < SLIGHT:
        return ""
    return "A desk that can change its limits each morning earns more still: see the sheet Morning limits."


def _in_group(analysis: MemberAnalysis) -> str:
    group = analysis.group
    if not group.mornings:
        return "Keep to the joint limits every morning: the corridors' own morning limits would earn the group no more."
    return (
        f"If every corridor of the group {group.name} takes its own morning limits instead, the group earns a further "
        f"{analysis.style.money(group.annual_gain(group.mornings, group.joint))} a year "
        f"({total(group.mornings) / total(group.joint) - 1:.1%}), before any rerouting. Do not mix the two."
    )


def in_one_sentence(analysis: Analysis, plan: Result) -> str:
    if isinstance(analysis, MemberAnalysis):
        return _in_group(analysis)
    target = simple_target(analysis.model, plan, analysis.case.max_excess)
    if target is None:
        return ""
    express = "" if analysis.case.one_product else "Express up to the free slots, and "
    if all(
        shown(analysis, plan, day, at)[1] == NO_LIMIT
        for day, table in enumerate(plan.tables)
        for at in range(len(table))
    ):
        return f"In short: accept {express}all Standard."
    return (
        f"Or simply accept {express}Standard until {target} are waiting, counting today's bookings. "
        "That comes within 0.1% of the table."
    )


def express_cap(analysis: Analysis) -> str:
    if not follows_yard(analysis) or analysis.case.one_product:
        return ""
    due = "waiting" if analysis.model.lead_time == 2 else "that must leave today"
    if analysis.model.overbooks_express:
        if analysis.model.lead_time <= 2:
            return "The Express limits overbook, to allow for no-shows."
        room, slots = analysis.model.express_room(0), analysis.model.capacity
        steps = listed(f"{room[free]} for {free}" for free in sorted({slots // 4, slots // 2, 3 * slots // 4, slots}))
        return f"Overbook Express by the free slots, which are capacity less those {due}: at most {steps}."
    return f"Never accept Express beyond the free slots: capacity, less those {due}."


def method(analysis: Analysis, plan: Result) -> str:
    money = analysis.style.money
    if not follows_yard(analysis):
        return "These are the joint limits."
    if plan.revenue_error:
        return f"This is the best table found. Its revenue is simulated, to within {money(plan.revenue_error)} a day."
    proven = plan.proven and not analysis.in_group and not analysis.rests_on_history
    return "No other rule earns more, for this demand." if proven else "This is the best table found."
