"""An export's sheets become each corridor's daily counts. Whatever is left out, merged or netted is said once."""

import datetime as dt
import gc
import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np

from cfcm_xl import clock
from cfcm_xl.case import Remark
from cfcm_xl.core.checks import MAX_COUNT, CfcmError, show
from cfcm_xl.core.demand import Counts
from cfcm_xl.core.model import CLASSES, EXPRESS, STANDARD
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.corridors import MAX_CORRIDORS
from cfcm_xl.inputs.tables.history import days_no_longer_open
from cfcm_xl.inputs.tables.records import WITHOUT_NO_SHOWS, Records
from cfcm_xl.inputs.values.cells import located
from cfcm_xl.names import fold
from cfcm_xl.style import counted, listed

from .ends import part_days
from .notes import counts_teu, export_notes, filter_notes
from .options import Export
from .orders import Orders, evident_orders, given_orders
from .past_limits import PastLimit, limits_on, place_of_limit
from .running_days import named_corridor, running_days
from .shapes import with_a_date_column
from .sheet_choice import export_sheets
from .sizes import Sizes
from .tally import NO_SUMS, REFUSED, ROWS, Tally, Totals, added
from .versions import Versions

_DAYS_TO_TELL = 14
"""On fewer days with bookings, all counts may be even by chance."""
_LEAST_ROWS_A_DAY = 1.5
"""With fewer rows a day for a class, they are daily totals and say nothing of the size of a booking."""
_LARGE_BOOKING = 0.9
"""A booking is large at this quantile. A higher one would mark more days as full, and throw their counts away."""
_DECIMALS_OF_TEU = 6
"""Sums of TEU are exact to so many decimals. Beyond that they show only the rounding of floats."""
_LEAST_DAYS_SHORT = 7
"""A corridor whose history is this much shorter than the export gets a remark. Less may be days without a departure."""
_STILL_OPEN = 0.9
"""Days after the last date of booking are left out if they end below this share of the usual bookings."""


class Bookings(NamedTuple):
    records: dict[str, Records]
    """These are by corridor. The name is blank if the export has none."""
    rows: Counter[str]
    """Every row under a header that holds anything is "counted" here, or else under the reason why it was not."""
    in_teu: bool


def read_bookings(
    sheets: list[Sheet], export: Export, known: Collection[str], notify: Callable[[str], None]
) -> Bookings:
    """Return the daily counts. `known` are the names in a table of corridors, if there is one."""
    with _garbage_collector_paused():
        tallies = _scanned(sheets, export, notify)
    place = tallies[0].table.sheet.place
    booked, names = _by_corridor_and_day(tallies, export, known, notify)
    days_of = running_days(booked, export)
    notes = list(_period_notes(days_of, booked))
    last_bookings = _last_bookings(tallies, names)
    sizes, no_shows = _booking_sizes(tallies, names), _no_show_notes(tallies, names)
    limits_of = [_limits_by_corridor(name, own, booked) for name, own in zip(CLASSES, export.limits, strict=True)]
    rows = _rows_left_out(tallies)
    may_be_doubled = not export.titles("Booking") and not export.titles("Type")

    records = {}
    rows_by_day: Counter[dt.date] = Counter()
    unmatched = 0
    for name, days in sorted(days_of.items()):
        own_notes: list[str] = []
        if not export.last_day:
            days = _without_open_days(days, booked[name], last_bookings.get(name), own_notes)
        sums = np.array([booked[name].pop(day, NO_SUMS) for day in days]).T
        # TEU may add up to a half, which is rounded up whatever the order in which they were added.
        whole_sums = np.floor(sums.round(_DECIMALS_OF_TEU) + 0.5).astype(np.int64)
        counts, day_rows = whole_sums[:ROWS], whole_sums[ROWS]  # as [class, day], and as [day]
        refused = whole_sums[REFUSED].clip(0)
        if (counts + refused).max() > MAX_COUNT:
            day = days[(counts + refused).max(axis=0).argmax()]
            raise CfcmError(
                f"{place}: {day} adds up to more than the limit of {MAX_COUNT:,} containers. Check --quantity."
            )
        if may_be_doubled and _looks_doubled(counts, day_rows, sizes[name]):
            own_notes.append(
                f"{place}: every day has an even number of containers in each class. If the export is there twice, or "
                "has rows of totals with a date, demand is doubled: remove those."
            )
        rows["counted"] += int(day_rows.sum())
        unmatched -= int(counts.clip(max=0).sum())
        rows_by_day.update(dict(zip(days, day_rows.tolist(), strict=True)))
        past_limits = [[*own[""], *own[name]] if name else own[""] for own in limits_of]
        large_bookings = [_large_booking(own, len(days)) if tallies[0].reader.by_booking else 1 for own in sizes[name]]
        records[name] = Records(
            place=place,
            dates=days,
            counts=counts.clip(0),
            limits=np.array([limits_on(days, own) for own in past_limits]),
            refused=refused.astype(np.float64) if export.refused else np.full(counts.shape, np.nan),
            last_recorded=days[-1],
            place_of_limit=partial(place_of_limit, past_limits),
            large_bookings=tuple(large_bookings),
            notes=(*own_notes, *no_shows[name]),
        )

    notes += export_notes(tallies, export, unmatched)
    notes += _full_day_notes(records)
    hours = {day: own for tally in tallies for day, own in tally.hours_by_date.items()}
    notes += part_days(hours, rows_by_day, export)
    on_other_days = [sums for own in booked.values() for sums in own.values()]
    if skipped_rows := int(sum(each[ROWS] for each in on_other_days)):
        rows["skipped"] = skipped_rows
        containers = round(sum(each[EXPRESS] + each[STANDARD] for each in on_other_days))
        notes.append(
            Remark(
                f"{containers:,} containers were booked on days that are left out ({counted(skipped_rows, 'row')}), "
                "and do not count. See --skip, --first-day and --last-day."
            )
        )
    for note in notes:
        notify(note)
    return Bookings(records, rows, counts_teu(tallies[0]))


@contextmanager
def _garbage_collector_paused() -> Iterator[None]:
    """Rows make no cycles, and searching those of a long export for some takes a fifth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _scanned(sheets: list[Sheet], export: Export, notify: Callable[[str], None]) -> list[Tally]:
    """Return a tally of each sheet. If blanks prove to be further lines of orders, the export is read once more."""
    sheets = [with_a_date_column(each, export) for each in export_sheets(sheets, export.sheets, export.layout, notify)]
    tallies = _tallies(sheets, export, [given_orders(sheet, export) for sheet in sheets])
    orders = [evident_orders(tally.reader, tally.suspects.order_columns) for tally in tallies]
    if any(orders):
        tallies = _tallies(sheets, export, orders)
    return tallies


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


def _by_corridor_and_day(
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


def _period_notes(days_of: Mapping[str, Sequence[dt.date]], names: Collection[str]) -> Iterator[str]:
    """Name the corridors that have no days at all, or clearly fewer than the export."""
    if without_days := sorted(set(names) - set(days_of)):
        yield Remark(f"No day is left for {listed(without_days)}. See --skip, --first-day and --last-day.")
    first, last = min(days[0] for days in days_of.values()), max(days[-1] for days in days_of.values())
    shorter = [
        f"{name} from {days[0]} to {days[-1]}"
        for name, days in sorted(days_of.items())
        if max(days[0] - first, last - days[-1]).days >= _LEAST_DAYS_SHORT
    ]
    if shorter:
        yield Remark(
            f"A corridor counts from its own first booking to its last: {listed(shorter)}. If it ran for longer with "
            "no bookings, give --first-day and --last-day."
        )


def _without_open_days(
    days: list[dt.date],
    booked: Mapping[dt.date, Sequence[float]],
    last_booking: tuple[dt.date, str] | None,
    notes: list[str],
) -> list[dt.date]:
    """Return a corridor's days without the departures that are still being booked, which get a note."""
    last_known, why = clock.today(), "they are after today"
    if last_booking and last_booking[0] < last_known:
        last_known, title = last_booking
        why = f"the last booking under {show(title)} is of {last_known}"
    totals = np.array([sum(booked.get(day, ())[:ROWS]) for day in days])
    closed = days_no_longer_open(days, totals, last_known, _STILL_OPEN)
    if closed < len(days):
        notes.append(
            f"Departures from {last_known + dt.timedelta(1)} on are still being booked, and are left out: {why}. To "
            "choose the last day yourself, use --last-day."
        )
    return days[:closed]


def _last_bookings(tallies: Sequence[Tally], names: Mapping[str, str]) -> dict[str, tuple[dt.date, str]]:
    """Return each corridor's last date of booking, with the title of its column."""
    by_corridor: defaultdict[str, dict[str, dt.date]] = defaultdict(dict)
    for tally in tallies:
        for column in tally.date_columns.values():
            for name, last in column.last_dates(names, tally.table.sheet.form.date_order).items():
                by_corridor[name][column.title] = max(last, by_corridor[name].get(column.title, last))
    # Of several columns of dates, that of the bookings ends first.
    return {name: min((last, title) for title, last in own.items()) for name, own in by_corridor.items()}


def _no_show_notes(tallies: Sequence[Tally], names: Mapping[str, str]) -> defaultdict[str, list[str]]:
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


def _rows_left_out(tallies: Sequence[Tally]) -> Counter[str]:
    rows = Counter(repeated=tallies[0].versions.rows["repeated"])
    for tally in tallies:
        rows += tally.table.body.left_out
        rows += Counter(ignored=tally.rows["ignored"], filtered=tally.rows["filtered"])
    return rows


def _limits_by_corridor(
    product: str, rules: Sequence[PastLimit], names: Collection[str]
) -> defaultdict[str, list[PastLimit]]:
    """Return the past limits of each corridor. Those for all corridors are under a blank name."""
    found = defaultdict(list)
    for rule in rules:
        name = named_corridor(f"--{product.lower()}-limit", rule.corridor, names) if rule.corridor else ""
        found[name].append(rule)
    return found


def _booking_sizes(tallies: Sequence[Tally], names: Mapping[str, str]) -> defaultdict[str, list[Counter[float]]]:
    """Return for each corridor and class how many bookings have each size."""
    sizes: defaultdict[str, list[Counter[float]]] = defaultdict(lambda: [Counter() for _ in CLASSES])
    for tally in tallies:
        for (written, *containers), bookings in tally.booking_sizes.items():
            for own, size in zip(sizes[names[written]], containers, strict=True):
                if size > 0:
                    own[size] += bookings
    return sizes


def _large_booking(sizes: Counter[float], days: int) -> float:
    """Return the containers in a large booking, or 1 if so few rows in so many days do not show that."""
    if sizes.total() < _LEAST_ROWS_A_DAY * days:
        return 1
    return float(np.quantile(list(sizes.elements()), _LARGE_BOOKING, method="lower"))


def _full_day_notes(records: Mapping[str, Records]) -> Iterator[str]:
    for name, own in records.items():
        full_days = (own.rooms_for_a_booking < own.limits).sum(axis=1).tolist()
        for product, large, days in zip(CLASSES, own.large_bookings, full_days, strict=True):
            if days:
                note = (
                    f"{product} had no room for a booking of {large:g} on {counted(days, 'day')}. Those count as at "
                    f"their limit: at least the limit less {large - 1:g}."
                )
                yield Remark(f"{name}: {note}" if name else note)


def _looks_doubled(counts: Counts, day_rows: Counts, sizes: Sequence[Counter[float]]) -> bool:
    """Return whether every count is even, where that is a sign. It is none if every quantity is even, as with TEU."""
    if np.count_nonzero(day_rows) < _DAYS_TO_TELL or (counts % 2).any():
        return False
    rows_are_even = not (day_rows % 2).any()
    any_size_is_odd = any(size % 2 for own in sizes for size in own)
    counts_vary = len(np.unique(counts)) > 3
    return rows_are_even or (any_size_is_odd and counts_vary)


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
