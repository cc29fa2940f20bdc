"""cfcm report"""

from pathlib import Path
from typing import Any

import click

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.reports.batch import Templates, write_batch
from cfcm_xl.reports.parallel import MOST_WORKERS
from cfcm_xl.style import Style, printable

from .common import PATH, EachOptionOnce, finish, input_options, note, read_inputs
from .progress import progress


def _for_style(_context: click.Context, option: click.Parameter, text: str) -> str:
    try:
        Style(**{str(option.name): text})
    except CfcmError as error:
        raise click.BadParameter(str(error)) from None
    return text.strip()


@click.command(cls=EachOptionOnce)
@input_options
@click.option("-o", "--output", required=True, type=PATH, metavar="FOLDER", help="Where the workbooks go.")
@click.option("--template", type=PATH, help="Your folder of templates, or one of them.")
@click.option("--currency", default="", callback=_for_style, help="A symbol or code for amounts, such as € or CHF.")
@click.option("--unit", default="", callback=_for_style, help="What is counted, such as TEU.  [default: containers]")
@click.option("--jobs", type=click.IntRange(1, MOST_WORKERS), help="Processes to use.  [default: all cores]")
def report(output: Path, template: Path | None, currency: str, unit: str, jobs: int | None, **options: Any) -> None:
    """Write a workbook for each corridor, and portfolio.xlsx."""
    templates = Templates.load(template)
    if template:
        note(f"Template: {each.path}" for each in (templates.corridor, templates.portfolio))
    network = read_inputs(options)
    if not network.cases and not any(problem.corridor for problem in network.problems):
        finish(network.problems)
    note(templates.warnings(template, network.cases) if template else (), "Warning")
    style = Style(currency, unit)
    with progress("Reports", len(network.cases)) as shown:
        written, problems = write_batch(network, output, templates, style, jobs, shown.tick, shown.working_on)
    for path in written:
        click.echo(printable(str(path)))
    finish(problems)
