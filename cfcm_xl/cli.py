"""This is the `cfcm` command. Results go to stdout, and messages to stderr.

The exit status is 0 when all is done, 1 when an input is refused, and 2 for a wrong call.
"""

import gc
import io
import sys
from collections.abc import Iterator, MutableMapping
from contextlib import contextmanager
from typing import Any

import click
from threadpoolctl import threadpool_limits

from ._version import __version__
from .addin.findings import why_not_loaded
from .commands.doctor import doctor
from .core.checks import CfcmError
from .interrupts import interrupt_deferred


class _Commands(click.Group):
    """This group runs each subcommand, and turns its errors into a message and exit status 1.

    The subcommands take a moment to load. They do so on first use, by when Click is there to handle Ctrl-C.
    """

    load_error: Exception | None = None
    """Where Windows blocks a library, this is the error, and the doctor is the only command."""
    _commands: MutableMapping[str, click.Command]

    @property
    def commands(self) -> MutableMapping[str, click.Command]:
        if not self._commands:
            with interrupt_deferred(), _never_collected():
                self._commands = {str(command.name): command for command in self._load()}
        return self._commands

    @commands.setter
    def commands(self, commands: MutableMapping[str, click.Command]) -> None:
        self._commands = commands

    def _load(self) -> list[click.Command]:
        try:
            from .commands import addin, demand, reports, solve, study, workbooks
        except (ImportError, OSError) as error:
            self.load_error = error
            return [doctor]
        others = [solve.solve, reports.report, workbooks.new, workbooks.template, study.study, demand.demand]
        return [doctor, *others, addin.addin]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        command = super().get_command(ctx, cmd_name)
        if command is None and self.load_error:
            raise _not_loaded(self.load_error)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")  # a name must not fail on a narrow code page
        if list(self.commands) == [doctor.name]:
            return super().invoke(ctx)
        from .inputs.files.errors import file_errors

        try:
            with file_errors(), threadpool_limits(1):  # our matrices are too small to gain from threads
                return super().invoke(ctx)
        except CfcmError as error:
            raise click.ClickException(str(error)) from None
        except ImportError as error:  # parts of SciPy are loaded only when an input needs them
            raise _not_loaded(error) from None


@contextmanager
def _never_collected() -> Iterator[None]:
    """Keep the garbage collector away from what is loaded here. It stays anyway, and searching it slows a report."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _not_loaded(error: Exception) -> click.ClickException:
    return click.ClickException(f"{why_not_loaded(error)}. Run cfcm doctor, which says what to do.")


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="cfcm_xl")
def main() -> None:
    """Booking limits for Express and Standard containers on rail and barge corridors."""
