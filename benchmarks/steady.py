"""The advice on steady generated demand, month after month: python -m benchmarks.steady

Ten periods follow 16, 26 or 52 weeks of history. Their limits are valued exactly under the true demand, against the
best limits for that demand.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import click
import numpy as np

from cfcm_xl.core.demand import Demand
from cfcm_xl.core.group import Group
from cfcm_xl.core.limits.by_day import limits_by_day
from cfcm_xl.core.limits.group_plan import joint_limits, total, with_rerouting
from cfcm_xl.core.model import Model, ModelDay
from cfcm_xl.core.yard.day_by_day import WARM_UP, random_requests
from cfcm_xl.core.yard.result import evaluate_limits

from . import measure
from .months import (
    LENGTH,
    PERIODS,
    REROUTING_COST,
    advice_alone,
    as_history,
    by_weekday,
    changes,
    daily_dates,
    month_after_month,
)

WEEKS_BEFORE = (16, 26, 52)
MOST_LOSS = 0.003
MOST_CHANGES = 2


def corridor(*days, dispersion=1):
    """Return a model at the paper's prices. Each day is its capacity and two mean demands."""
    rows = [
        ModelDay(capacity, tuple(Demand.from_mean(mean, (dispersion * mean) ** 0.5) for mean in means))
        for capacity, *means in days
    ]
    return Model(tuple(rows), (110, 95), (1, 2), 175)


CASES = {
    "The paper's example": [corridor((20, 15, 15))],
    "A small corridor": [corridor((8, 4, 5))],
    "Slots to spare": [corridor((40, 15, 21), dispersion=2)],
    "Large and wide": [corridor((150, 70, 100), dispersion=4)],
    "A daily timetable": [corridor(*((30, 15 * share, 20 * share) for share in (1.2, 1, 1, 1.1, 1.3, 0.6, 0.8)))],
    "A barge": [corridor(*[(50, 12, 14), (0, 0, 14)] * 2, (50, 12, 14), (0, 0, 4), (0, 0, 4), dispersion=2)],
    "A group": [corridor((40, 22, 28)), corridor((35, 12, 18), dispersion=2)],
}


def trial(seed, name):
    """Return the share that the advice loses against the best limits, and how often it changes them."""
    models, start = CASES[name], 7 * WEEKS_BEFORE[seed % len(WEEKS_BEFORE)]
    days = start + PERIODS * LENGTH
    histories = []
    for number, model in enumerate(models):
        history = as_history(daily_dates(days), random_requests(model, days, 1, [seed, number])[:, WARM_UP:, 0])
        histories.append(by_weekday(history) if len(model.days) > 1 else history)
    with advice_alone():
        advice = month_after_month(histories, models, start)
        best = [limits_by_day(model) for model in models]
        if len(models) == 1:
            earned = [evaluate_limits(models[0], period[0].limits).revenue for period in advice]
        else:
            group = Group(models, [REROUTING_COST] * len(models), [None] * len(models))
            best = joint_limits(group, best)
            earned = [total(with_rerouting(group, [each.limits for each in period])) for period in advice]
    return 1 - np.mean(earned) / total(best), changes(advice)


@click.command()
@click.option("--seeds", default=9, help="Generated histories for each case.")
def main(seeds):
    with ProcessPoolExecutor() as pool:
        for name in CASES:
            losses, changed = np.transpose(list(pool.map(partial(trial, name=name), range(seeds))))
            loss, mean_changes = losses.mean(), changed.mean()
            measure.show(
                f"{name}: loss", f"{loss:.2%}, worst {losses.max():.2%}", f"{MOST_LOSS:.1%}", loss <= MOST_LOSS
            )
            shown = f"{mean_changes:.1f}, most {changed.max():.0f}"
            measure.show(f"{name}: changes", shown, str(MOST_CHANGES), mean_changes <= MOST_CHANGES)


if __name__ == "__main__":
    main()
