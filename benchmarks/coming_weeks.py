"""The advice on real series, month after month: python -m benchmarks.coming_weeks FOLDER

Each CSV file has the columns Date, Express and Standard. Its last 280 rows are ten periods of 28, each run on the
advice from the rows before it. The yardstick is the best fixed pair for those 280 days, chosen with hindsight.
"""

import csv
import datetime as dt
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import click
import numpy as np
from threadpoolctl import threadpool_limits

from cfcm_xl.advice.recommend import recommend
from cfcm_xl.advice.single_pair import best_single_pair
from cfcm_xl.advice.what_ifs.mornings import mornings
from cfcm_xl.case import Case
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import Demand
from cfcm_xl.core.history.fullness import with_rooms
from cfcm_xl.core.history.record import History
from cfcm_xl.core.model import Model, ModelDay
from cfcm_xl.core.studies.backtest import foresight
from cfcm_xl.core.yard.day_by_day import operate
from cfcm_xl.core.yard.desk_by_day import book_until_full, follow
from cfcm_xl.core.yard.disruptions import Disruptions

from . import measure

PERIODS = 10
LENGTH = 28
# The first advice needs some history, so a series has two periods more than are tested.
FEWEST_ROWS = (PERIODS + 2) * LENGTH
COLUMNS = [
    "Whole record",
    "Fixed",
    "Morning",
    "Censored",
    "Always censored",
    "Until full",
    "Stop",
    "Stop, own record",
    "Foresight",
]
STOP_TARGET = 0.02
MOST_UNDER_FULL = 0.01


def read(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    counts = np.array([[int(row[name]) for row in rows] for name in ("Express", "Standard")])
    none = np.full(counts.shape, np.inf)
    dates = [dt.date.fromisoformat(row["Date"]) for row in rows]
    return History(dates, counts, none, none, np.zeros(len(rows), np.int64), ((0, 0), (0, 1)))


def advised(history, model):
    return recommend(Case("", "", history.refit(model), history=history))


def on_own_limits(history, model, first):
    """Return each day's limits if, from day number `first` on, the record holds only what the advice accepted."""
    limits = history.given_limits.copy()
    for end in range(first, len(history.dates), LENGTH):
        record = replace(history, counts=np.minimum(history.counts, limits).astype(np.int64), given_limits=limits)
        limits[:, end : end + LENGTH] = advised(record.until(end), model).plan.limits.T
    return limits


def advised_stop(history, model):
    """Return the stop for a desk that stops when full. Its history is read as from a file."""
    history = with_rooms(history, model)
    return recommend(Case("", "", history.refit(model), stops_when_full=True, history=history)).plan.stops[0]


def stops_on_own_record(history, model, start):
    """Return each period's stop if the desk booked until full before `start`, and records only what it accepts."""
    stops = np.full(len(history.dates), MAX_COUNT)
    for end in range(start, len(history.dates), LENGTH):
        _, rooms = book_until_full(model, stops, model.no_limits[history.rows], history.counts[..., None], history.rows)
        record = replace(history, counts=np.minimum(history.counts, rooms[..., 0]))
        stops[end:] = advised_stop(record.until(end), model)
    return stops[start::LENGTH]


def trial(history, load=1.15, prices=(110, 95, 175)):
    """Return the capacity, what the hindsight pair earns a day, and each column's lead over it."""
    start = len(history.dates) - PERIODS * LENGTH
    tested = history.part(np.arange(len(history.dates)) >= start)
    capacity = round(tested.counts.sum(axis=0).mean() / load)
    model = Model((ModelDay(capacity, (Demand.fixed(0),) * 2),), prices[:2], (1, 2), prices[2])

    def earned(accepted):
        log = operate(np.full((PERIODS * LENGTH, 1), capacity), accepted.astype(np.int64), 2)
        return log.revenue(model).mean(axis=0).max()

    def under(limits):
        return earned(np.minimum(tested.counts, limits)[..., None])

    def stopping_at(stops):
        by_day, no_limits = np.repeat(stops, LENGTH), model.no_limits[tested.rows]
        log, _ = book_until_full(model, by_day, no_limits, tested.counts[..., None], tested.rows)
        return log.revenue(model).mean()

    ends = range(start, len(history.dates), LENGTH)
    pairs = np.reshape(np.meshgrid(range(capacity + 1), range(2 * capacity + 1)), (2, 1, -1))
    hindsight = earned(np.minimum(tested.counts[..., None], pairs))
    advice = [advised(history.until(end), model) for end in ends]
    tables, in_force = [mornings(each).plan.tables[0] for each in advice], np.arange(PERIODS).repeat(LENGTH)
    by_morning = follow(model, tables, in_force, tested.counts[..., None], Disruptions(model, tested.rows, 1, 1))
    revenues = [
        under(np.vstack([best_single_pair(each).limits for each in advice]).repeat(LENGTH, axis=0).T),
        under(np.vstack([each.plan.limits for each in advice]).repeat(LENGTH, axis=0).T),
        by_morning.revenue(model).mean(),
        under(on_own_limits(history, model, start)[:, start:]),
        under(on_own_limits(history, model, max(start % LENGTH + 2 * LENGTH, start - 8 * LENGTH))[:, start:]),
        stopping_at([MAX_COUNT] * PERIODS),
        stopping_at([advised_stop(history.until(end), model) for end in ends]),
        stopping_at(stops_on_own_record(history, model, start)),
        foresight(model, tested).mean(),
    ]
    return capacity, hindsight, np.array(revenues) / hindsight - 1


def trial_of(path, earlier, **options):
    history = read(path)
    with threadpool_limits(1):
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
        print(f"{name:<42}" + "".join(f"{value:>+17.2%}" for value in values), flush=True)

    print(f"{'Series, capacity, hindsight pair':<42}" + "".join(f"{name:>17}" for name in COLUMNS))
    with ProcessPoolExecutor() as pool:
        for path, (capacity, hindsight, lead) in zip(paths, pool.map(partial(trial_of, **options), paths), strict=True):
            show(f"{path.stem}, {capacity}, {hindsight:.2f}", lead)
            leads.append(lead)
    show("Mean", np.mean(leads, axis=0))
    show("Worst", np.min(leads, axis=0))

    stop, until_full = (np.array(leads)[:, COLUMNS.index(name)] for name in ("Stop", "Until full"))
    mean, worst = stop.mean(), (stop - until_full).min()
    measure.show("The stop, mean", f"{mean:+.2%}", f"{STOP_TARGET:+.1%}", mean >= STOP_TARGET)
    measure.show(
        "The stop against until full, worst", f"{worst:+.2%}", f"{-MOST_UNDER_FULL:.0%}", worst >= -MOST_UNDER_FULL
    )


if __name__ == "__main__":
    main()
