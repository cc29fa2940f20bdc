"""Every shortcut earns its place: the same work is timed with it switched off.

Steps that earn revenue, and not time, are in `tests/core/limits/test_search_steps.py`.
"""

import warnings
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import scipy.sparse.linalg
from threadpoolctl import threadpool_limits

from cfcm_xl import (
    Corridor,
    Day,
    Demand,
    FareClass,
    Member,
    Timetable,
    group_limits,
    optimal_limits,
    read_cases,
    week_limits,
)
from cfcm_xl.advice.corridor_advice import advise_on
from cfcm_xl.core import model
from cfcm_xl.core.limits import group_search
from cfcm_xl.core.limits.climb import Climber
from cfcm_xl.core.yard import chain, coarse, cycle, long_run
from cfcm_xl.core.yard.balances import cached_balances
from cfcm_xl.core.yard.step import Step
from cfcm_xl.reports.content.corridor import corridor_content
from cfcm_xl.reports.engine.fill import fill
from cfcm_xl.reports.templates_in_use import Templates
from cfcm_xl.style import Style

from .measure import seconds, show

SLOW = Path(__file__).with_name("slow")
WORTHWHILE = 1.1
"""A shortcut must save more than the noise of the quickest of a few runs."""


def report(corridors, **further):
    """Return the work of finding a report's figures, without saving the workbook."""
    template = Templates.load(None).corridor

    def work():
        (case,) = read_cases(SLOW / corridors, **{table: SLOW / file for table, file in further.items()})
        fill(template, corridor_content(advise_on(case, None, Style())), Style())

    return work


def corridor(capacity, express, standard):
    demands = (Demand.from_mean(mean, 0.3 * mean) for mean in (express, standard))
    return Corridor(capacity, *map(FareClass, (110, 95), demands), penalty=175)


def two_weeks():
    days = [Day(400, *(Demand.from_mean(mean + 5 * day, 0.3 * mean) for mean in (180, 260))) for day in range(14)]
    week_limits(Timetable(days, 110, 95, 175))


def group():
    cached_balances.cache_clear()
    group_limits([Member(corridor(400, 300, 300), 40), Member(corridor(400, 100, 140), 40)])


def scipy_gmres(system, right, steps, tolerance=1e-13):
    operator = scipy.sparse.linalg.LinearOperator((len(right), len(right)), system, dtype=float)
    found, _ = scipy.sparse.linalg.gmres(operator, right, rtol=tolerance / 10, restart=steps, maxiter=1)
    settled = np.abs(right - system(found)).max() <= tolerance * max(np.abs(found).max(), np.abs(right).max())
    return found if settled else None


def climb_without_coupling(climber, near=None, climb=Climber.climb):
    return climb(climber, near and replace(near, coupling=None))


def shortcuts():
    """Return each piece of work with its shortcuts, and for each the patch that switches it off."""
    return [
        (
            "A week of 500 slots",
            report("lead-4.csv", timetable="large-timetable.csv"),
            {
                "rough what-ifs": patch.object(model, "_LARGE", float("inf")),
                "a coarser grid": patch.object(coarse, "_POINTS", float("inf")),
                "a borrowed coupling": patch.object(Climber, "climb", climb_without_coupling),
            },
        ),
        (
            "One day of 500 slots",
            report("large.csv"),
            {
                "iteration before folding": patch.object(chain, "_FEWEST_STEPS", float("inf")),
                "our own GMRES": patch.object(long_run, "gmres", scipy_gmres),
            },
        ),
        (
            "Two weeks of 400 slots",
            two_weeks,
            {"iteration before matrices": patch.object(cycle, "_LEAST_DAYS_TO_ITERATE", float("inf"))},
        ),
        (
            "The best pair for 1,000 slots",
            lambda: optimal_limits(corridor(1000, 450, 650)),
            {"the product of two steps": patch.object(Step, "then", lambda one, other: one.matrix() @ other.matrix())},
        ),
        ("A group of 400 slots each", group, {"large steps": patch.object(group_search, "_LARGE_STEPS", ())}),
    ]


def run():
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for what, work, switches in shortcuts():
            for name, switched_off in switches.items():
                usual, without = [], []
                for _ in range(3):  # in turns, since the speed of a shared machine drifts
                    usual.append(seconds(work))
                    with switched_off:
                        without.append(seconds(work))
                times = min(without) / min(usual)
                result = f"{min(without):.2f} s, {times:.2f}x as long"
                show(f"{what}, without {name}", result, f"{WORTHWHILE}x", times >= WORTHWHILE)
