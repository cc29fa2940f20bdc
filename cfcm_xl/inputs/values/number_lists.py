"""Lists of numbers that are typed on a command line are read here. Commas separate, so decimals take a point."""

import re
from collections.abc import Iterable

from cfcm_xl.core.checks import CfcmError

from .numbers import parse_number


def number_list(name: str, texts: Iterable[str]) -> list[float]:
    """Return the numbers in the texts, sorted and without repeats."""
    values = sorted({parse_number(name, item, ".") for item in _items(texts)})
    if not values:
        raise CfcmError(f"{name} is empty. Give numbers with commas between them.")
    return values


def percentage_list(name: str, texts: Iterable[str], highest_fraction: float, lowest_percentage: float) -> list[float]:
    """Return the numbers in the texts as fractions, sorted and without repeats.

    Numbers without a % sign must all be plainly fractions, at most `highest_fraction`, or all be plainly percentages,
    at least `lowest_percentage`. Zero is the same either way.
    """
    items = _items(texts)
    without_sign = [parse_number(name, item, ".") for item in items if "%" not in item]
    in_doubt = [value for value in without_sign if value != 0]
    if in_doubt and any("%" in item for item in items):
        raise CfcmError(f"{name} is {','.join(items)}. Give every number a % sign, and use a point for decimals.")
    if all(value <= highest_fraction for value in in_doubt):
        return number_list(name, items)
    if all(value >= lowest_percentage for value in in_doubt):
        return number_list(name, (f"{item}%" for item in items))
    raise CfcmError(f"{name} is {','.join(items)}: are those fractions or percentages? Write them with a % sign.")


def _items(texts: Iterable[str]) -> list[str]:
    """Return what stands between the commas, semicolons and spaces of the texts."""
    items = []
    for text in texts:
        items += re.findall(r"[^,;\s]+", text.replace(" %", "%"))
    return items
