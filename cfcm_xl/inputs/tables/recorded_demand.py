"""Recorded days become a `History` here, which knows what limits cut off, and its demand is fitted."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cfcm_xl.case import Fitted
from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.history.in_force import PLACE_OF_STOP, LimitsInForce
from cfcm_xl.core.history.record import History
from cfcm_xl.core.model import CLASSES, Place
from cfcm_xl.inputs.values import cells
from cfcm_xl.style import counted
from cfcm_xl.weekdays import WEEKDAYS

from .columns import REFUSED
from .records import Records


def as_history(
    records: Records, rows: Counts, current: Array | None, in_force: LimitsInForce | None, fitted: Sequence[Place]
) -> History:
    """Return the history of days that fall on these `rows` of the model. `fitted` says which demands come from it.

    The limits `in_force` take the place of those in the records. Without them, `current` has the current limits as an
    array [day of the model, class], which the counts may show to have held.
    """
    booked = records.counts
    if in_force:
        records = _under(records, in_force)
    records = records.as_cut_off()
    current_by_date = np.full(booked.shape, np.inf) if current is None or in_force else current[rows].T
    return History(
        records.dates,
        records.counts + np.nan_to_num(records.refused).astype(np.int64),
        records.limits,
        current_by_date,
        rows,
        tuple(fitted),
        booked=booked,
        refused=records.refused,
    )


def _under(records: Records, in_force: LimitsInForce) -> Records:
    """Return the records with the limits in force, on the days that have a row."""
    limits = in_force.cut_offs(records.dates)[:PLACE_OF_STOP]
    weekdays = np.array([date.weekday() for date in records.dates])
    for own, counts in zip(limits, records.counts, strict=True):
        # That a class is closed on a weekday which never had a booking is no sign that its demand was cut off.
        own[(own == 0) & ~np.isin(weekdays, weekdays[counts > 0])] = np.inf
    # `cfcm demand --limits` writes the room for a large booking as the limit of a day that had no more.
    had_no_room = np.isfinite(limits) & (records.limits < in_force.on(records.dates).T[:PLACE_OF_STOP])
    had_no_room &= (records.counts <= limits) & np.isnan(records.refused)
    return records._replace(
        counts=np.where(had_no_room, records.limits, records.counts).astype(np.int64),
        limits=np.where(np.isnan(limits) | had_no_room, records.limits, limits),
    )


def notes_on_censoring(history: History) -> Iterator[str]:
    """Give the notes on limits that were inferred or passed, and on refusals that cannot have been recorded."""
    is_inferred = [inferred and days.any() for inferred, days in zip(history.inferred, history.censored, strict=True)]
    if remark := _censoring_remark(history.counts, replace(history, rooms=None).limits, is_inferred):
        yield remark
    if history.refused is None:
        return
    for column, days in zip(REFUSED, np.isnan(history.turned_away) & ~np.isnan(history.refused), strict=True):
        if days.any():
            yield (
                f"{column} is 0 on every day up to {history.dates[np.flatnonzero(days)[-1]]}, although many of those "
                'were full, so they still count as "at least that many". Check that refusals are recorded, and in a '
                "History leave the days before that blank."
            )


def _censoring_remark(counts: Counts, limits: Array, inferred: Sequence[bool]) -> str:
    """Return a remark on limits that were inferred or passed, or "" if there are none.

    The arrays are [class, day], and `inferred` says for each class whether its limits were taken from the current ones.
    """
    sentences = []
    inferred_classes = [product for product, is_inferred in enumerate(inferred) if is_inferred]
    if inferred_classes:
        names = " and ".join(CLASSES[product] for product in inferred_classes)
        noun = "limit" if len(inferred_classes) == 1 else "limits"
        values = " and ".join(_limit_text(limits[product]) for product in inferred_classes)
        sentences.append(f"{names} history piles up at the current {noun} of {values}, so it is read as cut off there")
    days_above = zip(CLASSES, (counts > limits).sum(axis=1).tolist(), strict=True)
    passed = [f"{name} on {counted(days, 'day')}" for name, days in days_above if days]
    if passed:
        sentences.append(f'Overrides passed the limit ({", ".join(passed)}) and count as "at least that many"')
    if not sentences:
        return ""
    return f"{'; '.join(sentences)}. If that is wrong, enter what held then under Limits in force."


def _limit_text(limits: Array) -> str:
    distinct = np.unique(limits[np.isfinite(limits)])
    return f"{distinct[0]:.0f}" if len(distinct) == 1 else "each day"


def fitted_demands(history: History, place: str, weekdays: Sequence[int] | None) -> dict[Place, Fitted]:
    """Return the fit of each demand that comes from the history. A complaint names the history's `place`."""
    fits = {}
    for day, product in history.fitted:
        name = CLASSES[product]
        if weekdays:
            name += f" on {WEEKDAYS[weekdays[day]]}"
        with cells.located(f"{place}, {name}"):
            counts = history.sample((day, product))[0]
            fit = history.fit((day, product))
        fits[day, product] = Fitted(name, fit, float(counts.mean()), float(counts.std(ddof=1)))
    return fits
