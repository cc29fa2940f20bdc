"""An export's sheets to each corridor's daily counts. Whatever is left out, merged or netted is said once."""

import datetime as dt
import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.checks import MAX_COUNT, CfcmError, show
from cfcm_xl.core.demand import Counts
from cfcm_xl.core.model import CLASSES
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.corridors import MAX_CORRIDORS
from cfcm_xl.inputs.tables.history import Records
from cfcm_xl.inputs.tables.sheet_choice import export_sheets
from cfcm_xl.names import fold
from cfcm_xl.style import counted, listed

from .ends import part_days
from .notes import counts_teu, export_notes, filter_notes
from .options import Export, Remark
from .past_limits import PastLimit, limits_on
from .running_days import named_corridor, running_days
from .shapes import with_a_date_column
from .sizes import Sizes
from .tally import Tally, Totals
from .versions import Versions

_DAYS_TO_TELL = 14


class Bookings(NamedTuple):
    records: dict[str, Records]
    """By corridor. The name is blank if the export has none."""
    rows: Counter[str]
    """Every row under a header that holds anything: "counted", or why it was not."""
    in_teu: bool


def read_bookings(
    sheets: list[Sheet], export: Export, known: Collection[str], notify: Callable[[str], None]
) -> Bookings:
    """`known` are the names in a table of corridors, if there is one."""
    tallies: list[Tally] = []
    sizes, versions = Sizes(export.teu), Versions(sheets[0].form.date_order)
    for sheet in export_sheets(sheets, export.sheets, export.layout, notify):
        tallies.append(Tally(with_a_date_column(sheet, export), export, sizes, versions, tallies))
        tallies[-1].scan()
    parts, place = [tally.totals(notify) for tally in tallies], tallies[0].table.sheet.place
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
            own[date] = [a + b for a, b in zip(own[date], sums, strict=True)] if date in own else sums
    days_of = running_days(booked, export)
    rows = Counter(repeated=versions.rows["repeated"])
    for tally in tallies:
        rows += tally.table.body.left_out + Counter({why: tally.rows[why] for why in ("ignored", "filtered")})
    limits_of, by_day = (
        [_by_corridor(*each, booked) for each in zip(CLASSES, export.limits, strict=True)],
        Counter[dt.date](),
    )
    records, skipped, unmatched, doubled = {}, 0, 0, []
    for name, days in sorted(days_of.items()):
        counts = np.floor(np.array([booked[name].pop(day, (0, 0, 0)) for day in days]).T + 0.5).astype(np.int64)
        if counts[:2].max() > MAX_COUNT:
            day = days[counts[:2].max(axis=0).argmax()]
            raise CfcmError(
                f"{place}: {day} adds up to more than the limit of {MAX_COUNT:,} containers. Check --quantity."
            )
        if (
            not export.titles("Booking")
            and not export.titles("Type")
            and _looks_doubled(counts, any(tally.rows["odd"] for tally in tallies))
        ):
            doubled.append(name)
        rows += Counter(counted=int(counts[2].sum()), skipped=int(sum(sums[2] for sums in booked[name].values())))
        skipped += round(sum(sums[0] + sums[1] for sums in booked[name].values()))
        unmatched -= int(counts[:2].clip(max=0).sum())
        limits = np.array([limits_on(days, [*own[""], *own[name]] if name else own[""]) for own in limits_of])
        by_day.update(dict(zip(days, counts[2].tolist(), strict=True)))
        records[name] = Records(place, days, counts[:2].clip(0), limits)
    notes = [*export_notes(tallies, export, unmatched), *_mark_full_days(records, tallies)]
    notes += part_days({day: hours for tally in tallies for day, hours in tally.hours_by_date.items()}, by_day, export)
    if doubled:
        which = f" of {listed(doubled)}" * any(doubled)
        notify(
            f"{place}: every day{which} has an even number of containers in each class. If the export is there "
            "twice, or has rows of totals with a date, demand is doubled: remove those."
        )
    for note in notes:
        notify(note)
    if rows["skipped"]:
        notify(
            Remark(
                f"{skipped:,} containers were booked on days that are left out ({counted(rows['skipped'], 'row')}), "
                "and do not count. See --skip, --first-day and --last-day."
            )
        )
    return Bookings(records, rows, counts_teu(tallies[0]))


def _by_corridor(product: str, rules: Sequence[PastLimit], names: Collection[str]) -> defaultdict[str, list[PastLimit]]:
    """Those for all corridors are under a blank name."""
    found = defaultdict(list)
    for rule in rules:
        found[rule.corridor and named_corridor(f"--{product.lower()}-limit", rule.corridor, names)].append(rule)
    return found


def _mark_full_days(records: Mapping[str, Records], tallies: Sequence[Tally]) -> Iterator[str]:
    """A booking that does not fit is refused whole, so a day shows its demand only while a large one still fits.
    Beyond that it shows just that demand got so far, which is then both its count and its limit."""
    days = sum(len(each.dates) for each in records.values())
    for product, name in enumerate(CLASSES):
        sizes = sum((tally.booking_sizes[product] for tally in tallies), Counter[float]())
        if (
            not tallies[0].reader.by_booking or sizes.total() < 1.5 * days
        ):  # rows that are a day's total are no bookings
            continue
        large, full = np.quantile(list(sizes.elements()), 0.9, method="lower"), 0
        for _, _, counts, limits in records.values():
            room = np.maximum(limits[product] - large + 1, 1).round()
            too_full = (counts[product] >= room) & (counts[product] <= limits[product]) & (room < limits[product])
            counts[product, too_full] = limits[product, too_full] = room[too_full]
            full += int(too_full.sum())
        if full:
            yield Remark(
                f"{name} had no room for a booking of {large:g} on {counted(full, 'day')}. Those count as at their "
                f"limit: at least the limit less {large - 1:g}."
            )


def _looks_doubled(counts: Counts, any_odd: bool) -> bool:
    """`counts` has each day's Express, Standard and rows. Even sums are no sign if all quantities are even."""
    if np.count_nonzero(counts[2]) < _DAYS_TO_TELL or (counts[:2] % 2).any():
        return False
    return not (counts[2] % 2).any() or (any_odd and len(np.unique(counts[:2])) > 3)


def _refuse_overlap(sheets: Sequence[Sheet], parts: Sequence[Totals]) -> None:
    """Sheets that follow each other are one export. Otherwise one may be a copy of the other."""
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
    """Spellings of one name become that in `known`, or else the commonest."""
    written: Counter[str] = Counter()
    for part in parts:
        for (name, _), sums in part.items():
            written[name] += int(sums[2])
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
