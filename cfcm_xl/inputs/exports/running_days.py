"""A history covers every day from a corridor's first booking to its last, except those that the user leaves out."""

import datetime as dt
import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from cfcm_xl.case import Remark
from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.history.closures import closures, runs
from cfcm_xl.inputs.tables.records import Records
from cfcm_xl.inputs.tables.table import MAX_ROWS
from cfcm_xl.inputs.values import dates
from cfcm_xl.inputs.values.cells import tidy
from cfcm_xl.names import fold, nearest
from cfcm_xl.style import listed
from cfcm_xl.weekdays import WEEKDAYS
from cfcm_xl.weekdays import weekday as weekday_of

from .options import Export

_ALL_CORRIDORS = ""
"""No corridor has this name, unless it is the only one."""
_LONGEST_GAP = dt.timedelta(366)
"""A longer time with no booking points to a mistyped year. A shorter one may be a closed season."""
_LEAST_DAYS_SHORT = 7
"""A corridor whose history is this much shorter than the export gets a remark. Less may be days without a departure."""
_LEAST_SPAN = dt.timedelta(13)
"""A weekday with no booking gets a note only if the days span this much, so that each weekday has come twice."""
_LEAST_BOOKED_DAYS = 4
"""With bookings on fewer days, most weekdays have none even if the corridor runs daily."""
_SHORTEST_EMPTY_STRETCH = 7
"""A run of fewer days with no booking is not remarked on, since it may be a holiday."""


def running_days(booked_days: Mapping[str, Collection[dt.date]], export: Export) -> dict[str, list[dt.date]]:
    """Return the days of each corridor's history. `booked_days` has each corridor's days with a booking.

    Unless the user names the first and the last day, a corridor's own bookings do. One that then has none is left out.
    """
    first, last = export.first_day, export.last_day
    in_period = {
        name: [day for day in days if (first or day) <= day <= (last or day)] for name, days in booked_days.items()
    }
    of_any_corridor = sorted(set(itertools.chain.from_iterable(in_period.values())))
    if not of_any_corridor:
        raise CfcmError("no booking lies between --first-day and --last-day. Widen them.")
    if not (first and last):
        _refuse_long_gap(of_any_corridor)
    periods = {
        name: (first or min(days), last or max(days)) for name, days in in_period.items() if days or (first and last)
    }
    all_days = _days_from(first or of_any_corridor[0], last or of_any_corridor[-1])

    skipped: dict[str, set[dt.date]] = {name: set() for name in (*booked_days, _ALL_CORRIDORS)}
    for text in export.skip:
        name, _, items = text.rpartition("=")
        owner = named_corridor("--skip", tidy(name), booked_days) if name else _ALL_CORRIDORS
        for item in items.split(","):
            skipped[owner].update(_days_named_by(item.strip(), all_days))
    days = len(all_days) - len(skipped[_ALL_CORRIDORS])
    if days * len(periods) > MAX_ROWS:
        raise CfcmError(
            f"{len(periods):,} corridors of {days:,} days pass the limit of {MAX_ROWS:,} rows of history. "
            "Shorten the period with --first-day."
        )
    kept = {}
    for name, period in periods.items():
        days_off = skipped[_ALL_CORRIDORS] | skipped[name]
        if own := [day for day in _days_from(*period) if day not in days_off]:
            kept[name] = own
    if not kept:
        raise CfcmError("--skip leaves no day. Skip fewer.")
    return kept


def period_notes(days_of: Mapping[str, Sequence[dt.date]], names: Collection[str]) -> Iterator[str]:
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


def _days_from(first: dt.date, last: dt.date) -> list[dt.date]:
    return [first + dt.timedelta(offset) for offset in range((last - first).days + 1)]


def _refuse_long_gap(booked: list[dt.date]) -> None:
    for before, after in itertools.pairwise(booked):
        if after - before > _LONGEST_GAP:
            raise CfcmError(
                f"there is no booking between {before} and {after}, so one of those dates may be wrong. "
                "Correct it, or name the period with --first-day and --last-day."
            )


def named_corridor(flag: str, name: str, names: Collection[str]) -> str:
    """Return the one of `names` that the user means by `name`, which was given with `flag`."""
    if name in names:
        return name
    for each in names:
        if fold(each) == fold(name):
            return each
    raise CfcmError(
        f"{flag} names the corridor {show(name)}, but the nearest is {show(nearest(name, names))}. Correct it."
    )


def _days_named_by(text: str, days: list[dt.date]) -> list[dt.date]:
    """Return those of the `days` that a weekday, a date or a stretch of dates stands for."""
    weekday = weekday_of(text)
    if weekday is not None:
        return [day for day in days if day.weekday() == weekday]
    try:
        ends = dates.resolve("", text.split("..", 1), str, None).values()
    except CfcmError:
        raise CfcmError(
            f"--skip {show(text)} is not a day, or could be two. Give a weekday, a date or a stretch, as in Sun, "
            "2026-12-25 or 2026-08-01..2026-08-14."
        ) from None
    return [day for day in days if min(ends) <= day <= max(ends)]


def doubtful_days(records: Mapping[str, Records], timetabled: Collection[str] = ()) -> dict[str, list[str]]:
    """Return each corridor's notes on weekdays that count as zero demand, but on which it may not run.

    Notes on all corridors are under a blank name. A corridor that is `timetabled` has each weekday fitted by itself, so
    a weekday with no booking does no harm there.
    """
    unbooked = {name: set() if name in timetabled else _unbooked_weekdays(own) for name, own in records.items()}
    unbooked_everywhere = set.intersection(*unbooked.values())
    notes: dict[str, list[str]] = {name: [] for name in (*records, "")}
    if unbooked_everywhere:
        notes[""].append(_weekdays_note("", unbooked_everywhere))
    for name in records:
        unbooked_only_here = unbooked[name] - unbooked_everywhere
        if unbooked_only_here:
            notes[name].append(_weekdays_note(name, unbooked_only_here))
    return notes


def _unbooked_weekdays(records: Records) -> set[int]:
    """Return the weekdays in the records that never have a booking, or none if there are too few days to tell."""
    totals = records.counts.sum(axis=0).tolist()
    booked = [day for day, total in zip(records.dates, totals, strict=True) if total]
    if records.dates[-1] - records.dates[0] < _LEAST_SPAN or len(booked) < _LEAST_BOOKED_DAYS:
        return set()
    return {day.weekday() for day in records.dates} - {day.weekday() for day in booked}


def _weekdays_note(name: str, weekdays: set[int]) -> str:
    day_names = [WEEKDAYS[day] for day in sorted(weekdays)]
    to_skip = ",".join(day_names)
    if name:
        opening = f"{name} has no booking on any"
        to_skip = f'"{name}={to_skip}"'
    else:
        opening = "Nothing was ever booked on"
    return (
        f"{opening} {', '.join(day_names)}, which counts as zero demand. If there is no service then, add "
        f"--skip {to_skip}."
    )


def empty_stretches(records: Mapping[str, Records]) -> Iterator[str]:
    """Give a note on each corridor's longest closure. Advice leaves such days out, but a fit to all days does not."""
    for name, own in records.items():
        weekdays = np.array([day.weekday() for day in own.dates])
        closed = closures(own.counts.sum(axis=0), weekdays, np.logical_and(*(own.counts >= own.limits)))
        longest = max(runs(closed), key=len, default=range(0))
        if len(longest) < _SHORTEST_EMPTY_STRETCH:
            continue
        note = (
            f"Nothing was booked from {own.dates[longest[0]]} to {own.dates[longest[-1]]}, and the means below count "
            f"those {len(longest):,} days. If a date is wrong or the corridor did not run, leave them out with "
            "--first-day, --last-day or --skip"
        )
        if len(records) > 1:
            note += f"; for this corridor alone, --skip {show(name + '=FIRST..LAST')}"
        yield f"{name}: {note}." if name else f"{note}."
