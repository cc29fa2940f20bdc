"""The penalty is read here from a number, or from the shares and trucking costs of destinations."""

from collections.abc import Sequence

from cfcm_xl.core.checks import CfcmError, amount, show
from cfcm_xl.core.corridor import weighted_penalty

from . import cells

_ROUNDING = 0.0101
"""Shares may miss 100% by this much, so that three of 33% are accepted. More would hide a small row that is lost."""


def make_a_whole(shares: Sequence[float]) -> bool:
    """Return whether these are fractions that add up to 1, or percentages that add up to 100."""
    return any(abs(sum(shares) / whole - 1) <= _ROUNDING for whole in (1, 100))


def check_fractions(shares: Sequence[float]) -> None:
    """Refuse fractions that miss 100%, since a row is then lost or doubled. Volumes may add up to anything."""
    are_fractions = all(0 <= share <= 1 for share in shares) and any(0 < share < 1 for share in shares)
    if are_fractions and not make_a_whole(shares):
        raise CfcmError(f"the shares add up to {sum(shares) * 100:.4g}%. Make them add up to 100%, or give volumes.")


def penalty_from_lists(shares: Sequence[float], costs: Sequence[float]) -> float:
    """Return the trucking costs weighted by their shares, unless the two lists look swapped."""
    penalty = weighted_penalty(shares, costs)
    costs_are_fractions = len(costs) > 1 and max(costs) < 1 and make_a_whole(costs)
    if costs_are_fractions and not make_a_whole(shares):
        raise CfcmError("the costs add up to 100% and the shares do not. Put the shares first and the costs second.")
    check_fractions(shares)
    return penalty


def penalty_from_range(name: str, value: object) -> float:
    """Return the penalty in one cell, or the one that two columns of share and cost give."""
    rows = cells.as_rows(name, value)
    if not rows or len(rows) == len(rows[0]) == 1:
        return amount(name, cells.number(name, cells.single(name, rows)))
    if len(rows[0]) != 2:
        raise CfcmError(
            f"{name} is a range of {len(rows)} by {len(rows[0])} cells. "
            "Give one number, or two columns of share and cost."
        )
    if "cost" in str(rows[0][0]).lower():
        raise CfcmError(f"{name} starts with the column {show(rows[0][0])}. Put the shares first and the costs second.")
    destinations = cells.without_header(rows)
    with cells.located(name):
        shares = [cells.share(f"share {index}", share) for index, (share, _) in enumerate(destinations, 1)]
        costs = [cells.number(f"cost {index}", cost) for index, (_, cost) in enumerate(destinations, 1)]
        return penalty_from_lists(shares, costs)
