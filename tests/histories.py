"""Invented histories."""

import datetime as dt

import numpy as np

from cfcm_xl.core.history.record import History
from tests.oracle import book_until_full, one_day

MONDAY = dt.date(2026, 1, 5)


def dates(days):
    return [MONDAY + dt.timedelta(day) for day in range(days)]


def history(counts, given=np.inf, current=np.inf, rows=0):
    counts = np.array(counts)
    given, current = (np.broadcast_to(np.array(each, float), counts.shape) for each in (given, current))
    rows = np.broadcast_to(rows, counts.shape[1])
    return History(dates(counts.shape[1]), counts, given, current, rows, tuple(np.ndindex(rows.max() + 1, 2)))


def draws(seed, days, means=(15, 15), dispersion=1):
    rng, means = np.random.default_rng(seed), np.broadcast_to(np.array(means, float).reshape(2, -1), (2, days))
    return rng.poisson(means) if dispersion == 1 else rng.negative_binomial(means / (dispersion - 1), 1 / dispersion)


def table(counts):
    return [["Date", "Express", "Standard"], *zip(dates(len(counts[0])), *np.array(counts).tolist(), strict=True)]


def accepted_until_full(requests, capacities=(20,), stops=None, lead_time=2):
    """What a desk that stops when full records of `requests`, and on which days each class was refused anything.

    `capacities` repeat, and `stops` has one for each day.
    """
    waiting, counts = (0,) * (lead_time - 1), []
    for day, (express, standard) in enumerate(np.transpose(requests).tolist()):
        ahead = [capacities[(day + later) % len(capacities)] for later in range(lead_time)]
        counts.append(book_until_full(ahead, waiting, express, standard, np.inf if stops is None else stops[day]))
        waiting, _ = one_day(ahead[0], waiting, *counts[-1])
    return np.transpose(counts), np.transpose(counts) < requests
