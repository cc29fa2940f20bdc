"""What is said of an export once it is read: what the settings did, and which of them seem to be missing."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from cfcm_xl.core.checks import show
from cfcm_xl.core.model import CLASSES
from cfcm_xl.names import key
from cfcm_xl.style import counted, listed

from .ends import cut_short
from .options import BLANK, Export, Remark
from .selection import as_label
from .suspects import totals_note
from .tally import Tally

_QUANTITY = re.compile(
    r"qty|quant|aantal|anzahl|menge|nombre|count\b|teu|units|containers|boxes|volume|pieces", re.IGNORECASE
)


def filter_notes(tallies: Sequence[Tally], export: Export) -> Iterator[str]:
    """A value that no row has may be a slip, and then the wrong rows count."""
    for flag, title, values in export.filters:
        seen = {
            label
            for tally in tallies
            for own, labels in tally.reader.seen.items()
            if key(own) == key(title)
            for label in labels
        }
        absent = [value for value in values.split(",") if as_label(value) not in seen and value.strip()]
        if absent and seen and as_label(values) not in seen:
            found = listed((show(label or BLANK) for label in sorted(seen)), 6)
            yield f"No row has {listed(map(show, absent))} under {show(title)}, which has {found}. Check {flag}."
    if rows := sum(tally.rows["filtered"] for tally in tallies):
        flags = listed(sorted({flag for flag, _, _ in export.filters}))
        dropped = sorted({show(label or BLANK) for tally in tallies for label in tally.reader.dropped})
        yield Remark(f"Left out {counted(rows, 'row')} by {flags}: those with {listed(dropped, 6)}.")


def counts_teu(tally: Tally) -> bool:
    return "Type" in tally.titles or _has_teu_header(tally)


def _has_teu_header(tally: Tally) -> bool:
    titles = [tally.titles[role] for role in ("Quantity", *CLASSES) if tally.titles[role] in tally.table.columns]
    return any(re.search(r"(?i:(?<![a-z])teus?(?![a-z]))|TEU", tally.table.title(title)) for title in titles)


def _missing_settings(tally: Tally, export: Export) -> Iterator[str]:
    table, suspects = tally.table, tally.suspects
    above = (
        " ".join(str(cell) for cell in row if cell is not None)
        for row in table.sheet.top[: max(table.header_row - 1, 0)]
    )
    yield from cut_short(table.sheet.place, [*above, *table.body.remarks])
    if not export.titles("Booking"):
        yield from suspects.repeats(tally.rows["negative"])
        yield from suspects.copied()
    yield from suspects.statuses(tally.cancelled)
    yield from () if tally.rows["negative"] else suspects.two_sided()
    yield from () if counts_teu(tally) else suspects.types()
    yield from () if export.name or tally.titles["Corridor"] in table.columns else suspects.corridors()
    yield from totals_note(tally.doubtful_totals)


def export_notes(tallies: Sequence[Tally], export: Export, unmatched: int) -> Iterator[str]:
    first, rows = tallies[0], sum((tally.rows for tally in tallies), Counter[str]())
    table, place = first.table, first.table.sheet.place
    yield from dict.fromkeys(note for tally in tallies for note in _missing_settings(tally, export))
    yield from first.versions.notes()
    if first.reader.by_booking and first.titles["Quantity"] not in table.columns:
        note = f"{place} has no Quantity column, so each row is one container. Otherwise name it with --quantity."
        likely = [show(title) for title in table.extras.values() if _QUANTITY.search(str(title))]
        doubt = f"{place} has no Quantity column, so each row is one container. If it is {listed(likely or [''])}, "
        yield f"{doubt}name it with --quantity." if likely else Remark(note)
    if not (first.reader.by_booking or export.one_product or first.titles["Express"] in table.columns):
        yield Remark(f"{place} has no Express column, so it counts as one product. Otherwise give --express-column.")
    if first.reader.sizes.seen:
        yield Remark(
            f"Types count as TEU: {listed(f'{name} {teu:g}' for name, teu in sorted(first.reader.sizes.seen.items()))}."
        )
    if first.reader.sizes.seen and _has_teu_header(first):
        yield f"{place} has quantities in TEU, and --type multiplies them again. Leave it out."
    if counts_teu(first):
        yield Remark(
            "The export counts TEU, so capacity, fares and penalty must be in TEU too. To word reports so, use "
            "--unit TEU."
        )
    if rows["undated"]:
        yield (
            f"Each date stands once, as in a pivot table, so {counted(rows['undated'], 'row')} took the date above. If "
            "that is wrong, fill in the dates."
        )
    if rows["ignored"]:
        yield Remark(f"Left out {counted(rows['ignored'], 'row')} with a class given to --ignore.")
    if rows["negative"]:
        rest = f", which leaves {unmatched:,} without a booking to cancel" * bool(unmatched)
        yield (
            f"Negative quantities are cancellations, and net off against their own day: {rows['negative']:,} "
            f"of them{rest}. If they undo bookings of other days, give them the dates of those."
        )
    if rows["empty"]:
        yield "A blank or a dash in the column of a class counts as 0. If a day is unknown, leave it out with --skip."
    if export.time_zone and rows["zoned"]:
        yield Remark(f"Moved {counted(rows['zoned'], 'time stamp')} to {export.time_zone}, as given by --time-zone.")
    elif export.time_zone:
        yield (
            "No time stamp names a zone that is known, so the dates are taken as written, whatever --time-zone says. "
            "Leave that out."
        )
    elif rows["utc"]:
        yield (
            f"The UTC date is used for {counted(rows['utc'], 'time stamp')}, which puts bookings near midnight on the "
            "wrong day. Name your own zone, as in --time-zone Europe/Amsterdam."
        )
