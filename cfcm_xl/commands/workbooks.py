"""The commands `cfcm new` and `cfcm template` copy shipped workbooks for the user to fill in or change."""

from pathlib import Path

import click

from cfcm_xl.reports.saving import check_new, save_bytes
from cfcm_xl.reports.shipped import shipped

from .common import PATH, workbook_path

_TEMPLATES = ("corridor", "portfolio", "group", "products", "study")


def _copy_shipped(destinations: dict[str, Path]) -> None:
    """Copy the shipped workbook of each name to its path. If any of the paths exists, nothing is copied."""
    for path in destinations.values():
        check_new(path)
    for name, path in destinations.items():
        save_bytes(shipped(name).read_bytes(), path)
        click.echo(path)


@click.command()
@click.argument("file", type=PATH, callback=workbook_path, metavar="FILE.xlsx")
@click.option("--example", is_flag=True, help="Fill it with the built-in network of invented corridors.")
def new(file: Path, example: bool) -> None:
    """Write an input workbook to fill in."""
    name = "example" if example else "input"
    _copy_shipped({name: file})


@click.command()
@click.argument("target", type=PATH, required=False, metavar="FOLDER")
@click.option("-o", "--output", type=PATH, metavar="FOLDER", help="The same as FOLDER.")
def template(target: Path | None, output: Path | None) -> None:
    """Copy our templates, to change in Excel and use with --template.

    A name that ends in .xlsx gets the corridor template alone.
    """
    path = target or output
    if not path or (target and output):
        raise click.UsageError("Name one folder for the templates.")
    if path.suffix.lower() == ".xlsx":
        _copy_shipped({"corridor": path})
    else:
        _copy_shipped({name: path / f"{name}.xlsx" for name in _TEMPLATES})
