"""The one exception, the size limits, and the checks that every way in shares."""

import math
from decimal import Decimal
from numbers import Real

MAX_CAPACITY = 1_000
MAX_MEAN_DEMAND = 10_000
MAX_COUNT = 200_000
"""No day has more containers: in a demand table, in the tail of a spread, or as a booking limit."""
MAX_LEAD_TIME = 14
MAX_TIMETABLE_DAYS = 31
MAX_TIMETABLE_SIZE = 30_000_000
"""For lead times above 2, this bounds days x (lead time - 1) x the largest capacity squared."""
MAX_PRODUCTS = 6
MAX_GROUP = 20
MAX_PRICE = 1e12

_ROUNDING = 1e-9
"""A number this close to a whole one counts as whole, because formulas in cells leave such errors."""
_LONGEST_SHOWN = 60
"""A message cuts a value to so many characters."""


class CfcmError(ValueError):
    """Input that cannot be used. The message names the place, the value and the remedy.

    >>> from cfcm_xl import Demand
    >>> try:
    ...     Demand.poisson(-1)
    ... except CfcmError as error:
    ...     print(error)
    mean is -1. Enter a number, zero or more.
    """


def problem_and_remedy(message: str) -> tuple[str, str]:
    """Split an error's message before its last sentence, which is always the remedy."""
    problem, _, remedy = message.rpartition(". ")
    return problem, remedy


def show(value: object) -> str:
    """Return a value as its author would recognise it in a message."""
    if value is None:
        return "blank"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, int) and abs(value) > 10**30:
        return "an enormous number"
    text = "".join(c if c.isprintable() else " " for c in str(value)[: _LONGEST_SHOWN + 1])
    if len(text) > _LONGEST_SHOWN:
        text = text[: _LONGEST_SHOWN - len("...")] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def as_float(value: object) -> float:
    """Return a number as a float, and anything else as NaN, which fails every comparison."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return math.nan
    try:
        return float(value)
    except (OverflowError, ValueError):
        return math.nan


def amount(name: str, value: object, most: float = MAX_PRICE) -> float:
    """Return `value` as a number from zero to `most`, or refuse it under its `name`."""
    number = as_float(value)
    if not 0 <= number < math.inf:
        raise CfcmError(f"{name} is {show(value)}. Enter a number, zero or more.")
    if number > most:
        raise CfcmError(f"{name} is {show(value)}, above the limit of {most:,.0f}. Enter a smaller number.")
    return number


def optional_amount(name: str, value: object) -> float | None:
    return None if value is None else amount(name, value)


def rate(name: str, value: object) -> float:
    """Return `value` as a chance from 0 to below 1, or refuse it under its `name`."""
    number = as_float(value)
    if not 0 <= number < 1:
        remedy = "Enter a share from 0% to below 100%, such as 10% or 0.1."
        if 1 <= number < 100:
            remedy = f"That is {number:.0%}, and it must be below 100%. For {number:g}%, enter {number / 100:g}."
        raise CfcmError(f"{name} is {show(value)}. {remedy}")
    return number + 0.0  # turns -0.0 into 0.0


def whole(name: str, value: object, least: int, most: int) -> int:
    """Return `value` as a whole number from `least` to `most`, or refuse it under its `name`."""
    number = as_float(value)
    in_range = least - _ROUNDING <= number <= most + _ROUNDING
    if not in_range or abs(number - round(number)) > _ROUNDING:
        raise CfcmError(f"{name} is {show(value)}. Enter a whole number from {least:,} to {most:,}.")
    return round(number)


def count(name: str, value: object) -> int:
    """Return `value` as a number of containers on one day, or refuse it under its `name`."""
    return whole(name, value, 0, MAX_COUNT)
