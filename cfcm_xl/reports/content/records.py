"""Results as the fields and records of a report."""

import datetime as dt
from collections.abc import Sequence

from cfcm_xl._version import __version__
from cfcm_xl.core.model import Model
from cfcm_xl.core.yard.result import Result
from cfcm_xl.reports.engine.fields import Money, Record, Share, Value
from cfcm_xl.style import spanned
from cfcm_xl.titles import FIGURES, LIMITS, NOT_APPLICABLE, PRODUCT_FIGURES, TITLES


def stamp() -> Record:
    """The fields that every kind of report has."""
    return {"date": dt.date.today().isoformat(), "version": __version__}


def plan_record(plan: Result) -> Record:
    """For Express and Standard. A limit that differs by day is given as its range."""
    return figures(plan) | dict(zip(LIMITS, map(spanned, plan.limits.T), strict=True))


def any_record(model: Model, plan: Result) -> Record:
    return no_plan() | figures(plan, PRODUCT_FIGURES) if model.product_names else plan_record(plan)


def figures(result: Result, names: Sequence[str] = FIGURES) -> Record:
    kinds = {"revenue": Money, "excess": float, "carry_over": float}
    return {name: kinds.get(name, Share)(getattr(result, name)) for name in names}


def no_plan(*others: str) -> Record:
    return dict.fromkeys((*TITLES, *others), NOT_APPLICABLE)


def ratio(gain: float | None) -> Value:
    return NOT_APPLICABLE if gain is None else Share(gain)
