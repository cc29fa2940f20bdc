"""A workbook that a release solved is still solved, so a mistake about a newer column gets a warning and no refusal.

A user's own column may have been passed over by an earlier release, and have the name of one that we added since. Only
the columns below are older than that rule, and keep the refusals that they were released with. The lists are closed:
a new column belongs in neither.
"""

from .layout import AnyColumn, Layout

_DEMANDS_AND_SDS = ("Express demand", "Standard demand", "Express sd", "Standard sd")
_CURRENT_LIMITS = ("Current express limit", "Current standard limit")
_FIRST_COLUMNS = {
    "Corridors": (
        "Corridor",
        "Capacity",
        *_DEMANDS_AND_SDS,
        "Express fare",
        "Standard fare",
        "Penalty",
        "Lead time",
        "Max excess",
        *_CURRENT_LIMITS,
    ),
    "Destinations": ("Corridor", "Destination", "Share", "Trucking cost"),
    "Timetable": ("Corridor", "Day", "Capacity", *_DEMANDS_AND_SDS),
    "History": ("Corridor", "Date", "Express", "Standard", "Express limit", "Standard limit"),
    "Products": ("Corridor", "Product", "Fare", "Demand", "Lead time", "Sd", "Current limit"),
}
"""Each table was first released with these."""
_ADDED_IN_1_1 = {
    "Corridors": ("Days a year", "Rerouting group", "Rerouting cost"),
    "Timetable": _CURRENT_LIMITS,
}


def refuses_near_title(layout: Layout, column: AnyColumn) -> bool:
    """Return whether a title that is close to this column's is refused, and not just warned of."""
    return column.name in _FIRST_COLUMNS.get(layout.name, ())


def refuses_misuse(layout: Layout, column: AnyColumn) -> bool:
    """Return whether this column is refused if it is there twice, in another unit or unreadable."""
    return refuses_near_title(layout, column) or column.name in _ADDED_IN_1_1.get(layout.name, ())
