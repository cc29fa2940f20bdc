"""This is the `cfcm` command. Results go to stdout, and messages to stderr.

The exit status is 0 when all is done, 1 when an input is refused, and 2 for a wrong call.
"""

import io
import sys
from typing import Any

import click
from threadpoolctl import threadpool_limits

from ._version import __version__
from .commands import addin, demand, reports, solve, study, workbooks
from .core.checks import CfcmError
from .inputs.files.errors import file_errors


class _Commands(click.Group):
    """This group runs each subcommand, and turns its errors into a message and exit status 1."""

    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")  # a name must not fail on a narrow code page
        try:
            with file_errors(), threadpool_limits(1):  # our matrices are too small to gain from threads
                return super().invoke(ctx)
        except CfcmError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="cfcm_xl")
def main() -> None:
    """Booking limits for Express and Standard containers on rail and barge corridors."""


for _command in (
    solve.solve,
    reports.report,
    workbooks.new,
    workbooks.template,
    study.study,
    demand.demand,
    addin.addin,
    addin.doctor,
):
    main.add_command(_command)
