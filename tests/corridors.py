"""Corridors for tests: the paper's example, and seeded random ones of every awkward kind."""

import random
from pathlib import Path

from cfcm_xl import Corridor, Day, Demand, FareClass, Product, ProductMix, Timetable

PAPER = (20, 15, 15, 110, 95, 175)
WEEK = list(zip((20, 20, 30, 20, 30, 10, 0), (15, 14, 16, 15, 18, 4, 0), (15, 15, 15, 15, 20, 5, 2), strict=True))
BARGE = [(slots, 5, 6) for slots in (24, 0, 24, 0, 24, 0, 0)]
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WEEK_TABLE = [
    ["Day", "Capacity", "Express demand", "Standard demand"],
    *([name, *day] for name, day in zip(WEEKDAYS, WEEK, strict=True)),
]
FAULTS = Path(__file__).with_name("faults")
RELEASE_1_2 = Path(__file__).with_name("saved") / "1.2"


def corridor(capacity=20, express=15, standard=15, fares=(110, 95), penalty=175, lead_time=2):
    express, standard = (d if isinstance(d, Demand) else Demand.poisson(d) for d in (express, standard))
    return Corridor(capacity, FareClass(fares[0], express), FareClass(fares[1], standard), penalty, lead_time)


def week(days=WEEK, lead_time=2):
    return Timetable([Day(c, Demand.poisson(e), Demand.poisson(s)) for c, e, s in days], 110, 95, 175, lead_time)


def mix(*products, capacity=20):
    """Each product is a fare, a demand or its mean, and a lead time."""
    rows = ((fare, d if isinstance(d, Demand) else Demand.poisson(d), lead) for fare, d, lead in products)
    return ProductMix(capacity, [Product(f"P{row[0]}", *row) for row in rows], 175)


def random_demand(rng, capacity):
    kind = rng.choice(["poisson", "wide", "narrow", "fixed", "fixed", "gappy", "gappy", "nearly fixed", "zero"])
    mean, count = rng.uniform(0.1, 1.3) * max(capacity, 1), rng.randint(0, capacity + 1)
    if kind == "poisson":
        return Demand.poisson(mean)
    if kind == "wide":
        return Demand.from_mean(mean, rng.uniform(1.1, 2) * mean**0.5)
    if kind == "narrow":
        return Demand.from_mean(mean + 1, rng.uniform(0.5, 1))
    if kind == "gappy":
        return Demand.from_weights({rng.randint(0, 2 * capacity + 3): rng.random() for _ in range(rng.randint(2, 3))})
    if kind == "nearly fixed":
        return Demand.from_weights({count: 2e-13, count + 1: 1, count + 2: 1e-13})
    return Demand.fixed(count if kind == "fixed" else 0)


def random_timetable(seed, capacity=5, lead_time=2, days=1):
    rng = random.Random(seed)
    capacities = [rng.randint(1, capacity), *(rng.randint(0, capacity) for _ in range(days - 1))]
    rows = [Day(slots, random_demand(rng, slots), random_demand(rng, slots)) for slots in capacities]
    prices = rng.choice([(110, 95, 175), (110, 95, 175), (80, 95, 130), (110, 95, 100), (110, 95, 40), (1, 1, 9)])
    return Timetable(rows, *prices, lead_time)


def ordinary_week(seed, capacities=(12, 20, 30, 45, 60)):
    """A week such as an operator might run, and perhaps a cap."""
    rng = random.Random(seed)
    slots, lead_time, spread = rng.choice(capacities), rng.choice([2, 2, 3]), rng.choice([None, None, 0.5])

    def demand(low, high):
        mean = slots * rng.uniform(low, high)
        return Demand.from_mean(mean, spread * mean) if spread and spread * mean > mean**0.5 else Demand.poisson(mean)

    days = []
    for day in range(7):
        capacity = rng.choice([slots, slots, slots, slots // 2, 0]) if day else slots
        days.append(Day(capacity, demand(0.15, 0.6), demand(0.2, 0.8), rng.choice([0, 0, 0, 0.05])))
    timetable = Timetable(days, rng.uniform(105, 160), 95, rng.uniform(165, 260), lead_time)
    return timetable, rng.choice([None, None, 0.02, 0.2, 0.5])


def lumpy_timetable(seed):
    """A timetable with fixed and gappy demands, and perhaps a cap."""
    rng = random.Random(seed)
    timetable = random_timetable(seed, rng.choice([6, 12, 25]), rng.choice([2, 2, 3]), rng.randint(2, 7))
    return timetable, rng.choice([None, None, 0.05, 0.3])


HEADER = ["Corridor", "Capacity", "Express demand", "Standard demand", "Express fare", "Standard fare", "Penalty"]
PAPER_TABLE = [HEADER, ["Paper", *PAPER]]
PAPER_REVENUE = 2063.234268
DESTINATION_HEADER = ["Corridor", "Destination", "Share", "Trucking cost"]
DESTINATION_TABLE = [DESTINATION_HEADER, ["Paper", "A", 0.5, 150], ["Paper", "B", 0.3, 180], ["Paper", "C", 0.2, 230]]


def random_full_desk(seed):
    """A tiny timetable in which trucking loses money, perhaps with no-shows and cancelled departures."""
    rng = random.Random(seed)
    lead_time = rng.choice([1, 2, 2, 2, 3, 4])
    timetable = random_timetable(seed, {1: 6, 2: 6, 3: 3, 4: 2}[lead_time], lead_time, rng.choice([1, 1, 2, 3]))
    express, standard = rng.choice([(0, 0), (0, 0), (0.2, 0), (0, 0.3), (0.1, 0.25)])
    cancelled = rng.choice([0, 0, 0.2])
    days = [
        Day(
            day.capacity,
            day.express_demand.with_no_shows(express),
            day.standard_demand.with_no_shows(standard),
            cancelled,
        )
        for day in timetable.days
    ]
    return Timetable(days, timetable.express_fare, timetable.standard_fare, 175, lead_time)
