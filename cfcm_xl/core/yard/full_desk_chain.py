"""The chain of a desk that stops when full, which refuses whatever could not leave in time by the planned slots.

Each day, Standard books first: until the *Standard stop* is in the yard, waiting plus accepted today, and no further
than the departures within its lead time can take. Express books next, while every container can still leave by its
deadline. Then no-shows and a cancelled departure become known, and the day loads as always.

A state is the number waiting for each deadline, and the first state is the empty yard. With lead time 2 it is the
paper's R_S, as for morning limits. `s` is the number of Standard bookings that the day accepts.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cfcm_xl.core.demand import Array, Counts, Demand, arriving_means, chances_above, largest
from cfcm_xl.core.model import EXPRESS, STANDARD, Limits, Model
from cfcm_xl.core.no_shows import binomials

from .solution import TooLargeError

Rooms: TypeAlias = NDArray[np.int32]
"""These are counts as [state, s], in 32 bits because there may be millions."""

_MOST_STATES = 1_000
_MOST_OUTCOMES = 2_000_000
"""Above lead time 2, a day may have so many states, and so many outcomes of a state with both classes' bookings. One
stop then takes up to about a twentieth of a second. More would make larger corridors exact, and their search slow."""
_MOST_CELLS = 200_000
"""The states are picked from a grid of at most so many cells. A larger one would leave too many states anyway."""


class DayUnderStop(NamedTuple):
    """One day under its stop. Every array has a row for each state."""

    volumes: Array
    """These are E(D_E) and E(D_S) of equations (5) and (6), less no-shows, as [state, product]."""
    excess: Array
    trucking_chance: Array
    revenue: Array
    transitions: Array
    """This is the chance of each of tomorrow's states."""


class DeskDay(ABC):
    """One day of the timetable under any stop. `yards` are its states, as [state, days until due]."""

    def __init__(self, model: Model, number: int, limits: Limits, yards: Counts, tomorrows_yards: Counts) -> None:
        self.model = model
        self.day = model.days[number]
        self.tomorrows_yards = tomorrows_yards
        self.yards = yards
        self.waiting: Counts = yards.sum(axis=1)
        slots_within = model.slots_within(number)
        self.all_slots = int(slots_within[-1])
        """The departures within Standard's lead time have so many slots. A stop at that number stops nothing."""
        self.most_standard = _most_standard(model, number, limits)
        self.most_express = min(self.day.capacity, largest(self.day.demands[EXPRESS]), int(limits[number, EXPRESS]))
        spare_by_deadline = slots_within[:-1] - yards.cumsum(axis=1)
        self.spare: Counts = spare_by_deadline.min(axis=1, initial=self.most_express).clip(0)
        """Express may take so many slots without harm to those that wait."""

    def express_room(self, bookings: int) -> Rooms:
        """Return the most Express bookings that are accepted, as [state, s] for s below `bookings`."""
        left = np.subtract.outer(self.all_slots - self.waiting, np.arange(bookings), dtype=np.int32)
        return np.asarray(np.minimum(np.maximum(left, 0), self.spare[:, None], dtype=np.int32))

    def under(self, stop: int) -> DayUnderStop:
        standard = self.day.demands[STANDARD]
        room = (min(stop, self.all_slots) - self.waiting).clip(0, self.most_standard)
        booked = _accepted(standard, room)
        express_room = self.express_room(booked.shape[1])
        express_arrivals = np.einsum("ys,ys->y", booked, self._express_means[express_room])
        volumes = np.column_stack((express_arrivals, arriving_means(standard, room.astype(np.intp))))

        # Nothing is accepted that the planned slots cannot carry, so only a cancellation ever leads to the truck.
        due = self.yards[:, :1].sum(axis=1)
        excess = (due - self.day.capacity).clip(0).astype(np.float64)
        trucking_chance = (due > self.day.capacity).astype(np.float64)
        if cancelled := self.day.cancelled:
            all_due = due + express_arrivals
            no_standard_due: Array = np.ones(booked.shape[1])
            if self.model.lead_time == 1:
                all_due += volumes[:, STANDARD]
                no_standard_due = standard.no_shows ** np.arange(booked.shape[1], dtype=np.float64)
            none_new = np.einsum("ys,ys,s->y", booked, self.express_arrivals[express_room, 0], no_standard_due)
            excess += cancelled * (all_due - excess)
            trucking_chance += cancelled * (1 - (due == 0) * none_new - trucking_chance)
        revenue = volumes @ self.model.fares - self.model.penalty * excess
        return DayUnderStop(volumes, excess, trucking_chance, revenue, self.transitions(booked, express_room))

    def worth_of_stops(self, visits: Array, tomorrows_values: Array, penalty: float) -> Array:
        """Return what each stop from 0 to `all_slots` is worth from today on, apart from a constant.

        Today's states count with their `visits`, and trucking costs `penalty`.
        """
        model, (_, standard), cancelled = self.model, self.day.demands, self.day.cancelled
        express_room = self.express_room(self.most_standard + 1)
        worth = self.value_tomorrow(tomorrows_values, express_room)  # as [state, s]
        worth += ((model.fares[EXPRESS] - cancelled * penalty) * self._express_means)[express_room]
        standard_fare = model.fares[STANDARD] - (cancelled * penalty if model.lead_time == 1 else 0.0)
        one_more = np.diff(worth, axis=1)
        one_more += standard_fare * (1 - standard.no_shows)
        one_more *= chances_above(standard, self.most_standard)
        one_more *= visits[:, None]

        # Raising the stop to N + 1 accepts one more booking wherever N are in the yard.
        in_yard = np.add.outer(self.waiting.astype(np.intp), np.arange(self.most_standard))
        gains = np.bincount(in_yard.ravel(), one_more.ravel(), self.all_slots)[: self.all_slots]
        return np.append(0.0, gains.cumsum())

    @cached_property
    def _express_means(self) -> Array:
        return arriving_means(self.day.demands[EXPRESS], np.arange(self.most_express + 1, dtype=np.intp))

    @cached_property
    def express_arrivals(self) -> Array:
        """Return the chance that so many Express containers arrive, as [room, arrivals]."""
        demand, most = self.day.demands[EXPRESS], self.most_express
        booked = _accepted(demand, np.arange(most + 1))
        return booked @ binomials(demand.no_shows, most, most) if demand.no_shows else booked

    @property
    def standard_binomials(self) -> Array:
        """Return the chance that so many Standard containers arrive, as [s, arrivals]."""
        return binomials(self.day.demands[STANDARD].no_shows, self.most_standard, self.most_standard)

    def standard_arrivals(self, by_bookings: Array) -> Array:
        """Turn chances by s, along the last axis, into chances by the Standard containers that arrive."""
        size = by_bookings.shape[-1]
        return by_bookings @ self.standard_binomials[:size, :size] if self._standard_no_shows else by_bookings

    def by_standard_bookings(self, by_arrivals: Array) -> Array:
        """Turn values by the Standard containers that arrive, along the last axis, into mean values by s."""
        return by_arrivals @ self.standard_binomials.T if self._standard_no_shows else by_arrivals

    @property
    def _standard_no_shows(self) -> float:
        return self.day.demands[STANDARD].no_shows

    @abstractmethod
    def transitions(self, booked: Array, express_room: Rooms) -> Array:
        """Return the chance of each of tomorrow's states. `booked` has the chance of each s, as [state, s]."""

    @abstractmethod
    def value_tomorrow(self, values: Array, express_room: Rooms) -> Array:
        """Return the mean of the `values` of tomorrow's states, as [state, s]."""


def _accepted(demand: Demand, limits: Counts) -> Array:
    """Return the chance of so many bookings under each of the `limits`, as [limit, bookings]: equations (2) and (3)."""
    chances, bookings = demand.probabilities, np.arange(limits.max() + 1)
    table = np.where(bookings < limits[:, None], chances[bookings], 0.0)
    table[np.arange(len(limits)), limits] = chances[::-1].cumsum()[::-1][limits]
    return table


def _most_standard(model: Model, number: int, limits: Limits) -> int:
    requests = largest(model.days[number].demands[STANDARD])
    return min(requests, int(limits[number, STANDARD]), int(model.slots_within(number)[-1]))


def possible_yards(model: Model, limits: Limits) -> list[Counts]:
    """Return each day's states, or raise `TooLargeError` if there are too many at a lead time above 2."""
    period, by_day = len(model.days), []
    for number in range(period):
        booked_on = [(number - age) % period for age in range(model.lead_time - 1, 0, -1)]
        sizes = [_most_standard(model, day, limits) + 1 for day in booked_on]
        if math.prod(sizes) > _MOST_CELLS:
            raise TooLargeError
        yards = np.indices(sizes, np.int64).reshape(len(sizes), math.prod(sizes)).T
        if model.has_cancellations:  # a batch fitted when it was booked, but may since have missed a departure
            most_until_then = np.array([model.slots_within(day)[-1] for day in booked_on], np.int64)
        else:
            most_until_then = model.slots_within(number)[:-1]
        yards = yards[((yards == 0) | (yards.cumsum(axis=1) <= most_until_then)).all(axis=1)]
        outcomes = len(yards) * (_most_standard(model, number, limits) + 1) * (model.days[number].capacity + 1)
        if model.lead_time > 2 and (len(yards) > _MOST_STATES or outcomes > _MOST_OUTCOMES):
            raise TooLargeError
        by_day.append(yards)
    return by_day
