"""Morning limits: each day's limits, set by the number of Standard containers waiting in the yard."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.demand import Array, Counts, largest
from cfcm_xl.core.model import EXPRESS, STANDARD, Model
from cfcm_xl.core.yard.morning_flows import DayUnderTable, Tables, evaluate_tables
from cfcm_xl.core.yard.result import Result, better, evaluate_limits

from .by_day import limits_by_day
from .cap import raise_penalty
from .morning_proven import best_tables
from .morning_simulated import best_shape, measured, target_shape
from .search import meets

_PROVEN_WITHIN = 1e-7
"""Tables are proven best if no rule can earn this share more. Policy iteration leaves a gap of about that size."""
_PENALTIES_TRIED = 14
"""Each costs a few rounds of policy iteration. They are the only way to fill the room under a cap, so they are many."""


def best_mornings(model: Model, max_excess: float | None = None, fixed: Result | None = None) -> Result:
    """Return the best morning limits. With lead time 2 they are proven best, unless a cap binds.

    Otherwise they are the best found, and never earn less than the best `fixed` limits, which need not be given.
    """
    if model.product_names:
        raise CfcmError("morning limits do not combine with Products. Use fixed limits.")
    if model.trucking_pays:
        raise CfcmError(
            f"morning limits need trucking that costs more than it earns, but the penalty is {show(model.penalty)} "
            f"and a fare is {show(max(model.fares))}. Check the penalty, or use fixed limits."
        )
    first = model.first_day
    if first:
        fixed = fixed.starting_on(first) if fixed else None
        return best_mornings(model.starting_on(first), max_excess, fixed).starting_on(-first)

    if model.lead_time == 2:
        return _by_policy_iteration(model, max_excess, fixed)
    fixed = fixed or limits_by_day(model, max_excess)
    if model.lead_time == 1:  # Nothing ever waits.
        return replace(_with_tables(model, fixed, _as_tables(fixed)), proven=len(model.days) == 1)
    return _by_simulation(model, max_excess, fixed)


def _as_tables(fixed: Result) -> list[Counts]:
    """Return fixed limits as tables of one row."""
    return list(fixed.limits[:, np.newaxis])


def _by_policy_iteration(model: Model, max_excess: float | None, fixed: Result | None) -> Result:
    tables, days, values, ceiling = best_tables(model)
    best = _exact(model, tables, days)
    if max_excess is None or meets(best.excess, max_excess):
        proven = _reaches(best.revenue, ceiling)
        return replace(best, proven=proven, values=tuple(values) if proven else ())
    if fixed:
        return _best_within_cap(model, max_excess, _exact(model, _as_tables(fixed)), values[0])
    # Fixed limits under a cap take a long search, which is needless if the tables beat even those without one.
    closed = evaluate_limits(model, model.every_day((0, 0)))
    best = _best_within_cap(model, max_excess, _exact(model, _as_tables(closed)), values[0])
    if best.revenue >= limits_by_day(model).revenue:
        return best
    return better(_exact(model, _as_tables(limits_by_day(model, max_excess))), best)


def _reaches(revenue: float, ceiling: float) -> bool:
    return revenue >= ceiling - _PROVEN_WITHIN * abs(ceiling)


def _best_within_cap(model: Model, max_excess: float, best: Result, values: Array) -> Result:
    """Improve on a `best` that meets the cap. Each penalty that is tried also bounds what any rule within it earns."""
    ceiling = math.inf

    def meets_cap(penalty: float) -> bool:
        nonlocal best, ceiling, values
        found = best_tables(replace(model, penalty=penalty), values)
        values = found.values[0]
        ceiling = min(ceiling, found.ceiling + (penalty - model.penalty) * max_excess)
        result = _exact(model, found.tables, found.days)
        if not meets(result.excess, max_excess):
            return False
        if result.revenue > best.revenue:
            best = result
        return True

    raise_penalty(model, meets_cap, _PENALTIES_TRIED, is_done=lambda: _reaches(best.revenue, ceiling))
    return best


def _by_simulation(model: Model, max_excess: float | None, fixed: Result) -> Result:
    tables = best_shape(model, fixed, max_excess).tables(model)
    found = measured(model, tables, fixed, max_excess)
    if found.within_cap and found.result.revenue > fixed.revenue:
        return _with_tables(model, found.result, tables)
    # As tables, the fixed limits refuse Express that would push a due container out. That never earns less, and never
    # trucks more.
    tables = _as_tables(fixed)
    found = measured(model, tables, fixed, max_excess)
    return _with_tables(model, replace(found.result, excess=max(fixed.excess + found.more_trucked, 0.0)), tables)


def tables_by_period(models: Sequence[Model], max_excess: float | None, fixed: Sequence[Result]) -> Iterator[Tables]:
    """Give the tables for each period of a backtest. Where they come from simulation, each starts from the last."""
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
    """Return the highest Express limit that takes no slot from a container due today, allowing for no-shows."""
    return int(model.express_room(day)[max(model.days[day].capacity - due, 0)])


def _exact(model: Model, tables: Tables, days: Sequence[DayUnderTable] = ()) -> Result:
    return _with_tables(model, evaluate_tables(model, tables, days), tables)


def _with_tables(model: Model, result: Result, tables: Tables) -> Result:
    """Return the result with tables that run to the most that can wait, and on while the Standard limit changes."""
    shown = []
    for day, (table, most) in enumerate(zip(tables, _most_waiting(model, tables), strict=True)):
        last_change = np.flatnonzero(np.diff(table[:, STANDARD])).max(initial=-1) + 1
        waiting = np.arange(max(most, last_change) + 1)
        rows = table.take(waiting, axis=0, mode="clip")
        if model.lead_time == 2:
            free = (model.days[day].capacity - waiting).clip(0)
            rows[:, EXPRESS] = np.minimum(rows[:, EXPRESS], model.express_room(day)[free])
        shown.append(rows)
    return replace(result, limits=np.array([rows[0] for rows in shown]), tables=tuple(shown), by_day=())


def _most_waiting(model: Model, tables: Tables) -> list[int]:
    """Return a bound for each morning: as if every request came, and Express took all the slots that it may."""
    period = len(tables)
    most = [0] * period
    while True:
        before = most.copy()
        for number, (day, table) in enumerate(zip(model.days, tables, strict=True)):
            waiting = np.arange(most[number] + 1)
            express, standard = table.take(waiting, axis=0, mode="clip").T
            sure_slots = 0 if day.cancelled else day.capacity
            free = (sure_slots - np.minimum(express, largest(day.demands[EXPRESS]))).clip(0)
            left = waiting + standard - free
            if model.lead_time == 2:  # Yesterday's containers do not wait again.
                left = np.minimum(left, standard)
            recent = (tables[(number - age) % period] for age in range(model.lead_time - 1))
            all_batches = sum(int(each[:, STANDARD].max()) for each in recent)
            tomorrow = (number + 1) % period
            most[tomorrow] = max(most[tomorrow], min(int(left.max()), all_batches))
        if most == before:
            return most
