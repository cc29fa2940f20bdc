"""A corridor's rows in the table Products are read here, and so are the limits that a formula takes with them."""

from collections.abc import Sequence

import numpy as np

from cfcm_xl.core.checks import MAX_PRODUCTS, CfcmError, count, show
from cfcm_xl.core.corridor import Product
from cfcm_xl.core.model import Limits
from cfcm_xl.inputs.files.sheets import range_sheet
from cfcm_xl.inputs.values import cells
from cfcm_xl.names import fold

from .columns import (
    LEAD_TIME,
    PRODUCT,
    PRODUCT_DEMAND,
    PRODUCT_FARE,
    PRODUCT_LIMIT,
    PRODUCT_NO_SHOWS,
    PRODUCT_SD,
    PRODUCTS,
)
from .day_columns import FOR_NO_LIMIT, read_demand, read_rate_column
from .lookalikes import Arguments
from .table import Row, Table

_MOST_ROWS_IN_A_RANGE = 100
"""This is well above the limit on products, so that a table that is a little too long gets the message on that."""


def read_products(rows: list[Row], notes: list[str]) -> list[Product]:
    if len(rows) > MAX_PRODUCTS:
        raise CfcmError(
            f"{rows[MAX_PRODUCTS].place()}: a corridor can have {MAX_PRODUCTS} products at most. Merge some."
        )
    seen = set()
    for row in rows:
        name = row.read(PRODUCT)
        if fold(name) in seen:
            raise CfcmError(f"{row.place(PRODUCT)}: the product {show(name)} is listed twice. Rename or delete one.")
        seen.add(fold(name))
    return [_read_product(row, notes) for row in rows]


def _read_product(row: Row, notes: list[str]) -> Product:
    fare = row.read(PRODUCT_FARE)
    demand = read_demand(row, PRODUCT_DEMAND, PRODUCT_SD)
    no_shows = read_rate_column(row, PRODUCT_NO_SHOWS, demand.no_shows, notes) or 0.0
    return Product(row.read(PRODUCT), fare, demand.with_no_shows(no_shows), row.read(LEAD_TIME))


def read_current_limits(rows: list[Row]) -> Limits | None:
    """Return the current limits as an array [1, product], or None if none is given."""
    blank = [row for row in rows if not row.has(PRODUCT_LIMIT)]
    if len(blank) == len(rows):
        return None
    if blank:
        raise CfcmError(
            f"{blank[0].place(PRODUCT_LIMIT)}: {PRODUCT_LIMIT} is blank. Give it for every product or for none; "
            + FOR_NO_LIMIT
        )
    return np.array([[row.read(PRODUCT_LIMIT) for row in rows]], np.int64)


def products_from_range(name: str, value: object, arguments: Arguments) -> list[Product]:
    table = Table(range_sheet(name, value), PRODUCTS)
    return read_products(table.rows_of_one_corridor(_MOST_ROWS_IN_A_RANGE, "products", arguments), [])


def product_limits_from_range(name: str, value: object, products: Sequence[Product]) -> list[int]:
    """Return the limits in one row or column, or in the table that CFCM_PRODUCT_LIMITS gives."""
    rows = cells.as_rows(name, value)
    is_our_table = len(rows) > len(products) and len(rows[0]) == 2
    if is_our_table:
        under_header = rows[1 : len(products) + 1]
        by_name = {fold(cells.label(f"a product in {name}", label)): limit for label, limit in under_header}
        for product in products:
            if fold(product.name) not in by_name:
                raise CfcmError(f"{name} has no row for the product {show(product.name)}. Give a limit for each.")
        rows = [[by_name[fold(product.name)] for product in products]]
    return [count(f"a value in {name}", limit) for limit in cells.numbers(name, rows)]
