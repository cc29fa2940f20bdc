"""Input files become cases here. A bad row or file is set aside with its reason, and never stops the rest."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from cfcm_xl.case import Case, LimitsRow, Problem
from cfcm_xl.core.checks import CfcmError

from .exports.pasted_demand import pasted_for
from .files.opening import input_files, open_sheets
from .files.sheets import FileFormat
from .files.workbooks import is_our_output
from .input_file import InputFile, further_rows, read_input_file
from .limits_file import limits_file, read_limits_file
from .tables.columns import CORRIDORS, FURTHER_TABLES, LIMITS_IN_FORCE
from .tables.corridors import MAX_CORRIDORS, FurtherRows, cases_of
from .tables.limits_in_force import rows_by_corridor
from .tables.owners import rows_by_name, share_out, with_known_owner
from .tables.sheet_choice import main_sheet
from .tables.table import Row


@dataclass
class Network:
    """This is all that came of reading the input files."""

    cases: list[Case] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    """These were read, and so must never be overwritten. The last portfolio may be, since the next has all its rows."""
    limits_rows: dict[str, Sequence[LimitsRow]] = field(default_factory=dict)
    """These rows of Limits in force were given, by the folded name of their corridor, which may have been refused."""


def read_network(paths: Iterable[Path], further: Mapping[str, Path], form: FileFormat) -> Network:
    """Read files of corridors, and folders of such files.

    `further` names the files that take the place of a further sheet in all of them, as in {"Destinations": path}.
    """
    further = {name: limits_file(path) if name == LIMITS_IN_FORCE.name else path for name, path in further.items()}
    limits = further.get(LIMITS_IN_FORCE.name)
    last_portfolio = limits if limits and is_our_output(limits) else None
    further_files = {path.resolve() for path in further.values()}
    inputs = [path for path in input_files(paths) if path.resolve() not in further_files]
    network = Network(files=[*inputs, *(path for path in further.values() if path != last_portfolio)])
    try:
        if not inputs:
            raise CfcmError("There is no input file to read. Name an .xlsx or CSV file of corridors.")
        shared = _read_further_files(further, form, network.notices)
        files = _read_input_files(inputs, shared, form, network)
    except CfcmError as error:
        network.problems.append(Problem("", str(error)))
        return network
    refused: dict[str, str] = {}
    all_corridors = [row for file in files for row in file.corridors]
    for file in files:
        network.limits_rows |= rows_by_corridor(file.limits_rows, _only_name(file.corridors))
    network.limits_rows |= rows_by_corridor(shared.get(LIMITS_IN_FORCE.name, []), _only_name(all_corridors))
    if last_portfolio:  # A corridor that has since been closed must not stop a scheduled batch.
        shared[LIMITS_IN_FORCE.name] = with_known_owner(shared[LIMITS_IN_FORCE.name], all_corridors, network.notices)
    shared_by_corridor = share_out(shared, all_corridors, network.problems, refused)
    for file in files:
        _add_cases(network, file, shared_by_corridor, refused)
    return network


def _only_name(corridors: list[Row]) -> str | None:
    names = list(rows_by_name(corridors))
    return names[0] if len(names) == 1 else None


def _read_further_files(further: Mapping[str, Path], form: FileFormat, notices: list[str]) -> dict[str, list[Row]]:
    """Return the rows of each further table that has a file of its own."""
    tables = {}
    for name, path in further.items():
        layout = FURTHER_TABLES[name]
        if layout is LIMITS_IN_FORCE:
            tables[name] = read_limits_file(path, form, notices)
        else:
            sheets = open_sheets(path, layout.score, form, notices.append)
            tables[name] = further_rows(main_sheet(sheets, layout), layout, notices)
    return tables


def _read_input_files(
    paths: Iterable[Path], shared: Mapping[str, list[Row]], form: FileFormat, network: Network
) -> list[InputFile]:
    """Return the files that can be read. Each other one is added to the network's problems."""
    files = []
    for path in paths:
        try:
            sheets = open_sheets(path, CORRIDORS.score, form, network.notices.append)
            files.append(read_input_file(sheets, shared, network.notices))
        except CfcmError as error:
            network.problems.append(Problem("", str(error)))
        if sum(len(file.corridors) for file in files) > MAX_CORRIDORS:
            raise CfcmError(f"{path}: the batch passes the limit of {MAX_CORRIDORS:,} corridors. Run fewer files.")
    return files


def _add_cases(
    network: Network, file: InputFile, shared: Mapping[str, FurtherRows], refused: Mapping[str, str]
) -> None:
    """Add a file's corridors to the network. `shared` and `refused` are by corridor, and come from further files."""
    refused_here: dict[str, str] = {}
    further = share_out(file.further, file.corridors, network.problems, refused_here)
    for name, tables in shared.items():
        further[name].update(tables)
    pasted = pasted_for(file.sheets, file.corridors, further, network.notices, file.unused_sheets)
    network.notices += file.unused_sheets
    for result in cases_of(file.corridors, further, pasted, {**refused, **refused_here}):
        if isinstance(result, Problem):
            network.problems.append(result)
        elif len(file.corridors) == 1 and not result.model.product_names:
            # A sheet that is not used was surely meant for the only corridor, so its report says so.
            network.cases.append(replace(result, shared_notes=(*result.shared_notes, *file.unused_sheets)))
        else:
            network.cases.append(result)
