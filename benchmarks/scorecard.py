"""The scorecard's estimate against the true gain, on real series: python -m benchmarks.scorecard FOLDER

The last 280 rows of each CSV file stand for requests on consecutive days, at 1.15 times capacity. A desk, simulated
apart from the product, keeps its first limits for 112 days and then follows six months of advice. It records only what
it accepts. Each month's estimate is set against what the same requests would have earned under the first limits.
"""

import csv
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import click
import numpy as np

from cfcm_xl import read_cases
from cfcm_xl.advice.next_rows import next_rows
from cfcm_xl.advice.recommend import recommend
from cfcm_xl.advice.scoring import scorecard_of
from tests.histories import MONDAY
from tests.months import LIMITS_HEADER, Line, corridors, history, run, true_gains

from .coming_weeks import TESTED, long_enough, read
from .months import LENGTH, advice_alone

FIRST_DAYS = 112
LOAD = 1.15
FIRST_LIMITS = {"Tight first limits": (1, 0.5), "Loose first limits": (1, 1.5), "Booking until full": None}
"""The Express and the Standard limit are these multiples of capacity."""


def saved(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def estimates(path, first_limits):
    """Return the true gain, the estimate and its error, for each month in which the gain is an estimate."""
    requests = read(path).counts[:, -TESTED:]
    capacity = round(requests.sum(axis=0).mean() / LOAD)
    lines = [Line("A", requests, (capacity,), stops_when_full=first_limits is None)]
    rows = [["A", MONDAY, *(int(share * capacity) for share in first_limits)]] if first_limits else []
    found = []
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(), advice_alone():
        warnings.simplefilter("ignore")
        for days in range(FIRST_DAYS, TESTED + 1, LENGTH):
            (case,) = read_cases(
                saved(Path(folder, "corridors.csv"), corridors(lines)["Corridors"]),
                history=saved(Path(folder, "history.csv"), history(lines, run(lines, rows, days))),
                limits=saved(Path(folder, "limits.csv"), [LIMITS_HEADER, *rows]),
            )
            recommendation = recommend(case)
            if (card := scorecard_of(recommendation)) and card.is_estimate:
                found.append((true_gains(lines, rows, days)[0], card.gain, card.gain_error))
            rows = next_rows(recommendation)
    return found


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder):
    paths = long_enough(folder, TESTED)
    with ProcessPoolExecutor() as pool:
        for name, first_limits in FIRST_LIMITS.items():
            by_series = pool.map(partial(estimates, first_limits=first_limits), paths)
            true, estimate, error = np.transpose([month for months in by_series for month in months])
            miss = np.abs(estimate - true)
            print(
                f"{name}: {len(true)} estimates, {np.mean(miss <= error):.0%} within their error and the worst "
                f"{np.max(miss / error):.1f} times it. The median miss is {np.median(miss / np.abs(true).clip(1)):.0%} "
                "of the true gain.",
                flush=True,
            )


if __name__ == "__main__":
    main()
