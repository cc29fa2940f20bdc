"""The Products table."""

from collections.abc import Sequence

import numpy as np

from cfcm_xl.core.checks import MAX_LEAD_TIME, MAX_PRODUCTS, CfcmError, count, show
from cfcm_xl.core.corridor import Product
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.model import Limits
from cfcm_xl.inputs.files.sheets import range_sheet
from cfcm_xl.inputs.values import cells
from cfcm_xl.names import fold

from .day_columns import FOR_NO_LIMIT, agreed, demand_in
from .layout import Layout
from .table import Row, Table

PRODUCTS = Layout(
    ["Product", "Fare", "Demand", "Lead time"],
    ["Corridor", "Sd", "Current limit"],
    text=["Corridor", "Product"],
    later=["No-shows"],
    lenient=["No-shows"],
)


def read_products(rows: list[Row], notes: list[str]) -> list[Product]:
    if len(rows) > MAX_PRODUCTS:
        raise CfcmError(
            f"{rows[MAX_PRODUCTS].place()}: a corridor can have {MAX_PRODUCTS} products at most. Merge some."
        )
    first: dict[str, Row] = {}
    for row in rows:
        if first.setdefault(fold(name := row.label("Product")), row) is not row:
            raise CfcmError(f"{row.place('Product')}: the product {show(name)} is listed twice. Rename or delete one.")
    return [
        Product(
            row.label("Product"),
            row.amount("Fare"),
            _demand(row, notes),
            row.whole("Lead time", 1, MAX_LEAD_TIME),
        )
        for row in rows
    ]


def _demand(row: Row, notes: list[str]) -> Demand:
    demand = demand_in(row, "Demand", "Sd")
    return demand.with_no_shows(agreed(row, "No-shows", demand.no_shows, notes) or 0.0)


def current_limits(rows: list[Row]) -> Limits | None:
    blank = [row for row in rows if not row.has("Current limit")]
    if 0 < len(blank) < len(rows):
        raise CfcmError(
            f"{blank[0].place('Current limit')}: Current limit is blank. Give it for every product or for none; "
            + FOR_NO_LIMIT
        )
    return None if blank else np.array([[row.limit("Current limit") for row in rows]], np.int64)


def products_from_range(name: str, value: object) -> list[Product]:
    return read_products(Table(range_sheet(name, value), PRODUCTS).rows_of_one_corridor(100, "products"), [])


def product_limits_from_range(name: str, value: object, products: Sequence[Product]) -> list[int]:
    """One row or column, or the table that CFCM_PRODUCT_LIMITS gives."""
    rows = cells.as_rows(name, value)
    if len(rows) > len(products) and len(rows[0]) == 2:
        listed = {fold(cells.label(f"a product in {name}", row[0])): row[1] for row in rows[1 : len(products) + 1]}
        if missing := [each.name for each in products if fold(each.name) not in listed]:
            raise CfcmError(f"{name} has no row for the product {show(missing[0])}. Give a limit for each.")
        rows = [[listed[fold(each.name)] for each in products]]
    return [count(f"a value in {name}", limit) for limit in cells.numbers(name, rows)]
