"""The command `cfcm report` writes a workbook for each corridor, and one for the portfolio."""

from pathlib import Path
from typing import Any

import click

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.reports.batch import write_batch
from cfcm_xl.reports.parallel import MOST_WORKERS
from cfcm_xl.reports.templates_in_use import Templates
from cfcm_xl.style import Style, printable
from cfcm_xl.titles import PORTFOLIO

from .common import PATH, EachOptionOnce, finish, input_options, note, read_inputs
from .progress import progress


def _style_text(_context: click.Context, option: click.Parameter, text: str) -> str:
    """Refuse a currency or unit that `Style` would refuse, before any work is done."""
    try:
        Style(**{str(option.name): text})
    except CfcmError as error:
        raise click.BadParameter(str(error)) from None
    return text.strip()


def _is_first_month(limits: Path | None, output: Path) -> bool:
    """Tell whether --limits names the portfolio that this very run is the first to write."""
    portfolio = output / f"{PORTFOLIO}.xlsx"
    return limits is not None and limits.resolve() in (output.resolve(), portfolio.resolve()) and not portfolio.exists()


@click.command(cls=EachOptionOnce)
@input_options
@click.option("-o", "--output", required=True, type=PATH, metavar="FOLDER", help="Where the workbooks go.")
@click.option("--template", type=PATH, help="Your folder of templates, or one of them.")
@click.option("--currency", default="", callback=_style_text, help="A symbol or code for amounts, such as € or CHF.")
@click.option("--unit", default="", callback=_style_text, help="What is counted, such as TEU.  [default: containers]")
@click.option("--jobs", type=click.IntRange(1, MOST_WORKERS), help="Processes to use.  [default: all cores]")
def report(output: Path, template: Path | None, currency: str, unit: str, jobs: int | None, **options: Any) -> None:
    """Write a workbook for each corridor, and portfolio.xlsx."""
    templates = Templates.load(template)
    if template:
        note(f"Template: {each.path}" for each in (templates.corridor, templates.portfolio))
    if _is_first_month(options["limits"], output):
        note([f"There is no portfolio in {output} yet, so this run starts the record of Limits in force."])
        options["limits"] = None
    network = read_inputs(options)
    has_refused_corridors = any(problem.corridor for problem in network.problems)
    if not network.cases and not has_refused_corridors:  # not even the portfolio would have anything to list
        finish(network.problems)
    if template:
        note(templates.warnings(template, network.cases), "Warning")
    style = Style(currency, unit)
    with progress("Reports", len(network.cases)) as counter:
        written, problems = write_batch(network, output, templates, style, jobs, counter.tick, counter.working_on)
    for path in written:
        click.echo(printable(str(path)))
    finish(problems)
