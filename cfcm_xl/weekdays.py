"""The days of the week, as timetables and exports name them."""

from collections.abc import Sequence

from .names import abbreviated

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

# English, Dutch, German and French
_DAYS = (
    "monday maandag montag lundi",
    "tuesday dinsdag dienstag mardi",
    "wednesday woensdag mittwoch mercredi",
    "thursday donderdag donnerstag jeudi",
    "friday vrijdag freitag vendredi",
    "saturday zaterdag samstag samedi",
    "sunday zondag sonntag dimanche",
)
_FEWEST_LETTERS = 2


def weekday(name: str) -> int | None:
    """Give 0 for Monday, Mon, maandag and so on. Two letters count only if no language reads them otherwise."""
    return abbreviated(name, _DAYS, _FEWEST_LETTERS)


def weekdays(names: Sequence[str]) -> list[int] | None:
    """Give the weekday of each name, if all are days of the week in one language or in a mixture."""
    languages = [_DAYS, *zip(*map(str.split, _DAYS), strict=True)]
    for language in languages:
        found = [day for name in names if (day := abbreviated(name, language, _FEWEST_LETTERS)) is not None]
        if len(found) == len(names):
            return found
    return None
