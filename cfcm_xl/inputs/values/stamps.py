"""Time stamps as systems write them: the day as written, and the moment if it names its time zone."""

import datetime as dt
import re
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cfcm_xl.core.checks import CfcmError, show

_ZONE = (
    r"Z|(?:GMT|UTC)? ?[-+][0-9]{2}(?::?[0-9]{2})?|GMT ?[-+][0-9]|GMT|UTC|[A-Z]{1,3}[SDE]T|MES?Z|[A-Z][A-Za-z]+/[\w/]+"
)
_AFTER = (
    rf"(?: ?(?P<half>(?i:[ap])\.? ?(?i:m))\.?)?(?: ?(?:Uhr|uur|h)\b)?(?: ?(?P<zone>{_ZONE})\b)?(?: "
    rf"?[(\[].*[)\]]| [A-Z]{{3,4}}$)?"
)
_CLOCK = r"(?P<hour>[0-9]{1,2})(?::|[.hu-](?=[0-9]{2}))(?P<minute>[0-9]{2})(?:[:.-][0-9]{2}(?:[.,:][0-9]+)?)?"
_DAY = r"(?P<day>.*?[0-9]+[^0-9]+(?:[0-9]+[^0-9]+)?[0-9]+日?\.?|[0-9]{8})"
_JOINT = r"(?:[ ,]+(?:(?:at|um|om|à|a las|alle|klo|kl\.?|-|@) )?|T|_)"
_STAMPS = [
    re.compile(pattern)
    for pattern in (
        rf"(?P<day>[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}})(?:[T _-]{_CLOCK})?{_AFTER}",
        rf"(?P<day>[0-9]{{1,2}}[/-]?[A-Za-z]{{3}}[/-]?[0-9]{{2,4}}):{_CLOCK}{_AFTER}",  # SAS, and web servers' logs
        rf"(?P<day>.*?)(?=.*:){_JOINT}(?=[0-9]+:){_CLOCK}{_AFTER}(?P<year> [0-9]{{4}})?",
        rf"{_DAY}{_JOINT}{_CLOCK}{_AFTER}",
        rf"(?=[0-9]+:){_CLOCK}{_AFTER}[ ,]+(?P<day>.+)",
        rf"(?P<day>(?:19|20)[0-9]{{2}}-?[01][0-9]-?[0-3][0-9])[T "
        rf"_-]?(?P<hour>[0-2][0-9])(?P<minute>[0-5][0-9])?(?:[0-9]{{2}}\.?[0-9]*)?{_AFTER}",
        rf"{_DAY}{_JOINT}(?P<hour>[0-9]{{1,2}})(?= ?(?i:[ap]\.? ?m|h|uhr)){_AFTER}",
    )
]
_TIME = re.compile(r"[ T_]([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})[.0-9]*)?(?: ?([apAP])\.?[mM])?")
_UNIX = re.compile(r"(?:/Date\()?([0-9]{10})(?:[0-9]{3}|\.[0-9]+)?(?:\)/)?")
_OFFSETS = {
    "Z": 0,
    "UTC": 0,
    "GMT": 0,
    "CET": 60,
    "MEZ": 60,
    "BST": 60,
    "CEST": 120,
    "MESZ": 120,
    "EET": 120,
    "EEST": 180,
}


class Stamp(NamedTuple):
    day: object
    minutes: int | None = None
    """From midnight UTC on that day, if the zone is known."""
    in_utc: bool = False


def split(value: object) -> Stamp:
    """`day` is equal for all moments of one day, so that a long export has few distinct ones."""
    if isinstance(value, dt.datetime):
        return Stamp(value.date())
    if isinstance(value, float | int) and 1e9 <= value < 1e18:
        return split(str(int(value)))
    if not isinstance(value, str):
        return Stamp(value // 1 if isinstance(value, float) else value)
    text = " ".join(value[:100].split())
    for pattern in _STAMPS:
        if match := pattern.fullmatch(text):
            found = match.groupdict()
            return _stamp(found["day"] + (found.get("year") or ""), found)
    if match := _UNIX.fullmatch(text):
        days, seconds = divmod(int(match[1]), 86_400)
        return Stamp(dt.date(1970, 1, 1) + dt.timedelta(days), seconds // 60, True)
    return Stamp(re.sub(r"[T ,_]+[0-9]{1,2}:[0-9]{2}.*", "", text))  # whatever follows the time


def _stamp(day: str, found: dict[str, str]) -> Stamp:
    zone = found["zone"]
    if not zone or not found["hour"]:
        return Stamp(day)
    if signed := re.search(r"([-+])([0-9]{1,2}):?([0-9]{2})?$", zone):
        offset = int(signed[1] + "1") * (60 * int(signed[2]) + int(signed[3] or 0))
    elif zone in _OFFSETS:
        offset = _OFFSETS[zone]
    else:
        return Stamp(day)
    hour = int(found["hour"])
    hour = hour % 12 + 12 * (found["half"][0] in "pP") if found["half"] else hour
    return Stamp(day, 60 * hour + int(found.get("minute") or 0) - offset, not offset)


def clock(value: object) -> float | None:
    """The hours since midnight, as written. None for a date alone."""
    if isinstance(value, dt.datetime):
        return value.hour + value.minute / 60 + value.second / 3600 or None
    if isinstance(value, float):
        return value % 1 * 24 if value < 1e5 and value % 1 else None
    if not isinstance(value, str) or not (found := _TIME.search(value)):
        return None
    hour = int(found[1]) % 12 + 12 * (found[4] in "pP") if found[4] else int(found[1])
    return hour + int(found[2]) / 60 + int(found[3] or 0) / 3600 or None


def time_zone(name: str) -> dt.tzinfo:
    try:
        return ZoneInfo(name.strip())
    except (KeyError, ValueError, OSError):
        raise CfcmError(f"--time-zone {show(name)} is not known. Name one such as Europe/Amsterdam.") from None


def local_day(day: dt.date, minutes: int, zone: dt.tzinfo) -> dt.date:
    return (
        (dt.datetime.combine(day, dt.time(), dt.timezone.utc) + dt.timedelta(minutes=minutes)).astimezone(zone).date()
    )
