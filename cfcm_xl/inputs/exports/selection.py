"""Which rows count: those that the filters keep, and of a booking only its last version."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.values import cells, dates, stamps

from .options import BLANK


def as_label(text: str) -> str:
    """Equal for labels that differ only in case or width."""
    label = cells.tidy(unicodedata.normalize("NFKC", text)).casefold()
    return "" if label == BLANK else label


def labels_in(texts: Iterable[str]) -> set[str]:
    """A text is a label, or several with commas between them."""
    return {as_label(part) for text in texts for part in (text, *filter(str.strip, text.split(",")))}


@lru_cache(maxsize=1_000)
def compare_versions(new: object, old: object, date_order: str | None) -> int:
    """Above 0 if `new` is later. Versions are numbers, moments, or text such as A and B, or v9 and v10."""
    if cells.is_blank(new) or cells.is_blank(old):
        return cells.is_blank(old) - cells.is_blank(new)
    if isinstance(new, int | float) and isinstance(old, int | float):
        return (new > old) - (new < old)
    if not (dates.is_date(new) and dates.is_date(old)):
        return (_natural(new) > _natural(old)) - (_natural(new) < _natural(old))
    days = dates.readings("", new), dates.readings("", old)
    orders = [order for order in days[0] if order in days[1]]
    moments = [
        [(day[order], stamps.hours_since_midnight(value) or 0) for day, value in zip(days, (new, old), strict=True)]
        for order in ([date_order] if date_order in orders else orders)
    ]
    if len(signs := {(later > earlier) - (later < earlier) for later, earlier in moments}) != 1:
        raise CfcmError(f"either of the versions {show(new)} and {show(old)} could be the later. Give --date-order.")
    return signs.pop()


def _natural(value: object) -> list[tuple[int, str]]:
    parts = re.findall(r"([0-9]{1,30})|([^0-9]+)", cells.label("the version", value).casefold())
    return [(int(digits), "") if digits else (-1, text) for digits, text in parts]
