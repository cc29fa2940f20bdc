"""What if the penalty, the capacity or the lead time were different? The corridor is taken by itself."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.advice.what_ifs.changes import WhatIfs
from cfcm_xl.core.checks import MAX_PRICE, CfcmError
from cfcm_xl.core.model import Model
from cfcm_xl.core.studies.policies import Policy
from cfcm_xl.core.studies.what_if import with_lead_time, with_more_slots
from cfcm_xl.core.yard.result import gain
from cfcm_xl.reports.content.records import no_plan, plan_record, ratio
from cfcm_xl.reports.engine.fields import Chart, Content, Money, Record, column
from cfcm_xl.titles import TITLES, marked_if_estimate

from .section import Section

_PENALTY_FACTORS = (0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5)
_TRUCKING_CHANGES = {"Trucking 20% cheaper": 0.8, "Trucking 50% dearer": 1.5}
_CHANGE_COLUMNS = ["name", *TITLES, "daily_gain", "annual_gain"]


def _add_penalties(content: Content, advice: CorridorAdvice) -> None:
    what_ifs = advice.what_ifs
    records = [_at_penalty(what_ifs, factor) for factor in _PENALTY_FACTORS]
    content.tables["penalties"] = records
    content.charts["penalties"] = Chart(
        "line",
        "Revenue as trucking gets dearer",
        category_title="Penalty, as a share of today's",
        value_title=f"A day{advice.style.in_currency}",
        categories=[f"{factor:.0%}" for factor in _PENALTY_FACTORS],
        series={"CFCM": column(records, "revenue"), "Littlewood": column(records, "littlewood_revenue")},
    )


def _add_changes(content: Content, advice: CorridorAdvice) -> None:
    what_ifs = advice.what_ifs
    content.tables["changes"] = [
        _after_change(what_ifs, "One more slot on each departure", with_more_slots),
        _after_change(what_ifs, "One more day of lead time", lambda model: _one_day_longer(what_ifs, model)),
    ]


def _add_trucking_changes(content: Content, advice: CorridorAdvice) -> None:
    content.tables["trucking_changes"] = [
        _after_change(advice.what_ifs, name, partial(_with_penalty_times, factor))
        for name, factor in _TRUCKING_CHANGES.items()
    ]


def _with_penalty_times(factor: float, model: Model) -> Model:
    return replace(model, penalty=min(model.penalty * factor, MAX_PRICE))


def _at_penalty(what_ifs: WhatIfs, factor: float) -> Record:
    alone = what_ifs.alone
    model = _with_penalty_times(factor, alone.model)
    best = what_ifs.if_changed(model, Policy.CFCM, capped=False)
    littlewood = what_ifs.if_changed(model, Policy.LITTLEWOOD, capped=False)
    return {
        **plan_record(alone, best),
        "factor": factor,
        "penalty": Money(model.penalty),
        "littlewood_standard_limit": plan_record(alone, littlewood)["standard_limit"],
        "littlewood_revenue": Money(littlewood.revenue),
        "gain": ratio(gain(best.revenue, littlewood.revenue)),
    }


def _one_day_longer(what_ifs: WhatIfs, model: Model) -> Model:
    if len(model.days) > 1 and not what_ifs.alone.by_day:
        raise CfcmError("one pair for a whole timetable is not sought at a longer lead time.")
    return with_lead_time(model, model.lead_time + 1)


def _after_change(what_ifs: WhatIfs, name: str, change: Callable[[Model], Model]) -> Record:
    """Return what a change would gain, or "n/a" if the changed corridor is beyond what we solve."""
    alone = what_ifs.alone
    try:
        best = what_ifs.if_changed(change(alone.model))
    except CfcmError:
        return {**no_plan("daily_gain", "annual_gain"), "name": name}
    a_year = alone.yearly_gain(best.revenue, alone.best.revenue)
    return {
        **plan_record(alone, best),
        "name": marked_if_estimate(name, best.revenue_error),
        "daily_gain": Money(a_year / alone.days_a_year),
        "annual_gain": Money(a_year),
    }


PENALTIES = Section(
    _add_penalties,
    tables={"penalties": ["factor", "penalty", *TITLES, "littlewood_standard_limit", "littlewood_revenue", "gain"]},
    charts=["penalties"],
)
CHANGES = Section(_add_changes, tables={"changes": _CHANGE_COLUMNS})
SECTIONS = [
    PENALTIES.with_prefix(),
    CHANGES.with_prefix(),
    Section(_add_trucking_changes, tables={"trucking_changes": _CHANGE_COLUMNS}),
]
