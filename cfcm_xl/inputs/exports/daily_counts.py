"""An export's sheets become each corridor's daily counts. Whatever is left out, merged or netted is said once."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from cfcm_xl.case import Remark
from cfcm_xl.core.checks import MAX_COUNT, CfcmError
from cfcm_xl.core.demand import Counts
from cfcm_xl.core.model import CLASSES, EXPRESS, STANDARD
from cfcm_xl.inputs.files.sheets import Sheet
from cfcm_xl.inputs.tables.records import Records
from cfcm_xl.style import counted

from .all_sheets import by_corridor_and_day, scanned
from .ends import part_days
from .large_bookings import booking_sizes, full_day_notes, large_booking
from .notes import counts_teu, export_notes, no_show_notes
from .open_days import last_booking_dates, without_open_days
from .options import Export
from .past_limits import PastLimit, limits_on, place_of_limit
from .running_days import named_corridor, period_notes, running_days
from .tally import NO_SUMS, REFUSED, ROWS, Tally

_DAYS_TO_TELL = 14
"""On fewer days with bookings, all counts may be even by chance."""
_DECIMALS_OF_TEU = 6
"""Sums of TEU are exact to so many decimals. Beyond that they show only the rounding of floats."""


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
    tallies = scanned(sheets, export, notify)
    place = tallies[0].table.sheet.place
    booked, names = by_corridor_and_day(tallies, export, known, notify)
    days_of = running_days(booked, export)
    notes = list(period_notes(days_of, booked))
    last_bookings = last_booking_dates(tallies, names)
    sizes, no_shows = booking_sizes(tallies, names), no_show_notes(tallies, names)
    limits_of = [_limits_by_corridor(name, own, booked) for name, own in zip(CLASSES, export.limits, strict=True)]
    rows = _rows_left_out(tallies)
    may_be_doubled = not export.titles("Booking") and not export.titles("Type")

    records = {}
    rows_by_day: Counter[dt.date] = Counter()
    unmatched = 0
    for name, days in sorted(days_of.items()):
        own_notes: list[str] = []
        if not export.last_day:
            days = without_open_days(days, booked[name], last_bookings.get(name), own_notes)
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
        large_bookings = [large_booking(own, len(days)) if tallies[0].reader.by_booking else 1 for own in sizes[name]]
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
    notes += full_day_notes(records)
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


def _looks_doubled(counts: Counts, day_rows: Counts, sizes: Sequence[Counter[float]]) -> bool:
    """Return whether every count is even, where that is a sign. It is none if every quantity is even, as with TEU."""
    if np.count_nonzero(day_rows) < _DAYS_TO_TELL or (counts % 2).any():
        return False
    rows_are_even = not (day_rows % 2).any()
    any_size_is_odd = any(size % 2 for own in sizes for size in own)
    counts_vary = len(np.unique(counts)) > 3
    return rows_are_even or (any_size_is_odd and counts_vary)
