"""Morning limits with lead time 3 and up: the best found by seeded simulation.

The ages of the waiting containers matter too, but no planner would look them up. So the search is over tables with an
Express limit for each day, and a Standard limit that falls by some slope for each container waiting.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, Counts, largest
from cfcm_xl.core.model import EXPRESS, STANDARD, Model
from cfcm_xl.core.yard.day_by_day import (
    WARM_UP,
    random_requests,
    run,
    sampling_error,
    short_warm_up,
    unseen_rate,
    whole_cycles,
)
from cfcm_xl.core.yard.desk_by_day import compare_tables, run_tables
from cfcm_xl.core.yard.flows import Flow
from cfcm_xl.core.yard.morning_flows import Tables
from cfcm_xl.core.yard.result import LEAST_ERROR_SHOWN, Result, averaged


class _Simulation(NamedTuple):
    days: int
    runs: int


_SEARCH = _Simulation(days=560, runs=40)
_LARGE_SEARCH = _Simulation(days=140, runs=160)
"""Both compare shapes on as many days. Short runs go quicker side by side, but spend more of their days warming up."""
_BRIEF_SEARCH = _Simulation(days=56, runs=80)
"""A period of a backtest starts from the shape before it, and so needs a fifth of those days."""
_CHECK = _Simulation(days=1_120, runs=300)
_SEARCH_SEED = 1
_CHECK_SEED = 2
"""The result is measured on many more days than it was chosen on, and on other ones, so that no luck is promised."""
_AT_ONCE = 40
"""So many shapes are simulated side by side. More would save little time, and cost memory."""

_MOST_ROUNDS = 40
_LEAST_GAIN = 2e-5
_LEAST_BRIEF_GAIN = 2e-4
"""The search goes on while a round gains this share of revenue. Smaller gains only follow the simulated days."""
_STEP_OF_CAPACITY = 16
"""Limits first move by the capacity over this. The step is halved down to 1."""
_FIRST_SLOPES = (0.5, 1.0)
_SLOPES = (0.25, 0.5, 0.75, 1.0)
"""The search starts from the first slopes too, and then tries the others. Each further one is one more simulation."""
_TARGETS_AT_ONCE = 10
"""The best target is sought among so many, in ever narrower ranges."""


class Shape(NamedTuple):
    """Morning limits in which Standard falls by `slope` for each container waiting. The limits are by day."""

    express: tuple[int, ...]
    standard: tuple[int, ...]
    """These hold when the yard is empty."""
    slope: float

    def tables(self, model: Model) -> list[Counts]:
        waiting = np.arange(math.ceil(max(self.standard) / self.slope) + 1 if self.slope else 1)
        tables = np.empty((len(self.express), len(waiting), 2), np.int64)
        tables[..., EXPRESS] = np.array(self.express)[:, None]
        falling = np.subtract.outer(self.standard, waiting * self.slope).round()
        tables[..., STANDARD] = falling.clip(0, np.array(_highest_standard(model))[:, None])
        return list(tables)


def target_shape(model: Model, target: int) -> Shape:
    """Return the rule "Express up to the free slots, and Standard until `target` are waiting"."""
    return Shape(_highest_express(model), (target,) * len(model.days), 1.0)


@lru_cache(maxsize=1)
def _highest_express(model: Model) -> tuple[int, ...]:
    return tuple(int(model.express_room(at)[day.capacity]) for at, day in enumerate(model.days))


def _highest_standard(model: Model) -> list[int]:
    return [largest(day.demands[STANDARD]) for day in model.days]


class Trials:
    """Shapes are tried on the same simulated days. One that may break the cap has a revenue of minus infinity."""

    def __init__(self, model: Model, max_excess: float | None, *, brief: bool = False) -> None:
        self.model = model
        self.cap = max_excess
        self.warm_up, simulation = WARM_UP, _SEARCH
        if brief or model.is_large:
            self.warm_up = short_warm_up(model)
            simulation = _BRIEF_SEARCH if brief else _LARGE_SEARCH
        self.days = whole_cycles(model, simulation.days)
        self.requests = random_requests(model, self.days, simulation.runs, _SEARCH_SEED)
        self.revenues: dict[Shape, float] = {}

    def best(self, shapes: Sequence[Shape]) -> Shape:
        new = [shape for shape in dict.fromkeys(shapes) if shape not in self.revenues]
        for batch in (new[at : at + _AT_ONCE] for at in range(0, len(new), _AT_ONCE)):
            tables = [shape.tables(self.model) for shape in batch]
            revenues, excesses = compare_tables(self.model, tables, self.requests, self.warm_up)
            for shape, table, revenue, excess in zip(batch, tables, revenues, excesses, strict=True):
                allowed = _surely_within(self.model, table, excess, self.days, self.cap)
                self.revenues[shape] = float(revenue.mean()) if allowed else -math.inf
        return max(shapes, key=self.revenues.__getitem__)

    def best_target(self) -> Shape:
        low, high = 0, self.model.highest_limit(STANDARD)
        while True:
            step = max(math.ceil((high - low) / _TARGETS_AT_ONCE), 1)
            best = self.best([target_shape(self.model, target) for target in range(low, high + 1, step)])
            if step == 1:
                return best
            low, high = max(best.standard[0] - step + 1, 0), best.standard[0] + step - 1


def _surely_within(model: Model, tables: Tables, excess: Array, days: int, cap: float | None) -> bool:
    """Tell whether the cap is met beyond chance, given each run's mean `excess`, or else by the limits alone."""
    never_seen = unseen_rate(days * len(excess))
    if cap is None or excess.mean() + sampling_error(excess) + never_seen <= cap:
        return True
    if model.has_cancellations or model.overbooks_express:
        return not any(table.any() for table in tables)
    # A batch that fits on the day that it is due is never trucked.
    due_days = itertools.islice(itertools.cycle(model.days), model.lead_time - 1, None)
    return all(table[:, STANDARD].max() <= day.capacity for table, day in zip(tables, due_days, strict=False))


def best_shape(model: Model, fixed: Result, max_excess: float | None, before: Shape | None = None) -> Shape:
    """Return the best shape that a pattern search finds, from the fixed limits and the best single target.

    Given the shape for the period `before`, that takes the place of the target, and the search is a brief one.
    """
    step = max(model.capacity // _STEP_OF_CAPACITY, 1)
    if before:
        trials, least_gain = Trials(model, max_excess, brief=True), _LEAST_BRIEF_GAIN
        step = max(step // 2, 1)
    else:
        trials, least_gain = Trials(model, max_excess), _LEAST_GAIN
    shape = trials.best(_starts(fixed, before or trials.best_target()))
    for _ in range(_MOST_ROUNDS):
        best = _best_near(trials, shape, step, fixed.carry_over)
        now, found = trials.revenues[shape], trials.revenues[best]
        first_within_cap = now == -math.inf and found > -math.inf
        if first_within_cap or found > now + least_gain * abs(now):
            shape = best
        elif step > 1 and not before:
            step //= 2
        else:
            break
    return shape


def _starts(fixed: Result, other: Shape) -> list[Shape]:
    """Return the fixed limits and the `other` shape, and the fixed Standard limits tilted, with either's Express."""
    flat = Shape(tuple(fixed.limits[:, EXPRESS].tolist()), tuple(fixed.limits[:, STANDARD].tolist()), 0.0)
    tilted = [_tilted(flat, slope, fixed.carry_over) for slope in _FIRST_SLOPES]
    return [flat, other, *tilted, *(shape._replace(express=other.express) for shape in tilted)]


def _best_near(trials: Trials, shape: Shape, step: int, waiting: float) -> Shape:
    """Return the best among a shape, its neighbours, and all moves of limits that gain taken together."""
    near = list(_neighbours(trials.model, shape, step, waiting))
    best = trials.best([shape, *near])
    gaining = [each for each in near if trials.revenues[each] > trials.revenues[shape] and each.slope == shape.slope]
    if not gaining:
        return best
    express = np.sign(sum(np.subtract(each.express, shape.express) for each in gaining))
    standard = np.sign(sum(np.subtract(each.standard, shape.standard) for each in gaining))
    return trials.best([best, _moved(trials.model, shape, step * express, step * standard)])


def _tilted(shape: Shape, slope: float, waiting: float) -> Shape:
    """Return the shape with another slope, and the same limits when the usual number are `waiting`."""
    rise = round((slope - shape.slope) * waiting)
    return Shape(shape.express, tuple(max(limit + rise, 0) if limit else 0 for limit in shape.standard), slope)


def _moved(model: Model, shape: Shape, express: Counts | int, standard: Counts | int) -> Shape:
    express_limits = np.add(shape.express, express).clip(0, _highest_express(model))
    standard_limits = np.add(shape.standard, standard).clip(0)
    return Shape(tuple(express_limits.tolist()), tuple(standard_limits.tolist()), shape.slope)


def _neighbours(model: Model, shape: Shape, step: int, waiting: float) -> Iterator[Shape]:
    period = len(model.days)
    all_days, single_days = np.ones(period, np.int64), np.eye(period, dtype=np.int64)
    for by in (step, -step):
        for days in (all_days, *single_days):
            yield _moved(model, shape, by * days, 0)
            yield _moved(model, shape, 0, by * days)
        yield _moved(model, shape, by, -by)
    for slope in _SLOPES:
        yield _tilted(shape, slope, waiting)


class Measurement(NamedTuple):
    result: Result
    """Revenue is that of the fixed limits, plus the lead over them on the same days: far surer than its level."""
    more_trucked: float
    """So many more a day went by truck than under the fixed limits, on those days."""
    within_cap: bool
    """Whether the cap is surely met."""


def measured(model: Model, tables: Tables, fixed: Result, max_excess: float | None) -> Measurement:
    """Return what the tables earn on fresh simulated days, beside the `fixed` limits, whose revenue is known."""
    requests = random_requests(model, whole_cycles(model, _CHECK.days), _CHECK.runs, _CHECK_SEED)
    log = run_tables(model, tables, requests, _CHECK_SEED)
    steady = run(model, fixed.limits, requests, _CHECK_SEED)
    lead = (log.revenue(model) - steady.revenue(model)).mean(axis=0)
    average_day = Flow(
        volumes=log.arrived.mean(axis=(1, 2)).tolist(),
        excess=float(log.trucked.mean()),
        trucking_chance=float((log.trucked > 0).mean()),
        carried_in=float(log.waiting.mean()),
    )
    result = replace(
        averaged(model, fixed.limits, [average_day] * len(model.days)),
        revenue=fixed.revenue + float(lead.mean()),
        revenue_error=max(sampling_error(lead) + fixed.revenue_error, LEAST_ERROR_SHOWN),
    )
    within_cap = _surely_within(model, tables, log.trucked.mean(axis=0), len(log.trucked), max_excess)
    return Measurement(result, float(np.mean(log.trucked - steady.trucked)), within_cap)
