"""Revenue around the recommended limits. Limits by day move together."""

from typing import NamedTuple

import numpy as np

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.limits import shown_limit
from cfcm_xl.advice.recommendation import Recommendation
from cfcm_xl.advice.what_ifs.plan import with_other_limits
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import Counts
from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.reports.content.records import flag
from cfcm_xl.reports.engine.fields import Chosen, Content, Money, Record, Struck
from cfcm_xl.titles import NO_LIMIT

from .section import Section

HEAT_SIZE = 9
_COLUMNS = range(1, HEAT_SIZE + 1)
_SLOTS_FOR_A_STEP = 40
"""The step between limits is one for so many slots. On a large corridor, steps of one would show only a plateau."""
_LEAST_SPREAD = 0.002
"""If all cells lie within this share of revenue, their colours would only magnify cents."""


class Setting(NamedTuple):
    """One class's limits for a row or a column of the map."""

    label: int | str
    by_day: Counts
    is_advised: bool


def _add_heat_map(content: Content, advice: CorridorAdvice) -> None:
    recommendation = advice.recommendation
    if advice.case.one_product or recommendation.stops_when_full:
        return
    has_limit = [not _has_no_limit(recommendation, product) for product in (EXPRESS, STANDARD)]
    content.fields["limits_matter"] = flag(any(has_limit))

    columns = dict(zip(_COLUMNS, _settings(recommendation, STANDARD), strict=True))
    content.fields |= {f"heat_limit_{number}": standard.label for number, standard in columns.items()}
    content.tables["heat"] = []
    for express in _settings(recommendation, EXPRESS):
        row: Record = {f"revenue_{number}": _revenue(advice, express, standard) for number, standard in columns.items()}
        content.tables["heat"].append({"express_limit": express.label, **row})
    revenues = [value for row in content.tables["heat"] for value in row.values() if isinstance(value, Money)]
    shows_much = max(revenues) - min(revenues) > _LEAST_SPREAD * abs(max(revenues))
    content.fields["heat_shows_much"] = flag(any(has_limit) and shows_much)


def _has_no_limit(recommendation: Recommendation, product: int) -> bool:
    return shown_limit(recommendation.model, recommendation.limits, product) == NO_LIMIT


def _settings(recommendation: Recommendation, product: int) -> list[Setting]:
    """Return the limits of one class along its side of the map, from low to high."""
    advised = recommendation.plan.limits[:, product]
    centre = advised
    if not recommendation.by_day and advised[0] == MAX_COUNT:  # no number is near that, so the best one is shown
        centre = recommendation.best.limits[:, product]
    step = max(recommendation.model.capacity // _SLOTS_FOR_A_STEP, 1)
    steps_down = min(HEAT_SIZE // 2, int(centre.max()) // step)
    shifts = [(number - steps_down) * step for number in range(HEAT_SIZE)]

    if recommendation.by_day:
        stays_closed = (advised == 0) & advised.any()
        return [
            Setting(
                label=f"{shift:+}" if shift else "As advised",
                by_day=np.where(stays_closed, 0, (advised + shift).clip(0, MAX_COUNT)),
                is_advised=shift == 0,
            )
            for shift in shifts
        ]
    if _has_no_limit(recommendation, product):
        numbers = [Setting(int(centre[0]) + shift, centre + shift, is_advised=False) for shift in shifts[:-1]]
        return [*numbers, Setting(NO_LIMIT, advised, is_advised=True)]
    return [Setting(int(centre[0]) + shift, centre + shift, is_advised=shift == 0) for shift in shifts]


def _revenue(advice: CorridorAdvice, express: Setting, standard: Setting) -> Money:
    limits = np.column_stack([express.by_day, standard.by_day])
    revenue, within_cap = with_other_limits(advice.recommendation, limits)
    if express.is_advised and standard.is_advised:
        return Chosen(revenue)
    return Money(revenue) if within_cap else Struck(revenue)


HEAT_MAP = Section(
    _add_heat_map,
    fields=["limits_matter", "heat_shows_much", *(f"heat_limit_{number}" for number in _COLUMNS)],
    tables={"heat": ["express_limit", *(f"revenue_{number}" for number in _COLUMNS)]},
)
SECTIONS = [HEAT_MAP.with_prefix()]
