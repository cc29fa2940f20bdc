"""Which days a history covers: every day of the export, with or without bookings, less those left out."""

import datetime as dt
import itertools
from collections.abc import Collection, Mapping

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.inputs.tables.history import Records, empty_stretch
from cfcm_xl.inputs.tables.table import MAX_ROWS
from cfcm_xl.inputs.values import dates
from cfcm_xl.inputs.values.cells import tidy
from cfcm_xl.names import fold, nearest
from cfcm_xl.weekdays import WEEKDAYS
from cfcm_xl.weekdays import weekday as weekday_of

from .options import Export

_LONGEST_GAP = dt.timedelta(366)


def running_days(totals: Mapping[str, Collection[dt.date]], export: Export) -> dict[str, list[dt.date]]:
    """`totals` has each corridor's days with a booking."""
    first, last = export.first_day, export.last_day
    booked = sorted({date for days in totals.values() for date in days if (first or date) <= date <= (last or date)})
    if not booked:
        raise CfcmError("no booking lies between --first-day and --last-day. Widen them.")
    for before, after in itertools.pairwise(booked):
        if after - before > _LONGEST_GAP and not (first and last):
            raise CfcmError(
                f"there is no booking between {before} and {after}, so one of those dates may be wrong. "
                "Correct it, or name the period with --first-day and --last-day."
            )
    first, last = first or booked[0], last or booked[-1]
    days = [first + dt.timedelta(day) for day in range((last - first).days + 1)]
    own: dict[str, set[dt.date]] = {name: set() for name in totals}
    for text in export.skip:
        name, _, items = text.rpartition("=")
        skipped = {day for item in items.split(",") for day in _skipped(item.strip(), days)}
        if name:
            own[named_corridor("--skip", tidy(name), totals)] |= skipped
        else:
            days = [day for day in days if day not in skipped]
    if len(days) * len(totals) > MAX_ROWS:
        raise CfcmError(
            f"{len(totals):,} corridors of {len(days):,} days pass the limit of {MAX_ROWS:,} rows of history. "
            "Shorten the period with --first-day."
        )
    kept = {name: [day for day in days if day not in skipped] for name, skipped in own.items()}
    if not all(kept.values()):
        raise CfcmError("--skip leaves no day. Skip fewer.")
    return kept


def named_corridor(flag: str, name: str, names: Collection[str]) -> str:
    found = [name] if name in names else [each for each in names if fold(each) == fold(name)]
    if not found:
        raise CfcmError(
            f"{flag} names the corridor {show(name)}, but the nearest is {show(nearest(name, names))}. Correct it."
        )
    return found[0]


def _skipped(text: str, days: list[dt.date]) -> list[dt.date]:
    if (weekday := weekday_of(text)) is not None:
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
    """Days that count as zero demand, but on which the corridor may not have run. Under "": those of all corridors.

    With a timetable each weekday is fitted by itself, so an idle one does no harm."""
    idle = {name: set() if name in timetabled else _idle_weekdays(each) for name, each in records.items()}
    everywhere = set.intersection(*idle.values())
    doubts: dict[str, list[str]] = {name: [] for name in records}
    doubts[""] = [_idle_note("", everywhere)] * bool(everywhere)
    for name, each in records.items():
        doubts[name] += [_idle_note(name, idle[name] - everywhere)] if idle[name] - everywhere else []
        if remark := empty_stretch(each.dates, each.counts.sum(axis=0).tolist()):
            alone = f"; for this corridor alone, --skip {show(name + '=FIRST..LAST')}" * (len(records) > 1)
            remark = f"{remark.removesuffix('.')} with --first-day, --last-day or --skip{alone}."
            doubts[name].append(f"{name}: {remark}".removeprefix(": "))
    return doubts


def _idle_weekdays(records: Records) -> set[int]:
    busy = [day for day, booked in zip(records.dates, records.counts.sum(axis=0).tolist(), strict=True) if booked]
    if (records.dates[-1] - records.dates[0]).days < 13 or len(busy) < 4:
        return set()
    return {day.weekday() for day in records.dates} - {day.weekday() for day in busy}


def _idle_note(name: str, weekdays: set[int]) -> str:
    days = ",".join(WEEKDAYS[day] for day in sorted(weekdays))
    subject, value = (
        (f"{name} has no booking on any", f'"{name}={days}"') if name else ("Nothing was ever booked on", days)
    )
    return (
        f"{subject} {days.replace(',', ', ')}, which counts as zero demand. If there is no service then, add "
        f"--skip {value}."
    )
