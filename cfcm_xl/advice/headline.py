"""The recommendation in words, for someone who has never seen the model: what to do, and what it earns."""

from collections.abc import Iterator

from cfcm_xl.core.demand import never_binds
from cfcm_xl.core.model import STANDARD
from cfcm_xl.core.yard.result import Result
from cfcm_xl.style import Style, listed, spanned
from cfcm_xl.titles import NO_LIMIT
from cfcm_xl.weekdays import weekdays

from .analysis import SLIGHT, Analysis, Gain
from .evidence import Evidence

MOST_DAYS_SHOWN = 7


def limits_text(analysis: Analysis, plan: Result) -> str:
    limits = [spanned(each) for each in plan.limits.T]
    if analysis.case.one_product:
        return f"{limits[STANDARD]} {analysis.style.containers}"
    return listed(f"{limit} {name}" for limit, name in zip(limits, analysis.model.names, strict=True))


def shown_limit(analysis: Analysis, product: int, day: int | None = None) -> int | str:
    """The recommended one, on a day or on all."""
    days, limits = analysis.model.days, analysis.plan.limits[:, product]
    chosen = [(days[at].demands[product], int(limits[at])) for at in (range(len(days)) if day is None else [day])]
    asked = [(demand, limit) for demand, limit in chosen if demand.mean]
    if asked and all(limit and never_binds(demand, limit) for demand, limit in asked):
        return NO_LIMIT
    return spanned(limit for _, limit in chosen)


def decision(analysis: Analysis, evidence: Evidence | None) -> str:
    sentences = [_limits(analysis), *_closures(analysis)]
    if analysis.keep_current:
        sentences.insert(0, "Keep the current limits.")
    if analysis.in_group:
        sentences.append("Reroute what does not fit, and change limits only together with the whole group.")
    if evidence and evidence.looks_cut_off:
        sentences.append("Do not act on this yet: the history looks cut off by a limit that was not entered.")
    return " ".join(sentences)


def _limits(analysis: Analysis) -> str:
    if analysis.plan.differs_by_day:
        long = len(analysis.model.days) > MOST_DAYS_SHOWN
        return f"Set the limits by day{', as on the sheet Timetable' * long}."
    names = [""] * 2 if analysis.case.one_product else [f" {name}" for name in analysis.model.names]
    sold = [(name, shown_limit(analysis, at)) for at, name in enumerate(names) if analysis.plan.limits[0, at]]
    if not sold:
        return "Accept no bookings: none adds revenue" + (
            "." if analysis.case.max_excess is None else " within the cap."
        )
    limited, free = [f"{n}{name}" for name, n in sold if n != NO_LIMIT], [name for name, n in sold if n == NO_LIMIT]
    if not limited:
        return "Accept every booking, with no limit."
    rest = f", and {listed(map(str.strip, free))} with no limit" if free else ""
    return f"Accept up to {listed(limited)} {analysis.style.containers} a day{rest}."


def _closures(analysis: Analysis) -> Iterator[str]:
    """What a reader would not expect from the limits alone."""
    model, limits, names = analysis.model, analysis.plan.limits, analysis.day_names
    closed, lost = [], []
    for product, name in enumerate(model.names):
        asked = [day.demands[product].mean for day in model.days]
        days = [day for day, mean in enumerate(asked) if mean and not limits[day, product]]
        requests = sum(asked[day] for day in days)
        if days and not limits[:, product].any():
            yield f"This closes {name}, and turns away all its requests: {about(requests / len(asked))} a day."
        elif days:
            closed.append(f"{name} on {listed((names[day] for day in days), 5)}")
            lost.append(f"{about(requests)} {name}")
    if closed:
        span = "a week" if len(names) <= 7 and weekdays(names) else f"every {len(names)} days"
        yield f"That closes {', and '.join(closed)}, and turns away {' and '.join(lost)} requests {span}."


def about(containers: float) -> str:
    return f"{containers:,.0f}" if containers >= 10 else f"{containers:.2g}"


def compared(gained: Gain, name: str, style: Style) -> str:
    share, yearly, _ = gained
    if share is not None and abs(share) < SLIGHT:
        return f"{'about ' if share else ''}the same as the {name}"
    size = f"{style.money(abs(yearly))} a year" + ("" if share is None else f" ({abs(share):.1%})")
    return f"{size} {'more' if yearly > 0 else 'less'} than the {name}"


def has_gain(analysis: Analysis) -> bool:
    """One product without current limits has nothing to be compared with."""
    return not analysis.case.one_product or analysis.current is not None or analysis.in_group


def earnings(analysis: Analysis) -> str:
    """With the one gain."""
    (name, base), money = analysis.base, analysis.style.money
    earns = f"That earns {money(analysis.plan.revenue)} {'on the average' if analysis.by_day else 'a'} day"
    if not has_gain(analysis):
        return f"{earns}."
    if not analysis.current:
        name += f" ({'the slowest product' if analysis.model.product_names else 'Standard'} for all customers)"
    gained, judge = analysis.gain, analysis.judge
    unseen = f"{earns}. On {len(judge.days.dates):,} past days that they had not seen," if judge else ""
    if analysis.kept_by_backtest:
        return f"{unseen} new limits earned no more."
    if analysis.keep_current:
        return f"{earns}, and no limits were found that earn more."
    comparison = compared(gained, name + " with rerouting" * analysis.in_group, analysis.style)
    if gained.a_year < 0 and not analysis.within_cap(base):
        comparison += f", which break{'' if analysis.current else 's'} the cap on trucking"
    elif gained.a_year < 0 and analysis.in_group:
        comparison += ", so that the group as a whole gains"
    if judge:
        return f"{unseen} limits chosen this way earned {comparison}."
    return f"{earns}, {'' if 'the same as' in comparison[:17] else 'which is '}{comparison}."


def sources_of_gain(analysis: Analysis) -> dict[str, float]:
    """What the model's gain is made of, a year. Parts that round to nothing are left out."""
    model, plan, base = analysis.model, analysis.plan, analysis.base.result
    fares = [fare * volume for fare, volume in zip(model.fares, plan.accepted, strict=True)]
    if analysis.current:
        before = [fare * volume for fare, volume in zip(model.fares, base.accepted, strict=True)]
        parts = {f"{name} fares": now - then for name, now, then in zip(model.names, fares, before, strict=True)}
    else:
        parts = {"Fares": sum(fares) - model.fares[model.product_order[-1]] * sum(base.accepted)}
    saved = plan.revenue - base.revenue - sum(parts.values())
    parts[f"{'Less' if saved > 0 else 'More'} trucking{' and rerouting' * analysis.in_group}"] = saved
    yearly = {name: analysis.annual_gain(part, 0) for name, part in parts.items()}
    return {name: amount for name, amount in yearly.items() if abs(amount) >= 0.5}


def reason(analysis: Analysis) -> str:
    """Why it gains, in containers. Blank if it does not."""
    plan, base, containers = analysis.plan, analysis.base.result, analysis.style.containers
    if not has_gain(analysis) or analysis.gain.a_year <= 0 or (analysis.gain.share or 1) < SLIGHT:
        return ""
    changes = {"": sum(plan.accepted) - sum(base.accepted)}
    if analysis.current and not analysis.case.one_product:
        volumes = zip(analysis.model.names, plan.accepted, base.accepted, strict=True)
        changes = {f" {name}": now - then for name, now, then in volumes}
    taken = [f"{about(abs(n))} {'more' if n > 0 else 'fewer'}{name}" for name, n in changes.items() if abs(n) >= 0.05]
    effects = [f"takes {listed(taken)} {containers} a day"] if taken else []
    if not analysis.current and not analysis.case.one_product and max(analysis.model.fares) > min(analysis.model.fares):
        dearest = max(range(len(plan.accepted)), key=analysis.model.fares.__getitem__)
        if dearest != analysis.model.product_order[-1] and plan.accepted[dearest] >= 0.05:
            name = analysis.model.names[dearest]
            effects = [f"sells {about(plan.accepted[dearest])} {containers} a day at the higher {name} fare"]
    if abs(plan.excess - base.excess) >= 0.05:
        trucked = f"{plan.excess:,.1f} instead of {base.excess:,.1f}"
        effects.append(f"sends {trucked} {'' if effects else f'{containers} a day '}by truck")
    return f"It {', and '.join(effects)}." if effects else ""
