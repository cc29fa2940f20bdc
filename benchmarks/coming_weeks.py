"""The advice on real series, month after month: python -m benchmarks.coming_weeks FOLDER

Each CSV file has the columns Date, Express and Standard. Its last 280 rows are ten periods of 28, each run on the
advice from the rows before it, with the last period's limits entered as the current ones. The yardstick is the best
fixed pair for those 280 days, chosen with hindsight.

A timetable has the same slots on each weekday. A group is the series and itself 364 days earlier, or as much earlier as
it reaches in whole weeks; its yardstick is each member's hindsight pair, with rerouting.
"""

import csv
import datetime as dt
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import click
import numpy as np

from cfcm_xl.advice.recommend import recommend
from cfcm_xl.advice.single_pair import best_single_pair
from cfcm_xl.advice.what_ifs.mornings import mornings
from cfcm_xl.case import Case
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.group import Group
from cfcm_xl.core.history.fitting import MIN_DAYS
from cfcm_xl.core.history.fullness import with_rooms
from cfcm_xl.core.model import Model, ModelDay
from cfcm_xl.core.studies.backtest import foresight
from cfcm_xl.core.studies.group_replay import rerouted_by_day
from cfcm_xl.core.yard.day_by_day import operate
from cfcm_xl.core.yard.desk_by_day import book_until_full, follow
from cfcm_xl.core.yard.disruptions import Disruptions

from . import measure
from .months import LENGTH, PERIODS, REROUTING_COST, advice_alone, as_history, by_weekday, in_force, month_after_month

TESTED = PERIODS * LENGTH
# The first advice needs some history, so a series has two periods more than are tested.
FEWEST_ROWS = TESTED + 2 * LENGTH
COLUMNS = [
    "Whole record",
    "Fixed",
    "Own record",
    "Timetable",
    "Group",
    "Morning",
    "Until full",
    "Stop",
    "Stop, own record",
    "Foresight",
]
TARGETS = {
    "Fixed": -0.005,
    "Own record": -0.007,
    "Timetable": -0.005,
    "Group": -0.005,
    "Stop": 0.02,
    "Stop, own record": 0.014,
}
"""The mean of each column must reach this."""
WORST_TARGET = -0.05
MOST_UNDER_FULL = 0.01


def read(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    counts = np.array([[int(row[name]) for row in rows] for name in ("Express", "Standard")])
    return as_history([dt.date.fromisoformat(row["Date"]) for row in rows], counts)


def model_for(history, load, prices):
    capacity = round(history.counts[:, -TESTED:].sum(axis=0).mean() / load)
    return Model((ModelDay(capacity, (Demand.fixed(0),) * 2),), prices[:2], (1, 2), prices[2])


def run(history, model, limits):
    """Return the log of the tested days under `limits`, as [class, day or 1, run]."""
    accepted = np.minimum(history.counts[:, -TESTED:, None], limits)
    return operate(np.full((TESTED, 1), model.capacity), accepted, 2)


def hindsight_pair(history, model):
    """Return the best pair for the tested days, as [class, 1, 1]."""
    pairs = np.reshape(np.meshgrid(range(model.capacity + 1), range(2 * model.capacity + 1)), (2, 1, -1))
    return pairs[..., [run(history, model, pairs).revenue(model).mean(axis=0).argmax()]]


def with_timetable(history, model, start):
    """Return what limits by day earn, or NaN if the rows before `start` are too few to fit each weekday."""
    history = by_weekday(history)
    if np.bincount(history.rows[:start]).min() < MIN_DAYS:
        return np.nan
    advice = month_after_month([history], [replace(model, days=model.days * (history.rows.max() + 1))], start)
    return run(history, model, in_force(advice, 0, history.rows[start:])[..., None]).revenue(model).mean()


def lead_of_group(history, load, prices):
    """Return what joint limits earn above the hindsight pairs, or NaN if the series is too short for two."""
    week = len(np.unique(history.weekdays))
    shift = week * min(52, (len(history.dates) - FEWEST_ROWS) // week)
    if shift < 2 * LENGTH:
        return np.nan
    parts = (history.counts[:, shift:], history.counts[:, :-shift])
    histories = [as_history(history.dates[shift:], counts) for counts in parts]
    models = [model_for(each, load, prices) for each in histories]
    group = Group(models, [REROUTING_COST] * 2, [None] * 2)

    def earned(limits):
        logs = [run(*member) for member in zip(histories, models, limits, strict=True)]
        return sum(member.revenue.mean() for member in rerouted_by_day(group, logs))

    advice = month_after_month(histories, models, len(histories[0].dates) - TESTED)
    joint = [in_force(advice, member, np.zeros(TESTED, int))[..., None] for member in range(2)]
    return earned(joint) / earned([hindsight_pair(*member) for member in zip(histories, models, strict=True)]) - 1


def advised_stops(history, model, start, *, own_record):
    """Return each period's stop for a desk that booked until full before `start`, with its last stop as the current.

    On its `own_record`, all days hold only what the desk accepted, and its stops are entered as Limits in force.
    """
    stops = np.full(len(history.dates), MAX_COUNT)
    for end in range(start, len(history.dates), LENGTH):
        record, entered = history.until(end), None
        if own_record:
            requests = record.counts[..., None]
            _, rooms = book_until_full(model, stops[:end], model.no_limits[record.rows], requests, record.rows)
            record = replace(record, counts=np.minimum(record.counts, rooms[..., 0]))
            entered = np.where(stops < MAX_COUNT, stops, np.inf)[:end]
        record = with_rooms(record, model, entered)
        current = (int(stops[end]),) if stops[end] < MAX_COUNT else ()
        case = Case("", "", record.refit(model), stops_when_full=True, history=record, current_stops=current)
        stops[end:] = recommend(case).plan.stops[0]
    return stops[start::LENGTH]


def trial(history, load=1.15, prices=(110, 95, 175)):
    """Return the capacity, what the hindsight pair earns a day, and each column's lead over it."""
    start = len(history.dates) - TESTED
    tested = history.part(np.arange(len(history.dates)) >= start)
    model = model_for(history, load, prices)

    def under(limits):
        return run(history, model, limits[..., None]).revenue(model).mean()

    def stopping_at(stops):
        by_day, no_limits = np.repeat(stops, LENGTH), model.no_limits[tested.rows]
        log, _ = book_until_full(model, by_day, no_limits, tested.counts[..., None], tested.rows)
        return log.revenue(model).mean()

    hindsight = under(hindsight_pair(history, model)[..., 0])
    advice = month_after_month([history], [model], start)
    on_own_record = month_after_month([history], [model], start, own_record=True)
    tables, periods = [mornings(each).plan.tables[0] for (each,) in advice], np.arange(PERIODS).repeat(LENGTH)
    by_morning = follow(model, tables, periods, tested.counts[..., None], Disruptions(model, tested.rows, 1, 1))
    revenues = {
        "Whole record": under(np.vstack([best_single_pair(each).limits for (each,) in advice])[periods].T),
        "Fixed": under(in_force(advice, 0, tested.rows)),
        "Own record": under(in_force(on_own_record, 0, tested.rows)),
        "Timetable": with_timetable(history, model, start),
        "Morning": by_morning.revenue(model).mean(),
        "Until full": stopping_at([MAX_COUNT] * PERIODS),
        "Stop": stopping_at(advised_stops(history, model, start, own_record=False)),
        "Stop, own record": stopping_at(advised_stops(history, model, start, own_record=True)),
        "Foresight": foresight(model, tested).mean(),
    }
    leads = {name: revenue / hindsight - 1 for name, revenue in revenues.items()}
    leads["Group"] = lead_of_group(history, load, prices)
    return model.capacity, hindsight, [leads[name] for name in COLUMNS]


def trial_of(path, earlier, **options):
    history = read(path)
    with advice_alone():
        return trial(history.until(len(history.dates) - earlier), **options)


def long_enough(folder, rows):
    """Return the files that have so many rows, and name the others."""
    paths = []
    for path in sorted(folder.glob("*.csv")):
        if len(read(path).dates) >= rows:
            paths.append(path)
        else:
            print(f"{path.name} is left out: it has fewer than {rows} rows.")
    if not paths:
        raise click.UsageError(f"No CSV file in {folder} has {rows} rows. Add a longer one, or lower --earlier.")
    return paths


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--load", default=1.15, help="Mean demand over capacity.")
@click.option("--prices", nargs=3, default=(110.0, 95.0, 175.0), help="Both fares and the penalty.")
@click.option("--earlier", default=0, help="Rows to leave off at the end, to try another stretch.")
def main(folder, **options):
    paths, leads = long_enough(folder, FEWEST_ROWS + options["earlier"]), []

    def show(name, values):
        print(f"{name:<42}" + "".join(" " * 17 if np.isnan(each) else f"{each:>+17.2%}" for each in values), flush=True)

    print(f"{'Series, capacity, hindsight pair':<42}" + "".join(f"{name:>17}" for name in COLUMNS))
    with ProcessPoolExecutor() as pool:
        for path, (capacity, hindsight, lead) in zip(paths, pool.map(partial(trial_of, **options), paths), strict=True):
            show(f"{path.stem}, {capacity}, {hindsight:.2f}", lead)
            leads.append(lead)
    show("Mean", np.nanmean(leads, axis=0))
    show("Worst", np.nanmin(leads, axis=0))

    by_column = dict(zip(COLUMNS, np.transpose(leads), strict=True))
    for name, target in TARGETS.items():
        mean, worst = np.nanmean(by_column[name]), np.nanmin(by_column[name])
        measure.show(f"{name}, mean", f"{mean:+.2%}", f"{target:+.1%}", mean >= target)
        measure.show(f"{name}, worst", f"{worst:+.2%}", f"{WORST_TARGET:+.0%}", worst >= WORST_TARGET)
    worst = (by_column["Stop"] - by_column["Until full"]).min()
    measure.show(
        "The stop against until full, worst", f"{worst:+.2%}", f"{-MOST_UNDER_FULL:.0%}", worst >= -MOST_UNDER_FULL
    )


if __name__ == "__main__":
    main()
