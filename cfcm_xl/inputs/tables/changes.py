"""A corridor's rows in the table Demand changes are read here: customers won or lost, from a date on."""

import datetime as dt
from collections.abc import Iterator

from cfcm_xl.core.checks import CfcmError, problem_and_remedy
from cfcm_xl.core.history.record import GOOD_FOR, DemandChange, History
from cfcm_xl.core.model import CLASSES

from .columns import CHANGES, FROM, REQUESTS_GAINED
from .history import read_dates
from .table import Row

_DAYS_COMPARED = 56
_DOUBTFUL_LOSS = 1.25
"""A loss is doubted above this many times the bookings on so many days before it. Less could be their chance."""


def read_changes(rows: list[Row], history: History | None, notes: list[str]) -> tuple[DemandChange, ...]:
    """Return the changes that bear on the coming weeks. Any other gets a note."""
    if history is None or not history.fitted:
        notes.append(
            f"The {CHANGES.name} are not used, since no demand comes from a history. Change the demand that was "
            "entered instead, and delete those rows."
        )
        return ()
    last_day = history.dates[-1] + GOOD_FOR
    changes = []
    for row, change in _readable(rows, notes):
        if change.start > last_day:
            notes.append(
                f"The demand change from {change.start} is not yet in this advice, which is for the weeks up to "
                f"{last_day}. Run this again with newer days before that change comes."
            )
        elif any(change.requests) and change.start > history.dates[0]:
            notes += _doubts(row, change, history)
            changes.append(change)
    return tuple(changes)


def _readable(rows: list[Row], notes: list[str]) -> Iterator[tuple[Row, DemandChange]]:
    """Give the rows that can be read. Any other is refused, unless the sheet may be one of the user's own."""

    def pass_over(error: CfcmError, what: str) -> None:
        if not rows[0].table.may_be_users_own:
            raise error
        problem, remedy = problem_and_remedy(str(error))
        notes.append(f"{problem}, so {what} not used. {remedy}")

    try:
        starts = read_dates(rows, FROM, notes)
    except CfcmError as error:
        pass_over(error, f"the corridor's {CHANGES.name} are")
        return
    for row, start in zip(rows, starts, strict=True):
        try:
            yield row, _change(row, start)
        except CfcmError as error:
            pass_over(error, "that row is")


def _change(row: Row, start: dt.date) -> DemandChange:
    if not any(row.has(column) for column in REQUESTS_GAINED):
        raise CfcmError(f"{row.place()}: Express and Standard are both blank. Enter the requests a day gained or lost.")
    express, standard = (row.read(column) if row.has(column) else 0.0 for column in REQUESTS_GAINED)
    return DemandChange(start, (express, standard))


def _doubts(row: Row, change: DemandChange, history: History) -> Iterator[str]:
    """Give a note on a class that the history does not give, and on a loss of more than there was."""
    before = history.times < change.start.toordinal()
    for product, (name, requests) in enumerate(zip(CLASSES, change.requests, strict=True)):
        counts = history.counts[product, before][-_DAYS_COMPARED:]
        is_censored = history.censored[product, before][-_DAYS_COMPARED:].any()
        if requests and all(product != own for _, own in history.fitted):
            yield (
                f"The change of {name} from {change.start} is not used, since that demand does not come from the "
                "history. Change the demand that was entered instead."
            )
        elif counts.any() and not is_censored and -requests > _DOUBTFUL_LOSS * counts[counts > 0].mean():
            yield (
                f"{name} loses {-requests:g} a day from {change.start}, but had only about {counts.mean():.0f}, so "
                f"none is left. Check row {row.number} of the {CHANGES.name}: it takes requests a day."
            )
