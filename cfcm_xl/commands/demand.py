"""cfcm demand"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Counts, Mask
from cfcm_xl.core.history.censoring import piles
from cfcm_xl.core.history.fitting import fit_censored
from cfcm_xl.core.model import CLASSES
from cfcm_xl.inputs.exports.daily_counts import read_bookings
from cfcm_xl.inputs.exports.options import ROLES, Export, Remark
from cfcm_xl.inputs.exports.past_limits import PastLimit, read_past_limits
from cfcm_xl.inputs.exports.running_days import doubtful_days
from cfcm_xl.inputs.files.opening import open_sheets
from cfcm_xl.inputs.tables.history import Records, censoring_remark
from cfcm_xl.inputs.tables.owners import corridor_names
from cfcm_xl.inputs.values.stamps import time_zone
from cfcm_xl.reports.history_file import save_history
from cfcm_xl.reports.saving import check_new, check_not_input
from cfcm_xl.style import pile_text, printable
from cfcm_xl.titles import LIMITS

from .common import PATH, EachOptionOnce, file_format, format_options, note

_DAY = click.DateTime(["%Y-%m-%d"])
_SKIP = "No service: Sun, 2026-12-25 or 2026-08-01..2026-08-14. For one corridor: South=Tue,Thu. Repeatable."
_LIMIT = (
    "The booking limit that was in force: 30, 2026-06-06=45 from then on, Fri=45, South=30, South:Fri=45. Repeatable."
)


def _steps(_context: click.Context, _option: click.Parameter, texts: Sequence[str]) -> list[PastLimit]:
    try:
        return read_past_limits("the limit", texts)
    except CfcmError as error:
        raise click.BadParameter(str(error)) from None


@click.command(cls=EachOptionOnce, short_help="Turn a booking export into a History of daily counts.")
@click.argument("bookings", type=PATH)
@click.option("-o", "--output", type=PATH, metavar="FILE", help="The History to write: .xlsx or .csv.")
@click.option(
    "--date",
    "Date",
    multiple=True,
    metavar="COLUMN",
    help="The column of dates; or year, month and day.  [default: Date]",
)
@click.option("--class", "Class", metavar="COLUMN", help="The column of class labels.  [default: Class]")
@click.option("--quantity", "Quantity", metavar="COLUMN", help="The column of containers.  [default: Quantity, or 1]")
@click.option("--corridor", "Corridor", metavar="COLUMN", help="The column of corridors.  [default: Corridor, or none]")
@click.option("--express", multiple=True, metavar="LABEL", help="A class label that means Express. Repeatable.")
@click.option("--standard", multiple=True, metavar="LABEL", help="A class label that means Standard. Repeatable.")
@click.option("--ignore", multiple=True, metavar="LABEL", help="A class label to leave out. Repeatable.")
@click.option(
    "--express-column",
    "Express",
    multiple=True,
    metavar="COLUMN",
    help="With columns per class. Several add up.  [default: Express]",
)
@click.option(
    "--standard-column",
    "Standard",
    multiple=True,
    metavar="COLUMN",
    help="With columns per class. Several add up.  [default: Standard]",
)
@click.option("--only", multiple=True, metavar="COLUMN=A,B", help="Count only these rows. Repeatable.")
@click.option("--except", multiple=True, metavar="COLUMN=A,B", help="Leave out these rows. Repeatable.")
@click.option("--booking", "Booking", multiple=True, metavar="COLUMN", help="Count each reference once. Repeatable.")
@click.option("--version", "Version", metavar="COLUMN", help="Says which row of a booking holds.  [default: the last]")
@click.option("--type", "Type", metavar="COLUMN", help="The column of container types, to count in TEU.")
@click.option("--teu", multiple=True, metavar="TYPE=N", help="The size of a type that is not known. Repeatable.")
@click.option("--name", default="", help="The corridor's name, if there is no column for it.")
@click.option("--skip", multiple=True, metavar="DAY", help=_SKIP)
@click.option("--first-day", type=_DAY, metavar="YYYY-MM-DD", help="[default: that of the first booking]")
@click.option("--last-day", type=_DAY, metavar="YYYY-MM-DD", help="[default: that of the last booking]")
@click.option("--express-limit", multiple=True, callback=_steps, metavar="[WHEN=]N", help=_LIMIT)
@click.option("--standard-limit", multiple=True, callback=_steps, metavar="[WHEN=]N", help=_LIMIT)
@click.option("--sheet", multiple=True, metavar="NAME", help="A sheet to read. Repeatable.  [default: all that fit]")
@click.option("--time-zone", metavar="NAME", help="Your own, for time stamps in UTC: Europe/Amsterdam, say.")
@click.option("--overwrite", is_flag=True, help="Replace FILE if it exists.")
@format_options
def demand(bookings: Path, output: Path | None, **options: Any) -> None:
    """Turn a booking export into daily counts: a History for solve and report."""
    if output:
        if output.suffix.lower() not in (".xlsx", ".csv"):
            raise click.BadParameter(f"{output} must end in .xlsx or .csv.", param_hint="--output")
        check_not_input(output, [bookings])
        if not options["overwrite"]:
            check_new(output, "Choose another name, or add --overwrite.")

    said: list[str] = []

    def notify(text: str) -> None:
        said.append(text)
        note([text], "Warning" if "export is incomplete" in text else "Note")

    first, last = (options[name] and options[name].date() for name in ("first_day", "last_day"))
    export = Export(
        {role: [given] if isinstance(given, str) else given for role in ROLES if (given := options[role])},
        [options[name] for name in ("express", "standard", "ignore")],
        options["name"],
        options["skip"],
        first,
        last,
        [options[name] for name in LIMITS],
        options["sheet"],
        time_zone(options["time_zone"]) if options["time_zone"] else None,
        options["only"],
        options["except"],
        options["teu"],
    )
    sheets = open_sheets(bookings, export.layout.score, file_format(options), notify)
    records = read_bookings(sheets, export, corridor_names(sheets), notify).records
    doubts = doubtful_days(records)
    note(text for name in sorted(doubts) for text in doubts[name])
    for name, each in records.items():
        click.echo(f"{printable(name or bookings.stem)}: {len(each.dates):,} days, {each.dates[0]} to {each.dates[-1]}")
        _describe(each, f"{name}: " * bool(name))
    if output:
        save_history(records, bookings.stem, output, [text for text in said if not isinstance(text, Remark)])
        notify(f"Wrote {output}. Use it with: cfcm report INPUT --history FILE")


def _describe(records: Records, prefix: str) -> None:
    _, days, counts, limits = records
    for product, values, limit in zip(CLASSES, counts, limits, strict=True):
        click.echo(f"  {product}: mean {values.mean():.6f} a day. {_fitted(values, values >= limit)}")
        for pile in piles(values, values >= limit):
            option = f"--{product.lower()}-limit {f'{days[pile.first]}=' * bool(pile.first)}{pile.value}"
            option += f", and the next limit from {days[pile.last + 1]}" if pile.last + 1 < len(days) else ""
            note([f"{prefix}{pile_text(product, pile, days)}. If that was a booking limit, add {option}."], "Warning")
    if remark := censoring_remark(counts, limits):
        note([prefix + remark])


def _fitted(counts: Counts, censored: Mask) -> str:
    try:
        return f"Fit: {fit_censored(counts, censored)}"
    except CfcmError as error:
        return f"No fit: {error}"
