"""A file of Limits in force is read here. It may be the last portfolio as it is, or the folder that holds that."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from cfcm_xl.case import Remark
from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.history.in_force import PLACE_OF_STOP
from cfcm_xl.names import fold
from cfcm_xl.titles import PORTFOLIO

from .files.opening import open_sheets
from .files.sheets import FileFormat
from .files.workbooks import is_our_output
from .input_file import further_rows
from .tables.columns import CORRIDOR, LIMITS_IN_FORCE
from .tables.disagreements import check_past_limits
from .tables.limits_in_force import Corridor, read_limits, with_dates_settled
from .tables.records import Records
from .tables.sheet_choice import holds_table, main_sheet
from .tables.table import Row


def limits_file(path: Path) -> Path:
    """Return the file that a path stands for."""
    return path / f"{PORTFOLIO}.xlsx" if path.is_dir() else path


def read_limits_file(path: Path, form: FileFormat, notices: list[str]) -> list[Row]:
    sheets = open_sheets(path, LIMITS_IN_FORCE.score, form, notices.append)
    if is_our_output(path):
        sheets = [sheet for sheet in sheets if holds_table(sheet, LIMITS_IN_FORCE)]
        if not sheets:
            raise CfcmError(
                f"{path}: this report has no sheet {LIMITS_IN_FORCE.name}. Name a portfolio of release 1.3 or later, "
                "or run once without --limits."
            )
    rows = further_rows(main_sheet(sheets, LIMITS_IN_FORCE), LIMITS_IN_FORCE, notices)
    return with_dates_settled(rows, notices)


def with_limits_from(
    path: Path, records: Mapping[str, Records], default_name: str, form: FileFormat, notify: Callable[[str], None]
) -> dict[str, Records]:
    """Return an export's records with the limits in a file. An export without names takes the file's only corridor."""
    if not limits_file(path).exists() and path.is_dir():
        notify(Remark(f"There is no portfolio in {path} yet, so no limits are known."))
        return dict(records)
    notices: list[str] = []
    rows_by_name = defaultdict(list)
    for row in read_limits_file(limits_file(path), form, notices):
        rows_by_name[fold(row.read(CORRIDOR)) if row.has(CORRIDOR) else ""].append(row)
    if len(records) == len(rows_by_name) == 1 and "" in (*records, *rows_by_name):
        (name,), (rows,) = records, rows_by_name.values()
        rows_by_name[fold(name or default_name)] = rows

    with_limits = dict(records)
    for name, own in records.items():
        rows = rows_by_name[fold(name or default_name)]
        # Which desk it is, and what it sells, is not known here. A blank limit is therefore taken for none.
        corridor = Corridor(name, {}, one_product=False, stops_when_full=True, in_group=True, known_until=own.dates[-1])
        given = read_limits(rows, corridor, []) if rows else None
        if given and given.sources:
            check_past_limits(given, own, one_product=False)
            limits = given.in_force.cut_offs(own.dates)[:PLACE_OF_STOP]
            with_limits[name] = own._replace(limits=np.where(np.isnan(limits), own.limits, limits))
        elif not rows:
            notices.append(
                Remark(f"{path} has no limits for {show(name or default_name)}. If it had some, check the name.")
            )
    for notice in notices:
        notify(notice)
    return with_limits
