"""Numbers as people write them: `1.250,50`, `€ 95`, `30%`."""

import re
from collections.abc import Collection

from cfcm_xl.core.checks import CfcmError, show

CURRENCY = r"(?:[€$£¥]|US\$|EUR|USD|GBP|CHF|PLN|CZK|HUF|RON|SEK|NOK|DKK|CNY|JPY|CAD|AUD|zł|kr\.?)"
_DECORATED = re.compile(
    rf"(?P<before>[-+]?) ?{CURRENCY}? ?(?P<after>[-+]?) ?(?P<digits>[0-9.,][0-9.,' ]*?)(?P<power>e[-+]?[0-9]{{1,3}})?"
    rf"(?:[.,]--?)? ?(?:(?P<percent>%)|{CURRENCY})?",
    re.IGNORECASE,
)
_DIGITS = {
    ".": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}([,' ])[0-9]{3}(?:\1[0-9]{3})*)(?:\.[0-9]*)?"),
    ",": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}([.' ])[0-9]{3}(?:\1[0-9]{3})*)(?:,[0-9]*)?"),
}
_NEGATIVE = re.compile(r"^\((.*)\)$|^(.*[0-9]) ?-$")
"""As accountants and SAP write it: (5) and 5-."""
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "’": "'"}) | {
    wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)
}


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that makes sense of the text."""
    tidied = " ".join(text.translate(_LOOKALIKES).split()).lstrip("'")
    match = len(text) < 100 and _DECORATED.fullmatch(_NEGATIVE.sub(r"-\1\2", tidied))
    if not match or (match["before"] and match["after"]) or not any(c.isdigit() for c in match["digits"]):
        return {}
    readings = {}
    for mark, pattern in _DIGITS.items():
        if pattern.fullmatch(match["digits"]):
            plain = re.sub(f"[^0-9{mark}]", "", match["digits"]).replace(",", ".")
            value = float(match["before"] + match["after"] + plain + (match["power"] or ""))
            readings[mark] = value / 100 if match["percent"] else value
    return readings


def is_number(text: str) -> bool:
    return bool(_readings(text))


def parse_number(name: str, text: str, decimal: str | None = None) -> float:
    """`decimal` is the decimal mark, where it is known. It only matters for text such as `1.250`."""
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


def is_ambiguous(text: str) -> bool:
    return len(set(_readings(text).values())) > 1


def decimal_mark(texts: Collection[str], delimiter: str | None) -> str | None:
    """The one that a table's texts prove. A comma-separated file with no comma in its numbers uses a point."""
    found = (_readings(text) for text in texts if not text.isdigit())
    marks = {mark for readings in found if len(readings) == 1 for mark in readings}
    if not marks and delimiter == "," and not any("," in text and "(" not in text for text in texts):
        return "."
    return marks.pop() if len(marks) == 1 else None
