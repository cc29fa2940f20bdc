"""A day and its limits as the chain's input. Every exact method starts here, and so do no-shows and
cancelled departures."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, accepted, arriving_mean
from cfcm_xl.core.model import ModelDay
from cfcm_xl.core.no_shows import thinned

from .step import mean

_NONE, _NEVER = np.ones(1), np.zeros(1)


class Arrivals(NamedTuple):
    """Arrays hold the chances of 0, 1, 2, ... containers or slots."""

    volumes: list[float]
    """By product: the mean number of containers that arrive."""
    by_product: list[Array]
    batches: dict[int, Array]
    """By lead time, from 2 up. Each ends with a spare zero, so that "one more container" is always a state."""
    free: Array
    """The slots that the containers of lead time 1 leave, up to the most that they ever do."""
    beyond: Array
    """The chance that those containers fill the slots exactly, or pass them by 1, 2, ..."""

    @property
    def overflow(self) -> float:
        """The mean number of them that go by truck."""
        return mean(self.beyond) if len(self.beyond) > 1 else 0.0

    def trucked(self, due: Array) -> Array:
        """The chance that 1, 2, ... go by truck, given the chances that 1, 2, ... others are `due` today."""
        balance = np.concatenate((self.free[:0:-1], self.beyond))
        return np.convolve(balance, np.append(1 - due.sum(), due))[len(self.free) :]


def arrivals(day: ModelDay, lead_times: Sequence[int], limits: Sequence[int], due: int = 0) -> Arrivals:
    """`limits` are by product. `due` containers from the yard are known to need a slot today, at most its capacity."""
    by_product = [
        thinned(accepted(demand, limit), demand.no_shows) for demand, limit in zip(day.demands, limits, strict=True)
    ]
    merged: dict[int, Array] = {}
    for lead_time, chances in zip(lead_times, by_product, strict=True):
        merged[lead_time] = np.convolve(merged[lead_time], chances) if lead_time in merged else chances
    today, slots = merged.pop(1, _NONE), day.capacity - due
    beyond = today[slots:] if len(today) > slots else _NEVER
    free = np.zeros(slots + 1)
    free[max(slots + 1 - len(today), 0) :] = today[slots::-1]
    if len(beyond) > 1:
        free[0] = beyond.sum()
    if day.cancelled:  # then there are no slots, also for those that are due
        free *= 1 - day.cancelled
        free[0] += day.cancelled
        beyond, running = day.cancelled * np.concatenate((np.zeros(due), today)), beyond
        beyond[: len(running)] += (1 - day.cancelled) * running
    return Arrivals(
        [arriving_mean(demand, limit) for demand, limit in zip(day.demands, limits, strict=True)],
        by_product,
        {lead_time: np.concatenate((chances, _NEVER)) for lead_time, chances in merged.items()},
        free[: free.nonzero()[0][-1] + 1],
        beyond,
    )
