"""The best Standard stop for a desk that stops when full: a protection level for Express.

With an exact chain, each round takes the stop that is worth most under the relative values of the last one, as policy
iteration does (Puterman, Markov Decision Processes, section 8.6). A stop is one number for all states, so they count
by how often they are visited, and the result is the best found. Otherwise, a pattern search runs on simulated days.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cfcm_xl.core.checks import CfcmError, show
from cfcm_xl.core.demand import Array
from cfcm_xl.core.model import Model
from cfcm_xl.core.yard.day_by_day import short_warm_up
from cfcm_xl.core.yard.desk_by_day import compare_stops
from cfcm_xl.core.yard.disruptions import Disruptions
from cfcm_xl.core.yard.full_desk import FullDeskChain, Stops, evaluate_stops, no_stops, simulated_days
from cfcm_xl.core.yard.result import Result
from cfcm_xl.core.yard.solution import TooLargeError

from .cap import raise_penalty
from .search import meets
from .stop_search import WORTH_A_DAYS_STOP, Evaluate, Outcome, StopSearch

WORTH_A_STOP = 0.0005
"""A stop is advised only if it earns this share more than booking until full. A stop that is too low costs much more
than one that is too high, so a smaller gain is not worth the risk that demand is other than given."""

_PENALTIES_TRIED = 8
"""A cap is met by making trucking dearer. Each further try fills the room under it better, and costs some rounds."""
_LEAST_EXACT_GAIN = 1e-7
"""A move on an exact chain must gain this share of revenue. Smaller gains would have it creep along a plateau."""
_SHORT_PLATEAUS = 40
"""Up to this capacity a plateau is short, so the search does walk to its high end."""
_FEW_SLOTS = 12
"""Up to this capacity, evaluations are so quick that the search ends by trying the whole range of stops. That finds
what lumpy demand hides from the rounds."""


class _Simulation(NamedTuple):
    days: int
    runs: int
    least_gain: float
    """A move must gain this share of revenue. Smaller gains only follow the noise of so many days."""


_SEARCH = _Simulation(days=140, runs=160, least_gain=1e-5)
"""A search without a chain compares stops on these days. More choose better, and take longer."""
_ROUGH_SEARCH = _Simulation(days=35, runs=64, least_gain=1e-4)
"""A rough one has a tenth of them. Its time goes with the length of a run, so they are short."""
_SEED = 1
_STEPS_TO_CAP = 20
"""Stops that then prove to break a cap are lowered by the capacity over this. More would take more estimates."""


class BestStop(NamedTuple):
    plan: Result
    """It is booking until full if no stop pays."""
    until_full: Result


def why_no_stop(model: Model) -> str:
    """Return why a model cannot stop when full, as the end of a sentence about that. It is blank if it can."""
    if model.product_names:
        return "does not combine with Products"
    if model.trucking_pays:
        return (
            f"needs trucking that costs more than it earns, and the penalty is {show(model.penalty)} where a fare is "
            f"{show(max(model.fares))}"
        )
    return ""


def refuse_without_stop(model: Model) -> None:
    if reason := why_no_stop(model):
        raise CfcmError(f"stopping when full {reason}. Change that, or use fixed limits.")


def best_stop(model: Model, max_excess: float | None = None, *, rough: bool = False) -> BestStop:
    """Return the best stop found for each day, within any cap, and what booking until full earns.

    A `rough` search, as for the periods of a backtest, simulates fewer days where it has no chain.
    """
    refuse_without_stop(model)
    if first := model.first_day:
        found = best_stop(model.starting_on(first), max_excess, rough=rough)
        return BestStop(*(result.starting_on(-first) for result in found))

    with suppress(TooLargeError):
        return _on_chain(FullDeskChain(model, model.no_limits), max_excess)
    simulation = _ROUGH_SEARCH if rough else _SEARCH
    stops = StopSearch(model, max_excess, _simulator(model, simulation), simulation.least_gain).from_scratch()
    until_full = evaluate_stops(model, no_stops(model), rough=rough)
    plan = until_full if stops == until_full.stops else evaluate_stops(model, stops, rough=rough)
    while not meets(plan.excess, max_excess) and any(plan.stops):  # the search's own days may have trucked less
        lower = (np.minimum(plan.stops, model.standard_room) - math.ceil(model.capacity / _STEPS_TO_CAP)).clip(0)
        plan = evaluate_stops(model, tuple(lower.tolist()), rough=rough)
    return if_it_pays(plan, until_full, max_excess)


def if_it_pays(plan: Result, until_full: Result, max_excess: float | None) -> BestStop:
    """Return the plan, or booking until full if that will do. Raise `CfcmError` if neither keeps to the cap."""
    gains_little = plan.revenue - until_full.revenue < WORTH_A_STOP * abs(until_full.revenue)
    if gains_little and meets(until_full.excess, max_excess):
        plan = until_full
    if not meets(plan.excess, max_excess):
        raise CfcmError(
            f"no Standard stop keeps within a Max excess of {show(max_excess)}: cancelled departures still send "
            f"{plan.excess:.3g} a day by truck. Raise the cap, or use fixed limits, which can hold back Express too."
        )
    return BestStop(plan, until_full)


def _on_chain(chain: FullDeskChain, max_excess: float | None) -> BestStop:
    model = chain.model
    results: dict[Stops, Result] = {}

    def evaluate(candidates: Sequence[Stops]) -> Iterator[Outcome]:
        for stops in candidates:
            results[stops] = chain.result(stops)
            yield Outcome(results[stops].revenue, results[stops].excess)

    search = StopSearch(model, max_excess, evaluate, _LEAST_EXACT_GAIN if model.capacity > _SHORT_PLATEAUS else 0.0)
    until_full = search.within_range(no_stops(model))
    stops, doubtful_days = _rounds(chain, search, until_full, model.penalty)

    def meets_cap(penalty: float) -> bool:
        nonlocal stops
        stops, _ = _rounds(chain, search, stops, penalty)
        return meets(search.outcome(stops).excess, max_excess)

    cap_binds = not meets(search.outcome(stops).excess, max_excess)
    if cap_binds:
        raise_penalty(model, meets_cap, _PENALTIES_TRIED)
        stops = search.best_so_far()
    if model.capacity <= _FEW_SLOTS:
        stops = search.whole_range(stops)
    # The rounds may end one container off the best. On a large timetable, that is not worth trying for every day.
    if cap_binds or model.capacity <= _FEW_SLOTS or len(model.days) == 1:
        stops = search.climb(stops, 1)
        doubtful_days = list(range(len(stops)))

    stops = search.as_advised(stops, doubtful_days)
    plan = replace(results[search.within_range(stops)], stops=stops)
    return if_it_pays(plan, replace(results[until_full], stops=no_stops(model)), max_excess)


def _rounds(chain: FullDeskChain, search: StopSearch, stops: Stops, penalty: float) -> tuple[Stops, list[int]]:
    """Improve the stops as if trucking cost `penalty`. Return them, and the days whose stop seems to add little."""

    def earned(stops: Stops) -> float:
        revenue, excess = search.outcome(stops)
        return revenue - (penalty - chain.model.penalty) * excess

    while True:
        revenue, period = earned(stops), len(stops)
        worths = chain.worth_of_stops(stops, penalty)
        proposal = tuple(int((worth + search.lean * np.arange(len(worth))).argmax()) for worth in worths)
        promised = sum(worth[new] - worth[old] for worth, new, old in zip(worths, proposal, stops, strict=True))
        if promised > _LEAST_EXACT_GAIN * period * abs(revenue):
            # A large move changes the visits too, and so may overshoot.
            while proposal != stops and earned(proposal) <= revenue:
                proposal = tuple(old + int((new - old) / 2) for new, old in zip(proposal, stops, strict=True))
            if proposal != stops:
                stops = proposal
                continue
        little = WORTH_A_DAYS_STOP * period * abs(revenue)
        return stops, [day for day, worth in enumerate(worths) if worth[stops[day]] - worth[-1] <= little]


def _simulator(model: Model, simulation: _Simulation) -> Evaluate:
    """Return a function that tries stops on the same simulated days."""
    warm_up = short_warm_up(model)
    requests, rows = simulated_days(model, simulation.days, simulation.runs, _SEED, warm_up)
    weights: Array = np.where(np.arange(len(rows)) < warm_up, 0.0, 1.0)

    # Only cancellations send any by truck, so the excess is corrected for how many these days happen to have.
    disruptions = Disruptions(model, rows, simulation.runs, _SEED)
    cancelled_here = float(np.average((disruptions.planned - disruptions.slots).mean(axis=1), weights=weights))
    cancelled = float(model.capacities.mean()) - model.running_slots / len(model.days)
    correction = cancelled / cancelled_here if cancelled_here else 1.0

    def evaluate(candidates: Sequence[Stops]) -> list[Outcome]:
        revenues, excesses = compare_stops(model, np.array(candidates), requests, disruptions, weights)
        means = zip(revenues.mean(axis=1).tolist(), excesses.mean(axis=1).tolist(), strict=True)
        return [Outcome(revenue, correction * excess) for revenue, excess in means]

    return evaluate
