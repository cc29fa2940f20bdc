"""Several commands share these options and messages."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import click

from cfcm_xl.case import Problem
from cfcm_xl.inputs.all_cases import Network, read_network
from cfcm_xl.inputs.files.sheets import HIDDEN_ROWS, FileFormat
from cfcm_xl.inputs.tables.columns import FURTHER_TABLES
from cfcm_xl.inputs.values.dates import DATE_ORDERS
from cfcm_xl.reports.shipped import shipped
from cfcm_xl.style import printable
from cfcm_xl.year import MAX_DAYS_A_YEAR

CommandFunction = TypeVar("CommandFunction", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)


class EachOptionOnce(click.Command):
    """This command refuses an option that is given twice, where click would let the last one win in silence."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        _, _, parameters_as_given = self.make_parser(ctx).parse_args(list(args))
        options = [parameter for parameter in parameters_as_given if isinstance(parameter, click.Option)]
        for option in options:
            if options.count(option) > 1 and not (option.multiple or option.is_flag):
                raise click.UsageError(f"{option.opts[-1]} is given twice, but takes one value. Give it once.", ctx)
        return super().parse_args(ctx, args)


def workbook_path(_context: click.Context, _option: click.Parameter, path: Path) -> Path:
    """Refuse a path that does not end in .xlsx. This is a callback for an option or argument."""
    if path.suffix.lower() != ".xlsx":
        raise click.BadParameter(f"{path} is not a workbook's name. End it in .xlsx.")
    return path


def format_options(command: CommandFunction) -> CommandFunction:
    """Give a command the options that `file_format` reads."""
    options = [
        click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if in doubt."),
        click.option("--encoding", metavar="NAME", help="The code page of text files, such as cp1250."),
        click.option("--date-order", type=click.Choice(DATE_ORDERS), help="How dates run, if in doubt."),
        click.option(
            "--hidden-rows",
            type=click.Choice(HIDDEN_ROWS),
            help="What to do with rows that a filter hides.  [default: count, with a note]",
        ),
    ]
    return _decorate(command, options)


def file_format(options: Mapping[str, Any]) -> FileFormat:
    """Return what the options of `format_options` say about the user's files."""
    return FileFormat(options["encoding"], options["decimal"], options["date_order"], options["hidden_rows"])


def input_options(command: CommandFunction) -> CommandFunction:
    """Give a command the arguments and options that `read_inputs` reads."""
    table_options = [
        click.option(
            f"--{layout.option}", type=PATH, metavar="FILE", help=f"A file that takes the place of the {name} sheet."
        )
        for name, layout in FURTHER_TABLES.items()
    ]
    days_help = (
        "Days behind yearly figures.  [default: the column Days a year, or the days that revenue is averaged over]"
    )
    options = [
        click.argument("inputs", nargs=-1, type=PATH, metavar="INPUT..."),
        click.option("--example", is_flag=True, help="Use the built-in network of invented corridors."),
        *table_options,
        click.option("--days-a-year", type=click.IntRange(1, MAX_DAYS_A_YEAR), help=days_help),
        format_options,
    ]
    return _decorate(command, options)


def _decorate(command: CommandFunction, decorators: Sequence[Callable[..., Any]]) -> CommandFunction:
    """Apply the decorators as if they stood above the command in this order, which is the order of its help."""
    for decorator in reversed(decorators):
        command = decorator(command)
    return command


def read_inputs(options: Mapping[str, Any]) -> Network:
    """Read the corridors that the options of `input_options` name, and print the notes on them."""
    if bool(options["inputs"]) == options["example"]:
        raise click.UsageError("Name input files or a folder, or use --example, but not both.")
    table_files = {name: options[each.option] for name, each in FURTHER_TABLES.items() if options[each.option]}
    network = read_network(options["inputs"] or [shipped("example")], table_files, file_format(options))
    note(network.notices)
    if options["days_a_year"]:
        network.cases = [replace(case, days_a_year=options["days_a_year"], year_notes=()) for case in network.cases]
    return network


def note(notices: Iterable[str], kind: str = "Note") -> None:
    """Print each notice on stderr, after the word `kind`."""
    for notice in notices:
        click.echo(f"{kind}: {printable(notice)}", err=True)


def finish(problems: Sequence[Problem]) -> None:
    """List every problem, and exit with 1 if there is any."""
    note(map(str, problems), "Error")
    if problems:
        raise SystemExit(1)
