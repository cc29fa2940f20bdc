"""Advice as `cfcm solve` prints it: one table, and then for each corridor what its first page says."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from cfcm_xl.core.yard.result import Result
from cfcm_xl.style import printable, spanned_limits
from cfcm_xl.titles import BY_TRUCK, HEADLINE, LIMITS, TITLES, estimate_label

from . import morning
from .analysis import Analysis
from .confidence import certainty, confidence, method, outlook_sentences, ways_to_run
from .headline import reason
from .pricing import express_sentence

if TYPE_CHECKING:
    from .case_advice import Advice


class Printout:
    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self.remarks: list[str] = []

    def add(self, advice: Advice) -> None:
        case, analysis = advice.case, advice.analysis
        texts = [
            advice.headline,
            reason(analysis),
            express_sentence(analysis, advice.express_gains),
            certainty(analysis),
        ]
        checks = [f"Check: {text}" for text in advice.warnings if text not in case.all_notes]  # said while reading
        details = []
        if advice.with_backtest and case.history:
            details = [
                *confidence(analysis, advice.evidence),
                *(_way(analysis, *each) for each in ways_to_run(analysis)),
            ]
            details.append(outlook_sentences(analysis))
        self.rows += _rows(analysis)
        self.remarks += ["", case.name, *(f"- {text}" for text in (*texts, *checks, *details) if text)]
        if advice.with_morning and not isinstance(analysis.morning, str):
            self.remarks += _morning_table(analysis, analysis.morning)

    def __str__(self) -> str:
        table = _aligned([["Corridor", *(TITLES[name] for name in HEADLINE[:-1]), BY_TRUCK, ""], *self.rows])
        return "\n".join(map(printable, [*table, *self.remarks]))


def _line(name: str, result: Result, remark: str = "", *, limits: bool = True) -> list[str]:
    pair = (str(spanned_limits([each])) for each in result.limits[0]) if limits else ("", "")
    figures = f"{result.revenue:,.2f}", f"{result.utilisation:.1%}", f"{result.excess:.3f}"
    return [name, *pair, *figures, estimate_label(result.revenue_error) if result.revenue_error else remark]


def _rows(analysis: Analysis) -> Iterator[list[str]]:
    name, plan = analysis.case.name, analysis.plan
    if products := analysis.model.product_names:
        yield _line(name, plan, f"By product ({method(analysis).lower()})", limits=False)
        for product, limit in zip(products, plan.limits[0], strict=True):
            yield [f"    {product}: limit {limit}", *[""] * (len(HEADLINE) + 1)]
    elif analysis.by_day:
        yield _line(name, plan, "By day (best found)", limits=False)
        yield from (_line(f"    {day}", own) for day, own in zip(analysis.day_names, plan.days, strict=True))
        if not analysis.in_group:
            yield _line("  or one pair for all days", analysis.pair)
    else:
        yield _line(name, plan, "With rerouting" if analysis.in_group else "")


def _way(analysis: Analysis, name: str, earned: float, share: float | None) -> str:
    of_most = "" if share is None else f", {share:.1%} of the most possible"
    return f"{name} on those days: {analysis.style.money(earned)} a day{of_most}."


def _morning_table(analysis: Analysis, plan: Result) -> Iterator[str]:
    yield ""
    yield f"{analysis.case.name}: morning limits earn {plan.revenue:,.2f} a day. {morning.method(analysis, plan)}"
    yield from filter(None, (morning.in_one_sentence(analysis, plan), morning.express_cap(analysis)))
    rows = [[row.day or "", *map(str, row[1:]), ""] for row in morning.morning_rows(analysis, plan)]
    yield from _aligned([["Day" if rows[0][0] else "", "Waiting", *(TITLES[name] for name in LIMITS), ""], *rows])


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [min(max(map(len, column)), 60) for column in zip(*rows, strict=True)]
    for name, *figures, remark in rows:
        padded = (figure.rjust(width) for figure, width in zip(figures, widths[1:-1], strict=True))
        yield "  ".join([name.ljust(widths[0]), *padded, remark]).rstrip()
