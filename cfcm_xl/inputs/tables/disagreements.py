"""The older ways to enter limits must agree with the table Limits in force. Otherwise the corridor is refused."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from cfcm_xl.core.checks import MAX_COUNT, CfcmError
from cfcm_xl.core.history.in_force import PLACE_OF_STOP, Day
from cfcm_xl.core.model import EXPRESS, STANDARD
from cfcm_xl.style import spanned_limits

from .columns import CURRENT_LIMITS, LIMITS, LIMITS_IN_FORCE, STANDARD_STOP, STOP_WHEN_FULL
from .limits_in_force import GivenLimits
from .records import Records
from .table import Row
from .timetable import Week

_REMEDY = f"Correct one of them, or keep limits only under {LIMITS_IN_FORCE.name} and clear the others."


def check_current_limits(
    given: GivenLimits, row: Row, week: Week | None, days: Sequence[Day], *, one_product: bool
) -> None:
    """Refuse a current limit on Corridors or in the Timetable that is not the one in force on one of the `days`."""
    in_force = given.in_force
    for number, day in enumerate(days):
        dated = in_force.row_on(dt.date.max, day)
        for product in [STANDARD] if one_product else [EXPRESS, STANDARD]:
            column, source = CURRENT_LIMITS[product], row
            if week and week.rows[number].has(column):
                source = week.rows[number]
            elif week and product == EXPRESS and not week.capacities[number]:
                continue  # The single pair says nothing of Express on a day with no departure.
            if dated and source.has(column) and source.read(column) != dated.rule[product]:
                raise CfcmError(
                    f"{source.place(column)}: {column} is {spanned_limits([source.read(column)])}, but "
                    f"{given.sources[dated].place(LIMITS[product])} has {spanned_limits([dated.rule[product]])} from "
                    f"{dated.start}. {_REMEDY}"
                )


def check_past_limits(given: GivenLimits, records: Records, *, one_product: bool) -> None:
    """Refuse a limit in a History, or in the settings of an export, that is not the one in force on its day.

    A lower limit that may be the room which `cfcm demand` wrote for a large booking is no disagreement.
    """
    in_force = given.in_force
    limits = in_force.on(records.dates).T
    has_row = ~np.isnan(in_force.cut_offs(records.dates)[EXPRESS])
    for product in [STANDARD] if one_product else [EXPRESS, STANDARD]:
        stated, booked, limit = records.limits[product], records.counts[product], limits[product]
        is_stated = has_row & np.isfinite(stated)
        differs = is_stated & (stated != limit)
        if records.may_state_rooms and (is_stated & ((stated == limit) | (booked > stated))).any():
            differs &= (stated > limit) | (booked < stated) | (limit == MAX_COUNT)
        if differs.any():
            day = int(differs.argmax())
            date = records.dates[day]
            dated = in_force.row_on(date)
            assert dated
            raise CfcmError(
                f"{records.place_of_limit(product, date)}: the {LIMITS[product]} on {date} is "
                f"{spanned_limits([int(stated[day])])}, but {given.sources[dated].place(LIMITS[product])} has "
                f"{spanned_limits([dated.rule[product]])}. {_REMEDY}"
            )


def check_desk(given: GivenLimits, row: Row, days: Sequence[Day]) -> None:
    """Refuse a Standard stop that is in force at a desk which is not said to stop when full, nor to be leaving that."""
    in_force = given.in_force
    for day in days:
        dated = in_force.row_on(dt.date.max, day)
        if dated and dated.rule[PLACE_OF_STOP] < MAX_COUNT and not given.plans_fixed_limits:
            raise CfcmError(
                f"{row.place(STOP_WHEN_FULL)}: {STOP_WHEN_FULL} is not yes, but "
                f"{given.sources[dated].place(STANDARD_STOP)} has a {STANDARD_STOP}, which needs such a desk. Enter "
                "yes; or, to leave the stop, add a later row with fixed limits."
            )
