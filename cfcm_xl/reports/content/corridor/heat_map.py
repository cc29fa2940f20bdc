"""Revenue around the recommended limits."""

import numpy as np

from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.advice.headline import shown_limit
from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.reports.engine.fields import Chosen, Content, Money, Struck, Value
from cfcm_xl.titles import NO_LIMIT

from .section import Section

HEAT_SIZE = 9
_COLUMNS = range(1, HEAT_SIZE + 1)


def _add(content: Content, advice: Advice) -> None:
    """Larger corridors get larger steps, so that the map shows more than a plateau. Limits by day move together."""
    analysis = advice.analysis
    if analysis.case.one_product:
        return
    content.fields["limits_matter"] = "Yes" * any(shown_limit(analysis, at) != NO_LIMIT for at in (EXPRESS, STANDARD))
    limits, step = analysis.plan.limits, max(analysis.model.capacity // 40, 1)

    def shifts(product: int) -> range:
        first = -step * min(HEAT_SIZE // 2, int(limits[:, product].max()) // step)
        return range(first, first + step * HEAT_SIZE, step)

    def label(product: int, shift: int) -> Value:
        return (f"{shift:+}" if shift else "As advised") if analysis.by_day else int(limits[0, product]) + shift

    def revenue(*shift: int) -> Money:
        closed = analysis.by_day & (limits == 0) & limits.any(axis=0)
        earned, within_cap = analysis.tried(np.where(closed, 0, (limits + shift).clip(0)))
        if analysis.one_pair:
            return Money(earned)
        return (Chosen if not any(shift) else Money if within_cap else Struck)(earned)

    across = dict(zip(_COLUMNS, shifts(STANDARD), strict=True))
    content.fields |= {f"heat_limit_{at}": label(STANDARD, shift) for at, shift in across.items()}
    content.tables["heat"] = [
        {"express_limit": label(EXPRESS, down)}
        | {f"revenue_{at}": revenue(down, shift) for at, shift in across.items()}
        for down in shifts(EXPRESS)
    ]


SECTIONS = Section(
    _add,
    ["limits_matter", *(f"heat_limit_{at}" for at in _COLUMNS)],
    {"heat": ["express_limit", *(f"revenue_{at}" for at in _COLUMNS)]},
).twice()
