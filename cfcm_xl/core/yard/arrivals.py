"""A day and its limits become the chain's input: the accepted demands of equations (1) to (3), and the free slots.

Every exact method starts here, so this is the one place where no-shows and cancelled departures enter the chain.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.demand import Array, accepted, arriving_mean
from cfcm_xl.core.model import ModelDay
from cfcm_xl.core.no_shows import thinned

from .solution import mean

_NO_CONTAINERS = np.ones(1)
_NEVER = np.zeros(1)


class Arrivals(NamedTuple):
    """Arrays hold the chances of 0, 1, 2, ... containers or slots."""

    volumes: list[float]
    """By product: the mean number of containers that arrive."""
    by_product: list[Array]
    """The distributions of D_E and D_S, less any no-shows."""
    batches: dict[int, Array]
    """By lead time, from 2 up. Each ends with a spare zero, so that "one more container" is always a state."""
    free: Array
    """The slots that the containers of lead time 1 leave, up to the most that they ever do."""
    beyond: Array
    """The chance that those containers fill the slots exactly, or pass them by 1, 2, ..."""

    @property
    def overflow(self) -> float:
        """Return the mean number of containers of lead time 1 that go by truck, even if nothing else is due."""
        return mean(self.beyond) if len(self.beyond) > 1 else 0.0

    def trucked(self, due: Array) -> Array:
        """Return the chances that E_S is 1, 2, ..., as in (7), given those that 1, 2, ... from the yard are `due`."""
        balance = np.concatenate((self.free[:0:-1], self.beyond))
        return np.convolve(balance, np.append(1 - due.sum(), due))[len(self.free) :]


def arrivals(day: ModelDay, lead_times: Sequence[int], limits: Sequence[int], due: int = 0) -> Arrivals:
    """Return the arrivals under `limits`, which are by product.

    `due` containers from the yard may be known to need a slot today, at most its capacity. `free` is then (15)'s S.
    """
    by_product = [
        thinned(accepted(demand, limit), demand.no_shows) for demand, limit in zip(day.demands, limits, strict=True)
    ]
    merged: dict[int, Array] = {}
    for lead_time, chances in zip(lead_times, by_product, strict=True):
        merged[lead_time] = np.convolve(merged[lead_time], chances) if lead_time in merged else chances
    today, slots = merged.pop(1, _NO_CONTAINERS), day.capacity - due
    beyond = today[slots:] if len(today) > slots else _NEVER
    free = np.zeros(slots + 1)
    free[max(slots + 1 - len(today), 0) :] = today[slots::-1]
    if len(beyond) > 1:
        free[0] = beyond.sum()
    if day.cancelled:  # then there are no slots, also for those that are due
        free *= 1 - day.cancelled
        free[0] += day.cancelled
        if_it_runs = beyond
        beyond = day.cancelled * np.concatenate((np.zeros(due), today))
        beyond[: len(if_it_runs)] += (1 - day.cancelled) * if_it_runs
    return Arrivals(
        volumes=[arriving_mean(demand, limit) for demand, limit in zip(day.demands, limits, strict=True)],
        by_product=by_product,
        batches={lead_time: np.concatenate((chances, _NEVER)) for lead_time, chances in merged.items()},
        free=free[: free.nonzero()[0][-1] + 1],
        beyond=beyond,
    )
