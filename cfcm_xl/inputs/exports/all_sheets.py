"""All sheets of an export are read here, and their sums joined under one name for each corridor."""

import datetime as dt
import gc
import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager

from cfcm_xl.case import Remark
from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.corridors import MAX_CORRIDORS
from cfcm_xl.inputs.values.cells import located
from cfcm_xl.names import fold
from cfcm_xl.style import counted, listed

from .notes import filter_notes
from .options import Export
from .orders import Orders, evident_orders, given_orders
from .shapes import with_a_date_column
from .sheet_choice import export_sheets
from .sizes import Sizes
from .tally import ROWS, Tally, Totals, added
from .versions import Versions


def scanned(sheets: list[Sheet], export: Export, notify: Callable[[str], None]) -> list[Tally]:
    """Return a tally of each sheet. If blanks prove to be further lines of orders, the export is read once more."""
    sheets = [with_a_date_column(each, export) for each in export_sheets(sheets, export.sheets, export.layout, notify)]
    with _garbage_collector_paused():
        tallies = _tallies(sheets, export, [given_orders(sheet, export) for sheet in sheets])
        orders = [evident_orders(tally.reader, tally.suspects) for tally in tallies]
        return _tallies(sheets, export, orders) if any(orders) else tallies


@contextmanager
def _garbage_collector_paused() -> Iterator[None]:
    """Spare a long export the search for cycles, which takes much of its time. Its rows make none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _tallies(sheets: Sequence[Sheet], export: Export, orders: Sequence[Orders | None]) -> list[Tally]:
    tallies = []
    sizes, versions = Sizes(export.teu), Versions(export, sheets[0].form.date_order)
    for number, sheet in enumerate(sheets):
        tallies.append(Tally(sheet, number, export, sizes, versions))
        tallies[number].scan(orders[number])
    with located(f"{sheets[0].place}, column {''.join(export.titles('Version'))}"):
        for booking in versions.bookings():
            if booking.day:
                tallies[booking.sheet].add(booking.day, booking.express, booking.standard)
    return tallies


def by_corridor_and_day(
    tallies: Sequence[Tally], export: Export, known: Collection[str], notify: Callable[[str], None]
) -> tuple[dict[str, dict[dt.date, list[float]]], dict[str, str]]:
    """Return the sums of all sheets together, and the corridor that each spelling of a name stands for."""
    place = tallies[0].table.sheet.place
    parts = [tally.totals(notify) for tally in tallies]
    for note in filter_notes(tallies, export):
        notify(note)
    if not any(parts):
        remedy = "--only and --except" if export.filters else "the export"
        raise CfcmError(f"{place}: there are no bookings under the header. Check {remedy}.")
    if not export.sheets and not export.titles("Booking"):
        _refuse_overlap([tally.table.sheet for tally in tallies], parts)

    names = {written: name or export.name for written, name in _names(parts, known, place, notify).items()}
    booked: defaultdict[str, dict[dt.date, list[float]]] = defaultdict(dict)
    for part in parts:
        while part:
            (written, date), sums = part.popitem()
            own = booked[names[written]]
            own[date] = added(own.get(date), sums)
    return booked, names


def _refuse_overlap(sheets: Sequence[Sheet], parts: Sequence[Totals]) -> None:
    """Refuse sheets with the same dates, since one may be a copy. Those that follow each other are one export."""
    spans: list[dict[str, tuple[dt.date, dt.date]]] = [{} for _ in parts]
    for span, part in zip(spans, parts, strict=True):
        for name, date in part:
            first, last = span.get(fold(name), (date, date))
            span[fold(name)] = min(first, date), max(last, date)
    for (one, these), (other, those) in itertools.combinations(zip(sheets, spans, strict=True), 2):
        if any(
            name in those and first <= those[name][1] and those[name][0] <= last
            for name, (first, last) in these.items()
        ):
            raise CfcmError(
                f"{one.place}: the sheet {other.name} has bookings for the same dates. Choose with --sheet "
                f"{show(one.name)} or --sheet {show(other.name)}; to add them up, give both."
            )


def _names(
    parts: Sequence[Totals], known: Collection[str], place: str, notify: Callable[[str], None]
) -> dict[str, str]:
    """Return the name that each spelling stands for: the one in `known`, or else the commonest."""
    written: Counter[str] = Counter()
    for part in parts:
        for (name, _), sums in part.items():
            written[name] += int(sums[ROWS])
    if len(written) > MAX_CORRIDORS:
        raise CfcmError(f"{place}: more than {MAX_CORRIDORS:,} corridors. Check --corridor.")
    listed_as, names = defaultdict(list), {}
    for name in known:
        listed_as[fold(name)].append(name)
    for name in sorted(written, key=lambda name: (-written[name], name.isupper(), name)):
        options = listed_as[fold(name)] = listed_as[fold(name)] or [name]
        if name not in options and len(options) > 1:
            raise CfcmError(
                f"{place}: the corridor {show(name)} could be {listed(map(show, options))}. Write it as one of them."
            )
        names[name] = name if name in options else options[0]
    if merged := [name for name in names if names[name] != name]:
        pairs = listed((f"{show(name)} as {show(names[name])}" for name in merged), 4)
        rows = counted(sum(written[name] for name in merged), "row")
        notify(Remark(f"Read {pairs}, in {rows}. To keep them apart, list both on a sheet Corridors."))
    return names
