"""The one note on the recorded days that are not demand."""

import datetime as dt
from collections.abc import Iterator, Sequence

import numpy as np

from cfcm_xl.advice.what_ifs.history import Evidence
from cfcm_xl.core.demand import Mask
from cfcm_xl.core.history.closures import runs
from cfcm_xl.core.history.left_out import Reason
from cfcm_xl.core.history.record import History
from cfcm_xl.core.model import CLASSES
from cfcm_xl.style import listed
from cfcm_xl.weekdays import WEEKDAYS

_MOST_NAMED = 12
"""So many dates or stretches are named for one reason, the latest ones. That covers a year of public holidays."""
_MOST_DIPS_NAMED = 3
"""A long history has many dips, and the earlier ones hardly count."""
_NOT_BOOKED = {
    Reason.CLOSED: "nothing was booked",
    Reason.NO_EXPRESS: "no Express was booked",
    Reason.NO_STANDARD: "no Standard was booked",
}


def days_left_out(evidence: Evidence) -> Iterator[str]:
    """Give the note, if there are such days."""
    parts = "; ".join(_described(evidence.history, reason, days) for reason, days in evidence.not_demand.items())
    if not parts:
        return
    if evidence.counts_every_day:
        yield (
            f"Some days do not look like demand, but count since Half-life is none: {parts}. Correct them, or clear "
            "Half-life to leave them out."
        )
    else:
        yield (
            f"Days that do not look like demand are left out: {parts}. If that is right, delete or skip those days to "
            "settle this; if the coming weeks will have such days as often, enter none under Half-life."
        )


def stretches(dates: Sequence[dt.date], marked: Mask) -> list[str]:
    """Return each run of marked days, as in "from 2025-07-01 to 2025-08-15" or "on 2025-12-25"."""
    return [
        f"from {dates[run[0]]} to {dates[run[-1]]}" if len(run) > 1 else f"on {dates[run[0]]}" for run in runs(marked)
    ]


def _described(history: History, reason: Reason, days: Mask) -> str:
    if reason is Reason.WILD:
        return _latest([_wild_day(history, day) for day in np.flatnonzero(days).tolist()]) + ", far above other days"
    if reason is Reason.WEEKDAY_CHANGED:
        last_days = {history.dates[day].weekday(): history.dates[day] for day in np.flatnonzero(days).tolist()}
        changed = listed(f"{WEEKDAYS[weekday]} up to {date}" for weekday, date in sorted(last_days.items()))
        return f"every {changed} was unlike the later ones"
    if reason is Reason.DIP:
        return f"bookings dipped {_latest(stretches(history.dates, days), _MOST_DIPS_NAMED)}"
    return f"{_NOT_BOOKED[reason]} {_latest(stretches(history.dates, days))}"


def _wild_day(history: History, day: int) -> str:
    """Name the class that stands furthest above its mean."""
    product = int((history.counts[:, day] - history.counts.mean(axis=1)).argmax())
    return f"{CLASSES[product]} has {history.counts[product, day]:,} on {history.dates[day]}"


def _latest(texts: list[str], most: int = _MOST_NAMED) -> str:
    if len(texts) <= most:
        return listed(texts, most)
    return f"{', '.join(texts[-most:])} and on earlier days"
