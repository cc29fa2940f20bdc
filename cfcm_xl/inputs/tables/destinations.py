"""A corridor's rows in the table Destinations are read here."""

from collections.abc import Sequence

from cfcm_xl.case import Destination
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.penalty import check_fractions, make_a_whole
from cfcm_xl.names import key

from .columns import DESTINATION, SHARE, TRUCKING_COST
from .table import Row

_NEAR_100 = 50
"""Shares that add up to within this of 100 are refused as percentages with a mistake. Further off, they are volumes."""


def read_destinations(rows: list[Row], notes: list[str]) -> tuple[Destination, ...]:
    """Return the destinations, with shares that add up to 1."""
    entries = [(row.read(DESTINATION), row.read(SHARE), row.read(TRUCKING_COST)) for row in rows]
    shares = [share for _, share, _ in entries]
    total = sum(shares)
    table = rows[0].table
    with cells.located(rows[0].place(SHARE)):
        if not total:
            raise CfcmError("the shares add up to 0. Give at least one destination a share.")
        if "volume" not in key(table.titles[table.columns[SHARE]]):
            _check_shares(shares, notes)
    return tuple(Destination(name, share / total, cost) for name, share, cost in entries)


def _check_shares(shares: Sequence[float], notes: list[str]) -> None:
    if make_a_whole(shares):
        return
    check_fractions(shares)
    total = sum(shares)
    if abs(total - 100) <= _NEAR_100:
        raise CfcmError(
            f"the shares add up to {total:g}. Make them add up to 100 or, if they are numbers of "
            "containers, head the column Volume."
        )
    notes.append(
        f"The shares add up to {total:g}, so they were read as volumes. If they are percentages, correct them."
    )
