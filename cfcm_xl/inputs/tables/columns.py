"""These are the tables that users fill in, with every column: its name, its parser, its unit and its help.

Reading, the input workbook, the report's sheet Inputs and the test of the docs all follow this module. A table lists
its columns in the order of the input workbook. docs/architecture.md says how to add one.
"""

from dataclasses import replace
from functools import partial

from cfcm_xl.core.checks import MAX_CAPACITY, MAX_COUNT, MAX_LEAD_TIME
from cfcm_xl.core.model import CLASSES, STANDARD
from cfcm_xl.inputs.values import cells, parsers
from cfcm_xl.inputs.values.demand import demand_from_cell
from cfcm_xl.inputs.values.rates import capacity_from_cell, read_rate
from cfcm_xl.titles import LIMIT_COLUMNS
from cfcm_xl.year import MAX_DAYS_A_YEAR

from . import hints
from .layout import Column, Layout, Unit

_OWNER_HELP = "The corridor's name, as on the sheet Corridors."
_DEMAND_HELP = "Mean requests a day, or text such as negbin(mean=15, sd=8)."
_SD_HELP = "Optional. The standard deviation of daily requests. Blank means Poisson."
_NO_SHOWS_HELP = (
    "Optional. The share of accepted bookings that never arrive: 10%, say. Demand and limits count them too."
)
_FOR_ONE = "For one {style.container}"
_A_DAY = "{style.containers_title} a day"

# Corridors. A pair of columns is in the order of the classes: Express, then Standard.

CORRIDOR = Column("Corridor", parsers.label, Unit.NAME, "A name. It becomes the report's title and file name.")
CAPACITY = Column(
    "Capacity", capacity_from_cell, Unit.CONTAINERS, f"Slots a day, from 1 to {MAX_CAPACITY:,}.", note="Slots a day"
)
DEMANDS = (
    Column("Express demand", demand_from_cell, Unit.CONTAINERS, _DEMAND_HELP),
    Column("Standard demand", demand_from_cell, Unit.CONTAINERS, _DEMAND_HELP),
)
FARES = (
    Column(
        "Express fare",
        parsers.amount,
        Unit.MONEY,
        "The fare for one Express container, which leaves today. "
        "If you sell one product, leave this and Express demand blank.",
        note=_FOR_ONE,
    ),
    Column(
        "Standard fare",
        parsers.amount,
        Unit.MONEY,
        "The fare for one Standard container, which may wait.",
        note=_FOR_ONE,
    ),
)
PENALTY = Column(
    "Penalty",
    parsers.amount,
    Unit.MONEY,
    "The cost of trucking one container. Leave it blank if the corridor is on the sheet Destinations.",
    note="As given",
)
STOP_WHEN_FULL = Column(
    "Stop when full",
    parsers.yes_or_no,
    Unit.TEXT,
    "Optional. yes if your desk sees what is booked, and refuses what cannot leave in time. no if it accepts all up to "
    "its limits, even by truck. Blank gives such limits, and says what the other desk would earn.",
    case_field="stops_when_full",
    note="Which desk the advice is for",
)
SDS = (
    Column("Express sd", parsers.amount, Unit.CONTAINERS, _SD_HELP),
    Column("Standard sd", parsers.amount, Unit.CONTAINERS, _SD_HELP),
)
LEAD_TIME = Column(
    "Lead time",
    parsers.whole(1, MAX_LEAD_TIME),
    Unit.DAYS,
    f"Optional. Days within which Standard must leave, from 1 to {MAX_LEAD_TIME}. Blank means 2.",
    note="Days within which Standard must leave",
)
MAX_EXCESS = Column(
    "Max excess",
    parsers.amount,
    Unit.CONTAINERS,
    "Optional. The most containers a day, on average, that may go by truck.",
    case_field="max_excess",
    note=f"{_A_DAY} by truck",
    if_blank="no cap",
)
CURRENT_LIMITS = tuple(
    Column(name, cells.limit, Unit.CONTAINERS, note=_A_DAY, if_blank="not given", in_workbook=False)
    for name in ("Current express limit", "Current standard limit")
)
"""These, and the limits in a History, are older ways to state what Limits in force does. New workbooks lack them."""
DAYS_A_YEAR = Column(
    "Days a year",
    parsers.whole(1, MAX_DAYS_A_YEAR),
    Unit.DAYS_A_YEAR,
    "Optional. Days behind yearly figures. Blank follows the Timetable or History, or means 365.",
    case_field="days_a_year",
    note="For yearly figures",
)
REROUTING_GROUP = Column(
    "Rerouting group",
    parsers.label,
    Unit.TEXT,
    "Optional. Corridors with the same name here can carry each other's containers.",
    case_field="group",
    note="Corridors in one group can carry each other's {style.containers}",
)
REROUTING_COST = Column(
    "Rerouting cost",
    parsers.amount,
    Unit.MONEY,
    "Optional. For sending one container with another corridor of the group. Blank sends none.",
    case_field="rerouting_cost",
    note="For sending one {style.container} with another corridor of the group",
)
HALF_LIFE = Column(
    "Half-life",
    parsers.half_life,
    Unit.DAYS,
    "Optional, with a history. A day so many days back counts half. Blank follows recent days if demand "
    "moves; none counts all days alike, and leaves none out.",
    case_field="half_life",
    note="With a history: a day so many days back counts half",
)
NO_SHOWS = (
    Column("Express no-shows", read_rate, Unit.RATE, _NO_SHOWS_HELP, hint=hints.NO_SHOW),
    Column("Standard no-shows", read_rate, Unit.RATE, _NO_SHOWS_HELP, hint=hints.NO_SHOW),
)
CANCELLED = Column(
    "Cancelled departures",
    read_rate,
    Unit.RATE,
    "Optional. The share of departures that are cancelled after the day's bookings are taken: 10%, say.",
    hint=hints.CANCELLATION,
)
CORRIDORS = Layout(
    "Corridors",
    [
        CORRIDOR,
        CAPACITY,
        *DEMANDS,
        *FARES,
        PENALTY,
        STOP_WHEN_FULL,
        *SDS,
        LEAD_TIME,
        MAX_EXCESS,
        *CURRENT_LIMITS,
        DAYS_A_YEAR,
        REROUTING_GROUP,
        REROUTING_COST,
        HALF_LIFE,
        *NO_SHOWS,
        CANCELLED,
    ],
    required=[CORRIDOR],
    usual=[CORRIDOR, CAPACITY, *DEMANDS, *FARES, PENALTY],
)
FIRST_SEEN = [*CORRIDORS.usual, STOP_WHEN_FULL]
"""A beginner sees these columns of Corridors. The input workbook folds the others away."""

# Destinations

DESTINATION = Column("Destination", parsers.label, Unit.NAME, "A place that trucks go to.")
SHARE = Column(
    "Share",
    parsers.weight,
    Unit.WEIGHT,
    "Its share of the corridor's containers. A corridor's shares add up to 100%.",
    aliases=["Volume"],
)
TRUCKING_COST = Column(
    "Trucking cost", parsers.amount, Unit.MONEY, "The cost of trucking one container there.", aliases=["Cost"]
)
DESTINATIONS = Layout(
    "Destinations",
    [replace(CORRIDOR, help=_OWNER_HELP), DESTINATION, SHARE, TRUCKING_COST],
    required=[DESTINATION, SHARE, TRUCKING_COST],
    replaces=[PENALTY],
    option="destinations",
)

# Timetable

DAY = Column("Day", parsers.label, Unit.LABEL, "Monday, Tuesday and so on, in order. Each row is one day of lead time.")
DAY_CAPACITY = Column(
    "Capacity", partial(capacity_from_cell, least=0), Unit.CONTAINERS, "Slots on that day; 0 if nothing departs."
)
TIMETABLE = Layout(
    "Timetable",
    [
        replace(CORRIDOR, help=f"{_OWNER_HELP} Its Capacity and demand there are then left blank."),
        DAY,
        DAY_CAPACITY,
        *(replace(column, help=f"{column.help} Blank takes that weekday from History.") for column in DEMANDS),
        *(replace(column, in_workbook=False) for column in SDS),
        *CURRENT_LIMITS,
        replace(CANCELLED, help=f"{CANCELLED.help} Blank takes the one on Corridors."),
    ],
    required=[DAY, DAY_CAPACITY],
    usual=[DAY, DAY_CAPACITY, *DEMANDS],
    replaces=[CAPACITY, *DEMANDS, *SDS],
    option="timetable",
)

# History

DATE = Column(
    "Date",
    parsers.date,
    Unit.DATE,
    "A row for each day that the corridor ran. For a booking export, use the sheet Bookings instead.",
)
EXPRESS_BOOKED = Column(
    "Express",
    parsers.whole(),
    Unit.CONTAINERS,
    "Express containers booked on that day, no-shows included.",
    aliases=["Express demand"],
)
STANDARD_BOOKED = Column(
    "Standard",
    parsers.whole(),
    Unit.CONTAINERS,
    "Standard containers booked on that day, no-shows included.",
    aliases=["Standard demand"],
)
PAST_LIMITS = tuple(Column(name, cells.limit, Unit.CONTAINERS, in_workbook=False) for name in LIMIT_COLUMNS)
REFUSED = tuple(
    Column(
        f"{name} refused",
        parsers.whole(),
        Unit.CONTAINERS,
        f"Optional. {name} containers requested on that day, but not accepted. 0 is none, and blank is not known.",
        hint=hints.REFUSAL,
    )
    for name in CLASSES
)
EXPORT_NOTE = Column(
    "Export note",
    parsers.label,
    Unit.TEXT,
    "Optional. What cfcm demand doubted in the export, on the first rows of each corridor.",
    in_workbook=False,
)
HISTORY = Layout(
    "History",
    [
        replace(CORRIDOR, help=f"{_OWNER_HELP} Its demand there is then left blank."),
        DATE,
        EXPRESS_BOOKED,
        STANDARD_BOOKED,
        *PAST_LIMITS,
        *REFUSED,
        EXPORT_NOTE,
    ],
    required=[DATE, STANDARD_BOOKED],
    usual=[DATE, EXPRESS_BOOKED, STANDARD_BOOKED],
    replaces=[*DEMANDS, *SDS],
    option="history",
)

# Products

PRODUCT = Column(
    "Product", parsers.label, Unit.NAME, "A name. A corridor can have up to six, in place of Express and Standard."
)
PRODUCT_FARE = Column("Fare", parsers.amount, Unit.MONEY, "The fare for one container.")
PRODUCT_DEMAND = Column("Demand", demand_from_cell, Unit.CONTAINERS, _DEMAND_HELP)
PRODUCT_SD = Column("Sd", parsers.amount, Unit.CONTAINERS, _SD_HELP)
PRODUCT_LIMIT = Column(
    "Current limit",
    cells.limit,
    Unit.CONTAINERS,
    "Optional. The limit in use today: for every product, or for none.",
    hint=hints.LIMIT,
)
PRODUCT_NO_SHOWS = Column("No-shows", read_rate, Unit.RATE, _NO_SHOWS_HELP, hint=hints.NO_SHOW)
PRODUCTS = Layout(
    "Products",
    [
        replace(CORRIDOR, help=f"{_OWNER_HELP} Its fares and demands there are then left blank."),
        PRODUCT,
        PRODUCT_FARE,
        PRODUCT_DEMAND,
        replace(LEAD_TIME, help="Days within which it must leave. 1 is today."),
        PRODUCT_SD,
        PRODUCT_LIMIT,
        PRODUCT_NO_SHOWS,
    ],
    required=[PRODUCT, PRODUCT_FARE, PRODUCT_DEMAND, LEAD_TIME],
    replaces=[*FARES, *DEMANDS, *SDS, LEAD_TIME, *CURRENT_LIMITS, *NO_SHOWS],
    option="products",
)

# Demand changes

FROM = Column("From", parsers.date, Unit.DATE, "The first day of the change. The row may stay once that has passed.")
REQUESTS_GAINED = tuple(
    Column(name, parsers.gain_or_loss, Unit.CONTAINERS, f"{name} requests a day gained, with a minus if they are lost.")
    for name in CLASSES
)
CHANGES = Layout(
    "Demand changes",
    [
        replace(CORRIDOR, help=f"{_OWNER_HELP} A row is a customer won or lost, and needs a history."),
        FROM,
        *REQUESTS_GAINED,
    ],
    required=[FROM],
    usual=[FROM, *REQUESTS_GAINED],
    needs_one_of=REQUESTS_GAINED,
    option="changes",
)

# Limits in force

LIMITS = tuple(
    Column(name, cells.limit, Unit.CONTAINERS, "The most containers of that class accepted on a day, or: no limit.")
    for name in LIMIT_COLUMNS
)
LIMITS_DAY = Column(
    "Day",
    parsers.label,
    Unit.TEXT,
    "Optional. A day of the timetable. Blank means every day.",
    hint=hints.WEEKDAY,
)
STANDARD_STOP = Column(
    "Standard stop",
    cells.limit,
    Unit.CONTAINERS,
    "Optional, if Stop when full is yes. The containers in the yard at which Standard stops. The limits may then be "
    "blank.",
)
EXPECTED_REVENUE = Column(
    "Expected revenue",
    parsers.number,
    Unit.MONEY,
    "Optional. What the advice expected on the average day. The portfolio fills this in.",
)
LIMITS_IN_FORCE = Layout(
    "Limits in force",
    [
        replace(
            CORRIDOR,
            help=f"{_OWNER_HELP} Start with the limits that you use today. Each month, paste the sheet of this name "
            "from the last portfolio over this one.",
        ),
        replace(FROM, help="The first day of these limits. They hold until the corridor's next row."),
        *LIMITS,
        LIMITS_DAY,
        STANDARD_STOP,
        EXPECTED_REVENUE,
    ],
    required=[FROM],
    usual=[FROM, *LIMITS],
    needs_one_of=[LIMITS[STANDARD], STANDARD_STOP],
    option="limits",
)

FURTHER_TABLES = {
    layout.name: layout for layout in (LIMITS_IN_FORCE, DESTINATIONS, TIMETABLE, HISTORY, PRODUCTS, CHANGES)
}
"""Each row of these belongs to a corridor."""
TABLES = {CORRIDORS.name: CORRIDORS, **FURTHER_TABLES}

# Bookings. An export has its own titles, so these are only the ones that are looked for if the user names none.

BOOKING_DATE = replace(
    DATE,
    help="Paste a booking export over this whole sheet, with its own header. It gives the demand of each "
    "corridor whose demands are blank. Name its columns and labels on the sheet Booking settings.",
)
BOOKING_CLASS = Column("Class", parsers.label, Unit.LABEL, "Express or Standard, or your own labels.")
QUANTITY = Column(
    "Quantity",
    parsers.whole(-MAX_COUNT),
    Unit.CONTAINERS,
    "Optional. Containers in the booking; below zero for a cancellation.",
)
BOOKINGS = Layout(
    "Bookings",
    [BOOKING_DATE, BOOKING_CLASS, QUANTITY, replace(CORRIDOR, help=f"Optional. {_OWNER_HELP}")],
    usual=[BOOKING_DATE, BOOKING_CLASS, QUANTITY],
    checks_titles=False,
)
