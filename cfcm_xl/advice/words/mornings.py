"""Morning limits, and what they would add."""

from cfcm_xl.advice.gains import Basis, Gain
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.mornings import AS_GOOD_AS_TABLES, Mornings, NotOffered
from cfcm_xl.style import Style, listed, spanned_limits
from cfcm_xl.titles import NOT_APPLICABLE

from .stop import stop_text


def shown_limits(mornings: Mornings, day: int, waiting: int) -> tuple[int | str, int | str]:
    """Return the Express and the Standard limit for a morning on which so many are waiting."""
    express, standard = (spanned_limits([limit]) for limit in mornings.limits(day, waiting))
    if mornings.recommendation.case.one_product:
        express = NOT_APPLICABLE
    return express, standard


def option(mornings: Mornings | NotOffered, style: Style) -> str:
    """Return what morning limits would add to the recommendation."""
    if isinstance(mornings, NotOffered):
        return "Morning limits are not offered, since trucking pays for itself."
    if mornings.group_gain:
        return _for_group(mornings.recommendation, mornings.group_gain, style)
    gain = mornings.gain
    if not gain.is_clear_gain:
        outcome = "would add next to nothing" if gain.is_slight else "would earn no more"
        return f"Changing the limits each morning, by what is waiting in the yard, {outcome}."

    share = ""
    if gain.share is not None:
        basis = ""
        if gain.basis is Basis.BACKTEST:
            basis = ", on days not yet seen"
        elif error := mornings.plan.revenue_error:
            basis = f", simulated to within {style.money(mornings.recommendation.yearly_gain(error))}"
        share = f" ({gain.share:.1%}{basis})"
    return (
        "A booking desk that can change the limits each morning, by what is waiting in the yard, earns a further "
        f"{style.money(gain.a_year)} a year{share}. See the sheet Morning limits."
    )


def _for_group(member: Recommendation, group_gain: Gain, style: Style) -> str:
    if not group_gain.is_clear_gain or not member.group:
        return "Keep to the joint limits every morning: the corridors' own morning limits would earn the group no more."
    share = "" if group_gain.share is None else f" ({group_gain.share:.1%})"
    return (
        f"If every corridor of the group {member.group.name} takes its own morning limits instead, the group earns a "
        f"further {style.money(group_gain.a_year)} a year{share}, before any rerouting. Do not mix the two."
    )


def in_one_sentence(mornings: Mornings, style: Style) -> str:
    """Return a rule that can take the place of the tables. It is blank if none comes close."""
    if mornings.group_gain:
        return _for_group(mornings.recommendation, mornings.group_gain, style)
    recommendation, stop = mornings.recommendation, mornings.stop
    if stop is None or not mornings.stop_will_do or recommendation.case.stops_when_full is False:
        return ""
    and_stop = f", and {stop_text(recommendation, stop, style)}" if stop.has_stop else ""
    return f"Or simply book until full{and_stop}. That comes within {AS_GOOD_AS_TABLES:.1%} of the table."


def express_rule(mornings: Mornings) -> str:
    """Return how the free slots bound the Express limit."""
    model = mornings.recommendation.model
    if not mornings.follows_yard or mornings.recommendation.case.one_product:
        return ""
    due = "waiting" if model.lead_time == 2 else "that must leave today"
    if not model.overbooks_express:
        return f"Never accept Express beyond the free slots: capacity, less those {due}."
    if model.lead_time <= 2:
        return "The Express limits overbook, to allow for no-shows."
    most_by_free_slots = model.express_room(0)
    quarters = sorted({model.capacity * quarter // 4 for quarter in (1, 2, 3, 4)})
    examples = listed(f"{most_by_free_slots[free]} for {free}" for free in quarters)
    return f"Overbook Express by the free slots, which are capacity less those {due}: at most {examples}."


def method(mornings: Mornings, style: Style) -> str:
    """Return how sure the tables are."""
    plan, recommendation = mornings.plan, mornings.recommendation
    if not mornings.follows_yard:
        return "These are the joint limits."
    if plan.revenue_error:
        error = style.money(plan.revenue_error)
        return f"This is the best table found. Its revenue is simulated, to within {error} a day."
    if plan.proven and not recommendation.reroutes and not recommendation.rests_on_history:
        within_cap = " within the cap" if recommendation.is_capped else ""
        return f"No other rule earns more{within_cap}, for this demand."
    return "This is the best table found."


def floor_note(mornings: Mornings, style: Style) -> str:
    """Return what the floor for one more container means, or why there is none."""
    if not_offered := why_no_spot_floor(mornings):
        return no_floor_note(not_offered, style)
    return f"The floor is the least that one more {style.container}, leaving today, must pay."


def no_floor_note(not_offered: str, style: Style) -> str:
    return f"A floor for one more {style.container} is not offered {not_offered}."


def why_no_spot_floor(mornings: Mornings) -> str:
    """Return where a floor for one more container is not offered. It is blank if there is one."""
    if not_offered := why_no_floor_at_all(mornings.recommendation):
        return not_offered
    return "" if mornings.plan.values else "where Max excess binds, or the table is not proven best"


def why_no_floor_at_all(recommendation: Recommendation) -> str:
    """Do the same, as far as that can be told without the morning limits."""
    if recommendation.reroutes:
        return "in a rerouting group"
    lead_time = recommendation.model.lead_time
    return "" if lead_time == 2 else f"at lead time {lead_time}"
