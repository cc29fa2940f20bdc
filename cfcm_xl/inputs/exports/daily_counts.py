"""An export's sheets become each corridor's daily counts. Whatever is left out, merged or netted is said once."""

import datetime as dt
import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from cfcm_xl import clock
from cfcm_xl.core.checks import MAX_COUNT, CfcmError, show
from cfcm_xl.core.demand import Counts
from cfcm_xl.core.model import CLASSES, EXPRESS, STANDARD
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.corridors import MAX_CORRIDORS
from cfcm_xl.inputs.tables.history import days_no_longer_open
from cfcm_xl.inputs.tables.records import Records
from cfcm_xl.names import fold
from cfcm_xl.style import counted, listed

from .ends import part_days
from .notes import counts_teu, export_notes, filter_notes
from .options import Export, Remark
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
    tallies = _scanned(sheets, export, notify)
    place = tallies[0].table.sheet.place
    booked = _by_corridor_and_day(tallies, export, known, notify)
    days_of = running_days(booked, export)
    open_notes = [] if export.last_day else _leave_out_open_days(days_of, booked, tallies)
    limits_of = [_limits_by_corridor(name, own, booked) for name, own in zip(CLASSES, export.limits, strict=True)]
    rows = _rows_left_out(tallies)
    may_be_doubled = not export.titles("Booking") and not export.titles("Type")
    any_odd = any(tally.rows["odd"] for tally in tallies)

    records, doubled = {}, []
    rows_by_day: Counter[dt.date] = Counter()
    skipped = unmatched = 0
    for name, days in sorted(days_of.items()):
        sums = np.array([booked[name].pop(day, NO_SUMS) for day in days]).T
        whole_sums = np.floor(sums + 0.5).astype(np.int64)  # TEU may add up to a half, which is rounded up.
        counts, day_rows = whole_sums[:ROWS], whole_sums[ROWS]  # as [class, day], and as [day]
        refused = whole_sums[REFUSED].clip(0)
        if (counts + refused).max() > MAX_COUNT:
            day = days[(counts + refused).max(axis=0).argmax()]
            raise CfcmError(
                f"{place}: {day} adds up to more than the limit of {MAX_COUNT:,} containers. Check --quantity."
            )
        if may_be_doubled and _looks_doubled(counts, day_rows, any_odd):
            doubled.append(name)
        on_other_days = booked[name].values()
        rows += Counter(counted=int(day_rows.sum()), skipped=int(sum(each[ROWS] for each in on_other_days)))
        skipped += round(sum(each[EXPRESS] + each[STANDARD] for each in on_other_days))
        unmatched -= int(counts.clip(max=0).sum())
        rows_by_day.update(dict(zip(days, day_rows.tolist(), strict=True)))
        past_limits = [[*own[""], *own[name]] if name else own[""] for own in limits_of]
        records[name] = Records(
            place=place,
            dates=days,
            counts=counts.clip(0),
            limits=np.array([limits_on(days, own) for own in past_limits]),
            refused=refused.astype(np.float64) if export.refused else np.full(counts.shape, np.nan),
            last_recorded=days[-1],
            place_of_limit=partial(place_of_limit, past_limits),
        )
    large_bookings = _large_bookings(tallies, sum(len(each.dates) for each in records.values()))
    records = {name: own._replace(large_bookings=large_bookings) for name, own in records.items()}

    notes = [_doubled_note(place, doubled)] if doubled else []
    notes += open_notes
    notes += export_notes(tallies, export, unmatched)
    notes += _full_day_notes(records.values(), large_bookings)
    hours = {day: own for tally in tallies for day, own in tally.hours_by_date.items()}
    notes += part_days(hours, rows_by_day, export)
    if rows["skipped"]:
        notes.append(
            Remark(
                f"{skipped:,} containers were booked on days that are left out ({counted(rows['skipped'], 'row')}), "
                "and do not count. See --skip, --first-day and --last-day."
            )
        )
    for note in notes:
        notify(note)
    return Bookings(records, rows, counts_teu(tallies[0]))


def _scanned(sheets: list[Sheet], export: Export, notify: Callable[[str], None]) -> list[Tally]:
    tallies: list[Tally] = []
    sizes, versions = Sizes(export.teu), Versions(sheets[0].form.date_order)
    for sheet in export_sheets(sheets, export.sheets, export.layout, notify):
        tally = Tally(with_a_date_column(sheet, export), export, sizes, versions, tallies)
        tally.scan()
        tallies.append(tally)
    return tallies


def _by_corridor_and_day(
    tallies: Sequence[Tally], export: Export, known: Collection[str], notify: Callable[[str], None]
) -> defaultdict[str, dict[dt.date, list[float]]]:
    """Return the sums of all sheets together, with the spellings of each corridor's name merged."""
    place = tallies[0].table.sheet.place
    parts = [tally.totals(notify) for tally in tallies]
    for note in filter_notes(tallies, export):
        notify(note)
    if not any(parts):
        remedy = "--only and --except" if export.filters else "the export"
        raise CfcmError(f"{place}: there are no bookings under the header. Check {remedy}.")
    if not export.sheets and not export.titles("Booking"):
        _refuse_overlap([tally.table.sheet for tally in tallies], parts)

    names = _names(parts, known, place, notify)
    booked: defaultdict[str, dict[dt.date, list[float]]] = defaultdict(dict)
    for part in parts:
        while part:
            (written, date), sums = part.popitem()
            own = booked[names[written] or export.name]
            own[date] = added(own.get(date), sums)
    return booked


def _leave_out_open_days(
    days_of: dict[str, list[dt.date]], booked: Mapping[str, Mapping[dt.date, Sequence[float]]], tallies: Sequence[Tally]
) -> list[str]:
    """Take the departures that are still being booked out of `days_of`, and return a note if there are any."""
    last_known, why = clock.today(), "they are after today"
    if (last_booking := _last_booking(tallies)) and last_booking[0] < last_known:
        last_known, title = last_booking
        why = f"the last booking under {show(title)} is of {last_known}"
    any_open = False
    for name, days in days_of.items():
        totals = np.array([sum(booked[name].get(day, ())[:ROWS]) for day in days])
        days_of[name] = days[: days_no_longer_open(days, totals, last_known, _STILL_OPEN)]
        any_open |= len(days_of[name]) < len(days)
    if not any_open:
        return []
    return [
        f"Departures from {last_known + dt.timedelta(1)} on are still being booked, and are left out: {why}. To choose "
        "the last day yourself, use --last-day."
    ]


def _last_booking(tallies: Sequence[Tally]) -> tuple[dt.date, str] | None:
    """Return the last date of booking with the title of its column. Of several columns, bookings come first."""
    last_dates: dict[str, dt.date] = {}
    for tally in tallies:
        for at, column in tally.suspects.date_columns.items():
            if last := column.last_date(tally.table.sheet.form.date_order):
                title = str(tally.table.titles[at])
                last_dates[title] = max(last, last_dates.get(title, last))
    return min(((last, title) for title, last in last_dates.items()), default=None)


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


def _large_bookings(tallies: Sequence[Tally], days: int) -> tuple[float, ...]:
    """Return the containers in a large booking of each class, or 1 where the export does not show that."""
    large = []
    for product in (EXPRESS, STANDARD):
        sizes = sum((tally.booking_sizes[product] for tally in tallies), Counter[float]())
        shows_sizes = tallies[0].reader.by_booking and sizes.total() >= _LEAST_ROWS_A_DAY * days
        large.append(float(np.quantile(list(sizes.elements()), _LARGE_BOOKING, method="lower")) if shows_sizes else 1)
    return tuple(large)


def _full_day_notes(records: Collection[Records], large_bookings: Sequence[float]) -> Iterator[str]:
    full_days = np.sum([(own.rooms_for_a_booking < own.limits).sum(axis=1) for own in records], axis=0).tolist()
    for name, large, days in zip(CLASSES, large_bookings, full_days, strict=True):
        if days:
            yield Remark(
                f"{name} had no room for a booking of {large:g} on {counted(days, 'day')}. Those count as at their "
                f"limit: at least the limit less {large - 1:g}."
            )


def _looks_doubled(counts: Counts, day_rows: Counts, any_odd: bool) -> bool:
    """Return whether every count is even, where that is a sign. It is none if every quantity is even, as with TEU."""
    if np.count_nonzero(day_rows) < _DAYS_TO_TELL or (counts % 2).any():
        return False
    rows_are_even = not (day_rows % 2).any()
    counts_vary = len(np.unique(counts)) > 3
    return rows_are_even or (any_odd and counts_vary)


def _doubled_note(place: str, names: Sequence[str]) -> str:
    which = f" of {listed(names)}" if any(names) else ""
    return (
        f"{place}: every day{which} has an even number of containers in each class. If the export is there twice, or "
        "has rows of totals with a date, demand is doubled: remove those."
    )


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
        notify(
            f"Read {pairs}, in {counted(sum(written[name] for name in merged), 'row')}. To keep them apart, "
            "list both on a sheet Corridors."
        )
    return names
