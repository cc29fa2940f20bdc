"""The command `cfcm study` runs the scenario study of section 5.2 of the paper, on its grid or on the user's own."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.studies.scenarios import Study
from cfcm_xl.inputs.values.number_lists import number_list, percentage_list
from cfcm_xl.reports.content.study import DOES_NOT_HOLD, SCHEMA, study_content
from cfcm_xl.reports.engine.fill import fill
from cfcm_xl.reports.engine.pitfalls import pitfalls
from cfcm_xl.reports.engine.template import load_template
from cfcm_xl.reports.saving import check_not_input, check_replaceable, save
from cfcm_xl.reports.shipped import template_path
from cfcm_xl.style import Style

from .common import PATH, CommandFunction, note, workbook_path
from .progress import progress


class _BareNumbers(NamedTuple):
    """This says how numbers without a % sign are read. A list that fits neither bound is refused.

    Bounds that lie closer together refuse fewer lists, but risk reading one as 100 times too high or too low.
    """

    highest_fraction: float
    lowest_percentage: float


_PERCENTAGE_LISTS = {
    "markups": _BareNumbers(highest_fraction=0.99, lowest_percentage=2),
    "demands": _BareNumbers(highest_fraction=5, lowest_percentage=10),
    "express_shares": _BareNumbers(highest_fraction=1, lowest_percentage=1),
}


def _list_option(flag: str, name: str, help_text: str) -> Callable[[CommandFunction], CommandFunction]:
    """Return the option for the list `name` of `Study`, whose default it shows."""
    number_format = ".0%" if name in _PERCENTAGE_LISTS else "g"
    default = ",".join(format(value, number_format) for value in getattr(Study, name))
    help_text = f"{help_text}  [default: {default}]"
    return click.option(
        flag, name, multiple=True, default=[default], callback=_parse_list, metavar="LIST", help=help_text
    )


def _parse_list(_context: click.Context, option: click.Parameter, texts: Sequence[str]) -> list[float]:
    if option.name == "penalties":
        _note_decimal_comma(texts)
    try:
        if option.name in _PERCENTAGE_LISTS:
            return percentage_list("the value", texts, *_PERCENTAGE_LISTS[option.name])
        return number_list("the value", texts)
    except CfcmError as error:
        raise click.BadParameter(str(error)) from None


def _note_decimal_comma(penalties: Sequence[str]) -> None:
    """Point out the first text, such as 1,5, that may be meant as one number."""
    for text in penalties:
        if re.fullmatch(r"[0-9],[0-9]{1,2}", text):
            note([f"--penalty {text} is read as two penalties. If you mean one, write {text.replace(',', '.')}."])
            return


@click.command(short_help="Compare the policies over a grid of scenarios.")
@click.option("-o", "--output", required=True, type=PATH, callback=workbook_path, metavar="FILE.xlsx")
@_list_option("--capacity", "capacities", "Slots a day.")
@_list_option("--markup", "markups", "How much dearer Express is than Standard.")
@_list_option("--demand", "demands", "Total demand, as a share of capacity.")
@_list_option("--express-share", "express_shares", "The share of demand that is Express.")
@_list_option("--penalty", "penalties", "The cost of trucking, in Standard fares.")
@click.option("--template", type=PATH, help="Your folder of templates, or your study template.")
def study(output: Path, template: Path | None, **lists: Any) -> None:
    """Compare CFCM and Littlewood with the traditional offer, for every combination of the lists."""
    try:
        scenarios = Study(**lists)
    except CfcmError as error:
        raise click.UsageError(str(error)) from None
    study_template = load_template(SCHEMA, template_path(SCHEMA.name, template))
    if template:
        note(pitfalls(study_template), "Warning")
    check_not_input(output, [study_template.path])
    check_replaceable(output)

    results = []
    with progress("Scenarios", len(scenarios)) as counter:
        for result in scenarios.run():
            results.append(result)
            counter.tick()

    content = study_content(results)
    note(f"{setting['name']}: {setting['values']}" for setting in content.tables["settings"])
    workbook = fill(study_template, content, Style())
    check_replaceable(output)  # again, since the user may have saved a file there while the study ran
    save(workbook, output)
    for finding in content.tables["findings"]:
        if finding["verdict"] == DOES_NOT_HOLD:
            note([f"{finding['claim']} {finding['evidence']}"], DOES_NOT_HOLD)
    click.echo(output)
