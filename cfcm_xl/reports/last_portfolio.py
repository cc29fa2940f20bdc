"""A portfolio may hold the only record of Limits in force, so a run that was not given it keeps a copy."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path

from cfcm_xl import clock
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.files.sheets import FileFormat
from cfcm_xl.inputs.limits_file import read_limits_file
from cfcm_xl.inputs.tables.columns import LIMITS_IN_FORCE
from cfcm_xl.inputs.tables.limits_in_force import rows_by_corridor
from cfcm_xl.names import fold
from cfcm_xl.style import listed
from cfcm_xl.titles import PORTFOLIO

from .content.portfolio_entry import Entry
from .saving import FileNames, save_bytes, writing

_MOST_NAMED = 4
"""The sentence stands in the portfolio's summary, which must stay short."""


def keep_if_rows_are_lost(path: Path, entries: Sequence[Entry], names: FileNames) -> str:
    """Copy the portfolio at `path` if it has limits for recorded days that the `entries` lack, and say so."""
    try:
        old_rows = rows_by_corridor(read_limits_file(path, FileFormat(), []), None) if path.is_file() else {}
    except CfcmError:  # It is from before that sheet.
        return ""
    lacking = []
    for entry in entries:
        starts = {row.start for row in old_rows.get(fold(entry.outcome.name), [])}
        lost = [start for start in starts - {row.start for row in entry.limits_rows} if isinstance(start, dt.date)]
        if entry.record_ends and any(start <= entry.record_ends for start in lost):
            lacking.append(entry.outcome.name)
    if not lacking:
        return ""
    copy = path.with_name(names.claim(f"{PORTFOLIO} before {clock.today()}"))
    with writing(copy):
        save_bytes(path.read_bytes(), copy)
    return (
        f"The last portfolio had {LIMITS_IN_FORCE.name} for {listed(lacking, _MOST_NAMED)} that this run was not "
        f"given, so it is kept as {copy.name}. If those limits were followed, paste that sheet and run this again."
    )
