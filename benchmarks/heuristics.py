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

from cfcm_xl import read_cases, udfs
from cfcm_xl.advice.corridor_advice import advise_on
from cfcm_xl.core import model
from cfcm_xl.core.limits import group_search
from cfcm_xl.core.limits.climb import Climber
from cfcm_xl.core.yard import chain, cycle, long_run
from cfcm_xl.core.yard.balances import cached_balances
from cfcm_xl.core.yard.step import Step
from cfcm_xl.reports.content.corridor import corridor_content
from cfcm_xl.reports.templates_in_use import Templates
from cfcm_xl.style import Style

from .measure import seconds, show
from .slow_work import PRICES, corridor, timetable

SLOW = Path(__file__).with_name("slow")
WORTHWHILE = 1.1
"""A shortcut must save more than the noise of the quickest of a few runs."""


def report(corridors, **further):
    """The figures of a report, without the workbook."""
    names = Templates.load(None).corridor.names

    def work():
        (case,) = read_cases(SLOW / corridors, **{table: SLOW / file for table, file in further.items()})
        corridor_content(advise_on(case, None, Style()), names)

    return work


def group():
    cached_balances.cache_clear()
    header = ["Corridor", "Capacity", "Express demand", "Standard demand", "Express fare", "Standard fare", "Penalty"]
    rows = [["Busy", 400, 300, 300, *PRICES, 40], ["Quiet", 400, 100, 140, *PRICES, 40]]
    assert "#CFCM" not in str(udfs.CFCM_GROUP_LIMITS([[*header, "Rerouting cost"], *rows]))


def scipy_gmres(system, right, steps, tolerance):
    operator = scipy.sparse.linalg.LinearOperator((len(right), len(right)), system, dtype=float)
    found, _ = scipy.sparse.linalg.gmres(operator, right, rtol=tolerance / 10, restart=steps, maxiter=1)
    settled = np.abs(right - system(found)).max() <= tolerance * max(np.abs(found).max(), np.abs(right).max())
    return found if settled else None


def climb_without_coupling(climber, near=None, climb=Climber.climb):
    return climb(climber, near and replace(near, coupling=None))


def shortcuts():
    """By piece of work: its shortcuts, each with what switches it off."""
    return [
        (
            "A week of 500 slots",
            report("lead-4.csv", timetable="large-timetable.csv"),
            {
                "rough what-ifs": patch.object(model, "_LARGE", float("inf")),
                "rough iteration": patch.object(long_run, "_ROUGH", long_run._EXACT),
                "a borrowed coupling": patch.object(Climber, "climb", climb_without_coupling),
                "starting from as many": patch.object(Climber, "_accepting_as_many", lambda _, near, limits: limits),
                "our own GMRES": patch.object(long_run, "gmres", scipy_gmres),
            },
        ),
        (
            "One day of 500 slots",
            report("large.csv"),
            {"iteration before folding": patch.object(chain, "_FEWEST_STEPS", float("inf"))},
        ),
        (
            "Two weeks of 400 slots",
            lambda: udfs.CFCM_WEEK_LIMITS(timetable(400, 14), *PRICES),
            {"iteration before matrices": patch.object(cycle, "_LEAST_DAYS_TO_ITERATE", float("inf"))},
        ),
        (
            "The best pair for 1,000 slots",
            lambda: udfs.CFCM_OPTIMAL_LIMITS(*corridor(1000)),
            {"the product of two steps": patch.object(Step, "then", lambda one, other: one.matrix() @ other.matrix())},
        ),
        ("A group of 400 slots each", group, {"large steps": patch.object(group_search, "_LARGE_STEPS", ())}),
    ]


def run():
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for what, work, switches in shortcuts():
            usual = seconds(work, repeats=3)
            for name, switched_off in switches.items():
                with switched_off:
                    without = seconds(work, repeats=2)
                result = f"{without:.2f} s, {without / usual:.1f}x as long"
                show(f"{what}, without {name}", result, f"{WORTHWHILE}x", without >= WORTHWHILE * usual)
