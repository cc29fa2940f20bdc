"""What a desk that stops when full earns: exact where its chain is small enough, and otherwise by simulation."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.demand import Array, Counts, Mask
from cfcm_xl.core.model import STANDARD, Limits, Model

from .day_by_day import WARM_UP, Log, random_requests, replay, rows_of, sampling_error, whole_cycles
from .desk_by_day import book_until_full
from .flows import Flow
from .full_desk_chain import DayUnderStop, DeskDay, possible_yards
from .full_desk_steps import DayByOutcomes, DayByTotals
from .long_run import one_cycle, stationary_from_start
from .result import LEAST_ERROR_SHOWN, Result, result_by_day
from .solution import TooLargeError

Stops = tuple[int, ...]
"""There is a Standard stop for each day of the timetable. `MAX_COUNT` is no stop."""

_UNVISITED = 1e-6
"""All states together count for this much more, so that a stop which the yard never reaches has a worth too."""
_DAYS = 1_120
_RUNS = 300
"""An estimate has so many runs of so many days. More narrow its error by their square root, and take longer."""
_ROUGH_DAYS = 56
"""A rough one has runs of so many days, which is enough to tell whether a stop pays."""
_SEED = 2
"""A search uses other days than these, so that no luck is promised."""


def no_stops(model: Model) -> Stops:
    """Return the stops of booking until full."""
    return (MAX_COUNT,) * len(model.days)


def stops_or_none(stops: Stops) -> list[int | None]:
    """Return the stops as programs get them."""
    return [stop if stop < MAX_COUNT else None for stop in stops]


class FullDeskChain:
    """The exact chain, with fixed `limits` on top of any stop. It raises `TooLargeError` if it has too many states."""

    def __init__(self, model: Model, limits: Limits) -> None:
        self.model = model
        self.limits = limits
        yards = possible_yards(model, limits)
        kind = DayByTotals if model.lead_time == 2 else DayByOutcomes
        self.days: list[DeskDay] = [
            kind(model, number, limits, yards[number], yards[(number + 1) % len(yards)]) for number in range(len(yards))
        ]
        self._latest: dict[int, tuple[int, DayUnderStop]] = {}
        """Each day keeps its matrix for one stop. Most steps of a search change a few days, and matrices are large."""
        self._solved: dict[tuple[Stops, float], tuple[list[Array], list[Array]]] = {}
        """The last solution is kept too, since a round asks both for its result and for the worth of other stops."""

    def _under(self, stops: Stops) -> list[DayUnderStop]:
        for number, stop in enumerate(stops):
            if number not in self._latest or self._latest[number][0] != stop:
                self._latest.pop(number, None)  # It is large, so it goes before the next is built.
                self._latest[number] = stop, self.days[number].under(stop)
        return [self._latest[number][1] for number in range(len(stops))]

    def result(self, stops: Stops) -> Result:
        """Return what the stops earn, by equation (4), from an empty yard."""
        visits, _ = self._visits_and_values(stops, self.model.penalty)
        flows = [
            Flow(
                volumes=(pi @ day.volumes).tolist(),
                excess=float(pi @ day.excess),
                trucking_chance=float(pi @ day.trucking_chance),
                carried_in=float(pi @ states.waiting),
            )
            for pi, day, states in zip(visits, self._under(stops), self.days, strict=True)
        ]
        return replace(result_by_day(self.model, self.limits, flows), stops=stops)

    def _visits_and_values(self, stops: Stops, penalty: float) -> tuple[list[Array], list[Array]]:
        """Return each day's steady state, and the relative values of its states if trucking cost `penalty`."""
        if (stops, penalty) not in self._solved:
            self._solved = {(stops, penalty): self._solve(stops, penalty)}
        return self._solved[stops, penalty]

    def _solve(self, stops: Stops, penalty: float) -> tuple[list[Array], list[Array]]:
        days = self._under(stops)
        revenues = [day.revenue - (penalty - self.model.penalty) * day.excess for day in days]
        pi, first_values = stationary_from_start(*one_cycle([day.transitions for day in days], revenues))
        visits, values = [pi], [first_values]
        for day in days[:-1]:
            visits.append(visits[-1] @ day.transitions)
        for day, revenue in zip(days[:0:-1], revenues[:0:-1], strict=True):  # from the last day back to the second
            values.insert(0, revenue + day.transitions @ values[0])
        return visits, [first_values, *values[:-1]]

    def worth_of_stops(self, stops: Stops, penalty: float) -> list[Array]:
        """Return what each stop would be worth on each day, if all later days kept to these `stops`."""
        visits, values = self._visits_and_values(stops, penalty)
        return [
            day.worth_of_stops(pi + _UNVISITED / len(pi), tomorrow, penalty)
            for day, pi, tomorrow in zip(self.days, visits, [*values[1:], values[0]], strict=True)
        ]


def evaluate_stops(model: Model, stops: Stops, limits: Limits | None = None, *, rough: bool = False) -> Result:
    """Return what a desk that stops when full earns with these `stops`, and with any fixed `limits` on top.

    A `rough` estimate is from fewer days.
    """
    limits = model.no_limits if limits is None else limits
    try:
        return FullDeskChain(model, limits).result(stops)
    except TooLargeError:
        return _estimate(model, stops, limits, _ROUGH_DAYS if rough else _DAYS)


def run_plan(model: Model, plan: Result, requests: Counts, rows: Counts) -> Log:
    """Apply a plan to `requests` from an empty yard, whether it is fixed limits or of a desk that stops when full."""
    if not plan.stops:
        return replay(model, plan.limits[rows], requests, rows)
    log, _ = book_until_full(model, np.array(plan.stops)[rows], plan.limits[rows], requests, rows)
    return log


@lru_cache(maxsize=1)
def simulated_days(model: Model, days: int, runs: int, seed: int, warm_up: int = WARM_UP) -> tuple[Counts, Counts]:
    """Return the requests and the rows of so many `days`, after those of a `warm_up`. They must not be changed.

    With a long lead time, a yard takes long to fill. So where demand passes the slots, the first day fills it.
    """
    requests = random_requests(model, whole_cycles(model, days), runs, seed)
    rows, requests = rows_of(model, requests)[WARM_UP - warm_up :], requests[:, WARM_UP - warm_up :]
    if sum(demand.mean * (1 - demand.no_shows) for demand in model.demands.values()) > model.running_slots:
        requests[STANDARD, 0] = MAX_COUNT
    return requests, rows


def _estimate(model: Model, stops: Stops, limits: Limits, days: int) -> Result:
    """Return the result on simulated days. They are the same for all stops, so a gain is surer than either revenue.

    Its error is a 95% interval, plus the fares of what was still piling up in the yard, or draining from it.
    """
    period = len(model.days)
    if first := model.first_day:  # so the order of a timetable's rows plays no part
        turned = _estimate(model.starting_on(first), stops[first:] + stops[:first], np.roll(limits, -first, 0), days)
        return turned.starting_on(-first)
    requests, rows = simulated_days(model, days, _RUNS, _SEED)
    log, _ = book_until_full(model, np.array(stops)[rows], limits[rows], requests, rows, _SEED)
    in_the_morning = log.waiting[WARM_UP - 1 : -1]
    log = log.after_warm_up()

    # A run with more requests than the known mean also has higher figures, so that is taken out: a control variate.
    means = np.array([[demand.mean for demand in day.demands] for day in model.days]).mean(axis=0)
    surplus = requests[:, WARM_UP:].mean(axis=1).T - means  # as [run, product]
    slopes_of = np.linalg.pinv(surplus - surplus.mean(axis=0))

    def by_run(daily: Array | Counts | Mask) -> Array:
        run_means = daily.mean(axis=0)
        return np.asarray(run_means - surplus @ (slopes_of @ (run_means - run_means.mean())))

    def mean(daily: Counts | Mask, row: int) -> float:
        return max(float(by_run(daily[row::period]).mean()), 0.0)

    flows = [
        Flow(
            volumes=[mean(arrived, row) for arrived in log.arrived],
            excess=mean(log.trucked, row),
            trucking_chance=mean(log.trucked > 0, row),
            carried_in=mean(in_the_morning, row),
        )
        for row in range(period)
    ]
    piling_up = abs(float((log.waiting[-1] - in_the_morning[0]).mean())) / len(log.waiting)
    error = sampling_error(by_run(log.revenue(model))) + max(model.fares) * piling_up
    return replace(result_by_day(model, limits, flows), stops=stops, revenue_error=max(error, LEAST_ERROR_SHOWN))
