"""Linear models of daily counts. `values` are [day], and the columns of a model are [day, column] or just [day]."""

import numpy as np

from cfcm_xl.core.demand import Array, Counts

LEAST_EXPLAINED = 0.02
"""An effect must explain this share of the variance. With less, a long history shows effects too small to matter."""
NO_VARIANCE = 1e-9
"""A sum of squares below this is rounding."""
_DEPENDENT = 1e-10
"""Columns that add less than this, relatively, repeat the others."""


def indicators(groups: Counts) -> Array:
    """Return a column for each group that occurs, with 1 on its days and 0 on the others."""
    return np.asarray(np.equal.outer(groups, np.unique(groups)), dtype=np.float64)


def group_means(values: Array | Counts, groups: Counts) -> Array:
    """Return, for each day, the mean of the values in its group."""
    labels = groups.astype(np.intp)
    return np.asarray((np.bincount(labels, values) / np.maximum(np.bincount(labels), 1))[labels])


def residuals(values: Array, columns: Array) -> Array:
    """Return what the least-squares fit on the `columns` leaves of the values."""
    return _least_squares(values, columns)[0]


def explains(values: Array, known: Array, extra: Array, level: float) -> bool:
    """Return whether the `extra` columns explain enough beyond the `known` ones, by an F-test at this `level`."""
    from scipy.special import fdtrc  # imported late: the first formula should not wait for it

    left_before, rank_before = _least_squares(values, known)
    left_after, rank_after = _least_squares(values, np.column_stack((known, extra)))
    before = float(left_before @ left_before)
    after = max(float(left_after @ left_after), 1e-12)
    added = rank_after - rank_before
    freedom = len(values) - rank_after
    if not added or freedom < 1 or before - after < max(LEAST_EXPLAINED * before, NO_VARIANCE):
        return False
    statistic = (before - after) / added / (after / freedom)
    return bool(fdtrc(added, freedom, statistic) < level)


def _least_squares(values: Array, columns: Array) -> tuple[Array, int]:
    """Return the residuals, and the number of independent columns."""
    coefficients, _, rank, _ = np.linalg.lstsq(columns, values, rcond=_DEPENDENT)
    return values - columns @ coefficients, int(rank)
