"""Results as cells."""

from collections.abc import Iterable

from cfcm_xl.api.pairs import Figures
from cfcm_xl.api.products import ProductPlan
from cfcm_xl.core.yard.result import Result
from cfcm_xl.inputs.values.cells import Rows
from cfcm_xl.titles import NOT_APPLICABLE, TITLES, estimate_label


def titles(names: Iterable[str]) -> list[object]:
    return [TITLES[name] for name in names]


def figures(plan: Figures | Result, names: Iterable[str]) -> list[object]:
    return [getattr(plan, name) for name in names]


def or_not_applicable(figure: float | None) -> object:
    return NOT_APPLICABLE if figure is None else figure


def labelled(rows: Rows, errors: Iterable[float]) -> Rows:
    """Add a row that says so if any figure is an estimate."""
    if error := max(errors):
        return with_remark(rows, estimate_label(error))
    return rows


def with_remark(rows: Rows, remark: str) -> Rows:
    """Add a last row for the remark. It is padded, since Excel takes only rows of the same length."""
    padding = [""] * (len(rows[0]) - 1)
    return [*rows, [remark, *padding]]


def revenue(plan: Figures | ProductPlan) -> Rows | float:
    """Return an exact revenue as a number, and an estimate with its error in a second row."""
    if plan.revenue_error:
        return with_remark([[plan.revenue]], estimate_label(plan.revenue_error))
    return plan.revenue
