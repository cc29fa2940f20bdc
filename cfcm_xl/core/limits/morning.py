"""Morning limits: each day's limits, set by the number of Standard containers waiting in the yard."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.demand import Array, largest
from cfcm_xl.core.model import EXPRESS, STANDARD, Model
from cfcm_xl.core.yard.morning_flows import DayUnderTable, Tables, evaluate_tables
from cfcm_xl.core.yard.result import Result

from .by_day import limits_by_day
from .cap import raise_penalty
from .morning_proven import best_tables
from .morning_simulated import best_shape, measured, shared_trials, target_shape
from .search import meets

_CLOSE, _CLOSED_GAP = 0.001, 1e-7
_PENALTIES_TRIED = 14


def best_mornings(model: Model, max_excess: float | None = None, fixed: Result | None = None) -> Result:
    """Proven best with lead time 2, unless a cap binds. Otherwise the best found, and never below the best `fixed`
    limits, which need not be known."""
    if model.product_names:
        raise CfcmError("morning limits do not combine with Products. Use fixed limits.")
    if model.trucking_pays:
        raise CfcmError(
            f"morning limits need trucking that costs more than it earns, but the penalty is {show(model.penalty)} "
            f"and a fare is {show(max(model.fares))}. Check the penalty, or use fixed limits."
        )
    if first := model.first_day:
        return best_mornings(model.starting_on(first), max_excess, fixed and fixed.starting_on(first)).starting_on(
            -first
        )
    if model.lead_time == 2:
        tables, days, values, ceiling = best_tables(model)
        if meets((best := _exact(model, tables, days)).excess, max_excess):
            proven = best.revenue >= ceiling - 1e-7 * abs(ceiling)
            return replace(best, proven=proven, values=tuple(values) if proven else ())
    fixed = fixed or limits_by_day(model, max_excess)
    steady = list(fixed.limits[:, None])
    if model.lead_time == 1:
        return replace(_with_tables(model, fixed, steady), proven=len(steady) == 1)
    if model.lead_time == 2:
        assert max_excess is not None
        return _best_within_cap(model, max_excess, _exact(model, steady), values[0])
    tables = best_shape(model, fixed, max_excess).tables(model)
    found = measured(model, tables, fixed, max_excess)
    if found.within_cap and found.result.revenue > fixed.revenue:
        return _with_tables(model, found.result, tables)
    # Refusing Express that would push a due container out never earns less, and never trucks more.
    found = measured(model, steady, fixed, max_excess)
    return _with_tables(model, replace(found.result, excess=max(fixed.excess + found.more_trucked, 0.0)), steady)


def _best_within_cap(model: Model, max_excess: float, best: Result, values: Array) -> Result:
    """From a `best` so far that meets the cap. Each penalty that is tried also bounds what any rule within it earns."""
    ceiling = math.inf

    def attempt(penalty: float) -> bool:
        nonlocal best, ceiling, values
        found = best_tables(replace(model, penalty=penalty), values)
        result, values = _exact(model, found.tables, found.days), found.values[0]
        ceiling = min(ceiling, found.ceiling + (penalty - model.penalty) * max_excess)
        if (within_cap := meets(result.excess, max_excess)) and result.revenue > best.revenue:
            best = result
        return within_cap

    raise_penalty(model, attempt, _PENALTIES_TRIED, lambda: best.revenue >= ceiling - _CLOSED_GAP * abs(ceiling))
    return best


def tables_by_period(models: Sequence[Model], max_excess: float | None, fixed: Sequence[Result]) -> Iterator[Tables]:
    """For a backtest, which needs no revenue. Where tables come from simulation, each starts from the one before."""
    first, shape = models[0].first_day, None
    for model, plan in zip(models, fixed, strict=True):
        if model.lead_time <= 2:
            yield best_mornings(model, max_excess, plan).tables
            continue
        turned = model.starting_on(first)
        shape = best_shape(turned, plan.starting_on(first), max_excess, shape or target_shape(turned, model.capacity))
        tables = shape.tables(turned)
        yield tables[-first:] + tables[:-first]


def express_room(model: Model, day: int, due: int) -> int:
    """Express gets no slot that a container due today needs, but for the overbooking that no-shows allow."""
    return int(model.express_room(day)[max(model.days[day].capacity - due, 0)])


def simple_target(model: Model, plan: Result, max_excess: float | None) -> int | None:
    """The N in "Express up to the free slots, and Standard until N are waiting", if within 0.1% of `plan`."""
    if model.lead_time == 1 or model.overbooks_express or not any(table[:, STANDARD].any() for table in plan.tables):
        return None
    if model.lead_time > 2:
        first = model.first_day
        trials = shared_trials(model.starting_on(first), max_excess)
        simple = trials.best_target()
        close = trials.revenues[simple] >= trials.revenue_of(plan.starting_on(first).tables) - _CLOSE * plan.revenue
        return simple.standard[0] if close else None

    @cache
    def revenue(target: int) -> float:
        found = evaluate_tables(model, target_shape(model, max(target, 0)).tables(model))
        return found.revenue if meets(found.excess, max_excess) else -target

    target = int(plan.limits[:, STANDARD].max())
    for step in (8, 1, -8, -1):
        while target + step > 0 and revenue(target + step) > revenue(target) + 1e-9 * plan.revenue:
            target += step
    return target if revenue(target) >= (1 - _CLOSE) * plan.revenue else None


def _exact(model: Model, tables: Tables, days: Sequence[DayUnderTable] = ()) -> Result:
    return _with_tables(model, evaluate_tables(model, tables, days), tables)


def _with_tables(model: Model, result: Result, tables: Tables) -> Result:
    """Each table runs to the most that can be waiting, and on while its Standard limit still changes."""
    shown = []
    for day, (table, most) in enumerate(zip(tables, _most_waiting(model, tables), strict=True)):
        waiting = range(max(most, np.flatnonzero(np.diff(table[:, STANDARD])).max(initial=-1) + 1) + 1)
        rows = table.take(waiting, axis=0, mode="clip")
        if model.lead_time == 2:
            free = (model.days[day].capacity - np.array(waiting)).clip(0)
            rows[:, EXPRESS] = np.minimum(rows[:, EXPRESS], model.express_room(day)[free])
        shown.append(rows)
    return replace(result, limits=np.array([rows[0] for rows in shown]), tables=tuple(shown), by_day=())


def _most_waiting(model: Model, tables: Tables) -> list[int]:
    """A bound for each morning: as if every request came, and Express took all the slots that it may."""
    period, most = len(tables), [0] * len(tables)
    while True:
        before = most.copy()
        for at, (day, table) in enumerate(zip(model.days, tables, strict=True)):
            waiting = np.arange(most[at] + 1)
            express, standard = table.take(waiting, axis=0, mode="clip").T
            left = (
                waiting
                + standard
                - ((0 if day.cancelled else day.capacity) - np.minimum(express, largest(day.demands[EXPRESS]))).clip(0)
            )
            batches = sum(int(tables[(at - age) % period][:, STANDARD].max()) for age in range(model.lead_time - 1))
            tomorrow = int((np.minimum(left, standard) if model.lead_time == 2 else left).max())
            most[(at + 1) % period] = max(most[(at + 1) % period], min(tomorrow, batches))
        if most == before:
            return most
