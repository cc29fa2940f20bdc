"""The portfolio's fields of release 1.0: the best single pairs, by percentage gain over the traditional offer."""

from collections.abc import Sequence

from cfcm_xl.core.studies.appraisal import SLIGHT_GAIN
from cfcm_xl.reports.content.portfolio_entry import Entry, SinglePair, ranking_chart
from cfcm_xl.reports.content.records import ratio, sentences
from cfcm_xl.reports.engine.fields import Content, Money, Record, Schema
from cfcm_xl.style import listed
from cfcm_xl.titles import TITLES, estimate_label

SCHEMA = Schema(
    "portfolio",
    fields=["headline", "annual_revenue", "annual_gain"],
    tables={
        "corridors": [
            "rank",
            "name",
            "report",
            *TITLES,
            "method",
            "warning_count",
            "gain_over_traditional",
            "annual_gain",
            "gain_over_littlewood",
            "littlewood_will_do",
        ]
    },
    charts=["gains"],
)
NAMES = frozenset([*SCHEMA.names, *SCHEMA.tables])


def add_single_pairs(content: Content, entries: Sequence[Entry], see_refused: str) -> None:
    ranked = [(entry, entry.single_pair) for entry in entries if entry.single_pair]
    ranked.sort(key=lambda entry_and_pair: entry_and_pair[1].appraisal.rank_key)
    records = [_record(rank, entry, pair) for rank, (entry, pair) in enumerate(ranked, 1)]
    left_out = ""
    if others := [entry.outcome.name for entry in entries if not entry.single_pair]:
        left_out = f"This template cannot show corridors with Products, so it leaves out {listed(others)}."

    content.tables["corridors"] = records
    content.fields |= {
        "headline": sentences(_headline(ranked), see_refused, left_out),
        "annual_revenue": Money(sum(pair.appraisal.plan.revenue * pair.days_a_year for _, pair in ranked)),
        "annual_gain": Money(sum(pair.annual_gain for _, pair in ranked)),
    }
    if records:
        title, axis = "Gain over the traditional offer", "Share of its revenue"
        content.charts["gains"] = ranking_chart(title, axis, records, "gain_over_traditional", "0.0%")


def _record(rank: int, entry: Entry, pair: SinglePair) -> Record:
    appraisal = pair.appraisal
    return {
        **pair.figures,
        **entry.identity(rank),
        "method": estimate_label(appraisal.revenue_error),
        "gain_over_traditional": ratio(appraisal.gain_over_traditional),
        "annual_gain": pair.annual_gain,
        "gain_over_littlewood": ratio(appraisal.gain_over_littlewood),
        "littlewood_will_do": "Yes" if appraisal.littlewood_will_do else "No",
    }


def _headline(ranked: Sequence[tuple[Entry, SinglePair]]) -> str:
    if not ranked:
        return "No corridor was solved."
    first, first_pair = ranked[0]
    if first_pair.annual_gain <= 0:
        return "No corridor gains over the traditional offer."
    gaining = sum(pair.annual_gain > 0 for _, pair in ranked)
    simple = sum(pair.appraisal.littlewood_will_do for _, pair in ranked)
    proviso = ", but read the warnings in its report" if first.outcome.warning_count else ""
    return (
        f"Start with {first.outcome.name}: it has the highest percentage gain{proviso}. Two products beat the "
        f"traditional offer on {gaining:,} of {len(ranked):,} corridors. On {simple:,} of the {len(ranked):,}, "
        f"Littlewood's simpler rule earns within {SLIGHT_GAIN:.1%} of the best limits and keeps to any cap."
    )
