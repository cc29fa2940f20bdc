"""cfcm solve"""

import json
from typing import Any

import click

from cfcm_xl.advice.as_text import Printout
from cfcm_xl.advice.case_advice import advise_each, solve_groups
from cfcm_xl.case import Problem
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.style import Style

from .common import EachOptionOnce, finish, input_options, note, read_inputs
from .progress import progress


@click.command(cls=EachOptionOnce, short_help="Print each corridor's best limits and any warnings.")
@input_options
@click.option("--json", "in_json", is_flag=True, help="Print a list of objects instead of a table.")
@click.option("--backtest", is_flag=True, help="With history: add 90% ranges, and a trial on days not yet seen.")
@click.option("--morning", is_flag=True, help="Add limits for each number of containers waiting in the morning.")
def solve(in_json: bool, backtest: bool, morning: bool, **options: Any) -> None:
    """Print each corridor's best limits, its results a day, and any warnings."""
    network, printout, objects = read_inputs(options), Printout(), []
    for case in network.cases:
        note(case.placed_notes)
        if backtest and not case.history:
            note([f"{case.name} has no history, so there is no backtest."])
    with progress("Corridors", len(network.cases)) as shown:
        groups = solve_groups(network.cases, network.problems, Style())
        for advice in advise_each(network.cases, groups, Style(), morning=morning, backtest=backtest):
            shown.working_on(advice.case.name)
            try:
                if refusal := advice.refusal:
                    network.problems.append(refusal)
                if in_json:
                    objects.append(advice.to_dict())
                else:
                    printout.add(advice)
            except CfcmError as error:
                network.problems.append(Problem(advice.case.name, f"{advice.case.source}: {error}"))
            shown.tick()
    if in_json:
        click.echo(json.dumps(objects, indent=2, allow_nan=False))
    elif printout.rows:
        click.echo(printout)
    finish(network.problems)
