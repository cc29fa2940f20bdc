"""Dates as people write them. Whether day or month comes first is settled for a whole column, never for one cell."""

import datetime as dt
import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from cfcm_xl.core.checks import CfcmError, as_float, show
from cfcm_xl.names import abbreviated
from cfcm_xl.weekdays import weekday

from . import cells, stamps

T = TypeVar("T")

DATE_ORDERS = ("dmy", "mdy", "ymd")

# English, Dutch, German and French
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
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_SERIAL = r"[0-9]{5}([.,][0-9]+)?"
_DAYS_TO_1904 = 1462
_YEARS = range(1970, 2100)


def readings(name: str, value: object) -> dict[str, dt.date]:
    """The date under each order of day, month and year that makes sense of the value."""
    if cells.is_blank(cells.sound(name, value)):
        raise CfcmError(f"{name} is blank. Enter a date, or delete the row.")
    day = stamps.split(value).day
    if isinstance(day, dt.date):
        found = dict.fromkeys(DATE_ORDERS, day)
    else:
        found = _from_text(cells.tidy(day)[:100] if isinstance(day, str) else show(as_float(day)))
    found = {order: date for order, date in found.items() if date.year in _YEARS}
    if not found:
        raise CfcmError(
            f"{name} is {show(value)}, which is not a date from {_YEARS[0]} to {_YEARS[-1]}. Write it like 2026-03-31."
        )
    return found


def _from_text(text: str) -> dict[str, dt.date]:
    if re.fullmatch(_SERIAL, text):
        return dict.fromkeys(DATE_ORDERS, _EXCEL_EPOCH + dt.timedelta(int(text[:5])))
    text = re.sub(r"^([0-3]?[0-9])([0-3][0-9])((?:19|20)[0-9]{2})$", r"\1-\2-\3", text)
    text = re.sub(r"^([0-9]{4})([0-9]{2})([0-9]{2})$", r"\1-\2-\3", text)
    parts = re.findall(r"[0-9]+|[^\W\d_]+", re.sub(r"(?<=[0-9])(st|nd|rd|th|er)\b|[年月日년월일]", " ", text))
    if len(parts) == 4 and weekday(parts[-1]) is not None:
        del parts[-1]
    if len(parts) == 4 and weekday(parts[0]) is not None:
        del parts[0]
    if len(parts) != 3:
        return {}
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    if len(numbers) == 2:
        month = abbreviated(next(part for part in parts if part not in numbers), _MONTHS, 3)
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        candidates = {} if month is None else dict.fromkeys(DATE_ORDERS, (year, str(month + 1), day))
        if candidates and len(year) == len(day) == 2 and parts[1] not in numbers:  # 26-Mar-02
            candidates["ymd"] = candidates["ymd"][::-1]
    elif len(numbers) < 3:
        return {}
    elif len(parts[0]) == 4:
        candidates = dict.fromkeys(DATE_ORDERS, (parts[0], parts[1], parts[2]))
    else:
        first, second, third = parts
        candidates = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    found = {}
    for order, (year, month_text, day) in candidates.items():
        if len(year) in (2, 4) and len(month_text) <= 2 and len(day) <= 2:
            century = 0 if len(year) == 4 else 1900 if int(year) >= 70 else 2000
            try:
                found[order] = dt.date(century + int(year), int(month_text), int(day))
            except ValueError:
                continue
    return found


def serial_as_text(label: str) -> str:
    """A date that a formula got as a serial number, in the form 2026-03-31. Any other label stays as it is."""
    return str(readings("", label)["ymd"]) if re.fullmatch(_SERIAL, label) and is_date(label) else label


def is_date(value: object) -> bool:
    try:
        return bool(readings("", value))
    except CfcmError:
        return False


def mended(name: str, read: dict[T, dt.date], from_1904: bool, notify: Callable[[str], None]) -> dict[T, dt.date]:
    """Undo what Excel does to a column of dates.

    In a workbook that counts from 1904, so do plain serial numbers. And on opening text with day and month the other
    way round, Excel swaps them where it can, and leaves the days after the 12th as text. Written out
    again, its dates have the form 2026-03-31.
    """
    serials = [value for value in read if from_1904 and isinstance(value, int | float) and value < 100_000]
    read = read | {value: read[value] + dt.timedelta(_DAYS_TO_1904) for value in serials}
    texts = {value: date for value, date in read.items() if isinstance(value, str) and value.strip() != str(date)}
    real = {value: date for value, date in read.items() if value not in texts}
    if not real or not texts or max(date.day for date in real.values()) > 12:
        return read
    if any(date.day <= 12 or len(set(readings(name, value))) == len(DATE_ORDERS) for value, date in texts.items()):
        return read
    swapped = read | {value: date.replace(month=date.day, day=date.month) for value, date in real.items()}
    before, after = (max(each.values()) - min(each.values()) for each in (read, swapped))
    changed = sum(read[value] != swapped[value] for value in real)
    if not changed or after > before + dt.timedelta(31 if before.days > 300 else 0):
        return read
    notify(
        f"{name} is text after the 12th of each month, and a date up to it: Excel has swapped day and month, "
        f"which is undone in {changed:,} dates. To be sure, use the export as it came, without opening it."
    )
    return swapped


def resolve(name: str, values: Iterable[T], place: Callable[[T], str], order: str | None) -> dict[T, dt.date]:
    """The dates of a column's distinct values. `order` is the user's word; without it the column must settle it."""
    options, possible, decider = {}, {order} if order else set(DATE_ORDERS), None
    for value in values:
        try:
            options[value] = readings(name, value)
            if not possible & set(options[value]):
                rule = f"--date-order {order}" if order else f"the order of day and month in {show(decider)}"
                raise CfcmError(f"{name} is {show(value)}, which does not fit {rule}. Write all dates the same way.")
        except CfcmError as error:
            raise CfcmError(f"{place(value)}: {error}") from None
        if not possible <= set(options[value]):
            possible, decider = possible & set(options[value]), value
    if (
        len(possible) > 1
        and "ymd" in possible
        and _span(options, "ymd") >= min(_span(options, o) for o in possible - {"ymd"})
    ):
        possible.remove("ymd")  # 05/03/24 to 28/03/24 is a month, not 23 years
    for value, dates in options.items():
        if len(distinct := sorted({dates[order] for order in possible})) > 1:
            raise CfcmError(
                f"{place(value)}: {name} is {show(value)}, which could be "
                f"{' or '.join(f'{date.day} {date:%B %Y}' for date in distinct)}. "
                f"Settle it with {' or '.join(f'--date-order {order}' for order in sorted(possible))}."
            )
    return {value: dates[min(possible)] for value, dates in options.items()}


def _span(options: dict[T, dict[str, dt.date]], order: str) -> dt.timedelta:
    dates = [readings[order] for readings in options.values()] or [_EXCEL_EPOCH]
    return max(dates) - min(dates)
