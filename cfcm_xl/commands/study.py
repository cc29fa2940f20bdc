"""cfcm study"""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.studies.scenarios import Study
from cfcm_xl.inputs.values.number_lists import number_list, percentage_list
from cfcm_xl.reports.content.study import SCHEMA, study_content
from cfcm_xl.reports.engine.fill import fill
from cfcm_xl.reports.engine.pitfalls import pitfalls
from cfcm_xl.reports.engine.template import load_template
from cfcm_xl.reports.saving import check_not_input, check_replaceable, save
from cfcm_xl.reports.shipped import template_path
from cfcm_xl.style import Style

from .common import PATH, F, note, workbook_path
from .progress import progress

_PERCENTAGES = {"markups": (0.99, 2), "demands": (5, 10), "express_shares": (1, 1)}


def _list(flag: str, name: str, text: str) -> Callable[[F], F]:
    def parse(_context: click.Context, _option: click.Parameter, texts: Sequence[str]) -> list[float]:
        try:
            if name in _PERCENTAGES:
                return percentage_list("the value", texts, *_PERCENTAGES[name])
            if name == "penalties" and (odd := [text for text in texts if re.fullmatch(r"[0-9],[0-9]{1,2}", text)]):
                note([f"{flag} {odd[0]} is read as two penalties. If you mean one, write {odd[0].replace(',', '.')}."])
            return number_list("the value", texts)
        except CfcmError as error:
            raise click.BadParameter(str(error)) from None

    default = ",".join(f"{value:.0%}" if name in _PERCENTAGES else f"{value:g}" for value in getattr(Study, name))
    text = f"{text}  [default: {default}]"
    return click.option(flag, name, multiple=True, default=[default], callback=parse, metavar="LIST", help=text)


@click.command(short_help="Compare the policies over a grid of scenarios.")
@click.option("-o", "--output", required=True, type=PATH, callback=workbook_path, metavar="FILE.xlsx")
@_list("--capacity", "capacities", "Slots a day.")
@_list("--markup", "markups", "How much dearer Express is than Standard.")
@_list("--demand", "demands", "Total demand, as a share of capacity.")
@_list("--express-share", "express_shares", "The share of demand that is Express.")
@_list("--penalty", "penalties", "The cost of trucking, in Standard fares.")
@click.option("--template", type=PATH, help="Your folder of templates, or your study template.")
def study(output: Path, template: Path | None, **lists: Any) -> None:
    """Compare CFCM and Littlewood with the traditional offer, for every combination of the lists."""
    try:
        scenarios = Study(**lists)
    except CfcmError as error:
        raise click.UsageError(str(error)) from None
    layout = load_template(SCHEMA, template_path(SCHEMA.name, template))
    note(pitfalls(layout) if template else (), "Warning")
    check_not_input(output, [layout.path])
    check_replaceable(output)
    results = []
    with progress("Scenarios", len(scenarios)) as shown:
        for result in scenarios.run():
            results.append(result)
            shown.tick()
    content = study_content(results)
    note(f"{setting['name']}: {setting['values']}" for setting in content.tables["settings"])
    workbook = fill(layout, content, Style())
    check_replaceable(output)  # again, since the user may have saved a file there while the study ran
    save(workbook, output)
    note(
        (
            f"{each['claim']} {each['evidence']}"
            for each in content.tables["findings"]
            if each["verdict"] == "Does not hold"
        ),
        "Does not hold",
    )
    click.echo(output)
