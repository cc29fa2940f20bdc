"""Advice as `cfcm solve` prints it: one table, and then for each corridor what its first page says."""

from collections.abc import Iterator, Sequence

from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.core.yard.result import Result
from cfcm_xl.style import printable
from cfcm_xl.titles import BY_TRUCK, LIMIT_COLUMNS, TITLES, estimate_label

from .corridor_advice import CorridorAdvice
from .limits import shown_limit
from .recommendation import Recommendation
from .what_ifs.mornings import Mornings
from .words import mornings as morning_words
from .words.backtest import earned_by_strategy
from .words.confidence import certainty, confidence, method, outlook_sentences
from .words.headline import reason
from .words.pricing import express_sentence

_HEADER = ["Corridor", *LIMIT_COLUMNS, TITLES["revenue"], TITLES["utilisation"], BY_TRUCK, ""]
_WIDEST_COLUMN = 60
"""A longer name sticks out of its row, so that it does not push every other row off the screen."""


class Printout:
    """The text for any number of corridors. `morning` and `backtest` are the flags of `cfcm solve`."""

    def __init__(self, *, morning: bool, backtest: bool) -> None:
        self._morning = morning
        self._backtest = backtest
        self.rows: list[list[str]] = []
        self._remarks: list[str] = []

    def add(self, advice: CorridorAdvice) -> None:
        case, recommendation, style = advice.case, advice.recommendation, advice.style
        texts = [
            advice.headline,
            reason(recommendation, style),
            express_sentence(recommendation, advice.express_gains, style),
            certainty(recommendation, style),
            advice.scorecard_line,
            advice.stop_sentences,
        ]
        # The notes on how the input was read were printed while it was read.
        texts += [f"Check: {text}" for text in advice.warnings if text not in case.all_notes]
        if self._backtest and case.history:
            texts += _backtest_details(advice)
        remarks = ["", case.name, *(f"- {text}" for text in texts if text)]
        if self._morning and isinstance(advice.mornings, Mornings):
            remarks += _morning_table(advice, advice.mornings)
        self.rows += _rows(recommendation)
        self._remarks += remarks

    def __str__(self) -> str:
        return "\n".join(printable(line) for line in [*_aligned([_HEADER, *self.rows]), *self._remarks])


def _rows(recommendation: Recommendation) -> Iterator[list[str]]:
    """Give the corridor's rows of the table."""
    name, model, plan = recommendation.case.name, recommendation.model, recommendation.plan

    def both(result: Result, day: int | None = None) -> list[str]:
        return [str(recommendation.shown(result, product, day)) for product in (EXPRESS, STANDARD)]

    if model.product_names:
        yield _row(name, ["", ""], plan, f"By product ({method(recommendation).lower()})")
        for product, product_name in enumerate(model.product_names):
            limit = shown_limit(model, recommendation.limits, product)
            label = f"limit {limit}" if isinstance(limit, int) else limit
            yield [f"    {product_name}: {label}"] + [""] * (len(_HEADER) - 1)
    elif recommendation.by_day:
        yield _row(name, ["", ""], plan, "By day (best found)")
        for day, day_name in enumerate(recommendation.day_names):
            yield _row(f"    {day_name}", both(plan, day), plan.days[day])
        if recommendation.offers_one_pair:
            pair = recommendation.pair
            yield _row("  or one pair for all days", both(pair), pair)
    else:
        yield _row(name, both(plan), plan, "With rerouting" if recommendation.reroutes else "")


def _row(name: str, limits: list[str], result: Result, remark: str = "") -> list[str]:
    if result.revenue_error:
        remark = estimate_label(result.revenue_error)
    return [name, *limits, f"{result.revenue:,.2f}", f"{result.utilisation:.1%}", f"{result.excess:.3f}", remark]


def _backtest_details(advice: CorridorAdvice) -> Iterator[str]:
    recommendation, style = advice.recommendation, advice.style
    yield from confidence(recommendation, advice.evidence, style)
    for name, earned, of_foresight in earned_by_strategy(recommendation):
        of_most = "" if of_foresight is None else f", {of_foresight:.1%} of the most possible"
        yield f"{name} on those days: {style.money(earned)} a day{of_most}."
    yield outlook_sentences(recommendation)


def _morning_table(advice: CorridorAdvice, mornings: Mornings) -> Iterator[str]:
    yield ""
    yield (
        f"{advice.case.name}: morning limits earn {mornings.plan.revenue:,.2f} a day. "
        f"{morning_words.method(mornings, advice.style)}"
    )
    for sentence in (morning_words.in_one_sentence(mornings, advice.style), morning_words.express_rule(mornings)):
        if sentence:
            yield sentence
    rows = [["Day" if mornings.day_names else "", "Waiting", *LIMIT_COLUMNS, ""]]
    for day, (name, table) in enumerate(zip(mornings.day_names or [""], mornings.plan.tables, strict=True)):
        for waiting in range(len(table)):
            limits = morning_words.shown_limits(mornings, day, waiting)
            rows.append([name, str(waiting), *map(str, limits), ""])
    yield from _aligned(rows)


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Give the rows as lines. Each row is a name, figures that are aligned to the right, and a remark."""
    widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    for name, *figures, remark in rows:
        padded = (figure.rjust(width) for figure, width in zip(figures, widths[1:-1], strict=True))
        yield "  ".join([name.ljust(widths[0]), *padded, remark]).rstrip()
