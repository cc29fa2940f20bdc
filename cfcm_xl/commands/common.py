"""Options and messages that several commands share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import click

from cfcm_xl.case import Problem
from cfcm_xl.inputs.all_cases import FURTHER_TABLES, Network, read_network
from cfcm_xl.inputs.files.sheets import HIDDEN_ROWS, FileFormat
from cfcm_xl.inputs.values.dates import DATE_ORDERS
from cfcm_xl.reports.shipped import shipped
from cfcm_xl.style import printable
from cfcm_xl.year import MAX_DAYS_A_YEAR

F = TypeVar("F", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)


class EachOptionOnce(click.Command):
    """Otherwise the last one would win in silence."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        given = [each for each in self.make_parser(ctx).parse_args(list(args))[2] if isinstance(each, click.Option)]
        for option in given:
            if given.count(option) > 1 and not (option.multiple or option.is_flag):
                raise click.UsageError(f"{option.opts[-1]} is given twice, but takes one value. Give it once.", ctx)
        return super().parse_args(ctx, args)


def workbook_path(_context: click.Context, _option: click.Parameter, path: Path) -> Path:
    if path.suffix.lower() != ".xlsx":
        raise click.BadParameter(f"{path} is not a workbook's name. End it in .xlsx.")
    return path


def format_options(command: F) -> F:
    """The options that `file_format` takes."""
    text = "What to do with rows that a filter hides.  [default: count, with a note]"
    command = click.option("--hidden-rows", type=click.Choice(HIDDEN_ROWS), help=text)(command)
    command = click.option("--date-order", type=click.Choice(DATE_ORDERS), help="How dates run, if in doubt.")(command)
    command = click.option("--encoding", metavar="NAME", help="The code page of text files, such as cp1250.")(command)
    return click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if in doubt.")(command)


def file_format(options: Mapping[str, Any]) -> FileFormat:
    return FileFormat(options["encoding"], options["decimal"], options["date_order"], options["hidden_rows"])


def input_options(command: F) -> F:
    """The options that `read_inputs` takes."""
    command = format_options(command)
    text = "Days behind yearly figures.  [default: the column Days a year, or the days that revenue is averaged over]"
    command = click.option("--days-a-year", type=click.IntRange(1, MAX_DAYS_A_YEAR), help=text)(command)
    for name in reversed(FURTHER_TABLES):
        text = f"A file that takes the place of the {name} sheet."
        command = click.option(f"--{name.lower()}", type=PATH, metavar="FILE", help=text)(command)
    command = click.option("--example", is_flag=True, help="Use the built-in network of invented corridors.")(command)
    return click.argument("inputs", nargs=-1, type=PATH, metavar="INPUT...")(command)


def read_inputs(options: Mapping[str, Any]) -> Network:
    if bool(options["inputs"]) == options["example"]:
        raise click.UsageError("Name input files or a folder, or use --example, but not both.")
    further = {name: options[name.lower()] for name in FURTHER_TABLES if options[name.lower()]}
    network = read_network(options["inputs"] or [shipped("example")], further, file_format(options))
    note(network.notices)
    if days := options["days_a_year"]:
        network.cases = [replace(case, days_a_year=days, year_notes=()) for case in network.cases]
    return network


def note(notices: Iterable[str], kind: str = "Note") -> None:
    for notice in notices:
        click.echo(f"{kind}: {printable(notice)}", err=True)


def finish(problems: Sequence[Problem]) -> None:
    """List every problem, and exit with 1 if there is any."""
    note(map(str, problems), "Error")
    if problems:
        raise SystemExit(1)
