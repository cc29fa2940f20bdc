"""For a corridor with history: observed against fitted, doubts about the model, and a replay of the actual days."""

import math

import numpy as np

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.limits import shown_range
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.history import Evidence
from cfcm_xl.advice.words.history import assumption_warnings, link_between_classes, when
from cfcm_xl.advice.words.strategies import STRATEGY_TITLES
from cfcm_xl.case import Case
from cfcm_xl.core.history.record import History
from cfcm_xl.core.model import CLASSES, EXPRESS, STANDARD, Model
from cfcm_xl.core.studies.backtest import CURRENT, LITTLEWOOD
from cfcm_xl.core.yard.day_by_day import Log
from cfcm_xl.core.yard.result import Result
from cfcm_xl.reports.content.records import (
    flag,
    limits_record,
    no_plan,
    paragraphs,
    plan_record,
    sentences,
    shown_record,
)
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record
from cfcm_xl.style import Style
from cfcm_xl.titles import LIMITS, TITLES

from .section import Section

IN_SAMPLE = "The replay is in-sample: the limits were chosen from these same days, so other days may earn less."

_MOMENTS = ("observed_mean", "observed_sd", "mean", "sd", "planned_mean", "planned_sd")
_MOST_BARS = 20
"""The labels of more bars would overlap."""
_SHARE_CHARTED = 0.995
"""The busiest days beyond this share go in the last bar, so that one wild day does not squeeze the rest."""


def _add_fits(content: Content, advice: CorridorAdvice) -> None:
    evidence = advice.evidence
    if not evidence:
        return
    case, alone, history = advice.case, evidence.alone, evidence.history
    content.fields["history_period"] = f"{len(history.dates):,} days, {history.dates[0]} to {history.dates[-1]}"
    content.tables["fits"] = _fits(case, history, alone.model) or [
        {"name": "None", "reason": "The timetable gives every demand."}
    ]
    content.fields["plans_for_other_demand"] = flag(alone.model != case.model or history.censored.any())
    if alone.model != case.model:
        content.tables["outlook"] = [
            {"name": each.name, "mean": alone.model.demands[place].mean, "sd": alone.model.demands[place].sd}
            for each, place in zip(case.fits, history.fitted, strict=True)
        ]

    doubts = ["Its level moves, so recent days count more."] if alone.half_life else []
    doubts += [*assumption_warnings(evidence), *link_between_classes(evidence)]
    no_doubts = ["None: no weekday pattern, trend, season or link between the classes shows."]
    content.tables["assumptions"] = paragraphs(doubts or no_doubts)
    if evidence.seasons:
        content.tables["levels"] = _seasons(evidence)
    for product, name in enumerate(CLASSES):
        content.charts[f"{name.lower()}_fit"] = _fit_chart(case.model, history, product, advice.style)


def _fits(case: Case, history: History, planned: Model) -> list[Record]:
    """Return each fit to the whole history, beside the demand that is `planned` for the coming weeks."""
    return [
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
            "planned_mean": planned.demands[place].mean,
            "planned_sd": planned.demands[place].sd,
        }
        for (name, fit, observed_mean, observed_sd), place in zip(case.fits, history.fitted, strict=True)
    ]


def _seasons(evidence: Evidence) -> list[Record]:
    records = []
    for level, season in zip(("High", "Low"), evidence.seasons, strict=True):
        record = plan_record(evidence.alone, season.plan, season.model) if season.plan else no_plan()
        record["name"] = f"{level}, {when(evidence, season)}"
        record["express_demand"] = season.means[EXPRESS]
        record["standard_demand"] = season.means[STANDARD]
        records.append(record)
    return records


def _fit_chart(model: Model, history: History, product: int, style: Style) -> Chart:
    """Return the days with each count, observed and fitted. The first and the last bar take all beyond them."""
    counts = history.counts[product]
    lowest = int(counts.min())
    highest = max(int(np.quantile(counts, _SHARE_CHARTED)), lowest + 1)
    width = math.ceil((highest - lowest + 1) / _MOST_BARS)
    starts = list(range(lowest, highest + 1, width))

    labels = [str(start) if width == 1 else f"{start}-{start + width - 1}" for start in starts]
    if lowest > 0:
        labels[0] = f"≤{lowest + width - 1}"
    labels[-1] = f"≥{starts[-1]}"

    observed = np.bincount(np.minimum(counts, highest).astype(np.intp), minlength=highest + 1)
    fitted = history.expected_days(model, product, highest)
    edges = [0, *starts[1:]]
    return Chart(
        "column",
        f"{CLASSES[product]}: observed and fitted",
        category_title=f"{style.containers_title} booked on a day",
        value_title="Days",
        categories=labels,
        series={
            "Observed": np.add.reduceat(observed, edges).tolist(),
            "Fitted": np.add.reduceat(fitted, edges).tolist(),
        },
        number_format="#,##0",
    )


def _add_replay(content: Content, advice: CorridorAdvice) -> None:
    evidence = advice.evidence
    if not evidence:
        return
    recommendation, alone = advice.recommendation, evidence.alone
    shown_by = recommendation if recommendation.stops_when_full else alone
    plans = {
        "Separate limits" if recommendation.reroutes else "Recommended": shown_by.plan,
        STRATEGY_TITLES[recommendation.as_named(CURRENT)]: shown_by.current,
    }
    if recommendation.stops_when_full:
        rivals = recommendation.rivals.items()
        plans |= {STRATEGY_TITLES[recommendation.as_named(strategy)]: rival for strategy, rival in rivals}
    else:
        plans[STRATEGY_TITLES[LITTLEWOOD]] = alone.littlewood
    content.tables["replay"] = [
        replay_record(shown_by, name, plan, evidence.replay(plan)) for name, plan in plans.items() if plan
    ]
    for_coming_weeks = ""
    if alone.model != advice.case.model:
        for_coming_weeks = "These limits are for the coming weeks, and need not suit the past."
    on_censored_days = censored_note(
        evidence.history,
        "The requests that were refused are drawn from the fit, so the replay is no proof of the gain.",
    )
    content.fields["replay_note"] = sentences(IN_SAMPLE, for_coming_weeks, on_censored_days)


def replay_record(recommendation: Recommendation, name: str, plan: Result, log: Log) -> Record:
    """Return what a plan did on the recorded days, beside what the model expects of it."""
    return {
        **shown_record(recommendation, plan),
        "name": name,
        "revenue": Money(log.revenue(recommendation.model).mean()),
        "model_revenue": Money(plan.revenue),
        "excess": float(log.trucked.mean()),
        "trucking_chance": float((log.trucked > 0).mean()),
    }


def censored_note(history: History, consequence: str) -> str:
    """Say how often bookings stopped at a limit, and what follows from that. It is blank if they never did."""
    by_class = zip(CLASSES, history.censored.sum(axis=1), strict=True)
    stopped = [f"{name} on {days:,} days" for name, days in by_class if days]
    if not stopped:
        return ""
    cause = "at the limit then in force" if history.rooms is None else "when the desk was full, or at a limit"
    return f"Bookings stopped {cause} ({', '.join(stopped)}). {consequence}"


def _add_ranges(content: Content, advice: CorridorAdvice) -> None:
    recommendation = advice.recommendation
    if not recommendation.is_fixed_and_alone or not advice.evidence or not advice.evidence.ranges:
        return
    ranges = advice.evidence.ranges
    content.fields |= {
        "revenue_low": Money(ranges.revenue[0]),
        "revenue_high": Money(ranges.revenue[1]),
        "wrong_end_cost": Money(recommendation.yearly_gain(ranges.regret)),
    }
    lowest, highest = recommendation.lifted_like_plan(ranges.lowest), recommendation.lifted_like_plan(ranges.highest)
    content.tables["ranges"] = [
        {
            "name": name,
            **limits_record(recommendation.model, recommendation.limits, day),
            "express_range": shown_range(lowest, highest, EXPRESS, day),
            "standard_range": shown_range(lowest, highest, STANDARD, day),
        }
        for day, name in enumerate(recommendation.day_names or ["Every day"])
    ]


REPLAY = Section(
    _add_replay,
    fields=["replay_note"],
    tables={"replay": ["name", *LIMITS, "revenue", "model_revenue", "excess", "trucking_chance"]},
)
SECTIONS = [
    Section(
        _add_fits,
        fields=["history_period", "plans_for_other_demand"],
        tables={
            "fits": ["name", "days", "censored_days", *_MOMENTS, "text", "reason"],
            "outlook": ["name", "mean", "sd"],
            "assumptions": ["text"],
            "levels": ["name", "express_demand", "standard_demand", *TITLES],
        },
        charts=["express_fit", "standard_fit"],
    ),
    REPLAY.with_prefix(),
    Section(
        _add_ranges,
        fields=["revenue_low", "revenue_high", "wrong_end_cost"],
        tables={"ranges": ["name", "express_limit", "express_range", "standard_limit", "standard_range"]},
    ),
]
