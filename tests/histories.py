"""Invented histories."""

import datetime as dt

import numpy as np

from cfcm_xl.core.history.record import History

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
