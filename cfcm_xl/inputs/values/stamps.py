"""Time stamps are read here as systems write them: the day as written, and the moment if its time zone is named."""

import datetime as dt
import re
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cfcm_xl.core.checks import CfcmError, show

LONGEST_STAMP = 100
"""Only this many characters of a text are looked at. No real stamp is longer, and the patterns are slow on more."""

_ZONE = (
    r"Z|(?:GMT|UTC)? ?[-+][0-9]{2}(?::?[0-9]{2})?|GMT ?[-+][0-9]|GMT|UTC|[A-Z]{1,3}[SDE]T|MES?Z|[A-Z][A-Za-z]+/[\w/]+"
)
_AFTER_TIME = (
    r"(?: ?(?P<half>(?i:[ap])\.? ?(?i:m))\.?)?"  # a.m. or PM
    r"(?: ?(?:Uhr|uur|h)\b)?"
    rf"(?: ?(?P<zone>{_ZONE})\b)?"
    r"(?: ?[(\[].*[)\]]| [A-Z]{3,4}$)?"  # the zone again, in words
)
_TIME = r"(?P<hour>[0-9]{1,2})(?::|[.hu-](?=[0-9]{2}))(?P<minute>[0-9]{2})(?:[:.-][0-9]{2}(?:[.,:][0-9]+)?)?"
_DAY = r"(?P<day>.*?[0-9]+[^0-9]+(?:[0-9]+[^0-9]+)?[0-9]+日?\.?|[0-9]{8})"
_BEFORE_TIME = r"(?:[ ,]+(?:(?:at|um|om|à|a las|alle|klo|kl\.?|-|@) )?|T|_)"
_STAMPS = [
    # 2026-03-31T09:15:00+02:00
    re.compile(rf"(?P<day>[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}})(?:[T _-]{_TIME})?{_AFTER_TIME}"),
    # 31MAR2026:09:15:00, as SAS and the logs of web servers write it
    re.compile(rf"(?P<day>[0-9]{{1,2}}[/-]?[A-Za-z]{{3}}[/-]?[0-9]{{2,4}}):{_TIME}{_AFTER_TIME}"),
    # 31/03/2026 09:15, or Tue Mar 31 09:15:00 CEST 2026
    re.compile(rf"(?P<day>.*?)(?=.*:){_BEFORE_TIME}(?=[0-9]+:){_TIME}{_AFTER_TIME}(?P<year> [0-9]{{4}})?"),
    # 31.03.2026 09.15
    re.compile(rf"{_DAY}{_BEFORE_TIME}{_TIME}{_AFTER_TIME}"),
    # 09:15 31/03/2026
    re.compile(rf"(?=[0-9]+:){_TIME}{_AFTER_TIME}[ ,]+(?P<day>.+)"),
    # 20260331091500
    re.compile(
        r"(?P<day>(?:19|20)[0-9]{2}-?[01][0-9]-?[0-3][0-9])[T _-]?"
        rf"(?P<hour>[0-2][0-9])(?P<minute>[0-5][0-9])?(?:[0-9]{{2}}\.?[0-9]*)?{_AFTER_TIME}"
    ),
    # 31/03/2026 9 am
    re.compile(rf"{_DAY}{_BEFORE_TIME}(?P<hour>[0-9]{{1,2}})(?= ?(?i:[ap]\.? ?m|h|uhr)){_AFTER_TIME}"),
]
_TIME_ANYWHERE = re.compile(
    r"[ T_](?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})[.0-9]*)?(?: ?(?P<half>[apAP])\.?[mM])?"
)
_FROM_THE_TIME_ON = re.compile(r"[T ,_]+[0-9]{1,2}:[0-9]{2}.*")
_SIGNED_OFFSET = re.compile(r"(?P<sign>[-+])(?P<hours>[0-9]{1,2}):?(?P<minutes>[0-9]{2})?$")
_UNIX_TIME = re.compile(r"(?:/Date\()?([0-9]{10})(?:[0-9]{3}|\.[0-9]+)?(?:\)/)?")
_UNIX_EPOCH = dt.date(1970, 1, 1)
_SECONDS_A_DAY = 86_400
_MINUTES_AHEAD_OF_UTC = {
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
    """This is a time stamp, split into its day and its time."""

    day: object
    """The day is as it was written, so it is equal for all moments of one day and a long export has few of them."""
    minutes: int | None = None
    """These count from midnight UTC on that day. They are None unless the zone is known."""
    in_utc: bool = False


def split(value: object) -> Stamp:
    """Return a cell as its day and its time. Whether the day is a date is for `dates` to say."""
    if isinstance(value, dt.datetime):
        return Stamp(value.date())
    if isinstance(value, str):
        return _split_text(" ".join(value[:LONGEST_STAMP].split()))
    if isinstance(value, float | int) and 1e9 <= value < 1e18:  # It is Unix time, or one such as 20260331091500.
        return _split_text(str(int(value)))
    if isinstance(value, float):  # The fraction of a serial number is its time.
        return Stamp(value // 1)
    return Stamp(value)


def _split_text(text: str) -> Stamp:
    for pattern in _STAMPS:
        match = pattern.fullmatch(text)
        if match:
            return _from_groups(match.groupdict())
    match = _UNIX_TIME.fullmatch(text)
    if match:
        days, seconds = divmod(int(match[1]), _SECONDS_A_DAY)
        return Stamp(_UNIX_EPOCH + dt.timedelta(days), seconds // 60, in_utc=True)
    return Stamp(_FROM_THE_TIME_ON.sub("", text))


def _from_groups(groups: dict[str, str]) -> Stamp:
    """Return the stamp that the groups of one of the patterns describe."""
    day = groups["day"] + (groups.get("year") or "")
    if not groups["zone"] or not groups["hour"]:
        return Stamp(day)
    offset = _minutes_ahead_of_utc(groups["zone"])
    if offset is None:
        return Stamp(day)
    local_minutes = 60 * _hour_of_24(groups["hour"], groups["half"]) + int(groups.get("minute") or 0)
    return Stamp(day, local_minutes - offset, in_utc=offset == 0)


def _minutes_ahead_of_utc(zone: str) -> int | None:
    """Return the offset of a zone such as +02:00 or CEST, or None if it is not known."""
    match = _SIGNED_OFFSET.search(zone)
    if not match:
        return _MINUTES_AHEAD_OF_UTC.get(zone)
    minutes = 60 * int(match["hours"]) + int(match["minutes"] or 0)
    return -minutes if match["sign"] == "-" else minutes


def _hour_of_24(hour: str, half_of_day: str | None) -> int:
    """Return the hour on a clock of 24 hours. `half_of_day` starts with a or p on a clock of 12."""
    if not half_of_day:
        return int(hour)
    if half_of_day[0] in "pP":
        return int(hour) % 12 + 12
    return int(hour) % 12


def hours_since_midnight(value: object) -> float | None:
    """Return the time of day as it is written, or None for a date alone. Midnight counts as a date alone."""
    hours = 0.0
    if isinstance(value, dt.datetime):
        hours = value.hour + value.minute / 60 + value.second / 3600
    elif isinstance(value, float) and value < 1e5:  # A serial number has up to five digits.
        hours = value % 1 * 24
    elif isinstance(value, str):
        match = _TIME_ANYWHERE.search(value)
        if match:
            hour, minute, second, half = match.groups()
            hours = _hour_of_24(hour, half) + int(minute) / 60 + int(second or 0) / 3600
    return hours or None


def time_zone(name: str) -> dt.tzinfo:
    """Return the time zone that the user named."""
    try:
        return ZoneInfo(name.strip())
    except (KeyError, ValueError, OSError):
        raise CfcmError(f"--time-zone {show(name)} is not known. Name one such as Europe/Amsterdam.") from None


def local_day(day: dt.date, minutes: int, zone: dt.tzinfo) -> dt.date:
    """Return the date in `zone` of the moment that is so many minutes after midnight UTC on `day`."""
    midnight = dt.datetime.combine(day, dt.time(), dt.timezone.utc)
    return (midnight + dt.timedelta(minutes=minutes)).astimezone(zone).date()
