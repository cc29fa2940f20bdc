"""What the recommendation earns, and why it gains."""

from cfcm_xl.advice.decision import WORTH_A_CHANGE
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.core.studies.backtest import CURRENT, TRADITIONAL, UNTIL_FULL
from cfcm_xl.style import Style, about, listed

from .groups import price_of_caps
from .limits import what_to_do
from .strategies import IN_A_SENTENCE, chosen_this_way, compared, gain_for_safety

_LEAST_CONTAINERS = 0.05
"""A smaller difference in containers a day would be shown as 0.0, and is not mentioned."""
_LEAST_AMOUNT = 0.5
"""A smaller amount a year would be shown as 0 in a chart."""
_BASELINE_BREAKS = {CURRENT: "those limits break", TRADITIONAL: "that offer breaks", UNTIL_FULL: "that breaks"}


def headline(recommendation: Recommendation, style: Style) -> str:
    """Return what to do, and what that earns."""
    return f"{what_to_do(recommendation, style)} {earnings(recommendation, style)}"


def earnings(recommendation: Recommendation, style: Style) -> str:
    """Return what the plan earns a day, and the one gain that is promised."""
    decision, gain, backtest = recommendation.decision, recommendation.gain, recommendation.confirming_backtest
    day = "on the average day" if recommendation.by_day else "a day"
    earns = f"That earns {style.money(recommendation.plan.revenue)} {day}"
    if not recommendation.has_baseline:
        return f"{earns}."

    for_group = " the group" if recommendation.reroutes else ""
    if decision.keeps_current and decision.over_coming_weeks:
        new = "Another stop" if recommendation.stops_when_full else "New limits"
        return f"{earns}. {new} would gain{for_group} under {WORTH_A_CHANGE:.1%}, which is not worth a change."
    if decision.keeps_current:
        within_cap = " within the cap" if recommendation.is_capped else ""
        found = "no stop was found that earns" if recommendation.stops_when_full else "no limits were found that earn"
        return f"{earns}, and {found}{for_group} more{within_cap}."

    comparison = compared(gain, _baseline_name(recommendation), style) + _cause_of_loss(recommendation)
    if backtest:
        on_unseen_days = f"{earns}. On {len(backtest.days.dates):,} past days that they had not seen,"
        return f"{on_unseen_days} {_what_was_tried(recommendation)} earned {comparison}."
    if gain.is_for_safety:
        return f"{earns}. {gain_for_safety(comparison)}."
    return f"{earns}, {comparison}." if gain.is_slight else f"{earns}, which is {comparison}."


def _what_was_tried(recommendation: Recommendation) -> str:
    return "it" if recommendation.strategy == UNTIL_FULL else chosen_this_way(recommendation)


def _baseline_name(recommendation: Recommendation) -> str:
    name = IN_A_SENTENCE[recommendation.as_named(recommendation.baseline_strategy)]
    if recommendation.baseline_strategy == TRADITIONAL:
        product = "the slowest product" if recommendation.model.product_names else "Standard"
        name += f" ({product} for all customers)"
    if recommendation.reroutes:
        name += " with rerouting"
    return name


def _cause_of_loss(recommendation: Recommendation) -> str:
    """Return the end of a sentence that tells of a loss. It is blank for a gain, and where a warning explains it."""
    if not recommendation.gain.is_clear_loss:
        return ""
    if not recommendation.within_cap(recommendation.baseline):
        baseline_breaks = _BASELINE_BREAKS[recommendation.baseline_strategy]
        return f", but {baseline_breaks} the cap on trucking"
    group = recommendation.rerouting_group
    if not group:
        return ""
    if group.gain.is_clear_gain:
        return ", so that the group as a whole gains"
    if group.loss_is_price_of_caps:
        return f": that is {price_of_caps(group)}"
    if group.gain.is_slight:
        return ", while the group as a whole earns about the same"
    return ", and the group as a whole earns less too"


def reason(recommendation: Recommendation, style: Style) -> str:
    """Return why the plan gains, in containers. It is blank if the plan does not gain on demand as fitted."""
    if not recommendation.has_baseline or not recommendation.gain.is_clear_gain or recommendation.gain.is_for_safety:
        return ""
    effects = []
    if bookings := _at_higher_fare(recommendation, style) or _other_bookings(recommendation, style):
        effects.append(bookings)
    now, before = recommendation.plan.excess, recommendation.baseline.excess
    if abs(now - before) >= _LEAST_CONTAINERS and round(now, 1) != round(before, 1):
        unit = "" if effects else f"{style.containers} a day "
        effects.append(f"sends {now:,.1f} instead of {before:,.1f} {unit}by truck")
    return f"It {', and '.join(effects)}." if effects else ""


def _at_higher_fare(recommendation: Recommendation, style: Style) -> str:
    """Say what is sold at the highest fare, which the traditional offer does not have."""
    model, accepted = recommendation.model, recommendation.plan.accepted
    if recommendation.baseline_strategy != TRADITIONAL or recommendation.case.one_product:
        return ""
    dearest, slowest = model.fares.index(max(model.fares)), model.product_order[-1]
    if model.fares[dearest] == model.fares[slowest] or accepted[dearest] < _LEAST_CONTAINERS:
        return ""
    return f"sells {about(accepted[dearest])} {style.containers} a day at the higher {model.names[dearest]} fare"


def _other_bookings(recommendation: Recommendation, style: Style) -> str:
    """Say how many more or fewer are accepted: by product where the baseline has the same ones, and else in all."""
    plan, baseline = recommendation.plan, recommendation.baseline
    changes = {"": sum(plan.accepted) - sum(baseline.accepted)}
    if recommendation.baseline_strategy != TRADITIONAL and not recommendation.case.one_product:
        by_product = zip(recommendation.model.names, plan.accepted, baseline.accepted, strict=True)
        changes = {name: now - before for name, now, before in by_product}
    parts = []
    for name, change in changes.items():
        if abs(change) >= _LEAST_CONTAINERS:
            direction = "more" if change > 0 else "fewer"
            parts.append(f"{about(abs(change))} {direction} {name}".rstrip())
    return f"takes {listed(parts)} {style.containers} a day" if parts else ""


def sources_of_gain(recommendation: Recommendation) -> dict[str, float]:
    """Return what the model's gain is made of in a year, by the label of each part."""
    model, plan, baseline = recommendation.model, recommendation.plan, recommendation.baseline
    fares = [fare * accepted for fare, accepted in zip(model.fares, plan.accepted, strict=True)]
    if recommendation.baseline_strategy != TRADITIONAL:
        before = [fare * accepted for fare, accepted in zip(model.fares, baseline.accepted, strict=True)]
        parts = {f"{name} fares": new - old for name, new, old in zip(model.names, fares, before, strict=True)}
    else:
        traditional_fare = model.fares[model.product_order[-1]]
        parts = {"Fares": sum(fares) - traditional_fare * sum(baseline.accepted)}

    saved = plan.revenue - baseline.revenue - sum(parts.values())
    costs = "trucking and rerouting" if recommendation.reroutes else "trucking"
    parts[f"Less {costs}" if saved > 0 else f"More {costs}"] = saved
    yearly = {label: recommendation.yearly_gain(amount) for label, amount in parts.items()}
    if recommendation.gain.is_for_safety:
        yearly["Busier and quieter weeks"] = recommendation.gain.a_year - sum(yearly.values())
    return {label: amount for label, amount in yearly.items() if abs(amount) >= _LEAST_AMOUNT}
