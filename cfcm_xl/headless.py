"""The headless job from Python: files to cases, and cases to advice or reports. The commands run the same code.

What needs openpyxl is imported late, so that `from cfcm_xl import *` works without it.
"""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from .advice.corridor_advice import advise_on
from .advice.group_advice import solve_groups, with_groups
from .advice.public import Advice
from .case import Case, Problem
from .core.checks import CfcmError, show, whole
from .core.corridor import require
from .inputs.files.errors import file_errors
from .inputs.files.sheets import FileFormat
from .style import Style

__all__ = ["Advice", "Case", "advise", "read_cases", "write_reports"]

AnyPath: TypeAlias = str | os.PathLike[str]


def read_cases(
    path: AnyPath,
    *,
    destinations: AnyPath | None = None,
    timetable: AnyPath | None = None,
    history: AnyPath | None = None,
    products: AnyPath | None = None,
    changes: AnyPath | None = None,
    limits: AnyPath | None = None,
) -> list[Case]:
    """Read the corridors in a file or a folder. Refused rows raise one CfcmError; notes are warnings.

    Args:
        path: An input workbook or CSV file, or a folder of them.
        destinations: A file that takes the place of the sheet Destinations.
        timetable: The same for Timetable.
        history: The same for History.
        products: The same for Products.
        changes: The same for Demand changes.
        limits: The same for Limits in force. It may be the last portfolio.

    >>> [case.name for case in read_cases("corridors.csv")]
    ['Venlo']
    """
    from .inputs.all_cases import read_network
    from .inputs.tables.columns import FURTHER_TABLES

    given = {
        "destinations": destinations,
        "timetable": timetable,
        "history": history,
        "products": products,
        "changes": changes,
        "limits": limits,
    }
    further = {
        name: _path(each.option, given[each.option])
        for name, each in FURTHER_TABLES.items()
        if given[each.option] is not None
    }
    with file_errors():
        network = read_network([_path("path", path)], further, FileFormat())
    _warn([*network.notices, *(text for case in network.cases for text in case.placed_notes)])
    _refuse(network.problems)
    files, notices = tuple(file.resolve() for file in network.files), tuple(network.notices)
    return [replace(case, files=files, notices=notices, all_limits_rows=network.limits_rows) for case in network.cases]


def advise(cases: Iterable[Case], *, morning: bool = False, backtest: bool = False) -> list[Advice]:
    """Return the advice on each case. A rerouting group is solved among the cases given, or raises CfcmError.

    Args:
        cases: From `read_cases`.
        morning: Whether to add morning limits. A corridor that cannot have them gets a warning.
        backtest: With a history, whether to add 90% ranges and the trial on days not yet seen.

    >>> print(str(advise(read_cases("corridors.csv"))[0]).split("\\n\\n")[0])
    Corridor  Express limit  Standard limit   Revenue  Utilisation  By truck
    Venlo                14               7  2,063.23        98.9%     0.131
    """
    given = _listed(cases)
    problems: list[Problem] = []
    groups = solve_groups(given, problems, Style())
    _refuse(problems)
    advice = [advise_on(case, group, Style()) for case, group in with_groups(given, groups)]
    if morning:
        _warn(str(each.morning_refusal) for each in advice if each.morning_refusal)
    return [Advice(each, morning=morning, backtest=backtest) for each in advice]


def write_reports(
    cases: Iterable[Case],
    folder: AnyPath,
    *,
    template: AnyPath | None = None,
    currency: str | None = None,
    unit: str | None = None,
    jobs: int | None = None,
) -> list[Path]:
    """Write a workbook for each case and each group, and the portfolio. Return their paths, the portfolio last.

    One failure does not stop the rest. Afterwards, one CfcmError lists all that could not be written.

    Args:
        cases: From `read_cases`.
        folder: Where the workbooks go.
        template: Your folder of templates, or one of them.
        currency: A symbol or code for amounts, such as "€".
        unit: What is counted, such as "TEU".
        jobs: The processes to use. Above 1, call this under `if __name__ == "__main__":`. Default 1.

    >>> [path.name for path in write_reports(read_cases("corridors.csv"), "reports", currency="€")]
    ['Venlo.xlsx', 'portfolio.xlsx']
    """
    from threadpoolctl import threadpool_limits

    from .inputs.all_cases import Network
    from .reports.batch import write_batch
    from .reports.parallel import MOST_WORKERS
    from .reports.templates_in_use import Templates

    given, style = _listed(cases), Style(str(currency or "").strip(), str(unit or "").strip())
    workers = 1 if jobs is None else whole("jobs", jobs, 1, MOST_WORKERS)
    choice = None if template is None else _path("template", template)
    notices = dict.fromkeys(text for case in given for text in case.notices)
    files = list({file for case in given for file in case.files})
    limits_rows = {name: rows for case in given for name, rows in case.all_limits_rows.items()}
    network = Network([replace(case, all_limits_rows={}) for case in given], [], list(notices), files, limits_rows)
    with file_errors(), threadpool_limits(1):
        templates = Templates.load(choice)
        _warn(templates.warnings(choice, given) if choice else ())
        written, problems = write_batch(network, _path("folder", folder), templates, style, workers)
    _refuse(problems)
    return written


def _path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise CfcmError(f"{name} is {show(value)}. Pass the name of a file or folder.")
    return Path(value)


def _listed(cases: Iterable[Case]) -> list[Case]:
    given = list(cases) if isinstance(cases, Iterable) and not isinstance(cases, str) else [cases]
    for case in given:
        require("a case", case, Case, 'those from read_cases("corridors.xlsx")')
    return given


def _warn(texts: Iterable[str]) -> None:
    for text in texts:
        warnings.warn(text, stacklevel=3)


def _refuse(problems: Sequence[Problem]) -> None:
    if problems:
        raise CfcmError("\n".join(map(str, problems)))
