"""What is said of an export once it is read: what the settings did, and which of them seem to be missing."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from cfcm_xl.case import Remark
from cfcm_xl.core.checks import show
from cfcm_xl.core.model import CLASSES
from cfcm_xl.inputs.tables.columns import HISTORY, PAST_LIMITS, REFUSED
from cfcm_xl.inputs.tables.records import WITHOUT_NO_SHOWS
from cfcm_xl.names import fold
from cfcm_xl.style import counted, listed

from .ends import cut_short
from .options import BLANK, REFUSED_FLAG, Export
from .selection import as_label
from .statuses import is_status, status_notes
from .tally import Tally

_QUANTITY = re.compile(
    r"qty|quant|aantal|anzahl|menge|nombre|count\b|teu|units|containers|boxes|volume|pieces", re.IGNORECASE
)
_TEU = re.compile(r"(?i:(?<![a-z])teus?(?![a-z]))|TEU")
_MOST_LABELS_SHOWN = 6


def filter_notes(tallies: Sequence[Tally], export: Export) -> Iterator[str]:
    """Say what the filters left out. A value that no row has may be a slip, and then the wrong rows count."""
    is_kept = {
        column: {label: kept for tally in tallies for label, kept in tally.reader.is_kept[column].items()}
        for column in tallies[0].reader.filtered_columns
    }
    for flag, title, values in export.filters:
        seen = is_kept[export.layout.column(title)]
        absent = [value for value in values.split(",") if as_label(value) not in seen and value.strip()]
        if absent and seen and as_label(values) not in seen:
            found = listed((show(label or BLANK) for label in sorted(seen)), _MOST_LABELS_SHOWN)
            note = f"No row has {listed(map(show, absent))} under {show(title)}, which has {found}. Check {flag}."
            loses_nothing = flag == "--only" and all(seen.values())
            yield Remark(note) if loses_nothing or list(map(as_label, absent)) == [""] else note
    yield from dict.fromkeys(note for tally in tallies for note in _blank_notes(tally, export))
    if rows := sum(tally.rows["filtered"] for tally in tallies):
        flags = listed(sorted({each.flag for each in export.filters} - {REFUSED_FLAG}))
        dropped = sorted({show(label or BLANK) for seen in is_kept.values() for label in seen if not seen[label]})
        yield Remark(f"Left out {counted(rows, 'row')} by {flags}: those with {listed(dropped, _MOST_LABELS_SHOWN)}.")
    if rows := sum(tally.rows["refused"] for tally in tallies):
        yield Remark(f"By --refused, {counted(rows, 'row')} count as demand that was turned away.")
    if rows := sum(tally.rows["filtered refusals"] for tally in tallies):
        text = f"A filter on another column leaves out {counted(rows, 'row')} that --refused names"
        is_meant = any(tally.rows["refused"] for tally in tallies)
        yield Remark(f"{text}.") if is_meant else f"{text}, and so all of them. Change that filter to keep them."


def _blank_notes(tally: Tally, export: Export) -> Iterator[str]:
    """Say what became of the blanks in the columns that are filtered."""
    if orders := tally.orders:
        for column, labels in orders.labels.items():
            taken = (
                f"{show(column.name)} is blank on {counted(len(labels), 'row')}, as when it stands on an order's first "
                f"line only, so those take the one of their {show(orders.title)}."
            )
            if export.titles("Order"):
                yield Remark(taken)
            else:
                yield f'{taken} If that is right, add --order "{orders.title}"; if not, add --unused "{orders.title}".'
    for column, is_kept in tally.reader.is_kept.items():
        if is_status(column.name) and tally.reader.has_doubtful_blanks(column):
            blanks = f"Rows with a blank under {show(column.name)} {'count' if is_kept[''] else 'are left out'}"
            if export.titles("Order"):
                cause = ", where their order has several labels or none on that corridor. Fill them in, or"
            else:
                cause = (
                    ". If a status stands on an order's first line only, name the column of references with --order; "
                    "otherwise"
                )
            yield f"{blanks}{cause} name {BLANK} in --only to count them, or in --except to leave them out."


def export_notes(tallies: Sequence[Tally], export: Export, unmatched: int) -> Iterator[str]:
    """Give the other notes. `unmatched` is the number of cancelled containers that their day had no booking for."""
    first = tallies[0]
    rows = sum((tally.rows for tally in tallies), Counter[str]())
    yield from dict.fromkeys(note for tally in tallies for note in _missing_settings(tally, export))
    columns = [column for tally in tallies for column in tally.status_columns.values()]
    yield from status_notes(columns, sum((tally.cancelled for tally in tallies), Counter()))
    yield from first.versions.notes()
    yield from _absent_columns(first, export)
    yield from _columns_of_a_history(first)
    yield from _teu_notes(first)
    yield from _row_notes(rows, unmatched, export)
    yield from _time_zone_notes(rows, export)


def no_show_notes(tallies: Sequence[Tally], names: Mapping[str, str]) -> defaultdict[str, list[str]]:
    """Return a note for each corridor whose no-shows a filter leaves out."""
    by_fold = {fold(written): name for written, name in names.items()}
    by_corridor: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for tally in tallies:
        for (written, sign), rows in tally.no_shows.items():
            by_corridor[names.get(written) or by_fold.get(fold(written), written)][sign] += rows
    notes = defaultdict(list)
    for name, signs in by_corridor.items():
        notes[name].append(
            f"{WITHOUT_NO_SHOWS} ({counted(signs.total(), 'row')} with {listed(sorted(signs))}), so a share of "
            "no-shows takes them off twice. Keep those rows, since they were bookings, or clear that share."
        )
    return notes


def counts_teu(tally: Tally) -> bool:
    return "Type" in tally.reader.column or _has_teu_header(tally)


def _has_teu_header(tally: Tally) -> bool:
    columns = [tally.reader.column[role] for role in ("Quantity", *CLASSES) if tally.reader.has_column(role)]
    return any(_TEU.search(tally.table.title(column)) for column in columns)


def _missing_settings(tally: Tally, export: Export) -> Iterator[str]:
    table, suspects = tally.table, tally.suspects
    above_header = table.sheet.top[: max(table.header_row - 1, 0)]
    texts = [" ".join(str(cell) for cell in row if cell is not None) for row in above_header]
    yield from cut_short(table.sheet.place, [*texts, *table.body.remarks])
    if not export.titles("Booking"):
        if not tally.orders and not export.titles("Order"):
            yield from suspects.repeats(tally.rows["negative"])
            if any("" in labels for column, labels in tally.reader.is_kept.items() if is_status(column.name)):
                yield from suspects.without_reference()
        yield from suspects.copied()
    if not tally.rows["negative"]:
        yield from suspects.two_sided()
    if not counts_teu(tally):
        yield from suspects.types()
    if not export.name and not tally.reader.has_column("Corridor"):
        yield from suspects.corridors()
    yield from suspects.doubtful_totals(tally.doubtful_totals)


def _absent_columns(tally: Tally, export: Export) -> Iterator[str]:
    reader, place = tally.reader, tally.table.sheet.place
    if reader.by_booking and not reader.has_column("Quantity"):
        one_each = f"{place} has no Quantity column, so each row is one container."
        if likely := [show(title) for title in tally.suspects.doubtful.values() if _QUANTITY.search(title)]:
            yield f"{one_each} If it is {listed(likely)}, name it with --quantity; if not, with --unused."
        else:
            yield Remark(f"{one_each} Otherwise name it with --quantity.")
    if not (reader.by_booking or export.one_product or reader.has_column("Express")):
        yield Remark(f"{place} has no Express column, so it counts as one product. Otherwise give --express-column.")


def _columns_of_a_history(tally: Tally) -> Iterator[str]:
    """Name the columns of limits and refusals, which a History has but an export does not."""
    for column, places in HISTORY.match(tally.table.titles).items():
        title = tally.suspects.doubtful.get(places[0])
        if title and column in (*PAST_LIMITS, *REFUSED):
            yield (
                f"{show(title)} is not used in an export. If it has a row for each day, give it as the History "
                f'instead; otherwise use Limits in force or --refused, and add --unused "{title}".'
            )


def _teu_notes(tally: Tally) -> Iterator[str]:
    if sizes := tally.reader.sizes.seen:
        yield Remark(f"Types count as TEU: {listed(f'{name} {teu:g}' for name, teu in sorted(sizes.items()))}.")
        if _has_teu_header(tally):
            yield f"{tally.table.sheet.place} has quantities in TEU, and --type multiplies them again. Leave it out."
    if counts_teu(tally):
        yield Remark(
            "The export counts TEU, so capacity, fares and penalty must be in TEU too. To word reports so, use "
            "--unit TEU."
        )


def _row_notes(rows: Counter[str], unmatched: int, export: Export) -> Iterator[str]:
    if rows["undated"]:
        yield (
            f"Each date stands once, as in a pivot table, so {counted(rows['undated'], 'row')} took the date above. If "
            "that is wrong, fill in the dates."
        )
    if rows["ignored"]:
        yield Remark(f"Left out {counted(rows['ignored'], 'row')} with a class given to --ignore.")
    if rows["negative"]:
        netted = (
            f"Negative quantities are cancellations, and net off against their own day: {rows['negative']:,} of them"
        )
        if unmatched:
            yield (
                f"{netted}, which leaves {unmatched:,} without a booking to cancel. Give them the dates of the "
                "bookings that they undo, or name the column of references with --booking."
            )
        elif rows["cancelled"] and not export.titles("Booking"):
            yield (
                f"{netted}, and a filter leaves out cancelled rows too. If those undo the same bookings, use only one "
                "of the two, or name the column of references with --booking."
            )
        else:
            yield Remark(f"{netted}.")
    if rows["empty"]:
        yield (
            "A blank or a dash in the column of a class counts as 0. Enter 0 there or, if a day is unknown, delete its "
            "row and leave it out with --skip."
        )


def _time_zone_notes(rows: Counter[str], export: Export) -> Iterator[str]:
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
