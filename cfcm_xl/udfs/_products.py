"""Formulas for a corridor with any products."""

from cfcm_xl.api.products import evaluate_products, product_limits
from cfcm_xl.core.corridor import ProductMix
from cfcm_xl.inputs.tables.columns import CANCELLED, CAPACITY, MAX_EXCESS, PENALTY
from cfcm_xl.inputs.tables.lookalikes import Arguments
from cfcm_xl.inputs.tables.products import product_limits_from_range, products_from_range
from cfcm_xl.inputs.values.arguments import optional_amount, read_capacity
from cfcm_xl.inputs.values.cells import Rows
from cfcm_xl.inputs.values.penalty import penalty_from_range

from ._define import Answer, Cells, formula
from ._results import labelled, revenue, with_remark
from ._sizes import check_size


def _read(capacity: Cells, products: Cells, penalty: Cells, cap: Arguments) -> ProductMix:
    """Return the corridor. `cap` is empty for a formula that takes no max_excess."""
    slots, cancelled = read_capacity(capacity)
    cost = penalty_from_range("penalty", penalty)
    arguments: Arguments = {CAPACITY: (slots, 0.0), CANCELLED: cancelled, PENALTY: cost, **cap}
    mix = ProductMix(slots, products_from_range("products", products, arguments), cost, cancelled)
    check_size(slots * max(each.lead_time for each in mix.products))
    return mix


@formula
def CFCM_PRODUCT_LIMITS(capacity: Cells, products: Cells, penalty: Cells, max_excess: Cells = None) -> Answer:
    """The limits that earn most for up to six products. A header, then Product, Limit. If they are not proven best, a
    last row says so."""
    cap = optional_amount("max_excess", max_excess)
    mix = _read(capacity, products, penalty, {MAX_EXCESS: cap})
    plan = product_limits(mix, max_excess=cap)
    rows: Rows = [["Product", "Limit"]]
    rows += [[each.name, limit] for each, limit in zip(mix.products, plan.limits, strict=True)]
    if plan.revenue_error:
        return labelled(rows, [plan.revenue_error])
    return rows if plan.proven else with_remark(rows, "Best found")


@formula
def CFCM_PRODUCT_REVENUE(capacity: Cells, products: Cells, penalty: Cells, limits: Cells = None) -> Answer:
    """Revenue a day for up to six products: fares less trucking.

    limits: One row or column with a limit for each product, or the result of CFCM_PRODUCT_LIMITS. Default: the best.
    """
    mix = _read(capacity, products, penalty, {})
    if not limits:
        return revenue(product_limits(mix))
    return revenue(evaluate_products(mix, product_limits_from_range("limits", limits, mix.products)))
