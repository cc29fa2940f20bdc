"""The first page, and the figures behind it."""

import numpy as np

from cfcm_xl.advice.analysis import WAY_TITLES
from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.advice.confidence import basis, confidence, outlook_sentences
from cfcm_xl.core.studies.backtest import CURRENT, LITTLEWOOD, TRADITIONAL
from cfcm_xl.reports.content import first_page
from cfcm_xl.reports.content.losses import LOSS_FIELDS, LOSS_TABLES, add_losses
from cfcm_xl.reports.content.records import plan_record, ratio, stamp
from cfcm_xl.reports.engine.fields import Chart, Content, Money, column
from cfcm_xl.titles import TITLES, estimate_label

from .section import Section


def _words(content: Content, advice: Advice) -> None:
    case, style = advice.analysis.case, advice.analysis.style
    content.fields |= {
        "corridor": case.name,
        **stamp(),
        "advice": advice.headline,
        "basis": basis(advice.analysis),
        "days_a_year": advice.analysis.days_a_year,
        "days_a_month": _days_a_month(advice),
        "containers": style.containers,
        "group_option": advice.group_line,
        "has_warnings": "Yes" if advice.warnings else "",
    }
    content.tables["warnings"] = [{"text": text} for text in advice.warnings or ["None."]]


def _confidence(content: Content, advice: Advice) -> None:
    texts = [*confidence(advice.analysis, advice.evidence), outlook_sentences(advice.analysis)]
    content.tables["confidence"] = [{"text": text} for text in texts if text]
    content.fields["half_life"] = advice.analysis.half_life
    content.fields["gain_is_tested"] = "Yes" if advice.analysis.judge else ""


def _figures(content: Content, advice: Advice) -> None:
    analysis = advice.analysis
    plan, rivals = analysis.plan, {way: other for way, other in analysis.rivals.items() if other}
    over = {
        way: analysis.gain_over(way, other) for way, other in ({TRADITIONAL: analysis.traditional} | rivals).items()
    }
    content.fields |= plan_record(plan) | {
        "method": estimate_label(plan.revenue_error),
        "annual_revenue": Money(plan.revenue * analysis.days_a_year),
        **{
            f"gain_over_{way}": ratio(over[way].share if way in over else None)
            for way in (CURRENT, LITTLEWOOD, TRADITIONAL)
        },
    }
    gains = content.tables["gains"] = [
        plan_record(other)
        | {"name": WAY_TITLES[way], "gain": ratio(over[way].share), "annual_gain": Money(over[way].a_year)}
        for way, other in rivals.items()
    ]
    if not gains:
        return
    content.charts["gains"] = Chart(
        "bar",
        "What the recommended limits gain",
        "Compared with",
        f"A year{analysis.style.in_currency}",
        [str(record["name"]) for record in gains],
        {"Gain a year": column(gains, "annual_gain")},
    )


def _cap(content: Content, advice: Advice) -> None:
    cap, current = advice.analysis.case.max_excess, advice.analysis.current
    notes = [] if cap is None else ["Policies are compared without the cap on trucking."]
    if advice.analysis.in_group:
        notes.append("These figures are for the corridor by itself, without rerouting. Keep to the joint limits.")
    kept = "These figures are the model's. On unseen days its limits earned no more: keep the current ones."
    content.fields["keep_note"] = kept if advice.analysis.kept_by_backtest else ""
    notes += [kept] if advice.analysis.kept_by_backtest else []
    content.fields["cap_note"] = " ".join(notes)
    content.fields["reroutes"] = "Yes" if advice.analysis.in_group else ""
    content.fields["max_excess"] = cap
    content.fields["excess_note"] = ""
    if cap is not None:
        today = f", and the current limits {current.excess:.3g}" if current else ""
        content.fields["excess_note"] = (
            f"Max excess is {cap:g} a day. The recommended limits truck {advice.analysis.plan.excess:.3g}{today}."
        )


def _days_a_month(advice: Advice) -> int:
    return max(round(advice.analysis.days_a_year / 12), 1)


def _month(content: Content, advice: Advice) -> None:
    analysis, evidence, days = advice.analysis, advice.evidence, _days_a_month(advice)
    steady = not analysis.one_pair and not analysis.half_life and not analysis.in_group
    if evidence and steady and len(evidence.history.dates) >= 3 * days:
        log = evidence.replay(analysis.plan)
        daily = (log.revenue(analysis.model), log.trucked)
        revenue, trucked = (np.convolve(values[:, 0], np.ones(days), "valid") for values in daily)
        shares = {"Lowest on record": 0.0, "Typical": 0.5, "Highest on record": 1.0}
        source = f"every run of {days} recorded days, under the recommended limits"
        source += ", with requests beyond a limit drawn from the fit" * bool(evidence.history.censored.any())
    else:
        revenue, trucked = (each.reshape(10, days, -1).sum(axis=1) for each in analysis.simulated(10 * days, 100))
        shares = {"Low: 1 month in 20 is lower": 0.05, "Typical": 0.5, "High: 1 month in 20 is higher": 0.95}
        source = "1,000 simulated months" + ", with demand as fitted" * bool(analysis.case.fits)
    content.fields["month_note"] = f"From {source}. Each column is ranked by itself."
    content.tables["month"] = [
        {"name": name, "revenue": Money(np.quantile(revenue, share)), "trucked": round(np.quantile(trucked, share))}
        for name, share in shares.items()
    ]


SECTIONS = [
    Section(
        _words,
        [
            "corridor",
            "date",
            "version",
            "advice",
            "basis",
            "days_a_year",
            "days_a_month",
            "containers",
            "group_option",
            "has_warnings",
        ],
        {"warnings": ["text"]},
    ),
    Section(first_page.add_first_page, first_page.FIELDS, first_page.TABLES, first_page.CHARTS),
    Section(_confidence, ["half_life", "gain_is_tested"], {"confidence": ["text"]}),
    *Section(
        _figures,
        [*TITLES, "method", "annual_revenue", "gain_over_current", "gain_over_littlewood", "gain_over_traditional"],
        {"gains": ["name", *TITLES, "gain", "annual_gain"]},
        ["gains"],
    ).twice(),
    Section(add_losses, LOSS_FIELDS, LOSS_TABLES),
    Section(_cap, ["cap_note", "reroutes", "keep_note", "max_excess", "excess_note"]),
    *Section(_month, ["month_note"], {"month": ["name", "revenue", "trucked"]}).twice(),
]
