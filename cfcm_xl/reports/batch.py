"""A report for each corridor and each group, then the portfolio. One failure never stops the rest."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from cfcm_xl.advice.corridor_advice import advise_on
from cfcm_xl.advice.group_advice import GroupAdvice, solve_groups, with_groups
from cfcm_xl.case import Case, Problem
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.all_cases import Network
from cfcm_xl.style import Style
from cfcm_xl.titles import PORTFOLIO

from . import parallel
from .content import portfolio_1_0
from .content.corridor import corridor_content
from .content.group import group_content, portfolio_line
from .content.portfolio import portfolio_content
from .content.portfolio_entry import Entry, entry_for
from .content.products import products_content
from .engine.fields import Link, Record
from .engine.fill import fill
from .last_portfolio import keep_if_rows_are_lost
from .limits_sheet import add_limits_sheet, all_rows
from .saving import DiskFullError, FileNames, make_folder, save
from .templates_in_use import Templates


class Job(NamedTuple):
    """One corridor's report. It may be written in another process."""

    case: Case
    group: GroupAdvice | None
    path: Path


def _no_progress(*_: str) -> None:
    """Take the progress that nobody watches."""


def write_report(
    templates: Templates, style: Style, working_on: Callable[[str], None], job: Job
) -> tuple[Entry | None, Problem | None]:
    """Return the corridor's entry for the portfolio if it was solved, and the problem if its report was not written."""
    case, entry = job.case, None
    try:
        working_on(f"the limits of {case.name}")
        advice = advise_on(case, job.group, style)
        in_portfolio = templates.portfolio.names
        entry = entry_for(advice, in_portfolio, with_single_pair=not portfolio_1_0.NAMES.isdisjoint(in_portfolio))
        if case.model.product_names:
            template = templates.products
            content = products_content(advice)
        else:
            template = templates.corridor
            content = corridor_content(advice, lambda part: working_on(f"{part} of {case.name}"))
        save(fill(template, content, advice.style), job.path)
    except DiskFullError:
        raise
    except CfcmError as error:
        return entry, Problem(case.name, str(error))
    except Exception as error:
        return entry, Problem(case.name, f"{case.source}: failed unexpectedly ({error!r}). Please report this.")
    return entry._replace(report=job.path.name), None


def write_batch(
    network: Network,
    folder: Path,
    templates: Templates,
    style: Style,
    jobs: int | None,
    tick: Callable[[], None] = _no_progress,
    working_on: Callable[[str], None] = _no_progress,
) -> tuple[list[Path], list[Problem]]:
    """Return the files written, the portfolio last, and all problems. Cases are used up, to keep memory flat."""
    make_folder(folder)
    names = FileNames(folder, [*network.files, *(template.path for template in templates)])
    portfolio_path = folder / names.claim(PORTFOLIO)
    workers = jobs or parallel.worker_count(len(network.cases))
    groups = solve_groups(network.cases, network.problems, style)
    if workers > 1:
        working_on = _no_progress  # other processes cannot reach the display
        _ = templates.portfolio.names  # These are worked out once here, and not again for each job.
        for group in groups:
            _ = group.mornings, group.scorecards

    written: list[Path] = []
    problems = list(network.problems)
    entries: list[Entry] = []
    work = (Job(case, group, folder / names.claim(case.name)) for case, group in with_groups(network.cases, groups))
    try:
        with closing(parallel.each(partial(write_report, templates, style, working_on), work, workers)) as results:
            for entry, problem in results:
                if entry:
                    entries.append(entry)
                if entry and entry.report:
                    written.append(folder / entry.report)
                if problem:
                    problems.append(problem)
                tick()
    except DiskFullError as error:
        return written, [*problems, Problem("", str(error))]
    except BrokenExecutor:
        problems.append(Problem("", "A worker stopped, perhaps for lack of memory. Run again with --jobs 1."))

    group_lines: list[Record] = []
    for group in groups:
        path = folder / names.claim(f"{group.recommendation.name} (group)")
        try:
            save(fill(templates.group, group_content(group), style), path)
        except CfcmError as error:
            problems.append(Problem("", str(error)))
            group_lines.append(portfolio_line(group.recommendation, "Not written"))
        else:
            written.append(path)
            group_lines.append(portfolio_line(group.recommendation, Link("Open", path.name)))

    if entries or not portfolio_path.exists():  # a list of refusals must not replace a good portfolio
        try:
            caution = keep_if_rows_are_lost(portfolio_path, entries, names)
            content = portfolio_content(entries, problems, network.notices, style, caution)
            content.tables["groups"] = group_lines
            workbook = fill(templates.portfolio, content, style)
            add_limits_sheet(workbook, all_rows(entries, network.limits_rows))
            save(workbook, portfolio_path)
        except CfcmError as error:
            problems.append(Problem("", str(error)))
        else:
            written.append(portfolio_path)
    return written, problems
