"""The Destinations table."""

from cfcm_xl.case import Destination
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.values import cells
from cfcm_xl.inputs.values.penalty import check_fractions, make_a_whole
from cfcm_xl.names import key

from .layout import Layout
from .table import Row

DESTINATIONS = Layout(
    ["Destination", "Share", "Trucking cost"],
    ["Corridor"],
    aliases={"Volume": "Share", "Cost": "Trucking cost"},
    text=["Corridor", "Destination"],
)


def read_destinations(rows: list[Row], notes: list[str]) -> tuple[Destination, ...]:
    entries = [
        (row.label("Destination"), row.amount("Share", cells.share), row.amount("Trucking cost")) for row in rows
    ]
    shares = [share for _, share, _ in entries]
    total, table, place = sum(shares), rows[0].table, rows[0].place("Share")
    with cells.located(place):
        if not total:
            raise CfcmError("the shares add up to 0. Give at least one destination a share.")
        if "volume" not in key(table.header[table.columns["Share"]]) and not make_a_whole(shares):
            check_fractions(shares)
            if 50 <= total <= 150:
                raise CfcmError(
                    f"the shares add up to {total:g}. Make them add up to 100 or, if they are numbers of "
                    "containers, head the column Volume."
                )
            notes.append(
                f"The shares add up to {total:g}, so they were read as volumes. If they are percentages, correct them."
            )
    return tuple(Destination(name, share / total, cost) for name, share, cost in entries)
