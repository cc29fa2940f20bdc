"""Invented work of ordinary size that is slow to solve: reports, and formulas at their size limits."""

from cfcm_xl import udfs

WEEK = {"Mon": 1, "Tue": 1, "Wed": 1, "Thu": 1, "Fri": 1, "Sat": 0.5, "Sun": 0}
PRICES = [110, 95, 175]
REPORTS = {
    # The arguments of `cfcm report`, and how many times as fast as release 1.2 it should be.
    "Six corridors with histories": ("network.csv --timetable network-timetable.csv --history network-history.csv", 4),
    "A week of 24 slots under a cap": ("capped.csv --timetable capped-week.csv", 5),
    "A train's week and history, lead time 3": (
        "lead-3.csv --timetable train-timetable.csv --history train-history.csv",
        2,
    ),
    "A barge's week and history, lead time 3": (
        "lead-3.csv --timetable barge-timetable.csv --history barge-history.csv",
        2,
    ),
    "A week of 500 slots, lead time 4": ("lead-4.csv --timetable large-timetable.csv", 2),
    "One day of 500 slots, lead time 4": ("large.csv", 1),
    "Three products on 500 slots": ("mix.csv --products mix-products.csv", 1),
}
"""Their files are in the folder `slow`."""


def wide(mean, spread=0.3):
    return f"negbin(mean={round(mean, 1)}, sd={round(spread * mean + mean**0.5, 1)})"


def timetable(capacity, days):
    rows = [["Day", "Capacity", "Express demand", "Standard demand"]]
    for day in range(days):
        share, growth = list(WEEK.values())[day % 7], 1 + 0.02 * (day // 7) + 0.05 * (day % 3)
        express = wide(0.45 * capacity * share * growth) if share else 0
        rows.append([f"Day {day}", round(capacity * share), express, wide(0.65 * capacity * max(share, 0.2))])
    return rows


def corridor(capacity):
    return [capacity, wide(0.45 * capacity), wide(0.65 * capacity), *PRICES]


def products(capacity, lead_times):
    rows = [
        [f"P{at}", 110 - 7 * at, wide(1.15 * capacity / len(lead_times)), lead] for at, lead in enumerate(lead_times)
    ]
    return [capacity, [["Product", "Fare", "Demand", "Lead time"], *rows], 175]


FORMULAS = {
    "Limits by day, 31 days of 1,000": ("CFCM_WEEK_LIMITS", [timetable(1000, 31), *PRICES]),
    "Limits by day, 28 days of 1,000, other prices": ("CFCM_WEEK_LIMITS", [timetable(1000, 28), 130, 95, 250]),
    "Morning limits, 1,000, with a cap": ("CFCM_MORNING_REVENUE", [*corridor(1000), 2, 1e-4]),
    "Three products, 1,000": ("CFCM_PRODUCT_LIMITS", products(1000, [1, 2, 3])),
}


def weeks_of_100():
    """Give the name and the timetable of each kind of week, on up to 100 slots."""
    train, barge = [100] * 5 + [50, 0], [100, 0, 100, 0, 100, 0, 0]
    kinds = {
        # The slots by day, the load, the spread beyond Poisson's, the cancelled departures, and the no-shows.
        "train": (train, 1.1, 0, 0, 0),
        "wide demand": (train, 1.1, 0.3, 0, 0),
        "overloaded": ([100, 90, 100, 80, 100, 60, 60], 1.3, 0, 0, 0),
        "barge": (barge, 1.1, 0.15, 0, 0),
        "cancellations": (train, 1.1, 0, 0.1, 0),
        "no-shows": (train, 1.1, 0.15, 0, 0.1),
        "small": ([24, 12, 24, 24, 12, 24, 12], 1.1, 0, 0.1, 0),
    }
    for name, (slots, load, spread, cancelled, no_shows) in kinds.items():
        rows = [["Day", "Capacity", "Express demand", "Standard demand"]]
        for number, (day, capacity) in enumerate(zip(WEEK, slots, strict=True)):
            level = load * (0.93 + 0.07 * (number % 3))
            means = 0.42 * level * capacity, 0.58 * level * sum(slots) / len(slots)
            demands = [udfs.CFCM_DEMAND(mean, spread * mean + mean**0.5, no_shows) for mean in means]
            rows.append([day, f"slots({capacity}, cancelled={cancelled})" if capacity else 0, *demands])
        yield name, rows
