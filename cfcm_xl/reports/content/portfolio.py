"""The content of portfolio.xlsx: which corridor first?"""

from collections.abc import Iterable, Sequence

from cfcm_xl.advice.words.portfolio import what_to_start_with
from cfcm_xl.case import Problem
from cfcm_xl.reports.content import portfolio_1_0, scorecard
from cfcm_xl.reports.content.portfolio_entry import Entry, OptionLine, ranking_chart
from cfcm_xl.reports.content.records import flag, paragraphs, sentences, stamp
from cfcm_xl.reports.engine.fields import Content, Money, Record, Schema, column
from cfcm_xl.style import Style
from cfcm_xl.titles import LIMITS, TITLES

SCHEMA = Schema(
    "portfolio",
    fields=[
        "date",
        "version",
        "corridor_count",
        "refused_count",
        "containers",
        "summary",
        "total_gain",
        "has_refused",
        "has_gain",
        *portfolio_1_0.SCHEMA.fields,
        *scorecard.SCHEMA.fields,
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
            "gain_basis",
            *(f"current_{name}" for name in LIMITS),
        ],
        "total": ["name", "annual_gain", "revenue", "excess"],
        **portfolio_1_0.SCHEMA.tables,
        **scorecard.SCHEMA.tables,
        "express": ["name", "annual_gain", "gain", "starts"],
        "stops": ["name", "annual_gain", "gain", "standard_stop", "until_full_gain"],
        "refused": ["corridor", "reason"],
        "notes": ["text"],
        "groups": ["name", "members", "plan_annual_gain", "annual_gain", "report"],
    },
    charts=["ranking", *portfolio_1_0.SCHEMA.charts, *scorecard.SCHEMA.charts],
)


def portfolio_content(
    entries: Sequence[Entry], problems: Sequence[Problem], notices: Sequence[str], style: Style, caution: str = ""
) -> Content:
    """Return the portfolio, ranked by the gain a year. Advice that is on hold comes last. A `caution` comes first."""
    ranked = sorted(entries, key=lambda entry: (entry.outcome.is_on_hold, -entry.outcome.gain.a_year))
    ranking = [entry.figures | entry.identity(rank) for rank, entry in enumerate(ranked, 1)]
    ready = [record for record, entry in zip(ranking, ranked, strict=True) if not entry.outcome.is_on_hold]
    refused: list[Record] = [{"corridor": problem.corridor, "reason": problem.message} for problem in problems]
    see_refused = f"Some input was refused: see the {len(problems):,} listed on the sheet Refused." if problems else ""
    see_notes = "The sheet Notes says how the input was read." if notices else ""
    where_to_start = what_to_start_with([entry.outcome for entry in ranked], style)

    content = Content(stamp())
    gain_so_far = scorecard.add_scorecard(content, [entry.score for entry in entries if entry.score], style)
    content.fields |= {
        "corridor_count": len(entries),
        "refused_count": len(problems),
        "containers": style.containers,
        "summary": sentences(caution, gain_so_far, where_to_start, see_refused, see_notes),
        "total_gain": Money(sum(entry.outcome.gain.a_year for entry in entries)),
        "has_refused": flag(problems),
        "has_gain": flag(any(record["annual_gain"] for record in ready)),
    }
    content.tables |= {
        "ranking": ranking,
        "total": [_total(ready, len(ranking))],
        "express": _by_gain(entry.express for entry in entries),
        "stops": _by_gain(entry.stop for entry in entries),
        "refused": refused or [{"corridor": "", "reason": "Nothing was refused."}],
        "notes": paragraphs(notices),
    }
    if ranking:
        title = "What the advice gains"
        content.charts["ranking"] = ranking_chart(title, f"A year{style.in_currency}", ready or ranking, "annual_gain")
    portfolio_1_0.add_single_pairs(content, entries, see_refused)
    return content


def _total(ready: Sequence[Record], corridors: int) -> Record:
    """Return the sum of the corridors whose advice is `ready` to act on."""

    def added(name: str) -> float:
        return sum(value or 0 for value in column(ready, name))

    return {
        "name": "Total" if len(ready) == corridors else "Total, without those on hold",
        "annual_gain": Money(added("annual_gain")),
        "revenue": Money(added("revenue")),
        "excess": added("excess"),
    }


def _by_gain(lines: Iterable[OptionLine | None]) -> list[Record]:
    return [line.record for line in sorted(filter(None, lines), key=lambda line: -line.a_year)]
