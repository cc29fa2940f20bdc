"""An independent check: list every state of the yard, and load each container by the rules. No code of the product."""

import collections
import itertools
import math

import numpy as np


def _accepted(demand, limit):
    """The containers that arrive, and their chances."""
    chances, absent = {}, demand.no_shows
    for requests, chance in enumerate(demand.probabilities):
        booked = min(requests, limit)
        for come in range(booked + 1) if absent else [booked]:
            if chance > 0:
                share = math.comb(booked, come) * (1 - absent) ** come * absent ** (booked - come)
                chances[come] = chances.get(come, 0) + chance * share
    return chances.items()


def _slots(day):
    return [(day.capacity, 1 - day.cancelled), (0, day.cancelled)] if day.cancelled else [(day.capacity, 1)]


def one_day(capacity, waiting, express, standard):
    """Batches left for tomorrow (oldest first), and containers trucked."""
    free = max(capacity - express, 0)
    left = []
    for batch in (*waiting, standard):
        left.append(max(batch - free, 0))
        free = max(free - batch, 0)
    return tuple(left[1:]), left[0] + max(express - capacity, 0)


def _long_run(moves, size):
    matrix = np.eye(size)  # staying put half of the time removes periodicity and keeps the averages
    for source, target, chance in moves:
        matrix[source, target] += chance
    for _ in range(70):
        matrix /= matrix.sum(axis=1, keepdims=True)
        matrix = matrix @ matrix
    return matrix[0]


def products_excess(mix, limits):
    """The state is the number waiting for each deadline."""
    states = [(0,) * max(product.lead_time for product in mix.products)]
    index, moves, trucked = {states[0]: 0}, [], []
    for state in states:
        trucked.append(0)
        draws = map(_accepted, (product.demand for product in mix.products), limits)
        for (free, runs), *draw in itertools.product(_slots(mix), *draws):
            waiting, chance = list(state), runs * np.prod([each for _, each in draw])
            for product, (count, _) in zip(mix.products, draw, strict=True):
                waiting[product.lead_time - 1] += count
            for day, count in enumerate(waiting):
                waiting[day], free = max(count - free, 0), max(free - count, 0)
            if (target := (*waiting[1:], 0)) not in index:
                index[target] = len(states)
                states.append(target)
            moves.append((index[state], index[target], chance))
            trucked[-1] += chance * waiting[0]
    return _long_run(moves, len(states)) @ trucked


def brute_force(timetable, limits):
    """Long-run means from an empty yard. `limits` has a pair for each day."""
    states = [(0, (0,) * (timetable.lead_time - 1))]
    index, moves, rewards = {states[0]: 0}, [], []
    for weekday, waiting in states:
        day, (express_limit, standard_limit) = timetable.days[weekday], limits[weekday]
        reward = np.zeros(5)
        for (express, first), (standard, second), (slots, third) in itertools.product(
            _accepted(day.express_demand, express_limit), _accepted(day.standard_demand, standard_limit), _slots(day)
        ):
            left, trucked = one_day(slots, waiting, express, standard)
            target = ((weekday + 1) % len(timetable.days), left)
            if target not in index:
                index[target] = len(states)
                states.append(target)
            moves.append((index[weekday, waiting], index[target], first * second * third))
            reward += first * second * third * np.array([express, standard, trucked, trucked > 0, sum(left)])
        rewards.append(reward)
    return _figures(timetable, *_long_run(moves, len(states)) @ np.array(rewards))


def _figures(timetable, express, standard, excess, chance, carried):
    return {
        "revenue": timetable.express_fare * express + timetable.standard_fare * standard - timetable.penalty * excess,
        "utilisation": (express + standard - excess)
        / np.mean([d.capacity * (1 - d.cancelled) for d in timetable.days]),
        "excess": excess,
        "trucking_chance": chance,
        "carry_over": carried,
    }


def every_pair(timetable):
    capacity = max(day.capacity for day in timetable.days)
    pairs = itertools.product(range(capacity + 1), range(timetable.lead_time * capacity + 1))
    return {pair: brute_force(timetable, [pair] * len(timetable.days)) for pair in pairs}


def _morning_moves(timetable, at, waiting, limits):
    """(chance, reward, waiting tomorrow) for lead time 2."""
    day = timetable.days[at]
    express_limit = limits[0] if day.express_demand.no_shows else min(limits[0], max(day.capacity - waiting, 0))
    for (express, first), (standard, second), (slots, third) in itertools.product(
        _accepted(day.express_demand, express_limit), _accepted(day.standard_demand, limits[1]), _slots(day)
    ):
        (left,), trucked = one_day(slots, (waiting,), express, standard)
        fares = timetable.express_fare * express + timetable.standard_fare * standard
        yield first * second * third, fares - timetable.penalty * trucked, left


def value_iteration(timetable, tables=None, rounds=4000, overbooking=0):
    """Revenue a day from an empty yard: under `tables`, or else with the best pair of limits on each morning."""
    capacity = max(day.capacity for day in timetable.days)
    size, days = 2 * capacity + 2 + 2 * overbooking, []
    for at in range(len(timetable.days)):
        pairs = [None] if tables else list(itertools.product(range(capacity + 1 + overbooking), range(size)))
        rewards, moves = np.zeros((size, len(pairs))), np.zeros((size, len(pairs), size))
        for waiting, (index, pair) in itertools.product(range(size), enumerate(pairs)):
            limits = pair or tables[at][min(waiting, len(tables[at]) - 1)]
            for chance, reward, left in _morning_moves(timetable, at, waiting, limits):
                rewards[waiting, index] += chance * reward
                moves[waiting, index, left] += chance
        days.append((rewards, moves))
    values = np.zeros(size)
    for _ in range(rounds):  # half steps remove periodicity
        after = values
        for rewards, moves in reversed(days):
            after = (rewards + moves @ after).max(axis=1)
        gain, values = after[0] - values[0], (values + after - values[0] - after[0]) / 2
    return gain / len(days)


def _can_leave(slots_ahead, batches, express):
    """Whether Express and every batch, oldest first, fit on the departures up to its deadline."""
    return all(express + sum(batches[: ahead + 1]) <= sum(slots_ahead[: ahead + 1]) for ahead in range(len(batches)))


def book_until_full(slots_ahead, waiting, express_requests, standard_requests, stop):
    """The Express and Standard that a desk accepts, one container at a time and Standard first."""
    standard = express = 0
    while standard < standard_requests and sum(waiting) + standard < min(stop, sum(slots_ahead)):
        standard += 1
    while express < express_requests and _can_leave(slots_ahead, (*waiting, standard), express + 1):
        express += 1
    return express, standard


def _requests(demand, limit):
    chances = {}
    for requests, chance in enumerate(demand.probabilities):
        if chance > 0:
            chances[min(requests, limit)] = chances.get(min(requests, limit), 0) + chance
    return chances.items()


def _arriving(booked, absent):
    if not absent:
        return [(booked, 1)]
    return [
        (come, math.comb(booked, come) * (1 - absent) ** come * absent ** (booked - come)) for come in range(booked + 1)
    ]


def until_full(timetable, stops=None, limits=None):
    """Long-run means of a desk that stops when full. `stops` and `limits` have an entry for each day."""
    days, lead_time = timetable.days, timetable.lead_time
    most = lead_time * max(day.capacity for day in days)
    states = [(0, (0,) * (lead_time - 1))]
    index, moves, rewards = {states[0]: 0}, [], []
    for weekday, waiting in states:
        day, stop = days[weekday], most if stops is None or stops[weekday] is None else stops[weekday]
        express_limit, standard_limit = limits[weekday] if limits else (most, most)
        slots_ahead = [days[(weekday + ahead) % len(days)].capacity for ahead in range(lead_time)]
        booked = collections.Counter()
        for (express, first), (standard, second) in itertools.product(
            _requests(day.express_demand, express_limit), _requests(day.standard_demand, standard_limit)
        ):
            booked[book_until_full(slots_ahead, waiting, express, standard, stop)] += first * second
        arrived = collections.Counter()
        for (express, standard), chance in booked.items():
            for (come, first), (also_come, second) in itertools.product(
                _arriving(express, day.express_demand.no_shows), _arriving(standard, day.standard_demand.no_shows)
            ):
                arrived[come, also_come] += chance * first * second
        reward = np.zeros(5)
        for ((express, standard), first), (slots, second) in itertools.product(arrived.items(), _slots(day)):
            left, trucked = one_day(slots, waiting, express, standard)
            target = ((weekday + 1) % len(days), left)
            if target not in index:
                index[target] = len(states)
                states.append(target)
            moves.append((index[weekday, waiting], index[target], first * second))
            reward += first * second * np.array([express, standard, trucked, trucked > 0, sum(left)])
        rewards.append(reward)
    return _figures(timetable, *_long_run(moves, len(states)) @ np.array(rewards))
