"""Containers, not money: what given booking limits do on each day, by the smallest chain that fits the lead times."""

from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from cfcm_xl.core.demand import Array, largest
from cfcm_xl.core.model import Limits, Model, ModelDay

from .arrivals import Arrivals, arrivals
from .band import topped_up
from .chain import solve_chain
from .deadlines import by_deadline
from .step import Yard, mean

Days: TypeAlias = tuple[ModelDay, ...]
FrozenLimits: TypeAlias = tuple[tuple[int, ...], ...]

_MAX_WORK = 2.1e10
"""Multiplications to fold the chain's levels for one set of limits: about a second."""
_MOST_TOPPED_UP = 4_000


class Flow(NamedTuple):
    """Long-run means for one day."""

    volumes: Sequence[float]
    """By product."""
    excess: float
    trucking_chance: float
    carried_in: float
    risks: Sequence[Array] = ()
    """By product: the chance that one more container leads to one more by truck, on a day with 0, 1, ... arrived.
    Beyond the end, the last holds."""


def frozen(limits: Limits) -> FrozenLimits:
    return tuple(map(tuple, limits.tolist()))


def flows(model: Model, limits: Limits, *, rough: bool = False) -> tuple[Flow, ...]:
    """Raises TooLargeError if no chain can be solved in reasonable time. `rough` flows have the digits that a report
    shows, and prove nothing."""
    return cached_flows(model.days, model.lead_times, frozen(limits), rough)


@lru_cache(maxsize=512)
def cached_flows(days: Days, lead_times: tuple[int, ...], limits: FrozenLimits, rough: bool) -> tuple[Flow, ...]:
    """Prices play no part, so searches that differ only in them share these results."""
    inputs = [arrivals(day, lead_times, own) for day, own in zip(days, limits, strict=True)]
    capacity, period = max(day.capacity for day in days), len(days)
    trucked, carried = [each.overflow for each in inputs], [0.0] * period
    # A batch's containers beyond the slots of its whole lead time are sure to go by truck, so they need no states.
    for at, each in enumerate(inputs):
        for lead_time, batch in each.batches.items():
            if len(tail := batch[lead_time * capacity + 1 :]) > 2:
                each.batches[lead_time] = np.append(batch[: -len(tail)], (tail.sum(), 0))
                surplus = mean(tail)
                trucked[(at + lead_time - 1) % period] += surplus
                for age in range(1, lead_time):
                    carried[(at + age) % period] += surplus
    results = []
    for at, (each, yard) in enumerate(zip(inputs, solve_yards(inputs, capacity, rough), strict=True)):
        due = yard.due[1:]
        short = each.free.cumsum().take(np.arange(len(due)), mode="clip")  # [n]: the chance of at most n free slots
        excess, chance = trucked[at] + float(due @ short.cumsum()), float(due @ short)
        if len(each.beyond) > 1:
            chance += float(each.beyond[1:].sum() * (1 - due.sum()))
        risks = _risks(days[at], lead_times, each, yard)
        results.append(Flow(each.volumes, excess, min(chance, 1.0), carried[at] + yard.carried_in, risks))
    return tuple(results)


def solve_yards(inputs: Sequence[Arrivals], capacity: int, rough: bool = False) -> list[Yard]:
    batches, free = inputs[0].batches, inputs[0].free
    if not batches:  # nothing ever waits
        return [Yard(np.ones(1), each.free[:0:-1], 0.0, np.zeros(len(each.free)), {}) for each in inputs]
    longest = max(batches)
    if len(batches) == 1:
        fold = _is_small_enough(longest, min(len(batches[longest]) - 2, longest * capacity), len(free) - 1)
        slots = [each.free for each in inputs]
        return solve_chain([each.batches[longest] for each in inputs], slots, longest, fold=fold, rough=rough)
    if set(batches) == {longest - 1, longest} and (longest - 1) * sum(map(len, batches.values())) <= _MOST_TOPPED_UP:
        return [topped_up(batches[longest], batches[longest - 1][:-1], free, longest)]
    return [by_deadline(batches, free)]


def _risks(day: ModelDay, lead_times: Sequence[int], today: Arrivals, yard: Yard) -> list[Array]:
    same_day = np.zeros(day.capacity + 1)
    same_day[-len(today.free) :] = yard.slot_risk[::-1]
    same_day[-1] = 1
    if day.cancelled:
        same_day += day.cancelled * (1 - same_day)
    risks = [same_day if lead_time == 1 else yard.batch_risks[lead_time] for lead_time in lead_times]
    for product, lead_time in enumerate(lead_times):
        if lead_times.count(lead_time) > 1:  # the risk is by their sum: average over the others
            others = (today.by_product[at] for at, same in enumerate(lead_times) if same == lead_time and at != product)
            chances = reduce(np.convolve, others)
            risks[product] = np.correlate(np.pad(risks[product], (0, len(chances) - 1), "edge"), chances)
    return risks


def is_surely_exact(model: Model) -> bool:
    """For Express and Standard: whether the chain is small enough to fold, for any limits that a search tries."""
    if model.lead_time <= 2 or len(model.days) > 1:
        return True
    express, standard = model.days[0].demands
    slots = max(model.capacity - (0 if express.no_shows else int(express.probabilities.nonzero()[0][0])), 1)
    return _is_small_enough(model.lead_time, min(largest(standard), model.lead_time * model.capacity), slots)


def _is_small_enough(lead_time: int, containers: int, slots: int) -> bool:
    return (lead_time - 2) * containers * slots * (containers + slots) <= _MAX_WORK
