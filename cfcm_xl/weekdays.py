"""The days of the week are recognised here, as timetables and exports name them. Monday is 0."""

from collections import Counter
from collections.abc import Sequence

from .core.history.in_force import Day
from .names import abbreviated, fold

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

# Each day is given in English, Dutch, German and French.
_IN_ANY_LANGUAGE = (
    "monday maandag montag lundi",
    "tuesday dinsdag dienstag mardi",
    "wednesday woensdag mittwoch mercredi",
    "thursday donderdag donnerstag jeudi",
    "friday vrijdag freitag vendredi",
    "saturday zaterdag samstag samedi",
    "sunday zondag sonntag dimanche",
)
_BY_LANGUAGE = tuple(zip(*(day.split() for day in _IN_ANY_LANGUAGE), strict=True))

_FEWEST_LETTERS = 2
"""Dutch and German abbreviate a weekday to two letters. With one, any initial would pass for a day."""


def weekday(name: str) -> int | None:
    """Return 0 for Monday, Mon, maandag and so on. Two letters count only if no language reads them otherwise."""
    return abbreviated(name, _IN_ANY_LANGUAGE, _FEWEST_LETTERS)


def weekdays(names: Sequence[str]) -> list[int] | None:
    """Return the weekday of each name, or None unless all are days of the week, in one language or in a mixture."""
    for spellings in (_IN_ANY_LANGUAGE, *_BY_LANGUAGE):
        readings = [abbreviated(name, spellings, _FEWEST_LETTERS) for name in names]
        days = [day for day in readings if day is not None]
        if len(days) == len(names):
            return days
    return None


def distinct_days(names: Sequence[str]) -> dict[str, Day]:
    """Return the days of a timetable as the table Limits in force has them, by the name to write under Day.

    A name that comes again, as in a timetable of two weeks, gets its number: "Mon (2)".
    """
    days = weekdays(names)
    if days and len(set(days)) == len(days):
        return dict(zip(names, days, strict=True))
    seen: Counter[str] = Counter()
    distinct: dict[str, Day] = {}
    for name in names:
        seen[fold(name)] += 1
        numbered = name if seen[fold(name)] == 1 else f"{name} ({seen[fold(name)]})"
        distinct[numbered] = fold(numbered)
    return distinct
