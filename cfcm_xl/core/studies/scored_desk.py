"""One corridor's recorded days, run through the yard twice: as they were booked, and under its first limits."""

import itertools
from functools import cached_property

import numpy as np

from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import Counts, Mask
from cfcm_xl.core.history.fullness import first_yard, with_day_before
from cfcm_xl.core.history.hidden import drawn_requests
from cfcm_xl.core.history.in_force import NO_RULE, PLACE_OF_STOP, LimitsInForce
from cfcm_xl.core.history.outlook import Outlook
from cfcm_xl.core.history.record import History
from cfcm_xl.core.model import Model
from cfcm_xl.core.yard.day_by_day import Log, replay
from cfcm_xl.core.yard.desk_by_day import book_until_full


class ScoredDesk:
    """These are the scored `days` of a history, where the first limits were kept even by truck.

    The `model` has the demand that was fitted to all days. Counts are [class, day], and rules are [day, place].
    """

    def __init__(
        self, model: Model, history: History, outlook: Outlook, in_force: LimitsInForce | None, days: Mask, seed: int
    ) -> None:
        self.model = model
        self.history = history
        self.outlook = outlook
        self.in_force = in_force
        self.days = days
        self.seed = seed
        self.dates = list(itertools.compress(history.dates, days))
        self.rows = history.rows[days]
        self.booked = history.bookings[:, days]
        self.known_requests = history.counts[:, days]
        self.rules = self.first_rules = np.tile(NO_RULE, (len(self.dates), 1))
        if in_force:
            self.rules, self.first_rules = in_force.on(self.dates), in_force.first_on(self.dates)

    @property
    def changed_days(self) -> Mask:
        """On these days, the rule was another than the first."""
        return np.asarray((self.rules != self.first_rules).any(axis=1))

    def is_drawn(self) -> bool:
        """Tell whether either run needs anything that the record does not show."""
        has_whole_bookings = any(self._left_empty(at).any() and days.any() for at, days in enumerate(self._rebooked()))
        return self.model.is_disrupted or bool(self.hidden.any()) or has_whole_bookings

    @cached_property
    def hidden(self) -> Mask:
        """On these days, the first limits might have accepted requests that the record lacks."""
        has_room = self.known_requests < self.first_rules[:, :PLACE_OF_STOP].T
        return self._rebooked() & self.history.suspect[:, self.days] & has_room

    def logs(self, runs: int) -> tuple[Log, Log]:
        """Return the log of the bookings, and the log had the first limits been kept."""
        rng = np.random.default_rng([self.seed, 3])  # a stream apart from those of the requests and the no-shows
        booked = np.repeat(self.booked[..., None], runs, axis=2)
        limits = self.first_rules[:, :PLACE_OF_STOP].T[..., None]
        requests = self._requests(self.hidden, int(limits.max()), runs)
        accepted = np.minimum(requests, limits)
        for product, is_full in enumerate(requests > limits):
            if (left_empty := self._left_empty(product)).any():
                accepted[product] -= rng.choice(left_empty, is_full.shape) * is_full
        accepted = np.where(self._rebooked()[..., None], accepted.clip(0), booked)
        no_limits = self.model.no_limits[self.rows]
        ours, theirs = (replay(self.model, no_limits, each, self.rows, self.seed) for each in (booked, accepted))
        return ours, theirs

    def _rebooked(self) -> Mask:
        """Return where the rule differs. Elsewhere the first limit takes the same bookings, overrides and all."""
        has_stop = self.rules[:, PLACE_OF_STOP] < MAX_COUNT
        return np.asarray((self.rules != self.first_rules)[:, :PLACE_OF_STOP].T | has_stop)

    def _left_empty(self, product: int) -> Counts:
        """Return by how much each full day stayed under its limit, as it does where a booking is refused whole."""
        limits, booked = self.rules[:, product], self.booked[product]
        is_full = self.history.censored[product, self.days] | (self.known_requests[product] > limits)
        has_limit = (limits < MAX_COUNT) & (self.rules[:, PLACE_OF_STOP] == MAX_COUNT)
        if self.in_force:
            has_limit &= self.history.times[self.days] >= self.in_force.starts[0].toordinal()
        return np.asarray((limits - booked)[is_full & has_limit].clip(0))

    def _requests(self, hidden: Mask, most_accepted: int, runs: int) -> Counts:
        """Return the requests as [class, day, run], with a draw for each `hidden` day."""
        in_history = np.zeros(self.history.counts.shape, bool)
        in_history[:, self.days] = hidden
        means = np.array([[demand.mean for demand in day.demands] for day in self.model.days])
        most_requested = max(len(demand.probabilities) for demand in self.model.demands.values())
        highest = min(most_accepted, most_requested) + 1
        requests = drawn_requests(self.history, self.outlook, means, in_history, highest, runs, self.seed)
        return np.asarray(np.maximum(requests[:, self.days], self.booked[..., None]))


class ScoredFullDesk(ScoredDesk):
    """Here the first desk stopped when full. Its room follows the yard, so a change bears on all later days."""

    def is_drawn(self) -> bool:
        return self.model.is_disrupted or bool(self.hidden.any())

    @cached_property
    def hidden(self) -> Mask:
        """These are all censored days since the change, if the first rule had room on any: that moves the yard."""
        is_censored = self._since_change() & self.history.suspect[:, self.days]
        _, rooms = self._under_first_rule(self.known_requests[..., None])
        had_room = (is_censored & (self.known_requests < rooms[..., 0])).any()
        return is_censored if had_room else np.zeros_like(is_censored)

    def logs(self, runs: int) -> tuple[Log, Log]:
        most_accepted = int(self.model.standard_room.max())
        if self.model.is_disrupted:
            # The desk saw who came and we do not, so its bookings would not fit a drawn yard. Both sides book anew.
            requests = self._requests(self.history.suspect[:, self.days], most_accepted, runs)
            return self._until_full(requests, self.rules)[0], self._until_full(requests, self.first_rules)[0]
        booked, rows = self._from_first_yard(np.repeat(self.booked[..., None], runs, axis=2))
        ours = _after_day_before(replay(self.model, self.model.no_limits[rows], booked, rows))
        return ours, self._under_first_rule(self._requests(self.hidden, most_accepted, runs))[0]

    def _since_change(self) -> Mask:
        return np.logical_or.accumulate(self.changed_days)

    def _under_first_rule(self, requests: Counts) -> tuple[Log, Counts]:
        """Take the bookings as they were until the change, and the `requests` under the first rule from then on."""
        since_change = self._since_change()[:, None]
        rules = np.where(since_change, self.first_rules, NO_RULE)
        return self._until_full(np.where(since_change, requests, self.booked[..., None]), rules)

    def _until_full(self, requests: Counts, rules: Counts) -> tuple[Log, Counts]:
        """Return the log, and the rooms as [class, day, run]."""
        requests, rows = self._from_first_yard(requests)
        rules = np.vstack((NO_RULE, rules))
        stops, limits = rules[:, PLACE_OF_STOP], rules[:, :PLACE_OF_STOP]
        log, rooms = book_until_full(self.model, stops, limits, requests, rows, self.seed)
        return _after_day_before(log), rooms[:, 1:]

    @cached_property
    def _first_yard(self) -> int:
        return first_yard(self.history.as_booked(self.days), self.model)

    def _from_first_yard(self, requests: Counts) -> tuple[Counts, Counts]:
        return with_day_before(self.model, requests, self.rows, np.full(requests.shape[2], self._first_yard))


def _after_day_before(log: Log) -> Log:
    return Log(*(counts[..., 1:, :] for counts in log))
