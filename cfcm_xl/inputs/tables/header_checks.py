"""It is decided here which columns of a header are used, and which headers are refused.

Files and formulas share these rules. Whether a mistake is refused is for `released` to say. What is not refused may
still get a warning from `lookalikes`.
"""

import re
from collections.abc import Mapping

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.values import cells

from .layout import AnyColumn, Header, Layout, Unit
from .lookalikes import is_of_another_table, resembled
from .released import refuses_misuse, refuses_near_title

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


def check_unused(layout: Layout, used: Mapping[AnyColumn, int], title: object) -> None:
    """Refuse the title of an unused column if it is a slip for one of the table's first columns."""
    cells.refuse_error("the header", title)
    absent = [column for column in layout.columns if column not in used and refuses_near_title(layout, column)]
    meant = resembled(str(title), absent)
    if meant and not is_of_another_table(layout, str(title)):
        raise CfcmError(
            f"the header {show(title)} is not known. If it means {meant[0]}, write that; "
            "if not, give it a clearly different name."
        )


def check_unit(layout: Layout, column: AnyColumn, title: str) -> None:
    """Refuse a column that is used, if its title names another unit than ours."""
    if not column.holds_numbers or column.unit in (Unit.WEIGHT, Unit.DAYS_A_YEAR):
        return
    if refuses_misuse(layout, column) and _OTHER_UNIT.search(title):
        raise CfcmError(
            f"{show(title)} is in another unit than ours. Give containers a day, days, or the amount for one "
            f"container, and head the column {column}."
        )
