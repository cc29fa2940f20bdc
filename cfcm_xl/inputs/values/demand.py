"""Demand is read here from a cell or a range: a mean, demand text, observed counts, or a table of weights."""

import re
from collections.abc import Iterable, Sequence

from cfcm_xl.core.checks import MAX_MEAN_DEMAND, CfcmError, amount, count, show
from cfcm_xl.core.demand import Demand

from . import cells
from .numbers import is_number
from .rates import read_rate, split_rate

_FAMILY_AND_ARGUMENTS = re.compile(r"([a-z]+) ?\((.*)\)")
_PARAMETERS = {"poisson": ["mean"], "fixed": ["mean"], "negbin": ["mean", "sd"], "binomial": ["mean", "sd"]}
_NOT_A_WEIGHT = re.compile(r"\b(sd|std\w*|express|standard)\b", re.IGNORECASE)
_REMEDY = (
    "Enter a mean, or text such as poisson(mean=15), negbin(mean=15, sd=8), binomial(mean=15, sd=2), fixed(15) or "
    "table(10: 1, 20: 3), with a point for decimals. Any may end in no_shows=0.1."
)


def is_demand_text(value: object) -> bool:
    """Return whether a cell holds text that is not just a mean."""
    return isinstance(value, str) and not is_number(cells.tidy(value))


def demand_from_cell(name: str, value: object, decimal: str | None = None) -> Demand:
    """Return the demand in one cell. A number is the mean of a Poisson demand."""
    cells.refuse_error(name, value)
    if cells.is_blank(value):
        raise CfcmError(f"{name} is blank. Enter the mean number of requests a day.")
    if is_demand_text(value):
        return _from_text(name, str(value))
    return Demand.poisson(amount(name, cells.number(name, value, decimal), MAX_MEAN_DEMAND))


def demand_from_range(name: str, value: object) -> Demand:
    """Return the demand in one cell, in a row or column of daily counts, or in two columns of count and weight."""
    rows = cells.as_rows(name, value)
    if not rows:
        return demand_from_cell(name, None)
    height = len(rows)
    width = len(rows[0])
    if height == width == 1:
        return demand_from_cell(name, rows[0][0])
    if height == 1 or width == 1:
        counts = cells.numbers(name, rows)
        with cells.located(name):
            return Demand.from_counts(count("daily count", day) for day in counts)
    if width > 2:
        raise CfcmError(
            f"{name} is a range of {height} by {width} cells. Give one row or column of daily counts, "
            "or two columns of count and weight."
        )
    if _NOT_A_WEIGHT.search(str(rows[0][1])):
        raise CfcmError(
            f"{name} has the columns {show(rows[0][0])} and {show(rows[0][1])}, not count and weight. "
            "Give one column of daily counts, or use CFCM_DEMAND(mean, sd)."
        )
    with cells.located(name):
        return _from_table(cells.without_header(rows), None)


def _from_table(pairs: Iterable[Sequence[object]], decimal: str | None) -> Demand:
    """Return the demand that pairs of count and weight describe. The weights of equal counts add up."""
    weights: dict[int, float] = {}
    for index, (count_cell, weight_cell) in enumerate(pairs, 1):
        containers = count(f"count {index}", cells.number(f"count {index}", count_cell, decimal))
        weight = amount(f"weight {index}", cells.share(f"weight {index}", weight_cell, decimal))
        weights[containers] = weights.get(containers, 0) + weight
    return Demand.from_weights(weights)


def _from_text(name: str, text: str) -> Demand:
    """Return the demand that text such as negbin(mean=15, sd=8, no_shows=0.1) describes."""
    not_a_demand = CfcmError(f"{name} is {show(text)}, which is not a demand. {_REMEDY}")
    match = _FAMILY_AND_ARGUMENTS.fullmatch(cells.tidy(text).lower())
    if not match:
        raise not_a_demand
    family = match[1]
    inner, no_shows = split_rate("no_shows", match[2])
    arguments = inner.split(";" if ";" in inner else ",")
    is_table = family == "table" and all(argument.count(":") == 1 for argument in arguments)
    parameters = _parameters(family, arguments)
    if not is_table and not parameters:
        raise not_a_demand
    with cells.located(f"{name} {show(text)}"):
        if is_table:
            demand = _from_table([argument.split(":") for argument in arguments], ".")
        else:
            demand = _from_parameters(family, parameters)
        if no_shows is None:
            return demand
        return demand.with_no_shows(read_rate("no_shows", no_shows, "."))


def _parameters(family: str, arguments: Sequence[str]) -> dict[str, str]:
    """Return the text of each parameter, given by name or by position. It is empty if they do not fit the family."""
    expected = _PARAMETERS.get(family, [])
    if len(arguments) != len(expected):
        return {}
    given = {}
    for name_by_position, argument in zip(expected, arguments, strict=True):
        name, _, written = argument.rpartition("=")
        given[name.strip() or name_by_position] = written
    return given if set(given) == set(expected) else {}


def _from_parameters(family: str, parameters: dict[str, str]) -> Demand:
    """Return the demand with this mean and spread, unless the family that was named cannot have that spread."""
    values = {name: cells.number(name, written, ".") for name, written in parameters.items()}
    if family == "fixed":
        return Demand.fixed(count("fixed demand", values["mean"]))
    demand = Demand.from_mean(values["mean"], values.get("sd"))
    family_by_spread = str(demand).partition("(")[0]
    too_narrow = family == "negbin" and family_by_spread in ("binomial", "fixed")
    too_wide = family == "binomial" and family_by_spread == "negbin"
    if too_narrow or too_wide:
        raise CfcmError(f"{family} cannot have that spread. Write {demand}.")
    return demand
