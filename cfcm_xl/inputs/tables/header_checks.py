"""It is decided here which columns of a header are used, and what is said of the others.

Files and formulas share these rules. Whether a mistake is refused or only warned of is for `released` to say.
"""

import re
from collections.abc import Mapping, Sequence

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.model import CLASSES
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.values import cells
from cfcm_xl.names import nearest, words

from .layout import AnyColumn, Header, Layout, Unit
from .released import refuses_misuse, refuses_near_title

_NEAR_TITLE = 0.8
"""A title with this likeness to ours is taken for a slip. Less catches more slips, and more of users' own columns."""
_CLASS_WORDS = {name.casefold() for name in CLASSES}
_OTHER_UNIT = re.compile(
    r"%|\b(week|month|year|hour|annual|annum|percent|thousand|million|cent)(s|ly)?\b|\b(h|hrs?|wk|yr|000)\b"
    r"|\b(weken|wekelijks|maand(elijks)?|jaar(lijks)?|uur|uren|wochen?|wöchentlich|monat(lich)?|jahr|jährlich)\b"
    r"|\b(stunden?|semaines?|hebdo\w*|mois|mensuel\w*|années?|annuel\w*|heures?)\b|(par |/ ?)an\b"
    r"|\bp[./ ] ?[wmaj]\b|\b[km] ?(€|\$|£|eur\b|usd\b|gbp\b)|[€$£] ?k\b|\b(teur|tsd|mln|mio|x ?1[.,]?000)\b",
    re.IGNORECASE,
)


def used_columns(sheet: Sheet, layout: Layout, header: Header) -> dict[AnyColumn, int]:
    """Return the place, from 0, of each column that is used."""
    used = {}
    for column, places in layout.match(header.titles).items():
        is_doubled = len(places) > 1
        if layout.checks_titles and not refuses_misuse(layout, column):
            title = str(header.titles[places[0]]).replace("%", "")  # A rate may well be headed so.
            if is_doubled or _OTHER_UNIT.search(title):
                continue  # It is then an unused column with a near title, which gets a warning.
        if is_doubled:
            raise CfcmError(f"{sheet.at(header.last_row + 1, places[1])}: the column {column} appears twice. Keep one.")
        used[column] = places[0]
    return used


def check_unused(layout: Layout, used: Mapping[AnyColumn, int], title: object) -> str | None:
    """Return a warning if the title of an unused column may be meant for us, or refuse the title."""
    cells.refuse_error("the header", title)
    absent = [column for column in layout.columns if column not in used]
    meant = _resembled(title, [column.name for column in absent if refuses_near_title(layout, column)])
    if meant:
        raise CfcmError(
            f"the header {show(title)} is not known. If it means {meant}, write that; "
            "if not, give it a clearly different name."
        )
    meant = " or ".join(column.name for column in absent if _lacks_only_the_class(title, column.name))
    meant = meant or _resembled(title, [column.name for column in absent if not refuses_near_title(layout, column)])
    if meant:
        return f"{show(title)} is not used. If it means {meant}, write that; if not, rename it."
    return None


def check_unit(layout: Layout, column: AnyColumn, title: str) -> None:
    """Refuse a column that is used, if its title names another unit than ours."""
    if not column.holds_numbers or column.unit in (Unit.WEIGHT, Unit.DAYS_A_YEAR):
        return
    if refuses_misuse(layout, column) and _OTHER_UNIT.search(title):
        raise CfcmError(
            f"{show(title)} is in another unit than ours. Give containers a day, days, or the amount for one "
            f"container, and head the column {column}."
        )


def _resembled(title: object, names: Sequence[str]) -> str | None:
    """Return the name that a title is a slip for, or else one of several words that all stand in the title."""
    within = (name for name in names if len(words(name)) > 1 and words(name) <= words(title))
    return nearest(str(title), names, _NEAR_TITLE) or next(within, None)


def _lacks_only_the_class(title: object, name: str) -> bool:
    """Return whether a title is our name without its class, as No-shows is for Express no-shows."""
    if words(title) & _CLASS_WORDS or not words(name) & _CLASS_WORDS:
        return False
    given = {word.rstrip("s") for word in words(title)}
    ours = {word.rstrip("s") for word in words(name) - _CLASS_WORDS}
    if len(ours) > 1:
        return ours <= given  # Several words are no chance, also within a longer title.
    return bool(ours) and ours == given
