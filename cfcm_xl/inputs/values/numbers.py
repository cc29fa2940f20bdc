"""Numbers are read here as people write them: `1.250,50`, `€ 95`, `30%`."""

import re
from collections.abc import Collection

from cfcm_xl.core.checks import CfcmError, show

CURRENCY = r"(?:[€$£¥]|US\$|EUR|USD|GBP|CHF|PLN|CZK|HUF|RON|SEK|NOK|DKK|CNY|JPY|CAD|AUD|zł|kr\.?)"

_NUMBER = re.compile(
    rf"(?P<sign_before>[-+]?) ?{CURRENCY}? ?(?P<sign_after>[-+]?) ?"
    r"(?P<digits>[0-9.,][0-9.,' ]*?)(?P<power>e[-+]?[0-9]{1,3})?"
    r"(?:[.,]--?)?"  # A price with no cents may end in a dash, as in 175,-.
    rf" ?(?:(?P<percent>%)|{CURRENCY})?",
    re.IGNORECASE,
)
_DIGITS_BY_DECIMAL_MARK = {
    ".": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}([,' ])[0-9]{3}(?:\1[0-9]{3})*)(?:\.[0-9]*)?"),
    ",": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}([.' ])[0-9]{3}(?:\1[0-9]{3})*)(?:,[0-9]*)?"),
}
_NEGATIVE = re.compile(r"^\((.*)\)$|^(.*[0-9]) ?-$")
"""Accountants write a negative number as (5), and SAP writes 5-."""
_FULL_WIDTH_TO_ASCII = {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "’": "'"}) | _FULL_WIDTH_TO_ASCII

_TOO_LONG = 100
"""Text of this many characters is no number. No real number is as long, and the patterns are slow on long text."""


def _readings(text: str) -> dict[str, float]:
    """Return the value under each decimal mark that makes sense of the text."""
    if len(text) >= _TOO_LONG:
        return {}
    tidied = " ".join(text.translate(_LOOKALIKES).split()).lstrip("'")
    match = _NUMBER.fullmatch(_NEGATIVE.sub(r"-\1\2", tidied))
    if not match:
        return {}
    sign = match["sign_before"] + match["sign_after"]
    digits = match["digits"]
    if len(sign) > 1 or not any(character.isdigit() for character in digits):
        return {}
    readings = {}
    for mark, pattern in _DIGITS_BY_DECIMAL_MARK.items():
        if pattern.fullmatch(digits):
            plain = re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".")
            value = float(sign + plain + (match["power"] or ""))
            readings[mark] = value / 100 if match["percent"] else value
    return readings


def is_number(text: str) -> bool:
    """Return whether the text is a number under either decimal mark."""
    return bool(_readings(text))


def is_ambiguous(text: str) -> bool:
    """Return whether the value of the text depends on the decimal mark, as that of `1.250` does."""
    return len(set(_readings(text).values())) > 1


def parse_number(name: str, text: str, decimal: str | None = None) -> float:
    """Return the number in the text. The `decimal` mark is needed only if the text is ambiguous."""
    readings = _readings(text)
    if not readings:
        raise CfcmError(f"{name} is {show(text)}, which is not a number. Enter a number.")
    values = sorted(set(readings.values()))
    if len(values) == 1:
        return values[0]
    if decimal is None:
        raise CfcmError(
            f"{name} is {show(text)}, which could be {show(values[0])} or {show(values[1])}. Write it without a "
            "thousands separator, or name a file's decimal mark with --decimal."
        )
    return readings[decimal]


def decimal_mark(texts: Collection[str], delimiter: str | None) -> str | None:
    """Return the decimal mark that a table's texts prove, or None if they prove neither or both.

    A comma-separated file with no comma in its numbers uses a point.
    """
    proven: set[str] = set()
    for text in texts:
        if text.isdigit():
            continue
        readings = _readings(text)
        if len(readings) == 1:
            proven.update(readings)
    if len(proven) == 1:
        return proven.pop()
    # A comma between brackets belongs to demand text.
    if not proven and delimiter == "," and not any("," in text and "(" not in text for text in texts):
        return "."
    return None
