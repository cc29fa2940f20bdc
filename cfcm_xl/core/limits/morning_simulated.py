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
from cfcm_xl.core.yard.day_by_day import WARM_UP, compare_tables, random_requests, run, run_tables
from cfcm_xl.core.yard.flows import Flow
from cfcm_xl.core.yard.morning_flows import Tables
from cfcm_xl.core.yard.result import Result, averaged

_AT_ONCE, _MOST_ROUNDS, _LEAST_GAIN = 40, 40, 2e-5
_CHECK_DAYS, _CHECK_RUNS = 1_120, 300
"""The result is measured on other days than it was chosen on."""


class Shape(NamedTuple):
    express: tuple[int, ...]
    standard: tuple[int, ...]
    """With an empty yard."""
    slope: float

    def tables(self, model: Model) -> list[Counts]:
        waiting = np.arange(math.ceil(max(self.standard) / self.slope) + 1 if self.slope else 1)
        tables = np.empty((len(self.express), len(waiting), 2), np.int64)
        tables[..., EXPRESS] = np.array(self.express)[:, None]
        falling = np.subtract.outer(self.standard, waiting * self.slope).round()
        tables[..., STANDARD] = falling.clip(0, np.array(_tops(model))[:, None])
        return list(tables)


def target_shape(model: Model, target: int) -> Shape:
    """Express up to the free slots, and Standard until `target` are waiting."""
    return Shape(_express_tops(model), (target,) * len(model.days), 1.0)


@lru_cache(maxsize=1)
def _express_tops(model: Model) -> tuple[int, ...]:
    return tuple(int(model.express_room(at)[day.capacity]) for at, day in enumerate(model.days))


def _tops(model: Model) -> list[int]:
    return [largest(day.demands[STANDARD]) for day in model.days]


class Trials:
    """Revenue on the same simulated days, or minus infinity for a shape that may break the cap."""

    def __init__(self, model: Model, max_excess: float | None, *, brief: bool = False) -> None:
        """Many short runs go quicker than a few long ones. A `brief` trial will do from a good start."""
        self.model, self.cap, self.warm_up = model, max_excess, WARM_UP
        days, runs = 560, 40
        if brief or model.is_large:
            self.warm_up = min(7 * model.lead_time, WARM_UP)
            days, runs = (56, 80) if brief else (140, 160)
        self.days = days + -days % len(model.days)
        self.requests = random_requests(model, self.days, runs, 1)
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

    def revenue_of(self, tables: Tables) -> float:
        return float(compare_tables(self.model, [tables], self.requests, self.warm_up)[0].mean())

    def best_target(self) -> Shape:
        low, high = 0, self.model.highest_limit(STANDARD)
        while True:
            step = math.ceil((high - low) / 10) or 1
            best = self.best([target_shape(self.model, target) for target in range(low, high + 1, step)])
            if step == 1:
                return best
            low, high = max(best.standard[0] - step + 1, 0), best.standard[0] + step - 1


shared_trials = lru_cache(maxsize=1)(Trials)
"""The search and the simple rule beside it try the same targets."""


def _surely_within(model: Model, tables: Tables, excess: Array, days: int, cap: float | None) -> bool:
    """`excess` is the mean of each run. A batch that fits on the day that it is due is never trucked."""
    if cap is None or excess.mean() + _margin(excess) + 3 / (days * len(excess)) <= cap:
        return True
    if model.has_cancellations or model.overbooks_express:
        return not any(table.any() for table in tables)
    due_days = itertools.islice(itertools.cycle(model.days), model.lead_time - 1, None)
    return all(table[:, STANDARD].max() <= day.capacity for table, day in zip(tables, due_days, strict=False))


def _margin(run_means: Array) -> float:
    return 2 * float(run_means.std(ddof=1)) / math.sqrt(len(run_means))


def best_shape(model: Model, fixed: Result, max_excess: float | None, before: Shape | None = None) -> Shape:
    """A pattern search, from the best single target, the fixed limits, or the shape for the period `before`."""
    waiting = fixed.carry_over
    start = Shape(tuple(fixed.limits[:, EXPRESS].tolist()), tuple(fixed.limits[:, STANDARD].tolist()), 0.0)
    sloped, step = [_tilted(start, slope, waiting) for slope in (0.5, 1.0)], max(model.capacity // 16, 1)
    if before:
        trials, step, least = Trials(model, max_excess, brief=True), max(step // 2, 1), _LEAST_GAIN * 10
    else:
        trials, least = shared_trials(model, max_excess), _LEAST_GAIN
    simple = before or trials.best_target()
    shape = trials.best([start, simple, *sloped, *(each._replace(express=simple.express) for each in sloped)])
    for _ in range(_MOST_ROUNDS):
        near, now = list(_near(model, shape, step, waiting)), trials.revenues[shape]
        best = trials.best([shape, *near])
        if gains := [each for each in near if trials.revenues[each] > now and each.slope == shape.slope]:
            express, standard = (np.sign(sum(np.subtract(each[at], shape[at]) for each in gains)) for at in (0, 1))
            best = trials.best([best, _moved(model, shape, step * express, step * standard)])
        if trials.revenues[best] > now + least * abs(now) or (now == -math.inf < trials.revenues[best]):
            shape = best
        elif step > 1 and not before:
            step //= 2
        else:
            break
    return shape


def _tilted(shape: Shape, slope: float, waiting: float) -> Shape:
    """About the usual number waiting."""
    rise = round((slope - shape.slope) * waiting)
    return Shape(shape.express, tuple(limit and max(limit + rise, 0) for limit in shape.standard), slope)


def _moved(model: Model, shape: Shape, express: Counts | int, standard: Counts | int) -> Shape:
    limits = np.add(shape.express, express).clip(0, _express_tops(model)), np.add(shape.standard, standard).clip(0)
    return Shape(tuple(limits[0].tolist()), tuple(limits[1].tolist()), shape.slope)


def _near(model: Model, shape: Shape, step: int, waiting: float) -> Iterator[Shape]:
    period = len(model.days)
    for sign in (step, -step):
        for days in (np.ones(period, np.int64), *np.eye(period, dtype=np.int64)):
            yield from (_moved(model, shape, sign * days, 0), _moved(model, shape, 0, sign * days))
        yield _moved(model, shape, sign, -sign)
        yield _moved(model, shape, 4 * sign, 0)
    yield from (_tilted(shape, slope, waiting) for slope in (0.25, 0.5, 0.75, 1.0))


class Measurement(NamedTuple):
    result: Result
    """Revenue is that of the fixed limits, plus the lead over them on the same days: far surer than its level."""
    more_trucked: float
    """Than the fixed limits, on those days."""
    within_cap: bool
    """Whether the cap is surely met."""


def measured(model: Model, tables: Tables, fixed: Result, max_excess: float | None) -> Measurement:
    period, seed = len(model.days), 2
    requests = random_requests(model, _CHECK_DAYS + -_CHECK_DAYS % period, _CHECK_RUNS, seed)
    log, steady = run_tables(model, tables, requests, seed), run(model, fixed.limits, requests, seed)
    lead = (log.revenue(model) - steady.revenue(model)).mean(axis=0)
    excess, chance, waiting = (float(daily.mean()) for daily in (log.trucked, log.trucked > 0, log.waiting))
    result = replace(
        averaged(model, fixed.limits, [Flow(log.arrived.mean(axis=(1, 2)).tolist(), excess, chance, waiting)] * period),
        revenue=fixed.revenue + float(lead.mean()),
        revenue_error=max(_margin(lead) + fixed.revenue_error, 0.01),
    )
    within_cap = _surely_within(model, tables, log.trucked.mean(axis=0), len(log.trucked), max_excess)
    return Measurement(result, float(np.mean(log.trucked - steady.trucked)), within_cap)
