"""Dates are read here as people write them.

A text such as 01/03/2026 has one reading for each order of day, month and year. Which order holds is settled for a
whole column, and never for one cell.
"""

import datetime as dt
import re
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple, TypeAlias, TypeVar

from cfcm_xl.core.checks import CfcmError, as_float, show
from cfcm_xl.names import abbreviated
from cfcm_xl.weekdays import weekday

from . import cells, stamps

T = TypeVar("T")

DATE_ORDERS = ("dmy", "mdy", "ymd")
Readings: TypeAlias = dict[str, dt.date]
"""These are the dates that one value may mean, by the order of day, month and year."""

# Each month is given in English, Dutch, German and French.
_MONTHS = (
    "january januari januar janvier",
    "february februari februar fevrier",
    "march maart mrt marz mrz mars",
    "april avril",
    "may mei mai",
    "june juni juin",
    "july juli juillet",
    "august augustus aout",
    "september septembre",
    "october oktober octobre",
    "november novembre",
    "december dezember decembre",
)
_LAST_MONTH = len(_MONTHS)
_FEWEST_MONTH_LETTERS = 3
"""Every system abbreviates a month to three letters or more. With fewer, codes would pass for months."""

_EXCEL_EPOCH = dt.date(1899, 12, 30)
_SERIAL_NUMBER = r"[0-9]{5}([.,][0-9]+)?"
_SHIFT_TO_1904 = dt.timedelta(1462)

_YEARS = range(1970, 2100)
"""Only these years are accepted. A wider range would let more quantities and references pass for dates."""

_NEARLY_A_YEAR = 300
_SWAP_ALLOWANCE = dt.timedelta(31)
"""Swapping days and months back must not lengthen a column's period, except by this allowance if the period is over
`_NEARLY_A_YEAR` days: wrongly swapped dates then cover as long a period as the right ones. A larger allowance would
also swap columns that were right."""


class _Parts(NamedTuple):
    """These are the parts of a date as digits, which may not make a date."""

    year: str
    month: str
    day: str


def readings(name: str, value: object) -> Readings:
    """Return the date under each order of day, month and year that makes sense of the value."""
    cells.refuse_error(name, value)
    if cells.is_blank(value):
        raise CfcmError(f"{name} is blank. Enter a date, or delete the row.")
    day = stamps.split(value).day
    if isinstance(day, dt.date):
        found = dict.fromkeys(DATE_ORDERS, day)
    elif isinstance(day, str):
        found = _text_readings(cells.tidy(day)[: stamps.LONGEST_STAMP])
    else:
        found = _text_readings(show(as_float(day)))
    found = {order: date for order, date in found.items() if date.year in _YEARS}
    if not found:
        raise CfcmError(
            f"{name} is {show(value)}, which is not a date from {_YEARS[0]} to {_YEARS[-1]}. Write it like 2026-03-31."
        )
    return found


def _text_readings(text: str) -> Readings:
    """Return the readings of a date that is written as text or as a serial number."""
    if re.fullmatch(_SERIAL_NUMBER, text):
        return dict.fromkeys(DATE_ORDERS, _EXCEL_EPOCH + dt.timedelta(int(text[:5])))
    found = {}
    for order, parts in _parts_by_order(_tokens(text)).items():
        date = _as_date(parts)
        if date:
            found[order] = date
    return found


def _tokens(text: str) -> list[str]:
    """Return the numbers and words of a date, without ordinal endings and without a weekday before or after it."""
    text = re.sub(r"^([0-3]?[0-9])([0-3][0-9])((?:19|20)[0-9]{2})$", r"\1-\2-\3", text)  # 31032026
    text = re.sub(r"^([0-9]{4})([0-9]{2})([0-9]{2})$", r"\1-\2-\3", text)  # 20260331
    text = re.sub(r"(?<=[0-9])(st|nd|rd|th|er)\b|[年月日년월일]", " ", text)
    tokens: list[str] = re.findall(r"[0-9]+|[^\W\d_]+", text)
    if len(tokens) == 4 and weekday(tokens[-1]) is not None:
        return tokens[:-1]
    if len(tokens) == 4 and weekday(tokens[0]) is not None:
        return tokens[1:]
    return tokens


def _parts_by_order(tokens: list[str]) -> dict[str, _Parts]:
    """Return which token is the year, the month and the day under each order."""
    numbers = [token for token in tokens if token.isascii() and token.isdigit()]
    if len(tokens) != 3 or len(numbers) < 2:
        return {}
    if len(numbers) == 2:
        return _parts_with_month_name(tokens, numbers)
    first, second, third = tokens
    if len(first) == 4:
        return dict.fromkeys(DATE_ORDERS, _Parts(first, second, third))
    return {
        "dmy": _Parts(third, second, first),
        "mdy": _Parts(third, first, second),
        "ymd": _Parts(first, second, third),
    }


def _parts_with_month_name(tokens: list[str], numbers: list[str]) -> dict[str, _Parts]:
    """Return the parts under each order, for three tokens of which two are `numbers`."""
    (word,) = (token for token in tokens if token not in numbers)
    index = abbreviated(word, _MONTHS, _FEWEST_MONTH_LETTERS)
    if index is None:
        return {}
    month = str(index + 1)
    first, last = numbers
    if len(first) == 4:
        return dict.fromkeys(DATE_ORDERS, _Parts(first, month, last))
    by_order = dict.fromkeys(DATE_ORDERS, _Parts(last, month, first))
    if len(first) == len(last) == 2 and tokens[1] == word:  # 26-Mar-02 may also start with its year.
        by_order["ymd"] = _Parts(first, month, last)
    return by_order


def _as_date(parts: _Parts) -> dt.date | None:
    """Return the date, if there is such a day. A year of two digits is the first such year that is accepted."""
    if len(parts.year) not in (2, 4) or len(parts.month) > 2 or len(parts.day) > 2:
        return None
    year = int(parts.year)
    if len(parts.year) == 2:
        year += 1900 if 1900 + year in _YEARS else 2000
    try:
        return dt.date(year, int(parts.month), int(parts.day))
    except ValueError:
        return None


def serial_as_text(label: str) -> str:
    """Return a date that a formula got as a serial number in the form 2026-03-31, and any other label as it is."""
    if re.fullmatch(_SERIAL_NUMBER, label) and is_date(label):
        return str(readings("", label)["ymd"])
    return label


def is_date(value: object) -> bool:
    """Return whether the value is a date under any order of day, month and year."""
    try:
        readings("", value)
    except CfcmError:
        return False
    return True


def resolve(name: str, values: Iterable[T], place: Callable[[T], str], order: str | None) -> dict[T, dt.date]:
    """Return the date of each distinct value in a column.

    `order` is the order of day, month and year that the user gave. Without it the column itself must settle the order.
    `place` says where a value stands, for a message.
    """
    by_value, orders = _orders_that_fit(name, values, place, order)
    if len(orders) > 1 and "ymd" in orders:
        # The dates 05/03/24 to 28/03/24 are a month, and not 23 years.
        shortest_other = min(_period_under(other, by_value.values()) for other in orders - {"ymd"})
        if _period_under("ymd", by_value.values()) >= shortest_other:
            orders.remove("ymd")
    for value, found in by_value.items():
        distinct = sorted({found[each] for each in orders})
        if len(distinct) > 1:
            meanings = " or ".join(f"{date.day} {date:%B %Y}" for date in distinct)
            flags = " or ".join(f"--date-order {each}" for each in sorted(orders))
            raise CfcmError(
                f"{place(value)}: {name} is {show(value)}, which could be {meanings}. Settle it with {flags}."
            )
    return {value: found[min(orders)] for value, found in by_value.items()}


def _orders_that_fit(
    name: str, values: Iterable[T], place: Callable[[T], str], order: str | None
) -> tuple[dict[T, Readings], set[str]]:
    """Return the readings of each value, and the orders under which all values are dates."""
    by_value = {}
    orders = {order} if order else set(DATE_ORDERS)
    deciding_value = None
    for value in values:
        try:
            found = readings(name, value)
        except CfcmError as error:
            raise CfcmError(f"{place(value)}: {error}") from None
        fitting = orders.intersection(found)
        if not fitting:
            rule = f"--date-order {order}" if order else f"the order of day and month in {show(deciding_value)}"
            raise CfcmError(
                f"{place(value)}: {name} is {show(value)}, which does not fit {rule}. Write all dates the same way."
            )
        if fitting != orders:
            orders = fitting
            deciding_value = value
        by_value[value] = found
    return by_value, orders


def _period_under(order: str, all_readings: Iterable[Readings]) -> dt.timedelta:
    return _period([found[order] for found in all_readings])


def _period(dates: Collection[dt.date]) -> dt.timedelta:
    """Return the time from the first of the dates to the last."""
    if not dates:
        return dt.timedelta(0)
    return max(dates) - min(dates)


def undo_excel_changes(
    name: str, dates: dict[T, dt.date], from_1904: bool, notify: Callable[[str], None]
) -> dict[T, dt.date]:
    """Return the dates that `resolve` gave for a column, corrected for two things that Excel does.

    In a workbook that counts its days from 1904, plain serial numbers count from then too. And on opening text with
    day and month the other way round, Excel swaps them where it can.
    """
    if from_1904:
        serial_numbers = [value for value in dates if _is_serial_number(value)]
        dates = dates | {value: dates[value] + _SHIFT_TO_1904 for value in serial_numbers}
    swapped_back = _swapped_back(name, dates)
    changed = sum(1 for value in dates if dates[value] != swapped_back[value])
    if changed:
        notify(
            f"{name} is text after the 12th of each month, and a date up to it: Excel has swapped day and month, "
            f"which is undone in {changed:,} dates. To be sure, use the export as it came, without opening it."
        )
    return swapped_back


def _is_serial_number(value: object) -> bool:
    """Return whether a date is a number of up to five digits, and so is not one such as 20260331."""
    return isinstance(value, int | float) and value < 10**5


def _swapped_back(name: str, dates: dict[T, dt.date]) -> dict[T, dt.date]:
    """Return the dates with day and month swapped back, if the column shows that Excel swapped them.

    Excel turns the days up to the 12th into dates, and leaves the later ones as text. If the file is saved as text
    again, its dates have the form 2026-03-31.
    """
    texts = {value: date for value, date in dates.items() if isinstance(value, str) and value.strip() != str(date)}
    converted = {value: date for value, date in dates.items() if value not in texts}
    if not texts or not converted or any(date.day > _LAST_MONTH for date in converted.values()):
        return dates
    for value, date in texts.items():
        fits_every_order = len(readings(name, value)) == len(DATE_ORDERS)
        if date.day <= _LAST_MONTH or fits_every_order:
            return dates
    swapped = dates | {value: date.replace(month=date.day, day=date.month) for value, date in converted.items()}
    longest_period = _period(dates.values())
    if longest_period.days > _NEARLY_A_YEAR:
        longest_period += _SWAP_ALLOWANCE
    if _period(swapped.values()) > longest_period:
        return dates
    return swapped
