"""Results as cells."""

from collections.abc import Iterable

from cfcm_xl.api.pairs import Outcome
from cfcm_xl.api.products import ProductPlan
from cfcm_xl.core.yard.result import Result
from cfcm_xl.inputs.values.cells import Rows
from cfcm_xl.titles import NOT_APPLICABLE, TITLES, estimate_label


def titles(names: Iterable[str]) -> list[object]:
    return [TITLES[name] for name in names]


def figures(plan: Outcome | Result, names: Iterable[str]) -> list[object]:
    return [getattr(plan, name) for name in names]


def percentage(gain: float | None) -> object:
    return NOT_APPLICABLE if gain is None else gain


def labelled(rows: Rows, errors: Iterable[float]) -> Rows:
    """Add a row that says so if any figure is an estimate."""
    if error := max(errors):
        return with_remark(rows, estimate_label(error))
    return rows


def with_remark(rows: Rows, remark: str) -> Rows:
    return [*rows, [remark, *[""] * (len(rows[0]) - 1)]]


def revenue(plan: Outcome | ProductPlan) -> Rows | float:
    return labelled([[plan.revenue]], [plan.revenue_error]) if plan.revenue_error else plan.revenue
