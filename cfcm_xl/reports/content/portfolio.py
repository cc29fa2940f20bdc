"""The content of portfolio.xlsx: which corridor first?"""

import re
from collections.abc import Sequence, Set
from typing import NamedTuple

from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.advice.confidence import method
from cfcm_xl.advice.pricing import quoted, starts_to_pay
from cfcm_xl.case import Problem
from cfcm_xl.core.studies.appraisal import SLIGHT_GAIN, Appraisal
from cfcm_xl.core.yard.result import yearly_gain
from cfcm_xl.reports.content.records import any_record, plan_record, ratio, stamp
from cfcm_xl.reports.engine.fields import Chart, Content, Link, Money, Record, Schema, column
from cfcm_xl.style import Style, listed
from cfcm_xl.titles import NOT_APPLICABLE, TITLES, estimate_label

_CHARTED = 20
_PAIR_NAMES = re.compile(r"corridors(\..*)?|headline|annual_revenue|annual_gain|chart\.gains")

SCHEMA = Schema(
    "portfolio",
    fields=[
        *("date", "version", "corridor_count", "refused_count", "containers", "summary", "total_gain", "has_refused"),
        *("has_gain", "headline", "annual_revenue", "annual_gain"),
    ],
    tables={
        "ranking": [
            "rank",
            "name",
            "report",
            *TITLES,
            "basis",
            "warning_count",
            "base",
            "gain",
            "annual_gain",
            "morning_gain",
        ],
        "corridors": [
            *("rank", "name", "report", *TITLES, "method", "warning_count"),
            *("gain_over_traditional", "annual_gain", "gain_over_littlewood", "littlewood_will_do"),
        ],
        "express": ["name", "annual_gain", "gain", "starts"],
        "refused": ["corridor", "reason"],
        "notes": ["text"],
        "groups": ["name", "members", "plan_annual_gain", "annual_gain", "report"],
    },
    charts=["ranking", "gains"],
)


class Pair(NamedTuple):
    """The best single pair, which release 1.0's fields describe."""

    appraisal: Appraisal
    days_a_year: int

    @property
    def annual_gain(self) -> Money:
        return Money(yearly_gain(self.appraisal.plan.revenue, self.appraisal.traditional.revenue, self.days_a_year))


class Entry(NamedTuple):
    """All that the portfolio keeps of a corridor."""

    name: str
    recommended: Record
    money: float
    """The recommendation's gain a year."""
    pair: Pair | None
    """None with products, or if the template does not ask for it."""
    warning_count: int
    in_group: bool
    express: tuple[float, Record] | None
    """With one product: what adding Express gains a year, and its line."""
    on_hold: bool
    """Whether its report says not to act yet."""
    untried: bool
    """Whether its report asks for a trial of new limits."""
    report: str | None = None
    """The report's file name, if it could be written."""

    def identity(self, rank: int) -> Record:
        report = Link("Open", self.report) if self.report else "Not written"
        return {"rank": rank, "name": self.name, "report": report, "warning_count": self.warning_count}


def entry_for(advice: Advice, wanted: Set[str]) -> Entry:
    analysis, case = advice.analysis, advice.case
    on_hold, untried = bool(advice.evidence and advice.evidence.looks_cut_off), bool(analysis.untried_gain)
    record = any_record(case.model, analysis.plan) | {
        "base": analysis.base.name.capitalize(),
        "gain": ratio(analysis.gain.share),
        "annual_gain": Money(analysis.gain.a_year),
        "basis": "On hold" if on_hold else method(analysis),
    }
    if "ranking.morning_gain" in wanted:
        record["morning_gain"] = (
            NOT_APPLICABLE if analysis.morning_gain is None else Money(analysis.morning_gain.a_year)
        )
    with_pair = not case.model.product_names and any(_PAIR_NAMES.fullmatch(name) for name in wanted)
    pair = Pair(advice.for_one_pair.analysis.appraisal, case.days_a_year) if with_pair else None
    express = None
    if gains := advice.express_gains:
        example = quoted(gains)
        line: Record = {"name": case.name, "gain": ratio(example.gain), "starts": starts_to_pay(gains).capitalize()}
        express = example.annual_gain, line | {"annual_gain": Money(example.annual_gain)}
    return Entry(
        case.name,
        record,
        analysis.gain.a_year,
        pair,
        len(advice.warnings),
        analysis.in_group,
        express,
        on_hold,
        untried,
    )


def portfolio_content(
    entries: Sequence[Entry], problems: Sequence[Problem], notices: Sequence[str], style: Style
) -> Content:
    content = Content({**stamp(), "corridor_count": len(entries), "refused_count": len(problems)})
    refused: list[Record] = [{"corridor": problem.corridor, "reason": problem.message} for problem in problems]
    content.tables["refused"] = refused or [{"corridor": "", "reason": "Nothing was refused."}]
    content.fields["has_refused"] = "Yes" if problems else ""
    content.tables["notes"] = [{"text": text} for text in notices]
    remark = f" Some input was refused: see the {len(problems):,} listed on the sheet Refused." * bool(problems)
    ranked = sorted(entries, key=lambda entry: (entry.on_hold, -entry.money))
    content.fields |= {
        "containers": style.containers,
        "summary": _summary(ranked, style) + remark + " The sheet Notes says how the input was read." * bool(notices),
        "total_gain": Money(sum(entry.money for entry in entries)),
    }
    records = content.tables["ranking"] = [e.recommended | e.identity(rank) for rank, e in enumerate(ranked, 1)]
    ready = records[: sum(not entry.on_hold for entry in entries)]
    content.fields["has_gain"] = "Yes" if any(record["annual_gain"] for record in ready) else ""
    if records:
        title = "Gain over the current limits, or else the traditional offer"
        content.charts["ranking"] = _chart(title, f"A year{style.in_currency}", ready or records, "annual_gain")
    newcomers = sorted(filter(None, (entry.express for entry in entries)), key=lambda each: -each[0])
    content.tables["express"] = [line for _, line in newcomers]
    _add_single_pairs(content, entries, remark)
    return content


def _summary(ranked: Sequence[Entry], style: Style) -> str:
    ready = [entry for entry in ranked if not entry.on_hold]
    sentences = [_where_to_start(ready, style)] if ready and ready[0].money > 0 else []
    if names := [entry.name for entry in ranked if entry.on_hold]:
        sentences.append(f"Do not act yet on {listed(names, 4)}: the history looks cut off by a limit.")
    if names := [entry.name for entry in ready if entry.untried]:
        sentences.append(f"Demand has moved on {listed(names, 4)}, so new limits are worth a trial: read the warnings.")
    return " ".join(sentences) or ("No corridor gains from new limits." if ranked else "No corridor was solved.")


def _where_to_start(ranked: Sequence[Entry], style: Style) -> str:
    first, gaining = ranked[0], [entry.money for entry in ranked if entry.money > 0]
    proviso = ", but read the warnings in its report" * bool(first.warning_count)
    text = (
        f"Start with {first.name}: it gains {style.money(first.money)} a year over the "
        f"{str(first.recommended['base']).lower()}{proviso}."
    )
    if len(ranked) > 1:
        text += f" Of {len(ranked):,} corridors, {len(gaining):,} gain{'s' * (len(gaining) == 1)}"
        together = sum(entry.money for entry in ranked if entry.money > 0 or entry.in_group)
        text += f", together {style.money(together)} a year." if len(gaining) > 1 else "."
    if any(entry.in_group for entry in ranked):
        text += " The corridors of a rerouting group must change together, and one may lose for the others to gain."
    if any(entry.money < 0 and not entry.in_group for entry in ranked):
        text += (
            " A gain below zero means that the traditional offer earns more, or that the limits compared "
            "with break a cap."
        )
    return text


def _chart(title: str, axis: str, records: list[Record], name: str, number_format: str = "") -> Chart:
    top = records[:_CHARTED]
    title += f": the top {_CHARTED}" * (len(records) > _CHARTED)
    return Chart(
        "bar", title, "Corridor", axis, [str(each["name"]) for each in top], {"Gain": column(top, name)}, number_format
    )


def _add_single_pairs(content: Content, entries: Sequence[Entry], remark: str) -> None:
    """Release 1.0's fields: the best single pairs, by percentage gain over the traditional offer."""
    ranked = sorted(
        ((entry, entry.pair) for entry in entries if entry.pair), key=lambda each: each[1].appraisal.rank_key
    )
    records = content.tables["corridors"] = [_record(rank, *each) for rank, each in enumerate(ranked, 1)]
    if others := [entry.name for entry in entries if not entry.pair]:
        remark += f" This template cannot show corridors with Products, so it leaves out {listed(others)}."
    content.fields |= {
        "headline": _headline(ranked) + remark,
        "annual_revenue": Money(sum(pair.appraisal.plan.revenue * pair.days_a_year for _, pair in ranked)),
        "annual_gain": Money(sum(pair.annual_gain for _, pair in ranked)),
    }
    if records:
        title = "Gain over the traditional offer"
        content.charts["gains"] = _chart(title, "Share of its revenue", records, "gain_over_traditional", "0.0%")


def _record(rank: int, entry: Entry, pair: Pair) -> Record:
    appraisal = pair.appraisal
    return plan_record(appraisal.plan) | {
        **entry.identity(rank),
        "method": estimate_label(appraisal.revenue_error),
        "gain_over_traditional": ratio(appraisal.gain_over_traditional),
        "annual_gain": pair.annual_gain,
        "gain_over_littlewood": ratio(appraisal.gain_over_littlewood),
        "littlewood_will_do": "Yes" if appraisal.littlewood_will_do else "No",
    }


def _headline(ranked: Sequence[tuple[Entry, Pair]]) -> str:
    if not ranked or ranked[0][1].annual_gain <= 0:
        return "No corridor gains over the traditional offer." if ranked else "No corridor was solved."
    gaining = sum(pair.annual_gain > 0 for _, pair in ranked)
    simple = sum(pair.appraisal.littlewood_will_do for _, pair in ranked)
    proviso = ", but read the warnings in its report" if ranked[0][0].warning_count else ""
    return (
        f"Start with {ranked[0][0].name}: it has the highest percentage gain{proviso}. Two products beat the "
        f"traditional offer on {gaining:,} of {len(ranked):,} corridors. On {simple:,} of the {len(ranked):,}, "
        f"Littlewood's simpler rule earns within {SLIGHT_GAIN:.1%} of the best limits and keeps to any cap."
    )
