"""From a day's bookings to tomorrow's yard, for a desk that stops when full. `full_desk_chain` has the terms.

With lead time 2, only the total of the arrivals matters, which keeps the largest corridor quick. Any other lead time
goes through every outcome.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cfcm_xl.core.demand import Array, Counts
from cfcm_xl.core.model import STANDARD

from .full_desk_chain import DeskDay, Rooms


class DayByTotals(DeskDay):
    """A day with lead time 2. The states are R_S = 0, 1, 2, ..., and what passes today's slots waits for tomorrow.

    While today's Standard would fit on tomorrow's departure, it takes no room from Express, so the two classes are
    independent. Each booking beyond that leaves one slot less.
    """

    @property
    def _slots_tomorrow(self) -> int:
        return self.all_slots - self.day.capacity

    @property
    def _due_on_board(self) -> Counts:
        return np.minimum(self.waiting, self.day.capacity)

    def transitions(self, booked: Array, express_room: Rooms) -> Array:
        matrix = self._if_it_runs(booked, express_room)
        if cancelled := self.day.cancelled:  # then all of today's Standard waits
            matrix *= 1 - cancelled
            matrix[:, : booked.shape[1]] += self.standard_arrivals(cancelled * booked)
        return matrix

    def _if_it_runs(self, booked: Array, express_room: Rooms) -> Array:
        capacity, size, due = self.day.capacity, len(self.tomorrows_yards), self._due_on_board.tolist()
        to_load = np.zeros((len(booked), capacity + self.most_standard + 1))  # as [state, containers]
        for state, arrivals in self._arrivals(booked, express_room):
            row = to_load[state, due[state] : due[state] + len(arrivals)]
            row += arrivals[: len(row)]

        # Without no-shows, refused Express is just what would have left more waiting than tomorrow's slots can take.
        most = size - 1 if self.model.has_no_shows else min(size - 1, self._slots_tomorrow)
        matrix = np.zeros((len(booked), size))
        matrix[:, : most + 1] = to_load[:, capacity : capacity + most + 1]
        matrix[:, 0] += to_load[:, :capacity].sum(axis=1)
        matrix[:, most] += to_load[:, capacity + most + 1 :].sum(axis=1)
        return matrix

    def _arrivals(self, booked: Array, express_room: Rooms) -> Iterator[tuple[int, Array]]:
        """Give states with the chances that 0, 1, ... containers arrive. Those of one state may come in two parts.

        Without no-shows, Express is here taken to have all its spare slots, which `_if_it_runs` makes up for.
        """
        independent = self._slots_tomorrow + 1 if self.model.has_no_shows else booked.shape[1]
        standard = self.standard_arrivals(booked[:, :independent])
        for state, spare in enumerate(self.spare.tolist()):
            yield state, np.convolve(standard[state], self.express_arrivals[spare, : spare + 1])
        if independent < booked.shape[1]:
            for state, later in enumerate(self._after_first_bookings(booked, express_room, independent)):
                yield state, np.convolve(later, self.standard_binomials[independent, : independent + 1])

    def _after_first_bookings(self, booked: Array, express_room: Rooms, first: int) -> Array:
        """Return the chances of s being `first` or more, by how many arrive of Express and the later Standard bookings.

        They are [state, arrivals], for the states that have room for so many. It goes through s from the highest down,
        and adds one booking's arrival at each step: Horner's rule.
        """
        express, no_shows = self.express_arrivals, self.day.demands[STANDARD].no_shows
        states_with_room = np.logical_or.accumulate(booked[:, ::-1] > 0, axis=1).sum(axis=0)[::-1]  # as [s]
        totals = np.zeros((states_with_room[first], booked.shape[1] - first + self.most_express))
        for bookings in reversed(range(first, booked.shape[1])):
            part = totals[: states_with_room[bookings], : booked.shape[1] - bookings + self.most_express]
            arrives = (1 - no_shows) * part[:, :-1]
            part *= no_shows
            part[:, 1:] += arrives
            chances, rooms = booked[: len(part), bookings, None], express_room[: len(part), bookings]
            part[:, : len(express)] += chances * express[rooms]
        return totals

    def value_tomorrow(self, values: Array, express_room: Rooms) -> Array:
        capacity, bookings = self.day.capacity, express_room.shape[1]
        # This is the mean value with so many Standard containers in the yard and so much room for Express.
        by_total = values.take(np.arange(-capacity, bookings + self.most_express), mode="clip")
        after_express = sliding_window_view(by_total, self.most_express + 1) @ self.express_arrivals.T
        in_yard = np.add.outer(self._due_on_board, np.arange(bookings), dtype=np.int32)
        if self.day.demands[STANDARD].no_shows:
            means = self._with_standard_no_shows(after_express, in_yard)
        else:
            means = after_express[in_yard, express_room]
        if cancelled := self.day.cancelled:
            means *= 1 - cancelled
            means += cancelled * self.by_standard_bookings(values[:bookings])
        return np.asarray(means)

    def _with_standard_no_shows(self, after_express: Array, in_yard: Rooms) -> Array:
        """Return the mean of `after_express` as [state, s], where bookings set Express's room and arrivals the yard."""
        means = self.by_standard_bookings(after_express[in_yard, self.spare[:, None]])
        first = self._slots_tomorrow + 1
        if first <= self.most_standard:
            # Express's room then follows from the number booked into the yard, so no-shows are counted down from that.
            booked = np.arange(first, min(self.all_slots + 1, len(after_express)))
            room = np.minimum(self.all_slots - booked, self.most_express)
            absent = np.arange(self.most_standard + 1)
            by_no_shows = after_express[np.subtract.outer(booked, absent).clip(0), room[:, None]]
            chances = np.zeros((len(absent) - first, len(absent)))  # as [s - first, no-shows]
            for row, bookings in zip(chances, absent[first:].tolist(), strict=True):
                row[: bookings + 1] = self.standard_binomials[bookings, bookings::-1]
            rows = np.minimum(in_yard[:, first:] - first, len(booked) - 1)  # any more are never accepted
            means[:, first:] = (by_no_shows @ chances.T)[rows, absent[first:] - first]
        return means


class DayByOutcomes(DeskDay):
    """A day with any lead time. An outcome is a state, with the Express and the Standard containers that arrive."""

    @cached_property
    def _next_states(self) -> Counts:
        """Return tomorrow's state, as [state, slots that Express leaves, Standard arrivals].

        An outcome that the desk never accepts gets any state.
        """
        sizes = self.tomorrows_yards.max(axis=0) + 1
        strides = [int(sizes[place + 1 :].prod()) for place in range(len(sizes))]
        free = np.arange(self.day.capacity + 1)[None, :, None]
        batches = [*self.yards.T[:, :, None, None], np.arange(self.most_standard + 1)[None, None, :]]
        cells = np.zeros((len(self.yards), free.size, self.most_standard + 1), np.int64)
        for stride, batch in zip([0, *strides], batches, strict=True):  # the first batch is due, and never waits
            cells += stride * (batch - free).clip(0)
            free = (free - batch).clip(0)
        states = np.zeros(int(sizes.prod()), np.intp)
        states[self.tomorrows_yards @ np.array(strides, np.int64)] = np.arange(len(self.tomorrows_yards))
        return states.take(cells.astype(np.intp), mode="clip")

    def _next_if_it_runs(self, bookings: int) -> Counts:
        """Return tomorrow's state, as [state, Express arrivals, Standard arrivals]."""
        return self._next_states[:, ::-1][:, : self.most_express + 1, :bookings]

    def transitions(self, booked: Array, express_room: Rooms) -> Array:
        (states, bookings), size = booked.shape, len(self.tomorrows_yards)

        def added_up(chances: Array, next_states: Counts) -> Array:
            cells = size * np.arange(states)[:, None] + next_states.reshape(states, -1)
            return np.bincount(cells.ravel(), chances.ravel(), states * size).reshape(states, size).astype(np.float64)

        by_bookings = (booked[:, :, None] * self.express_arrivals[express_room]).swapaxes(1, 2)
        matrix = added_up(self.standard_arrivals(by_bookings), self._next_if_it_runs(bookings))
        if cancelled := self.day.cancelled:
            if_cancelled = added_up(self.standard_arrivals(booked), self._next_states[:, 0, :bookings])
            matrix = (1 - cancelled) * matrix + cancelled * if_cancelled
        return matrix

    def value_tomorrow(self, values: Array, express_room: Rooms) -> Array:
        by_express = self.by_standard_bookings(values[self._next_if_it_runs(express_room.shape[1])])
        means = np.einsum("yes,yse->ys", by_express, self.express_arrivals[express_room])
        if cancelled := self.day.cancelled:
            means += cancelled * (self.by_standard_bookings(values[self._next_states[:, 0]]) - means)
        return np.asarray(means)
