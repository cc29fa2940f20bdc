"""Invented work of ordinary size that is slow to solve: reports, and formulas at their size limits."""

WEEK = {"Mon": 1, "Tue": 1, "Wed": 1, "Thu": 1, "Fri": 1, "Sat": 0.5, "Sun": 0}
PRICES = [110, 95, 175]
COMMANDS = {
    "A train's week and history, lead time 3": (
        "report lead-3.csv --timetable train-timetable.csv --history train-history.csv"
    ),
    "A barge's week and history, lead time 3": (
        "report lead-3.csv --timetable barge-timetable.csv --history barge-history.csv"
    ),
    "A week of 500 slots, lead time 4": "report lead-4.csv --timetable large-timetable.csv",
    "One day of 500 slots, lead time 4": "report large.csv",
    "Three products on 500 slots": "solve mix.csv --products mix-products.csv",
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
