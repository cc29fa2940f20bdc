"""The command `cfcm solve`."""

import json
from typing import Any

import click

from cfcm_xl.advice.as_json import as_json
from cfcm_xl.advice.as_text import Printout
from cfcm_xl.advice.corridor_advice import advise_on
from cfcm_xl.advice.group_advice import solve_groups, with_groups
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
    network = read_inputs(options)
    for case in network.cases:
        note(case.placed_notes)
        if backtest and not case.history:
            note([f"{case.name} has no history, so there is no backtest."])

    printout = Printout(morning=morning, backtest=backtest)
    objects = []
    with progress("Corridors", len(network.cases)) as shown:
        groups = solve_groups(network.cases, network.problems, Style())
        for case, group in with_groups(network.cases, groups):
            shown.working_on(case.name)
            try:
                advice = advise_on(case, group, Style())
                if morning and advice.morning_refusal:
                    network.problems.append(advice.morning_refusal)
                if in_json:
                    objects.append(as_json(advice, morning=morning, backtest=backtest))
                else:
                    printout.add(advice)
            except CfcmError as error:
                network.problems.append(Problem(case.name, f"{case.source}: {error}"))
            shown.tick()

    if in_json:
        click.echo(json.dumps(objects, indent=2, allow_nan=False))
    elif printout.rows:
        click.echo(printout)
    finish(network.problems)
