"""The command `cfcm demand` turns a booking export into daily counts."""

import datetime as dt
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from cfcm_xl.case import Remark
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.core.demand import Counts, Mask
from cfcm_xl.core.history.censoring import Pile, piles
from cfcm_xl.core.history.fitting import fit_censored
from cfcm_xl.core.model import CLASSES
from cfcm_xl.inputs.exports.daily_counts import read_bookings
from cfcm_xl.inputs.exports.options import ROLES, Export
from cfcm_xl.inputs.exports.past_limits import PastLimit, read_past_limits
from cfcm_xl.inputs.exports.running_days import doubtful_days, empty_stretches
from cfcm_xl.inputs.files.opening import open_sheets
from cfcm_xl.inputs.limits_file import with_limits_from
from cfcm_xl.inputs.tables.owners import corridor_names
from cfcm_xl.inputs.tables.recorded_demand import as_history, notes_on_censoring
from cfcm_xl.inputs.tables.records import Records, timetable_rows
from cfcm_xl.inputs.values.stamps import time_zone
from cfcm_xl.reports.history_file import save_history
from cfcm_xl.reports.saving import check_new, check_not_input
from cfcm_xl.style import counted, pile_text, printable
from cfcm_xl.titles import LIMITS

from .common import PATH, EachOptionOnce, file_format, format_options, note

_DAY = click.DateTime(["%Y-%m-%d"])
_SKIP_HELP = "No service: Sun, 2026-12-25 or 2026-08-01..2026-08-14. For one corridor: South=Tue,Thu. Repeatable."
_LIMIT_HELP = (
    "The booking limit that was in force: 30, 2026-06-06=45 from then on, Fri=45, South=30, South:Fri=45. Repeatable."
)


def _past_limits(_context: click.Context, option: click.Parameter, texts: Sequence[str]) -> list[PastLimit]:
    try:
        return read_past_limits("the limit", texts, [option.opts[0]] * len(texts))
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
@click.option("--refused", multiple=True, metavar="COLUMN=A,B", help="Rows requested but not accepted. Repeatable.")
@click.option("--booking", "Booking", multiple=True, metavar="COLUMN", help="Count each reference once. Repeatable.")
@click.option("--version", "Version", metavar="COLUMN", help="Says which row of a booking holds.  [default: the last]")
@click.option("--order", "Order", metavar="COLUMN", help="Rows with one reference all count, and share its status.")
@click.option("--type", "Type", metavar="COLUMN", help="The column of container types, to count in TEU.")
@click.option("--teu", multiple=True, metavar="TYPE=N", help="The size of a type that is not known. Repeatable.")
@click.option("--unused", multiple=True, metavar="COLUMN", help="Has no bearing on the counts: no note. Repeatable.")
@click.option("--name", default="", help="The corridor's name, if there is no column for it.")
@click.option("--skip", multiple=True, metavar="DAY", help=_SKIP_HELP)
@click.option("--first-day", type=_DAY, metavar="YYYY-MM-DD", help="[default: that of the first booking]")
@click.option("--last-day", type=_DAY, metavar="YYYY-MM-DD", help="[default: that of the last booking]")
@click.option("--limits", type=PATH, metavar="FILE", help="The table Limits in force, or the last portfolio.")
@click.option("--express-limit", multiple=True, callback=_past_limits, metavar="[WHEN=]N", help=_LIMIT_HELP)
@click.option("--standard-limit", multiple=True, callback=_past_limits, metavar="[WHEN=]N", help=_LIMIT_HELP)
@click.option("--sheet", multiple=True, metavar="NAME", help="A sheet to read. Repeatable.  [default: all that fit]")
@click.option("--time-zone", metavar="NAME", help="Your own, for time stamps in UTC: Europe/Amsterdam, say.")
@click.option("--overwrite", is_flag=True, help="Replace FILE if it exists.")
@format_options
def demand(bookings: Path, output: Path | None, **options: Any) -> None:
    """Turn a booking export into daily counts: a History for solve and report."""
    if output:
        _check_output(output, [bookings, options["limits"] or bookings], overwrite=options["overwrite"])

    notices: list[str] = []

    def notify(text: str) -> None:
        notices.append(text)
        note([text], "Warning" if "export is incomplete" in text else "Note")

    export = _export_from(options)
    sheets = open_sheets(bookings, export.layout.score, file_format(options), notify)
    records = read_bookings(sheets, export, corridor_names(sheets), notify).records
    if options["limits"]:
        records = with_limits_from(options["limits"], records, bookings.stem, file_format(options), notify)
        as_written = {name: own._replace(limits=own.rooms_for_a_booking) for name, own in records.items()}
    else:
        as_written = {name: own.as_cut_off() for name, own in records.items()}
    doubts = doubtful_days(records)
    for name in sorted(doubts):
        note(doubts[name])
    for name, own in records.items():
        note(f"{name}: {text}" if name else text for text in own.notes)
    note(empty_stretches(records))
    for name, own in records.items():
        days = counted(len(own.dates), "day")
        click.echo(f"{printable(name or bookings.stem)}: {days}, {own.dates[0]} to {own.dates[-1]}")
        _describe(name, own)
    if output:
        notices_to_save = [text for text in notices if not isinstance(text, Remark)]
        save_history(as_written, bookings.stem, output, notices_to_save)
        notify(f"Wrote {output}. Use it with: cfcm report INPUT --history FILE")


def _check_output(output: Path, inputs: Sequence[Path], *, overwrite: bool) -> None:
    if output.suffix.lower() not in (".xlsx", ".csv"):
        raise click.BadParameter(f"{output} must end in .xlsx or .csv.", param_hint="--output")
    check_not_input(output, inputs)
    if not overwrite:
        check_new(output, "Choose another name, or add --overwrite.")


def _export_from(options: Mapping[str, Any]) -> Export:
    columns = {}
    for role in ROLES:
        titles = options[role]
        if titles:
            columns[role] = [titles] if isinstance(titles, str) else titles
    return Export(
        columns=columns,
        labels=[options["express"], options["standard"], options["ignore"]],
        name=options["name"],
        skip=options["skip"],
        first_day=options["first_day"].date() if options["first_day"] else None,
        last_day=options["last_day"].date() if options["last_day"] else None,
        limits=[options[name] for name in LIMITS],
        sheets=options["sheet"],
        time_zone=time_zone(options["time_zone"]) if options["time_zone"] else None,
        only=options["only"],
        but=options["except"],
        refused=options["refused"],
        teu=options["teu"],
        unused=options["unused"],
    )


def _describe(corridor: str, records: Records) -> None:
    """Print the mean and the fit of each class, and what the counts show of booking limits."""
    prefix = f"{corridor}: " if corridor else ""
    days = records.dates
    history = as_history(records, timetable_rows(days, None), None, None, ())
    for product, counts, censored in zip(CLASSES, history.counts, history.censored, strict=True):
        click.echo(f"  {product}: mean {counts.mean():.6f} a day. {_fit_text(counts, censored)}")
        for pile in piles(counts, censored):
            remedy = f"If that was a booking limit, add {_limit_option(product, pile, days)}; or give --limits FILE."
            note([f"{prefix}{pile_text(product, pile, days)}. {remedy}"], "Warning")
    note(prefix + text for text in notes_on_censoring(history))


def _limit_option(product: str, pile: Pile, days: Sequence[dt.date]) -> str:
    """Return the option that states a limit at the count of a pile, for the days over which the pile runs."""
    start = f"{days[pile.first]}=" if pile.first else ""
    option = f"--{product.lower()}-limit {start}{pile.value}"
    if pile.last + 1 < len(days):
        option += f", and the next limit from {days[pile.last + 1]}"
    return option


def _fit_text(counts: Counts, censored: Mask) -> str:
    try:
        return f"Fit: {fit_censored(counts, censored)}"
    except CfcmError as error:
        return f"No fit: {error}"
