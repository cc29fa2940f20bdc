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
from .coarse import grid_step, solve_coarsely
from .deadlines import by_deadline
from .solution import Yard, mean

Days: TypeAlias = tuple[ModelDay, ...]
FrozenLimits: TypeAlias = tuple[tuple[int, ...], ...]

_MAX_WORK = 2.1e10
"""Folding the chain's levels may take so many multiplications for one set of limits, which is about a second."""
_MOST_TOPPED_UP = 4_000
"""The chain for two neighbouring lead times may have so many states. It must fit as a matrix if it does not settle."""
_MOST_CACHED = 512
"""So many results are kept, which covers the searches of one report. More would only cost memory."""

cached_arrivals = lru_cache(maxsize=128)(arrivals)
"""Most steps of a search change only a few days' limits. These arrays are shared, and must not be changed."""


class Flow(NamedTuple):
    """The long-run means of one day."""

    volumes: Sequence[float]
    """By product: E(D_E) and E(D_S), of equations (5) and (6), less any no-shows."""
    excess: float
    """E(E_S), of equation (20)."""
    trucking_chance: float
    """P(E_S > 0), of equation (8)."""
    carried_in: float
    """E(R_S)."""
    marginals: Sequence[Array] = ()
    """By product: the marginal excess of one more container, on a day with 0, 1, ... arrived. Beyond the end, the last
    entry holds."""


def frozen(limits: Limits) -> FrozenLimits:
    return tuple(map(tuple, limits.tolist()))


def flows(model: Model, limits: Limits, *, coarse: bool = False) -> tuple[Flow, ...]:
    """Return each day's flow, or raise `TooLargeError` if no chain can be solved in reasonable time.

    On a large corridor, `coarse` flows are from a coarser grid. They steer a search, and prove nothing.
    """
    return cached_flows(model.days, model.lead_times, frozen(limits), grid_step(model) if coarse else 1)


@lru_cache(maxsize=_MOST_CACHED)
def cached_flows(days: Days, lead_times: tuple[int, ...], limits: FrozenLimits, step: int) -> tuple[Flow, ...]:
    """Return `flows`. Prices play no part, so searches that differ only in them share these results."""
    inputs = [cached_arrivals(day, lead_times, own) for day, own in zip(days, limits, strict=True)]
    capacity = max(day.capacity for day in days)
    surely_trucked, surely_waiting = _cut_off_batches(inputs, capacity)
    results = []
    for number, yard in enumerate(solve_yards(inputs, capacity, step)):
        today, due = inputs[number], yard.due[1:]
        too_few = today.free.cumsum().take(np.arange(len(due)), mode="clip")  # [n]: the chance of at most n free slots
        trucking_chance = float(due @ too_few)
        if len(today.beyond) > 1:  # Express alone may overflow, also if nothing else is due.
            trucking_chance += float(today.beyond[1:].sum() * (1 - due.sum()))
        results.append(
            Flow(
                volumes=today.volumes,
                excess=surely_trucked[number] + float(due @ too_few.cumsum()),
                trucking_chance=min(trucking_chance, 1.0),
                carried_in=surely_waiting[number] + yard.carried_in,
                marginals=_marginals(days[number], lead_times, today, yard),
            )
        )
    return tuple(results)


def _cut_off_batches(inputs: list[Arrivals], capacity: int) -> tuple[list[float], list[float]]:
    """Shorten each batch to the slots of its whole lead time. Containers beyond those surely go by truck.

    They then need no states. Return, for each day, the mean number that go by truck and that wait outside the chain.
    """
    period = len(inputs)
    trucked, waiting = [today.overflow for today in inputs], [0.0] * period
    for day, today in enumerate(inputs):
        for lead_time, batch in today.batches.items():
            tail = batch[lead_time * capacity + 1 :]
            if len(tail) <= 2:  # The shortened batch ends with one state for the tail, and the spare zero.
                continue
            shortened = np.append(batch[: -len(tail)], (tail.sum(), 0))
            inputs[day] = inputs[day]._replace(batches=inputs[day].batches | {lead_time: shortened})
            surplus = mean(tail)
            trucked[(day + lead_time - 1) % period] += surplus
            for age in range(1, lead_time):
                waiting[(day + age) % period] += surplus
    return trucked, waiting


def solve_yards(inputs: Sequence[Arrivals], capacity: int, step: int = 1) -> list[Yard]:
    """Return the yard on each day, from a grid with such a `step`.

    Only a model of one day can have several lead times above 1, and its step is 1.
    """
    batches, free = inputs[0].batches, inputs[0].free
    if not batches:  # Nothing ever waits.
        return [Yard(np.ones(1), today.free[:0:-1], 0.0, np.zeros(len(today.free)), {}) for today in inputs]
    longest = max(batches)
    if len(batches) == 1:
        standard, slots = [today.batches[longest] for today in inputs], [today.free for today in inputs]
        if step > 1:
            return solve_coarsely(standard, slots, longest, step)
        fold = _is_small_enough(longest, min(len(batches[longest]) - 2, longest * capacity), len(free) - 1)
        return solve_chain(standard, slots, longest, fold=fold)
    states = (longest - 1) * sum(len(batch) for batch in batches.values())
    if set(batches) == {longest - 1, longest} and states <= _MOST_TOPPED_UP:
        return [topped_up(batches[longest], batches[longest - 1][:-1], free, longest)]
    return [by_deadline(batches, free)]


def _marginals(day: ModelDay, lead_times: Sequence[int], today: Arrivals, yard: Yard) -> list[Array]:
    """Return `Flow.marginals`. A container that leaves today takes a slot away, or goes by truck if there is none."""
    same_day = np.zeros(day.capacity + 1)
    same_day[-len(today.free) :] = yard.slot_marginals[::-1]
    same_day[-1] = 1
    if day.cancelled:
        same_day += day.cancelled * (1 - same_day)
    marginals = []
    for product, lead_time in enumerate(lead_times):
        own = same_day if lead_time == 1 else yard.batch_marginals[lead_time]
        alike = [other for other, its in enumerate(lead_times) if its == lead_time and other != product]
        if alike:  # The marginals then run by the sum of these products, so the others are averaged out.
            chances = reduce(np.convolve, (today.by_product[other] for other in alike))
            own = np.correlate(np.pad(own, (0, len(chances) - 1), "edge"), chances)
        marginals.append(own)
    return marginals


def is_surely_exact(model: Model) -> bool:
    """Tell whether the chain of Express and Standard is small enough to fold, for any limits that a search tries."""
    if model.lead_time <= 2 or len(model.days) > 1:
        return True
    express, standard = model.days[0].demands
    fewest_express = 0 if express.no_shows else int(express.probabilities.nonzero()[0][0])
    slots = max(model.capacity - fewest_express, 1)
    return _is_small_enough(model.lead_time, min(largest(standard), model.lead_time * model.capacity), slots)


def _is_small_enough(lead_time: int, containers: int, slots: int) -> bool:
    return (lead_time - 2) * containers * slots * (containers + slots) <= _MAX_WORK
