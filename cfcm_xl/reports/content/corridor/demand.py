"""For a corridor with history: observed against fitted, doubts about the model, and a replay of the actual days."""

import math
from dataclasses import replace

import numpy as np

from cfcm_xl.advice.analysis import Analysis
from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.advice.history_warnings import assumption_warnings, when
from cfcm_xl.core.history.record import History
from cfcm_xl.core.model import CLASSES, EXPRESS, STANDARD
from cfcm_xl.reports.content.records import no_plan, plan_record
from cfcm_xl.reports.engine.fields import Chart, Content, Money
from cfcm_xl.style import spanned
from cfcm_xl.titles import LIMITS, TITLES

from .section import Section

_BARS = 20


def _add(content: Content, advice: Advice) -> None:
    analysis = advice.analysis.alone
    if not (evidence := advice.evidence):
        return
    history = evidence.history
    content.fields["history_period"] = f"{len(history.dates):,} days, {history.dates[0]} to {history.dates[-1]}"
    content.tables["fits"] = [
        {
            "name": name,
            "days": fit.days,
            "censored_days": fit.censored_days,
            "reason": fit.reason,
            "observed_mean": observed_mean,
            "observed_sd": observed_sd,
            "mean": fit.demand.mean,
            "sd": fit.demand.sd,
            "text": str(fit.demand),
        }
        for name, fit, observed_mean, observed_sd in analysis.case.fits
    ] or [{"name": "None", "reason": "The timetable gives every demand."}]
    moving = ["Its level moves, so recent days count more."] if analysis.half_life else []
    found = [*moving, *assumption_warnings(evidence)] or [
        "None: no weekday pattern, trend, season or link between the classes shows."
    ]
    if analysis.model != analysis.case.model:
        content.tables["outlook"] = [
            {"name": each.name, "mean": analysis.model.demands[place].mean, "sd": analysis.model.demands[place].sd}
            for each, place in zip(analysis.case.fits, history.fitted, strict=True)
        ]
    content.tables["assumptions"] = [{"text": text} for text in found]
    for product, name in enumerate(CLASSES):
        content.charts[f"{name.lower()}_fit"] = _fit_chart(analysis, history, product)
    if evidence.levels:
        content.tables["levels"] = [
            (plan_record(plan) if plan else no_plan())
            | {"name": f"{name}, {when(evidence, days)}", "express_demand": means[0], "standard_demand": means[1]}
            for name, (days, means, plan) in zip(("High", "Low"), evidence.levels, strict=True)
        ]


def _fit_chart(analysis: Analysis, history: History, product: int) -> Chart:
    counts = np.array(history.counts[product])
    low, top = int(counts.min()), max(int(np.quantile(counts, 0.995)), int(counts.min()) + 1)
    width = math.ceil((top - low + 1) / _BARS)
    starts = list(range(low, top + 1, width))
    edges = [0, *starts[1:]]
    observed = np.add.reduceat(np.bincount(np.minimum(counts, top).astype(np.intp), minlength=top + 1), edges)
    fitted = np.add.reduceat(history.expected_days(analysis.case.model, product, top), edges)
    labels = [str(start) if width == 1 else f"{start}-{start + width - 1}" for start in starts]
    labels[0], labels[-1] = f"≤{low + width - 1}" if low else labels[0], f"≥{starts[-1]}"
    series = {"Observed": observed.tolist(), "Fitted": fitted.tolist()}
    return Chart(
        "column",
        f"{CLASSES[product]}: observed and fitted",
        f"{analysis.style.containers_title} booked on a day",
        "Days",
        labels,
        series,
        "#,##0",
    )


def _replay(content: Content, advice: Advice) -> None:
    """For one pair the counts are replayed as they stand, as in release 1.0."""
    analysis, evidence = advice.analysis.alone, advice.evidence
    if not evidence:
        return
    history, plans = (
        evidence.history,
        {"Separate limits" if advice.analysis.in_group else "Recommended": analysis.plan, "Limits by day": None},
    )
    if analysis.one_pair and analysis.case.day_names:
        plans["Limits by day"] = replace(analysis, one_pair=False).plan
    content.tables["replay"] = []
    for name, plan in (plans | {"Current limits": analysis.current, "Littlewood": analysis.littlewood}).items():
        if plan:
            log = history.replay(analysis.model, plan.limits) if analysis.one_pair else evidence.replay(plan)
            content.tables["replay"].append(
                {limit: plan_record(plan)[limit] for limit in LIMITS}
                | {
                    "name": name,
                    "revenue": Money(log.revenue(analysis.model).mean()),
                    "model_revenue": Money(plan.revenue),
                    "excess": float(log.trucked.mean()),
                    "trucking_chance": float((log.trucked > 0).mean()),
                }
            )
    note = "The replay is in-sample: the limits were chosen from these same days, so other days may earn less."
    note += " These limits are for the coming weeks, and need not suit the past." * bool(analysis.half_life)
    if cut_off := [
        f"{name} on {days:,} days" for name, days in zip(CLASSES, history.censored.sum(1), strict=True) if days
    ]:
        note += f" Bookings stopped at the limit then in force ({', '.join(cut_off)}). " + (
            "The replay cannot see the requests that were refused, so it understates the bookings and trucking of any "
            "higher limit."
            if analysis.one_pair
            else "The requests that were refused are drawn from the fit, so the replay is no proof of the gain."
        )
    content.fields["replay_note"] = note


def _ranges(content: Content, advice: Advice) -> None:
    if advice.analysis.in_group or not (advice.evidence and (ranges := advice.evidence.ranges)):
        return
    plan, names = advice.analysis.plan, advice.analysis.case.day_names
    content.fields |= {
        "revenue_low": Money(ranges.revenue[0]),
        "revenue_high": Money(ranges.revenue[1]),
        "wrong_end_cost": Money(advice.analysis.annual_gain(ranges.regret, 0)),
    }
    content.tables["ranges"] = [
        {
            "name": name,
            "express_limit": day.express_limit,
            "express_range": spanned((ranges.lowest[at, EXPRESS], ranges.highest[at, EXPRESS])),
            "standard_limit": day.standard_limit,
            "standard_range": spanned((ranges.lowest[at, STANDARD], ranges.highest[at, STANDARD])),
        }
        for at, (name, day) in enumerate(zip(names or ["Every day"], plan.days, strict=True))
    ]


SECTIONS = [
    Section(
        _add,
        ["history_period"],
        {
            "fits": ["name", "days", "censored_days", "observed_mean", "observed_sd", "mean", "sd", "text", "reason"],
            "outlook": ["name", "mean", "sd"],
            "assumptions": ["text"],
            "levels": ["name", "express_demand", "standard_demand", *TITLES],
        },
        ["express_fit", "standard_fit"],
    ),
    *Section(
        _replay, ["replay_note"], {"replay": ["name", *LIMITS, "revenue", "model_revenue", "excess", "trucking_chance"]}
    ).twice(),
    Section(
        _ranges,
        ["revenue_low", "revenue_high", "wrong_end_cost"],
        {"ranges": ["name", "express_limit", "express_range", "standard_limit", "standard_range"]},
    ),
]
