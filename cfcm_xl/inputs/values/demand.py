"""Demand from a cell or a range: a mean, demand text, observed counts, or a table of weights."""

import re

from cfcm_xl.core.checks import MAX_MEAN_DEMAND, CfcmError, amount, count, show
from cfcm_xl.core.demand import Demand

from . import cells
from .numbers import is_number
from .rates import read_rate, split_rate

_CALL = re.compile(r"([a-z]+) ?\((.*)\)")
_PARAMETERS = {"poisson": ["mean"], "fixed": ["mean"], "negbin": ["mean", "sd"], "binomial": ["mean", "sd"]}
_REMEDY = (
    "Enter a mean, or text such as poisson(mean=15), negbin(mean=15, sd=8), binomial(mean=15, sd=2), fixed(15) or "
    "table(10: 1, 20: 3), with a point for decimals. Any may end in no_shows=0.1."
)


def is_demand_text(value: object) -> bool:
    """Text that is not just a mean."""
    return isinstance(value, str) and not is_number(cells.tidy(value))


def demand_from_cell(name: str, value: object, decimal: str | None = None) -> Demand:
    if cells.is_blank(cells.sound(name, value)):
        raise CfcmError(f"{name} is blank. Enter the mean number of requests a day.")
    if is_demand_text(value):
        return _from_text(name, str(value))
    return Demand.poisson(amount(name, cells.number(name, value, decimal), MAX_MEAN_DEMAND))


def demand_from_range(name: str, value: object) -> Demand:
    rows = cells.as_rows(name, value)
    height, width = len(rows), len(rows[0]) if rows else 0
    if height * width <= 1:
        return demand_from_cell(name, rows[0][0] if rows else None)
    if height == 1 or width == 1:
        counts = cells.numbers(name, rows)
        with cells.located(name):
            return Demand.from_counts(count("daily count", day) for day in counts)
    if width > 2:
        raise CfcmError(
            f"{name} is a range of {height} by {width} cells. Give one row or column of daily counts, "
            "or two columns of count and weight."
        )
    if re.search(r"\b(sd|std\w*|express|standard)\b", str(rows[0][1]), re.IGNORECASE):
        raise CfcmError(
            f"{name} has the columns {show(rows[0][0])} and {show(rows[0][1])}, not count and weight. "
            "Give one column of daily counts, or use CFCM_DEMAND(mean, sd)."
        )
    with cells.located(name):
        return _from_table([(row[0], row[1]) for row in cells.without_header(rows)], None)


def _from_table(entries: list[tuple[object, object]], decimal: str | None) -> Demand:
    weights: dict[int, float] = {}
    for index, (containers, weight) in enumerate(entries, 1):
        key = count(f"count {index}", cells.number(f"count {index}", containers, decimal))
        weights[key] = weights.get(key, 0) + amount(f"weight {index}", cells.share(f"weight {index}", weight, decimal))
    return Demand.from_weights(weights)


def _from_text(name: str, text: str) -> Demand:
    match = _CALL.fullmatch(cells.tidy(text).lower())
    family, (inner, written) = match[1] if match else "", split_rate("no_shows", match[2] if match else "")
    demand = _requests(name, text, family, re.split(";" if ";" in inner else ",", inner))
    with cells.located(f"{name} {show(text)}"):
        return demand if written is None else demand.with_no_shows(read_rate("no_shows", written, "."))


def _requests(name: str, text: str, family: str, parts: list[str]) -> Demand:
    if family == "table" and all(part.count(":") == 1 for part in parts):
        with cells.located(f"{name} {show(text)}"):
            return _from_table([(part.split(":")[0], part.split(":")[1]) for part in parts], ".")
    expected = _PARAMETERS.get(family, [])
    given = {}
    for position, part in zip(expected, parts, strict=False):
        key, _, written = part.rpartition("=")
        given[key.strip() or position] = written
    if len(parts) != len(expected) or set(given) != set(expected):
        raise CfcmError(f"{name} is {show(text)}, which is not a demand. {_REMEDY}")
    with cells.located(f"{name} {show(text)}"):
        values = {key: cells.number(key, written, ".") for key, written in given.items()}
        if family == "fixed":
            return Demand.fixed(count("fixed demand", values["mean"]))
        demand = Demand.from_mean(values["mean"], values.get("sd"))
        if {family, str(demand).partition("(")[0]} in ({"negbin", "binomial"}, {"negbin", "fixed"}):
            raise CfcmError(f"{family} cannot have that spread. Write {demand}.")
        return demand
