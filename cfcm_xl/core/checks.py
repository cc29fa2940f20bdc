"""The one exception, the size limits, and the checks that every way in shares."""

import math
from decimal import Decimal
from numbers import Real

MAX_CAPACITY = 1_000
MAX_MEAN_DEMAND = 10_000
MAX_COUNT = 200_000
"""The most containers on one day: in a demand table, in the tail of a spread, or as a booking limit."""
MAX_LEAD_TIME = 14
MAX_TIMETABLE_DAYS = 31
MAX_TIMETABLE_SIZE = 30_000_000
"""Days x (lead time - 1) x the largest capacity squared, for lead times above 2."""
MAX_PRODUCTS = 6
MAX_GROUP = 20
MAX_PRICE = 1e12


class CfcmError(ValueError):
    """Input that cannot be used. The message names the place, the value and the remedy.

    >>> from cfcm_xl import Demand
    >>> try:
    ...     Demand.poisson(-1)
    ... except CfcmError as error:
    ...     print(error)
    mean is -1. Enter a number, zero or more.
    """


def show(value: object) -> str:
    """A value as its author would recognise it in a message."""
    if value is None:
        return "blank"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, int) and abs(value) > 10**30:
        return "an enormous number"
    text = "".join(c if c.isprintable() else " " for c in str(value)[:61])
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def as_float(value: object) -> float:
    """NaN, which fails every comparison, for anything but a number."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return math.nan
    try:
        return float(value)
    except (OverflowError, ValueError):
        return math.nan


def amount(name: str, value: object, most: float = MAX_PRICE) -> float:
    """`value` as a number from zero to `most`."""
    number = as_float(value)
    if not 0 <= number < math.inf:
        raise CfcmError(f"{name} is {show(value)}. Enter a number, zero or more.")
    if number > most:
        raise CfcmError(f"{name} is {show(value)}, above the limit of {most:,.0f}. Enter a smaller number.")
    return number


def optional_amount(name: str, value: object) -> float | None:
    return None if value is None else amount(name, value)


def rate(name: str, value: object) -> float:
    """`value` as a chance below certainty."""
    number = as_float(value)
    if not 0 <= number < 1:
        remedy = "Enter a share from 0% to below 100%, such as 10% or 0.1."
        if 1 <= number < 100:
            remedy = f"That is {number:.0%}, and it must be below 100%. For {number:g}%, enter {number / 100:g}."
        raise CfcmError(f"{name} is {show(value)}. {remedy}")
    return number + 0.0


def whole(name: str, value: object, least: int, most: int) -> int:
    """`value` as a whole number in a range. The rounding dust that formulas leave is forgiven."""
    number = as_float(value)
    if not (least - 1e-9 <= number <= most + 1e-9 and abs(number - round(number)) <= 1e-9):
        raise CfcmError(f"{name} is {show(value)}. Enter a whole number from {least:,} to {most:,}.")
    return round(number)


def count(name: str, value: object) -> int:
    """`value` as a number of containers on one day."""
    return whole(name, value, 0, MAX_COUNT)
